import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headrace.screening.heads import add_heads

LOCK = {"site_id": "MN00588", "name": "Lock and Dam 5A", "hydraulic_height_ft": 30}
FLOOD = {"purposes": "flood control", "hydraulic_height_ft": 100, "max_storage_acre_ft": 8000}


def test_a_published_head_replaces_the_height_unless_heights_are_asked_for(table):
    dam = add_heads(table(LOCK)).iloc[0]
    assert (dam.head_ft, dam.head_basis, dam.head_source) == (2.87, "published", "published: USACE 2013")
    assert add_heads(table(LOCK), heights_as_heads=True)["head_ft"].item() == 30


def test_a_recycled_id_does_not_inherit_the_head(table):
    assert add_heads(table(LOCK | {"name": "Olson Pond"}))["head_basis"].item() == "estimated"


def test_an_estimate_states_the_factor_that_it_used(table):
    dam = add_heads(table({"name": "Ash L & D", "nid_height_ft": 50})).iloc[0]
    assert dam.head_source == f"estimated: navigation dam, {dam.head_ft / 50:.2f} x inventory height"
    assert dam.head_ft < 25


def test_an_emptier_flood_pool_gives_less_head(table):
    heads = add_heads(table(*(FLOOD | {"normal_storage_acre_ft": s} for s in (100, 1000, 8000))))["head_ft"]
    assert (np.diff(heads) > 10).all()


@pytest.mark.parametrize(
    ("row", "kind"),
    [
        ({"normal_storage_acre_ft": 1}, "dry"),
        ({"normal_storage_acre_ft": 0}, "dry"),
        ({"purposes": "tailings"}, "tailings"),
        ({"name": "Ash Lake Dike 2"}, "dike"),
    ],
)
def test_some_heights_are_no_head_at_all(table, row, kind):
    dam = add_heads(table(FLOOD | row)).iloc[0]
    assert (dam.dam_kind, dam.head_basis) == (kind, "")
    assert np.isnan(dam.head_ft)


@pytest.mark.parametrize("name", ["Van Dyke Dam", "Dike Lake", "Ash Dam and Saddle Dam", "Lock Haven"])
def test_a_name_alone_does_not_mislead(table, name):
    assert add_heads(table({"name": name, "nid_height_ft": 20}))["dam_kind"].item() == "other"


def test_an_elevation_typed_as_hydraulic_height_is_ignored(table):
    assert add_heads(table({"hydraulic_height_ft": 1210, "dam_height_ft": 20}))["head_ft"].item() < 20


@given(st.floats(1, 700), st.floats(50, 1e5), st.sampled_from(["navigation", "flood control", ""]))
def test_an_estimate_lies_below_the_height_and_has_a_spread(table, height, storage, purpose):
    row = {"hydraulic_height_ft": height, "normal_storage_acre_ft": storage, "purposes": purpose}
    dam = add_heads(table(FLOOD | row)).iloc[0]
    assert 0 < dam.head_ft < height
    assert dam.head_log_sd > 0
