"""Which gages lend a site its flow, and with what weight.

Gages on the site's own river come first, by how much drainage area they share with it. The rest of the weight
goes to nearby gages of like size by ordinary kriging with a linear variogram, which has no range or sill to
fit and counts a cluster of gages as little more than one.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.hydrology.geo import nearest, separation

# Chosen on 35 gages of the upper Midwest; docs/flow.md shows how little depends on them.
NEIGHBOURS = 16
KM_PER_LOG_AREA = 60.0  # a basin e times larger is as unlike as one this far away
SMALL_BASIN_SQMI = 100.0  # basins well below this size count as alike, so a pond's donors are local ones
OTHER_RIVER_KM = 5.0  # how unlike two streams are even side by side (the nugget)
ONE_YEAR_RECORD_KM = 200.0  # a record's chance of wet or dry years, as a distance; falls as 1 / years

MIN_AREA_RATIO = 0.2  # below it a gage on the same river is just another neighbour
_SITES_AT_ONCE = 4000


@dataclass(frozen=True)
class Donors:
    """A row per site. Unused places hold index -1 and weight 0."""

    indices: Ints
    weights: Floats


def likeness_space(position_km: Floats, area_sqmi: Floats) -> Floats:
    """Position with basin size as a fourth coordinate, all in km."""
    return np.column_stack([position_km, KM_PER_LOG_AREA * np.log(area_sqmi + SMALL_BASIN_SQMI)])


def krige(sites: Floats, gages: Floats, years: Floats, barred: Ints) -> tuple[Donors, Floats]:
    """Weights of each site's neighbours, and the variance of its estimate in km of variogram.

    `sites` and `gages` are in `likeness_space`, with no NaN; `barred` lists by site the gages it may not use.
    Negative weights are dropped, so that an estimate never leaves the range of its donors.
    """
    count = min(NEIGHBOURS, len(gages) - barred.shape[1])
    indices = nearest(sites, gages, count, barred)
    weights, variance_km = np.empty(indices.shape), np.empty(len(sites))
    noise_km = OTHER_RIVER_KM + ONE_YEAR_RECORD_KM / years
    for start in range(0, len(sites), _SITES_AT_ONCE):
        rows = slice(start, start + _SITES_AT_ONCE)
        near = gages[indices[rows]]
        to_site = separation(sites[rows, None], near)
        between = separation(near[:, :, None], near[:, None]) - noise_km[indices[rows], None] * np.eye(count)
        system = np.pad(between, ((0, 0), (0, 1), (0, 1)), constant_values=1.0)
        system[:, -1, -1] = 0
        target = np.pad(to_site, ((0, 0), (0, 1)), constant_values=1.0)
        weight = np.maximum(np.linalg.solve(system, target[..., None])[:, :-1, 0], 0)
        weights[rows] = weight = weight / weight.sum(axis=1, keepdims=True)
        among = np.sum(between * weight[:, None], axis=2)
        variance_km[rows] = OTHER_RIVER_KM + np.sum(weight * (2 * to_site - among), axis=1)
    return Donors(indices, weights), variance_km


def pairs(gages_by_site: Sequence[Sequence[int]]) -> tuple[Ints, Ints]:
    """Lists of gages by site as two flat arrays, of sites and of gages."""
    site = np.repeat(np.arange(len(gages_by_site)), np.array([len(each) for each in gages_by_site], np.int64))
    return site, np.array([gage for each in gages_by_site for gage in each], dtype=np.int64)


def river_donors(
    site: Ints, gage: Ints, site_area_sqmi: Floats, gage_area_sqmi: Floats, years: Floats
) -> Donors:
    """Of the (site, gage) pairs on one river, the gage nearest in area upstream and the one downstream.

    A lone gage's weight runs from 0 at MIN_AREA_RATIO to 1 at equal area. Two are combined by their odds,
    which comes close to interpolating between them.
    """
    ratio = gage_area_sqmi[gage] / site_area_sqmi[site]
    share = (np.minimum(ratio, 1 / ratio) - MIN_AREA_RATIO) / (1 - MIN_AREA_RATIO)
    place = 2 * site + (ratio > 1)
    ranked = np.lexsort((-years[gage], -share, place))
    ranked = ranked[share[ranked] > 0]
    best = ranked[np.unique(place[ranked], return_index=True)[1]]
    indices, odds = np.full((site_area_sqmi.size, 2), -1), np.zeros((site_area_sqmi.size, 2))
    indices.flat[place[best]] = gage[best]
    odds.flat[place[best]] = share[best] / np.maximum(1 - share[best], 1e-15)
    return Donors(indices, odds / (1 + odds.sum(axis=1, keepdims=True)))


def combine(river: Donors, neighbours: Donors) -> Donors:
    """One list for each site, heaviest first, in which the neighbours share what the river gages leave."""
    rest = neighbours.weights * (1 - river.weights.sum(axis=1, keepdims=True))
    repeated = river.indices[:, :, None] == neighbours.indices[:, None]
    on_river = river.weights + np.sum(repeated * rest[:, None], axis=2)
    weights = np.hstack([on_river, np.where(repeated.any(axis=1), 0, rest)])
    weights[weights < 1e-12] = 0
    indices = np.where(weights > 0, np.hstack([river.indices, neighbours.indices]), -1)
    order = np.argsort(-weights, axis=1, kind="stable")
    return Donors(np.take_along_axis(indices, order, axis=1), np.take_along_axis(weights, order, axis=1))
