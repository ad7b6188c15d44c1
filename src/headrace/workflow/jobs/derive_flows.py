"""Give every dam a flow, and screen the inventory."""

from headrace.stages.flows import derive_flows
from headrace.stages.frames import joined, problems_table
from headrace.study.gages import Extension
from headrace.workflow.downloads import Downloads
from headrace.workflow.job import Job
from headrace.workflow.tables import Tables, write_made
from headrace.workflow.wanted import looks_up_basins


def run(job: Job) -> None:
    study, inputs = job.study, Tables(job.paths("dams", "gages", "series"))
    sources, dams, gages = Downloads(job), inputs["dams"], inputs["gages"]
    notes = sources.failed_look_ups()
    if looks_up_basins(study):
        from headrace.stages.looked_up import add_reference
        from headrace.workflow.look_ups import answers_in, gather

        reference = gather(answers_in(sources.receipt.entries, sources.store), study.look_up, dams, gages)
        dams, gages, more = add_reference(dams, gages, reference)
        notes += more
    made = derive_flows(
        dams,
        study.sites,
        gages=gages,
        records=inputs.records(),
        curves=inputs.curves(),
        extensions={gage_id: Extension(**how) for gage_id, how in job.settings["extensions"].items()},
        on_river=sources.on_river,
        water_years=study.water_years,
        inventory=study.inventory,
    )
    if notes:
        made.tables["problems"] = joined([made.tables["problems"], problems_table(notes)])
    write_made(job.output, made)
