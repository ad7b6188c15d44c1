"""USACE 2013: sizes from the power-duration curve, costed by component; the largest that pays is chosen."""

from typing import NamedTuple

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.economics import components
from headrace.economics.discounting import internal_rate
from headrace.economics.sizing import ratio
from headrace.energy.daily import flat_designs, operate
from headrace.energy.days import HOURS_IN_MONTH, Days, by_month, monthly_days
from headrace.hydrology.duration import MAX_MISSING_DAYS
from headrace.methods import rates
from headrace.methods.ledger import Ledger
from headrace.methods.recipe import Choice, Facts, NothingToAdd, Site, Sweep, each_site
from headrace.methods.rows import add_cash_flow, add_costs, add_increments, add_operation, add_ranking
from headrace.methods.usace_2013.assumptions import Assumptions, Energy

DIMS = {"monthly_mwh": ("size", "month")}
DATA_CLASSES = ("full", "constant_head", "monthly", "designs")
BENEFIT_FACTOR = 1.02  # fitted: the printed ratios are this much above those of the printed prices


class Money(NamedTuple):
    items_usd: dict[str, Floats]  # by size
    year: Ints
    discount: Floats
    cost_usd: Floats  # by size and year
    benefit_usd: dict[str, Floats]  # likewise, by case


def _power(site: Site, a: Energy) -> tuple[str, Days, Floats]:
    """The data class, its days, and the power that a plant of any size could have on each."""
    days = site.daily
    short = days.dates is not None and len(days.dates) < (365 - MAX_MISSING_DAYS) * a.min_years
    kind = (
        "monthly" if site.step == "monthly" or short else "constant_head" if days.head_is_constant else "full"
    )
    if kind == "monthly":
        hours = HOURS_IN_MONTH / 1000
        days = monthly_days(by_month(days, days.available_cfs) / hours, float(days.mean(days.head_ft)))
    unlimited = flat_designs(days.available_cfs.max(), np.inf, a.efficiency, a.cfs_ft_per_kw)
    power_kw, _ = operate(days, unlimited, site.existing)
    return kind, days, np.maximum(power_kw[0], 0.0)


def simulate(site: Site, a: Energy, out: Ledger) -> Sweep:
    if site.spec.designs:
        own = site.designs(need_head=True)
        return own | {
            "monthly_mwh": np.full((len(own["energy_mwh"]), 12), np.nan),
            "data_class": DATA_CLASSES.index("designs"),
        }
    kind, days, power_kw = _power(site, a)
    exceedance = np.array([0.0] if kind == "monthly" else sorted(a.exceedance_pct, reverse=True), dtype=float)
    capacity = np.quantile(power_kw, 1 - exceedance / 100)
    head = float(np.quantile(days.head_ft, 1 - a.design_head_exceedance_pct / 100))
    if capacity.max() <= 0 or head <= 0:
        raise NothingToAdd("no size has both water and head to run on")
    if site.existing:
        out.note(
            site.id, "info", "this method is for dams without power; here it sizes on what the plant leaves"
        )
    if kind == "monthly" and site.step == "daily":
        reason = f"its record is shorter than min_years ({a.min_years:g})"
        out.note(site.id, "warning", f"{reason}, so it is cut down to monthly means, which overstate energy")
    exceedance, capacity = exceedance[capacity > 0], capacity[capacity > 0]
    monthly = by_month(days, np.minimum(power_kw, capacity[:, None]))
    return {
        "exceedance_pct": exceedance,
        "capacity_kw": capacity,
        "design_flow_cfs": capacity * a.cfs_ft_per_kw / (a.efficiency * head),
        "design_head_ft": np.full(len(capacity), head),
        "energy_mwh": monthly.sum(axis=1),
        "monthly_mwh": monthly,
        "data_class": DATA_CLASSES.index(kind),
    }


def _capital(state: str, sweep: Sweep, a: Assumptions) -> tuple[dict[str, Floats], Floats]:
    """Capital by item, and yearly operating cost."""
    kw, written = sweep["capacity_kw"], a.equations == "as-written"
    tax = a.sales_tax_rate
    if tax is None:
        tax = (
            rates.lookup("usace-2013/state_sales_tax.csv", "state").get(state, {}).get("sales_tax_rate", 0.0)
        )
    items = components.direct_usd(kw, sweep["design_head_ft"], a.max_unit_kw, a.speed_rpm, written)
    direct = np.sum(list(items.values()), axis=0)
    items |= {
        "contingency": a.contingency * direct,
        "engineering": a.engineering * direct,
        "sales tax": tax * direct,
        "licensing": components.licensing_usd(kw),
        "other": np.full(len(kw), a.other_costs_usd),
    }
    total = np.sum(list(items.values()), axis=0)
    return items, components.om_usd_per_yr(kw, sweep["energy_mwh"], direct, total, written)


def _prices(state: str, year: Ints, a: Assumptions) -> dict[str, Floats | float]:
    if a.energy_price_usd_per_mwh is not None:
        return {"best": a.energy_price_usd_per_mwh}
    region = a.price_region or rates.state_region(state, "emm_region")
    if region is None:
        raise ValueError("the price forecast covers 48 states. Give state, or the assumption price_region")
    factor = 1.0 if a.equations == "as-written" else BENEFIT_FACTOR
    outlook = factor * rates.forecast_usd_per_mwh(region)
    best = factor * rates.forecast_usd_per_mwh(region, year)
    return {"best": best, "low_price": outlook.min(), "high_price": outlook.max()}


def _shaped_mwh(state: str, sweep: Sweep, a: Assumptions) -> Floats:
    """Yearly energy with each month weighted by its price factor. A user's designs have no months."""
    factors = rates.shaping_factors(state)
    if factors is None or a.shaping == "none" or DATA_CLASSES[int(sweep["data_class"])] == "designs":
        return sweep["energy_mwh"]
    return (sweep["monthly_mwh"] * (factors[::-1] if a.shaping == "as-printed" else factors)).sum(axis=1)


def _money(state: str, sweep: Sweep, a: Assumptions) -> Money:
    items, om = _capital(state, sweep, a)
    age = np.arange(a.construction_years + a.operating_years)
    running = age >= a.construction_years
    cost = np.where(
        running, om[:, None], np.sum(list(items.values()), axis=0)[:, None] / a.construction_years
    )
    shaped_mwh, prices = _shaped_mwh(state, sweep, a), _prices(state, a.first_year + age, a)
    benefit = {case: np.outer(shaped_mwh, price * running) for case, price in prices.items()}
    credited = running & (age < a.construction_years + a.incentive_years)
    benefit["incentive"] = benefit["best"] + np.outer(sweep["energy_mwh"], a.incentive_usd_per_mwh * credited)
    return Money(items, a.first_year + age, (1 + a.discount_rate) ** -age.astype(float), cost, benefit)


@each_site
def appraise(site: Facts, sweep: Sweep, a: Assumptions, out: Ledger) -> None:
    m, kw = _money(site.state, sweep, a), sweep["capacity_kw"]
    if a.shaping != "none" and not rates.shaping_factors(site.state):
        damaged = f"the monthly price shaping factors of {site.state or 'its state'} are damaged or absent"
        out.note(site.state or site.site_id, "info", f"{damaged}, so all are 1")
    capital, cost = np.sum(list(m.items_usd.values()), axis=0), (m.cost_usd * m.discount).sum(axis=1)
    large_enough = kw >= a.min_capacity_kw
    for case, yearly in m.benefit_usd.items():
        benefit = (yearly * m.discount).sum(axis=1)
        feasible = np.flatnonzero((benefit > cost) & large_enough)
        optimal = int(np.argmax(benefit / cost + 1e6 * large_enough))
        size = int(feasible[-1]) if len(feasible) else optimal
        irr = internal_rate(yearly - m.cost_usd, m.year - a.first_year)
        add_increments(
            out, site.site_id, case, sweep, (capital, benefit, cost), size if len(feasible) else None,
            irr=irr,
            om_usd_per_yr=m.cost_usd[:, -1],
            best_ratio=(np.arange(len(kw)) == optimal) & (len(feasible) > 0),
        )  # fmt: skip
        if case != "best":
            continue
        tonnes = rates.tonnes_per_mwh_2013(a.egrid_subregion or rates.grid_of(site.state))
        pv_mwh = sweep["energy_mwh"][size] * m.discount[a.construction_years :].sum()
        small = {} if large_enough[size] else {"verdict": "too small"}
        add_ranking(
            out, site.site_id, sweep, (capital, benefit, cost), size, **small,
            feasible=len(feasible) > 0,
            merit=benefit[size] / cost[size] + 1e6 * large_enough[size],
            irr=irr[size],
            lcoe_usd_per_mwh=float(ratio(cost[size], pv_mwh)),
            co2e_tonnes=sweep["energy_mwh"][size] * tonnes,
            dollar_year=components.DOLLAR_YEAR,
            data_class=DATA_CLASSES[int(sweep["data_class"])],
            min_feasible_kw=kw[feasible[0]] if len(feasible) else np.nan,
            best_ratio_kw=kw[optimal] if len(feasible) else np.nan,
            potential_capacity_kw=kw[-1],
            potential_co2e_tonnes=sweep["energy_mwh"][-1] * tonnes,
        )  # fmt: skip
        add_costs(out, site.site_id, {item: usd[size] for item, usd in m.items_usd.items()})


def describe(site: Site, sweep: Sweep, choice: Choice, a: Assumptions, out: Ledger) -> None:
    m, size = _money(site.state, sweep, a), choice["size"]
    add_cash_flow(out, site.id, m.year, m.benefit_usd["best"][size], m.cost_usd[size], m.discount)
    if not site.spec.designs:
        _, days, power_kw = _power(site, a)
        add_operation(out, site.id, days, np.minimum(power_kw, choice["capacity_kw"]))
