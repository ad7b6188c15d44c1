from importlib import import_module
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def benchmark_module():
    """Imports a script of benchmarks/, which finds its neighbours by name."""

    def load(name):
        with pytest.MonkeyPatch.context() as patch:
            patch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
            return import_module(name)

    return load
