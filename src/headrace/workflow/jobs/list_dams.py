"""List every dam of the inventory and the study."""

from headrace.stages.dams import list_dams
from headrace.workflow.downloads import Downloads
from headrace.workflow.job import Job
from headrace.workflow.tables import write_tables


def run(job: Job) -> None:
    study = job.study
    write_tables(
        job.output,
        list_dams(
            study.inventory, study.sites, job.settings["flags"], Downloads(job), job.settings["dated_heads"]
        ),
    )
