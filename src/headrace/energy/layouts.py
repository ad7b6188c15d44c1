"""Every turbine type and number of units that could serve each design flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from headrace.arrays import Bools, Floats, Ints
from headrace.energy import columns
from headrace.energy.designs import Designs
from headrace.hydraulics import turbines
from headrace.units import CFS_FT_PER_KW

MAX_FEWEST_UNITS = 12  # a type that needs more units than this is too small for the river
_LEAST_EFFICIENCY = 0.05  # below it the curves are far outside the machines that they describe
_MORE_UNITS = np.arange(8.0)[:, None]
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


@dataclass(frozen=True)
class Layouts:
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
    kinds = [kind for kind in machinery.kinds if np.count_nonzero(turbines.TYPES[kind].suits(net_ft))]
    grid: Floats = np.zeros((len(flow_cfs), len(kinds), machinery.unit_counts, columns.COUNT))
    curves: list[Floats] = []
    for place, kind in enumerate(kinds):
        _fit(grid[:, place].T, kind, flow_cfs, net_ft, machinery, curves)
    cells, kw_per_cfs_ft = grid.T, machinery.electrical_efficiency / CFS_FT_PER_KW
    works = cells[columns.CAPACITY].T > _LEAST_EFFICIENCY
    cells[columns.CAPACITY] *= flow_cfs * net_ft * kw_per_cfs_ft
    cells[columns.FLOW], cells[columns.RATED_HEAD], cells[columns.LOSS] = flow_cfs, head_ft, loss_fraction
    cells[columns.KW_PER_CFS_FT], cells[columns.MIN_HEAD] = (
        kw_per_cfs_ft,
        machinery.min_head_fraction * head_ft,
    )
    shapes = np.array(curves, ndmin=2)
    every = Layouts(
        kinds, np.arange(works.size).reshape(works.shape), Designs(grid.reshape(-1, columns.COUNT), shapes)
    )
    return every if np.count_nonzero(works) == works.size else every.only(works)


def _fit(
    cells: Floats, kind: str, flow_cfs: Floats, net_ft: Floats, machinery: Machinery, curves: list[Floats]
) -> None:
    """Fill in one type's cells, by column, unit count and size, and add its curves.

    The column of capacity gets the efficiency at design flow: none where the type does not serve.
    """
    turbine = turbines.TYPES[kind]
    suits, fewest = turbine.suits(net_ft), turbines.fewest_units(kind, flow_cfs)
    cells[columns.UNITS] = units = fewest + _MORE_UNITS[: machinery.unit_counts]
    rated_ft = np.maximum(net_ft, 1.0)
    peak = turbines.peak_efficiency(kind, flow_cfs / units, rated_ft, machinery.manufacturer, machinery.jets)
    cells[columns.PEAK], cells[columns.DEDUCTION], cells[columns.CURVE] = peak, turbine.deduction, len(curves)
    cells[columns.MIN_LOAD] = machinery.min_load.get(kind, turbine.min_load)
    if kind == "francis":
        distinct, index = np.unique(np.where(suits, net_ft, net_ft[suits][0]), return_inverse=True)
        own = [turbines.part_load(kind, _LOADS, head) for head in distinct]
        cells[columns.CURVE] += index
        at_full = np.array([curve[-1] for curve in own])[index]
    else:
        own = [_fixed_curve(kind, machinery.jets)]
        at_full = own[0][-1]
    curves += own
    cells[columns.CAPACITY] = (peak * at_full - turbine.deduction) * (suits & (fewest <= MAX_FEWEST_UNITS))
