"""Costs, benefits and the choice of the present-day method, for a whole batch of sites at once."""

from typing import Any

import numpy as np

from headrace.arrays import Floats
from headrace.economics import components, ornl, uncertainty
from headrace.economics.discounting import annuity_factor, internal_rate, levelized_usd_per_mwh
from headrace.economics.sizing import incremental_ratio, ratio
from headrace.methods import rates
from headrace.methods.ledger import Ledger
from headrace.methods.present_day.assumptions import Assumptions
from headrace.methods.present_day.simulation import TURBINES, daily_kw
from headrace.methods.recipe import Batch, Choice, Site, Sweep
from headrace.methods.rows import add_cash_flow, add_operation
from headrace.units import HOURS_PER_YEAR

Plants = dict[str, Any]  # arrays whose first axis is the site
# Overnight cost in 2022 dollars, across the non-powered dam classes of NREL's ATB 2024.
PUBLISHED_USD_PER_KW = (3045, 20043)
_SHOWN = (
    "exceedance_pct", "capacity_kw", "design_flow_cfs", "design_head_ft", "units", "energy_mwh",
    "capital_usd", "om_usd_per_yr", "npv_usd", "benefit_cost_ratio", "lcoe_usd_per_mwh",
)  # fmt: skip


def _index(from_year: int, a: Assumptions) -> float:
    """What turns dollars of that year into the study's."""
    if a.cost_index_ratio:
        return a.cost_index_ratio * rates.inflation(from_year, ornl.DOLLAR_YEAR)
    try:
        return rates.inflation(from_year, a.dollar_year)
    except ValueError as reason:
        raise ValueError(f"{reason}, or give cost_index_ratio") from None


def _costs(p: Plants, a: Assumptions, head_factor: float = 1.0) -> tuple[dict[str, Any], Floats]:
    """Capital by item, and yearly operating cost. More head brings more capacity from the same flow."""
    kw, head = head_factor * p["capacity_kw"], head_factor * p["design_head_ft"]
    fitted = ornl.capital_usd("non-powered dam", kw, head)
    if p["existing_kw"].any():
        fitted = np.where(p["existing_kw"] > 0, ornl.capital_usd("unit addition", kw, 1.0), fitted)
    fitted *= a.capital_multiplier
    more_units = 1 + a.unit_cost_share * (np.fmax(p["units"], 1) ** a.unit_cost_exponent - 1)
    items = {
        "plant and civil works": _index(ornl.DOLLAR_YEAR, a) * fitted * more_units,
        "licensing": _index(components.DOLLAR_YEAR, a)
        * a.licensing_multiplier
        * components.licensing_usd(kw),
        "grid connection": a.grid_usd_per_kw * kw + a.line_miles * a.line_usd_per_mile,
        "other site costs": a.fixed_site_cost_usd + a.other_costs_usd,
    }
    items["interest during construction"] = (a.construction_finance_factor - 1) * sum(items.values())
    return items, np.maximum(
        _index(ornl.DOLLAR_YEAR, a) * ornl.om_usd_per_yr(kw, fitted), a.min_om_usd_per_yr
    )


def _capacity_usd_per_mwh(a: Assumptions) -> float:
    """Capacity is paid on mean output, which makes it a premium on energy."""
    return a.capacity_price_usd_per_kw_yr * 1000 / HOURS_PER_YEAR


def _valued(p: Plants, a: Assumptions) -> Plants:
    """The plants with their money, and their `yield`: discounted MWh for each discounted dollar."""
    items, om = _costs(p, a)
    capital = sum(items.values())
    pv_mwh = p["energy_mwh"] * annuity_factor(a.discount_rate, a.life_years, a.price_growth)
    benefit = (a.energy_price_usd_per_mwh + _capacity_usd_per_mwh(a)) * pv_mwh
    cost = capital + om * annuity_factor(a.discount_rate, a.life_years)
    money = {"capital_usd": capital, "om_usd_per_yr": om, "pv_benefit_usd": benefit, "pv_cost_usd": cost}
    return p | money | {"npv_usd": benefit - cost, "yield": pv_mwh / cost}


def _best(p: Plants, feasible: np.ndarray) -> tuple[Plants, np.ndarray]:
    """Drop the last axis, keeping the largest net benefit or, where nothing pays, the cheapest energy."""
    pays = feasible.reshape(-1, *[1] * (p["yield"].ndim - 1))
    index = np.argmax(np.nan_to_num(np.where(pays, p["npv_usd"], p["yield"]), nan=-np.inf), axis=-1)
    shape = p["yield"].shape
    return {
        k: np.take_along_axis(np.broadcast_to(v, shape), index[..., None], -1)[..., 0] for k, v in p.items()
    }, index


def _yearly_usd(p: Any, a: Assumptions) -> tuple[Floats, Floats, Floats]:
    """Year, benefit and cost (last axis), with the capital in year 0."""
    year = np.arange(a.life_years + 1.0)
    price = (
        (a.energy_price_usd_per_mwh + _capacity_usd_per_mwh(a)) * (1 + a.price_growth) ** year * (year > 0)
    )
    cost = np.multiply.outer(p["capital_usd"], year == 0) + np.multiply.outer(p["om_usd_per_yr"], year > 0)
    return year, np.multiply.outer(p["energy_mwh"], price), cost


def _uncertainty(batch: Batch, chosen: Plants, size: np.ndarray, a: Assumptions) -> Plants:
    """The Monte Carlo's columns, for the chosen designs."""
    if not a.draws:
        return {}
    items, om = _costs(chosen, a, 1.1)
    dearer = sum(items.values()) + om * annuity_factor(a.discount_rate, a.life_years)
    flow = batch.facts.flow_log_sd.to_numpy() if a.flow_spread is None else a.flow_spread
    head = batch.facts.head_log_sd.to_numpy() if a.head_spread is None else a.head_spread
    projects = uncertainty.Projects(
        chosen["energy_mwh"], chosen["pv_benefit_usd"], chosen["pv_cost_usd"],
        batch.sweeps["flow_response"][np.arange(len(size)), size],
        np.log(dearer / chosen["pv_cost_usd"]) / np.log(1.1),
        np.stack(np.broadcast_arrays(flow, head, a.cost_spread, a.price_spread, size)[:-1], axis=1),
    )  # fmt: skip
    found, names = uncertainty.simulate(projects, a.draws, a.seed), np.array(uncertainty.INPUTS)
    return {
        "probability_feasible": found.probability_feasible,
        **{f"energy_p{p}_mwh": found.energy_mwh[:, i] for i, p in enumerate((10, 50, 90))},
        **{f"npv_p{p}_usd": found.npv_usd[:, i] for i, p in enumerate((10, 50, 90))},
        "main_uncertainty": names[np.argmax(found.swing_usd, axis=1)],
        "measure_next": names[np.argmax(found.swing_usd[:, :2], axis=1)],
        **{f"{name}_swing_usd": found.swing_usd[:, i] for i, name in enumerate(names)},
    }


def _cost_checks(
    ids: np.ndarray, chosen: Plants, feasible: np.ndarray, a: Assumptions, out: Ledger
) -> Plants:
    """Flag costs that the equations cannot vouch for, and set each against the published range."""
    per_kw = chosen["capital_usd"] / chosen["capacity_kw"]
    overnight = per_kw / a.construction_finance_factor / _index(2022, a)
    kw, head, existing_kw = chosen["capacity_kw"], chosen["design_head_ft"], chosen["existing_kw"]
    outside, outgrown = ornl.extrapolated(kw, head), (existing_kw > 0) & (kw > existing_kw)
    for i in np.flatnonzero(outside):
        plant = f"{kw[i]:,.0f} kW" + (f" at {head[i]:.1f} ft" if head[i] > 0 else "")
        message = f"{plant} is outside the cost equations' range, so its cost is extrapolated"
        out.note(ids[i], "warning" if feasible[i] else "info", message)
    for i in np.flatnonzero(outgrown):
        plant = f"{kw[i]:,.0f} kW is costed as units added to a plant of only {existing_kw[i]:,.0f} kW"
        out.note(ids[i], "warning" if feasible[i] else "info", f"{plant}; a new powerhouse would cost more")
    outside |= outgrown
    against = np.array(["below", "within", "above"])[np.searchsorted(PUBLISHED_USD_PER_KW, overnight)]
    return {"capital_usd_per_kw": per_kw, "cost_extrapolated": outside, "cost_against_published": against}


def _layouts(s: Sweep) -> Plants:
    """The batch's plants by site, size and layout."""
    grid = (*s["design_flow_cfs"].shape, -1)
    turbine = np.repeat(np.nan_to_num(s["turbine"]).astype(int), s["units"].shape[-1], axis=1)
    return {
        **{name: s[name].reshape(grid) for name in ("capacity_kw", "energy_mwh", "units")},
        **{name: s[name][..., None] for name in ("exceedance_pct", "design_flow_cfs", "design_head_ft")},
        "turbine": turbine[:, None],
        "existing_kw": s["existing_kw"][:, None, None],
    }


def appraise(batch: Batch, a: Assumptions, out: Ledger) -> None:
    """Value every layout, keep the best of each size, and choose among the sizes."""
    ids, layouts = batch.facts.site_id.to_numpy(dtype=object), _valued(_layouts(batch.sweeps), a)
    feasible = (layouts["npv_usd"] > 0).any(axis=(1, 2))

    steps, _ = _best(layouts, feasible)
    steps["benefit_cost_ratio"] = steps["pv_benefit_usd"] / steps["pv_cost_usd"]
    energy = np.where(steps["energy_mwh"] > 0, steps["energy_mwh"], np.nan)
    steps["lcoe_usd_per_mwh"] = levelized_usd_per_mwh(
        steps["capital_usd"], steps["om_usd_per_yr"], energy, a.discount_rate, a.life_years
    )
    chosen, size = _best(steps, feasible)
    yearly_cost = steps["pv_cost_usd"] / annuity_factor(a.discount_rate, a.life_years)
    built, turbines = np.isfinite(steps["capacity_kw"]), np.array(TURBINES, dtype=object)
    out.add(
        "increments",
        site_id=np.repeat(ids, built.sum(axis=1)),
        case="best",
        **{name: steps[name][built] for name in (*_SHOWN, "pv_benefit_usd", "pv_cost_usd")},
        turbine=turbines[steps["turbine"][built]],
        incremental_ratio=incremental_ratio(steps["pv_benefit_usd"], steps["pv_cost_usd"])[built],
        incremental_usd_per_mwh=incremental_ratio(yearly_cost, steps["energy_mwh"])[built],
        chosen=(np.arange(built.shape[1]) == size[:, None])[built],
    )

    year, benefit, cost = _yearly_usd(chosen, a)
    best_yield = np.nanmax(layouts["yield"], axis=(1, 2))
    tonnes = {
        state: rates.current_tonnes_per_mwh(a.egrid_subregion or rates.grid_of(state))
        for state in set(batch.facts.state)
    }
    out.add(
        "ranking",
        site_id=ids,
        **{name: chosen[name] for name in _SHOWN},
        verdict=np.where(feasible, "feasible", "not feasible"),
        feasible=feasible,
        merit=np.where(feasible, chosen["npv_usd"], best_yield),
        size=size,
        turbine=turbines[chosen["turbine"]],
        irr=internal_rate(benefit - cost, year),
        break_even_usd_per_mwh=ratio(1.0, best_yield) - _capacity_usd_per_mwh(a),
        co2e_tonnes=chosen["energy_mwh"] * batch.facts.state.map(tonnes).to_numpy(),
        dollar_year=a.dollar_year,
        **_cost_checks(ids, chosen, feasible, a, out),
        **_uncertainty(batch, chosen, size, a),
    )
    for item, usd in _costs(chosen, a)[0].items():
        out.add("costs", site_id=ids, item=item, cost_usd=usd)


def describe(site: Site, sweep: Sweep, choice: Choice, a: Assumptions, out: Ledger) -> None:
    year, benefit, cost = _yearly_usd(choice, a)
    add_cash_flow(out, site.id, year, benefit, cost, (1 + a.discount_rate) ** -year)
    if not site.spec.designs:
        add_operation(
            out, site.id, site.daily, daily_kw(site, choice["size"], choice["turbine"], choice["units"], a)
        )
