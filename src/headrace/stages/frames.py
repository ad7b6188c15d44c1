"""Tables as the stages hand them on."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from headrace.energy.days import Curve
from headrace.errors import Problem
from headrace.records import Record

Frames = dict[str, pd.DataFrame]  # by name; a table with no rows may be absent
# Quicker than a data frame to build and to change, which matters when there is only one dam.
Columns = dict[str, np.ndarray]


@dataclass(frozen=True)
class Made:
    """What a stage that handles records makes. Keys are such as gage/05331000 or headwater/mill."""

    tables: Frames
    records: dict[str, Record] = field(default_factory=dict)
    curves: dict[str, Curve] = field(default_factory=dict)


def problems_table(problems: Iterable[Problem]) -> pd.DataFrame:
    return pd.DataFrame(list(problems), columns=list(Problem._fields))


def columns_of(table: pd.DataFrame) -> Columns:
    """A copy of each column."""
    return {str(name): column.to_numpy(copy=True) for name, column in table.items()}


def rows_of(columns: Mapping[str, Any], keep: np.ndarray) -> pd.DataFrame:
    return pd.DataFrame({name: column[keep] for name, column in columns.items()}, copy=False)


def among(texts: Iterable[str], wanted: Iterable[str]) -> np.ndarray:
    """As np.isin, which takes quadratic time on text."""
    known = set(wanted)
    return np.array([text in known for text in texts], dtype=bool)


def joined(parts: Iterable[pd.DataFrame | None]) -> pd.DataFrame:
    """Tables of one name, end to end."""
    given = [part for part in parts if part is not None]
    filled = [part for part in given if len(part)] or given[:1] or [pd.DataFrame()]
    return filled[0] if len(filled) == 1 else pd.concat(filled, ignore_index=True)
