"""Stage: read and check every record, whether a gage's or a site's, from a file or from the store."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from headrace.errors import InputError, Problem
from headrace.hydrology.checks import check_record
from headrace.hydrology.duration import class_table_duration, class_table_exceedance
from headrace.records import Readings, Record
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store
from headrace.sources.files.curves import read_curves
from headrace.sources.files.series import read_series, readings_from_rows
from headrace.study.gages import Gage, Place
from headrace.study.model import Study
from headrace.study.series import FileOptions, RecordSource
from headrace.workflow.batches import batch_of
from headrace.workflow.tables import Table, problems_table, records_table
from headrace.workflow.wanted import ROLES, Receipt, daily_request, series_request

_CLASS_POINTS_PCT = np.linspace(0, 100, 401)  # a class table is read in straight lines, unlike a curve
_GAGE_DETAILS = (*Place.model_fields, "huc")


@dataclass
class Reader:
    """Gathers records, with a summary of each and what was wrong with it."""

    receipt: Receipt
    store: Store
    records: dict[str, Record] = field(default_factory=dict)
    summaries: list[dict[str, Any]] = field(default_factory=list)
    curves: list[dict[str, Any]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def read(
        self, role: str, owner: str, source: Any, request: Request | None, optional: bool = False
    ) -> None:
        """Add one record, or a problem that says why not. An `optional` one was found, not asked for."""
        label = "" if role == "gage" else f"{role}: "
        try:
            readings = self._readings(role, owner, source, request)
            checked = check_record(
                readings, regulated=role in ("flow", "non_power_flow"), signed=role == "inflow"
            )
        except (InputError, ValueError) as error:
            self.problems.append(Problem(owner, "info" if optional else "error", f"{label}{error}"))
            return
        record = checked.record
        if record.quantity == "level":
            record = replace(
                record,
                values=record.values + source.datum_ft,
                datum=source.datum or (None if source.datum_ft else record.datum),
            )
        self.records[f"{role}/{owner}"] = record
        origin = request.key if request else source.file
        self.summaries.append(
            {"id": owner, "role": role, "source": origin, "step": record.step, **checked.summary}
        )
        self.problems += [Problem(owner, severity, label + text) for severity, text in checked.findings]

    def _readings(self, role: str, owner: str, source: Any, request: Request | None) -> Readings:
        quantity = ROLES.get(role, "flow")
        if request is None:
            options = {key: getattr(source, key) for key in FileOptions.model_fields}
            return read_series(
                Path(source.file), quantity, station=owner if role == "gage" else None, **options
            )
        entry = self.receipt.entries[request.key]
        if entry.failure:
            raise InputError(entry.failure)
        rows, meta = self.store.table(entry), entry.meta
        self.problems += [Problem(owner, "info", note) for note in meta.get("notes", ())]
        columns = (rows.time.to_numpy(), rows.value.to_numpy(), meta["unit"], rows.qualifier.tolist())
        return readings_from_rows(request.key, quantity, *columns, datum=meta.get("datum"))

    def tables(self) -> dict[str, Table]:
        return {
            "days": records_table(self.records),
            "records": pd.DataFrame(self.summaries),
            "curves": pd.DataFrame(self.curves),
            "problems": problems_table(self.problems),
        }


def _details(gage: Gage, reader: Reader) -> dict[str, Any]:
    """What USGS says of a gage, overridden by what the study does."""
    known = reader.receipt.found.get(gage.id, {})
    entry = reader.receipt.entries.get(Request("usgs-site", gage.id).key)
    if entry and not entry.failure:
        known = reader.store.table(entry).iloc[0].dropna().to_dict()
    given = gage.model_dump(exclude_none=True)
    details = {key: given.get(key, known.get(key)) for key in _GAGE_DETAILS}
    if details["huc"]:
        details["huc"] = details["huc"].zfill(
            len(details["huc"]) + len(details["huc"]) % 2
        )  # a lost leading zero
    return {"id": gage.id, "donor": gage.donor, "listed": gage.id not in reader.receipt.found} | details


def check_gages(study: Study, batch: tuple[int, int], receipt: Receipt, store: Store) -> dict[str, Table]:
    """The listed gages of the study, and those of the found ones that fall in this batch."""
    reader = Reader(receipt, store)
    found = [Gage(id=gage_id) for gage_id in receipt.found if batch_of(gage_id, batch[1]) == batch[0]]
    gages = [*study.gages, *found]
    for gage in gages:
        if gage.classes:
            flows, exceedance = (
                gage.classes.flow_cfs,
                class_table_exceedance(gage.classes.days, gage.classes.bounds),
            )
            points = np.unique(np.r_[exceedance, np.clip(_CLASS_POINTS_PCT, exceedance[-1], exceedance[0])])[
                ::-1
            ]
            curve = class_table_duration(flows, gage.classes.days, points, gage.classes.bounds)
            reader.curves.append(_curve_row(f"gage/{gage.id}", points, curve))
        else:
            reader.read(
                "gage", gage.id, gage, daily_request(gage) if gage.fetched else None, gage.id in receipt.found
            )
    details = pd.DataFrame(
        [_details(gage, reader) for gage in gages], columns=["id", "donor", "listed", *_GAGE_DETAILS]
    )
    details = details.astype(dict.fromkeys(("latitude", "longitude", "drainage_area_sqmi"), float))
    return reader.tables() | {"gages": details.fillna(dict.fromkeys(("name", "basin", "huc"), ""))}


def _curve_row(
    key: str, exceedance_pct: Any, flow_cfs: Any, headwater_ft: Any = None, tailwater_ft: Any = None
) -> dict[str, Any]:
    blank = np.full(len(flow_cfs), np.nan)
    levels = {
        "headwater_ft": blank if headwater_ft is None else headwater_ft,
        "tailwater_ft": blank if tailwater_ft is None else tailwater_ft,
    }
    return {"key": key, "exceedance_pct": exceedance_pct, "flow_cfs": flow_cfs, **levels}


def check_series(study: Study, receipt: Receipt, store: Store) -> dict[str, Table]:
    """The sites' own records and duration curves. A study's curve with no id has the key site/."""
    reader = Reader(receipt, store)
    curves = read_curves(Path(study.curves)) if study.curves else {}
    for site in study.sites:
        if site.curves:
            own = read_curves(Path(site.curves))
            curves[site.id] = own.get(site.id) or own[""]
        for role in ROLES:
            if isinstance(source := getattr(site, role), RecordSource):
                reader.read(role, site.id, source, series_request(source, role))
    reader.curves = [_curve_row(f"site/{site_id}", **vars(curve)) for site_id, curve in curves.items()]
    return reader.tables()
