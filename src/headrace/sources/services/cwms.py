"""Reservoir series from the Corps of Engineers' CWMS Data API."""

import re
from datetime import date
from functools import partial
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import numpy as np
import pandas as pd

from headrace.sources.downloads.request import Request
from headrace.sources.services.http import Client, Fault, Refused, check_paging
from headrace.sources.services.orders import Absent, Answer, Order
from headrace.sources.services.series import (
    MARGIN,
    extended,
    finish,
    numbers,
    parsing,
    series_table,
    through,
    times,
)

ACCEPT = "application/json;version=2"
EARLIEST = date(1850, 1, 1)
PAGE_ROWS = 50_000
MISSING, QUESTIONABLE, REJECTED = 4, 8, 16  # bits of the quality code
MINUTES = {"minute": 1, "hour": 60, "day": 1440, "week": 10_080, "month": 43_200, "year": 525_600}


def fetch(client: Client, orders: list[Order], last_day: date) -> list[Answer]:
    """Each series in English units and the project's local time."""
    service = client.services.service("cwms_url")
    return [client.retrying(service, partial(_series, client, order, last_day)) for order in orders]


def _series(client: Client, order: Order, last_day: date) -> Answer:
    request = order.request
    name = f"CWMS series {request.id}" + (f" of office {request.office}" if request.office else "")
    try:
        with parsing():
            table, meta = extended(order.held, partial(read, client, request, last_day))
            if table.empty and _listed_by(client, request, last_day):
                raise Fault(f"sent no values for {request.id}, though its catalog lists some")
    except Refused as refusal:
        if refusal.not_found or (refusal.status == 400 and request.id.count(".") != 5):
            return Absent(f"There is no {name}. Check the office, and all six parts of the id.")
        raise
    # The service trims missing rows from the ends of a window; do likewise at the end of the water year.
    table = through(table, last_day)
    known = table.loc[table["value"].notna(), "time"]
    return finish(name, table[table["time"].between(known.min(), known.max())], last_day, meta)


def read(
    client: Client, request: Request, last_day: date, start: date | None
) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The series table and meta from `start`, or from the beginning, to a little after `last_day`."""
    service = client.services.service("cwms_url")
    end = pd.Timestamp(last_day) + MARGIN
    params = {
        "office": request.office or None,
        "name": request.id,
        "begin": f"{min(pd.Timestamp(start or EARLIEST), end - MARGIN):%Y-%m-%dT%H:%M:%SZ}",
        "end": f"{end:%Y-%m-%dT%H:%M:%SZ}",
        "unit": "EN",
        "page-size": PAGE_ROWS,
    }
    first = page = client.json(service, "timeseries", "values", params, ACCEPT)
    values, tokens = list(first["values"]), set()
    while token := page.get("next-page"):
        if token in tokens:
            raise Fault(f"sent the same page of {request.id} twice")
        tokens.add(token)
        check_paging(service, len(tokens), len(values))
        page = client.json(service, "timeseries", "values", {**params, "page": token}, ACCEPT)
        values += page["values"]
    if (count := len({row[0] for row in values})) < (first.get("total") or 0):
        raise Fault(f"sent {count} of the {first['total']} values of {request.id}")
    return parse(request.id, {**first, "values": values})


def parse(series_id: str, body: dict[str, Any]) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The series table and meta of a `timeseries` reply that holds the values of all its pages."""
    rows = pd.DataFrame(body["values"]).reindex(columns=range(3)).drop_duplicates(0, keep="last")
    quality = numbers(rows[2]).fillna(0).astype("int64")
    value = numbers(rows[1])
    value = value.mask((quality & (MISSING | REJECTED) > 0) | (value < -1e38))
    qualifier = np.select(
        [quality & REJECTED > 0, quality & QUESTIONABLE > 0], ["REJECTED", "QUESTIONABLE"], ""
    )
    notes = []
    zone = str(body.get("time-zone") or "")
    try:
        ZoneInfo(zone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        zone = "UTC"
        notes.append("CWMS names no known time zone for this series, so its days are in UTC.")
    _, _, statistic, interval, duration, *_ = [*series_id.split("."), *[""] * 5]
    stamps = pd.to_datetime(rows[0].astype("int64"), unit="ms", utc=True)
    table = pd.DataFrame({"time": _local(stamps, zone, duration), "value": value, "qualifier": qualifier})
    if table["time"].duplicated().any():  # the hour that the clock repeats each autumn
        adds_up = statistic.lower() == "total" and interval.lstrip("~") == duration
        by_time = table.groupby("time")["value"]
        combined = by_time.transform("sum" if adds_up else "mean").where(by_time.transform("count") > 0)
        table["value"] = combined.where(table["time"].duplicated(keep=False), table["value"])
    meta = {
        "unit": str(body.get("units") or ""),
        "datum": (body.get("vertical-datum-info") or {}).get("native-datum"),
        "time_series_id": series_id,
        "time_zone": zone,
        "notes": notes,
    }
    return series_table(table["time"], table["value"], table["qualifier"]), meta


def _local(stamps: pd.Series, zone: str, duration: str) -> pd.Series:
    """Local clock times. A value for a period is stamped at its end, and is moved here to its start."""
    match = re.fullmatch(rf"~?(\d+)({'|'.join(MINUTES)})s?", duration.lower())
    minutes = int(match[1]) * MINUTES[match[2]] if match else 0
    if match is None or minutes < MINUTES["day"]:
        return (stamps - pd.Timedelta(minutes=minutes)).dt.tz_convert(zone).dt.tz_localize(None)
    # Aim half a day (or month) into the period, so that a stamp some hours off midnight finds its date.
    local = stamps.dt.tz_convert(zone).dt.tz_localize(None)
    if match[2] in ("month", "year"):
        months = int(match[1]) * (12 if match[2] == "year" else 1)
        return ((local + pd.Timedelta(days=14)).dt.to_period("M") - months).dt.to_timestamp()
    return (local - pd.Timedelta(minutes=minutes) + pd.Timedelta(hours=12)).dt.normalize()


def _listed_by(client: Client, request: Request, last_day: date) -> bool:
    """Whether the catalog says that the series has values by `last_day`."""
    params = {"office": request.office or None, "like": re.escape(request.id)}
    try:
        body = client.json(
            client.services.service("cwms_url"), "catalog/TIMESERIES", "entries", params, ACCEPT
        )
    except Refused:
        return False
    starts = [
        str(extent.get("earliest-time"))[:10]
        for entry in body["entries"]
        if entry.get("name", "").lower() == request.id.lower()
        for extent in entry.get("extents") or []
    ]
    return bool((times(pd.Series(starts, dtype=object)) <= pd.Timestamp(last_day)).any())
