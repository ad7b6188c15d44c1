"""The daily sweep beside INL's HydroGenerate 1.4.1, on the same seeded sites: python benchmarks/sweep.py

HydroGenerate is installed into an environment of its own. Each side is timed, on one core, from a site's
daily flows, head and design flows to the yearly energy of one Kaplan unit at each.
"""

import os
import subprocess
import time
import venv
from dataclasses import replace
from pathlib import Path

import numpy as np
from generate import DAYS, flows_cfs

from headrace.arrays import Floats
from headrace.energy.daily import annual_mwh
from headrace.energy.days import Days
from headrace.energy.layouts import Machinery, lay_out

SITES, SECONDS = 25, 5  # about as long as the peer takes, so both meet the same noise
WORK = Path(__file__).parent / ".work"
LIKE_THE_PEER = Machinery(["kaplan"], 1, {"kaplan": 0.1}, 4.5, 3, 0.98, 0.0)


def peer(flow_cfs: Floats, head_ft: Floats, design_cfs: Floats) -> tuple[Floats, float]:
    """Its MWh a year, and its median seconds a design."""
    python = WORK / "hydrogenerate" / "bin" / "python"
    if not python.exists():
        venv.create(python.parents[1], with_pip=True)
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "hydrogenerate==1.4.1"], check=True, capture_output=True
    )
    np.savez(
        WORK / "sites.npz", dates=DAYS.to_numpy(), flow_cfs=flow_cfs, head_ft=head_ft, design_cfs=design_cfs
    )
    subprocess.run(
        [python, Path(__file__).with_name("peer.py"), WORK / "sites.npz", WORK / "peer.npz"], check=True
    )
    answer = np.load(WORK / "peer.npz")
    return answer["energy_mwh"], float(np.median(answer["seconds"]))


def ours(
    flow_cfs: Floats, head_ft: Floats, design_cfs: Floats, vary_head: bool = False
) -> tuple[Floats, float]:
    """The same from Headrace. `vary_head` forces the day-by-day loop that a recorded head needs."""
    weights, no_loss = np.full(len(DAYS), 1 / len(DAYS)), np.zeros(design_cfs.shape[1])
    energy_mwh, seconds = np.zeros(design_cfs.shape), []
    until = time.perf_counter() + SECONDS
    while time.perf_counter() < until:
        for i, (flow, head) in enumerate(zip(flow_cfs, head_ft, strict=True)):
            days = Days(weights, flow, flow, np.broadcast_to(head, flow.shape))
            if vary_head:
                days = replace(days, head_ft=head + np.linspace(0, 1e-6, len(flow)))
            start = time.perf_counter()
            layouts = lay_out(design_cfs[i], no_loss + head, no_loss, LIKE_THE_PEER)
            energy_mwh[i] = annual_mwh(days, layouts.designs)
            seconds.append(time.perf_counter() - start)
    return energy_mwh, float(np.median(seconds)) / design_cfs.shape[1]


def main() -> None:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    generator = np.random.default_rng(2026)
    flow_cfs = np.array([flows_cfs(mean, generator) for mean in np.geomspace(100, 5000, SITES)])
    head_ft = generator.uniform(15, 100, SITES)
    design_cfs = np.quantile(flow_cfs, np.linspace(0.05, 0.95, 20), axis=1).T.copy()
    theirs_mwh, theirs_s = peer(flow_cfs, head_ft, design_cfs)
    print(f"HydroGenerate: {1e3 * theirs_s:.1f} ms a design")
    for title, vary_head in (("constant head", False), ("head that varies by day", True)):
        ours_mwh, ours_s = ours(flow_cfs, head_ft, design_cfs, vary_head)
        gap = np.abs(ours_mwh / theirs_mwh - 1).max()
        if gap > 0.005:
            raise SystemExit(f"The two differ by up to {gap:.2%}, so their times cannot be compared.")
        speed = f"{1e6 * ours_s:.1f} us, {theirs_s / ours_s:,.0f} times as fast"
        print(f"Headrace, {title}: {speed}, within {gap:.3%}")


if __name__ == "__main__":
    main()
