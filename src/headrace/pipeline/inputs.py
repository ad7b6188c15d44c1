"""A job's inputs, opened."""

from headrace.pipeline.job import Job
from headrace.pipeline.tables import Tables
from headrace.pipeline.wanted import Receipt
from headrace.sources.downloads.store import Store


def tables(job: Job, *names: str) -> Tables:
    """The tables in the named inputs."""
    return Tables(job.paths(*names))


def downloads(job: Job) -> tuple[Receipt, Store]:
    return Receipt(*job.paths("fetched")), Store(job.folders.store)
