"""Moving finished results from the working folder to where the user looks.

No rule owns the published files, so a failed job cannot delete them. They are copied in full beside their
places before the first of them is replaced.
"""

import json
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from headrace.atomic import write_bytes
from headrace.errors import InputError

FORMAT_VERSION = 1
_LISTING = "published.json"


def _state(path: Path) -> Any:
    """Enough to see that a file, or any file of a folder, was edited or deleted."""
    if path.is_dir():
        return {child.name: _state(child) for child in path.iterdir() if not child.name.startswith(".")}
    return [path.stat().st_size, path.stat().st_mtime_ns] if path.exists() else None


def _listing(work: Path) -> dict[str, Any]:
    try:
        return json.loads((work / _LISTING).read_bytes())
    except (OSError, ValueError):
        return {"stamp": 0, "files": {}}


def publication_stamp(out: Path, work: Path) -> int:
    """Moves on when a published file is no longer as it was published, which reruns the rule."""
    listing = _listing(work)
    return listing["stamp"] + any(_state(out / name) != state for name, state in listing["files"].items())


def read_provenance(out: Path) -> dict[str, Any]:
    """The provenance of the results now in `out`; empty if there are none. Refuses a newer format."""
    try:
        provenance = json.loads((out / "provenance.json").read_bytes())
        newer = provenance["format_version"] > FORMAT_VERSION
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if newer:
        raise InputError(f"{out} holds results of a newer Headrace. Upgrade, or choose another --out.")
    return provenance


def publish(folders: Iterable[Path], out: Path, work: Path, stamp: int) -> None:
    """Publish what is in `folders`, and remove the tables that only an earlier run had."""
    staging, retired = work / "staging", work / "retired"
    for scratch in (staging, retired):
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir()
    sources = {
        path.name: path for folder in folders for path in folder.iterdir() if not path.name.startswith(".")
    }
    fresh = [name for name, path in sources.items() if _state(path) != _state(out / name)]
    try:
        for name in fresh:
            (shutil.copytree if sources[name].is_dir() else shutil.copy2)(sources[name], staging / name)
        earlier = set(_listing(work)["files"])
        for name in sorted(fresh, key=lambda name: name == "provenance.json"):
            if (out / name).is_dir():
                (out / name).rename(retired / name)
            (staging / name).replace(out / name)
    except shutil.Error as error:
        raise OSError(error.args[0][0][2]) from error
    finally:
        shutil.rmtree(staging, ignore_errors=True)
    for name in earlier - set(sources):
        (out / name).unlink(missing_ok=True)
    write_bytes(
        work / _LISTING, json.dumps({"stamp": stamp, "files": {n: _state(out / n) for n in sources}}).encode()
    )
    shutil.rmtree(retired)
