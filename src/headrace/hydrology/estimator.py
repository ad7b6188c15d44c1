"""The flows of ungaged sites from a network of gages. `regional` wraps it, and measures its error.

Each donor's flows are divided by what its area and climate lead one to expect, and these ratios are averaged
as square roots: zero flows need no care, and one very dry donor does not drag the estimate down as it would
in logarithms. A row of flows is the mean, then the curve.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.hydrology import donors, rivers
from headrace.hydrology.constants import Constants, Doubt
from headrace.hydrology.donors import Donors
from headrace.hydrology.duration import EXCEEDANCE_PCT
from headrace.hydrology.places import Basins
from headrace.hydrology.qppq import curve_mean, match_mean
from headrace.hydrology.regression import DRY_SHARE
from headrace.hydrology.transfer import transfer_log_sd

COLUMN_PCT = np.r_[np.nan, EXCEEDANCE_PCT]  # the exceedance of each column in a row of flows
Q30 = int(np.argmax(COLUMN_PCT == 30))

# How far into the low flows each column lies, as a normal score; the mean is about the 10 % flow's kin.
_LOWNESS = np.r_[0, [NormalDist().inv_cdf(pct / 100) + 1.28 for pct in np.clip(EXCEEDANCE_PCT, 1, 95)]]
_TYPICAL_RUNOFF_MM = 400.0
_ONE_YEAR_RECORD_KM = 200.0  # a record's chance of wet or dry years, as a distance; falls as 1 / years
_VARIANCE_PER_KM = 2e-4  # of ln flow: turns the doubt in a donor's borrowed figures into a distance
_MOST_VARIANCE = 3.0  # of ln flow: a band of a factor of 9 either way already says that nothing is known


@dataclass(frozen=True)
class Network:
    """The gages that can lend flow: those with an area and some water."""

    gage: Ints  # index among all the gages given
    ids: list[str]
    basins: Basins
    years: Floats
    flows_cfs: Floats
    constants: Constants

    @property
    def placed(self) -> Ints:
        """The gages that have a position."""
        return np.flatnonzero(self.basins.placed)


def usable_cfs(flows_cfs: Floats) -> Floats:
    """By row of flows, the mean of min(flow, Q30): the water that a plant sized at the 30 % flow uses."""
    return curve_mean(np.minimum(flows_cfs[:, 1:], flows_cfs[:, Q30, None]))


def _likeness_km(basins: Basins, constants: Constants) -> Floats:
    """Coordinates in which basins that are near each other have like flows."""
    return np.column_stack(
        [
            basins.position_km,
            constants.km_per_log_area * np.log(basins.area_sqmi + 100),  # so a pond's donors are local ones
            constants.km_per_log_runoff * np.log(basins.runoff_mm),
            constants.km_per_degree_c * basins.figures[:, 1],
            constants.km_per_log_elevation * np.log(np.maximum(basins.figures[:, 2], 0) + 100),
            constants.km_if_regulated * basins.regulation,
        ]
    )


def _expected_flows(basins: Basins, constants: Constants) -> Floats:
    """A row of flows for each basin, up to a factor for each column."""
    wetness = np.log(basins.runoff_mm / _TYPICAL_RUNOFF_MM)
    size = np.log((basins.area_sqmi + 10) / (basins.area_sqmi + 3000))  # levels off beyond the gages fitted
    steadiness = constants.runoff_exponent_rise * wetness + constants.area_exponent_rise * size
    level = np.log(basins.area_sqmi) + constants.runoff_exponent * wetness
    return np.exp(level[:, None] + steadiness[:, None] * _LOWNESS)


def from_neighbours(
    network: Network, sites: Basins, barred: Ints | None = None
) -> tuple[Donors, Floats, Floats]:
    """The neighbours of sites that have a position, the flows (cfs) that they give, and each site's doubt.

    Doubt is a standard deviation of ln flow up to a factor, which the left-out gages measure.
    """
    placed, constants = network.placed, network.constants
    gages, gage_flows = network.basins.take(placed), network.flows_cfs[placed]
    barred = None if barred is None else np.searchsorted(placed, barred)
    noise_km = (
        constants.nugget_km * (_TYPICAL_RUNOFF_MM / gages.runoff_mm) ** constants.nugget_dryness_exponent
        + _ONE_YEAR_RECORD_KM / network.years[placed]
        + gages.borrowing_variance / _VARIANCE_PER_KM
    )
    expected = _expected_flows(gages, constants)
    yields = np.log((usable_cfs(gage_flows) + 10 * DRY_SHARE * gage_flows[:, 0]) / expected[:, Q30])

    here, there = _likeness_km(sites, constants), _likeness_km(gages, constants)
    kriged, remoteness_km = donors.krige(here, there, noise_km, donors.NEIGHBOURS, barred)
    near = donors.discount_odd(kriged, yields, constants.odd_log_departure)

    flows = near.mean(np.sqrt(gage_flows / expected)) ** 2 * _expected_flows(sites, constants)
    # A slight difference in borrowed climate is mostly noise, so its effect is taken back.
    wetter = np.log(sites.runoff_mm) - near.mean(np.log(gages.runoff_mm))
    slight = sites.borrowed / (1 + (wetter / constants.slight_log_runoff) ** 2)
    flows *= np.exp(-constants.runoff_exponent * wetter * slight)[:, None]
    curves = -np.sort(-flows[:, 1:], axis=1)  # scaling can tip a flat curve
    true_share = near.mean(gage_flows[:, 0] / curve_mean(gage_flows[:, 1:]))  # few points add a little
    flows[:, 1:] = match_mean(curves, flows[:, 0] / true_share)
    flows[:, 0] = curve_mean(flows[:, 1:]) * true_share

    disagreement = np.maximum(near.mean(yields**2) - near.mean(yields) ** 2, 0)
    doubt = _doubt(sites, gages, near, remoteness_km, disagreement, constants.doubt)
    return Donors(placed[near.indices], near.weights), flows, doubt


def _doubt(
    sites: Basins, gages: Basins, near: Donors, remoteness_km: Floats, disagreement: Floats, terms: Doubt
) -> Floats:
    """It grows with remoteness, dryness, smallness, mismatch of area, borrowed figures and regulation."""
    unsteadiness = (_TYPICAL_RUNOFF_MM / np.minimum(sites.runoff_mm, 600)) ** terms.dryness_exponent
    unsteadiness *= (300 / np.clip(sites.area_sqmi, 5, 300)) ** terms.smallness_exponent
    mismatch = np.log(sites.area_sqmi + 10) - near.mean(np.log(gages.area_sqmi + 10))
    variance = (
        terms.per_km * (terms.floor_km + remoteness_km) * unsteadiness
        + terms.disagreement * disagreement
        + terms.borrowing * (sites.borrowing_variance + sites.extent_variance)
        + (terms.area * mismatch) ** 2
        + terms.regulation**2 * sites.regulation * _TYPICAL_RUNOFF_MM / np.minimum(sites.runoff_mm, 600)
    )
    return np.sqrt(variance / (1 + variance / _MOST_VARIANCE))


def same_river_donors(
    network: Network,
    sites: Basins,
    on_river: Sequence[Collection[str] | None] | None = None,
    barred: Ints | None = None,
) -> Donors:
    """Gages on each site's river. `on_river` lists by site the ids of those traced from it, or None."""
    by_id = {gage_id: index for index, gage_id in enumerate(network.ids)}
    traced: list[list[int] | None] | None = None
    if on_river is not None:
        traced = [None if ids is None else [by_id[one] for one in ids if one in by_id] for ids in on_river]
    site, gage = rivers.on_one_river(sites, network.basins, traced)
    keep = np.isfinite(sites.area_sqmi[site])
    if barred is not None:
        keep &= np.all(barred[site] != gage[:, None], axis=1)
    return donors.river_donors(
        site[keep], gage[keep], sites.area_sqmi, network.basins.area_sqmi, network.years
    )


def with_river(network: Network, river: Donors, sites: Basins, flows_cfs: Floats) -> Floats:
    """Flows drawn towards those of the gages on the site's river; linearly, since water adds up.

    A gage is scaled by area, and by expected runoff too if neither basin's figures are borrowed: borrowed
    ones tell of the country around, not of the river's sources.
    """
    rows = np.flatnonzero(river.weights.any(axis=1))
    gages, gage, weights = network.basins, river.indices[rows], river.weights[rows]
    ratio = sites.area_sqmi[rows, None] / gages.area_sqmi[gage]
    by_runoff = ratio * sites.runoff_mm[rows, None] / gages.runoff_mm[gage]
    # The land between the two gives some water, but not any amount; nor can one point have two climates.
    by_runoff = np.clip(by_runoff, np.minimum(1, ratio**2), np.maximum(1, ratio**2))
    scale = np.where(sites.borrowed[rows, None] | gages.borrowed[gage], ratio, by_runoff)
    flows = flows_cfs.copy()
    flows[rows] *= 1 - weights.sum(axis=1, keepdims=True)
    flows[rows] += Donors(gage, weights * scale).mean(network.flows_cfs)
    return flows


def with_river_log_sd(network: Network, river: Donors, sites: Basins, log_sd: Floats) -> Floats:
    """The error that goes with `with_river`; `log_sd` has a row per site and a column per statistic.

    The neighbours' variance counts for the share of the basin that no gage on the river speaks for.
    """
    gages = network.basins
    transfer = transfer_log_sd(sites.area_sqmi[:, None] / gages.area_sqmi[river.indices])
    across_reservoir = np.abs(sites.regulation[:, None] - gages.regulation[river.indices])
    transfer = np.hypot(transfer, network.constants.doubt.regulation * across_reservoir)
    transfer = np.sum(river.weights * transfer, axis=1, keepdims=True)
    rest = np.maximum(1 - river.weights.sum(axis=1, keepdims=True), 0)
    return np.maximum(np.sqrt(rest * log_sd**2 + transfer**2), transfer_log_sd(1.0))
