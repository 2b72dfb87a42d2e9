"""Pixels as polygons whose edges can move. Sizes here are in millimetres."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from .._arguments.ndarrays import Floats
from .._fabrication.outlines import Shape, joined, pieces
from ._lattice import RECESS, STEP, WAYS, Lattice, Mask, Rules

_MOST_MOVE = 0.45  # in pitches
_SHORTEST_SIDE = 0.3  # in pitches
_OWN_KNOB = 2  # pixels. A longer edge stays in line with others


class Edge(NamedTuple):
    """It lies on a `line` of the lattice across `axis`, from one of the other lines to another.

    The copper ends there in the way of its `sign`. Its `knob` moves it, unless that is None.
    """

    axis: int
    sign: int
    line: int
    first: int
    last: int
    place: float
    knob: int | None = None


class Outline:
    """A knob's setting is how far its edges lie outside their lines. At `start`, the polygons act
    as the pixels do. Settings keep the rules if they are within `limits`, and `spacing` times them
    is at least `least_spacing`.
    """

    def __init__(self, lattice: Lattice, copper: Mask, rules: Rules, foil: float) -> None:
        self._lattice, self._copper, self._rules = lattice, copper, rules
        self.pitch = lattice.pitch
        self._knobs: dict[tuple[int, ...], list[tuple[float, float]]] = {}
        # A foil's thickness widens it, and the pixels have none inside the region.
        self._recess = RECESS * lattice.pitch + foil / 2
        i, j = np.nonzero(copper)
        whole = shapely.orient_polygons(shapely.union_all(shapely.box(i, j, i + 1, j + 1)))
        self._rings = [
            [self._ring(np.array(ring.coords[:-1], int)) for ring in (one.exterior, *one.interiors)]
            for one in pieces(whole)
        ]
        self.edges = [edge for rings in self._rings for ring in rings for edge in ring]
        self._at_feed = list(filter(self._faces_feed, self.edges))
        each = [np.array(own) for own in self._knobs.values()]
        most = _MOST_MOVE * lattice.pitch
        self.limits = np.array([(-most, own[:, 1].min()) for own in each]).reshape(-1, 2)
        self.spacing, self.least_spacing = self._spacings()
        self.start = np.array([own[:, 0].mean() for own in each])
        # Narrow pixels recede only as far as the rules allow.
        for row, least in zip(self.spacing, self.least_spacing, strict=True):
            if row @ self.start < least <= 0:
                self.start[row != 0] *= least / (row @ self.start)

    def place_of(self, edge: Edge, settings: Floats) -> float:
        if edge.knob is None or abs(settings[edge.knob]) < STEP / 2:
            return edge.place
        moved = round((edge.place + edge.sign * settings[edge.knob]) / STEP) * STEP
        outward = min(edge.sign * (moved - edge.place), self.limits[edge.knob, 1])
        return float(edge.place + edge.sign * outward)

    def shape(self, settings: Floats) -> Shape:
        def corners(ring: list[Edge]) -> Floats:
            places = np.array([self.place_of(edge, settings) for edge in ring]).round(6)
            pairs = np.column_stack([places, np.roll(places, 1)])
            return np.where([[edge.axis] for edge in ring], pairs[:, ::-1], pairs)

        shapes = [
            shapely.Polygon(corners(shell), list(map(corners, holes)))
            for shell, *holes in self._rings
        ]
        if end := self._lattice.end:
            shapes.append(self._lattice.stub)
            for edge in self._at_feed:  # the feed follows an edge that recedes
                if end.sign * ((place := self.place_of(edge, settings)) - end.at) > 0:
                    shapes.append(end.strip(end.at, round(place, 6)))
        return joined(shapes)

    def shares(self, middles: Floats, normals: Floats, settings: Floats) -> Floats:
        """[run, knob]: 1 where the knob moves that run of a mesh's open edges."""
        found, reach = np.zeros((len(middles), len(self.start))), _MOST_MOVE * self._lattice.pitch
        for edge in self.edges:
            low, high = self._lattice.lines[1 - edge.axis][[edge.first, edge.last]]
            across, along = middles[:, edge.axis], middles[:, 1 - edge.axis]
            is_on = abs(across - self.place_of(edge, settings)) < STEP / 2
            is_on &= (low - reach < along) & (along < high + reach)
            if edge.knob is not None:
                found[is_on & (edge.sign * normals[:, edge.axis] > 0.9), edge.knob] = 1
        return found

    def _ring(self, points: np.ndarray) -> list[Edge]:
        steps = np.roll(points, -1, axis=0) - points
        corners = points[(np.sign(steps) != np.roll(np.sign(steps), 1, axis=0)).any(axis=1)]
        edges = []
        for start, stop in zip(corners, np.roll(corners, -1, axis=0), strict=True):
            axis = int(start[1] == stop[1])
            sign = int(np.sign(stop - start)[1 - axis]) * (
                1 - 2 * axis
            )  # the copper is on the left
            first, last = sorted([start[1 - axis], stop[1 - axis]])
            place = self._lattice.lines[axis][start[axis]]
            edges.append(self._with_knob(Edge(axis, sign, start[axis], first, last, place)))
        return edges

    def _with_knob(self, edge: Edge) -> Edge:
        """An edge has none where it meets the board's copper or the feed."""
        lattice, (axis, sign, line, first, last, place, _) = self._lattice, edge

        def row(mask: Mask, outside: bool = False, more: int = 0) -> Mask:
            index = line - ((sign > 0) != outside)
            return np.asarray(np.moveaxis(mask, axis, 0)[index, first - more : last + more])

        posts = lattice.pinned & ~lattice.pad if lattice.end else lattice.pinned
        if row(lattice.contacts[WAYS.index((axis, sign))] | posts).any():
            return edge
        if (end := lattice.end) and row(lattice.pad).any():
            if self._faces_feed(edge) and lattice.stub.is_empty:
                return edge
            flush = end.high if sign > 0 else end.low
            if axis != end.axis and sign * (place - flush) < (RECESS + 0.1) * lattice.pitch:
                return edge._replace(place=flush)
        beyond = row(lattice.usable, outside=True, more=1)
        is_concave = row(self._copper, outside=True, more=1)
        room = _MOST_MOVE * lattice.pitch * (beyond | is_concave | self._rim_ends(edge)).all()
        key = (axis, sign, line, first if last - first <= _OWN_KNOB else -1, int(room > 0))
        # At the region's rim the mesh has its own term for an edge.
        self._knobs.setdefault(key, []).append((-self._recess * beyond[1:-1].mean(), room))
        return edge._replace(knob=list(self._knobs).index(key))

    def _faces_feed(self, edge: Edge) -> bool:
        end, pad = self._lattice.end, np.moveaxis(self._lattice.pad, edge.axis, 0)
        is_toward = end is not None and (edge.axis, edge.sign) == (end.axis, -end.sign)
        return is_toward and bool(pad[edge.line - (edge.sign > 0), edge.first : edge.last].any())

    def _rim_ends(self, edge: Edge) -> Mask:
        """Along an edge and one pixel further: the ends at which the next edge cannot move out."""
        own = np.moveaxis(self._lattice.usable, edge.axis, 0)[edge.line - (edge.sign > 0)]
        return np.asarray(~own[edge.first - 1 : edge.last + 1])

    def _walls(self) -> list[Edge]:
        """The ground's edges beside the pixels, and the sides of the feed's stub."""
        lattice, found = self._lattice, []
        for (axis, sign), contacts in zip(WAYS, lattice.contacts, strict=True):
            for pixel in np.argwhere(contacts):
                line, first = pixel[axis] + (sign > 0), pixel[1 - axis]
                found.append(Edge(axis, -sign, line, first, first + 1, lattice.lines[axis][line]))
        if end := lattice.end:
            pad = np.argwhere(lattice.pad)
            axis, first = 1 - end.axis, pad[0, end.axis]
            lines = pad[:, axis].min() + 0.1, pad[:, axis].max() + 0.9  # within the pad's own
            for sign, line, place in zip((-1, 1), lines, (end.low, end.high), strict=True):
                found.append(Edge(axis, sign, line, first, first + 1, place))
        return found

    def _spacings(self) -> tuple[Floats, Floats]:
        """Of every two parallel edges that are near each other."""
        lattice, rules = self._lattice, self._rules
        rows: dict[tuple[float, ...], float] = {}
        edges = [*self.edges, *self._walls()]
        for low in edges:
            for high in edges:
                is_near = low.first <= high.last + 1 and high.first <= low.last + 1
                if low.axis != high.axis or not 0 < high.line - low.line <= 2 or not is_near:
                    continue
                needed = _SHORTEST_SIDE * lattice.pitch
                if low.sign != high.sign:
                    needed = (rules.gap if low.sign > 0 else rules.width) + STEP
                row = np.zeros(len(self._knobs))
                for edge, way in (low, -1), (high, 1):
                    if edge.knob is not None:
                        row[edge.knob] += way * edge.sign
                least = min(needed - (high.place - low.place), 0)
                if row.any() and least > -2 * _MOST_MOVE * lattice.pitch:
                    rows[tuple(row)] = max(rows.get(tuple(row), least), least)
        return np.reshape(list(rows), (-1, len(self._knobs))), np.array(list(rows.values()))
