"""Redirects and the inventory's habits. The rules are tested as plain functions, with made-up names."""

import hashlib

import pytest
from loopback import Loopback, Reply, daily, usgs

from headrace.errors import ServiceError
from headrace.sources.downloads.lock import Entry, Lock, write_lock
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store
from headrace.sources.services import http
from headrace.sources.services.addresses import Services
from headrace.sources.services.redirects import objection

NID = Request("nid", "nation")
DAMS = "Dam Name,NID ID\nMill,MN00001\n"
NAMES = {
    "service.example": ["8.8.8.8"],
    "storage.example": ["8.8.4.4"],
    "office.example": ["10.0.0.5"],
    "mixed.example": ["8.8.4.4", "192.168.0.9"],
    "2130706433": ["127.0.0.1"],
}


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        ("https://service.example", "https://storage.example/file?signed=1", ""),
        ("https://service.example", "https://behind-a-proxy.example", ""),
        ("http://service.example", "https://storage.example", ""),
        ("http://127.0.0.1:1", "http://localhost:2", ""),
        ("http://[::1]:1", "http://127.0.0.1:2", ""),
        ("https://office.example", "https://10.0.0.6", ""),
        ("https://service.example", "http://storage.example", "https to http"),
        ("https://service.example", "http://service.example", "https to http"),
        ("https://127.0.0.1:1", "http://127.0.0.1:2", "https to http"),
        *(
            ("https://service.example", f"https://{host}/file", "more private")
            for host in (
                *("127.0.0.1", "localhost", "LOCALHOST.", "a.localhost", "0.0.0.0", "2130706433", "[::1]"),
                *("10.1.2.3", "172.16.0.1", "192.168.1.1", "100.64.0.1", "169.254.0.1", "[fd00::1]"),
                *("[::ffff:10.0.0.1]", "office.example", "mixed.example", "intranet", "files.internal"),
            )
        ),
        ("https://unknown.example", "https://10.0.0.1", "more private"),
        ("http://office.example", "http://127.0.0.1", "more private"),
        ("http://127.0.0.1", "http://169.254.0.1", "more private"),
        *(
            ("http://service.example", target, "no plain web address")
            for target in ("file:///data", "ftp://storage.example", "http://a@storage.example", "http://a\\b")
        ),
    ],
)
def test_which_redirects_are_followed(source, target, reason):
    said = objection(source, target, lambda host: NAMES.get(host, []))
    assert reason in said and bool(said) == bool(reason)


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_the_inventory_is_followed_to_its_storage_host(server, study, status):
    with Loopback() as storage:
        storage.nid = DAMS
        moved = Reply(status=status, headers={"Location": f"{storage.url}/api/nation/csv?signature=secret"})
        server.answer("nation", lambda call: moved)
        assert Store(study.root).text(study.entry(NID)) == DAMS
        assert storage.log[0].params == {"signature": "secret"}
    assert "secret" not in f"{study.said}{study.lock_path.read_text()}"


def test_the_key_stays_behind_even_if_a_redirect_leads_back(server, study):
    with Loopback() as storage:
        server.answer("/first", lambda call: Reply(status=307, headers={"Location": "/second"}))
        server.answer("/second", lambda call: Reply(status=307, headers={"Location": f"{storage.url}/third"}))
        storage.answer("/third", lambda call: Reply(status=307, headers={"Location": f"{server.url}/fourth"}))
        server.answer("/fourth", lambda call: Reply())
        services, store = Services(**server.services), Store(study.root)
        store.prepare()
        with http.Client(services, store, print) as client:
            headers = {"X-Api-Key": "made-up", "Accept": "text/csv"}
            client.send(services.service("usgs_url"), f"{server.url}/first", repr, headers=headers)
        assert [call.headers["X-Api-Key"] for call in server.log] == ["made-up", "made-up", None]
        assert (storage.log[0].headers["X-Api-Key"], storage.log[0].headers["Accept"]) == (None, "text/csv")


def test_usgs_rows_may_come_from_another_host(server, study):
    server.add_gage("05331000", daily("2023-09-01", "2023-09-30", 7))
    with Loopback() as storage:
        storage.answer("daily", lambda call: usgs.items(server, call))
        place = f"{storage.url}/collections/daily/items?limit=99"
        server.answer("daily", lambda call: Reply(status=303, headers={"Location": place}))
        assert study.values(Request("usgs-daily", "05331000")).tolist() == [7] * 30


def test_a_refused_redirect_gets_no_request(server, study, monkeypatch):
    with Loopback() as storage:
        server.answer("nation", lambda call: Reply(status=302, headers={"Location": storage.url}))
        monkeypatch.setattr(http, "objection", lambda source, target: "it leads from https to http")
        with pytest.raises(
            ServiceError, match=r"not followed: it leads from https to http.*services\.nid_url"
        ):
            study.entry(NID)
        assert (len(server.log), storage.log) == (1, [])


@pytest.mark.parametrize(("place", "message"), [("/api/nation/csv", "without end"), ("http://[", "no plain")])
def test_a_redirect_to_nowhere_is_explained(server, study, place, message):
    server.answer("nation", lambda call: Reply(status=302, headers={"Location": place}))
    with pytest.raises(ServiceError, match=message):
        study.entry(NID, retries=0)


def test_an_export_that_is_being_built_means_try_later(server, study):
    server.nid, server.nid_building = DAMS, 5
    with pytest.raises(ServiceError, match=r"building its export.*few minutes.*try later") as caught:
        study.entry(NID)
    assert caught.value.exit_status == 75
    assert Store(study.root).text(study.entry(NID)) == DAMS


@pytest.mark.parametrize("line", ["Data Last Updated:,{}\n", '\ufeff"Data Last Updated:","{}",,\r\n'])
@pytest.mark.parametrize("by_release_0_1", [False, True])
def test_a_new_date_is_not_new_data(server, study, line, by_release_0_1):
    server.nid = line.format("2026-9-23") + DAMS
    if by_release_0_1:
        sha256 = hashlib.sha256(server.nid.encode()).hexdigest()
        write_lock(study.lock_path, Lock(2023, {NID.key: Entry(sha256, "2026-09-24", "csv", key=NID.key)}))
    entry, before = study.entry(NID), study.lock_path.read_bytes()
    server.nid = line.format("2026-10-7") + DAMS
    assert study.fetcher().refresh([NID], 2023) == study.fetcher().refresh([NID], 2023, full=True) == {}
    assert study.lock_path.read_bytes() == before
    if not by_release_0_1:
        Store(study.root).path(entry).unlink()
        assert study.entry(NID) == entry
    server.nid += "Falls,MN00002\n"
    assert study.fetcher().refresh([NID], 2023) == {NID.key: "inventory updated"}
