import pandas as pd
import pytest

from headrace.screening.areas import fill_areas, flag_areas
from headrace.screening.heads import add_heads
from headrace.screening.power import add_power
from headrace.screening.screen import screen
from headrace.screening.structures import one_row_per_dam


@pytest.fixture(scope="session")
def table():
    """Makes an inventory from partial rows. Dams lie far apart unless a row says where it is."""

    def make(*rows):
        return pd.DataFrame(
            {"site_id": f"XX{i:05}", "name": "", "latitude": 30.0 + i / 10, "longitude": -100.0} | row
            for i, row in enumerate(rows)
        )

    return make


@pytest.fixture(scope="session")
def screened():
    """Runs every step, with half a cfs for each square mile standing in for the gages."""

    def run(structures):
        dams = add_power(add_heads(flag_areas(fill_areas(one_row_per_dam(structures)))))
        return screen(dams.assign(mean_flow_cfs=dams["drainage_area_sqmi"] / 2)).set_index("site_id")

    return run
