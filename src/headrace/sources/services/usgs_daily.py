"""USGS daily flows and levels."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

import pandas as pd

from headrace.sources.downloads.request import Request
from headrace.sources.services.http import Client, Fault
from headrace.sources.services.orders import Absent, Answer, Download, Held, Order
from headrace.sources.services.series import (
    DAY,
    check_whole,
    column,
    finish,
    numbers,
    series_table,
    texts,
    times,
)
from headrace.sources.services.usgs_series import (
    MEAN,
    Series,
    choose,
    list_series,
    parameters,
    series_in_rows,
)
from headrace.sources.services.waterdata import SITE, for_gages, matching, query, rows_of

DATUMS = {"62614": "NGVD29", "62615": "NAVD88"}
NO_VALUE = -999_999
SLACK_DAYS = 2  # the listed period is in UTC, and is updated apart from the values
SUSPECT_HOLES = 5  # single missing days
PROPERTIES = [
    SITE,
    "time_series_id",
    "parameter_code",
    "statistic_id",
    "time",
    "value",
    "unit_of_measure",
    "approval_status",
    "qualifier",
    "last_modified",
]


@dataclass(frozen=True)
class _Job:
    """A request whose series has been chosen."""

    request: Request
    series: Series
    notes: list[str]
    held: Held | None = None

    @property
    def name(self) -> str:
        return f"USGS gage {self.request.id}"

    def rows(self, frame: pd.DataFrame) -> pd.DataFrame:
        return matching(
            rows_of(frame, self.request.id),
            time_series_id=self.series.id,
            parameter_code=self.series.parameter,
            statistic_id=self.series.statistic,
        )


def fetch(client: Client, orders: list[Order], last_day: date) -> list[Answer]:
    """Whole records, or for those already held just the new and the revised days."""
    return for_gages(orders, lambda sound: _fetch(client, sound, last_day))


def parse(rows: pd.DataFrame) -> pd.DataFrame:
    """The series table of one series' rows. An approved day without remarks has no qualifier."""
    remarks = [
        ",".join(sorted(map(str, remark))) if isinstance(remark, list) else remark
        for remark in column(rows, "qualifier").tolist()
    ]
    status = texts(column(rows, "approval_status")).replace("Approved", "")
    qualifier = (status + "," + texts(pd.Series(remarks, index=rows.index, dtype=object))).str.strip(",")
    value = numbers(column(rows, "value"))
    return series_table(times(column(rows, "time")).dt.normalize(), value.mask(value == NO_VALUE), qualifier)


def _fetch(client: Client, orders: list[Order], last_day: date) -> list[Answer]:
    listed = list_series(client, [order.request for order in orders])
    answers: dict[Request, Answer] = {}
    groups: dict[tuple[str, str, bool], list[_Job]] = defaultdict(list)
    for order in orders:
        if not listed[order.request]:
            continue
        choice = choose(order, listed[order.request])
        if isinstance(choice, Absent):
            answers[order.request] = choice
            continue
        series, notes = choice
        held = order.held if series.id == order.locked_series_id else None
        groups[series.parameter, series.statistic, bool(held)].append(
            _Job(order.request, series, notes, held)
        )
    for jobs in groups.values():
        frame = _changes(client, jobs, last_day) if jobs[0].held else _daily(client, jobs)
        for job in jobs:
            try:
                answers[job.request] = _record(client, job, frame, last_day)
            except Fault as fault:
                client.progress(f"USGS Water Data {fault}; asking for that gage alone")
                answers[job.request] = _alone(client, replace(job, held=None), last_day)
    answers |= _unlisted(client, [order for order in orders if not listed[order.request]], last_day)
    return [answers[order.request] for order in orders]


def _daily(client: Client, jobs: list[_Job], **filters: Any) -> pd.DataFrame:
    """The rows of series that share a parameter and a statistic."""
    if not jobs:
        return pd.DataFrame()
    series = jobs[0].series
    return _query(client, [job.request.id for job in jobs], series.parameter, series.statistic, **filters)


def _query(client: Client, gages: list[str], parameter: Any, statistic: str, **filters: Any) -> pd.DataFrame:
    return query(
        client,
        "get_daily",
        sorted(set(gages)),
        parameter_code=parameter,
        statistic_id=statistic or MEAN,
        properties=PROPERTIES,
        skip_geometry=True,
        **filters,
    )


def _changes(client: Client, jobs: list[_Job], last_day: date) -> pd.DataFrame:
    """Rows modified since the held records were fetched, and rows after their end."""
    held = [job.held for job in jobs if job.held]
    # Go by whichever is earlier, our clock or the service's own latest stamp, so that no revision is missed.
    fetched = times(pd.Series([each.fetched for each in held])).fillna(pd.Timestamp("1970-01-01")).min()
    seen = times(pd.Series([each.marks.get("last_modified") for each in held])).max()
    since = pd.Series([fetched - pd.Timedelta(hours=1), seen + pd.Timedelta(seconds=1)]).min()
    frames = [_daily(client, jobs, last_modified=f"{since:%Y-%m-%dT%H:%M:%SZ}/..")]
    if held[0].last_day < last_day:
        running = [job for job in jobs if not job.series.end < pd.Timestamp(held[0].last_day)]
        frames.append(_daily(client, running, time=f"{held[0].last_day + timedelta(days=1)}/.."))
    frame = pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)
    frame.attrs["ended_empty"] = any(each.attrs.get("ended_empty") for each in frames)
    return frame


def _alone(client: Client, job: _Job, last_day: date) -> Answer:
    service = client.services.service("usgs_url")
    return client.retrying(service, lambda: _record(client, job, _daily(client, [job]), last_day))


def _record(client: Client, job: _Job, frame: pd.DataFrame, last_day: date) -> Answer:
    """A job's record from a reply that may hold other gages too. Raises a Fault if it is not whole."""
    rows, series, held = job.rows(frame), job.series, job.held
    table, end = parse(rows), series.end
    units = set(texts(column(rows, "unit_of_measure"))) | {held.meta.get("unit") if held else ""}
    units -= {"", None}
    if len(units) > 1:
        raise Fault(f"sent {job.name} in more than one unit")
    if held:
        table = pd.concat([held.table, table]).drop_duplicates("time", keep="last").sort_values("time")
        if held.last_day >= last_day:
            end = pd.NaT  # the end was checked when these years were first fetched
    check_whole(job.name, table, series.begin, end, last_day, SLACK_DAYS)
    _check_gap(client, job, table, bool(frame.attrs.get("ended_empty")))
    meta = {
        "unit": units.pop() if units else series.unit,
        "datum": DATUMS.get(series.parameter),
        "time_series_id": series.id,
        "parameter": series.parameter,
        "notes": job.notes,
    }
    answer = finish(job.name, table, last_day, meta)
    stamps = [*texts(column(rows, "last_modified")).unique(), held and held.marks.get("last_modified")]
    newest = times(pd.Series(stamps, dtype=object)).max()
    if isinstance(answer, Download) and pd.notna(newest):
        return replace(answer, marks={"last_modified": f"{newest:%Y-%m-%dT%H:%M:%SZ}"})
    return answer


def _check_gap(client: Client, job: _Job, table: pd.DataFrame, ended_empty: bool) -> None:
    """Rows come in no order, so a lost page leaves scattered holes. If that is possible, ask for one."""
    days = table["time"].reset_index(drop=True)
    steps = days.diff()
    gaps = steps[steps > DAY]
    if (ended_empty and len(gaps)) or (gaps == 2 * DAY).sum() >= SUSPECT_HOLES:
        after = gaps[::-1].idxmin()  # the latest of the shortest
        first, last = days[after - 1] + DAY, days[after] - DAY
        found = parse(job.rows(_daily(client, [job], time=f"{first:%Y-%m-%d}/{last:%Y-%m-%d}")))
        if found["time"].between(first, last).any():
            raise Fault(f"left days out of the record of {job.name}")


def _unlisted(client: Client, orders: list[Order], last_day: date) -> dict[Request, Answer]:
    """Gages for which the service lists no series: use their daily rows if there are any."""
    if not orders:
        return {}
    codes = sorted({code for order in orders for code in parameters(order.request)})

    def attempt() -> dict[Request, Answer]:
        frame = _query(client, [order.request.id for order in orders], codes, MEAN)
        answers: dict[Request, Answer] = {}
        for order in orders:
            choice = choose(order, series_in_rows(rows_of(frame, order.request.id), order.request))
            if isinstance(choice, Absent):
                answers[order.request] = choice
                continue
            series, notes = choice
            notes.append("USGS lists no period of record for this series, so its ends could not be checked.")
            answers[order.request] = _record(client, _Job(order.request, series, notes), frame, last_day)
        return answers

    return client.retrying(client.services.service("usgs_url"), attempt)
