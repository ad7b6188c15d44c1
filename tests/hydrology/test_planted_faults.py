"""A fault planted in a clean record gives the clean result or a message that names it. Floods are kept."""

import numpy as np
import pytest

from headrace.hydrology.checks import check_record
from headrace.records import Readings

SEEDS = range(12)
START = np.datetime64("2015-01-01T00:00:00")


def check(values, quantity="flow", seconds=None, start=START, **options):
    values, none = np.array(values, dtype=float), np.zeros(len(values), dtype=bool)
    offsets = 86_400 * np.arange(len(values)) if seconds is None else np.array(seconds)
    time = start + offsets.astype("timedelta64[s]")
    return check_record(Readings(quantity, time, values, values, none, none, none), **options)


def said(checked):
    return [text for severity, text in checked.findings if severity != "info"]


def clean(quantity, seed):
    """One to five years of a seasonal river with storms that recede, or of its pool; and a day within."""
    chance = np.random.default_rng(seed)
    days = np.arange(365 * (1 + seed % 5))
    rain = chance.exponential(1, len(days)) * (chance.random(len(days)) < 0.03)
    storms = np.convolve(rain, 0.8 ** np.arange(40))[: len(days)]
    shape = np.exp(0.5 * np.sin(days / 58.1) + chance.normal(0, 0.02, len(days))) * (1 + storms)
    values = shape * 10 ** chance.uniform(1.5, 4) if quantity == "flow" else chance.uniform(300, 5000) + shape
    calm = [day for day in days[60:-60] if np.ptp(np.log(shape[day - 3 : day + 3])) < 0.1]
    return np.round(values, 2), int(chance.choice(calm))


def date(day):
    return str((START + np.timedelta64(day, "D")).astype("datetime64[D]"))


@pytest.mark.parametrize("quantity", ["flow", "level"])
def test_clean_records_are_kept_whole_and_without_a_word(quantity):
    for seed in SEEDS:
        values, _ = clean(quantity, seed)
        checked = check(values, quantity)
        assert (checked.record.values.tolist(), checked.findings) == (values.tolist(), [])


@pytest.mark.parametrize("quantity", ["flow", "level", "energy"])
@pytest.mark.parametrize("marker", [998877, -901, -902, -99, -9998, -32768, -8888, 9999999])
def test_markers_are_left_out(quantity, marker):
    for seed in SEEDS:
        values, day = clean(quantity, seed)
        rows = np.unique([*range(day, day + 1 + 4 * seed), 0, len(values) - 1][seed % 2 :])
        faulty = values.copy()
        faulty[rows] = marker
        checked = check(faulty, quantity)
        assert checked.record.values.tolist() == np.delete(values, rows).tolist()
        assert checked.summary["sentinel_days"] == len(rows)
        assert "missing-value mark" in said(checked)[0]


@pytest.mark.parametrize("marker", [1, -1, 12345, 6666.6])
def test_a_marker_of_no_known_kind_is_left_out_of_a_level(marker):
    for seed in SEEDS:
        values, day = clean("level", seed)
        rows = np.arange(day, day + 1 + 3 * seed)
        faulty = values.copy()
        faulty[rows] = marker
        checked = check(faulty, "level")
        assert checked.record.values.tolist() == np.delete(values, rows).tolist()
        assert date(day) in said(checked)[0]


@pytest.mark.parametrize("quantity", ["flow", "level"])
@pytest.mark.parametrize("factor", [0.01, 0.1, 10, 100, 1000])
def test_a_misplaced_decimal_point_is_left_out(quantity, factor):
    for seed in SEEDS:
        values, day = clean(quantity, seed)
        faulty = values.copy()
        faulty[day] *= factor
        checked = check(faulty, quantity)
        assert checked.record.values.tolist() == np.delete(values, day).tolist()
        assert [("decimal point" in text, date(day) in text) for text in said(checked)] == [(True, True)]


def test_a_stage_with_its_point_moved_is_left_out_and_a_flash_flood_is_not():
    stage = np.round(3 + np.sin(np.arange(100) / 9), 2)
    slipped, flood = stage.copy(), stage.copy()
    slipped[50] *= 10
    flood[50:54] = [10 * stage[50], 9, 5, 3.5]
    assert check(slipped, "level").record.values.tolist() == np.delete(stage, 50).tolist()
    assert check(flood, "level").record.values.tolist() == flood.tolist()


@pytest.mark.parametrize(
    ("quantity", "factor", "addition"),
    [
        *(("flow", factor, 0) for factor in (1 / 35.3147, 35.3147, 1000, 0.001)),
        *(("level", 1, addition) for addition in (100, -100, 15, -250)),
        ("level", 0.3048, 0),
    ],
)
def test_a_lasting_step_is_doubted_by_its_day_and_nothing_is_removed(quantity, factor, addition):
    for seed in SEEDS:
        values, day = clean(quantity, seed)
        values[day:] = values[day:] * factor + addition
        checked = check(values, quantity)
        assert checked.record.values.tolist() == values.tolist()
        assert [(level, text[:28]) for level, text in checked.findings] == [
            ("doubt", f"A lasting step on {date(day)}")
        ]


@pytest.mark.parametrize(("quantity", "factor"), [("flow", 1 / 35.3147), ("level", 0.3048)])
def test_a_season_in_another_unit_and_a_step_across_a_gap(quantity, factor):
    values, day = clean(quantity, 4)
    season, parted = values.copy(), values.copy()
    season[day : day + 50] *= factor
    parted[900:] *= factor
    parted[860:900] = np.nan
    assert "metres and feet" in said(check(season, quantity))[0] or "m3/s" in said(check(season, quantity))[0]
    assert date(900) in said(check(parted, quantity))[0]


def test_a_lone_spike_is_doubted_and_kept_and_a_flood_is_only_kept():
    for seed in SEEDS:
        values, day = clean("flow", seed)
        spike, flood = values.copy(), values.copy()
        spike[day] *= (25, 40, 300)[seed % 3]
        flood[day : day + 30] += (9, 99)[seed % 2] * values[day] * (0.1 + 0.05 * seed) ** np.arange(30)
        assert check(spike).record.values.tolist() == spike.tolist()
        assert [("lone spike" in text, date(day) in text) for text in said(check(spike))] == [(True, True)]
        assert check(flood).record.values.tolist() == flood.tolist()


def test_gates_and_dry_dams_have_their_habits():
    weekends = np.tile([4000, 4000, 4000, 4000, 4000, 4000, 400], 60)
    canal = np.tile(np.r_[np.full(180, 5.0), np.full(185, 900.0)], 4)
    for flow in (weekends, canal):
        assert (check(flow).record.values.tolist(), said(check(flow))) == (flow.tolist(), [])
    pool = np.r_[np.full(60, 910.0), 1000, 1080, 1040, 980, 920, np.full(60, 910.0)]
    assert (check(pool, "level").record.values.tolist(), said(check(pool, "level"))) == (pool.tolist(), [])


def test_levels_that_pass_through_a_markers_number_are_kept():
    for level in (np.arange(-101, -97, 0.5), np.arange(7776, 7779, 0.5), np.arange(9998, 10_000, 0.5)):
        assert check(level, "level").record.values.tolist() == level.tolist()


def test_reversing_flow_is_averaged_with_its_sign_but_a_code_is_not():
    seconds = 900 * np.arange(192)
    tide = 1000 + 5000 * np.sin(2 * np.pi * seconds / 43_200)
    checked = check(tide, seconds=seconds)
    assert (checked.record.values, "reverses on 2 days" in said(checked)[0]) == (
        pytest.approx([1000] * 2),
        True,
    )
    assert check(np.where(seconds % 9000, 1000, -1), seconds=seconds).record.values == pytest.approx(
        [1000] * 2
    )


def test_the_hour_that_repeats_in_autumn_counts_twice():
    hours, flow = np.array([0, 1, *range(1, 24)]), np.arange(25.0) + 100
    autumn, summer = np.datetime64("2019-11-03T00:00:00"), np.datetime64("2019-07-03T00:00:00")
    checked = check(flow, seconds=3600 * hours, start=autumn)
    assert (checked.record.values, checked.findings) == (pytest.approx([flow.mean()]), [])
    assert check(flow, "energy", 3600 * hours, autumn).record.values == pytest.approx([flow.sum()])
    assert check(flow, seconds=3600 * hours, start=summer).summary["conflicting_days"] == 1


@pytest.mark.parametrize("quantity", ["flow", "energy"])
@pytest.mark.parametrize("restarts", [False, True])
def test_a_running_total_is_named(quantity, restarts):
    for seed in SEEDS:
        years = clean("flow", seed)[0].reshape(-1, 365)
        totals = years.cumsum(axis=1).ravel() if restarts else years.cumsum()
        assert "running total" in said(check(totals, quantity))[0]
