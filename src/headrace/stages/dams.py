"""Stage: one table of every dam, from the inventory and the study's own sites."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from headrace.errors import InputError, Problem, ServiceError
from headrace.sources.downloads.store import Store
from headrace.study.model import Inventory, Study
from headrace.workflow.tables import Table, problems_table
from headrace.workflow.wanted import INVENTORY, Receipt

GIVEN_HEAD_LOG_SD = 0.05  # assumed
_TEXT = (
    "site_id", "name", "state", "river", "county", "basin", "head_source", "head_basis", "dam_kind",
    "area_source", "area_doubt", "duplicate_of", "powered_source", "removed_source", "note",
)  # fmt: skip
_NUMBERS = (
    "latitude",
    "longitude",
    "drainage_area_sqmi",
    "height_ft",
    "head_ft",
    "head_log_sd",
    "mean_flow_cfs",
)
_FLAGS = ("powered", "removed", "drainage_area_is_upper_bound", "in_inventory", "listed")


def read_dams(inventory: Inventory, path: Path) -> pd.DataFrame:
    """The inventory with one row for each dam, and what is known of its area, head and plant."""
    # Imported here: SciPy is slow to load, and most studies have no inventory.
    from headrace.screening.areas import convert_acres, fill_areas, flag_areas
    from headrace.screening.heads import add_heads
    from headrace.screening.power import add_power
    from headrace.screening.structures import one_row_per_dam
    from headrace.sources.files.inventory import read_inventory

    structures = read_inventory(path)
    if state := inventory.state or (inventory.nid if inventory.nid != "all" else None):
        structures = structures[structures.state.isin([state, ""])].assign(state=state).reset_index(drop=True)
        if structures.empty:
            raise InputError(f"The inventory has no dam in {state}. Check the state under inventory.")
    dams = convert_acres(flag_areas(fill_areas(one_row_per_dam(structures))))
    dams = add_power(add_heads(dams, heights_as_heads=inventory.heights_as_heads), _plants(inventory.plants))
    height = dams[["nid_height_ft", "hydraulic_height_ft", "dam_height_ft"]].max(axis=1)
    return dams.assign(height_ft=height, in_inventory=True)


def _plants(file: str | None) -> pd.DataFrame | None:
    from headrace.sources.files.table import read_table

    if file is None:
        return None
    table = read_table(Path(file), expect={"name", "latitude", "longitude", "lat", "lon"})
    name, north, east = (
        table.find(*names)
        for names in (("name", "ptname", "plant"), ("latitude", "lat"), ("longitude", "lon"))
    )
    if not (name and north and east):
        raise InputError(f"{file} needs the columns name, latitude and longitude.")
    return pd.DataFrame(
        {"name": table.text(name), "latitude": table.numbers(north), "longitude": table.numbers(east)}
    )


def list_dams(study: Study, with_plant: Collection[str], receipt: Receipt, store: Store) -> dict[str, Table]:
    """The study's keys win over the inventory's, one by one."""
    dams = pd.DataFrame({"site_id": pd.Series(dtype=str)})
    if study.inventory and study.inventory.file:
        dams = read_dams(study.inventory, Path(study.inventory.file))
    elif study.inventory:
        if failure := receipt.entries[INVENTORY.key].failure:
            raise ServiceError(failure)
        dams = read_dams(study.inventory, store.path(receipt.entries[INVENTORY.key]))
    own = pd.DataFrame(
        [site.model_dump(exclude_unset=True, exclude_none=True) for site in study.sites] or {"id": []}
    ).set_index("id")
    dams = dams.set_index("site_id")
    dams = dams.reindex(dams.index.union(own.index.astype(str)), columns=[*_TEXT[1:], *_NUMBERS, *_FLAGS])
    dams = dams.astype(dict.fromkeys((*_TEXT[1:], *_FLAGS), object) | dict.fromkeys(_NUMBERS, float))
    follows: dict[str, dict[str, object]] = {
        "head_ft": {
            "head_source": "given in the study",
            "head_basis": "given",
            "head_log_sd": GIVEN_HEAD_LOG_SD,
        },
        "drainage_area_sqmi": {
            "area_source": "given in the study",
            "area_doubt": "",
            "drainage_area_is_upper_bound": False,
            "mean_flow_cfs": np.nan,
        },
        "powered": {"powered_source": "as the study says"},
    }
    for key in own:
        given = own[key].dropna()
        for column, value in {key: given, **follows.get(key, {})}.items():
            dams.loc[given.index, column] = value
    dams.loc[own.index, ["listed", "removed", "duplicate_of"]] = True, False, ""
    dams["has_plant"] = dams.index.isin(with_plant)
    dams = dams.fillna(dict.fromkeys(_TEXT[1:], "") | dict.fromkeys(_FLAGS, False))
    dams = dams.astype(dict.fromkeys(_TEXT[1:], str) | dict.fromkeys(_FLAGS, bool))
    dams = dams.rename_axis("site_id").sort_index().reset_index()
    dams["name"] = dams.name.where(dams.name != "", dams.site_id)
    noted = dams[dams.note != ""]
    problems = [
        Problem(site_id, "info", f"inventory: {note}")
        for site_id, note in zip(noted.site_id, noted.note, strict=True)
    ]
    east = dams[dams.listed & dams.longitude.between(60, 130)].site_id
    problems += [
        Problem(site_id, "warning", "its longitude lies in Asia. Longitudes in the US are negative")
        for site_id in east
    ]
    return {"dams": dams.drop(columns="note"), "problems": problems_table(problems)}
