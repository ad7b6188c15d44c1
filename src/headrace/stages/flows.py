"""Stage: the flow at every dam in one period, and from it the screening of the inventory."""

from typing import Any

import numpy as np
import pandas as pd

from headrace.errors import Problem
from headrace.hydrology.duration import (
    EXCEEDANCE_PCT,
    monthly_duration,
    record_duration,
    record_mean,
    water_year,
)
from headrace.records import Record
from headrace.screening.screen import screen
from headrace.stages import periods, regional_flows
from headrace.stages.own_flows import Flow, OwnFlows, read_curve_table
from headrace.study.gages import Extension
from headrace.study.model import Study
from headrace.study.sites import SiteSpec
from headrace.workflow.tables import Table, Tables, problems_table, records_table
from headrace.workflow.wanted import Receipt

SHOWN = EXCEEDANCE_PCT % 5 == 0
_GAGE_COLUMNS = [
    "id",
    "name",
    "latitude",
    "longitude",
    "drainage_area_sqmi",
    "basin",
    "huc",
    "donor",
    "listed",
]
_SCREENING = [
    "site_id", "name", "state", "river", "latitude", "longitude", "drainage_area_sqmi", "height_ft",
    "head_ft", "head_source", "mean_flow_cfs", "potential_kw", "region", "powered", "kept", "reason",
]  # fmt: skip


def _own_flows(study: Study, dams: pd.DataFrame, finder: OwnFlows) -> tuple[pd.DataFrame, dict[str, str]]:
    """The flows that the study specifies, with the index of `dams`; and why any could not be had."""
    specs, found, failed = {site.id: site for site in study.sites}, {}, {}
    curved = {key.removeprefix("site/") for key in finder.curves if key.startswith("site/")}
    unknown = curved - {"", *dams.site_id}
    if unknown and len(unknown) < 10:
        finder.problems += [
            Problem(site_id, "warning", "curves has this id, but no site does") for site_id in sorted(unknown)
        ]
    for dam in dams[dams.listed | dams.site_id.isin(curved)].itertuples():
        curve_key = f"site/{dam.site_id}" if dam.site_id in curved else "site/" if "" in curved else None
        try:
            if flow := finder.find(
                specs.get(dam.site_id) or SiteSpec(id=dam.site_id), dam.drainage_area_sqmi, curve_key
            ):
                found[dam.Index] = flow
        except ValueError as reason:
            failed[dam.site_id] = str(reason)
    return pd.DataFrame(list(found.values()), index=list(found), columns=list(Flow._fields)), failed


def _screened(dams: pd.DataFrame, settings: dict[str, Any], failed: dict[str, str]) -> pd.DataFrame:
    """Add region, kept and reason. A dam that the study names is kept unless it has an unlisted plant."""
    limits = dict(settings["screen"])
    enabled = limits.pop("screen", True)
    blocked = dams.powered & ~dams.has_plant
    judged = dams.assign(powered=blocked, mean_flow_cfs=dams.inventory_flow_cfs.fillna(dams.mean_flow_cfs))
    judged = screen(judged, enabled=enabled, **limits)
    has_flow, designed = dams.flow_kind.notna(), dams.site_id.isin(settings["with_designs"])
    named = dams.listed & ~blocked & (has_flow | designed)
    lacking = ~has_flow & ~designed & (judged.kept | (dams.listed & ~blocked))
    cure = np.where(
        dams.drainage_area_sqmi.isna(), "flow, gage or drainage_area_sqmi", "flow or gage, or add gages"
    )
    reason = judged.reason.mask(
        lacking, "The study has no flow for it. Give it " + pd.Series(cure, dams.index) + "."
    )
    reason = reason.mask(named, "Named in the study.")
    reason = reason.mask(dams.listed & blocked, reason + " Give its plant as existing, or powered: false.")
    reason = reason.mask(dams.site_id.isin(failed), dams.site_id.map(failed))
    doubted = (dams.area_doubt != "") & (dams.flow_kind == "regional")
    reason = reason.mask(named & doubted, judged.reason + " Give drainage_area_sqmi.")
    kept = (judged.kept | named) & ~lacking & ~doubted & ~dams.site_id.isin(failed)
    return judged.assign(kept=kept, reason=reason, powered=dams.powered | dams.has_plant)


def _duration(kind: str, ids: Any, curves: Any) -> pd.DataFrame:
    flows = np.array(list(curves), dtype=float).reshape(-1, len(EXCEEDANCE_PCT))[:, SHOWN]
    rows = pd.Series(list(ids), dtype=str).repeat(SHOWN.sum()).array
    return pd.DataFrame(
        {
            "kind": kind,
            "id": rows,
            "exceedance_pct": np.tile(EXCEEDANCE_PCT[SHOWN], len(flows)),
            "flow_cfs": flows.ravel(),
        }
    )


def _record_tables(used: dict[str, Record]) -> dict[str, Table]:
    """Duration by month and mean by year, of every gage and of every site with a record of its own."""
    monthly, yearly, points = [], [], EXCEEDANCE_PCT[SHOWN]
    for key, record in used.items():
        role, owner = key.split("/", 1)
        whose = {"kind": "gage" if role == "gage" else "site", "id": owner}
        flows = monthly_duration(record.dates, record.values, points).ravel()
        monthly.append(
            whose
            | {
                "month": np.repeat(np.arange(1, 13), len(points)),
                "exceedance_pct": np.tile(points, 12),
                "flow_cfs": flows,
            }
        )
        years, index, days = np.unique(water_year(record.dates), return_inverse=True, return_counts=True)
        yearly.append(
            whose
            | {"water_year": years, "days": days, "mean_flow_cfs": np.bincount(index, record.values) / days}
        )
    parts = {"monthly_duration": monthly, "yearly_flow": yearly}
    return {
        name: pd.concat(map(pd.DataFrame, rows), ignore_index=True) for name, rows in parts.items() if rows
    }


def _gage_tables(
    gages: pd.DataFrame, finder: OwnFlows, basins: dict[str, str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    curves, means, years = {}, {}, {}
    for gage_id in gages.id:
        if record := finder.used.get(f"gage/{gage_id}"):
            curves[gage_id] = record_duration(record.dates, record.values, EXCEEDANCE_PCT)
            means[gage_id], years[gage_id] = (
                record_mean(record.dates, record.values),
                periods.years_of(record),
            )
        elif curve := finder.curves.get(f"gage/{gage_id}"):
            curves[gage_id] = curve.at(EXCEEDANCE_PCT).flow_cfs
    table = gages.drop(columns="listed").assign(
        basin=gages.id.map(basins).fillna(gages.basin),
        donor=gages.id.isin(basins),
        years_used=gages.id.map(years).astype(float),
        mean_flow_cfs=gages.id.map(means).astype(float),
    )
    return table, _duration("gage", curves, curves.values())


def derive_flows(
    study: Study, settings: dict[str, Any], inputs: Tables, receipt: Receipt
) -> dict[str, Table]:
    """`inputs` holds the dams, the gages' records and the sites' own."""
    problems: list[Problem] = []
    dams, whole, years = (
        inputs["dams"].rename(columns={"mean_flow_cfs": "inventory_flow_cfs"}),
        inputs.records(),
        study.water_years,
    )
    gages = inputs["gages"].reindex(columns=_GAGE_COLUMNS).sort_values("id", ignore_index=True)
    extensions = {gage_id: Extension(**how) for gage_id, how in settings["extensions"].items()}
    used = regional_flows.usable_gages(gages, whole, extensions, years, problems)
    areas = dict(zip(gages.id, gages.drainage_area_sqmi, strict=True))
    finder = OwnFlows(whole, used, read_curve_table(inputs["curves"]), areas, years, problems)
    flows, failed = _own_flows(study, dams, finder)

    region = regional_flows.fit(gages, used, problems)
    tables = regional_flows.region_tables(region, problems)
    rest = dams[~dams.index.isin(flows.index) & ~dams.site_id.isin([*failed, *settings["with_designs"]])]
    rest = rest[(rest.drainage_area_sqmi > 0) & ~rest.drainage_area_is_upper_bound]
    if region and len(rest):
        borrowed, tables["donors"] = regional_flows.estimate(region, rest, used, receipt.on_river)
        flows = pd.concat([flows, borrowed]) if len(flows) else borrowed
    flows = flows.reindex(dams.index, columns=[*Flow._fields, "basin", "gage_distance_km", "flow_note"])
    dams = dams.join(flows.drop(columns="basin")).assign(basin=flows.basin.fillna(dams.basin))
    dams = dams.astype(
        dict.fromkeys(("flow_scale", "flow_log_sd", "flow_years", "mean_flow_cfs", "gage_distance_km"), float)
    )

    screened = _screened(dams, settings, failed)
    dropped = screened[
        screened.listed
        & ~screened.kept
        & (screened.site_id.isin(failed) | ~screened.site_id.isin(settings["with_allocation"]))
    ]
    problems += [Problem(dam.site_id, "error", f"not assessed: {dam.reason}") for dam in dropped.itertuples()]
    doubted = screened[~screened.listed & (screened.area_doubt != "")]
    problems += [
        Problem(dam.site_id, "warning", f"drainage area not believed: {dam.area_doubt}")
        for dam in doubted.itertuples()
    ]
    sites = dams[screened.kept].fillna(
        {"flow_kind": "none", "flow_source": "designs in the study", "flow_key": "", "flow_note": ""}
    )
    noted = sites[sites.flow_note != ""]
    problems += [
        Problem(site_id, "warning", note)
        for site_id, note in zip(noted.site_id, noted.flow_note, strict=True)
    ]
    acres = sites[sites.area_source.str.contains("acres")].site_id
    problems += [
        Problem(site_id, "warning", "its listed drainage area is implausible, and was read as acres")
        for site_id in acres
    ]

    flowing = sites[sites.flow_kind != "none"]
    tables["gages"], gage_curves = _gage_tables(
        gages, finder, dict(zip(region.ids, region.basins, strict=True)) if region else {}
    )
    if "donors" in tables:
        tables["donors"] = tables["donors"][tables["donors"].site_id.isin(sites.site_id)]
    curves = [
        curve if kind == "regional" else np.empty(0)
        for curve, kind in zip(sites.curve_cfs, sites.flow_kind, strict=True)
    ]
    site_curves = _duration("site", flowing.site_id, flowing.curve_cfs)
    return tables | _record_tables(used) | {
        "candidates": sites.assign(curve_cfs=pd.Series(curves, sites.index, dtype=object)),
        "days": records_table(used),
        "duration": pd.concat([site_curves, gage_curves], ignore_index=True),
        "screening": screened.loc[screened.in_inventory, _SCREENING],
        "problems": problems_table(problems),
    }  # fmt: skip
