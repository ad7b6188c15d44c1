"""The same rules on a real one-node Slurm."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from loopback import Loopback
from runs import CHECKOUT, dam, install, river, services, succeeded, tables, write_study

pytestmark = pytest.mark.slow
NAMESPACES = ["unshare", "--net", "--uts", "--mount", "--pid", "--fork", "--kill-child", "--mount-proc"]
TOOLS = ("unshare", "ip", "munged", "slurmctld", "slurmd", "sbatch")
ONE_NODE = "--slurm-status-command squeue --slurm-no-account --slurm-init-seconds-before-status-checks 5"


def test_slurm_gives_the_bytes_of_a_local_run(headrace, tmp_path):
    if not all(map(shutil.which, TOOLS)) or subprocess.run([*NAMESPACES, "true"]).returncode:
        assert not os.environ.get("CI"), "CI must be able to start Slurm"
        pytest.skip("needs root, and Slurm as .ci/run installs it")
    with Loopback() as server:
        server.add_gage("05331000", river(1))
        sites = [dam(f"dam-{i}", "05331000", 30 * i) for i in range(1, 5)]
        study = write_study(tmp_path, gages=["05331000"], sites=sites, batches=2, services=services(server))
        succeeded(headrace("run", study, "--out", "local", cwd=tmp_path))

    command = install(tmp_path / "env", f"{CHECKOUT}[slurm]") / "headrace"
    line = [*NAMESPACES, "sh", Path(__file__).with_name("one_node_slurm.sh"), tmp_path / "slurm"]
    line += [command, "run", study, "--out", "cluster", "--offline", "--"]
    line += [
        "--profile",
        "workflow/profiles/slurm",
        *ONE_NODE.split(),
        "--seconds-between-status-checks",
        "2",
    ]
    done = succeeded(subprocess.run(line, cwd=tmp_path, capture_output=True, text=True, timeout=1200))

    assert tables(tmp_path / "cluster") == tables(tmp_path / "local")
    submitted = set(re.findall(r"submitted with SLURM jobid.*/rule_([a-z_]+)/", done.stderr))
    assert {"derive_flows", "simulate_energy", "render_pages"} <= submitted and "fetch_gages" not in submitted
    assert (tmp_path / "slurm" / "jobs.txt").read_text().count("JobState=COMPLETED") >= 12
