"""The types of the flags' values."""

import argparse
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeVar

import numpy as np

from .._arguments.units import DEGREES, FREQUENCY, RESISTANCE, Kind, is_unit, quantity, quoted

_Value = TypeVar("_Value")

MOST_VALUES = 100_001

# A comma parts two values after a unit, or before a space. Elsewhere it is a decimal mark.
_SEPARATOR = re.compile(r";|(?<=[^\d\s:+-]),|,(?=\s|$)")


def explained(read: Callable[..., _Value]) -> Callable[..., _Value]:
    """Keeps a ValueError's message, which argparse would drop."""

    @wraps(read)
    def reading(*given: Any) -> _Value:
        try:
            return read(*given)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return reading


@dataclass(frozen=True)
class Quantity:
    kind: Kind
    lowest: float
    highest: float
    allowed: str

    @explained
    def one(self, text: str) -> float:
        value = quantity(text, self.kind)
        if not self.lowest <= value <= self.highest:
            raise ValueError(f"must be {self.allowed}, got {quoted(text)}")
        return value

    @property
    def several(self) -> dict[str, Any]:
        """The settings of a flag that takes a list."""
        return {"type": self.many, "nargs": "+", "action": _Gathered}

    @explained
    def many(self, text: str) -> list[float]:
        """Values and ranges, each START:STOP:COUNT or START:STOP:STEP with the step's unit."""
        parts = [part for part in _SEPARATOR.split(text) if part.strip()] or [text]
        return [value for part in parts for value in self._range(part)]

    def _range(self, text: str) -> list[float]:
        if "" in self.kind.units and (two := re.fullmatch(r"(-?\d+),([1-9]\d*)", text.strip())):
            hint = f"write {two[1]}.{two[2]} for one value, or {two[1]} {two[2]} for two"
            raise ValueError(f"{quoted(two[0])} is ambiguous: {hint}")
        if ":" not in text:
            return [self.one(text)]
        if text.count(":") != 2:
            raise ValueError(f"{quoted(text)} is not a range START:STOP:COUNT")
        first, last, third = text.split(":")
        start, stop = self.one(first), self.one(last)
        if not math.isfinite(stop - start):
            raise ValueError(f"the range {quoted(text)} must have finite ends")
        if re.fullmatch(r"\s*[0-9]{1,20}\s*", third):
            steps = int(third) - 1
        else:
            step = abs(quantity(third, self.kind))
            steps = math.floor(min(abs(stop - start) / step + 1e-9, 1e20)) if step else 0
            stop = start + math.copysign(steps * step, stop - start)
        if not 1 <= steps < MOST_VALUES:
            raise ValueError(f"the range {quoted(text)} must have from 2 to {MOST_VALUES:,} values")
        return [float(f"{value:.15g}") for value in np.linspace(start, stop, steps + 1)]


class _Gathered(argparse.Action):
    """The values of every word, and of every use of the flag, in one list."""

    def __call__(self, parser: Any, flags: Any, values: Any, option_string: Any = None) -> None:
        gathered = (getattr(flags, self.dest) or []) + [value for each in values for value in each]
        if len(gathered) > MOST_VALUES:
            raise argparse.ArgumentError(self, f"takes at most {MOST_VALUES:,} values")
        setattr(flags, self.dest, gathered)


HERTZ = Quantity(FREQUENCY, 1, 1e15, "from 1 Hz to 1000 THz (is the unit right?)")
OHMS = Quantity(RESISTANCE, 1e-6, 1e9, "positive (1e-6 to 1e9 ohm)")
ANGLE = Quantity(DEGREES, -720, 720, "from -720 to 720 degrees")


def whole_number(lowest: int, highest: int) -> Callable[[str], int]:
    @explained
    def read(text: str) -> int:
        if not re.fullmatch("[0-9]{1,20}", text.strip()) or not lowest <= int(text) <= highest:
            raise ValueError(
                f"must be a whole number from {lowest} to {highest}, got {quoted(text)}"
            )
        return int(text)

    return read


def rejoined(words: list[str]) -> list[str]:
    """Gives `2400 MHz`, typed without quotes, its unit back, and keeps -3mm from being a flag."""
    joined: list[str] = []
    for word in words:
        after_number = joined and re.search(r"(^|[=:,;])[-+−]?[\d.,]+(e\S+)? ?$", joined[-1])
        if after_number and is_unit(re.split("[:,;]", word)[0]):
            joined[-1] += " " + word
        else:  # argparse takes a word with a space in it for a value
            joined.append(f"{word} " if re.match(r"-([.,]?\d|[xyz]$)", word) else word)
    return joined
