# Flow and head at each dam, once for each period of record.


rule derive_flows:
    input:
        dams=at("dams"),
        gages=GAGES,
        series=SERIES,
        fetched=receipts("gages", "reference"),
    output:
        directory(at("flows/{period}")),
    log:
        at("logs/derive_flows/{period}.log"),
    params:
        settings=lambda w: plan.flows(w.period),
        code=plan.code("derive_flows"),
    message:
        "Deriving flows and screening"
    run:
        engine.run("derive_flows", input, output, log, params, wildcards)


rule derive_heads:
    input:
        gages=GAGES,
        series=SERIES,
        flows=at("flows/{period}"),
        fetched=receipts("series"),
    output:
        directory(at("heads/{period}")),
    log:
        at("logs/derive_heads/{period}.log"),
    params:
        settings=lambda w: plan.heads(w.period),
        code=plan.code("derive_heads"),
    message:
        "Deriving ratings and heads"
    run:
        engine.run("derive_heads", input, output, log, params, wildcards)
