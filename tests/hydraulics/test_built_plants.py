import pytest
from in_memory import benchmark


@pytest.mark.slow
def test_energy_at_built_plants_is_near_their_meters(shared, tmp_path):
    plants = benchmark("built_plants")
    metered = plants.metered_plants(shared / "real")
    rows = plants.compared(metered, plants.study_of(metered, shared / "real", tmp_path), tmp_path / "out")
    gaged = plants.skill(rows[rows.flow_source.str.contains("^own|same")])
    assert gaged["plants"] >= 35
    assert 0.88 <= gaged["median_ratio"] <= 1.12
    assert gaged["median_error_pct"] <= 25
    assert 70 <= gaged["within_band_pct"] <= 92
    assert 70 <= plants.skill(rows)["within_band_pct"] <= 92
