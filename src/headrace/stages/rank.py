"""Stage: the ranking, its totals and scenarios, and the details of the sites that get a page."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from headrace.errors import InputError
from headrace.stages.assess import describe
from headrace.stages.water import Waters
from headrace.study.methods import full_model
from headrace.study.model import Study
from headrace.workflow.tables import Table, Tables

REASONS_SHOWN = 8
_FROM_SITES = ["site_id", "name", "state", "flow_source", "head_source", "data_rating"]
_TOTALLED = ["capacity_kw", "energy_mwh", "capital_usd", "npv_usd", "co2e_tonnes"]
_COMPARED = [
    "method",
    "rank",
    "site_id",
    "name",
    "verdict",
    "feasible",
    *_TOTALLED,
    "benefit_cost_ratio",
    "dollar_year",
]


def ranked(rows: pd.DataFrame, sites: pd.DataFrame, methods: list[str]) -> pd.DataFrame:
    """Within each method: feasible sites first, then by the method's own merit, then by id."""
    rows = rows.reindex(columns=list(dict.fromkeys([*rows.columns, *_COMPARED, "merit", "size"]))).drop(
        columns=["rank", "name"]
    )
    rows = rows.astype({"site_id": str, "feasible": bool}).merge(
        sites[_FROM_SITES].astype({"site_id": str}), on="site_id"
    )
    rows = rows.assign(order=rows.method.map(methods.index), merit=rows.merit.astype(float))
    rows = rows.sort_values(
        ["order", "feasible", "merit", "site_id"], ascending=[True, False, False, True], ignore_index=True
    )
    rows["dollar_year"] = rows.groupby(
        "method"
    ).dollar_year.ffill()  # a site with nothing to add has none of its own
    return rows.assign(rank=rows.groupby("method").cumcount() + 1).drop(columns=["order", "merit"])


def totals(ranking: pd.DataFrame) -> pd.DataFrame:
    """What each method's feasible sites add. Money is summed only where it is of one year."""
    rows = []
    for method, group in ranking.groupby("method", sort=False):
        good, years = group[group.feasible], group.dollar_year.dropna().unique()
        sums = {name: good[name].sum(min_count=min(1, len(good))) for name in _TOTALLED}
        if len(years) > 1:
            sums |= {"capital_usd": np.nan, "npv_usd": np.nan}
        verdicts = ", ".join(
            f"{count:,} {verdict}" for verdict, count in group.verdict.value_counts(sort=False).items()
        )
        counts = {"method": method, "sites": len(group), "feasible_sites": len(good), "verdicts": verdicts}
        rows.append(counts | sums | {"dollar_year": years[0] if len(years) == 1 else np.nan})
    return pd.DataFrame(rows)


def _flat(values: dict[str, Any]) -> dict[str, str]:
    return {
        key: "" if value is None else f"{value:.10g}" if isinstance(value, float) else str(value)
        for key, value in values.items()
    }


def assumptions(study: Study) -> pd.DataFrame:
    """Every assumption of the study's methods, and then those that a site or a scenario changes."""
    rows = []
    holders: list[tuple[str, str, Any]] = [("site", site.id, site) for site in study.sites]
    holders += [("scenario", name, scenario) for name, scenario in study.scenarios.items()]
    for method in study.methods:
        model, given = full_model(method), study.assumptions.get(method, {})
        layers = [("study", "", model.model_validate(given).model_dump(mode="json"))]
        layers += [(scope, name, holder.assumptions.get(method, {})) for scope, name, holder in holders]
        for scope, name, values in layers:
            for key, value in _flat(values).items():
                level = scope if scope != "study" or key in given else "default"
                rows.append((method, level, name, key, value, model.model_fields[key].description))
    return pd.DataFrame(rows, columns=["method", "scope", "id", "key", "value", "description"])


def _leading(study: Study, ranking: pd.DataFrame) -> set[str]:
    """Sites in order of their best rank under any method, and those that the study asks for."""
    leaders = (
        ranking.sort_values("rank", kind="stable").site_id.drop_duplicates().head(study.report.site_pages)
    )
    return {*leaders, *study.report.sites}


def _refuse(problems: pd.DataFrame, study_file: str, screened: bool) -> InputError:
    errors = problems[problems.severity == "error"]
    lines = [f"  {row.id}: {row.message}" for row in errors.head(REASONS_SHOWN).itertuples()]
    if len(errors) > REASONS_SHOWN:
        lines.append(f"  and {len(errors) - REASONS_SHOWN:,} more")
    if screened:
        lines.append(
            "  The screen kept no dam. Dams need a drainage area and gages to get a flow; "
            "`screen: false` keeps small ones."
        )
    return InputError("\n".join([f"{study_file}: no site is left to assess.", *lines]))


def gather_problems(
    study: Study, settings: Mapping[str, Any], inputs: Tables, more: pd.DataFrame
) -> pd.DataFrame:
    """Every stage's problems, errors first, with each method's name in its messages."""
    notes = pd.DataFrame(settings["notes"], columns=["id", "severity", "message"])
    rows = (
        pd.concat([notes, inputs["problems"], more])
        .reindex(columns=["id", "severity", "message", "method"])
        .fillna("")
        .astype(str)
    )
    rows["message"] = rows.message.where(rows.method == "", rows.method + ": " + rows.message)
    rows["message"] = shorten_paths(rows.message, settings["shown"])
    rows = rows.assign(order=rows.severity.map({"error": 0, "warning": 1, "info": 2})).drop_duplicates()
    return rows.sort_values(["order", "id", "message"], ignore_index=True).drop(columns="order")


def shorten_paths(texts: pd.Series, shown: Mapping[str, str]) -> pd.Series:
    """Write files as the study names them, so that results do not depend on where the study lies."""
    texts, has_path = texts.copy(), texts.str.contains("/", regex=False)
    longest_first = sorted(shown, key=len, reverse=True)

    def shorten(text: str) -> str:
        for path in (path for path in longest_first if path in text):
            text = text.replace(path, shown[path])
        return text

    texts[has_path] = texts[has_path].map(shorten)
    return texts


def rank_sites(
    study: Study, settings: Mapping[str, Any], inputs: Tables, scenarios: Mapping[str, Tables], waters: Waters
) -> dict[str, Table]:
    """`inputs` holds every stage of the base study; `scenarios` the appraisals of each other, by name."""
    sites, methods = inputs["sites"], list(study.methods)
    ranking = ranked(inputs["ranking"], sites, methods)
    pages = _leading(study, ranking)
    known = set(sites.site_id)
    unknown = [
        (site_id, "warning", "report.sites names it, but it was not assessed")
        for site_id in study.report.sites
        if site_id not in known
    ]
    extra = [pd.DataFrame(unknown, columns=["id", "severity", "message"])]
    compared = {"base": ranking}
    for name, scenario in scenarios.items():
        compared[name] = ranked(scenario["ranking"], scenario["sites"], methods)
        errors = scenario["problems"].query("severity == 'error'")
        extra.append(errors.assign(message=f"scenario {name}: " + errors.message.astype(str)))
    problems = gather_problems(study, settings, inputs, pd.concat(extra))
    if ranking.empty and inputs["allocation"].empty:
        raise _refuse(problems, next(iter(settings["inputs"])), bool(study.inventory) and sites.empty)

    details: dict[str, list[Any]] = {}
    for method, choices in ranking[ranking.site_id.isin(pages) & ranking["size"].notna()].groupby(
        "method", sort=False
    ):
        for name, table in describe(study, method, choices, sites, waters).items():
            details.setdefault(name, []).append(table)
    tables = {
        name: pd.concat(parts, ignore_index=True) for name, parts in details.items() if name != "problems"
    }
    if scenarios:
        tables["scenarios"] = pd.concat(
            {name: rows[_COMPARED] for name, rows in compared.items()}, names=["scenario"]
        ).reset_index(0)
        tables["scenario_totals"] = pd.concat(
            {name: totals(rows) for name, rows in compared.items()}, names=["scenario"]
        ).reset_index(0)
    if len(records := inputs["records"]):
        tables["records"] = records.assign(source=shorten_paths(records.source, settings["shown"]))
    ranking = ranking.assign(has_page=ranking.site_id.isin(pages)).drop(columns="size")
    return tables | {
        "ranking": ranking,
        "totals": totals(ranking),
        "assumptions": assumptions(study),
        "problems": problems,
    }
