"""Share projects' costs among their purposes."""

from headrace.stages.allocate import allocate_costs
from headrace.workflow.job import Job
from headrace.workflow.tables import write_tables


def run(job: Job) -> None:
    write_tables(job.output, allocate_costs(job.study.sites))
