"""Compare simulated with recorded generation."""

from headrace.stages.verify import verify_plants
from headrace.stages.water import Waters
from headrace.workflow.inputs import tables
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, verify_plants(job.study, tables(job, "heads")["sites"], Waters.read(job)))
