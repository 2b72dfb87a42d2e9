"""The space that an antenna may take: flat faces of metal, and the volumes that some enclose."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments.checks import must_be, require
from .._arguments.ndarrays import Floats
from ..structures._placed import placed
from ..structures.parts import AnyBlock, AnySheet, Block, Sheet
from ..structures.polygons import Facet, Polygon, Prism
from ..structures.structure import Structure

_ALLOWED = (
    "a Sheet, a Polygon or a Facet; a volume, as Sheet.box(x, y, z), a Block, a Prism or three "
    "spans (x, y, z); a list of these; or None"
)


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

    def skin(self, kept_floor: Any = None) -> list[AnySheet]:
        """Its faces, but for the shapely area of the floor that is given."""
        floor = self.footprint if kept_floor is None else self.footprint.difference(kept_floor)
        faces: list[AnySheet] = [
            *polygons_of(floor, self.low, 1e-6 * self.footprint.area),
            *polygons_of(self.footprint, self.high),
        ]
        for lid in polygons_of(self.footprint, self.low):
            for start, end in Face(lid._rings).sides():
                faces.append(Facet([start, end, (*end[:2], self.high), (*start[:2], self.high)]))
        return [replace(face, conductivity=self.conductivity) for face in faces]


def polygons_of(area: Any, z: float, least_area: float = 0.0) -> list[Polygon]:
    import shapely

    return [Polygon(part, z) for part in shapely.get_parts(area) if part.area > least_area]


def level_metal(structure: Structure) -> list[Face]:
    faces = (Face(each.rings) for each in placed(structure, "sheets") if _is_flat(each.part))
    return [face for face in faces if face.is_level]


@dataclass(frozen=True)
class Region:
    """With `keeps_ground`, the structure's metal in a volume's floor is no part of it."""

    sheets: tuple[AnySheet, ...]
    volumes: tuple[Volume, ...] = ()
    keeps_ground: bool = False

    @cached_property
    def faces(self) -> list[Face]:
        return [Face(sheet._rings) for sheet in self.sheets]

    def metal(self, structure: Structure, slack: float) -> list[AnySheet]:
        """The sheets that carry the region's currents."""
        import shapely

        level = level_metal(structure) if self.keeps_ground else []
        sheets = list(self.sheets)
        for volume in self.volumes:
            under = [face.outline for face in level if abs(face.offset - volume.low) <= slack]
            sheets += volume.skin(shapely.union_all(under) if under else None)
        return sheets

    def encloses(self, points: Floats, slack: float) -> NDArray[np.bool_]:
        found = np.zeros(len(points), bool)
        for volume in self.volumes:
            found |= volume.holds(points, slack, not self.keeps_ground)
        return found

    def touches(self, points: Floats, slack: float) -> bool:
        on_faces = (face.holds(points, slack, slack).any() for face in self.faces)
        return any(on_faces) or any(each.holds(points, slack).any() for each in self.volumes)


def checked_region(given: Any, keeps_ground: bool = False) -> Region:
    parts = list(_parts_of(given, given))
    require(bool(parts), "region", "at least one part, or None to free all the metal", given)
    sheets, volumes = [], []
    while parts:
        if volume := _box_of(parts[:6]):
            volumes.append(volume)
            del parts[:6]
        elif isinstance(part := parts.pop(0), Block | Prism):
            volumes.append(Volume(Face(part._rings).outline, *part.z))
        else:
            require(_is_flat(part), "a sheet of the region", "flat", part)
            sheets.append(part)
    if keeps_ground and not volumes:
        raise ValueError("keep_ground is for a region that is a volume, such as Sheet.box(x, y, z)")
    return Region(tuple(sheets), tuple(volumes), keeps_ground)


def _is_flat(sheet: AnySheet) -> bool:
    return getattr(sheet, "shape", "") != "rim"


def _parts_of(given: Any, whole: Any) -> Iterator[AnySheet | AnyBlock]:
    if isinstance(given, Sheet | Polygon | Facet | Block | Prism):
        yield given
    elif not isinstance(given, Iterable) or isinstance(given, str | dict):
        raise TypeError(must_be("region", _ALLOWED, whole))
    elif _are_spans(listed := list(given)):
        is_volume = all(np.ptp(span) > 0 for span in listed)
        yield from Sheet.box(*listed) if is_volume else [Sheet(*listed)]
    else:
        for each in listed:
            yield from _parts_of(each, whole)


def _are_spans(given: list[Any]) -> bool:
    try:
        return len(given) == 3 and all(np.asarray(each, float).size in (1, 2) for each in given)
    except (TypeError, ValueError):
        return False


def _box_of(parts: Sequence[Any]) -> Volume | None:
    """The volume, if these are the faces of a box in any order."""
    import shapely

    if len(parts) < 6 or not all(isinstance(part, Sheet) for part in parts):
        return None
    spans = np.array([(part.x, part.y, part.z) for part in parts])
    x, y, z = zip(spans.min(axis=(0, 2)), spans.max(axis=(0, 2)), strict=True)
    conductivity = parts[0].conductivity
    if z[0] == z[1] or x[0] == x[1] or y[0] == y[1]:
        return None
    if set(parts) != set(Sheet.box(x, y, z, conductivity=conductivity)):
        return None
    return Volume(shapely.box(x[0], y[0], x[1], y[1]), *z, conductivity)
