"""Read and check the sites' own records and curves."""

from headrace.pipeline.inputs import downloads
from headrace.pipeline.job import running
from headrace.pipeline.readings import check_series
from headrace.pipeline.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, check_series(job.study, *downloads(job)))
