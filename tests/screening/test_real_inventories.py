import numpy as np
import pandas as pd
import pytest

from headrace.screening.screen import region_1983
from headrace.sources.files.inventory import read_inventory
from headrace.sources.published import published_table

POWERED = (
    "THOMSON$|BLANCHARD|DAM #?[12]$|ST ANTHONY|RAPIDAN|INTERNATIONAL F|RAINY LAKE|SARTELL|BYLLESBY|SCANLON"
)


@pytest.fixture(scope="module")
def minnesota(shared, screened):
    return screened(read_inventory(shared / "real/dams/nid_2013_mn.csv"))


@pytest.fixture(scope="module")
def nation(shared, screened):
    return screened(read_inventory(shared / "real/dams/nid_2013_national.csv.gz"))


def test_the_regions_agree_with_the_printed_labels(shared):
    dams = pd.read_csv(shared / "data/minnesota-1983/dams.csv").dropna(subset="region")
    flow = dams[["mean_flow_cfs", "mean_flow_high_cfs"]].max(axis=1)
    assert ((region_1983(dams["hydraulic_height_ft"], flow) == dams["region"]).sum(), len(dams)) == (832, 847)


def test_minnesotas_known_faults_are_mended(minnesota):
    assert minnesota.index.is_unique
    assert minnesota.loc["MN83004", "duplicate_of"] == "MN00514"
    assert minnesota.loc["MN00588", "head_ft"] == pytest.approx(2.9, abs=0.05)
    assert "3,260 sq mi" in minnesota.loc["MN01552", "reason"]
    assert minnesota.loc[minnesota["kept"], "potential_kw"].idxmax() == "MN00507"
    assert minnesota.loc["MN00612", "kept"]  # stores water for plants downstream, and has none


@pytest.mark.parametrize("file", ["nid_2013_mn.csv", "nid_2018_mn.csv", "nid_2021_mn_partial.csv"])
def test_no_powered_minnesota_dam_passes(shared, screened, file):
    dams = screened(read_inventory(shared / "real/dams" / file))
    listed = dams.index.isin(published_table("inventory/powered_dams.csv")["site_id"])
    named = dams["name"].str.upper().str.contains(POWERED) & (dams["drainage_area_sqmi"] > 500)
    assert listed.any()
    assert dams["powered"][listed | named].all()
    assert dams["reason"].str.endswith(".").all()


def test_every_listed_plant_has_a_powered_dam_near_it(shared, nation):
    powered = nation[nation["powered"]]
    for plant in pd.read_csv(shared / "real/generation/plants.csv").itertuples():
        miles = 69 * np.hypot(powered["latitude"] - plant.Lat, 0.7 * (powered["longitude"] - plant.Lon))
        assert miles.min() < (6 if plant.PtName == "Taplin Gorge" else 3), plant.PtName  # its position is off


def test_areas_in_acres_are_caught_and_dams_with_a_published_head_are_not(nation):
    assert (nation.loc[["GA02060", "MO20023", "MO20036", "OK22289", "WY01404"], "area_doubt"] != "").all()
    assert (nation.loc[nation["head_basis"] == "published", "area_doubt"] == "").all()


def test_the_shipped_heads_are_the_studies(shared):
    corps = pd.read_csv(shared / "data/usace-2013/sites.csv").query("data_class != 'monthly'")
    curves = pd.read_csv(shared / "data/minnesota-1983/curves.csv").query("exceedance_pct == 50")
    printed = {
        "USACE 2013": dict(zip(corps["nid_id"], corps["head_ft"], strict=True)),
        "Minnesota 1983": dict(
            zip(curves["nid_id"], curves["headwater_ft"] - curves["tailwater_ft"], strict=True)
        ),
    }
    heads = published_table("inventory/published_heads.csv")
    ids = heads["printed_id"].fillna(heads["site_id"])
    expected = [printed[source][site] for source, site in zip(heads["source"], ids, strict=True)]
    assert heads["head_ft"].tolist() == pytest.approx(expected, abs=0.051)
