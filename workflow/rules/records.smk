# Reading and checking what was fetched or brought.


rule list_dams:
    input:
        fetched=plan.receipts("inventory"),
    output:
        directory("dams"),
    log:
        "logs/list_dams.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.dams(),
        code=plan.code("list_dams"),
    message:
        "Listing the dams"
    script:
        "../../scripts/list_dams.py"


rule check_gages:
    input:
        fetched=plan.receipts("gages"),
    output:
        directory("gages/{batch}"),
    log:
        "logs/check_gages/{batch}.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.gages(w.batch),
        code=plan.code("check_gages"),
    message:
        "Checking gage records"
    script:
        "../../scripts/check_gages.py"


rule check_series:
    input:
        fetched=plan.receipts("series"),
    output:
        directory("series"),
    log:
        "logs/check_series.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.series(),
        code=plan.code("check_series"),
    message:
        "Checking the sites' records"
    script:
        "../../scripts/check_series.py"
