"""Reading printed results and a run's tables, and comparing the two."""

import numpy as np
import pandas as pd
from methods.worked_cases import ROOT


def printed(method, name):
    return pd.read_csv(ROOT / "tests/reference" / method / f"{name}.csv")


def result(folder, name, method):
    """One method's rows of a CSV table, as a user would open it."""
    rows = pd.read_csv(folder / f"{name}.csv", low_memory=False)
    return rows[rows.method == method]


def joined(reference, found, on):
    """Every printed row beside its computed one. A printed column whose name clashes gets `_printed`."""
    rows = reference.merge(found, on=on, suffixes=("_printed", ""), validate="many_to_one")
    assert len(rows) == len(reference) > 0
    return rows


def assert_close(found, expected, within):
    off = ~(np.abs(np.asarray(found) - np.asarray(expected)) <= np.asarray(within) + 1e-9)
    assert not off.any(), pd.DataFrame({"found": found, "expected": expected})[off]
