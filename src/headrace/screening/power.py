"""Which dams already have a power plant."""

import numpy as np
import pandas as pd

from headrace.screening.columns import flag, has_purpose, mentions, number, positive, text
from headrace.screening.matching import SAME_PLACE_MILES, look_up, points_miles, words
from headrace.sources.published import published_table

# The shipped list holds every utility-scale plant of these states. There a hydroelectric purpose without a
# listed plant means a storage reservoir or a retired mill.
COVERED_STATES = ("MN",)
PLANT_MILES = 0.5
_PLANT_NAME = r"\b(?:power ?house|hydro|hydroelectric)\b"


def add_power(dams: pd.DataFrame, plants: pd.DataFrame | None = None) -> pd.DataFrame:
    """Add `powered` and `powered_source`. `plants` is the user's own list: name, latitude, longitude.

    An inventory with a `powered` column of its own is believed, and no published list is consulted.
    """
    own = ~np.isnan(number(dams, "powered"))
    powered = flag(dams, "powered")
    source = np.where(powered, "the inventory says so", "").astype(object)

    def mark(rows: np.ndarray, why: list[str]) -> None:
        for row, evidence in zip(rows, why, strict=True):
            if not (powered[row] or own[row]):
                powered[row], source[row] = True, evidence

    if plants is not None:
        rows, which = _dams_of(plants, dams, PLANT_MILES)
        mark(rows, [f"plant list: {name}" for name in text(plants, "name").iloc[which]])
    if not own.any():
        known = published_table("inventory/powered_dams.csv")
        known["why"] = "listed: " + known["name"] + " (" + known["source"] + ")"
        listed = look_up(dams, known)["why"]
        mark(np.flatnonzero(listed.notna()), listed.dropna().tolist())
        # A dam that has been given a new id is still found by its name and place.
        renumbered = known[~known["site_id"].isin(dams["site_id"][listed.notna()])]
        rows, which = _dams_of(renumbered, dams, 0)
        mark(rows, renumbered["why"].iloc[which].tolist())

        hydro = (has_purpose(dams, "hydroelectric") | mentions(dams, "name", _PLANT_NAME)) & ~powered
        state = text(dams, "state").where(text(dams, "state") != "", text(dams, "site_id").str[:2])
        covered = state.isin(COVERED_STATES).to_numpy(dtype=bool)
        source[hydro & covered] = "hydroelectric purpose, but no plant is listed here"
        source[hydro & ~covered] = "presumed from its hydroelectric purpose or name"
        powered |= hydro & ~covered
    return dams.assign(powered=powered, powered_source=source)


def _dams_of(plants: pd.DataFrame, dams: pd.DataFrame, unnamed_miles: float) -> tuple[np.ndarray, np.ndarray]:
    """Rows of dams and of their plants: the nearest dam with the plant's name, else one close by."""
    points, names = points_miles(dams), text(dams, "name").to_numpy()
    size = np.nan_to_num(positive(dams, "drainage_area_sqmi"))
    ids, stands_for = text(dams, "site_id").to_numpy(), text(dams, "duplicate_of").to_numpy()
    found = []
    for plant, (place, name) in enumerate(zip(points_miles(plants), text(plants, "name"), strict=True)):
        band = np.flatnonzero(np.abs(points[:, 2] - place[2]) <= SAME_PLACE_MILES)
        miles = np.linalg.norm(points[band] - place, axis=1)
        order = np.argsort(miles, kind="stable")[: np.sum(miles <= SAME_PLACE_MILES)]
        near, wanted = band[order], words(name)
        named = [
            i for i in near if (ours := words(names[i])) and wanted and (ours <= wanted or wanted <= ours)
        ]
        close = near[miles[order] < unnamed_miles]
        # Of two dams on one river the nearer wins, but a pond beside the powerhouse does not.
        chosen = named[:1] or [i for i in close if size[i] >= size[close].max() / 2][:1]
        for i in chosen:
            keeper = np.flatnonzero(ids == stands_for[i]) if stands_for[i] else np.array([], dtype=int)
            found += [(row, plant) for row in (i, *keeper)]
    rows = np.array(found, dtype=np.int64).reshape(-1, 2)
    return rows[:, 0], rows[:, 1]
