"""A model's S11 as a smooth curve over the logarithm of the frequency."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Complexes, Floats
from .._jobs.progress import stage
from ..solutions._dips import dip_rims, dip_rows
from ..solutions.solution import Solution
from ..structures.structure import Structure

_POINTS = 801
_LEAST_DEPTH = 0.03  # of |S11|, below a dip's rim
_MATCHED = 0.5  # a dip to this |S11| counts, however low its rim
_CLEAR_DIP = 0.2  # of the deepest one's depth
_USUAL_SOLVES = 12


class Locus:
    """Its argument x is ln(frequency), so that a detuning is a shift. It is flat at its ends."""

    def __init__(self, structure: Structure, solution: Solution, port: int) -> None:
        from scipy.interpolate import CubicSpline

        self.structure, self.solution, self._port = structure, solution, port
        hertz = np.geomspace(*solution.band, _POINTS).clip(*solution.band)
        self.x, self.s11 = np.log(hertz), solution.s_parameters(hertz)[:, port, port]
        self._spline = CubicSpline(self.x, self.s11)

    def __call__(self, x: Any, order: int = 0) -> Complexes:
        return np.asarray(self._spline(np.clip(x, self.x[0], self.x[-1]), order))

    def half_width(self, x: float) -> float:
        """That of the resonance near x, as a share of its frequency. It is 1/2Q, loaded."""
        near = x + np.linspace(-0.03, 0.03, 121)
        fastest = near[abs(self(near, 1)).argmax()]
        turning = abs(self(fastest, 2) / self(fastest, 1))
        return float(np.clip(2 / turning, 1e-3, 0.15))

    def loss_near(self, x: float) -> float:
        """The share of the accepted power that is not radiated."""
        return float(np.clip(np.interp(x, *self._losses), 0, 1))

    @cached_property
    def _losses(self) -> tuple[Floats, Floats]:
        hertz, weights = np.linspace(*self.solution.band, 5), np.eye(len(self.solution))[self._port]
        with collected_warnings():
            return np.log(hertz), 1 - self.solution.efficiency(hertz, weights)

    def shift_from(self, other: Locus, dip: float) -> float:
        """How far the other's curve round its dip must move, to lie on this one."""
        near = dip + np.linspace(-1, 1, 21) * min(other.half_width(dip), 0.06)
        shifts = np.linspace(-0.3, 0.3, 2401)
        apart = abs(self(np.add.outer(shifts, near))) - abs(other(near))
        turned = abs(self(np.add.outer(shifts, near)) - other(near))
        return float(shifts[(apart**2 + turned**2 / 4).sum(axis=1).argmin()])


def dip_near(x: Floats, s11: Complexes, wanted: float, faint: bool = False) -> float | None:
    """The nearest clear dip of |S11|, on a fine and even grid. A `faint` one counts if asked."""
    size: Floats = np.abs(s11)
    rows = dip_rows(-size)
    depths = dip_rims(size)[rows] - size[rows]
    is_deep = (depths > _LEAST_DEPTH) | (size[rows] < _MATCHED)
    is_clear = (depths > _CLEAR_DIP * depths.max(initial=0)) | (size[rows] < _MATCHED)
    rows = rows[depths > _LEAST_DEPTH / 10 if faint else is_deep & is_clear]
    if not rows.size:
        return None
    row = rows[abs(x[rows] - wanted).argmin()]
    before, at, after = size[row - 1 : row + 2] ** 2
    return float(x[row] + (x[1] - x[0]) * (before - after) / (2 * (before - 2 * at + after)))


class Solves:
    """Solves variants of one antenna over one band, and counts them."""

    def __init__(self, band: tuple[float, float], z0: float, port: int) -> None:
        self.band, self.z0, self.port, self.count = band, z0, port, 0

    def locus(self, structure: Structure, what: str) -> Locus:
        """The first is the user's own model, whose warnings hold for the rest."""
        if not self.count:
            return Locus(structure, self.solution(structure, what), self.port)
        with collected_warnings():
            return Locus(structure, self.solution(structure, what), self.port)

    def solution(self, structure: Structure, what: str) -> Solution:
        stage(f"solving {what}", 1 - math.exp(-2 * self.count / _USUAL_SOLVES))
        self.count += 1
        return structure.solve(self.band).with_circuit(z0=self.z0)
