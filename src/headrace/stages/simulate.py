"""Stage: the sizes that a method tries at each site, and their energy. No price reaches it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from headrace.methods.ledger import Ledger
from headrace.methods.recipe import Batch, Facts, Sweep, attempt
from headrace.stages.assumed import Assumed
from headrace.stages.estimated_levels import heads_for
from headrace.stages.frames import Frames, among
from headrace.stages.water import Waters
from headrace.study.sites import SiteSpec


class Simulated(NamedTuple):
    batch: Batch
    tables: Frames


def _stacked(facts: pd.DataFrame, sweeps: Sequence[Sweep], dims: Mapping[str, tuple[str, ...]]) -> Batch:
    """One array for each name, padded with NaN. Arrays that share an axis get one length along it."""
    arrays = {
        name: [np.asarray(sweep[name], dtype=float) for sweep in sweeps]
        for name in (sweeps[0] if sweeps else ())
    }
    shapes = {
        name: np.array([one.shape for one in each], dtype=np.int32).reshape(len(each), each[0].ndim)
        for name, each in arrays.items()
    }
    axes = {name: dims.get(name, ("size",) * shape.shape[1]) for name, shape in shapes.items()}
    longest: dict[str, int] = {}
    for name, shape in shapes.items():
        for axis, length in zip(axes[name], shape.max(axis=0), strict=True):
            longest[axis] = max(longest.get(axis, 1), length)
    padded = {}
    for name, each in arrays.items():
        padded[name] = np.full((len(each), *(longest[axis] for axis in axes[name])), np.nan)
        for row, one in enumerate(each):
            padded[name][row, ...][tuple(map(slice, one.shape))] = one
    return Batch(facts, padded, shapes)


def simulate_energy(
    sites: pd.DataFrame, specs: Sequence[SiteSpec], waters: Waters, assumed: Assumed
) -> Simulated:
    """Every site's sweep, and the rows and problems that the method wrote on the way."""
    sites = heads_for(assumed.method, sites)
    recipe, out, sweeps = assumed.recipe, Ledger(), {}
    for site_id, build in waters.sites(sites, specs):
        with attempt(site_id, out) as own:
            sweeps[site_id] = recipe.simulate(build(), assumed[site_id], own)
    facts = sites[list(Facts._fields)][among(sites.site_id.tolist(), sweeps)]
    batch = _stacked(facts, list(sweeps.values()), getattr(recipe, "DIMS", {}))
    return Simulated(batch, assumed.labelled(out))
