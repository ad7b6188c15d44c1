"""Share projects' costs among their purposes."""

from headrace.pipeline.allocate import allocate_costs
from headrace.pipeline.job import running
from headrace.pipeline.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, allocate_costs(job.study))
