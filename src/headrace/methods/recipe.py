"""What a method is given, and what it must provide.

A method is a module with:

- `simulate(site, energy_assumptions, out) -> Sweep`: the sizes to try and their energy. It sees no price, so
  a new price does not repeat it.
- `appraise(batch, assumptions, out)`: costs, benefits and the choice. It adds one row to `ranking` for each
  site, with a `merit` that orders sites (higher is better) and the chosen `size` (an index into the sweep),
  and a row to `increments` for each case and size. Most methods write it for one site, under `@each_site`.
- `describe(site, sweep, choice, assumptions, out)`: detail tables for the sites that get a page.
- optionally `DIMS`: the axis names of each array of the sweep that is neither a scalar nor one value a size.
- optionally `simulate_many(sites, energy_assumptions, compiled, built_for=None) -> Swept`, which the stage
  then prefers, and `keep_only(batch, choices) -> Batch`. A scenario with `keep_design` needs both.

A ValueError sets the site aside, and its text becomes a row of problems.csv.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from headrace.arrays import Floats, Ints
from headrace.energy.days import Curve, Days, Plant, curve_from_days, days_from_curve, existing_plant
from headrace.methods.ledger import Ledger
from headrace.records import Record
from headrace.study.sites import SiteSpec

Sweep = dict[str, Any]
Choice = Mapping[str, Any]
A = TypeVar("A")


class NothingToAdd(ValueError):
    """A finding, not a fault: the site is ranked last, with no capacity, and the reason is noted."""


class Facts(NamedTuple):
    """What the money side knows of a site. Spreads are standard deviations of the logarithm."""

    site_id: str
    state: str
    flow_log_sd: float
    head_log_sd: float
    county: str = ""
    owner_type: str = ""
    model_log_sd: float = 0.0


@dataclass(frozen=True)
class Site:
    """A site's water, as records or as a curve, with what the study says of its plant and reservoir."""

    spec: SiteSpec
    state: str
    head_ft: float  # typical gross head; NaN if unknown
    step: Literal["daily", "monthly", "curve", "none"]
    days: Days | None = None
    curve: Curve | None = None
    inflow: Record | None = None  # reservoir inflow less withdrawals; only for a site with `storage`
    tailwater_ft: Callable[[Floats], Floats] | None = None  # by river flow; only for a site with `storage`
    gauged_cfs: tuple[float, ...] = ()  # spot measurements of flow
    withdrawn_cfs: Floats | float = 0.0  # what was taken from `inflow`
    county: str = ""
    own_id: str = ""  # its id, if it shares the empty `spec` of all the dams that the study does not name

    @property
    def id(self) -> str:
        return self.own_id or self.spec.id

    @property
    def daily(self) -> Days:
        """The site's days, in no set order; undated ones drawn from its curve if it has no record."""
        return self.days if self.days is not None else self._drawn

    @cached_property
    def _drawn(self) -> Days:
        return days_from_curve(self._own_curve())

    def duration(self, exceedance_pct: Floats) -> Curve:
        """Flow and levels at each exceedance, from the site's own curve or from its days."""
        if self.days is not None:
            return curve_from_days(self.days, exceedance_pct)
        return self._own_curve().at(exceedance_pct)

    @property
    def existing(self) -> Plant | None:
        """The plant already running, with its hydraulic capacity derived if the study gives none."""
        plant = self.spec.existing
        if plant is None:
            return None
        return existing_plant(plant.capacity_kw, plant.efficiency, plant.discharge_cfs, self.head_ft)

    def designs(self, need_head: bool = False) -> Sweep:
        """The user's own sizes, from the smallest, as the start of a sweep."""
        own = sorted(self.spec.designs, key=lambda design: design.capacity_kw)
        if need_head and np.isnan(self.head_ft) and not all(design.head_ft for design in own):
            raise ValueError("this method's costs depend on head. Give the site head_ft")
        return {
            "capacity_kw": np.array([design.capacity_kw for design in own]),
            "energy_mwh": np.array([design.energy_mwh for design in own]),
            "design_head_ft": np.array([design.head_ft or self.head_ft for design in own]),
            "design_flow_cfs": np.full(len(own), np.nan),
            "exceedance_pct": np.array([design.exceedance_pct for design in own], dtype=float),
        }

    def _own_curve(self) -> Curve:
        if self.curve is None:
            lack = (
                "head. Give head_ft, or headwater and tailwater"
                if np.isnan(self.head_ft)
                else "flow. Give it one"
            )
            raise ValueError(f"this method needs the site's {lack}")
        return self.curve


@dataclass
class Swept:
    """The sweeps of several sites, with what there is to say of each. A site with a fault has no sweep."""

    # Site ids; arrays by site, padded with NaN; and each site's own length of the padded axes.
    parts: list[tuple[list[str], Sweep, dict[str, Ints]]] = field(default_factory=list)
    notes: dict[str, Ledger] = field(default_factory=dict)
    faults: dict[str, Exception] = field(default_factory=dict)

    def add_one(self, site_id: str, sweep: Sweep) -> None:
        arrays = {name: np.asarray(values, dtype=float)[None] for name, values in sweep.items()}
        self.parts.append(([site_id], arrays, {}))

    def absorb(self, other: "Swept") -> None:
        self.parts += other.parts
        self.notes |= other.notes
        # A traceback would keep the site's days in memory.
        self.faults |= {site_id: reason.with_traceback(None) for site_id, reason in other.faults.items()}


@dataclass(frozen=True)
class Batch:
    """Sites that share their assumptions. Each array's first axis is the site; the rest are NaN-padded."""

    facts: pd.DataFrame
    sweeps: Sweep
    shapes: dict[str, Any]  # for each array, every site's own shape

    def __iter__(self) -> Iterator[tuple[Facts, Sweep]]:
        for i, row in enumerate(self.facts[list(Facts._fields)].itertuples(index=False)):
            own = {
                name: values[(i, *map(slice, self.shapes[name][i]))] for name, values in self.sweeps.items()
            }
            yield Facts(*row), own


def set_aside(site_id: str, reason: Exception, out: Ledger) -> None:
    """Record why a site has no plant."""
    if not isinstance(reason, NothingToAdd):
        out.note(site_id, "error", f"not assessed: {reason}")
        return
    out.note(site_id, "info", f"nothing to add: {reason}")
    nothing = dict.fromkeys(("capacity_kw", "energy_mwh", "capital_usd", "npv_usd"), 0.0)
    out.add("ranking", site_id=site_id, verdict="nothing to add", feasible=False, merit=-np.inf, **nothing)


@contextmanager
def attempt(site_id: str, out: Ledger) -> Iterator[Ledger]:
    """Keep a site's rows only if its whole calculation succeeds; otherwise record why it was set aside."""
    own = Ledger()
    try:
        yield own
    except (ValueError, ArithmeticError) as reason:
        set_aside(site_id, reason, out)
    else:
        out.absorb(own)


def each_site(appraise: Callable[[Facts, Sweep, A, Ledger], None]) -> Callable[[Batch, A, Ledger], None]:
    """Turn an appraisal of one site into one of a batch."""

    def appraise_batch(batch: Batch, assumptions: A, out: Ledger) -> None:
        for site, sweep in batch:
            with attempt(site.site_id, out) as own:
                appraise(site, sweep, assumptions, own)

    return appraise_batch
