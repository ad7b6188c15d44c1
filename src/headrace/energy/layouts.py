"""Every turbine type and number of units that could serve each design flow."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from headrace.arrays import Bools, Floats
from headrace.energy import kernels
from headrace.energy.daily import Designs
from headrace.hydraulics import turbines
from headrace.units import CFS_FT_PER_KW

MAX_FEWEST_UNITS = 12  # a type that needs more units than this is too small for the river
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
    """Arrays by size, type and unit count. `designs` has a row for each admissible cell, in order."""

    kinds: list[str]
    admissible: Bools
    designs: Designs

    def spread(self, values: Floats) -> Floats:
        """Values by design, laid out by size, type and unit count, with NaN where there is none."""
        cells = np.full(self.admissible.shape, np.nan)
        cells[self.admissible] = values
        return cells


@cache
def _fixed_curve(kind: str, jets: int) -> Floats:
    return turbines.part_load(kind, _LOADS, np.nan, jets)


def lay_out(flow_cfs: Floats, head_ft: Floats, loss_fraction: Floats, machinery: Machinery) -> Layouts:
    """Layouts for each size's design flow, rated gross head, and share of that head lost at the design flow."""
    net_ft = head_ft * (1 - loss_fraction)
    kinds, masks, blocks = [], [], []
    curves: list[Floats] = []
    for kind in machinery.kinds:
        fits = turbines.suits(kind, net_ft)
        if fits.any():
            fewest = turbines.fewest_units(kind, flow_cfs)
            fits &= fewest <= MAX_FEWEST_UNITS
        if not fits.any():
            continue
        block = np.empty((len(flow_cfs), machinery.unit_counts, kernels.KW_PER_CFS_FT + 1))
        units = fewest[:, None] + np.arange(machinery.unit_counts)
        rated_ft = np.where(fits, net_ft, net_ft[fits][0])
        block[..., kernels.UNITS], block[..., kernels.CURVE] = units, len(curves)
        if kind == "francis":
            heads, index = np.unique(rated_ft, return_inverse=True)
            block[..., kernels.CURVE] += index[:, None]
            curves += [turbines.part_load(kind, _LOADS, head) for head in heads]
        else:
            curves.append(_fixed_curve(kind, machinery.jets))
        block[..., kernels.PEAK] = turbines.peak_efficiency(
            kind, flow_cfs[:, None] / units, rated_ft[:, None], machinery.manufacturer, machinery.jets
        )
        block[..., kernels.DEDUCTION] = turbines.TYPES[kind].deduction
        block[..., kernels.MIN_LOAD] = machinery.min_load.get(kind, turbines.TYPES[kind].min_load)
        kinds.append(kind)
        masks.append(fits)
        blocks.append(block)
    if not kinds:
        raise ValueError(f"no turbine that the study allows is built for a net head of {net_ft.max():.1f} ft")
    cells, shapes = np.stack(blocks, axis=1), np.array(curves)
    for column, by_size in (
        (kernels.FLOW, flow_cfs),
        (kernels.RATED_HEAD, head_ft),
        (kernels.LOSS, loss_fraction),
    ):
        cells[..., column] = by_size[:, None, None]
    admissible = np.array(masks).T[..., None] & (cells[..., kernels.PEAK] > 0.05)
    table = cells[admissible]
    if not len(table):
        raise ValueError("flow and head are too small for any turbine's efficiency curve")
    return Layouts(kinds, admissible, Designs(_rated(table, shapes, machinery), shapes))


def _rated(table: Floats, curves: Floats, machinery: Machinery) -> Floats:
    """Fill in what follows from the rest: capacity is the output at design flow and rated head."""
    column = table.T
    column[kernels.KW_PER_CFS_FT] = machinery.electrical_efficiency / CFS_FT_PER_KW
    column[kernels.MIN_HEAD] = machinery.min_head_fraction * column[kernels.RATED_HEAD]
    full_load = (
        column[kernels.PEAK] * curves[column[kernels.CURVE].astype(int), -1] - column[kernels.DEDUCTION]
    )
    net_ft = column[kernels.RATED_HEAD] * (1 - column[kernels.LOSS])
    column[kernels.CAPACITY] = column[kernels.FLOW] * net_ft * full_load * column[kernels.KW_PER_CFS_FT]
    return table
