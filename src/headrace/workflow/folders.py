"""The folders of a run, and the locks that keep two runs out of one folder."""

import fcntl
import shutil
import uuid
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from headrace.errors import BusyError, InputError

_MARKER = ".run.lock"
_held: dict[Path, IO[str]] = {}  # the system drops these locks when the process ends, however it ends


@dataclass(frozen=True)
class Folders:
    """Absolute paths of a study's file, results and store."""

    study: Path
    out: Path
    store: Path

    @classmethod
    def choose(cls, study: Path, name: str, out: str | Path | None, store: str | Path | None) -> "Folders":
        """By default results/NAME and resources/store, under the current folder."""
        places = (out or Path("results", name), store or Path("resources", "store"))
        return cls(study.absolute(), *(Path(place).expanduser().resolve() for place in places))

    @property
    def work(self) -> Path:
        """Snakemake's working folder, with every intermediate and log."""
        return self.out / "work"

    @property
    def lock(self) -> Path:
        return self.study.with_suffix(".lock.json")

    @property
    def changes(self) -> Path:
        """What the last refresh changed."""
        return self.work / "refresh" / "changes.parquet"

    @property
    def baseline(self) -> Path:
        """The results as they were before a refresh that has not yet finished."""
        return self.work / "refresh" / "before"


def claim(work: Path) -> None:
    """Take the working folder for this process, once any job that a killed run left behind has ended."""
    if work in _held:
        return
    held = {path.name for path in work.iterdir()} - {".snakemake"} if work.is_dir() else set()
    if held and not held & {_MARKER, "dams"}:
        raise InputError(f"{work} holds files that are not Headrace's. Choose another folder with --out.")
    work.mkdir(parents=True, exist_ok=True)
    stream = (work / _MARKER).open("a+")
    try:
        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        stream.close()
        raise BusyError(
            f"Another run is using {work.parent}. Wait for it, or choose another --out."
        ) from None
    except OSError:  # some cluster file systems have no locks
        pass
    _held[work] = stream
    stream.truncate(0)
    stream.write(uuid.uuid4().hex)
    stream.flush()
    with (work / ".jobs.lock").open("a") as jobs, suppress(OSError):
        fcntl.flock(jobs, fcntl.LOCK_EX)
    if not (work / ".snakemake" / "metadata").is_dir():
        # Without Snakemake's record of their settings, old intermediates would pass as current.
        for folder in work.iterdir():
            if folder.is_dir() and folder.name not in (".snakemake", "refresh"):
                shutil.rmtree(folder)


def run_token(work: Path) -> str:
    """A text that differs for every run that claims the folder."""
    return (work / _MARKER).read_text()


def join_run(work: Path, token: str) -> None:
    """Hold off any later run until this job ends; stop if one has already begun."""
    stream = _held[work / ".jobs.lock"] = (work / ".jobs.lock").open("a+")
    with suppress(OSError):
        fcntl.flock(stream, fcntl.LOCK_SH)
    if run_token(work) != token:
        raise SystemExit("A later run has taken over this folder.")
