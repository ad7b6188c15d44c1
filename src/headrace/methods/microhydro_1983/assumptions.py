"""Assumptions of the Microhydropower Handbook (1983). "Ours" marks what the handbook does not give."""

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

Percent = Annotated[float, Field(ge=0, le=100)]
DaySteps = Annotated[list[NotNegative], Field(min_length=1, max_length=96)]
Material = Literal["pvc", "polyethylene", "frp", "steel", "asbestos_cement"]


class Appliance(Model):
    """Something that draws power."""

    name: str = setting("", "A label.")
    watts: Positive = setting(..., "Its rating.")
    utilisation: Fraction = setting(1.0, "The share of that rating which it draws in its hours.")
    hours: list[Annotated[int, Field(ge=0, le=23)]] = setting([*range(24)], "Its hours of the day, 0 to 23.")


class Pipe(Model):
    """A pipe on offer."""

    material: Material = setting(..., "Its material.")
    diameter_in: Positive = setting(..., "Inside diameter.")
    usd_per_ft: Positive | None = setting(None, "Installed price. Give it for every pipe or for none.")
    rating_psi: Positive | None = setting(None, "Pressure rating; by default the handbook's for 8 or 10 in.")
    wave_speed_fps: Positive | None = setting(
        None, "Speed of a pressure wave, instead of the handbook's surge."
    )


class Penstock(Model):
    """The pipe from the intake to the turbine."""

    length_ft: Positive = setting(..., "Length.")
    bends: int = setting(0, "Number of 45-degree bends.", ge=0)
    valves: int = setting(1, "Number of isolation valves.", ge=0)
    canal_fall_ft: NotNegative = setting(0.0, "Head lost in a canal above the intake.")
    required_net_head_ft: Positive | None = setting(
        None, "What the turbine needs; by default nine tenths of the head below the canal (ours)."
    )
    pipes: list[Pipe] = setting([], "Pipes to choose from; by default standard sizes from about 4 ft/s down.")

    @model_validator(mode="after")
    def _all_priced(self) -> Self:
        if len({pipe.usd_per_ft is None for pipe in self.pipes}) > 1:
            raise ValueError("some pipes have usd_per_ft and some do not. Price them all, or none")
        return self


class Turbine(Model):
    """What the specific speed and the setting need."""

    speed_rpm: Positive = setting(..., "Runner speed.")
    altitude_ft: float = setting(..., "Height of the tailwater above the sea.", ge=-1500, le=15_000)
    water_f: float = setting(70.0, "Warmest water, in degrees Fahrenheit (ours).", ge=32, le=110)
    efficiency: Efficiency = setting(0.8, "The turbine's best efficiency, for its shaft power.")
    critical_sigma: Positive | None = setting(None, "From model tests; by default from the specific speed.")
    setting_ft: float | None = setting(None, "Planned height of the runner above the lowest tailwater.")


class Energy(Model):
    size_for: Literal["energy", "load"] = setting(
        "energy", "Size from the duration curve for most `energy`, or to carry the owner's `load` all year."
    )
    exceedance_pct: NumberOrList[Percent, Annotated[list[Percent], Field(min_length=1)]] = setting(
        25.0, "For `energy`: exceedance of the design flow, or a list to try. The handbook advises 20 to 35."
    )
    low_flow_exceedance_pct: Percent = setting(100.0, "For `load`: the flow that must carry it (ours).")
    capacity_kw: Positive | None = setting(None, "The size of the quoted plant, instead of the computed one.")
    design_flow_cfs: Positive | None = setting(None, "Its flow, instead of the computed one.")
    efficiency: Efficiency = setting(0.6, "Water to wire on the gross head, conduit included.")
    net_efficiency: Efficiency | None = setting(None, "Turbine and generator on the net head; replaces that.")
    head_loss_ft: NotNegative = setting(1.0, "Loss in rack and draft tube where there is no penstock.")
    instream_share: Rate = setting(0.0, "Share of the flow that must stay in the stream.")
    min_flow_share: Fraction = setting(0.2, "The turbine stops below this share of its design flow (ours).")
    plant_factor: Efficiency | None = setting(None, "Mean output over capacity; by default from the flows.")
    load_kw: NumberOrList[NotNegative, DaySteps] | None = setting(
        None, "The owner's load: one figure, or a list in equal steps through a day, such as 24 hours."
    )
    appliances: list[Appliance] = setting([], "Or what makes up that load.")
    grid: bool = setting(True, "False if there is no utility: surplus is worthless and own use saves diesel.")
    penstock: Penstock | None = setting(None, "A penstock, where there is one.")

    @model_validator(mode="after")
    def _has_load(self) -> Self:
        if self.load_kw is not None and self.appliances:
            raise ValueError("load_kw and appliances each give the load. Keep one")
        if (self.size_for == "load" or not self.grid) and self.load_kw is None and not self.appliances:
            raise ValueError("size_for: load and grid: false need the load. Add load_kw or appliances")
        return self


class Assumptions(Energy):
    turbine: Turbine | None = setting(None, "Gives the specific speed and the setting against cavitation.")
    dollar_year: Year = setting(
        2025, "The year of the dollars that you give; stand-in figures are moved to it."
    )
    equipment_usd: NumberOrList[Positive, Annotated[list[Positive], Field(min_length=1)]] | None = setting(
        None,
        "Quotation for turbine and generator, or one for each size from the smallest. "
        "With no cost given, ORNL's 2015 equations stand in, with a warning.",
    )
    other_costs_usd: dict[Id, NotNegative] = setting({}, "Other direct costs by name, such as building.")
    estimate: Literal["new-site", "existing-dam", "detailed", "financed"] | None = setting(
        None, "How costs are rolled up; by default `existing-dam` with other costs and `new-site` without."
    )
    new_site_multiplier: float = setting(2.0, "For `new-site`: direct cost over the quotation.", ge=1)
    indirect: NotNegative = setting(0.1, "Indirect cost, as a share of direct; not used by `financed`.", le=2)
    contingency: Fraction | None = setting(None, "By default 0.15 for `detailed` and `financed`, else 0.25.")
    engineering_usd: NotNegative = setting(0.0, "For `financed`: engineering fees.")
    construction_years: NotNegative = setting(1.0, "For `financed`: time to build.", le=30)
    construction_loan_rate: Rate | None = setting(None, "For `financed`: by default the loan rate.")
    retail_usd_per_kwh: NotNegative | None = setting(
        None, "What the owner pays the utility; else $0.13 of 2025 (ours), with a warning.", le=5
    )
    sale_usd_per_kwh: NotNegative | None = setting(
        None, "Contract price; by default a share of retail.", le=5
    )
    sale_share_of_retail: Fraction = setting(0.65, "That share.")
    diesel_usd_per_gal: Positive | None = setting(
        None, "Price of diesel; off the grid, else $3.70 of 2025 (ours), with a warning."
    )
    diesel_kwh_per_gal: Positive = setting(13.6, "Output of a diesel generator.", le=40)
    om_share: Rate = setting(0.01, "Yearly operation and maintenance, as a share of capital.")
    other_operating_usd_per_yr: NotNegative = setting(0.0, "Insurance and general expense.")
    property_tax_usd_per_yr: NotNegative = setting(0.0, "Present property tax; only its rise is charged.")
    assessment_usd: Positive | None = setting(None, "Present assessed value, which the direct cost raises.")
    prime_rate: Rate = setting(0.07, "The banks' prime rate (ours: set it to today's).")
    loan_rate: Rate | None = setting(None, "By default the prime rate plus 0.04.")
    discount_rate: Rate | None = setting(None, "By default the prime rate plus 0.04.")
    debt_share: Rate = setting(0.8, "Share of the capital that is borrowed.")
    loan_years: Life = setting(10, "Term of the loan.")
    life_years: Life = setting(30, "Years of operation, and of straight-line depreciation.")
    salvage_usd: NotNegative = setting(0.0, "The part of the direct cost that is not depreciated.")
    tax_rate: Rate = setting(0.25, "Federal plus state marginal income tax (ours).")
    credit_rate: Fraction = setting(0.0, "Tax credits, as a share of the direct cost; carried forward.")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.loan_years > self.life_years and self.debt_share:
            raise ValueError("the loan outlasts the plant. Make loan_years no more than life_years")
        if self.property_tax_usd_per_yr and self.assessment_usd is None:
            raise ValueError(
                "property_tax_usd_per_yr needs the value that it is levied on. Add assessment_usd"
            )
        if (
            self.estimate
            and self.equipment_usd is None
            and (self.estimate == "new-site" or not self.other_costs_usd)
        ):
            raise ValueError(f"estimate: {self.estimate} needs the quotation. Add equipment_usd")
        return self
