"""Write the report's pages."""

from headrace.report.pages import write_pages
from headrace.report.results import Results
from headrace.workflow.job import Job


def run(job: Job) -> None:
    write_pages(Results(job.paths("tables")), job.output / "report")
