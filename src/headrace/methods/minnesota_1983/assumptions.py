"""Assumptions of the 1983 Minnesota study (Dotan and Gulliver, SAFHL Project Report 223)."""

from headrace.study.base import Efficiency, Growth, Life, Model, NotNegative, Positive, Rate, Year, setting


class Energy(Model):
    efficiency: Efficiency = setting(0.85, "Efficiency of the new units.")
    cfs_ft_per_kw: Positive = setting(11.8, "Flow times head that makes a kilowatt.")
    low_flow_cfs: NotNegative = setting(
        100.0, "The driest intervals make no energy if their flow is below this."
    )
    low_flow_intervals: int = setting(
        2, "How many 5 % intervals may be dropped: 2 as computed, 4 as the text says.", ge=0, le=20
    )
    cap_flow_in_efficiency: bool = setting(
        False, "Cap river flow at design flow in Eq. 11, as the text says."
    )


class Assumptions(Energy):
    weighting_factor: float = setting(
        0.5, "Civil costs, from the lower envelope (0) to the upper (1).", ge=-5, le=5
    )
    weighting_spread: NotNegative = setting(0.5, "Taken off the weighting in case low, added in case high.")
    equipment_cost_constant: Positive = setting(9600.0, "K in equipment cost = K kW^a head^b.")
    equipment_capacity_exponent: Positive = setting(0.82, "a.")
    equipment_head_exponent: float = setting(-0.35, "b.")
    small_plant_kw: NotNegative = setting(50.0, "Smaller plants cost as much in equipment as this one.")
    small_plant_cost_constant: Positive = setting(
        9600.0, "K for those plants (inferred from one printed step)."
    )
    lower_envelope: Positive = setting(2.0, "Site factor at a weighting of 0.")
    upper_envelope_constant: Positive = setting(9.8, "c in the upper envelope c kW^d.")
    upper_envelope_exponent: float = setting(-0.14, "d.")
    upper_envelope_limit_kw: Positive = setting(5000.0, "From this size the upper envelope is flat.")
    upper_envelope_large: Positive = setting(3.0, "Its value there.")
    min_site_factor: Positive = setting(1.5, "Floor of the site factor (inferred from the printouts).")
    other_costs_usd: NotNegative = setting(0.0, "Costs outside the site factor, such as a power line.")
    om_constant: NotNegative = setting(583.75, "m in yearly operation and maintenance = m kW^n.")
    om_exponent: Positive = setting(0.543, "n.")
    discount_rate: Rate = setting(0.08, "Discount rate.")
    escalation_rate: Growth = setting(0.06, "Yearly rise of the energy price and of maintenance.")
    life_years: Life = setting(35, "Project life.")
    energy_price_usd_per_mwh: NotNegative = setting(19.0, "Value of all added energy.")
    dependable_price_usd_per_mwh: NotNegative = setting(
        27.0, "Further value of dependable energy; not escalated."
    )
    first_step_earns: bool = setting(
        False, "Credit the 100 % step with its benefit, which the program did not."
    )
    very_good_ratio: Positive = setting(1.8, "Benefit-cost ratio above which a site may be very good.")
    good_ratio: Positive = setting(1.2, "Ratio above which it is good.")
    dollar_year: Year = setting(1982, "The year of these prices and costs. A label: it converts nothing.")
