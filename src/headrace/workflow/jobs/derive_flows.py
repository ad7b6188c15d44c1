"""Give every dam a flow, and screen the inventory."""

from headrace.stages.flows import derive_flows
from headrace.study.gages import Extension
from headrace.workflow.downloads import Downloads
from headrace.workflow.job import Job
from headrace.workflow.tables import Tables, write_made


def run(job: Job) -> None:
    study, inputs = job.study, Tables(job.paths("dams", "gages", "series"))
    made = derive_flows(
        inputs["dams"],
        study.sites,
        gages=inputs["gages"],
        records=inputs.records(),
        curves=inputs.curves(),
        extensions={gage_id: Extension(**how) for gage_id, how in job.settings["extensions"].items()},
        on_river=Downloads(job).on_river,
        water_years=study.water_years,
        inventory=study.inventory,
    )
    write_made(job.output, made)
