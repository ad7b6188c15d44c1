import os
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Inherited by every command that a test starts: no test can reach a real service.
os.environ["HEADRACE_LOOPBACK_ONLY"] = "1"

SHARED = Path(__file__).parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of real records and recorded replies that lies beside the checkout."""
    if not (SHARED / "real").is_dir():
        pytest.skip("the real records in ../shared are not here")
    return SHARED


@pytest.fixture(scope="session")
def headrace(tmp_path_factory):
    """The real command. No outcome of it may be a traceback."""

    def command(*args, cwd=None, **options):
        line = [sys.executable, "-m", "headrace", *map(str, args)]
        folder = cwd or tmp_path_factory.mktemp("cwd")
        done = subprocess.run(line, cwd=folder, capture_output=True, text=True, timeout=280, **options)
        assert "Traceback" not in done.stdout + done.stderr, done.stderr
        assert "A fault in Headrace" not in done.stderr, done.stderr
        return done

    return command


@pytest.fixture(scope="session")
def example(headrace, tmp_path_factory):
    """The results folder of a shipped example, run once for all tests and workers. Do not write to it."""
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def results(name):
        out = root / f"example-{name}"
        with FileLock(f"{out}.lock"):
            if not (out / "provenance.json").exists():
                done = headrace("run", "--example", name, "--out", out, "--offline")
                assert done.returncode == 0, done.stderr
        return out

    return results
