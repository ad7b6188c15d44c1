"""How many requests a fetch will put to USGS, which allows few to those without a key."""

import math
from collections.abc import Collection, Mapping

from headrace.sources.downloads.clients import CLIENTS
from headrace.sources.downloads.lock import Entry
from headrace.sources.downloads.request import Request
from headrace.sources.downloads.store import Store
from headrace.sources.services.http import HOW_TO_GET_A_KEY
from headrace.terminal import NOTE

LARGE_REQUESTS = 10
PAGE_ROWS = 50_000
USUAL_RECORD_DAYS = 50 * 365
REQUESTS_TO_UPDATE = 3  # for the revised days, asked twice if there are none, and the recent ones


def usgs_requests(requests: Collection[Request], held: Collection[Request], days: Mapping[str, float]) -> int:
    """About how many are needed. `held` records are only updated; `days` has the known lengths by gage."""
    count = 0
    for kind, (_, _, size) in CLIENTS.items():
        alike = [request for request in requests if request.kind == kind and kind.startswith("usgs-")]
        for start in range(0, len(alike), size):
            batch = alike[start : start + size]
            count += 1 + len(batch) * (kind == "usgs-rating")
            if kind == "usgs-daily":
                rows = sum(days.get(each.id, USUAL_RECORD_DAYS) for each in batch if each not in held)
                count += math.ceil(rows / PAGE_ROWS) + REQUESTS_TO_UPDATE * any(
                    each in held for each in batch
                )
    return count


def record_days(store: Store, entries: Mapping[str, Entry]) -> dict[str, float]:
    """The length of each record in the states' lists of gages."""
    days: dict[str, float] = {}
    for key, entry in entries.items():
        if key.startswith("usgs-state/") and not entry.failure and store.has(entry):
            gages = store.table(entry).set_index("id")
            days |= ((gages.last_day - gages.first_day).dt.days + 1).dropna().to_dict()
    return days


def notice(count: int) -> str:
    """What to tell the user before so many requests; empty if they are few, or there is a key."""
    if count <= LARGE_REQUESTS:
        return ""
    from headrace.sources.services.waterdata import has_key

    if has_key():
        return ""
    return (
        f"{NOTE}this needs about {count:,} requests to USGS, which without a key allows perhaps 50 an hour. "
        f"For 1,000 an hour, {HOW_TO_GET_A_KEY}. If the quota stops this command, run it again to resume."
    )
