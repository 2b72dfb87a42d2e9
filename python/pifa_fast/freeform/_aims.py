"""What a design is judged by, and at which frequencies."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._arguments.ndarrays import Floats
from ..bands import Band

Aim: TypeAlias = Literal["return_loss", "total_efficiency", "q"]
PartRange: TypeAlias = tuple[float, float, float]  # the least value, the greatest and the Q

ETCH = 50e-6  # that a design must bear either way, in metres

_REFLECTION_WEIGHT = 100  # so that beyond 20 dB the efficiency matters more than the match
_SPACING = 0.03  # of the search's frequencies
_MOST_FREQUENCIES = 12
TOGETHER = 4  # frequencies in the core's registers
_MARGIN = 0.005  # beyond each band, for what pixels and the etch move


class Goal(NamedTuple):
    """As the core reads it."""

    frequencies: list[float]
    line_impedance: float
    reflection_weight: float
    squares_efficiency: bool
    is_matched: bool
    inductors: PartRange
    capacitors: PartRange

    def penalty(self, reflection: Any, total_efficiency: Any) -> Any:
        """That of cpp/src/freeform/goal.hpp, from |Γ|² and the total efficiency."""
        found = (1 + self.reflection_weight * reflection) / total_efficiency
        return found * (1 - reflection) / total_efficiency if self.squares_efficiency else found


def goal_for(
    aim: Aim, bands: Sequence[Band], impedance: float, inductors: PartRange, capacitors: PartRange
) -> Goal:
    """For Q, each band's middle comes twice: for the electric energy, and for the magnetic."""
    if aim == "q":
        middles = [(band.low + band.high) / 2 for band in bands]
        hertz = np.repeat(np.resize(middles, len(bands) + len(bands) % 2), 2)
    else:
        hertz = _search_frequencies(search_spans(bands))
    is_reflection = aim == "return_loss"
    weight = _REFLECTION_WEIGHT * is_reflection
    return Goal(hertz.tolist(), impedance, weight, is_reflection, aim != "q", inductors, capacitors)


def across(bands: Sequence[Band], count: int) -> Floats:
    """So many frequencies in each band, rising."""
    return np.unique([np.linspace(band.low, band.high, count) for band in bands])


def search_spans(bands: Sequence[Band]) -> list[list[float]]:
    """The bands with their margins. Those that nearly meet are joined."""
    spans: list[list[float]] = []
    for low, high, _ in sorted(bands):
        if spans and low < spans[-1][1] * (1 + _SPACING):
            spans[-1][1] = max(spans[-1][1], high * (1 + _MARGIN))
        else:
            spans.append([low * (1 - _MARGIN), high * (1 + _MARGIN)])
    return spans


def _search_frequencies(spans: list[list[float]]) -> Floats:
    """Each span has its two edges, and then the one with the widest steps gets another."""
    widths, steps = np.log([high / low for low, high in spans]), np.ones(len(spans), int)
    wanted = min(widths.sum() / _SPACING + len(spans), _MOST_FREQUENCIES)
    total = TOGETHER * max(round(wanted / TOGETHER), math.ceil(2 * len(spans) / TOGETHER))
    for _ in range(total - 2 * len(spans)):
        steps[(widths / steps).argmax()] += 1
    found = [np.geomspace(low, high, n + 1) for (low, high), n in zip(spans, steps, strict=True)]
    # The edges come first, since they rule out the most changes.
    return np.concatenate([*(each[[0, -1]] for each in found), *(each[1:-1] for each in found)])
