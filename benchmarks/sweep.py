"""The daily sweep beside INL's HydroGenerate 1.4.1, on the same seeded sites: python benchmarks/sweep.py

HydroGenerate is installed into an environment of its own. Each side's CPU time is taken, on one core, from a
site's daily flows, head and design flows to the yearly energy of one Kaplan unit at each. They take turns,
site by site, so that both meet the same load from the rest of the machine.
"""

import json
import os
import subprocess
import time
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from generate import DAYS, flows_cfs
from one_dam import peer_python

from headrace.arrays import Floats
from headrace.energy.daily import annual_mwh
from headrace.energy.days import Days
from headrace.energy.layouts import Machinery, lay_out

SITES, SECONDS_A_SITE, REPEATS = 25, 0.1, 10
WORK = Path(__file__).parent / ".work"
LIKE_THE_PEER = Machinery(["kaplan"], 1, {"kaplan": 0.1}, 4.5, 3, 0.98, 0.0)


def start_peer(flow_cfs: Floats, head_ft: Floats, design_cfs: Floats) -> subprocess.Popen:
    python, sites = peer_python(), WORK / "sites.npz"
    np.savez(sites, dates=DAYS.to_numpy(), flow_cfs=flow_cfs, head_ft=head_ft, design_cfs=design_cfs)
    line = [python, Path(__file__).with_name("peer.py"), sites]
    return subprocess.Popen(line, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def kinds_of_head(flow_cfs: Floats, head_ft: float) -> dict[str, Days]:
    """The site with a constant head, and with a tailwater that takes 15 % of it at the mean flow."""
    days = Days(np.full(len(DAYS), 1 / len(DAYS)), flow_cfs, flow_cfs, np.broadcast_to(head_ft, len(DAYS)))
    shares = np.r_[0, np.geomspace(0.01, 100, 24)]
    rated = days.with_head_by_flow(shares * flow_cfs.mean(), head_ft * (1.15 - 0.15 * shares**0.4))
    return {
        "constant head": days,
        "head that follows flow": rated,
        "head recorded by day": replace(rated, head_by_flow=None, head_recorded=True),
    }


def ours(days: Days, head_ft: float, design_cfs: Floats) -> tuple[Floats, float]:
    """One site's MWh a year by design, and the median seconds a design."""
    no_loss, seconds = np.zeros(len(design_cfs)), []
    while sum(seconds[1:]) < SECONDS_A_SITE:
        start = time.process_time()
        for _ in range(REPEATS):
            energy_mwh = annual_mwh(
                days, lay_out(design_cfs, no_loss + head_ft, no_loss, LIKE_THE_PEER).designs
            )
        seconds.append(time.process_time() - start)
    return energy_mwh, float(np.median(seconds)) / REPEATS / len(design_cfs)


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    generator = np.random.default_rng(2026)
    flow_cfs = np.array([flows_cfs(mean, generator) for mean in np.geomspace(100, 5000, SITES)])
    head_ft = generator.uniform(15, 100, SITES)
    design_cfs = np.quantile(flow_cfs, np.linspace(0.05, 0.95, 20), axis=1).T.copy()
    theirs_s, ours_s, gap, shortcut = 0.0, Counter(), 0.0, 0.0
    with start_peer(flow_cfs, head_ft, design_cfs) as peer:
        for i in range(SITES):
            print(i, file=peer.stdin, flush=True)
            theirs_mwh, seconds = json.loads(peer.stdout.readline())
            theirs_s += np.median(seconds) / SITES
            found = []
            for title, days in kinds_of_head(flow_cfs[i], head_ft[i]).items():
                ours_mwh, seconds = ours(days, head_ft[i], design_cfs[i])
                ours_s[title] += seconds / SITES
                found.append(ours_mwh)
            gap = max(gap, np.abs(found[0] / theirs_mwh - 1).max())
            shortcut = max(shortcut, np.abs(found[1] / found[2] - 1).max())
    if gap > 0.005:
        raise SystemExit(f"The two differ by up to {gap:.2%}, so their times cannot be compared.")
    print(f"At constant head, energy agrees within {gap:.3%}.")
    print(f"Where head follows flow, bands agree with the sum over the days within {shortcut:.3%}.")
    print(f"HydroGenerate: {1e3 * theirs_s:.1f} ms a design")
    for title, seconds in ours_s.items():
        print(f"Headrace, {title}: {1e6 * seconds:.1f} us, {theirs_s / seconds:,.0f} times as fast")


if __name__ == "__main__":
    main()
