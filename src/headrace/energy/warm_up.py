"""Compile the daily engine ahead of the first large study: `python -m headrace.energy.warm_up`."""

import numpy as np

from headrace.energy import kernels
from headrace.energy.daily import annual_mwh, flat_designs
from headrace.energy.days import Days


def compile_kernels() -> None:
    """Call each kernel once. Numba keeps the machine code on disk."""
    flow_cfs = np.ones(2)
    kernels.rated_heads_ft(flow_cfs, flow_cfs, flow_cfs, 0.0, flow_cfs, flow_cfs)
    for head_ft in (flow_cfs, np.arange(2.0)):
        annual_mwh(Days(flow_cfs / 2, flow_cfs, flow_cfs, head_ft), flat_designs(1.0, 1.0, 1.0))


if __name__ == "__main__":
    compile_kernels()
