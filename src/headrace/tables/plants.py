"""What the ranked design generates, and what existing plants do."""

from headrace.tables.common import common
from headrace.tables.declare import Place, Table, flag, fraction, number, text, whole, year

TITLE = "Energy and existing plants"
_SIMULATED = number("simulated_mwh", "Simulated energy, uncalibrated", unit="MWh")
_RECORDED = number("recorded_mwh", "Recorded energy", unit="MWh")

TABLES = [
    Table(
        "monthly_energy",
        "Energy by month",
        "† The ranked design, by month.",
        [*common("method site_id month"), number("energy_mwh", "Mean energy added in the month", unit="MWh")],
        place=Place.LONG,
    ),
    Table(
        "yearly_energy",
        "Energy by water year",
        "† The ranked design, by water year.",
        [*common("method site_id water_year days"), number("energy_mwh", "Added on those days", unit="MWh")],
        place=Place.LONG,
    ),
    Table(
        "power_duration",
        "Power duration",
        "† The ranked design, by exceedance.",
        [*common("method site_id exceedance_pct"), number("power_kw", "Added power")],
        place=Place.LONG,
    ),
    Table(
        "verification",
        "Simulated against recorded generation",
        "A row per site with recorded `generation`.",
        [
            *common("site_id"),
            whole("months", "The whole months that both cover, over which the energy is summed"),
            _SIMULATED,
            _RECORDED,
            number("bias_pct", "Simulated over recorded, less one"),
            number("monthly_nse", "Of the uncalibrated months", "Monthly Nash-Sutcliffe efficiency"),
            year("calibrated_through", "With `calibration`: the last year fitted"),
            number("calibration_factor", "The factor fitted"),
            fraction("calibrated_efficiency", "The efficiency that it implies"),
            whole("holdout_months", "Months after the last year fitted", "Later months"),
            number("holdout_bias_pct", "Bias of the calibrated plant in those", "Bias in later years"),
            number("holdout_nse", "Its efficiency in those", "Nash-Sutcliffe efficiency in later years"),
        ],
        note="Over the months that both cover.",
        place=Place.ANSWER,
        leading="site_id months simulated_mwh recorded_mwh bias_pct monthly_nse",
        group="water",
    ),
    Table(
        "verification_months",
        "Simulated and recorded generation by month",
        "The months behind `verification`.",
        [*common("site_id"), text("month", "Year and month"), _SIMULATED, _RECORDED],
        place=Place.LONG,
        group="water",
    ),
    Table(
        "upkeep",
        "Upkeep of the existing plant",
        "`reclamation-2010`: a row per existing plant.",
        [
            *common("method site_id"),
            number("existing_mwh", "The existing plant's energy"),
            number("runner_age_years", "The age of its runners"),
            number("efficiency_gain_pct", "The efficiency that new runners would gain"),
            number("efficiency_gain_mwh", "The energy that they would gain"),
            number("efficiency_co2e_tonnes", "The emissions that this would avoid"),
            flag("efficiency_opportunity", "The gain reaches the method's threshold"),
            number("outage_mwh", "What a year without the last logical unit would lose"),
            number("outage_co2e_tonnes", "The emissions that this would cause"),
        ],
        note="The outage is of the last logical unit, for a year.",
    ),
    Table(
        "logical_units",
        "Energy of the existing plant by logical unit",
        "`reclamation-2010`: a row per unit of the existing plant.",
        [*common("method site_id"), whole("unit", "Place in the order of loading"), *common("energy_mwh")],
        note="Units are loaded in this order.",
    ),
    Table(
        "outages",
        "Energy lost in an outage",
        "`reclamation-2010`: a row per outage.",
        [
            *common("method site_id"),
            whole("units_out", "Units out of service"),
            whole("months", "The length of the outage"),
            whole("start_month", "The start that loses least, 1 to 12"),
            number("lost_mwh", "Energy lost", unit="MWh"),
        ],
        note="Each starts in the month that loses least.",
    ),
]
