"""One bad series must not stop a study, and an outage must not pass for many bad series."""

import json
import time

import numpy as np
import pytest
from loopback import Reply, daily, others, usgs

from headrace.errors import ServiceError
from headrace.sources.downloads.lock import read_lock
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store
from headrace.sources.services.addresses import Services

VALUES = daily("2023-06-01", "2023-09-30", np.arange(1, 50))
FLOWS = [Request("usgs-daily", f"0500000{number}") for number in range(4)]
CWMS = [Request("cwms", f"Dam{number}.Flow.Inst.1Day.0.rev", office="MVP") for number in range(4)]
RISE = [Request("rise", str(number)) for number in range(11, 15)]
KINDS = {"daily": FLOWS, "timeseries": CWMS, "result": RISE}
ENDPOINTS = {"daily": usgs.items, "timeseries": others.cwms_series, "result": others.rise_results}


def add(server, request, values=VALUES, **options):
    if request.kind == "usgs-daily":
        name = f"USGS-{request.id}"
        server.series = [each for each in server.series if each.metadata["monitoring_location_id"] != name]
        server.add_series(request.id, values, id=request.id, **options)
    else:
        {"cwms": server.add_cwms, "rise": server.add_rise}[request.kind](request.id, values, **options)


@pytest.fixture(autouse=True)
def _holdings(server):
    for request in (*FLOWS, *CWMS, *RISE):
        add(server, request)


def spoil(server, path, request, fault):
    """Let one series alone fail for good."""

    def answer(call):
        named = request.id in (*call.gages, call.params.get("name"), call.params.get("itemId"))
        if not named:
            return ENDPOINTS[path](server, call)
        if fault != "empty":
            return Reply({"message": "Injected fault"}, fault)
        rows = json.loads(ENDPOINTS[path](server, call).content()).get("features", [])
        return Reply(
            {"features": [row for row in rows if request.id not in str(row)], "values": [], "data": []}
        )

    server.answer(path, answer)


@pytest.mark.parametrize(("bad", "fault"), [(0, "empty"), (1, 500), (3, 504)])
@pytest.mark.parametrize("path", KINDS)
def test_one_bad_series_is_set_aside_by_name(server, study, path, bad, fault):
    requests = KINDS[path]
    spoil(server, path, requests[bad], fault)
    entries = study.fetcher(retries=1).get(requests)
    aside = entries.pop(requests[bad].key)
    assert aside.meta == {"set_aside": True} and requests[bad].id in aside.failure
    assert [len(Store(study.root).table(entry)) for entry in entries.values()] == [len(VALUES)] * 3
    assert sum(line.startswith("Note: ") and requests[bad].id in line for line in study.said) == 1


@pytest.mark.parametrize("path", KINDS)
def test_a_month_of_a_long_record_is_set_aside_until_a_refresh_finds_it_whole(server, study, path):
    request = KINDS[path][1]
    add(server, request, VALUES[-30:], period=("1960-10-01", "2023-09-30"))
    assert "only 2023-0" in study.fetcher().get(KINDS[path])[request.key].failure
    add(server, request, VALUES[-20:], period=("1960-10-01", "2023-09-30"))
    assert study.fetcher().refresh([request], 2023) == {}
    add(server, request)
    assert study.fetcher().refresh(KINDS[path], 2023) == {request.key: "now available"}


@pytest.mark.parametrize("period", [("2023-03-15", "2023-09-30"), ("2023-06-01", "2023-09-30")])
def test_most_of_a_record_is_used_with_a_warning(server, study, period):
    add(server, FLOWS[0], VALUES[:-10], period=period)
    (warning,) = study.entry(FLOWS[0]).meta["warnings"]
    assert f"2023-06-01 to 2023-09-20 for USGS gage {FLOWS[0].id}" in warning
    assert study.values(FLOWS[0]).tolist() == VALUES[:-10].tolist()
    assert len(server.requests("daily")) == 3  # only after the retries
    add(server, FLOWS[0])
    study.fetcher().refresh(FLOWS[:1], 2023)
    assert "warnings" not in study.entry(FLOWS[0]).meta


@pytest.mark.parametrize("fault", ["empty", 500, 503, 504, 429, 403])
@pytest.mark.parametrize("path", KINDS)
def test_an_outage_stops_the_run_and_sets_nothing_aside(server, study, path, fault):
    server.inject(fault, path, times=None)
    with pytest.raises(ServiceError) as caught:
        study.fetcher(retries=0).get(KINDS[path])
    assert caught.value.exit_status == 75
    assert not read_lock(study.lock_path).entries


@pytest.mark.parametrize("path", ["timeseries", "result"])
def test_a_lone_series_is_told_from_an_outage_by_a_probe(server, study, path):
    request = KINDS[path][0]
    server.inject(500, path, times=None)
    with pytest.raises(ServiceError, match="HTTP 500"):
        study.entry(request, retries=0)
    server.heal()
    spoil(server, path, request, 500)
    assert "set aside" in study.entry(request, retries=0).failure


def test_an_outage_that_ends_with_the_retries_costs_no_series(server, study):
    server.inject(503, "result", times=3)
    assert not any(entry.failure for entry in study.fetcher().get(RISE).values())


@pytest.mark.parametrize("fault", ["empty", "month", "gone"])
@pytest.mark.parametrize("path", KINDS)
def test_a_refresh_keeps_a_sound_record_when_its_series_goes_bad(server, study, path, fault):
    bad, good = KINDS[path][:2]
    before = study.fetcher().get([bad, good])[bad.key]
    add(server, good, VALUES + 1)
    if fault == "month":
        add(server, bad, VALUES[-30:], period=("1960-10-01", "2023-09-30"))
    elif fault == "gone":
        server.series = server.series[1:]
        del server.cwms["MVP", CWMS[0].id], server.rise[RISE[0].id]
    else:
        spoil(server, path, bad, fault)
    assert list(study.fetcher(retries=0).refresh([bad, good], 2023)) == [good.key]
    after = study.entry(bad)
    assert after.sha256 == before.sha256
    assert bad.id in after.meta["warnings"][0] and "is kept" in after.meta["warnings"][0]


def test_a_batch_is_split_down_to_one_gage_and_then_by_years(server, study, other_study):
    for request in FLOWS:
        add(server, request, daily("2019-10-01", "2023-09-30", np.arange(99)))
    whole = other_study.fetcher().get(FLOWS[:2])
    server.most_rows = 400
    server.log.clear()
    split = study.fetcher(retries=0).get(FLOWS[:2])
    assert [(e.sha256, e.meta) for e in split.values()] == [(e.sha256, e.meta) for e in whole.values()]
    calls = server.requests("daily")
    assert [(len(call.gages), "time" in call.params) for call in calls[:3]] == [
        (2, False),
        (1, False),
        (1, True),
    ]
    assert len(server.requests("time-series-metadata")) == 1


def test_a_batch_that_times_out_is_split_at_once(server, study):
    def slow_for_several(call):
        time.sleep(2 * (len(call.gages) > 2))
        return usgs.items(server, call)

    server.answer("daily", slow_for_several)
    study.fetcher(timeout_s=0.5).get(FLOWS)
    assert [len(call.gages) for call in server.requests("daily")] == [4, 2, 2]


def test_our_time_out_outlasts_the_minute_that_usgs_allows_a_query():
    assert Services().timeout_s >= 90


@pytest.mark.parametrize(
    "period", [None, (), ("2010-01-01", "2022-06-01")], ids=["listed", "unlisted", "stale"]
)
def test_cwms_is_read_in_chunks_within_its_extents(server, study, period):
    values = daily("2010-01-01 12:00", "2023-09-30 12:00", np.arange(1, 99))
    values["2014-06-01":"2015-06-01"] = np.nan  # across the end of a chunk
    add(server, CWMS[0], values, period=period)
    server.most_rows = 1000
    np.testing.assert_array_equal(study.values(CWMS[0]), values)
    earliest = min(call.params["begin"] for call in server.requests("timeseries"))
    assert earliest.startswith("2010-01-01") if period != () else earliest > "1985"


def test_cwms_is_not_asked_for_the_years_after_a_series_has_ended(server, study):
    add(server, CWMS[0], daily("1990-01-01", "1990-12-31", 5))
    assert len(study.table(CWMS[0])) == 365
    assert [call.params["end"][:4] for call in server.requests("timeseries")] == ["1991"]


def test_a_rise_end_in_2099_is_a_placeholder(server, study):
    add(server, RISE[0], VALUES[:30], period=("2023-06-01", "2099-12-31"))
    assert len(study.table(RISE[0])) == 30 and "warnings" not in study.entry(RISE[0]).meta


NONE, SHORT = VALUES[:0], VALUES[-20:]
CLOSED = daily("2015-01-01", "2016-12-31", 3)


@pytest.mark.parametrize(
    ("listed", "chosen"),
    [
        ({"long": (CLOSED, "Primary"), "short": (SHORT, None)}, "long"),
        ({"null": (NONE, "Primary"), "long": (CLOSED, "Primary")}, "long"),
        ({"null": (NONE, "Primary"), "long": (CLOSED, None)}, "long"),
        ({"null": (NONE, None), "short": (SHORT, None)}, "short"),
        ({"old": (CLOSED[:9], "Primary"), "running": (VALUES, None)}, "running"),
        (
            {"long": (CLOSED, "Primary"), "next year": (daily("2023-11-01", "2023-11-09", 1), "Primary")},
            "long",
        ),
    ],
)
def test_which_of_several_usgs_series_is_used(server, study, listed, chosen):
    for name, (values, primary) in listed.items():
        server.add_series("05999999", values, id=name, primary=primary)
    request = Request("usgs-daily", "05999999")
    assert study.entry(request).meta["time_series_id"] == chosen
    assert list(study.values(request).index) == list(listed[chosen][0].index)


def test_a_series_with_null_dates_and_no_rows_has_no_values(server, study):
    add(server, FLOWS[0], NONE)
    entries = study.fetcher().get(FLOWS)
    assert [bool(entry.failure) for entry in entries.values()] == [True, False, False, False]
    assert "has no values" in entries[FLOWS[0].key].failure
