"""Where an inverted-F can stand in an area of a real board. Shapes here are in millimetres."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import affine_transform

from .._arguments.ndarrays import Floats
from .._fabrication.outlines import ROUNDING, Shape, areas, mm
from ..pcbs._nodes import GROUND
from ..pcbs._wiring import Wiring
from ..pcbs.items import Area, Drill, Pad
from ..pcbs.pcb import Pcb
from ..structures._printed_feed import LINE_GAP, VIA_PAD
from ._empty_area import solid, spans_text

REACH = 5.0  # how far behind the area's edge the line may end, and the ground may start
OVERLAP = 0.3  # of a leg and the copper that it joins

_STEP = 0.1
_GAPS = 0.1, 0.6  # between which a pour's clearance is believed
_WIDEST_LINE = 3.5
_NARROWEST_POUR = 2.0  # of another net. A pour gives way to a new via, and a track does not
_SLACK = 100 * ROUNDING


class Frame(NamedTuple):
    """Its y runs from the ground into the area, and its x toward the arm's tip.

    The `origin` is the file's x + jy in metres. The axes are unit steps in the file.
    """

    origin: complex
    x: complex
    y: complex

    def point(self, x: float, y: float) -> tuple[float, float]:
        place = self.origin + 1e-3 * (x * self.x + y * self.y)
        return round(place.real, 9), round(place.imag, 9)

    def in_file(self, shape: Shape) -> Area:
        x, y, at = 1e-3 * self.x, 1e-3 * self.y, self.origin
        placed = affine_transform(shape, [x.real, y.real, x.imag, y.imag, at.real, at.imag])
        return shapely.transform(placed, lambda points: points.round(9))

    def local(self, area: Area) -> Shape:
        axes = 1e3 * np.array([[self.x.real, self.y.real], [self.x.imag, self.y.imag]])
        start = self.origin.real, self.origin.imag
        return shapely.make_valid(shapely.transform(area, lambda points: (points - start) @ axes))


class Foot(NamedTuple):
    """The short ends this far behind the area's edge: on the ground, or at the middle of a via."""

    depth: float
    has_via: bool

    def land(self, offset: float) -> Shape | None:
        """That of its via, for a short this far from the feed."""
        centre = shapely.Point(-offset, -self.depth)
        return centre.buffer(mm(VIA_PAD) / 2, quad_segs=4) if self.has_via else None


@dataclass(frozen=True, eq=False)
class Site:
    """An empty area. The frame's origin is where the feed line, carried on, crosses its edge.

    The line's conductors have the `labels`. It ends on the `layer`, this `depth` behind the edge.
    """

    pcb: Pcb
    area: Area
    frame: Frame
    labels: Sequence[int]
    layer: int
    depth: float = 0
    line_width: float = 0

    @property
    def hand(self) -> str:
        """Where the arm points, as seen from the top with the ground below it."""
        is_right = (self.frame.y / self.frame.x).imag > 0
        return "right" if is_right != self.pcb.y_down else "left"

    @property
    def rotation(self) -> float:
        """As KiCad counts it: anticlockwise from the top, after a flip from up to down."""
        away = self.frame.y.conjugate() if self.pcb.y_down else self.frame.y
        up = -1j if self.layer else 1j
        return float(round(math.degrees(cmath.phase(away / up))) % 360)

    def mirrored(self) -> Site:
        return replace(self, frame=self.frame._replace(x=-self.frame.x))

    @cached_property
    def link(self) -> Shape:
        """The copper that carries the line on to the area."""
        half = self.line_width / 2
        return shapely.box(-half, -self.depth - OVERLAP, half, 0)

    @cached_property
    def gap(self) -> float:
        """The clearance of the pour, as it shows beside the line's end."""
        end = self.line & self.link.buffer(1)
        found = end.distance(self.grounds[self.layer])
        if not found < _GAPS[1]:  # which is NaN with no ground on the layer
            return float(mm(LINE_GAP))
        return max(math.floor(100 * found + 0.1) / 100, _GAPS[0])

    @cached_property
    def line(self) -> Shape:
        return self._copper(self.layer, self.labels)

    @cached_property
    def grounds(self) -> list[Shape]:
        return [self._copper(i, [self.pcb._conductors.ground]) for i in range(len(self.pcb.copper))]

    @cached_property
    def other_nets(self) -> Shape:
        return self._copper(self.layer, self.labels, invert=True) - self.grounds[self.layer]

    @cached_property
    def board(self) -> Shape:
        """Less its bare holes."""
        holes = [_hole(each) for each in self.pcb.drills if not each.plated]
        return self.frame.local(self.pcb.outline - shapely.union_all(holes))

    @cached_property
    def room(self) -> tuple[float, float, float]:
        """The largest rectangle of board in the area that stands on the feed: x, x and its top."""
        area = self.frame.local(self.area)
        left, _, right, top = mm(1e-3 * np.array(area.bounds))
        missing = shapely.union_all(areas(area - self.board.buffer(_SLACK)))
        found = [(0.0, 0.0, 0.0)]
        corners = shapely.get_coordinates(missing)[:, 1].round(2)
        for height in {top, *corners[(corners > 0) & (corners < top)].tolist()}:
            below = areas(missing & shapely.box(left, 0, right, height - 0.01))
            spans = [each.bounds[::2] for each in below]
            if not any(start <= 0 <= end for start, end in spans):
                low = max([left, *(end for _, end in spans if end < 0)])
                high = min([right, *(start for start, _ in spans if start > 0)])
                found.append((round(low, 2), round(high, 2), height))
        return max(found, key=lambda each: (each[1] - each[0]) * each[2])

    def offsets(self, trace: float) -> tuple[float, float] | None:
        """The longest range of the short's distance from the feed in which it finds the ground."""
        least = (max(self.line_width, trace) + max(trace, mm(VIA_PAD))) / 2 + self.gap
        tried = np.arange(least, -self.room[0] - 1.5 * trace + _SLACK, _STEP).round(2)
        is_free = [self.foot(offset, trace) is not None for offset in tried]
        starts, ends = np.flatnonzero(np.diff(np.array([0, *is_free, 0]))).reshape(-1, 2).T
        if not starts.size:
            return None
        best = int(np.argmax(np.log(tried[ends - 1] / tried[starts])))
        return float(tried[starts[best]]), float(tried[ends[best] - 1])

    def foot(self, offset: float, trace: float) -> Foot | None:
        """The nearest ground straight behind the short. A via must save more than its own size."""
        depths, via = np.arange(0, REACH, _STEP), mm(VIA_PAD)

        def boxes(width: float, low: Floats, high: Floats | float) -> Shape:
            return shapely.box(-offset - width / 2, low, -offset + width / 2, high)

        def first(fits: Sequence[bool]) -> float:
            return float(depths[fits].min(initial=math.inf).round(2))

        ground, others = self.grounds[self.layer], self._others[self.layer]
        on_ground = shapely.contains(ground, boxes(trace, -depths - OVERLAP, -depths - _SLACK))
        direct = first(on_ground & ~shapely.intersects(others, boxes(trace, -depths - OVERLAP, 0)))
        if direct <= via:
            return Foot(direct + OVERLAP, False)
        lands = boxes(via, -depths - via, -depths - _SLACK)
        over_ground = shapely.contains(np.array(self.grounds, object)[:, None], lands).any(axis=0)
        over_ground &= ~shapely.intersects(self._in_way_of_vias, lands)
        drilled = first(over_ground & ~shapely.intersects(others, boxes(trace, -depths - via, 0)))
        if direct > drilled + via:
            return Foot(drilled + via / 2, True)
        return Foot(direct + OVERLAP, False) if direct < math.inf else None

    def is_link_free(self) -> bool:
        """Whether it meets no other net, and no pad or via that the pour would have to leave."""
        new = self.link & shapely.box(-REACH, -self.depth, REACH, 0)
        on_layer = [pad.shape for pad in self.pcb.pads if self.layer in pad.layers]
        fixed = self._near(shapely.union_all([*on_layer, *map(_hole, self.pcb.drills)]))
        in_way = shapely.union_all(areas((fixed | self.other_nets) - self.line.buffer(0.01)))
        return not self.depth or not new.distance(in_way) < _GAPS[0]

    @cached_property
    def _others(self) -> list[Shape]:
        """On each layer, the copper that is not ground, with its clearance."""
        ground, layers = [self.pcb._conductors.ground], range(len(self.pcb.copper))
        return [self._copper(i, ground, invert=True).buffer(self.gap - 0.01) for i in layers]

    @cached_property
    def _in_way_of_vias(self) -> Shape:
        half = _NARROWEST_POUR / 2
        tracks = [each - each.buffer(-half).buffer(1.5 * half) for each in self._others]
        ground = self.pcb._conductors.ground
        pads = [pad.shape for pad in self.pcb.pads if self.pcb._conductors.label_of(pad) != ground]
        fixed = self._near(shapely.union_all([*pads, *map(_hole, self.pcb.drills)]))
        return shapely.union_all([*tracks, fixed.buffer(self.gap - 0.01)])

    def _copper(self, layer: int, labels: Sequence[int], invert: bool = False) -> Shape:
        joined = self.pcb._conductors
        is_wanted = (joined.layers == layer) & np.isin(joined.labels, labels, invert=invert)
        found = self._near(shapely.MultiPolygon(list(joined.islands[is_wanted])))
        shapely.prepare(found)
        return found

    def _near(self, area: Area) -> Shape:
        window = self.area.buffer(1e-3 * (REACH + _NARROWEST_POUR), join_style="mitre")
        return solid(self.frame.local(area & window))


def _hole(drill: Drill) -> Area:
    path = shapely.LineString([drill.position, drill.end or drill.position])
    return path.buffer(drill.diameter / 2, quad_segs=4)


def site_of(pcb: Pcb, area: Area, wiring: Wiring) -> Site:
    """On the side of the area, and the outer layer, where the feed's copper comes nearest."""
    feed = wiring.feeds[0].pad
    labels = _line_labels(pcb, wiring)
    left, near, right, far = area.bounds
    corners = [complex(*each) for each in ((left, near), (right, near), (right, far), (left, far))]
    sides = [Frame(corner, 1j**turn, 1j ** (turn + 1)) for turn, corner in enumerate(corners)]
    layers = sorted({0, len(pcb.copper) - 1}, key=lambda layer: layer != feed.layers[0])
    every = (_at_line(Site(pcb, area, side, labels, i), feed) for i in layers for side in sides)
    sites = sorted(filter(None, every), key=lambda site: site.depth)
    advice = "route the line to the area's edge, and fit each part in series with it"
    if not sites:
        raise ValueError(
            f"the copper of {feed.name} does not come within {REACH:g} mm of a side of the area, "
            f"{spans_text(area)}, on an outer layer: {advice}"
        )
    for site in filter(Site.is_link_free, sites):
        return site
    end = "({:.6g} mm, {:.6g} mm)".format(*mm(sites[0].frame.point(0, -sites[0].depth)))
    raise ValueError(
        f"other copper lies between the area and the end of {feed.name}'s line at {end}: {advice}"
    )


def _line_labels(pcb: Pcb, wiring: Wiring) -> list[int]:
    """The feed's conductor, and all that fitted parts join to it, but for the ground."""
    joined, feed = pcb._conductors, wiring.feeds[0].pad
    fitted = [part.pads for part in wiring.parts if part.load is not None]
    on_line = [feed, *(pad for pads in fitted for pad in pads if pcb._nodes.of(pad) != GROUND)]
    if joined.ground in map(joined.label_of, on_line):
        raise ValueError(
            f"the line of {feed.name} is joined to the ground outside the area: let the area "
            "cover the whole of any old antenna, with its short"
        )
    labels, links = {joined.label_of(feed)}, [set(map(joined.label_of, pads)) for pads in fitted]
    for _ in links:
        labels = labels.union(*(link for link in links if link & labels)) - {joined.ground}
    return sorted(labels)


def _at_line(site: Site, feed: Pad) -> Site | None:
    """Moves the frame along its side of the area, to where the line comes nearest."""
    length = site.frame.local(site.area).bounds[2]
    behind = shapely.union_all(areas(site.line & shapely.box(0, -REACH, length, 0)))
    if behind.is_empty:
        return None
    top = behind.bounds[3]
    ends = areas(behind & shapely.box(0, top - OVERLAP, length, 0))
    start = site.frame.local(shapely.Point(feed.position))
    ends = [each for each in ends if each.bounds[3] > top - 0.01]
    end = max(ends, key=start.distance)
    low, _, high, _ = end.bounds
    if high - low > _WIDEST_LINE:  # it runs along the edge, and is taken at its far end
        width = 2 * shapely.maximum_inscribed_circle(behind & end.buffer(_WIDEST_LINE)).length
        low = low if abs(low - start.x) > abs(high - start.x) else high - width
        high = low + width
    origin = complex(*site.frame.point(round((low + high) / 2, 3), 0))
    frame = site.frame._replace(origin=origin)
    return replace(site, frame=frame, depth=round(-top, 2) + 0, line_width=round(high - low, 2))
