"""A head for each dam: the published one, or else an estimate from its lock's lift or its height."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from headrace.arrays import Floats
from headrace.hydraulics.head_estimate import LIFT_LOG_SD, HeadModel, head_from_lift_ft
from headrace.screening.columns import HEIGHTS, has_purpose, largest, mentions, number, positive, text
from headrace.screening.locks import has_lock, lock_lifts_ft
from headrace.screening.matching import is_dike, look_up
from headrace.sources.published import published_table

Heads = dict[str, np.ndarray]  # by column

_AS_LISTED = "estimated: the inventory's height, taken as head"
# An assumed allowance, not a fitted one: where both studies give a head, they often differ by more.
PUBLISHED_LOG_SD = 0.1
NO_HEAD = {
    "dry": "none: a flood-control dam that lists no lasting pool",
    "tailings": "none: the dam holds tailings or waste, not a river",
    "dike": "none: a dike or levee, through which no river passes",
}
_LEAST_SHARE_OF_LIFT = 0.25  # a published head below it is a misprint, or of a dam since rebuilt
_SURE_LOG_SD = 0.3
_DRY_FILL = 0.005
_FLOOD_FILL = 0.25  # a pool kept this empty is for floods, whatever purpose is listed
_FLOOD_ROOM_ACRE_FT_PER_SQMI = 20.0  # a pool with less can hold back no flood, so it is kept full
_HIGHEST_LOCK_FT = 100.0  # above it, navigation is served by releases from storage
_WASTE = (
    r"\b(?:tailings?|slurry|slimes?|refuse|sludge|gypsum stack|"
    r"(?:fly ?|bottom )ash|ash (?:pond|basin|disposal))"
)


def add_heads(dams: pd.DataFrame, *, heights_as_heads: bool = False, dated: bool = False) -> pd.DataFrame:
    """Add head_ft, head_source, head_basis, head_log_sd (of ln head) and dam_kind.

    The dated methods keep the heads of release 0.1, which are in the same four columns led by `dated_`.
    `dated` puts those in both. `heights_as_heads` takes each height as it stands, as the 1983 Minnesota
    screen did. `inventory_head_ft` is the head where it is sure enough to check a study's against.
    """
    listed_kind = dam_kinds(dams)
    room = positive(dams, "max_storage_acre_ft") / positive(dams, "drainage_area_sqmi")
    kind = np.where(
        (listed_kind == "flood-control") & (room < _FLOOD_ROOM_ACRE_FT_PER_SQMI), "other", listed_kind
    )
    best = _from_heights(dams, kind, "inventory/head_models.csv")
    kept = _from_heights(dams, listed_kind, "inventory/head_models_dated.csv")
    if heights_as_heads:
        height_ft = _best_height(dams)[0]
        _replace(kept, height_ft, "estimated", _AS_LISTED, kept["head_log_sd"])
    else:
        lift_ft = lock_lifts_ft(dams)
        from_lift = head_from_lift_ft(lift_ft, number(dams, "drainage_area_sqmi")).round(2)
        lifts = _worded(lift_ft, "estimated: from the lock's lift of {:g} ft")
        _replace(best, from_lift, "estimated", lifts, LIFT_LOG_SD)
        published = look_up(dams, published_table("inventory/published_heads.csv"))
        head_ft, study = number(published, "head_ft"), "published: " + text(published, "source")
        believed_ft = np.where(head_ft < _LEAST_SHARE_OF_LIFT * lift_ft, np.nan, head_ft)
        _replace(best, believed_ft, "published", study, PUBLISHED_LOG_SD)
        _replace(kept, head_ft, "published", study, PUBLISHED_LOG_SD)
    sure_ft = np.where(best["head_log_sd"] <= _SURE_LOG_SD, best["head_ft"], np.nan)
    return dams.assign(
        **(kept if dated or heights_as_heads else best),
        **{f"dated_{name}": values for name, values in kept.items()},
        inventory_head_ft=sure_ft,
        tailwater_wanted=not (dated or heights_as_heads),
        dam_kind=kind,
    )


def _replace(heads: Heads, head_ft: Floats, basis: str, source: ArrayLike, log_sd: ArrayLike) -> None:
    """Put a better head in place, wherever there is one."""
    better = {"head_ft": head_ft, "head_source": source, "head_basis": basis, "head_log_sd": log_sd}
    for name, values in better.items():
        heads[name] = np.where(head_ft > 0, values, heads[name])


def _worded(figures: Floats, wording: str) -> np.ndarray:
    distinct, index = np.unique(figures, return_inverse=True)
    return np.array([wording.format(figure) for figure in distinct], dtype=object)[index]


def _from_heights(dams: pd.DataFrame, kind: np.ndarray, models: str) -> Heads:
    (height_ft, column), fill = _best_height(dams), pool_fill(dams)
    share, spread = np.full(len(dams), np.nan), np.full(len(dams), np.nan)
    source = np.full(len(dams), "none: the inventory gives no height", dtype=object)
    for row in published_table(models).itertuples():
        these = (kind == row.dam_kind) & (column == row.height) & (height_ft > 0)
        model = HeadModel(row.factor, row.fill_exponent, row.log_sd, getattr(row, "height_exponent", 0.0))
        share[these], spread[these] = model.share(fill[these], height_ft[these]), row.log_sd
        wording = f"estimated: {row.dam_kind} dam, {{:.2f}} x {row.height} height"
        source[these] = _worded(share[these], wording)
    for name, why in NO_HEAD.items():
        source[kind == name] = why
    head_ft = (share * height_ft).round(2)
    basis = np.where(head_ft > 0, "estimated", "")
    return {"head_ft": head_ft, "head_source": source, "head_basis": basis, "head_log_sd": spread}


def dam_kinds(dams: pd.DataFrame) -> np.ndarray:
    """navigation, flood-control or other; or one of the kinds in NO_HEAD."""
    ratio = positive(dams, "normal_storage_acre_ft") / positive(dams, "max_storage_acre_ft")
    no_pool = np.isnan(positive(dams, "normal_storage_acre_ft")) & (positive(dams, "max_storage_acre_ft") > 0)
    lasting_use = has_purpose(dams, "hydro|supply|irrigation|recreation|fish")
    flood = has_purpose(dams, "flood")
    lock = has_lock(dams) | (has_purpose(dams, "navigation") & ~flood)
    tests = {
        "tailings": has_purpose(dams, "tailings") | mentions(dams, "name", _WASTE),
        "navigation": lock & ~(np.fmin(*dam_heights(dams)) >= _HIGHEST_LOCK_FT),
        "dike": is_dike(dams),
        "dry": (ratio < _DRY_FILL) | (flood & no_pool & ~lasting_use),
        "flood-control": flood | (ratio < _FLOOD_FILL),
    }
    return np.select(list(tests.values()), list(tests), "other")


def pool_fill(dams: pd.DataFrame) -> Floats:
    """Normal over maximum storage; where unknown, that of a typical flood-control dam."""
    ratio = positive(dams, "normal_storage_acre_ft") / positive(dams, "max_storage_acre_ft")
    return np.clip(np.where(np.isnan(ratio), _FLOOD_FILL, ratio), _DRY_FILL, 1)


def dam_heights(dams: pd.DataFrame) -> tuple[Floats, Floats]:
    """The hydraulic height, and the largest. A hydraulic height far above the structure is a slip."""
    hydraulic, built = positive(dams, HEIGHTS[0]), largest(dams, "dam_height_ft", "structural_height_ft")
    slip = hydraulic > 2 * built
    return np.where(slip, np.nan, hydraulic), np.where(slip, built, largest(dams, *HEIGHTS))


def _best_height(dams: pd.DataFrame) -> tuple[Floats, np.ndarray]:
    """The height to estimate from, and which it is."""
    hydraulic, tallest = dam_heights(dams)
    lacking = np.isnan(hydraulic)
    return np.where(lacking, tallest, hydraulic), np.where(lacking, "inventory", "hydraulic")
