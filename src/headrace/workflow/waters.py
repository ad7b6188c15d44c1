"""What it takes to rebuild the sites' days, read from a job's inputs."""

from headrace.stages.water import Waters, ratings_in
from headrace.workflow.job import Job
from headrace.workflow.tables import Tables


def read_waters(job: Job) -> Waters:
    """From the inputs `gages`, `series`, `flows` and, once there are any, `heads`."""
    return Waters(
        whole=Tables(job.paths("series")).records(),
        flows=Tables(job.paths("flows")).records(),
        curves=Tables(job.paths("gages", "series")).curves(),
        ratings=ratings_in(Tables(job.paths("heads"))["rating_tables"]),
        years=job.study.water_years,
    )
