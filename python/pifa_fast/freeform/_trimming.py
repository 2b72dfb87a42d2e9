"""Moves the polygons' edges until they do on the usual mesh what the pixels promised."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize

from .._arguments.ndarrays import Complexes, Floats
from .._fabrication.outlines import Shape
from ._aims import Goal
from ._outline import Outline
from ._solved import Solved

_HELD_DB = 1.4  # of the return loss, that the etch may take at no price
_USUAL_PRICE = 0.185  # too low to give up a match for, but not the depth of a dip beyond 14 dB
_MESH_NOISE = 0.01  # in |Γ|, since etched copper gets a mesh of its own
_PLACES_TO_HOLD = 3


@dataclass(frozen=True, eq=False)
class Draft:
    """One setting of an outline's knobs, solved.

    Attributes:
        network: S of its ladder, [frequency, 2, 2], or None.
        etch: what each depth of etch adds to Γ, [depth, frequency]. The first depth is 0.
        price: of each further dB that the etch takes.
    """

    outline: Outline
    settings: Floats
    solved: Solved
    z: float
    goal: Goal
    network: Complexes | None
    etch: Complexes
    price: float = _USUAL_PRICE

    @property
    def shape(self) -> Shape:
        return self.outline.shape(self.settings)

    @cached_property
    def cost(self) -> float:
        return self.cost_at(self.settings)

    def cost_at(self, settings: Floats) -> float:
        costs, levels = self.foretold(settings)
        return float(costs.max() + self.price * max(levels.max() - levels[0].max() - _HELD_DB, 0))

    def foretold(self, settings: Floats) -> tuple[Floats, Floats]:
        """The logarithms of the penalties, and the reflections in dB, each [depth, frequency]."""
        now, moves = self.solved.reflection, settings - self.settings
        change = self.etch + (self._slopes @ moves if moves.any() else 0)
        # This Möbius map has that slope, and keeps |Γ| under 1 as a passive antenna does.
        step = change / np.maximum(1 - abs(now) ** 2, 1e-12)
        step /= np.sqrt(1 + abs(step) ** 2)
        reflection = (now + step) / (1 + now.conj() * step)
        radiated = self.solved.efficiency * (1 - abs(reflection) ** 2)
        if self.network is not None:
            (s11, s12), (s21, s22) = np.moveaxis(self.network, 0, -1)
            through = s21 / (1 - s22 * reflection)
            radiated, reflection = radiated * abs(through) ** 2, s11 + s12 * through * reflection
        reflected = abs(reflection) ** 2
        penalties = self.goal.penalty(reflected.clip(0, 1 - 1e-12), np.maximum(radiated, 1e-12))
        sizes = abs(reflection) + 1e-4
        sizes[1:] += _MESH_NOISE
        return np.log(penalties), 20 * np.log10(sizes)

    @cached_property
    def _slopes(self) -> Complexes:
        """Of Γ, [frequency, knob]."""
        middles, normals, slopes = self.solved.edge_slopes(self.z)
        return slopes @ self.outline.shares(middles, normals, self.settings)


class Step(NamedTuple):
    start: Draft
    settings: Floats
    cost: float  # as it is foretold


class Trimming:
    """Minimax steps in a trust region. `best` is the best draft that was solved."""

    def __init__(self, first: Draft, solve: Callable[[Draft, Floats], Draft]) -> None:
        self._solve = solve
        # The cost of moving a knob by one pitch, squared; and the least gain that is worth a solve.
        stiffness, self.worth = (3, 0.06) if first.goal.reflection_weight else (0.05, 0.002)
        self._stiffness = stiffness / first.outline.pitch**2
        self.best, self._starts = first, [first]

    @property
    def promise(self) -> float:
        """The cost that its next step foretells."""
        return self._next.cost

    def step(self) -> bool:
        """False, if no step is worth a solve."""
        start, settings, foretold = self._next
        if self.best.cost - foretold < self.worth:
            return False
        tried = self._solve(start, settings)
        kept = (start.cost - tried.cost) / (start.cost - foretold)
        self._stiffness *= 0.35 if kept > 0.6 else 1 if kept > 0.2 else 3
        self.best = min(self.best, tried, key=lambda each: each.cost)
        # A long step may spoil the tuning alone, which a short one from there restores.
        self._starts = list({self.best: None, tried: None})
        del self._next
        return True

    @cached_property
    def _next(self) -> Step:
        return min(map(self._step_from, self._starts), key=lambda each: each.cost)

    def _step_from(self, draft: Draft) -> Step:
        found = [draft.settings]
        if draft.settings.size:
            found.append(self._minimax(draft, draft.settings, None))
            levels = draft.foretold(found[-1])[1]
            if levels.max() - levels[0].max() > _HELD_DB:
                found += [self._minimax(draft, found[1], each) for each in _places_to_hold(levels)]
        settings = min(found, key=lambda each: draft.cost_at(each) + self._pull(draft, each))
        return Step(draft, settings, draft.cost_at(settings))

    def _pull(self, draft: Draft, settings: Floats) -> float:
        return float(self._stiffness * ((settings - draft.settings) ** 2).sum())

    def _minimax(self, draft: Draft, start: Floats, held: int | None) -> Floats:
        """Two more variables lie over all the costs, and over the dB that the etch takes.

        Those dB count from the reflection at the frequency `held`, which is no more than the worst.
        """
        outline = draft.outline

        def objective(x: Floats) -> tuple[float, Floats]:
            slopes = 2 * self._stiffness * (x[2:] - draft.settings)
            return x[0] + draft.price * x[1] + self._pull(draft, x[2:]), np.r_[
                1, draft.price, slopes
            ]

        def margins(x: Floats) -> Any:
            costs, levels = draft.foretold(x[2:])
            taken = np.zeros(0) if held is None else levels - levels[0, held] - _HELD_DB
            room = outline.spacing @ x[2:] - outline.least_spacing
            return np.r_[x[0] - costs.ravel(), 0.1 * (x[1] - taken.ravel()), room]

        found = minimize(
            objective,
            np.r_[draft.foretold(start)[0].max(), 0, start],
            jac=True,
            method="SLSQP",
            bounds=[(None, None), (0, None), *outline.limits],
            constraints={"type": "ineq", "fun": margins},
            options={"maxiter": 40, "ftol": 1e-4},
        ).x[2:]
        keeps_rules = (outline.spacing @ found > outline.least_spacing - 1e-6).all()
        return found if keeps_rules else draft.settings


def _places_to_hold(levels: Floats) -> list[int]:
    """In each of a few parts of the bands, the frequency at which the etch matters least."""
    sizes = 10 ** (levels / 20)
    shortfall = sizes.max(axis=0) - 1.3 * sizes[0]
    parts = np.array_split(np.arange(len(shortfall)), min(_PLACES_TO_HOLD, len(shortfall)))
    return [int(each[shortfall[each].argmin()]) for each in parts]
