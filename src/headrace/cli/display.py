"""Progress on the screen, while all that Snakemake and its jobs print goes to a log."""

import os
import re
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from headrace.errors import HeadraceError
from headrace.terminal import NOTE, uncoloured
from headrace.workflow.job import FAILURE, PROGRESS

_STARTED = re.compile(r"Job \d+: (.*)")
_STEPS = re.compile(r"(\d+) of (\d+) steps")
# A stage's count, as `Job.counter` and the fetcher say it.
_COUNT = re.compile(r"(?P<stage>.*): (?P<done>[\d,]+) of (?P<total>[\d,]+) \w+( in batch \d+ of \d+)?")
_FETCHED = re.compile(r"Fetching .* \(\d+ of (?P<total>\d+)\)")
QUIET_S = 10
_FAILED = re.compile(rf"{FAILURE} (\d+): (.*)")
# Snakemake writes a line and its end apart, so a job's line may arrive between them.
_JOBS_LINE = re.compile(rf"(?={FAILURE} \d+: |{PROGRESS})")
_DISK_FAULT = re.compile(
    r"No space left on device|Disk quota exceeded|File too large|Read-only file system|Permission denied"
)


class Display:
    """A bar on a terminal, elsewhere a line for each stage and a few counts, or (`verbatim`) the raw log."""

    def __init__(self, log: Path, verbatim: bool) -> None:
        self.log, self.verbatim = log, verbatim
        self.idle = self.published = self._interrupted = False
        self._errors: dict[str, int] = {}
        self._disk_fault = ""
        self._said: set[str] = set()
        self._counted: dict[str, float] = {}
        self._noted: set[str] = set()
        self._bar: Any = None

    def __enter__(self) -> Self:
        self.log.parent.mkdir(parents=True, exist_ok=True)
        self._file = self.log.open("wb", buffering=0)
        sys.stdout.flush()
        self._screen = os.fdopen(os.dup(2), "w", errors="replace")
        reading, writing = os.pipe()
        os.dup2(writing, 2)
        os.close(writing)
        self._reader = threading.Thread(target=self._follow, args=(reading,), daemon=True)
        self._reader.start()
        return self

    def __exit__(self, *_: object) -> None:
        sys.stderr.flush()
        os.dup2(self._screen.fileno(), 2)
        self._reader.join(timeout=10)
        if self._bar:
            self._bar.stop()
        self._file.close()

    def failure(self) -> HeadraceError | None:
        """What the failed jobs said."""
        if self._interrupted:
            return HeadraceError("Interrupted. The same command carries on from here.", 130)
        if self._errors:
            return HeadraceError("\n".join(self._errors), min(self._errors.values()))
        if self._disk_fault:
            cure = "Mend that and run again; earlier results are unchanged."
            return HeadraceError(f"{self._disk_fault} under {self.log.parents[2]}. {cure}")
        return None

    def _follow(self, pipe: int) -> None:
        with os.fdopen(pipe, "rb") as stream:
            for raw in stream:
                with suppress(OSError):  # a full disk or a closed screen must not stall the jobs
                    line = uncoloured(raw.decode(errors="replace").rstrip()).rstrip()
                    for part in list(filter(None, _JOBS_LINE.split(line, maxsplit=1))) or [""]:
                        self._read(part)
                with suppress(OSError, ValueError):
                    self._file.write(raw)

    def _read(self, line: str) -> None:
        self.idle |= line.startswith("Nothing to be done")
        self.published |= line.startswith("Finished jobid") and "publish_results" in line
        self._interrupted |= line.startswith("Terminating processes on user request")
        if fault := _DISK_FAULT.search(line):
            self._disk_fault = fault[0]
        if failed := _FAILED.match(line):
            self._errors[failed[2]] = int(failed[1])
        elif self.verbatim:
            print(line, file=self._screen, flush=True)
        elif started := _STARTED.match(line):
            self._show(started[1])
        elif line.startswith(PROGRESS):
            self._show(line.removeprefix(PROGRESS))
        elif (steps := _STEPS.match(line)) and self._bar:
            self._bar.update(self._bar.task_ids[0], completed=int(steps[1]), total=int(steps[2]))

    def _too_soon(self, text: str) -> bool:
        """A log gets a count every QUIET_S. It also gets a download's first, and a stage's first full one."""
        if not (count := _COUNT.fullmatch(text) or _FETCHED.fullmatch(text)):
            return False
        fetching, now = count.re is _FETCHED, time.monotonic()
        stage = count["total"] if fetching else count["stage"]
        notable = stage not in self._noted and (fetching or count["done"] == count["total"])
        if not notable and now - self._counted.setdefault(stage, now) < QUIET_S:
            return True
        self._counted[stage] = now
        if notable:
            self._noted.add(stage)
        return False

    def _show(self, text: str) -> None:
        if not self._screen.isatty():
            if text not in self._said and not self._too_soon(text):
                print(text, file=self._screen, flush=True)
            self._said.add(text)
            return
        if not self._bar:
            from rich import console, progress

            columns = (
                progress.BarColumn(20),
                progress.TimeElapsedColumn(),
                progress.TextColumn("{task.description}", markup=False),
            )
            screen = console.Console(file=self._screen)
            self._bar = progress.Progress(
                *columns, console=screen, transient=True, redirect_stdout=False, redirect_stderr=False
            )
            self._bar.add_task("", total=None)
            self._bar.start()
        if text.startswith(NOTE):
            self._bar.console.print(text, markup=False, highlight=False, emoji=False, soft_wrap=True)
        else:
            self._bar.update(self._bar.task_ids[0], description=text)
