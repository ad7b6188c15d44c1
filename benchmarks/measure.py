"""Running the real command, and watching the time and memory of it and of each of its jobs."""

import re
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import psutil

_SCRIPT = re.compile(r"\.snakemake/scripts/\w+\.(\w+)\.py$")


@dataclass
class Measured:
    seconds: float = 0.0
    peak_mb: float = 0.0  # of all processes together
    jobs: dict[tuple[str, int], list[float]] = field(
        default_factory=dict
    )  # start, end and peak MB, by rule and pid

    def table(self) -> str:
        """A Markdown table with a row for each rule."""
        by_rule = defaultdict(list)
        for (rule, _), (start, end, peak_mb) in self.jobs.items():
            by_rule[rule].append((end - start, peak_mb))
        lines = ["| Rule | Jobs | Total s | Longest s | Peak MB |", "|---|--:|--:|--:|--:|"]
        for rule, jobs in by_rule.items():
            seconds, megabytes = zip(*jobs, strict=True)
            lines.append(
                f"| `{rule}` | {len(jobs)} | {sum(seconds):.1f} | {max(seconds):.1f} | {max(megabytes):.0f} |"
            )
        return "\n".join(lines)


def run(*arguments: str | Path) -> Measured:
    """`headrace run` on two cores, sampled ten times a second."""
    command = [sys.executable, "-m", "headrace", "run", "--offline", "--cores", "2", *map(str, arguments)]
    found, start = Measured(), time.perf_counter()
    main = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    while main.poll() is None:
        total_mb, now = 0.0, time.perf_counter()
        with suppress(psutil.Error):
            for process in (main, *main.children(recursive=True)):
                total_mb += (own_mb := process.memory_info().rss / 1e6)
                line = process.cmdline()
                if len(line) == 2 and (script := _SCRIPT.search(line[1])):
                    job = found.jobs.setdefault((script[1], process.pid), [now, now, 0.0])
                    job[1:] = now + 0.1, max(job[2], own_mb)
        found.peak_mb = max(found.peak_mb, total_mb)
        time.sleep(0.1)
    found.seconds = time.perf_counter() - start
    if main.returncode:
        raise SystemExit(main.stderr.read())
    return found
