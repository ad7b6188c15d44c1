"""Compile the daily engine ahead of the first study: `python -m headrace.energy.warm_up`."""

import numpy as np

from headrace.energy import kernels
from headrace.energy.layouts import Machinery, lay_out


def compile_kernels() -> None:
    """Call each kernel once. Numba keeps the machine code on disk."""
    ones = np.ones(2)
    machinery = Machinery(["kaplan"], 1, {}, 4.5, 1, 0.97, 0.5)
    designs = lay_out(1000 * ones, 30 * ones, 0 * ones, machinery).designs
    kernels.daily_output(ones, np.ones((1, 2)), designs.table, designs.curves)
    kernels.binned_mean_kw(ones, ones / 2, 30.0, designs.table, designs.curves)


if __name__ == "__main__":
    compile_kernels()
