import pytest

from headrace.screening.areas import fill_areas, flag_areas

SMALL = {"drainage_area_sqmi": 3000, "max_storage_acre_ft": 200}


@pytest.mark.parametrize(
    ("row", "doubted"),
    [
        ({"river": ""}, True),
        ({"river": "TR-ASH RIVER"}, True),
        ({"river": "ASH CREEK"}, True),
        ({"river": "ASH RIVER", "max_discharge_cfs": 100}, True),
        ({"river": "ASH RIVER - OFFSTREAM", "max_discharge_cfs": 100, "max_storage_acre_ft": 1e5}, True),
        ({"river": "ASH RIVER"}, False),
        ({"river": "ASH RIVER SOUTH BRANCH"}, False),
        ({"river": "ASH CREEK", "max_discharge_cfs": 60_000}, False),
        ({"river": "ASH RIVER", "max_discharge_cfs": 100, "locks": 1}, False),
        ({"river": "ASH RIVER", "max_discharge_cfs": 100, "max_storage_acre_ft": 5e5}, False),
        ({"river": "", "max_storage_acre_ft": None}, False),
        ({"river": "", "drainage_area_is_upper_bound": True}, False),
    ],
)
def test_a_large_basin_behind_a_small_dam(table, row, doubted):
    assert bool(flag_areas(table(SMALL | row))["area_doubt"].item()) == doubted


@pytest.mark.parametrize(("area", "spillway", "doubted"), [(2800, 100, False), (30, None, True)])
def test_neighbours_on_the_river_vouch_for_an_area_or_belie_it(table, area, spillway, doubted):
    other = {"river": "Ash", "drainage_area_sqmi": area}
    rows = table(SMALL | {"river": "ASH RIVER", "max_discharge_cfs": spillway}, other, other)
    assert bool(flag_areas(rows)["area_doubt"][0]) == doubted


def test_a_state_that_writes_acres_taints_its_other_small_pools(table):
    river = SMALL | {"river": "Ash River"}
    rows = table(river | {"state": "AA"}, river | {"state": "BB"}, *[SMALL | {"state": "AA"}] * 60)
    assert (flag_areas(rows)["area_doubt"][:2] != "").tolist() == [True, False]


def test_published_areas_fill_gaps_and_mend_a_partial_area(table):
    rows = table(
        {"site_id": "MN00507", "name": "Coon Rapids"},
        {"site_id": "MN00584", "name": "Pokegama Lake", "drainage_area_sqmi": 700},
        {"site_id": "MN00516", "name": "Elk River", "drainage_area_sqmi": 600},
        {"site_id": "MN00358", "name": "Olson Pond"},
    )
    dams = fill_areas(rows)
    assert dams["drainage_area_sqmi"].fillna(0).tolist() == [19_000, 3265, 600, 0]
    assert dams["area_source"].tolist() == [*["published: Minnesota 1983"] * 2, "inventory", ""]
