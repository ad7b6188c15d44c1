"""The daily engine: what new units add at a dam, once releases and an existing plant have had their water."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Floats
from headrace.energy import columns
from headrace.energy.days import Days, Plant, existing_kw
from headrace.units import CFS_FT_PER_KW, HOURS_PER_YEAR

_FLAT = np.ones((1, 2))
_DESIGNS_AT_ONCE = 16  # bounds the memory of design-by-day arrays


@dataclass(frozen=True)
class Designs:
    """Plants of equal units: a row of `table` each, with the columns named in `energy.columns`."""

    table: Floats
    curves: Floats  # part-load curves, as shares of peak efficiency at evenly spaced loads from 0 to 1

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, rows: slice | np.ndarray | list[int]) -> "Designs":
        return replace(self, table=self.table[rows])


def flat_designs(
    flow_cfs: ArrayLike, capacity_kw: ArrayLike, efficiency: float, cfs_ft_per_kw: float = CFS_FT_PER_KW
) -> Designs:
    """Plants of one efficiency at every load, with no least flow and no loss of head."""
    flow, capacity = np.broadcast_arrays(np.atleast_1d(flow_cfs), np.atleast_1d(capacity_kw))
    table = np.zeros((len(flow), columns.COUNT))
    table[:, columns.FLOW], table[:, columns.CAPACITY] = np.maximum(flow, 1e-12), capacity
    table[:, [columns.UNITS, columns.PEAK, columns.KW_PER_CFS_FT]] = 1, efficiency, 1 / cfs_ft_per_kw
    return Designs(table, _FLAT)


def offered_cfs(days: Days, existing: Plant | None = None, reserved_cfs: float = 0.0) -> Floats:
    """Water left for new units. Non-power releases count towards the reserved flow."""
    if not reserved_cfs and not existing:
        return np.require(days.available_cfs, float, ["C", "W"])  # any other kind would be compiled for anew
    left = days.river_cfs - reserved_cfs
    if days.available_cfs is not days.river_cfs:
        np.minimum(left, days.available_cfs, out=left)
    if existing:
        left -= existing.discharge_cfs
    return np.maximum(left, 0.0, out=left)


def operate(
    days: Days, designs: Designs, existing: Plant | None = None, reserved_cfs: float = 0.0
) -> tuple[Floats, Floats]:
    """Added kW, and the new units' flow, by design and day.

    New units lower the pool by taking water that would spill; the existing plant's loss by that is deducted.
    """
    from headrace.energy import kernels  # Numba is slow to import, and the money side does without it

    old_cfs = np.minimum(days.available_cfs, existing.discharge_cfs if existing else 0.0)
    offered = offered_cfs(days, existing, reserved_cfs)
    taken = 0.0 if days.pool_rise is None else old_cfs + np.minimum(offered, designs.table[:, [columns.FLOW]])
    head = np.array(days.gross_head_ft(taken), dtype=float, ndmin=2, order="C")
    power_kw, turbine_cfs = kernels.daily_output(offered, head, designs.table, designs.curves)
    if existing and days.pool_rise is not None:
        power_kw += existing_kw(days, existing, turbine_cfs) - existing_kw(days, existing)
    return power_kw, turbine_cfs


def annual_mwh(
    days: Days, designs: Designs, existing: Plant | None = None, reserved_cfs: float = 0.0
) -> Floats:
    """Added energy of each design in a mean year. At constant head it takes a shortcut good to 0.1 %."""
    from headrace.energy import kernels

    head_ft = float(days.head_ft[0])
    if days.head_is_constant and head_ft >= designs.table[:, columns.RATED_HEAD].max():
        offered = offered_cfs(days, existing, reserved_cfs)
        mean_kw = kernels.binned_mean_kw(offered, days.weights, head_ft, designs.table, designs.curves)
    else:
        parts = (designs[i : i + _DESIGNS_AT_ONCE] for i in range(0, len(designs), _DESIGNS_AT_ONCE))
        mean_kw = np.concatenate(
            [days.mean(operate(days, part, existing, reserved_cfs)[0]) for part in parts]
        )
    return mean_kw * (HOURS_PER_YEAR / 1000)


def annual_mwh_scaled(
    days: Days,
    designs: Designs,
    factors: Floats,
    existing: Plant | None,
    reserved_cfs: float,
    reserve_is_fixed: bool,
) -> Floats:
    """`annual_mwh` by factor and design, with the river's flows multiplied by each factor."""
    if existing or reserve_is_fixed or days.pool_rise is not None:
        reserves = np.full(len(factors), reserved_cfs) if reserve_is_fixed else reserved_cfs * factors
        pairs = zip(factors, reserves, strict=True)
        return np.array([annual_mwh(days.scaled(f), designs, existing, reserve) for f, reserve in pairs])
    # Twice the river makes twice what half the plant would, so one pass over the days serves every factor.
    shrunk = np.tile(designs.table, (len(factors), 1))
    shrunk[:, [columns.FLOW, columns.CAPACITY]] /= np.repeat(factors, len(designs))[:, None]
    energy_mwh = annual_mwh(days, Designs(shrunk, designs.curves), None, reserved_cfs)
    return factors[:, None] * energy_mwh.reshape(len(factors), -1)
