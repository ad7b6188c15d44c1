"""What a service client is given and what it answers.

Each client has a function `(client, orders, last_day) -> list[Answer]`, with one answer per order.
"""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from headrace.sources.downloads.request import Request


@dataclass(frozen=True)
class Held:
    """The download that a refresh starts from. `table` is set for a series; `file` is its snapshot."""

    table: Any
    meta: dict[str, Any]
    marks: dict[str, str]
    fetched: str
    file: Path


@dataclass(frozen=True)
class Order:
    """A request, with what the lock knows of it and any sound earlier download.

    `lost_sha256` names a locked snapshot that the store lacks. With `whole`, nothing held may be built on.
    `had_values` tells that the service once gave some for these years.
    """

    request: Request
    locked_series_id: str = ""
    held: Held | None = None
    lost_sha256: str = ""
    whole: bool = False
    had_values: bool = False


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


@dataclass(frozen=True)
class SetAside(Absent):
    """A series that a working service kept failing to give."""


@dataclass(frozen=True)
class Again:
    """One order of a batch came out unsound, and is to be put again by itself."""


Answer = Download | Absent | Again | None  # None: what is held has not changed
