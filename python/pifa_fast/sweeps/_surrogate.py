"""The bare ports at any draw, from a few field solves.

A resonance mostly slides along the frequency axis, which no polynomial follows once it has moved by
its own width. So each solve is first stretched in frequency until it lies on the nominal one. The
stretch, and what is then left of the change, are each fitted as a quadratic of the variables.
Least squares over all the solves averages out the small steps that each new mesh makes.
"""

from __future__ import annotations

import itertools
import math
from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ..bands import Band
from ..solutions.solution import Solution

_FIRST_STEP = 0.002  # of the frequency
_LARGEST_CHANGE = 0.08  # of an S-parameter, from one frequency to the next
_MOST_STEPS = 8000
_MOST_STRETCH = 0.8  # of the margin, so that the bands stay in sight
_LEAST_ACCEPTED = 1e-6
_RIDGES = np.geomspace(1e-5, 1e3, 9)


class Solved(NamedTuple):
    """`s` is on each window's grid. `efficiency` is at each band's nodes.

    With A = 1 − S†S, waves a radiate the power a†·√A·efficiency·√A·a. That takes the resonance out
    of it: for one port it is the radiation efficiency.
    """

    s: list[Complexes]
    efficiency: list[Complexes]


def grid_over(bare: Solution, low: float, high: float) -> Floats:
    """Even in the logarithm, and fine enough for the sharpest resonance."""
    steps = max(math.ceil(math.log(high / low) / _FIRST_STEP), 8)
    while True:
        hertz = np.geomspace(low, high, steps + 1)
        change = abs(np.diff(bare.s_parameters(hertz), axis=0)).max()
        if change < _LARGEST_CHANGE or 2 * steps > _MOST_STEPS:
            return hertz
        steps *= 2


def nodes_in(band: Band) -> Floats:
    count = min(3 + int(40 * math.log(band.high / band.low)), 15) if band.low < band.high else 1
    return np.linspace(band.low, band.high, count)


def solved_ports(bare: Solution, grids: list[Floats], bands: list[Band]) -> Solved:
    efficiency = []
    for hertz in map(nodes_in, bands):
        inverse = np.linalg.inv(accepted_root(bare.s_parameters(hertz)))
        efficiency.append(inverse @ bare._radiation(hertz) @ inverse)
    return Solved([bare.s_parameters(grid) for grid in grids], efficiency)


def accepted_root(s: Complexes) -> Complexes:
    shares, modes = np.linalg.eigh(np.eye(s.shape[-1]) - s.conj().swapaxes(-1, -2) @ s)
    roots = np.sqrt(np.maximum(shares, _LEAST_ACCEPTED))[..., np.newaxis, :]
    return np.asarray((modes * roots) @ modes.conj().swapaxes(-1, -2))


def plan_of(variables: int, count: int) -> Floats:
    """Points round 0, with a variance of 1 and no correlation. They are always the same.

    Opposite pairs keep the slopes apart from the curvature, if there are enough for that.
    """
    are_pairs = count // 2 >= variables + 2
    rows, rng = count // 2 if are_pairs else count, np.random.default_rng(0)
    tried = [np.linalg.qr(rng.uniform(-1, 1, (rows, variables)))[0] for _ in range(100)]
    plans = [math.sqrt(rows) * (np.vstack([one, -one]) if are_pairs else one) for one in tried]

    def doubt(plan: Floats) -> float:
        terms = _terms(np.vstack([plan, 0 * plan[:1]]))
        return float((1 / (np.linalg.svd(terms, compute_uv=False) ** 2 + 1e-6)).sum())

    best = min(plans, key=doubt)
    return np.vstack([best, abs(best[: count - len(best)]) / 2])


def _terms(points: Floats) -> Floats:
    pairs = itertools.combinations_with_replacement(points.T, 2)
    return np.column_stack([np.ones(len(points)), points, *(one * other for one, other in pairs)])


class Quadratic:
    """Least squares. The curvature is damped by as much as best predicts each point left out."""

    def __init__(self, points: Floats, values: Any, weights: Floats) -> None:
        self._shape, count = values.shape[1:], points.shape[1]
        terms = _terms(points) * weights[:, np.newaxis]
        known = values.reshape(len(values), -1) * weights[:, np.newaxis]
        slopes = np.linalg.norm(np.linalg.pinv(terms[:, : count + 1])[1:] @ known, axis=1)
        # A variable that does little also bends little.
        sway = slopes / max(slopes.max(initial=0), 1e-300) + 0.1
        damping = np.diag(1 / _terms(sway[np.newaxis])[0])[count + 1 :]
        gram, fits = (known @ known.conj().T).real, []
        for ridge in _RIDGES:
            inverse = np.linalg.pinv(np.vstack([terms, ridge * damping]))[:, : len(terms)]
            left = np.eye(len(terms)) - terms @ inverse
            misses = left / np.maximum(left.diagonal() * weights, 1e-9)[:, np.newaxis]
            fits.append((float(np.trace(misses @ gram @ misses.T)), inverse, left))
        self.error, inverse, left = min(fits, key=lambda fit: fit[0])
        self.freedom = float(np.trace(left))
        self._coefficients = inverse @ known

    def at(self, points: Floats) -> Any:
        return (_terms(points) @ self._coefficients).reshape(len(points), *self._shape)


class Window:
    """The S-parameters over one range of frequencies. The first solve is the nominal one."""

    def __init__(
        self, grid: Floats, points: Floats, s: Complexes, weights: Floats, margin: float
    ) -> None:
        self.grid, self._solved, self._reach = grid, s, _MOST_STRETCH * math.log(margin)
        self._step = math.log(grid[-1] / grid[0]) / (grid.size - 1)
        rows, fits = np.arange(grid.size), []
        for shifts in (np.array([self._shift(each) for each in s]), np.zeros(len(s))):
            aligned = _between(s, rows + shifts[:, np.newaxis])
            shift, rest = Quadratic(points, shifts, weights), Quadratic(points, aligned, weights)
            # Ports that have no resonance here tell no stretch, and do better with none.
            edge = min(math.ceil(abs(shifts).max()), (grid.size - 1) // 2)
            inner = rows[edge : grid.size - edge]
            misses = _between(rest.at(points), inner - shift.at(points)[:, np.newaxis])
            fits.append((float(np.mean(abs(misses - s[:, inner]) ** 2)), shift, rest, shifts))
        _, self._shifts, self._aligned, shifts = min(fits, key=lambda fit: fit[0])
        self.most_stretch, self.freedom = abs(shifts).max() * self._step, self._aligned.freedom

    def stretch(self, points: Floats) -> Floats:
        """The logarithm of the factor by which the resonance moves."""
        return np.asarray(self._shifts.at(points) * self._step)

    def at(self, points: Floats, hertz: Floats) -> Complexes:
        rows = self._rows(hertz) - self._shifts.at(points)[:, np.newaxis]
        return _between(self._aligned.at(points), rows)

    def as_solved(self, hertz: Floats) -> Complexes:
        return _between(self._solved, np.tile(self._rows(hertz), (len(self._solved), 1)))

    def _rows(self, hertz: Floats) -> Floats:
        return np.asarray(np.log(hertz / self.grid[0]) / self._step)

    def _shift(self, s: Complexes) -> float:
        """In steps of the grid."""
        from scipy.optimize import minimize_scalar

        nominal, rows = self._solved[0], np.arange(self.grid.size)
        stride, reach = 1 + rows.size // 400, min(int(self._reach / self._step), rows.size // 2)

        def apart(shift: int) -> float:
            both = slice(max(-shift, 0), rows.size - max(shift, 0))
            return float(np.mean(abs(np.roll(s, -shift, axis=0)[both] - nominal[both]) ** 2))

        best = min(sorted(range(-reach // stride * stride, reach + 1, stride), key=abs), key=apart)
        shared = rows[(rows + best >= stride) & (rows + best < rows.size - stride)]

        def finely_apart(shift: float) -> float:
            moved = _between(s[np.newaxis], np.array([shared + shift]))[0]
            return float(np.mean(abs(moved - nominal[shared]) ** 2))

        ends, options = (best - stride, best + stride), {"xatol": 1e-3}
        return float(
            minimize_scalar(finely_apart, bounds=ends, options=options, method="bounded").x
        )


def _between(s: Complexes, rows: Floats) -> Complexes:
    """Cubic interpolation of [sample, row, n, n] at each sample's own rows."""
    rows = rows.clip(0, s.shape[1] - 1)
    first = (rows.astype(int) - 1).clip(0, s.shape[1] - 4)
    along, samples = (rows - first)[..., np.newaxis, np.newaxis], np.arange(len(s))[:, np.newaxis]
    return np.asarray(
        sum(
            s[samples, first + k] * math.prod((along - j) / (k - j) for j in range(4) if j != k)
            for k in range(4)
        )
    )
