"""The title of each result table, and what a reader must know to read it. The order is the workbook's."""

from typing import NamedTuple


class About(NamedTuple):
    title: str
    note: str = ""


TABLES = {
    "totals": About("Totals", "What each method's feasible sites add."),
    "ranking": About("Ranking", "Capacity, energy and cost are what the project adds."),
    "changes": About("Changes since the last refresh"),
    "scenario_totals": About("Totals by scenario"),
    "allocation": About(
        "Cost shared among purposes", "By separable costs and remaining benefits. All amounts are yearly."
    ),
    "verification": About("Simulated against recorded generation", "Over the months that both cover."),
    "assumptions": About("Assumptions"),
    "problems": About("Problems", "Anything skipped, repaired or doubted."),
    "sites": About("Sites", "Where each site's flow and head came from."),
    "scenarios": About("Ranking in each scenario"),
    "microhydro": About(
        "Plant, pipe and owner's return",
        "The ratio on equity decides. The handbook's ratio charges borrowed money twice, and is only for "
        "comparison with the handbook.",
    ),
    "sensitivity": About("If one thing changes", "Each row works out the whole cash flow again."),
    "penstocks": About("Pipes tried"),
    "storage": About(
        "Reservoir", "The critical period runs from the last full pool to the deepest drawdown."
    ),
    "power_benefits": About("Value of the power", "Benefits are yearly."),
    "annual_charges": About("Annual charges by size", "Amounts after the investment are yearly."),
    "deferred_units": About(
        "A unit added later", "Amounts after the present worth of completion are yearly."
    ),
    "upkeep": About("Upkeep of the existing plant", "The outage is of the last logical unit, for a year."),
    "logical_units": About("Energy of the existing plant by logical unit", "Units are loaded in this order."),
    "outages": About("Energy lost in an outage", "Each starts in the month that loses least."),
    "gages": About("Gages"),
    "records": About("Records read"),
    "flow_skill": About("Error of the flow model", "Each gage estimated as if it were a dam."),
    "regressions": About("Basin regressions", "Flow = coefficient × area ^ exponent, in cfs and sq mi."),
    "rating_fits": About("Ratings"),
    "screening": About("Screening", "Why each dam of the inventory was kept or dropped."),
    "costs": About("Capital cost by item"),
    "increments": About("Every size tried"),
    "cash_flow": About("Cash flow by year"),
    "duration": About("Flow duration"),
    "monthly_energy": About("Energy by month"),
    "yearly_energy": About("Energy by water year"),
    "verification_months": About("Simulated and recorded generation by month"),
    "mass_curve": About("Mass curve"),
    "donors": About("Gages that lend their flow"),
    "left_out": About("Each gage estimated without its own record"),
    "measurements": About("Measurements behind the ratings"),
    "ratings": About("Water level by flow"),
    "yearly_flow": About("Mean flow by water year"),
    "monthly_duration": About("Flow duration by month"),
    "power_duration": About("Power duration"),
}


def about(name: str) -> About:
    return TABLES.get(name) or About(name.replace("_", " ").capitalize())
