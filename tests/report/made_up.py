"""Small result folders, constructed so that each test knows what the report must say."""

import json

import numpy as np
import pandas as pd

from headrace.report.pages import write_pages
from headrace.report.results import Results

SCRIPT = "</script><script>window.broken=1</script>"
IMAGE = '"><img src=x onerror="window.broken=1">'
HOSTILE = ["=1+1", SCRIPT, IMAGE, "<!--<script>", "{{ 7*7 }}", "<r>&</r>", "http://127.0.0.1/x", "Río\u2028Ñ"]
AWKWARD_IDS = ["../../up", "/root", "Mill", "mill", "CON", "x" * 400, "a\\b?c#d", "水"]


def ranking(ids, method="new-method", **columns):
    """Site n adds 1,000 n kW. The first half are feasible."""
    n = np.arange(1, len(ids) + 1)
    feasible = np.asarray(columns.pop("feasible", n <= len(ids) / 2))
    rows = {
        "method": method, "rank": n, "site_id": ids, "name": ids, "state": "MN",
        "verdict": np.where(feasible, "feasible", "not feasible"), "feasible": feasible,
        "capacity_kw": 1000.0 * n, "design_flow_cfs": 100.0 * n, "energy_mwh": 5000.0 * n,
        "capital_usd": 4e6 * n, "benefit_cost_ratio": np.where(feasible, 1.5, 0.5),
        "npv_usd": np.where(feasible, 2e6, -2e6) * n, "lcoe_usd_per_mwh": 40.0 + n, "co2e_tonnes": np.nan,
        "dollar_year": 2025, "probability_feasible": np.nan, "flow_source": "a gage",
        "head_source": "given in the study", "has_page": True,
    }  # fmt: skip
    return pd.DataFrame(rows | columns)


def _totals(rows):
    for method, own in rows.groupby("method", sort=False):
        years = own.dollar_year.unique()
        sums = own[own.feasible][["capacity_kw", "energy_mwh", "capital_usd", "npv_usd", "co2e_tonnes"]].sum()
        money = (
            {"dollar_year": years[0]}
            if len(years) == 1
            else dict.fromkeys(("dollar_year", "capital_usd", "npv_usd"))
        )
        verdicts = ", ".join(f"{n} {verdict}" for verdict, n in own.verdict.value_counts(sort=False).items())
        counts = {
            "method": method,
            "sites": len(own),
            "feasible_sites": own.feasible.sum(),
            "verdicts": verdicts,
        }
        yield counts | sums.to_dict() | money


def results(folder, rows, description="", places=None, **tables):
    """A results folder with this ranking, the tables that follow from it, and `tables`."""
    sites = rows.drop_duplicates("site_id")[["site_id", "name", "state", "flow_source", "head_source"]]
    along = np.linspace(0, 1, len(sites))
    sites = sites.assign(river=sites.name, latitude=44 + 3 * along, longitude=-96 + 3 * along).assign(
        **places or {}
    )
    folder.mkdir(parents=True)
    for name, table in ({"ranking": rows, "sites": sites, "totals": list(_totals(rows))} | tables).items():
        pd.DataFrame(table).to_parquet(folder / f"{name}.parquet")
    study = {"name": "made-up", "description": description, "methods": rows.method.unique().tolist()}
    provenance = {
        "study": study,
        "versions": {"headrace": "0"},
        "code": "0",
        "inputs": {description: "0"},
        "snapshots": {},
    }
    (folder / "provenance.json").write_text(json.dumps(provenance))
    return Results([folder])


def report(folder, rows, **more):
    write_pages(results(folder, rows, **more), folder / "report")
    return folder / "report"


def region(ids, names, basins):
    """Gages on the line Q = A / 2, a regression for each basin, and a duration curve for each gage."""
    area = 100.0 * np.arange(1, len(ids) + 1)
    gages = {
        "id": ids, "name": names, "basin": basins, "drainage_area_sqmi": area, "mean_flow_cfs": area / 2,
        "donor": True,
    }  # fmt: skip
    fits = {
        "basin": list(dict.fromkeys(basins)), "statistic": "mean", "exceedance_pct": np.nan,
        "coefficient": 0.5, "exponent": 1.0, "lower_coefficient": 0.4, "upper_coefficient": 0.6,
        "gages": len(ids), "pooled": True, "loo_error_pct": 12.0, "min_area_sqmi": area[0],
        "max_area_sqmi": area[-1],
    }  # fmt: skip
    curves = [
        {"kind": "gage", "id": each, "exceedance_pct": pct, "flow_cfs": flow}
        for each in ids
        for pct, flow in ((0.0, 900.0), (50.0, 40.0), (100.0, 0.0))
    ]
    return {"gages": gages, "regressions": fits, "duration": curves}


def hostile(folder):
    """Every place where a user's text can reach the report holds markup or a formula."""
    ids, own = AWKWARD_IDS, {"method": "new-method", "site_id": AWKWARD_IDS}
    return results(
        folder,
        ranking(ids, name=HOSTILE, state=HOSTILE, flow_source=IMAGE, head_source=SCRIPT),
        description=SCRIPT,
        problems={"id": ids, "severity": "warning", "message": HOSTILE, "kind": HOSTILE},
        problem_kinds={
            "kind": HOSTILE,
            "severity": "warning",
            "count": 1,
            "best_rank": 1,
            "id": ids,
            "example": HOSTILE,
        },
        costs=own | {"item": HOSTILE, "cost_usd": 1.0},
        donors={"site_id": ids, "gage_id": ids, "weight": 1.0},
        allocation={"site_id": ids, "purpose": HOSTILE, "allocated_cost_usd": 1.0},
        fish_passage=own | {"remark": HOSTILE, IMAGE: 2.0},
        assumptions={
            "method": "new-method",
            "scope": "site",
            "id": ids,
            "key": "k",
            "value": HOSTILE,
            "description": "",
        },
        **region(ids, HOSTILE, [*ids[:-1], IMAGE]),
    )
