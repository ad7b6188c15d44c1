import pandas as pd

from headrace.screening.structures import one_row_per_dam

HERE = {"latitude": 40.0, "longitude": -90.0, "drainage_area_sqmi": 900, "nid_height_ft": 40}


def test_the_main_structure_stands_for_its_dikes_and_takes_only_what_the_pool_shares(table):
    dike = {"name": "Ash Dike", "is_associated": True, "nid_height_ft": 90, "max_discharge_cfs": 5}
    rows = table(
        {"site_id": "A", "drainage_area_sqmi": 70, "river": "Ash River", "purposes": "hydroelectric"} | dike,
        {
            "site_id": "A",
            "name": "Ash",
            "is_associated": False,
            "nid_height_ft": 20,
            "purposes": "recreation",
        },
    )
    (dam,) = one_row_per_dam(rows).itertuples()
    assert (dam.name, dam.structures, dam.nid_height_ft, dam.drainage_area_sqmi) == ("Ash", 2, 20, 70)
    assert (dam.river, dam.purposes) == ("Ash River", "recreation;hydroelectric")
    assert pd.isna(dam.max_discharge_cfs)
    pd.testing.assert_frame_equal(one_row_per_dam(rows[::-1]), one_row_per_dam(rows))


def test_a_height_filed_under_another_structure_is_recovered(table):
    rows = table(
        {"site_id": "A", "name": "Ash Dam", "nid_height_ft": 15},
        {"site_id": "A", "name": "Ash Remedial Works", "structure_id": "AS1", "nid_height_ft": 140},
    )
    assert one_row_per_dam(rows)[["name", "nid_height_ft"]].to_numpy().tolist() == [["Ash Dam", 140]]


def test_a_second_id_points_to_the_first_and_lends_its_area(table):
    rows = table(
        HERE | {"name": "ALDER", "drainage_area_sqmi": None, "max_storage_acre_ft": 900},
        HERE | {"name": "Lake Alder Dam"},
    )
    dams = one_row_per_dam(rows)
    assert dams["duplicate_of"].tolist() == ["", "XX00000"]
    assert dams["drainage_area_sqmi"].tolist() == [900, 900]


def test_neighbours_are_not_merged(table):
    pond = HERE | {"name": "Smith Pond", "drainage_area_sqmi": 0.2}
    rows = table(HERE | {"name": "Alder Falls Upper"}, HERE | {"name": "Alder Falls Lower"}, pond, pond)
    assert (one_row_per_dam(rows)["duplicate_of"] == "").all()


def test_a_dam_known_to_be_gone_still_stands_in_a_dated_study(table):
    dam = {"site_id": "MN00969", "name": "Minnesota Falls"}
    assert one_row_per_dam(table(dam))["removed"].item()
    assert not one_row_per_dam(table(dam | {"powered": False}))["removed"].item()
