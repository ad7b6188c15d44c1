"""What a service client is given and what it answers.

Each client has a function `(client, orders, last_day) -> list[Answer]`, with one answer per order.
"""

from dataclasses import dataclass, field
from datetime import date
from typing import Any

from headrace.sources.downloads.request import Request


@dataclass(frozen=True)
class Held:
    """The download that a refresh starts from. `table` is set for a series, and ends by `last_day`."""

    table: Any
    meta: dict[str, Any]
    marks: dict[str, str]
    fetched: str
    last_day: date


@dataclass(frozen=True)
class Order:
    """A request, with the series that the lock chose for it and any sound earlier download."""

    request: Request
    locked_series_id: str = ""
    held: Held | None = None


@dataclass(frozen=True)
class Download:
    """A DataFrame (form `table`), bytes (`rdb`) or the path of a scratch file (`csv`)."""

    content: Any
    meta: dict[str, Any] = field(default_factory=dict)
    marks: dict[str, str] = field(default_factory=dict)
    form: str = "table"


@dataclass(frozen=True)
class Absent:
    """A service's definite word that it has nothing, or no one thing, to give."""

    reason: str


Answer = Download | Absent | None  # None: what is held has not changed
