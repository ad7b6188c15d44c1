"""What each site's page shows."""

from collections.abc import Iterator
from math import exp
from typing import Any

from headrace.report import design_plots, water_plots
from headrace.report.grids import facts, grid, side_by_side
from headrace.report.paths import Links
from headrace.report.results import Results
from headrace.report.rounding import fixed
from headrace.report.table import EMPTY, Row, Table
from headrace.tables import about

BASE_CASE = "best"
_P90_SCORE = 1.2816
_DATA_RATINGS = {
    1: "1 of 4: ten years of daily records, with releases and metered generation",
    2: "2 of 4: daily records and metered generation, with small gaps",
    3: "3 of 4: no metered generation, a short record, or estimated flow or head",
    4: "4 of 4: no flow to simulate",
}
_HEADLINE = (
    "verdict rank capacity_kw energy_mwh dollar_year capital_usd benefit_cost_ratio npv_usd irr "
    "lcoe_usd_per_mwh break_even_usd_per_mwh probability_feasible co2e_tonnes"
)
_SAID_ELSEWHERE = (
    f"{_HEADLINE} method site_id name state feasible flow_source head_source data_rating has_page case "
    "main_uncertainty measure_next"
).split()
_SIZES = (
    "capacity_kw exceedance_pct increase_pct design_flow_cfs turbine units energy_mwh capital_usd "
    "pv_benefit_usd pv_cost_usd benefit_cost_ratio incremental_ratio incremental_usd_per_mwh"
)
_OUTCOME = "capacity_kw energy_mwh capital_usd benefit_cost_ratio npv_usd"
_KEYED_BY_ID = ("duration", "monthly_duration", "yearly_flow", "problems", "records", "assumptions")
# Any other table with a `site_id` is printed as it is.
_DRAWN = (
    "ranking", "sites", "screening", "increments", "costs", "cash_flow", "power_duration", "monthly_energy",
    "yearly_energy", "mass_curve", "ratings", "rating_fits", "measurements", "donors", "verification",
    "verification_months", "allocation", "scenarios", "changes",
)  # fmt: skip
_FOLDED_ROWS = 10

Own = dict[str, Table]  # one site's rows of each table


def _band(log_sd: float | None) -> str | None:
    """The P10 to P90 of a lognormal factor."""
    if not log_sd:
        return None
    low, high = (100 * (exp(side * _P90_SCORE * log_sd) - 1) for side in (-1, 1))
    return f"{fixed(low, 0)} % to +{fixed(high, 0)} %"


def bars(names: list[str], values: list[float | None]) -> list[tuple[str, float, float]]:
    """Name, value and length in percent, largest first, of the values that are not zero."""
    pairs = sorted(((n, v) for n, v in zip(names, values, strict=True) if v), key=lambda pair: -pair[1])
    longest = max((abs(value) for _, value in pairs), default=1)
    return [(name, value, round(100 * abs(value) / longest, 1)) for name, value in pairs]


def _as_printed(own: Own, year: int | None) -> list[Row]:
    return [
        {
            "about": about(name),
            "html": facts(rows.first(), None, year, name) if len(rows) == 1 else grid(rows, None, year, name),
            "folded": len(rows) > _FOLDED_ROWS,
        }
        for name, rows in own.items()
        if rows and name not in (*_DRAWN, *_KEYED_BY_ID)
    ]


def _uncertainty(choice: Row) -> Row | None:
    if choice.get("probability_feasible") is None:
        return None
    levels = (10, 50, 90)
    spread: dict[str, list[Any]] = {
        "level": ["P10, low", "P50, middle", "P90, high"],
        "energy_mwh": [choice.get(f"energy_p{level}_mwh") for level in levels],
        "npv_usd": [choice.get(f"npv_p{level}_usd") for level in levels],
    }
    inputs = [name.removesuffix("_swing_usd") for name in choice if name.endswith("_swing_usd")]
    return {
        "table": grid(Table(spread), year=choice["dollar_year"], level="Outcome"),
        "swings": bars(inputs, [choice[f"{name}_swing_usd"] for name in inputs]),
    }


def _method(choice: Row, site: Own) -> Row:
    own = {name: rows.where("method", choice["method"]) for name, rows in site.items() if rows.has("method")}
    own = dict.fromkeys(site, EMPTY) | own
    year, case = choice["dollar_year"], choice.get("case") or BASE_CASE
    sizes, cash = own["increments"].where("case", case), own["cash_flow"]
    cases = own["increments"].where("chosen", True)
    unchosen = [each for each in dict.fromkeys(own["increments"]["case"]) if each not in cases["case"]]
    design = [
        name for name in choice if name not in _SAID_ELSEWHERE and not name.startswith(("npv_p", "energy_p"))
    ]
    return {
        "choice": choice,
        "other_case": case if case != BASE_CASE else None,
        "on_equity": any(rows.has("equity_usd") for rows in own.values()),
        "design": facts(choice, [name for name in design if not name.endswith("_swing_usd")], year),
        "uncertainty": _uncertainty(choice),
        "charts": [
            *design_plots.against_size(sizes, choice),
            design_plots.cash_flow(cash, year),
            design_plots.power_duration(own["power_duration"]),
            design_plots.monthly_energy(own["monthly_energy"]),
            design_plots.yearly_energy(own["yearly_energy"]),
            *water_plots.mass_curve(own["mass_curve"]),
        ],
        "costs": bars(own["costs"]["item"], own["costs"]["cost_usd"]),
        "sizes": grid(sizes, _SIZES, year),
        "cases": len(cases) + len(unchosen) > 1
        and grid(Table({k: v for k, v in cases.columns.items() if k != "chosen"}), f"case {_OUTCOME}", year),
        "unchosen": unchosen,
        "cash": grid(cash, None, year),
        "has_loan": cash.has("loan_balance_usd"),
        "scenarios": grid(own["scenarios"], f"scenario verdict rank {_OUTCOME}", year),
        "changed": own["changes"].first(),
        "assumed": grid(own["assumptions"].where("scope", "site"), "key value description", key="Assumption"),
        "tables": _as_printed(own, year),
    }


def _water(site: Row, own: Own, gage_names: dict[str, str], link: Links) -> Row:
    donors, ratings = own["donors"], own["ratings"].split("side")
    row = site | {
        "flow_band": _band(site.get("mean_flow_cfs") and site.get("flow_log_sd")),
        "head_band": _band(site.get("head_ft") and site.get("head_log_sd")),
        "gage_id": link("gage", site.get("gage_id")),
        "basin": link("basin", site.get("basin")),
        "data_rating": _DATA_RATINGS.get(site.get("data_rating") or 0),
    }
    donors = donors.assign(
        gage_id=link.each("gage", donors["gage_id"]),
        name=[gage_names.get(each) for each in donors["gage_id"]],
    )
    return {
        "flow": facts(
            row,
            "flow_source mean_flow_cfs flow_band flow_years gage_id gage_distance_km drainage_area_sqmi "
            "area_source basin",
            flow_band="P10–P90 of the flow",
        ),
        "head": facts(
            row,
            "head_source head_ft head_band height_ft has_plant data_rating",
            head_band="P10–P90 of the head",
            height_ft="Height of the dam",
            has_plant="Existing plant",
        ),
        "donors": grid(donors, "gage_id name weight"),
        "records": grid(own["records"], "role source step first_day last_day days missing_days"),
        "fits": [
            fit | {"facts": facts(fit, "shift_ft extrapolated_days_pct rms_log rms_log_all stage_error_ft")}
            for fit in own["rating_fits"].rows()
        ],
        "charts": [
            water_plots.flow_duration(own["duration"], own["ranking"], bool(site.get("has_plant"))),
            *(
                water_plots.rating(side, points, own["measurements"].where("side", side))
                for side, points in ratings.items()
            ),
            water_plots.seasons(own["monthly_duration"]),
            water_plots.yearly_flow(own["yearly_flow"]),
        ],
    }


def allocation(rows: Table) -> str:
    columns = [name for name in rows.columns if name not in ("site_id", "dollar_year")]
    results = ["allocated_cost_usd", "benefit_cost_ratio"]
    return grid(rows, [*(name for name in columns if name not in results), *results], rows["dollar_year"][0])


def site_pages(results: Results, link: Links) -> Iterator[tuple[str, dict[str, Any]]]:
    """The path and the content of the page of each site that `link` knows."""
    paths, gages = link.paths["site"], results.table("gages", ["id", "name"])
    gage_names = dict(zip(gages["id"], gages["name"], strict=True))
    others = [name for name in results.names if "site_id" in results.columns(name) and name not in _DRAWN]
    tables = {name: results.by(name, "site_id", paths) for name in (*_DRAWN, *others)}
    tables |= {name: results.by(name, "id", paths) for name in _KEYED_BY_ID}
    plants = {site["id"]: site.get("existing") or {} for site in results.study.get("sites", [])}
    for site_id, path in paths.items():
        own = {name: found.get(site_id, EMPTY) for name, found in tables.items()}
        # A gage may have the same id as a site.
        own |= {
            name: own[name].where("kind", "site") for name in ("duration", "monthly_duration", "yearly_flow")
        }
        own["records"] = own["records"].take(
            i for i, role in enumerate(own["records"]["role"]) if role != "gage"
        )
        site, choices = own["sites"].first(), own["ranking"].rows()
        yield (
            path,
            {
                "title": choices[0]["name"] or site_id,
                "site": site | {"site_id": site_id},
                "summary": side_by_side(own["ranking"], "method", _HEADLINE),
                "problems": own["problems"].rows(),
                "water": _water(site, own, gage_names, link),
                "plant": facts(plants.get(site_id, {})),
                "verification": facts(own["verification"].first(), name="verification"),
                "generation": water_plots.generation(own["verification_months"]),
                "allocation": own["allocation"] and allocation(own["allocation"]),
                "methods": [_method(choice, own) for choice in choices],
                "tables": _as_printed({k: rows for k, rows in own.items() if not rows.has("method")}, None),
            },
        )
