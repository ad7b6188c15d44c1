"""The studies that ship with the product, and copying one for a user to edit."""

import re
import shutil
from pathlib import Path

from headrace.errors import InputError
from headrace.layout import CONFIG
from headrace.study.mistakes import unknown

DEFAULT = "minnesota-1983"
STARTER = "present-day"
LIVE = "minnesota"
_DATA_FOLDER = re.compile(r"(?<=: )((?:\.\./resources/)?[\w-]+)/(?=[\w-]+\.csv)")


def example_file(name: str) -> Path:
    names = [file.stem for file in CONFIG.glob("*.yaml")]
    if name not in names:
        raise InputError(f"--example {name}: {unknown(name, names, 'example')}")
    return CONFIG / f"{name}.yaml"


def runnable_example(name: str | None) -> Path:
    """The example's file. The live one is copied to the current folder, where its lock will be written."""
    file = example_file(name or DEFAULT)
    if name != LIVE:
        return file
    if not Path(file.name).exists():
        shutil.copyfile(file, file.name)
    print(f"Running {file.name} in this folder; its lock file is kept beside it.")
    return Path(file.name)


def copy_example(name: str | None, folder: Path) -> Path:
    """Write the example as study.yaml, with its tables under data/. Nothing is overwritten."""
    text = example_file(name or STARTER).read_text(encoding="utf-8")
    sources = [file for data in set(_DATA_FOLDER.findall(text)) for file in sorted((CONFIG / data).iterdir())]
    study = folder / "study.yaml"
    for target in (study, *(folder / "data" / file.name for file in sources)):
        if target.exists():
            raise InputError(f"{target} already exists. Choose another folder.")
    (folder / "data" if sources else folder).mkdir(parents=True, exist_ok=True)
    for file in sources:
        shutil.copyfile(file, folder / "data" / file.name)
    study.write_text(_DATA_FOLDER.sub("data/", text), encoding="utf-8")
    return study
