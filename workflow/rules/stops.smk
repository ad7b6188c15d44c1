# Targets that stop part of the way, with readable tables. They leave the published results alone.

STOPS = {"records": [at("dams"), *GAGES, *SERIES]}
STOPS["flows"] = [*STOPS["records"], at("flows/base")]
STOPS["heads"] = [*STOPS["flows"], at("heads/base")]


rule export_stage:
    input:
        stages=lambda w: STOPS[w.stop],
    output:
        directory(at("readable/{stop}")),
    log:
        at("logs/export_stage/{stop}.log"),
    params:
        code=plan.code("export_stage"),
    message:
        "Writing tables"
    run:
        engine.run("export_stage", input, output, log, params, wildcards)


rule records:
    input:
        at("readable/records"),
    localrule: True


rule flows:
    input:
        at("readable/flows"),
    localrule: True


rule heads:
    input:
        at("readable/heads"),
    localrule: True
