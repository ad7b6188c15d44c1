"""Rank the sites, describe the leading ones, and record the provenance."""

from headrace.stages.rank import rank_sites
from headrace.stages.water import Waters
from headrace.workflow.inputs import downloads, tables
from headrace.workflow.job import running
from headrace.workflow.provenance import write_provenance
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    inputs = tables(job, "dams", "gages", "series", "flows", "heads", "extras", "base")
    scenarios = {name: tables(job, key) for key, name in job.settings["scenarios"].items() if name}
    write_tables(job.output, rank_sites(job.study, job.settings, inputs, scenarios, Waters.read(job)))
    write_provenance(job.output, job.study, job.settings, downloads(job)[0])
