"""What a plant of equal units makes from the water offered, stated once for NumPy and for compiled code.

No function has a branch, so each takes arrays as it stands, and numbers once `kernels` has compiled it.
Numba sees an edit only in kernels.py: touch that file after changing this one.
"""

from typing import Any, NamedTuple

import numpy as np

from headrace.arrays import Floats

Number = Any  # a float in compiled code, an array in NumPy
TINY = 1e-150
BAND_SHIFT = 47  # the bits of a float above this one number 32 bands of flow to each doubling
_SLACK = 1e-9  # a flow that is just the least load must run, whatever the rounding


class Design(NamedTuple):
    """A row of a table of designs, or its columns."""

    flow_cfs: Number  # of all units together
    units: Number
    curve: Number  # which part-load curve
    peak: Number  # best efficiency
    deduction: Number  # taken off the efficiency at every load
    min_load: Number  # a unit's least share of its own design flow
    loss: Number  # share of head lost at design flow; it falls with the square of flow
    rated_head_ft: Number  # gross head below which the turbines pass less water; 0 for no such limit
    min_head_ft: Number  # gross head below which they stop
    capacity_kw: Number
    kw_per_cfs_ft: Number  # with the generator's efficiency


def lesser(one: Number, other: Number) -> Number:
    return np.minimum(one, other)


def greater(one: Number, other: Number) -> Number:
    return np.maximum(one, other)


def position(number: Number) -> Number:
    """The whole part of a number, as an index."""
    return number.astype(np.intp)


def root_of(head_ft: Number) -> Number:
    return np.sqrt(greater(head_ft, TINY))


def passing(design: Design, root_head: Number) -> Number:
    """The share of their design flow that the turbines can pass: below its rated head, each is an orifice."""
    return lesser(root_head * (1 / root_of(design.rated_head_ft)), 1.0)


def load_of(design: Design, offered_cfs: Number, passed: Number) -> Number:
    """How many units the water would fill."""
    return lesser(offered_cfs * (design.units / design.flow_cfs) / passed, design.units)


def useful_share(design: Design, load: Number, running: Number, curves: Floats, points: int) -> Number:
    """Flow x efficiency x share of head left, for so many equally loaded units, with design flow as 1.

    `curves` is the part-load curves end to end, each of so many `points`.
    """
    each = lesser(load / running, 1.0)
    place = each * (points - 1)
    below = lesser(np.floor(place), points - 2.0)
    start = design.curve * points + below
    low = curves[position(start)]
    shape = low + (curves[1:][position(start)] - low) * (place - below)
    share = each * running * (1 / design.units)
    useful = share * (design.peak * shape - design.deduction) * (1 - design.loss * share * share)
    return greater(useful, 0.0) * (each >= design.min_load - _SLACK)


def power_kw(design: Design, useful: Number, head_ft: Number, passed: Number) -> Number:
    """The generator's output, which stops at its capacity, and altogether below the least head."""
    made_kw = useful * (design.flow_cfs * design.kw_per_cfs_ft) * passed * head_ft
    return lesser(made_kw, design.capacity_kw) * (head_ft >= greater(design.min_head_ft, TINY))


def top_head_ft(design: Design, useful: Number) -> Number:
    """The head at which the design flow makes the generator's capacity."""
    return design.capacity_kw / (useful * design.flow_cfs * design.kw_per_cfs_ft)


def starting_load(design: Design, unit: Number) -> Number:
    """The load at which this unit starts with a jump in power; if it makes none, the load that fills it.

    Only the first unit jumps, and one that cannot share the load that filled those before it.
    """
    start = unit * (design.min_load - _SLACK / 2)
    jumps = (unit == 1) | (start > unit - 1)
    return greater(start, TINY) * jumps + unit * (1 - jumps)


def throttled_cfs(cfs2_per_ft: Number, level_ft: Number, ft_per_cfs: Number) -> Number:
    """The flow whose square is `cfs2_per_ft` times the head, where head is a falling line in flow."""
    constant, linear = cfs2_per_ft * greater(level_ft, 0.0), cfs2_per_ft * ft_per_cfs
    return 2 * constant / greater(np.sqrt(linear * linear + 4 * constant) - linear, TINY)


COMPILED = (root_of, passing, load_of, useful_share, power_kw, top_head_ft, starting_load, throttled_cfs)
