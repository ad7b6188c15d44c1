"""The templates, and what every one of them can use."""

from functools import cache
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from headrace.report import rounding, terms
from headrace.tables import about, unit

_HERE = Path(__file__).parent
_FILTERS = "show figure dollars dollars_in_words power energy price ratio chance count listed"


@cache
def static(name: str) -> Markup:
    return Markup((_HERE / "static" / name).read_text(encoding="utf-8"))


@cache
def environment() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        optimized=False,  # folding constants takes longer than it ever saves
    )
    templates.filters |= {name: getattr(rounding, name) for name in _FILTERS.split()}
    templates.filters["percent"] = terms.percent
    templates.globals.update(static=static, unit=unit, about=about)
    return templates
