"""Comparing sizes of a plant. Sizes run along the last axis, from the smallest."""

import numpy as np
from numpy.typing import ArrayLike

from headrace.arrays import Floats


def ratio(top: ArrayLike, bottom: ArrayLike) -> Floats:
    """top / bottom, and NaN where the bottom is zero."""
    top, bottom = np.broadcast_arrays(np.asarray(top, dtype=float), np.asarray(bottom, dtype=float))
    return np.divide(top, bottom, out=np.full(top.shape, np.nan), where=bottom != 0)


def incremental_ratio(gain: Floats, outlay: Floats) -> Floats:
    """What each step up gains for what it adds; the first step is from building nothing."""
    return ratio(np.diff(gain, prepend=0.0), np.diff(outlay, prepend=0.0))


def first_crossing(benefit: Floats, cost: Floats) -> int | None:
    """The last size before the first step that does not pay, among steps that follow a paying plant.

    A size with no cost is an empty step. None if no such step exists (the rule of the program HYFEAS, 1983).
    """
    overall, step = ratio(benefit, cost), incremental_ratio(benefit, cost)
    stops = np.flatnonzero((cost[1:] > 0) & (step[1:] < 1) & (overall[:-1] > 1))
    return int(stops[0]) if len(stops) else None
