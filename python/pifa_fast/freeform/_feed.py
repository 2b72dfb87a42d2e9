"""Where the feed, and any other port or via, meets the region. Shapes here are in millimetres."""

from __future__ import annotations

from collections.abc import Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import shapely

from .._arguments.checks import must_be, whole
from .._arguments.ndarrays import Floats
from .._fabrication.outlines import ROUNDING, Shape, areas, joined, mm, sides
from ..structures._variations import TOUCHING
from ..structures.parts import AnyPort
from ..structures.structure import Structure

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


def ports_with(structure: Structure, port: Any) -> tuple[tuple[AnyPort, ...], int]:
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


def posts_in(area: Shape, metal: Shape, wires: Sequence[Any], z: float) -> list[Shape | None]:
    """Where each via or port rises or falls to the area. None, if it does not, or meets metal."""
    posts = (_post_of(each, z) for each in wires)
    return [
        each if each.dwithin(area, SLACK) and not each.dwithin(metal, SLACK) else None
        for each in posts
    ]


def end_of(
    port: AnyPort, feed: int, z: float, line: Shape, metal: Shape, outline: Shape
) -> LineEnd:
    """The port's own free end, or else that of its line, which is some of this level's metal."""
    area = joined(areas(outline - metal))
    end = _free_end(port, metal) if is_level_at(port, z) else None
    end = end or _line_end(line, area, outline, feed)
    if (short := area.distance(end.strip(end.at, end.at + end.sign * SLACK))) > SLACK:
        raise ValueError(
            f"the port ends {short:.3g} mm short of the region: let it end at the region's edge or "
            "in it"
        )
    return end


def is_level_at(port: AnyPort, z: float) -> bool:
    return bool(abs(port._ends[..., 2] - z).max() <= TOUCHING)


def _ends_of(port: AnyPort) -> Floats:
    return np.array(mm(port._ends[..., :2]))


def strip_of(port: AnyPort) -> Shape:
    return shapely.multipoints(_ends_of(port).reshape(-1, 2)).convex_hull


def _post_of(wire: Any, z: float) -> Shape:
    """Of a via or a port. It is empty, unless that rises or falls to this level."""
    if wire.radius:
        if wire.z[0] - TOUCHING <= z <= wire.z[1] + TOUCHING:
            middle = shapely.Point(mm([np.mean(wire.x), np.mean(wire.y)]))
            return middle.buffer(mm(wire.radius), cap_style="square")
    elif not is_level_at(wire, z):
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
