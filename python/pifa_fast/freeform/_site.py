"""The region for new copper, and what lies round it. Shapes here are in millimetres."""

from __future__ import annotations

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import shapely

from .._arguments.checks import collected_warnings, listed_parts, must_be, require, whole
from .._arguments.ndarrays import Floats
from .._fabrication.outlines import ROUNDING, Shape, areas, from_above, joined, mm, sides
from ..structures._etch import trace_of
from ..structures._placed import Placed, placed
from ..structures._variations import TOUCHING, is_level
from ..structures.parts import AnyPort, AnySheet, Sheet
from ..structures.polygons import Polygon
from ..structures.structure import Structure
from ._conductors import Conductors

SLACK = 100 * ROUNDING


class LineEnd(NamedTuple):
    """A feed along `axis`, with its `sign`. It ends `at` a line, from `low` to `high`."""

    axis: int
    sign: int
    at: float
    low: float
    high: float

    def strip(self, start: float, stop: float, margin: float = 0) -> Shape:
        corners = np.array([[start, self.low - margin], [stop, self.high + margin]])
        return shapely.box(*corners[:, :: 1 - 2 * self.axis].ravel())


@dataclass(frozen=True)
class Site:
    """
    Attributes:
        board: the fixed parts. Its ports are those of `ports` that need no new copper.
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
    ports, feed = _ports_with(structure, port)

    own = [each for each in placed(structure, "sheets") if _lies_at(each, z)]
    metal = joined([from_above(each.rings) for each in own])
    if not areas(outline - metal):  # it was drawn as a whole sheet
        structure, metal = _cleared(structure, own, outline, z), metal - outline
    walls = [
        trace_of(each, z, TOUCHING) for each in placed(structure, "sheets") if not is_level(each)
    ]
    strips = {i: _strip_of(each) for i, each in enumerate(ports) if _is_level_at(each, z)}
    area = joined(areas(outline - metal))

    wires: list[Any] = [ports[feed], *ports[:feed], *ports[feed + 1 :], *structure.vias]
    posts = [_post_of(each, z) for each in wires]
    posts = [
        each if each.dwithin(area, SLACK) and not each.dwithin(metal, SLACK) else None
        for each in posts
    ]
    conductors = Conductors(structure, ports)
    end = None
    if posts[0] is None:
        end = _free_end(ports[feed], metal) if feed in strips else None
        end = end or _line_end(conductors.line_of(feed, z), area, outline, feed)
        if (short := area.distance(end.strip(end.at, end.at + end.sign * SLACK))) > SLACK:
            raise ValueError(
                f"the port ends {short:.3g} mm short of the region: let it end at the region's "
                "edge or in it"
            )
    live = conductors.apart_from_ground(z) if end else shapely.Polygon()
    ground = [
        *areas(metal - live.buffer(SLACK)),
        *(
            shapely.transform(each, lambda at: np.array(mm(at)))
            for each in walls
            if not each.is_empty
        ),
    ]
    return Site(
        structure,
        ports,
        feed,
        sheets,
        area,
        shapely.union_all(ground),
        shapely.union_all([*areas(live & metal), *strips.values()]),
        end,
        tuple(each for each in posts if each is not None),
    )


def _ports_with(structure: Structure, port: Any) -> tuple[tuple[AnyPort, ...], int]:
    ports = tuple(structure.ports)
    if isinstance(port, AnyPort):
        ports += () if port in ports else (port,)
        feed = ports.index(port)
    elif isinstance(port, Integral) and ports:
        feed = whole("port", port, -len(ports), len(ports) - 1) % len(ports)
    else:
        allowed = "a Port or a StripPort, or the index of one that the structure has"
        raise TypeError(must_be("port", allowed, port))
    if ports[feed].load or ports[feed].network:
        raise ValueError(
            "the port must be a bare feed, with no load and no network: "
            "most_parts= has a network chosen together with the copper"
        )
    return ports, feed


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


def _is_level_at(port: AnyPort, z: float) -> bool:
    return bool(abs(port._ends[..., 2] - z).max() <= TOUCHING)


def _ends_of(port: AnyPort) -> Floats:
    return np.array(mm(port._ends[..., :2]))


def _strip_of(port: AnyPort) -> Shape:
    return shapely.multipoints(_ends_of(port).reshape(-1, 2)).convex_hull


def _post_of(wire: Any, z: float) -> Shape:
    """Of a via or a port. It is empty, unless that rises or falls to this level."""
    if wire.radius:
        if wire.z[0] - TOUCHING <= z <= wire.z[1] + TOUCHING:
            middle = shapely.Point(mm([np.mean(wire.x), np.mean(wire.y)]))
            return middle.buffer(mm(wire.radius), cap_style="square")
    elif not _is_level_at(wire, z):
        for end, own in zip(wire._ends, _ends_of(wire), strict=True):
            if abs(end[:, 2] - z).max() <= TOUCHING:
                return shapely.LineString(own)
    return shapely.Polygon()


def _end_along(line: Floats, way: Floats) -> LineEnd:
    axis = int(abs(way).argmax())
    if np.ptp(line[:, axis]) > SLACK:
        raise ValueError("the feed must enter the region along x or along y: turn the structure")
    return LineEnd(axis, int(np.sign(way[axis])), line[0, axis], *np.sort(line[:, 1 - axis]))


def _free_end(port: AnyPort, metal: Shape) -> LineEnd | None:
    ends = _ends_of(port)
    is_joined = shapely.dwithin(shapely.points(ends.mean(axis=1)), metal, SLACK)
    if not is_joined.any():
        raise ValueError(
            "neither end of the port touches the structure's metal: "
            "let it run from the ground's edge to the region, or into it"
        )
    free = int(is_joined.argmin())
    return (
        None
        if is_joined.all()
        else _end_along(ends[free], (ends[free] - ends[1 - free]).mean(axis=0))
    )


def _line_end(line: Shape, area: Shape, outline: Shape, feed: int) -> LineEnd:
    """Of the line's sides that face the area, the one furthest in, or else the longest."""
    found = []
    for side in sides(shapely.orient_polygons(line)):
        step = side[1] - side[0]
        way = np.array([step[1], -step[0]]) / np.hypot(*step)
        beyond = shapely.Point(side.mean(axis=0) + 10 * SLACK * way)
        if area.contains(beyond):
            rank = round(outline.boundary.distance(beyond), 2), np.hypot(*step)
            found.append((rank, side, way))
    if not found:
        raise ValueError(
            f"ports[{feed}] does not reach the region: it must end on the region's level, at its "
            "edge or in it, or have a line of its own that does"
        )
    return _end_along(*max(found, key=lambda each: each[0])[1:])
