"""The values of inductors, capacitors and resistors, as people write them on a board."""

from __future__ import annotations

import math
import re
import unicodedata
from decimal import Decimal
from typing import Any

from .._arguments.checks import real, require
from ..circuits.lumped import FIELD_OF_KIND, LINK, OPEN, Load, is_model
from .items import Component

_UNITS = {"L": "H", "C": "F", "R": "Ω"}
_POWERS = {"p": -12, "n": -9, "u": -6, "m": -3, "": 0, "k": 3, "meg": 6}
_PREFIXES = {"L": "p n u m", "C": "p n u m", "R": "m k meg"}
_LONGEST = 200

_NOT_THE_VALUE = re.compile(
    r"(±|\+/?-) ?[\d.,]+ ?[a-z%]*"  # a tolerance
    r"|(?<![\d.,])(\d/)?\d+([.,]\d+)? ?(%|[km]?v(\d|dc)?|m?w|m?a|ppm)(?![a-z\d])"  # a rating
    r"|(?<![\d.,])(01005|0201|0402|0603|0805|1206|\d{4}metric)(?![\d.,]| ?[pnu][fh]?\b)"  # a size
    r"|(?<![a-z\d])([cn][0o]g|np[0o]|[xy][5-8][rsv])(?![a-z\d])",  # a ceramic
    re.IGNORECASE,
)
_VALUE = re.compile(
    r"(?<![a-z\d.])(?<!\d,)(?:(\d+)([pnumkr])(\d+)|(\d*[.,]?\d+(?:e-?\d\d?)?) ?(meg|[pnumk]|))"
    r" ?(f|h|r|e|ω|ohms?|)(?![a-z\d]|[.,]\d)",
    re.IGNORECASE,
)
_NOT_FITTED = re.compile(
    r"(?<![a-z\d])(dn[pfimu]|n[./]?[acfmpu]|open|none|(do[ _-]?)?not?[ _-]?"
    r"(fit|pop|mount|stuff|place|install|use)[a-z]*|un(populated|used))(?![a-z\d])",
    re.IGNORECASE,
)


class Placeholder(ValueError):
    """The text holds no value at all, as "TBD" or "C_Small"."""


def kind_of(part: Component) -> str:
    """ "L", "C" or "R", by the reference or else the footprint; or "" for any other part."""
    by_reference = re.fullmatch(r"([LCR])(_\w*|\d.*|\??)", part.reference.upper())
    if by_reference or re.match(r"FB|FL|F\d|D|Y|X", part.reference.upper()):
        return by_reference[1] if by_reference else ""
    by_footprint = re.match(r"([LCR])[_-]?\d{4}", part.footprint.rpartition(":")[2].upper())
    return by_footprint[1] if by_footprint else ""


def load_from_text(text: str, kind: str) -> Load | None:
    """None if the text says that the part is not fitted. A unit counts for more than `kind`."""
    text = unicodedata.normalize("NFKC", text[:_LONGEST]).replace("μ", "u")
    rest = _NOT_THE_VALUE.sub(" ; ", text)
    words = _VALUE.sub(" ; ", rest)
    if _NOT_FITTED.search(words):
        return None
    if words.strip().lower() in ("short", "link", "jumper"):
        return LINK
    if not re.search(r"\d", rest):
        raise Placeholder("is no value")
    if "@" in text:
        raise ValueError("is a ferrite's impedance at one frequency")
    if re.match(r"\s*[-−]\d", text):
        raise ValueError("is negative")
    found = list(_VALUE.finditer(rest))
    marked = [match for match in found if match[2] or match[5] or match[6]]
    if not marked and re.search(r"\d", words):  # a maker's number, in which a 0 means nothing
        raise ValueError("cannot be read")
    values = {_value(match, kind) for match in marked or found}
    values = {value for value in values if value[0] == kind} or values
    if len(values) != 1:
        raise ValueError("holds several values" if values else "cannot be read")
    ((kind, number),) = values
    if kind != "R" and number >= 1:
        raise ValueError("is too large")
    return _load(kind, number)


def _value(match: re.Match[str], kind: str) -> tuple[str, float]:
    whole, mark, fraction, digits, prefix, unit = match.groups("")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        raise ValueError("has a comma that may group its digits")
    number = Decimal(f"{whole}.{fraction}" if mark else digits.replace(",", "."))
    prefix, unit = mark or prefix, unit.lower()
    if prefix in ("r", "R"):  # on an inductor 1R5 is 1.5 µH, and on a capacitor 1.5 pF
        prefix, unit = "", unit or ("r" if kind not in ("L", "C") else "")
    kind = {"f": "C", "h": "L", "": kind}.get(unit, "R")
    prefix = "meg" if (prefix, kind) == ("M", "R") else prefix.lower()
    if number == 0 and (kind != "C" or not (prefix or unit)):
        return "R", 0.0
    if prefix not in _PREFIXES.get(kind, "").split() and (prefix or not (unit or kind == "R")):
        raise ValueError("has the wrong unit" if unit else "has no unit")
    return kind, float(number.scaleb(_POWERS[prefix]))


def _load(kind: str, number: float) -> Load | None:
    if number == 0:
        return None if kind == "C" else LINK
    fields: dict[str, Any] = {FIELD_OF_KIND[kind]: number}
    return Load(**fields)


def given_load(name: str, given: Any, kind: str) -> Load | None:
    """One of the values of `fit`."""
    if isinstance(given, Load | None):
        return None if given == OPEN else given
    if is_model(given):
        return Load(model=given)
    if isinstance(given, str):
        try:
            return load_from_text(given, kind)
        except ValueError as error:
            raise ValueError(
                f'fit= gives {name} "{given[:_LONGEST]}", which {error}: '
                "write it as 2.2nH, 1pF, 10ohm, 0 or open, or name a .s2p file"
            ) from None
    number = real(f"the value that fit= gives {name}", given)
    if number == 0:
        return LINK
    if not kind:
        raise ValueError(
            f"fit= gives {name} a number, but its name does not tell the unit: "
            'write it as "2.2nH", "1pF" or "10ohm"'
        )
    highest = math.inf if kind == "R" else 1e-2
    allowed = f'its {FIELD_OF_KIND[kind]} in {_UNITS[kind]}, or a text such as "2.2nH" or "1pF"'
    require(0 < number < highest, f"the value that fit= gives {name}", allowed, given)
    return _load(kind, number)
