"""The flows of ungaged sites from a network of gages. `regional` wraps it, and measures its error.

Donors' flows per square mile are averaged as square roots: zero flows need no care, and one very dry donor
does not drag the estimate down as it would in logarithms. A row of flows is the mean, then the curve.
"""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.hydrology import donors
from headrace.hydrology.basins import could_be_nested, river_key
from headrace.hydrology.donors import Donors
from headrace.hydrology.duration import EXCEEDANCE_PCT
from headrace.hydrology.geo import nearest, separation
from headrace.hydrology.qppq import curve_mean
from headrace.hydrology.transfer import transfer_log_sd

COLUMN_PCT = np.r_[np.nan, EXCEEDANCE_PCT]  # the exceedance of each column in a row of flows
VARIANCE_PER_KM = 2e-4  # of ln flow; sets only the balance between remoteness and the donors' disagreement


@dataclass(frozen=True)
class Network:
    """The gages that can lend flow: those with an area and some water."""

    gage: Ints  # index among all the gages given
    ids: list[str]
    rivers: list[str]  # as `river_key` spells them
    basins: list[str]
    position_km: Floats
    area_sqmi: Floats
    years: Floats
    flows_cfs: Floats

    @property
    def placed(self) -> Ints:
        """The gages that have a position."""
        return np.flatnonzero(np.isfinite(self.position_km[:, 0]))


def same_river_donors(
    network: Network,
    position_km: Floats,
    area_sqmi: Floats,
    river: Sequence[str],
    on_river: Sequence[Collection[str] | None] | None = None,
    barred: Ints | None = None,
) -> Donors:
    """Gages on each site's river: those that `on_river` lists or, where it has None, those of its name."""
    by_name = defaultdict(list)
    for index, key in enumerate(network.rivers):
        if key:
            by_name[key].append(index)
    by_id = {gage_id: index for index, gage_id in enumerate(network.ids)}
    namesakes = {name: by_name.get(river_key(name), []) for name in set(river)}
    traced = [None] * len(river) if on_river is None else on_river
    site, gage = donors.pairs(
        [
            namesakes[name] if ids is None else sorted(by_id[each] for each in ids if each in by_id)
            for name, ids in zip(river, traced, strict=True)
        ]
    )
    distance_km = separation(position_km[site], network.position_km[gage])
    keep = np.array([ids is not None for ids in traced], dtype=bool)[site]
    keep |= could_be_nested(distance_km, area_sqmi[site], network.area_sqmi[gage])
    if barred is not None:
        keep &= np.all(barred[site] != gage[:, None], axis=1)
    return donors.river_donors(site[keep], gage[keep], area_sqmi, network.area_sqmi, network.years)


def _mean_root_runoff(network: Network, lenders: Donors) -> Floats:
    roots = np.sqrt(network.flows_cfs / network.area_sqmi[:, None])
    total = np.zeros((len(lenders.indices), roots.shape[1]))
    for index, weight in zip(lenders.indices.T, lenders.weights.T, strict=True):
        total += weight[:, None] * roots[index]
    return total


def from_neighbours(
    network: Network, position_km: Floats, area_sqmi: Floats, barred: Ints | None = None
) -> tuple[Donors, Floats, Floats]:
    """The neighbours of sites that have a position, the flows (cfs) that they give, and each site's doubt.

    Doubt is a standard deviation of ln flow up to a factor, which the left-out gages measure. It grows with
    remoteness, mismatch of area and disagreement among the donors.
    """
    placed = network.placed
    barred = np.empty((area_sqmi.size, 0), np.int64) if barred is None else np.searchsorted(placed, barred)
    gages = donors.likeness_space(network.position_km[placed], network.area_sqmi[placed])
    found, variance_km = donors.krige(
        donors.likeness_space(position_km, area_sqmi), gages, network.years[placed], barred
    )
    near = Donors(placed[found.indices], found.weights)
    flows = area_sqmi[:, None] * _mean_root_runoff(network, near) ** 2
    # The mean is the curve's own, less what the curve's few points add to the donors' true means.
    true_share = network.flows_cfs[:, 0] / curve_mean(network.flows_cfs[:, 1:])
    flows[:, 0] = curve_mean(flows[:, 1:]) * np.sum(near.weights * true_share[near.indices], axis=1)
    runoff = np.log(network.flows_cfs[:, 0] / network.area_sqmi)[near.indices]
    departure = runoff - np.sum(near.weights * runoff, axis=1, keepdims=True)
    return near, flows, np.sqrt(VARIANCE_PER_KM * variance_km + np.sum(near.weights * departure**2, axis=1))


def with_river(network: Network, river: Donors, area_sqmi: Floats, flows_cfs: Floats) -> Floats:
    """Flows drawn towards those of the gages on the site's river; linearly, since water adds up."""
    runoff = network.flows_cfs / network.area_sqmi[:, None]
    flows = flows_cfs * (1 - river.weights.sum(axis=1, keepdims=True))
    for index, weight in zip(river.indices.T, river.weights.T, strict=True):
        flows += (weight * area_sqmi)[:, None] * runoff[index]
    return flows


def with_river_log_sd(network: Network, river: Donors, area_sqmi: Floats, log_sd: Floats) -> Floats:
    """The error that goes with `with_river`; `log_sd` has a row per site and a column per statistic."""
    transfer = river.weights * transfer_log_sd(area_sqmi[:, None] / network.area_sqmi[river.indices])
    rest = 1 - river.weights.sum(axis=1, keepdims=True)
    return np.maximum(np.hypot(rest * log_sd, transfer.sum(axis=1, keepdims=True)), transfer_log_sd(1.0))


def nearest_in_area(network: Network, basin: str, area_sqmi: Floats) -> Ints:
    """The gage most like each site in size, from the basin if it has any."""
    own = np.flatnonzero(np.array(network.basins) == basin)
    gages = own if own.size else np.arange(network.gage.size)
    return gages[nearest(np.log(area_sqmi)[:, None], np.log(network.area_sqmi[gages])[:, None], 1)[:, 0]]
