import pytest
from loopback import Loopback

from headrace.sources.downloads.fetcher import Fetcher
from headrace.sources.downloads.lock import Lock, write_lock
from headrace.sources.downloads.store import Store
from headrace.sources.services.addresses import LOOPBACK_ONLY, Services


@pytest.fixture(autouse=True)
def _loopback_only(monkeypatch):
    monkeypatch.setenv(LOOPBACK_ONLY, "1")


@pytest.fixture
def server():
    with Loopback() as running:
        yield running


class Study:
    """A lock at water year 2023 and a store, with fetchers that point at the fake services."""

    def __init__(self, server, folder):
        self.server = server
        self.root = folder / "store"
        self.lock_path = folder / "étude 1" / "study.lock.json"
        self.said = []
        write_lock(self.lock_path, Lock(2023))

    def fetcher(self, offline=False, **settings):
        services = Services(**{**self.server.services, "retries": 2, "max_wait_s": 0, **settings})
        return Fetcher(Store(self.root), self.lock_path, services, offline=offline, progress=self.said.append)

    def entry(self, request, **settings):
        return self.fetcher(**settings).get([request])[request.key]

    def table(self, request, **settings):
        return Store(self.root).table(self.entry(request, **settings))

    def values(self, request):
        return self.table(request).set_index("time")["value"]


@pytest.fixture
def study(server, tmp_path):
    return Study(server, tmp_path)


@pytest.fixture
def other_study(server, tmp_path):
    return Study(server, tmp_path / "other")
