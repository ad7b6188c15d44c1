"""The compiled loops of the daily engine. `energy.daily` is the way to call them.

`_plant` is the only statement of what a design makes from the water offered. `daily_output` applies it to
every day; `binned_mean_kw` applies it to groups of days with nearly the same flow, at constant head.
"""

import numpy as np
from numba import njit

from headrace.arrays import Floats, Ints
from headrace.energy.columns import (
    CAPACITY,
    CURVE,
    DEDUCTION,
    FLOW,
    KW_PER_CFS_FT,
    LOSS,
    MIN_HEAD,
    MIN_LOAD,
    PEAK,
    RATED_HEAD,
    UNITS,
)

_BUCKET_SHIFT = 45  # the bits of a float above this one number 128 buckets to each doubling
_LEAST_EFFICIENCY = 0.05  # below it the curves are far outside the machines that they describe
_SLACK = 1e-9  # a flow that is just the least load must run, whatever the rounding


# Without its memory manager (_nrt), Numba does not count references to the arrays on every call.
_inner = njit(cache=True, error_model="numpy", _nrt=False, forceinline=True)  # type: ignore[call-overload]
_outer = njit(cache=True, error_model="numpy")


@_inner
def _plant(offered_cfs: float, head_ft: float, design: Floats, curve: Floats) -> tuple[float, float]:
    """kW and turbine flow, running whichever number of equally loaded units makes the most."""
    if head_ft <= 0 or head_ft < design[MIN_HEAD]:
        return 0.0, 0.0
    most_cfs, units, last = design[FLOW], design[UNITS], len(curve) - 1
    if head_ft < design[RATED_HEAD]:
        most_cfs *= np.sqrt(head_ft / design[RATED_HEAD])  # a turbine is an orifice
    used = min(offered_cfs / most_cfs, 1.0)
    running = max(1.0, np.floor(used * units))
    best = taken = 0.0
    while running <= units:
        each = min(used * units / running, 1.0)
        if each < design[MIN_LOAD] - _SLACK:
            break
        i = np.uint64(min(each * last, last - 1))
        shape = curve[i] + (curve[i + np.uint64(1)] - curve[i]) * (each * last - i)
        share = used if each < 1 else running / units
        made = share * (design[PEAK] * shape - design[DEDUCTION]) * (1 - design[LOSS] * share * share)
        if made <= best:  # efficiency has one peak, so still more units would do no better
            break
        best, taken = made, share
        running += 1
    return min(best * most_cfs * head_ft * design[KW_PER_CFS_FT], design[CAPACITY]), taken * most_cfs


@_outer
def rate(
    cells: Floats,
    flow_cfs: Floats,
    head_ft: Floats,
    loss: Floats,
    curves: Floats,
    kw_per_cfs_ft: float,
    min_head: float,
) -> tuple[Floats, Ints]:
    """Complete a grid of designs by size, type and unit count: a table of those that work, and their rows.

    Capacity is the output at design flow and rated head.
    """
    table, count = np.empty((cells[..., 0].size, cells.shape[-1])), 0
    rows = np.full(cells.shape[:-1], -1)
    for cell in np.ndindex(rows.shape):
        design, size = table[count], cell[0]
        for column in range(len(design)):
            design[column] = cells[(*cell, column)]
        efficiency = design[PEAK] * curves[int(design[CURVE]), -1] - design[DEDUCTION]
        if efficiency > _LEAST_EFFICIENCY:
            design[FLOW], design[RATED_HEAD], design[LOSS] = flow_cfs[size], head_ft[size], loss[size]
            design[KW_PER_CFS_FT], design[MIN_HEAD] = kw_per_cfs_ft, min_head * head_ft[size]
            design[CAPACITY] = flow_cfs[size] * head_ft[size] * (1 - loss[size]) * efficiency * kw_per_cfs_ft
            rows[cell], count = count, count + 1
    return table[:count], rows


@_outer
def daily_output(
    offered_cfs: Floats, head_ft: Floats, designs: Floats, curves: Floats
) -> tuple[Floats, Floats]:
    """kW and turbine flow by design and day. `head_ft` has a row for each design, or one for all."""
    power_kw = np.empty((len(designs), len(offered_cfs)))
    turbine_cfs = np.empty_like(power_kw)
    for d in range(len(designs)):
        design, curve, head = designs[d], curves[int(designs[d, CURVE])], head_ft[d % len(head_ft)]
        for day in range(len(offered_cfs)):
            power_kw[d, day], turbine_cfs[d, day] = _plant(offered_cfs[day], head[day], design, curve)
    return power_kw, turbine_cfs


@_inner
def _bucket(flow_cfs: float) -> int:
    return int(np.float64(flow_cfs).view(np.int64) >> _BUCKET_SHIFT)


@_inner
def _group_width(load: float) -> float:
    """As a share of one unit's flow. Groups are narrow at small loads, where power curves the most."""
    return 1 / 192 if load < 0.09 else 1 / 96 if load < 0.2 else 1 / 40 if load < 0.4 else 1 / 24


@_outer
def _tally(
    flow_cfs: Floats, weights: Floats, lowest: int, count: int
) -> tuple[Floats, np.ndarray, np.ndarray]:
    """Time and water in all buckets below each bucket, and a linked list of every bucket's days."""
    below = np.zeros((count + 1, 2))
    within = below[1:]
    first, following = np.full(count, -1, np.int32), np.empty(len(flow_cfs), np.int32)
    bits = flow_cfs.view(np.int64)
    for day in range(len(flow_cfs)):
        b = np.uint64(min(max((bits[day] >> _BUCKET_SHIFT) - lowest, 0), count - 1))  # unsigned is quicker
        weight = weights[day]
        within[b, 0] += weight
        within[b, 1] += weight * flow_cfs[day]
        following[day], first[b] = first[b], day
    time = water = 0.0
    for edge in range(count + 1):
        time, water = time + below[edge, 0], water + below[edge, 1]
        below[edge, 0], below[edge, 1] = time, water
    return below, first, following


@_outer
def binned_mean_kw(
    offered_cfs: Floats, weights: Floats, head_ft: float, designs: Floats, curves: Floats
) -> Floats:
    """Mean kW of each design at one head.

    Power is smooth in flow except where a unit starts, so each group of days is valued at its mean flow.
    Groups end at bucket edges, but exactly at a start and at the design flow.
    """
    lowest = _bucket(np.min(designs[:, FLOW] / designs[:, UNITS]) / 64)
    count = _bucket(np.max(designs[:, FLOW])) - lowest + 2
    below, first, following = _tally(offered_cfs, weights, lowest, count)
    mean_kw = np.zeros(len(designs))
    for d in range(len(designs)):
        design, curve = designs[d], curves[int(designs[d, CURVE])]
        units, least = designs[d, UNITS], designs[d, MIN_LOAD] - 2 * _SLACK
        unit_cfs = designs[d, FLOW] / units
        load = time = water = total = 0.0
        starts = 1
        while load <= units:
            # Only the first unit, and one that cannot share a small load, start with a jump in power.
            jumps = least > 0 and starts <= units and (starts == 1 or starts * least > starts - 1)
            start = starts * least if jumps else units
            step = _group_width(load)
            if load == units:
                load, next_time, next_water = np.inf, below[count, 0], below[count, 1]
            else:
                exact = load + step >= start or (jumps and starts == 1)
                load = start if exact else load + step
                b = max(_bucket(load * unit_cfs) - lowest, 0)
                next_time, next_water = below[b, 0], below[b, 1]
                day = first[b] if exact else -1
                while day >= 0:
                    if offered_cfs[day] < load * unit_cfs:
                        next_time += weights[day]
                        next_water += weights[day] * offered_cfs[day]
                    day = following[day]
                starts += exact
            if next_time - time > 1e-12:
                flow = (next_water - water) / (next_time - time)
                total += (next_time - time) * _plant(flow * (1 + _SLACK), head_ft, design, curve)[0]
                time, water = next_time, next_water
        mean_kw[d] = total
    return mean_kw
