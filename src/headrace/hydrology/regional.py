"""Flow at sites without a gage: `fit_region` once for a study's gages, then `estimate` for any sites."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Bools, Dates, Floats, Ints
from headrace.hydrology import estimator, regression, skill
from headrace.hydrology.basins import fill_basins, huc_basin, river_key
from headrace.hydrology.donors import NEIGHBOURS, Donors, combine
from headrace.hydrology.duration import EXCEEDANCE_PCT, record_duration, record_mean
from headrace.hydrology.estimator import COLUMN_PCT, Network
from headrace.hydrology.geo import position_km, separation
from headrace.hydrology.qppq import match_mean
from headrace.hydrology.region_tables import LeftOutRow, RegressionRow, SkillRow, regression_rows, trial_rows
from headrace.hydrology.transfer import transfer_log_sd as transfer_log_sd

FAR_KM = 100.0

_ENERGY_COLUMNS = (COLUMN_PCT >= 10) & (COLUMN_PCT <= 50)  # the flows that a plant is sized for and runs on


@dataclass(frozen=True)
class Gage:
    """A gage and its usable days. What is unknown is NaN or ""."""

    id: str
    name: str
    latitude: float
    longitude: float
    drainage_area_sqmi: float
    basin: str
    huc: str
    dates: Dates
    flow_cfs: Floats


@dataclass(frozen=True)
class Region:
    """What a study's gages say. The first four fields follow the order of the gages given."""

    ids: list[str]
    basins: list[str]
    curve_cfs: Floats  # gages x EXCEEDANCE_PCT; NaN for a gage with no days
    mean_cfs: Floats
    regressions: list[RegressionRow]
    left_out: list[LeftOutRow]
    skill: list[SkillRow]
    network: Network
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
    same_river: Bools
    far: Bools  # no donor within FAR_KM, and gages on its river have under half the weight
    area_extrapolated: Bools  # under half the smallest donor's area, or over twice the largest's
    basin: list[str]
    log_sd: Floats  # standard deviation of the error in ln flow, over the 10 to 50 % flows
    log_sd_measured: Bools  # False where the gages are too few and a default stands in
    by_regression: Bools  # the site, or every gage, has no position


def _gage_flows(gage: Gage) -> Floats:
    if len(gage.dates) == 0:
        return np.full(COLUMN_PCT.size, np.nan)
    try:
        curve = record_duration(gage.dates, gage.flow_cfs, EXCEEDANCE_PCT)
    except ValueError as error:
        raise ValueError(f"Gage {gage.id}: {error}") from error
    return np.r_[record_mean(gage.dates, gage.flow_cfs), curve]


def fit_region(gages: Sequence[Gage]) -> Region:
    """Curves, basin regressions and leave-one-out errors. A gage with no area or no water lends nothing."""
    flows = np.array([_gage_flows(gage) for gage in gages]).reshape(-1, COLUMN_PCT.size)
    facts = [
        (gage.latitude, gage.longitude, gage.drainage_area_sqmi, len(gage.dates) / 365.25) for gage in gages
    ]
    latitude, longitude, area, years = np.array(facts, dtype=float).reshape(-1, 4).T
    position = position_km(latitude, longitude)
    named = [gage.basin or huc_basin(gage.huc) for gage in gages]
    basins = fill_basins(named, position, named, position)
    lends = np.flatnonzero(np.isfinite(area) & (area > 0) & (flows[:, 0] > 0))
    lenders = [gages[index] for index in lends.tolist()]
    names = [gage.name for gage in lenders]
    network = Network(
        gage=lends,
        ids=[gage.id for gage in lenders],
        rivers=[river_key(name) for name in names],
        basins=[basins[index] for index in lends],
        position_km=position[lends],
        area_sqmi=area[lends],
        years=years[lends],
        flows_cfs=np.maximum(flows[lends], 0),  # a tidal or pumped river can run backwards
    )
    regressed = regression.left_out_flows(network.basins, network.area_sqmi, network.flows_cfs)
    regression_errors_pct = skill.error_pct(regressed, network.flows_cfs)
    trial = skill.leave_each_out(network, names, regressed)
    left_out, summary = trial_rows(network, trial, regression_errors_pct)
    return Region(
        ids=[gage.id for gage in gages],
        basins=basins,
        curve_cfs=flows[:, 1:],
        mean_cfs=flows[:, 0],
        regressions=regression_rows(network, regression_errors_pct),
        left_out=left_out,
        skill=summary,
        network=network,
        doubt_factor=float(trial.doubt_factor[_ENERGY_COLUMNS].mean()),
        regression_log_sd=float(trial.regression_log_sd[_ENERGY_COLUMNS].mean()),
    )


def _unknown(basin: list[str]) -> Estimates:
    count = len(basin)
    return Estimates(
        curve_cfs=np.full((count, EXCEEDANCE_PCT.size), np.nan),
        mean_cfs=np.full(count, np.nan),
        timing_gage=np.full(count, -1),
        donors=Donors(np.full((count, NEIGHBOURS + 2), -1), np.zeros((count, NEIGHBOURS + 2))),
        distance_km=np.full(count, np.nan),
        same_river=np.zeros(count, dtype=bool),
        far=np.ones(count, dtype=bool),
        area_extrapolated=np.zeros(count, dtype=bool),
        basin=basin,
        log_sd=np.full(count, np.nan),
        log_sd_measured=np.zeros(count, dtype=bool),
        by_regression=np.zeros(count, dtype=bool),
    )


def estimate(
    region: Region,
    latitude: ArrayLike,
    longitude: ArrayLike,
    drainage_area_sqmi: ArrayLike,
    river: Sequence[str],
    basin: Sequence[str],
    on_river: Sequence[Collection[str] | None] | None = None,
) -> Estimates:
    """Flow at each site. What is unknown is NaN or "". No site's result depends on the other sites.

    `on_river` gives, by site, the ids of the gages traced up- or downstream of it. Where it is None, for all
    sites or for one, `river` is compared with the gages' station names.
    """
    north, east, area = (np.asarray(each, dtype=float) for each in (latitude, longitude, drainage_area_sqmi))
    network, position = region.network, position_km(north, east)
    area = np.where(np.isfinite(area) & (area > 0), area, np.nan)
    known = np.isfinite(area)
    if network.gage.size == 0:
        return _unknown(fill_basins(basin, position, [], network.position_km))
    on_stream = estimator.same_river_donors(network, position, area, river, on_river)
    same_river = on_stream.weights.sum(axis=1) > 0
    timing = np.take_along_axis(on_stream.indices, on_stream.weights.argmax(axis=1)[:, None], axis=1)[:, 0]
    named = [
        name or (network.basins[gage] if gage >= 0 else "") for name, gage in zip(basin, timing, strict=True)
    ]
    basins = fill_basins(named, position, network.basins, network.position_km)

    flows, log_sd = np.full((area.size, COLUMN_PCT.size), np.nan), np.full(area.size, np.nan)
    near = Donors(np.full((area.size, NEIGHBOURS), -1), np.zeros((area.size, NEIGHBOURS)))
    kriged = known & np.isfinite(position[:, 0]) & (network.placed.size > 0)
    if kriged.any():
        found, flows[kriged], doubt = estimator.from_neighbours(network, position[kriged], area[kriged])
        used = np.s_[kriged, : found.indices.shape[1]]
        near.indices[used], near.weights[used] = found.indices, found.weights
        log_sd[kriged] = region.doubt_factor * doubt
    lenders = combine(on_stream, near)
    timing = np.where(same_river, timing, lenders.indices[:, 0])
    lender_area = np.where(lenders.indices >= 0, network.area_sqmi[lenders.indices], np.nan)
    smallest, largest = np.fmin.reduce(lender_area, axis=1), np.fmax.reduce(lender_area, axis=1)

    regressed, site_basin = known & ~kriged, np.array(basins, dtype=str)
    for name in np.unique(site_basin[regressed]):
        sites = regressed & (site_basin == name)
        members, _ = regression.basin_members(name, network.basins, network.area_sqmi)
        fit = regression.fit_area(network.area_sqmi[members], network.flows_cfs[members])
        flows[sites], log_sd[sites] = fit.flows_cfs(area[sites]), region.regression_log_sd
        flows[sites, 1:] = match_mean(flows[sites, 1:], flows[sites, 0])
        smallest[sites], largest[sites] = fit.area_range_sqmi
        alone = sites & ~same_river
        timing[alone] = estimator.nearest_in_area(network, name, area[alone])

    apart = separation(position[:, None], network.position_km[lenders.indices])
    distance_km = np.fmin.reduce(np.where(lenders.indices >= 0, apart, np.nan), axis=1)
    flows = estimator.with_river(network, on_stream, area, flows)
    among_all = np.append(network.gage, -1)  # so that -1 stays -1
    return Estimates(
        curve_cfs=flows[:, 1:],
        mean_cfs=flows[:, 0],
        timing_gage=among_all[timing],
        donors=Donors(among_all[lenders.indices], lenders.weights),
        distance_km=distance_km,
        same_river=same_river,
        far=~(distance_km <= FAR_KM) & (on_stream.weights.sum(axis=1) < 0.5),
        area_extrapolated=(area < smallest / 2) | (area > 2 * largest),
        basin=basins,
        log_sd=estimator.with_river_log_sd(network, on_stream, area, log_sd[:, None])[:, 0],
        log_sd_measured=known
        & (np.where(kriged, network.placed.size, network.gage.size) >= skill.MIN_ERRORS),
        by_regression=regressed,
    )
