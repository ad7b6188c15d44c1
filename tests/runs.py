"""Small studies for tests that run the real workflow, and ways to see what a run did."""

import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import yaml
from loopback import daily

CHECKOUT = Path(__file__).parents[1]
MONEY_AND_REPORTS = {
    "appraise_sites",
    "rank_sites",
    "export_tables",
    "render_pages",
    "write_workbook",
    "publish_results",
}


def river(seed, mean_cfs=1500.0, first="2010-10-01", last="2022-09-30"):
    """Daily flows with a spring flood and wet and dry spells."""
    days = pd.date_range(first, last)
    spells = np.convolve(np.random.default_rng(seed).normal(size=len(days) + 29), np.ones(30), "valid") / 12
    flows = np.exp(spells + 0.7 * np.cos(2 * np.pi * (days.day_of_year.to_numpy() - 110) / 365))
    return daily(first, last, np.round(mean_cfs * flows / flows.mean(), 1))


def write_study(folder, **keys):
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump({"name": "study", **keys}, allow_unicode=True), encoding="utf-8")
    return path


def file_study(folder, **keys):
    """Two dams on a gage whose record is a file."""
    folder.mkdir(parents=True, exist_ok=True)
    if not (folder / "flow.csv").exists():
        river(1).rename_axis("date").rename("flow_cfs").to_csv(folder / "flow.csv")
    gages = [{"id": "g", "file": "flow.csv", "drainage_area_sqmi": 1000}]
    return write_study(folder, **{"gages": gages, "sites": [dam("upper", "g"), dam("lower", "g", 35)]} | keys)


def dam(site_id, gage, head_ft=70, **keys):
    return {"id": site_id, "state": "MN", "gage": gage, "drainage_area_sqmi": 1100, "head_ft": head_ft} | keys


def services(server):
    return server.services | {"max_wait_s": 0.05}


def succeeded(done):
    assert done.returncode == 0, done.stdout + done.stderr
    return done


def rules_run(out):
    """The rules that the last run of Snakemake finished."""
    log = (out / "work" / "logs" / "snakemake.log").read_text()
    return set(re.findall(r"^Finished jobid: \d+ \(Rule: (\w+)\)", log, re.MULTILINE)) - {"all"}


def tables(out):
    """The bytes of every CSV table."""
    found = {file.name: file.read_bytes() for file in out.glob("*.csv")}
    assert found["ranking.csv"].count(b"\n") > 1
    return found


def published(out):
    """The bytes of every result."""
    files = (file for file in out.rglob("*") if file.is_file() and file.relative_to(out).parts[0] != "work")
    return {str(file.relative_to(out)): file.read_bytes() for file in files}


def table(out, name):
    return pd.read_parquet(out / f"{name}.parquet")


def copy_checkout(folder):
    """The project's files as a clone would have them, uncommitted edits included."""
    skipped = shutil.ignore_patterns(".venv", ".git", ".*_cache", ".snakemake", ".work", "results", "store")
    return Path(shutil.copytree(CHECKOUT, folder, ignore=skipped))


def begin(*arguments, cwd):
    """Start the command in a process group of its own, and do not wait."""
    line = [sys.executable, "-m", "headrace", *map(str, arguments)]
    return subprocess.Popen(
        line, cwd=cwd, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
    )


def wait_until(happened, process):
    deadline = time.monotonic() + 240
    while not happened():
        assert process.poll() is None or happened(), "the command ended first"
        assert time.monotonic() < deadline
        time.sleep(0.002)


def with_environment(**variables):
    return os.environ | {name: str(value) for name, value in variables.items()}


def install(folder, requirement, python=sys.executable):
    """Make a virtual environment with the pinned versions, and return its folder of commands."""
    subprocess.run([python, "-m", "venv", folder], check=True)
    pip = [folder / "bin" / "python", "-m", "pip", "install", "--quiet", "-c", CHECKOUT / "constraints.txt"]
    succeeded(subprocess.run([*pip, requirement], capture_output=True, text=True))
    return folder / "bin"
