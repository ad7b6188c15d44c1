# Energy. No price reaches these rules.


rule simulate_energy:
    input:
        unpack(lambda w: water(w.scenario) | sized_on(w.scenario, w.method)),
    output:
        directory(at("energy/{scenario}/{method}/{batch}")),
    log:
        at("logs/simulate_energy/{scenario}/{method}/{batch}.log"),
    priority: 2  # exports can wait for a core that the ranking leaves idle
    params:
        settings=lambda w: plan.energy(w.scenario, w.method, w.batch),
        code=lambda w: plan.code("simulate_energy", w.method),
    message:
        "Simulating energy: {wildcards.method}"
    run:
        engine.run("simulate_energy", input, output, log, params, wildcards)


rule verify_plants:
    input:
        **water("base"),
    output:
        directory(at("verification")),
    log:
        at("logs/verify_plants.log"),
    params:
        settings=lambda w: plan.verification(),
        code=plan.code("verify_plants"),
    message:
        "Comparing plants with their meters"
    run:
        engine.run("verify_plants", input, output, log, params, wildcards)
