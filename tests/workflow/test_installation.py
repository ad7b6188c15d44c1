"""Headrace installed away from its checkout, as a stranger would. These tests use pip's package index."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from runs import CHECKOUT, copy_checkout, install, succeeded, tables

pytestmark = pytest.mark.slow
OFFLINE = sorted(file.stem for file in (CHECKOUT / "config").glob("*.yaml") if file.stem != "minnesota")


def call(*line, cwd):
    return succeeded(subprocess.run(line, cwd=cwd, capture_output=True, text=True))


def interpreter(version):
    """That version of Python, on the PATH or among pyenv's."""
    candidates = [
        shutil.which(f"python{version}"),
        *Path.home().glob(f".pyenv/versions/{version}.*/bin/python"),
    ]
    for python in filter(None, candidates):
        if subprocess.run([python, "-m", "ensurepip", "--version"], capture_output=True).returncode == 0:
            return python
    return pytest.skip(f"no Python {version} here")


def test_every_offline_example_runs_from_a_wheel(example, tmp_path):
    source, home = copy_checkout(tmp_path / "source"), tmp_path / "Études de Zoë"
    call(sys.executable, "-m", "pip", "wheel", "--no-deps", "--wheel-dir", tmp_path, source, cwd=tmp_path)
    shutil.rmtree(source)
    headrace = install(home / "mon env", next(tmp_path.glob("*.whl"))) / "headrace"
    for name in OFFLINE:
        call(headrace, "init", f"étude {name}", "--example", name, cwd=home)
        call(headrace, "check", f"étude {name}/study.yaml", cwd=home)
        call(headrace, "run", f"étude {name}/study.yaml", "--offline", cwd=home)
        assert tables(home / "results" / name)["ranking.csv"] == tables(example(name))["ranking.csv"]
    call(headrace, "run", "--out", "par défaut", cwd=home)
    assert tables(home / "par défaut") == tables(example("minnesota-1983"))


@pytest.mark.parametrize("version", ["3.12", "3.13"])
def test_a_git_url_installs_on_later_pythons(version, example, tmp_path):
    source, home = copy_checkout(tmp_path / "source"), tmp_path / "año hidrológico"
    call("git", "init", "--quiet", cwd=source)
    call("git", "add", ".", cwd=source)
    call("git", "-c", "user.name=test", "-c", "user.email=test@localhost", "commit", "-qm", "All", cwd=source)
    headrace = install(home / "env", f"git+{source.as_uri()}", interpreter(version)) / "headrace"
    call(headrace, "run", cwd=home)
    assert tables(home / "results" / "minnesota-1983") == tables(example("minnesota-1983"))
