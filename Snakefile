# Headrace: from one study file to a ranked report.
#
#   snakemake --cores 2 [--configfile STUDY.yaml] [--config out=DIR store=DIR offline=true]

from snakemake.utils import min_version

from headrace.workflow.start import start

min_version("9.27")

plan = start(workflow, config)


workdir: plan.folders.work


include: "workflow/rules/common.smk"
include: "workflow/rules/fetch.smk"
include: "workflow/rules/records.smk"
include: "workflow/rules/sites.smk"
include: "workflow/rules/energy.smk"
include: "workflow/rules/economics.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        "published.done",
    localrule: True
