"""Stages that run a method: simulation, appraisal, and the details of the leading sites."""

import json
from collections import UserDict, defaultdict
from collections.abc import Callable
from functools import cached_property, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np
import pandas as pd

from headrace.methods.ledger import Ledger
from headrace.methods.recipe import Sweep, attempt
from headrace.stages.water import Waters
from headrace.study.base import Model
from headrace.study.methods import energy_model, full_model, module_name, overlay
from headrace.study.model import Study
from headrace.workflow.batches import batch_of
from headrace.workflow.tables import Table, Tables

_SITES_AT_ONCE = 1000  # keeps a batch's arrays small


def recipe(method: str) -> ModuleType:
    return import_module(f"headrace.methods.{module_name(method)}.recipe")


class Assumed:
    """Each site's assumptions. Sites that override nothing share one object."""

    def __init__(self, study: Study, method: str, model: type[Model]) -> None:
        self._base, self._model = study.assumptions.get(method, {}), model
        self._own = {site.id: json.dumps(site.assumptions.get(method, {})) for site in study.sites}
        self._made: dict[str, Model] = {}

    def __getitem__(self, site_id: str) -> Any:
        own = self._own.get(site_id, "{}")
        if own not in self._made:
            self._made[own] = self._model.model_validate(overlay(self._base, json.loads(own)))
        return self._made[own]


def _labelled(out: Ledger, method: str) -> dict[str, Table]:
    """The ledger's tables, each led by the method's name."""
    tables = out.tables()
    for table in tables.values():
        table.insert(0, "method", method)
    return tables


def simulate(
    study: Study, batch: tuple[int, int], sites: pd.DataFrame, waters: Waters, folder: Path
) -> dict[str, Table]:
    """Sweep the batch's sites with the study's one method, and save the sweeps in `folder`."""
    from headrace.workflow import sweeps

    method, out, found = study.methods[0], Ledger(), {}
    module, assumed = recipe(method), Assumed(study, method, energy_model(method))
    mine = (
        sites[[batch_of(site_id, batch[1]) == batch[0] for site_id in sites.site_id]] if len(sites) else sites
    )
    for site_id, build in waters.sites(mine, study.sites):
        with attempt(site_id, out) as own:
            found[site_id] = module.simulate(build(), assumed[site_id], own)
    folder.mkdir(parents=True, exist_ok=True)
    sweeps.save(folder, found, getattr(module, "DIMS", {}))
    facts = mine.loc[mine.site_id.isin(list(found)), ["site_id", "state", "flow_log_sd", "head_log_sd"]]
    return _labelled(out, method) | {"facts": facts}


def appraise(study: Study, simulated: Path) -> dict[str, Table]:
    """Cost, value and choose, for the sweeps in the folder `simulated`."""
    from headrace.workflow import sweeps

    method, out = study.methods[0], Ledger()
    dataset, facts = sweeps.load(simulated), Tables([simulated])["facts"]
    assumed, groups = Assumed(study, method, full_model(method)), defaultdict(list)
    for row, site_id in enumerate(facts.site_id):
        groups[id(assumed[site_id])].append(row)
    for group in groups.values():
        for rows in np.array_split(group, -(-len(group) // _SITES_AT_ONCE)):
            assert dataset is not None
            some, own = facts.iloc[rows], Ledger()
            try:
                recipe(method).appraise(sweeps.batch(dataset, rows, some), assumed[some.site_id.iloc[0]], own)
                out.absorb(own)
            except ValueError as reason:
                for site_id in some.site_id:
                    out.note(site_id, "error", f"not assessed: {reason}")
    return _labelled(out, method)


class _SweepOnDemand(UserDict[str, Any]):
    """A site's sweep, simulated again only if the method looks into it."""

    def __init__(self, simulate: Callable[[], Sweep]) -> None:
        self._simulate = simulate

    @cached_property
    def data(self) -> Sweep:  # type: ignore[override]
        return {name: np.asarray(value, dtype=float) for name, value in self._simulate().items()}


def describe(
    study: Study, method: str, choices: pd.DataFrame, sites: pd.DataFrame, waters: Waters
) -> dict[str, Table]:
    """Detail tables of the designs in `choices`, which are rows of the ranking."""
    module, out, assumed = recipe(method), Ledger(), Assumed(study, method, full_model(method))
    chosen = {row["site_id"]: row | {"size": int(row["size"])} for row in choices.to_dict("records")}
    for site_id, build in waters.sites(sites[sites.site_id.isin(list(chosen))], study.sites):
        site = build()
        sweep = _SweepOnDemand(partial(module.simulate, site, assumed[site_id], Ledger()))
        module.describe(site, sweep, chosen[site_id], assumed[site_id], out)
    return _labelled(out, method)
