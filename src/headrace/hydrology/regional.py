"""Flow at sites without a gage: `fit_region` once for a study's gages, then `estimate` for any sites."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from headrace.arrays import Bools, Floats, Ints
from headrace.hydrology import estimator, regression, skill
from headrace.hydrology.basins import fill_basins
from headrace.hydrology.climate import NO_BASINS, KnownBasins
from headrace.hydrology.constants import FITTED, Constants
from headrace.hydrology.donors import NEIGHBOURS, Donors, combine
from headrace.hydrology.estimator import COLUMN_PCT, Network
from headrace.hydrology.geo import distance_to_nearest, nearest, separation
from headrace.hydrology.places import Basins, Places, describe
from headrace.hydrology.qppq import match_mean
from headrace.hydrology.region_tables import LeftOutRow, RegressionRow, SkillRow, regression_rows, trial_rows

FAR_KM = 100.0

_DESIGN_COLUMNS = (COLUMN_PCT >= 20) & (COLUMN_PCT <= 40)  # the flows that a plant is sized for


@dataclass(frozen=True)
class Region:
    """What a study's gages say."""

    ids: list[str]
    gages: Places  # as given, but each with a basin
    shipped: KnownBasins
    network: Network
    regressions: list[RegressionRow]
    left_out: list[LeftOutRow]
    skill: list[SkillRow]
    usable_error_pct: Floats  # in the mean of min(flow, Q30), of each gage of the network left out
    doubt_factor: float
    regression_log_sd: float


@dataclass(frozen=True)
class Estimates:
    """A row per site. Gages are indices into `Region.ids`. With no area or no gage: NaN, and gage -1."""

    curve_cfs: Floats  # sites x EXCEEDANCE_PCT
    mean_cfs: Floats
    timing_gage: Ints
    donors: Donors  # heaviest first; the weights sum to 1 unless a regression has the rest
    distance_km: Floats  # to the nearest donor
    far: Bools  # no gage within FAR_KM, and gages on its river have under half the weight
    river_share: Floats  # the weight of gages on its own river
    area_extrapolated: Bools  # under half the smallest donor's area, or over twice the largest's
    basins: Basins
    log_sd: Floats  # standard deviation of the error in ln flow, over the 20 to 40 % flows
    by_regression: Bools  # the site, or every gage, has no position

    @property
    def same_river(self) -> Bools:
        return self.river_share > 0


def _with_basins(places: Places, named: NDArray[np.object_], known: Places) -> Places:
    basins = fill_basins(named.tolist(), places.position_km, known.basin.tolist(), known.position_km)
    return replace(places, basin=np.array(basins, dtype=object))


def fit_region(
    ids: Sequence[str],
    gages: Places,
    flows_cfs: ArrayLike,
    years: ArrayLike,
    shipped: KnownBasins = NO_BASINS,
    constants: Constants = FITTED,
) -> Region:
    """Basin regressions and leave-one-out errors. A gage with no area or no water lends nothing.

    `flows_cfs` has a row per gage: its mean, then its curve on EXCEEDANCE_PCT. `years` is each record's
    length. `shipped` are basins, beside the gages' own, from which missing figures are borrowed.
    """
    flows = np.asarray(flows_cfs, dtype=float).reshape(-1, COLUMN_PCT.size)
    gages = _with_basins(gages, gages.basin, gages)
    lends = np.flatnonzero(np.isfinite(gages.area_sqmi) & (flows[:, 0] > 0))
    lenders = gages.take(lends)
    network = Network(
        gage=lends,
        ids=[ids[index] for index in lends.tolist()],
        basins=describe(lenders, gages, shipped),
        years=np.asarray(years, dtype=float)[lends],
        flows_cfs=np.maximum(flows[lends], 0),  # a tidal or pumped river can run backwards
        constants=constants,
    )
    regressed = regression.left_out_flows(lenders.basin, lenders.area_sqmi, network.flows_cfs)
    regression_errors_pct = skill.error_pct(regressed, network.flows_cfs)
    trial = skill.leave_each_out(network, describe(lenders, gages, shipped, not_itself=True), regressed)
    left_out, summary = trial_rows(network, trial, regression_errors_pct)
    return Region(
        ids=list(ids),
        gages=gages,
        shipped=shipped,
        network=network,
        regressions=regression_rows(network, regression_errors_pct),
        left_out=left_out,
        skill=summary,
        usable_error_pct=skill.error_pct(*map(estimator.usable_cfs, (trial.flows_cfs, network.flows_cfs))),
        doubt_factor=float(trial.doubt_factor[_DESIGN_COLUMNS].mean()),
        regression_log_sd=float(trial.regression_log_sd[_DESIGN_COLUMNS].mean()),
    )


def _unknown(basins: Basins) -> Estimates:
    count = basins.area_sqmi.size
    return Estimates(
        curve_cfs=np.full((count, COLUMN_PCT.size - 1), np.nan),
        mean_cfs=np.full(count, np.nan),
        timing_gage=np.full(count, -1),
        donors=Donors(np.full((count, NEIGHBOURS + 2), -1), np.zeros((count, NEIGHBOURS + 2))),
        distance_km=np.full(count, np.nan),
        far=np.ones(count, dtype=bool),
        river_share=np.zeros(count),
        area_extrapolated=np.zeros(count, dtype=bool),
        basins=basins,
        log_sd=np.full(count, np.nan),
        by_regression=np.zeros(count, dtype=bool),
    )


def _by_regression(network: Network, basin: str, area_sqmi: Floats) -> tuple[Floats, Ints, Floats]:
    """Flows from a basin's fit; its gage most like each site in size; and the range of its gages' areas."""
    gages = network.basins
    members, _ = regression.basin_members(basin, gages.basin, gages.area_sqmi)
    fit = regression.fit_area(gages.area_sqmi[members], network.flows_cfs[members])
    flows = fit.flows_cfs(area_sqmi)
    flows[:, 1:] = match_mean(flows[:, 1:], flows[:, 0])
    own = np.flatnonzero(gages.basin == basin if basin in gages.basin else members)
    likest = nearest(np.log(area_sqmi)[:, None], np.log(gages.area_sqmi[own])[:, None], 1)[:, 0]
    return flows, own[likest], np.array(fit.area_range_sqmi)


def estimate(
    region: Region, places: Places, on_river: Sequence[Collection[str] | None] | None = None
) -> Estimates:
    """Flow at each site. No site's result depends on the other sites.

    `on_river` gives, by site, the ids of the gages traced up- or downstream of it, or None if not traced.
    """
    network, gages, area = region.network, region.network.basins, places.area_sqmi
    sites = describe(places, region.gages, region.shipped)
    if network.gage.size == 0:
        return _unknown(sites)
    on_stream = estimator.same_river_donors(network, sites, on_river)
    timing = np.take_along_axis(on_stream.indices, on_stream.weights.argmax(axis=1)[:, None], axis=1)[:, 0]
    named = np.where((sites.basin == "") & (timing >= 0), gages.basin[timing], sites.basin)
    sites = replace(sites, basin=_with_basins(places, named, gages).basin)

    flows, log_sd = np.full((area.size, COLUMN_PCT.size), np.nan), np.full(area.size, np.nan)
    near = Donors(np.full((area.size, NEIGHBOURS), -1), np.zeros((area.size, NEIGHBOURS)))
    kriged = np.isfinite(area) & sites.placed & (network.placed.size > 0)
    if kriged.any():
        found, flows[kriged], doubt = estimator.from_neighbours(network, sites.take(kriged))
        used = np.s_[kriged, : found.indices.shape[1]]
        near.indices[used], near.weights[used] = found.indices, found.weights
        log_sd[kriged] = region.doubt_factor * doubt
    lenders = combine(on_stream, near)
    timing = np.where(timing >= 0, timing, lenders.indices[:, 0])
    # The row of NaN at the end is what an unused place, -1, picks.
    lender_area = np.append(gages.area_sqmi, np.nan)[lenders.indices]
    lender_km = np.vstack([gages.position_km, np.full(3, np.nan)])[lenders.indices]
    area_range = np.column_stack([np.fmin.reduce(lender_area, axis=1), np.fmax.reduce(lender_area, axis=1)])

    regressed = np.flatnonzero(np.isfinite(area) & ~kriged)
    for basin in set(sites.basin[regressed]):
        rows = regressed[sites.basin[regressed] == basin]
        flows[rows], likest, area_range[rows] = _by_regression(network, basin, area[rows])
        timing[rows] = np.where(timing[rows] >= 0, timing[rows], likest)
    log_sd[regressed] = region.regression_log_sd

    flows = estimator.with_river(network, on_stream, sites, flows)
    river_share, nearest_km = on_stream.weights.sum(axis=1), np.full(area.size, np.inf)
    nearest_km[kriged] = distance_to_nearest(sites.position_km[kriged], gages.position_km[network.placed])
    among_all = np.append(network.gage, -1)  # so that -1 stays -1
    return Estimates(
        curve_cfs=flows[:, 1:],
        mean_cfs=flows[:, 0],
        timing_gage=among_all[timing],
        donors=Donors(among_all[lenders.indices], lenders.weights),
        distance_km=np.fmin.reduce(separation(sites.position_km[:, None], lender_km), axis=1),
        far=(nearest_km > FAR_KM) & (river_share < 0.5),
        river_share=river_share,
        area_extrapolated=(area < area_range[:, 0] / 2) | (area > 2 * area_range[:, 1]),
        basins=sites,
        log_sd=estimator.with_river_log_sd(network, on_stream, sites, log_sd[:, None])[:, 0],
        by_regression=np.isfinite(area) & ~kriged,
    )
