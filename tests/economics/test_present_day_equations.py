"""The equations behind present-day's money, each against a figure worked apart from the code."""

import numpy as np
import pytest

from headrace.economics import ornl, penstock_cost
from headrace.economics.discounting import nearest_internal_rate
from headrace.economics.federal_charges import FederalCharges
from headrace.economics.pro_forma import MACRS_PCT
from headrace.economics.sizing import best_by_price
from headrace.methods import rates


def test_the_corps_index():
    found = [rates.construction_inflation(year, 2025) for year in (2014, 2012)]
    assert found == pytest.approx([1.465, 1.522], abs=5e-4)


def test_the_anchored_curve_at_a_dam_whose_usual_plant_is_10_mw():
    usd = ornl.anchored_usd(np.array([1e3, 5e3, 10e3, 15e3]), 30.0, 10e3, 30.0, 0.6)
    assert usd * 1178 / 804.05 / 1e6 == pytest.approx([14.88, 49.29, 70.41, 91.54], abs=0.01)


def test_without_a_usual_plant_the_curve_is_ornls():
    assert ornl.anchored_usd(10e3, 30.0, np.nan, np.nan, 0.6) == pytest.approx(48_059_848, abs=1)


def test_the_cost_beside_a_plant_runs_from_a_new_plants_to_that_of_added_units():
    usd = ornl.beside_plant_usd(48e6, 10e3, np.array([0, 5e3, 10e3, 1e6]))
    added = 4_163_746 * 10**0.741
    assert usd == pytest.approx([48e6, (48e6 + added) / 2, added, added])
    assert ornl.beside_plant_usd(20e6, 10e3, np.array([1e6])) == 20e6


def test_a_penstocks_wall_is_set_by_handling_or_by_pressure():
    """Six feet across: 0.23 in to be handled, and 1.013 in under 1,000 ft."""
    usd = penstock_cost.steel_usd_per_ft(np.array([6.0, 6.0]), np.array([50.0, 1000.0]))
    assert usd == pytest.approx([5 * 177.0, 5 * 779.9], rel=1e-3)


def test_federal_charges():
    charges, energy_mwh = FederalCharges((1, 1.5, 2), 1, 1500), np.array([100e3, 60e3, 5e3])
    assert charges.usd_per_yr(np.zeros(3), energy_mwh, True).tolist() == [140_000, 70_000, 5_000]
    assert charges.usd_per_yr(np.array([20e3, 1501, 1500]), energy_mwh, False).tolist() == [20e3, 1501, 0]


def test_each_schedule_depreciates_the_whole_basis():
    assert [sum(schedule) for schedule in MACRS_PCT.values()] == pytest.approx([100] * 3)
    assert [len(schedule) for schedule in MACRS_PCT.values()] == [6, 16, 21]


def test_the_rate_of_return_of_a_bond_is_its_coupon():
    coupons = np.array([-0.3, 0.0, 0.0325, 0.4, 6.0])
    net = np.c_[-np.ones(5), np.tile(coupons[:, None], 50)]
    net[:, -1] += 1
    assert nearest_internal_rate(net, 0.1) == pytest.approx(coupons, abs=1e-9)


def test_of_several_rates_the_one_that_agrees_with_the_value_is_given():
    net = -np.poly([0.9, 1.05, 1.7])[None]  # worth less than nothing from -10 to 5 %, and beyond 70 %
    assert [nearest_internal_rate(net, near)[0] for near in (0.02, 0.08)] == pytest.approx([-0.1, 0.7])
    assert np.isnan(nearest_internal_rate(np.array([[-1.0, -1, -1], [0, 1, 1]]), 0.1)).all()


def test_the_envelope_picks_what_a_search_of_every_design_would():
    generator = np.random.default_rng(5)
    mwh = generator.uniform(0, 10, (40, 30))
    usd = generator.uniform(20, 600, (40, 1)) * (1 + mwh**2 / 10) * generator.uniform(1, 1.2, mwh.shape)
    mwh[generator.random(mwh.shape) < 0.3] = np.nan
    site, design, start = best_by_price(mwh, usd, 300)
    assert start[np.diff(site, prepend=-1) > 0] == pytest.approx(np.nanmin(usd / mwh, axis=1))
    for price in (30, 110, 300):
        net = price * mwh - usd
        expected = {i: np.nanargmax(row) for i, row in enumerate(net) if np.nanmax(row) > 0}
        assert expected and dict(zip(site[start < price], design[start < price], strict=True)) == expected
