"""Finds the ports in a closed metal enclosure, outside which a computed field is only error.

A set of cells is closed if each of their edges belongs to an even number of them. It encloses a
port if a ray from the port crosses it an odd number of times. Both counts are linear modulo 2, so
Gaussian elimination tells whether there is such a set.
"""

from collections.abc import Iterator
from functools import reduce
from itertools import pairwise
from operator import xor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Floats
from ._placed import placed

_SAME = 1e-6  # of the structure's size
_RAY = np.sqrt([2 / 17, 3 / 11, 1])  # upward, and along no edge that anyone draws


def enclosed_ports(whole: Any) -> NDArray[np.bool_]:
    """For each port, whether the metal and an infinite ground enclose it completely."""
    middles = [port._ends.mean(axis=(0, 1)) for port in whole.ports]
    engine, enclosed = whole._engine, 0
    near = _SAME * engine.diameter
    outlines = [rings[0] for _, _, rings in placed(whole, "sheets")]
    boxes = np.reshape([(ring.min(axis=0), ring.max(axis=0)) for ring in outlines], (-1, 2, 3))
    if any(_is_walled_in(middle, boxes, near) for middle in middles):
        cells = engine.cells(engine.mesh_frequency(0))[0]
        crossed = np.transpose([_crossed(cells, middle) for middle in middles])
        pivots: dict[int, int] = {}
        # A row has a bit for each ray that crosses its cells, and above those one for each edge.
        for edges, rays in zip(_edges(cells, near, whole.infinite_ground), crossed, strict=True):
            bits = [*np.flatnonzero(rays).tolist(), *(len(middles) + edge for edge in edges)]
            row = reduce(xor, (1 << bit for bit in bits), 0)
            while row.bit_length() in pivots:
                row ^= pivots[row.bit_length()]
            if row >> len(middles):
                pivots[row.bit_length()] = row
            else:
                enclosed |= row
    return np.array([enclosed >> index & 1 for index in range(len(middles))], bool)


def _is_walled_in(point: Floats, boxes: Floats, near: float) -> bool:
    """Whether a sheet's box lies above the point and on all four sides. Most fail this at once."""
    low, high = boxes[:, 0] - point, boxes[:, 1] - point
    spans = (low <= near) & (high >= -near)
    in_line = spans[:, [1, 2, 0]] & spans[:, [2, 0, 1]]
    ahead, behind = in_line & (high > near), (in_line & (low < -near))[:, :2]
    return bool(np.hstack([ahead, behind]).any(axis=0).all())


def _crossed(cells: Floats, start: Floats) -> NDArray[np.bool_]:
    """Whether the ray crosses each cell. They are convex, so it passes all their edges one way."""
    corners = cells - start
    turns = np.cross(corners, np.roll(corners, -1, axis=1))
    sides = turns @ _RAY
    ahead = np.einsum("ij,ij->i", turns.sum(axis=1), corners[:, 0])
    return np.asarray((sides * ahead[:, np.newaxis] >= 0).all(axis=1) & (ahead != 0))


def _edges(cells: Floats, near: float, on_ground: bool) -> Iterator[list[int]]:
    """Numbers each cell's edges, cut at every vertex on them. An infinite ground closes its own."""
    from scipy.spatial import KDTree

    corners = cells.reshape(-1, 3)
    firsts = [min(same) for same in KDTree(corners).query_ball_point(corners, near)]
    kept, vertices = np.unique(firsts, return_inverse=True)
    points, rings = corners[kept], vertices.reshape(-1, 4)
    pairs = np.sort(np.stack([rings, np.roll(rings, -1, axis=1)], axis=2).reshape(-1, 2))
    sides, sides_of_cells = np.unique(pairs, axis=0, return_inverse=True)
    starts, steps = points[sides[:, 0]], points[sides[:, 1]] - points[sides[:, 0]]
    lengths = np.linalg.norm(steps, axis=1)
    beside = KDTree(points).query_ball_point(starts + steps / 2, lengths / 2 + near)

    numbers: dict[frozenset[int], int] = {}
    cut = []
    for start, step, length, found in zip(starts, steps, lengths, beside, strict=True):
        if not length or (on_ground and abs(start[2]) + abs(step[2]) <= near):
            found = []
        elif len(found) > 2:
            offsets = points[found] - start
            along = offsets @ step / length**2
            aside = np.linalg.norm(offsets - np.outer(along, step), axis=1)
            found = [found[index] for index in np.argsort(along) if aside[index] <= near]
        cut.append([numbers.setdefault(frozenset(ends), len(numbers)) for ends in pairwise(found)])
    for own in sides_of_cells.reshape(-1, 4):
        yield [edge for side in own for edge in cut[side]]
