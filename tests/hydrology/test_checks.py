import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headrace.hydrology.checks import check_record
from headrace.records import Readings

START = np.datetime64("2020-01-01T00:00:00")


def readings(values, hours=None, quantity="flow", ice=(), provisional=()):
    values, rows = np.array(values, dtype=float), np.arange(len(values))
    time = START + (np.array(24 * rows if hours is None else hours) * 3600).astype(np.int64)
    return Readings(quantity, time, values, values, np.isin(rows, provisional), rows < 0, np.isin(rows, ice))


def kept(values, **keywords):
    options = {key: keywords.pop(key) for key in ("regulated", "signed") if key in keywords}
    return check_record(readings(values, **keywords), **options).record.values.tolist()


def test_summary_counts_days():
    checked = check_record(readings([10, np.nan, -999999, -3, 20, np.nan, 30], ice=[1], provisional=[6]))
    assert {key: value for key, value in checked.summary.items() if value} == {
        "first_day": "2020-01-01",
        "last_day": "2020-01-07",
        "days": 3,
        "missing_days": 4,
        "longest_gap_days": 3,
        "provisional_days": 1,
        "ice_days": 1,
        "sentinel_days": 1,
        "negative_days": 1,
        "mean": 20,
    }
    assert ("warning", "Negative flow on 1 day (2020-01-04); left out.") in checked.findings


def test_a_clean_record_has_no_findings():
    assert check_record(readings([5, 6, 7])).findings == []


def test_zeros_are_false_between_full_flows_and_true_after_a_recession():
    assert kept([400, 390, 0, 0, 630]) == [400, 390, 630]
    assert kept([0, 0, 400, 390]) == [400, 390]
    drying = [400, 50, 6, 0.4, 0, 0, 300]
    assert kept(drying) == kept(drying, ice=[4, 5]) == drying


def test_a_stream_that_often_dries_may_do_so_quickly():
    flashy = [90, 20, 0.2, 0] * 3 + [8, 0, 9]
    assert kept(flashy) == flashy


def test_a_record_of_a_stream_that_dries_may_open_with_zeros_but_not_hide_them_in_a_flood():
    opening = [0, 0, 341, 606, 20, 0.2, 0, 30]
    assert kept(opening) == opening
    assert kept([606, 0, 580, 20, 0.2, 0, 30]) == [606, 580, 20, 0.2, 0, 30]


def test_a_river_that_stops_often_both_gently_and_at_once_has_gates():
    flow = [900, 0, 800] * 10 + [2, 0] * 3
    assert kept(flow) == flow
    assert 0 not in kept(flow[:30])


def test_gates_may_close_at_once_unless_the_zero_is_flagged_ice():
    assert kept([400, 0, 630], regulated=True) == [400, 0, 630]
    assert kept([400, 0, 630], regulated=True, ice=[1]) == [400, 630]


def test_computed_inflow_and_net_energy_may_be_negative():
    assert kept([400, -700, 0, -999, -999999, 30], signed=True) == [400, -700, 0, -999, 30]
    assert kept([400, -2, 0, 30], quantity="energy") == [400, -2, 0, 30]


def test_nines_are_marks_only_where_they_do_not_fit():
    assert kept([800, 99999, 99999, 900]) == [800, 900]
    assert kept([61234, 99999, 96321]) == [61234, 99999, 96321]
    assert kept([61200] * 10 + [99999, 96300]) == [61200] * 10 + [96300]
    assert kept([3000, 9999, 4000, 12000]) == [3000, 9999, 4000, 12000]
    assert kept([700, 999.9, 701], quantity="level") == [700, 701]


def test_a_level_of_zero_is_missing_unless_the_stage_is_near_zero():
    assert kept([700, 0, 701], quantity="level") == [700, 701]
    assert kept([0.1, 0, -0.1], quantity="level") == [0.1, 0, -0.1]


def test_repeats_agree_conflict_or_are_revised():
    repeated = readings([1, 1, 2, 3, 4, 5], hours=[0, 0, 24, 24, 48, 48], provisional=[4])
    checked = check_record(repeated)
    assert checked.record.values.tolist() == [1, 5]
    assert (checked.summary["conflicting_days"], checked.summary["provisional_days"]) == (1, 0)


def test_thin_days_are_missing_and_reported():
    checked = check_record(readings([10] * 24 + [99] * 5, hours=range(29)))
    assert (checked.record.values.tolist(), checked.summary["thin_days"]) == ([10], 1)
    assert "2020-01-02" in checked.findings[0][1]


def test_means_are_weighted_by_time():
    hours = [*range(12), *np.arange(12, 24, 0.25)]
    assert kept([10] * 12 + [30] * 48, hours=hours) == [20]


def test_a_record_may_turn_from_daily_to_hourly():
    hours = [*range(0, 480, 24), *range(480, 528)]
    assert kept([48] * 20 + [2] * 48, hours=hours, quantity="energy") == [48] * 22


@pytest.mark.parametrize("values", [[], [np.nan], [-999999, -1]])
def test_a_record_with_nothing_left_is_refused(values):
    with pytest.raises(ValueError, match="The record has no"):
        check_record(readings(values))


@given(st.lists(st.sampled_from([0, 0.1, 40, 900, -5, 99999, np.nan]), max_size=30), st.randoms())
def test_order_and_repeats_change_nothing_and_no_value_is_made_up(values, chance):
    values = np.array([40, *values])
    rows = [*range(len(values)), *range(len(values))]
    chance.shuffle(rows)
    plain = check_record(readings(values)).record
    mixed = check_record(readings(values[rows], hours=24 * np.array(rows))).record
    assert (plain.dates.tolist(), plain.values.tolist()) == (mixed.dates.tolist(), mixed.values.tolist())
    assert plain.values.tolist() == values[(plain.dates - plain.dates[0]).astype(int)].tolist()
