"""The National Inventory of Dams, as one CSV file."""

import csv
import os
import re
from collections import deque
from datetime import date
from pathlib import Path

import requests

from headrace.sources.services.http import Client, Fault, blocks
from headrace.sources.services.orders import Answer, Download, Order

MAX_INVENTORY_BYTES = 1_000_000_000
VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}
TITLE_LINES = 10
ID_COLUMN = re.compile(r"\s*NID[ _]?ID\s*", re.IGNORECASE)


def fetch(client: Client, orders: list[Order], last_day: date) -> list[Answer]:
    """The national file, streamed to the disk. A refresh asks for it only if it has changed."""
    return [_inventory(client, order) for order in orders]


def _inventory(client: Client, order: Order) -> Answer:
    service = client.services.service("nid_url")
    marks = order.held.marks if order.held else {}
    conditions = {condition: marks[name] for name, condition in VALIDATORS.items() if name in marks}
    scratch = client.cleanup.enter_context(client.store.scratch())

    def read(response: requests.Response) -> Answer:
        if response.status_code == 304 and conditions:
            return None
        with scratch.open("wb") as file:
            file.writelines(blocks(service, response, MAX_INVENTORY_BYTES))
        _check(scratch)
        validators = {name: response.headers[name] for name in VALIDATORS if name in response.headers}
        return Download(scratch, marks=validators, form="csv")

    with client.store.writing():
        return client.send(service, service.url, read, headers=conditions)


def _check(path: Path) -> None:
    """Raise a Fault unless the file has the inventory's header, some dams and a whole last row."""
    with path.open(encoding="utf-8-sig", errors="replace", newline="") as file:
        rows = filter(None, csv.reader(file))
        try:
            top = (row for _, row in zip(range(TITLE_LINES), rows, strict=False))
            header = next((row for row in top if any(map(ID_COLUMN.fullmatch, row))), None)
            last = deque(rows, maxlen=1) if header else None
        except csv.Error:
            header = None
    if not header:
        raise Fault("sent something other than the inventory, with no column NID ID")
    with path.open("rb") as raw:
        raw.seek(-1, os.SEEK_END)
        ends_a_line = raw.read() == b"\n"
    if not last or (len(last[0]) < len(header) and not ends_a_line):
        raise Fault("sent an inventory that is cut short")
