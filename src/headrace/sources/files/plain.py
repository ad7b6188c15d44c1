"""A short cut for the commonest series: a header, then nothing but an ISO date and a number on each line."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from headrace.arrays import Dates, Floats
from headrace.sources.files.dates import assemble
from headrace.sources.files.grid import MAX_ROWS
from headrace.sources.files.numerals import PLAIN_POINT
from headrace.sources.files.table import Table
from headrace.sources.files.text import read_bytes

_HEADER = re.compile(rb"(date),([a-z]\w{0,60})\r?\n", re.IGNORECASE)
_SHAPE = np.frombuffer(b"0000-00-00,", dtype=np.uint8)
_DIGIT_RANGE = np.where(ord("0") == _SHAPE, 9, 0)


class Plain(NamedTuple):
    """`head` is the table of the first row alone, from which the column and its unit are judged as ever."""

    head: Table
    time: Dates
    numbers: Floats


def read_plain(path: Path) -> Plain | None:
    """The series, or None if anything in the file needs the full reader."""
    data = read_bytes(path)
    if not (header := _HEADER.match(data)):
        return None
    body = data[header.end() :].replace(b"\r\n", b"\n").removesuffix(b"\n") + b"\n"
    if body.translate(None, b"0123456789-.,\n") or body.count(b"\n") > MAX_ROWS:
        return None
    letters = np.frombuffer(body, dtype=np.uint8).copy()
    ends = np.flatnonzero(letters == ord("\n"))
    starts = np.append(0, ends[:-1] + 1)
    if not len(_SHAPE) < (ends - starts).min() <= (ends - starts).max() < 50:
        return None
    dated = starts[:, None] + np.arange(len(_SHAPE))
    digits = letters[dated] - _SHAPE  # Unsigned, so that a letter below "0" wraps round.
    if (digits > _DIGIT_RANGE).any():
        return None
    year, month, day = (
        digits[:, first:last] @ 10 ** np.arange(last - first)[::-1]
        for first, last in ((0, 4), (5, 7), (8, 10))
    )
    dates, valid = assemble(year, month, day)
    letters[dated] = ord("\n")
    text = letters.tobytes()
    cells = text.split()
    if not valid.all() or (
        b"." in text and not PLAIN_POINT.search(text[:20_000].rpartition(b"\n")[0].decode())
    ):
        return None
    try:
        numbers = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None
    names = [header[1].decode(), header[2].decode()]
    head = Table(path, names, [2], [[str(dates[0])], [cells[0].decode()]], [], [], {}, ",", True)
    return Plain(head, dates.astype("datetime64[s]"), numbers)
