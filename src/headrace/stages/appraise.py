"""Stage: cost and value every size that was simulated, and choose one at each site."""

from collections import defaultdict

import numpy as np

from headrace.methods.ledger import Ledger
from headrace.methods.recipe import Batch
from headrace.stages.assumed import Assumed
from headrace.stages.frames import Frames

_SITES_AT_ONCE = 1000  # keeps the arrays small


def _part(batch: Batch, rows: np.ndarray) -> Batch:
    if len(rows) == len(batch.facts):
        return batch
    sweeps, shapes = (
        {name: each[rows] for name, each in side.items()} for side in (batch.sweeps, batch.shapes)
    )
    return Batch(batch.facts.iloc[rows], sweeps, shapes)


def appraise_sites(batch: Batch, assumed: Assumed) -> Frames:
    """The method's rows of `ranking`, `increments` and its other tables."""
    out, ids, alike = Ledger(), batch.facts.site_id.tolist(), defaultdict(list)
    for row, site_id in enumerate(ids):
        alike[id(assumed[site_id])].append(row)
    for group in alike.values():
        for rows in np.array_split(group, -(-len(group) // _SITES_AT_ONCE)):
            own = Ledger()
            try:
                assumed.recipe.appraise(_part(batch, rows), assumed[ids[rows[0]]], own)
                out.absorb(own)
            except ValueError as reason:
                for row in rows:
                    out.note(ids[row], "error", f"not assessed: {reason}")
    return assumed.labelled(out)
