"""Following a study's lock, and moving it."""

import hashlib
import importlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING

from headrace.errors import InputError, ServiceError
from headrace.sources.downloads.changes import describe_change
from headrace.sources.downloads.lock import Entry, Lock, read_lock, write_lock
from headrace.sources.downloads.request import DATED_KINDS, SERIES_KINDS, Request
from headrace.sources.downloads.store import Store
from headrace.sources.services.addresses import Services
from headrace.sources.services.orders import Absent, Answer, Held, Order

if TYPE_CHECKING:
    from headrace.sources.services.http import Client

__all__ = ["Fetcher", "describe_change", "last_complete_water_year"]

# Kind: module under services, its function, and how many requests it takes at once.
# They are imported on use, so a run that fetches nothing loads no client.
CLIENTS = {
    "usgs-state": ("usgs_gages", "fetch_states", 1),
    "usgs-site": ("usgs_gages", "fetch_sites", 100),
    "usgs-daily": ("usgs_daily", "fetch", 10),
    "usgs-measurements": ("usgs_gages", "fetch_measurements", 20),
    "usgs-rating": ("usgs_ratings", "fetch", 20),
    "nldi": ("nldi", "fetch", 1),
    "cwms": ("cwms", "fetch", 1),
    "rise": ("rise", "fetch", 1),
    "nid": ("nid", "fetch", 1),
}
MISSING_SHOWN = 20


def last_complete_water_year(now: datetime | None = None) -> int:
    """The latest water year (October to September) that has ended in every state."""
    moment = (now or datetime.now(UTC)) - timedelta(hours=12)
    return moment.year if moment.month >= 10 else moment.year - 1


def ask(client: "Client", orders: list[Order], water_year: int) -> list[Answer]:
    """Put orders of one kind to their service, for data through a water year."""
    module, function, _ = CLIENTS[orders[0].request.kind]
    fetch = getattr(importlib.import_module(f"headrace.sources.services.{module}"), function)
    return fetch(client, orders, date(water_year, 9, 30))


class Fetcher:
    """Answers a study's requests from its lock and the store, and asks the services for the rest."""

    def __init__(
        self,
        store: Store,
        lock_path: Path,
        services: Services,
        *,
        offline: bool = False,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self.store = store
        self.lock_path = Path(lock_path)
        self.services = services
        self.offline = offline
        self.progress = progress or (lambda message: None)

    def get(self, requests: Iterable[Request]) -> dict[str, Entry]:
        """The entry of each request by its key. Each finished batch is in the lock before the next starts."""
        wanted = sorted(set(requests))
        lock = read_lock(self.lock_path)
        missing = self._missing(wanted, lock)
        if missing and self.offline:
            raise ServiceError(self._offline_message(missing, lock))
        year = lock.through_water_year or last_complete_water_year()
        for client, batch in self._batches(missing):
            lock = read_lock(self.lock_path)  # another job may have fetched some meanwhile
            orders = [self._order(request, lock) for request in self._missing(batch, lock)]
            if orders:
                entries = self._fetch(client, orders, year, lock)
                self._check_mended(entries, lock)
                lock = self._add(entries, year)
        return {request.key: lock.entries[request.key] for request in wanted}

    def refresh(self, requests: Iterable[Request], through_water_year: int | None = None) -> dict[str, str]:
        """Bring the requests up to a water year, and return the cause of each change by key.

        The lock moves in one step at the end. If its year changes, series that were not asked for leave it.
        """
        latest = last_complete_water_year()
        year = latest if through_water_year is None else through_water_year
        if year > latest:
            raise InputError(f"Water year {year} has not ended. The last complete one is {latest}.")
        if year < 1900:
            raise InputError(
                f"{year} is not a water year from 1900 on. Give all four digits, as in {latest}."
            )
        if self.offline:
            raise InputError("A refresh has to ask the services, so it cannot run offline.")
        old = read_lock(self.lock_path)
        entries: dict[str, Entry] = {}
        for client, batch in self._batches(sorted(set(requests))):
            orders = [self._order(request, old) for request in batch]
            for key, entry in self._fetch(client, orders, year, old).items():
                entries[key] = self._successor(old.entries.get(key), entry, year, old)
        causes = {
            key: describe_change(self.store, old.entries.get(key), entry)
            for key, entry in entries.items()
            if key not in old.entries or old.entries[key].sha256 != entry.sha256
        }
        if entries:
            self._move(entries, year)
        return causes

    def _missing(self, requests: list[Request], lock: Lock) -> list[Request]:
        return [r for r in requests if r.key not in lock.entries or not self.store.has(lock.entries[r.key])]

    def _offline_message(self, missing: list[Request], lock: Lock) -> str:
        lines = [
            f"  {request.key}: "
            + ("missing from the store, or damaged" if request.key in lock.entries else "not fetched yet")
            for request in missing[:MISSING_SHOWN]
        ]
        if len(missing) > MISSING_SHOWN:
            lines.append(f"  and {len(missing) - MISSING_SHOWN} more")
        cure = (
            f"Run once without --offline, or restore {self.lock_path.name} and the store {self.store.root}."
        )
        return "\n".join(["The run is offline, and these downloads are missing:", *lines, cure])

    def _batches(self, requests: list[Request]) -> Iterator[tuple["Client", list[Request]]]:
        if not requests:
            return
        from headrace.sources.services.http import Client

        self.store.prepare()
        with Client(self.services, self.store, self.progress) as client:
            for kind, (_, _, size) in CLIENTS.items():
                alike = [request for request in requests if request.kind == kind]
                for start in range(0, len(alike), size):
                    batch = alike[start : start + size]
                    more = f" and {len(batch) - 1} more" if len(batch) > 1 else ""
                    self.progress(f"Fetching {batch[0].key}{more} ({start + len(batch)} of {len(alike)})")
                    yield client, batch

    def _order(self, request: Request, lock: Lock) -> Order:
        entry = lock.entries.get(request.key)
        if entry is None or entry.failure or lock.through_water_year is None:
            return Order(request)
        series_id = entry.meta.get("time_series_id") or ""
        if not self.store.has(entry):
            return Order(request, series_id)
        table = self.store.table(entry) if request.kind in SERIES_KINDS else None
        last_day = date(lock.through_water_year, 9, 30)
        return Order(request, series_id, Held(table, entry.meta, entry.marks, entry.fetched, last_day))

    def _fetch(self, client: "Client", orders: list[Order], year: int, lock: Lock) -> dict[str, Entry]:
        from headrace.sources.downloads.tables import encode

        fetched = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        entries = {}
        for order, answer in zip(orders, ask(client, orders, year), strict=True):
            key = order.request.key
            if answer is None:
                entries[key] = lock.entries[key]
            elif isinstance(answer, Absent):
                sha256 = hashlib.sha256(answer.reason.encode()).hexdigest()
                entries[key] = Entry(sha256, fetched, failure=answer.reason, key=key)
            else:
                content = encode(answer.content, answer.meta) if answer.form == "table" else answer.content
                sha256 = self.store.put(content, answer.form)
                entries[key] = Entry(sha256, fetched, answer.form, answer.meta, key=key, marks=answer.marks)
        return entries

    def _check_mended(self, entries: dict[str, Entry], lock: Lock) -> None:
        changed = [k for k, e in entries.items() if k in lock.entries and lock.entries[k].sha256 != e.sha256]
        if changed:
            raise ServiceError(
                f"The store {self.store.root} lacks a sound copy of {', '.join(changed)}, and the service no "
                f"longer gives the data that {self.lock_path.name} names. Restore the store from a backup, "
                "or run `headrace refresh` to move the study to today's data."
            )

    def _successor(self, old: Entry | None, new: Entry, year: int, lock: Lock) -> Entry:
        """The entry that a refresh puts in the lock. No sound download is given up for a failure."""
        if old is None:
            return new
        if (old.sha256, old.meta) == (new.sha256, new.meta):
            return old
        if not new.failure or old.failure or not self.store.has(old) or year < (lock.through_water_year or 0):
            return new
        if Request.from_key(old.key).kind in SERIES_KINDS:
            raise ServiceError(
                f"{old.key} was fetched before, but now: {new.failure} The lock is as it was. Refresh again "
                f"later; if it has gone for good, delete its entry from {self.lock_path.name}."
            )
        note = f"The service no longer offers this; the download of {old.fetched[:10]} is kept."
        self.progress(f"{old.key}: {note}")
        return replace(old, meta={**old.meta, "notes": [note]})

    def _add(self, entries: dict[str, Entry], year: int) -> Lock:
        with self._editing() as lock:
            if lock.through_water_year not in (None, year):
                raise ServiceError(f"A refresh moved {self.lock_path} during this run. Run again.")
            # What another job locked first stands, because its results may already rest on it.
            merged = Lock(year, entries | lock.entries)
            if merged != lock:
                write_lock(self.lock_path, merged)
            return merged

    def _move(self, entries: dict[str, Entry], year: int) -> None:
        with self._editing() as lock:
            kept = {
                key: entry
                for key, entry in lock.entries.items()
                if lock.through_water_year == year or Request.from_key(key).kind not in DATED_KINDS
            }
            if (moved := Lock(year, kept | entries)) != lock:
                write_lock(self.lock_path, moved)

    @contextmanager
    def _editing(self) -> Iterator[Lock]:
        """Yield the lock as it now is, keeping other writers out. The system frees this on a kill."""
        from filelock import FileLock

        name = hashlib.sha256(bytes(self.lock_path.resolve())).hexdigest()[:16]
        with self.store.writing(), FileLock(self.store.locks / f"study-{name}.lock"):
            yield read_lock(self.lock_path)
