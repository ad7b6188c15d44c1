"""A low dam of the inventory, through the stages."""

import numpy as np
import pytest
from in_memory import tables_of
from runs import river

INVENTORY = """NID ID,Dam Name,State,Latitude,Longitude,NID Height (Ft),Drainage Area (Sq Miles)
MN00587,Lock & Dam #7,MN,43.865,-91.309,41,62340
KY03032,Meldahl Locks and Dam,KY,38.797,-84.172,80,62000
MN09999,High Dam,MN,46,-94,200,62000
KY03058,Cannelton,KY,37.9,-86.707,,62000
"""
QUICK = {"present-day": {"draws": 0, "exceedance_pct": [30]}}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("levels")
    (folder / "dams.csv").write_text(INVENTORY)
    flow = river(1, 35_000, last="2015-09-30").rename_axis("date").rename("flow_cfs")
    flow.to_csv(folder / "flow.csv")

    def tables(site_id, methods=("present-day",), **keys):
        site = {"id": site_id, "flow": {"file": str(folder / "flow.csv")}, "powered": False} | keys
        inventory = {"file": str(folder / "dams.csv")}
        return tables_of(inventory=inventory, sites=[site], methods=list(methods), assumptions=QUICK)

    tables.median_cfs = flow.median()
    return tables


def level_ft(tables, side, flow_cfs):
    rating = tables["ratings"].query("side == @side")
    assert rating.flow_cfs.is_monotonic_increasing
    return np.interp(flow_cfs, rating.flow_cfs, rating.elevation_ft)


def test_floods_drown_lock_and_dam_7(study):
    tables = study("MN00587")
    flows = [20_000, 80_000, study.median_cfs, 400_000]
    below, above = (level_ft(tables, side, flows) for side in ("tailwater", "headwater"))
    assert tables["ratings"].estimated.all()
    assert below[1] - below[0] >= 2
    assert (above - below)[2:] == pytest.approx([4.12, 0], abs=0.02)
    assert tables["ranking"].head_source.item() == "published: USACE 2013, with an estimated tailwater"


def test_a_rising_tailwater_costs_energy(study):
    estimated, constant = (study("KY03032", **keys)["ranking"] for keys in ({}, {"head_ft": 27.54}))
    assert 0.9 < estimated.energy_mwh.item() / constant.energy_mwh.item() < 0.99


@pytest.mark.parametrize("keys", [{"head_ft": 6}, {"headwater": 639, "tailwater": 633}])
def test_the_users_head_wins(study, keys):
    tables = study("MN00587", **keys)
    assert "ratings" not in tables
    assert tables["ranking"].design_head_ft.item() == pytest.approx(0.97 * 6)


def test_the_users_rating_is_not_marked_as_estimated(study):
    tables = study("MN00587", headwater=639, tailwater={"table": [[0, 630], [200_000, 636]]})
    assert not tables["ratings"].estimated.any()
    assert level_ft(tables, "tailwater", 50_000) == pytest.approx(631.5, abs=0.01)


def test_a_high_dam_keeps_one_head(study):
    assert "ratings" not in study("MN09999")


@pytest.mark.parametrize("others", [(), ("present-day",)])
def test_a_dated_method_keeps_its_head_beside_any_other(study, others):
    tables = study("KY03032", methods=("usace-2013", *others))
    dated = tables["ranking"].query("method == 'usace-2013'")
    assert dated.design_head_ft.item() == pytest.approx(0.294 * 80)
    assert dated.head_source.item() == "estimated: navigation dam, 0.29 x inventory height"
    assert tables["sites"].head_ft.item() == pytest.approx(27.54 if others else 23.52)


def test_a_dated_method_sets_aside_a_lock_that_has_only_a_lift(study):
    tables = study("KY03058", methods=("present-day", "usace-2013"))
    assert tables["ranking"].method.tolist() == ["present-day"]
    assert tables["problems"].message[0].startswith("usace-2013: not assessed: it has no head")


def test_the_band_holds_the_models_own_error(study):
    def width(**spreads):
        assumptions = {"present-day": {"draws": 2000, **spreads}}
        tables = study("KY03032", head_ft=27, assumptions=assumptions)
        # The lower half of the band is lognormal; the upper one narrows towards the plant's capacity.
        ratio = tables["ranking"].energy_mwh / tables["ranking"].energy_p10_mwh
        return np.log(ratio.item()) / 1.2816, tables

    (whole, tables), (inputs, _) = width(), width(model_spread=0)
    assert (
        tables["energy_skill"].plant_class.tolist() == tables["sites"].plant_class.tolist() == ["known head"]
    )
    assert whole == pytest.approx(np.hypot(inputs, tables["sites"].model_log_sd.item()), rel=0.05)
    assert whole > 2 * inputs
    assert width(flow_spread=0, head_spread=0)[0] == pytest.approx(0)
