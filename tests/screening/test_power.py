import pandas as pd

from headrace.screening.power import add_power

HYDRO = {"purposes": "recreation;hydroelectric"}


def test_a_purpose_is_a_presumption_only_where_no_list_covers_the_state(table):
    dams = add_power(table(HYDRO | {"state": "WI"}, HYDRO | {"state": "MN"}, {"state": "WI"}))
    assert dams["powered"].tolist() == [True, False, False]
    assert dams["powered_source"][0].startswith("presumed")


def test_a_listed_plant_is_found_by_id_or_by_name_and_place(table):
    renumbered = {"site_id": "MN99999", "name": "BLANCHARD DAM", "latitude": 45.86, "longitude": -94.36}
    rows = table({"site_id": "MN00594", "name": "LOCK & DAM #2"}, renumbered, {"name": "Blanchard"})
    assert add_power(rows)["powered"].tolist() == [True, True, False]


def test_the_plant_of_a_second_id_powers_the_first(table):
    rows = table(
        {"site_id": "A", "name": "Cannon"}, {"site_id": "MN83004", "name": "Byllesby", "duplicate_of": "A"}
    )
    assert add_power(rows)["powered"].all()


def test_an_inventory_that_says_is_believed(table):
    rows = table({"site_id": "MN00512", "name": "Rapidan", "powered": False} | HYDRO, {"powered": True})
    assert add_power(rows)["powered"].tolist() == [False, True]


def test_a_users_plant_goes_to_the_river_dam_and_not_the_pond_beside_it(table):
    rows = table(
        {"latitude": 40.001, "drainage_area_sqmi": 1},
        {"latitude": 40.004, "drainage_area_sqmi": 900},
        {"latitude": 40.1, "drainage_area_sqmi": 950},
    )
    plants = pd.DataFrame({"name": ["Alder", "Nowhere"], "latitude": [40.0, None], "longitude": -100.0})
    assert add_power(rows, plants)["powered_source"].tolist() == ["", "plant list: Alder", ""]
