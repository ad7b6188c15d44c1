import json

import numpy as np
import pandas as pd
import pytest
from loopback import Reply, daily, usgs

from headrace.errors import ServiceError
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store

GAGE = "05331000"
FLOW = Request("usgs-daily", GAGE)
LEVEL = Request("usgs-daily", GAGE, "level")
FLOWS = daily("2022-10-01", "2023-11-15", np.arange(411) / 7)


def test_a_paged_record_comes_whole_and_ends_with_the_water_year(server, study):
    server.add_gage(GAGE, FLOWS)
    server.revise(GAGE, "2023-01-05", None, approval="Provisional", qualifier=["ICE", "ESTIMATED"])
    server.revise(GAGE, "2023-01-06", -999999)
    server.page_size = 100
    table = study.table(FLOW).set_index("time")
    expected = FLOWS[:"2023-09-30"].copy()
    expected["2023-01-05":"2023-01-06"] = np.nan
    assert list(table.index) == list(expected.index)
    np.testing.assert_array_equal(table["value"], expected)
    assert table["qualifier"][table["qualifier"] != ""].tolist() == ["Provisional,ESTIMATED,ICE"]
    assert study.entry(FLOW).meta["unit"] == "ft^3/s"
    assert len(server.requests("daily")) == 5


def test_the_checksum_does_not_depend_on_paging(server, study, other_study):
    server.add_gage(GAGE, FLOWS)
    first = study.entry(FLOW)
    server.page_size = 137  # three exactly full pages, then an empty one
    assert other_study.entry(FLOW).sha256 == first.sha256


def test_gages_are_batched_and_a_new_one_is_fetched_alone(server, study):
    gages = [f"{5000000 + number:08d}" for number in range(21)]
    for number, gage in enumerate(gages):
        server.add_gage(gage, daily("2023-09-28", "2023-09-30", number))
    requests = [Request(kind, gage) for gage in gages for kind in ("usgs-daily", "usgs-site")]
    study.fetcher().get(requests[:-2])
    assert len(server.log) == 5  # one for the details, and two for each ten records
    server.log.clear()
    study.fetcher().get(requests)
    assert [call.gages for call in server.log] == [[gages[-1]]] * 3
    assert study.values(Request("usgs-daily", gages[7])).tolist() == [7, 7, 7]


def test_a_query_cancelled_for_its_length_is_split(server, study):
    for gage in (GAGE, "05330000"):
        server.add_gage(gage, FLOWS)
    server.inject(400, "daily", body={"description": "Long running query cancelled"})
    study.fetcher().get([FLOW, Request("usgs-daily", "05330000")])
    assert [len(call.gages) for call in server.requests("daily")] == [2, 1, 1]
    assert len(study.table(FLOW)) == 365


def test_a_lost_page_is_noticed_even_when_both_ends_came(server, study):
    def first_page_without_a_day(call):
        body = json.loads(usgs.items(server, call).content())
        if "time" not in call.params:
            kept = [row for row in body["features"] if row["id"] != "2023-02-02" and call.page == 1]
            body = {"features": kept, "links": [{"rel": "next", "href": f"{call.path}?cursor=2"}]}
        return Reply(body)

    server.add_gage(GAGE, FLOWS)
    server.answer("daily", first_page_without_a_day)
    with pytest.raises(ServiceError, match="left days out"):
        study.entry(FLOW)


def test_a_real_gap_across_the_end_of_the_water_year_is_kept(server, study):
    server.add_gage(GAGE, pd.concat([FLOWS[:"2023-06-30"], FLOWS["2023-11-01":]]))
    server.page_size = 144  # ends on an empty page, so the gap is asked for
    assert study.values(FLOW).index[-1] == pd.Timestamp("2023-06-30")


def test_rows_without_metadata_are_used_with_a_note(server, study):
    server.add_series(GAGE, FLOWS, listed=False, id="unlisted")
    meta = study.entry(FLOW).meta
    assert (meta["time_series_id"], meta["unit"]) == ("unlisted", "ft^3/s")
    assert "could not be checked" in meta["notes"][0]
    assert len(study.table(FLOW)) == 365


def test_ignored_filters_are_applied_again(server, study):
    def everything(call):
        call.params = {"limit": 50_000}
        return usgs.items(server, call)

    server.add_gage(GAGE, FLOWS)
    server.add_gage("05330000", FLOWS + 1)
    server.add_series(GAGE, FLOWS + 2, statistic="00001")
    server.add_series(GAGE, FLOWS + 3, "00065")
    server.answer("/items", everything)
    assert study.values(FLOW).tolist() == FLOWS[:"2023-09-30"].tolist()


def test_two_current_series_are_not_guessed_at(server, study):
    server.add_series(GAGE, FLOWS + 700, "00065", id="head", sublocation="Headwater")
    server.add_series(GAGE, FLOWS + 680, "00065", id="tail", sublocation="Tailwater")
    failure = study.entry(LEVEL).failure
    assert "Set time_series_id" in failure
    assert "tail (Tailwater, parameter 00065, 2022 to 2023)" in failure
    assert study.values(Request("usgs-daily", GAGE, "level", "tail")).iloc[0] == 680
    assert "It has: head" in study.entry(Request("usgs-daily", GAGE, "level", "typo")).failure


def test_the_clearly_current_series_is_used_and_not_merged(server, study):
    server.add_series(GAGE, daily("2015-01-01", "2015-12-31", 1), "62614", id="old")
    server.add_series(GAGE, FLOWS, "62615", id="new", statistic="00003")
    meta = study.entry(LEVEL).meta
    assert (meta["time_series_id"], meta["datum"], meta["unit"]) == ("new", "NAVD88", "ft")
    assert "old (parameter 62614, 2015 to 2015)" in meta["notes"][0]
    assert len(study.table(LEVEL)) == 365


def test_a_reservoir_read_once_a_day_has_a_level(server, study):
    server.add_series(GAGE, FLOWS + 900, "00062", statistic="32400")
    assert study.values(LEVEL).iloc[0] == 900


def test_details_measurements_and_ratings(server, study):
    server.add_gage(GAGE, name='RIVER, "UPPER"', latitude=44.9, longitude=-93.1, drainage_area_sqmi=36800)
    server.add_measurements(GAGE, [("2020-05-01", 4.5, 9000), ("2024-05-01", 5, 9900)])
    server.add_rating(GAGE, [(1, 10), (2, 50)], "base")
    server.add_rating("05330000", [(1, 10), (2, 50)], "base")
    server.add_rating("05330000", [(1, 11), (2, 55)])
    (site,) = study.table(Request("usgs-site", GAGE)).itertuples()
    assert site[1:6] == (GAGE, 'RIVER, "UPPER"', 44.9, -93.1, 36800)
    assert (site.huc, site.vertical_datum, np.isnan(site.altitude_ft)) == ("070102060101", "", True)
    visits = study.table(Request("usgs-measurements", GAGE))
    assert visits[["value", "measurement_rated"]].to_numpy().tolist() == [[9000, "Good"], [4.5, ""]]
    ratings = study.fetcher().get([Request("usgs-rating", gage) for gage in (GAGE, "05330000")])
    expanded, base = map(Store(study.root).text, ratings.values())
    assert base.startswith("# //STATION")
    assert base.endswith("2\t50\t*\n")
    assert expanded.endswith("2\t0.00\t55\t*\n")


def test_a_state_lists_each_stream_gage_with_daily_flow_once(server, study):
    server.add_gage(GAGE, FLOWS)
    server.add_series(GAGE, daily("1950-01-01", "1950-01-09", 1))
    server.add_gage("05330001", FLOWS, site_type="ST-CA")
    server.add_gage("05330002", FLOWS, state="WI")
    server.add_gage("05330003", FLOWS["2023-10-05":])
    server.add_gage("05330004")
    (gage,) = study.table(Request("usgs-state", "MN")).itertuples()
    assert (gage.id, gage.latitude) == (GAGE, 45)
    assert (gage.first_day, gage.last_day) == (pd.Timestamp("1950-01-01"), pd.Timestamp("2023-09-30"))
    with pytest.raises(ServiceError, match="no stream gage in Iowa"):
        study.entry(Request("usgs-state", "IA"))


def test_text_that_is_no_gage_number_reaches_no_query(server, study):
    assert "not a USGS gage number" in study.entry(Request("usgs-daily", "0533,1000")).failure
    assert server.log == []


def test_scattered_holes_are_asked_for_before_they_are_believed(server, study):
    def without_the_first_of_each_month(call):
        rows = json.loads(usgs.items(server, call).content())["features"]
        return Reply({"features": [row for row in rows if "time" in call.params or row["id"][-2:] != "01"]})

    server.add_gage(GAGE, FLOWS)
    server.answer("daily", without_the_first_of_each_month)
    with pytest.raises(ServiceError, match="left days out"):
        study.entry(FLOW)
    server.series.clear()
    server.add_series(GAGE, FLOWS[FLOWS.index.day != 1])
    assert len(study.table(FLOW)) == 365 - 12
