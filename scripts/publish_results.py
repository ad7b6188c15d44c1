"""Replace the last results by the complete new ones."""

from pathlib import Path

from headrace.pipeline.job import running
from headrace.pipeline.publish import publish

with running(snakemake) as job:
    publish(map(Path, job.paths("finished")), job.folders.out, job.folders.work, job.settings["stamp"])
    job.output.touch()
