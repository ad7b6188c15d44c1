"""Duration curves: flow, and perhaps water levels, by exceedance."""

from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from headrace.arrays import Bools, Floats
from headrace.errors import InputError
from headrace.sources.files.measures import FLOW_STEMS, refuse_rows, require, unit_factor
from headrace.sources.files.table import Table, read_table

_IDS = ("nid_id", "site_id", "id", "site")
_EXCEEDANCE = (
    *("exceedance_pct", "exceedance", "exceedance_percent", "percent_exceedance", "exceedence_pct"),
    *("exceedence", "percent_exceeded", "percent_of_time_exceeded", "exceedance_probability"),
)
_HEADWATER = ("headwater", "headwater_elevation", "headwater_level", "headwater_elev", "pool", "forebay")
_TAILWATER = ("tailwater", "tailwater_elevation", "tailwater_level", "tailwater_elev")
_HEAD = ("head", "gross_head")


@dataclass(frozen=True, eq=False)
class CurveTable:
    """Points by falling exceedance, so by rising flow. A head alone is a headwater over a tailwater of 0."""

    exceedance_pct: Floats
    flow_cfs: Floats
    headwater_ft: Floats | None = None
    tailwater_ft: Floats | None = None


def read_curves(path: Path) -> dict[str, CurveTable]:
    """The curves of a file by site id; the key is "" if it has no column of ids."""
    table = read_table(path, expect=(*_IDS, *_EXCEEDANCE, "discharge_cfs", "flow_cfs"))
    exceedance = table.numbers(require(table, _EXCEEDANCE, "exceedance_pct"))
    flow = _converted(table, require(table, FLOW_STEMS, "flow_cfs"), is_flow=True)
    if not len(table):
        raise InputError(f"{path} has a header but no rows.")
    levels = [_converted(table, table.find_measure(*stems)) for stems in (_HEADWATER, _TAILWATER, _HEAD)]
    ids = table.text(name) if (name := table.find(*_IDS)) else [""] * len(table)
    if any(ids):
        refuse_rows(table, np.array([not site for site in ids]), "the site id is blank")
    rows_of = defaultdict(list)
    for row in np.argsort(-exceedance, kind="stable").tolist():
        rows_of[ids[row]].append(row)
    return {
        site: _curve(table, site, rows, *(values[rows] for values in (exceedance, flow, *levels)))
        for site, rows in sorted(rows_of.items())
    }


def _converted(table: Table, name: str | None, is_flow: bool = False) -> Floats:
    if name is None:
        return np.full(len(table), np.nan)
    place = f"{table.path}, column {name!r}"
    factor = unit_factor(table.label(name), "flow" if is_flow else "level", place)
    if factor is None:
        raise InputError(
            f"{place} states no unit. End its header in {'_cfs or _m3s' if is_flow else '_ft or _m'}."
        )
    return table.numbers(name) * factor


def _curve(
    table: Table,
    site: str,
    rows: list[int],
    exceedance: Floats,
    flow: Floats,
    headwater: Floats,
    tailwater: Floats,
    head: Floats,
) -> CurveTable:
    def refuse(bad: Bools, fault: str) -> None:
        if bad.any():
            raise InputError(f"{table.place(rows[bad.argmax()])}{f', site {site}' if site else ''}: {fault}.")

    def given(values: Floats, what: str) -> Floats | None:
        if np.isnan(values).all():
            return None
        refuse(np.isnan(values), f"the {what} is blank. Give it at every point or at none")
        return values

    refuse(np.isnan(exceedance + flow), "a point needs both an exceedance and a flow")
    refuse((exceedance < 0) | (exceedance > 100), "the exceedance is not between 0 and 100")
    refuse(np.array([len(rows) < 2]), "a curve needs at least two points")
    refuse(np.array([exceedance[0] <= 1]), "the exceedances look like fractions. Give them in percent")
    refuse(np.diff(exceedance, prepend=np.inf) == 0, "this exceedance is repeated")
    refuse(flow < 0, "the flow is negative")
    refuse(np.diff(flow, prepend=0) < 0, "the flow rises with exceedance; the smallest flow belongs at 100 %")
    upper, lower, drop = given(headwater, "headwater"), given(tailwater, "tailwater"), given(head, "head")
    if drop is not None and (upper is None or lower is None):
        lower = lower if lower is not None else np.zeros(len(rows)) if upper is None else upper - drop
        upper = lower + drop
    if upper is not None and lower is not None:
        refuse(np.array([(upper <= lower).all()]), "the headwater is nowhere above the tailwater")
    return CurveTable(exceedance, flow, upper, lower)
