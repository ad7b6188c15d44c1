"""From the stages' tables to those that users get: chosen, ordered, typed and rounded."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa

from headrace.tables.catalog import INTERNAL, TABLES, about
from headrace.tables.declare import Column

if TYPE_CHECKING:
    import pandas as pd

DIGITS = 9
ARROW_TYPES = {"number": pa.float64(), "whole": pa.int64(), "text": pa.large_string(), "flag": pa.bool_()}
ALWAYS = tuple(name for name, table in TABLES.items() if table.leading)
_POWERS_OF_TEN = 10.0 ** np.arange(23)  # those that a float holds exactly


def _rounded(values: np.ndarray) -> pa.Array:
    """To DIGITS significant figures, which hides the last-bit differences between processors."""
    places = np.fmin(np.fmax(DIGITS - 1 - np.floor(np.log10(np.abs(values))), 0), len(_POWERS_OF_TEN) - 1)
    scale = _POWERS_OF_TEN[places.astype(np.intp)]
    return pa.array(np.rint(values * scale) / scale + 0.0, mask=~np.isfinite(values))


def _arrow(values: Any) -> pa.Array | pa.ChunkedArray:
    """Of an Arrow column or a pandas Series, with floats rounded and NaN as missing."""
    if not isinstance(values, (pa.Array, pa.ChunkedArray)):
        values = values.values
        if isinstance(values, np.ndarray) and values.dtype == np.float64:
            return _rounded(values)
        values = pa.array(values, from_pandas=True)
    if pa.types.is_floating(values.type):
        return _rounded(values.to_numpy(zero_copy_only=False).astype(np.float64, copy=False))
    return values.cast(values.type.value_type) if pa.types.is_dictionary(values.type) else values


def _typed(values: pa.Array | pa.ChunkedArray, declared: Column | None) -> pa.Array | pa.ChunkedArray:
    """In the declared type if nothing is lost by it. A mismatch is for the tests to find, not for a user."""
    if declared is None:
        return values.cast(pa.float64()) if pa.types.is_null(values.type) else values
    wanted = ARROW_TYPES[declared.type]
    if values.type == wanted:
        return values
    if values.null_count == len(values):
        return pa.nulls(len(values), wanted)
    if pa.types.is_string(values.type) == (declared.type == "text"):
        with suppress(pa.ArrowInvalid, pa.ArrowNotImplementedError):
            return values.cast(wanted)
    return values


def _in_order(table: pa.Table, methods: Sequence[str]) -> pa.Table:
    """By method and site, so that the number of batches does not show."""
    names = set(table.column_names)
    if len(table) < 2 or not {"method", "site_id"} <= names or {"rank", "rank_after"} & names:
        return table
    sites, own_methods = (table[key].combine_chunks().dictionary_encode() for key in ("site_id", "method"))
    if len(sites.dictionary) == len(own_methods.dictionary) == 1:
        return table
    site = sites.dictionary.to_numpy(zero_copy_only=False).argsort().argsort()[sites.indices.to_numpy()]
    places = {method: place for place, method in enumerate(methods)}
    method = np.array([places.get(each, len(places)) for each in own_methods.dictionary.to_pylist()])
    return table.take(np.lexsort((site, method[own_methods.indices.to_numpy()])))


def published_table(name: str, table: "pd.DataFrame | pa.Table", methods: Sequence[str]) -> pa.Table:
    declared = about(name)
    given = dict(
        zip(table.column_names, table.columns, strict=True) if isinstance(table, pa.Table) else table.items()
    )
    names = declared.named if declared.closed else dict.fromkeys([*declared.leading.split(), *given])
    with np.errstate(all="ignore"):
        columns = [
            _typed(_arrow(given[key]) if key in given else pa.nulls(len(table)), declared.named.get(key))
            for key in names
        ]
    return _in_order(pa.Table.from_arrays(columns, list(names)), methods)


def is_published(name: str, rows: int) -> bool:
    """No `changes` at all means no refresh, so an empty one says something."""
    return name not in INTERNAL and (rows > 0 or name in (*ALWAYS, "changes"))


def published(tables: "Mapping[str, pd.DataFrame | pa.Table]", methods: Sequence[str]) -> dict[str, pa.Table]:
    """The result tables among the stages' `tables`, as a run writes them. `methods` is the study's order."""
    every = dict.fromkeys(ALWAYS, pa.table({})) | dict(tables)
    return {
        name: published_table(name, every[name], methods)
        for name in sorted(every)
        if is_published(name, len(every[name]))
    }
