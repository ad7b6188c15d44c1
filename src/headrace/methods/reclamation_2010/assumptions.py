"""Assumptions of Reclamation's 2010 assessment of capacity increases at existing plants."""

from typing import Literal

from headrace.study.base import Fraction, Growth, Life, Model, NotNegative, Positive, Rate, Year, setting


class Energy(Model):
    increases_pct: list[Positive] = setting(
        [10, 20, 30, 40, 50], "Increases of capacity to try.", min_length=1
    )
    head_loss_fraction: Fraction = setting(
        0.0, "Share of gross head lost (ours: the report gives no form).", lt=1
    )
    max_logical_units: int = setting(8, "Larger plants are grouped into this many units.", ge=1)


class Assumptions(Energy):
    price_region: Literal["NWPP", "RMPA", "CAMX"] | None = setting(
        None, "Region of the fitted prices; by default the state's. There are western regions only."
    )
    on_peak_price_usd_per_mwh: NotNegative | None = setting(
        None, "First-year price, in place of the region's."
    )
    off_peak_price_usd_per_mwh: NotNegative | None = setting(None, "Likewise.")
    price_growth: Growth = setting(0.0283, "Yearly rise of nominal prices (fitted).")
    operation: Literal["base", "intermediate", "peaking"] = setting(
        "intermediate", "Sets the on-peak share: 0.46, 0.655 (fitted) or 0.85."
    )
    on_peak_fraction: Fraction | None = setting(None, "The plant's own on-peak share of energy.")
    capacity_value: list[tuple[Fraction, NotNegative]] = setting(
        [(0, 12), (0.3, 120), (1, 200)],
        "[capacity factor, dollars per kW-year]; the 1 is fitted.",
        min_length=1,
    )
    construction_escalation: Positive = setting(1.4547325, "From 2002 to the first year (fitted).")
    inflation: Growth = setting(0.018, "General inflation.")
    om_growth: Growth = setting(0.023, "Yearly rise of operation and maintenance.")
    discount_rate: Rate = setting(0.04375, "Federal rate of 2010.")
    other_discount_rates: list[Rate] = setting([0.08, 0.12], "Each becomes a case.")
    first_year: Year = setting(2015, "Capital is paid, and benefits start, in this year.")
    valuation_year: Year = setting(2010, "Values are discounted to the start of this year.")
    operating_years: Life = setting(50, "Years of benefits.")
    choose_by: Literal["ratio", "npv"] = setting("ratio", "Which of the two chosen sizes the ranking shows.")
    egrid_subregion: Literal["NWPP", "RMPA", "CAMX", "AZNM"] | None = setting(
        None, "Subregion of the emission rates; by default the price region."
    )
    modern_design_gain: Fraction = setting(0.0172, "Energy gained from a modern runner design (fitted).")
    modern_design_age_years: NotNegative = setting(15.0, "Only older runners gain it.")
    opportunity_gain: Fraction = setting(0.03, "An efficiency gain this large counts as an opportunity.")
