"""The region for new copper, and what lies round it. Shapes here are in millimetres."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from .._arguments.checks import collected_warnings, listed_parts, require
from .._fabrication.outlines import Shape, areas, from_above, joined
from ..structures._placed import Placed, placed
from ..structures._variations import TOUCHING, is_level
from ..structures.parts import AnyPort, AnySheet, Sheet
from ..structures.polygons import Polygon
from ..structures.structure import Structure
from ._conductors import Conductors, wall_at
from ._feed import SLACK, LineEnd, end_of, is_level_at, ports_with, posts_in, strip_of


@dataclass(frozen=True)
class Site:
    """All that the search needs to know of the board's geometry.

    Attributes:
        board: the fixed parts. It may lack the feed, which needs the new copper.
        ports: all of them, and `feed` is an index among them.
        region: its sheets. The first gives the new copper its foil.
        area: the region, less the metal in it.
        ground: the metal of this level that new copper may join.
        live: that which it may not, but for the feed's `end`.
        posts: where wires and upright ports end on this level. The feed's is first, if it has one.
    """

    board: Structure
    ports: tuple[AnyPort, ...]
    feed: int
    region: tuple[Sheet | Polygon, ...]
    area: Shape
    ground: Shape
    live: Shape
    end: LineEnd | None
    posts: tuple[Shape, ...]

    @property
    def z(self) -> float:
        return float(self.region[0]._rings[0][0, 2])

    def polygons(self, copper: Shape) -> tuple[Polygon, ...]:
        return polygons_like(self.region[0], copper)

    def structure(self, copper: Shape) -> Structure:
        sheets = [*self.board.sheets, *self.polygons(copper)]
        return replace(self.board, sheets=sheets, ports=self.ports)


def polygons_like(metal: Any, shape: Shape, z: float | None = None) -> tuple[Polygon, ...]:
    level = metal._rings[0][0, 2] if z is None else z
    return tuple(
        Polygon(
            shapely.transform(each, lambda points: (points / 1e3).round(12)),
            level,
            thickness=metal.thickness,
            conductivity=metal.conductivity,
        )
        for each in areas(shape)
    )


def site_of(structure: Structure, region: Any, port: Any) -> Site:
    sheets = listed_parts(
        "region", [region] if isinstance(region, AnySheet) else region, Sheet | Polygon
    )
    heights = np.concatenate([[], *(each._rings[0][:, 2] for each in sheets)])
    is_flat = heights.size > 0 and np.ptp(heights) <= TOUCHING
    require(is_flat, "region", "horizontal, and all at one z", region)
    z, outline = float(heights[0]), joined([from_above(each._rings) for each in sheets])
    ports, feed = ports_with(structure, port)

    own = [each for each in placed(structure, "sheets") if _lies_at(each, z)]
    metal = joined([from_above(each.rings) for each in own])
    if not areas(outline - metal):  # it was drawn as a whole sheet
        structure, metal = _cleared(structure, own, outline, z), metal - outline
    area, conductors = joined(areas(outline - metal)), Conductors(structure, ports)
    wires = [ports[feed], *ports[:feed], *ports[feed + 1 :], *structure.vias]
    posts, end = posts_in(area, metal, wires, z), None
    if posts[0] is None:
        end = end_of(ports[feed], feed, z, conductors.line_of(feed, z), metal, outline)
    live = conductors.apart_from_ground(z)
    walls = (wall_at(each, z) for each in placed(structure, "sheets") if not is_level(each))
    strips = (strip_of(each) for each in ports if is_level_at(each, z))
    return Site(
        board=structure,
        ports=ports,
        feed=feed,
        region=sheets,
        area=area,
        ground=shapely.union_all([*areas(metal - live.buffer(SLACK)), *walls]),
        live=shapely.union_all([*areas(live & metal), *strips]),
        end=end,
        posts=tuple(each for each in posts if each is not None),
    )


def _lies_at(sheet: Placed, z: float) -> bool:
    return is_level(sheet) and abs(sheet.rings[0][0, 2] - z) <= TOUCHING


def _cleared(structure: Structure, own: list[Placed], outline: Shape, z: float) -> Structure:
    cut = {each.name: each for each in own if areas(from_above(each.rings) & outline)}
    if any(name.startswith("groups") for name in cut):
        raise ValueError("a group's metal fills the region: leave that out of the structure")
    sheets: list[Any] = []
    for index, sheet in enumerate(structure.sheets):
        is_cut = f"sheets[{index}]" in cut
        sheets += polygons_like(sheet, from_above(sheet._rings) - outline, z) if is_cut else [sheet]
    if not sheets:
        raise ValueError("the region holds all of the structure's metal, and leaves no ground")
    with collected_warnings():
        return replace(structure, sheets=sheets, ports=())
