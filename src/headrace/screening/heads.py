"""A head for each dam: the published one if there is one, otherwise an estimate by kind of dam."""

import numpy as np
import pandas as pd

from headrace.arrays import Floats
from headrace.hydraulics.head_estimate import HeadModel, fit_head_model
from headrace.screening.columns import HEIGHTS, has_purpose, largest, mentions, number, positive
from headrace.screening.matching import is_dike, look_up
from headrace.sources.published import published_table

# An assumed allowance, not a fitted one: where both studies give a head, they often differ by more.
PUBLISHED_LOG_SD = 0.1
NO_HEAD = {
    "dry": "none: a flood-control dam that lists no lasting pool",
    "tailings": "none: the dam holds tailings or waste, not a river",
    "dike": "none: a dike or levee, through which no river passes",
}
_DRY_FILL = 0.005
_FLOOD_FILL = 0.25  # a pool kept this empty is for floods, whatever purpose is listed
_HIGHEST_LOCK_FT = 100.0  # above it, navigation is served by releases from storage
_WASTE = (
    r"\b(?:tailings?|slurry|slimes?|refuse|sludge|gypsum stack|"
    r"(?:fly ?|bottom )ash|ash (?:pond|basin|disposal))"
)


def add_heads(dams: pd.DataFrame, *, heights_as_heads: bool = False) -> pd.DataFrame:
    """Add head_ft, head_source, head_basis, head_log_sd (of ln head) and dam_kind.

    `heights_as_heads` takes each height as it stands, as the 1983 Minnesota screen did.
    """
    kind, fill = dam_kinds(dams), _fill(dams)
    hydraulic, tallest = _heights(dams)
    height = np.where(np.isnan(hydraulic), tallest, hydraulic)
    column = np.where(np.isnan(hydraulic), "inventory", "hydraulic")
    share, spread = np.full(len(dams), np.nan), np.full(len(dams), np.nan)
    source = np.full(len(dams), "none: the inventory gives no height", dtype=object)
    for row in published_table("inventory/head_models.csv").itertuples():
        these = (kind == row.dam_kind) & (column == row.height) & (height > 0)
        share[these] = HeadModel(row.factor, row.fill_exponent, row.log_sd).share(fill[these])
        spread[these] = row.log_sd
        source[these] = [
            f"estimated: {row.dam_kind} dam, {x:.2f} x {row.height} height" for x in share[these]
        ]
    for name, why in NO_HEAD.items():
        source[kind == name] = why
    head = (share * height).round(2)
    basis = np.where(head > 0, "estimated", "")

    if heights_as_heads:
        head, basis = height, np.where(height > 0, "estimated", "")
        source[height > 0] = "estimated: the inventory's height, taken as head"
    else:
        published = look_up(dams, published_table("inventory/published_heads.csv"))
        found = number(published, "head_ft") > 0
        head = np.where(found, number(published, "head_ft"), head)
        basis, spread = np.where(found, "published", basis), np.where(found, PUBLISHED_LOG_SD, spread)
        source[found] = [f"published: {study}" for study in published["source"][found]]
    return dams.assign(head_ft=head, head_source=source, head_basis=basis, head_log_sd=spread, dam_kind=kind)


def dam_kinds(dams: pd.DataFrame) -> np.ndarray:
    """navigation, flood-control or other; or one of the kinds in NO_HEAD."""
    ratio = positive(dams, "normal_storage_acre_ft") / positive(dams, "max_storage_acre_ft")
    lock = mentions(dams, "name", r"\blocks? ?(?:and|&|/|no\b|#|\d)|\bl ?& ?d\b|(?:and|&) locks?\b")
    lock |= mentions(dams, "primary_purpose", "navigation") | (number(dams, "locks") > 0)
    no_pool = np.isnan(positive(dams, "normal_storage_acre_ft")) & (positive(dams, "max_storage_acre_ft") > 0)
    lasting_use = has_purpose(dams, "hydro|supply|irrigation|recreation|fish")
    flood = has_purpose(dams, "flood")
    lock |= has_purpose(dams, "navigation") & ~flood
    tests = {
        "tailings": has_purpose(dams, "tailings") | mentions(dams, "name", _WASTE),
        "navigation": lock & ~(np.fmin(*_heights(dams)) >= _HIGHEST_LOCK_FT),
        "dike": is_dike(dams),
        "dry": (ratio < _DRY_FILL) | (flood & no_pool & ~lasting_use),
        "flood-control": flood | (ratio < _FLOOD_FILL),
    }
    return np.select(list(tests.values()), list(tests), "other")


def _fill(dams: pd.DataFrame) -> Floats:
    """Normal over maximum storage; where unknown, that of a typical flood-control dam."""
    ratio = positive(dams, "normal_storage_acre_ft") / positive(dams, "max_storage_acre_ft")
    return np.clip(np.where(np.isnan(ratio), _FLOOD_FILL, ratio), _DRY_FILL, 1)


def _heights(dams: pd.DataFrame) -> tuple[Floats, Floats]:
    """The hydraulic height, and the largest. A hydraulic height far above the structure is a slip."""
    hydraulic, built = positive(dams, HEIGHTS[0]), largest(dams, "dam_height_ft", "structural_height_ft")
    slip = hydraulic > 2 * built
    return np.where(slip, np.nan, hydraulic), np.where(slip, built, largest(dams, *HEIGHTS))


def refit_head_models(dams: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The table head_models.csv fitted afresh, and each dam's leave-one-out `log_error` under each model.

    A plant that gains head from a canal or falls, beyond the height of its dam, is left out.
    """
    dams = dams[dams["duplicate_of"] == ""]
    head = number(look_up(dams, published_table("inventory/published_heads.csv")), "head_ft")
    kind, fill, heights = dam_kinds(dams), _fill(dams), _heights(dams)
    models, errors = [], []
    for name in ("navigation", "flood-control", "other"):
        for column, height in zip(("hydraulic", "inventory"), heights, strict=True):
            these = (kind == name) & (head <= 1.25 * heights[1]) & (height > 0)
            model, error = fit_head_model(
                head[these], height[these], fill[these] if name == "flood-control" else None
            )
            labels = {"dam_kind": name, "height": column}
            models.append(labels | vars(model) | {"dams": these.sum()})
            errors.append(pd.DataFrame(labels | {"site_id": dams["site_id"][these], "log_error": error}))
    return pd.DataFrame(models).round(3), pd.concat(errors, ignore_index=True)
