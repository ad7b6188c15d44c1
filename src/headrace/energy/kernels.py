"""The compiled loops of the daily engine. `energy.daily` is the way to call them.

`_plant` is the only statement of what a design makes from the water offered. `daily_output` applies it to every
day; `binned_mean_kw` applies it to groups of days with nearly the same flow, which is valid at constant head.
"""

import numpy as np
from numba import njit

from headrace.arrays import Floats, Ints

# Columns of the table of designs.
FLOW, UNITS, CURVE, PEAK, DEDUCTION, MIN_LOAD, LOSS, RATED_HEAD, MIN_HEAD, CAPACITY, KW_PER_CFS_FT = range(11)

_GROUPS_PER_UNIT = 24  # groups of days across the flow of one unit; twice as many for the first
_BUCKET_SHIFT = 44  # the bits of a float above this one number 256 buckets to each doubling
_SLACK = 1e-9  # a flow that is just the least load must run, whatever the rounding


@njit(cache=True, inline="always", error_model="numpy")
def _plant(
    offered_cfs: float, head_ft: float, designs: Floats, d: int, curves: Floats
) -> tuple[float, float]:
    """kW and turbine flow, running whichever number of equally loaded units makes the most."""
    if head_ft <= 0 or head_ft < designs[d, MIN_HEAD]:
        return 0.0, 0.0
    most_cfs, units = designs[d, FLOW], designs[d, UNITS]
    if head_ft < designs[d, RATED_HEAD]:
        most_cfs *= np.sqrt(head_ft / designs[d, RATED_HEAD])  # a turbine is an orifice
    load = min(offered_cfs / most_cfs, 1.0) * units
    row, last = int(designs[d, CURVE]), curves.shape[1] - 1
    best = taken = 0.0
    fewest = max(1, int(load))
    for running in range(fewest, min(int(units), int(load) + 2) + 1):
        each = min(load / running, 1.0)
        if each < designs[d, MIN_LOAD] - _SLACK:
            break
        i = min(int(each * last), last - 1)
        shape = curves[row, i] + (curves[row, i + 1] - curves[row, i]) * (each * last - i)
        share = each * running / units
        made = (
            share
            * (designs[d, PEAK] * shape - designs[d, DEDUCTION])
            * (1 - designs[d, LOSS] * share * share)
        )
        if made > best:
            best, taken = made, share
    return min(best * most_cfs * head_ft * designs[d, KW_PER_CFS_FT], designs[d, CAPACITY]), taken * most_cfs


@njit(cache=True, error_model="numpy")
def daily_output(
    offered_cfs: Floats,
    head_ft: Floats,
    spill_cfs: Floats,
    rise_cfs: Floats,
    rise_ft: Floats,
    designs: Floats,
    curves: Floats,
) -> tuple[Floats, Floats]:
    """kW and turbine flow by design and day. `spill_cfs` is the spill before the design takes any water."""
    power_kw = np.empty((len(designs), len(offered_cfs)))
    turbine_cfs = np.empty_like(power_kw)
    for d in range(len(designs)):
        head = head_ft
        if len(rise_cfs):
            head = head_ft + np.interp(
                spill_cfs - np.minimum(offered_cfs, designs[d, FLOW]), rise_cfs, rise_ft
            )
        for day in range(len(offered_cfs)):
            power_kw[d, day], turbine_cfs[d, day] = _plant(offered_cfs[day], head[day], designs, d, curves)
    return power_kw, turbine_cfs


@njit(cache=True, inline="always")
def _bucket(flow_cfs: float) -> int:
    return int(np.float64(flow_cfs).view(np.int64) >> _BUCKET_SHIFT)


@njit(cache=True, error_model="numpy")
def _tally(flow_cfs: Floats, weights: Floats, lowest: int, count: int) -> tuple[Floats, Ints, Ints]:
    """Time and water in all buckets below each bucket, and a linked list of every bucket's days."""
    below = np.zeros((count + 1, 2))
    first, following = np.full(count, -1, np.int64), np.empty(len(flow_cfs), np.int64)
    for day in range(len(flow_cfs)):
        if flow_cfs[day] > 0:
            b = min(max(_bucket(flow_cfs[day]) - lowest, 0), count - 1)
            below[b + 1, 0] += weights[day]
            below[b + 1, 1] += weights[day] * flow_cfs[day]
            following[day], first[b] = first[b], day
    for b in range(count):
        below[b + 1, 0] += below[b, 0]
        below[b + 1, 1] += below[b, 1]
    return below, first, following


@njit(cache=True, error_model="numpy")
def binned_mean_kw(
    offered_cfs: Floats, weights: Floats, head_ft: float, designs: Floats, curves: Floats
) -> Floats:
    """Mean kW of each design at one head.

    Power is smooth in flow except where a unit starts, so each group of days is valued at its mean flow. Groups
    end at bucket edges, but exactly at a start and at the design flow.
    """
    lowest = _bucket(np.min(designs[:, FLOW] / designs[:, UNITS]) / 64)
    count = _bucket(np.max(designs[:, FLOW])) - lowest + 2
    below, first, following = _tally(offered_cfs, weights, lowest, count)
    mean_kw = np.zeros(len(designs))
    for d in range(len(designs)):
        units, least = designs[d, UNITS], designs[d, MIN_LOAD] - 2 * _SLACK
        unit_cfs = designs[d, FLOW] / units
        load = time = water = total = 0.0
        starts = 1
        while load <= units:
            # Only the first unit, and one that cannot share a small load, start with a jump in power.
            jumps = least > 0 and starts <= units and (starts == 1 or starts * least > starts - 1)
            start = starts * least if jumps else units
            step = (0.5 if load < 1 else 1.0) / _GROUPS_PER_UNIT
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
                total += (next_time - time) * _plant(flow * (1 + _SLACK), head_ft, designs, d, curves)[0]
                time, water = next_time, next_water
        mean_kw[d] = total
    return mean_kw
