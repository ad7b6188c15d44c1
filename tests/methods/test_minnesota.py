"""The default study's tables against the 1983 printouts of 44 sites, and the method on other input."""

import numpy as np
import pandas as pd
import pytest
from methods.printed import assert_close, joined, printed, result
from methods.worked_cases import assess, curve_site, daily_site, said, site

METHOD = "minnesota-1983"
STEP = ["site_id", "case", "exceedance_pct"]
ROUNDED_FLOWS = ["MN00062", "MN00191", "MN00535", "MN00610"]  # a few cfs, printed without their decimals


@pytest.fixture(scope="module")
def steps(example):
    rows = result(example(METHOD), "increments", METHOD)
    return rows.assign(om_usd=rows.pv_cost_usd - rows.capital_usd)


@pytest.fixture(scope="module")
def ranking(example):
    return result(example(METHOD), "ranking", METHOD)


def reference(name):
    return printed(METHOD, name).rename(columns={"nid_id": "site_id"})


def assert_as_printed(found, expected, digit):
    """Within 0.5 %, or one unit of the last printed digit once rounded."""
    rounded = np.round(found / digit) * digit
    assert_close(rounded, expected, np.maximum(0.005 * np.abs(expected), digit))


def test_all_44_verdicts(ranking):
    rows = joined(reference("verdicts"), ranking, "site_id")
    assert len(rows) == 44 and rows.verdict.tolist() == rows.verdict_printed.str.replace("_", " ").tolist()
    built = rows[rows.feasible & ~rows.fails_arithmetic]
    assert built.case.tolist() == built.table2_case.tolist()
    assert built.exceedance_pct.tolist() == built.table2_exceedance_pct.tolist()
    assert_as_printed(built.capacity_kw, built.table2_capacity_kw, 1)
    assert_as_printed(built.energy_mwh, built.table2_incremental_energy_mwh, 1)
    assert_as_printed(built.capital_usd / 1000, built.table2_project_cost_kusd, 1)
    assert_as_printed(built.benefit_cost_ratio, built.table2_bc_ratio, 0.01)


def test_statewide_totals(example, ranking):
    assert ranking.verdict.tolist() == ["very good"] * 6 + ["good"] * 9 + ["marginal"] * 19 + ["poor"] * 31
    total = result(example(METHOD), "totals", METHOD).iloc[0]
    assert round(total.capacity_kw / 1000, 1) == 165.7 and round(total.energy_mwh / 1000) == 581
    assert round(total.capital_usd / 1e6) == 255 and total.dollar_year == 1982
    assert total.co2e_tonnes == pytest.approx(total.energy_mwh * 1776.58 / 2204.62, rel=0.01)  # eGRID2023


def test_every_walk_stops_where_the_printout_does(steps):
    assert len(steps) == 65 * 3 * 21
    printout = reference("steps")
    walked = steps[steps.visited & steps.site_id.isin(printout.site_id)]
    assert set(walked[STEP].itertuples(index=False)) == set(printout[STEP].itertuples(index=False))


@pytest.mark.parametrize(("criterion", "flag"), [("incremental_bc", "chosen"), ("max_bc", "best_ratio")])
def test_every_design(steps, criterion, flag):
    designs = reference("designs")
    designs = designs[designs.criterion == criterion]
    ours = steps[steps[flag] & steps.site_id.isin(designs.site_id)]
    assert len(designs) == 132 and len(ours) == designs.feasible.sum()
    rows = joined(designs[designs.feasible], ours, STEP)
    rows = rows[~rows.fails_arithmetic & ~rows.site_id.isin(ROUNDED_FLOWS)]
    assert_as_printed(rows.design_head_ft, rows.design_head_ft_printed, 0.1)
    assert_as_printed(rows.design_flow_cfs, rows.design_discharge_cfs, 1)
    assert_as_printed(rows.equipment_usd / 1000, rows.equipment_cost_kusd, 1)
    assert_as_printed(rows.site_factor, rows.site_factor_printed, 0.1)


@pytest.mark.parametrize(
    ("theirs", "ours", "scale", "digit"),
    [
        ("existing_energy_mwh", "existing_mwh", 1, 1),
        ("new_energy_mwh", "plant_mwh", 1, 1),
        ("incremental_energy_mwh", "energy_mwh", 1, 1),
        ("benefit_kusd", "pv_benefit_usd", 1000, 1),
        ("om_kusd", "om_usd", 1000, 1),
        ("project_cost_kusd", "capital_usd", 1000, 1),
        ("capacity_kw_printed", "capacity_kw", 1, 1),
        ("bc_ratio", "benefit_cost_ratio", 1, 0.01),
        ("incremental_bc", "incremental_ratio", 1, 0.01),
    ],
)
def test_every_step(steps, theirs, ours, scale, digit):
    rows = joined(reference("steps"), steps, STEP)
    left_out = rows.fails_arithmetic | rows.site_id.isin(ROUNDED_FLOWS) | rows[theirs].isna()
    if ours in ("plant_mwh", "energy_mwh"):  # printed although the design head is negative
        left_out |= (rows.site_id == "MN00008") & (rows.exceedance_pct == 0)
    if ours == "incremental_ratio":
        left_out |= (rows.site_id == "MN00517") & (rows.exceedance_pct == 50)
    rows = rows[~left_out]
    assert len(rows) > 1500
    assert_as_printed(rows[ours] / scale, rows[theirs], digit)


def test_a_paying_step_that_the_rule_passes_over_is_reported(example):
    problems = pd.read_csv(example(METHOD) / "problems.csv")
    assert problems[problems.message.str.contains("sizing rule")].id.tolist() == ["MN00550"]


def test_a_daily_record_gives_what_its_curve_gives():
    flow = np.random.default_rng(0).permutation(np.linspace(200, 4000, 3650))
    daily, curve = (
        assess(METHOD, place)["ranking"] for place in (daily_site(flow, 30), curve_site(200, 4000, 30))
    )
    columns = ["exceedance_pct", "capacity_kw", "energy_mwh", "npv_usd"]
    assert daily[columns].to_numpy() == pytest.approx(curve[columns].to_numpy(), rel=0.002)


def test_the_cash_flow_adds_up_to_the_net_benefit():
    found = assess(METHOD, curve_site(200, 4000, 30), other_costs_usd=5e4, discount_rate=0.07)
    row, flows = found["ranking"].iloc[0], found["cash_flow"]
    assert flows.cumulative_pv_usd.iloc[-1] == pytest.approx(row.npv_usd)
    assert (flows.net_usd / (1 + row.irr) ** flows.year).sum() == pytest.approx(0, abs=1)
    assert found["costs"].cost_usd.sum() == pytest.approx(row.capital_usd)


def test_the_text_drops_four_dry_intervals_where_the_program_drops_two():
    energy = [
        assess(METHOD, curve_site(0, 400, 11.8), low_flow_intervals=count)["increments"].plant_mwh[20]
        for count in (0, 2, 4)
    ]
    assert energy == pytest.approx(8.76 * 0.85 * 200 * (1 - np.array([0, 0.1, 0.2]) ** 2))


def test_a_steady_flow_or_one_design_still_gets_a_plant():
    designed = assess(METHOD, site(40, designs=[{"capacity_kw": 3000, "energy_mwh": 20_000}]))
    assert designed["ranking"].feasible[0] and "dependable" in said(designed, "info")
    steady = assess(METHOD, curve_site(1000, 1000, 40))["ranking"].iloc[0]
    assert steady.feasible and steady.energy_mwh == pytest.approx(8.76 * 1000 * 40 * 0.85 / 11.8)
