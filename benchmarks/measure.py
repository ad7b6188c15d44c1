"""Running the real command, and watching the time and memory of it and of each of its jobs."""

import re
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

_DONE = re.compile(r" in ([\d.]+) s; its process has used at most (\d+) MB$")


@dataclass
class Measured:
    seconds: float
    peak_mb: float  # of all processes together
    jobs: dict[str, list[float]]  # the seconds of each job, by rule

    def table(self) -> str:
        """A Markdown table with a row for each rule."""
        lines = ["| Rule | Jobs | Total s | Longest s |", "|---|--:|--:|--:|"]
        for rule, seconds in self.jobs.items():
            lines.append(f"| `{rule}` | {len(seconds)} | {sum(seconds):.1f} | {max(seconds):.1f} |")
        return "\n".join(lines)


def _jobs(logs: Path, since: float) -> dict[str, list[float]]:
    """From the last line of each job's log."""
    jobs = defaultdict(list)
    for log in sorted(logs.rglob("*.log"), key=lambda log: log.stat().st_mtime):
        if log.stat().st_mtime >= since and (done := _DONE.search(log.read_text().rstrip())):
            jobs[log.relative_to(logs).parts[0].removesuffix(".log")].append(float(done[1]))
    return jobs


def run(out: str | Path, *arguments: str | Path) -> Measured:
    """`headrace run` on two cores, with its memory sampled five times a second."""
    command = [sys.executable, "-m", "headrace", "run", "--offline", "--cores", "2", "--out", out, *arguments]
    peak_mb, start = 0.0, time.time()
    main = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    while main.poll() is None:
        with suppress(psutil.Error):
            peak_mb = max(peak_mb, sum(each.memory_info().rss for each in (main, *main.children())) / 1e6)
            main.wait(0.2)
    seconds = time.time() - start
    if not (Path(out) / "provenance.json").exists() or main.returncode:
        raise SystemExit(main.stderr.read())
    return Measured(seconds, peak_mb, _jobs(Path(out, "work", "logs"), start))
