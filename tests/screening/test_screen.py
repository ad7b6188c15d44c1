import numpy as np
import pytest

from headrace.screening.screen import area_bound_sqmi, potential_kw, region_1983, screen

GOOD = {"head_ft": 20, "mean_flow_cfs": 7560, "drainage_area_sqmi": 19_000}


def test_potential_agrees_with_first_principles():
    watts = 0.85 * 1000 * 9.80665 * (7560 * 0.3048**3) * (20 * 0.3048)
    assert potential_kw(20, 7560) == pytest.approx(watts / 1000, rel=0.001)


def test_regions_and_bounds_at_their_edges():
    assert region_1983([25, 24.9, 11.3, 11.2, np.nan, 9], [125, 125, 100, 100, 9, np.nan]).tolist() == [
        *"ABBCCC"
    ]
    np.testing.assert_equal(area_bound_sqmi([9.9, 10, 29, 30, np.nan]), [100, 50, 30, 5, np.nan])


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ({"duplicate_of": "A"}, "The same dam as A."),
        ({"removed": True}, "It has been removed."),
        ({"powered": True, "powered_source": "a list"}, "It already has power (a list)."),
        ({"head_ft": None, "head_source": "none: dry"}, "It has no head (dry)."),
        ({"area_doubt": "acres"}, "Its drainage area is doubtful (acres)."),
        ({"mean_flow_cfs": None}, "It has no flow estimate."),
        ({"mean_flow_cfs": 0}, "Its mean flow is zero."),
    ],
)
def test_some_dams_go_even_without_the_screen(table, row, reason):
    dams = screen(table(GOOD | row, GOOD), enabled=False)
    assert dams["kept"].tolist() == [False, True]
    assert dams["reason"].tolist() == [reason, "Kept, in region A: 10,882 kW from 20.0 ft and 7,560 cfs."]


def test_region_c_goes_only_with_the_screen(table):
    dams = table(GOOD | {"mean_flow_cfs": 10})
    assert screen(dams)["reason"].item().startswith("Region C")
    assert screen(dams, enabled=False)["kept"].item()
    assert screen(dams, region_b=50)["kept"].item()


def test_a_bare_or_empty_inventory_passes_through(table, screened):
    assert screened(table({}))["reason"].item() == "It has no head (the inventory gives no height)."
    assert screened(table({})[:0]).empty
