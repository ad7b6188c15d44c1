# Paths that several rules share. Each stage's output is a folder of Parquet tables.


wildcard_constraints:
    batch=r"\d+",
    scenario=r"base|s\d+",
    period=r"base|s\d+",
    method=r"[a-z0-9-]+",
    group=r"water|sizes|results",


GAGES = expand("gages/{batch}", batch=plan.batches if plan.has_gages else [])
SERIES = ["series"] if plan.has_series else []
EXTRAS = [
    folder
    for folder, key in (("verification", "generation"), ("allocation", "allocation"))
    if plan.any_site(key)
]
TABLES = expand("tables/{group}", group=["water", "sizes", "results"])


def conda_env(wildcards):
    """With `--sdm conda`, jobs run in the user's environment of this name; otherwise where Snakemake does."""
    methods = {method.name for method in workflow.deployment_settings.deployment_method}
    return "headrace" if "CONDA" in methods else None


def water(scenario):
    """What it takes to rebuild a site's days."""
    period = plan.period(scenario)
    return {"gages": GAGES, "series": SERIES, "flows": f"flows/{period}", "heads": f"heads/{period}"}


def energy(scenario, method, batch):
    return f"energy/{plan.simulation(scenario, method)}/{method}/{batch}"


def assessed(scenario):
    """Every method's simulation and appraisal of every batch."""
    return [
        folder
        for method in plan.study.methods
        for batch in plan.batches
        for folder in (energy(scenario, method, batch), f"economics/{scenario}/{method}/{batch}")
    ]
