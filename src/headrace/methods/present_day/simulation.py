"""The energy of every size and layout of the present-day method, for several sites at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from headrace.arrays import Floats, Ints
from headrace.economics.uncertainty import FLOW_FACTORS
from headrace.energy import columns
from headrace.energy.daily import Engine, operate
from headrace.energy.days import Days
from headrace.energy.designs import Designs
from headrace.energy.ranked import WetDays
from headrace.hydraulics.turbines import TYPES
from headrace.methods.ledger import Ledger
from headrace.methods.present_day.offer import PLAIN, SHAPED, SUMMER, WINTER, engine_for
from headrace.methods.present_day.plant_assumptions import Energy
from headrace.methods.present_day.sizes import Sizes, run_otherwise, sizes_for
from headrace.methods.recipe import Batch, Choice, NothingToAdd, Site, Sweep, Swept
from headrace.units import HOURS_PER_YEAR

LAYOUT = ("size", "type", "unit_count")
DIMS = {
    **dict.fromkeys(("capacity_kw", "energy_mwh", "shaped_mwh", "firm_kw", "units"), LAYOUT),
    "turbine": ("type",),
    "flow_response": ("size", "flow_factor"),
}
TURBINES = [*TYPES, "as given"]
_TRIED = (FLOW_FACTORS != 0) & (FLOW_FACTORS != 1)
_USUAL_FACTORS = FLOW_FACTORS[_TRIED & (FLOW_FACTORS != 1.5)]
_BETWEEN = np.transpose(
    [np.interp(FLOW_FACTORS[_TRIED], _USUAL_FACTORS, one) for one in np.eye(len(_USUAL_FACTORS))]
)
_MWH_PER_KW = HOURS_PER_YEAR / 1000


class _Ready(NamedTuple):
    """A site whose water is known."""

    site: Site
    engine: Engine
    sized_on: WetDays


def _as_given(site: Site, plant: Energy) -> Sweep:
    """The sweep of a site that brings its own designs."""
    if plant.flow_factor != 1 or plant.head_change_ft:
        cure = "Give its flow and head instead, or set flow_factor: 1 and head_change_ft: 0 for it"
        raise ValueError(f"a what-if on flow or head cannot move the energy given in designs. {cure}")
    own, count = site.designs(), len(site.spec.designs)
    energy_mwh = own["energy_mwh"][:, None, None]
    return own | {
        "capacity_kw": own["capacity_kw"][:, None, None],
        **dict.fromkeys(("energy_mwh", "shaped_mwh"), energy_mwh),
        **dict.fromkeys(("firm_kw", "units"), energy_mwh * np.nan),
        **dict.fromkeys(("usual_kw", "usual_head_ft", "usual_size"), np.nan),
        "penstock_diameter_ft": np.full(count, np.nan),
        "eligible": np.ones(count),
        "turbine": [len(TYPES)],
        "flow_response": np.tile(FLOW_FACTORS, (count, 1)),
        "existing_kw": site.spec.existing.capacity_kw if site.spec.existing else 0.0,
    }


def _wet_days(engine: Engine) -> WetDays:
    if not (wet := WetDays(engine)).count:
        raise NothingToAdd("no water is left for new units after releases and any existing plant")
    return wet


def _scaled_kw(one: _Ready, designs: Designs, reserve_is_fixed: bool) -> Floats:
    """By factor tried and design. 1.5 is interpolated, unless the site's own rating may bend the line."""
    rated = one.site.spec.tailwater is not None or one.site.curve is not None
    if rated and one.engine.days.head_by_flow is not None:
        return one.engine.scaled_kw(designs, FLOW_FACTORS[_TRIED], reserve_is_fixed)
    return np.einsum("tf,fd->td", _BETWEEN, one.engine.scaled_kw(designs, _USUAL_FACTORS, reserve_is_fixed))


def _run(ready: Sequence[_Ready], rows: Ints, designs: Designs, plant: Energy) -> tuple[Floats, Floats]:
    """Mean kW by design and mean, with a last row of NaN for the layouts that do not exist; and by site and
    size, how energy follows an error in flow, judged on the best layout of fewest units.
    """
    mean_kw, start = np.full((len(designs) + 1, 4), -np.inf), 0
    typical, sizes, scaled_kw = np.full(rows.shape[:2], -1), np.arange(rows.shape[1]), []
    counts, fixed = (rows >= 0).sum(axis=(1, 2, 3)).tolist(), plant.environmental_flow_cfs is not None
    for site in np.flatnonzero(counts).tolist():
        one, fewest = ready[site], rows[site, :, :, 0]
        own, start = slice(start, start + counts[site]), start + counts[site]
        mean_kw[own] = one.engine.mean_kw(designs[own])
        if one.site.step == "curve" and np.ptp(one.engine.days.river_cfs):
            mean_kw[own, [SUMMER, WINTER]] = np.nan  # a curve does not say when its low flows come
        typical[site] = best = fewest[sizes, mean_kw[fewest, PLAIN].argmax(axis=1)]
        if len(best := best[best >= 0]):
            scaled_kw.append(_scaled_kw(one, designs[best], fixed))
        one.engine.forget_bands()
    mean_kw[-1] = np.nan
    response, (at_site, size) = np.tile(FLOW_FACTORS, (*typical.shape, 1)), np.nonzero(typical >= 0)
    if scaled_kw:
        shares = np.concatenate(scaled_kw, axis=1) / np.maximum(mean_kw[typical[at_site, size], PLAIN], 1e-12)
        response[at_site[:, None], size[:, None], _TRIED] = shares.T
    return mean_kw, response


def _sweeps(ready: Sequence[_Ready], sizes: Sizes, designs: Designs, plant: Energy) -> tuple[Sweep, dict]:
    """The sweeps, with each site's own sizes and types moved to the front, and how many it has of each."""
    rows, site = sizes.layouts.rows, np.arange(len(ready))[:, None]
    mean_kw, response = _run(ready, rows, designs, plant)
    mean_kw *= plant.availability
    built, used = sizes.built, (rows >= 0).any(axis=(1, 3))
    listed = sizes.listed
    size = np.argsort(~listed, axis=1, kind="stable")[:, : listed.sum(axis=1).max()]
    kind = np.argsort(~used, axis=1, kind="stable")[:, : used.sum(axis=1).max()]
    rows = rows[site[..., None], size[..., None], kind[:, None]]
    by_design = {
        "capacity_kw": np.append(designs.table[:, columns.CAPACITY], np.nan),
        "units": np.append(designs.table[:, columns.UNITS], np.nan),
        "energy_mwh": mean_kw[:, PLAIN] * _MWH_PER_KW,
        "shaped_mwh": mean_kw[:, SHAPED] * _MWH_PER_KW,
        "firm_kw": np.minimum(mean_kw[:, SUMMER], mean_kw[:, WINTER]),
    }
    by_size = {
        "exceedance_pct": sizes.exceedance_pct,
        "design_flow_cfs": sizes.flow_cfs,
        "design_head_ft": sizes.net_head_ft,
        "penstock_diameter_ft": sizes.penstock_diameter_ft,
        "eligible": sizes.eligible,
    }
    sweeps = {
        **{name: values[rows] for name, values in by_design.items()},
        **{name: np.where(listed, values, np.nan)[site, size] for name, values in by_size.items()},
        "turbine": np.where(used, [TURBINES.index(name) for name in sizes.layouts.kinds], np.nan)[site, kind],
        "flow_response": response[site, size],
        "usual_kw": sizes.usual_kw,
        "usual_head_ft": sizes.net_head_ft[:, sizes.usual],
        "usual_size": np.where(built[:, sizes.usual], listed[:, : sizes.usual].sum(axis=1), np.nan),
        "existing_kw": np.array(
            [one.site.existing.capacity_kw if one.site.existing else 0.0 for one in ready]
        ),
    }
    return sweeps, {"size": listed.sum(axis=1), "type": used.sum(axis=1)}


def simulate_many(
    sites: Sequence[Site],
    plant: Energy,
    compiled: bool,
    built_for: tuple[Sequence[Site], Energy] | None = None,
) -> Swept:
    """Sweep sites that share their assumptions. With `built_for`, the plants are that other case's."""
    swept, ready = Swept(), []
    for place, site in enumerate(sites):
        notes = swept.notes[site.id] = Ledger()
        try:
            if site.spec.designs:
                swept.add_one(site.id, _as_given(site, plant))
                continue
            engine = sizing = engine_for(site, plant, notes, compiled)
            if built_for:
                sizing = engine_for(built_for[0][place], built_for[1], Ledger())
            ready.append(_Ready(site, engine, _wet_days(sizing)))
        except (ValueError, ArithmeticError) as reason:
            swept.faults[site.id] = reason
    if not ready:
        return swept
    built = built_for[1] if built_for else plant
    sizes = sizes_for([one.sized_on for one in ready], built)
    sound = (sizes.built & sizes.eligible).any(axis=1)
    swept.faults |= {ready[i].site.id: sizes.why_none(i, built) for i in np.flatnonzero(~sound).tolist()}
    if sound.any():
        designs = run_otherwise(sizes.layouts, built, plant) if built_for else sizes.layouts.designs
        sweeps, lengths = _sweeps(ready, sizes, designs, plant)
        useful = ((sweeps["energy_mwh"] > 0).any(axis=(2, 3)) & (sweeps["eligible"] == 1)).any(axis=1)
        for i in np.flatnonzero(sound & ~useful) if built_for is None else ():
            swept.faults[ready[i].site.id] = NothingToAdd("no size adds any energy")
        swept.parts.append(([one.site.id for one in ready], sweeps, lengths))
    return swept


def simulate(site: Site, plant: Energy, out: Ledger) -> Sweep:
    """One site's sweep."""
    swept = simulate_many([site], plant, compiled=False)
    if swept.faults:
        raise swept.faults[site.id]
    out.absorb(swept.notes[site.id])
    return {name: values[0] for name, values in swept.parts[0][1].items()}


def keep_only(batch: Batch, choices: Mapping[str, Choice]) -> Batch:
    """The batch with no layout but the one that another case chose for each site."""
    sweeps, chosen = batch.sweeps, [choices[site_id] for site_id in batch.facts.site_id]
    size, turbine, units = (
        np.array(values, dtype=float).reshape(-1, 1, 1, 1)
        for values in zip(
            *((one["size"], TURBINES.index(one["turbine"]), one["units"]) for one in chosen), strict=True
        )
    )
    kept = (np.arange(sweeps["units"].shape[1])[:, None, None] == size) & np.isfinite(sweeps["capacity_kw"])
    kept &= (sweeps["turbine"][:, None, :, None] == turbine) & ((sweeps["units"] == units) | np.isnan(units))
    masked = {name: np.where(kept, sweeps[name], np.nan) for name, axes in DIMS.items() if axes == LAYOUT}
    return Batch(batch.facts, sweeps | masked | {"eligible": kept.any(axis=(2, 3)) * 1.0}, batch.shapes)


def operation(site: Site, choice: Choice, plant: Energy) -> tuple[Days, Floats]:
    """The days on which the chosen plant runs, and each one's added kW, less the share lost to outages."""
    engine = engine_for(site, plant, Ledger())
    sizes = sizes_for([_wet_days(engine)], plant)
    designs, rows = sizes.layouts.designs, sizes.layouts.rows[0]
    size = np.flatnonzero(sizes.listed[0])[choice["size"]]
    rows = rows[size, sizes.layouts.kinds.index(choice["turbine"])]
    row = rows[(rows >= 0) & (designs.table[rows, columns.UNITS] == choice["units"])]
    power_kw, _ = operate(engine.days, designs[row], engine.existing, engine.reserved_cfs)
    return engine.days, plant.availability * power_kw[0]
