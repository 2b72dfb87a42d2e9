"""A product's field solves, and the figures that they give for any draws."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings, warn
from .._arguments.ndarrays import Complexes, Floats
from ..bands import Band, span_of
from ..solutions._dips import dip_frequency, dip_rows
from ._parameters import Row
from ._product import Product
from ._surrogate import (
    Quadratic,
    Window,
    accepted_root,
    grid_over,
    nodes_in,
    plan_of,
    solved_ports,
)
from .tolerances import Tolerances

_MARGINS = 1.16, 1.6  # the least and the most beyond the bands
_POINTS_A_BAND = 33
_SWEEP_STEP = 0.001
_NEAR_A_BAND = 1.03
_PLAN_DEVIATIONS = 1.4  # the solves' spread over the samples'
_LEAST_PLAN = 0.15  # of a default tolerance: a shorter step would mostly show the new mesh
_ENTRIES_AT_ONCE = 2**20

Run = Callable[[Callable[[Floats], Any], Floats], list[Any]]


def span_for(bands: list[Band], tolerances: Tolerances, sizes: Row) -> tuple[float, float]:
    """The bands, with room for the dips and for about as far as these tolerances may move them."""
    shares = [limit / abs(sizes[name]) for name, limit in tolerances.sizes.items() if sizes[name]]
    of_board = tolerances.permittivity / 2 + tolerances.thickness / 8
    farthest = 3.3 / tolerances.sigmas if tolerances.distribution == "normal" else 1.2
    move = farthest * max(of_board, min(max(shares, default=0), 0.05))
    margin = float(np.clip(math.exp(min(3.5 * move, 1)), *_MARGINS))
    low, high = span_of(bands)
    return low / margin, high * margin


class Figures(NamedTuple):
    """[sample, frequency] at the points of all the bands."""

    s11: Complexes
    total_efficiency: Floats


class Study:
    """`run` does a job for each draw, and `solves` is how many it may use for the fit."""

    def __init__(self, product: Product, bands: list[Band], solves: int, run: Run) -> None:
        self.product, self.bands = product, bands
        self.points = [
            np.linspace(low, high, _POINTS_A_BAND if low < high else 1) for low, high, _ in bands
        ]
        product.nominal._frequencies(np.concatenate(self.points))
        self._plan, weights, self._units = _plan(product, solves)
        bare = product.bare(self._plan[0])
        margin = product.span[1] / max(band.high for band in bands)
        grids = [grid_over(bare, *each) for each in _ranges(bands, margin, bare._known_band())]
        solved = [solved_ports(bare, grids, bands)]
        solved += run(partial(_solve_ports, product, grids, bands), self._plan[1:])
        points = self._plan / self._units
        self._windows = [
            Window(grid, points, np.array([each.s[index] for each in solved]), weights, margin)
            for index, grid in enumerate(grids)
        ]
        self._efficiencies = [
            Quadratic(points, np.array([each.efficiency[index] for each in solved]), weights)
            for index in range(len(bands))
        ]
        self._window_of = [
            next(each for each in self._windows if band.high <= each.grid[-1] * (1 + 1e-9))
            for band in bands
        ]
        self._at_once = 1 + _ENTRIES_AT_ONCE // sum(each.size for each in solved[0].s)
        self.solves = len(solved)

    def in_bands(self, draws: Floats) -> Figures:
        return Figures(*self._in_turn(self._in_bands, draws))

    def sweeps_for(self, draws: Floats) -> list[Floats]:
        """For each window, the frequencies that stay within what was solved, for every sample."""
        sweeps, (lowest, highest) = [], self.product.reach
        for window in self._windows:
            moved = math.exp(window.most_stretch + abs(window.stretch(self._place(draws))).max())
            own = [b for b, w in zip(self.bands, self._window_of, strict=True) if w is window]
            low, high = span_of(own)
            first, last = window.grid[0] * moved, window.grid[-1] / moved
            if first > low or last < high:
                warn(
                    f"the resonance moves out of the range that was solved round "
                    f"{Band(low, high).label}, so the samples that move farthest are in doubt"
                )
            low, high = max(min(first, low / 1.02), lowest), min(max(last, 1.02 * high), highest)
            step = min(_SWEEP_STEP, math.log(window.grid[1] / window.grid[0]))
            sweeps.append(np.geomspace(low, high, 3 + int(math.log(high / low) / step)))
        return sweeps

    def swept(self, draws: Floats, sweeps: list[Floats]) -> Floats:
        """|S11|, [sample, frequency]."""

        def sizes(some: Floats) -> list[Any]:
            pairs = zip(self._windows, sweeps, strict=True)
            s = [(hertz, window.at(self._place(some), hertz)) for window, hertz in pairs]
            return [abs(np.hstack([self.product.response(some, *each)[0] for each in s]))]

        return np.asarray(self._in_turn(sizes, draws)[0])

    def dips(self, draws: Floats, sweeps: list[Floats], sizes: Floats) -> Floats:
        """[sample, band]: where the nominal antenna's dip for each band has gone, or NaN."""
        ends = np.cumsum([hertz.size for hertz in sweeps])[:-1]
        nominal = np.split(self.swept(0 * draws[:1], sweeps)[0], ends)
        found = np.full((len(draws), len(self.bands)), math.nan)
        for column, (band, window) in enumerate(zip(self.bands, self._window_of, strict=True)):
            index = self._windows.index(window)
            hertz, own = sweeps[index], np.split(sizes, ends, axis=1)[index]
            if first := _dip_for(band, hertz, 1 - nominal[index] ** 2):
                expected = first * np.exp(window.stretch(self._place(draws)))
                for row, accepted in enumerate(1 - own**2):
                    if (rows := dip_rows(accepted)).size:
                        nearest = rows[abs(hertz[rows] - expected[row]).argmin()]
                        found[row, column] = dip_frequency(hertz, accepted, nearest)
        return found

    def mesh_noise(self, sweeps: list[Floats]) -> float:
        """The scatter of the solved dips about the fit, as a share of their frequency."""
        draws = np.pad(self._plan, ((0, 0), (0, self.product.count - self._plan.shape[1])))
        pairs = zip(self._windows, sweeps, strict=True)
        solved = [self.product.response(draws, f, window.as_solved(f))[0] for window, f in pairs]
        sizes: list[Any] = [abs(np.hstack(solved)), self.swept(draws, sweeps)]
        misses = np.log(np.divide(*(self.dips(draws, sweeps, each) for each in sizes)))
        misses, freedom = misses[np.isfinite(misses)], min(w.freedom for w in self._windows)
        if len(draws) == 1:
            return 0.0
        is_known = misses.size and freedom >= 1
        return math.sqrt(np.mean(misses**2) * len(draws) / freedom) if is_known else math.nan

    def _place(self, draws: Floats) -> Floats:
        return draws[:, : self._units.size] / self._units

    def _in_turn(self, compute: Callable[[Floats], list[Any]], draws: Floats) -> list[Any]:
        starts = range(0, len(draws), self._at_once)
        found = [compute(draws[start : start + self._at_once]) for start in starts]
        return [np.concatenate(each) for each in zip(*found, strict=True)]

    def _in_bands(self, draws: Floats) -> list[Any]:
        from scipy.interpolate import make_interp_spline

        found, place = [], self._place(draws)
        for band, hertz, window, fit in zip(
            self.bands, self.points, self._window_of, self._efficiencies, strict=True
        ):
            s, efficiency, nodes = window.at(place, hertz), fit.at(place), nodes_in(band)
            if nodes.size > 1:
                spline = make_interp_spline(nodes, np.eye(nodes.size), k=min(3, nodes.size - 1))
                efficiency = np.einsum("fn,knij->kfij", spline(hertz), efficiency)
            s11, incident, offered = self.product.response(draws, hertz, s)
            taken = (accepted_root(s) @ incident[..., np.newaxis])[..., 0]
            radiated = np.einsum("kfi,kfij,kfj->kf", taken.conj(), efficiency, taken).real
            found.append((s11, (radiated / offered).clip(0, 1)))
        return [np.hstack(each) for each in zip(*found, strict=True)]


def _solve_ports(product: Product, grids: list[Floats], bands: list[Band], draw: Floats) -> Any:
    with collected_warnings():  # which the nominal antenna has given
        return solved_ports(product.bare(draw), grids, bands)


def solve_directly(product: Product, points: Floats, sweep: Floats, draw: Floats) -> Any:
    """A sample's figures and its |S11| over the sweep, with no fit."""
    with collected_warnings():
        made, port = product.whole(draw), product.port
        s11, swept = (made.s_parameters(hertz)[:, port, port] for hertz in (points, sweep))
        return s11, made.total_efficiency(points)[:, port], abs(swept)


def _plan(product: Product, solves: int) -> tuple[Floats, Floats, Floats]:
    """The draws to solve, their weights in the fit, and their spread for each variable."""
    limits, variables = product.tolerances, product.variables
    if not variables:
        return np.zeros((1, 0)), np.ones(1), np.ones(0)
    usual = _PLAN_DEVIATIONS / limits.sigmas if limits.distribution == "normal" else 0.7
    least = [
        _LEAST_PLAN * getattr(Tolerances, name) / tolerance if nominal is None else 0
        for name, tolerance, nominal in variables
    ]
    units = np.maximum(usual, least)
    plan = np.vstack([np.zeros(len(variables)), plan_of(len(variables), solves - 1) * units])
    weights = np.ones(len(plan))
    weights[0] = min(units.min() / usual, 100)  # samples that lie so near it share its mesh
    return plan, weights, units


def _ranges(bands: list[Band], margin: float, known: tuple[float, float]) -> list[list[float]]:
    """Round the bands. Those that overlap are one."""
    ranges: list[list[float]] = []
    for band in sorted(bands):
        low, high = max(band.low / margin, known[0]), min(band.high * margin, known[1])
        if ranges and low <= ranges[-1][1]:
            low, high = ranges[-1][0], max(high, ranges.pop()[1])
        ranges.append([low, high])
    return ranges


def _dip_for(band: Band, hertz: Floats, accepted: Floats) -> float | None:
    """The deepest in or beside the band, or else the nearest."""
    rows = dip_rows(accepted)
    beyond = np.maximum(band.low / hertz[rows], hertz[rows] / band.high).clip(_NEAR_A_BAND)
    return float(hertz[rows[np.lexsort((-accepted[rows], beyond))[0]]]) if rows.size else None
