"""The lift of the lock at each dam, from the Corps' list of its locks."""

import numpy as np
import pandas as pd

from headrace.arrays import Bools, Floats
from headrace.screening.columns import HEIGHTS, has_purpose, largest, mentions, number, text
from headrace.screening.matching import is_dike, look_up, points_miles, words
from headrace.sources.published import published_table

_BESIDE_MILES = 1.25
_NAMELESS_MILES = 0.6  # the same, for a dam that shares no word with the lock
_LOCK_WORDS = frozenset({"lock", "locks", "l", "d"})
_MOST_LIFT_PER_HEIGHT = 1.5


def has_lock(dams: pd.DataFrame) -> Bools:
    """By its name, its count of locks or its first purpose."""
    named = mentions(dams, "name", r"\blocks? ?(?:and|&|/|no\b|#|\d)|\bl ?& ?d\b|(?:and|&) locks?\b")
    return named | mentions(dams, "primary_purpose", "navigation") | (number(dams, "locks") > 0)


def lock_lifts_ft(dams: pd.DataFrame) -> Floats:
    """NaN where none is known. Ids change between editions, so a lock that no id finds goes by position.

    It then takes the nearest dam that serves navigation or shares a word of its name, and is high enough.
    """
    locks = published_table("inventory/lock_lifts.csv")
    by_id = look_up(dams, locks.dropna(subset="site_id"))
    lift_ft = number(by_id, "lift_ft").copy()
    points, height_ft = points_miles(dams), largest(dams, *HEIGHTS)
    navigable = has_lock(dams) | has_purpose(dams, "navigation")
    free = np.isnan(lift_ft) & ~is_dike(dams) & (text(dams, "duplicate_of") == "").to_numpy(dtype=bool)
    locks = locks[~locks.site_id.isin(by_id.site_id.dropna())]
    names, pairs = text(dams, "name").to_numpy(), []
    for lock, point in zip(locks.itertuples(), points_miles(locks), strict=True):
        band = np.flatnonzero(free & (np.abs(points[:, 2] - point[2]) <= _BESIDE_MILES))
        miles = np.linalg.norm(points[band] - point, axis=1)
        for dam, apart in zip(band[miles <= _BESIDE_MILES], miles[miles <= _BESIDE_MILES], strict=True):
            named = (words(names[dam]) & words(lock.name)) - _LOCK_WORDS
            alike = named or (navigable[dam] and apart <= _NAMELESS_MILES)
            if alike and not lock.lift_ft > _MOST_LIFT_PER_HEIGHT * height_ft[dam]:
                pairs.append((not navigable[dam], apart, dam, lock.Index))
    placed = set()
    for *_, dam, lock_row in sorted(pairs):
        if lock_row not in placed and np.isnan(lift_ft[dam]):
            lift_ft[dam] = locks.lift_ft[lock_row]
            placed.add(lock_row)
    return lift_ft
