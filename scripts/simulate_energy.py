"""Sweep a batch of sites with one method."""

from headrace.stages.assess import simulate
from headrace.stages.water import Waters
from headrace.workflow.inputs import tables
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    sites = tables(job, "heads")["sites"]
    write_tables(job.output, simulate(job.study, job.settings["batch"], sites, Waters.read(job), job.output))
