"""Replace the last results by the complete new ones."""

from pathlib import Path

from headrace.workflow.job import running
from headrace.workflow.publish import publish

with running(snakemake) as job:
    publish(map(Path, job.paths("finished")), job.folders.out, job.folders.work, job.settings["stamp"])
    job.output.touch()
