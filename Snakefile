# Headrace: from one study file to a ranked report.
#
#   snakemake --cores 2 [records | flows | heads] [--configfile STUDY.yaml] [--config out=DIR store=DIR offline=true]

from snakemake.utils import min_version

from headrace.workflow.start import start

min_version("9.27")

engine = start(workflow, config)
plan, at = engine.plan, engine.at

if not engine.is_module:

    workdir: plan.folders.work


include: "workflow/rules/common.smk"
include: "workflow/rules/fetch.smk"
include: "workflow/rules/records.smk"
include: "workflow/rules/sites.smk"
include: "workflow/rules/energy.smk"
include: "workflow/rules/economics.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/stops.smk"


rule all:
    default_target: True
    input:
        at("published.done"),
    localrule: True
