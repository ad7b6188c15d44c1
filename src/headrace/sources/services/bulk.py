"""Asking a reference service about many ids at once. A study can do without it, so no fault stops one."""

from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from headrace.errors import ServiceError
from headrace.sources.services.addresses import Service
from headrace.sources.services.faults import RESUME, Fault
from headrace.sources.services.http import Client
from headrace.sources.services.orders import Absent, Answer, Download, Order
from headrace.sources.services.series import numbers, parsing

Ask = Callable[[Client, list[str]], pd.DataFrame]

FAILURES_THAT_MEAN_AN_OUTAGE = 2
NO_VALUES = (-9998, -9999)


def reason(error: ServiceError) -> str:
    return str(error).removesuffix(RESUME).strip()


def table_of(rows: list[Mapping[str, Any]], ids: list[str], columns: Mapping[str, str]) -> pd.DataFrame:
    """The column `id`, and the numbers under each field of the rows, renamed as `columns` says."""
    table = pd.DataFrame({"id": pd.Series(ids, dtype=object)})
    for field, name in columns.items():
        values = numbers(pd.Series([row.get(field) for row in rows], dtype=object))
        table[name] = values.mask(values.isin(NO_VALUES))
    return table


def _asked(client: Client, service: Service, ask: Ask, ids: list[str]) -> pd.DataFrame:
    def attempt() -> pd.DataFrame:
        with parsing():
            return ask(client, ids)

    try:
        return attempt()
    except Fault as fault:
        raise ServiceError(f"{service.name} {fault}.") from None


def _salvage(
    ask: Callable[[list[str]], pd.DataFrame], ids: list[str]
) -> tuple[list[pd.DataFrame], list[str]]:
    """The answers for part of a failed request, and the ids left. It is halved while one half succeeds."""
    tables = []
    while len(ids) > 1:
        failed = []
        for half in (ids[: len(ids) // 2], ids[len(ids) // 2 :]):
            try:
                tables.append(ask(half))
            except ServiceError:
                failed += half
        if len(failed) == len(ids) or not failed:
            return tables, failed
        ids = failed
    return tables, ids


def answer(client: Client, service: Service, ask: Ask, order: Order) -> Answer:
    """A table with a row for each id that the service knows. Its meta lists any ids left `unanswered`."""
    ids, failures = order.request.ids, client.memo.setdefault("failures running", Counter())
    if failures[service.setting] >= FAILURES_THAT_MEAN_AN_OUTAGE:
        return None if order.held else Absent(f"{service.name} was not asked, having failed twice running.")
    try:
        tables, left, why = [_asked(client, service, ask, ids)], list[str](), ""
    except ServiceError as error:
        with client.briefly(retries=0):
            tables, left = _salvage(partial(_asked, client, service, ask), ids)
        why = reason(error)
    failures[service.setting] = 0 if tables else failures[service.setting] + 1
    if left and order.held:
        client.progress(f"{why} The earlier answer is kept.")
        return None
    if not tables:
        return Absent(why)
    meta = {"unanswered": left, "reason": why} if left else {}
    return Download(pd.concat(tables, ignore_index=True), meta)
