"""Series of flow, level or energy, from a file or from the rows of a download."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from headrace.arrays import Bools, Dates, Floats
from headrace.errors import InputError
from headrace.records import DAY_S, Quantity, Readings, days_in_month, interval_s
from headrace.sources.files import columns
from headrace.sources.files.dates import DateOrder
from headrace.sources.files.numerals import Decimal
from headrace.sources.files.table import Table, read_table
from headrace.sources.files.unit_names import Unit, find_datum, find_unit, is_unit, settle_unit, words

# What agencies write in place of a value. The short ones are USGS codes.
_REASONS = re.compile(
    r"ice( affected)?|eqp|equip\w*|ssn|seasonal|dis|discontinued|bkw|backwater|fld|mnt|maint\w*|rat|tst|pr"
    r"|art|brt",
    re.IGNORECASE,
)
_FLAGGED = re.compile(r"(?:([eE]) ?)?([-+]?[\d.,' ]*\d) ?(?:\(?([A-Za-z*].{0,20}?)\)?)?")
_FLAG_SUFFIXES = ("a", "e", "p", "a e", "p e", "est", "ice", "")
_STORED = re.compile(r"\b(storage|sto|contents?)\b(?!.*(release|flow))")
_EXAMPLE_UNITS = {"flow": "cfs, kcfs, m3/s or acre-ft", "level": "ft or m", "energy": "kWh, MWh or MW"}


def read_series(
    path: Path,
    quantity: Quantity,
    *,
    column: str | None = None,
    unit: str | None = None,
    where: Mapping[str, str | int | float] | None = None,
    date_column: str | None = None,
    date_order: DateOrder | None = None,
    decimal: Decimal | None = None,
    sheet: str | None = None,
    station: str | None = None,
) -> Readings:
    """Read one series. The keywords are the study's keys; `station` is the gage whose file this should be."""
    expect = (*columns.HEADERS, *filter(None, (column, date_column)))
    try:  # Most files need no hint, and then one cached table serves each of their columns.
        table = read_table(path, sheet=sheet, expect=columns.HEADERS)
        hinted = all(name in table.names or table.find(name) for name in (column, date_column) if name)
    except InputError:
        hinted = False
    table = columns.name_headerless(table if hinted else read_table(path, sheet=sheet, expect=expect))
    if not len(table):
        raise InputError(f"{path} has a header but no rows.")
    table = columns.select_rows(table, quantity, where or {}, station)
    dates = columns.date_columns(table, date_column)
    name = columns.need(table, column, "column") if column else columns.value_column(table, quantity, dates)
    place = f"{path}, column {name!r}"
    table = columns.drop_undated(table, dates, name)
    columns.refuse_several_series(table, name)
    written, in_cells, cell_units = _read_values(table, name, decimal)
    if np.isnan(written).all():
        raise InputError(f"{place} has no values.")
    times = columns.read_times(table, dates, date_order)
    time, monthly = _stated_step(table, times.time, times.monthly)
    _refuse_interleaved(table, time, written, [name, *dates])
    units, assumed = _row_units(table, name, quantity, unit, cell_units, written)
    if any(u.kind == "volume" for u in units) and _STORED.search(_description(table, name)):
        raise InputError(f"{place} holds storage, not {quantity}. Choose another series or `column`.")
    flags = [in_cells, *(table.text(flag) for flag in columns.flag_columns(table, name))]
    qualifier = [" ".join(cells) for cells in zip(*flags, strict=True)] if len(flags) > 1 else in_cells
    readings = _readings(place, quantity, time, written, units, qualifier, monthly)
    notes, doubts = _identity(table, name, station)
    return replace(
        readings,
        released=bool(re.search(r"release|outflow|spill|flow (out|gen)\b", _description(table, name))),
        datum=_datum(table, name) if quantity == "level" else None,
        notes=(*table.notes, *times.notes, *assumed, *notes),
        doubts=tuple(doubts),
    )


def readings_from_rows(
    origin: str,
    quantity: Quantity,
    time: Dates,
    value: Floats,
    unit: str,
    qualifier: Sequence[str],
    datum: str | None = None,
) -> Readings:
    """Readings from a download: naive times, values in the service's `unit`, and each row's flags as text."""
    found = find_unit(unit)
    if found is None:
        raise InputError(
            f"{origin} is in {unit!r}, not in {_EXAMPLE_UNITS[quantity]}. Choose another series."
        )
    stamps, written = np.asarray(time).astype("datetime64[s]"), np.asarray(value, dtype=float)
    if np.isnat(stamps).any():
        raise InputError(f"{origin} has rows with no time. Fetch it again.")
    units = {found: np.ones(len(written), dtype=bool)}
    flags = list(qualifier) or [""] * len(written)
    return replace(_readings(origin, quantity, stamps, written, units, flags, False), datum=datum)


def _readings(
    place: str,
    quantity: Quantity,
    time: Dates,
    written: Floats,
    units: dict[Unit, Bools],
    qualifier: list[str],
    monthly: bool,
) -> Readings:
    present = ~np.isnan(written)
    monthly = monthly or _is_monthly(time[present])
    value = np.full(len(written), np.nan)
    for unit, rows in units.items():
        if unit.kind not in columns.KINDS[quantity]:
            raise InputError(
                f"{place} is in {unit.name}, which is no unit of {quantity}. "
                f"Choose a series or `column` in {_EXAMPLE_UNITS[quantity]}."
            )
        with np.errstate(over="ignore"):
            value[rows] = written[rows] * unit.factor
        if unit.kind in ("volume", "energy") and not monthly and _spacing_days(time) > 1:
            raise InputError(
                f"{place} has totals about {_spacing_days(time):g} days apart, so the time that each covers "
                "is unknown. Give hourly, daily or monthly values."
            )
        if unit.kind in ("volume", "power"):
            days = np.ones(len(time))
            days[present] = days_in_month(time[present]) if monthly else interval_s(time[present]) / DAY_S
            value[rows] *= 1 / days[rows] if unit.kind == "volume" else 24 * days[rows]
    kinds = {text: index for index, text in enumerate(set(qualifier))}
    marks = np.array([_flags(text) for text in kinds], dtype=bool).reshape(-1, 3)
    provisional, estimated, ice = marks[np.array([kinds[text] for text in qualifier], dtype=np.int64)].T
    return Readings(quantity, time, value, written, provisional, estimated, ice, monthly)


def _flags(text: str) -> tuple[bool, bool, bool]:
    """Provisional, estimated, ice."""
    found = set(re.sub(r"\b(no|not) \w+|ice free", "", words(str(text))).split())
    return (
        bool(found & {"p", "provisional", "prov"}),
        bool(found & {"e", "estimated", "estimate", "est", "ae", "pe"}),
        "ice" in found,
    )


def _spacing_days(time: Dates) -> float:
    days = np.sort(time.astype("datetime64[D]").astype(np.int64))
    gaps = np.diff(days)
    return float(np.median(gaps[gaps > 0])) if gaps.any() else 1.0


def _is_monthly(time: Dates) -> bool:
    """Monthly values stand on one day of each month, or on its last; spot readings do not."""
    if not 28 <= _spacing_days(time) <= 92:
        return False
    day = (time.astype("datetime64[D]") - time.astype("datetime64[M]")).astype(np.int64) + 1
    return bool(np.ptp(day) <= 1 or (day == days_in_month(time)).all())


def _stated_step(table: Table, time: Dates, monthly: bool) -> tuple[Dates, bool]:
    """RISE and CDEC state the step, and their stamps wander within the day."""
    name = next((name for name in table.names if words(name) in ("timestep", "duration")), None)
    steps = {cell.lower() for cell in table.text(name)} if name else set()
    if steps and steps <= {"daily", "day", "d"}:
        return time.astype("datetime64[D]").astype("datetime64[s]"), False
    return time, monthly or (bool(steps) and steps <= {"monthly", "month", "m"})


def _read_values(table: Table, name: str, decimal: Decimal | None) -> tuple[Floats, list[str], list[str]]:
    """The numbers of a column, and the flags and units written in their cells."""
    cells = table.text(name)
    split: dict[str, tuple[str, str, str]] = {}
    for cell in set(cells) if re.search(r"[A-Za-z*]", "".join(cells)) else ():
        if _REASONS.fullmatch(cell):
            split[cell] = ("", cell, "")
        elif cell.lower() in ("dry", "zfl"):  # USGS codes for a dry channel and zero flow
            split[cell] = ("0", "", "")
        elif len(cell) < 60 and (found := _FLAGGED.fullmatch(cell)):
            suffix = found[3] or ""
            if words(suffix) in _FLAG_SUFFIXES:
                split[cell] = (found[2], f"{found[1] or ''} {suffix}", "")
            elif is_unit(suffix):
                split[cell] = (found[2], found[1] or "", suffix)
    if not split:
        return table.to_numbers(name, cells, decimal), [""] * len(cells), []
    numbers, flags, units = map(list, zip(*(split.get(cell, (cell, "", "")) for cell in cells), strict=True))
    return table.to_numbers(name, numbers, decimal), flags, units


def _row_units(
    table: Table, name: str, quantity: Quantity, given: str | None, in_cells: list[str], written: Floats
) -> tuple[dict[Unit, Bools], list[str]]:
    """The rows in each unit, from the cell, a column of units, the header, the study or the title."""
    place = f"{table.path}, column {name!r}"
    general = settle_unit(columns.header_unit(table, name), given, place)
    unit_column = table.find("unit_of_measure", "units", "unit")
    cells = table.text(unit_column) if unit_column else in_cells
    # A plant's table may count its generating units under that name.
    stated = [cell for cell in dict.fromkeys(cells) if re.match(r"[^\W\d]|1,?000", cell)]
    units: dict[Unit, Bools] = {}
    unstated = ~np.isnan(written)
    for cell in stated:
        unit = find_unit(cell) or Unit(repr(cell), "other", 1)
        if unit.kind == "other" and general and given:
            continue
        if general and (unit.kind, unit.factor) != (general.kind, general.factor):
            source = "`unit`" if given else "the header"
            raise InputError(
                f"{table.place(cells.index(cell))} is in {cell}, but {source} says {general.name}. "
                "Correct one of them."
            )
        rows = np.array([other == cell for other in cells])
        units[unit] = units.get(unit, False) | rows
        unstated &= ~rows
    notes = []
    if unstated.any():
        if general is None and len(units) == 1:
            general = next(iter(units))
        if general is None and not units and (general := _title_unit(table, quantity)):
            notes.append(
                f"{table.path.name}: the unit, {general.name}, was taken from the text above the table."
            )
        if general is None:
            raise InputError(
                f"{place} states no unit. Set `unit`, for example to {_EXAMPLE_UNITS[quantity]}."
            )
        units[general] = units.get(general, False) | unstated
    return units, notes


def _title_unit(table: Table, quantity: Quantity) -> Unit | None:
    """The unit from a line such as "Units: cfs" or "Flow in cfs", if all such lines agree."""
    phrases = [
        found[1]
        for line in table.comments[:100]
        if (found := re.search(r"(?:\bunits?\b\W*|\bin |\()([^\d\W].*)", line[:300], re.IGNORECASE))
    ]
    units = {find_unit(phrase) for phrase in phrases if is_unit(phrase)}
    fitting = [unit for unit in units if unit and unit.kind in columns.KINDS[quantity]]
    return fitting[0] if len(fitting) == 1 else None


def _refuse_interleaved(table: Table, time: Dates, written: Floats, taken: list[str]) -> None:
    """Stop where most times have several values and another column tells the rows apart."""
    if (time[1:] > time[:-1]).all():
        return
    stamps = time.tolist()
    distinct = len(set(stamps))
    if len(set(zip(stamps, np.nan_to_num(written).tolist(), strict=True))) < 1.5 * distinct:
        return
    for name in table.names:
        if name in taken or name in columns.flag_columns(table, taken[0]):
            continue
        cells = table.text(name)
        if (
            1 < len(set(cells)) <= len(cells) / 2
            and len(set(zip(stamps, cells, strict=True))) >= 1.5 * distinct
        ):
            raise columns.several_series(table, name)


def _description(table: Table, name: str) -> str:
    """The words of the header, and of the column in which RISE and CDEC say what the rows are."""
    column = table.find("parameter", "sensor_type")
    return words(f"{name} {table.text(column)[0] if column else ''}")


def _datum(table: Table, name: str) -> str | None:
    parameter = columns.PARAMETERS.get(columns.usgs_codes(table, name)[0] or "")
    column = table.find("vertical_datum", "datum")
    stated = {find_datum(cell) for cell in set(table.text(column))} - {None} if column else set()
    if len(stated) > 1 and column:
        raise columns.several_series(table, column)
    return find_datum(table.label(name)) or (parameter[2] if parameter else None) or next(iter(stated), None)


def _identity(table: Table, name: str, station: str | None) -> tuple[list[str], list[str]]:
    """Notes and doubts on whether this is the series that was meant."""
    notes, doubts = [], []
    found = columns.station_in(table)
    if station and found and columns.same_key(found) != columns.same_key(station):
        message = f"{table.path.name} names station {found}, not {station}"
        # USGS numbers on streams start with a part number from 01 to 16.
        if re.fullmatch(r"[1-9]\d{6}|1[0-6]\d{6}|\d{9,15}", columns.same_key(found)):
            doubts.append(f"{message}. Check that it is the right file.")
        else:
            notes.append(f"{message}; taken as another agency's name for the same gage.")
    if columns.usgs_codes(table, name)[1] in ("00001", "00002"):
        doubts.append(f"{table.path.name}, column {name!r} holds daily extremes, not means.")
    if re.search(r"\b(fcst|forecast)\b", words(name)):
        doubts.append(f"{table.path.name}, column {name!r} is a forecast, not an observation.")
    return notes, doubts
