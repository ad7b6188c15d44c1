"""Turn readings into a daily record, and say what was wrong with them.

Nothing is filled in: a value that cannot be believed becomes a missing day. The thresholds are judgement,
tried on the records that docs/files.md lists.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from headrace.arrays import DAY, Bools, Dates, Floats, Ints
from headrace.errors import Severity
from headrace.records import DAY_S, Readings, Record, days_in_month, interval_s

NEGATIVE_MARKS = (-99.99, -999.0, -999.9, -999.99, -9999.0, -9999.9, -9999.99, -99999.0, -999999.0)
POSITIVE_MARKS = (999.9, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 999999.0, 9999999.0)
# Share of a day that its readings must cover. Output swings within a day more than water does.
LEAST_COVER = {"flow": 0.75, "level": 0.75, "energy": 0.9}


@dataclass(frozen=True)
class Checked:
    """The usable record, its summary (counts of days; `mean` in the record's unit) and the findings."""

    record: Record
    summary: dict[str, Any]
    findings: list[tuple[Severity, str]]


def check_record(readings: Readings, *, regulated: bool = False, signed: bool = False) -> Checked:
    """Check readings and reduce them to one value a day. Raises ValueError if no day is left.

    `regulated` is for releases and spill, which may stop at once. `signed` is for computed reservoir
    inflow, which may be negative.
    """
    rows = np.flatnonzero(~np.isnan(readings.value))
    rows = rows[np.argsort(readings.time[rows], kind="stable")]
    if not len(rows):
        raise ValueError("The record has no values.")
    time = readings.time[rows].astype("datetime64[s]")
    value, quantity = readings.value[rows], readings.quantity
    interval = interval_s(time)
    period = "datetime64[M]" if readings.monthly else "datetime64[D]"
    time = np.where(interval < DAY_S, time, time.astype(period).astype(time.dtype))

    marked, believed = _sentinels(readings.as_written[rows], quantity == "level", signed)
    negative = (value < 0) & ~marked
    usable = ~marked & ~negative if quantity == "flow" and not signed else ~marked
    false_zero = np.zeros(len(rows), dtype=bool)
    if quantity == "level":
        false_zero[usable] = (value[usable] == 0) & (_zero_edges(np.abs(value[usable]))[0] > 0.5)
    elif quantity == "flow" and not signed:
        regulated = regulated or readings.released
        false_zero[usable] = _false_zero_flows(value[usable], readings.ice[rows][usable], regulated)
    kept, conflicts = _settle_repeats(time, value, readings.provisional[rows], usable & ~false_zero)
    if not len(kept):
        raise ValueError(
            "The record has no usable value: each is a missing-value mark, negative, a false zero "
            "or contradicted by another row."
        )
    dates, values, thin = _daily(readings, time[kept], value[kept], interval[kept])
    if not len(dates):
        raise ValueError(f"No day of the record has readings for {LEAST_COVER[quantity]:.0%} of its hours.")

    def days(times: Dates) -> Dates:
        found = np.unique(times.astype(period))
        return _every_day(found) if readings.monthly else found

    flagged = {
        "provisional_days": days(time[kept][readings.provisional[rows][kept]]),
        "estimated_days": days(time[kept][readings.estimated[rows][kept]]),
        "ice_days": days(readings.time[readings.ice]),
        "sentinel_days": days(time[marked]),
        "negative_days": days(time[negative]),
        "conflicting_days": days(conflicts),
        "false_zero_days": days(time[false_zero]),
        "zero_days": dates[values == 0],
        "thin_days": thin,
    }
    gaps = np.diff(dates).astype(np.int64) - 1
    summary = {
        "first_day": str(dates[0]),
        "last_day": str(dates[-1]),
        "days": len(dates),
        "missing_days": int(gaps.sum()),
        "longest_gap_days": int(gaps.max(initial=0)),
        **{key: len(found) for key, found in flagged.items()},
        "mean": float(values.mean()),
    }
    record = Record(quantity, dates, values, "monthly" if readings.monthly else "daily", readings.datum)
    flagged["believed_days"] = days(time[believed])
    return Checked(record, summary, _findings(readings, record, flagged, gaps, signed))


def _neighbours(values: Floats, odd: Bools) -> tuple[Floats, Floats]:
    """The nearest value before and after each row that is not `odd`; NaN past the ends."""
    padded = np.concatenate([[np.nan], values[~odd], [np.nan]])
    passed = np.cumsum(~odd)
    return padded[passed], padded[passed + 1]


def _sentinels(written: Floats, level: bool, signed: bool) -> tuple[Bools, Bools]:
    """Rows that hold a missing-value mark, and rows of five or more nines that fit their neighbours."""
    marked = np.isin(written, NEGATIVE_MARKS) | (np.abs(written) > 1e15)
    if signed:  # Computed inflow passes through -999 now and then.
        marked &= (written < 2 * written[~marked].min(initial=0)) | (written > 0)
    nines = np.isin(written, POSITIVE_MARKS)
    if not nines.any():
        return marked, nines
    others = written[~marked & ~nines]
    before, after = _neighbours(written, marked | nines)
    reach = 1.02 if level else 2.0
    fits = (np.fmax(before, after) * reach >= written) & (np.fmin(before, after) <= written * reach)
    large = others[others >= 10_000]
    if len(large) >= 10 and not (large % 10).any():  # A record of rounded figures has no true 99,999.
        fits[:] = False
    # Four nines are an everyday flow or output, so they are doubted only far above the rest.
    everyday = (written < 10_000) & (written <= reach * others.max(initial=0))
    return marked | (nines & ~fits & ~everyday), nines & fits & ~everyday


def _zero_edges(values: Floats) -> tuple[Floats, Bools]:
    """For each zero, the smaller of the values that flank its run; and the first row of each run."""
    zero = values == 0
    return np.fmin(*_neighbours(values, zero)), zero & ~np.concatenate([[False], zero[:-1]])


def _false_zero_flows(flow_cfs: Floats, ice: Bools, regulated: bool) -> Bools:
    """A river that dries passes through a trickle. Zeros with full flow on both sides stand for no data."""
    zero = flow_cfs == 0
    if zero.all() or not zero.any():
        return zero & ice
    edge_cfs, starts = _zero_edges(flow_cfs)
    median_cfs = float(np.median(flow_cfs[~zero]))
    trickle_cfs = max(min(0.1 * median_cfs, 10.0), min(1.0, 5 * flow_cfs[~zero].min()))
    abrupt = zero & (edge_cfs > trickle_cfs)
    if regulated:
        return abrupt & ice
    gentle_runs = int((starts & ~abrupt).sum())
    if gentle_runs >= max(3, starts.sum() / 2):  # A stream that often dries may also do so quickly.
        return abrupt & (ice | (edge_cfs > max(median_cfs, 10.0)))
    return abrupt


def _settle_repeats(time: Dates, value: Floats, provisional: Bools, usable: Bools) -> tuple[Ints, Dates]:
    """One row for each time, and the times whose rows disagree. Approved rows overrule provisional ones."""
    rows = np.flatnonzero(usable)
    if (time[rows][1:] > time[rows][:-1]).all():
        return rows, time[:0]
    rows = rows[np.lexsort((value[rows], provisional[rows], time[rows]))]
    stamps, first, group = np.unique(time[rows], return_index=True, return_inverse=True)
    leader = rows[first][group]
    differs = ~np.isclose(value[rows], value[leader], rtol=1e-9, atol=0)
    disputed = np.zeros(len(stamps), dtype=bool)
    disputed[group[differs & (provisional[rows] == provisional[leader])]] = True
    return rows[first][~disputed], stamps[disputed]


def _every_day(months: Dates) -> Dates:
    lengths = days_in_month(months).astype(np.int64)
    within = np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
    return np.repeat(months.astype("datetime64[D]"), lengths) + within * DAY


def _daily(readings: Readings, time: Dates, value: Floats, interval: Floats) -> tuple[Dates, Floats, Dates]:
    """Days, their values, and the days left out as too thinly covered."""
    dates = time.astype("datetime64[D]")
    energy = readings.quantity == "energy"
    if readings.monthly:
        lengths = days_in_month(time)
        spread = np.repeat(value / lengths if energy else value, lengths.astype(np.int64))
        return _every_day(time.astype("datetime64[M]")), spread, dates[:0]
    if (interval == DAY_S).all():
        return dates, value, dates[:0]
    if energy:
        weight, amount = interval, value * DAY_S
    else:
        # A reading holds until the next, so a burst of readings in a flood does not raise the mean.
        until_next = np.append(np.diff(time).astype(float), interval[-1])
        holds = np.where(until_next <= 3600, until_next, np.minimum(until_next, interval))
        weight = np.where(interval == DAY_S, interval, holds)
        amount = value * weight
    dates, day = np.unique(dates, return_inverse=True)
    covered_s = np.bincount(day, weight)
    enough = covered_s >= LEAST_COVER[readings.quantity] * DAY_S
    return dates[enough], (np.bincount(day, amount) / covered_s)[enough], dates[~enough]


def _count(dates: Dates) -> str:
    if len(dates) == 1:
        return f"1 day ({dates[0]})"
    return f"{len(dates):,} days (between {dates[0]} and {dates[-1]})"


def _findings(
    readings: Readings, record: Record, flagged: dict[str, Dates], gaps: Ints, signed: bool
) -> list[tuple[Severity, str]]:
    quantity = record.quantity
    findings: list[tuple[Severity, str]] = [("warning", doubt) for doubt in readings.doubts]
    findings += [("info", note) for note in readings.notes]
    wording: dict[str, tuple[Severity, str]] = {
        "false_zero_days": ("warning", f"False zeros on {{}}: the {quantity} jumps to 0 and back; left out."),
        "sentinel_days": ("warning", "A missing-value mark such as -999999 or 99999 on {}; left out."),
        "believed_days": ("warning", "A value such as 99999 on {} fits the days around it and was kept."),
        "conflicting_days": ("warning", "Duplicate rows conflict on {}; those rows were left out."),
        "thin_days": ("info", f"Readings cover under {LEAST_COVER[quantity]:.0%} of {{}}; left out."),
        "provisional_days": ("info", "Provisional values, which the agency may revise, on {}."),
        "estimated_days": ("info", "Estimated values on {}."),
        "ice_days": ("info", "Ice is flagged on {}."),
    }
    if quantity == "flow" and not signed:
        wording["negative_days"] = ("warning", "Negative flow on {}; left out.")
    elif quantity != "level":
        wording["negative_days"] = ("info", f"Negative {quantity} on {{}}; kept.")
    if quantity != "level":
        severity: Severity = "info" if record.values.any() else "warning"
        wording["zero_days"] = (severity, f"No {quantity} on {{}}; taken as true.")
    findings += [
        (level, text.format(_count(flagged[key])))
        for key, (level, text) in wording.items()
        if len(flagged[key])
    ]
    if missing := int(gaps.sum()):
        span = missing + len(record.dates)
        findings.append(
            (
                "warning" if missing > 0.1 * span else "info",
                f"Gaps: {missing:,} of {span:,} days are missing; the longest gap, {gaps.max():,} days, "
                f"starts on {record.dates[gaps.argmax()] + DAY}.",
            )
        )
    if readings.monthly and quantity == "flow":
        findings.append(("warning", "Monthly flows hide floods and low days, which overstates energy."))
    return findings
