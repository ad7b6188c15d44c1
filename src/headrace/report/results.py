"""The result tables of a study, read from their folders."""

import json
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd


class Results:
    """`results["ranking"]` is a table. One that the study does not have is empty."""

    def __init__(self, folders: Iterable[str | Path]) -> None:
        self.folders = [Path(folder) for folder in folders]
        self.files = {file.stem: file for folder in self.folders for file in sorted(folder.glob("*.parquet"))}

    def __getitem__(self, name: str) -> pd.DataFrame:
        return pd.read_parquet(self.files[name]) if name in self.files else pd.DataFrame()

    @cached_property
    def provenance(self) -> dict[str, Any]:
        files = (folder / "provenance.json" for folder in self.folders)
        return json.loads(next(file for file in files if file.exists()).read_bytes())
