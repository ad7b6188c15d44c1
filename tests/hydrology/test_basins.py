import numpy as np
import pytest

from headrace.hydrology.basins import huc_basin, river_key
from headrace.hydrology.geo import position_km, separation


@pytest.mark.parametrize(
    ("river", "station"),
    [
        ("ST LOUIS RIVER", "ST. LOUIS RIVER AT SCANLON, MN"),
        ("Mississippi", "MISSISSIPPI RIVER BELOW L&D 2 AT HASTINGS, MN"),
        ("OTTERTAIL RIVER", "OTTER TAIL RIVER BL ORWELL D NR FERGUS FALLS, MN"),
        ("Root River, South Branch", "S. FK. ROOT R NR HOUSTON,MN"),
        ("RED RIVER", "RED RIVER OF THE NORTH NEAR GEORGETOWN, MN"),
        ("Rice Cr.", "Rice Creek above Mounds View"),
    ],
)
def test_spellings_of_one_river_agree(river, station):
    assert river_key(river) == river_key(station) != ""


@pytest.mark.parametrize(
    "river",
    ["TR-SIOUX RIVER", "SIOUX RIVER - TRIB", "SIOUX RIVER OS", "LITTLE SIOUX", "SIOUX CREEK", "N FK SIOUX R"],
)
def test_tributaries_and_relatives_are_other_rivers(river):
    assert river_key(river) != river_key("SIOUX RIVER AT ANYWHERE, IA")


@pytest.mark.parametrize("name", ["", "UNKNOWN", "Unnamed creek", "RIVER", "nan"])
def test_a_nameless_river_matches_nothing(name):
    assert river_key(name) == ""


def test_hydrologic_units_give_their_subregion():
    assert {huc_basin(huc) for huc in ("07010206", "7010206", "7010206.0", "070102060101")} == {"huc-0701"}
    assert huc_basin("") == ""


def test_a_degree_is_111_km_and_null_island_is_nowhere():
    points = position_km(np.array([45.0, 46, 0, 95]), np.array([-93.0, -93, 0, -93]))
    assert separation(points[0], points[1:]) == pytest.approx([111.19, np.nan, np.nan], abs=0.01, nan_ok=True)
