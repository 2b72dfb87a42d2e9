"""Rounds of annealing in the core. Each round works longer on the best few of the one before."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .. import _core
from .._arguments.ndarrays import Floats
from .._jobs.progress import stage
from ._aims import Goal
from ._folded import Folded, stacked
from ._lattice import Lattice, Mask
from ._site import Site
from ._starts import Starts

_STARTS = 300
# The chains, each one's windows, and its first temperature.
_ROUNDS = (24, 32, 0.07), (10, 80, 0.05), (4, 120, 0.025)
_COLD = 0.005
_CORNER_PRICE, _AREA_PRICE = 0.01, 0.1  # the second is for copper all over the region
_MEAN_SHARE = 0.15
_FOLDED, SEARCHED = 0.1, 0.6  # shares of the whole job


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

    def __init__(self, lattice: Lattice, goal: Goal, parts: int, seed: int) -> None:
        self.lattice, self._goal, self._parts = lattice, goal, parts
        self._random = np.random.default_rng(seed)
        self._start_from([Starts(lattice, self._random).known_shape()])
        self.changes_judged = 0

    @property
    def best(self) -> list[Mask]:
        """Those that differ, by rising cost."""
        return list(self.coppers[self._ranking()])

    def run(self, site: Site, effort: float) -> None:
        self.prepare(site, effort)
        self.anneal(effort)

    def prepare(self, site: Site, effort: float) -> None:
        """Folds the board, and rates the shapes to start from."""
        hertz, equations = self._goal.frequencies, []
        stage("folding the board", 0)
        folded = Folded(site, self.lattice, max(hertz))
        self.lattice = lattice = folded.lattice
        for index in range(len(hertz)):
            stage("folding the board", _FOLDED * index / len(hertz))
            equations.append(folded.equations(self._goal, index))
        self.equations, self.pixels_of = stacked(equations), folded.pixels_of
        self._engine = _core.CopperSearch(
            lattice.free, lattice.anchored, self.pixels_of, self.equations, self._goal
        )
        starts = Starts(lattice, self._random)
        of_current = starts.of_current(folded.best_current(min(hertz)))
        count = math.ceil(_STARTS * math.sqrt(effort))
        self._start_from([*of_current, *(starts.known_shape() for _ in range(count))])
        self._work(0, _COLD)
        self.costs[self.costs[: len(of_current)].argmin()] = self.costs.min()  # it gets a chain

    def anneal(self, effort: float) -> None:
        more = math.sqrt(effort)
        work = np.cumsum([0, *(chains * windows for chains, windows, _ in _ROUNDS)])
        for (chains, windows, hot), done in zip(_ROUNDS, work / work[-1], strict=False):
            stage("shaping the copper", _FOLDED + done * (SEARCHED - _FOLDED))
            kept = self._ranking()[: 2 * math.ceil(chains * more / 2)]
            self.coppers, self.ladders = self.coppers[kept], self.ladders[kept]
            self.costs = self.costs[kept]
            self._work(math.ceil(windows * more), hot)

    def _start_from(self, shapes: list[Mask]) -> None:
        self.coppers = np.array(shapes)
        self.ladders = np.zeros((len(shapes), self._parts, 3))
        self.costs = np.full(len(shapes), math.inf)

    def _ranking(self) -> list[int]:
        first: dict[bytes, int] = {}
        for index in np.argsort(self.costs, kind="stable"):
            first.setdefault(self.coppers[index].tobytes(), index)
        return list(first.values())

    def _work(self, windows: int, hot: float) -> None:
        goal = self._goal
        # A reflection's penalty changes the most from shape to shape, and Q's the least.
        scale = 1 if goal.reflection_weight else 0.125 if goal.is_matched else 0.05
        pixel_price = scale * _AREA_PRICE / self.lattice.free.sum()
        prices = scale * _CORNER_PRICE, pixel_price
        schedule = Schedule(windows, scale * hot, scale * _COLD, *prices, _MEAN_SHARE)
        seeds = self._random.integers(2**63, size=len(self.costs)).tolist()
        self.changes_judged += self._engine.anneal(
            schedule, self.coppers, self.ladders, seeds, self.costs
        )
