"""Mean power where head is a function of the flow offered, by bands of flow instead of day by day.

Power is smooth in flow except where a unit starts or fills, the head's table has a point, or the head falls
too low. So a site's days are grouped in bands 1.6 to 3.1 % wide, each design cuts the bands exactly at its
own such flows, and every piece is valued once, at its mean flow. This module does so in NumPy, for a few
sites; `kernels` cuts the same pieces in compiled code, for many.
"""

from typing import NamedTuple

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.energy import columns, equations
from headrace.energy.designs import Designs, output
from headrace.energy.equations import BAND_SHIFT, Design

ENDLESS_CFS = 1e30


class HeadTables(NamedTuple):
    """Heads by offered flow, a table to a row. Flows rise from 0 to ENDLESS_CFS.

    Up to the design flow of any plant that uses it, a table's head must not rise.
    """

    flow_cfs: Floats
    head_ft: Floats


def band_edges_cfs(low_cfs: float, high_cfs: float) -> Floats:
    """The edges above one flow, up to another. They are round binary numbers, the same for every site."""
    first, last = np.array([low_cfs, high_cfs]).view(np.int64) >> BAND_SHIFT
    return (np.arange(first + 1, last + 1) << BAND_SHIFT).view(np.float64)


def _slopes(flow_cfs: Floats, head_ft: Floats) -> Floats:
    return np.diff(head_ft) / np.maximum(np.diff(flow_cfs), equations.TINY)


def _cuts_cfs(design: Design, flow_cfs: Floats, head_ft: Floats) -> Floats:
    """By design, in order: where units start and fill, where they stop for lack of head, and the end."""
    by_row = Design(*(field[:, None] for field in design))
    unit = np.minimum(np.arange(1.0, design.units.max() + 1), by_row.units)
    loads = np.hstack([equations.starting_load(by_row, unit), unit])
    free_cfs = loads * (by_row.flow_cfs / by_row.units)
    cfs2_per_ft = free_cfs**2 / np.maximum(by_row.rated_head_ft, equations.TINY)
    past = (flow_cfs > 0) & (flow_cfs**2 >= cfs2_per_ft[..., None] * head_ft)
    slopes, line = _slopes(flow_cfs, head_ft), np.argmax(past, axis=-1) - 1
    limited = np.interp(free_cfs, flow_cfs, head_ft) < by_row.rated_head_ft
    level_ft = head_ft[line] - slopes[line] * flow_cfs[line]
    slow_cfs = equations.throttled_cfs(cfs2_per_ft * limited, level_ft, slopes[line])
    cuts = np.where(limited & (by_row.rated_head_ft > 0), slow_cfs, free_cfs)

    crossed = np.diff(head_ft < by_row.min_head_ft, axis=1)
    line = np.flatnonzero(crossed.any(axis=0))
    stops = flow_cfs[line] + (by_row.min_head_ft - head_ft[line]) / slopes[line]
    stops = np.where(crossed[:, line], np.maximum(stops, cuts[:, :1]), ENDLESS_CFS)
    return np.sort(np.hstack([cuts, stops, np.full((len(cuts), 1), ENDLESS_CFS)]), axis=1)


class Bands:
    """A site's days in order of offered flow. `by_month` holds, for each month, its weight in each mean."""

    def __init__(
        self,
        offered_cfs: Floats,
        weights: Floats,
        month: Ints,
        by_month: Floats,
        low_cfs: float,
        designs: int,
    ) -> None:
        order = np.argsort(offered_cfs)
        self._flow_cfs, weights = offered_cfs[order], weights[order]
        each = np.vstack([by_month.T[:, month[order]] * weights, weights * self._flow_cfs])
        self._below = np.zeros((len(each), len(order) + 1))  # time by each weighting, then water
        np.cumsum(each, axis=1, out=self._below[:, 1:])
        self._edges_cfs = band_edges_cfs(low_cfs, self._flow_cfs[-1])

    def mean_kw(self, designs: Designs, heads: HeadTables, table: Ints) -> Floats:
        """By design and weighting. `table` says which of the `heads` each design has."""
        total = np.empty((len(designs), len(self._below) - 1))
        for i in np.unique(table):
            total[table == i] = self._total(designs[table == i], heads.flow_cfs[i], heads.head_ft[i])
        return total / np.maximum(self._below[:-1, -1], equations.TINY)

    def _total(self, designs: Designs, flow_cfs: Floats, head_ft: Floats) -> Floats:
        cuts = _cuts_cfs(Design(*designs.table.T), flow_cfs, head_ft)
        level_cfs = max(flow_cfs[-2], designs.table[:, columns.FLOW].max())  # past it, nothing changes
        edges = np.union1d(self._edges_cfs[self._edges_cfs <= level_cfs], flow_cfs)
        # Every stretch between two cuts of a design becomes as many pieces as it touches bands.
        row, place = np.nonzero(cuts[:, 1:] > cuts[:, :-1])
        low_cfs, high_cfs = cuts[row, place], cuts[row, place + 1]
        first = np.searchsorted(edges, low_cfs, "right")
        count = np.searchsorted(edges, high_cfs) - first + 1
        stretch = np.repeat(np.arange(len(row)), count)
        band = np.arange(len(stretch)) + (first - np.cumsum(count) + count)[stretch]
        at_edge, at_low, at_high = (np.searchsorted(self._flow_cfs, x) for x in (edges, low_cfs, high_cfs))
        start, stop = (
            np.maximum(at_edge[band - 1], at_low[stretch]),
            np.minimum(at_edge[band], at_high[stretch]),
        )
        filled = np.flatnonzero(stop > start)
        start, stop, row = start[filled], stop[filled], row[stretch[filled]]

        *times, water = self._below.take(stop, axis=1) - self._below.take(start, axis=1)
        mean_cfs = water / np.maximum(times[0], equations.TINY)
        mean_cfs = np.clip(mean_cfs, self._flow_cfs[start], self._flow_cfs[stop - 1])
        design = Design(*np.ascontiguousarray(designs.table.T).take(row, axis=1))
        power_kw, _ = output(design, designs.curves, mean_cfs, np.interp(mean_cfs, flow_cfs, head_ft))
        return np.column_stack([np.bincount(row, time * power_kw, len(designs)) for time in times])
