"""Where on a board an area of a given size serves an antenna best."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import pairwise, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import positive, require, warn_each
from .._arguments.frequencies import checked_band
from .._arguments.ndarrays import Floats, floats
from .._constants import WAVENUMBER_PER_HERTZ
from .._jobs.progress import stage
from ..bands import Band
from ..structures._matrices import MomentMatrices
from ..structures._sources import structure_of
from ._board import board_of, poured
from ._faces import radius_of, slack_of
from ._filled import functions_on
from ._folding import Equations
from ._optimum import best_efficiency, least_q
from .optimal import warn_of_low_q

_CELLS_ALONG = 12  # at least, along each side of the board
_CELLS_IN_AREA = 3  # likewise
_MOST_TILES = 81  # areas that would cover the board. A smaller one is tried at separate places
_SEPARATE_PLACES = 7  # along each side
_LEAST_ON_BOARD = 0.6  # the share of an area, at a place that counts
_LINES_AT_A_PLACE = np.array([-0.15, 0, 0.5, 1, 1.15])  # thin cells end what crosses its border
_SLIVER = 0.02  # of an area's size


@dataclass(frozen=True, eq=False, repr=False)
class BoundsMap:
    """What `bounds_map` returns. Places are in metres, in the coordinates of a board's file.

    Attributes:
        frequency: in hertz.
        size: the area's, along x and y.
        x: the places of its centre.
        y: likewise.
        q: the least Q, [x, y]. It is NaN where much of the area is off the board.
        efficiency: the best radiation efficiency, likewise.
        outline: the board's, as a shapely geometry.
        y_down: whether y runs down as seen from the top, as it does in a KiCad file.
    """

    frequency: float
    size: tuple[float, float]
    x: Floats
    y: Floats
    q: Floats
    efficiency: Floats
    outline: Any
    y_down: bool

    @property
    def best(self) -> tuple[float, float, float, float]:
        """The area (x1, x2, y1, y2) of the least Q, which `bounds` takes as a region."""
        # Of places that mirror each other, rounding must not choose.
        i, j = np.argwhere(self.q <= 1.001 * np.nanmin(self.q))[-1]
        x, y, (width, depth) = self.x[i], self.y[j], self.size
        ends = x - width / 2, x + width / 2, y - depth / 2, y + depth / 2
        x1, x2, y1, y2 = (round(float(end), 9) + 0 for end in ends)
        return x1, x2, y1, y2

    def __repr__(self) -> str:
        x1, x2, y1, y2 = (f"{1e3 * end:.4g}" for end in self.best)
        return (
            f"At {Band(self.frequency, self.frequency).label}, the area serves best at x from {x1} "
            f"to {x2} mm and y from {y1} to {y2} mm, with a least Q of about "
            f"{np.nanmin(self.q):.3g}. "
            f"At the worst of {np.isfinite(self.q).sum()} places it is {np.nanmax(self.q):.3g}."
        )


def bounds_map(structure: Any, frequency: float, size: ArrayLike) -> BoundsMap:
    """Finds the least Q and the best efficiency of an antenna at each place on a board.

    The board is taken as one ground plane that fills its outline, with its dielectrics, and without
    its present printed antenna. Other metal stays. An area of that ground is free at each place in
    turn. All places share one factorisation, on a coarser mesh than that of `bounds`.

    Args:
        structure: as for `bounds`.
        frequency: in hertz.
        size: the area's, along x and along y, in metres.

    Returns:
        A `BoundsMap`, with `q` and the `best` area. `plot.bounds_map` draws it.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
        >>> places = pf.bounds_map(board, 900e6, (0.02, 0.01))
        >>> places.q.shape == (len(places.x), len(places.y))
        True
    """
    import shapely

    own, frequency = structure_of(structure, name="structure"), positive("frequency", frequency)
    checked_band(frequency)
    board, sizes = board_of(own), floats("size", size)
    whole, outline = poured(own, board)
    low, high = np.reshape(outline.bounds, (2, 2))
    allowed = "two lengths in metres that fit on the board, which is {:g} by {:g}".format(
        *high - low
    )
    fits = sizes.shape == (2,) and np.all((sizes > 0) & (sizes <= (1 + _SLIVER) * (high - low)))
    require(bool(fits), "size", allowed, size)
    warn_each(whole._engine.warnings_at(frequency))

    shifts = np.maximum((high - low) / sizes, _CELLS_ALONG / _CELLS_IN_AREA)
    most = np.maximum(_MOST_TILES / shifts[::-1], _MOST_TILES**0.5)
    across, along = map(_places, low, high, sizes, most)
    cuts = [[x, low[1], board.level, x, high[1], board.level, math.inf] for x in across.lines]
    cuts += [[low[0], y, board.level, high[0], y, board.level, math.inf] for y in along.lines]
    matrices = MomentMatrices(whole, frequency, cuts=cuts)
    x, y, z = matrices.supports.centres.T
    on_board = abs(z - board.level) <= slack_of(whole)
    chosen = np.flatnonzero(functions_on(matrices, on_board))
    stage("the map's matrix", 0.5)
    equations = Equations(matrices, frequency, np.zeros(len(whole.ports), bool))
    forms, _, is_lossless = equations.driven(chosen)

    ka = WAVENUMBER_PER_HERTZ * frequency * radius_of(whole)
    q, efficiency = np.full((2, len(across.spans), len(along.spans)), np.nan)
    for (i, (x1, x2)), (j, (y1, y2)) in product(enumerate(across.spans), enumerate(along.spans)):
        stage("the map's places", 0.7 + 0.3 * i / len(q))
        area = shapely.box(x1, y1, x2, y2)
        if (area & outline).area >= _LEAST_ON_BOARD * area.area:
            pieces = on_board & (x1 < x) & (x < x2) & (y1 < y) & (y < y2)
            there = forms.among(np.flatnonzero(functions_on(matrices, pieces)[chosen]))
            q[i, j] = max(least_q(there, ka).q, 0)
            efficiency[i, j] = 1 if is_lossless else best_efficiency(there, ka)
    require(bool(np.isfinite(q).any()), "size", "that of an area which fits on the board", size)
    warn_of_low_q(frequency, np.nanmin(q), ka)
    rising = slice(None, None, board.y_sign)
    return BoundsMap(
        frequency,
        (float(np.ptp(across.spans[0])), float(np.ptp(along.spans[0]))),
        across.spans.mean(axis=1),
        board.y_sign * along.spans.mean(axis=1)[rising],
        q[:, rising],
        efficiency[:, rising],
        shapely.transform(outline, lambda points: points * [1, board.y_sign]),
        board.y_sign < 0,
    )


class _Places(NamedTuple):
    """Along one axis: the area's (low, high) at each place, and the mesh's lines."""

    spans: Floats
    lines: Floats


def _places(low: float, high: float, size: float, most_shifts: float) -> _Places:
    """The lines repeat with the area's size, so each starts one place and ends another."""
    length = high - low
    if length > most_shifts * size:
        starts = np.linspace(0, length - size, _SEPARATE_PLACES)
        lines = np.add.outer(starts, size * _LINES_AT_A_PLACE).ravel()
    else:
        if abs(length / size - round(length / size)) < _SLIVER:
            size = length / round(length / size)
        rest, cell = length % size, min(size / _CELLS_IN_AREA, length / _CELLS_ALONG)
        ends = [0, rest, size] if _SLIVER / 2 < rest / size < 1 - _SLIVER / 2 else [0, size]
        parts = (
            np.linspace(a, b, math.ceil((b - a) / cell - 1e-6), False) for a, b in pairwise(ends)
        )
        lines = np.add.outer(size * np.arange(most_shifts + 1), np.concatenate(list(parts))).ravel()
        starts = lines[lines <= length - size + 1e-6 * size]
    inner = lines[(lines > 1e-6 * size) & (lines < length - 1e-6 * size)]
    return _Places(low + np.column_stack([starts, starts + size]), low + inner)
