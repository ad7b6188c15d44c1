"""Write the report's pages."""

from headrace.pipeline.job import running
from headrace.report.pages import write_pages
from headrace.report.results import Results

with running(snakemake) as job:
    write_pages(Results(job.paths("tables")), job.output / "report")
