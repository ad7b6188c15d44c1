"""Which dams already have a power plant, and which had one or may get one."""

import numpy as np
import pandas as pd

from headrace.screening.columns import flag, has_purpose, mentions, number, text
from headrace.screening.matching import PLANT_MILES, dams_of, look_up
from headrace.screening.status import listed_status
from headrace.sources.files.plants import HILARRI
from headrace.sources.published import published_table

# The shipped list holds every utility-scale plant of these states. There a hydroelectric purpose without a
# listed plant means a storage reservoir or a retired mill.
COVERED_STATES = ("MN",)
_PLANT_NAME = r"\b(?:power ?house|hydro|hydroelectric)\b"
_WITHOUT_PLANT = ("removed", "retired", "proposed", "lapsed")


def add_power(
    dams: pd.DataFrame, plants: pd.DataFrame | None = None, *, presume: bool = True
) -> pd.DataFrame:
    """Add `powered`, `powered_source` and `development_status`. `plants` is as `read_plants` gives it.

    An inventory with a `powered` column of its own is believed, and the shipped list is not consulted.
    Unless `presume`, only `plants` is evidence. HILARRI also adds to `removed`, and gives `comid`.
    """
    own = ~np.isnan(number(dams, "powered"))
    powered = flag(dams, "powered")
    source = np.where(powered, "the inventory says so", "").astype(object)
    status, settled = np.full(len(dams), "", dtype=object), own.copy()

    def mark(rows: np.ndarray, why: list[str]) -> None:
        for row, evidence in zip(rows, why, strict=True):
            if not (powered[row] or settled[row]):
                powered[row], source[row] = True, evidence

    if plants is not None:
        is_link = (text(plants, "source") == HILARRI).to_numpy(dtype=bool)
        rows, which = dams_of(plants[~is_link], dams, PLANT_MILES)
        mark(rows, [f"plant list: {name}" for name in text(plants[~is_link], "name").iloc[which]])
        if is_link.any():
            found = listed_status(dams, plants[is_link])
            status, evidence = found.status.to_numpy(dtype=object), found.source.to_numpy(dtype=object)
            mark(np.flatnonzero(status == "operating"), evidence[status == "operating"].tolist())
            settled |= found.by_id.to_numpy() & np.isin(status, ("removed", "retired"))
            dams = _with_removals(dams, status == "removed", evidence).assign(comid=found.comid)
    presumed = np.zeros(len(dams), dtype=bool)
    if presume and not own.any():
        known = published_table("inventory/powered_dams.csv")
        known["why"] = "listed: " + known["name"] + " (" + known["source"] + ")"
        listed = look_up(dams, known)["why"]
        mark(np.flatnonzero(listed.notna()), listed.dropna().tolist())
        # A dam that has been given a new id is still found by its name and place.
        renumbered = known[~known["site_id"].isin(dams["site_id"][listed.notna()])]
        rows, which = dams_of(renumbered, dams, 0)
        mark(rows, renumbered["why"].iloc[which].tolist())

        hydro = has_purpose(dams, "hydroelectric") | mentions(dams, "name", _PLANT_NAME)
        hydro &= ~powered & ~np.isin(status, _WITHOUT_PLANT)
        state = text(dams, "state").where(text(dams, "state") != "", text(dams, "site_id").str[:2])
        presumed = hydro & ~state.isin(COVERED_STATES).to_numpy(dtype=bool)
        source[hydro] = "hydroelectric purpose, but no plant is listed here"
        source[presumed] = "presumed from its hydroelectric purpose or name"
    development = np.select(
        [flag(dams, "removed"), powered, status == "retired", status == "proposed"],
        ["removed", "operating", "retired", "proposed"],
        "none",
    )
    return dams.assign(powered=powered | presumed, powered_source=source, development_status=development)


def _with_removals(dams: pd.DataFrame, removed: np.ndarray, evidence: np.ndarray) -> pd.DataFrame:
    return dams.assign(
        removed=flag(dams, "removed") | removed,
        removed_source=np.where(removed, evidence, text(dams, "removed_source").to_numpy(dtype=object)),
    )
