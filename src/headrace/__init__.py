"""At which existing dams is it worth adding hydropower, and how much?

The names in `__all__` are the public API.
"""

from importlib import import_module
from typing import Any

from headrace.errors import HeadraceError

__all__ = ["HeadraceError", "read_results", "run"]


def __getattr__(name: str) -> Any:
    """Load the API on first use, so that the command and each job do not wait for pandas."""
    if name in __all__:
        return getattr(import_module("headrace.api"), name)
    raise AttributeError(f"module 'headrace' has no attribute {name!r}")
