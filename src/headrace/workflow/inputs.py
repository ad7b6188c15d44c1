"""A job's inputs, opened."""

from headrace.sources.downloads.store import Store
from headrace.workflow.job import Job
from headrace.workflow.tables import Tables
from headrace.workflow.wanted import Receipt


def tables(job: Job, *names: str) -> Tables:
    """The tables in the named inputs."""
    return Tables(job.paths(*names))


def downloads(job: Job) -> tuple[Receipt, Store]:
    return Receipt(*job.paths("fetched")), Store(job.folders.store)
