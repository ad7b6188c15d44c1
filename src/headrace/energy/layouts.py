"""Every turbine type and number of units that could serve each design flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.energy import columns
from headrace.energy.daily import Designs
from headrace.hydraulics import turbines
from headrace.units import CFS_FT_PER_KW

MAX_FEWEST_UNITS = 12  # a type that needs more units than this is too small for the river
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


@cache
def _fixed_curve(kind: str, jets: int) -> Floats:
    return turbines.part_load(kind, _LOADS, np.nan, jets)


def lay_out(flow_cfs: Floats, head_ft: Floats, loss_fraction: Floats, machinery: Machinery) -> Layouts:
    """Layouts for each size's design flow, rated gross head, and share of that head lost at design flow."""
    from headrace.energy import kernels

    net_ft, m = head_ft * (1 - loss_fraction), machinery
    heads = net_ft.tolist()
    suited = {kind: [head for head in set(heads) if turbines.suits(kind, head)] for kind in m.kinds}
    kinds = [kind for kind in suited if suited[kind]]
    if not kinds:
        raise ValueError(f"no turbine that the study allows is built for a net head of {max(heads):.1f} ft")
    cells = np.zeros((len(heads), len(kinds), m.unit_counts, columns.COUNT))
    curves: list[Floats] = []
    for k, kind in enumerate(kinds):
        block = cells[:, k].T
        low, high = min(suited[kind]), max(suited[kind])
        rated_ft = low if low == high else np.minimum(np.maximum(net_ft, low), high)  # a number is quicker
        fewest = turbines.fewest_units(kind, flow_cfs)
        block[columns.UNITS] = units = fewest + _MORE_UNITS[: m.unit_counts]
        peak = turbines.peak_efficiency(kind, flow_cfs / units, rated_ft, m.manufacturer, m.jets)
        np.copyto(block[columns.PEAK], peak, where=(rated_ft == net_ft) & (fewest <= MAX_FEWEST_UNITS))
        block[columns.DEDUCTION] = turbines.TYPES[kind].deduction
        block[columns.MIN_LOAD] = m.min_load.get(kind, turbines.TYPES[kind].min_load)
        block[columns.CURVE] = len(curves)
        if kind == "francis":
            distinct, index = np.unique(rated_ft, return_inverse=True)
            block[columns.CURVE] += index
            curves += [turbines.part_load(kind, _LOADS, head) for head in distinct]
        else:
            curves.append(_fixed_curve(kind, m.jets))
    shapes, kw_per_cfs_ft = np.array(curves), m.electrical_efficiency / CFS_FT_PER_KW
    table, rows = kernels.rate(
        cells, flow_cfs, head_ft, loss_fraction, shapes, kw_per_cfs_ft, m.min_head_fraction
    )
    if not len(table):
        raise ValueError("flow and head are outside every turbine's efficiency curve")
    return Layouts(kinds, rows, Designs(table, shapes))
