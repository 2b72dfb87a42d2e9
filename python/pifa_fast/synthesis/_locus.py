"""Moves the impedance locus through the centre of the Smith chart.

Each try costs a solve. Far from a match S11 at one frequency says little, but the curve's dip
does. A size sets its frequency and the feed's distance from the short its depth, almost separately.
Where the board resonates too, two broad dips take turns, and S11 itself is the smoother guide.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Generic, Literal, NamedTuple, TypeAlias, TypeVar

import numpy as np

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Complexes, Floats
from .._constants import WAVENUMBER_PER_HERTZ
from ..solutions._dips import dip_rows
from ..solutions._survey import MatchSurvey, Meshes
from ..solutions.solution import Solution

Solved = TypeVar("Solved")
Limit: TypeAlias = Literal["longest", "shortest", "nearest", "furthest", None]

CLOSE_ENOUGH = 0.01  # |S11|, which is 40 dB

_MOST_TRIES = 12
_LONGEST_STEP = np.array([0.25, 0.8])
_SAMPLES = 41
_BROAD_Q = 2.5


def quarter_wave(frequency: float, eps_r: float = 1) -> float:
    return math.pi / 2 / (WAVENUMBER_PER_HERTZ * frequency) / math.sqrt(eps_r)


def rounded(size: float, scale: float) -> float:
    """Rounds to a size that can be made: to 0.01 mm for a scale of 30 mm."""
    return round(float(size), -math.floor(math.log10(scale / 3000))) + 0.0


class Dip(NamedTuple):
    """A dip of |S11|. `coupling` is artanh |S11| there, and negative if it is undercoupled."""

    frequency: float
    coupling: float
    q: float  # how fast S11 moves with the frequency's logarithm


def first_dip(
    s11: Callable[[Floats], Complexes], low: float, high: float, is_turned: bool = False
) -> Dip:
    """Finds the lowest deep dip. Where |S11| only falls toward an end, it is extrapolated.

    The curve `is_turned` round the centre if a line or a network lies before the antenna.
    """
    hertz = np.geomspace(low, high, _SAMPLES)
    curve = s11(hertz)
    taken = 1 - abs(curve) ** 2
    dips = dip_rows(np.asarray(taken))
    dips = dips[taken[dips] > 0.4 * taken.max()]
    at = int(dips[0] if dips.size else taken.argmax())
    for _ in range(2):
        if 0 < at < hertz.size - 1 and taken[at] > 1.01 * min(taken[at - 1], taken[at + 1]):
            hertz = np.geomspace(hertz[at - 1], hertz[at + 1], 17)
            curve = s11(hertz)
            taken = 1 - abs(curve) ** 2
            at = 1 + int(taken[1:-1].argmax())
    logarithms = np.log(hertz)
    slope = np.gradient(curve, logarithms)[at]
    along = curve[at] * slope.conjugate() / abs(slope)
    reach = logarithms[1] - logarithms[0] if 0 < at < hertz.size - 1 else math.log(high / low) / 2
    shift = float(np.clip(-along.real / abs(slope), -reach, reach))
    nearest = curve[at] + slope * shift
    # The curve turns clockwise, so it has the centre on its right if it goes round it. A weak
    # resonance only dents the arc of the probe's own inductance, whichever way that points.
    is_dent = abs(nearest) > 0.5 and nearest.imag > 0 and abs(nearest - 0.5) > 0.5
    depth = math.atanh(min(abs(nearest), abs(curve[at]), 0.99))
    coupling = -depth if is_dent and not is_turned else math.copysign(depth, along.imag)
    return Dip(float(hertz[at] * math.exp(shift)), coupling, float(abs(slope)))


@dataclass(frozen=True)
class Try(Generic[Solved]):
    """One solved design. `limit` names the bound that it has reached and would have to pass."""

    point: Floats
    solved: Solved
    dip: Dip
    s11: Floats  # at the wanted frequency: its real and its imaginary part
    miss: Floats  # the logarithm of the dip's frequency over the wanted one, and its coupling
    limit: Limit

    @property
    def reflection(self) -> float:
        return math.hypot(*self.s11)

    @property
    def rank(self) -> tuple[float, float]:
        """Of tries that reflect nearly all, the one whose dip is nearest and deepest is best."""
        return min(self.reflection, 0.95), 4 * abs(self.miss[0]) + abs(self.miss[1])


@dataclass
class LocusSearch(ABC, Generic[Solved]):
    """Broyden's method on a point (size, place).

    A unit of size lowers the dip's frequency about e times. A higher place raises the resistance,
    as the logarithm of the feed's distance from the short does.
    """

    frequency: float
    z0: float

    close_enough: ClassVar[float] = CLOSE_ENOUGH
    first_doubt: ClassVar[float] = 0.3  # of the start, as in `try_at`
    is_turned: ClassVar[bool] = False  # as in `first_dip`

    @abstractmethod
    def solve(self, point: Floats) -> Solved: ...

    @abstractmethod
    def solution(self, solved: Solved) -> Solution:
        """Returns the solution at the target frequency."""

    @abstractmethod
    def limits(self, point: Floats) -> Floats:
        """Returns the lower and the upper bounds near this point."""

    def corrected(self, dip: Dip, s11: complex) -> tuple[Dip, complex]:
        """What a try counts as, where its model stands in for a better one."""
        return dip, s11

    def is_stuck(self, last: Try[Solved]) -> bool:
        """Whether one unknown is at a bound, and the other can improve little."""
        detuned, depth = abs(last.miss[0]) * last.dip.q, abs(last.miss[1])
        if last.limit in ("nearest", "furthest"):
            return bool(detuned < 0.3 * min(depth, 0.5))
        return bool(last.limit and depth < 0.3 * min(detuned, 0.5))

    def search(
        self, start: Floats, jacobian: Floats, feeds_alone: int = 0
    ) -> tuple[Try[Solved], Try[Solved]]:
        """Returns the best try and the last. `jacobian` is a first guess, [miss, point].

        The first `feeds_alone` steps may move only the feed.
        """
        with collected_warnings():  # of sizes that are only tried
            best = last = self.try_at(np.clip(start, *self.limits(start)), self.first_doubt)
            for count in range(_MOST_TRIES):
                if last.reflection <= self.close_enough or self.is_stuck(last):
                    break
                if last.dip.q < _BROAD_Q and best.reflection < 0.8:
                    return (self._follow_s11(best),) * 2
                holds_size = count < feeds_alone and abs(last.miss[1]) > 0.12
                holds_size &= last.limit not in ("nearest", "furthest")
                step = self._step(last, jacobian, holds_size)
                if abs(step[0]) * max(last.dip.q, 1) + abs(step[1]) < CLOSE_ENOUGH / 4:
                    break
                expected = last.miss + jacobian @ step
                doubt = abs(expected[0]) + abs(jacobian[0]) @ abs(step) / 2 + 0.03
                try:
                    last = self.try_at(last.point + step, doubt)
                except ValueError:  # such a size cannot be built, or solved
                    break
                if last.reflection == best.reflection:  # the step was lost in rounding the sizes
                    break
                best = min(best, last, key=lambda each: each.rank)
                jacobian = _broyden_update(jacobian, step, last.miss - expected)
                jacobian[0, 0] = np.clip(jacobian[0, 0], -4, -0.15)
                jacobian[1, 1] = max(jacobian[1, 1], 0.1)
        return best, last

    def _follow_s11(self, best: Try[Solved]) -> Try[Solved]:
        """Minimises |S11| with a finite-difference Jacobian. A failed step halves the next one."""
        from scipy.optimize import lsq_linear

        def moved(step: Floats) -> Try[Solved]:
            point = best.point + step
            return self.try_at(np.clip(point, *self.limits(point)), 0.05, looks=1)

        nudges, reach = _LONGEST_STEP / 8, _LONGEST_STEP
        nudges = np.where(best.point + nudges > self.limits(best.point)[1], -nudges, nudges)
        with suppress(ValueError):  # such a size cannot be built, or solved
            jacobian = np.column_stack([moved(step).s11 - best.s11 for step in np.diag(nudges)])
            jacobian /= nudges
            for _ in range(_MOST_TRIES):
                low, high = np.clip(self.limits(best.point) - best.point, -reach, reach)
                step = lsq_linear(jacobian, -best.s11, (low, high + 1e-12)).x
                if math.hypot(*best.s11 + jacobian @ step) > 0.97 * best.reflection:
                    break
                last = moved(step)
                step = last.point - best.point
                if last.reflection <= self.close_enough or not step.any():
                    return last
                jacobian = _broyden_update(jacobian, step, last.s11 - best.s11 - jacobian @ step)
                if last.reflection < best.reflection:
                    best = last
                else:
                    reach = _LONGEST_STEP * max(abs(step) / _LONGEST_STEP) / 2
        return best

    def _step(self, last: Try[Solved], jacobian: Floats, holds_size: bool) -> Floats:
        """Returns Newton's step. If one unknown is at a bound, the other still moves."""
        point, miss = last.point, last.miss
        if abs(miss[0]) > 0.3:  # so far off, only a size helps, whatever the Jacobian says
            jacobian = np.diag(np.diag(jacobian))
        if np.linalg.det(jacobian) > 0.3 * jacobian[0, 0] * jacobian[1, 1]:  # nearly singular
            jacobian = np.triu(jacobian)
        step = np.linalg.solve(jacobian, -miss) * [not holds_size, 1]
        step /= max(1, *(abs(step) / _LONGEST_STEP))
        allowed = np.clip(point + step, *self.limits(point + step)) - point
        held = abs(allowed - step) > 1e-12
        if holds_size or held.sum() == 1:
            free = int(holds_size or held[0])
            wanted = (
                -(miss[free] + jacobian[free, 1 - free] * allowed[1 - free]) / jacobian[free, free]
            )
            allowed[free] = np.clip(wanted, -_LONGEST_STEP[free], _LONGEST_STEP[free])
        return np.asarray(np.clip(point + allowed, *self.limits(point + allowed)) - point)

    def try_at(self, point: Floats, doubt: float, looks: int = 4) -> Try[Solved]:
        """`doubt` is how far the dip may lie from the frequency, as a logarithm.

        Each further look widens that range.
        """
        solved = self.solve(point)
        low, high = self.frequency * np.exp([-doubt, doubt])
        survey = MatchSurvey(Meshes(self.solution(solved)), 0, self.z0)
        high = min(high, survey.meshes.top_of(self.frequency))
        for _ in range(looks):
            dip = first_dip(partial(survey.s11, high), low, high, self.is_turned)
            if low / 1.02 < dip.frequency < high * 1.02:
                break
            low, high = min(low, dip.frequency / 1.25), max(high, dip.frequency * 1.1)
        s11 = survey.s11(self.frequency, np.array([self.frequency]))[0]
        return self.try_of(point, solved, *self.corrected(dip, s11))

    def try_of(self, point: Floats, solved: Solved, dip: Dip, s11: complex) -> Try[Solved]:
        miss = np.array([math.log(dip.frequency / self.frequency), dip.coupling])
        is_near = abs(self.limits(point) - point) < [1e-6, 0.02]
        # How hard it presses on each limit, in S11: [low or high, size or place].
        pressure = is_near * miss * [[-dip.q, 1], [dip.q, -1]]
        names: list[Limit] = [None, "shortest", "nearest", "longest", "furthest"]
        limit = names[int(np.append(0, pressure).argmax())]
        return Try(point, solved, dip, np.array([s11.real, s11.imag]), miss, limit)


def _broyden_update(jacobian: Floats, step: Floats, residual: Floats) -> Floats:
    weighted = step * [16, 1]  # a size's steps are about a quarter of a place's
    return np.asarray(jacobian + np.outer(residual, weighted) / (step @ weighted))
