"""The data behind the overview's ranking and map, in columns, for ranking.js."""

import json
from typing import Any

import numpy as np
import pandas as pd
from markupsafe import Markup

from headrace.report import atlas
from headrace.report.paths import Links
from headrace.report.site_pages import BASE_CASE
from headrace.tables import label, unit

_COLUMNS = {
    "capacity_kw": "figure",
    "energy_mwh": "figure",
    "capital_usd": "dollars",
    "benefit_cost_ratio": "ratio",
    "npv_usd": "dollars",
    "lcoe_usd_per_mwh": "figure",
    "break_even_usd_per_mwh": "figure",
    "probability_feasible": "chance",
}
_DIGITS = 6  # enough that the page's own rounding to three agrees with the sites' pages


def one_year(rows: pd.DataFrame) -> int | None:
    """The rows' dollar year, unless they have several."""
    years = rows.dollar_year.dropna().unique()
    return int(years[0]) if len(years) == 1 else None


def _numbers(values: Any, digits: int = _DIGITS) -> list[float | None]:
    values = np.asarray(values, dtype=float)
    with np.errstate(all="ignore"):
        places = np.clip(np.nan_to_num(digits - 1 - np.floor(np.log10(np.abs(values))), posinf=0), 0, 9)
    rounded = np.round(values * 10.0**places) / 10.0**places
    return [None if value != value else int(value) if value % 1 == 0 else value for value in rounded.tolist()]


def _flags(rows: pd.DataFrame, problems: pd.DataFrame, method: str) -> dict[str, Any]:
    rows = rows.reindex(columns=["site_id", "case", "head_source", "flow_source", "cost_extrapolated"])
    doubts = problems[(problems.severity != "info") & problems.method.isin(["", method])]
    return {
        "pays only in a favourable case": rows.case.notna() & (rows.case != BASE_CASE),
        "head estimated": rows.head_source.astype(str).str.startswith("estimated"),
        "far from a gage": rows.flow_source.astype(str).str.contains("far from any gage", regex=False),
        "cost extrapolated": rows.cost_extrapolated.eq(True),
        "has warnings": rows.site_id.isin(set(doubts.id)),
    }


def _method(name: str, rows: pd.DataFrame, ids: pd.Index, problems: pd.DataFrame) -> dict[str, Any]:
    year, flags = one_year(rows), _flags(rows, problems, name)
    columns = {key: style for key, style in _COLUMNS.items() if key in rows and rows[key].notna().any()}
    if "break_even_usd_per_mwh" in columns:  # the two are nearly the same, and the table is short of room
        columns.pop("lcoe_usd_per_mwh", None)
    if year is None and rows.dollar_year.notna().any():
        columns["dollar_year"] = "year"
    verdict, verdicts = pd.factorize(rows.verdict)
    return {
        "name": name,
        "site": ids.get_indexer(rows.site_id).tolist(),
        "verdict": verdict.tolist(),
        "verdicts": verdicts.tolist(),
        "feasible": rows.feasible.astype(int).tolist(),
        "flag": np.sum([on.to_numpy(dtype=int) << bit for bit, on in enumerate(flags.values())], 0).tolist(),
        "flags": list(flags),
        "columns": [
            {
                "key": key,
                "label": label(key),
                "unit": unit(key, year),
                "style": style,
                "values": _numbers(rows[key]),
            }
            for key, style in columns.items()
        ],
    }


def explorer(
    ranking: pd.DataFrame, sites: pd.DataFrame, problems: pd.DataFrame, link: Links
) -> dict[str, Any]:
    """Each method's rows are in order of rank."""
    leaders = ranking.drop_duplicates("site_id").set_index("site_id")
    places = sites.set_index("site_id").reindex(leaders.index)
    states = places.state.fillna("").astype(str)
    longitude, latitude = (places[key].to_numpy(dtype=float) for key in ("longitude", "latitude"))
    drawn = atlas.draw(longitude, latitude, states.to_numpy())
    ids = leaders.index.tolist()
    data = {
        "id": ids,
        "name": leaders.name.fillna("").tolist(),
        "state": states.tolist(),
        "river": places.river.fillna("").tolist(),
        "page": {i: link.paths["site"][each] for i, each in enumerate(ids) if each in link.paths["site"]},
        "x": _numbers(drawn.x, 5) if drawn else [],
        "y": _numbers(drawn.y, 5) if drawn else [],
        "methods": [
            _method(str(name), rows, leaders.index, problems)
            for name, rows in ranking.groupby("method", sort=False)
        ],
    }
    # With no "<" in it, no name can end the script element that holds it.
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"), allow_nan=False).replace(
        "<", "\\u003c"
    )
    return {
        "data": Markup(text),
        "atlas": drawn,
        "width": atlas.WIDTH,
        "unplaced": int(np.isnan(drawn.x).sum()) if drawn else len(ids),
        "states": sorted(set(data["state"]) - {""}),
        "sites": len(ids),
    }
