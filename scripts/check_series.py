"""Read and check the sites' own records and curves."""

from headrace.stages.readings import check_series
from headrace.workflow.inputs import downloads
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, check_series(job.study, *downloads(job)))
