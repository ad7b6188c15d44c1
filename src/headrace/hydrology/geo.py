"""Distances on the earth, and the nearest of many points."""

import numpy as np

from headrace.arrays import Floats, Ints

EARTH_RADIUS_KM = 6371.0
_CELLS_AT_ONCE = 200_000  # keeps the table of distances in the processor's cache


def position_km(latitude: Floats, longitude: Floats) -> Floats:
    """Earth-centred x, y, z along a last axis; NaN for an unknown or impossible position, such as 0, 0."""
    known = (np.abs(latitude) <= 90) & (np.abs(longitude) <= 360) & ((latitude != 0) | (longitude != 0))
    north, east = (np.radians(np.where(known, degrees, np.nan)) for degrees in (latitude, longitude))
    across = np.cos(north)
    return EARTH_RADIUS_KM * np.stack([across * np.cos(east), across * np.sin(east), np.sin(north)], axis=-1)


def separation(one: Floats, other: Floats) -> Floats:
    """Straight-line distance along the last axis. At 1,000 km it is 0.1 % short of the great circle."""
    return np.sqrt(sum((one[..., axis] - other[..., axis]) ** 2 for axis in range(one.shape[-1])))


def nearest(points: Floats, candidates: Floats, count: int, barred: Ints | None = None) -> Ints:
    """Each point's `count` nearest candidates, in index order. `barred` lists, by point, those to skip."""
    found = np.empty((len(points), count), dtype=np.int64)
    candidates = np.asfortranarray(candidates)
    step = max(1, _CELLS_AT_ONCE // len(candidates))
    for start in range(0, len(points), step):
        rows = slice(start, start + step)
        apart = separation(points[rows, None], candidates[None])
        if barred is not None:
            np.put_along_axis(apart, barred[rows], np.inf, axis=1)
        found[rows] = np.argpartition(apart, count - 1, axis=1)[:, :count]
    return np.sort(found, axis=1)
