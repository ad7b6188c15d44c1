"""Read and check a batch of gage records."""

from headrace.stages.readings import check_gages
from headrace.workflow.inputs import downloads
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, check_gages(job.study, job.settings["batch"], *downloads(job)))
