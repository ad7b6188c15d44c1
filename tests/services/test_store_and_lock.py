import errno
import gzip
import hashlib
import json
import os
import subprocess
import sys
import threading

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from loopback import Reply, daily, others

from headrace.errors import InputError, ServiceError
from headrace.sources.downloads.fetcher import last_complete_water_year
from headrace.sources.downloads.lock import Entry, read_lock
from headrace.sources.downloads.request import KINDS, Request
from headrace.sources.downloads.store import Store
from headrace.sources.downloads.tables import decode, encode
from headrace.sources.states import state_code

RISE = Request("rise", "4314")
NID = Request("nid", "nation")


@pytest.fixture(autouse=True)
def _holdings(server):
    server.add_rise(RISE.id, daily("2023-01-01", "2023-01-02", [1.5, np.nan]))
    server.nid = "Dam Name,NID ID\r\nMill,MN00001\r\n"


def files(folder):
    return {
        path: (path.stat().st_mtime_ns, path.is_file() and path.read_bytes()) for path in folder.rglob("*")
    }


@given(st.sampled_from(KINDS), st.text(), st.text(), st.text(), st.text(), st.floats(0, 1e4))
def test_a_request_comes_back_from_its_key(kind, name, parameter, series, office, distance_km):
    request = Request(kind, name, parameter, series, office, distance_km)
    assert Request.from_key(request.key) == request


def test_keys_are_readable_and_equal_requests_share_one():
    assert Request("usgs-daily", "05331000", "00060").key == "usgs-daily/05331000"
    assert Request("nldi", "-93.4,45.2", distance_km=50.0).key == "nldi/-93.4,45.2?distance_km=50"


def test_states_by_code_or_name():
    assert [state_code(text) for text in ("mn", " new  YORK", "D.C.", "Ontario")] == ["MN", "NY", "DC", None]


@given(st.lists(st.tuples(st.floats(), st.sampled_from(["", "NA", "007", 'a,"b"', "é"])), min_size=1))
def test_a_table_survives_exactly_in_any_row_order(rows):
    table = pd.DataFrame(rows, columns=["value", "text"])
    table.insert(0, "time", pd.date_range("1890-01-01", periods=len(rows)))
    content = encode(table, {})
    assert encode(table[::-1], {}) == content
    back = decode(content)
    np.testing.assert_array_equal(back["value"], table["value"])
    assert back[["time", "text"]].to_numpy().tolist() == table[["time", "text"]].to_numpy().tolist()


def test_the_snapshot_format_is_fixed(server, study):
    content = (
        b'{"columns": {"time": "time", "value": "number", "qualifier": "text"}, '
        b'"unit": "cfs", "datum": null}\n'
        b"time,value,qualifier\n2023-01-01T00:00:00,1.5,\n2023-01-02T00:00:00,,\n"
    )
    entry = study.entry(RISE)
    assert entry.sha256 == hashlib.sha256(content).hexdigest()
    assert Entry.from_json(entry.to_json()) == entry == read_lock(study.lock_path).entries[RISE.key]
    assert gzip.decompress(Store(study.root).path(study.entry(NID)).read_bytes()) == server.nid.encode()


def test_a_rerun_asks_for_nothing_and_writes_nothing(server, study, tmp_path):
    first = study.fetcher().get([RISE, NID])
    for name in ("locks", "partial"):  # as in a store that was copied without them
        (study.root / name).rename(tmp_path / name)
    before = files(tmp_path)
    server.log.clear()
    assert study.fetcher().get([RISE, NID]) == study.fetcher(offline=True).get([NID, RISE]) == first
    assert (server.log, files(tmp_path)) == ([], before)


def test_a_lock_appears_only_when_something_is_fetched(study):
    study.lock_path.unlink()
    assert study.fetcher().get([]) == study.fetcher().refresh([], None) == {}
    assert not study.lock_path.exists()
    assert not study.root.exists()
    study.entry(RISE)
    assert list(study.lock_path.parent.iterdir()) == [study.lock_path]
    assert read_lock(study.lock_path).through_water_year == last_complete_water_year()


def test_offline_lists_all_that_is_missing(server, study):
    Store(study.root).path(study.entry(RISE)).unlink()
    server.log.clear()
    with pytest.raises(
        ServiceError, match=r"nid/nation: not fetched yet\n  rise/4314: missing from the store"
    ):
        study.fetcher(offline=True).get([RISE, NID])
    assert server.log == []


@pytest.mark.parametrize(
    "damage", [b"", b"junk", gzip.compress(b"other"), gzip.compress(b"cut short")[:-9]], ids=len
)
def test_a_damaged_snapshot_is_refused_then_mended(study, damage):
    entry = study.entry(RISE)
    Store(study.root).path(entry).write_bytes(damage)
    with pytest.raises(ServiceError, match="rise/4314 is missing or damaged"):
        Store(study.root).table(entry)
    assert study.entry(RISE) == entry
    assert Store(study.root).has(entry)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (lambda text: text[:40], "is damaged"),
        (lambda text: "[]", "is damaged"),
        (lambda text: text.replace('"sha256": "', '"sha256": "../'), "names no snapshot"),
        (lambda text: text.replace("2023", '"soon"'), "not a year"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "newer Headrace"),
    ],
)
def test_a_lock_that_cannot_be_read_is_never_overwritten(study, edit, message):
    study.entry(RISE)
    text = edit(study.lock_path.read_text())
    study.lock_path.write_text(text)
    with pytest.raises(InputError, match=message):
        study.entry(NID)
    with pytest.raises(InputError, match=message):
        study.fetcher().refresh([NID], 2023)
    assert study.lock_path.read_text() == text


def test_a_newer_or_unwritable_store_is_explained(study):
    study.entry(RISE)
    (study.root / "store.json").write_text('{"format_version": 2}')
    with pytest.raises(ServiceError, match="newer Headrace"):
        study.entry(RISE)
    study.root = study.root / "store.json" / "below a file"
    with pytest.raises(ServiceError, match=r"Cannot write to the store .*--store"):
        study.entry(NID)


@pytest.mark.parametrize(("writes_left", "place"), [(0, "to the store"), (1, "the lock file")])
def test_a_full_disk_loses_nothing(study, monkeypatch, tmp_path, writes_left, place):
    def fsync(descriptor):
        if not next(room, False):
            raise OSError(errno.ENOSPC, "No space left on device")

    study.entry(RISE)
    before, room = study.lock_path.read_bytes(), iter([True] * writes_left)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        with pytest.raises(ServiceError, match=f"Cannot write {place} .*No space left"):
            study.entry(NID)
    assert study.lock_path.read_bytes() == before
    assert not list(tmp_path.rglob("*.part"))
    assert len(study.fetcher().get([RISE, NID])) == 2


def test_a_killed_job_frees_its_slot_and_the_rerun_finishes(server, study, other_study):
    def stall(call):
        reached.set()
        killed.wait(30)
        return Reply()

    reached, killed = threading.Event(), threading.Event()
    server.answer("nation", stall)
    program = """
import json, sys
from headrace.sources.downloads.fetcher import Fetcher, Request, Services, Store
assert "pandas" not in sys.modules
services = Services(**json.loads(sys.argv[3]), parallel_requests=1)
Fetcher(Store(sys.argv[1]), sys.argv[2], services).get([Request("rise", "4314"), Request("nid", "nation")])
"""
    job = subprocess.Popen(
        [sys.executable, "-c", program, study.root, study.lock_path, json.dumps(server.services)]
    )
    try:
        assert reached.wait(60)
    finally:
        job.kill()
        job.wait()
        killed.set()
    study.lock_path.with_name(f".0123abcd.{study.lock_path.name}.part").write_text("{")
    server.answer("nation", lambda call: others.inventory(server, call))
    server.log.clear()
    entries = study.fetcher(parallel_requests=1).get([RISE, NID])
    assert server.log == server.requests("nation")
    assert entries[RISE.key].sha256 == other_study.entry(RISE).sha256
    assert list(study.lock_path.parent.iterdir()) == [study.lock_path]
