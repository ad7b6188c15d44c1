"""Build ratings, and give every site a head."""

from headrace.stages.heads import derive_heads
from headrace.workflow.downloads import Downloads
from headrace.workflow.job import Job
from headrace.workflow.tables import Tables, write_tables
from headrace.workflow.waters import read_waters


def run(job: Job) -> None:
    candidates = Tables(job.paths("flows"))["candidates"]
    write_tables(job.output, derive_heads(candidates, job.study.sites, read_waters(job), Downloads(job)))
