"""Columns of an inventory, read so that one that is absent or blank is simply unknown."""

import numpy as np
import pandas as pd

from headrace.arrays import Bools, Floats

HEIGHTS = ("hydraulic_height_ft", "dam_height_ft", "structural_height_ft", "nid_height_ft")


def number(dams: pd.DataFrame, column: str) -> Floats:
    if column not in dams:
        return np.full(len(dams), np.nan)
    return dams[column].astype("Float64").to_numpy(dtype=float, na_value=np.nan)


def positive(dams: pd.DataFrame, column: str) -> Floats:
    """NaN unless above 0: the inventory writes 0 for unknown."""
    values = number(dams, column)
    return np.where(values > 0, values, np.nan)


def largest(dams: pd.DataFrame, *columns: str) -> Floats:
    return np.fmax.reduce([positive(dams, column) for column in columns])


def flag(dams: pd.DataFrame, column: str) -> Bools:
    return number(dams, column) == 1


def text(dams: pd.DataFrame, column: str) -> pd.Series:
    if column not in dams:
        return pd.Series("", index=dams.index, dtype="string[pyarrow]")
    return dams[column].astype("string[pyarrow]").fillna("")


def mentions(dams: pd.DataFrame, column: str, pattern: str) -> Bools:
    """Whether the text holds the regular expression, in either case."""
    return text(dams, column).str.contains(pattern, case=False).to_numpy(dtype=bool)


def has_purpose(dams: pd.DataFrame, pattern: str) -> Bools:
    return mentions(dams, "purposes", pattern) | mentions(dams, "primary_purpose", pattern)
