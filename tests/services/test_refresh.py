from datetime import UTC, datetime

import numpy as np
import pytest
from loopback import daily

from headrace.errors import InputError, ServiceError
from headrace.sources.downloads.fetcher import last_complete_water_year
from headrace.sources.downloads.lock import read_lock
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store

GAGE = "05331000"
VALUES = daily("2020-10-01", "2024-11-30", np.arange(1, 100))
FLOW = Request("usgs-daily", GAGE)
CWMS = Request("cwms", "Dam.Flow-Out.Ave.1Day.1Day.rev", office="MVP")
RISE = Request("rise", "4314")
RATING = Request("usgs-rating", GAGE)
NID = Request("nid", "nation")
VISITS = Request("usgs-measurements", GAGE)
STATE = Request("usgs-state", "MN")
EVERYTHING = [FLOW, CWMS, RISE, RATING, NID, VISITS, STATE, Request("usgs-site", GAGE)]


@pytest.fixture(autouse=True)
def _holdings(server):
    server.add_gage(GAGE, VALUES)
    server.add_rating(GAGE, [(1, 10), (2, 50)])
    server.add_measurements(GAGE, [("2020-05-01", 4.5, 9000), ("2024-05-01", 5, 9900)])
    server.add_cwms(CWMS.id, VALUES)
    server.add_rise(RISE.id, VALUES)
    server.nid = "Dam Name,NID ID\nMill,MN00001\n"


def checksums(study):
    return {key: entry.sha256 for key, entry in read_lock(study.lock_path).entries.items()}


def test_a_refresh_that_finds_nothing_leaves_the_lock_byte_for_byte(server, study):
    study.fetcher().get(EVERYTHING)
    before = study.lock_path.read_bytes()
    server.log.clear()
    assert study.fetcher().refresh(EVERYTHING, 2023) == {}
    assert study.lock_path.read_bytes() == before
    assert all({"last_modified", "time"} & set(call.params) for call in server.requests("daily"))
    assert "If-None-Match" in server.requests("nation")[0].headers


def test_a_new_year_with_revisions_equals_a_first_fetch(server, study, other_study):
    study.fetcher().get(EVERYTHING)
    for day in ("2021-03-01", "2021-03-02"):
        server.revise(GAGE, day, 5000)
    server.revise(GAGE, "2022-01-01", VALUES["2022-01-01"], qualifier=["ESTIMATED"])
    revised = VALUES.mask(VALUES.index == "2023-02-01", 5000)
    server.add_cwms(CWMS.id, revised)
    server.add_rise(RISE.id, revised)
    server.add_rating(GAGE, [(1, 10), (2, 60)])
    server.nid += "Falls,MN00002\n"
    server.log.clear()

    assert study.fetcher().refresh(EVERYTHING, 2024) == {
        FLOW.key: "water year 2024 added; 2 earlier days revised; approval or qualifiers changed on 1 day",
        CWMS.key: "water year 2024 added; 1 earlier day revised",
        RISE.key: "water year 2024 added; 1 earlier day revised",
        RATING.key: "rating revised",
        NID.key: "inventory updated",
        VISITS.key: "1 field visit added",
        STATE.key: "1 gage revised",
    }
    assert [call.params.get("time") for call in server.requests("daily")] == [None, "2021-09-29/.."]
    assert [call.params["begin"][:4] for call in server.requests("timeseries")] == ["2021"]
    assert {call.params["dateTime[after]"][:4] for call in server.requests("result")} == {"2021"}
    assert read_lock(study.lock_path).through_water_year == 2024
    other_study.fetcher().refresh(EVERYTHING, 2024)
    assert checksums(study) == checksums(other_study)


def test_an_earlier_year_cuts_the_records_back(study):
    study.fetcher().get([FLOW, CWMS, RISE])
    assert set(study.fetcher().refresh([FLOW, CWMS, RISE], 2021).values()) == {
        "water years 2022 to 2023 removed"
    }


@pytest.mark.parametrize(("fault", "path"), [(503, "nation"), ("empty", "daily"), ("empty", "/ogcapi/")])
def test_a_failed_refresh_leaves_the_lock(server, study, fault, path):
    study.fetcher().get([FLOW, NID])
    before = study.lock_path.read_bytes()
    server.inject(fault, path, times=None)
    with pytest.raises(ServiceError):
        study.fetcher(retries=0).refresh([FLOW, NID], 2024)
    assert study.lock_path.read_bytes() == before


def test_a_withdrawn_rating_is_kept_with_a_note(server, study):
    before = study.entry(RATING)
    server.ratings.clear()
    assert study.fetcher().refresh([RATING], 2023) == {}
    assert study.entry(RATING).sha256 == before.sha256
    assert "no longer offers" in study.entry(RATING).meta["notes"][0]


def test_a_second_series_does_not_unseat_the_locked_one(server, study):
    before = study.entry(FLOW)
    server.add_series(GAGE, VALUES + 1)
    assert study.fetcher().refresh([FLOW], 2023) == {}
    assert study.entry(FLOW).sha256 == before.sha256


def test_a_series_left_out_of_a_refresh_is_not_left_at_the_old_year(study):
    study.fetcher().get([FLOW, RISE, NID])
    study.fetcher().refresh([FLOW], 2024)
    assert set(checksums(study)) == {FLOW.key, NID.key}
    assert str(study.values(RISE).index[-1].date()) == "2024-09-30"


def test_failures_are_locked_and_asked_again_by_a_refresh(server, study):
    unknown = [Request(kind, "05999999") for kind in ("usgs-daily", "usgs-site", "usgs-rating", VISITS.kind)]
    unknown += [Request("cwms", "No.Such", office="MVP"), Request("rise", "1"), Request("nldi", "-90,40")]
    assert all(entry.failure for entry in study.fetcher().get(unknown).values())
    server.log.clear()
    study.fetcher().get(unknown)
    assert server.log == []
    server.add_gage("05999999", VALUES)
    assert study.fetcher().refresh(unknown, 2023) == {request.key: "now available" for request in unknown[:2]}


def test_a_lost_snapshot_of_revised_data_needs_a_refresh(server, study):
    Store(study.root).path(study.entry(FLOW)).unlink()
    before = study.lock_path.read_bytes()
    server.revise(GAGE, "2021-03-01", 5000)
    with pytest.raises(ServiceError, match=r"Restore the store.*headrace refresh"):
        study.entry(FLOW)
    assert study.lock_path.read_bytes() == before
    assert list(study.fetcher().refresh([FLOW], 2023)) == [FLOW.key]
    assert study.values(FLOW)["2021-03-01"] == 5000


def test_only_complete_water_years_are_taken(server, study):
    assert last_complete_water_year(datetime(2026, 10, 1, 3, tzinfo=UTC)) == 2025  # September in the states
    assert last_complete_water_year(datetime(2026, 10, 2, tzinfo=UTC)) == 2026
    with pytest.raises(InputError, match="has not ended"):
        study.fetcher().refresh([FLOW], last_complete_water_year() + 1)
    with pytest.raises(InputError, match="four digits"):
        study.fetcher().refresh([FLOW], 24)
    assert server.log == []
