"""Every turbine type and number of units that could serve each design flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from headrace.arrays import Bools, Floats, Ints
from headrace.energy import columns
from headrace.energy.designs import Designs
from headrace.hydraulics import turbines
from headrace.units import CFS_FT_PER_KW, M3S_PER_CFS, M_PER_FT

MAX_FEWEST_UNITS = 12  # a type that needs more units than this is too small for the river
_LEAST_EFFICIENCY = 0.05  # below it the curves are far outside the machines that they describe
_FROM_ONE = np.arange(1.0, 9.0)[:, None]
_LOADS = np.linspace(0.0, 1.0, 801)


@dataclass(frozen=True)
class Machinery:
    """What the units have in common."""

    kinds: Sequence[str]
    unit_counts: int
    min_load: Mapping[str, float]
    manufacturer: float
    jets: int
    electrical_efficiency: float
    min_head_fraction: float


class Layouts(NamedTuple):
    """The admissible layouts, and where each lies on a grid of size, type and unit count."""

    kinds: list[str]
    rows: Ints  # on that grid: the layout's row in `designs`, or -1
    designs: Designs

    def spread(self, values: Floats) -> Floats:
        """Values by design, put on the grid, with NaN where there is no layout."""
        return np.append(values, np.nan)[self.rows]

    def only(self, wanted: Bools) -> "Layouts":
        """Those at these places of the grid."""
        kept = wanted & (self.rows >= 0)
        table = self.designs.table.take(self.rows[kept], axis=0)
        return Layouts(
            self.kinds, kept.cumsum().reshape(kept.shape) * kept - 1, Designs(table, self.designs.curves)
        )


@cache
def _fixed_curve(kind: str, jets: int) -> Floats:
    return turbines.part_load(kind, _LOADS, np.nan, jets)


def lay_out(flow_cfs: Floats, head_ft: Floats, loss_fraction: Floats, machinery: Machinery) -> Layouts:
    """Layouts for each size's design flow, rated gross head, and share of that head lost at design flow.

    The sizes may be those of many sites. Capacity is the output at design flow and rated head.
    """
    net_ft = head_ft * (1 - loss_fraction)
    heads_ft = net_ft.tolist()
    low_ft, high_ft = min(heads_ft), max(heads_ft)
    suited = {kind: _suited(kind, net_ft, low_ft, high_ft) for kind in machinery.kinds}
    kinds = [kind for kind, suits in suited.items() if suits is not False]
    grid: Floats = np.empty((len(flow_cfs), len(kinds), machinery.unit_counts, columns.COUNT))
    curves: list[Floats] = []
    cells, kw_per_cfs_ft = grid.T, machinery.electrical_efficiency / CFS_FT_PER_KW
    for place, kind in enumerate(kinds):
        rated_ft = low_ft if low_ft == high_ft else net_ft
        _fit(cells[:, :, place], kind, flow_cfs, rated_ft, suited[kind], machinery, curves)
    table = grid.reshape(-1, columns.COUNT)
    works = table[:, columns.CAPACITY] > _LEAST_EFFICIENCY
    table[:, columns.CAPACITY] *= (flow_cfs * net_ft * kw_per_cfs_ft).repeat(
        len(kinds) * machinery.unit_counts
    )
    cells[columns.FLOW], cells[columns.RATED_HEAD], cells[columns.LOSS] = flow_cfs, head_ft, loss_fraction
    cells[columns.KW_PER_CFS_FT], cells[columns.MIN_HEAD] = (
        kw_per_cfs_ft,
        machinery.min_head_fraction * head_ft,
    )
    shapes = curves[0][None] if len(curves) == 1 else np.array(curves, ndmin=2)
    every = Layouts(kinds, np.arange(len(table)).reshape(grid.shape[:3]), Designs(table, shapes))
    return every if np.count_nonzero(works) == len(table) else every.only(works.reshape(grid.shape[:3]))


def _suited(kind: str, net_ft: Floats, low_ft: float, high_ft: float) -> Bools | bool:
    """Whether the type is built for each head; or just True or False, if that holds for them all."""
    turbine = turbines.TYPES[kind]
    if turbine.min_head_m <= low_ft * M_PER_FT and high_ft * M_PER_FT <= turbine.max_head_m:
        return True
    suits = turbine.suits(net_ft)
    return suits if np.count_nonzero(suits) else False


def _fit(
    cells: Floats,
    kind: str,
    flow_cfs: Floats,
    net_ft: Floats | float,
    suits: Bools | bool,
    machinery: Machinery,
    curves: list[Floats],
) -> None:
    """Fill in one type's cells, by column, unit count and size, and add its curves.

    The column of capacity gets the efficiency at design flow: none where the type does not serve.
    """
    turbine = turbines.TYPES[kind]
    units: Floats | float = _FROM_ONE[: machinery.unit_counts] if machinery.unit_counts > 1 else 1.0
    if suits is not True:
        net_ft = np.where(suits, net_ft, np.asarray(net_ft)[suits][0])
    if max(flow_cfs.tolist()) * M3S_PER_CFS > 0.99 * turbine.max_unit_m3s:
        fewest = turbines.fewest_units(kind, flow_cfs)
        units, suits = (fewest - 1) + units, suits & (fewest <= MAX_FEWEST_UNITS)
    peak = turbines.peak_efficiency(kind, flow_cfs / units, net_ft, machinery.manufacturer, machinery.jets)
    cells[columns.UNITS], cells[columns.PEAK], cells[columns.CURVE] = units, peak, len(curves)
    cells[columns.DEDUCTION] = turbine.deduction
    cells[columns.MIN_LOAD] = machinery.min_load.get(kind, turbine.min_load)
    if kind == "francis":
        distinct, index = np.unique(net_ft, return_inverse=True)
        own = [turbines.part_load(kind, _LOADS, head) for head in distinct]
        cells[columns.CURVE] += index
        efficiency = peak * np.array([curve[-1] for curve in own])[index]
    else:
        own = [_fixed_curve(kind, machinery.jets)]
        efficiency = peak * own[0][-1]
    curves += own
    if turbine.deduction:
        efficiency -= turbine.deduction
    cells[columns.CAPACITY] = efficiency if suits is True else efficiency * suits
