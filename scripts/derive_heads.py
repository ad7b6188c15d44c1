"""Build ratings, and give every site a head."""

from headrace.stages.heads import derive_heads
from headrace.stages.water import Waters
from headrace.workflow.inputs import downloads, tables
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    candidates, designed = tables(job, "flows")["candidates"], job.settings["with_designs"]
    write_tables(job.output, derive_heads(job.study, designed, candidates, Waters.read(job), *downloads(job)))
