# Reading and checking what was fetched or brought.


rule list_dams:
    input:
        fetched=receipts("inventory"),
    output:
        directory(at("dams")),
    log:
        at("logs/list_dams.log"),
    priority: 3  # one long job, beside which the batches of gages fit
    params:
        settings=lambda w: plan.dams(),
        code=plan.code("list_dams"),
    message:
        "Listing the dams"
    run:
        engine.run("list_dams", input, output, log, params, wildcards)


rule check_gages:
    input:
        fetched=receipts("gages"),
    output:
        directory(at("gages/{batch}")),
    log:
        at("logs/check_gages/{batch}.log"),
    params:
        settings=lambda w: plan.gages(w.batch),
        code=plan.code("check_gages"),
    message:
        "Checking gage records"
    run:
        engine.run("check_gages", input, output, log, params, wildcards)


rule check_series:
    input:
        fetched=receipts("series"),
    output:
        directory(at("series")),
    log:
        at("logs/check_series.log"),
    params:
        settings=lambda w: plan.series(),
        code=plan.code("check_series"),
    message:
        "Checking the sites' records"
    run:
        engine.run("check_series", input, output, log, params, wildcards)
