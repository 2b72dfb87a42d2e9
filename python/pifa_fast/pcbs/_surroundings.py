"""What a user puts round a board: boxes of metal or plastic, and an enclosure."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .._arguments.checks import require
from .._arguments.ndarrays import Floats, floats
from ..antenna import _number
from ..structures._placed import placed
from ..structures.parts import AnyBlock, Block, corners_of
from ..structures.polygons import Prism
from .items import Area

GAP, WALL = 2e-3, 1.5e-3
PLASTIC_EPS_R, PLASTIC_TAN_DELTA = 2.8, 0.01  # of ABS or polycarbonate

_LARGEST = 0.2  # of a gap or a wall
_BESIDE = 3e-3  # a part so near the board may be meant to lie there


def gaps_of(gap: Any) -> Floats:
    """Beside, above and below."""
    gaps = floats("gap", gap)
    allowed = f"one length or three (beside, above, below), in metres from 0 to {_LARGEST}"
    fits = gaps.size in (1, 3) and bool(((gaps >= 0) & (gaps <= _LARGEST)).all())
    require(fits, "gap", allowed, gap)
    return np.broadcast_to(gaps.ravel(), 3)


def shell(
    whole: Any, gaps: Floats, wall: float, eps_r: float, tan_delta: float, board: Any = None
) -> list[AnyBlock]:
    """The floor, the walls and the lid of a box round all the parts, and the spans of a board."""
    wall = _number("wall", wall, "length")
    require(wall <= _LARGEST, "wall", f"in metres, and at most {_LARGEST}", wall)
    own = whole.simplification._parts["sheets"] if board else ()  # which may reach beyond it
    corners = [rings[0] for _, part, rings in placed(whole, "sheets") if part not in own]
    corners += [np.transpose(board)] if board else []
    for _, block, rings in placed(whole, "blocks"):
        corners += [rings[0], rings[0] + [0, 0, block.z[1] - block.z[0]]]
    points = np.concatenate(corners)
    spans = np.column_stack([points.min(0) - gaps[[0, 0, 2]], points.max(0) + gaps[[0, 0, 1]]])
    both = np.array([spans, spans + np.array([-wall, wall])]).tolist()
    inner, outer = (Block(x, y, z, 1) for x, y, z in both)
    return [
        Block(outer.x, outer.y, (outer.z[0], inner.z[0]), eps_r, tan_delta),
        Prism(corners_of(outer), inner.z, eps_r, tan_delta, [corners_of(inner)]),
        Block(outer.x, outer.y, (inner.z[1], outer.z[1]), eps_r, tan_delta),
    ]


def mirrored_parts(whole: Any, outline: Area) -> Iterator[str]:
    """The names of parts that lie on the board only if their y is read as the file's."""
    import shapely

    left, near, right, far = outline.bounds
    as_solved = shapely.box(left, -far, right, -near)
    for name, _, rings in (*placed(whole, "sheets"), *placed(whole, "blocks")):
        extent = shapely.multipoints(rings[0][:, :2]).envelope
        if as_solved.distance(extent) > _BESIDE and outline.intersects(extent):
            yield name
