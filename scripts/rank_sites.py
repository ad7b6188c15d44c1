"""Rank the sites, describe the leading ones, and record the provenance."""

from headrace.pipeline.inputs import downloads, tables
from headrace.pipeline.job import running
from headrace.pipeline.provenance import write_provenance
from headrace.pipeline.rank import rank_sites
from headrace.pipeline.tables import write_tables
from headrace.pipeline.water import Waters

with running(snakemake) as job:
    inputs = tables(job, "dams", "gages", "series", "flows", "heads", "extras", "base")
    scenarios = {name: tables(job, key) for key, name in job.settings["scenarios"].items() if name}
    write_tables(job.output, rank_sites(job.study, job.settings, inputs, scenarios, Waters.read(job)))
    write_provenance(job.output, job.study, job.settings, downloads(job)[0])
