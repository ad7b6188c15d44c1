"""Lists that a study keeps in a table: its sites and gages, and a site's designs, gaugings and storage curve."""

import math
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from headrace.errors import InputError, Problem
from headrace.sources.files.dates import parse_times
from headrace.sources.files.table import Table, normalise, read_table
from headrace.study.assumptions.registry import METHODS, full_model
from headrace.study.keys import columns_of, nearest
from headrace.study.sites import SiteSpec
from headrace.units import KM_PER_MILE, M3S_PER_CFS, M_PER_FT

Key = tuple[str, ...]
MAX_ROWS = 200_000
_PATH_KEYS = {"file", "rating", "measurements", "curves", "designs", "gaugings", "curve"}
_ALIASES = {
    "id": "site_id nid_id gage_id gauge_id site_no station_id station monitoring_location_id",
    "name": "site_name dam_name station_name station_nm monitoring_location_name",
    "latitude": "lat dec_lat_va",
    "longitude": "lon long lng dec_long_va",
    "drainage_area_sqmi": "drain_area_va area_sqmi",
    "huc": "huc_cd hydrologic_unit_code",
    "gage": "gauge gage_id gauge_id",
    "river": "stream",
}
# Other endings that a heading may have, and what turns each into the key's own unit.
_UNITS = {
    "ft": {"feet": 1.0, "m": 1 / M_PER_FT},
    "sqmi": dict.fromkeys(("sq_mi", "sq_miles", "mi2"), 1.0)
    | dict.fromkeys(("km2", "sqkm", "sq_km"), KM_PER_MILE**-2),
    "cfs": {"kcfs": 1000.0} | dict.fromkeys(("m3s", "m3_s", "cms"), 1 / M3S_PER_CFS),
    "kw": {"mw": 1000.0},
    "mwh": {"gwh": 1000.0, "kwh": 0.001},
    "usd": {"kusd": 1000.0},
}


def _plain(heading: str) -> str:
    return "_".join(filter(None, normalise(heading).replace(".", "_").split("_")))


@cache
def _headings(model: type[BaseModel]) -> dict[str, tuple[Key, float | None]]:
    """Each heading that a table may have, with its key and its factor (None for text)."""
    columns = {_plain("_".join(key)): (key, number) for key, number in columns_of(model).items()}
    for method in METHODS if model is SiteSpec else ():
        for key, number in columns_of(full_model(method), ("assumptions", method)).items():
            columns |= {_plain("_".join(key[start:])): (key, number) for start in (0, 1)}
    found = {name: (key, 1.0 if number else None) for name, (key, number) in columns.items()}
    for name, (key, _) in columns.items():
        stem, _, unit = name.rpartition("_")
        for ending, factor in _UNITS.get(unit, {}).items():
            found.setdefault(f"{stem}_{ending}", (key, factor))
    for name, aliases in _ALIASES.items():
        found |= {alias: found[name] for alias in aliases.split() if name in found and alias not in columns}
    return found


def _column(table: Table, name: str, key: Key, factor: float | None) -> list[Any]:
    if factor is not None:
        return [None if math.isnan(number) else number * factor for number in table.numbers(name).tolist()]
    cells = table.text(name)
    if key[-1] in _PATH_KEYS:
        return [
            str(table.path.parent.absolute() / cell.replace("\\", "/")) if cell else None for cell in cells
        ]
    if key[-1] == "date":
        rows = [row for row, cell in enumerate(cells) if cell]
        days = parse_times([cells[row] for row in rows], table.take(rows).place).time.astype("datetime64[D]")
        dated = dict(zip(rows, days.astype(str).tolist(), strict=True))
        return [dated.get(row) for row in range(len(cells))]
    return [cell or None for cell in cells]


def read_rows(
    path: Path, model: type[BaseModel], note: Callable[[Problem], None], site_id: str | None = None
) -> list[tuple[str, dict[str, Any]]]:
    """Each row's place and keys. With `site_id`, a table that has a column of ids gives that site's rows."""
    headings = _headings(model)
    table = read_table(path, expect=set(headings))
    if len(table) > MAX_ROWS:
        raise InputError(f"{path} has over {MAX_ROWS:,} rows. Split the study.")
    owner = table.find("id", "site_id") if site_id is not None else None
    if owner:
        table = table.take([row for row, cell in enumerate(table.text(owner)) if cell == site_id])
    if not len(table):
        raise InputError(
            f"{path} has no rows{f' for {site_id}' if owner else ''}. Add them under its headings."
        )
    for text in table.notes:
        note(Problem(path.name, "info", text))
    rows: list[dict[str, Any]] = [{} for _ in range(len(table))]
    used: dict[Key, str] = {}
    ignored = []
    for name in table.names:
        heading = _plain(table.label(name))
        key, factor = headings.get(heading) or headings.get(_plain(name)) or _filter_key(name)
        if name == owner or not any(table.text(name)):
            continue
        if not key:
            if guess := nearest(heading, headings, 0.85):
                raise InputError(f"{path}: unknown column {name!r}. Did you mean {guess}? If not, rename it.")
            ignored.append(name)
            continue
        if key in used:
            raise InputError(
                f"{path}: the columns {used[key]!r} and {name!r} both give {'.'.join(key)}. Keep one."
            )
        used[key] = name
        for i, (row, value) in enumerate(zip(rows, _column(table, name, key, factor), strict=True)):
            if value is not None and not _put(row, key, value):
                raise InputError(
                    f"{table.place(i)}: {key[0]} is given both as a value and by its keys. Keep one."
                )
    if ignored:
        note(
            Problem(
                path.name,
                "warning",
                f"these columns are not keys of the study and were ignored: {', '.join(ignored)}",
            )
        )
    return [(table.place(i), row) for i, row in enumerate(rows) if row]


def _filter_key(name: str) -> tuple[Key, None]:
    """A heading such as generation.where.plant_id, whose last part is the user's own."""
    series, found, column = name.partition(".where.")
    return ((_plain(series), "where", column) if found else ()), None


def _put(row: Any, key: Key, value: Any) -> bool:
    for step in key[:-1]:
        row = row.setdefault(step, {})
        if not isinstance(row, dict):
            return False
    return row.setdefault(key[-1], value) is value
