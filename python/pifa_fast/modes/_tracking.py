"""Follows modes through a sweep by their far fields, and finds where they resonate.

A *track* is one mode at all frequencies. A mode's place in a `Spectrum` changes at each crossing.
"""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Floats
from .._jobs.progress import stage
from ._spectrum import ModalProblem, Spectrum, groups_of

_CLOSE = 0.02  # modes as close as this may be mixed by the mesh's own lack of symmetry
_SURE, _UNRELATED = 0.8, 0.1  # of the squared correlation of two far fields
_FINEST_STEP = 0.005  # of the frequency
_RESONANT = 2e-4  # of |λ|, which leaves the frequency within 10⁻⁴/Q
_MOST_TRIALS = 12


@dataclass(frozen=True, eq=False)
class Step:
    """A spectrum, with these for each of its modes."""

    spectrum: Spectrum
    tracks: NDArray[np.int64]
    signs: Floats  # which keep its current from flipping between steps
    marks: Floats  # the far field by which the next step knows it, [row, mode]
    likeness: Floats  # to its mark at the step before; 0 for a new track

    @property
    def frequency(self) -> float:
        return self.spectrum.frequency

    def place(self, track: int) -> int | None:
        (found,) = np.nonzero(self.tracks == track)
        return int(found[0]) if found.size else None

    def q(self, track: int) -> float:
        return float(self.spectrum.q[self.place(track)])

    def value(self, track: int) -> float:
        place = self.place(track)
        return math.nan if place is None else float(self.spectrum.values[place])


class Crossing(NamedTuple):
    """A track's λ changes its sign between two steps: through 0, or else through infinity."""

    track: int
    below: Step
    above: Step


class Sweep:
    """`steps` hold the frequencies that were given, and those that it took to follow the modes.

    `unseen` are the spans in which X has a resonance that is too narrow for any track to show.
    """

    def __init__(self, problem: ModalProblem, hertz: Floats) -> None:
        self._problem, self._numbers = problem, itertools.count()
        self.unseen: list[tuple[float, float]] = []
        first = problem.solve(float(hertz[0]))
        ones = np.ones(len(first.values))
        self.steps = [Step(first, self._new_tracks(len(ones)), ones, first.fields, ones)]
        for done, (last, frequency) in enumerate(itertools.pairwise(hertz.tolist()), 1):
            stage("following the modes", 0.9 * done / len(hertz))
            self._reach(problem.solve(frequency), min(_FINEST_STEP * last, (frequency - last) / 3))

    def crossings(self) -> list[Crossing]:
        """In rising frequency, as far as a straight line between the steps tells."""

        def estimate(crossing: Crossing) -> float:
            return _secant(*crossing)

        pairs = itertools.pairwise(self.steps)
        return sorted((each for pair in pairs for each in _crossings(*pair)), key=estimate)

    def resonance(self, crossing: Crossing) -> Step | None:
        """By Newton's method on the slope that the Q gives. None if λ passes through infinity."""
        track, below, above = crossing
        stage("finding the resonances", 0.9)
        widest = max(abs(below.value(track)), abs(above.value(track)))
        for trial in range(_MOST_TRIALS):
            nearest = min(below, above, key=lambda step: abs(step.value(track)))
            if abs(nearest.value(track)) < _RESONANT:
                return nearest
            guess = _newton(track, nearest) if trial else _secant(track, below, above)
            if not below.frequency < guess < above.frequency:
                guess = (below.frequency + above.frequency) / 2
            middle = self._after(nearest, self._problem.solve(guess, near_resonance=True))
            if not abs(middle.value(track)) < 2 * widest:
                break
            is_below = (middle.value(track) < 0) == (below.value(track) < 0)
            below, above = (middle, above) if is_below else (below, middle)
        self.unseen.append((crossing.below.frequency, crossing.above.frequency))
        return None

    def _reach(self, spectrum: Spectrum, finest: float) -> None:
        """It halves the step wherever a leading mode is in doubt, or a resonance is passed over."""
        last = self.steps[-1]
        step = self._after(last, spectrum)
        leading = 2 * self._problem.count
        watched = np.isin(step.tracks, [*last.tracks[:leading], *step.tracks[:leading]])
        is_doubtful = (step.likeness[watched & _is_well_resolved(spectrum)] < _SURE).any()
        seen = sum(1 if last.value(each.track) < 0 else -1 for each in _crossings(last, step))
        hides = _resonances_between(last.spectrum, spectrum) > seen
        if (is_doubtful or hides) and spectrum.frequency - last.frequency > finest:
            self._reach(self._problem.solve((last.frequency + spectrum.frequency) / 2), finest)
            return self._reach(spectrum, finest)
        self.unseen += [(last.frequency, spectrum.frequency)] * hides
        self.steps.append(step)

    def _after(self, last: Step, spectrum: Spectrum) -> Step:
        """Close modes count as one, and keep the marks that they had when they were apart."""
        from scipy.optimize import linear_sum_assignment

        overlaps, size = last.marks.T @ spectrum.fields, len(spectrum.values)
        groups, alike = groups_of(spectrum.values, _CLOSE), overlaps**2
        for group in groups:
            alike[:, group] = alike[:, group].sum(axis=1, keepdims=True)
        old, new = linear_sum_assignment(alike + overlaps**2, maximize=True)
        old, new = (each[alike[old, new] > _UNRELATED] for each in (old, new))
        tracks, signs, likeness = self._new_tracks(size), np.ones(size), np.zeros(size)
        tracks[new], likeness[new] = last.tracks[old], alike[old, new]
        signs[new] = np.where(overlaps[old, new] < 0, -1, 1)
        marks, before = spectrum.fields * signs, dict(zip(new, old, strict=True))
        for group in groups:
            if all(place in before for place in group):
                earlier = [before[place] for place in group]
                left, _, right = np.linalg.svd(overlaps[earlier][:, group])
                marks[:, group] = spectrum.fields[:, group] @ (left @ right).T
        return Step(spectrum, tracks, signs, marks, likeness)

    def _new_tracks(self, count: int) -> NDArray[np.int64]:
        return np.fromiter(self._numbers, np.int64, count)


def _is_well_resolved(spectrum: Spectrum) -> NDArray[np.bool_]:
    """The weakest modes come and go with the digits, which no finer step would change."""
    size = abs(spectrum.values)
    return np.asarray(size < 1e8 * max(size.min(), 1))


def _crossings(below: Step, above: Step) -> list[Crossing]:
    """λ rises through a resonance. Where it falls from large to large, it passes infinity."""
    tracks, first, second = np.intersect1d(below.tracks, above.tracks, return_indices=True)
    before, after = below.spectrum.values[first], above.spectrum.values[second]
    crosses = ((before < 0) != (after < 0)) & ((before < 0) | (before - after < 1))
    return [Crossing(int(track), below, above) for track in tracks[crosses]]


def _resonances_between(below: Spectrum, above: Spectrum) -> int:
    """A load whose reactance passes through infinity gives X one more negative eigenvalue."""
    poles = (below.load_ohms > 1) & (above.load_ohms < -1)
    return below.capacitive - above.capacitive + int(poles.sum())


def _secant(track: int, below: Step, above: Step) -> float:
    share = below.value(track) / (below.value(track) - above.value(track))
    return below.frequency + share * (above.frequency - below.frequency)


def _newton(track: int, step: Step) -> float:
    value = step.value(track)
    slope = 2 * step.q(track) - abs(value)
    return step.frequency * (1 - value / slope) if slope else math.nan
