# The ranking and everything made from it. Results leave the working folder only when all are complete.


rule rank_sites:
    input:
        **water("base"),
        **{
            key: assessed(key) + ([] if key == "base" else [water(key)["heads"], water(key)["flows"]])
            for key in plan.scenarios
        },
        dams="dams",
        extras=EXTRAS,
        fetched=plan.receipts(*plan.downloads),
    output:
        directory("ranked"),
    log:
        "logs/rank_sites.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.ranking(),
        code=plan.code("rank_sites", *plan.study.methods),
    message:
        "Ranking the sites"
    script:
        "../../scripts/rank_sites.py"


rule export_tables:
    input:
        stages=lambda w: ["flows/base", "heads/base", *EXTRAS] if w.group == "water" else assessed("base"),
        ranked=lambda w: ["ranked"] if w.group == "results" else [],
    output:
        directory("tables/{group}"),
    log:
        "logs/export_tables/{group}.log",
    conda:
        conda_env
    params:
        settings=lambda w: plan.export(w.group),
        code=plan.code("export_tables"),
    message:
        "Writing tables"
    script:
        "../../scripts/export_tables.py"


rule render_pages:
    input:
        tables=TABLES,
    output:
        directory("pages"),
    log:
        "logs/render_pages.log",
    conda:
        conda_env
    params:
        code=plan.code("render_pages"),
    message:
        "Drawing the report"
    script:
        "../../scripts/render_pages.py"


rule write_workbook:
    input:
        tables=TABLES,
    output:
        directory("workbook"),
    log:
        "logs/write_workbook.log",
    conda:
        conda_env
    params:
        code=plan.code("write_workbook"),
    message:
        "Writing the workbook"
    script:
        "../../scripts/write_workbook.py"


rule publish_results:
    input:
        finished=[*TABLES, "pages", "workbook"],
    output:
        "published.done",
    log:
        "logs/publish_results.log",
    localrule: True
    conda:
        conda_env
    params:
        settings=lambda w: plan.publication(),
    message:
        "Publishing the results"
    script:
        "../../scripts/publish_results.py"
