"""Assumptions of the present-day method. "Ours" marks a judgement, "recalled" a figure not checked."""

from typing import Annotated

from pydantic import Field

from headrace.methods.present_day.plant_assumptions import Energy
from headrace.study.base import (
    Fraction,
    Growth,
    Life,
    NotNegative,
    Positive,
    Rate,
    setting,
)

Spread = Annotated[float, Field(ge=0, le=2)]


class Assumptions(Energy):
    energy_price_usd_per_mwh: NotNegative = setting(
        60.0, "What the plant is paid, not the retail price (ours: set it from your market)."
    )
    capacity_price_usd_per_kw_yr: NotNegative = setting(
        0.0, "Payment for each added kW, times its capacity factor."
    )
    price_growth: Growth = setting(0.0, "Yearly rise of both prices beyond inflation.")
    discount_rate: Rate = setting(0.0325, "Real rate; the federal water-resources rate of fiscal 2026.")
    life_years: Life = setting(50, "Years of operation; the usual federal period of analysis.")
    dollar_year: int = setting(
        2025, "Cost equations are escalated to this year by the BLS CPI-U.", ge=2012, le=2200
    )
    cost_index_ratio: Positive | None = setting(None, "Your own index from 2014 to the dollar year, instead.")
    capital_multiplier: Positive = setting(1.0, "Scales the ORNL 2015 capital cost.")
    unit_cost_share: Fraction = setting(
        0.3, "Share of that cost which grows with the number of units (ours)."
    )
    unit_cost_exponent: NotNegative = setting(
        0.28, "It grows as units to this power (from INEEL's Kaplan cost)."
    )
    licensing_multiplier: NotNegative = setting(1.0, "Scales INEEL's licensing cost, as USACE 2013 gives it.")
    fixed_site_cost_usd: NotNegative = setting(
        500_000.0, "Studies, permits and mobilisation at any size (ours)."
    )
    grid_usd_per_kw: NotNegative = setting(100.0, "Substation and interconnection (ours).")
    line_miles: NotNegative = setting(1.0, "Length of new power line (ours).")
    line_usd_per_mile: NotNegative = setting(250_000.0, "Its cost (ours).")
    other_costs_usd: NotNegative = setting(0.0, "Further site costs, such as fish passage or dam repair.")
    construction_finance_factor: float = setting(
        1.0645, "Interest during construction (NREL ATB 2024).", ge=1
    )
    min_om_usd_per_yr: NotNegative = setting(15_000.0, "Floor under ORNL's operation and maintenance (ours).")
    egrid_subregion: str | None = setting(None, "Subregion of EPA's eGRID2023 rate; by default the state's.")
    draws: int = setting(512, "Monte Carlo draws for each site; 0 turns uncertainty off.", ge=0, le=20_000)
    seed: int = setting(1983, "Seed of the draws.", ge=0)
    flow_spread: Spread | None = setting(None, "Standard deviation of ln flow; by default the site's own.")
    head_spread: Spread | None = setting(None, "The same for head.")
    cost_spread: Spread = setting(0.3, "The same for cost (ours).")
    price_spread: Spread = setting(0.2, "The same for price (ours).")
