"""The plants that a batch of sites could have, as the money side sees them."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from headrace.arrays import Bools, Floats, Ints
from headrace.methods.recipe import Sweep


@dataclass(frozen=True)
class Plants:
    """Arrays by design and site, or by site alone. A design is one layout of one size; NaN if there is none.

    The site is the last axis, so that anything known by site broadcasts against either shape.
    """

    size: Ints
    turbine: Ints  # an index of TURBINES
    units: Floats
    capacity_kw: Floats
    energy_mwh: Floats
    shaped_mwh: Floats  # each month's energy weighted by the market's price in that month
    firm_kw: Floats
    exceedance_pct: Floats
    design_flow_cfs: Floats
    design_head_ft: Floats
    penstock_diameter_ft: Floats
    eligible: Bools  # false for a design that is only shown
    usual_kw: Floats  # the site's plant for the 30 % flow
    usual_head_ft: Floats
    existing_kw: Floats

    @classmethod
    def of(cls, sweeps: Sweep) -> Self:
        """Designs run through the layouts of the first size, then those of the next."""
        sites, sizes, types, counts = sweeps["capacity_kw"].shape

        def by_design(values: np.ndarray) -> np.ndarray:
            grid = values.reshape(values.shape + (1,) * (4 - values.ndim))
            return np.moveaxis(np.broadcast_to(grid, (sites, sizes, types, counts)), 0, -1).reshape(-1, sites)

        made = {
            "size": np.arange(sizes)[None],
            "turbine": np.nan_to_num(sweeps["turbine"]).astype(int)[:, None],
            "eligible": (sweeps["eligible"] == 1)[..., None, None] & np.isfinite(sweeps["energy_mwh"]),
        }
        arrays = {field.name: (sweeps | made)[field.name] for field in fields(cls)}
        return cls(**{name: array if array.ndim == 1 else by_design(array) for name, array in arrays.items()})

    def at(self, design: Ints) -> Self:
        """The designs at these positions, whose last axis is the site."""
        site = np.arange(design.shape[-1])
        return replace(self, **{name: of[design, site] for name, of in vars(self).items() if of.ndim == 2})

    def with_head(self, factor: float) -> Self:
        """More head brings more capacity from the same flow."""
        scaled = ("capacity_kw", "design_head_ft", "usual_kw", "usual_head_ft")
        return replace(self, **{name: factor * getattr(self, name) for name in scaled})
