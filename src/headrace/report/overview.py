"""What the overview shows."""

from typing import Any

import pandas as pd

from headrace.report import comparisons, water_plots
from headrace.report.explorer import explorer
from headrace.report.grids import grid
from headrace.report.paths import Links
from headrace.report.region_pages import UNNAMED_BASIN, gage_list, gages_with_errors, with_named_statistics
from headrace.report.results import Results
from headrace.report.site_pages import BASE_CASE, allocation, bars
from headrace.report.supply import supply_curve
from headrace.report.table import Row, Table
from headrace.tables import about

KINDS_SHOWN = 40
_LEADERS = 3
_PRICE = "energy_price_usd_per_mwh"
_CHIEF_ASSUMPTIONS = (
    _PRICE,
    "discount_rate",
    "interest_rate",
    "life_years",
    "operating_years",
    "dollar_year",
)
_PRICE_STEPS = (1.25, 1.5, 2, 3)  # times the assumed price


def _price(rows: pd.DataFrame, assumed: Table) -> float | None:
    """The price that break-even prices are to be compared with, where the method has both."""
    if "break_even_usd_per_mwh" not in rows or rows.break_even_usd_per_mwh.isna().all():
        return None
    values = assumed.where("id", "").where("key", _PRICE)["value"]
    return float(values[0]) if values and values[0] else None


def _answer(total: Row, rows: pd.DataFrame, assumed: Table, link: Links) -> Row:
    """One method's result. Where nothing pays, the sites that come nearest and what they would need."""
    price, good = _price(rows, assumed), rows[rows.feasible]
    near = rows[rows.benefit_cost_ratio.notna()]
    if price is not None:
        near = near.sort_values("break_even_usd_per_mwh", kind="stable")
    ladder = []
    for step in _PRICE_STEPS if price else ():
        higher = round(step * (price or 0))
        ladder.append((higher, int((rows.break_even_usd_per_mwh < higher).sum())))
    other_case = good[good.case.notna() & (good.case != BASE_CASE)] if "case" in good else good.head(0)
    return total | {
        "price": price,
        "leaders": comparisons.named_sites((near if good.empty else good).head(_LEADERS), link).rows(),
        "ladder": ladder if ladder and ladder[-1][1] > len(good) else [],
        "other_case": {"sites": len(other_case), "capacity_kw": other_case.capacity_kw.sum()},
        "likely": int((good.probability_feasible >= 0.8).sum())
        if good.probability_feasible.notna().any()
        else None,
        "supply": supply_curve(total["method"], rows, price),
    }


def _funnel(results: Results, totals: Table) -> Row | None:
    dams = results.arrow("screening", ["kept", "reason"]).to_pandas()
    if dams.empty:
        return None
    # A reason's kind is what is left of it without its particulars.
    kinds = dams.reason[~dams.kept].str.replace(r"^(The same dam as) .*", r"\1 another", regex=True)
    dropped = kinds.str.replace(r"( \(|: |\. |\.$).*", "", regex=True).value_counts(sort=False)
    stages = [("Dams listed", len(dams)), ("Kept by the screen", int(dams.kept.sum()))]
    stages += [(f"Feasible under {row['method']}", row["feasible_sites"]) for row in totals.rows()]
    longest = max(number for _, number in stages)
    return {
        "stages": [(name, number, round(100 * number / longest, 1)) for name, number in stages],
        "dropped": bars(dropped.index.tolist(), dropped.tolist()),
    }


def _problems(problems: pd.DataFrame, names: pd.Series, link: Links) -> list[Row]:
    """By severity, and within it by kind: messages that differ only in their figures are one kind."""
    levels = []
    for severity, rows in problems.groupby("severity", sort=False):
        kinds = rows.groupby(rows.message.str.replace(r"[-+]?\d[\d,.]*", "#", regex=True), sort=False).indices
        groups = []
        shown = sorted(kinds.values(), key=lambda members: (-len(members), members[0]))[:KINDS_SHOWN]
        for members in shown:
            some = rows.iloc[members[: comparisons.ROWS_SHOWN]]
            items = [
                (link("site", key, names[key]) if key in names else link("gage", key), message)
                for key, message in zip(some.id, some.message, strict=True)
            ]
            groups.append({"count": len(members), "rows": items})
        hidden = len(rows) - sum(len(members) for members in shown)
        levels.append({"severity": severity, "count": len(rows), "groups": groups, "hidden": hidden})
    return levels


def _assumptions(assumed: Table) -> Row:
    given = Table.from_rows(
        [*assumed.where("scope", "study").rows(), *assumed.where("scope", "default").rows()]
    )
    values = dict(zip(given["key"], given["value"], strict=True))
    return {
        "chief": [f"{key} = {values[key]}" for key in _CHIEF_ASSUMPTIONS if values.get(key)],
        "set": len(assumed.where("scope", "study")),
        "sites": len(set(assumed.where("scope", "site")["id"])),
        "table": grid(
            given,
            "key value scope description",
            key="Assumption",
            scope="From",
            description="Meaning and source",
        ),
    }


def _region(results: Results, link: Links) -> Row | None:
    gages, skill = gages_with_errors(results), results.table("flow_skill")
    if not gages:
        return None
    basins = results.table("regressions").where("statistic", "mean")
    names = link.each("basin", basins["basin"], [each or UNNAMED_BASIN for each in basins["basin"]])
    shown = skill.take(
        i for i, each in enumerate(skill["statistic"]) if each in ("mean", "q10", "q30", "q50", "q90")
    )
    return {
        "count": len(gages),
        "gages": gage_list(gages, link, "basin"),
        "basin_count": len(basins),
        "basins": grid(
            basins.assign(basin=names),
            "basin gages pooled coefficient exponent loo_error_pct",
            gages="Gages in the fit",
            loo_error_pct="Leave-one-out error of the mean",
        ),
        "skill": grid(
            with_named_statistics(shown),
            "statistic median_error_pct area_regression_error_pct band_coverage_pct",
        ),
        "tested": skill.first().get("gages"),
        "chart": water_plots.errors(
            skill,
            median_error_pct="As used for the sites",
            area_regression_error_pct="Basin regression alone",
        ),
    }


def overview(results: Results, ranking: pd.DataFrame, link: Links) -> dict[str, Any]:
    totals, assumptions = results.table("totals"), results.table("assumptions")
    assumed = {method: assumptions.where("method", method) for method in results.study["methods"]}
    sites = results["sites"].reindex(columns=["site_id", "name", "state", "river", "latitude", "longitude"])
    problems = results["problems"].reindex(columns=["id", "severity", "message", "method"])
    problems = problems.astype(object).fillna("")
    names = sites.set_index("site_id").name
    verified = results.table("verification")
    verified = verified.assign(site=[link("site", each, names.get(each)) for each in verified["site_id"]])
    given_names = {site["id"]: site.get("name") for site in results.study.get("sites", [])}
    return {
        "title": results.study["name"],
        "answers": [
            _answer(total, ranking[ranking.method == total["method"]], assumed[total["method"]], link)
            for total in totals.rows()
        ],
        "unused_methods": [method for method in assumed if totals and method not in totals["method"]],
        "on_equity": sorted(set(results.table("microhydro", ["method"])["method"])),
        "totals": grid(totals, f"{comparisons.TOTALS} verdicts", sites="Sites assessed"),
        "explorer": explorer(ranking, sites, problems, link) if len(ranking) else None,
        "leaders": grid(
            comparisons.named_sites(ranking, link),
            "method rank site verdict capacity_kw energy_mwh dollar_year capital_usd benefit_cost_ratio",
        ),
        "pages": len(link.paths["site"]),
        "funnel": _funnel(results, totals),
        "disagreements": comparisons.disagreements(ranking, link),
        "scenarios": comparisons.scenarios(results, assumptions, link),
        "changes": comparisons.changes(results, link),
        "verification": grid(
            verified,
            ["site", *(key for key in verified.columns if key not in ("site", "site_id"))],
            name="verification",
        ),
        "allocations": [
            (link("site", key, given_names.get(key)), allocation(rows))
            for key, rows in results.table("allocation").split("site_id").items()
        ],
        "region": _region(results, link),
        "assumptions": {method: _assumptions(rows) for method, rows in assumed.items() if rows},
        "problems": _problems(problems, names, link),
        "provenance": results.provenance,
        "files": [
            (name, about(name).title, rows) for name in results.names if (rows := results.length(name))
        ],
        "rows_shown": comparisons.ROWS_SHOWN,
    }
