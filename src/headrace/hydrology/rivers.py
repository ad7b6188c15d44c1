"""Which places share a river, and how far the reservoirs on it shape its flow."""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.hydrology.basins import could_be_nested, river_key
from headrace.hydrology.geo import separation
from headrace.hydrology.places import Places


def _pairs(matches: Sequence[Collection[int]]) -> tuple[Ints, Ints]:
    site = np.repeat(np.arange(len(matches)), np.fromiter(map(len, matches), np.int64, len(matches)))
    return site, np.array([other for each in matches for other in each], dtype=np.int64)


def _equal(keys: Iterable[Hashable], other_keys: Iterable[Hashable]) -> tuple[Ints, Ints]:
    """The pairs of indices whose keys are equal, and neither "" nor 0."""
    having = defaultdict(list)
    for index, key in enumerate(other_keys):
        if key:
            having[key].append(index)
    return _pairs([having.get(key, ()) for key in keys] if having else [])


def on_one_river(
    sites: Places, others: Places, traced: Sequence[Collection[int] | None] | None = None
) -> tuple[Ints, Ints]:
    """Pairs of a site and another place on its river, as two arrays of indices.

    `traced` lists by site the others found up- or downstream of it. Those on its NHDPlus level path count
    too. Names decide only where the site was not traced, and either place has no level path.
    """
    site, other = _equal(map(river_key, sites.river), map(river_key, others.river))
    distance_km = separation(sites.position_km[site], others.position_km[other])
    named = could_be_nested(distance_km, sites.area_sqmi[site], others.area_sqmi[other])
    named &= np.isnan(sites.level_path[site] + others.level_path[other])
    found = [_equal(np.nan_to_num(sites.level_path).tolist(), np.nan_to_num(others.level_path).tolist())]
    if traced is not None:
        named &= np.array([each is None for each in traced], dtype=bool)[site]
        found.append(_pairs([each or () for each in traced]))
    pairs = np.hstack([(site[named], other[named]), *found])
    site, other = np.divmod(np.unique(pairs[0] * len(others.river) + pairs[1]), max(len(others.river), 1))
    return site, other


def storage_upstream_acre_ft(places: Places, reservoirs: Places, storage_acre_ft: Floats) -> Floats:
    """The storage on each place's own river, at or above it. Reservoirs on tributaries are not seen."""
    place, reservoir = on_one_river(places, reservoirs)
    above = reservoirs.area_sqmi[reservoir] <= 1.02 * places.area_sqmi[place]  # sources differ a little
    return np.bincount(place[above], storage_acre_ft[reservoir[above]], len(places.river)).astype(float)
