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

_STARTS = 40  # of each kind
_MORE_FOR_A_PART = 0.5  # of the effort, since each ladder has its own best copper
_COLD = 0.005
_CORNER_PRICE, _AREA_PRICE = 0.01, 0.1  # the second is for copper all over the region
_FOLDED, SEARCHED = 0.1, 0.6  # shares of the whole job


class Round(NamedTuple):
    chains: int
    windows: int  # of each chain
    hot: float  # its first temperature
    mean_share: float  # of the mean penalty, beside the worst


_ROUNDS = Round(24, 32, 0.07, 0.15), Round(10, 80, 0.05, 0.1), Round(4, 90, 0.025, 0.02)


class Schedule(NamedTuple):
    """As the core reads it."""

    windows: int
    hot: float
    cold: float
    corner_price: float
    pixel_price: float
    mean_share: float


class Search:
    """`coppers` holds the best shapes so far, and `costs` theirs, whenever it is interrupted."""

    coppers: Mask
    ladders: Floats
    costs: Floats

    def __init__(
        self, lattice: Lattice, goal: Goal, bands: Sequence[Band], parts: int, seed: int
    ) -> None:
        self._spans = search_spans(bands) if goal.is_matched else []
        self.lattice, self._goal, self._parts = lattice, goal, parts
        self._random = np.random.default_rng(seed)
        self._start_from(
            [Starts(lattice, goal.frequencies, self._random).known_shape("bent", "open")]
        )
        self.changes_judged = 0

    @property
    def best(self) -> list[Mask]:
        """Those that differ, by rising cost."""
        return list(self.coppers[self._ranking()])

    @property
    def best_costs(self) -> Floats:
        return self.costs[self._ranking()]

    def run(self, site: Site, effort: float) -> None:
        effort *= 1 + _MORE_FOR_A_PART * self._parts
        self.prepare(site, effort)
        self.anneal(effort)

    def prepare(self, site: Site, effort: float) -> None:
        """Folds the board, and rates the shapes to start from."""
        hertz, equations = self._goal.frequencies, []
        stage("folding the board", 0)
        folded = Folded(site, self.lattice, max(hertz))
        self.lattice, self.pixels_of = folded.lattice, folded.pixels_of
        for index in range(len(hertz)):
            stage("folding the board", _FOLDED * index / len(hertz))
            equations.append(folded.equations(self._goal, index))
        between = halfway(np.array(hertz), equations, self._spans)
        self._between = {frequency: shortened(each) for frequency, each in between}
        self.equations = list(map(shortened, equations))
        self._pose(hertz, self.equations)

        starts, count = Starts(self.lattice, hertz, self._random), math.ceil(_STARTS * effort**0.5)
        kinds = [
            [starts.known_shape(*kind) for _ in range(count)]
            for kind in itertools.product(STYLES, FEEDS)
        ]
        kinds.append(starts.of_current(folded.best_current(min(hertz))))
        self._start_from([shape for kind in kinds for shape in kind])
        self._work(_ROUNDS[0], 0)

        # A resonant shape that is a little detuned rates badly, so the kinds take turns.
        kind_of = np.repeat(np.arange(len(kinds)), list(map(len, kinds)))
        turns: dict[int, Iterator[int]] = collections.defaultdict(itertools.count)
        order = sorted(self._ranking(), key=lambda index: next(turns[kind_of[index]]))
        self._keep(order[: _chains(_ROUNDS[0], effort)])

    def anneal(self, effort: float) -> None:
        work = np.cumsum([0, *(each.chains * each.windows for each in _ROUNDS)])
        for number, own in enumerate(_ROUNDS):
            stage("shaping the copper", _FOLDED + work[number] / work[-1] * (SEARCHED - _FOLDED))
            if number == len(_ROUNDS) - 1 and self._between:
                hertz = [*self._goal.frequencies, *self._between]
                self._pose(hertz, [*self.equations, *self._between.values()])
                self._work(own, 0)
            self._keep(self._ranking()[: _chains(own, effort)])
            self._work(own, math.ceil(own.windows * effort**0.5))

    def _pose(self, hertz: list[float], equations: list[Complexes]) -> None:
        spare = -len(hertz) % TOGETHER
        goal = self._goal._replace(frequencies=hertz + hertz[:spare])
        masks, filled = (self.lattice.free, self.lattice.anchored), equations + equations[:spare]
        self._engine = _core.CopperSearch(*masks, self.pixels_of, stacked(filled), goal)

    def _start_from(self, shapes: list[Mask]) -> None:
        self.coppers = np.array(shapes)
        self.ladders = np.zeros((len(shapes), self._parts, 3))
        self.costs = np.full(len(shapes), math.inf)

    def _keep(self, kept: list[int]) -> None:
        self.coppers, self.ladders = self.coppers[kept], self.ladders[kept]
        self.costs = self.costs[kept]

    def _ranking(self) -> list[int]:
        first: dict[bytes, int] = {}
        for index in np.argsort(self.costs, kind="stable"):
            first.setdefault(self.coppers[index].tobytes(), index)
        return list(first.values())

    def _work(self, own: Round, windows: int) -> None:
        goal = self._goal
        # A reflection's penalty changes the most from shape to shape, and Q's the least.
        scale = 1 if goal.reflection_weight else 0.125 if goal.is_matched else 0.05
        pixel_price = scale * _AREA_PRICE / self.lattice.free.sum()
        prices = scale * _CORNER_PRICE, pixel_price
        mean_share = own.mean_share * goal.is_matched
        schedule = Schedule(windows, scale * own.hot, scale * _COLD, *prices, mean_share)
        seeds = self._random.integers(2**63, size=len(self.costs)).tolist()
        self.changes_judged += self._engine.anneal(
            schedule, self.coppers, self.ladders, seeds, self.costs
        )


def _chains(own: Round, effort: float) -> int:
    """An even number, for two threads."""
    return 2 * math.ceil(own.chains * effort**0.5 / 2)
