"""The space that an antenna may take, from each of the ways to give it."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._arguments.checks import flag, must_be, require, warn
from .._arguments.ndarrays import Floats
from ..antenna import _number
from ..structures.parts import AnyBlock, AnySheet, Block, Sheet
from ..structures.polygons import Facet, Polygon, Prism
from ..structures.structure import Structure
from ._board import board_of, foil_at, pcb_of
from ._faces import Face, Volume, is_flat, level_metal, polygons_of, radius_of, slack_of

_ALLOWED = (
    "a Sheet, a Polygon or a Facet; a volume, as Sheet.box(x, y, z), a Block, a Prism or three "
    "spans (x, y, z); a list of these; a keep-out (x1, x2, y1, y2); or None"
)
_MOST_RADII = 20  # of the structure, beyond which a region's sizes look like millimetres


@dataclass(frozen=True)
class Region:
    """The `sheets` and the skins of the `volumes` are added.

    The structure's metal in a volume or a keep-out is free too. With `keeps_ground`, that in a
    volume's floor is not.
    """

    sheets: tuple[AnySheet, ...] = ()
    volumes: tuple[Volume, ...] = ()
    keep_outs: tuple[Volume, ...] = ()
    keeps_ground: bool = False

    @cached_property
    def faces(self) -> list[Face]:
        return [Face(sheet._rings) for sheet in self.sheets]

    @property
    def corners(self) -> Floats:
        sections = [face for v in self.volumes for z in (v.low, v.high) for face in v.section(z)]
        return np.vstack([face.rings[0] for face in self.faces + sections])

    def metal(self, structure: Structure) -> list[AnySheet]:
        """The sheets that carry the region's currents."""
        levels, slack = level_metal(structure) if self.keeps_ground else {}, slack_of(structure)
        sheets = list(self.sheets)
        for volume in self.volumes:
            under = (area for z, area in levels.items() if abs(z - volume.low) <= slack)
            sheets += volume.skin(next(under, None))
        return sheets

    def encloses(self, points: Floats, slack: float) -> NDArray[np.bool_]:
        found = np.zeros(len(points), bool)
        for volume in self.volumes:
            found |= volume.holds(points, slack, not self.keeps_ground)
        return found

    def clears(self, points: Floats, slack: float) -> NDArray[np.bool_]:
        found = self.encloses(points, slack)
        for keep_out in self.keep_outs:  # a ground's wall along its border stays
            inner = replace(keep_out, footprint=keep_out.footprint.buffer(-2 * slack))
            found |= inner.holds(points, slack)
        return found

    def touches(self, points: Floats, slack: float) -> bool:
        on_faces = (face.holds(points, slack, slack).any() for face in self.faces)
        within = (each.holds(points, slack).any() for each in self.volumes + self.keep_outs)
        return any(on_faces) or any(within)

    def raised(self, margin: float) -> Region:
        """With taller volumes."""
        return replace(self, volumes=tuple(replace(v, high=v.high + margin) for v in self.volumes))

    def widened(self, margin: float, outline: Any) -> Region:
        """With each side of its level sheets moved out, as far as a shapely outline allows."""

        def wider(area: Any) -> Any:
            grown = area | (area.buffer(margin, join_style="mitre") & outline)
            return grown.simplify(1e-6 * margin)

        sheets: list[AnySheet] = []
        for sheet, face in zip(self.sheets, self.faces, strict=True):
            metal = {"thickness": sheet.thickness, "conductivity": sheet.conductivity}
            least = 1e-4 * face.outline.area
            is_level = face.is_level
            sheets += (
                polygons_of(wider(face.outline), face.offset, least, **metal)
                if is_level
                else [sheet]
            )
        keep_outs = (replace(each, footprint=wider(each.footprint)) for each in self.keep_outs)
        return replace(self, sheets=tuple(sheets), keep_outs=tuple(keep_outs))


def checked_region(given: Any, structure: Structure, keep_ground: bool = False) -> Region | None:
    if given is None:
        region = None
    elif _is_area(given):
        region = _keep_out(given, structure)
    else:
        region = _of_parts(list(_parts_of(given, given)), given)
    if not flag("keep_ground", keep_ground):
        return region and _placed_well(region, structure)
    if not (region and region.volumes):
        raise ValueError("keep_ground is for a region that is a volume, such as Sheet.box(x, y, z)")
    return _placed_well(replace(region, keeps_ground=True), structure)


def _placed_well(region: Region, structure: Structure) -> Region:
    corners, slack = region.corners, slack_of(structure)
    low, high = corners[:, 2].min(), corners[:, 2].max()
    if structure.infinite_ground and (low < -slack or high <= slack):
        raise ValueError(
            f"region must be above the infinite ground at z = 0, got z from {low:g} to {high:g}"
        )
    size, own = np.ptp(corners, axis=0).max(), 2 * radius_of(structure)
    if size > max(_MOST_RADII * own, 1):
        warn(f"the region is {size:g} m across, and the structure {own:.3g} m: sizes are in metres")
    return region


def _is_area(given: Any) -> bool:
    listed = given.tolist() if isinstance(given, np.ndarray) else given
    is_four = isinstance(listed, Sequence) and len(listed) == 4
    return is_four and all(isinstance(each, numbers.Real) for each in listed)


def area_of(given: Sequence[float], structure: Structure) -> tuple[Any, float]:
    """The shapely rectangle of (x1, x2, y1, y2) in the user's file, and the ground's level.

    On a real board, it ends where the board does.
    """
    import shapely

    board = board_of(structure)
    x1, x2, y1, y2 = (_number("the area", each, "x") for each in given)
    require(x1 != x2 and y1 != y2, "the area", "(x1, x2, y1, y2) that span a rectangle", given)
    area = shapely.box(x1, board.y_sign * y1, x2, board.y_sign * y2).normalize()
    pcb = pcb_of(structure)
    if not ((area & board.outline).area if pcb else area.dwithin(board.outline, area.length)):
        left, near, right, far = 1e3 * np.array((pcb or board).outline.bounds)
        raise ValueError(
            f"the area lies off the board, which spans x from {left:.6g} to {right:.6g} mm and y "
            f"from {near:.6g} to {far:.6g} mm"
        )
    return shapely.box(*(area & board.outline).bounds) if pcb else area, board.level


def _keep_out(given: Sequence[float], structure: Structure) -> Region:
    """New copper lies on one level, and what the board has on its others is free."""
    board, (area, level) = board_of(structure), area_of(given, structure)
    keep_out = Volume(area, board.low, board.high)
    if pcb_of(structure):
        outer = [
            z for z in board.metal if min(z - board.low, board.high - z) <= slack_of(structure)
        ]
        level = max(outer, key=lambda z: round((board.metal[z] & area).area, 7), default=level)
        area = (area & board.outline).simplify(1e-9)
    metal = foil_at(structure, level)
    return Region(tuple(polygons_of(area, level, 1e-4 * area.area, **metal)), (), (keep_out,))


def _of_parts(parts: list[Any], given: Any) -> Region:
    require(bool(parts), "region", "at least one part, or None to free all the metal", given)
    sheets, volumes = [], []
    while parts:
        if volume := _box_of(parts[:6]):
            volumes.append(volume)
            del parts[:6]
        elif isinstance(part := parts.pop(0), Block | Prism):
            volumes.append(Volume(Face(part._rings).outline, *part.z))
        else:
            require(is_flat(part), "a sheet of the region", "flat", part)
            sheets.append(part)
    return Region(tuple(sheets), tuple(volumes))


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
