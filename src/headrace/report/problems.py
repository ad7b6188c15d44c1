"""The overview's problems, by kind, with those that could change the top of the ranking first."""

from collections.abc import Collection, Mapping

import pandas as pd

from headrace.report.comparisons import ROWS_SHOWN
from headrace.report.paths import Links
from headrace.report.table import Row

KINDS_SHOWN = 40
_SEVERITIES = ("error", "warning", "info")


def _kinds(problems: pd.DataFrame) -> pd.Series:
    """Where results name no kind, messages that differ only in their figures are of one."""
    if "kind" in problems and problems.kind.ne("").all():
        return problems.kind
    return problems.message.str.replace(r"[-+]?\d[\d,.]*", "#", regex=True)


def by_kind(problems: pd.DataFrame, names: Mapping[str, str], leaders: Collection[str], link: Links) -> Row:
    """`names` are the sites'; `leaders` are the ids at the top of the ranking."""
    severity = problems.severity.map({name: i for i, name in enumerate(_SEVERITIES)})
    problems = problems.assign(
        alike=_kinds(problems), order=severity, leading=problems.id.isin(leaders) & (severity < 2)
    )
    groups = problems.groupby(["order", "alike"], sort=False).indices.values()
    leading, order = problems.leading.to_numpy(), problems.order.to_numpy()
    ordered = sorted(groups, key=lambda rows: (not leading[rows].any(), order[rows[0]], -len(rows), rows[0]))
    kinds = []
    for members in ordered[:KINDS_SHOWN]:
        rows = problems.iloc[members].sort_values("leading", ascending=False, kind="stable")
        some = rows.head(ROWS_SHOWN)
        kinds.append(
            {
                "severity": rows.severity.iloc[0],
                "title": rows.kind.iloc[0] if "kind" in rows else "",
                "count": len(rows),
                "leaders": rows.id[rows.leading].nunique(),
                "rows": [
                    (link("site", key, names[key]) if key in names else link("gage", key), message)
                    for key, message in zip(some.id, some.message, strict=True)
                ],
            }
        )
    return {
        "counts": {name: int((problems.severity == name).sum()) for name in _SEVERITIES},
        "kinds": kinds,
        "hidden": sum(len(members) for members in ordered[KINDS_SHOWN:]),
    }
