"""Flow at sites without a gage: `fit_region` once for a study's gages, then `estimate` for any sites."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Bools, Dates, Floats, Ints
from headrace.hydrology import estimator, regression, skill
from headrace.hydrology.basins import fill_basins, huc_basin, river_key
from headrace.hydrology.donors import NEIGHBOURS, Donors, combine
from headrace.hydrology.duration import EXCEEDANCE_PCT, record_duration, record_mean
from headrace.hydrology.estimator import Network
from headrace.hydrology.geo import position_km, separation
from headrace.hydrology.qppq import match_mean
from headrace.hydrology.transfer import transfer_log_sd as transfer_log_sd

FAR_KM = 100.0

# A row of flows is the mean, then the curve. Each statistic reported has its column and its exceedance.
_COLUMN_PCT = np.r_[np.nan, EXCEEDANCE_PCT]
_STATISTICS = {"mean": 0} | {f"q{pct}": int(np.argmax(pct == _COLUMN_PCT)) for pct in range(5, 100, 5)}
_ENERGY_COLUMNS = (_COLUMN_PCT >= 10) & (_COLUMN_PCT <= 50)  # the flows that a plant is sized for and runs on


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


class RegressionRow(NamedTuple):
    """flow_cfs = coefficient x area_sqmi^exponent, between the two areas given."""

    basin: str
    statistic: str
    exceedance_pct: float
    coefficient: float
    exponent: float
    lower_coefficient: float
    upper_coefficient: float
    gages: int
    pooled: bool
    loo_error_pct: float  # median absolute, over the gages in the fit
    min_area_sqmi: float
    max_area_sqmi: float


class LeftOutRow(NamedTuple):
    """A gage estimated as if it were a dam, with its P10-P90 band."""

    gage_id: str
    basin: str
    statistic: str
    exceedance_pct: float
    observed_cfs: float
    estimated_cfs: float
    low_cfs: float
    high_cfs: float
    error_pct: float  # signed; NaN where the observed flow is zero


class SkillRow(NamedTuple):
    """Median absolute errors of the left-out gages, and how many of them their bands hold."""

    statistic: str
    exceedance_pct: float
    gages: int
    median_error_pct: float
    area_regression_error_pct: float
    band_coverage_pct: float


@dataclass(frozen=True)
class Region:
    """What a study's gages say. The first four fields follow the order of the gages given. It can be pickled."""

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


def _median_size(errors_pct: Floats) -> float:
    known = errors_pct[np.isfinite(errors_pct)]
    return float(np.median(np.abs(known))) if known.size else np.nan


def _basin_fit(network: Network, basin: str) -> tuple[regression.AreaFit, Bools, bool]:
    everyone = np.ones(network.gage.size, dtype=bool)
    members, pooled = regression.basin_members(basin, network.basins, network.area_sqmi, everyone)
    return regression.fit_area(network.area_sqmi[members], network.flows_cfs[members]), members, pooled


def _regression_rows(network: Network, errors_pct: Floats) -> list[RegressionRow]:
    as_one = [""] * network.gage.size
    rows, pooled_errors_pct = [], None
    for basin in sorted(set(network.basins)):
        fit, members, pooled = _basin_fit(network, basin)
        if pooled and pooled_errors_pct is None:
            predicted = regression.left_out_flows(as_one, network.area_sqmi, network.flows_cfs)
            pooled_errors_pct = skill.error_pct(predicted, network.flows_cfs)
        errors = pooled_errors_pct if pooled and pooled_errors_pct is not None else errors_pct[members]
        lines = np.array(
            [_COLUMN_PCT, fit.coefficient, fit.exponent, fit.lower_coefficient, fit.upper_coefficient]
        )
        for statistic, column in _STATISTICS.items():
            quality = (int(members.sum()), pooled, _median_size(errors[:, column]), *fit.area_range_sqmi)
            rows.append(RegressionRow._make((basin, statistic, *lines[:, column].tolist(), *quality)))
    return rows


def _trial_rows(
    network: Network, trial: skill.Trial, regression_errors_pct: Floats
) -> tuple[list[LeftOutRow], list[SkillRow]]:
    if network.gage.size < 2:
        return [], []
    observed = network.flows_cfs
    errors = skill.error_pct(trial.flows_cfs, observed)
    percent = np.broadcast_to(_COLUMN_PCT, observed.shape)
    figures = np.stack([percent, observed, trial.flows_cfs, trial.low_cfs, trial.high_cfs, errors], axis=-1)
    left_out = [
        LeftOutRow(gage_id, basin, statistic, *gage[column].tolist())
        for gage_id, basin, gage in zip(network.ids, network.basins, figures, strict=True)
        for statistic, column in _STATISTICS.items()
    ]
    covered = (trial.low_cfs <= observed) & (observed <= trial.high_cfs)
    return left_out, [
        SkillRow(
            statistic,
            float(_COLUMN_PCT[column]),
            len(observed),
            _median_size(errors[:, column]),
            _median_size(regression_errors_pct[:, column]),
            100 * float(covered[:, column].mean()),
        )
        for statistic, column in _STATISTICS.items()
    ]


def _gage_flows(gage: Gage) -> Floats:
    if len(gage.dates) == 0:
        return np.full(_COLUMN_PCT.size, np.nan)
    try:
        curve = record_duration(gage.dates, gage.flow_cfs, EXCEEDANCE_PCT)
    except ValueError as error:
        raise ValueError(f"Gage {gage.id}: {error}") from error
    return np.r_[record_mean(gage.dates, gage.flow_cfs), curve]


def fit_region(gages: Sequence[Gage]) -> Region:
    """Curves, basin regressions and leave-one-out errors. A gage with no area or no water lends nothing."""
    flows = np.array([_gage_flows(gage) for gage in gages]).reshape(-1, _COLUMN_PCT.size)
    facts = [
        (gage.latitude, gage.longitude, gage.drainage_area_sqmi, len(gage.dates) / 365.25) for gage in gages
    ]
    latitude, longitude, area, years = np.array(facts, dtype=float).reshape(-1, 4).T
    position = position_km(latitude, longitude)
    named = [gage.basin or huc_basin(gage.huc) for gage in gages]
    basins = fill_basins(named, position, named, position)
    lends = np.flatnonzero(np.isfinite(area) & (area > 0) & (flows[:, 0] > 0))
    names = [gages[index].name for index in lends]
    network = Network(
        gage=lends,
        ids=[gages[index].id for index in lends],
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
    left_out, summary = _trial_rows(network, trial, regression_errors_pct)
    return Region(
        ids=[gage.id for gage in gages],
        basins=basins,
        curve_cfs=flows[:, 1:],
        mean_cfs=flows[:, 0],
        regressions=_regression_rows(network, regression_errors_pct),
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
    same_river = on_stream.weights.any(axis=1)
    timing = np.take_along_axis(on_stream.indices, on_stream.weights.argmax(axis=1)[:, None], axis=1)[:, 0]
    named = [
        name or (network.basins[gage] if gage >= 0 else "") for name, gage in zip(basin, timing, strict=True)
    ]
    basins = fill_basins(named, position, network.basins, network.position_km)

    flows, log_sd = np.full((area.size, _COLUMN_PCT.size), np.nan), np.full(area.size, np.nan)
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
        fit, *_ = _basin_fit(network, name)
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
