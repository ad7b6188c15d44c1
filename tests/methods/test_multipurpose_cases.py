"""Every core case of Taylor (1960), through the functions that the method uses."""

from types import SimpleNamespace

import numpy as np
import pytest
from methods.worked_cases import cases, check

from headrace.economics import power_value
from headrace.economics.allocation import allocate
from headrace.economics.annual_charges import annual_charges, last_paying_size, sinking_fund_factor
from headrace.economics.deferral import break_even_year, deferral_multiplier, deferred_unit
from headrace.economics.discounting import capital_recovery_factor
from headrace.economics.power_value import PowerValue, capacity_classes, site_value
from headrace.economics.sizing import incremental_ratio, ratio
from headrace.energy.water_power import power_kw
from headrace.hydrology.firm_flow import drawdown_acre_ft, firm_flow

CASES = cases("multipurpose-1960")


def a_at_site_values(c):
    market = PowerValue(c.market_capacity_usd_per_kw_yr, c.market_energy_mills_per_kwh)
    terms = (c.hydro_credit, c.capacity_loss, c.energy_loss)
    net = site_value(market, *terms, c.transmission_usd_per_kw_yr)
    return {
        "capacity_before_transmission_usd_per_kw_yr": site_value(market, *terms).capacity_usd_per_kw_yr,
        "site_capacity_usd_per_kw_yr": net.capacity_usd_per_kw_yr,
        "site_energy_mills_per_kwh": net.energy_mills_per_kwh,
    }


def a_load_factor_sizing(c):
    return {"capacity_kw": power_value.load_factor_capacity_kw(c.prime_power_kw, c.load_factor)}


def a_unit_rating_increments(c):
    benefit = power_value.energy_benefit_usd(np.cumsum([0, *c.added_energy_gwh]), c.energy_mills_per_kwh)
    cost = np.array(c.annual_cost_kusd)
    return {
        "added_kw": np.diff(c.unit_kw),
        "added_cost_kusd": np.diff(cost),
        "added_benefit_kusd": np.diff(benefit),
        "incremental_bc": incremental_ratio(benefit, cost)[1:],
        "selected_unit_kw": c.unit_kw[last_paying_size(benefit, cost)],
    }


def amortization_factor(c):
    return {
        "sinking_fund_pct": 100 * sinking_fund_factor(c.rate, c.life_yr),
        "capital_recovery": capital_recovery_factor(c.rate, c.life_yr),
    }


def deferral_multipliers(c):
    return {"multiplier": deferral_multiplier(c.rate, c.life_yr, c.deferral_yr)}


def a_deferred_20th_unit(c):
    amounts = {name.replace("kusd", "usd"): value for name, value in vars(c).items() if "kusd" in name}
    unit = deferred_unit(c.rate, c.life_yr, c.deferral_yr, **amounts)
    return {
        "provision_annual_kusd": unit.provision_usd[0],
        "completion_present_worth_kusd": unit.completion_present_worth_usd,
        "interest_amortization_kusd": unit.completion_usd,
        "om_kusd": unit.om_usd,
        "transmission_kusd": unit.transmission_usd,
        "completion_subtotal_kusd": unit.annual_charges_usd - unit.provision_usd,
        "total_charges_kusd": unit.annual_charges_usd,
        "benefit_kusd": unit.annual_benefit_usd,
        "bc": unit.incremental_ratio,
        "break_even_yr": break_even_year(c.deferral_yr, unit.incremental_ratio),
    }


def a_unit_benefit_and_line_charge(c):
    market, classes = PowerValue(c.market_capacity_usd_per_kw_yr, 0), capacity_classes(c.unit_kw, c.unit_kw)
    gross, net = (
        power_value.capacity_benefit_usd(classes, site_value(market, 0, c.capacity_loss, 0, line)[0], 0)
        / 1000
        for line in (0, c.transmission_usd_per_kw_yr)
    )
    return {"benefit_kusd": gross, "transmission_kusd": gross - net}


def a_annual_charges(c):
    found = annual_charges(c.first_cost_kusd, c.rate, c.life_yr, c.construction_yr, c.omr_kusd)
    named = {name.replace("usd", "kusd"): value for name, value in vars(found).items()}
    named["annual_charges_kusd"] = named.pop("total_kusd")
    return named


def a_benefits(c):
    classes = capacity_classes(c.dependable_kw, c.dependable_kw)
    capacity = power_value.capacity_benefit_usd(classes, c.capacity_usd_per_kw_yr, 0.5) / 1000
    energy = power_value.energy_benefit_usd(c.energy_gwh, c.energy_mills_per_kwh)
    by_purpose = [capacity + energy, *c.other_benefits_kusd.values()]
    return {
        "capacity_benefit_kusd": capacity,
        "energy_benefit_kusd": energy,
        "power_benefit_kusd": by_purpose[0],
        "total_benefit_kusd": sum(by_purpose),
        "project_bc": ratio(sum(by_purpose), c.annual_charges_kusd),
        "single_purpose_bc": ratio(by_purpose, c.alternative_cost_kusd),
    }


def _allocated(c, taxes):
    shares = allocate(
        c.total_cost_kusd, c.benefit_kusd, c.alternative_cost_kusd, c.separable_cost_kusd, taxes
    )
    assert shares.findings == []
    return shares, {
        "limited_benefit_kusd": shares.limited_benefit_usd,
        "remaining_benefit_kusd": shares.remaining_benefit_usd,
        "joint_cost_kusd": shares.joint_cost_usd,
        "joint_share_kusd": shares.joint_share_usd,
        "allocation_kusd": shares.allocated_cost_usd,
        "bc": shares.benefit_cost_ratio,
        "power_repayment_usd_per_kw_yr": 1000 * shares.repayment_usd_per_kw_yr(0, c.firm_kw),
    }


def a_cost_allocation(c):
    return _allocated(c, 0)[1]


def allocation_with_taxes_foregone(c):
    shares, found = _allocated(c, c.taxes_foregone_kusd)
    repaid = shares.project_cost_usd
    return found | {"project_cost_kusd": repaid, "project_cost_total_kusd": repaid.sum()}


def run_of_river_capacity_classes(c):
    market = PowerValue(c.market_capacity_usd_per_kw_yr, 0)
    value, _ = site_value(market, c.hydro_credit, c.capacity_loss, 0, c.transmission_usd_per_kw_yr)
    classes = capacity_classes(
        c.installed_kw, c.low_flow_capability_kw, c.flood_capability_kw, c.system_flood_surplus_kw
    )
    benefit = power_value.capacity_benefit_usd(classes, value, c.interruptible_value_share)
    return {"site_capacity_usd_per_kw_yr": value, **classes._asdict(), "capacity_benefit_usd": benefit}


def storage_critical_period(c):
    firm = firm_flow(c.inflow_cfs, c.usable_storage_acre_ft, c.step_days)
    empty = drawdown_acre_ft(c.inflow_cfs, firm.flow_cfs, c.step_days)
    mean_empty = ((empty[:-1] + empty[1:]) / 2)[firm.first : firm.last + 1]
    head = np.interp(mean_empty, [0, c.usable_storage_acre_ft], [c.head_full_ft, c.head_empty_ft])
    prime = power_kw(firm.flow_cfs, head, c.efficiency).mean()
    return {
        "storage_for_trial_release_acre_ft": drawdown_acre_ft(
            c.inflow_cfs, c.trial_release_cfs, c.step_days
        ).max(),
        "firm_flow_cfs": firm.flow_cfs,
        "critical_first_step": firm.first + 1,
        "critical_last_step": firm.last + 1,
        "critical_mean_head_ft": head.mean(),
        "prime_power_kw": prime,
        "capacity_kw": power_value.load_factor_capacity_kw(prime, c.load_factor),
    }


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case["tier"] == "core"])
def test_worked_case(name):
    work_out = globals()[name.replace("-", "_")]
    check(CASES[name], work_out(SimpleNamespace(**CASES[name]["inputs"])))
