"""Cost, value and size a batch of sites with one method."""

from pathlib import Path

from headrace.stages.assess import appraise
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, appraise(job.study, Path(job.inputs.energy)))
