"""The real workflow and the real clients against the fake services."""

import json
import shutil

import numpy as np
import pytest
import yaml
from loopback import Loopback, daily
from runs import (
    CHECKOUT,
    dam,
    river,
    rules_run,
    services,
    succeeded,
    table,
    tables,
    with_environment,
    write_study,
)

A, B = "05331000", "05330000"
KEY = "a-secret-key-0123456789"


@pytest.fixture
def server():
    with Loopback() as running:
        running.add_gage(A, river(1))
        running.add_gage(B, river(2, 700), latitude=45.5)
        yield running


def fetched_study(folder, server, *gages, **keys):
    sites = [dam(f"at-{gage}", gage) for gage in gages]
    return write_study(folder, **{"gages": list(gages), "sites": sites, "services": services(server)} | keys)


def test_fetch_through_faults_add_a_gage_and_refresh(headrace, server, tmp_path):
    study, out = fetched_study(tmp_path, server, A), tmp_path / "results" / "study"
    server.page_size = 1500
    server.inject(429, path="daily", retry_after=0)
    server.inject(503, path="daily", page=2)
    server.inject("cut", path="daily", page=3)
    server.inject("html", path="monitoring-locations")
    server.inject("empty", path="time-series-metadata")
    succeeded(headrace("run", study, cwd=tmp_path, env=with_environment(API_USGS_PAT=KEY)))
    site = table(out, "sites").iloc[0]
    assert (site.flow_years, site.mean_flow_cfs) == pytest.approx((12, 1.1 * 1500), rel=1e-3)
    assert not [file for file in tmp_path.rglob("*") if file.is_file() and KEY.encode() in file.read_bytes()]

    server.log.clear()
    fetched_study(tmp_path, server, A, B)
    succeeded(headrace("run", study, cwd=tmp_path))
    assert {gage for call in server.log for gage in call.gages} == {B}

    before = table(out, "ranking").set_index("site_id")
    for day in river(2, first="2015-01-01", last="2015-03-31").index:
        server.revise(B, day, 2000.0)
    succeeded(headrace("refresh", study, cwd=tmp_path))
    after, changes = table(out, "ranking").set_index("site_id"), table(out, "changes").set_index("site_id")
    assert (
        list(changes.index) == [f"at-{B}"] and f"gage {B}: 90 earlier days revised" in changes.cause.iloc[0]
    )
    assert changes.energy_mwh_before.iloc[0] == before.energy_mwh[f"at-{B}"]
    assert changes.energy_mwh_after.iloc[0] == after.energy_mwh[f"at-{B}"] != before.energy_mwh[f"at-{B}"]


def test_offline_says_what_is_missing(headrace, server, tmp_path):
    done = headrace("run", fetched_study(tmp_path, server, A), "--offline", cwd=tmp_path)
    assert done.returncode == 75 and f"usgs-daily/{A}" in done.stderr and server.log == []


@pytest.mark.slow
def test_the_lock_gives_the_same_bytes_with_no_request(headrace, server, tmp_path):
    study = fetched_study(tmp_path, server, A, B)
    succeeded(headrace("run", study, "--out", "first", cwd=tmp_path))
    server.revise(A, "2015-05-01", 9999.0)
    server.log.clear()
    succeeded(headrace("run", study, "--out", "second", cwd=tmp_path))
    assert server.log == [] and tables(tmp_path / "second") == tables(tmp_path / "first")


@pytest.mark.slow
def test_a_refresh_takes_complete_water_years_and_then_has_nothing_to_redo(headrace, server, tmp_path):
    study, out = fetched_study(tmp_path, server, A), tmp_path / "results" / "study"
    succeeded(headrace("refresh", study, "--through", 2020, cwd=tmp_path))
    assert table(out, "yearly_flow").water_year.max() == 2020
    succeeded(headrace("refresh", study, "--through", 2021, cwd=tmp_path))
    assert table(out, "yearly_flow").water_year.max() == 2021
    assert "water year 2021 added" in table(out, "changes").cause.iloc[0]
    assert json.loads((tmp_path / "study.lock.json").read_text())["through_water_year"] == 2021

    flows = (out / "work" / "flows" / "base" / "days.parquet").stat().st_mtime_ns
    succeeded(headrace("refresh", study, "--through", 2021, cwd=tmp_path))
    assert table(out, "changes").empty and "simulate_energy" not in rules_run(out)
    assert (out / "work" / "flows" / "base" / "days.parquet").stat().st_mtime_ns == flows


@pytest.mark.slow
def test_a_service_that_stays_down_loses_nothing(headrace, server, tmp_path):
    study, out = fetched_study(tmp_path, server, A, "05999999"), tmp_path / "results" / "study"
    succeeded(headrace("run", study, cwd=tmp_path))
    assert {"05999999", "at-05999999"} <= set(table(out, "problems").query("severity == 'error'").id)
    before = tables(out), (tmp_path / "study.lock.json").read_bytes()
    server.inject(500, times=None)
    for command in ("refresh", "run"):
        done = headrace(command, study, cwd=tmp_path)
        assert done.returncode == 75 and "USGS" in done.stderr and len(done.stderr) < 1000
        assert (tables(out), (tmp_path / "study.lock.json").read_bytes()) == before
        fetched_study(tmp_path, server, A, B)


@pytest.mark.slow
def test_reservoir_records_ratings_and_river_gages_reach_the_results(headrace, server, tmp_path):
    flows = river(3, first="2016-10-01")
    server.add_cwms("Dam.Flow-Out.Ave.~1Day.1Day.REV", flows, office="MVP", unit="cfs")
    server.add_rise(4314, daily("2016-10-01", "2022-09-30", 860.0), unit="ft")
    server.add_rating(A, [(1.0, 10.0), (3.0, 900.0), (12.0, 40000.0)], file_type="base")
    stages = np.linspace(1.5, 9, 30)
    server.add_measurements(B, [(f"2019-07-{i + 1:02}", h, 90 * (h - 1) ** 2) for i, h in enumerate(stages)])
    server.add_reach(-93.0, 45.1, upstream=[B])
    sites = [
        {
            "id": "reservoir",
            "flow": {"cwms": "Dam.Flow-Out.Ave.~1Day.1Day.REV", "office": "MVP"},
            "headwater": {"rise": 4314},
            "tailwater": {"usgs_rating": A, "datum_ft": 800},
        },
        {
            "id": "measured",
            "flow": {"usgs": A},
            "headwater": 50,
            "tailwater": {"usgs_measurements": B, "datum_ft": 0},
        },
        {"id": "ungaged", "latitude": 45.1, "longitude": -93.0, "drainage_area_sqmi": 1000, "head_ft": 30},
    ]
    study = fetched_study(tmp_path, server, A, sites=sites, find_gages={"along_river_km": 100})
    succeeded(headrace("run", study, "--out", "out", cwd=tmp_path))
    found = table(tmp_path / "out", "sites").set_index("site_id")
    assert found.head_ft["reservoir"] == pytest.approx(56.5, abs=0.6)
    assert found.head_ft["measured"] == pytest.approx(49 - (river(1).median() / 90) ** 0.5, abs=0.05)
    assert table(tmp_path / "out", "donors").gage_id.iloc[0] == B  # farther off than A, but on the river


@pytest.mark.slow
def test_the_live_example_needs_nothing_but_the_services(headrace, tmp_path):
    header = "Dam Name,NID ID,State,Latitude,Longitude,NID Height (Ft),Drainage Area (Sq Miles),Purposes"
    header += ",River or Stream Name"
    dams = [
        f"Dam {i},MN9000{i},MN,{44.3 + i / 3},{-93.2 - i / 5},{25 + 5 * i},{900 * i},Recreation,River {i}"
        for i in range(1, 6)
    ]
    with Loopback() as server:
        server.nid = "\n".join(
            ["Data Last Updated:,2026-1-1", header, *dams, "Far,WI90001,WI,44,-90,30,900,Other,X"]
        )
        for i in range(8):
            area = 400.0 * (i + 1)
            place = {"latitude": 44 + i / 3, "longitude": -93 - i / 5, "drainage_area_sqmi": area}
            server.add_gage(f"0530{i}000", river(i, 0.6 * area), **place)
        shutil.copy(CHECKOUT / "config" / "minnesota.yaml", tmp_path)
        with (tmp_path / "minnesota.yaml").open("a") as study:
            yaml.safe_dump({"services": services(server)}, study)
        succeeded(headrace("run", "minnesota.yaml", cwd=tmp_path))
    sites = table(tmp_path / "results" / "minnesota", "sites")
    assert list(sites.site_id) == [f"MN9000{i}" for i in range(1, 6)]
    assert list(sites.mean_flow_cfs) == pytest.approx(list(0.6 * sites.drainage_area_sqmi), rel=0.05)
    assert len(table(tmp_path / "results" / "minnesota", "ranking")) == 15
