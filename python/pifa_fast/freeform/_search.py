"""Rounds of annealing in the core. Each round works longer on the best few of the one before."""

from __future__ import annotations

import collections
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import _core
from .._arguments.ndarrays import Complexes, Floats
from .._jobs.progress import stage
from ..bands import Band
from ._aims import TOGETHER, Goal, search_spans
from ._folded import Folded, halfway, shortened, stacked
from ._lattice import Lattice, Mask
from ._site import Site
from ._starts import FEEDS, STYLES, Starts

FOLDED, SEARCHED = 0.1, 0.6  # shares of the whole job

_STARTS = 40  # of each kind
_COLD = 0.005
_CORNER_PRICE, _AREA_PRICE = 0.01, 0.1  # the second is for copper all over the region
_SECOND_EFFORT = 2.5  # of another pass, where the first leaves much to gain
# A cost that leaves little: 17 dB of return loss, or a total efficiency of 80 %, with the prices.
_GOOD_REFLECTION, _GOOD_EFFICIENCY = 1.5, 0.27


class Round(NamedTuple):
    chains: int
    windows: int  # of each chain
    hot: float  # its first temperature
    mean_share: float  # of the mean penalty, beside the worst

    def with_effort(self, effort: float) -> Round:
        """The chains are an even number, for two threads."""
        chains = 2 * math.ceil(self.chains * effort**0.5 / 2)
        return self._replace(chains=chains, windows=math.ceil(self.windows * effort**0.5))


_ROUNDS = Round(24, 32, 0.08, 0.15), Round(10, 80, 0.05, 0.1), Round(4, 90, 0.025, 0.02)


class Schedule(NamedTuple):
    """As the core reads it."""

    windows: int
    hot: float
    cold: float
    corner_price: float
    pixel_price: float
    mean_share: float


class Candidates(NamedTuple):
    """The core writes each one's best so far into these, even if it is interrupted."""

    coppers: Mask
    ladders: Floats
    costs: Floats

    def ranking(self) -> list[int]:
        """Of those that differ, by rising cost."""
        first: dict[bytes, int] = {}
        for index in np.argsort(self.costs, kind="stable"):
            first.setdefault(self.coppers[index].tobytes(), index)
        return list(first.values())

    def among(self, kept: list[int]) -> Candidates:
        return Candidates(self.coppers[kept], self.ladders[kept], self.costs[kept])


class Search:
    def __init__(
        self, lattice: Lattice, goal: Goal, bands: Sequence[Band], parts: int, seed: int
    ) -> None:
        self.lattice, self.goal, self._parts = lattice, goal, parts
        self._spans = search_spans(bands) if goal.is_matched else []
        self._random = np.random.default_rng(seed)
        self._passes = [self._unrated([self._starts().known_shape("bent", "open")])]
        self.changes_judged = 0

    @property
    def best(self) -> Candidates:
        """So far, whenever it is interrupted."""
        every = Candidates(*map(np.concatenate, zip(*self._passes, strict=True)))
        return every.among(every.ranking())

    def run(self, site: Site, effort: float) -> None:
        self.fold(site)
        between = (FOLDED + SEARCHED) / 2
        self.anneal(effort, (FOLDED, between))
        good = _GOOD_REFLECTION if self.goal.reflection_weight else _GOOD_EFFICIENCY
        if self.goal.is_matched and self.best.costs[0] > good:
            self.anneal(_SECOND_EFFORT * effort, (between, SEARCHED))

    def fold(self, site: Site) -> None:
        hertz, equations = self.goal.frequencies, []
        stage("folding the board", 0)
        folded = Folded(site, self.lattice, max(hertz))
        self.lattice, self.pixels_of = folded.lattice, folded.pixels_of
        for index in range(len(hertz)):
            stage("folding the board", FOLDED * index / len(hertz))
            equations.append(folded.equations(self.goal, index))
        found = halfway(np.array(hertz), equations, self._spans)
        self.between = {frequency: shortened(each) for frequency, each in found}
        self.equations = list(map(shortened, equations))
        self.engine = self._dense_engine = self._posed(hertz, self.equations)
        if self.between:
            every = [*hertz, *self.between], [*self.equations, *self.between.values()]
            self._dense_engine = self._posed(*every)
        self._best_current = folded.best_current(min(hertz))

    def anneal(self, effort: float, shares: tuple[float, float] = (0, 1)) -> None:
        """One pass, from new starts. It fills these shares of the whole job."""
        rounds = [each.with_effort(effort) for each in _ROUNDS]
        stage("shaping the copper", shares[0])
        self._passes.append(self._rated_starts(effort, rounds[0]))
        work = np.cumsum([0, *(each.chains * each.windows for each in rounds)])
        for own, done in zip(rounds, np.interp(work, [0, work[-1]], shares), strict=False):
            stage("shaping the copper", done)
            engine, found = self.engine, self._passes[-1]
            if own is rounds[-1]:
                self._work(engine := self._dense_engine, found, own._replace(windows=0))
            self._passes[-1] = found.among(found.ranking()[: own.chains])
            self._work(engine, self._passes[-1], own)

    def _rated_starts(self, effort: float, first: Round) -> Candidates:
        starts, count = self._starts(), math.ceil(_STARTS * effort**0.5)
        kinds = [
            [starts.known_shape(*kind) for _ in range(count)]
            for kind in itertools.product(STYLES, FEEDS)
        ]
        kinds.append(starts.of_current(self._best_current))
        found = self._unrated([shape for kind in kinds for shape in kind])
        self._work(self.engine, found, first._replace(windows=0))

        # A resonant shape that is a little detuned rates badly, so the kinds take turns.
        kind_of = np.repeat(np.arange(len(kinds)), list(map(len, kinds))).tolist()
        turns: dict[int, Iterator[int]] = collections.defaultdict(itertools.count)
        order = sorted(found.ranking(), key=lambda index: next(turns[kind_of[index]]))
        return found.among(order[: first.chains])

    def _starts(self) -> Starts:
        return Starts(self.lattice, self.goal.frequencies, self._random)

    def _unrated(self, shapes: list[Mask]) -> Candidates:
        count = len(shapes)
        return Candidates(
            np.array(shapes), np.zeros((count, self._parts, 3)), np.full(count, np.inf)
        )

    def _posed(self, hertz: list[float], equations: list[Complexes]) -> _core.CopperSearch:
        spare = -len(hertz) % TOGETHER
        goal = self.goal._replace(frequencies=hertz + hertz[:spare])
        masks, filled = (self.lattice.free, self.lattice.anchored), equations + equations[:spare]
        return _core.CopperSearch(*masks, self.pixels_of, stacked(filled), goal)

    def _work(self, engine: _core.CopperSearch, found: Candidates, own: Round) -> None:
        goal = self.goal
        # A reflection's penalty changes the most from shape to shape, and Q's the least.
        scale = 1 if goal.reflection_weight else 0.125 if goal.is_matched else 0.05
        prices = scale * _CORNER_PRICE, scale * _AREA_PRICE / self.lattice.free.sum()
        mean_share = own.mean_share * goal.is_matched
        schedule = Schedule(own.windows, scale * own.hot, scale * _COLD, *prices, mean_share)
        seeds = self._random.integers(2**63, size=len(found.costs)).tolist()
        self.changes_judged += engine.anneal(
            schedule, found.coppers, found.ladders, seeds, found.costs
        )
