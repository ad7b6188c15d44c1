"""The sizes of the present-day method, and the energy of every layout of each."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from headrace.arrays import Floats
from headrace.economics.price_shape import monthly_shape
from headrace.economics.uncertainty import FLOW_FACTORS
from headrace.energy import columns
from headrace.energy.daily import annual_mwh, annual_mwh_scaled, offered_cfs, operate
from headrace.energy.days import Days
from headrace.energy.layouts import Layouts, Machinery, lay_out
from headrace.hydraulics.friction import darcy_loss_ft
from headrace.hydraulics.turbines import TYPES
from headrace.hydrology.duration import flow_duration
from headrace.methods.ledger import Ledger
from headrace.methods.present_day.plant_assumptions import Energy
from headrace.methods.recipe import NothingToAdd, Site, Sweep

LAYOUT = ("size", "type", "unit_count")
DIMS = {
    "capacity_kw": LAYOUT,
    "energy_mwh": LAYOUT,
    "shaped_mwh": LAYOUT,
    "firm_kw": LAYOUT,
    "units": LAYOUT,
    "turbine": ("type",),
    "flow_response": ("size", "flow_factor"),
}
TURBINES = [*TYPES, "as given"]
USUAL_EXCEEDANCE_PCT = 30
MAX_HEAD_LOSS = 1 / 3  # past this, more flow through a pipe makes less power


class Sizes(NamedTuple):
    reserved_cfs: float
    exceedance_pct: Floats
    flow_cfs: Floats
    net_head_ft: Floats
    layouts: Layouts
    penstock_diameter_ft: Floats
    eligible: Floats
    usual: Sweep


def _rated_head_ft(site: Site, days: Days, offered: Floats, flow_cfs: Floats) -> Floats:
    """For each design flow, the gross head at which the mean drop of water passes the turbines."""
    if days.head_is_constant:
        return np.full(len(flow_cfs), days.head_ft[0])
    taken = np.minimum(offered, flow_cfs[:, None])
    old_cfs = np.minimum(days.available_cfs, site.existing.discharge_cfs) if site.existing else 0.0
    return days.mean(taken * np.maximum(days.gross_head_ft(taken + old_cfs), 0.0)) / days.mean(taken)


def _sizes(site: Site, a: Energy) -> Sizes:
    days, reserved = site.daily, a.environmental_flow_cfs
    if reserved is None:
        reserved = a.environmental_flow_fraction * float(days.mean(days.river_cfs))
    offered = offered_cfs(days, site.existing, reserved)
    wet = offered > 0
    if not wet.any():
        raise NothingToAdd("no water is left for new units after releases and any existing plant")
    shares, weights = np.array(sorted(a.exceedance_pct, reverse=True), dtype=float), days.weights[wet]
    eligible = np.ones(len(shares))
    if USUAL_EXCEEDANCE_PCT not in shares:
        shares, eligible = np.append(shares, USUAL_EXCEEDANCE_PCT), np.append(eligible, 0.0)
    flow = flow_duration(offered[wet], shares, weights)
    head = _rated_head_ft(site, days, offered, flow)
    loss = np.full(len(flow), a.head_loss_fraction)
    diameter = np.full(len(flow), np.nan)
    if pipe := a.penstock:
        diameter[:] = pipe.diameter_ft or np.sqrt(4 * flow / (np.pi * pipe.velocity_fps))
        loss += darcy_loss_ft(flow, pipe.length_ft, diameter, pipe.roughness_ft) / np.maximum(head, 1e-9)
    usable = loss <= MAX_HEAD_LOSS
    i = np.argmax(shares == USUAL_EXCEEDANCE_PCT)
    net_ft = head[i] * (1 - min(loss[i], MAX_HEAD_LOSS))
    usual = {"usual_kw": flow[i] * net_ft * 0.85 / 11.81, "usual_head_ft": net_ft, "usual_size": np.nan}
    if not (usable * eligible).any():
        raise ValueError("the penstock loses over a third of the head at every size. Check its diameter")
    flow, head, loss = flow[usable], head[usable], loss[usable]
    machinery = Machinery(
        a.turbines, a.unit_counts, {str(kind): load for kind, load in a.min_load.items()},
        a.manufacturer_coefficient, a.pelton_jets, a.generator_efficiency * (1 - a.other_losses),
        a.min_head_fraction,
    )  # fmt: skip
    try:
        layouts = lay_out(flow, head, loss, machinery)
    except ValueError as reason:
        raise NothingToAdd(reason) from None
    size = usable[:i].sum()
    if usable[i] and (layouts.rows[size, :, 0] >= 0).any():
        capacity = layouts.spread(layouts.designs.table[:, columns.CAPACITY])
        usual |= {"usual_kw": np.nanmax(capacity[size, :, 0]), "usual_size": size}
    exceedance = shares[usable] * weights.sum()
    return Sizes(
        reserved, exceedance, flow, head * (1 - loss), layouts, diameter[usable], eligible[usable], usual
    )


def _seasonal(site: Site, sizes: Sizes, energy_mwh: Floats) -> tuple[Floats, Floats]:
    """Energy weighted by the market's monthly shape, and firm kW."""
    days = site.daily
    if days.month is None:
        return energy_mwh, energy_mwh / 8.76
    summer, winter = (np.isin(days.month, months) * days.weights for months in ((6, 7), (0, 1)))
    shape = monthly_shape(site.state, "")[days.month] * days.weights
    shaped, *seasons = (
        annual_mwh(replace(days, weights=each), sizes.layouts.designs, site.existing, sizes.reserved_cfs)
        for each in (shape, summer / summer.sum(), winter / winter.sum())
    )
    return shaped, np.minimum(*seasons) / 8.76


def _flow_response(site: Site, sizes: Sizes, energy_mwh: Floats, a: Energy) -> Floats:
    """How each size's energy follows an error in flow, judged on its best layout of fewest units."""
    layouts = sizes.layouts
    rows = layouts.rows[..., 0]
    best = rows[np.arange(len(rows)), np.argmax(np.where(rows < 0, -1, energy_mwh[rows]), axis=1)]
    typical, base = layouts.designs[best], np.maximum(energy_mwh[best], 1e-12)
    response, tried = np.tile(FLOW_FACTORS, (len(best), 1)), (FLOW_FACTORS != 0) & (FLOW_FACTORS != 1)
    fixed = a.environmental_flow_cfs is not None
    scaled = annual_mwh_scaled(
        site.daily, typical, FLOW_FACTORS[tried], site.existing, sizes.reserved_cfs, fixed
    )
    response[:, tried] = (scaled / base).T
    return response


def simulate(site: Site, a: Energy, out: Ledger) -> Sweep:
    existing_kw = site.spec.existing.capacity_kw if site.spec.existing else 0.0
    if site.spec.designs:
        own = site.designs(need_head=site.spec.existing is None)
        cells = {name: own[name][:, None, None] for name in ("capacity_kw", "energy_mwh")}
        return own | cells | {
            "units": cells["energy_mwh"] * np.nan,
            "shaped_mwh": cells["energy_mwh"],
            "firm_kw": cells["energy_mwh"] * np.nan,
            "penstock_diameter_ft": own["design_flow_cfs"] * np.nan,
            "eligible": np.ones(len(site.spec.designs)),
            **dict.fromkeys(("usual_kw", "usual_head_ft", "usual_size"), np.nan),
            "turbine": [len(TYPES)],
            "flow_response": np.tile(FLOW_FACTORS, (len(site.spec.designs), 1)),
            "existing_kw": existing_kw,
        }  # fmt: skip
    sizes = _sizes(site, a)
    layouts = sizes.layouts
    energy = annual_mwh(site.daily, layouts.designs, site.existing, sizes.reserved_cfs)
    if energy.max() <= 0:
        raise NothingToAdd("no size adds any energy")
    if site.step == "monthly":
        out.note(site.id, "warning", "monthly means hide floods and low flows, so energy is overstated")
    shaped, firm = _seasonal(site, sizes, energy)
    return {
        **sizes.usual,
        "shaped_mwh": layouts.spread(a.availability * shaped),
        "firm_kw": layouts.spread(a.availability * firm),
        "penstock_diameter_ft": sizes.penstock_diameter_ft,
        "eligible": sizes.eligible,
        "exceedance_pct": sizes.exceedance_pct,
        "design_flow_cfs": sizes.flow_cfs,
        "design_head_ft": sizes.net_head_ft,
        "capacity_kw": layouts.spread(layouts.designs.table[:, columns.CAPACITY]),
        "energy_mwh": layouts.spread(a.availability * energy),
        "units": layouts.spread(layouts.designs.table[:, columns.UNITS]),
        "turbine": [TURBINES.index(kind) for kind in layouts.kinds],
        "flow_response": _flow_response(site, sizes, energy, a),
        "existing_kw": existing_kw,
    }


def daily_kw(site: Site, size: int, turbine: str, units: int, a: Energy) -> Floats:
    """Each day's added power of one layout, less the share lost to outages."""
    sizes = _sizes(site, a)
    layouts = sizes.layouts
    rows = layouts.rows[size, layouts.kinds.index(turbine)]
    row = rows[(rows >= 0) & (layouts.designs.table[rows, columns.UNITS] == units)]
    return a.availability * operate(site.daily, layouts.designs[row], site.existing, sizes.reserved_cfs)[0][0]
