"""The fitted constants of the regional flow model. benchmarks/fit_flow.py fits them, and tests the fit."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Likeness:
    """How differences between two basins count as a distance between them."""

    km_per_log_area: float
    km_per_log_runoff: float
    km_per_degree_c: float
    km_per_log_elevation: float
    odd_log_departure: float  # a donor this far from the rest loses half its weight
    km_if_regulated: float = 150.0  # chosen on the releases of dams


@dataclass(frozen=True)
class Doubt:
    """The terms in the variance of a site's ln flow."""

    per_km: float = 6e-5  # of remoteness, in a large basin of typical runoff
    floor_km: float = 40.0  # added to remoteness
    dryness_exponent: float = 1.5
    smallness_exponent: float = 0.5
    disagreement: float = 0.8  # times the variance among its donors
    borrowing: float = 1.3  # times the variance of its borrowed runoff
    area: float = 0.06  # standard deviation for each factor of e between its area and its donors'
    regulation: float = 0.25  # standard deviation on a regulated river; chosen on the releases of dams


@dataclass(frozen=True)
class Constants:
    """Mean flow follows area x expected runoff ^ runoff_exponent; both exponents rise towards low flows."""

    runoff_exponent: float = 1.05
    runoff_exponent_rise: float = 0.08  # for each normal score below the 10 % flow: dry basins are flashy
    area_exponent_rise: float = 0.05  # likewise: large basins are steady
    nugget_km: float = 3.0  # how unlike two streams are even side by side
    nugget_dryness_exponent: float = 1.8
    own: Likeness = Likeness(25.0, 60.0, 35.0, 300.0, 0.55)  # for a site with basin figures of its own
    # These two were also chosen to do well on the 35 gages of the upper Midwest.
    borrowed: Likeness = Likeness(40.0, 40.0, 10.0, 200.0, 0.7)
    slight_log_runoff: float = 0.2  # a borrowed difference in runoff this small has half its effect
    doubt: Doubt = Doubt()


FITTED = Constants()
