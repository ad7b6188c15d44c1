"""usace-2013 against the report's tables: through the example where it can be, else one site at a time."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from methods.printed import assert_close, joined, printed, result
from methods.worked_cases import ROOT, assess, daily_site, said, site

from headrace.energy.daily import flat_designs, operate
from headrace.energy.days import Days, monthly_days
from headrace.hydrology.duration import calendar_month
from headrace.methods import rates
from headrace.units import DAYS_IN_MONTH, LB_PER_TONNE

METHOD = "usace-2013"
DATES = np.arange("2000-10-01", "2004-10-01", dtype="datetime64[D]")


@pytest.fixture(scope="module")
def sizes(example):
    return result(example(METHOD), "increments", METHOD).query("case == 'best'")


@pytest.fixture(scope="module")
def ranking(example):
    return result(example(METHOD), "ranking", METHOD)


def monthly_site(flow_cfs, head_ft):
    return replace(site(head_ft), step="monthly", days=monthly_days(np.asarray(flow_cfs, float), head_ft))


def terry(**assumptions):
    """Table 12 beside the nine sizes of David D. Terry Lock and Dam."""
    table = printed(METHOD, "table12_feasibility")
    designs = [
        {
            "capacity_kw": 1000 * row.capacity_mw,
            "energy_mwh": row.generation_mwh,
            "exceedance_pct": row.exceedance_pct,
        }
        for row in table.itertuples()
    ]
    found = assess(METHOD, replace(site(17.74, designs=designs), state="AR"), **assumptions)["increments"]
    return joined(table, found[found.case == "best"], "exceedance_pct")


def test_table_5_daily_power():
    for row in printed(METHOD, "table05_daily_energy").itertuples():
        day = Days(*np.array([[1.0], [row.flow_cfs], [row.flow_cfs], [row.head_ft]]))
        mw = operate(day, flat_designs(1e6, [np.inf, 1000 * row.capacity_mw], 0.85, 11.8))[0][:, 0] / 1000
        assert_close([*mw, 24 * mw[1]], [row.unconstrained_mw, row.power_mw, row.energy_mwh], [0.5, 0.5, 12])


def test_tables_6_and_7_monthly_class():
    months, total = (
        printed(METHOD, "table06_monthly_energy"),
        printed(METHOD, "table07_monthly_summary").iloc[0],
    )
    found = assess(METHOD, monthly_site(months.flow_cfs, 185.0))
    expected = months.energy_mwh * list(DAYS_IN_MONTH) / months.days  # the table gives June 31 days
    assert_close(found["monthly_energy"].energy_mwh, expected, 5)
    row = found["ranking"].iloc[0]
    assert row.data_class == "monthly" and (found["increments"].case == "best").sum() == 1
    assert [row.capacity_kw / 1000, row.energy_mwh, row.energy_mwh / 8.76 / row.capacity_kw] == pytest.approx(
        [total.capacity_mw, total.generation_mwh, total.capacity_factor], rel=0.002
    )


def test_generation_of_the_monthly_class():
    rows = printed(METHOD, "sites").query("data_class == 'monthly'").dropna(subset="generation_mwh")
    assert len(rows) == 23
    for row in rows.itertuples():
        found = assess(METHOD, monthly_site([row.mean_flow_cfs] * 12, row.head_ft))["ranking"]
        assert found.energy_mwh[0] == pytest.approx(row.generation_mwh, rel=2e-4), row.site_id


def test_table_12():
    rows = terry(speed_rpm=50)
    assert_close(rows.capital_usd / rows.construction_usd, 1, 5e-4)
    assert_close(rows.om_usd_per_yr / rows.om_usd_per_year, 1, 5e-4)
    assert_close(rows.benefit_cost_ratio, rows.bcr, 0.02)
    assert_close(100 * rows.irr, rows.irr_pct, 0.15)
    assert rows.capacity_mw[rows.best_ratio].tolist() == [22.24] and rows.capacity_mw[
        rows.chosen
    ].tolist() == [63.68]


def test_the_equations_as_written():
    """One bulb unit of 8.52 MW, worked here from the report's text."""
    row = terry(equations="as-written").set_index("exceedance_pct").loc[80]
    turbine = 8773016.4 * 8.52**0.86 * 17.74**-0.63
    generator = 4386508.2 * 8.52**0.65 * (850 * 17.74**0.75 / (1341.02 * 8.52) ** 0.5) ** -0.38
    direct = 1.6 * turbine + 1.75 * generator + 15688.31 + 25.403 * 8520 / 0.9 - 1e-4 * (8520 / 0.9) ** 2
    assert row.capital_usd == pytest.approx(1.41 * direct + 453272.51 * 8.52**0.7)
    om = 34409.24 * (8.52**0.75 + 8.52**0.8) + 0.1125 * 64621 + 0.021 * direct + 8520
    assert row.om_usd_per_yr == pytest.approx(om)
    assert terry().pv_benefit_usd.min() / row.pv_benefit_usd == pytest.approx(1.02)


def test_site_economics(sizes):
    rows = joined(printed(METHOD, "site_economics"), sizes.query("not exceedance_pct > 1"), "site_id")
    assert_close(rows.capacity_kw, 1000 * rows.capacity_mw, 1e-6)
    tolerance = np.select([rows.head_ft < 50, rows.head_ft <= 80], [0.01, 0.03], 0.05)
    assert_close(rows.benefit_cost_ratio / rows.bcr, 1, tolerance)
    negative = rows.irr_printed == "negative"
    assert_close(rows.irr[~negative], rows.irr_printed[~negative].astype(float), 0.01)
    assert (rows.irr[negative] < 0).tolist() == [True]


def test_capacity_factors_and_emissions(ranking, sizes):
    rows = joined(printed(METHOD, "site_capacity_factor_co2e"), ranking, "site_id")
    assert_close(rows.potential_co2e_tonnes * LB_PER_TONNE / 1e6, rows.co2e_million_lb, 0.006)
    rows = joined(rows[["site_id", "capacity_factor"]], sizes.query("not exceedance_pct > 1"), "site_id")
    expected = rows.capacity_factor.mask(rows.site_id == "NWD-4", 0.16)  # misprinted as 0.27
    assert_close(rows.energy_mwh / 8.76 / rows.capacity_kw, expected, 0.006)


def test_division_totals(ranking):
    ours = ranking.groupby(ranking.site_id.str[:3].rename("division")).potential_capacity_kw.sum() / 1000
    ours["ALL"] = ours.sum()
    rows = joined(printed(METHOD, "division_totals"), ours.reset_index(), "division")
    assert_close(rows.potential_capacity_kw, rows.capacity_mw, 0.05)


def test_the_feasible_range_of_the_one_site_with_nine_printed_sizes(ranking, sizes):
    theirs = printed(METHOD, "site_feasibility_ranges").set_index("site_id").loc["SWD-10"]
    row, ratios = ranking.set_index("site_id").loc["SWD-10"], sizes[sizes.site_id == "SWD-10"]
    assert [row.min_feasible_kw, row.capacity_kw] == [
        1000 * float(theirs.min_mw),
        1000 * float(theirs.max_mw),
    ]
    assert row.best_ratio_kw == 14_190  # the report repeats the maximum here
    found = ratios.set_index("capacity_kw").benefit_cost_ratio[[8520, 63_680, 14_190]]
    assert_close(found, theirs[["min_bcr", "max_bcr", "opt_bcr"]].astype(float), 0.02)


def test_sites_rank_by_the_ratio_of_their_largest_feasible_size(ranking):
    assert len(ranking) == 219 and ranking.benefit_cost_ratio.is_monotonic_decreasing
    assert (ranking.feasible == (ranking.benefit_cost_ratio > 1)).all()


def test_the_daily_classes_against_a_plain_sum():
    generator = np.random.default_rng(0)
    flow = generator.lognormal(8, 0.8, len(DATES))
    for head, kind in ((np.full(len(DATES), 25.0), "constant_head"), (25 - flow / 900, "full")):
        found = assess(METHOD, daily_site(flow, head))
        rows = found["increments"].query("case == 'best'")
        power_kw = 0.85 * flow * np.maximum(head, 0) / 11.8
        capacity_kw = np.percentile(power_kw, [20, 30, 40, 50, 60, 70, 80, 90, 99])
        assert rows.capacity_kw.to_numpy() == pytest.approx(capacity_kw)
        plain_mwh = [8.76 * np.minimum(power_kw, kw).mean() for kw in capacity_kw]
        assert rows.energy_mwh.to_numpy() == pytest.approx(plain_mwh, rel=1e-3)
        assert rows.design_head_ft.iloc[0] == pytest.approx(np.percentile(head, 70))
        assert found["ranking"].data_class[0] == kind
        assert found["cash_flow"].cumulative_pv_usd.iloc[-1] == pytest.approx(found["ranking"].npv_usd[0])


@pytest.mark.parametrize(("days", "kind"), [(730, "monthly"), (1090, "constant_head")])
def test_under_three_years_become_monthly_means_with_a_warning(days, kind):
    found = assess(METHOD, daily_site(np.linspace(1000, 5000, days), 25))
    assert found["ranking"].data_class[0] == kind
    assert ("min_years" in said(found, "warning")) == (kind == "monthly")


def test_a_size_under_a_megawatt_is_never_feasible():
    row = assess(METHOD, monthly_site([100] * 12, 130.0))["ranking"].iloc[0]
    assert row.benefit_cost_ratio > 1 and row.verdict == "too small" and not row.feasible


def august_usd(state, **assumptions):
    """Present benefit, by case, of a plant that runs only in August."""
    place = replace(daily_site(np.where(calendar_month(DATES) == 7, 5000, 0), 30), state=state)
    found = assess(METHOD, place, **assumptions)
    return found["increments"].groupby("case").pv_benefit_usd.max(), found


def test_prices_are_shaped_by_the_corrected_months():
    factors = pd.read_csv(ROOT / "resources/usace-2013/shaping_factors.csv").query("state == 'CA'")
    factors = factors.set_index("printed_column").factor
    flat = august_usd("CA", shaping="none")[0].best
    assert august_usd("CA")[0].best / flat == pytest.approx(factors["May"]) and factors["May"] > 1.05
    assert august_usd("CA", shaping="as-printed")[0].best / flat == pytest.approx(factors["Aug"])


def test_damaged_factors_become_1_and_say_so():
    benefit, found = august_usd("MN")
    assert benefit.best == august_usd("MN", shaping="none")[0].best and "damaged" in said(found, "info")


def test_price_and_incentive_cases():
    benefit, found = august_usd("MN")
    mwh, discount = found["increments"].energy_mwh.max(), 1.0375 ** -np.arange(3.0, 50)
    prices = pd.read_csv(ROOT / "resources/usace-2013/price_forecast.csv").query("emm_region == 'MROW'")
    extremes = 1.02 * mwh * discount.sum() * prices.usd_per_mwh.agg(["min", "max"])
    assert [benefit.low_price, benefit.high_price] == pytest.approx(extremes.tolist())
    assert benefit.incentive - benefit.best == pytest.approx(11 * mwh * discount[:10].sum())


def test_every_state_has_prices_and_emission_rates():
    for state in rates.lookup("usace-2013/state_regions.csv", "state"):
        assert rates.forecast_usd_per_mwh(rates.state_region(state, "emm_region")).min() > 20
        grid = rates.grid_of(state)
        assert 0.3 < rates.tonnes_per_mwh_2013(grid) < 1.1 and 0.3 < rates.current_tonnes_per_mwh(grid) < 1.1


@pytest.mark.parametrize(("region", "cure"), [(None, "Give state, or"), ("north", "Set it to one of")])
def test_a_site_outside_the_forecast_is_told_what_to_give(region, cure):
    found = assess(METHOD, replace(monthly_site([900] * 12, 30.0), state="AK"), price_region=region)
    assert cure in said(found, "error") and "ranking" not in found
