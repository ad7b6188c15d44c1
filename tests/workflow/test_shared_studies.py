"""Studies over real records, run as written."""

import pytest
from runs import succeeded, table, write_study

pytestmark = pytest.mark.slow


def test_minnesota_inventory(headrace, shared, tmp_path):
    succeeded(
        headrace("run", shared / "studies" / "minnesota-inventory.yaml", "--out", tmp_path, "--offline")
    )
    screening, ranking = table(tmp_path, "screening").set_index("site_id"), table(tmp_path, "ranking")
    assert (screening[~screening.kept].reason.str.len() > 10).all()
    assert not screening.powered[ranking.site_id].any()
    assert not screening.kept[screening.name.str.upper() == "LITTLE LAKE"].any()
    leaders = screening.loc[ranking.query("method == 'present-day' and rank <= 20").site_id]
    assert (leaders.drainage_area_sqmi > 100).all()
    assert (leaders.head_ft[leaders.name.str.contains("LOCK")] < 15).all()
    skill = table(tmp_path, "flow_skill").set_index("statistic")
    assert (skill.median_error_pct[["mean", "q30", "q50"]] <= [10, 10, 20]).all()
    assert skill.band_coverage_pct.between(70, 90).all()


def test_metered_plants(headrace, shared, tmp_path):
    written = (shared / "studies" / "metered-plants.yaml").read_text()
    study = tmp_path / "study.yaml"
    study.write_text(written.replace("../real", str(shared / "real")) + "calibration: true\n")
    succeeded(headrace("run", study, "--out", tmp_path / "out", "--offline"))
    plants = table(tmp_path / "out", "verification").set_index("site_id")
    columbia = plants.drop(["glen-canyon", "shasta"])
    assert len(plants) == 7 and plants.bias_pct.abs().max() <= 8 and columbia.bias_pct.abs().max() <= 5
    assert columbia.holdout_bias_pct.abs().max() <= 3 and (columbia.holdout_months < columbia.months).all()


def test_st_louis_river(headrace, shared, tmp_path):
    succeeded(headrace("run", shared / "studies" / "st-louis-river.yaml", "--out", tmp_path, "--offline"))
    ranking, sites = table(tmp_path, "ranking"), table(tmp_path, "sites")
    assert ranking.groupby("method").size().tolist() == [5, 5, 5]
    assert (sites.mean_flow_cfs / sites.drainage_area_sqmi).round(6).nunique() == 1
    assert "error" not in set(table(tmp_path, "problems").severity)


def test_shasta_as_a_storage_project(headrace, shared, tmp_path):
    inflow = {"file": str(shared / "real/reservoirs/cdec_shasta.csv"), "column": "SHA_INFLOW_CFS"}
    points = [(552_000, 840), (4_552_000, 1067)]
    curve = [{"storage_acre_ft": volume, "elevation_ft": level} for volume, level in points]
    site = {"id": "shasta", "inflow": inflow, "tailwater": 580, "storage": {"curve": curve}}
    study = write_study(tmp_path, methods=["multipurpose-1960"], sites=[site])
    succeeded(headrace("run", study, "--out", tmp_path / "out", "--offline"))
    (dam,), (pool,) = (table(tmp_path / "out", name).itertuples() for name in ("sites", "storage"))
    assert dam.head_ft == pytest.approx((840 + 1067) / 2 - 580)
    assert dam.head_source == "headwater of the half-full pool, tailwater constant"
    assert "2011" < pool.critical_start < pool.critical_end < "2017"
