"""A batch of sweeps on disk, between simulation and appraisal."""

from pathlib import Path

import numpy as np

from headrace.methods.recipe import Batch
from headrace.workflow.tables import Tables, write_tables

_SWEEPS, _SHAPES = "sweeps.npz", "shapes.npz"


def write_batch(folder: Path, batch: Batch) -> None:
    write_tables(folder, {"facts": batch.facts})
    np.savez(folder / _SWEEPS, **batch.sweeps)
    np.savez(folder / _SHAPES, **batch.shapes)


def read_batch(folder: Path) -> Batch:
    with np.load(folder / _SWEEPS) as sweeps, np.load(folder / _SHAPES) as shapes:
        return Batch(Tables([folder])["facts"], dict(sweeps), dict(shapes))
