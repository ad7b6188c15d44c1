"""Write the tables' reference into docs/results.md. Run by `make docs`."""

from headrace.layout import ROOT
from headrace.tables.catalog import AREAS
from headrace.tables.common import COMMON
from headrace.tables.declare import Column, Table

PAGE = ROOT / "docs" / "results.md"
MARK = "<!-- The rest of this page is written by `make docs`, from src/headrace/tables. -->"
_TYPES = {"number": "number", "whole": "whole number", "text": "text", "flag": "true or false"}


def _listed(columns: list[Column]) -> list[str]:
    rows = [
        f"| `{each.name}` | {each.label} | {_TYPES[each.type]} | {each.unit} | {each.meaning} |"
        for each in columns
    ]
    return ["", "| Column | In the report | Type | Unit | Meaning |", "|---|---|---|---|---|", *rows]


def _section(table: Table) -> list[str]:
    shared = [f"`{each.name}`" for each in table.columns if each == COMMON.get(each.name)]
    own = [each for each in table.columns if each != COMMON.get(each.name)]
    return [
        f"\n### {table.name}\n",
        table.rows + " Always written." * bool(table.leading),
        *([f"\nCommon columns: {', '.join(shared)}."] if shared else []),
        *(_listed(own) if own else []),
    ]


def page() -> str:
    """The introduction as it stands, then every table."""
    lines = [MARK, "\n## Common columns", *_listed(list(COMMON.values()))]
    for area in AREAS:
        lines += [f"\n## {area.TITLE}", *(line for table in area.TABLES for line in _section(table))]
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
