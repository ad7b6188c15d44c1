"""Kills, full disks and clashes, against the real command."""

import os
import shlex
import shutil
import signal
import subprocess
import sys

import pytest
from loopback import Loopback
from runs import (
    begin,
    dam,
    file_study,
    published,
    river,
    services,
    succeeded,
    tables,
    wait_until,
    write_study,
)

pytestmark = pytest.mark.slow
GAGE = "05331000"


@pytest.fixture
def server():
    with Loopback() as running:
        running.add_gage(GAGE, river(1))
        yield running


def fetched_study(folder, server):
    return write_study(folder, gages=[GAGE], sites=[dam("upper", GAGE)], services=services(server))


def kill_when(happened, *arguments, cwd, jobs_too=True):
    process = begin(*arguments, cwd=cwd)
    wait_until(happened, process)
    (os.killpg if jobs_too else os.kill)(process.pid, signal.SIGKILL)
    process.wait()


def in_private_mounts(script, cwd):
    """Run a shell script that may mount file systems. HEADRACE in it stands for the command."""
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("this machine does not allow a private mount namespace")
    script = script.replace("HEADRACE", f"{shlex.quote(sys.executable)} -m headrace")
    return subprocess.run(["unshare", "-rm", "sh", "-ec", script], cwd=cwd, capture_output=True, text=True)


def test_a_run_killed_at_every_stage_ends_with_the_clean_bytes(headrace, server, tmp_path):
    clean, hit = fetched_study(tmp_path / "clean", server), fetched_study(tmp_path / "hit", server)
    succeeded(headrace("run", clean, "--out", "out", cwd=clean.parent))
    server.log.clear()
    server.page_size, server.delay_s, work = 1000, 0.05, hit.parent / "out" / "work"
    stages = ("gages/0", "flows/base", "energy/base", "economics/base", "ranked", "pages", "staging")
    moments = [lambda: len(server.requests("daily")) > 1, *((work / stage).exists for stage in stages)]
    for number, moment in enumerate(moments):
        kill_when(moment, "run", hit, "--out", "out", cwd=hit.parent, jobs_too=number % 2 == 0)
    succeeded(headrace("run", hit, "--out", "out", cwd=hit.parent))
    assert tables(hit.parent / "out") == tables(clean.parent / "out")
    assert published(hit.parent / "out").keys() == published(clean.parent / "out").keys()


def test_a_killed_refresh_keeps_the_report_and_still_tells_what_changed(headrace, server, tmp_path):
    clean, hit = fetched_study(tmp_path / "clean", server), fetched_study(tmp_path / "hit", server)
    for study in (clean, hit):
        succeeded(headrace("refresh", study, "--through", 2020, "--out", "out", cwd=study.parent))
    again = ("refresh", "study.yaml", "--through", 2022, "--out", "out")
    succeeded(headrace(*again, cwd=clean.parent))
    out, lock = hit.parent / "out", hit.with_suffix(".lock.json")
    before, log = published(out), out / "work" / "logs" / "snakemake.log"
    server.log.clear()
    moments = [
        lambda: server.requests("daily"),
        lambda: "2022," in lock.read_text(),
        lambda: "Simulating" in log.read_text() and "Publishing" not in log.read_text(),
        lambda: "Drawing" in log.read_text() and "Simulating" not in log.read_text(),
    ]
    for moment in moments:
        kill_when(moment, *again, cwd=hit.parent)
        assert published(out) == before
    succeeded(headrace(*again, cwd=hit.parent))
    assert tables(out) == tables(clean.parent / "out")
    assert b"water years 2021 to 2022 added" in tables(out)["changes.csv"]


def test_a_second_run_on_one_folder_is_told_to_wait(headrace, server, tmp_path):
    study, server.delay_s = fetched_study(tmp_path, server), 60
    first = begin("run", study, "--out", "out", cwd=tmp_path)
    try:
        wait_until((tmp_path / "out" / "work" / "dams").exists, first)
        second = headrace("run", study, "--out", "out", cwd=tmp_path)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
    assert second.returncode == 75 and "Another run is using" in second.stderr


def test_two_studies_share_a_store_and_a_damaged_snapshot_is_mended(headrace, server, tmp_path):
    studies, store = [fetched_study(tmp_path / name, server) for name in ("a", "b")], tmp_path / "store"
    both = [begin("run", study, "--out", "out", "--store", store, cwd=study.parent) for study in studies]
    assert [process.wait() for process in both] == [0, 0]
    assert tables(tmp_path / "a" / "out") == tables(tmp_path / "b" / "out")

    snapshot = max(store.rglob("*.table.gz"), key=lambda file: file.stat().st_size)
    whole = snapshot.read_bytes()
    snapshot.chmod(0o644)
    snapshot.write_bytes(whole[:500])
    anew = ("run", studies[0], "--out", tmp_path / "anew", "--store", store)
    refused = headrace(*anew, "--offline")
    assert refused.returncode == 75 and f"usgs-daily/{GAGE}" in refused.stderr
    succeeded(headrace(*anew))
    assert snapshot.read_bytes() == whole and tables(tmp_path / "anew") == tables(tmp_path / "a" / "out")


def test_a_full_disk_keeps_the_last_results(tmp_path):
    file_study(tmp_path)
    shutil.copy(tmp_path / "study.yaml", tmp_path / "first.yaml")
    file_study(tmp_path, methods=["present-day", "usace-2013"])
    script = """
        mkdir disk; mount -t tmpfs -o size=40m none disk
        HEADRACE run first.yaml --out disk/out; cp -r disk/out before
        for room in 0 40 150; do
            cat /dev/zero > disk/filler 2> /dev/null || truncate -s -${room}K disk/filler
            HEADRACE run study.yaml --out disk/out 2> full-$room.txt && exit 3
            diff -r -x work before disk/out; rm disk/filler
        done
        HEADRACE run study.yaml --out disk/out; cp -r disk/out after
        HEADRACE run study.yaml --out clean
    """
    succeeded(in_private_mounts(script, tmp_path))
    for said in (file.read_text() for file in tmp_path.glob("full-*.txt")):
        assert "space" in said.partition("Error: ")[2] and "Traceback" not in said, said
    assert published(tmp_path / "after") == published(tmp_path / "clean")


@pytest.mark.parametrize("folder", ["out", "store", "study"])
def test_a_read_only_folder_is_named(folder, server, tmp_path):
    fetched_study(tmp_path / "study", server)
    script = f"""
        mkdir -p out store; mount --bind -o ro {folder} {folder}
        HEADRACE run study/study.yaml --out out --store store
    """
    done = in_private_mounts(script, tmp_path)
    message = done.stderr.partition("Error: ")[2]
    assert done.returncode and "Traceback" not in done.stderr
    assert str(tmp_path / folder) in message and "Read-only" in message, done.stderr


def test_an_interrupt_stops_without_a_traceback(tmp_path):
    line = [sys.executable, "-m", "headrace", "run", file_study(tmp_path), "--out", "out"]
    # A shell's background job, as CI may be, hands down an ignored SIGINT.
    line = ["env", "--default-signal=INT", *line]
    process = subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True)
    wait_until((tmp_path / "out" / "work" / "flows").exists, process)
    os.killpg(process.pid, signal.SIGINT)
    said = process.communicate(timeout=120)[1]
    assert process.returncode == 130 and "Traceback" not in said and "Interrupted" in said, said
