"""The gap and the two pads of a chip inductor in a printed arm."""

import numbers
from typing import Any, Literal, NamedTuple, TypeAlias

from .._arguments.checks import choice
from ..circuits.lumped import Load, checked_load
from .parts import Port, Sheet

Package: TypeAlias = Literal["0402", "0603"]

_MOST_PAD = 1.5  # of the usual pad: a trace up to so wide is the pad itself


class Land(NamedTuple):
    """Two square pads for reflow, and the gap between them, in metres."""

    pad: float
    gap: float

    @property
    def length(self) -> float:
        return 2 * self.pad + self.gap

    def drawn(self, x: float, y: float, trace: float, load: Load) -> tuple[list[Sheet], Port]:
        """Its middle is at `x`, and the arm's lower side at `y`. The sheets widen a thin arm."""
        gap, top = (x - self.gap / 2, x + self.gap / 2), y + trace
        across = top - (self.pad if trace > _MOST_PAD * self.pad else max(self.pad, trace)), top
        spans = (gap[0] - self.pad, gap[0]), (gap[1], gap[1] + self.pad)
        pads = [Sheet(span, across, 0) for span in spans if trace < self.pad]
        return pads, Port(gap, across, 0, "x", load=load)

    def margin(self, trace: float) -> float:
        """From the gap's middle to that of a track which runs across the arm."""
        return self.gap / 2 + max(self.pad, min(trace, _MOST_PAD * self.pad)) + trace / 2 + 0.25e-3


_LANDS = {"0402": Land(0.6e-3, 0.4e-3), "0603": Land(0.9e-3, 0.7e-3)}


def land_of(package: Package) -> Land:
    choice("package", package, Package)
    return _LANDS[package]


def inductor_load(given: Any) -> Load | None:
    """A number is in henries."""
    is_number = isinstance(given, numbers.Real) and not isinstance(given, bool)
    return Load(inductance=given) if is_number else checked_load(given)
