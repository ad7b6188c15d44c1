"""The records that were read."""

from headrace.tables.common import common
from headrace.tables.declare import Table, number, text, whole

TITLE = "Records"

TABLES = [
    Table(
        "records",
        "Records read",
        "A row per record, with what [the checks](checks.md#records) found.",
        [
            text("id", "The gage or site"),
            text("role", "What the record is to it"),
            text("source", "The file or download"),
            text("step", "Daily or monthly"),
            text("first_day", "Where the record begins"),
            text("last_day", "Where it ends"),
            *common("days"),
            whole("missing_days", "Days between them without a value"),
            whole("longest_gap_days", "The longest run of those"),
            number("mean", "The mean, in cfs, ft or MWh"),
            whole("provisional_days", "Flagged as provisional"),
            whole("estimated_days", "Flagged as estimated"),
            whole("ice_days", "Flagged for ice"),
            whole("zero_days", "Days of no flow"),
            whole("sentinel_days", "Left out: a code such as 99999"),
            whole("negative_days", "Left out: a negative value"),
            whole("conflicting_days", "Left out: rows that disagree"),
            whole("false_zero_days", "Left out: a zero between large values"),
            whole("thin_days", "Left out: too few readings"),
        ],
    ),
]
