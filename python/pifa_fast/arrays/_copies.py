"""The geometry of a full-wave array: copies of one model's parts, each in its own place."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ..antenna import Antenna, Feed, Ground, RectangularPifa, extent
from ..structures.board import Board, Element
from ..structures.parts import Group, corners_of
from ..structures.polygons import Prism
from ..structures.structure import Structure

_TOUCHING = 1e-6  # of an outline's size
_QUERIED_AT_ONCE = 64  # so that a heap of elements in one place needs little memory


def copies_of(own: Structure, positions: Floats, rotations: Floats) -> Structure:
    """`own` is a model's structure, whose ports and vias are upright lines."""
    poses = list(zip(positions.tolist(), rotations.tolist(), strict=True))

    def posts(parts: Any) -> list[Any]:
        feet = _moved([(np.mean(each.x), np.mean(each.y)) for each in parts], positions, rotations)
        moved = (zip(parts, row, strict=True) for row in feet.tolist())
        return [replace(part, x=at.real, y=at.imag) for row in moved for part, at in row]

    vias, ports = posts(own.vias), posts(own.ports)
    groups = [Group(own.sheets, own.blocks, *pose) for pose in poses]
    return replace(own, sheets=(), blocks=(), vias=vias, ports=ports, groups=groups)


def board_of(model: Any, feed: Feed, positions: Floats, rotations: Floats, ground: Ground) -> Board:
    """Each element brings the model's other parts, but not its ground."""
    sheets, blocks = (getattr(model, kind, ()) for kind in ("sheets", "blocks"))
    poses = list(zip(positions.tolist(), rotations.tolist(), strict=True))
    # As the board's own blocks, they yield to the substrate as they do in the model.
    prisms = [prism for block in blocks for prism in _prisms_of(block, positions, rotations)]
    return Board(
        ground,
        [Element(model.antenna, feed, *pose) for pose in poses],
        getattr(model, "refine", 1.0),
        blocks=prisms,
        groups=[Group(sheets, (), *pose) for pose in poses if sheets],
    )


def plate_corners(antenna: Antenna, positions: Floats, rotations: Floats) -> Complexes:
    """Each plate's outline as x + jy, [n, points]."""
    half, length = extent(antenna)
    if isinstance(antenna, RectangularPifa):
        return _moved(
            [(-half, 0), (half, 0), (half, length), (-half, length)], positions, rotations
        )
    angles = np.linspace(0, np.pi, 37)
    return _moved(half * np.column_stack([np.cos(angles), np.sin(angles)]), positions, rotations)


def require_apart(
    antenna: Antenna, own_ground: Ground | None, positions: Floats, rotations: Floats
) -> None:
    if pair := _first_pair_that_meets(plate_corners(antenna, positions, rotations)):
        raise ValueError(
            f"the plates of {pair} overlap or touch: move them apart. Positions are in metres"
        )
    if own_ground and (
        pair := _first_pair_that_meets(_moved(corners_of(own_ground), positions, rotations))
    ):
        raise ValueError(
            f"the grounds of {pair} overlap or touch, since each has a copy of the model's ground. "
            "For one shared ground under them all, give Array(..., ground=Ground(x, y))"
        )


def _prisms_of(block: Any, positions: Floats, rotations: Floats) -> list[Prism]:
    moved = (_moved(ring[:, :2], positions, rotations) for ring in block._rings)
    return [
        Prism(outline, block.z, block.eps_r, block.tan_delta, holes, frequency=block.frequency)
        for outline, *holes in zip(*map(_as_pairs, moved), strict=True)
    ]


def _as_pairs(points: Complexes) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)


def _moved(points: Any, positions: Floats, rotations: Floats) -> Complexes:
    """Points (x, y) in an element's own axes, as x + jy in the array's, [n, points]."""
    turns = np.exp(1j * rotations).round(15)  # which keeps a right angle exact
    own = np.reshape(points, (-1, 2)) @ [1, 1j]
    return np.asarray(np.outer(turns, own) + (positions @ [1, 1j])[:, np.newaxis])


def _first_pair_that_meets(outlines: Complexes) -> str | None:
    import shapely

    shapes = shapely.polygons(_as_pairs(outlines))
    tree, gap = shapely.STRtree(shapes), _TOUCHING * abs(outlines[0] - outlines[0, 0]).max()
    for start in range(0, len(shapes), _QUERIED_AT_ONCE):
        first, second = tree.query(shapes[start : start + _QUERIED_AT_ONCE], "dwithin", gap)
        first = first + start
        if (is_pair := first < second).any():
            lowest = first[is_pair].min()
            return f"elements {lowest} and {second[is_pair & (first == lowest)].min()}"
    return None
