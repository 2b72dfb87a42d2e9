"""Searches over a wide range, in which each frequency has the mesh that it would have alone.

One `Solution` over the whole range would pay for the finest mesh at every frequency.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from .._arguments.checks import collected_warnings, warn
from .._arguments.frequencies import ROUND_THE_RESONANCE
from .._arguments.ndarrays import Complexes, Floats
from ..results import Match
from ._matches import MatchSearch
from ._solver import Solver
from .solution import Solution

VSWRS = 2, 3
NO_MATCH = Match(math.nan, math.nan, math.nan, math.nan)

_BAND_DB = 20 * math.log10((VSWRS[-1] + 1) / (VSWRS[-1] - 1))
_OVERLAP = 1.02
_ROOM = 4000**2  # the sum of the squared unknowns of the kept meshes, which is about 0.8 GB
_MOST_UNKNOWNS_TO_GO_ON = 3000


class Meshes:
    """A solution's antenna and circuit at any frequency. It is for one thread.

    A `fixed` one keeps to the solution's own band and mesh.
    """

    def __init__(self, solution: Solution, fixed: bool = False) -> None:
        self.solution, self.is_fixed = solution, fixed
        self.reach = solution._known_band() if fixed else solution._circuit.reach
        self._kept: dict[float, Solver] = {solution._solver.mesh_frequency: solution._solver}
        self._latest = replace(solution, _given=np.array([0, solution._solver.mesh_frequency]))

    def top_of(self, frequency: float) -> float:
        """The highest frequency of the mesh that this one has."""
        solver = self.solution._solver
        return solver.mesh_frequency if self.is_fixed else solver.mesh_frequency_for(frequency)

    def at(self, *frequencies: Floats | float) -> Solution:
        """On the mesh of the highest. The two latest meshes are kept, and as many more as fit."""
        if not self.solution.has_mesh:
            return self._latest
        top = self.top_of(max(float(np.max(each, initial=0)) for each in frequencies))
        if top != self._latest._solver.mesh_frequency:
            kept = self._kept
            kept[top] = kept.pop(top) if top in kept else self.solution._solver.holding(top)
            kept[top].unknowns()  # which refuses a mesh that is too large
            while len(kept) > 2 and sum(each.unknowns() ** 2 for each in kept.values()) > _ROOM:
                del kept[next(iter(kept))]
            self._latest = replace(self.solution, _solver=kept[top], _given=np.array([0, top]))
        return self._latest

    def over(self, needed: Sequence[float], wished: Sequence[float] = ()) -> Solution:
        """Over the `needed` frequencies, and the `wished` ones as far as the same mesh goes."""
        every, top = [*needed, *wished], min(self.top_of(max(needed)), self.reach[1])
        ends = np.unique(np.clip([min(every), max(every)], self.reach[0], top))
        return replace(self.at(ends), _given=ends)

    def unknowns(self, frequency: float) -> int:
        """It solves nothing, and keeps nothing."""
        return self.solution._solver.holding(self.top_of(frequency)).unknowns()


@dataclass(frozen=True)
class MatchSurvey:
    """The matches of one feed on a line of `z0`. Nothing is solved above `highest`."""

    meshes: Meshes
    index: int
    z0: float
    highest: float = math.inf
    _known: dict[tuple[float, float], Match] = field(default_factory=dict, init=False)

    @property
    def reach(self) -> tuple[float, float]:
        return self.meshes.reach[0], min(self.meshes.reach[1], self.highest)

    def impedance(self, top: float, hertz: Floats) -> Complexes:
        """On the mesh of `top`, or of `hertz` if they go higher."""
        return self.meshes.at(top, hertz)._quiet_impedance(self.index, hertz)

    def s11(self, top: float, hertz: Floats) -> Complexes:
        ohms = self.impedance(top, hertz)
        return (ohms - self.z0) / (ohms + self.z0)

    def matches(
        self, low: float, high: float, vswr: float, top: float | None = None
    ) -> list[Match]:
        """On the mesh of `top`, or else of `high`."""
        low, high, top = np.clip([low, high, top or high], *self.reach).tolist()
        search = MatchSearch(partial(self.impedance, top), self.z0, vswr, self.reach)
        return search.between(low, high) if low < high else []

    def round_about(self, frequency: float) -> tuple[float, float]:
        low, high = np.clip(np.multiply(ROUND_THE_RESONANCE, frequency), *self.reach).tolist()
        return low, high

    def pieces(self, low: float, high: float) -> list[tuple[float, float]]:
        """Of a range, each with a mesh of its own. They overlap, so a dip may be found twice."""
        pieces, top = [], low
        while top < high:
            start, top = max(top / _OVERLAP, low), min(self.meshes.top_of(1.2 * top), high)
            pieces.append((start, top))
        return pieces

    def dips(self, low: float, high: float) -> list[Match]:
        """Without their bands."""
        return [dip for piece in self.pieces(low, high) for dip in self.matches(*piece, 1)]

    def closer(self, dip: Match, vswr: float) -> Match:
        """The same dip on its own frequency's mesh, with its band."""
        hertz = dip.frequency
        if (hertz, vswr) not in self._known:
            with collected_warnings():
                near = self.matches(hertz / _OVERLAP, hertz * _OVERLAP, vswr, hertz)
                near = near or self.matches(hertz / 1.1, hertz * 1.1, vswr)
            found = min(near, key=lambda each: abs(each.frequency - hertz), default=dip)
            self._known[hertz, vswr] = found
        return self._known[hertz, vswr]

    def bands(self, dips: list[Match]) -> list[dict[int, Match]]:
        """Each of the dips that reaches 6 dB, with its band at each of `VSWRS`."""
        found: list[dict[int, Match]] = []
        for dip in sorted(dips, key=lambda dip: dip.frequency):
            if dip.return_loss_db > _BAND_DB - 1:
                band = {vswr: self.closer(dip, vswr) for vswr in VSWRS}
                best = band[VSWRS[0]]
                is_new = not found or best.frequency > 1.005 * found[-1][VSWRS[0]].frequency
                found += [band] * (is_new and best.return_loss_db >= _BAND_DB)
        return found

    def best(self, dips: list[Match], near: tuple[float, float], working: float | None) -> Match:
        """The dip whose band holds `working`, or else the deepest within `near`."""
        inside = (dip for dip in dips if near[0] <= dip.frequency <= near[1])
        best = max(inside, key=lambda dip: dip.return_loss_db, default=None)
        if working is not None:
            banded = [dip for dip in dips if dip.return_loss_db > _BAND_DB - 1]
            banded.sort(key=lambda dip: abs(dip.frequency - working))
            if banded not in ([], [best]):
                bands = ((dip, self.closer(dip, vswr)) for vswr in VSWRS for dip in banded[:2])
                best = next((dip for dip, band in bands if band.low <= working <= band.high), best)
        if best is None:
            return NO_MATCH
        match = self.closer(best, VSWRS[0])
        solution = self.meshes.at(match.frequency)
        solution._warn_of_use(np.array([match.frequency]))
        if solution._circuit.is_bare:
            solution._solver.warn_of_match(match.frequency, self.z0)
        if match.high == self.highest < self.meshes.reach[1]:
            warn(
                f"the matched band reaches {self.highest:.4g} Hz, where the search ends, which is "
                "given as its edge: a higher --band follows it further"
            )
        return match

    def first_frequency(self, named: list[float]) -> float:
        """Where to start: the resonance, a named frequency near a match, or the first match."""
        if resonance := self.meshes.solution._solver.resonance():
            return resonance
        if len(named) == 1:
            self.meshes.at(named[0]).impedance(named[0])  # which checks it
            if any(dip.return_loss_db > 6 for dip in self.dips(*self.round_about(named[0]))):
                return named[0]
        try:
            return self.lowest_match()
        except ValueError:
            if not named:
                raise
            return named[0]

    def lowest_match(self) -> float:
        """Searches the coarsest mesh's range, and then octave by octave. Ripples do not count."""
        first = self.meshes.top_of(0)
        for octave in range(4):
            top = first * 2**octave
            dips = self.matches(top / (2.2 if octave else 15), top, 1)
            least = max([1, *(min(dip.return_loss_db, 15) / 5 for dip in dips)])
            for dip in dips:
                if dip.return_loss_db >= least:
                    return dip.frequency
            if self.meshes.unknowns(top) > _MOST_UNKNOWNS_TO_GO_ON:
                break
        high = min(top, self.reach[1])
        raise ValueError(f"|S11| has no dip of 1 dB up to {high:.3g} Hz: give a frequency")


def followed_matches(solution: Solution, index: int, z0: float, vswr: float) -> list[Match]:
    """As `Solution.matches`, but a band's edge above the mesh is found on a finer one."""
    solution._frequencies(solution.band)
    found = MatchSurvey(Meshes(solution), index, z0).matches(*solution.band, vswr)
    solution._warn_of_matches(found, z0)
    return found
