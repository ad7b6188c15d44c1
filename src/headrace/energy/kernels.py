"""The engine's loops over days in compiled code, and `equations` made ready for such code."""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numba import njit
from numba.extending import overload, register_jitable

from headrace.arrays import Floats
from headrace.energy import equations
from headrace.energy.equations import Design, greater, lesser

# Without its memory manager (_nrt), Numba does not count references to the arrays on every call.
_INLINE: Any = {"error_model": "numpy", "_nrt": False, "forceinline": True}
inner: Callable[..., Any] = njit(**_INLINE)
_summing = njit(error_model="numpy", fastmath={"reassoc"})  # may add several days at once
_SOURCES = ("band_kernels", "bands", "columns", "equations", "kernels", "tally")
_DAYS_AT_ONCE = 256

overload(lesser, jit_options=_INLINE)(lambda one, other: lambda one, other: one if one < other else other)
overload(greater, jit_options=_INLINE)(lambda one, other: lambda one, other: one if one > other else other)
overload(equations.position, jit_options=_INLINE)(lambda number: lambda number: np.uint32(np.int32(number)))
for _function in equations.COMPILED:
    register_jitable(**_INLINE)(_function)


def outer(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function that Python calls, and keep its machine code on disk.

    Numba notices an edit only in the function's own file, so the name under which it is kept covers them all.
    """
    sources = (Path(__file__).with_name(f"{module}.py").read_bytes() for module in _SOURCES)
    function.__qualname__ += f"_{zlib.crc32(b''.join(sources)):x}"
    return njit(cache=True, nogil=True, error_model="numpy")(function)


@inner
def design_at(table: Floats, i: int) -> Design:
    row = table[i]
    return Design(row[0], row[1], row[2], row[3], row[4], row[5], row[6], row[7], row[8], row[9], row[10])


@_summing
def _dot(one: Floats, other: Floats) -> float:
    total = 0.0
    for i in range(len(one)):
        total += one[i] * other[i]
    return total


@inner
def _best_shares(design: Design, load: Floats, curves: Floats, points: int, room: Floats) -> None:
    """Leave each day's best `useful_share` in `room[0]`. Each loop but the look-up is vectorised."""
    best, running, each, shape = room[0], room[1], room[2], room[3]
    for i in range(len(load)):
        best[i], running[i] = 0.0, greater(np.floor(load[i]), 1.0)
    gains = 1
    while gains:
        for i in range(len(load)):
            each[i] = lesser(load[i] / running[i], 1.0)
        for i in range(len(load)):
            shape[i] = equations.part_load(design, each[i], curves, points)
        gains = 0
        for i in range(len(load)):
            useful = equations.useful_share(design, each[i], running[i], shape[i])
            gains += (useful > best[i]) & (running[i] < design.units)
            best[i], running[i] = greater(best[i], useful), lesser(running[i] + 1, design.units)


@outer
def daily_kw(table: Floats, shapes: Floats, offered_cfs: Floats, head_ft: Floats, weights: Floats) -> Floats:
    """Mean kW by design and row of `weights`, day by day."""
    curves, mean_kw = shapes.ravel(), np.zeros((len(table), len(weights)))
    room, work = np.empty((4, _DAYS_AT_ONCE)), np.empty((4, _DAYS_AT_ONCE))
    for first in range(0, len(head_ft), _DAYS_AT_ONCE):
        flow, head = offered_cfs[first : first + _DAYS_AT_ONCE], head_ft[first : first + _DAYS_AT_ONCE]
        days, best = len(flow), room[0]
        root, passed, load, power_kw = work[0], work[1], work[2][:days], work[3][:days]
        for i in range(days):
            root[i] = equations.root_of(head[i])
        for d in range(len(table)):
            design = design_at(table, d)
            for i in range(days):
                passed[i] = equations.passing(design, root[i])
                load[i] = equations.load_of(design, flow[i], passed[i])
            _best_shares(design, load, curves, shapes.shape[1], room)
            for i in range(days):
                power_kw[i] = equations.power_kw(design, best[i], head[i], passed[i])
            for row in range(len(weights)):
                mean_kw[d, row] += _dot(power_kw, weights[row][first:])
    return mean_kw


@_summing
def _moments(weights: Floats, flow_cfs: Floats, level_ft: float, ft_per_cfs: float) -> tuple:
    time = head = water = drop = 0.0
    for i in range(len(weights)):
        weighted_ft = weights[i] * max(level_ft + ft_per_cfs * flow_cfs[i], 0.0)
        time, water = time + weights[i], water + weights[i] * flow_cfs[i]
        head, drop = head + weighted_ft, drop + weighted_ft * flow_cfs[i]
    return time, head, water, drop


@outer
def sums_below(
    splits: np.ndarray, weights: Floats, flow_cfs: Floats, at_cfs: Floats, head_ft: Floats
) -> Floats:
    """Time, head, water and water x head, summed over the days before each split. Flows and splits rise.

    Head is read from the table `at_cfs`, `head_ft`, and is never below zero.
    """
    sums, day, point = np.zeros((4, len(splits))), 0, 0
    for i in range(len(splits)):
        for row in range(4 if i else 0):
            sums[row, i] = sums[row, i - 1]
        while day < splits[i]:
            while point < len(at_cfs) and at_cfs[point] <= flow_cfs[day]:
                point += 1
            stop, low, slope = splits[i], max(point - 1, 0), 0.0
            if point < len(at_cfs):
                stop = min(stop, day + 1 + int(np.searchsorted(flow_cfs[day + 1 :], at_cfs[point])))
                slope = (head_ft[point] - head_ft[low]) / greater(at_cfs[point] - at_cfs[low], equations.TINY)
            more = _moments(weights[day:stop], flow_cfs[day:stop], head_ft[low] - slope * at_cfs[low], slope)
            for row in range(4):
                sums[row, i] += more[row]
            day = stop
    return sums
