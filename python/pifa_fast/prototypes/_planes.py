"""A structure's sheets as flat areas in one plane's axes, and back again."""

from __future__ import annotations

import cmath
from collections.abc import Callable
from dataclasses import replace
from types import SimpleNamespace
from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Floats
from ..pcbs.items import Area
from ..structures._placed import placed
from ..structures.parts import AnySheet, Group, Sheet
from ..structures.polygons import Facet, Polygon
from ..structures.structure import Structure

ROUNDING = 1e-7  # metres


class Plane(NamedTuple):
    """The rows of `axes` are two directions in it, and its normal. A level one has x, y and z."""

    axes: Floats

    @classmethod
    def along(cls, ring: Floats) -> Plane:
        normal = np.cross(ring - ring[0], np.roll(ring, -1, axis=0) - ring[0]).sum(axis=0)
        normal /= np.linalg.norm(normal)
        if abs(normal[2]) > 1 - 1e-9:
            return cls(np.eye(3))
        level = np.cross([0, 0, 1], normal)
        level /= np.linalg.norm(level)
        return cls(np.array([level, np.cross(normal, level), normal]))

    @property
    def is_level(self) -> bool:
        return bool(self.axes[2, 2] == 1)

    def local(self, points: Any) -> Floats:
        return np.asarray(np.asarray(points) @ self.axes.T)

    def in_space(self, points: Any, height: float) -> Floats:
        flat = np.reshape(points, (-1, 2))
        return np.asarray(np.column_stack([flat, np.full(len(flat), height)]) @ self.axes)

    def height_of(self, ring: Floats) -> float | None:
        """None unless the ring is parallel to the plane."""
        heights = self.local(ring)[:, 2]
        return float(heights[0]) if np.ptp(heights) < 10 * ROUNDING else None

    def area_of(self, rings: list[Floats]) -> Area:
        import shapely

        outer, *holes = (shapely.Polygon(self.local(ring)[:, :2]).buffer(0) for ring in rings)
        return outer - shapely.union_all(holes) if holes else outer

    def layers(self, whole: Structure) -> dict[float, Area]:
        """The metal that is parallel to it, by its height."""
        found: dict[float, list[Area]] = {}
        for _, _, rings in placed(whole, "sheets"):
            if (height := self.height_of(rings[0])) is not None:
                same = next((each for each in found if is_same(each, height)), height)
                found.setdefault(same, []).append(self.area_of(rings))
        return {height: joined(areas) for height, areas in found.items()}


def grounds_of(whole: Structure) -> list[tuple[float, Area]]:
    """The largest level areas of metal and their z, less the narrow arms that leave them."""
    import shapely

    layers = {} if whole.infinite_ground else Plane(np.eye(3)).layers(whole)
    found = [(z, piece) for z, layer in layers.items() for piece in pieces(layer)]
    largest = max((piece.area for _, piece in found), default=0)
    grounds: list[tuple[float, Area]] = []
    for z, piece in sorted(found, key=lambda each: -each[1].area):
        if not grounds or (piece & grounds[0][1]).area > 0.75 * largest:
            narrow = shapely.maximum_inscribed_circle(piece).length / 3
            body = max(pieces(grown(grown(piece, -narrow), 1.05 * narrow)), key=shapely.area)
            grounds.append((z, body & piece))
    return grounds


def is_same(height: float, other: float) -> bool:
    return abs(height - other) < 10 * ROUNDING


def grown(area: Area, by: float) -> Area:
    return area.buffer(by, join_style="mitre")


def joined(areas: list[Area]) -> Area:
    """Their union, without the cracks that rounding leaves between them."""
    import shapely

    whole = shapely.union_all([grown(area, ROUNDING) for area in areas])
    return grown(whole, -ROUNDING).simplify(ROUNDING / 10)


def without(area: Area, removed: Area) -> Area:
    """Their difference, without the slivers that rounding leaves."""
    return grown(grown(area - removed, -5 * ROUNDING), 5 * ROUNDING).simplify(ROUNDING)


def pieces(area: Area) -> list[Area]:
    import shapely

    return [piece for piece in shapely.get_parts(area) if piece.area > 0]


def with_sheets_redrawn(
    whole: Structure, plane: Plane, redraw: Callable[[Area, float], Area | None]
) -> dict[str, Any]:
    """New `sheets` and `groups`. `redraw` takes a sheet's area and height; None leaves it alone."""

    def sheets_of(group: Group) -> list[AnySheet]:
        sheets = []
        for _, part, rings in placed(SimpleNamespace(sheets=(), groups=[group]), "sheets"):
            height = plane.height_of(rings[0])
            area = None if height is None else redraw(plane.area_of(rings), height)
            if height is None or area is None:
                sheets.append(part)
                continue
            for piece in pieces(area):
                outlines = (ring.coords[:-1] for ring in (piece.exterior, *piece.interiors))
                own = [_in_group(plane.in_space(each, height), group) for each in outlines]
                sheets.append(_sheet_like(part, own))
        return sheets

    groups = [replace(group, sheets=sheets_of(group)) for group in whole.groups]
    return {"sheets": sheets_of(Group(whole.sheets)), "groups": groups}


def _in_group(ring: Floats, group: Group) -> Floats:
    x, y, z = ring.T
    at = (x + 1j * y - complex(*group.position)) * cmath.exp(-1j * group.rotation)
    return np.column_stack([at.real, at.imag, z]).round(12)


def _sheet_like(part: AnySheet, rings: list[Floats]) -> AnySheet:
    """Of the same metal. A rectangle stays a `Sheet`."""
    metal: Any = {name: getattr(part, name) for name in ("thickness", "conductivity", "solid")}
    outer, *holes = rings
    low, high = outer.min(axis=0), outer.max(axis=0)
    is_flat = high - low < ROUNDING
    at_corners = np.minimum(outer - low, high - outer).max() < ROUNDING
    if isinstance(part, Sheet) and len(outer) == 4 and at_corners and is_flat.any() and not holes:
        x, y, z = zip(low.tolist(), np.where(is_flat, low, high).tolist(), strict=True)
        return Sheet(x, y, z, **metal)
    flat: Any = [ring[:, : 3 - int(is_flat[2])] for ring in rings]
    if is_flat[2]:
        return Polygon(flat[0], float(low[2]), flat[1:], **metal)
    return Facet(flat[0], holes=flat[1:], **metal)
