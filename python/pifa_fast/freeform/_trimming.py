"""Moves the polygons' edges until they do on the usual mesh what the pixels promised."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import minimize

from .._arguments.ndarrays import Complexes, Floats
from .._fabrication.outlines import Shape
from ._aims import ETCH, Goal
from ._outline import Outline
from ._solved import Solved

_ETCHES = 1e3 * ETCH * np.array([[0], [-1], [1]])
_FIRST_STIFFNESS = 2.0  # the cost of moving one knob by a millimetre, squared
_WORTH_A_SOLVE = 0.01  # of the cost, for an efficiency's penalty


@dataclass(frozen=True, eq=False)
class Draft:
    """One setting of an outline's knobs, solved. `network` is S of a ladder, [frequency, 2, 2]."""

    outline: Outline
    settings: Floats
    solved: Solved
    z: float
    goal: Goal
    network: Complexes | None = None

    @property
    def shape(self) -> Shape:
        return self.outline.shape(self.settings)

    @cached_property
    def slopes(self) -> tuple[Complexes, Complexes]:
        """Of Γ: for each knob, and for the etch."""
        middles, normals, of_edges, of_etch = self.solved.edge_slopes(self.z)
        return of_edges @ self.outline.shares(middles, normals, self.settings), of_etch

    @cached_property
    def cost(self) -> float:
        return float(self.costs(self.reflections(self.settings)).max())

    def reflections(self, settings: Floats) -> Complexes:
        """As far as its slopes foretell them, [etch, frequency]."""
        of_knobs, of_etch = self.slopes
        now = self.solved.reflection
        change = of_knobs @ (settings - self.settings) + _ETCHES * of_etch
        # This Möbius map has that slope, and keeps |Γ| under 1 as a passive antenna does.
        step = change / (1 - abs(now) ** 2)
        step /= np.sqrt(1 + abs(step) ** 2)
        return np.asarray((now + step) / (1 + now.conj() * step))

    def costs(self, reflection: Complexes) -> Floats:
        radiated = self.solved.efficiency * (1 - abs(reflection) ** 2)
        if self.network is not None:
            (s11, s12), (s21, s22) = np.moveaxis(self.network, 0, -1)
            through = s21 / (1 - s22 * reflection)
            radiated, reflection = radiated * abs(through) ** 2, s11 + s12 * through * reflection
        return np.log(self.goal.penalty(abs(reflection) ** 2, np.maximum(radiated, 1e-12)))


class Trimming:
    """Minimax steps in a trust region. `best` is the best draft that was solved."""

    def __init__(self, first: Draft, solve: Callable[[Draft, Floats], Draft]) -> None:
        self.best, self._solve = first, solve
        self._scale = 3 if first.goal.reflection_weight else 1
        self._stiffness = self._scale * _FIRST_STIFFNESS / 3

    @property
    def promise(self) -> float:
        """The cost that its next step foretells."""
        return self._next()[1]

    def step(self) -> bool:
        """False, if no step is worth a solve."""
        settings, foretold = self._next()
        promised = self.best.cost - foretold
        if promised < self._scale * _WORTH_A_SOLVE:
            return False
        tried = self._solve(self.best, settings)
        gained = self.best.cost - tried.cost
        self._stiffness *= 0.35 if gained > 0.6 * promised else 1 if gained > 0.2 * promised else 4
        if gained > 0:
            self.best = tried
        return True

    def _next(self) -> tuple[Floats, float]:
        """The last variable is the worst cost, which all the costs lie under."""
        draft, outline = self.best, self.best.outline
        if not draft.settings.size:
            return draft.settings, draft.cost

        def objective(x: Floats) -> tuple[float, Floats]:
            moves = x[:-1] - draft.settings
            pull = self._stiffness * moves
            return x[-1] + pull @ moves, np.append(2 * pull, 1)

        def costs(x: Floats) -> Floats:
            return draft.costs(draft.reflections(x[:-1])).ravel()

        def margins(x: Floats) -> Floats:
            return np.append(x[-1] - costs(x), outline.spacing @ x[:-1] - outline.least_spacing)

        found = minimize(
            objective,
            np.append(draft.settings, draft.cost),
            jac=True,
            method="SLSQP",
            bounds=[*outline.limits, (None, None)],
            constraints={"type": "ineq", "fun": margins},
            options={"maxiter": 40, "ftol": 1e-4},
        )
        if not (outline.spacing @ found.x[:-1] > outline.least_spacing - 1e-6).all():
            return draft.settings, draft.cost
        return found.x[:-1], float(costs(found.x).max())
