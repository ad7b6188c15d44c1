"""The tables of the microhydro handbook's method."""

from headrace.tables.common import common
from headrace.tables.declare import Table, flag, fraction, number, text

TITLE = "Microhydro"
_NET_HEAD = number("net_head_ft", "Head after the pipe, at the design flow")
_RETURN = [
    *common("npv_usd irr"),
    number("equity_ratio", "Benefit-cost ratio on equity, which decides", "Ratio on equity"),
    number("payback_years", "Payback of the equity"),
    number("handbook_ratio", "The handbook's, which counts borrowed money twice", "Handbook's ratio"),
]

TABLES = [
    Table(
        "microhydro",
        "Plant, pipe and owner's return",
        "A row per site; [microhydro-1983](methods/microhydro-1983.md) gives the equations.",
        [
            *common("method site_id capacity_kw design_flow_cfs"),
            number("gross_head_ft", "Head before the pipe"),
            _NET_HEAD,
            number("drive_rating_kw", "The water's whole power, to rate the drive by"),
            number("potential_kwh", "What the plant can make"),
            fraction("plant_factor", "That as a share of full output"),
            number("own_use_kwh", "What the owner uses"),
            number("sold_kwh", "What is sold"),
            number("unmet_load_kwh", "The load that the plant misses"),
            number("usable_low_flow_cfs", "Low flow less the instream share"),
            number("peak_load_kw", "The owner's peak load"),
            number("head_for_load_ft", "The head at which that flow carries that load"),
            text("penstock_material", "The chosen pipe's material"),
            number("penstock_diameter_in", "Its diameter"),
            number("penstock_velocity_fps", "Velocity in it at the design flow"),
            number("penstock_head_loss_ft", "Head lost in it"),
            number("penstock_design_pressure_psi", "Pressure in it, with surge"),
            number("penstock_rating_psi", "The pressure that it is rated for"),
            text("turbine_types", "Suitable turbines"),
            number("specific_speed", "The turbine's specific speed"),
            number("critical_sigma", "The cavitation coefficient that the turbine needs"),
            number("plant_sigma", "The one that the plant gives"),
            number("highest_setting_ft", "The highest safe runner above tailwater"),
            *common("capital_usd capital_usd_per_kw"),
            number("revenue_usd_per_yr", "Value of the energy used and sold"),
            number("operating_usd_per_yr", "Operating cost"),
            number("equity_usd", "The owner's own money"),
            number("loan_payment_usd_per_yr", "Payment on the loan"),
            number("screening_cost_usd_per_yr", "Loan payment, operating cost and depreciation"),
            flag("passes_screen", "Revenue covers that, which is the handbook's quick test"),
            *_RETURN,
            number("discounted_payback_years", "Discounted payback of the equity"),
            number("handbook_payback_years", "The handbook's payback"),
            number("handbook_discounted_payback_years", "The handbook's discounted payback"),
            number("no_loan_ratio", "Benefit-cost ratio with no loan", "Ratio without a loan"),
            number("no_loan_payback_years", "Payback with no loan"),
            number("hydro_usd_per_kwh", "Cost of this plant's energy", "Cost of hydropower"),
            number("diesel_usd_per_kwh", "Cost of a diesel set's", "Cost of diesel power"),
            number("utility_usd_per_kwh", "Cost of the utility's", "Cost of utility power"),
            number("diesel_fuel_usd_per_yr", "What the owner's use would cost in fuel"),
            number("diesel_payback_years", "Capital over that"),
            number("utility_bill_usd_per_yr", "What it would cost from the utility"),
            number("utility_payback_years", "Capital over that"),
        ],
        note="The ratio on equity decides. The handbook's ratio charges borrowed money twice, and is only "
        "for comparison with the handbook.",
    ),
    Table(
        "sensitivity",
        "If one thing changes",
        "A row per site and change of one input.",
        [*common("method site_id"), text("change", "What changes"), *_RETURN, *common("feasible")],
        note="Each row works out the whole cash flow again.",
    ),
    Table(
        "penstocks",
        "Pipes tried",
        "† A row per pipe tried.",
        [
            *common("method site_id chosen"),
            text("material", "The pipe's material"),
            number("diameter_in", "Its diameter"),
            number("usd_per_ft", "Its price", "Price"),
            number("rating_psi", "The pressure that it is rated for"),
            number("velocity_fps", "Velocity at the design flow"),
            number("head_loss_ft", "Head lost at the design flow"),
            _NET_HEAD,
            number("design_pressure_psi", "Pressure, with surge"),
            flag("enough_head", "It leaves enough head"),
            flag("strong_enough", "It bears the pressure"),
        ],
    ),
]
