"""How often the checks for slips, spikes and steps speak: python benchmarks/record_alarms.py REAL [--list]

REAL is the folder of real records. Each is checked as it is, and with one fault planted at a random day.
"""

import argparse
import re
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from headrace.hydrology.checks import check_record
from headrace.records import Readings
from headrace.sources.files.series import read_series, readings_from_rows
from headrace.sources.files.table import read_table
from headrace.sources.files.unit_names import find_unit

ALARM = re.compile(
    "decimal point|lone spike|lasting step|running total|missing-value mark|reverses|False zeros"
)
# Name: whether the fault lasts, a factor and an addition.
FAULTS = {
    "flow": {
        "x 10": (False, 10, 0),
        "/ 10": (False, 0.1, 0),
        "x 100": (False, 100, 0),
        "998877": (False, 0, 998877),
        "step / 35": (True, 1 / 35.3147, 0),
        "step x 1000": (True, 1000, 0),
    },
    "level": {
        "x 10": (False, 10, 0),
        "/ 10": (False, 0.1, 0),
        "-901": (False, 0, -901),
        "step + 10 ft": (True, 1, 10),
        "step + 100 ft": (True, 1, 100),
    },
}


def records(real: Path) -> Iterator[tuple[str, str, Readings]]:
    """Group, name and readings."""
    gages = pd.read_parquet(real / "national/daily.parquet").groupby("site_no", observed=True)
    dams = pd.read_csv(real / "plants/dam_outflow_daily_cfs.csv.gz", index_col=0, parse_dates=True)
    for group, named in (
        ("National gages", ((name, rows.set_index("date").discharge_cfs) for name, rows in gages)),
        ("Dam releases", ((name, dams[name].dropna()) for name in dams if (dams[name] > 0).sum() > 30)),
    ):
        for name, flow in named:
            found = readings_from_rows(name, "flow", flow.index.to_numpy(), flow.to_numpy(), "cfs", [])
            yield group, name, replace(found, released=group == "Dam releases")
    for path in sorted(real.glob("flows/0*")):
        yield "Midwest gages", path.name, read_series(path, "flow")
    for path in sorted(real.glob("reservoirs/*_*.csv")):
        for column in read_table(path).names:
            unit = find_unit(column)
            if unit and unit.kind in ("flow", "level") and not re.search("EVAP|FCST", column):
                found = read_series(path, "flow" if unit.kind == "flow" else "level", column=column)
                yield f"Reservoir {unit.kind}s", f"{path.name} {column}", found


def alarms(readings: Readings, name: str) -> list[str]:
    found = check_record(readings, signed=bool(re.search("inflow", name, re.IGNORECASE))).findings
    return [text for _, text in found if ALARM.search(text)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("real", type=Path)
    parser.add_argument("--list", action="store_true", help="print each warning")
    options = parser.parse_args()
    counts: dict[str, Counter[str]] = {}
    for group, name, readings in records(options.real):
        count, found = counts.setdefault(group, Counter()), alarms(readings, name)
        count.update(records=1, warned=bool(found), cut=any("left out" in text for text in found))
        if found and options.list:
            print(f"{group}: {name}:", *found)
        rows = np.flatnonzero(~np.isnan(readings.value))
        row = np.random.default_rng(zlib.crc32(name.encode())).choice(rows[len(rows) // 4 : -len(rows) // 4])
        for fault, (lasts, factor, addition) in FAULTS[readings.quantity].items():
            value = readings.value.copy()
            place = slice(row, None if lasts else row + 1)
            value[place] = value[place] * factor + addition
            count[fault] += alarms(replace(readings, value=value, as_written=value), name) != found
    print(pd.DataFrame(counts).astype("Int64").T.sort_index().to_string(na_rep=""))


if __name__ == "__main__":
    main()
