"""List every dam of the inventory and the study."""

from headrace.pipeline.dams import list_dams
from headrace.pipeline.inputs import downloads
from headrace.pipeline.job import running
from headrace.pipeline.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, list_dams(job.study, job.settings["with_plant"], *downloads(job)))
