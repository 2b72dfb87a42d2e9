"""Numbers and units as people type them. Each error is a ValueError that quotes the text."""

import math
import re
import reprlib
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal


@dataclass(frozen=True)
class Kind:
    """`units` maps each name, in lower case, to its size. "" is there if a unit may be left out."""

    name: str
    usual: str
    units: Mapping[str, str]


def _sizes(*groups: tuple[str, str]) -> dict[str, str]:
    return {name: size for size, names in groups for name in names.split("|")}


LENGTH = Kind(
    "a length",
    "m, cm, mm, um, mil or in",
    _sizes(
        ("1", "m|meter|meters|metre|metres"),
        ("1e-2", "cm"),
        ("1e-3", "mm|millimeter|millimeters|millimetre|millimetres"),
        ("1e-6", "um|μm|micron|microns"),
        ("1e-9", "nm"),
        ("25.4e-6", "mil|mils|thou"),
        ("25.4e-3", 'in|inch|inches|"'),
    ),
)
FREQUENCY = Kind(
    "a frequency",
    "Hz, kHz, MHz or GHz",
    _sizes(("1", "hz"), ("1e3", "khz"), ("1e6", "mhz"), ("1e9", "ghz"), ("1e12", "thz")),
)
# Normalised, the ordinal sign that people type for the degree sign is an "o".
DEGREES = Kind(
    "an angle",
    "deg or rad",
    _sizes(("1", "|deg|degree|degrees|°|o"), (repr(180 / math.pi), "rad|radian|radians")),
)
RESISTANCE = Kind("a resistance", "ohm", _sizes(("1", "|ohm|ohms|ω"), ("1e3", "kohm|kω")))
CONDUCTIVITY = Kind("a conductivity", "S/m or MS/m", _sizes(("1", "|s/m|s_per_m"), ("1e6", "ms/m")))
DECIBELS = Kind("a level", "dB", _sizes(("1", "|db")))
NUMBER = Kind("a plain number", "no unit, or %", _sizes(("1", "|-"), ("1e-2", "%")))
TIME = Kind("a time", "ns or ps", _sizes(("1", "s"), ("1e-9", "ns"), ("1e-12", "ps")))
CAPACITANCE = Kind("a capacitance", "pF", _sizes(("1e-9", "nf"), ("1e-12", "pf"), ("1e-15", "ff")))
INDUCTANCE = Kind("an inductance", "nH", _sizes(("1e-6", "uh"), ("1e-9", "nh"), ("1e-12", "ph")))
KINDS = LENGTH, FREQUENCY, DEGREES, RESISTANCE, CONDUCTIVITY, DECIBELS, NUMBER

_LONGEST = 100
_LOOKALIKES = str.maketrans(
    {"−": "-", "–": "-", "‐": "-", "’": "'"} | dict.fromkeys("\u200b\u200e\u200f\ufeff")
)
_QUANTITY = re.compile(r"([+-]?) ?([.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(e[+-]?[0-9]{1,4})? ?(.*)")
_EITHER_WAY = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")


def folded(text: str) -> str:
    """Returns the text in lower case, with one form of each sign and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_LOOKALIKES)
    return " ".join(text.lower().split())


def quoted(text: str) -> str:
    return repr(text) if len(text) <= 60 else reprlib.repr(text)


def is_unit(text: str) -> bool:
    name = folded(text)
    return any(name in kind.units for kind in (*KINDS, TIME)) and name not in ("", "-")


def decimal_mark(text: str) -> str:
    """Returns the decimal separator that a number reveals, or "" if it reveals none."""
    match = _match(text)
    if not match or (_EITHER_WAY.fullmatch(match[2]) and not match[3]):
        return ""
    marks = re.findall("[.,]", match[2])
    if marks[-1:] == marks[-2:-1]:  # none, or a repeated one, which groups the digits
        return {".": ",", ",": "."}[marks[-1]] if marks else ""
    return str(marks[-1])


def quantity(
    text: str, kind: Kind, unit: str = "", *, decimal: str = ".", grouping: str = ""
) -> float:
    """Parses a value to SI units, or an angle to degrees. `unit` is the default unit.

    The mark in 1,234 or 1.234 must be `decimal` or `grouping`. No other number is ambiguous.
    """
    if kind is CONDUCTIVITY and folded(text) in ("inf", "infinity", "∞"):
        return math.inf
    match = _match(text)
    if not match or re.match(r"[-+.,/:'0-9]", match[4]):
        raise ValueError(f"{quoted(text)} is not a number")
    sign, digits, exponent, typed = match.groups("")
    unit = typed or unit
    if unit not in kind.units:
        fault = f"has no unit for {kind.name}" if not unit else f"is not {kind.name}"
        raise ValueError(f"{quoted(text)} {fault}: use {kind.usual}")
    if _EITHER_WAY.fullmatch(digits) and not exponent and digits[-4] != decimal:
        if digits[-4] != grouping:
            whole, rest = sign + digits[:-4], digits[-3:]
            hint = f"write {whole}{rest}{typed} or {whole}.{rest}0{typed}"
            raise ValueError(f"{quoted(text)} is ambiguous: {hint}")
        digits = digits.replace(grouping, "")
    whole, _, fraction = digits.partition(decimal_mark(digits + exponent) or decimal or ".")
    if _GROUPED.fullmatch(whole):
        whole = re.sub("[^0-9]", "", whole)
    if not (whole + fraction).isdigit():
        raise ValueError(f"{quoted(text)} is not a number")
    # In decimal arithmetic, so that 7,4 cm and 74 mm are the same float.
    value = float(Decimal(f"{sign}{whole}.{fraction}{exponent}") * Decimal(kind.units[unit]))
    if not math.isfinite(value):
        raise ValueError(f"{quoted(text)} is too large")
    return value


def _match(text: str) -> re.Match[str] | None:
    text = folded(text)
    return _QUANTITY.fullmatch(text) if len(text) <= _LONGEST else None


def frequency_unit(hertz: float) -> tuple[float, str]:
    """Returns the size and the name of the unit that suits this frequency."""
    units = (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")
    return next((unit for unit in units if abs(hertz) >= unit[0]), (1, "Hz"))
