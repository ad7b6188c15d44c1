"""Build ratings, and give every site a head."""

from headrace.pipeline.heads import derive_heads
from headrace.pipeline.inputs import downloads, tables
from headrace.pipeline.job import running
from headrace.pipeline.tables import write_tables
from headrace.pipeline.water import Waters

with running(snakemake) as job:
    candidates, designed = tables(job, "flows")["candidates"], job.settings["with_designs"]
    write_tables(job.output, derive_heads(job.study, designed, candidates, Waters.read(job), *downloads(job)))
