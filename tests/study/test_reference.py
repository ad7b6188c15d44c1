"""The schemas and docs/reference/study.md agree with the model, and every example agrees with both."""

import csv
import json
import re

import pytest
import yaml
from jsonschema import Draft202012Validator

from headrace.layout import CONFIG, ROOT
from headrace.study import reference
from headrace.study.keys import models_in
from headrace.study.load import load_study
from headrace.study.methods import METHODS, full_model
from headrace.study.model import Study
from headrace.study.schema import schemas
from headrace.study.sites import SiteSpec

STALE = "run `make docs`"
PAGE = reference.PAGE.read_text(encoding="utf-8")


def committed(name):
    return json.loads((reference.SCHEMAS / f"{name}.schema.json").read_text(encoding="utf-8"))


def faults(value, name="study"):
    return [error.message for error in Draft202012Validator(committed(name)).iter_errors(value)]


def block(text, language):
    return re.search(f"```{language}\n(.*?)```", text, re.DOTALL)[1]


def test_nothing_has_drifted():
    for name, schema in schemas().items():
        Draft202012Validator.check_schema(schema)
        assert committed(name.partition(".")[0]) == schema, STALE
    assert reference.page(committed("study")) == PAGE, STALE


def test_the_page_has_every_key_and_no_broken_link():
    for model in (SiteSpec, *map(full_model, METHODS)):
        for key, field in model.model_fields.items():
            assert re.search(rf"^\| `{key}` \|.*\| {re.escape(field.description)} \|$", PAGE, re.M), key
    anchors = [title.lower().replace(" ", "-") for title in re.findall(r"^#+ (.*)", PAGE, re.M)]
    assert len(set(anchors)) == len(anchors)
    assert set(re.findall(r"\]\(#(.*?)\)", PAGE)) <= set(anchors)


def test_no_key_has_one_limit_twice():
    """With `Fraction = setting(..., le=0.3)`, which of the two limits holds depends on pydantic's version."""
    models, twice = [Study, *map(full_model, METHODS)], set()
    for model in models:
        for key, field in model.model_fields.items():
            models += models_in(field.annotation)
            limits = [type(item).__name__ for item in field.metadata]
            if any(limits.count(kind) > 1 for kind in ("Ge", "Gt", "Le", "Lt")):
                twice.add(f"{model.__module__}.{key}")
    assert twice == set()


def is_valid_study(path):
    study = load_study(path).study
    assert faults(yaml.safe_load(path.read_text(encoding="utf-8"))) == []
    return bool(study.sites or study.inventory)


@pytest.mark.parametrize("path", sorted(CONFIG.glob("*.yaml")), ids=lambda path: path.stem)
def test_examples(path):
    assert is_valid_study(path)


def test_real_studies(shared):
    studies = list(shared.glob("studies/*.yaml"))
    assert studies
    assert all(map(is_valid_study, studies))


def test_the_examples_of_the_manual(write, load):
    guide = (ROOT / "docs" / "study.md").read_text(encoding="utf-8")
    assert is_valid_study(write(block(guide, "yaml")))
    loaded = load("sites: sites.csv", sites=block(guide, "csv"))
    assert (loaded.study.sites[1].existing.capacity_kw, loaded.notes) == (2500, ())


@pytest.mark.parametrize(
    "study",
    [
        "site: x.csv",
        "methods: [presentday]",
        "sites: [{id: a, head_ft: -3}]",
        "sites: [{id: a, flow: {fiel: x}}]",
        "assumptions: {present-day: {discount: 0.05}}",
        "sites: [{id: a, assumptions: {minnesota-1983: {discount_rate: 8}}}]",
    ],
)
def test_the_schema_refuses_what_the_loader_does(study, refusal):
    assert faults(yaml.safe_load(study))
    assert refusal(study)


def test_the_schemas_of_rows():
    with (CONFIG / "reclamation-2010/sites.csv").open(encoding="utf-8") as file:
        first = next(csv.DictReader(file))
    assert faults({key: yaml.safe_load(cell) for key, cell in first.items() if cell}, "sites") == []
    assert faults({"id": "05331000", "drainage_area_sqmi": 36800}, "gages") == []
    assert faults({"id": "a", "haed_ft": 3}, "sites")
