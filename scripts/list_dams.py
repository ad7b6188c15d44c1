"""List every dam of the inventory and the study."""

from headrace.stages.dams import list_dams
from headrace.workflow.inputs import downloads
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, list_dams(job.study, job.settings["with_plant"], *downloads(job)))
