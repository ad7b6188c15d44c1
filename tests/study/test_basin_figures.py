"""The basin means that gages and sites may carry."""

import pytest


def test_basin_figures_as_columns(load):
    study = load(
        "sites: sites.csv\ngages: gages.csv",
        sites="id,Precipitation (mm),Temperature (°C),Basin elevation (m)\na,690,-1.9,2900\n",
        gages="id,precip_mm,temp_c,elevation_m\n09034250,690,-1.9,2900\n",
    ).study
    for place in (*study.sites, *study.gages):
        assert (place.precip_mm, place.temp_c, place.elevation_m) == (690, -1.9, 2900)


@pytest.mark.parametrize("heading", ["Elevation", "Elevation (ft)", "Precip (in)", "temp_f"])
def test_a_column_that_only_resembles_one_is_the_users_own(load, heading):
    loaded = load("sites: sites.csv", sites=f"id,{heading}\na,45\n")
    assert loaded.study.sites[0].model_fields_set == {"id"}
    assert "ignored" in loaded.notes[0].message


@pytest.mark.parametrize("key", ["precip_mm: 32", "temp_c: 45", "elevation_m: 9500"])
def test_customary_units_are_refused(refusal, key):
    assert key.partition(":")[0] in refusal(f"sites: [{{id: a, {key}}}]")[0]
