"""Find a table's header, and part its rows from the titles, units, rules and footnotes around them."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from headrace.errors import InputError
from headrace.sources.files.grid import Grid, check_shape
from headrace.sources.files.unit_names import find_unit, is_unit

_HEADER_SEARCH_ROWS = 100
_VALUE = re.compile(r"[-+(]?[\d.,]*\d[-\d.,/:+ TZeE)]*|\d{1,2}[- ][A-Za-z]{3,9}[- ]\d[\d :]+")
_FORMAT_OR_RULE = re.compile(r"\d{0,4}[sdnSDN]|[-=_:+ ]{3,}|```\w*|")
_FOOTNOTE = re.compile(
    r"[*^†‡©]|(notes?|sources?|footnotes?|disclaimer)\b|(generated|retrieved|end of) ", re.I
)
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|median|min(imum)?|max(imum)?|count):?", re.I)


class Framed(NamedTuple):
    """The parts of a `Table` that come from its cells."""

    names: list[str]
    lines: list[int]
    columns: list[Sequence[str]]
    comments: list[str]
    notes: list[str]
    units: dict[str, str]
    has_header: bool


def normalise(name: str) -> str:
    """A header in lower snake case, dots kept: "Existing.Capacity (kW)" is existing.capacity_kw."""
    snake = re.sub(r"(?:[^\w.]|_)+", "_", unicodedata.normalize("NFKC", name).lower())
    return re.sub(r"\._|_\.", "_", snake).strip("_.")


def squash(name: str) -> str:
    """A header with only its letters and digits, for matching."""
    return normalise(name).replace("_", "").replace(".", "")


def _filled(row: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _is_units_row(row: Sequence[str]) -> bool:
    cells = _filled(row)
    return (
        (any(map(is_unit, cells)) or not "".join(cells).strip("-%()[]"))
        and not any(map(_VALUE.fullmatch, cells))
        and all(
            is_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|[-ymdh/:. s]+|%|units?|deg\w*|text|utc", cell, re.I)
            for cell in cells
        )
    )


def find_header(rows: list[list[str]], expect: frozenset[str]) -> tuple[int | None, tuple[bool, bool]]:
    """The row of labels with most expected names, then most cells, then most rows of numbers right below.

    Also how much the whole is like a table, to choose among sheets.
    """
    filled = [
        (index, cells) for index, row in enumerate(rows[:_HEADER_SEARCH_ROWS]) if (cells := _filled(row))
    ]
    top = [(index, cells) for index, cells in filled if index == filled[0][0] or not _is_units_row(cells)]
    values = [sum(bool(_VALUE.fullmatch(cell[:60])) for cell in cells) for _, cells in top]
    widest = max((len(cells) for _, cells in top), default=0)
    best, best_cells, best_score = None, [""], (0, 0, 0)
    for position, (index, cells) in enumerate(top):
        if values[position] > len(cells) / 3 or (cells[0] == best_cells[0] and best_score[2]):
            continue
        hits = len({squash(cell) for cell in cells} & expect)
        if not hits and (values[position] or 2 * len(cells) < widest):
            continue
        run = len(list(takewhile(bool, values[position + 1 : position + 4])))
        # With nothing else to go by, a row of words under a header is its first row of data.
        if (hits, len(cells)) > best_score[:2] or (
            (hits, len(cells)) == best_score[:2] and run > best_score[2] and (hits or run == 3 > len(cells))
        ):
            best, best_cells, best_score = index, cells, (hits, len(cells), run)
    return best, (best_score[0] > 0, best_score[1] > 1 and any(values))


def frame(grid: Grid, path: Path, expect: frozenset[str]) -> Framed:
    """Find the header, and part the rows of data from what surrounds them."""
    at, _ = find_header(grid.rows, expect)
    start = 0 if at is None else at + 1
    header = [] if at is None else [" ".join(cell.split()) for cell in grid.rows[at]]
    comments = grid.comments + [(grid.lines[i], " ".join(_filled(grid.rows[i]))) for i in range(start - 1)]
    body = [index for index in range(start, len(grid.rows)) if "".join(grid.rows[index]).strip()]
    if not header and not body:
        raise InputError(f"{path} is empty: it has no header and no rows.")
    if not header:
        header = _commented_header(grid, body[0], expect)
    has_header = bool(header)
    header = header or [""] * max(len(grid.rows[index]) for index in body)
    check_shape(len(body), len(header), str(path))

    units: list[str] = []
    if has_header and body and _is_units_row(grid.rows[body[0]]):
        units = grid.rows[body.pop(0)]
    skipped = [line for line, _ in grid.comments if body and line > grid.lines[body[0]]]
    while body and _is_footnote(grid.rows[body[-1]], header):
        index = body.pop()
        skipped.append(grid.lines[index])
        comments.append((grid.lines[index], " ".join(_filled(grid.rows[index]))))
    # Only rows that start like a repeated header, an RDB format line or a rule need a closer look.
    firsts = {grid.rows[index][0] for index in body}
    odd = {cell for cell in firsts if not cell[-1:].isdigit() and _FORMAT_OR_RULE.fullmatch(cell.strip())}
    odd |= {cell for cell in firsts if cell.strip() == header[0]}
    if odd:
        body = [
            index
            for index in body
            if grid.rows[index][0] not in odd
            or not _is_furniture(grid.rows[index], header, f"{path}, line {grid.lines[index]}")
        ]

    rows, lines = [grid.rows[index] for index in body], [grid.lines[index] for index in body]
    notes = [f"{path.name}: skipped comments, totals or footnotes {_on_lines(skipped)}."] if skipped else []
    notes += _square(rows, lines, header, grid.separator, path)
    columns = list(zip(*rows, strict=True)) if rows else [()] * len(header)
    kept = [index for index, name in enumerate(header) if name or "".join(columns[index]).strip()]
    names = [header[index] or f"column {index + 1}" for index in kept]
    stated = {name: units[i].strip() for name, i in zip(names, kept, strict=True) if i < len(units)}
    around = [text for _, text in sorted(comments) if text]
    for name, unit in stated.items():
        if len({find_unit(name), find_unit(unit)} - {None}) > 1:
            raise InputError(f"{path}: column {name!r} has the unit {unit!r} under it. Correct one of them.")
    return Framed(names, lines, [columns[i] for i in kept], around, notes, stated, has_header)


def _on_lines(lines: list[int]) -> str:
    return f"on line {lines[0]}" if len(lines) == 1 else f"on {len(lines):,} lines from line {min(lines)}"


def _commented_header(grid: Grid, first: int, expect: frozenset[str]) -> list[str]:
    """A header written as the last comment above the rows, as NumPy does."""
    above = [text for line, text in grid.comments if line < grid.lines[first]]
    cells = above[-1].lstrip("# ").split(grid.separator.strip(" ") or None) if above else []
    fits = len(cells) == len(grid.rows[first]) and expect & set(map(squash, cells))
    return [cell.strip() for cell in cells] if fits else []


def _is_footnote(row: list[str], header: list[str]) -> bool:
    cells = _filled(row)
    if _TOTAL.fullmatch(cells[0]):
        return True
    if _FOOTNOTE.match(cells[0]):
        return len(cells) < max(len(header), 3) or not any(map(_VALUE.fullmatch, cells[1:]))
    return len(cells) == 1 and len(header) > 1 and len(re.findall(r"[^\W\d]{2,}", cells[0][:200])) > 2


def _is_furniture(row: list[str], header: list[str], place: str) -> bool:
    """A rule, an RDB format line or the header again. USGS numbers the columns of each station anew."""
    if all(_FORMAT_OR_RULE.fullmatch(cell.strip()) for cell in row):
        return True
    if row[0].strip() != header[0] or not set(_filled(row[:3])) & set(header):
        return False
    again, first = ([re.sub(r"^\d+_", "", normalise(cell)) for cell in _filled(r)] for r in (row, header))
    if again != first and header[0] and len(again) > 1 and again[:2] == first[:2]:
        raise InputError(f"{place} starts a second table with other columns. Save each table by itself.")
    return again == first


def _square(
    rows: list[list[str]], lines: list[int], header: list[str], separator: str, path: Path
) -> list[str]:
    """Bring each row to the header's width, or refuse one whose cells may have shifted."""
    width = len(header)
    named = max((index + 1 for index, name in enumerate(header) if name), default=width)
    widths = set(map(len, rows))
    if widths <= {named} and named == width:
        return []
    short = []
    for row, line in zip(rows, lines, strict=True):
        spilled = len(row) > max(width, min(widths)) or any(map(str.strip, row[named:]))
        split_number = (
            spilled and separator == "," and re.search(r",\d{1,3},\d{3}(\.\d*)?,", f",{','.join(row)},")
        )
        spaced = separator == " " and len(row) < named and any(header)
        if _filled(row[width:]) or split_number or spaced:
            raise InputError(
                f"{path}, line {line} has {len(row)} cells where the header has {named}. Put quotation marks "
                "round a cell that holds the separator (such as 1,200), and leave no cell out."
            )
        if len(row) < named:
            short.append(line)
        row[:] = (row + [""] * width)[:width]
    if short and separator != "\t":  # Editors trim trailing tabs.
        return [f"{path.name}: cells are missing {_on_lines(short)}; the last columns were taken as blank."]
    return []
