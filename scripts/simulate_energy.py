"""Sweep a batch of sites with one method."""

from headrace.pipeline.assess import simulate
from headrace.pipeline.inputs import tables
from headrace.pipeline.job import running
from headrace.pipeline.tables import write_tables
from headrace.pipeline.water import Waters

with running(snakemake) as job:
    sites = tables(job, "heads")["sites"]
    write_tables(job.output, simulate(job.study, job.settings["batch"], sites, Waters.read(job), job.output))
