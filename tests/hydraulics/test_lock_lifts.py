import numpy as np
import pandas as pd
import pytest

from headrace.hydraulics.head_estimate import head_from_lift_ft
from headrace.screening.heads import add_heads

MELDAHL = {
    "site_id": "KY03032", "name": "Meldahl Locks and Dam", "latitude": 38.797, "longitude": -84.172,
    "nid_height_ft": 80, "drainage_area_sqmi": 70_000,
}  # fmt: skip
LIFT = "estimated: from the lock's lift of 30 ft"


def heads(*rows):
    return add_heads(pd.DataFrame(list(rows)))


def test_a_large_river_takes_more_of_the_lift():
    found = head_from_lift_ft(np.full(3, 20.0), np.array([40_000, 10_000, np.nan]), loss_ft=1.0)
    assert found == pytest.approx(20 * np.exp([-0.1, -0.05, -0.05]))


@pytest.mark.parametrize(
    "change",
    [{}, {"site_id": "OH09999"}, {"site_id": "OH09999", "name": "Meldahl"}, {"latitude": 30.0}],
)
def test_a_lock_is_found_by_its_id_or_its_place(change):
    dam = heads(MELDAHL | change).iloc[0]
    assert (dam.head_source, dam.head_ft) == (LIFT, 27.39)


@pytest.mark.parametrize(
    "change",
    [
        {"site_id": "OH09999", "name": "Olson Pond"},
        {"site_id": "OH09999", "latitude": 38.9},
        {"site_id": "OH09999", "nid_height_ft": 12},
        {"name": "Olson Pond", "latitude": 37.0},
    ],
)
def test_another_dam_does_not_take_the_lift(change):
    assert heads(MELDAHL | change).head_source.item() != LIFT


def test_a_lock_goes_to_one_dam_only():
    found = heads(MELDAHL | {"site_id": "A", "latitude": 38.81}, MELDAHL | {"site_id": "B"})
    assert (found.head_source == LIFT).tolist() == [False, True]


def test_the_dated_methods_keep_the_head_from_height():
    dam = heads(MELDAHL).iloc[0]
    assert (dam.dated_head_ft, dam.dated_head_log_sd) == (23.52, 0.619)
    assert dam.dated_head_source == "estimated: navigation dam, 0.29 x inventory height"


def test_a_published_head_wins_unless_the_lift_belies_it():
    found = heads({"site_id": "MN00587", "name": "Dam 7"}, {"site_id": "PA00120", "name": "Braddock"})
    assert found.head_ft.tolist() == [4.12, 8.03]
    assert found.dated_head_ft.tolist() == [4.12, 1.45]
