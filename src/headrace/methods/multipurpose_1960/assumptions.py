"""Assumptions of the multiple-purpose method (Taylor 1960). "Ours" marks what the paper does not give."""

import datetime
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from headrace.study.base import (
    Efficiency,
    Fraction,
    Id,
    Life,
    Model,
    NotNegative,
    Positive,
    Rate,
    Year,
    setting,
)
from headrace.study.lists import NumberOrList

Monthly = Annotated[list[NotNegative], Field(min_length=12, max_length=12)]


class Alternative(Model):
    """The cheapest other source of the same power, from which the market values are worked out."""

    investment_usd_per_kw: Positive = setting(..., "Its investment.")
    interest_rate: Rate = setting(..., "Its owner's cost of money.")
    life_years: Life = setting(..., "Its life.")
    insurance_rate: Rate = setting(0.0, "Yearly insurance, as a share of the investment.")
    tax_rate: Rate = setting(0.0, "Yearly taxes, or payments in lieu of them, as a share of the investment.")
    public: bool = setting(False, "True if it is publicly financed, so that no taxes are foregone.")
    fixed_usd_per_kw_yr: NotNegative = setting(0.0, "Fixed operation, administration and standby fuel.")
    heat_rate_btu_per_kwh: NotNegative = setting(..., "Its heat rate.")
    fuel_usd_per_mmbtu: NotNegative = setting(..., "Its fuel price.")
    variable_mills_per_kwh: NotNegative = setting(0.0, "Variable operation and maintenance.")
    transmission_usd_per_kw_yr: NotNegative = setting(0.0, "Its substation and line to the market.")
    capacity_loss: Rate = setting(0.0, "Share of its capacity lost on that line.")
    energy_loss: Rate = setting(0.0, "Share of its energy lost on that line.")


class Estimate(Model):
    """The cost of one size. Sizes between two estimates are interpolated."""

    capacity_kw: Positive = setting(..., "Added capacity.")
    construction_usd: NotNegative = setting(..., "Construction cost, before `contingency` and `overhead`.")
    om_usd_per_yr: NotNegative = setting(..., "Operation and maintenance.")
    replacements_usd_per_yr: NotNegative = setting(0.0, "Replacements, as a yearly sum.")


class Replacement(Model):
    """A part that wears out before the project does."""

    cost_usd_per_kw: Positive = setting(..., "Cost of replacing it once.")
    every_years: Life = setting(..., "Its life.")


class DeferredUnit(Model):
    """A unit provided for at the start and completed later. It is valued on capacity alone."""

    capacity_kw: Positive = setting(..., "Its capacity.")
    provision_usd: NotNegative = setting(..., "Investment made for it at the start, such as a skeleton bay.")
    completion_usd: NotNegative = setting(..., "Investment to complete it.")
    om_usd_per_yr: NotNegative = setting(0.0, "Its operation and maintenance, once it runs.")
    years: list[Annotated[int, Field(ge=0)]] | None = setting(
        None, "Deferrals to evaluate; by default every fifth year of the project's life.", min_length=1
    )
    replacements_usd_per_yr: list[NotNegative] | None = setting(
        None, "Its replacements as a yearly sum over the project's life, one for each of `years`."
    )

    @model_validator(mode="after")
    def _paired(self) -> Self:
        if self.years and sorted(set(self.years)) != self.years:
            raise ValueError("years is not ordered. List each once, from the earliest")
        if self.replacements_usd_per_yr and len(self.replacements_usd_per_yr) != len(self.years or []):
            raise ValueError("replacements_usd_per_yr needs one sum for each of years")
        return self


class Energy(Model):
    efficiency: Efficiency = setting(0.85, "Turbine and generator together (ours).")
    head_loss_ft: NotNegative = setting(0.0, "Taken off the gross head.")
    rated_head_ft: Positive | None = setting(
        None, "Least net head at which the units give their full capacity; by default the mean."
    )
    load_factor: Efficiency = setting(
        0.7,
        "The system's (0.7 in Example A) or, in a thermal system, the plant's own in the critical period.",
    )
    system: Literal["hydro", "thermal"] = setting(
        "hydro",
        "In a mostly `hydro` system, capacity beyond prime power / load factor earns only its energy.",
    )
    capacities_kw: list[Positive] | None = setting(
        None, "Sizes to try; by default a range round prime power / load factor.", min_length=1
    )
    estimates: list[Estimate] = setting([], "Your costs by size. These are then the default sizes.")
    unit_kw: Positive | None = setting(None, "Or try whole numbers of units of this size.")
    max_capacity_kw: Positive | None = setting(
        None, "The most added capacity that the load or the site can take."
    )
    withdrawal_cfs: NumberOrList[NotNegative, Monthly] = setting(
        0.0, "Taken off the flow as well as `non_power_flow`: one figure, or twelve from January."
    )
    flood_space_acre_ft: Monthly | None = setting(
        None, "Storage: the part of the power pool kept empty on the first of each month, from January."
    )
    max_gap_days: int = setting(
        10,
        "Storage: gaps in the inflow up to this long are interpolated; longer ones split it (ours).",
        ge=0,
        le=62,
    )
    peak_month: int | None = setting(
        None,
        "Storage: month of the system's peak (1 to 12). Without it, capability is at the least head.",
        ge=1,
        le=12,
    )
    critical_period: tuple[datetime.date, datetime.date] | None = setting(
        None, "Run-of-river: first and last day of the system's critical period."
    )
    low_flow_exceedance_pct: float = setting(
        95.0, "Run-of-river: without that period, days drier than this stand for it (ours).", ge=50, lt=100
    )
    flood_exceedance_pct: float = setting(
        1.0, "Run-of-river: days wetter than this give the flood head (ours).", gt=0, le=50
    )
    pondage: bool = setting(False, "Run-of-river: the pool can hold a day's water for the peak hours.")
    prime_power_kw: NotNegative | None = setting(
        None, "Prime power from your own study, instead of the computed."
    )
    low_flow_capability_kw: NotNegative | None = setting(
        None, "Your own capability at low flow, at the least head or at the time of peak load."
    )
    flood_capability_kw: NotNegative | None = setting(None, "Your own capability in floods.")
    system_flood_surplus_kw: NotNegative = setting(
        0.0, "Spare capacity of the system's other plants in floods."
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.capacities_kw and self.unit_kw:
            raise ValueError("capacities_kw and unit_kw each give the sizes. Keep one")
        if self.critical_period and self.critical_period[0] > self.critical_period[1]:
            raise ValueError("critical_period ends before it starts. Put the first day first")
        return self


class Assumptions(Energy):
    sizing: Literal["incremental", "load-factor"] = setting(
        "incremental", "Choose by added benefit and cost, or the size nearest prime power / load factor."
    )
    dollar_year: Year = setting(
        2025, "The year of the dollars that you give; stand-in figures are moved to it."
    )
    interest_rate: Rate = setting(
        0.0325, "The federal water-resources rate of fiscal 2026; the paper has 0.025."
    )
    life_years: Life = setting(50, "Economic life.")
    market_capacity_usd_per_kw_yr: NotNegative | None = setting(
        None,
        "Value of capacity at the market; else from `alternative`; else $100 of 2025 (ours), with a warning.",
    )
    market_energy_mills_per_kwh: NotNegative | None = setting(
        None,
        "Value of energy there ($/MWh); else from `alternative`; else 40 of 2025 (ours), with a warning.",
    )
    alternative: Alternative | None = setting(None, "The source that the plant displaces.")
    surplus_energy_mills_per_kwh: NotNegative | None = setting(
        None,
        "Value at the site of energy from capacity beyond the load-factor limit; by default like the rest.",
    )
    hydro_credit: Fraction = setting(
        0.0, "Added to capacity's value for reliability; the paper allows up to 0.1."
    )
    capacity_loss: Rate = setting(0.0, "Share of capacity lost between the site and the market.")
    energy_loss: Rate = setting(0.0, "Share of energy lost there.")
    transmission_usd_per_kw_yr: NotNegative = setting(0.0, "The site's substation and line.")
    transmission_as: Literal["cost", "value"] = setting(
        "cost", "Count that charge as a `cost` of each installed kW, or take it off capacity's `value`."
    )
    interruptible_share: Fraction = setting(0.5, "Value of interruptible capacity, as a share of dependable.")
    downstream_gain_usd_per_yr: float = setting(0.0, "Net benefit of this storage to plants below it.")
    other_benefits_usd_per_yr: dict[Id, NotNegative] = setting(
        {}, "Benefits by other purpose. Give them only if the costs are those of the whole project."
    )
    construction_usd_per_kw: Positive | None = setting(
        None,
        "Construction cost of each kW. With no cost given, ORNL's 2015 equations stand in, with a warning.",
    )
    fixed_construction_usd: NotNegative = setting(
        0.0, "Further construction cost that is the same at any size."
    )
    om_usd_per_kw_yr: NotNegative | None = setting(None, "Operation and maintenance; by default ORNL's.")
    contingency: NotNegative = setting(0.0, "Contingencies, as a share of construction cost.", le=2)
    overhead: NotNegative = setting(
        0.0, "Engineering, supervision and administration, as a share of both.", le=2
    )
    construction_years: NotNegative = setting(2.0, "For interest during construction (ours).", le=30)
    replacements: list[Replacement] = setting([], "Parts to replace within the project's life.")
    taxes_foregone_usd_per_kw_yr: NotNegative | None = setting(
        None, "Taxes lost on each dependable kW; by default those of `alternative`, or none."
    )
    deferred_unit: DeferredUnit | None = setting(None, "A unit to add later.")

    @model_validator(mode="after")
    def _one_cost(self) -> Self:
        if self.estimates and (self.construction_usd_per_kw or self.om_usd_per_kw_yr is not None):
            raise ValueError("estimates already gives the costs. Remove it, or the costs per kW")
        if len({estimate.capacity_kw for estimate in self.estimates}) < len(self.estimates):
            raise ValueError("estimates has the same capacity_kw twice. Keep one")
        if self.deferred_unit and max(self.deferred_unit.years or [0]) > self.life_years:
            raise ValueError("deferred_unit.years goes beyond life_years. Remove the later years")
        return self
