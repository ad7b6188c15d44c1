"""Reclamation 2010: increases of an existing plant's capacity, with its efficiency gain and outage losses."""

from typing import NamedTuple

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.economics import categories
from headrace.economics.discounting import internal_rate
from headrace.economics.sizing import ratio
from headrace.energy.daily import flat_designs, operate
from headrace.energy.days import Plant, by_month
from headrace.energy.upkeep import cheapest_outage, wear_fraction
from headrace.methods import rates
from headrace.methods.ledger import Ledger
from headrace.methods.recipe import Choice, Facts, Site, Sweep, each_site
from headrace.methods.reclamation_2010.assumptions import Assumptions, Energy
from headrace.methods.rows import add_cash_flow, add_costs, add_increments, add_operation, add_ranking
from headrace.units import HOURS_PER_YEAR

ON_PEAK = {"base": 0.46, "intermediate": 0.655, "peaking": 0.85}
REGIONS = {"NWPP": "ID MT OR UT WA WY", "RMPA": "AZ CO NM NV", "CAMX": "CA"}
MAX_UNITS_OUT = 3
IDLE_CAPACITY_FACTOR = 0.01  # an increase that runs less than this is valued for standing by


class Money(NamedTuple):
    """By size, and the last three by size and year as well. Nominal dollars."""

    year: Ints
    items_usd: dict[str, Floats]
    cost_usd: Floats
    energy_usd: Floats
    capacity_usd: Floats


def _power_kw(site: Site, shares: Floats, behind: Plant | None, a: Energy) -> Floats:
    """Daily power of plants that are `shares` of the existing one, with `behind` taking its water first."""
    plant = site.existing
    assert plant is not None
    efficiency = plant.efficiency * (1 - a.head_loss_fraction)
    designs = flat_designs(shares * plant.discharge_cfs, shares * plant.capacity_kw, efficiency)
    return operate(site.daily, designs, behind)[0]


def simulate(site: Site, a: Energy, out: Ledger) -> Sweep:
    given, plant = site.spec.existing, site.existing
    if given is None or plant is None:
        raise ValueError("outside this method, which adds to an existing plant. Give existing if it has one")
    if site.spec.designs:
        sweep = site.designs() | {"existing_mwh": given.energy_mwh or np.nan, "last_unit_mwh": np.nan}
    else:
        shares, count = np.array(sorted(a.increases_pct)) / 100, min(given.units, a.max_logical_units)
        filled = by_month(site.daily, _power_kw(site, np.arange(1, count + 1) / count, None, a))
        units = np.diff(filled, axis=0, prepend=0.0)
        sweep = {
            "exceedance_pct": shares * np.nan,
            "capacity_kw": shares * plant.capacity_kw,
            "design_flow_cfs": shares * plant.discharge_cfs,
            "design_head_ft": np.full(len(shares), site.head_ft * (1 - a.head_loss_fraction)),
            "energy_mwh": site.daily.mean(_power_kw(site, shares, plant, a)) * HOURS_PER_YEAR / 1000,
            "existing_mwh": units.sum(),
            "last_unit_mwh": units[-1].sum(),
        }
        _add_units(out, site.id, units)
        if "units" not in given.model_fields_set:
            out.note(site.id, "info", "existing.units is not given, so an outage is of the whole plant")
    increase_pct = 100 * sweep["capacity_kw"] / plant.capacity_kw
    return sweep | {"increase_pct": increase_pct, "runner_year": given.runner_year or np.nan}


def _add_units(out: Ledger, site_id: str, unit_mwh: Floats) -> None:
    """Energy by logical unit, and the cheapest outages: prices have no monthly shape, so energy decides."""
    out.add(
        "logical_units", site_id=site_id, unit=range(1, len(unit_mwh) + 1), energy_mwh=unit_mwh.sum(axis=1)
    )
    for units_out in range(1, min(MAX_UNITS_OUT, len(unit_mwh)) + 1):
        start, lost = zip(
            *(cheapest_outage(unit_mwh[-units_out:].sum(axis=0), n) for n in range(1, 13)), strict=True
        )
        out.add(
            "outages",
            site_id=site_id,
            units_out=units_out,
            months=range(1, 13),
            start_month=start,
            lost_mwh=lost,
        )


def _region(state: str, a: Assumptions) -> str | None:
    return a.price_region or next((name for name, states in REGIONS.items() if state in states.split()), None)


def _on_peak(a: Assumptions) -> float:
    return ON_PEAK[a.operation] if a.on_peak_fraction is None else a.on_peak_fraction


def _money(state: str, sweep: Sweep, a: Assumptions) -> Money:
    regional = rates.lookup("reclamation-2010/energy_values.csv", "price_region").get(_region(state, a), {})
    peak, off = (
        regional.get(f"{hours}_2015_usd_per_mwh", np.nan) * (1 + a.price_growth) ** (a.first_year - 2015)
        if own is None
        else own
        for hours, own in (("onpeak", a.on_peak_price_usd_per_mwh), ("offpeak", a.off_peak_price_usd_per_mwh))
    )
    if np.isnan(peak + off):
        raise ValueError(
            "this method has prices for western states only. Set the assumption price_region, or both prices"
        )
    kw, age = sweep["capacity_kw"], np.arange(a.operating_years)
    since = a.first_year - categories.DOLLAR_YEAR
    items = {
        "construction": a.construction_escalation * categories.construction_usd(kw),
        "mitigation": (1 + a.inflation) ** since * categories.mitigation_usd(kw),
    }
    cost = np.outer(
        categories.om_usd_per_yr(kw), (1 + a.om_growth) ** (since + age) * (1 + a.inflation) ** 0.5
    )
    cost[:, 0] += items["construction"] + items["mitigation"]
    price = (_on_peak(a) * peak + (1 - _on_peak(a)) * off) * (1 + a.price_growth) ** age
    usd_per_kw = np.interp(
        1000 * sweep["energy_mwh"] / (HOURS_PER_YEAR * kw), *np.array(sorted(a.capacity_value)).T
    )
    return Money(
        a.first_year + age,
        items,
        cost,
        np.outer(sweep["energy_mwh"], price),
        np.outer(kw * usd_per_kw, age >= 0),
    )


def _discount(year: Ints, rate: float, a: Assumptions) -> Floats:
    return (1 + rate) ** -(year + 0.5 - a.valuation_year)


def _add_upkeep(out: Ledger, site_id: str, sweep: Sweep, grid: str | None, a: Assumptions) -> None:
    """The efficiency gain and the outage index, with the emissions that each avoids."""
    age = a.valuation_year - sweep["runner_year"]
    wear = wear_fraction(max(age, 0)) if np.isfinite(age) else np.nan
    modern = a.modern_design_gain * (age > a.modern_design_age_years)
    by_class, own = (rates.tonnes_per_mwh_2010(grid, share) for share in (ON_PEAK[a.operation], _on_peak(a)))
    outage_mwh = sweep["last_unit_mwh"] * (1 + np.nan_to_num(modern))
    out.add(
        "upkeep",
        site_id=site_id,
        existing_mwh=sweep["existing_mwh"],
        runner_age_years=age,
        efficiency_gain_pct=100 * (wear + modern),
        efficiency_gain_mwh=sweep["existing_mwh"] * (wear + modern),
        efficiency_opportunity=bool(wear + modern >= a.opportunity_gain) if np.isfinite(age) else None,
        efficiency_co2e_tonnes=sweep["existing_mwh"] * (wear * by_class + modern * own),
        outage_mwh=outage_mwh,
        outage_co2e_tonnes=outage_mwh * own,
    )


@each_site
def appraise(site: Facts, sweep: Sweep, a: Assumptions, out: Ledger) -> None:
    m, kw, mwh = _money(site.state, sweep, a), sweep["capacity_kw"], sweep["energy_mwh"]
    capital = m.items_usd["construction"] + m.items_usd["mitigation"]
    grid = a.egrid_subregion or _region(site.state, a)
    for case, rate in {
        "best": a.discount_rate,
        **{f"discount_{100 * r:g}pct": r for r in a.other_discount_rates},
    }.items():
        discount = _discount(m.year, rate, a)
        energy, capacity, cost = (
            (usd * discount).sum(axis=1) for usd in (m.energy_usd, m.capacity_usd, m.cost_usd)
        )
        money = (capital, energy + capacity, cost)
        best = {
            "ratio": int(np.argmax((energy + capacity) / cost)),
            "npv": int(np.argmax(energy + capacity - cost)),
        }
        size = best[a.choose_by]
        add_increments(
            out, site.site_id, case, sweep, money, size,
            increase_pct=sweep["increase_pct"],
            on_peak_mwh=_on_peak(a) * mwh,
            off_peak_mwh=(1 - _on_peak(a)) * mwh,
            pv_energy_usd=energy,
            pv_capacity_usd=capacity,
            best_ratio=np.arange(len(kw)) == best["ratio"],
            best_npv=np.arange(len(kw)) == best["npv"],
        )  # fmt: skip
        if case != "best":
            continue
        if mwh[size] < IDLE_CAPACITY_FACTOR * kw[size] * HOURS_PER_YEAR / 1000:
            idle = f"the {sweep['increase_pct'][size]:.0f} % increase adds only {mwh[size]:,.0f} MWh a year"
            why = "the method pays for capacity even when idle, and larger plants cost less per kW"
            out.note(site.site_id, "info", f"{idle}. Its ratio is no sign of water: {why}")
        net_usd = (m.energy_usd + m.capacity_usd - m.cost_usd)[size]
        add_ranking(
            out, site.site_id, sweep, money, size,
            feasible=bool(energy[size] + capacity[size] > cost[size]),
            irr=float(internal_rate(net_usd, m.year - a.first_year)),
            lcoe_usd_per_mwh=float(ratio(cost[size], mwh[size] * discount.sum())),
            co2e_tonnes=mwh[size] * rates.tonnes_per_mwh_2010(grid, _on_peak(a)),
            dollar_year=a.first_year,
            increase_pct=sweep["increase_pct"][size],
            best_ratio_kw=kw[best["ratio"]],
            best_npv_kw=kw[best["npv"]],
        )  # fmt: skip
        add_costs(out, site.site_id, {item: usd[size] for item, usd in m.items_usd.items()})
    _add_upkeep(out, site.site_id, sweep, grid, a)


def describe(site: Site, sweep: Sweep, choice: Choice, a: Assumptions, out: Ledger) -> None:
    m, size = _money(site.state, sweep, a), choice["size"]
    benefit = m.energy_usd[size] + m.capacity_usd[size]
    add_cash_flow(out, site.id, m.year, benefit, m.cost_usd[size], _discount(m.year, a.discount_rate, a))
    if not site.spec.designs:
        share = sweep["increase_pct"][[size]] / 100
        add_operation(out, site.id, site.daily, _power_kw(site, share, site.existing, a)[0])
