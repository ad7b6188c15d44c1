"""Share projects' costs among their purposes."""

from headrace.stages.allocate import allocate_costs
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, allocate_costs(job.study))
