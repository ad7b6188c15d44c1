"""Seeded rivers of several characters, and plants to put on them."""

import numpy as np
from scipy.signal import lfilter

from headrace.energy.days import Days
from headrace.energy.layouts import Machinery, lay_out
from headrace.hydraulics.turbines import TYPES
from headrace.hydrology.duration import calendar_month, day_weights

CHARACTERS = ("steady", "flashy", "dry", "regulated", "rounded")
DATES = np.arange("2000-10-01", "2010-10-01", dtype="datetime64[D]")


def flows_cfs(character, mean_cfs=500.0, seed=0):
    generator = np.random.default_rng(seed)
    score = lfilter([0.44], [1, -0.9], generator.normal(size=len(DATES)))
    score += 0.6 * np.sin(2 * np.pi * np.arange(len(DATES)) / 365.25)
    flow = {
        "steady": np.exp(0.4 * score),
        "flashy": np.exp(1.6 * score),
        "dry": np.maximum(np.exp(score) - 1.2, 0),
        "regulated": np.array([0.15, 0.5, 0.75, 1, 4])[np.searchsorted([-1, -0.3, 0.4, 1.2], score)],
        "rounded": np.round(6 * np.exp(0.8 * score)),
    }[character]
    return flow * mean_cfs / flow.mean()


def record(flow_cfs, head_ft, keep=slice(None), released_cfs=0.0, pool_rise=None):
    """The days of `DATES` that `keep` selects."""
    flow, head = (np.broadcast_to(values, DATES.shape)[keep].astype(float) for values in (flow_cfs, head_ft))
    dates = DATES[keep]
    available = np.maximum(flow - released_cfs, 0)
    return Days(day_weights(dates), flow, available, head, dates, calendar_month(dates), pool_rise)


def layouts(design_cfs, head_ft, kinds=tuple(TYPES), unit_counts=3, loss=0.03, min_load=None):
    flow = np.array(design_cfs, dtype=float)
    machinery = Machinery(kinds, unit_counts, min_load or {}, 4.5, 3, 0.98, 0.5)
    return lay_out(flow, np.full(len(flow), float(head_ft)), np.full(len(flow), loss), machinery)
