"""ORNL's Baseline Cost Model, version 2 (2015), as HydroGenerate's theory page gives it. 2014 dollars."""

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Bools, Floats

DOLLAR_YEAR = 2014
# Dollars, and the exponents of MW and of head in ft.
CAPITAL = {
    "non-powered dam": (11_489_245, 0.976, -0.240),
    "new stream reach": (9_605_710, 0.977, -0.126),
    "canal or conduit": (9_297_820, 0.810, -0.102),
    "unit addition": (4_163_746, 0.741, 0.0),
    "generator rewind": (250_147, 0.817, 0.0),
}
# The plants behind the fit (recalled).
FITTED_KW = (100, 100_000)
FITTED_HEAD_FT = (10, 350)


def capital_usd(kind: str, capacity_kw: ArrayLike, head_ft: ArrayLike) -> Floats:
    """Initial capital cost. Licensing and financing are recalled as excluded."""
    dollars, size_exponent, head_exponent = CAPITAL[kind]
    return (
        dollars
        * (np.asarray(capacity_kw) / 1000) ** size_exponent
        * np.asarray(head_ft, float) ** head_exponent
    )


def om_usd_per_yr(capacity_kw: ArrayLike, capital_usd: ArrayLike) -> Floats:
    """Operation and maintenance, at most 2.5 % of capital."""
    return np.minimum(225_417 * (np.asarray(capacity_kw) / 1000) ** 0.547, 0.025 * np.asarray(capital_usd))


def extrapolated(capacity_kw: Floats, head_ft: Floats) -> Bools:
    """Whether a plant lies outside the range of the fit."""
    sized = (capacity_kw < FITTED_KW[0]) | (capacity_kw > FITTED_KW[1])
    return sized | (head_ft < FITTED_HEAD_FT[0]) | (head_ft > FITTED_HEAD_FT[1])
