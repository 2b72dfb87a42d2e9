"""Flat metal and upright volumes, as shapes that points can be tested against."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Floats
from ..structures._placed import placed
from ..structures.parts import AnySheet
from ..structures.polygons import Facet, Polygon
from ..structures.structure import Structure


class Face:
    """Flat metal, with its `outline` as a shapely polygon in its own plane."""

    def __init__(self, rings: list[Floats]) -> None:
        import shapely

        self.rings, outer = rings, rings[0] - rings[0][0]
        normal = np.cross(outer, np.roll(outer, -1, axis=0)).sum(axis=0)
        normal /= np.linalg.norm(normal)
        self.is_level = bool(abs(normal[2]) > 1 - 1e-12)
        along = np.cross([0, 0, 1], normal)
        along /= np.linalg.norm(along) or 1
        self._axes = (
            np.eye(3) if self.is_level else np.array([along, np.cross(normal, along), normal])
        )
        self.offset = float(rings[0][0] @ self._axes[2])
        first, *holes = (ring @ self._axes[:2].T for ring in rings)
        self.outline = shapely.Polygon(first).difference(
            shapely.union_all([shapely.Polygon(hole) for hole in holes])
        )

    @property
    def width(self) -> float:
        """A strip's own, and half of a square's side."""
        return float(2 * self.outline.area / self.outline.length)

    def sides(self) -> Iterator[tuple[Floats, Floats]]:
        import shapely

        for ring in shapely.get_rings(shapely.get_parts(self.outline.simplify(0))):
            flat = shapely.get_coordinates(ring)
            points = np.column_stack([flat, np.full(len(flat), self.offset)]) @ self._axes
            yield from pairwise(points)

    def holds(self, points: Floats, slack: float, beyond: float = 0.0) -> NDArray[np.bool_]:
        """Whether each is within `slack` of the plane, and at most `beyond` the outline."""
        import shapely

        u, v, height = self._axes @ points.T
        near = np.asarray(abs(height - self.offset) <= slack)
        outline = self.outline.buffer(beyond) if beyond else self.outline
        near[near] = shapely.intersects_xy(outline, u[near], v[near])
        return near


@dataclass(frozen=True)
class Volume:
    """An upright prism on a shapely `footprint`."""

    footprint: Any
    low: float
    high: float
    conductivity: float | None = None

    def holds(self, points: Floats, slack: float, with_floor: bool = True) -> NDArray[np.bool_]:
        import shapely

        x, y, z = points.T
        low = self.low - slack if with_floor else self.low + slack
        within = shapely.intersects_xy(self.footprint.buffer(slack), x, y)
        return np.asarray(within & (low <= z) & (z <= self.high + slack))

    def section(self, z: float) -> list[Face]:
        return [Face(each._rings) for each in polygons_of(self.footprint, z)]

    def skin(self, kept_floor: Any = None) -> list[AnySheet]:
        """Its faces, but for the shapely area of the floor that is given."""
        floor = self.footprint if kept_floor is None else self.footprint.difference(kept_floor)
        faces: list[AnySheet] = [
            *polygons_of(floor, self.low, 1e-6 * self.footprint.area),
            *polygons_of(self.footprint, self.high),
        ]
        for start, end in (side for face in self.section(self.low) for side in face.sides()):
            faces.append(Facet([start, end, (*end[:2], self.high), (*start[:2], self.high)]))
        return [replace(face, conductivity=self.conductivity) for face in faces]


def polygons_of(area: Any, z: float, least_area: float = 0.0, **metal: Any) -> list[Polygon]:
    import shapely

    parts = shapely.get_parts(area)
    return [Polygon(part, z, **metal) for part in parts if part.area > least_area]


def is_flat(sheet: AnySheet) -> bool:
    return getattr(sheet, "shape", "") != "rim"


def level_metal(structure: Structure) -> dict[float, Any]:
    """The shapely area of the metal at each level, from the top down."""
    import shapely

    levels: dict[float, list[Any]] = {}
    for _, sheet, rings in placed(structure, "sheets"):
        if is_flat(sheet) and (face := Face(rings)).is_level:
            levels.setdefault(round(face.offset, 12), []).append(face.outline)
    return {z: shapely.union_all(levels[z]) for z in sorted(levels, reverse=True)}


def corners_of(structure: Structure) -> Floats:
    """Of all its sheets and blocks."""
    blocks = placed(structure, "blocks")
    lids = [rings[0] + [0, 0, block.z[1] - block.z[0]] for _, block, rings in blocks]
    return np.vstack([each.rings[0] for each in placed(structure, "sheets") + blocks] + lids)


def radius_of(structure: Structure) -> float:
    """Of a sphere round it, and round its image in an infinite ground."""
    corners = corners_of(structure)
    if structure.infinite_ground:
        corners = np.vstack([corners, corners * [1, 1, -1]])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return float(np.linalg.norm(corners - middle, axis=1).max())


def slack_of(structure: Structure) -> float:
    """How far the mesher may move a part to close a gap."""
    size = 2 * radius_of(structure)
    return float(np.clip(15e-6, 5e-5 * size, 5e-4 * size))
