"""Built plants joined to the 2013 inventory, from a folder of real records laid out as ../shared/real."""

from pathlib import Path

import numpy as np
import pandas as pd

from headrace.screening.areas import convert_acres, fill_areas, flag_areas
from headrace.screening.structures import one_row_per_dam
from headrace.sources.files.inventory import read_inventory

INVENTORY = "dams/nid_2013_national.csv.gz"
MOST_HEAD_PER_HEIGHT = 1.25  # beyond it, a penstock or canal adds head
_REGIONS = {
    "Northeast": "CT DE MA MD ME NH NJ NY PA RI VT",
    "South": "AL AR FL GA KY LA MS NC OK SC TN TX VA WV",
    "Midwest": "IA IL IN KS MI MN MO ND NE OH SD WI",
}
REGION_OF = {state: region for region, states in _REGIONS.items() for state in states.split()}


def national_dams(real: Path) -> pd.DataFrame:
    return convert_acres(flag_areas(fill_areas(one_row_per_dam(read_inventory(real / INVENTORY)))))


def plant_table(real: Path, name: str) -> pd.DataFrame:
    """A table of plants, with the 2013 inventory's id of each one's dam as `site_id`."""
    links = pd.read_csv(real / "plants/dam_status.csv", dtype=str).dropna(subset=["nid_id", "nid_2013_id"])
    plants = pd.read_csv(real / "plants" / name)
    site_ids = links.drop_duplicates("nid_id").set_index("nid_id").nid_2013_id
    return plants.assign(site_id=plants.nid_id.map(site_ids)).dropna(subset="site_id")


def by_region(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """All the rows, and then those of each region, by `state`."""
    return {"All": rows} | dict(list(rows.groupby(rows.state.map(REGION_OF).fillna("West"))))


def error_pct(log_error: pd.Series) -> pd.Series:
    return 100 * np.abs(np.expm1(log_error))
