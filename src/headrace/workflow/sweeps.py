"""Every site's sweep in one xarray Dataset, stored as NetCDF between simulation and appraisal."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from headrace.methods.recipe import Batch, Sweep

_FILE = "sweeps.nc"


def save(folder: Path, sweeps: Mapping[str, Sweep], dims: Mapping[str, tuple[str, ...]]) -> None:
    """Arrays are padded with NaN to the longest; `length_<axis>` keeps each site's own length."""
    if not sweeps:
        return
    arrays = {
        name: [np.asarray(sweep[name], dtype=float) for sweep in sweeps.values()]
        for name in next(iter(sweeps.values()))
    }
    axes = {name: dims.get(name, ("size",) * values[0].ndim) for name, values in arrays.items()}
    lengths = {
        axis: [value.shape[i] for value in arrays[name]]
        for name in arrays
        for i, axis in enumerate(axes[name])
    }
    variables: dict[str, tuple] = {
        f"length_{axis}": ("site", np.array(each, np.int32)) for axis, each in lengths.items()
    }
    for name, values in arrays.items():
        padded = np.full((len(values), *(max(1, *lengths[axis]) for axis in axes[name])), np.nan)
        for i, value in enumerate(values):
            padded[i, ...][tuple(map(slice, value.shape))] = value
        variables[name] = (("site", *axes[name]), padded)
    dataset = xr.Dataset(variables, coords={"site": list(sweeps)})
    dataset.to_netcdf(
        folder / _FILE, engine="scipy", encoding={name: {"_FillValue": None} for name in arrays}
    )


def load(folder: Path) -> xr.Dataset | None:
    return (
        xr.load_dataset(folder / _FILE, engine="scipy", decode_timedelta=False)
        if (folder / _FILE).exists()
        else None
    )


def batch(dataset: xr.Dataset, rows: np.ndarray, facts: pd.DataFrame) -> Batch:
    """The sites at these positions."""
    names = [str(name) for name in dataset.data_vars if not str(name).startswith("length_")]
    variables = dataset.variables
    shapes = {
        name: np.array([variables[f"length_{axis}"].values[rows] for axis in variables[name].dims[1:]])
        .reshape(-1, len(rows))
        .T
        for name in names
    }
    return Batch(facts, {name: variables[name].values[rows] for name in names}, shapes)
