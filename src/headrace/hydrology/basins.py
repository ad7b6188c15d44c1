"""Which basin a gage lies in, and whether a dam and a gage are on one river."""

import re
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from headrace.arrays import Bools, Floats
from headrace.hydrology.geo import nearest
from headrace.units import KM_PER_MILE

ALL_GAGES = "all"  # the basin of whatever cannot be placed in one

_SHORT_FORMS = {
    "RIVER": "R RV RVR RIV", "CREEK": "C CR CK CRK", "BROOK": "BK BRK", "FORK": "F FK FRK", "BRANCH": "B BR",
    "NORTH": "N NO", "SOUTH": "S SO", "EAST": "E", "WEST": "W", "MIDDLE": "M MID", "LITTLE": "L LTL",
    "SAINT": "ST", "LAKE": "LK", "NORTH FORK": "NF NB", "SOUTH FORK": "SF SB", "EAST FORK": "EF EB",
    "WEST FORK": "WF WB", "MIDDLE FORK": "MF MB",
}  # fmt: skip
_SPELLED_OUT = {short: word for word, shorts in _SHORT_FORMS.items() for short in shorts.split()}
_PLACE = re.compile(r"(?<=\S) (AT|A|NEAR|NR|BELOW|BL|BLW|BEL|ABOVE|AB|ABV|IN|US|DS)\b.*| OF THE NORTH.*")
_SIDE_WATER = re.compile(
    r"\b(TR|TRIB\w*|OS|OFF ?STREAM|OFF CHANNEL|DIV|DIVERSION|CANAL|BYPASS|UNNAMED|UNKNOWN|NONE|NAN)\b"
)
_FORK = re.compile(r"\b(NORTH|SOUTH|EAST|WEST|MIDDLE) (?:FORK|BRANCH)\b")


@lru_cache(maxsize=100_000)
def river_key(name: str) -> str:
    """A dam's river or a USGS station name in one spelling; "" for a tributary, canal or unnamed stream.

    "S. BR. ROOT R NR HOUSTON, MN" and "Root River, South Branch" agree; Rock Creek and Rock River do not.
    """
    text = re.sub(r",\s*[A-Z]{2}\.?\s*$", "", name.upper()).replace("'", "").replace("@", " AT ")
    text = _PLACE.sub("", " ".join(re.findall(r"[A-Z0-9]+", text)))
    if _SIDE_WATER.search(text):
        return ""
    text = " ".join(_SPELLED_OUT.get(word, word) for word in text.split())
    stem = "".join(word for word in _FORK.sub("", text).split() if word not in ("RIVER", "OF", "THE"))
    return " ".join([*_FORK.findall(text), stem]) if stem else ""


def could_be_nested(distance_km: Floats, area_sqmi: Floats, other_area_sqmi: Floats) -> Bools:
    """Whether two points are close enough to lie on one river, which tells a river from its namesakes.

    A river gains area as it runs, so points of like area must be near each other. The limit is a judgement.
    """
    larger = np.maximum(area_sqmi, other_area_sqmi)
    gained = np.abs(area_sqmi - other_area_sqmi) / larger
    return distance_km <= 10 + KM_PER_MILE * np.sqrt(larger) * (0.25 + 2.5 * gained)


def huc_basin(huc: str) -> str:
    """The four-digit subregion of a hydrologic unit code, even one that has lost its leading zero."""
    digits = huc.strip().removesuffix(".0")
    return "huc-" + digits.zfill(len(digits) + len(digits) % 2)[:4] if digits.isdigit() else ""


def fill_basins(
    basin: Sequence[str], position_km: Floats, known_basin: Sequence[str], known_position_km: Floats
) -> list[str]:
    """Give each point without a basin that of the nearest known point that has one, or else ALL_GAGES."""
    filled = [name or ALL_GAGES for name in basin]
    lacking = np.flatnonzero(np.array([not name for name in basin], bool) & np.isfinite(position_km[:, 0]))
    having = np.flatnonzero(
        np.array(list(map(bool, known_basin)), bool) & np.isfinite(known_position_km[:, 0])
    )
    if having.size:
        neighbours = having[nearest(position_km[lacking], known_position_km[having], 1)[:, 0]]
        for point, neighbour in zip(lacking, neighbours, strict=True):
            filled[point] = known_basin[neighbour]
    return filled
