"""How much more room would bring the least Q down to what a band needs."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings
from ..structures.structure import Structure
from ._board import board_of
from ._faces import level_metal, radius_of
from ._region import Region
from .optimal import bounds_in

_MOST_TRIES = 6
_NEAR_ENOUGH = 0.02  # in ln Q
_LEAST_Q = 0.01
_MOST_SCALE = 1000


class Room(NamedTuple):
    """The region grows by `margin` to `size`. If that is infinite, all grows by `scale`."""

    margin: float = 0.0
    size: tuple[float, ...] = (math.nan,) * 3
    scale: float = 1.0


def room_for(
    structure: Structure, frequency: float, region: Region | None, q: float, needed_q: float
) -> Room:
    """Both are the Q of an antenna that has the best efficiency."""

    def excess(space: Region | None, scale: float = 1) -> float:
        with collected_warnings():  # which speak of what the user has not asked for
            found = bounds_in(structure, np.array(scale * frequency), space)
        return math.log(max(found.q * found.efficiency, _LEAST_Q) / needed_q)

    now = math.log(q / needed_q)
    if region and (growth := _growth(structure, region)):
        grown, depth, most = growth
        ratio = _first_zero(lambda x: excess(grown(depth * (x - 1))), now, 0.7, 1 + most / depth)
        if ratio < math.inf:
            margin = depth * (ratio - 1)
            return Room(margin, tuple(np.ptp(grown(margin).corners, axis=0).tolist()))
    # A higher frequency stands for a larger copy.
    return Room(math.inf, scale=_first_zero(lambda x: excess(region, x), now, 3.5, _MOST_SCALE))


def _growth(
    structure: Structure, region: Region
) -> tuple[Callable[[float], Region], float, float] | None:
    """The region at each margin, the depth to which that adds, and the greatest margin."""
    radius = radius_of(structure)
    if region.volumes:
        return region.raised, min(each.high - each.low for each in region.volumes), radius
    level = [face for face in region.faces if face.is_level]
    if not (level and level_metal(structure)):
        return None
    outline = board_of(structure).outline
    depth = min(np.ptp(face.rings[0][:, :2], axis=0).min() for face in level)
    most = outline.hausdorff_distance(level[0].outline)
    return (lambda margin: region.widened(margin, outline), depth, most) if most > 0 else None


def _first_zero(
    falling: Callable[[float], float], at_one: float, slope: float, most: float
) -> float:
    """Of a function that falls about as −slope·ln x; or infinity, if it is positive at `most`.

    Each value costs a solve, so it takes secants in ln x, and stops within the bound's own error.
    """
    end, low, high = math.log(most), (0.0, at_one), None
    at = min(at_one / slope, end)
    for _ in range(_MOST_TRIES):
        value = falling(math.exp(at))
        if value > 0 and at == end:
            return math.inf
        if value > 0:
            slope = max((low[1] - value) / (at - low[0]), slope / 4)
            low = at, value
        else:
            high = at, value
        if high:
            slope = (low[1] - high[1]) / (high[0] - low[0])
        at = min(low[0] + low[1] / slope, end)
        if abs(value) < _NEAR_ENOUGH:
            break
    return math.exp(at)
