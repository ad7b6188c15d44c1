"""Cost, value and size a batch of sites with one method."""

from pathlib import Path

from headrace.pipeline.assess import appraise
from headrace.pipeline.job import running
from headrace.pipeline.tables import write_tables

with running(snakemake) as job:
    write_tables(job.output, appraise(job.study, Path(job.inputs.energy)))
