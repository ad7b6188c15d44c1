"""Read and check a batch of gage records."""

from headrace.pipeline.inputs import downloads
from headrace.pipeline.job import running
from headrace.pipeline.readings import check_gages
from headrace.pipeline.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, check_gages(job.study, job.settings["batch"], *downloads(job)))
