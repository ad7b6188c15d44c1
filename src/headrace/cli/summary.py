"""The closing summary. It reads the CSV tables without pandas, to keep a run with nothing to do quick."""

import csv
import os
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table

from headrace.workflow.publish import publication_notes

TOP_SITES = 10
ERRORS_SHOWN = 5
DOUBTS_SHOWN = 15
_ROWS_SEARCHED = 2000  # for doubts: a national ranking is slow to read
_NAMES_SHOWN = 10


def _rows(path: Path) -> Iterator[dict[str, str]]:
    if path.exists():
        with path.open(encoding="utf-8", newline="") as stream:
            yield from csv.DictReader(stream)


def _number(text: str, divisor: float = 1, places: int = 0) -> str:
    if not text:
        return "-"
    value = float(text) / divisor
    return f"{value:,.{places}f}" if abs(value) >= 10 ** (1 - places) or not value else f"{value:.2g}"


def _plain(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _top_sites(out: Path) -> Table | None:
    rows = list(islice(_rows(out / "ranking.csv"), TOP_SITES))
    if not rows:
        return None
    table = Table(
        title=f"Leading sites by {rows[0]['method']}",
        title_justify="left",
        box=box.SIMPLE_HEAD,
        pad_edge=False,
    )
    for heading in ("#", "Site", "Verdict", "kW", "MWh/yr", f"M$ ({rows[0]['dollar_year']})", "B/C"):
        table.add_column(
            heading, justify="left" if heading in ("Site", "Verdict") else "right", no_wrap=heading != "Site"
        )
    for row in (row for row in rows if row["method"] == rows[0]["method"]):
        figures = (
            _number(row["capacity_kw"]),
            _number(row["energy_mwh"]),
            _number(row["capital_usd"], 1e6, 1),
        )
        table.add_row(
            row["rank"],
            _plain(row["name"]),
            row["verdict"] + "?" * bool(row.get("doubt")),
            *figures,
            _number(row["benefit_cost_ratio"], 1, 2),
        )
    return table


def _doubts(out: Path) -> Iterator[str]:
    """Each doubt in the ranking, after the names of the sites that it touches, from the leading one down."""
    doubted: dict[str, dict[str, str]] = {}
    for row in islice(_rows(out / "ranking.csv"), _ROWS_SEARCHED):
        if row.get("doubt"):
            doubted.setdefault(row["doubt"], {})[row["site_id"]] = row["name"]
    if doubted:
        yield "? Doubts that could change a verdict:"
    for doubt, sites in islice(doubted.items(), DOUBTS_SHOWN):
        names = ", ".join(islice(sites.values(), _NAMES_SHOWN)) + " and others" * (len(sites) > _NAMES_SHOWN)
        yield _plain(f"  {names}: {doubt}")
    if doubted:
        yield "  The column doubt of ranking.csv has the rest.\n" if len(doubted) > DOUBTS_SHOWN else ""


def _total(row: dict[str, str]) -> str:
    text = f"{row['method']}: {row['verdicts']}."
    if row["feasible_sites"] == "0":
        return text
    cost = (
        f" for ${_number(row['capital_usd'], 1e6)} million of {row['dollar_year']}"
        if row["capital_usd"]
        else ""
    )
    added = f"{_number(row['capacity_kw'], 1e3, 1)} MW and {_number(row['energy_mwh'], 1e3)} GWh a year"
    return f"{text}\n  Feasible: {added}{cost}."


def _shown(path: Path) -> str:
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)


def print_summary(out: Path, name: str, idle: bool) -> None:
    console = Console(markup=False, highlight=False, emoji=False)
    print(f"Nothing to do: {name} is up to date.\n" if idle else "")
    if table := _top_sites(out):
        console.print(table)
    for line in _doubts(out):
        print(line)
    for row in _rows(out / "totals.csv"):
        print(_total(row))
    if shares := sum(1 for _ in _rows(out / "allocation.csv")):
        print(f"Costs are shared among {shares} purposes in {_shown(out / 'allocation.csv')}.")
    for note in [] if idle else publication_notes(out / "work"):
        print(note)
    print(f"\nReport: {_shown(out / 'report' / 'index.html')}")
    counts: Counter[str] = Counter()
    for row in _rows(out / "problems.csv"):
        counts[row["severity"]] += 1
        if row["severity"] == "error" and counts["error"] <= ERRORS_SHOWN:
            print(f"  {_plain(row['id'])}: {_plain(row['message'])}")
    words = {"error": "left out", "warning": "doubted", "info": "noted"}
    tally = ", ".join(f"{counts[severity]:,} {word}" for severity, word in words.items() if counts[severity])
    print(f"Problems: {tally}. See {_shown(out / 'problems.csv')}" if tally else "No problems.")
