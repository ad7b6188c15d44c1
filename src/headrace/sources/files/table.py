"""The one reader of tables: delimited text, RDB and workbooks, with whatever surrounds the rows."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from pathlib import Path

from headrace.arrays import Floats
from headrace.errors import InputError
from headrace.sources.files.grid import WORKBOOK_MARKS, Grid, check_shape, split_text, split_workbook
from headrace.sources.files.numerals import Decimal, decimal_marks, parse_numbers
from headrace.sources.files.text import decode, read_bytes
from headrace.sources.files.unit_names import is_unit, without_unit

_HEADER_SEARCH_ROWS = 100
_CACHED_FILE_BYTES = 4 * 2**20
_VALUE = re.compile(r"[-+(]?[\d.,]*\d[-\d.,/:+ TZeE)]*|\d{1,2}[- ][A-Za-z]{3,9}[- ]\d[\d :]+")
_FORMAT_OR_RULE = re.compile(r"\d{0,4}[sdnSDN]|[-=_:+ ]{3,}|")
_FOOTNOTE = re.compile(
    r"[*^†‡©]|(notes?|sources?|footnotes?|disclaimer)\b|(generated|retrieved|end of) ", re.I
)
_TOTAL = re.compile(r"(grand )?(totals?|sum|mean|average|median|min(imum)?|max(imum)?|count):?", re.I)


def normalise(name: str) -> str:
    """A header in lower snake case, dots kept: "Existing.Capacity (kW)" is existing.capacity_kw."""
    snake = re.sub(r"(?:[^\w.]|_)+", "_", unicodedata.normalize("NFKC", name).lower())
    return re.sub(r"\._|_\.", "_", snake).strip("_.")


def _squash(name: str) -> str:
    return normalise(name).replace("_", "").replace(".", "")


@dataclass(frozen=True, eq=False)
class Table:
    """Columns of text under their headers. A column with no header is named "column 3" and so on.

    `comments` are the lines around the rows, `notes` say what was skipped or padded among them, and
    `units` holds a row of units found under the header.
    """

    path: Path
    names: list[str]
    lines: list[int]
    columns: list[Sequence[str]] = field(repr=False)
    comments: list[str]
    notes: list[str]
    units: dict[str, str]
    separator: str
    has_header: bool
    whole: "Table | None" = field(default=None, repr=False)

    def __len__(self) -> int:
        return len(self.lines)

    def place(self, row: int) -> str:
        """File and line of a row, to begin a message."""
        return f"{self.path}, line {self.lines[row]}"

    def label(self, name: str) -> str:
        """The header together with its entry in a row of units."""
        return f"{name} {self.units.get(name, '')}".strip()

    def text(self, name: str) -> list[str]:
        """The trimmed cells of a column."""
        found = [column for header, column in zip(self.names, self.columns, strict=True) if header == name]
        if not found:
            raise InputError(f"{self.path} has no column {name!r}. It has: {listed(self.names)}.")
        if any(column != found[0] for column in found[1:]):
            raise InputError(f"{self.path} has {len(found)} columns named {name!r}. Rename or delete one.")
        return list(map(str.strip, found[0]))

    def find(self, *aliases: str) -> str | None:
        """The header that matches the earliest alias, ignoring case, spacing and punctuation."""
        for alias in aliases:
            found = self._spellings.get(_squash(alias), [])
            if len(found) > 1 and alias in found and alias != normalise(alias):
                return alias
            if len(found) > 1 and any(self.text(name) != self.text(found[0]) for name in found[1:]):
                raise InputError(f"{self.path}: the columns {listed(found)} mean the same. Delete one.")
            if found:
                return found[0]
        return None

    def find_measure(self, *stems: str) -> str | None:
        """As `find`, in any unit: the stem dam_height finds "Dam Height (m)". The caller converts."""
        for stem in map(_squash, stems):
            found = [name for name, other in self._stems.items() if other == stem]
            if len(found) > 1:
                raise InputError(f"{self.path}: the columns {listed(found)} mean the same. Delete one.")
            if found:
                return found[0]
        return None

    def numbers(self, name: str, decimal: Decimal | None = None) -> Floats:
        """The numbers of a column; NaN for blanks and marks such as NA."""
        return self.to_numbers(name, self.text(name), decimal)

    def to_numbers(self, name: str, cells: Sequence[str], decimal: Decimal | None = None) -> Floats:
        """As `numbers`, for cells of the column that the caller has cleaned."""
        values, faults = parse_numbers(cells, self.label(name), decimal, self._settle_decimal)
        for row, fault in faults.items():
            raise InputError(f"{self.place(row)}: {cells[row][:60]!r} in column {name!r} {fault}.")
        return values

    def numbers_and_faults(self, name: str) -> tuple[Floats, dict[int, str]]:
        """As `numbers`, but an unreadable cell gives NaN and an entry of row and reason."""
        return parse_numbers(self.text(name), self.label(name), None, self._settle_decimal)

    def take(self, rows: Sequence[int]) -> "Table":
        """The table of these rows alone."""
        if len(rows) == len(self):
            return self
        columns: list[Sequence[str]] = [[column[row] for row in rows] for column in self.columns]
        return replace(
            self, lines=[self.lines[row] for row in rows], columns=columns, whole=self.whole or self
        )

    @cached_property
    def _spellings(self) -> dict[str, list[str]]:
        spellings: dict[str, list[str]] = {}
        for name in self.names:
            for spelling in dict.fromkeys((_squash(name), _squash(self.label(name)))):
                spellings.setdefault(spelling, []).append(name)
        return spellings

    @cached_property
    def _stems(self) -> dict[str, str]:
        return {name: without_unit(name) for name in self.names}

    @cached_property
    def _proved_marks(self) -> set[Decimal]:
        return decimal_marks([cell.strip() for column in self.columns for cell in set(column)])

    def _settle_decimal(self, mark: str, grouped: bool) -> Decimal | None:
        """Decide a column of numbers like 1,200 or 1.200 from the rest of the file."""
        if mark == "." and (self.separator == "" or (self.separator == "," and not grouped)):
            return "."
        proved = (self.whole or self)._proved_marks
        if len(proved) == 1:
            return next(iter(proved))
        if proved or self.separator == ";":
            return None
        if mark == ",":
            return "." if grouped or self.separator == "," else None
        return None if grouped else "."


def listed(names: Collection[str], most: int = 12) -> str:
    """Names for a message, cut short."""
    shown = ", ".join(repr(name[:60]) for name in list(names)[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")


def read_table(path: Path, *, sheet: str | None = None, expect: Collection[str] = ()) -> Table:
    """Read a table. `expect` holds normalised headers, which help to find the header row and the sheet."""
    data = read_bytes(path)
    parse = _parse if len(data) <= _CACHED_FILE_BYTES else _parse.__wrapped__
    return parse(data, path, sheet, frozenset(map(_squash, expect)))


def parse_table(text: str, origin: str, *, expect: Collection[str] = ()) -> Table:
    """As `read_table`, for text that is not in a file."""
    return _parse.__wrapped__(text.encode(), Path(origin), None, frozenset(map(_squash, expect)))


@lru_cache(maxsize=4)
def _parse(data: bytes, path: Path, sheet: str | None, expect: frozenset[str]) -> Table:
    if not data.startswith(WORKBOOK_MARKS):
        return _frame(split_text(decode(data, str(path)), str(path)), path, expect)
    grids = split_workbook(data, str(path), sheet)
    scores = {name: _find_header(grid.rows, expect)[1] for name, grid in grids.items()}
    best = [name for name, score in scores.items() if score == max(scores.values())]
    if len(best) > 1:
        raise InputError(
            f"{path} has tables on the sheets {listed(best)}. Set `sheet` for a series, "
            "or save the sheet as a file of its own."
        )
    table = _frame(grids[best[0]] if best else Grid(""), path, expect)
    if len(grids) > 1:
        table.notes.append(f"{path.name}: read the sheet {best[0]!r} of {listed(grids)}.")
    return table


def _filled(row: Sequence[str]) -> list[str]:
    return [cell.strip() for cell in row if cell.strip()]


def _is_units_row(row: Sequence[str]) -> bool:
    cells = _filled(row)
    return (
        any(map(is_unit, cells))
        and not any(map(_VALUE.fullmatch, cells))
        and all(
            is_unit(cell) or re.fullmatch(r"[(\[].*[)\]]|[-ymdh/:. s]+|%|units?|deg\w*|text|utc", cell, re.I)
            for cell in cells
        )
    )


def _find_header(rows: list[list[str]], expect: frozenset[str]) -> tuple[int | None, tuple[bool, bool]]:
    """The row of labels with most expected names, then most cells; and how much the whole is like a table."""
    top = [_filled(row) for row in rows[:_HEADER_SEARCH_ROWS]]
    values = [sum(bool(_VALUE.fullmatch(cell[:60])) for cell in cells) for cells in top]
    widest = max(map(len, top), default=0)
    best, best_score = None, (0, 0, False)
    for index, cells in enumerate(top):
        if not cells or values[index] > len(cells) / 3:
            continue
        hits = len({_squash(cell) for cell in cells} & expect)
        if not hits and (
            values[index] or 2 * len(cells) < widest or (best is not None and _is_units_row(cells))
        ):
            continue
        score = (hits, len(cells), any(values[index + 1 : index + 3]))
        if score > best_score and (
            hits > best_score[0] or best is None or not _is_body(top, values, best, index)
        ):
            best, best_score = index, score
    return best, (best_score[0] > 0, best_score[1] > 1 and best_score[2])


def _is_body(top: list[list[str]], values: list[int], header: int, index: int) -> bool:
    """Whether a row lies below the first rows of data of a header, and so cannot be the header itself."""
    return (
        len(top[header]) >= len(top[index]) > 1 and any(values[header + 1 : index]) and all(top[header:index])
    )


def _frame(grid: Grid, path: Path, expect: frozenset[str]) -> Table:
    """Find the header, and part the rows of data from what surrounds them."""
    at, _ = _find_header(grid.rows, expect)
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
        body = [i for i in body if grid.rows[i][0] not in odd or not _is_furniture(grid.rows[i], header)]

    rows, lines = [grid.rows[index] for index in body], [grid.lines[index] for index in body]
    notes = [f"{path.name}: skipped comments, totals or footnotes {_on_lines(skipped)}."] if skipped else []
    notes += _square(rows, lines, header, grid.separator, path)
    columns = list(zip(*rows, strict=True)) if rows else [()] * len(header)
    kept = [index for index, name in enumerate(header) if name or "".join(columns[index]).strip()]
    names = [header[index] or f"column {index + 1}" for index in kept]
    stated = {name: units[i].strip() for name, i in zip(names, kept, strict=True) if i < len(units)}
    around = [text for _, text in sorted(comments) if text]
    return Table(
        path, names, lines, [columns[i] for i in kept], around, notes, stated, grid.separator, has_header
    )


def _on_lines(lines: list[int]) -> str:
    return f"on line {lines[0]}" if len(lines) == 1 else f"on {len(lines):,} lines from line {min(lines)}"


def _commented_header(grid: Grid, first: int, expect: frozenset[str]) -> list[str]:
    """A header written as the last comment above the rows, as NumPy does."""
    above = [text for line, text in grid.comments if line < grid.lines[first]]
    cells = above[-1].lstrip("# ").split(grid.separator.strip(" ") or None) if above else []
    fits = len(cells) == len(grid.rows[first]) and expect & set(map(_squash, cells))
    return [cell.strip() for cell in cells] if fits else []


def _is_footnote(row: list[str], header: list[str]) -> bool:
    cells = _filled(row)
    if _TOTAL.fullmatch(cells[0]):
        return True
    if _FOOTNOTE.match(cells[0]):
        return len(cells) < max(len(header), 3) or not any(map(_VALUE.fullmatch, cells[1:]))
    return len(cells) == 1 and len(header) > 1 and len(re.findall(r"[^\W\d]{2,}", cells[0][:200])) > 2


def _is_furniture(row: list[str], header: list[str]) -> bool:
    return _filled(row) == _filled(header) or all(_FORMAT_OR_RULE.fullmatch(cell.strip()) for cell in row)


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
