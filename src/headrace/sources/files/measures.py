"""Columns of flow and level in tables that are not series: ratings, measurements and duration curves."""

from typing import TYPE_CHECKING, Literal

from headrace.errors import InputError
from headrace.sources.files.table import Table, listed
from headrace.sources.files.unit_names import find_unit, refuse_lone_multiple, settle_unit

if TYPE_CHECKING:
    from headrace.arrays import Bools

FLOW_STEMS = ("discharge", "flow", "q", "dep", "discharge_va", "streamflow", "outflow", "release")
_OWN_UNIT = {"flow": "cfs", "level": "ft"}


def require(table: Table, stems: tuple[str, ...], example: str) -> str:
    """The column with one of these stems, in any unit."""
    name = table.find_measure(*stems)
    if name is None:
        raise InputError(f"{table.path} needs a column such as {example!r}. It has: {listed(table.names)}.")
    return name


def unit_factor(
    label: str, kind: Literal["flow", "level"], place: str, given: str | None = None, key: str = "unit"
) -> float | None:
    """What turns the unit in `label`, or else the `given` one, into cfs or ft. None if neither names one."""
    unit = settle_unit(find_unit(label), given, place, key)
    refuse_lone_multiple(label, unit, place)
    if unit and unit.kind != kind:
        raise InputError(
            f"{place} is in {unit.name}, which is no unit of {kind}. Give it in {_OWN_UNIT[kind]}."
        )
    return unit.factor if unit else None


def refuse_rows(table: Table, bad: "Bools", fault: str) -> None:
    """Stop at the first of the `bad` rows, if there is one."""
    if bad.any():
        raise InputError(f"{table.place(int(bad.argmax()))}: {fault}.")
