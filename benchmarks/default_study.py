"""The default study from nothing, and with nothing to do: python benchmarks/default_study.py"""

import statistics
import tempfile

from measure import run

REPEATS = 5

firsts, idle = [], []
for _ in range(REPEATS):
    with tempfile.TemporaryDirectory() as out:
        firsts.append(run(out))
        idle.append(run(out))
for title, runs in (("From nothing", firsts), ("With nothing to do", idle)):
    seconds = sorted(each.seconds for each in runs)
    print(f"{title}: median {statistics.median(seconds):.1f} s, from {seconds[0]:.1f} to {seconds[-1]:.1f}")
print(f"\n{firsts[-1].table()}")
