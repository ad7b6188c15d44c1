"""Give every dam a flow, and screen the inventory."""

from headrace.stages.flows import derive_flows
from headrace.workflow.inputs import downloads, tables
from headrace.workflow.job import running
from headrace.workflow.tables import write_tables

with running(snakemake) as job:
    inputs = tables(job, "dams", "gages", "series")
    write_tables(job.output, derive_flows(job.study, job.settings, inputs, downloads(job)[0]))
