"""For a key that takes one number or a list, so that a mistake is reported only against the form written."""

from typing import Annotated, Any, TypeVar

from pydantic import Discriminator, Tag

One = TypeVar("One")
Many = TypeVar("Many")


def _form(value: Any) -> str:
    return "<list>" if isinstance(value, list | tuple) else "<number>"


NumberOrList = Annotated[
    Annotated[One, Tag("<number>")] | Annotated[Many, Tag("<list>")], Discriminator(_form)
]
