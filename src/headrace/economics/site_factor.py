"""Project cost as equipment times a site factor (Dotan and Gulliver 1983, Eqs. 12 and 13). 1982 dollars."""

from typing import Protocol

import numpy as np

from headrace.arrays import Floats


class Constants(Protocol):
    equipment_cost_constant: float
    equipment_capacity_exponent: float
    equipment_head_exponent: float
    small_plant_kw: float
    small_plant_cost_constant: float
    lower_envelope: float
    upper_envelope_constant: float
    upper_envelope_exponent: float
    upper_envelope_limit_kw: float
    upper_envelope_large: float
    min_site_factor: float


def equipment_usd(capacity_kw: Floats, head_ft: Floats, c: Constants) -> Floats:
    """Turbines, generators and controls. A very small plant costs as much as one of `small_plant_kw`."""
    constant = np.where(
        capacity_kw < c.small_plant_kw, c.small_plant_cost_constant, c.equipment_cost_constant
    )
    size = np.maximum(capacity_kw, c.small_plant_kw) ** c.equipment_capacity_exponent
    return constant * size * head_ft**c.equipment_head_exponent


def site_factor(capacity_kw: Floats, weighting: float, c: Constants) -> Floats:
    """Project cost over equipment cost, `weighting` of the way from the lower envelope to the upper."""
    falling = c.upper_envelope_constant * capacity_kw**c.upper_envelope_exponent
    upper = np.where(capacity_kw < c.upper_envelope_limit_kw, falling, c.upper_envelope_large)
    return np.maximum(c.min_site_factor, c.lower_envelope + weighting * (upper - c.lower_envelope))
