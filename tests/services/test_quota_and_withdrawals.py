"""A refresh under the hourly quota, and days that USGS takes back."""

import json
import re
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from loopback import daily

from headrace.errors import ServiceError
from headrace.sources.downloads import quota
from headrace.sources.downloads.lock import read_lock
from headrace.sources.downloads.request import Request

GAGE = "05331000"
FLOW = Request("usgs-daily", GAGE)
VALUES = daily("2017-10-01", "2023-09-30", np.arange(1, 100))


def many(server, count):
    gages = [f"{5000000 + number:08d}" for number in range(count)]
    for number, gage in enumerate(gages):
        server.add_gage(gage, daily("2023-09-25", "2023-10-05", number))
    return [Request(kind, gage) for gage in gages for kind in ("usgs-daily", "usgs-site")]


def contents(study):
    return {key: (entry.sha256, entry.meta) for key, entry in read_lock(study.lock_path).entries.items()}


@pytest.mark.slow
@pytest.mark.parametrize("full", [False, True])
def test_80_gages_at_12_requests_a_try(server, study, other_study, full):
    requests = many(server, 80)
    study.fetcher().get(requests)
    for series in server.series[5::35]:  # three go bad, and their retries count too
        series.rows, series.period = {}, ("1950-01-01", "2023-10-05")
    before, tries = study.lock_path.read_bytes(), 0
    while study.lock_path.read_bytes() == before:
        server.quota, tries = 12, tries + 1
        assert tries <= 10
        with suppress(ServiceError):
            study.fetcher(retries=5).refresh(requests, 2024, full=full)
    assert tries > 1
    server.quota = None
    other_study.fetcher().refresh(requests, 2024)
    fresh = contents(other_study)
    kept = [key for key, content in contents(study).items() if content != fresh[key]]
    assert len(kept) == 3 and all(fresh[key][1] == {"set_aside": True} for key in kept)
    assert not list((study.root / "pending").iterdir())


@pytest.mark.parametrize("change", ["year", "full", "age", "damage", None])
def test_only_the_same_recent_refresh_is_resumed(server, study, change):
    requests = many(server, 1)
    server.quota = 1
    with pytest.raises(ServiceError, match=r"signup.*wait of 3600 s"):
        study.fetcher().refresh(requests, 2024)
    (pending,) = (study.root / "pending").iterdir()
    if change in ("age", "damage"):
        aged = re.sub(r'"fetched": "\d{4}', '"fetched": "2001', pending.read_text())
        pending.write_text(aged if change == "age" else "{")
    server.quota = None
    server.log.clear()
    study.fetcher().refresh(requests, 2023 if change == "year" else 2024, full=change == "full")
    assert len(server.requests("monitoring-locations")) == bool(change)
    assert len(json.loads(study.lock_path.read_text())["entries"]) == 2


def test_gages_that_follow_from_a_list_move_with_it(server, study):
    server.add_gage(GAGE, VALUES[-9:])
    state, before = Request("usgs-state", "MN"), study.lock_path.read_bytes()
    server.quota = 2
    with pytest.raises(ServiceError):
        study.fetcher().refresh([state], 2024, further=lambda entries: [FLOW])
    assert study.lock_path.read_bytes() == before
    server.quota = 2
    assert set(study.fetcher().refresh([state], 2024, further=lambda entries: [FLOW])) == {
        state.key,
        FLOW.key,
    }


@pytest.mark.parametrize(("gages", "key", "told"), [(11, "", True), (11, "made-up", False), (3, "", False)])
def test_a_large_fetch_without_a_key_is_announced(server, study, monkeypatch, tmp_path, gages, key, told):
    monkeypatch.setenv("API_USGS_PAT", key)
    monkeypatch.setenv("DATARETRIEVAL_CONFIG", str(tmp_path / "none.toml"))
    monkeypatch.setattr(quota, "LARGE_REQUESTS", 4)
    requests = many(server, gages)
    study.entry(Request("usgs-state", "MN"))
    server.log.clear()
    study.said.clear()
    study.fetcher().get(requests)
    announced = f"about {len(server.log)} requests" in study.said[0] and "signup" in study.said[0]
    assert announced == told == any("API_USGS_PAT" in line for line in study.said)


@pytest.mark.parametrize(
    ("first", "last", "days"),
    [
        ("2022-01-10", "2022-01-19", 10),
        ("2023-09-21", "2023-09-30", 10),
        ("2021-01-01", "2023-09-30", 1003),  # more than is asked for again
        ("2017-10-01", "2017-12-31", 92),  # the listed period tells
        ("2019-03-01", "2019-03-01", 1),  # provisional
    ],
)
def test_a_plain_refresh_drops_withdrawn_days(server, study, other_study, first, last, days):
    server.add_gage(GAGE, VALUES)
    server.revise(GAGE, "2019-03-01", 5, approval="Provisional")
    study.entry(FLOW)
    server.withdraw(GAGE, first, last)
    assert re.search("withdrawn|removed", study.fetcher().refresh([FLOW], 2023)[FLOW.key])
    assert len(study.table(FLOW)) == len(VALUES) - days
    assert study.entry(FLOW).sha256 == other_study.entry(FLOW).sha256


def test_only_a_full_refresh_sees_old_approved_days_go(server, study):
    cwms, rise = Request("cwms", "Dam.Flow.Inst.1Day.0.rev", office="MVP"), Request("rise", "1")
    server.add_gage(GAGE, VALUES)
    requests, fewer = [FLOW, cwms, rise], VALUES.drop(pd.date_range("2018-05-01", "2018-05-03"))
    for values in (VALUES, fewer):
        server.add_cwms(cwms.id, values, time_zone="UTC")
        server.add_rise(rise.id, values)
        study.fetcher().get(requests)
    server.withdraw(GAGE, "2018-05-01", "2018-05-03")
    assert study.fetcher().refresh(requests, 2023) == {}
    assert study.fetcher().refresh(requests, 2023, full=True) == {r.key: "3 days withdrawn" for r in requests}


def test_a_closed_gage_is_asked_for_its_own_last_two_years(server, study):
    server.add_gage(GAGE, VALUES)
    server.add_gage("05330000", daily("1950-10-01", "1954-09-30", 4))
    requests = [FLOW, Request("usgs-daily", "05330000")]
    study.fetcher().get(requests)
    server.withdraw("05330000", "1953-01-01", "1953-01-01")
    server.log.clear()
    assert study.fetcher().refresh(requests, 2023) == {requests[1].key: "1 day withdrawn"}
    windows = [(call.gages, call.params["time"]) for call in server.log if "time" in call.params]
    assert windows == [([GAGE], "2021-09-29/.."), (["05330000"], "1952-09-29/..")]
