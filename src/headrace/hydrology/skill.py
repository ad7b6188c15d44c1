"""How wrong the regional estimates are, measured by leaving out each gage in turn."""

from dataclasses import dataclass

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.hydrology import estimator
from headrace.hydrology.duration import EXCEEDANCE_PCT
from headrace.hydrology.estimator import Network
from headrace.hydrology.regression import DRY_SHARE

P90_SCORE = 1.2815515655446004  # the normal score of 90 %
MIN_ERRORS = 10  # fewer left-out gages cannot place a band that holds 80 % of them

# For networks too small to measure, rounded from 35 gages of the upper Midwest. By column of flows.
_LOW_FLOW_GROWTH = np.r_[1.0, np.interp(EXCEEDANCE_PCT, [30, 50, 95], [1.0, 1.5, 3.0])]
DEFAULT_REGRESSION_LOG_SD = 0.7 * _LOW_FLOW_GROWTH


@dataclass(frozen=True)
class Trial:
    """A row per gage of the network, as estimated without it, and the error that this implies for sites."""

    flows_cfs: Floats
    low_cfs: Floats  # P10
    high_cfs: Floats  # P90
    doubt_factor: Floats  # by column: turns a site's doubt into the standard deviation of its ln flow
    regression_log_sd: Floats  # by column: the same for a site that has only its basin's regression


def default_doubt_factor(gages: int) -> Floats:
    """Larger with fewer gages, since these cannot show how much a region's rivers disagree."""
    return (0.7 + 1.5 / max(gages, 1)) * _LOW_FLOW_GROWTH


def error_pct(estimated: Floats, observed: Floats) -> Floats:
    """Signed error as a percentage of the observed flow; NaN where that is zero."""
    return 100 * (estimated - observed) / np.where(observed > 0, observed, np.nan)


def _log_error(estimated: Floats, observed: Floats) -> Floats:
    trickle = DRY_SHARE * estimated[:, :1]
    return np.abs(np.log((estimated + trickle) / (observed + trickle)))


def _normal_scale(errors: Floats, default: Floats) -> Floats:
    """By column, the standard deviation whose P10-P90 band would hold 80 % of further errors like these."""
    if len(errors) < MIN_ERRORS:
        return default
    return np.quantile(errors, 0.8, axis=0, method="weibull") / P90_SCORE


def _neighbour_errors(network: Network, barred: Ints) -> tuple[Ints, Floats, Floats, Floats]:
    """Estimate each row's first gage without any in the row: neighbours, flows, doubt, error over doubt."""
    gage = barred[:, 0]
    near, flows, doubt = estimator.from_neighbours(
        network, network.position_km[gage], network.area_sqmi[gage], barred
    )
    return near.indices, flows, doubt, _log_error(flows, network.flows_cfs[gage]) / doubt[:, None]


def _factors_without_each(network: Network, neighbours: Ints, errors: Floats) -> Floats:
    """The doubt factor had each placed gage never existed, either as an error or as another's donor."""
    placed = network.placed
    default = default_doubt_factor(placed.size - 1)
    if placed.size <= MIN_ERRORS:
        return np.tile(default, (placed.size, 1))
    row, lost = np.repeat(np.arange(placed.size), neighbours.shape[1]), neighbours.ravel()
    *_, redone = _neighbour_errors(network, np.column_stack([placed[row], lost]))
    factors = []
    for gage in placed:
        others = errors.copy()
        others[row[lost == gage]] = redone[lost == gage]
        factors.append(_normal_scale(others[placed != gage], default))
    return np.array(factors)


def leave_each_out(network: Network, names: list[str], regressed_cfs: Floats) -> Trial:
    """Treat each gage as a site. `names` are station names; `regressed_cfs` is from `left_out_flows`."""
    placed, area = network.placed, network.area_sqmi
    flows, log_sd = regressed_cfs.copy(), np.empty(regressed_cfs.shape)
    regression_errors = _log_error(regressed_cfs, network.flows_cfs)
    kriged = placed if placed.size > 1 else placed[:0]
    for gage in np.setdiff1d(np.arange(area.size), kriged):
        log_sd[gage] = _normal_scale(np.delete(regression_errors, gage, axis=0), DEFAULT_REGRESSION_LOG_SD)
    factor = default_doubt_factor(placed.size)
    if kriged.size:
        neighbours, flows[kriged], doubt, errors = _neighbour_errors(network, kriged[:, None])
        log_sd[kriged] = doubt[:, None] * _factors_without_each(network, neighbours, errors)
        factor = _normal_scale(errors, factor)
    itself = np.arange(area.size)[:, None]
    river = estimator.same_river_donors(network, network.position_km, area, names, barred=itself)
    flows = estimator.with_river(network, river, area, flows)
    reach = np.exp(P90_SCORE * estimator.with_river_log_sd(network, river, area, log_sd))
    trickle = DRY_SHARE * flows[:, :1]
    return Trial(
        flows_cfs=flows,
        low_cfs=np.maximum((flows + trickle) / reach - trickle, 0),
        high_cfs=(flows + trickle) * reach - trickle,
        doubt_factor=factor,
        regression_log_sd=_normal_scale(regression_errors, DEFAULT_REGRESSION_LOG_SD),
    )
