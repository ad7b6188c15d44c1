"""Fetch what the lock lacks."""

from headrace.pipeline.fetch import fetch
from headrace.pipeline.job import running

with running(snakemake) as job:
    fetch(job)
