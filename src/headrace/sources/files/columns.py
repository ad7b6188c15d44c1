"""Which rows and columns of a table hold the series that the study asks for."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from headrace.errors import InputError
from headrace.records import Quantity
from headrace.sources.files.dates import MONTHS, DateOrder, Times, assemble, looks_like_date, parse_times
from headrace.sources.files.numerals import NO_VALUE
from headrace.sources.files.table import Table, listed, normalise
from headrace.sources.files.unit_names import Unit, find_unit, words

DATE_NAMES = (
    "datetime",
    "date_time",
    "date",
    "timestamp",
    "datetime_utc",
    "time",
    "obs_date",
    "day",
    "month",
)
STATION_NAMES = (
    *("site_no", "monitoring_location_id", "station_id", "station_number", "site_number", "site_id"),
    *("gage_id", "gauge_id", "station", "gage", "gauge", "site"),
)
VALUE_NAMES = ("value", "result", "mean_va")
FLAG_WORDS = r"cd|flags?|quality|qualifiers?|qual|qc|codes?|status|symbols?|remarks?|approval|grade"
HEADERS = (
    *DATE_NAMES,
    *STATION_NAMES,
    *VALUE_NAMES,
    "year",
    "discharge_cfs",
    "flow_cfs",
    "discharge",
    "flow",
)
# Columns whose value changes only where another series starts.
_SERIES_KEYS = (
    *STATION_NAMES,
    *("eia_plant_id", "plant_id", "location", "parameter_code", "parameter", "statistic_id"),
    *("time_series_id", "sensor_number", "duration"),
)
# USGS parameter codes: quantity, unit and datum.
PARAMETERS: dict[str, tuple[Quantity, str, str | None]] = {
    "00060": ("flow", "cfs", None),
    "00061": ("flow", "cfs", None),
    "30208": ("flow", "m3/s", None),
    "00065": ("level", "ft", "gage"),
    "00062": ("level", "ft", None),
    "62614": ("level", "ft", "NGVD29"),
    "62615": ("level", "ft", "NAVD88"),
    "63160": ("level", "ft", "NAVD88"),
}
KINDS = {"flow": ("flow", "volume"), "level": ("level",), "energy": ("energy", "power")}
_WORDS = {
    "flow": r"\w*flows?|discharge|releases?|spill\w*|q",
    "level": r"levels?|stage|elev\w*|ele|height|forebay|pool|headwater|tailwater",
    "energy": r"energy|generation|output|production",
}
_OTHER_WORDS = r"storage|sto|contents?|evap\w*|precip\w*|rain\w*|temp\w*|sediment|snow\w*"
_MEAN = "00003"


def same_key(cell: str) -> str:
    """What is left of an id when case, an agency prefix, leading zeros and a trailing ".0" are set aside."""
    key = " ".join(cell.lower().split()).lstrip("'")
    number = re.fullmatch(r"(?:usgs[-: ]?)?0*(\d+)(?:[.,]0+)?", key)
    return number[1] if number else key


def need(table: Table, name: str, key: str) -> str:
    """The header that the study names under `key`."""
    found = name if name in table.names else table.find(name)
    if found is None:
        raise InputError(f"{table.path} has no column {name!r} (`{key}`). It has: {listed(table.names)}.")
    return found


def name_headerless(table: Table) -> Table:
    """Give CAMELS files (station, year, month, day, cfs, flag) their headers."""
    first = " ".join(column[0].strip() for column in table.columns[:4]) if len(table) else ""
    if (
        table.has_header
        or len(table.names) not in (5, 6)
        or not re.fullmatch(r"\d{7,15} \d{4} \d+ \d+", first)
    ):
        return table
    return replace(
        table, names=["site_no", "year", "month", "day", "discharge_cfs", "flag"][: len(table.names)]
    )


def _matching(table: Table, name: str, wanted: set[str]) -> Table:
    cells = table.text(name)
    keys = set(map(same_key, wanted))
    matches = {cell for cell in set(cells) if same_key(cell) in keys}
    return table.take([row for row, cell in enumerate(cells) if cell in matches])


def _distinct(table: Table, name: str) -> list[str]:
    return list({same_key(cell): cell for cell in dict.fromkeys(table.text(name)) if cell}.values())


def select_rows(
    table: Table, quantity: Quantity, where: Mapping[str, str | int | float], station: str | None
) -> Table:
    """The rows of one series. Series are never merged."""
    for key, wanted in where.items():
        name = need(table, str(key), "where")
        if not len(chosen := _matching(table, name, {str(wanted)})):
            raise InputError(
                f"{table.path}: no row has {name} = {wanted} (`where`). "
                f"Found: {listed(_distinct(table, name))}."
            )
        table = chosen
    codes = {code for code, parameter in PARAMETERS.items() if parameter[0] == quantity}
    for found, preferred in (
        (table.find(*STATION_NAMES), {station} if station else set()),
        (table.find("parameter_code"), codes),
        (table.find("statistic_id"), {_MEAN}),
    ):
        if found and preferred and len(chosen := _matching(table, found, preferred)):
            table = chosen
    return table


def refuse_several_series(table: Table, value_column: str) -> None:
    """Stop where an id column shows that the rows belong to more than one series."""
    for name in table.names:
        if name != value_column and normalise(name) in _SERIES_KEYS and len(_distinct(table, name)) > 1:
            raise several_series(table, name)


def several_series(table: Table, name: str) -> InputError:
    """The error for a table in which column `name` tells series apart."""
    found = _distinct(table, name)
    return InputError(
        f"{table.path} holds several series: column {name!r} has {listed(found, 5)}. "
        f'Choose one, as in `where: {{{name}: "{found[0]}"}}`.'
    )


def station_in(table: Table) -> str | None:
    """The station that the rows name, if they do."""
    name = table.find(*STATION_NAMES)
    return next(filter(None, table.text(name)), None) if name else None


def usgs_codes(table: Table, name: str) -> tuple[str | None, str | None]:
    """USGS parameter and statistic of a column, from a header like 72615_00060_00003 or from the rows."""
    if coded := re.fullmatch(r"(?:(?:\d+|x)_)??(\d{5})(?:_(000\d\d))?", normalise(name)):
        return coded[1], coded[2]
    found = [table.find(key) for key in ("parameter_code", "statistic_id")]
    first = [table.text(key)[0].zfill(5) if key and table.text(key)[0] else None for key in found]
    return first[0], first[1]


def header_unit(table: Table, name: str) -> Unit | None:
    """The unit that a header states, in words or by its USGS parameter code."""
    parameter = PARAMETERS.get(usgs_codes(table, name)[0] or "")
    return find_unit(table.label(name)) or (find_unit(parameter[1]) if parameter else None)


def _says(name: str, pattern: str) -> bool:
    return bool(re.search(rf"\b(?:{pattern})\b", words(name)))


def _has_numbers(table: Table, name: str) -> bool:
    return any(re.match(r"[-+−(]?[.,]?\d", cell) for cell in table.text(name))


def value_column(table: Table, quantity: Quantity, taken: list[str]) -> str:
    """The one column that holds the quantity."""
    if generic := table.find(*VALUE_NAMES):
        return generic
    free = [
        name
        for name in table.names
        if name not in taken and normalise(name) not in _SERIES_KEYS and not _says(name, FLAG_WORDS)
    ]
    fitting, silent = [], []
    for name in free:
        unit = header_unit(table, name)
        if _says(name, _OTHER_WORDS) or (unit and unit.kind not in KINDS[quantity]):
            continue
        if unit or _says(name, _WORDS[quantity]):
            fitting.append(name)
        elif not _says(name, "|".join(_WORDS.values())) and not usgs_codes(table, name)[0]:
            silent.append(name)
    found = fitting or silent
    if len(found) > 1 or not fitting:
        found = [name for name in found if _has_numbers(table, name)]
        found = [name for name in found if usgs_codes(table, name)[1] == _MEAN] or found
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"{table.path}: the {quantity} could be in {listed(found)}. Set `column` to one.")
    raise InputError(
        f"{table.path} has no column of {quantity}. Set `column` to one of {listed(table.names)}."
    )


def flag_columns(table: Table, name: str) -> list[str]:
    """Columns of quality flags for column `name`: its own, else those that belong to no other column."""
    flags = f"(?:{FLAG_WORDS})(?: (?:{FLAG_WORDS}))?"
    stems = {words(name), words(re.split(r"[(\[]", name)[0]), words(name).split(" ")[0]}
    own = "|".join(map(re.escape, sorted(stems)))
    for pattern in (f"{re.escape(words(name))} {flags}", f"(?:(?:{own}|data|value) )?{flags}"):
        if found := [other for other in table.names if other != name and re.fullmatch(pattern, words(other))]:
            return found
    return []


def date_columns(table: Table, given: str | None) -> list[str]:
    """The column of dates and perhaps one of clock times, or the columns of year, month and perhaps day."""
    if given is None:
        year = table.find("year", "yr", "yyyy", "year_nu", "water_year", "wy")
        month, day = (
            table.find("month", "mo", "mon", "mm", "month_nu"),
            table.find("day", "dy", "dd", "day_nu"),
        )
        dated = [
            name
            for name in table.names
            if normalise(name) not in _SERIES_KEYS
            and any(map(looks_like_date, list(filter(None, table.text(name)))[:3]))
        ]
        named = [name for alias in DATE_NAMES if (name := table.find(alias))]
        best = [name for name in named if name in dated] or [
            n for n in dated if _says(n, "date|time|datetime")
        ]
        if year and month and not best:
            return [name for name in (year, month, day, day and table.find("hour", "hr")) if name]
        found = best[:1] if set(best) & set(named) else best or dated or named[:1]
        if len(found) != 1:
            what = f"dates in {listed(found)}" if found else f"no column of dates among {listed(table.names)}"
            raise InputError(f"{table.path} has {what}. Set `date_column`, or head the column 'date'.")
        given = found[0]
    name = need(table, given, "date_column")
    clock = table.find("time", "time_of_day", "hour", "hr", "hour_ending")
    if clock and clock != name and ":" not in "".join(table.text(name)[:50]):
        return [name, clock]
    return [name]


def drop_undated(table: Table, dates: list[str], value: str) -> Table:
    """Leave out rows with neither date nor value, such as subheadings."""
    cells = table.text(dates[0])
    if cells and min(cells) >= "0" and max(cells) < ":":  # all start with a digit
        return table
    odd = {row for row, cell in enumerate(cells) if not cell[:1].isdigit() and not looks_like_date(cell)}
    values = table.text(value) if odd else []
    odd = {row for row in odd if values[row].lower() in NO_VALUE}
    return table.take([row for row in range(len(table)) if row not in odd]) if odd else table


def read_times(table: Table, names: list[str], order: DateOrder | None) -> Times:
    """The time of each row, from the columns that `date_columns` found."""
    first = table.text(names[0])
    if len(names) == 1:
        return parse_times(first, table.place, order)
    if not _says(names[0], "year|yr|yyyy|wy"):
        stamps = [
            f"{day} {clock}".strip() for day, clock in zip(first, _clocks(table, names[1]), strict=True)
        ]
        return parse_times(stamps, table.place, order)
    months = [str(MONTHS.get(cell.lower().rstrip("."), cell)) for cell in table.text(names[1])]
    days = table.numbers(names[2]) if len(names) > 2 else np.ones(len(table))
    parts = np.array([table.numbers(names[0]), table.to_numbers(names[1], months), days])
    year, month, day = np.where((parts == np.round(parts)) & (np.abs(parts) < 1e4), parts, 0).astype(np.int64)
    if _says(names[0], "water|wy"):
        year = year - (month >= 10)
    dates, valid = assemble(year, month, day)
    for row in np.flatnonzero(~valid)[:1]:
        written = ", ".join(f"{name} {table.text(name)[row]!r}" for name in names)
        raise InputError(f"{table.place(int(row))}: {written} is not a real date with a four-digit year.")
    if len(names) == 4:
        stamps = [f"{date} {clock}" for date, clock in zip(dates, _clocks(table, names[3]), strict=True)]
        return parse_times(stamps, table.place)
    return Times(dates.astype("datetime64[s]"), monthly=len(names) == 2)


def _clocks(table: Table, name: str) -> list[str]:
    """Clock times from cells like 13:00, 1300 or 13."""
    cells = table.text(name)
    military = any(len(cell) > 2 and cell.isdigit() for cell in cells)
    return [
        cell if not cell.isdigit() else f"{cell[:-2] or 0}:{cell[-2:]:0>2}" if military else f"{cell}:00"
        for cell in cells
    ]
