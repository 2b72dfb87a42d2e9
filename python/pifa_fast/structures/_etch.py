"""A structure whose copper is etched further, or less far, than it was drawn.

Each edge moves along its normal and each corner stays a corner. A buffer would add slivers at every
joint, and so give another mesh.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Floats
from ._placed import Placed, placed
from ._variations import area_of, board_blocks, is_level
from .parts import AnyPort
from .polygons import Polygon, StripPort
from .structure import Structure

_Whole = TypeVar("_Whole", bound=Structure)

_ROOM = 0.4  # of the way to what an edge faces, so that a fifth of any gap or track is left
_WELDED = 1e-6  # of the structure's size: closer parts touch
_STRAIGHT = 0.2  # the sine of a bend that is no corner
_LONGEST_MITRE = 3


def with_etch(structure: _Whole, depth: float) -> _Whole:
    """Moves each edge of the level metal by `depth` into the metal, or out of it if negative.

    Ports follow their edges. An edge stays where a wall or another metal joins it, or where it lies
    on the board's outline, and it stops short of a via and of any edge that it faces.
    """
    sheets = placed(structure, "sheets")
    foils = [each for each in sheets if is_level(each) and not each.part.solid]
    if not depth or not foils:
        return structure
    near = _WELDED * float(np.ptp(np.concatenate([each.rings[0] for each in sheets]), axis=0).max())
    layers: dict[tuple[Any, ...], list[Placed]] = {}
    for each in foils:
        z = each.rings[0][0, 2]
        z = next((key[0] for key in layers if abs(key[0] - z) <= near), z)
        layers.setdefault((z, each.part.thickness, each.part.conductivity), []).append(each)

    ports, made, gone = list(structure.ports), [], set()
    for (z, thickness, conductivity), own in layers.items():
        names = {each.name for each in own}
        edges = _Edges([area_of(each) for each in own], depth, near)
        _make_room(edges, structure, [each for each in sheets if each.name not in names], z)
        strips = [i for i, port in enumerate(ports) if not port.radius and _meets(port, z, near)]
        joints = {index: _joints(edges, ports[index]) for index in strips}
        moves = edges.moves()
        for index, joined in joints.items():
            ports[index] = _following(ports[index], edges, joined, moves, z)
        if moves.any():
            gone |= names
            made += [
                Polygon(outline, z, holes, thickness, conductivity=conductivity)
                for outline, *holes in edges.rings(moves)
            ]

    def kept(owner: Any, prefix: str) -> list[Any]:
        return [one for i, one in enumerate(owner.sheets) if f"{prefix}sheets[{i}]" not in gone]

    groups = [
        replace(group, sheets=kept(group, f"groups[{i}]."))
        for i, group in enumerate(structure.groups)
    ]
    with collected_warnings():  # which the structure has given
        return replace(structure, sheets=[*kept(structure, ""), *made], ports=ports, groups=groups)


class _Edges:
    """Those of one layer's metal, which lies to their left. `room` is how far each may move."""

    def __init__(self, areas: list[Any], depth: float, near: float) -> None:
        whole = shapely.union_all(shapely.buffer(areas, near, join_style="mitre"))
        self.metal = whole.buffer(-near, join_style="mitre").simplify(near / 10)
        pieces = shapely.get_parts(self.metal)
        self._pieces = [[each.exterior, *each.interiors] for each in map(orient, pieces)]
        rings = [np.array(ring.coords[:-1]) for piece in self._pieces for ring in piece]
        self.starts, self.near, self._sign = np.concatenate(rings), near, math.copysign(1, depth)
        self._ends_of_rings = np.cumsum([len(ring) for ring in rings])[:-1]
        indices = np.split(np.arange(len(self.starts)), self._ends_of_rings)
        self.next = np.concatenate([np.roll(each, -1) for each in indices])
        self.lines = self._lines(self.starts)
        self._spans = self.starts[self.next] - self.starts
        self.normals = self._spans[:, ::-1] * [-1, 1] / np.hypot(*self._spans.T)[:, np.newaxis]
        self.room = np.full(len(self.starts), abs(depth))
        self._keep_apart(abs(depth) / _ROOM)

    def stop_short(self, distances: Floats) -> None:
        self.room = np.minimum(self.room, np.where(distances > self.near, _ROOM * distances, 0))

    def moves(self) -> Floats:
        """Of each edge's start. Edges that would turn round or cross each other move less."""
        for _ in range(12):
            moves = self._corner_moves()
            points = self.starts + moves
            spans, lines = points[self.next] - points, self._lines(points)
            is_bad = (spans * self._spans).sum(axis=1) < 0.1 * (self._spans**2).sum(axis=1)
            one, other = self._apart(*shapely.STRtree(lines).query(lines, "intersects"))
            is_bad[one] = is_bad[other] = True
            if not is_bad.any():
                return moves
            is_bad |= is_bad[self.next] | is_bad[np.argsort(self.next)]
            self.room[is_bad] = np.where(
                self.room[is_bad] > 100 * self.near, self.room[is_bad] / 2, 0
            )
        raise ValueError("the copper's edges are too intricate to be etched: give etch = 0")

    def rings(self, moves: Floats) -> list[list[Any]]:
        """The outline and the holes of each piece."""
        rings = iter(np.split(self.starts + moves, self._ends_of_rings))
        return [[next(rings) for _ in piece] for piece in self._pieces]

    def _lines(self, points: Floats) -> Any:
        return shapely.linestrings(np.stack([points, points[self.next]], axis=1))

    def _apart(self, one: Any, other: Any) -> tuple[Any, Any]:
        """The pairs of edges that share no corner."""
        is_apart = (one != other) & (self.next[one] != other) & (self.next[other] != one)
        return one[is_apart], other[is_apart]

    def _keep_apart(self, reach: float) -> None:
        one, other = self._apart(*shapely.STRtree(self.lines).query(self.lines, "dwithin", reach))
        links = shapely.get_coordinates(shapely.shortest_line(self.lines[one], self.lines[other]))
        ways = links[1::2] - links[::2]
        is_ahead = self._sign * (ways * self.normals[one]).sum(axis=1) > 0
        faces = is_ahead & ((self.normals[one] * self.normals[other]).sum(axis=1) < -0.5)
        np.minimum.at(self.room, one[faces], _ROOM * np.hypot(*ways[faces].T))

    def _corner_moves(self) -> Floats:
        before = np.argsort(self.next)
        normals = np.stack([self.normals[before], self.normals], axis=1)
        shifts = self._sign * np.stack([self.room[before], self.room], axis=1)[..., np.newaxis]
        is_corner = abs(np.linalg.det(normals)) > _STRAIGHT
        moves = normals.mean(axis=1) * self._sign * abs(shifts).min(axis=1)
        moves[is_corner] = np.linalg.solve(normals[is_corner], shifts[is_corner])[..., 0]
        longest = _LONGEST_MITRE * abs(shifts).max(axis=1)
        lengths = np.hypot(*moves.T)[:, np.newaxis]
        return np.asarray(moves * np.minimum(1, longest / np.maximum(lengths, 1e-300)))


def _make_room(edges: _Edges, structure: Structure, others: list[Placed], z: float) -> None:
    """For the other metal, the wires and the board's outline that meet this level."""
    near = edges.near
    for sheet in others:
        if not (trace := trace_of(sheet, z, near)).is_empty:
            edges.stop_short(shapely.distance(edges.lines, trace))
    wires: list[Any] = [*structure.vias, *(port for port in structure.ports if port.radius)]
    for wire in wires:
        if wire.z[0] - near <= z <= wire.z[1] + near:
            axis = shapely.Point(np.mean(wire.x), np.mean(wire.y))
            rim = 0 if edges.metal.contains(axis) else wire.radius
            edges.stop_short(shapely.distance(edges.lines, axis) - rim)
    middles = shapely.centroid(edges.lines)
    for block in board_blocks(structure):
        if block.part.z[0] - near <= z <= block.part.z[1] + near:
            edges.room[shapely.distance(middles, area_of(block).boundary) <= near] = 0


def trace_of(sheet: Placed, z: float, near: float) -> Any:
    """Where a sheet meets a level."""
    if is_level(sheet):
        return area_of(sheet) if abs(sheet.rings[0][0, 2] - z) <= near else shapely.Polygon()
    ring = sheet.rings[0]
    heights, ahead = np.where(abs(ring[:, 2] - z) <= near, 0, ring[:, 2] - z), np.roll(ring, -1, 0)
    crosses = heights * np.roll(heights, -1) < 0
    shares = (z - ring[crosses, 2:]) / (ahead - ring)[crosses, 2:]
    points = np.concatenate([ring[heights == 0], ring[crosses] + shares * (ahead - ring)[crosses]])
    if len(points) < 2:
        return shapely.multipoints(points[:, :2]) if len(points) else shapely.Polygon()
    return shapely.LineString(points[:, :2])


def _meets(port: AnyPort, z: float, near: float) -> bool:
    heights = port._ends[..., 2]
    return bool(heights.min() - near <= z <= heights.max() + near)


def _joints(edges: _Edges, port: AnyPort) -> list[Any]:
    """The edges along each end of a strip port. All that it cannot follow are held."""
    ends, near = port._ends[..., :2], edges.near
    distances = shapely.distance(edges.lines, shapely.multipoints(ends.reshape(-1, 2)).convex_hull)
    touches = distances <= near
    across = (ends[0, 1] - ends[0, 0]) / max(math.dist(*ends[0]), near)
    joined, is_free = [], np.zeros_like(touches)
    for corner, _ in ends:
        is_in_line = abs((edges.starts - corner) @ [-across[1], across[0]]) <= near
        is_along = touches & is_in_line & is_in_line[edges.next]
        joined.append(np.flatnonzero(is_along))
        is_free |= is_along | is_along[edges.next] | is_along[np.argsort(edges.next)]
    is_upright = np.ptp(port._ends[..., 2]) > near
    if (touches & ~is_free).any() or max(map(len, joined)) > 1 or not across.any():
        is_free[:] = False
    elif is_upright:
        is_free[np.concatenate(joined)] = False
    edges.stop_short(np.where(is_free & touches, math.inf, distances))
    return joined


def _following(port: AnyPort, edges: _Edges, joined: list[Any], moves: Floats, z: float) -> AnyPort:
    """Each end moves with its edge, and each side with the metal's corner that it is flush with."""
    ends = port._ends.copy()
    width = math.dist(*ends[0])
    across = (ends[0, 1] - ends[0, 0])[:2] / width
    inward: list[list[float]] = [[], []]
    for end, indices in zip(ends, joined, strict=True):
        for index in indices if abs(end[0, 2] - z) <= edges.near else ():
            corners = [index, edges.next[index]]
            for side, sign in enumerate((1, -1)):
                is_flush = np.hypot(*(edges.starts[corners] - end[side, :2]).T) <= edges.near
                inward[side] += list(sign * moves[corners][is_flush] @ across)
            end[:, :2] += edges.normals[index] * (moves[index] @ edges.normals[index])
    for side, sign in enumerate((1, -1)):
        ends[:, side, :2] += sign * across * max(inward[side], default=0)
    if np.array_equal(ends, port._ends):
        return port
    if isinstance(port, StripPort):
        start, end = ends.mean(axis=1).tolist()
        return replace(port, start=start, end=end, width=math.dist(*ends[0]))
    x, y = zip(ends.min(axis=(0, 1))[:2].tolist(), ends.max(axis=(0, 1))[:2].tolist(), strict=True)
    return replace(port, x=x, y=y)
