"""The region's gages, and the flow that they give to every dam that names none."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from headrace.errors import Problem
from headrace.hydrology import regional
from headrace.records import Record
from headrace.stages import periods
from headrace.stages.frames import Frames

DONORS_SHOWN = 4
_NOTES = {
    "far": f"no gage lies within {regional.FAR_KM:.0f} km, so its flow is a rough estimate",
    "by_regression": "it, or every gage, has no position, so its flow comes from drainage area alone",
    "area_extrapolated": "its drainage area is far outside those of its donor gages",
}


def fit(gages: pd.DataFrame, used: dict[str, Record], problems: list[Problem]) -> regional.Region | None:
    """The region of the gages that may lend their flow: those with an area and a daily record."""
    lenders = []
    for gage in gages.itertuples():
        record = used.get(f"gage/{gage.id}")
        if record is None or not gage.donor:
            continue
        if np.isnan(gage.drainage_area_sqmi) or record.step != "daily":
            problems.append(
                Problem(
                    gage.id,
                    "info",
                    "without a drainage area and daily flows it serves only sites that name it",
                )
            )
            continue
        place = (gage.latitude, gage.longitude, gage.drainage_area_sqmi, gage.basin, gage.huc)
        lenders.append(regional.Gage(gage.id, gage.name, *place, record.dates, record.values))
    return regional.fit_region(lenders) if lenders else None


def region_tables(region: regional.Region | None, problems: list[Problem]) -> Frames:
    if region is None:
        return {}
    pooled = dict.fromkeys(
        row.basin for row in region.regressions if row.pooled and len(set(region.basins)) > 1
    )
    problems += [
        Problem(basin, "info", "too few gages for a regression of its own, so it is pooled with the rest")
        for basin in pooled
    ]
    rows = {"regressions": region.regressions, "left_out": region.left_out, "flow_skill": region.skill}
    return {name: pd.DataFrame(table) for name, table in rows.items() if table}


def estimate(
    region: regional.Region, dams: pd.DataFrame, used: dict[str, Record], on_river: Mapping[str, list[str]]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The flow of each dam that can have one, with the index of `dams`; and the donors behind it."""
    traced = [on_river.get(site_id) for site_id in dams.site_id] if on_river else None
    place = (dams.latitude, dams.longitude, dams.drainage_area_sqmi)
    found = regional.estimate(region, *place, dams.river.tolist(), dams.basin.tolist(), traced)
    ids = np.array(region.ids, dtype=object)
    years = np.array([periods.years_of(used[f"gage/{gage}"]) for gage in ids])[found.timing_gage]
    index, weight = found.donors.indices[:, :DONORS_SHOWN], found.donors.weights[:, :DONORS_SHOWN]
    kind = np.where(
        found.by_regression,
        "basin regression, timed by gage ",
        np.where(found.same_river, "same-river and nearby gages, timed by ", "nearby gages, timed by "),
    )
    notes = np.select([getattr(found, flag) for flag in _NOTES], list(_NOTES.values()), "")
    flows = pd.DataFrame(
        {
            "flow_kind": "regional",
            "flow_source": kind.astype(object)
            + ids[found.timing_gage]
            + np.where(found.far, " (far from any gage)", ""),
            "flow_key": "gage/" + ids[found.timing_gage],
            "flow_scale": 1.0,
            # Borrowed flow is never surer than the record that it is borrowed from.
            "flow_log_sd": np.fmax(found.log_sd, periods.record_log_sd(years)),
            "flow_years": years,
            "mean_flow_cfs": found.mean_cfs,
            "curve_cfs": list(found.curve_cfs),
            "basin": found.basin,
            "gage_distance_km": found.distance_km,
            "flow_note": notes,
        },
        index=dams.index,
    )
    site, rank = np.nonzero((index >= 0) & (weight > 0))
    donors = pd.DataFrame(
        {
            "site_id": dams.site_id.to_numpy()[site],
            "gage_id": ids[index[site, rank]],
            "weight": weight[site, rank],
        }
    )
    return flows[found.timing_gage >= 0], donors
