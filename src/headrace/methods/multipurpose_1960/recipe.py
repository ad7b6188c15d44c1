"""The three steps of multipurpose-1960, and the tables that they write."""

import numpy as np

from headrace.arrays import Floats
from headrace.economics.annual_charges import annual_charges, last_paying_size
from headrace.economics.discounting import annuity_factor, internal_rate
from headrace.economics.power_value import load_factor_capacity_kw
from headrace.economics.sizing import ratio
from headrace.energy.reservoir import Operation
from headrace.energy.water_power import required_flow_cfs
from headrace.methods.ledger import Ledger
from headrace.methods.multipurpose_1960.assumptions import Assumptions, Energy
from headrace.methods.multipurpose_1960.money import add_deferred_unit, benefits, costs, unit_values
from headrace.methods.multipurpose_1960.plant import Water, added_classes, site_water, sizes_kw
from headrace.methods.recipe import Choice, Facts, Site, Sweep, each_site
from headrace.methods.reservoirs import firm_flow_doubts
from headrace.methods.rows import add_cash_flow, add_costs, add_increments, add_operation, add_ranking
from headrace.methods.stand_ins import StandIns
from headrace.units import ACRE_FT_PER_CFS_DAY

STORAGE_KEYS = (
    "usable_storage_acre_ft",
    "mean_inflow_cfs",
    "firm_flow_cfs",
    "critical_start",  # days since 1970, as a sweep holds only numbers
    "critical_end",
    "critical_mean_head_ft",
    "dependable_head_ft",
)


def simulate(site: Site, given: Energy, out: Ledger) -> Sweep:
    """Prime power, then the energy and the capacity classes of each size."""
    water = site_water(site, given)
    prime_kw = given.prime_power_kw
    if prime_kw is None:
        prime_kw = np.nan if water is None else water.prime_power_kw
    existing_kw = site.spec.existing.capacity_kw if site.spec.existing else 0.0
    backed_kw = float(np.maximum(load_factor_capacity_kw(prime_kw, given.load_factor) - existing_kw, 0.0))
    if water is None or site.spec.designs:
        sweep = site.designs()
        limit_kw = np.inf if np.isnan(backed_kw) else backed_kw
        backed_mwh = float(np.interp(limit_kw, sweep["capacity_kw"], sweep["energy_mwh"]))
        if water is not None:
            sweep["design_head_ft"] = np.nan_to_num(sweep["design_head_ft"], nan=water.rated_head_ft)
    else:
        sweep = _simulated(water, sizes_kw(water, backed_kw, given))
        backed_mwh = water.energy_mwh(backed_kw)
    allowed = sweep["capacity_kw"] <= (given.max_capacity_kw or np.inf)
    if not allowed.any():
        raise ValueError("every size is above max_capacity_kw. Raise it, or add a smaller size")
    sweep = {name: values[allowed] for name, values in sweep.items()}
    if np.isnan(prime_kw) and given.low_flow_capability_kw is None:
        out.note(
            site.id, "warning", "with no flows, capacity earns no benefit. Give prime_power_kw, or a flow"
        )
    classes = added_classes(sweep["capacity_kw"], existing_kw, prime_kw, water, given)
    return {
        **sweep,
        **classes._asdict(),
        "surplus_mwh": np.maximum(sweep["energy_mwh"] - backed_mwh, 0.0) * (given.system == "hydro"),
        "prime_power_kw": prime_kw,
        "load_factor_kw": backed_kw,
        "existing_kw": existing_kw,
        **dict(zip(STORAGE_KEYS, _storage_figures(site, water, out), strict=True)),
    }


def _simulated(water: Water, capacity_kw: Floats) -> Sweep:
    flow = required_flow_cfs(capacity_kw, water.rated_head_ft, water.efficiency)
    spare, weights = water.spare_cfs, water.days.weights
    return {
        "capacity_kw": capacity_kw,
        "energy_mwh": np.array([water.energy_mwh(kw) for kw in capacity_kw]),
        "design_head_ft": np.full(len(flow), water.rated_head_ft),
        "design_flow_cfs": flow,
        "exceedance_pct": np.array([100 * weights[spare >= cfs].sum() for cfs in flow]),
    }


def _storage_figures(site: Site, water: Water | None, out: Ledger) -> list[float]:
    """The values of STORAGE_KEYS, with a warning for whatever makes the firm flow doubtful."""
    if water is None or water.reservoir is None or site.spec.storage is None:
        return [np.nan] * len(STORAGE_KEYS)
    run, (bottom, top) = water.reservoir, site.spec.storage.pool_acre_ft
    first, last = run.dates[run.critical][[0, -1]]
    mean_cfs = float(np.average(run.inflow_cfs, weights=water.days.weights))
    for text in firm_flow_doubts(run, mean_cfs, "max_gap_days"):
        out.note(site.id, "warning", text)
    head_ft = float(water.days.head_ft[run.critical].mean())
    days = [float(day.astype(int)) for day in (first, last)]
    return [top - bottom, mean_cfs, run.firm_flow_cfs, *days, head_ft, water.low_head_ft]


@each_site
def appraise(site: Facts, sweep: Sweep, given: Assumptions, out: Ledger) -> None:
    """Yearly benefits against annual charges. Present values are those amounts over the project's life."""
    stand_ins, rate, life = StandIns(given.dollar_year), given.interest_rate, given.life_years
    values = unit_values(given, stand_ins)
    gains, cost = benefits(sweep, values.site, given), costs(sweep, given, stand_ins)
    benefit, first_cost, recurring = (np.sum([*parts.values()], axis=0) for parts in (gains, *cost))
    charges = annual_charges(first_cost, rate, life, given.construction_years, recurring)
    size = _chosen(sweep, benefit, charges.total_usd, given)
    stand_ins.report(site.site_id, out)
    if given.sizing == "incremental" and 0 < size == len(benefit) - 1 and given.max_capacity_kw is None:
        out.note(
            site.site_id,
            "warning",
            f"the largest size tried, {sweep['capacity_kw'][size]:,.0f} kW, was chosen, so a larger one may "
            "pay more. Check the cost per kW, then try larger sizes or give max_capacity_kw",
        )

    factor, years = annuity_factor(rate, life), np.arange(life + 1)
    money = (charges.investment_usd, benefit * factor, charges.total_usd * factor)
    income = np.where(years, benefit[size], 0.0)
    outlay = np.where(years, recurring[size], charges.investment_usd[size])
    add_increments(out, site.site_id, "best", sweep, money, size)
    add_ranking(
        out,
        site.site_id,
        sweep,
        money,
        size,
        feasible=bool(benefit[size] >= charges.total_usd[size]),
        dollar_year=given.dollar_year,
        irr=float(internal_rate(income - outlay, years)),
        # The whole project's charges are no cost of energy.
        lcoe_usd_per_mwh=np.nan
        if given.other_benefits_usd_per_yr
        else float(ratio(charges.total_usd, sweep["energy_mwh"])[size]),
    )
    capital = cost.first | {"interest during construction": charges.interest_during_construction_usd}
    add_costs(out, site.site_id, {item: usd[size] for item, usd in capital.items() if usd[size]})
    add_cash_flow(out, site.site_id, years, income, outlay, (1 + rate) ** -years.astype(float))
    out.add(
        "annual_charges",
        site_id=site.site_id,
        capacity_kw=sweep["capacity_kw"],
        first_cost_usd=first_cost,
        **{name: usd for name, usd in vars(charges).items() if name != "total_usd"},
        **cost.yearly,
        annual_charges_usd=charges.total_usd,
        annual_benefit_usd=benefit,
        chosen=np.arange(len(benefit)) == size,
    )
    plant = {name: float(sweep[name]) for name in ("prime_power_kw", "load_factor_kw")}
    plant |= {name: sweep[name][size] for name in ("capacity_kw", "dependable_kw", "interruptible_kw")}
    out.add(
        "power_benefits",
        site_id=site.site_id,
        **plant,
        **{f"market_{name}": value for name, value in values.market._asdict().items()},
        site_capacity_usd_per_kw_yr=values.site.capacity_usd_per_kw_yr - given.transmission_usd_per_kw_yr,
        site_energy_mills_per_kwh=values.site.energy_mills_per_kwh,
        **{name: usd[size] for name, usd in gains.items()},
    )
    add_deferred_unit(out, site.site_id, values.site, benefit[size], charges.total_usd[size], given)
    if not np.isnan(sweep["firm_flow_cfs"]):
        figures = {name: float(sweep[name]) for name in STORAGE_KEYS}
        dates = {
            name: str(np.datetime64(int(figures[name]), "D")) for name in ("critical_start", "critical_end")
        }
        out.add("storage", site_id=site.site_id, **{**figures, **dates}, **plant)


def _chosen(sweep: Sweep, benefit_usd: Floats, charges_usd: Floats, given: Assumptions) -> int:
    if given.sizing == "incremental":
        return last_paying_size(benefit_usd, charges_usd)
    if not sweep["load_factor_kw"] > 0:
        raise ValueError(
            "there is no prime power to size new units by. Give prime_power_kw, or sizing: incremental"
        )
    return int(np.argmin(np.abs(sweep["capacity_kw"] - sweep["load_factor_kw"])))


def describe(site: Site, sweep: Sweep, choice: Choice, given: Assumptions, out: Ledger) -> None:
    """The chosen size's operation, and a reservoir's mass curve."""
    water = site_water(site, given)
    if water is not None and not site.spec.designs:
        add_operation(out, site.id, water.days, water.output_kw(sweep["capacity_kw"][int(choice["size"])]))
    if water is not None and water.reservoir is not None and site.spec.storage is not None:
        _add_mass_curve(out, site.id, water.reservoir, site.spec.storage.pool_acre_ft[1])


def _add_mass_curve(out: Ledger, site_id: str, run: Operation, full_acre_ft: float) -> None:
    """The end of each month, and of the first and last day of the record and of the critical period."""
    first, last = run.critical.start, run.critical.stop - 1
    month_ends = np.flatnonzero(np.diff(run.dates.astype("datetime64[M]")).astype(int))
    shown = np.unique(np.r_[0, month_ends, first, last, len(run.dates) - 1])
    out.add(
        "mass_curve",
        site_id=site_id,
        date=run.dates[shown].astype(str),
        cumulative_inflow_acre_ft=np.cumsum(run.inflow_cfs)[shown] * ACRE_FT_PER_CFS_DAY,
        cumulative_release_acre_ft=np.cumsum(run.outflow_cfs)[shown] * ACRE_FT_PER_CFS_DAY,
        storage_acre_ft=np.round(full_acre_ft - run.drawdown_acre_ft[shown], 3)
        + 0.0,  # no -0 at an empty pool
        critical=(shown >= first) & (shown <= last),
    )
