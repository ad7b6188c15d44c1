"""Write one group of result tables as CSV and Parquet."""

import shutil
from pathlib import Path

from headrace.workflow.export import export
from headrace.workflow.inputs import tables
from headrace.workflow.job import running
from headrace.workflow.tables import Tables

with running(snakemake) as job:
    stages = Tables(
        [*job.paths("stages"), *([job.folders.changes.parent] if job.settings["changes"] else [])]
    )
    export(job.wildcards.group, stages, tables(job, "ranked"), job.settings["methods"], job.output)
    for folder in job.paths("ranked"):
        shutil.copy(Path(folder, "provenance.json"), job.output)
