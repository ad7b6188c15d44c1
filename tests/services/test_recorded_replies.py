"""Real replies, replayed through the real clients."""

import json
import re
from datetime import date
from urllib.parse import parse_qs, urlsplit

import pandas as pd
import pytest
from loopback import Reply

from headrace.errors import ServiceError
from headrace.sources.downloads.lock import Lock, write_lock
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store
from headrace.sources.services import cwms, usgs_daily


@pytest.fixture
def recorded(shared, server, study):
    """Read a recording, with its links turned to the loopback server."""
    write_lock(study.lock_path, Lock(2027))  # after the last recording

    def read(name):
        text = (shared / "recorded" / name).read_text(encoding="utf-8")
        return text.replace("https://api.waterdata.usgs.gov", server.url)

    return read


@pytest.fixture
def replay(recorded, server):
    def serve(path, name, status=200):
        server.answer(path, lambda call: Reply(recorded(name), status))

    return serve


def properties(text):
    return [feature["properties"] for feature in json.loads(text)["features"]]


def test_three_daily_pages(server, study, recorded):
    pages = [recorded(f"usgs/daily_page{number}.json") for number in (1, 2, 3)]
    cursors = [None] + [
        parse_qs(urlsplit(json.loads(p)["links"][0]["href"]).query)["cursor"][0] for p in pages[:2]
    ]
    server.answer("daily", lambda call: Reply(pages[cursors.index(call.params.get("cursor"))]))
    table = study.table(Request("usgs-daily", "01646500"))
    sent = {row["time"]: float(row["value"]) for page in pages for row in properties(page)}
    assert table["time"].tolist() == list(pd.date_range("2026-09-20", "2026-09-30"))
    assert table["value"].tolist() == [sent[day] for day in sorted(sent)]
    assert set(table["qualifier"]) == {"Provisional"}


def test_a_replayed_last_page_adds_no_rows(study, replay):
    replay("daily", "usgs/daily_estimated_full_last_page.json")
    table = study.table(Request("usgs-daily", "05331000"))
    assert len(table) == 10
    assert "ESTIMATED" in set(table["qualifier"])


def test_ice_qualifiers(recorded):
    rows = pd.DataFrame(properties(recorded("usgs/daily_ice_qualifiers.json")))
    ice, both = (usgs_daily.parse(rows.iloc[[index]]).iloc[0] for index in (3, 5))
    assert (pd.isna(ice["value"]), ice["qualifier"]) == (True, "Provisional,ICE")
    assert both["qualifier"] == "ESTIMATED,ICE"


@pytest.mark.parametrize(
    ("gage", "name", "message"),
    [
        (
            "01375000",
            "time_series_metadata.json",
            "only 2026-07-06 to 2026-07-08 .* 1933-07-29 to 2026-11-06",
        ),
        ("01646500", "time_series_metadata_70_series_v0.json", "no values .* lists as 1930-03-01 to 2026"),
    ],
)
def test_the_daily_mean_is_found_among_real_series(study, replay, gage, name, message):
    replay("time-series-metadata", f"usgs/{name}")
    replay("daily", "usgs/daily_all_fields.json")
    try:
        said = study.entry(Request("usgs-daily", gage)).failure
    except ServiceError as error:  # with no row at all, and no other gage, it may be an outage
        said = str(error)
    assert re.search(message, said)


def test_gage_details_and_measurements(study, replay):
    replay("monitoring-locations", "usgs/monitoring_locations_one_v0.json")
    (site,) = study.table(Request("usgs-site", "01646500")).itertuples()
    assert (site.drainage_area_sqmi, site.vertical_datum) == (11560, "NAVD88")
    assert (round(site.latitude), round(site.longitude), len(site.huc)) == (39, -77, 12)
    replay("field-measurements", "usgs/field_measurements_v0.json")
    visits = study.table(Request("usgs-measurements", "05427718")).set_index("reading_type")
    assert visits.loc["Discharge", "time"].date() == date(2023, 11, 1)
    assert visits["value"].to_dict() == {"ReferencePrimary": 3.14, "Discharge": 16.6}


@pytest.mark.parametrize(("gage", "file_type"), [("12363000", "exsa"), ("01594440", "base")])
def test_ratings_lose_only_their_time_of_retrieval(server, study, recorded, gage, file_type):
    text = recorded(f"usgs/rating_{gage}_{file_type}.rdb")
    server.add_rating(gage, text, file_type)
    kept = Store(study.root).text(study.entry(Request("usgs-rating", gage)))
    assert kept.splitlines() == [line for line in text.splitlines() if "//RETRIEVED" not in line]


def test_nldi(study, replay, recorded, server):
    replay("position", "nldi/position.json")
    replay("navigation", "nldi/upstream_gages.json")
    table = study.table(Request("nldi", "-89.509,43.087", distance_km=50))
    assert "/comid/13294314/" in server.log[-1].path
    assert {f"USGS-{gage}" for gage in table["id"]} == {
        row["identifier"] for row in properties(recorded("nldi/upstream_gages.json"))
    }


def test_cwms_pages_and_errors(server, study, recorded, replay):
    server.answer(
        "timeseries", lambda call: Reply(recorded(f"cwms/timeseries_page{1 + ('page' in call.params)}.json"))
    )
    request = Request("cwms", "ARBU.Elev.Inst.1Hour.0.Ccp-Rev", office="SWT")
    assert list(study.values(request).index) == list(pd.date_range("2018-01-05", "2018-02-05", freq="h"))
    assert "UTC" in study.entry(request).meta["notes"][0]
    replay("timeseries", "cwms/error_404.json", 404)
    assert "There is no CWMS series" in study.entry(Request("cwms", "No.Such", office="SWT")).failure
    replay("timeseries", "cwms/timeseries_empty.json")
    assert "has no values" in study.entry(Request("cwms", "Empty", office="SWT")).failure


def test_cwms_local_time_datum_and_missing_values(recorded):
    body = json.loads(recorded("cwms/pool_elevation.json"))
    table, meta = cwms.parse(body["name"], body)
    assert (meta["unit"], meta["datum"], table["time"][0]) == ("m", "NGVD-29", pd.Timestamp("2026-11-17"))
    body = json.loads(recorded("cwms/pool_elevation_missing_values.json"))
    assert cwms.parse(body["name"], body)[0]["value"].isna().tolist() == [False] * 7 + [True] * 2


def test_rise(server, study, recorded, replay):
    replay("catalog-item", "rise/catalog_items.json")
    replay("result", "rise/result_4314_release_cfs.json")
    assert "only 2026-11-10 to 2026-11-15" in study.entry(Request("rise", "4314")).failure
    write_lock(study.lock_path, Lock(2027))
    without_a_period = recorded("rise/catalog_items.json").replace("temporalStartDate", "other")
    server.answer("catalog-item", lambda call: Reply(without_a_period))
    assert study.values(Request("rise", "4314"))["2026-11-15"] == 2092.58
    assert study.entry(Request("rise", "4314")).meta["unit"] == "cfs"


@pytest.mark.parametrize("name", ["washington_2022_export.csv", "virginia_recent_export_head.csv"])
def test_inventories_lose_only_their_line_of_date(server, study, recorded, name):
    server.nid = "Data Last Updated:,2026-9-23\n" + recorded(f"nid/{name}")
    entry = study.entry(Request("nid", "nation"))
    assert Store(study.root).text(entry) == recorded(f"nid/{name}")
    assert entry.marks["data_last_updated"] == "2026-9-23"
