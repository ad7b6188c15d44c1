"""One dam beside INL's HydroGenerate 1.4.1, timed in turn: python benchmarks/one_dam.py

"Its process" is a new Python that imports HydroGenerate and values 20 designs on 30 years of days.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import pandas as pd
from generate import DAYS, flows_cfs

ROUNDS = 7
PEER = Path(__file__).parent / ".work" / "hydrogenerate" / "bin" / "python"
STUDY = "sites: [{id: dam, state: IA, head_ft: 30, flow: {file: flow.csv}}]\n"
ASSESS = """
import statistics, sys, time
import numpy as np, pandas as pd, headrace
site = np.load("site.npz")
flow, seconds = pd.Series(site["flow_cfs"][0], site["dates"]), []
for call in range(int(sys.argv[1])):
    start = time.perf_counter()
    headrace.assess(flow * (1 + call / 100), head_ft=30 + call, state="IA")
    seconds.append(time.perf_counter() - start)
print(statistics.median(seconds[1:] or seconds))
"""
# Each work, what it is set against, and the most that it may take of that.
LIMITS = {
    "`headrace run`, from nothing to the report": ("its process", 4),
    "`assess` in a new process": ("its process", 1.5),
    "A later `assess` call": ("its 20 designs", 0.5),
}


def peer_python() -> Path:
    """HydroGenerate has an environment of its own."""
    if not PEER.exists():
        subprocess.run([sys.executable, "-m", "venv", PEER.parents[1]], check=True)
    subprocess.run(
        [PEER, "-m", "pip", "install", "-q", "hydrogenerate==1.4.1"], check=True, capture_output=True
    )
    return PEER


def write_dam(folder: Path) -> None:
    flow_cfs = flows_cfs(2000, np.random.default_rng(2026))
    designs = np.quantile(flow_cfs, np.linspace(0.05, 0.95, 20))
    np.savez(
        folder / "site.npz", dates=DAYS.to_numpy(), flow_cfs=[flow_cfs], head_ft=[30], design_cfs=[designs]
    )
    pd.DataFrame({"date": DAYS, "flow_cfs": flow_cfs.round(1)}).to_csv(folder / "flow.csv", index=False)
    (folder / "study.yaml").write_text(STUDY)


def timed(folder: Path, *line: str | Path) -> tuple[float, str]:
    start = time.perf_counter()
    done = subprocess.run(line, cwd=folder, input="0\n", capture_output=True, text=True, check=True)
    return time.perf_counter() - start, done.stdout


def time_peer(folder: Path, python: Path) -> dict[str, float]:
    seconds, said = timed(folder, python, Path(__file__).with_name("peer.py").absolute(), "site.npz")
    return {"its process": seconds, "its 20 designs": sum(json.loads(said)[1])}


def main() -> None:
    python, seconds = peer_python().absolute(), defaultdict(list)
    with tempfile.TemporaryDirectory() as name:
        write_dam(folder := Path(name))
        for turn in range(ROUNDS):
            ours = (
                timed(folder, sys.executable, "-m", "headrace", "run", "study.yaml", f"--out={turn}")[0],
                timed(folder, sys.executable, "-c", ASSESS, "1")[0],
                float(timed(folder, sys.executable, "-c", ASSESS, "10")[1]),
            )
            for work, taken in (dict(zip(LIMITS, ours, strict=True)) | time_peer(folder, python)).items():
                seconds[work].append(taken)
    median = {work: statistics.median(each) for work, each in seconds.items()}
    print("| Work | Seconds | Against | Ratio | Limit |\n|---|--:|---|--:|--:|")
    for work, (against, limit) in LIMITS.items():
        ratio = median[work] / median[against]
        print(f"| {work} | {median[work]:.3f} | {against}, {median[against]:.3f} s | {ratio:.2f} | {limit} |")


if __name__ == "__main__":
    main()
