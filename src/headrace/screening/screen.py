"""The first screen: which dams are worth assessing, and why the rest are not.

After Dotan and Gulliver (1983). Their regions were drawn on a figure, so the two limits here are fitted to
their printed labels.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from headrace.arrays import Floats
from headrace.screening.columns import flag, number, positive, text
from headrace.units import CFS_FT_PER_KW

EFFICIENCY = 0.85
REGION_A = 125.0
REGION_B = 113.0
AREA_BOUNDS = ((0.0, 100.0), (10.0, 50.0), (20.0, 30.0), (30.0, 5.0))  # from this height, ft: least sq mi


def potential_kw(head_ft: ArrayLike, mean_flow_cfs: ArrayLike, efficiency: float = EFFICIENCY) -> Floats:
    """Power of the mean flow (their Eq. 1)."""
    return (
        efficiency * np.asarray(mean_flow_cfs, dtype=float) * np.asarray(head_ft, dtype=float) / CFS_FT_PER_KW
    )


def region_1983(
    height_ft: ArrayLike, mean_flow_cfs: ArrayLike, *, region_a: float = REGION_A, region_b: float = REGION_B
) -> np.ndarray:
    """A (good) if H Q^(1/3) reaches `region_a`, else B (marginal) if H Q^(1/2) reaches `region_b`, else C."""
    height, flow = np.asarray(height_ft, dtype=float), np.maximum(np.asarray(mean_flow_cfs, dtype=float), 0)
    return np.select(
        [height * np.cbrt(flow) >= region_a, height * np.sqrt(flow) >= region_b], ["A", "B"], "C"
    )


def area_bound_sqmi(height_ft: ArrayLike, bounds: Sequence[tuple[float, float]] = AREA_BOUNDS) -> Floats:
    """The drainage area below which the study did not trouble to estimate a flow; NaN without a height."""
    height, (heights, areas) = np.asarray(height_ft, dtype=float), np.array(bounds, dtype=float).T
    return np.where(height >= heights[0], areas[np.searchsorted(heights, height, side="right") - 1], np.nan)


def screen(
    dams: pd.DataFrame,
    *,
    enabled: bool = True,
    efficiency: float = EFFICIENCY,
    region_a: float = REGION_A,
    region_b: float = REGION_B,
    area_bounds: Sequence[tuple[float, float]] = AREA_BOUNDS,
) -> pd.DataFrame:
    """Add potential_kw, region, kept and reason. Unless `enabled`, dams in region C are kept too.

    A doubtful area gives no potential. The area bound only explains a missing flow: a flow is used if known.
    """
    head, flow, area = (
        positive(dams, "head_ft"),
        number(dams, "mean_flow_cfs"),
        positive(dams, "drainage_area_sqmi"),
    )
    twin, doubt = text(dams, "duplicate_of"), text(dams, "area_doubt")
    doubted = (doubt != "").to_numpy(dtype=bool)
    believed = np.where(doubted, np.nan, flow)
    power = potential_kw(head, believed, efficiency)
    region = region_1983(head, believed, region_a=region_a, region_b=region_b)
    bound = area_bound_sqmi(head, area_bounds)
    small = (area < bound) | (flag(dams, "drainage_area_is_upper_bound") & (area <= bound))

    figures = pd.Series(
        [
            f"{kw:,.0f} kW from {ft:.1f} ft and {cfs:,.{0 if cfs >= 10 else 2}f} cfs"
            for kw, ft, cfs in zip(power.tolist(), head.tolist(), flow.tolist(), strict=True)
        ],
        index=dams.index,
        dtype="string[pyarrow]",
    )
    no_head = text(dams, "head_source").str.removeprefix("none: ")
    drops = [
        ((twin != "").to_numpy(dtype=bool), "The same dam as " + twin + "."),
        (flag(dams, "removed"), "It has been removed" + _detail(text(dams, "removed_source"))),
        (flag(dams, "powered"), "It already has power" + _detail(text(dams, "powered_source"))),
        (np.isnan(head), "It has no head" + _detail(no_head)),
        (doubted, "Its drainage area is doubtful" + _detail(doubt)),
        (np.isnan(flow) & np.isnan(area), "It has no flow estimate: the inventory gives no drainage area."),
        (
            np.isnan(flow) & small,
            "It has no flow estimate, and its basin is too small for a dam of this height.",
        ),
        (np.isnan(flow), "It has no flow estimate."),
        (flow <= 0, "Its mean flow is zero."),
        ((region == "C") & enabled, "Region C, too little head and flow to pay: " + figures + "."),
    ]
    verdict = pd.Series(region, index=dams.index, dtype="string[pyarrow]")
    reason = "Kept, in region " + verdict + ": " + figures + "."
    kept = np.ones(len(dams), dtype=bool)
    for applies, why in drops:
        reason = reason.mask(kept & applies, why)
        kept &= ~applies
    return dams.assign(potential_kw=power, region=region, kept=kept, reason=reason.to_numpy(dtype=object))


def _detail(details: pd.Series) -> pd.Series:
    return (" (" + details + ").").where(details != "", ".")
