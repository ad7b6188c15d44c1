"""The Monte Carlo against closed forms, and its independence of other sites."""

from statistics import NormalDist

import numpy as np
import pytest

from headrace.economics.uncertainty import FLOW_FACTORS, Projects, simulate

Z90 = NormalDist().inv_cdf(0.9)


def projects(log_sd, benefit_usd=120.0, response=FLOW_FACTORS, most_share=np.inf):
    """Projects of 1,000 MWh that cost 100; `log_sd` is of flow, head, cost, price and model."""
    log_sd = np.array(log_sd, dtype=float, ndmin=2)
    ones = np.ones(len(log_sd))
    return Projects(
        1000 * ones,
        benefit_usd * ones,
        100 * ones,
        np.outer(ones, response),
        0 * ones,
        log_sd,
        most_share * ones,
    )


def test_with_no_spread_there_is_one_outcome():
    found = simulate(projects([0, 0, 0, 0, 0]), 64, 1)
    assert found.energy_mwh[0] == pytest.approx([1000] * 3) and found.npv_usd[0] == pytest.approx([20] * 3)
    assert found.probability_feasible[0] == 1 and not found.swing_usd.any()


def test_no_draw_makes_more_than_the_plant_can():
    found = simulate(projects([0, 0, 0, 0, 0.4], most_share=1.25), 2000, 1)
    high = 1.25 - 0.25 * np.exp(-np.expm1(0.4 * Z90) / 0.25)
    assert found.energy_mwh[0] == pytest.approx([1000 * np.exp(-0.4 * Z90), 1000, 1000 * high], rel=0.005)
    assert simulate(projects([0, 0.4, 0, 0, 0.4], most_share=1.25), 2000, 1).energy_mwh.max() <= 1250


def test_lognormal_inputs_give_lognormal_results():
    found = simulate(projects([0.15, 0.12, 0.3, 0.2, 0.16]), 20_000, 1)
    assert found.energy_mwh[0] == pytest.approx(1000 * np.exp(0.25 * Z90 * np.array([-1, 0, 1])), rel=0.01)
    chance = NormalDist().cdf(np.log(1.2) / np.linalg.norm([0.15, 0.2, 0.3, 0.2]))
    assert found.probability_feasible[0] == pytest.approx(chance, abs=0.01)
    swing = 2 * np.array([120, 120, 100, 120, 120]) * np.sinh(Z90 * np.array([0.15, 0.12, 0.3, 0.2, 0.16]))
    assert found.swing_usd[0] == pytest.approx(swing)


def test_a_plant_that_is_always_full_gains_nothing_from_more_water():
    found = simulate(projects([0.4, 0, 0, 0, 0], response=np.minimum(FLOW_FACTORS, 1)), 512, 1)
    assert found.energy_mwh[0] == pytest.approx([1000 * np.exp(-0.4 * Z90), 1000, 1000], rel=0.005)


def test_a_site_depends_on_the_seed_and_on_no_other_site():
    spreads = np.random.default_rng(0).uniform(0, 0.6, (300, 5))
    together = simulate(projects(spreads), 512, 7)
    for site in (0, 128, 299):
        alone = simulate(projects(spreads[site]), 512, 7)
        assert all(np.array_equal(one[0], many[site]) for one, many in zip(alone, together, strict=True))
    assert not np.array_equal(simulate(projects(spreads), 512, 8).npv_usd, together.npv_usd)
