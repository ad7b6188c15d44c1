"""What a plant costs to build and to run, in the study's dollars."""

from typing import NamedTuple

import numpy as np

from headrace.arrays import Bools, Floats
from headrace.economics import components, ornl, penstock_cost
from headrace.economics.federal_charges import FederalCharges
from headrace.methods.ledger import Ledger
from headrace.methods.present_day.assumptions import Assumptions
from headrace.methods.present_day.dollars import amount, capital_index, general_index, operation_index
from headrace.methods.present_day.plants import Plants

# Overnight cost across the non-powered dam classes of NREL's ATB 2024, and the year of its dollars.
PUBLISHED_USD_PER_KW, _PUBLISHED_YEAR = (3045, 20043), 2022
_NOTABLE_KW = 1000  # such a plant can lead a ranking in which nothing pays


class Costs(NamedTuple):
    items_usd: dict[str, Floats]
    capital_usd: Floats
    om_usd_per_yr: Floats
    federal_charges_usd_per_yr: Floats  # part of the O&M


def _ornl_usd(plants: Plants, assumed: Assumptions) -> Floats:
    """Plant and civil works for one unit, in dollars of 2014. NaN for a new plant of unknown head."""
    kw, head = plants.capacity_kw, plants.design_head_ft
    if assumed.cost_curve == "anchored":
        usd = ornl.anchored_usd(kw, head, plants.usual_kw, plants.usual_head_ft, assumed.size_cost_share)
    else:
        usd = ornl.capital_usd("non-powered dam", kw, head)
    if plants.existing_kw.any():
        usd = ornl.beside_plant_usd(usd, kw, plants.existing_kw)
    return assumed.capital_multiplier * usd


def _penstock_usd_per_ft(plants: Plants, assumed: Assumptions) -> Floats:
    """Nothing for a design of the user's own, which has no pipe of ours."""
    steel = penstock_cost.steel_usd_per_ft(plants.penstock_diameter_ft, plants.design_head_ft)
    if assumed.penstock_usd_per_ft is not None:
        return np.full(steel.shape, assumed.penstock_usd_per_ft)
    return np.nan_to_num(steel) * general_index(penstock_cost.DOLLAR_YEAR, assumed)


def _items_usd(plants: Plants, ornl_usd: Floats, assumed: Assumptions) -> dict[str, Floats]:
    kw = plants.capacity_kw
    more_units = 1 + assumed.unit_cost_share * (np.fmax(plants.units, 1) ** assumed.unit_cost_exponent - 1)
    licensing = assumed.licensing_multiplier * capital_index(components.DOLLAR_YEAR, assumed)
    line_usd = assumed.line_miles * amount("line_usd_per_mile", assumed)
    items = {
        "plant and civil works": capital_index(ornl.DOLLAR_YEAR, assumed) * ornl_usd * more_units,
        "licensing": licensing * components.licensing_usd(kw),
        "grid connection": amount("grid_usd_per_kw", assumed) * kw + line_usd,
        "other site costs": np.full(
            kw.shape, amount("fixed_site_cost_usd", assumed) + assumed.other_costs_usd
        ),
    }
    if assumed.penstock:
        items["penstock"] = assumed.penstock.length_ft * _penstock_usd_per_ft(plants, assumed)
    interest = (assumed.construction_finance_factor - 1) * np.add.reduce(list(items.values()))
    return items | {"interest during construction": interest}


def costs_of(
    plants: Plants, assumed: Assumptions, charges: FederalCharges | None, federal_dam: Bools
) -> Costs:
    """By our equations, or as quoted."""
    kw, om_index = plants.capacity_kw, operation_index(ornl.DOLLAR_YEAR, assumed)
    if assumed.capital_usd:
        items = {"quotation": np.full(kw.shape, assumed.capital_usd)}
        ornl_usd = items["quotation"] / capital_index(ornl.DOLLAR_YEAR, assumed)
    else:
        ornl_usd = _ornl_usd(plants, assumed)
        items = _items_usd(plants, ornl_usd, assumed)
    if assumed.cost_factor != 1:
        items = {item: assumed.cost_factor * usd for item, usd in items.items()}
    capital_usd, charged = np.add.reduce(list(items.values())), np.zeros(kw.shape)
    if assumed.om_usd_per_yr is not None:
        return Costs(items, capital_usd, np.full(kw.shape, assumed.om_usd_per_yr), charged)
    if charges:
        charged = charges.usd_per_yr(kw, plants.energy_mwh, federal_dam)
    om = np.maximum(om_index * ornl.om_usd_per_yr(kw, ornl_usd), amount("min_om_usd_per_yr", assumed))
    return Costs(items, capital_usd, om + charged, charged)


def check_costs(
    ids: np.ndarray, chosen: Plants, capital_usd: Floats, feasible: Bools, assumed: Assumptions, out: Ledger
) -> dict[str, np.ndarray]:
    """Flag costs that the equations cannot vouch for, and set each against the published range."""
    kw, head, existing_kw = chosen.capacity_kw, chosen.design_head_ft, chosen.existing_kw
    modelled = assumed.capital_usd is None
    outside = modelled & ornl.extrapolated(kw, head)
    outgrown = modelled & np.isnan(head) & (kw > existing_kw)
    for i in np.flatnonzero(outside):
        plant = f"{kw[i]:,.0f} kW" + (f" at {head[i]:.1f} ft" if head[i] > 0 else "")
        message = f"{plant} is outside the cost equations' range, so its cost is extrapolated"
        out.note(ids[i], "warning" if feasible[i] or kw[i] >= _NOTABLE_KW else "info", message)
    for i in np.flatnonzero(outgrown):
        plant = f"{kw[i]:,.0f} kW is costed as units added to a plant of only {existing_kw[i]:,.0f} kW"
        out.note(ids[i], "warning", f"{plant}; a new powerhouse would cost more. Give head_ft to cost one")
    per_kw = capital_usd / kw
    overnight = per_kw / assumed.construction_finance_factor / general_index(_PUBLISHED_YEAR, assumed)
    against = np.array(["below", "within", "above"])[np.searchsorted(PUBLISHED_USD_PER_KW, overnight)]
    return {
        "capital_usd_per_kw": per_kw,
        "cost_extrapolated": outside | outgrown,
        "cost_against_published": against,
    }
