"""The values in which inductors and capacitors are sold, and how a value is written."""

import math
from typing import Literal

import numpy as np

from .._arguments.checks import choice, positive
from .._arguments.ndarrays import Floats

Series = Literal["E6", "E12", "E24"]

# IEC 60063. E12 is every second one, and E6 every fourth.
_E24 = "1.0 1.1 1.2 1.3 1.5 1.6 1.8 2.0 2.2 2.4 2.7 3.0 3.3 3.6 3.9 4.3 4.7 5.1 5.6 6.2 6.8 7.5 8.2 9.1"  # noqa: E501
_UNITS = {
    "R": {"ohm": 1.0, "kohm": 1e3, "Mohm": 1e6},
    "L": {"nH": 1e-9, "uH": 1e-6},
    "C": {"pF": 1e-12, "nF": 1e-9, "uF": 1e-6},
}


def stock_values(series: Series, low: float, high: float) -> Floats:
    """Those from `low` to `high`, rising. Each is the float of its decimal, as 2.2e-9."""
    choice("values", series, Series)
    low, high = positive("the lowest value", low), positive("the highest value", high)
    digits = _E24.split()[:: 24 // int(series[1:])]
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
    values = np.array([float(f"{each}e{decade}") for decade in decades for each in digits])
    return np.asarray(values[(values >= low * (1 - 1e-9)) & (values <= high * (1 + 1e-9))])


def part_text(kind: str, value: float) -> str:
    """Writes a value of kind "L", "C" or "R", as in "2.2 nH"."""
    units = _UNITS[kind]
    fitting = [unit for unit, size in units.items() if size <= value < math.inf]
    unit = (fitting or [next(iter(units))])[-1]
    return f"{value / units[unit]:.4g} {unit}"
