"""Reservoirs, and costs that several purposes share."""

from headrace.tables.common import COMMON, common
from headrace.tables.declare import Place, Table, flag, number, text, whole

TITLE = "Storage and shared costs"
_POWER = [
    *common("capacity_kw"),
    number("prime_power_kw", "Mean power in the critical period"),
    number("load_factor_kw", "What that supports at the system's load factor", "Capacity at the load factor"),
    number("dependable_kw", "Added capacity that is dependable"),
    number("interruptible_kw", "Added capacity that is not"),
]
_YEARLY = [
    number("om_usd", "Operation and maintenance"),
    number("replacements_usd", "Interim replacements"),
    number("transmission_usd", "Transmission"),
    number("annual_charges_usd", "The sum of the yearly charges"),
    number("annual_benefit_usd", "The yearly benefit"),
]
_TAXES = number("taxes_foregone_usd", "Taxes that a private plant would pay")

TABLES = [
    Table(
        "storage",
        "Reservoir",
        "A row per site. [multipurpose-1960](methods/multipurpose-1960.md) gives the equations of this "
        "table and those below.",
        [
            *common("method site_id"),
            number("usable_storage_acre_ft", "The power pool"),
            number("mean_inflow_cfs", "Inflow net of withdrawals"),
            number("firm_flow_cfs", "The greatest steady release"),
            text("critical_start", "The last full pool", "Critical period begins"),
            text("critical_end", "The deepest drawdown", "Critical period ends"),
            number("critical_mean_head_ft", "Mean head in the critical period"),
            number("dependable_head_ft", "The head at which dependable capacity is rated"),
            *_POWER,
        ],
        note="The critical period runs from the last full pool to the deepest drawdown.",
    ),
    Table(
        "mass_curve",
        "Mass curve",
        "† A row per month.",
        [
            *common("method site_id"),
            text("date", "The month's end"),
            number("cumulative_inflow_acre_ft", "Inflow so far"),
            number("cumulative_release_acre_ft", "Release so far, with spill"),
            number("storage_acre_ft", "Water in store"),
            flag("critical", "The month lies in the critical period"),
        ],
        place=Place.LONG,
    ),
    Table(
        "power_benefits",
        "Value of the power",
        "A row per site. Benefits are yearly.",
        [
            *common("method site_id"),
            *_POWER,
            number("market_capacity_usd_per_kw_yr", "Before transmission", "Capacity value at the market"),
            number("market_energy_mills_per_kwh", "Before transmission", "Energy value at the market"),
            number("site_capacity_usd_per_kw_yr", "After transmission", "Capacity value at the site"),
            number("site_energy_mills_per_kwh", "After transmission", "Energy value at the site"),
            number("capacity_benefit_usd", "Benefit of the capacity"),
            number("energy_benefit_usd", "Benefit of the energy"),
            number("downstream_gain_usd", "Benefit at plants downstream"),
            number("other_purposes_benefit_usd", "Benefit to other purposes"),
        ],
        note="Benefits are yearly.",
    ),
    Table(
        "annual_charges",
        "Annual charges by size",
        "A row per site and size. Amounts after the investment are yearly.",
        [
            *common("method site_id capacity_kw chosen"),
            number("first_cost_usd", "Cost of construction"),
            number("interest_during_construction_usd", "Interest on that while it is built"),
            number("investment_usd", "The sum of the two"),
            number("interest_usd", "Interest on the investment"),
            number("amortization_usd", "Its repayment"),
            _TAXES,
            *_YEARLY,
        ],
        note="Amounts after the investment are yearly.",
    ),
    Table(
        "deferred_units",
        "A unit added later",
        "A row per site and delay. Amounts after the present worth of completion are uniform and yearly.",
        [
            *common("method site_id capacity_kw"),
            whole("deferral_years", "The delay"),
            number("multiplier", "The factor that spreads a late yearly amount over the whole life"),
            number(
                "completion_present_worth_usd", "The cost of completing the unit, discounted to the start"
            ),
            number("provision_usd", "Charge for providing for the unit at the start"),
            number("completion_usd", "Charge for completing it"),
            *_YEARLY,
            number("incremental_ratio", "The unit's benefit over its charges"),
            number("overall_ratio", "The project's ratio with the unit"),
            number("break_even_year", "The delay at which the unit's ratio falls to 1"),
        ],
        note="Amounts after the present worth of completion are yearly.",
    ),
    Table(
        "allocation",
        "Cost shared among purposes",
        "A row per site and purpose. Amounts are yearly, in the `dollar_year` of this table.",
        [
            *common("site_id"),
            text("purpose", "The purpose"),
            number("benefit_usd", "Its benefit, as given"),
            number("alternative_cost_usd", "The cost of serving it otherwise, as given"),
            number("separable_cost_usd", "What it adds to the project's cost, as given"),
            _TAXES,
            number("limited_benefit_usd", "The lesser of benefit and alternative cost"),
            number("remaining_benefit_usd", "That less the separable cost"),
            number("joint_share_usd", "Its share of the joint cost"),
            number("allocated_cost_usd", "That plus its separable cost"),
            COMMON["benefit_cost_ratio"].means("Benefit over allocated cost"),
            number("project_cost_usd", "The allocation less taxes foregone"),
            number("repayment_usd_per_kw_yr", "The same for each firm kW"),
            *common("dollar_year"),
        ],
        note="By separable costs and remaining benefits. All amounts are yearly.",
        place=Place.ANSWER,
        leading="site_id purpose allocated_cost_usd benefit_cost_ratio",
        group="water",
    ),
]
