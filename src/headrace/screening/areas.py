"""Drainage areas: filling those that the inventory lacks, and doubting those that the dam belies."""

import numpy as np
import pandas as pd

from headrace.arrays import Bools, Floats
from headrace.screening.columns import flag, largest, mentions, number, positive, text
from headrace.screening.matching import look_up, pairs_within, points_miles
from headrace.sources.published import published_table

AREA = "drainage_area_sqmi"
PUBLISHED = "published: Minnesota 1983"
_LEAST_JUDGED_SQMI = 25.0
_LARGEST_BASIN_SQMI = 1_300_000.0  # the Mississippi
_NEIGHBOUR_MILES = 60.0
_NO_STREAM = (
    r"^\W*$|\b(?:tr|trib\w*|ut|os|off[- ]?(?:stream|channel|site)?|un-?named|unknown|none|no name|n/?a|"
    r"ditch|drain\w*|runoff|intermittent)\b"
)
_SMALL_STREAM = (
    r"\b(?:creek|cr|crk|ck|brook|bk|branch|br|run|draw|gulch|coulee|hollow|swamp|wash|arroyo|canyon)\b"
)


def fill_areas(dams: pd.DataFrame) -> pd.DataFrame:
    """Add `area_source`, and take the 1983 Minnesota study's area where the inventory has none.

    At a site which that study examined closely, its area also replaces one under a third of it: the inventory
    sometimes gives only the area below the next dam upstream.
    """
    area = positive(dams, AREA)
    table = look_up(dams, published_table("inventory/published_areas.csv"))
    published = number(table, AREA)
    use = (np.isnan(area) & (published > 0)) | (flag(table, "studied") & (area < published / 3))
    source = np.select([use, area > 0], [PUBLISHED, "inventory"], "")
    return dams.assign(**{AREA: np.where(use, published, area), "area_source": source})


def flag_areas(dams: pd.DataFrame) -> pd.DataFrame:
    """Add `area_doubt`: why the drainage area is not believed, or "" if it is."""
    area = positive(dams, AREA)
    area[
        flag(dams, "drainage_area_is_upper_bound") | (text(dams, "area_source") == PUBLISHED).to_numpy(bool)
    ] = np.nan
    spillway = positive(dams, "max_discharge_cfs")
    storage = largest(dams, "max_storage_acre_ft", "normal_storage_acre_ft")
    no_stream = mentions(dams, "river", _NO_STREAM)
    river = ~no_stream & (mentions(dams, "river", r"\briver\b") | ~mentions(dams, "river", _SMALL_STREAM))

    # Floods grow about as the root of area. Rivers' spillways mostly pass several hundred cfs per root square
    # mile, and lake outlets less, but those store far more than a pond whose area was typed in acres.
    flood = spillway / np.sqrt(area)
    pond = storage < 10 * area
    lock = (number(dams, "locks") > 0) | mentions(dams, "primary_purpose", "navigation")
    agreed, outdone = _neighbours(dams, area, ~no_stream, flood >= 100)
    vouched = lock | (agreed & (river | ~(flood < 100)))
    tests = {
        "it exceeds any basin in the country": area > _LARGEST_BASIN_SQMI,
        "the pool is small and on no named stream, so it may be in acres": no_stream & pond & ~(flood >= 300),
        "the dam is off the river, or on a tributary, that drains so much": no_stream
        & (area > 1000)
        & (flood < 100),
        "the spillway and the pool are too small for it, so it may be in acres": ~vouched
        & pond
        & (flood < np.where(river, 15, 100)),
        "the pool is small and on a creek, so it may be in acres": ~vouched
        & ~river
        & pond
        & np.where(np.isnan(flood), area > 500, (area > 1500) & (flood < 500)),
        "every other dam nearby on this stream drains under a tenth of it": ~vouched
        & outdone
        & pond
        & ~(flood >= 300),
    }
    why = np.select(list(tests.values()), list(tests), "")
    doubt = np.full(len(dams), "", dtype=object)
    rows = np.flatnonzero((why != "") & (area >= _LEAST_JUDGED_SQMI))
    doubt[rows] = [f"{area[i]:,.0f} sq mi is listed, but {why[i]}" for i in rows]
    return dams.assign(area_doubt=doubt)


def _neighbours(dams: pd.DataFrame, area: Floats, named: Bools, sound: Bools) -> tuple[Bools, Bools]:
    """Whether a dam nearby on the same stream has a like area; and whether two or more all have far less."""
    name = text(dams, "river").str.lower().str.replace(r"\b(?:river|riv|rv|r)\b|[^a-z]", "", regex=True)
    stream = pd.factorize(name)[0]
    # A fourth coordinate puts different streams out of each other's reach.
    points = np.column_stack([points_miles(dams), stream * 2 * _NEIGHBOUR_MILES])
    listed = named & (area > 0) & (text(dams, "duplicate_of") == "").to_numpy(bool)
    pairs = pairs_within(points, listed, _NEIGHBOUR_MILES)
    dam, other = np.concatenate([pairs, pairs[:, ::-1]]).T
    ratio = area[other] / area[dam]

    def count(which: Bools) -> Floats:
        return np.bincount(dam, weights=which, minlength=len(dams))

    like = (ratio > 1 / 3) & (ratio < 3)
    return (count(like & sound[other]) > 0) | (count(like) > 1), (count(ratio < 0.1) > 1) & (
        count(ratio >= 0.1) == 0
    )
