# Flow and head at each dam, once for each period of record.


rule derive_flows:
    input:
        dams="dams",
        gages=GAGES,
        series=SERIES,
        fetched=plan.receipts("gages"),
    output:
        directory("flows/{period}"),
    log:
        "logs/derive_flows/{period}.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.flows(w.period),
        code=plan.code("derive_flows"),
    message:
        "Deriving flows and screening"
    script:
        "../../scripts/derive_flows.py"


rule derive_heads:
    input:
        gages=GAGES,
        series=SERIES,
        flows="flows/{period}",
        fetched=plan.receipts("series"),
    output:
        directory("heads/{period}"),
    log:
        "logs/derive_heads/{period}.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.heads(w.period),
        code=plan.code("derive_heads"),
    message:
        "Deriving ratings and heads"
    script:
        "../../scripts/derive_heads.py"
