"""Where a method writes its rows and remarks."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from headrace.errors import Problem, Severity


class Ledger:
    """Rows of result tables, gathered as columns so that thousands of sites stay quick."""

    def __init__(self) -> None:
        self._chunks: dict[str, list[tuple[int, dict[str, Any]]]] = defaultdict(list)
        self.problems: list[Problem] = []

    def add(self, table: str, **columns: Any) -> None:
        """Append rows to `table`. Each column is a sequence of the same length, or one value for all rows."""
        lengths = {len(value) for value in columns.values() if _is_sequence(value)}
        if len(lengths) > 1:
            raise AssertionError(f"columns of {table} differ in length: {lengths}")
        self._chunks[table].append((lengths.pop() if lengths else 1, columns))

    def note(self, site_id: str, severity: Severity, message: str) -> None:
        """Append a row to problems.csv."""
        self.problems.append(Problem(site_id, severity, message))

    def absorb(self, other: "Ledger") -> None:
        for table, chunks in other._chunks.items():
            self._chunks[table] += chunks
        self.problems += other.problems

    def columns(self, **leading: str) -> dict[str, dict[str, np.ndarray]]:
        """Every table, with `problems`, led by these columns. One that some rows lack is blank in them."""
        tables = {
            name: _joined([(rows, leading | columns) for rows, columns in chunks])
            for name, chunks in self._chunks.items()
        }
        names = (*leading, *Problem._fields)
        rows = np.array([(*leading.values(), *problem) for problem in self.problems], dtype=object)
        return tables | {"problems": dict(zip(names, rows.reshape(-1, len(names)).T, strict=True))}

    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: pd.DataFrame(columns, copy=False) for name, columns in self.columns().items()}


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def _joined(chunks: list[tuple[int, dict[str, Any]]]) -> dict[str, np.ndarray]:
    names = dict.fromkeys(name for _, columns in chunks for name in columns)
    return {name: _column([(n, columns.get(name)) for n, columns in chunks]) for name in names}


def _column(parts: list[tuple[int, Any]]) -> Any:
    rows, first = parts[0]
    if len(parts) == 1 and rows and first is not None:  # as with one site, where this is most of the work
        return np.array(first) if _is_sequence(first) else np.array([first]).repeat(rows)
    arrays = [None if v is None else np.asarray(v) if _is_sequence(v) else np.full(n, v) for n, v in parts]
    kinds = {array.dtype.kind for array in arrays if array is not None and len(array)}
    blank = np.nan if kinds <= set("fiu") else None
    filled = [
        np.full(n, blank) if array is None else array
        for (n, _), array in zip(parts, arrays, strict=True)
        if n
    ]
    return np.concatenate(filled) if filled else np.empty(0)
