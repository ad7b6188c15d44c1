"""Units as people and services spell them, and their size in the package's own units."""

import re
import unicodedata
from typing import Literal, NamedTuple

from headrace.errors import InputError
from headrace.units import ACRE_FT_PER_CFS_DAY, KM_PER_MILE, M3S_PER_CFS, M_PER_FT

Kind = Literal["flow", "volume", "level", "energy", "power", "area", "other"]
_GALLON_FT3 = 231 / 1728
_M3_PER_CFS_DAY = M3S_PER_CFS * 86_400


class Unit(NamedTuple):
    """`factor` turns a number into cfs, cfs-days, ft, MWh, MW or square miles, by `kind`."""

    name: str
    kind: Kind
    factor: float


_FEET, _METRES = "(?:ft|feet|foot)", "(?:m|met(?:er|re)s?)"
_FT3, _M3 = f"(?:ft ?3|cu(?:bic)? ?{_FEET})", f"(?:m ?3|cu(?:bic)? {_METRES})"
_SECOND, _DAY = " ?(?:per |p)?s(?:ec(?:ond)?)?(?: ?1)?", " ?(?:per )?d(?:ay)?"
_ACRE_FT = f"(?:af|ac(?:re)? ?{_FEET})"
# The "Ft" of "Ft Peck outflow" is no unit.
_LAST = r"(?! (?!above|a?m?sl|navd|ngvd|igld|mean|avg|max|min|daily)[a-z])"
# The first match counts, so compound units come before their parts.
_SPELLINGS = (
    (r"cfsm|csm|(?:cfs|s) (?:per )?(?:sq ?mi|mi2|km2|square)", Unit("flow per area", "other", 1)),
    (r"cfs days?|cfsd|sfd|dsf", Unit("cfs-days", "volume", 1)),
    (f"kcfs|k{_FT3}{_SECOND}", Unit("kcfs", "flow", 1000)),
    (f"cfs|cusecs?|{_FT3}{_SECOND}", Unit("cfs", "flow", 1)),
    (f"cms|cumecs?|{_M3}{_SECOND}", Unit("m3/s", "flow", 1 / M3S_PER_CFS)),
    (f"(?:l|lit(?:er|re)s?){_SECOND}", Unit("L/s", "flow", 0.001 / M3S_PER_CFS)),
    (r"mgd|mgal d(?:ay)?", Unit("Mgal/day", "flow", 1e6 * _GALLON_FT3 / 86_400)),
    (r"gpm|gal min", Unit("gal/min", "flow", _GALLON_FT3 / 60)),
    (_M3 + _DAY, Unit("m3/day", "flow", 1 / _M3_PER_CFS_DAY)),
    (_M3 + " ?(?:per )?h(?:r|our)?", Unit("m3/h", "flow", 24 / _M3_PER_CFS_DAY)),
    (_ACRE_FT + _DAY, Unit("acre-ft/day", "flow", 1 / ACRE_FT_PER_CFS_DAY)),
    (f"[kt]af|k{_ACRE_FT}", Unit("thousand acre-ft", "volume", 1000 / ACRE_FT_PER_CFS_DAY)),
    (_ACRE_FT, Unit("acre-ft", "volume", 1 / ACRE_FT_PER_CFS_DAY)),
    (f"{_M3}|{_FT3}", Unit("a volume with no time", "other", 1)),
    (r"kwh|kilowatt ?hours?", Unit("kWh", "energy", 0.001)),
    (r"mwh|megawatt ?hours?", Unit("MWh", "energy", 1)),
    (r"gwh|gigawatt ?hours?", Unit("GWh", "energy", 1000)),
    (r"kw|kilowatts?", Unit("kW", "power", 0.001)),
    (r"a?mw|megawatts?", Unit("MW", "power", 1)),
    (r"sq(?:uare)? ?mi(?:les?)?|mi2", Unit("sq mi", "area", 1)),
    (r"sq(?:uare)? ?(?:km|kilomet(?:er|re)s?)|km2", Unit("km2", "area", KM_PER_MILE**-2)),
    (r"acres?", Unit("acres", "area", 1 / 640)),
    (r"ha|hectares?", Unit("ha", "area", 0.01 * KM_PER_MILE**-2)),
    (r"mm|inch(?:es)?|deg ?[cf]", Unit("a depth or temperature", "other", 1)),
    (_FEET + _LAST, Unit("ft", "level", 1)),
    (f"{_METRES}{_LAST}|masl", Unit("m", "level", 1 / M_PER_FT)),
    (r"cm", Unit("cm", "level", 0.01 / M_PER_FT)),
)
_MULTIPLES = ((r"thousands?|x? ?1 ?000s?|000s|10 ?3", 1e3), (r"millions?|10 ?6", 1e6))
_ANY_MULTIPLE = "(?:" + "|".join(pattern for pattern, _ in _MULTIPLES) + ")"


def words(text: str) -> str:
    """Lower-case words with single spaces, as in "flow m3 s" for "Flow (m³/s)"."""
    return " ".join(re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).lower()))


def find_unit(text: str) -> Unit | None:
    """The unit that a header or a unit string names, if any."""
    plain = words(text)
    if not re.search("[a-z]", plain):
        return None
    # Second try for headers such as FlowCFS.
    for spelled in dict.fromkeys((plain, words(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text)))):
        for pattern, unit in _SPELLINGS:
            if not re.search(rf"\b(?:{pattern})\b", spelled):
                continue
            for multiple, size in _MULTIPLES:
                scale = f"(?:{multiple})"
                if re.search(
                    rf"\b(?:{scale} (?:of )?(?:{pattern})|(?:{pattern}) (?:in )?{scale})\b", spelled
                ):
                    return Unit(f"{size:,.0f} {unit.name}", unit.kind, unit.factor * size)
            return unit
    return None


def without_unit(text: str) -> str:
    """What a header names, as one word with no unit or datum: "damheight" for "Dam Height (Ft)"."""
    plain = re.sub(r"\b(navd|ngvd|igld) ?\d*\b", "", words(text))
    for pattern, _ in _SPELLINGS:
        plain = re.sub(rf"\b(?:in )?(?:{_ANY_MULTIPLE} )?(?:{pattern})(?: {_ANY_MULTIPLE})?\b", "", plain)
    return plain.replace(" ", "")


def is_unit(cell: str) -> bool:
    """Whether a cell holds a unit and nothing else."""
    plain = words(cell)
    return any(re.fullmatch(f"(?:in )?(?:{pattern})", plain) for pattern, _ in _SPELLINGS)


def settle_unit(stated: Unit | None, given: str | None, place: str, key: str = "unit") -> Unit | None:
    """The unit from what the file states and what the study's `key` gives. They must agree."""
    if given is None:
        return stated
    unit = find_unit(given)
    if unit is None:
        raise InputError(
            f"{place}: `{key}: {given}` is not a known unit. Use cfs, kcfs, m3/s, acre-ft, ft, m, kWh or MWh."
        )
    if stated and (stated.kind != unit.kind or abs(stated.factor / unit.factor - 1) > 1e-9):
        raise InputError(f"{place} is in {stated.name}, but `{key}` says {given}. Correct one of them.")
    return unit


def find_datum(text: str) -> str | None:
    """The vertical datum that a header names, as NAVD88, NGVD29 or IGLD85."""
    found = re.search(r"(navd|ngvd|igld) ?(?:of )?(?:19)?(\d\d)", words(text))
    return f"{found[1].upper()}{found[2]}" if found else None
