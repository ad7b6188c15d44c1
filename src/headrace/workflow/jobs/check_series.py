"""Read and check the sites' own records and curves."""

from headrace.stages.readings import check_series
from headrace.workflow.downloads import Downloads
from headrace.workflow.job import Job
from headrace.workflow.tables import write_made


def run(job: Job) -> None:
    write_made(job.output, check_series(job.study.sites, job.study.curves, Downloads(job)))
