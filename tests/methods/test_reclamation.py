"""reclamation-2010 against the report's tables, and its daily simulation against sums worked here."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from methods.printed import assert_close, joined, printed, result
from methods.worked_cases import assess, daily_site, said, site

from headrace.energy.upkeep import cheapest_outage, wear_fraction
from headrace.hydrology.duration import calendar_month
from headrace.methods import rates
from headrace.units import DAYS_IN_MONTH

METHOD = "reclamation-2010"
PLANTS = printed(METHOD, "plants").set_index("plant")
DATES = np.arange("2000-10-01", "2003-10-01", dtype="datetime64[D]")


@pytest.fixture(scope="module")
def ranking(example):
    return result(example(METHOD), "ranking", METHOD).rename(columns={"name": "plant"})


@pytest.fixture(scope="module")
def increases(example, ranking):
    rows = result(example(METHOD), "increments", METHOD).query("case == 'best'")
    return rows.merge(ranking[["site_id", "plant"]]).round({"increase_pct": 0})


def assert_as_printed(rows):
    assert_close(100 * rows.energy_mwh / 8.76 / rows.capacity_kw, rows.capacity_factor_pct, 0.51)
    assert_close(rows.capital_usd / rows.capacity_kw, rows.capital_usd_per_kw, 0.51)
    for ours, theirs, within in (
        ("capital_usd", "capital_musd", 0.051),
        ("pv_cost_usd", "pv_costs_musd", 0.051),
        ("pv_capacity_usd", "pv_capacity_musd", 0.051),
        ("pv_energy_usd", "pv_energy_musd", 0.1),
        ("pv_benefit_usd", "pv_benefits_musd", 0.1),
        ("npv_usd", "npv_musd", 0.1),
    ):
        assert_close(rows[ours] / 1e6, rows[theirs], within)
    assert_close(rows.benefit_cost_ratio, rows.bcr, 0.01)


def test_every_printed_increase(increases):
    rows = joined(printed(METHOD, "capacity_increments"), increases, ["plant", "increase_pct"])
    assert len(rows) == 190
    assert_as_printed(rows)


def test_both_choices_of_size(increases, ranking):
    best = printed(METHOD, "best_increment")
    by_ratio, by_npv = (
        joined(best, increases[increases[flag]], "plant") for flag in ("best_ratio", "best_npv")
    )
    assert by_ratio.increase_pct.tolist() == best.max_bcr_pct.tolist()
    assert by_npv.increase_pct.tolist() == best.max_npv_pct.tolist()
    whole_millions = best.max_npv_musd.abs() >= 100  # this table prints three digits
    assert_close(by_npv.npv_usd / 1e6, best.max_npv_musd, np.where(whole_millions, 0.5, 0.1))
    rows = joined(best, ranking, "plant")
    assert_close(rows.benefit_cost_ratio, rows.max_bcr, 0.01)
    assert rows.best_npv_kw.tolist() == by_npv.capacity_kw.tolist()
    assert (rows.feasible == (rows.benefit_cost_ratio > 1)).all()


def test_the_hypothetical_plant_at_three_discount_rates():
    table = printed(METHOD, "hypothetical_plant")
    designs = [
        {"capacity_kw": 1000 * row.added_mw, "energy_mwh": row.incremental_mwh}
        for row in table[:5].itertuples()
    ]
    plant = site(existing={"capacity_kw": 100_000}, designs=designs)
    found = assess(METHOD, plant, price_region="NWPP", on_peak_fraction=0.65, choose_by="npv")
    table["case"] = table.discount_rate.map({0.04375: "best", 0.08: "discount_8pct", 0.12: "discount_12pct"})
    rows = joined(table, found["increments"], ["case", "increase_pct"])
    assert_as_printed(rows)
    assert_close(rows.on_peak_mwh, 0.65 * rows.incremental_mwh, 1e-6)
    row = found["ranking"].iloc[0]
    assert (row.capacity_kw, row.best_ratio_kw) == (40_000, 20_000)
    assert found["cash_flow"].cumulative_pv_usd.iloc[-1] == pytest.approx(row.npv_usd)


def upkeep(name, runner_year, **assumptions):
    plant = PLANTS.loc[name]
    existing = {"capacity_kw": 1e4, "energy_mwh": plant.existing_generation_mwh, "runner_year": runner_year}
    given = plant[["price_region", "egrid_subregion", "on_peak_fraction"]].to_dict()
    place = site(existing=existing, designs=[{"capacity_kw": 1e3, "energy_mwh": 0}])
    return assess(METHOD, place, operation=plant.operation_class, **given, **assumptions)["upkeep"].iloc[0]


def assert_tonnes(found, expected):
    assert_close(found, expected, np.maximum(1.5, 5e-4 * expected))


def test_emissions_avoided_by_an_increase_or_an_outage(ranking):
    rows = joined(printed(METHOD, "ghg_offsets"), ranking, "plant").join(
        PLANTS.drop(columns=["state", "data_rating"]), on="plant"
    )
    rate = np.array(list(map(rates.tonnes_per_mwh_2010, rows.egrid_subregion, rows.on_peak_fraction)))
    assert_close(rows.co2e_tonnes, rate * rows.energy_mwh, 1e-3)
    assert_tonnes(rate * rows.outage_mwh, rows.outage_t)
    smallest = rows.increase_pct.round() == 10  # the other plants' tonnes are printed for the wrong increase
    assert smallest.sum() > 5
    assert_tonnes((rate * rows.capacity_mwh)[smallest], rows.capacity_t[smallest])


def test_emissions_avoided_by_new_runners():
    """Runner ages are not printed, so each plant takes the age that comes nearest to its printed wear."""
    wear = np.array([wear_fraction(age) for age in range(41)])
    gains = printed(METHOD, "efficiency_gains").set_index("plant").fillna(0)
    rows = printed(METHOD, "ghg_offsets").query("efficiency_mwh > 0")
    tonnes = []
    for row in rows.itertuples():
        existing_mwh = PLANTS.existing_generation_mwh[row.plant]
        modern = gains.modern_design_mwh.get(row.plant, 0) / existing_mwh
        age = max(int(np.abs(wear + modern - row.efficiency_mwh / existing_mwh).argmin()), 1)
        found = upkeep(row.plant, 2010 - age, modern_design_gain=modern, modern_design_age_years=0)
        tonnes.append(found.efficiency_co2e_tonnes * row.efficiency_mwh / found.efficiency_gain_mwh)
    assert_tonnes(tonnes, rows.efficiency_t)


def test_efficiency_gains():
    table = printed(METHOD, "efficiency_gains")
    modern = table[table.modern_design_mwh > 0]
    ours = upkeep("Roza", 1960).efficiency_gain_pct - 5
    assert (
        len(modern) == 21
        and ((100 * modern.modern_design_mwh / modern.existing_mwh - ours).abs() <= 0.15).sum() == 19
    )
    assert [wear_fraction(age) for age in (0, 5, 15, 31, 38, 90)] == pytest.approx(
        [0, 0.013, 0.033, 0.047, 0.05, 0.05], abs=5e-4
    )
    for name, year in (("Canyon Ferry", 1953), ("Blue Mesa", 1995), ("New Melones", 1979)):
        found = upkeep(name, year)
        assert_close([found.efficiency_gain_pct], table.gain_pct[table.plant == name].tolist(), 0.15)
        assert found.efficiency_opportunity
    assert not upkeep("Roza", 2005).efficiency_opportunity and np.isnan(
        upkeep("Roza", None).efficiency_gain_mwh
    )


def four_units(flow_cfs, **keys):
    """1,000 cfs through 10 MW, so that a cfs makes 10 kW."""
    existing = {"capacity_kw": 10_000, "efficiency": 0.8, "units": 4} | keys
    return assess(METHOD, replace(daily_site(flow_cfs, 147.625, existing=existing), state="ID"))


def test_units_fill_in_order_and_the_last_are_lost_in_an_outage():
    monthly_cfs = np.array([800, 900, 1150, 2000, 1300, 1000, 780, 300, 100, 600, 760, 900])
    found = four_units(monthly_cfs[calendar_month(DATES)], runner_year=1980)

    def mwh(above_cfs, cfs):
        return 0.24 * np.clip(monthly_cfs - above_cfs, 0, cfs) * DAYS_IN_MONTH

    units = [mwh(250 * unit, 250).sum() for unit in range(4)]
    assert found["logical_units"].energy_mwh.tolist() == pytest.approx(units)
    added = found["increments"].query("case == 'best'").energy_mwh
    assert added.tolist() == pytest.approx([mwh(1000, 100 * k).sum() for k in range(1, 6)])
    outages = found["outages"].set_index(["units_out", "months"])
    assert len(outages) == 36 and outages.lost_mwh[3, 12] == pytest.approx(sum(units[1:]))
    assert outages.start_month[1][[1, 3, 4, 7]].tolist() == [8, 8, 8, 7]
    assert outages.lost_mwh[2, 3] == pytest.approx(mwh(500, 500)[7:10].sum())
    assert found["upkeep"].outage_mwh[0] == pytest.approx(1.0172 * units[3])


def test_an_outage_may_wrap_past_december():
    assert cheapest_outage(np.array([1.0, 1, 5, 5, 5, 5, 5, 5, 5, 5, 5, 2]), 3) == (12, 4)


def test_a_large_plant_is_eight_logical_units():
    assert four_units(np.full(len(DATES), 2000), units=33)["logical_units"].unit.tolist() == [*range(1, 9)]


def test_an_idle_increase_is_chosen_at_its_largest_and_explained():
    found = four_units(np.full(len(DATES), 900))
    row = found["ranking"].iloc[0]
    assert (row.increase_pct, row.energy_mwh, row.feasible, row.best_npv_kw) == (50, 0, False, 1000)
    assert "even when idle" in said(found, "info")


def test_a_site_with_no_plant_or_no_prices_is_outside_the_method():
    assert "outside this method" in said(assess(METHOD, daily_site(np.ones(365), 30)), "error")
    eastern = daily_site(np.ones(365), 30, existing={"capacity_kw": 1})
    assert "price_region" in said(assess(METHOD, eastern), "error")
    priced = assess(METHOD, eastern, on_peak_price_usd_per_mwh=50, off_peak_price_usd_per_mwh=20)
    assert pd.isna(priced["ranking"].co2e_tonnes[0]) and "whole plant" in said(priced, "info")
