"""What hydro output is worth: the cost of the cheapest other source of the same service (Taylor 1960)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Floats


class PowerValue(NamedTuple):
    """Unit values at one place. A mill per kWh is a dollar per MWh."""

    capacity_usd_per_kw_yr: float
    energy_mills_per_kwh: float


class Classes(NamedTuple):
    """Capacity that can be counted on, and capacity that earns a lesser benefit."""

    dependable_kw: Floats
    interruptible_kw: Floats


def alternative_value(
    investment_usd_per_kw: float,
    fixed_charge_rate: float,
    fixed_usd_per_kw_yr: float,
    heat_rate_btu_per_kwh: float,
    fuel_usd_per_mmbtu: float,
    variable_mills_per_kwh: float,
) -> PowerValue:
    """Costs at the alternative plant. The fixed charge rate is capital recovery, insurance and taxes."""
    return PowerValue(
        investment_usd_per_kw * fixed_charge_rate + fixed_usd_per_kw_yr,
        heat_rate_btu_per_kwh * fuel_usd_per_mmbtu / 1000 + variable_mills_per_kwh,
    )


def market_value(
    plant: PowerValue, transmission_usd_per_kw_yr: float, capacity_loss: float, energy_loss: float
) -> PowerValue:
    """The alternative's costs for each kW and kWh that reaches the market."""
    return PowerValue(
        (plant.capacity_usd_per_kw_yr + transmission_usd_per_kw_yr) / (1 - capacity_loss),
        plant.energy_mills_per_kwh / (1 - energy_loss),
    )


def site_value(
    market: PowerValue,
    hydro_credit: float = 0.0,
    capacity_loss: float = 0.0,
    energy_loss: float = 0.0,
    transmission_usd_per_kw_yr: float = 0.0,
) -> PowerValue:
    """Market values carried back to the hydro site. Leave the line charge out if it is counted as a cost."""
    capacity = market.capacity_usd_per_kw_yr * (1 + hydro_credit) * (1 - capacity_loss)
    return PowerValue(capacity - transmission_usd_per_kw_yr, market.energy_mills_per_kwh * (1 - energy_loss))


def load_factor_capacity_kw(prime_power_kw: float, load_factor: float) -> float:
    """The most capacity that the energy of the critical period can back."""
    return prime_power_kw / load_factor


def capacity_classes(
    installed_kw: ArrayLike,
    low_flow_kw: ArrayLike,
    flood_kw: ArrayLike = np.inf,
    system_flood_surplus_kw: float = 0.0,
    usable_kw: float = np.inf,
) -> Classes:
    """Dependable capacity is what drought and flood leave; any above `usable_kw` is in neither class."""
    earning = np.minimum(installed_kw, usable_kw, dtype=float)
    dependable = np.minimum(earning, np.minimum(low_flow_kw, np.asarray(flood_kw) + system_flood_surplus_kw))
    return Classes(dependable, earning - dependable)


def capacity_benefit_usd(classes: Classes, usd_per_kw_yr: float, interruptible_share: float) -> Floats:
    """Yearly benefit of both classes."""
    return usd_per_kw_yr * (classes.dependable_kw + interruptible_share * classes.interruptible_kw)


def energy_benefit_usd(
    energy_mwh: ArrayLike,
    mills_per_kwh: float,
    surplus_mwh: ArrayLike = 0.0,
    surplus_mills_per_kwh: float = 0.0,
) -> Floats:
    """Yearly benefit of the average energy, of which `surplus_mwh` fetches only the surplus rate."""
    surplus = np.asarray(surplus_mwh, dtype=float)
    return (np.asarray(energy_mwh) - surplus) * mills_per_kwh + surplus * surplus_mills_per_kwh
