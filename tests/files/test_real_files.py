"""The agencies' own files, against the figures that are listed with them."""

import csv
import re

import numpy as np
import pytest

from headrace.errors import InputError
from headrace.hydrology.checks import check_record
from headrace.sources.files.curves import read_curves
from headrace.sources.files.inventory import read_inventory
from headrace.sources.files.ratings import read_measurements, read_rating
from headrace.sources.files.series import read_series
from headrace.sources.files.table import read_table


def summary(path, quantity="flow", **keys):
    return check_record(read_series(path, quantity, **keys)).summary


def plain_rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_every_gage_and_only_the_two_with_false_zeros(shared):
    gages = plain_rows(shared / "real/flows/gages.csv")
    assert len(gages) == 35
    for gage in gages:
        found = summary(shared / "real/flows" / gage["file"], station=gage["site_no"])
        false = {"05330000": 50, "05355200": 49}.get(gage["site_no"], 0)
        assert (found["first_day"], found["last_day"]) == (gage["first_day"], gage["last_day"])
        assert (found["false_zero_days"], found["zero_days"]) == (false, int(gage["zero_days"]) - false)
        assert found["days"] == int(gage["days_with_value"]) - false
        assert found["missing_days"] == int(gage["days_missing"]) + false
        listed_mean = found["mean"] * found["days"] / (found["days"] + false)
        assert listed_mean == pytest.approx(float(gage["mean_cfs"]), abs=0.051)
        if provisional := {"05330000": 770, "05131500": 101}.get(gage["site_no"]):
            assert found["provisional_days"] == provisional
        if gage["site_no"] == "04024000":
            assert round(100 * found["estimated_days"] / found["days"]) == 21


def test_dart_reservoirs(shared):
    paths = sorted(shared.glob("real/reservoirs/dart_*.csv"))
    assert len(paths) == 6
    for path in paths:
        rows = plain_rows(path)
        found = summary(path, column="spill_kcfs", unit="kcfs")
        assert (found["first_day"][:4], found["last_day"][:4]) == ("2005", "2018")
        assert found["mean"] == pytest.approx(1000 * np.mean([float(row["spill_kcfs"]) for row in rows]))
        assert summary(path, "level")["days"] == len(rows) - ("monumental" in path.name)
    assert summary(paths[0], column="outflow_kcfs")["missing_days"] == 321


@pytest.mark.parametrize(
    ("name", "column", "first", "last"),
    [
        ("real/reservoirs/usbr_glen_canyon.csv", "Inflow** (cfs)", "1963-03-11", "2021-11-16"),
        ("real/reservoirs/usbr_flaming_gorge.csv", "Total Release (cfs)", "1962-11-01", "2021-10-18"),
        ("real/reservoirs/cdec_shasta.csv", "SHA_OUTFLOW_CFS", "2000-10-01", "2020-09-30"),
        ("real/reservoirs/wsc_rainy_lake.csv", None, "1905-10-25", "2014-12-31"),
        ("recorded/rise/download_el_vado_release.csv", None, "1975-01-01", "2023-03-16"),
        ("recorded/by-hand/cdec_daily_outflow.csv", None, "2019-11-04", "2020-02-03"),
        ("recorded/by-hand/rise_resaved_semicolons.csv", None, "2008-01-01", "2009-02-02"),
        ("recorded/by-hand/usgs_daily_legacy.rdb", None, "2012-09-01", "2012-10-01"),
        ("recorded/by-hand/usgs_daily_resaved_utf16.txt", None, "1970-10-01", "1971-11-03"),
        ("recorded/by-hand/waterdata_daily.csv", None, "2018-02-12", "2018-03-18"),
    ],
)
def test_periods(shared, name, column, first, last):
    found = summary(shared / name, column=column)
    assert (found["first_day"], found["last_day"], found["false_zero_days"]) == (first, last, 0)


def test_green_mountain_repeats_days_and_has_a_long_gap(shared):
    found = summary(shared / "recorded/rise/download_green_mountain_release.csv")
    assert (found["conflicting_days"], found["longest_gap_days"] // 365) == (1, 15)


def test_oroville_pumps_back_and_really_spilled_99999_cfs(shared):
    checked = check_record(
        read_series(shared / "real/reservoirs/cdec_oroville.csv", "flow", column="ORO_OUTFLOW_CFS")
    )
    assert (checked.summary["negative_days"], checked.summary["sentinel_days"]) == (67, 0)
    assert any(level == "warning" and "99999 on 3 days" in text for level, text in checked.findings)


def test_hourly_bonneville(shared):
    path = shared / "real/reservoirs/usace_bonneville_hourly.csv"
    column = "BON.Flow-Out.Ave.1Hour.1Hour.CBT-REV [kcfs]"
    record = check_record(read_series(path, "flow", column=column)).record
    hours = [float(row[column]) for row in plain_rows(path) if row["Date Time"].startswith("01-Jan-2022")]
    assert (str(record.dates[0]), str(record.dates[-1])) == ("2022-01-01", "2024-12-31")
    assert record.values[0] == pytest.approx(1000 * np.mean(hours))


def test_generation_keeps_its_totals(shared):
    path = shared / "real/generation/monthly_net_generation.csv"
    rows = plain_rows(path)
    for plant in {row["eia_plant_id"] for row in rows}:
        found = summary(path, "energy", where={"eia_plant_id": int(plant)})
        total = sum(float(row["net_generation_mwh"]) for row in rows if row["eia_plant_id"] == plant)
        assert found["mean"] * found["days"] == pytest.approx(total)
    path = shared / "real/generation/usace_bonneville_monthly.csv"
    found = summary(path, "energy", column="net_generation_to_bpa_mwh")
    assert (found["first_day"], found["last_day"]) == ("2023-01-01", "2025-01-31")


@pytest.mark.parametrize(
    ("name", "rows", "cause"),
    [
        ("real/flows/usgs_sites_mn.csv", 114, "no column of dates"),
        ("real/generation/plants.csv", 44, "no column of dates"),
        ("real/reservoirs/reservoirs.csv", None, "no column of dates"),
        ("recorded/by-hand/usgs_site_legacy.rdb", 2, "no column of dates"),
        ("recorded/by-hand/waterdata_time_series_metadata.csv", None, "Set `date_column`"),
        ("recorded/by-hand/waterdata_field_measurements.csv", 16, "no unit of flow"),
    ],
)
def test_tables_that_are_no_flow_series(shared, name, rows, cause):
    assert len(read_table(shared / name)) == (rows or len(plain_rows(shared / name)))
    with pytest.raises(InputError, match=re.escape(cause)):
        read_series(shared / name, "flow")


@pytest.mark.parametrize(
    ("name", "rows", "areas"),
    [
        ("real/dams/nid_2013_mn.csv", 1005, 569),
        ("real/dams/nid_2013_national.csv.gz", 74096, 56865 - 10),  # Ten areas are written as 0.
        ("real/dams/nid_2018_mn.csv", 1187, 0),
        ("real/dams/nid_2021_mn_partial.csv", 75, 73),
        ("recorded/nid/virginia_recent_export_head.csv", 2, 2),
        ("recorded/nid/washington_2022_export.csv", 838, 698),
        ("data/minnesota-1983/dams.csv", 849, 801),
    ],
)
def test_inventories(shared, name, rows, areas):
    dams = read_inventory(shared / name)
    assert (len(dams), dams.drainage_area_sqmi.count()) == (rows, areas)
    assert dams.structure_id.is_unique
    assert dams.site_id[~dams.is_associated].is_unique
    assert (dams.state.str.len() == 2).all()


def test_the_1983_tables(shared):
    dams = read_inventory(shared / "data/minnesota-1983/dams.csv").set_index("site_id")
    assert (dams.mean_flow_cfs["MN00001"], dams.mean_flow_cfs["MN00232"]) == (10, 36)
    assert dams.drainage_area_is_upper_bound["MN00002"]
    assert (dams.powered.sum(), dams.powered.isna().sum()) == (25, 3)
    curves = read_curves(shared / "data/minnesota-1983/curves.csv")
    assert [curve.exceedance_pct for curve in curves.values()] == [list(range(100, -1, -5))] * 65


def test_ratings_and_measurements(shared):
    counts = {
        "05330000": 1118,
        "01594440": 142,
        "09185600": 15,
        "09261000": 36,
        "10154200": 22,
        "10131000": 17,
    }
    found = {path.name[:8]: read_measurements(path) for path in shared.glob("real/ratings/*_measurements.*")}
    assert {gage: len(pairs.flow_cfs) for gage, pairs in found.items()} == counts
    assert (found["05330000"].flow_cfs.min(), found["05330000"].flow_cfs.max()) == (103, 108_000)
    assert (found["09185600"].sigma_cfs > 0).all()
    base = read_rating(shared / "real/ratings/01594440_base_rating.rdb")
    assert (len(base.stage_ft), base.logarithmic, base.offsets_ft) == (11, True, (2.0,))
    exsa = read_rating(shared / "recorded/usgs/rating_12363000_exsa.rdb")
    assert (exsa.stage_ft[0], exsa.flow_cfs[0], exsa.logarithmic) == (1.7, 1500, False)
    with pytest.raises(InputError, match="no discharge"):
        read_measurements(shared / "recorded/by-hand/waterdata_field_measurements.csv")
