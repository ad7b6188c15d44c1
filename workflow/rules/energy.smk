# Energy. No price reaches these rules.


rule simulate_energy:
    input:
        unpack(lambda w: water(w.scenario)),
    output:
        directory("energy/{scenario}/{method}/{batch}"),
    log:
        "logs/simulate_energy/{scenario}/{method}/{batch}.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.energy(w.scenario, w.method, w.batch),
        code=lambda w: plan.code("simulate_energy", w.method),
    message:
        "Simulating energy: {wildcards.method}"
    script:
        "../../scripts/simulate_energy.py"


rule verify_plants:
    input:
        **water("base"),
    output:
        directory("verification"),
    log:
        "logs/verify_plants.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.verification(),
        code=plan.code("verify_plants"),
    message:
        "Comparing plants with their meters"
    script:
        "../../scripts/verify_plants.py"
