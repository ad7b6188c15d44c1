"""Fetch what the lock lacks. All three fetching rules run this."""

from headrace.workflow.fetch import fetch
from headrace.workflow.job import Job


def run(job: Job) -> None:
    fetch(job)
