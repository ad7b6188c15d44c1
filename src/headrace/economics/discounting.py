"""The time value of money. Rates are fractions a year; payments fall at the end of each year."""

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Floats


def annuity_factor(rate: float, years: float, growth: float = 0.0) -> float:
    """Present value of yearly payments of (1 + growth)^n, for n from 1 to `years`."""
    ratio = (1 + growth) / (1 + rate)
    if abs(ratio - 1) < 1e-12:
        return float(years)
    return float(ratio * (1 - ratio**years) / (1 - ratio))


def capital_recovery_factor(rate: float, years: float) -> float:
    """The yearly payment that repays a loan of 1."""
    return 1 / annuity_factor(rate, years)


def present_value(amounts: ArrayLike, years: ArrayLike, rate: float) -> Floats:
    """Sum along the last axis of `amounts`, each paid `years` after the date of valuation."""
    return np.sum(np.asarray(amounts) * (1 + rate) ** -np.asarray(years, dtype=float), axis=-1)


def internal_rate(net: ArrayLike, years: ArrayLike) -> Floats:
    """The rate at which the present value of `net` (last axis) is zero; NaN if none lies in -50 % to 1,000 %.

    Bisection, so that many cash flows are solved at once.
    """
    flows, times = np.asarray(net, dtype=float), np.asarray(years, dtype=float)

    def worth(rate: Floats) -> Floats:
        return np.sum(flows * np.exp(-np.log1p(rate)[..., None] * times), axis=-1)

    low, high = np.full(flows.shape[:-1], -0.5), np.full(flows.shape[:-1], 10.0)
    bracketed = (worth(low) > 0) & (worth(high) < 0)
    for _ in range(36):
        middle = (low + high) / 2
        above = worth(middle) > 0
        low, high = np.where(above, middle, low), np.where(above, high, middle)
    return np.where(bracketed, (low + high) / 2, np.nan)


def levelized_usd_per_mwh(
    capital_usd: ArrayLike, om_usd_per_yr: ArrayLike, energy_mwh: ArrayLike, rate: float, years: float
) -> Floats:
    """The constant price that just repays a plant, before tax, as in NREL's Annual Technology Baseline."""
    yearly_usd = capital_recovery_factor(rate, years) * np.asarray(capital_usd) + np.asarray(om_usd_per_yr)
    return yearly_usd / np.asarray(energy_mwh)
