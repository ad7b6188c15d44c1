"""Firm flow against a plain day-by-day balance, and reservoirs through the recipe."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from methods.worked_cases import assess, cases, said, site

from headrace.energy.reservoir import flood_space_acre_ft, operate
from headrace.hydrology.firm_flow import drawdown_acre_ft, firm_flow, outflow_cfs
from headrace.records import Record

ACRE_FT = 86_400 / 43_560
CASE = cases("multipurpose-1960")["storage-critical-period"]
INFLOW = np.repeat(CASE["inputs"]["inflow_cfs"], 30).astype(float)
DATES = np.datetime64("2000-10-01") + np.arange(len(INFLOW))
flows = st.lists(st.floats(-20, 1000), min_size=1, max_size=40)


def lowest_pool(inflow_cfs, release_cfs, full_acre_ft):
    """The least storage of a pool that starts full, spills what it cannot hold, and may go negative."""
    tops = np.broadcast_to(full_acre_ft, len(inflow_cfs))
    stored = lowest = tops[0]
    for cfs, top in zip(inflow_cfs, tops, strict=True):
        stored = min(top, stored + (cfs - release_cfs) * ACRE_FT)
        lowest = min(lowest, stored)
    return lowest


def reservoir(dates=DATES, inflow=INFLOW, points=((20_000, 590), (80_000, 620)), tailwater=500.0, **keys):
    curve = [{"storage_acre_ft": volume, "elevation_ft": level} for volume, level in points]
    return replace(
        site(storage={"curve": curve}, **keys),
        inflow=Record("flow", dates, inflow),
        tailwater_ft=lambda flow: np.full(len(flow), tailwater),
    )


def run(place=None, **assumptions):
    return assess("multipurpose-1960", place or reservoir(), **{"load_factor": 0.5, **assumptions})


@given(flows, st.floats(1, 5000))
def test_firm_flow_is_the_least_over_all_windows(inflow, storage):
    def supply(first, last):
        return (storage / ACRE_FT + sum(inflow[first : last + 1])) / (last + 1 - first)

    least = min(supply(first, last) for last in range(len(inflow)) for first in range(last + 1))
    firm = firm_flow(inflow, storage)
    assert [firm.flow_cfs, supply(firm.first, firm.last)] == pytest.approx([least] * 2, abs=1e-6)


@given(flows, st.floats(1, 5000), st.integers(0, 99))
def test_firm_flow_just_empties_a_pool_with_flood_space(inflow, storage, seed):
    space = np.random.default_rng(seed).uniform(0, 0.9 * storage, len(inflow))
    firm = firm_flow(inflow, storage, reserved_acre_ft=space).flow_cfs
    assert lowest_pool(inflow, firm, storage - space) == pytest.approx(0, abs=1e-6)
    assert outflow_cfs(inflow, drawdown_acre_ft(inflow, firm, reserved_acre_ft=space)).min() >= firm - 1e-6


def test_shasta_agrees_with_a_day_by_day_balance_and_is_critical_in_the_drought_of_2012_to_2016(shared):
    record = pd.read_csv(shared / "real/reservoirs/cdec_shasta.csv", parse_dates=["datetime"], index_col=0)
    net = record.SHA_INFLOW_CFS - record.SHA_EVAP_CFS
    known = net.dropna()
    points = ((552_000, 840), (2_200_000, 969), (4_552_000, 1067))  # 4 million acre-ft; the floor is ours
    found = run(reservoir(known.index.to_numpy("datetime64[D]"), known.to_numpy(float), points, 580.0))

    daily, low, high = net.asfreq("D").interpolate().tolist(), 0.0, 20_000.0
    while high - low > 0.01:
        middle = (low + high) / 2
        low, high = (middle, high) if lowest_pool(daily, middle, 4e6) >= 0 else (low, middle)
    row = found["storage"].iloc[0]
    assert row.firm_flow_cfs == pytest.approx(low, abs=0.01)
    assert "2011" < row.critical_start < "2014" and "2015" < row.critical_end < "2017"
    assert "critical period" not in said(found, "warning")


def test_the_constructed_reservoir_day_by_day():
    found = run(sizing="load-factor")
    row, expected = found["storage"].iloc[0], {key: v["expected"] for key, v in CASE["outputs"].items()}
    for name in ("firm_flow_cfs", "critical_mean_head_ft", "prime_power_kw", "capacity_kw"):
        assert row[name] == pytest.approx(expected[name], rel=1e-6)
    assert (row.critical_start, row.critical_end) == (str(DATES[120]), str(DATES[479]))
    assert row.dependable_kw == pytest.approx(
        row.capacity_kw * (90 / found["ranking"].design_head_ft[0]) ** 1.5
    )


def test_the_mass_curve_balances_and_touches_the_bottom_of_the_pool():
    curve = run()["mass_curve"]
    held = 80_000 + curve.cumulative_inflow_acre_ft - curve.cumulative_release_acre_ft
    assert curve.storage_acre_ft.to_numpy() == pytest.approx(held)
    assert curve[curve.critical].storage_acre_ft.iloc[-1] == curve.storage_acre_ft.min() == 20_000
    assert 24 <= len(curve) <= 28


def test_a_plant_smaller_than_the_firm_flow_runs_all_year():
    found = run(capacities_kw=[1000], rated_head_ft=90)
    assert found["ranking"].energy_mwh[0] == pytest.approx(8760)
    assert found["storage"].dependable_kw[0] == 1000


def test_a_peak_early_in_the_drawdown_has_more_head():
    february = run(peak_month=2, capacities_kw=[4000], rated_head_ft=110)["storage"].iloc[0]
    drawn = ((february.firm_flow_cfs - 200) * 30 + (february.firm_flow_cfs - 150) * 0.5) * ACRE_FT
    assert february.dependable_head_ft == pytest.approx(120 - 30 * drawn / 60_000)
    assert february.dependable_kw == 4000


@pytest.mark.parametrize("withdrawal", [50, [50] * 12])
def test_a_steady_withdrawal_comes_straight_off_the_firm_flow(withdrawal):
    assert run(withdrawal_cfs=withdrawal)["storage"].firm_flow_cfs[0] == pytest.approx(326.5278 - 50)


def test_flood_space_is_met_on_the_first_of_each_month():
    space = flood_space_acre_ft(DATES, [100.0 * month for month in range(12)])
    assert space[[0, 31, 46, 92]] == pytest.approx([900, 1000, 1050, 0])
    lost = 6000 / ACRE_FT / 360
    assert run(flood_space_acre_ft=[6000] * 12)["storage"].firm_flow_cfs[0] == pytest.approx(326.5278 - lost)


def test_a_short_gap_is_neither_zero_nor_silent():
    kept = np.r_[:185, 190:720]
    found = run(reservoir(DATES[kept], INFLOW[kept]))
    assert found["storage"].firm_flow_cfs[0] == pytest.approx(326.5278)
    assert "5 missing day(s)" in said(found, "warning")


def test_a_long_gap_splits_the_record_and_gives_an_upper_bound():
    kept = np.r_[:270, 330:720]
    found = run(reservoir(DATES[kept], INFLOW[kept]))
    parts = [firm_flow(part, 60_000).flow_cfs for part in (INFLOW[:270], INFLOW[330:])]
    assert found["storage"].firm_flow_cfs[0] == pytest.approx(min(parts))
    assert min(parts) > 326.53 and "longer than max_gap_days" in said(found, "warning")
    assert len(operate(DATES[kept], INFLOW[kept], 60_000, 10).dates) == 660


def test_a_drought_at_either_end_of_the_record_is_flagged():
    assert "ends where the record does" in said(run(reservoir(DATES[:470], INFLOW[:470])), "warning")
    assert "begins where the record does" in said(run(reservoir(DATES[130:], INFLOW[130:])), "warning")
    assert "cannot last" in said(run(reservoir(points=((0, 590), (5e6, 620)))), "warning")


def test_a_plant_already_there_keeps_its_share():
    keys = {"rated_head_ft": 90, "capacities_kw": [1000, 5000]}
    new = run(**keys)["increments"].energy_mwh
    existing = {"capacity_kw": 1000, "discharge_cfs": 100}
    added = run(reservoir(existing=existing), **keys | {"capacities_kw": [5000]})
    assert added["storage"].dependable_kw[0] == pytest.approx(4969.62 - 1000, rel=1e-6)
    assert added["ranking"].energy_mwh[0] < new[1]


def test_head_at_full_pool_may_stand_for_the_tailwater():
    found = run(replace(reservoir(head_ft=120), tailwater_ft=None))
    assert found["storage"].prime_power_kw[0] == pytest.approx(2484.81, rel=1e-6)


@pytest.mark.parametrize(
    ("place", "keys", "message"),
    [
        (reservoir(), {"withdrawal_cfs": 400}, "no firm flow"),
        (reservoir(), {"flood_space_acre_ft": [60_000] * 12}, "whole power pool"),
        (reservoir(tailwater=700.0), {}, "head is not positive"),
        (replace(reservoir(), inflow=None), {}, "Give inflow"),
        (replace(reservoir(), tailwater_ft=None), {}, "Give tailwater"),
    ],
)
def test_a_reservoir_that_cannot_be_run_is_set_aside_with_the_cure(place, keys, message):
    assert message in said(run(place, **keys), "error")


def test_a_choice_at_the_end_of_the_sizes_tried_is_doubted():
    def warnings(**keys):
        return said(run(construction_usd_per_kw=130, om_usd_per_kw_yr=2, **keys), "warning")

    assert "the largest size tried, 2,000 kW, was chosen" in warnings(capacities_kw=[1000, 2000])
    assert "largest size" not in warnings(capacities_kw=[1000, 2000], max_capacity_kw=2000)
    assert "largest size" not in warnings(capacities_kw=[1000, 2000, 1e6])
