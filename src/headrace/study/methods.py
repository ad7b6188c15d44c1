"""The methods that a study may name. Each is a folder of `headrace.methods`, with its assumptions."""

from importlib import import_module
from typing import Any

from headrace.study.base import Model

METHODS = (
    "present-day",
    "minnesota-1983",
    "usace-2013",
    "reclamation-2010",
    "multipurpose-1960",
    "microhydro-1983",
)
DATED = METHODS[1:]  # each reproduces a published study


def module_name(method: str) -> str:
    return method.replace("-", "_")


def energy_model(method: str) -> type[Model]:
    """The assumptions that the method's simulation uses."""
    return import_module(f"headrace.methods.{module_name(method)}.assumptions").Energy


def full_model(method: str) -> type[Model]:
    """All of the method's assumptions."""
    return import_module(f"headrace.methods.{module_name(method)}.assumptions").Assumptions


def overlay(*layers: dict[str, Any]) -> dict[str, Any]:
    """Merge groups of assumptions, key by key at every depth; later layers win."""
    merged: dict[str, Any] = {}
    for layer in layers:
        for key, value in layer.items():
            below = merged[key] if isinstance(merged.get(key), dict) else {}
            merged[key] = overlay(below, value) if isinstance(value, dict) else value
    return merged
