# Downloads. They live in the store, which no rule owns, and do not depend on the code.
#
# These rules run on the submitting host, which has the network.


rule fetch_inventory:
    output:
        "fetched/inventory.json",
    log:
        "logs/fetch_inventory.log",
    localrule: True
    conda:
        conda_env
    params:
        settings=lambda w: plan.fetching("inventory"),
    message:
        "Fetching the dam inventory"
    script:
        "../../scripts/fetch.py"


rule fetch_gages:
    input:
        dams=["dams"] if plan.study.find_gages and plan.study.find_gages.along_river_km else [],
    output:
        "fetched/gages.json",
    log:
        "logs/fetch_gages.log",
    localrule: True
    conda:
        conda_env
    params:
        settings=lambda w: plan.fetching("gages"),
    message:
        "Fetching gages"
    script:
        "../../scripts/fetch.py"


rule fetch_series:
    output:
        "fetched/series.json",
    log:
        "logs/fetch_series.log",
    localrule: True
    conda:
        conda_env
    params:
        settings=lambda w: plan.fetching("series"),
    message:
        "Fetching reservoir records and ratings"
    script:
        "../../scripts/fetch.py"
