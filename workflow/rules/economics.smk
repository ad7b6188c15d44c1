# Costs, benefits and the choice of size.


rule appraise_sites:
    input:
        energy=lambda w: energy(w.scenario, w.method, w.batch),
    output:
        directory("economics/{scenario}/{method}/{batch}"),
    log:
        "logs/appraise_sites/{scenario}/{method}/{batch}.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.money(w.scenario, w.method, w.batch),
        code=lambda w: plan.code("appraise_sites", w.method),
    message:
        "Costing and sizing: {wildcards.method}"
    script:
        "../../scripts/appraise_sites.py"


rule allocate_costs:
    output:
        directory("allocation"),
    log:
        "logs/allocate_costs.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.allocation(),
        code=plan.code("allocate_costs"),
    message:
        "Allocating costs"
    script:
        "../../scripts/allocate_costs.py"
