"""Which of a structure's level metal is its ground, and which a feed's line."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .._arguments.ndarrays import Floats
from .._fabrication.outlines import Shape, areas, from_above, joined, mm
from ..structures._etch import trace_of
from ..structures._placed import Placed, placed
from ..structures._variations import TOUCHING, is_level
from ..structures.parts import AnyPort
from ..structures.structure import Structure

_NEAR = 1e-3  # millimetres


def wall_at(wall: Placed, z: float) -> Shape:
    """Where it meets a level that is given in metres. That may be empty."""
    return shapely.transform(trace_of(wall, z, TOUCHING), lambda points: (1e3 * points).round(6))


class Conductors:
    """Vias and walls join pieces into conductors. The ground is the largest."""

    def __init__(self, structure: Structure, ports: Sequence[AnyPort]) -> None:
        self._ports, sheets = ports, placed(structure, "sheets")
        levels: dict[float, list[Shape]] = {}
        for sheet in filter(is_level, sheets):
            levels.setdefault(mm(sheet.rings[0][0, 2]), []).append(from_above(sheet.rings))
        found = [(z, piece) for z, shapes in levels.items() for piece in areas(joined(shapes))]
        if structure.infinite_ground:
            found.append((0, shapely.box(-1e6, -1e6, 1e6, 1e6)))
        self._heights = np.array([z for z, _ in found])
        self._pieces = np.array([piece for _, piece in found], object)

        links = [
            self._touched(shapely.Point(mm([via.x, via.y])), *mm(via.z)) for via in structure.vias
        ]
        for wall in (each for each in sheets if not is_level(each)):
            traces = ((wall_at(wall, z / 1e3), z) for z in set(self._heights))
            links.append([piece for line, z in traces for piece in self._touched(line, z, z)])
        self._links, labels = links, self._joined(links)
        self._is_ground = labels == np.bincount(labels, shapely.area(self._pieces), 1).argmax()

    def apart_from_ground(self, z: float) -> Shape:
        return self._at(z, ~self._is_ground)

    def line_of(self, feed: int, z: float) -> Shape:
        """What the feed reaches on this level, through any loads, but not through the ground."""
        ends = [
            [piece for end in port._ends.mean(axis=1) for piece in self._at_point(end)]
            for port in self._ports
        ]
        ends = [[piece for piece in each if not self._is_ground[piece]] for each in ends]
        labels = self._joined([*self._links, *ends])
        return self._at(z, np.isin(labels, labels[ends[feed]]))

    def _at(self, z: float, is_wanted: np.ndarray) -> Shape:
        return shapely.union_all(self._pieces[is_wanted & (abs(self._heights - mm(z)) < _NEAR)])

    def _at_point(self, point: Floats) -> list[int]:
        x, y, z = mm(point)
        return self._touched(shapely.Point(x, y), z, z)

    def _touched(self, shape: Shape, low: float, high: float) -> list[int]:
        is_within = (low - _NEAR < self._heights) & (self._heights < high + _NEAR)
        return list(np.flatnonzero(is_within & shapely.dwithin(self._pieces, shape, _NEAR)))

    def _joined(self, links: list[list[int]]) -> np.ndarray:
        pairs = np.array([(each[0], other) for each in links for other in each], np.int32).reshape(
            -1, 2
        )
        graph = coo_array((np.ones(len(pairs)), pairs.T), (len(self._pieces),) * 2)
        return np.asarray(connected_components(graph, directed=False)[1])
