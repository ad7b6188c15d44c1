"""Fetch what the lock lacks."""

from headrace.workflow.fetch import fetch
from headrace.workflow.job import running

with running(snakemake) as job:
    fetch(job)
