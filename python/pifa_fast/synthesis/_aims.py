"""What `tune` may aim for, on one scale.

Each aim is a wave that should be small: the one reflected, the one not radiated, or the one that
reaches another feed. Its level is artanh of its size, which for S11 is half the logarithm of the
VSWR. That still has a slope where nearly all is reflected.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from .._arguments.checks import choice, positive, require
from .._arguments.ndarrays import Floats
from ..antenna import Feed
from ..solutions.solution import Solution, deferred

Aim: TypeAlias = Literal["return_loss", "total_efficiency", "isolation"]

COVERED_DB = 6.0
UNBUILT = 5.0  # the level of what cannot be built, which is a return loss of 0.0008 dB

_USUAL_GOALS = {"return_loss": COVERED_DB, "total_efficiency": 0.5, "isolation": 15.0}
_GOAL_NAMES = "goal_db", "goal_efficiency", "goal_isolation_db"
_MOST_EFFICIENCIES = 33  # in a band, since each integrates a far field


class NoIsolation(Exception):
    """It is no ValueError, for which `tune` would pass on to other sizes."""


def level_of(aim: str, figure: float) -> float:
    size = math.sqrt(1 - figure) if aim == "total_efficiency" else 10 ** (-figure / 20)
    return math.atanh(size)


def figure_of(aim: str, level: float) -> float:
    if aim == "total_efficiency":
        return 1 - math.tanh(level) ** 2
    return -20 * math.log10(math.tanh(level)) if level else math.inf


def figure_text(aim: str, figure: float, form: str) -> str:
    if aim == "total_efficiency":
        return f"a total efficiency of {100 * figure:{form}} %"
    return "an isolation of " * (aim == "isolation") + f"{figure:{form}} dB"


def levels_of(aim: str, model: Any, feed: Feed | None, hertz: Floats, z0: float) -> Floats:
    """[band, point], of the worst feed or pair of feeds."""
    span = [hertz.min(), hertz.max()]
    if aim == "total_efficiency":
        count = min(hertz.shape[1], _MOST_EFFICIENCIES)
        hertz = np.linspace(hertz[:, 0], hertz[:, -1], count, axis=1)
        solution = model if isinstance(model, Solution) else deferred(model, span, feed)
        shares = solution.with_circuit(z0=z0).total_efficiency(hertz).min(axis=-1)
        size = np.sqrt(1 - shares.clip(0, 1))
    else:
        s = abs((deferred(model, span, feed) if feed else model).s_parameters(hertz, z0))
        if aim == "return_loss":
            size = s.diagonal(0, -2, -1).max(axis=-1)
        elif s.shape[-1] > 1:
            size = (s * (1 - np.eye(s.shape[-1]))).max(axis=(-2, -1))
        else:
            raise NoIsolation("isolation is an aim for two feeds or more, and build gives one")
    return np.asarray(np.arctanh(np.fmin(size, math.tanh(UNBUILT))))


@dataclass(frozen=True)
class Goals:
    """Each aim's goal. The search stops at them only if all of them `are_given`."""

    figures: Mapping[str, float]
    are_given: bool

    @property
    def is_plain(self) -> bool:
        return list(self.figures) == ["return_loss"]

    def scaled(self, aim: str, levels: Floats) -> Floats:
        """Puts every goal at one level. Beyond it they grow slowly, so that none drowns another."""
        if self.is_plain:
            return levels
        shares = levels / level_of(aim, self.figures[aim])
        shares = np.minimum(shares, 1) + np.log(np.maximum(shares, 1))
        return np.asarray(np.minimum(level_of("return_loss", COVERED_DB) * shares, 0.99 * UNBUILT))


def checked_goals(aims: Any, *given: float | None) -> Goals:
    """An aim counts if it is named or has a goal. With none, it is the return loss."""
    named = list(aims) if isinstance(aims, Iterable) and not isinstance(aims, str) else [aims]
    named = [] if aims is None else named
    for aim in named:
        choice("an aim", aim, Aim)
    goals = {
        aim: positive(name, goal)
        for aim, name, goal in zip(get_args(Aim), _GOAL_NAMES, given, strict=True)
        if goal is not None
    }
    share = goals.get("total_efficiency", 0)
    require(share < 1, "goal_efficiency", "a share under 1, as 0.6 for 60 %", share)
    chosen = [aim for aim in get_args(Aim) if aim in (*named, *goals)] or ["return_loss"]
    figures = {aim: goals.get(aim, _USUAL_GOALS[aim]) for aim in chosen}
    return Goals(figures, len(goals) == len(chosen))
