"""Whether two records describe one dam, by name and position."""

import re

import numpy as np
import pandas as pd

from headrace.arrays import Bools, Floats, Ints
from headrace.hydrology.geo import position_km, separation
from headrace.screening.columns import mentions, number, text
from headrace.units import KM_PER_MILE

SAME_PLACE_MILES = 3.0  # positions in old inventories are often a mile or two out
_FEW_POINTS = 2000  # comparing all their pairs is quicker than importing SciPy

_GENERIC = frozenset(
    "and at creek dam dams lake main no number of pond project res reservoir river structure the".split()  # noqa: SIM905
)


def words(name: str) -> frozenset[str]:
    """The words and numbers that tell one name from another."""
    found = re.findall(r"[a-z]+|\d+", name.lower().replace("'", ""))
    return frozenset(word.lstrip("0") for word in found) - _GENERIC


def is_dike(dams: pd.DataFrame) -> Bools:
    """Named as a dike, levee or saddle dam, unlike "Dike Lake" or "Smith Dam and Dike"."""
    part = r"(?:dikes?|dykes?|levees?|saddle ?dams?)\b"
    other = rf"(?:\band|&|\bvan|/) ?(?:[\w.]+ ){{0,2}}{part}|\b{part} (?:lake|pond|creek|res)"
    return mentions(dams, "name", rf"\b{part}") & ~mentions(dams, "name", other)


def points_miles(places: pd.DataFrame) -> Floats:
    """Positions in space, so that straight distances between near ones are miles. NaN if unknown."""
    return position_km(number(places, "latitude"), number(places, "longitude")) / KM_PER_MILE


def pairs_within(points: Floats, among: Bools, miles: float) -> Ints:
    """Pairs of rows, both in `among`, that lie within a distance of each other."""
    rows = np.flatnonzero(among & np.isfinite(points).all(axis=1))
    if len(rows) <= _FEW_POINTS:
        near = separation(points[rows, None], points[None, rows]) <= miles
        return rows[np.argwhere(np.triu(near, 1))]
    from scipy.spatial import KDTree

    return rows[KDTree(points[rows]).query_pairs(miles, output_type="ndarray")]


def look_up(dams: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """The row of a published table for each dam, blank where it has none.

    Ids have been recycled, so a row counts only if its position or a word of its name agrees too. A dam
    also takes the row of its duplicate.
    """
    rows = pd.Index(table["site_id"]).get_indexer(text(dams, "site_id"))
    listed = np.flatnonzero(rows >= 0)
    ours, theirs = dams.iloc[listed], table.iloc[rows[listed]]
    near = np.linalg.norm(points_miles(ours) - points_miles(theirs), axis=1) <= SAME_PLACE_MILES
    names = zip(text(ours, "name"), text(theirs, "name"), strict=True)
    alike = np.array([not words(a) or bool(words(a) & words(b)) for a, b in names], dtype=bool)
    rows[listed[~(near | alike)]] = -1

    passed_on = dict(zip(text(dams, "duplicate_of")[rows >= 0], rows[rows >= 0], strict=True))
    passed_on.pop("", None)
    inherited = text(dams, "site_id").astype(object).map(passed_on).fillna(-1).to_numpy(dtype=np.int64)
    return table.reset_index(drop=True).reindex(np.where(rows >= 0, rows, inherited)).set_axis(dams.index)
