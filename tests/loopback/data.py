"""What the fake services hold, and how a test sets it up."""

import hashlib
import json
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from headrace.sources.states import STATES

LOADED = "2025-03-10T08:00:00+00:00"


def daily(first, last, values):
    """A series with a value for each day. `values` is a number, or an array that is repeated to fit."""
    days = pd.date_range(first, last)
    return pd.Series(np.resize(np.asarray(values, dtype=float), len(days)), index=days)


@dataclass
class DailySeries:
    """`rows` maps an ISO day to its value, approval, qualifier (both as JSON) and time of last change."""

    metadata: dict
    rows: dict
    listed: bool
    period: tuple | None

    def describe(self):
        if not self.period and not self.rows:
            return {**self.metadata, "begin": None, "end": None}
        begin, end = self.period or (min(self.rows), max(self.rows))
        return {**self.metadata, "begin": f"{begin}T06:00:00+00:00", "end": f"{end}T05:00:00+00:00"}


def _quoted(value):
    return "null" if value is None or value != value else f'"{float(value)!r}"'


class Holdings:
    """The set-up half of `Loopback`."""

    def __init__(self):
        self.gages, self.series, self.ratings, self.measurements = {}, [], {}, []
        self.reaches, self.cwms, self.rise = [], {}, {}
        self.nid = None
        self.page_size, self.most_rows, self.quota = 50_000, float("inf"), None
        self.nid_moved, self.nid_building = False, 0
        self.cwms_periods = {}

    def add_gage(
        self,
        id,
        flows=None,
        *,
        name=None,
        latitude=45.0,
        longitude=-93.0,
        drainage_area_sqmi=1000.0,
        contributing_area_sqmi=None,
        huc="070102060101",
        altitude_ft=None,
        vertical_datum=None,
        state="MN",
        site_type="ST",
    ):
        self.gages[id] = {
            "monitoring_location_id": f"USGS-{id}",
            "monitoring_location_name": name or f"RIVER AT GAGE {id}",
            "state_name": STATES[state],
            "site_type_code": site_type,
            "drainage_area": drainage_area_sqmi,
            "contributing_drainage_area": contributing_area_sqmi,
            "hydrologic_unit_code": huc,
            "altitude": altitude_ft,
            "vertical_datum": vertical_datum,
            "geometry": {"type": "Point", "coordinates": [longitude, latitude]},
        }
        if flows is not None:
            self.add_series(id, flows)

    def add_series(
        self,
        gage,
        values,
        parameter="00060",
        *,
        statistic="00003",
        unit=None,
        id=None,
        sublocation=None,
        primary="Primary",
        listed=True,
        period=None,
    ):
        metadata = {
            "id": id or hashlib.sha256(f"{gage} {len(self.series)}".encode()).hexdigest()[:32],
            "monitoring_location_id": f"USGS-{gage}",
            "parameter_code": parameter,
            "statistic_id": statistic,
            "unit_of_measure": unit or ("ft^3/s" if parameter == "00060" else "ft"),
            "computation_period_identifier": "Daily",
            "sublocation_identifier": sublocation,
            "primary": primary,
        }
        days = np.datetime_as_string(pd.DatetimeIndex(values.index).to_numpy("datetime64[D]")).tolist()
        rows = {
            day: (_quoted(value), "Approved", "null", LOADED)
            for day, value in zip(days, values.tolist(), strict=True)
        }
        self.series.append(DailySeries(metadata, rows, listed, period))
        return metadata["id"]

    def revise(self, gage, day, value, parameter="00060", *, approval="Approved", qualifier=None):
        wanted = {"monitoring_location_id": f"USGS-{gage}", "parameter_code": parameter}
        series = next(each for each in self.series if wanted.items() <= each.metadata.items())
        now = datetime.now(UTC).isoformat()
        series.rows[str(day)[:10]] = (_quoted(value), approval, json.dumps(qualifier), now)

    def withdraw(self, gage, first, last):
        series = next(s for s in self.series if s.metadata["monitoring_location_id"] == f"USGS-{gage}")
        series.rows = {day: row for day, row in series.rows.items() if not first <= day <= last}

    def add_rating(self, gage, points, file_type="exsa"):
        if not isinstance(points, str):
            shift = ("SHIFT\t", "16N\t", "0.00\t") if file_type == "exsa" else ("", "", "")
            lines = [
                f'# //STATION AGENCY="USGS " NUMBER="{gage}"',
                '# //RATING EXPANSION="linear"',
                f"INDEP\t{shift[0]}DEP\tSTOR",
                f"16N\t{shift[1]}16N\t1S",
                *(f"{stage}\t{shift[2]}{flow}\t*" for stage, flow in points),
            ]
            points = "\n".join(lines) + "\n"
        self.ratings[gage, file_type] = points

    def add_measurements(self, gage, visits):
        for day, stage_ft, flow_cfs in visits:
            visit = f"visit-{len(self.measurements) // 2}"
            readings = (
                ("Discharge", "00060", flow_cfs, "ft^3/s"),
                ("MeanGageHeight", "00065", stage_ft, "ft"),
            )
            self.measurements += [
                {
                    "id": f"{visit}-{parameter}",
                    "monitoring_location_id": f"USGS-{gage}",
                    "field_visit_id": visit,
                    "reading_type": reading,
                    "parameter_code": parameter,
                    "value": str(value),
                    "unit_of_measure": unit,
                    "time": str(day)[:10],
                    "control_condition": "Clear",
                    "measurement_rated": "Good" if reading == "Discharge" else "None",
                }
                for reading, parameter, value, unit in readings
            ]

    def add_reach(self, longitude, latitude, upstream=(), downstream=()):
        self.reaches.append({"point": (longitude, latitude), "UM": upstream, "DM": downstream})

    def add_cwms(
        self,
        id,
        values,
        *,
        office="MVP",
        unit="cfs",
        time_zone="US/Central",
        datum=None,
        quality=3,
        period=None,
    ):
        stamps = pd.to_datetime(values.index, utc=True).as_unit("ms").asi8.tolist()
        codes = np.resize(quality, len(values)).tolist()
        rows = [
            [stamp, None, 5] if value != value else [stamp, value, code]
            for stamp, value, code in zip(stamps, values.tolist(), codes, strict=True)
        ]
        heading = {"name": id, "office-id": office, "units": unit, "time-zone": time_zone}
        if datum:
            heading["vertical-datum-info"] = {"native-datum": datum, "unit": unit}
        self.cwms[office, id] = (heading, rows)
        ends = [pd.Timestamp(row[0], unit="ms") for row in rows[:1] + rows[-1:]]
        self.cwms_periods[id] = [pd.Timestamp(end) for end in (ends if period is None else period)]

    def add_rise(
        self, id, values, *, unit="cfs", name="Lake/Reservoir Release - Total", timestep="daily", period=None
    ):
        stamps = [stamp.isoformat() for stamp in pd.to_datetime(values.index, utc=True)]
        item = {
            "_id": int(id),
            "parameterName": name,
            "parameterUnit": unit,
            "parameterTimestep": timestep,
            "temporalStartDate": period[0] if period else min(stamps),
            "temporalEndDate": period[1] if period else max(stamps),
        }
        rows = [
            {"itemId": int(id), "dateTime": stamp, "result": None if value != value else value}
            for stamp, value in zip(stamps, values.tolist(), strict=True)
        ]
        self.rise[str(id)] = (item, rows)
