"""The one way out to the network: host checks, the shared limit, time-outs, size limits and retries."""

import json
import math
import os
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from typing import Any, TypeVar
from urllib.parse import urljoin

import requests
from filelock import FileLock, Timeout

from headrace.errors import ServiceError
from headrace.sources.downloads.store import Store
from headrace.sources.services.addresses import Service, Services, is_loopback, origin

MAX_REPLY_BYTES = 200_000_000
MAX_REPLY_S = 3600
MAX_PAGES = 5000
MAX_ROWS = 5_000_000
MAX_REDIRECTS = 5
FIRST_WAIT_S = 0.5
LONGEST_BACK_OFF_S = 30
RESUME = "Finished downloads are kept, so a rerun resumes."

T = TypeVar("T")


class Fault(Exception):
    """A failure that another try may mend. The text completes "the service ..."."""

    def __init__(self, what: str, retry_after_s: float = 0) -> None:
        super().__init__(what)
        self.retry_after_s = retry_after_s


class Refused(ServiceError):
    """A 4xx reply, which the same request would get again."""

    def __init__(self, message: str, status: int, detail: str) -> None:
        super().__init__(message)
        self.status = status
        self.detail = detail

    @property
    def not_found(self) -> bool:
        """Whether the service itself said so; a web page with status 404 means a wrong address."""
        return self.status == 404 and not self.detail.startswith("<")


class Client:
    """Sends requests for one process. Closing it removes its scratch files."""

    def __init__(self, services: Services, store: Store, progress: Callable[[str], None]) -> None:
        self.services = services
        self.store = store
        self.progress = progress
        self.cleanup = ExitStack()
        self._session = self.cleanup.enter_context(requests.Session())
        self._session.headers["User-Agent"] = "headrace"
        self._secrets = {os.environ.get("API_USGS_PAT", "").strip()}

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.cleanup.close()

    def json(self, service: Service, path: str, field: str, params: Mapping[str, Any], accept: str) -> Any:
        """GET a JSON object that has a list under `field`. An empty list is believed only when repeated."""
        url = f"{service.url}/{path}"
        return self.listing(service, url, field, params=params, headers={"Accept": accept})

    def listing(self, service: Service, url: str, field: str, **request: Any) -> Any:
        """As `json`, for any address and the options of `send`."""

        def read(response: requests.Response) -> Any:
            try:
                body = json.loads(b"".join(blocks(service, response, MAX_REPLY_BYTES)))
            except (ValueError, RecursionError):
                raise Fault("sent a web page or other text in place of its data") from None
            if not isinstance(body, dict) or not isinstance(body.get(field), list):
                raise Fault(f"sent a reply without its {field}")
            return body

        body = self.send(service, url, read, **request)
        return body if body[field] else self.send(service, url, read, **request)

    def send(self, service: Service, url: str, read: Callable[[requests.Response], T], **request: Any) -> T:
        """Make a request and `read` its reply, trying again after a Fault in either.

        `request` may hold `method`, `params`, `headers` and `data`.
        """
        headers = request.get("headers", {})
        self._secrets |= {value.strip() for name, value in headers.items() if name.lower() == "x-api-key"}

        def attempt() -> T:
            try:
                with self._open(service, url, **request) as response:
                    self._check_status(service, response)
                    return read(response)
            except requests.Timeout:
                raise Fault(f"was silent for {self.services.timeout_s:g} s") from None
            except requests.exceptions.SSLError:
                raise Fault("could not be reached securely (check REQUESTS_CA_BUNDLE)") from None
            except requests.RequestException as error:
                # The library's own text can quote request headers, so only its kind is shown.
                raise Fault(f"could not be reached, or broke off ({type(error).__name__})") from None

        service.check(url)
        # The slot is held through the waits too, so that other jobs do not press a service that is down.
        with self._slot():
            return self.retrying(service, attempt)

    def retrying(self, service: Service, attempt: Callable[[], T]) -> T:
        """Call `attempt` until it raises no Fault, with waits that double and honour Retry-After."""
        tries = 0
        while True:
            try:
                return attempt()
            except Fault as fault:
                what, asked_s = self.redact(str(fault)), fault.retry_after_s
            tries += 1
            said = f"{service.name} ({origin(service.url)}) {what}"
            if asked_s > self.services.max_wait_s:
                raise ServiceError(
                    f"{said}, and asks for a wait of {asked_s:.0f} s. Run again after that, or raise "
                    f"services.max_wait_s from {self.services.max_wait_s:g}. {RESUME}"
                )
            if tries > self.services.retries:
                raise ServiceError(
                    f"{said}. Gave up after {tries} {'try' if tries == 1 else 'tries'}. {RESUME}"
                )
            back_off_s = min(FIRST_WAIT_S * 2 ** min(tries - 1, 16), LONGEST_BACK_OFF_S)
            wait_s = max(asked_s, min(back_off_s, self.services.max_wait_s))
            self.progress(f"{said}; waiting {wait_s:.3g} s before retry {tries} of {self.services.retries}")
            time.sleep(wait_s)

    def redact(self, text: str) -> str:
        """The text without the API key, which a service may echo."""
        for secret in filter(None, self._secrets):
            text = text.replace(secret, "[key]")
        return text

    def _open(
        self, service: Service, url: str, method: str = "GET", params: Any = None, **options: Any
    ) -> requests.Response:
        self._session.trust_env = not is_loopback(url)  # a proxy cannot reach this machine's loopback
        for _ in range(MAX_REDIRECTS):
            response = self._session.request(
                method,
                url,
                params=params,
                timeout=self.services.timeout_s,
                stream=True,
                allow_redirects=False,
                **options,
            )
            if not response.is_redirect:
                return response
            response.close()
            url, params = urljoin(response.url, response.headers["Location"]), None
            service.check(url)
        raise Fault("redirects without end")

    def _check_status(self, service: Service, response: requests.Response) -> None:
        status = response.status_code
        if status < 400:
            return
        if status in (408, 429) or status >= 500:
            what = f"answered HTTP {status}"
            if status == 429:
                key = "; a key in API_USGS_PAT raises it" if service.setting == "usgs_url" else ""
                what += f" (over its quota{key})"
            raise Fault(what, retry_after_s(response.headers.get("Retry-After", "")))
        text = self.redact(next(response.iter_content(4096), b"").decode(errors="replace"))
        detail = " ".join(text.split())[:300]
        bad_key = status in (401, 403) and service.setting == "usgs_url"
        cure = "Check the key in API_USGS_PAT." if bad_key else f"Check services.{service.setting}."
        quoted = "" if detail.startswith("<") or not detail else f": {detail}"
        raise Refused(
            f"{service.name} ({origin(service.url)}) refused a request with HTTP {status}{quoted}. "
            f"{cure} {RESUME}",
            status,
            detail,
        )

    @contextmanager
    def _slot(self) -> Iterator[None]:
        """Hold one of the file locks that every process using this store competes for."""
        while True:
            for number in range(self.services.parallel_requests):
                slot = FileLock(self.store.locks / f"request-{number}.lock")
                with self.store.writing():
                    try:
                        slot.acquire(blocking=False)
                    except Timeout:
                        continue
                try:
                    yield
                finally:
                    slot.release()
                return
            time.sleep(0.05)


def blocks(service: Service, response: requests.Response, limit_bytes: int) -> Iterator[bytes]:
    """The decompressed body in pieces, refused as soon as it is known to pass the limit."""
    stated = response.headers.get("Content-Length", "")
    check_limit(service, int(stated) if stated.isdecimal() else 0, limit_bytes, "bytes in one reply")
    size, deadline = 0, time.monotonic() + MAX_REPLY_S
    for block in response.iter_content(1 << 16):
        size += len(block)
        check_limit(service, size, limit_bytes, "bytes in one reply")
        if time.monotonic() > deadline:
            raise Fault(f"took over {MAX_REPLY_S} s to send one reply")
        yield block


def check_paging(service: Service, pages: int, rows: int) -> None:
    """Refuse a query whose pages do not end."""
    check_limit(service, pages, MAX_PAGES, "pages for one query")
    check_limit(service, rows, MAX_ROWS, "rows for one query")


def check_limit(service: Service, count: int, limit: int, what: str) -> None:
    """Refuse a reply that is past one of the stated limits."""
    if count > limit:
        raise ServiceError(
            f"{service.name} sent more than the limit of {limit:,} {what}. "
            f"Check services.{service.setting}, or give the data as a file."
        )


def retry_after_s(header: str) -> float:
    """The wait that a Retry-After header asks for, as seconds or as a date; 0 if it is neither."""
    try:
        seconds = float(header)
    except ValueError:
        try:
            moment = parsedate_to_datetime(header)
        except ValueError:
            return 0
        seconds = (moment.replace(tzinfo=moment.tzinfo or UTC) - datetime.now(UTC)).total_seconds()
    return max(seconds, 0) if math.isfinite(seconds) else 0
