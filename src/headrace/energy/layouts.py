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
_MORE_UNITS = np.arange(8.0)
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
        return Layouts(self.kinds, _numbered(kept), self.designs[self.rows[kept]])


def _numbered(present: Bools) -> Ints:
    return present.cumsum().reshape(present.shape) * present - 1


@cache
def _fixed_curve(kind: str, jets: int) -> Floats:
    return turbines.part_load(kind, _LOADS, np.nan, jets)


def lay_out(flow_cfs: Floats, head_ft: Floats, loss_fraction: Floats, machinery: Machinery) -> Layouts:
    """Layouts for each size's design flow, rated gross head, and share of that head lost at design flow.

    The sizes may be those of many sites. Capacity is the output at design flow and rated head.
    """
    net_ft = head_ft * (1 - loss_fraction)
    kinds: list[str] = []
    curves: list[Floats] = []
    cells: Floats = np.zeros((columns.COUNT, len(flow_cfs), len(machinery.kinds), machinery.unit_counts))
    for kind in machinery.kinds:
        suits = turbines.TYPES[kind].suits(net_ft)
        if not (count := np.count_nonzero(suits)):
            continue
        suited = slice(None) if count == len(net_ft) else suits
        cell, flow, net = cells[:, :, len(kinds)], flow_cfs[suited, None], net_ft[suited, None]
        fewest = turbines.fewest_units(kind, flow)
        cell[columns.UNITS, suited] = units = fewest + _MORE_UNITS[: machinery.unit_counts]
        peak = turbines.peak_efficiency(kind, flow / units, net, machinery.manufacturer, machinery.jets)
        cell[columns.PEAK, suited] = peak * (fewest <= MAX_FEWEST_UNITS)
        cell[columns.DEDUCTION] = turbines.TYPES[kind].deduction
        cell[columns.MIN_LOAD] = machinery.min_load.get(kind, turbines.TYPES[kind].min_load)
        cell[columns.CURVE] = len(curves)
        if kind == "francis":
            distinct, index = np.unique(net.ravel(), return_inverse=True)
            cell[columns.CURVE, suited] += index[:, None]
            curves += [turbines.part_load(kind, _LOADS, head) for head in distinct]
        else:
            curves.append(_fixed_curve(kind, machinery.jets))
        kinds.append(kind)
    shapes, cells = np.array(curves).reshape(-1, len(_LOADS)), cells[:, :, : len(kinds)]
    efficiency = (
        cells[columns.PEAK] * shapes[:, -1][cells[columns.CURVE].astype(int)] - cells[columns.DEDUCTION]
    )
    by_size, kw_per_cfs_ft = cells.T, machinery.electrical_efficiency / CFS_FT_PER_KW
    by_size[..., columns.FLOW], by_size[..., columns.RATED_HEAD] = flow_cfs, head_ft
    by_size[..., columns.LOSS], by_size[..., columns.KW_PER_CFS_FT] = loss_fraction, kw_per_cfs_ft
    by_size[..., columns.MIN_HEAD] = machinery.min_head_fraction * head_ft
    by_size[..., columns.CAPACITY] = efficiency.T * (flow_cfs * net_ft * kw_per_cfs_ft)
    works = efficiency > _LEAST_EFFICIENCY
    return Layouts(
        kinds, _numbered(works), Designs(np.ascontiguousarray(cells.transpose(1, 2, 3, 0)[works]), shapes)
    )
