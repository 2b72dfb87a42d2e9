"""Numbers and reference impedances as Touchstone files spell them, in lower case."""

import math
import re

from .._arguments.checks import require
from .._arguments.units import quoted

_UNSIGNED = r"(?:\d+[.,]?\d*|[.,]\d+)(?:[ed][-+]?\d+)?"
_NUMBER = re.compile(rf"[-+]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"(?:([-+]?{_UNSIGNED})(?=[-+]))?([-+]?{_UNSIGNED})[ij]")
_LONGEST = 100
_PLAIN = re.compile(r"[-+.0-9e ]{1,400}")


def numbers_of(text: str) -> list[float]:
    if _PLAIN.fullmatch(text):  # nearly every row, and several times quicker
        try:
            if math.isfinite(sum(numbers := list(map(float, text.split())))):
                return numbers
        except ValueError:
            pass
    cells = text.replace(";", " ").replace(", ", " ").split()
    if len(cells) == 1 and cells[0].count(",") > 1:
        cells = cells[0].rstrip(",").split(",")
    return [number_of(cell) for cell in cells]


def number_of(text: str) -> float:
    """The format groups no digits, so a comma is the decimal mark."""
    if len(text) < _LONGEST and _NUMBER.fullmatch(text):
        number = float(text.replace(",", ".").replace("d", "e"))
        if math.isfinite(number):
            return number
    raise ValueError(f"{quoted(text)} is not a number, and a comment must start with !")


def references_of(text: str) -> list[complex]:
    """Real ones, or complex ones as Python prints them: 50 (75+0j)."""
    text = re.sub(r" ?([-+]) ", r"\1", re.sub(r"[()\[\];]|,(?= |$)", " ", text))
    return [_reference(word) for word in text.split()]


def _reference(word: str) -> complex:
    parts = _COMPLEX.fullmatch(word) if len(word) < _LONGEST else None
    ohms = complex(*map(number_of, parts.groups("0"))) if parts else number_of(word)
    require(ohms.real > 0, "the reference resistance", "positive", ohms.real)
    return ohms
