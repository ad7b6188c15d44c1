"""What ORNL's HILARRI says of each dam: an operating or retired plant, a proposal, or its removal."""

import numpy as np
import pandas as pd

from headrace.arrays import Bools, Ints
from headrace.screening.columns import flag, positive, text
from headrace.screening.matching import PLANT_MILES, dams_of, is_dike, look_up, points_miles, words

# Of a dam's several rows, the first of these counts.
ORDER = ("removed", "operating", "retired", "proposed", "lapsed", "none")
_CONDUIT_MILES = 0.15  # farther off, a plant in a canal or pipe is seldom the dam's
_POOL_MILES = 25.0
_LARGE_POOL_ACRE_FT = 1000.0


def listed_status(dams: pd.DataFrame, links: pd.DataFrame) -> pd.DataFrame:
    """For each dam `status` ("" if HILARRI lacks it), its `source`, `by_id` and the NHDPlus `comid`.

    A link goes to the dam of its id. One whose id is not there goes by name and position, since ids change
    and a third of the plants have none.
    """
    links = links.iloc[np.argsort(links.status.map(ORDER.index).to_numpy(), kind="stable")]
    places = links.assign(
        plant=links["name"],
        name=links.dam_name.where(links.dam_name != "", links["name"]),
        latitude=links.dam_latitude,
        longitude=links.dam_longitude,
    )
    found = look_up(dams, places[places.site_id != ""].drop_duplicates("site_id"))
    status, plant = (text(found, column).to_numpy(dtype=object, copy=True) for column in ("status", "plant"))
    by_id = ~np.isin(status, ("", "none"))
    how = np.full(len(dams), "", dtype=object)

    loose = places[~places.site_id.isin(found.site_id.dropna()) & ~places.status.isin(("removed", "none"))]
    reach_miles = np.where(flag(loose, "on_conduit"), _CONDUIT_MILES, PLANT_MILES)
    for row, link in zip(*dams_of(loose, dams, reach_miles), strict=True):
        if status[row] in ("", "none") or (status[row], loose.status.iloc[link]) == ("lapsed", "proposed"):
            status[row], plant[row] = loose.status.iloc[link], loose.plant.iloc[link]
            how[row] = ", matched by place"
    for row, main in _second_structures(dams, status == "operating", np.isin(status, ("", "none"))):
        status[row], plant[row] = "operating", plant[main]
        how[row] = f", on the same pool at {dams.site_id.iloc[main]}"
    source = np.where(status == "", "", "HILARRI: " + plant + how)
    own_reach = (text(found, "site_id") == text(dams, "site_id")).to_numpy(dtype=bool)
    comid = np.where(own_reach, positive(found, "comid"), np.nan)
    return pd.DataFrame({"status": status, "source": source, "by_id": by_id, "comid": comid}, dams.index)


def _second_structures(dams: pd.DataFrame, powered: Bools, unknown: Bools) -> list[tuple[int, int]]:
    """Rows of dikes, spillways and twin dams that hold back the pool of a powered dam, with that dam's."""
    points, names = points_miles(dams), text(dams, "name").to_numpy()
    area, surface = positive(dams, "drainage_area_sqmi"), positive(dams, "surface_area_acres")
    pools = [positive(dams, f"{kind}_storage_acre_ft") for kind in ("normal", "max")]
    minor = is_dike(dams) | flag(dams, "is_associated")
    others: Ints = np.flatnonzero(unknown & (np.fmax(*pools) >= _LARGE_POOL_ACRE_FT))
    pairs = []
    for main in np.flatnonzero(powered):
        miles = np.linalg.norm(points[others] - points[main], axis=1)
        for row, apart in zip(others[miles <= _POOL_MILES], miles[miles <= _POOL_MILES], strict=True):
            if abs(np.log(area[row] / area[main])) > 0.05:
                continue
            alike = sum(abs(size[row] / size[main] - 1) < 0.002 for size in (*pools, surface))
            named = any(len(word) > 3 and word != "lock" for word in words(names[row]) & words(names[main]))
            if alike and alike + named + minor[row] + (apart <= PLANT_MILES) >= 2:
                pairs.append((int(row), int(main)))
    return pairs
