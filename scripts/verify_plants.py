"""Compare simulated with recorded generation."""

from headrace.pipeline.inputs import tables
from headrace.pipeline.job import running
from headrace.pipeline.tables import write_tables
from headrace.pipeline.verify import verify_plants
from headrace.pipeline.water import Waters

with running(snakemake) as job:
    write_tables(job.output, verify_plants(job.study, tables(job, "heads")["sites"], Waters.read(job)))
