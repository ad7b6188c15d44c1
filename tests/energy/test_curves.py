"""Conversion between daily records and duration curves."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from energy.rivers import CHARACTERS, flows_cfs, layouts, record

from headrace.energy import duration_curve
from headrace.energy.daily import annual_mwh, flat_designs
from headrace.energy.days import Curve, curve_from_days, days_from_curve
from headrace.hydrology.duration import EXCEEDANCE_PCT, flow_duration

COARSE_PCT, FINE_PCT = duration_curve.EXCEEDANCE_PCT, EXCEEDANCE_PCT[::-1]


def assert_same_energy(days, points_pct, design_pct):
    drawn = days_from_curve(curve_from_days(days, points_pct))
    flow = flow_duration(days.river_cfs, design_pct)
    for designs in (flat_designs(flow, np.inf, 0.85), layouts(flow, 30, ["kaplan"]).designs):
        assert annual_mwh(drawn, designs) == pytest.approx(annual_mwh(days, designs), rel=0.01)


@pytest.mark.parametrize("character", CHARACTERS)
def test_a_curve_gives_its_records_energy_within_one_percent(character):
    for seed in range(10):
        days = record(flows_cfs(character, seed=seed), 30)
        assert_same_energy(days, np.linspace(100, 0, 401), [30, 20, 10, 5, 2, 1])


@pytest.mark.parametrize("character", ["steady", "flashy", "dry"])
@pytest.mark.parametrize(("points_pct", "largest_pct"), [(COARSE_PCT, 10), (FINE_PCT, 5)])
def test_so_does_a_curve_of_few_points_on_a_natural_river(character, points_pct, largest_pct):
    assert_same_energy(record(flows_cfs(character), 30), points_pct, [30, 20, largest_pct])


@pytest.mark.parametrize("character", ["steady", "flashy"])
def test_so_does_the_1983_sum_of_trapezoids(character):
    days = record(flows_cfs(character), 30)
    rules = duration_curve.Rules(11.81, 0, 0, False)
    steps = duration_curve.sweep(curve_from_days(days, COARSE_PCT), 0.85, None, rules)
    sizes = slice(4, 18)  # 80 to 15 %
    daily = annual_mwh(days, flat_designs(steps.design_flow_cfs[sizes], np.inf, 0.85))
    assert steps.energy_mwh[sizes] == pytest.approx(daily, rel=0.01)


def test_a_curve_keeps_its_own_points_and_stays_in_order():
    flow = np.r_[0, 0, np.geomspace(1, 9000, 19)]
    curve = Curve(COARSE_PCT, flow, 100 + flow / 3000, 80 + flow / 1000)
    assert curve.at(COARSE_PCT).flow_cfs.tolist() == flow.tolist()
    between = curve.at(np.linspace(100, 0, 1001))
    assert (np.diff(between.flow_cfs) >= 0).all()
    assert between.tailwater_ft == pytest.approx(80 + between.flow_cfs / 1000)


def test_recorded_heads_are_averaged_by_flow():
    flow = flows_cfs("steady")
    days = record(flow, 30 - flow / 200 + np.random.default_rng(5).normal(0, 0.5, len(flow)))
    curve = curve_from_days(replace(days, head_recorded=True), COARSE_PCT[1:-1])
    assert curve.headwater_ft - curve.tailwater_ft == pytest.approx(30 - curve.flow_cfs / 200, abs=0.15)


def test_21_points_of_a_real_river_keep_its_mean_and_its_energy(shared):
    mean_errors = []
    for file in sorted((shared / "real/flows").glob("0*0.csv")):
        if (table := pd.read_csv(file)).columns.tolist() != ["date", "discharge_cfs"]:
            continue
        flow = table.discharge_cfs.dropna().to_numpy(float)[-10_957:]
        points = flow_duration(flow, COARSE_PCT)
        drawn = days_from_curve(Curve(COARSE_PCT, points, np.full(21, 30.0), np.zeros(21))).river_cfs
        mean_errors.append(drawn.mean() / flow.mean() - 1)
        for design_cfs in points[10:19]:  # 50 to 10 %
            taken = np.minimum(flow, design_cfs).mean()
            assert np.minimum(drawn, design_cfs).mean() == pytest.approx(taken, rel=0.01), file.name
    assert len(mean_errors) == 25
    assert abs(np.median(mean_errors)) < 0.02 and np.abs(mean_errors).max() < 0.13
