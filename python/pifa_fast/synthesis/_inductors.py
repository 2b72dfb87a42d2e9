"""The inductors from which a design may choose."""

import math
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import real, require, warn
from .._arguments.frequencies import ROUND_A_DESIGN
from ..circuits._library import checked_library
from ..circuits.lumped import Load
from ..circuits.stock import Series, part_text, stock_values

OR_AN_INDUCTOR = "; or let inductor=True put an inductor in the arm"

_LOWEST, _HIGHEST = 1e-9, 1e-6
_NEAR = 1.2  # of the least reactance that will do: within it, the least loss wins
_MOST_RISE = 2  # of a model's reactance over its nominal one. Nearer to self-resonance it scatters
_OWN_FARADS = 0.05e-12  # typical of a 0402 or 0603 part
_MOST_UNSAID_RISE = 0.05


class Inductor(NamedTuple):
    load: Load
    ohms: complex  # at the design's frequency


def inductors_at(frequency: float, values: Series, q: float, library: Any) -> list[Inductor]:
    """By rising reactance."""
    stock, q = stock_values(values, _LOWEST, _HIGHEST).tolist(), real("inductor_q", q)
    require(q >= 1, "inductor_q", "at least 1", q)
    if library is None:
        return [
            _at(frequency, Load(inductance=each, q=None if q == math.inf else q)) for each in stock
        ]
    low, high = np.multiply(ROUND_A_DESIGN, frequency)
    found = []
    for model in checked_library(library):
        if model.kind == "L" and model.frequency[0] <= low and high <= model.frequency[-1]:
            part = _at(frequency, Load(model=model))
            if part.ohms.real < part.ohms.imag < _MOST_RISE * 2 * np.pi * frequency * model.value:
                found.append(part)
    if not found:
        raise ValueError(
            f"the library has no inductor whose model covers {low:.4g} to {high:.4g} Hz, and "
            "lies well below its self-resonance there"
        )
    return sorted(found, key=lambda part: part.ohms.imag)


def _at(frequency: float, load: Load) -> Inductor:
    above, below = load._law(np.array([frequency]))
    return Inductor(load, complex(above[0] / below[0]))


def least_that_gives(stock: list[Inductor], reactance: float) -> Inductor:
    """An arm can be cut but not grown, so it is the next one up; or else the largest."""
    enough = [part for part in stock if part.ohms.imag >= reactance] or stock[-1:]
    near = (part for part in enough if part.ohms.imag <= _NEAR * enough[0].ohms.imag)
    return min(near, key=lambda part: part.ohms.real)


def warn_of_self_resonance(part: Inductor, frequency: float) -> None:
    share = 2 * np.pi * frequency * _OWN_FARADS * part.ohms.imag
    if part.load.inductance and share > _MOST_UNSAID_RISE:
        effect = "make it resonate"
        effect = (
            f"raise its reactance by {100 * share / (1 - share):.0f} %" if share < 0.5 else effect
        )
        warn(
            f"the inductor of {part_text('L', part.load.inductance)} is solved with no "
            f"self-resonance, but a real one's {part_text('C', _OWN_FARADS)} or so would {effect}: "
            "design with a library of the maker's models"
        )
