"""The daily engine: what new units add at a dam, once releases and an existing plant have had their water.

A reserved flow is one number, or one for each day.
"""

from functools import cache
from typing import Any

import numpy as np

from headrace.arrays import Floats
from headrace.energy import bands, columns
from headrace.energy.bands import head_tables
from headrace.energy.days import Days, Plant, existing_kw
from headrace.energy.designs import Designs, flat_designs, output
from headrace.energy.equations import TINY, design_of
from headrace.units import HOURS_PER_YEAR

__all__ = ["Designs", "Engine", "annual_mwh", "flat_designs", "offered_cfs", "operate"]

EVERY_MONTH = np.ones((12, 4))
_ONE, _UNDATED = np.ones(1), np.empty(0, np.int64)
_MOST_PARTS = 12  # with more different amounts held back than months, going day by day is as quick


def offered_cfs(days: Days, existing: Plant | None = None, reserved_cfs: Floats | float = 0.0) -> Floats:
    """Water left for new units. Non-power releases count towards the reserved flow."""
    if not existing and isinstance(reserved_cfs, float | int) and not reserved_cfs:
        return days.available_cfs
    left = days.river_cfs - reserved_cfs
    if days.available_cfs is not days.river_cfs:
        np.minimum(left, days.available_cfs, out=left)
    if existing:
        left -= existing.discharge_cfs
    return np.maximum(left, 0.0, out=left)


def operate(
    days: Days, designs: Designs, existing: Plant | None = None, reserved_cfs: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Added kW, and the new units' flow, by design and day.

    New units lower the pool by taking water that would spill; the existing plant's loss by that is deducted.
    """
    old_cfs = np.minimum(days.available_cfs, existing.discharge_cfs if existing else 0.0)
    offered = offered_cfs(days, existing, reserved_cfs)
    power_kw, turbine_cfs = np.empty((2, len(designs), len(offered)))
    for i, row in enumerate(designs.table):
        head_ft = days.gross_head_ft(old_cfs + np.minimum(offered, row[columns.FLOW]))
        power_kw[i], turbine_cfs[i] = output(design_of(row), designs.curves, offered, head_ft)
    if existing and days.pool_rise is not None:
        power_kw += existing_kw(days, existing, turbine_cfs) - existing_kw(days, existing)
    return power_kw, turbine_cfs


def plain(values: Any, kind: type = float) -> Any:
    """An array of the one kind that the kernels are compiled for."""
    if values.dtype == kind and values.flags.carray:
        return values
    return np.array(values, dtype=kind, order="C")


class Engine:
    """Mean output of designs on one site's water: by bands of flow where head follows flow, else day by day.

    `by_month` weights each month for four means, of which the first is the plain one. `compiled` is quicker
    by far, but Numba takes most of a second to start. The two agree to rounding.
    """

    def __init__(
        self,
        days: Days,
        existing: Plant | None = None,
        reserved_cfs: Floats | float = 0.0,
        by_month: Floats = EVERY_MONTH,
        compiled: bool = True,
    ) -> None:
        self.days, self.existing, self.reserved_cfs = days, existing, reserved_cfs
        self.offered_cfs = plain(offered_cfs(days, existing, reserved_cfs))
        self._by_month, self.compiled = EVERY_MONTH if days.month is None else by_month, compiled
        self.held_cfs: float | None = None  # from new units, if it is plainly the same on every day
        if days.available_cfs is days.river_cfs and isinstance(reserved_cfs, float):
            self.held_cfs = reserved_cfs + (existing.discharge_cfs if existing else 0.0)
        self._parts = self._in_parts()
        self._bands: list[Any] = []

    def mean_kw(self, designs: Designs) -> Floats:
        """Added power by design and mean. The bands hold it within 0.1 % of the sum over the days."""
        if self._parts is None:
            return self._day_by_day(designs)
        return self._by_bands(designs, _ONE)

    def scaled_kw(self, designs: Designs, factors: Floats, reserve_is_fixed: bool) -> Floats:
        """Plain mean power by factor, up to 2, on the river's flows, and by design.

        If `mean_kw` has been called, the designs must be among those that it was last given.
        """
        if self._parts is None or self.existing or (reserve_is_fixed and np.any(self.reserved_cfs)):
            engines = (
                Engine(self.days.scaled(factor), self.existing, reserved, compiled=self.compiled)
                for factor in factors
                for reserved in [self.reserved_cfs * (1.0 if reserve_is_fixed else factor)]
            )
            return np.array([engine.mean_kw(designs)[:, 0] for engine in engines])
        # Twice the river makes twice what half the plant would, so one set of bands serves every factor.
        shrunk = designs.table / _shrinking(tuple(factors.tolist()))
        mean_kw = self._by_bands(Designs(shrunk.reshape(-1, columns.COUNT), designs.curves), factors)
        return factors[:, None] * mean_kw[:, 0].reshape(len(factors), -1)

    def forget_bands(self) -> None:
        """Free their memory for the next site's, while it is still in the processor's cache."""
        self._bands = []

    def _in_parts(self) -> list[tuple[float, Floats]] | None:
        """Each amount held back from new units, and the flow offered on its days; None if bands fail."""
        days, offered = self.days, self.offered_cfs
        if days.head_recorded or (self.existing and days.pool_rise is not None):
            return None
        if days.head_by_flow is not None:
            heads_ft = days.head_by_flow[1]
            if (heads_ft[1:] > heads_ft[:-1]).any():
                return None
        elif days.head_ft.strides != (0,) and np.ptp(days.head_ft):
            return None
        elif days.pool_rise is None:
            return [(0.0, offered)]
        if self.held_cfs is not None:
            return [(self.held_cfs, offered)]
        held_cfs = np.round(days.river_cfs - offered, 7)
        amounts = np.unique(held_cfs[offered > 0])
        if not 0 < len(amounts) <= _MOST_PARTS:
            return None
        return [(amount, offered * (held_cfs == amount)) for amount in amounts]

    def _by_bands(self, designs: Designs, factors: Floats) -> Floats:
        """The designs are in equal runs, one for each factor on the river, and already divided by it."""
        assert self._parts is not None
        if factors is _ONE or not self._bands:  # a scaled river reuses the bands of the designs before it
            days, kind = self.days, compiled_module("band_kernels").Bands if self.compiled else bands.Bands
            month = _UNDATED if days.month is None else plain(days.month, np.int64)
            given = plain(days.weights), month, self._by_month, designs.table
            self._bands = [kind(offered, *given) for _, offered in self._parts]
        total_kw: Any = None
        for (held_cfs, _), part in zip(self._parts, self._bands, strict=True):
            mean_kw = part.mean_kw(designs, *head_tables(self.days, held_cfs, designs, factors))
            total_kw = mean_kw if total_kw is None else total_kw + mean_kw
        return total_kw

    def _day_by_day(self, designs: Designs) -> Floats:
        days = self.days
        weights = days.weights[None]
        if days.month is not None and self._by_month is not EVERY_MONTH:
            weights = self._by_month.T[:, days.month] * weights
            weights /= np.maximum(weights.sum(axis=1, keepdims=True), TINY)
        if self.compiled and days.pool_rise is None:
            given = self.offered_cfs, plain(days.head_ft), plain(weights)
            mean_kw = compiled_module("kernels").daily_kw(designs.table, designs.curves, *given)
        else:
            each = (
                operate(days, designs[[i]], self.existing, self.reserved_cfs)[0][0]
                for i in range(len(designs))
            )
            mean_kw = np.array([np.einsum("md,d->m", weights, power_kw) for power_kw in each])
        return mean_kw * EVERY_MONTH[0]


@cache
def compiled_module(name: str) -> Any:
    """`kernels` or `band_kernels`, imported when first wanted, since Numba is slow to start."""
    from headrace.energy import band_kernels, kernels

    return {"kernels": kernels, "band_kernels": band_kernels}[name]


@cache
def _shrinking(factors: tuple[float, ...]) -> Floats:
    """By factor: what each column of a table of designs is divided by."""
    divisors = np.ones((len(factors), 1, columns.COUNT))
    divisors[:, 0, columns.FLOW] = divisors[:, 0, columns.CAPACITY] = factors
    return divisors


def annual_mwh(
    days: Days, designs: Designs, existing: Plant | None = None, reserved_cfs: Floats | float = 0.0
) -> Floats:
    """Added energy of each design in a mean year."""
    return Engine(days, existing, reserved_cfs).mean_kw(designs)[:, 0] * (HOURS_PER_YEAR / 1000)
