"""Where the ports lie in the finished metal: across a gap, or down to a plane."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely

from ..._arguments.ndarrays import Floats
from ..items import Area, Pad
from .layout import Layout
from .shapes import EMPTY, grown, meeting, pieces, sides, united

_WIDEST_GAP = 3.0
_FARTHEST = 3.0  # from its pad
_WIDEST_STRIP = 0.6
_NARROWEST_STRIP = 0.08
_LONGEST_DETOUR = 2.0  # from a port's end on an antenna's short, to the ground
_FREE_DETOUR = 0.6  # since the live copper is cut from the ground with a margin
_MOST_TRIED = 40
_SLACK = 0.12  # between an edge as drawn and as solved
_PROBE_RADII = 0.15, 0.09, 0.05


class Site(NamedTuple):
    """A strip from `start` on the ground to `end` on the pad; or a probe, if the layers differ."""

    start: Floats
    end: Floats
    width: float
    layers: tuple[int, int]
    cost: float

    @property
    def shape(self) -> Area:
        if self.layers[0] != self.layers[1]:
            return shapely.Point(self.start).buffer(self.width / 2)
        return shapely.LineString([self.start, self.end]).buffer(self.width / 2, cap_style="flat")


class PortPlacer:
    """No two of its sites touch each other, or a via."""

    def __init__(self, layout: Layout, levels: Floats) -> None:
        self._metal, self._signal, self._levels = layout.metal, layout.signal, levels
        self._middle = np.array(united(layout.live).centroid.coords[0])
        self._taken = [EMPTY] * len(levels)
        for via in layout.vias:
            self._take(shapely.Point(via.position).buffer(via.diameter / 2 + 0.01), via.layers)

    def between(self, pad: Pad, other: Pad) -> Site | None:
        """Across the gap under a part: between its pads, or the wider copper that they lie in."""
        middle = shapely.Point(np.add(pad.position, other.position) / 2)
        under = united([pad.shape, other.shape]).convex_hull
        for layer in (layer for layer in pad.layers if layer in other.layers):
            widest = max(pad.shape.distance(other.shape) + 1, _WIDEST_GAP)
            pads = [pad.shape, other.shape]
            coppers = [meeting(self._metal[layer] & under, each) for each in pads]
            for near, far in (pads, coppers):
                strips = self._strips(pad, layer, middle, grown(near, _SLACK), widest)
                ends = (each for each in strips if far.distance(shapely.Point(each.start)) < 0.3)
                if site := self._cheapest(ends):
                    return site
        return None

    def to_ground(self, pad: Pad) -> Site | None:
        """The shortest way from a pad, or from its copper nearby, to the ground beside or below."""
        strips: list[Site] = []
        for layer in pad.layers:
            own = grown(self._signal[layer], _SLACK) & grown(pad.shape, _FARTHEST)
            own = [part for part in pieces(own) if part.intersects(pad.shape)]
            centre = shapely.Point(pad.position)
            strips += self._strips(pad, layer, centre, shapely.MultiPolygon(own), _WIDEST_GAP)
        strips = sorted(strips, key=lambda each: each.cost)[:_MOST_TRIED]
        grounded = [
            each._replace(cost=each.cost + 2 * max(detour - _FREE_DETOUR, 0) + self._leaning(each))
            for each in strips
            if (detour := self._way_to_ground(each)) < _LONGEST_DETOUR
        ]
        return self._cheapest([*grounded, *self._probes(pad)]) or self._cheapest(
            each for each in strips if not pad.shape.intersects(shapely.Point(each.start))
        )

    def across(self, slot: Area) -> Site | None:
        """From one side of a slot to the other, on the highest layer that has them."""
        middle = slot.point_on_surface()
        pad = Pad("", "", (middle.x, middle.y), slot, ())
        for layer in range(len(self._metal)):
            strips = self._strips(pad, layer, middle, grown(slot, _SLACK), _WIDEST_GAP)
            if site := self._cheapest([s for s in strips if slot.intersects(s.shape.centroid)]):
                return site
        return None

    def _leaning(self, site: Site) -> float:
        """Of a coplanar line's two slots, it picks that away from most of the antenna."""
        way = (site.start - site.end) / np.hypot(*(site.start - site.end))
        return 0.5 * max(math.tanh(way @ (self._middle - site.end)), 0)

    def _way_to_ground(self, site: Site) -> float:
        """From a strip's far end, through the metal."""
        end, layer = shapely.Point(site.start), site.layers[0]
        near = meeting(self._metal[layer] & end.buffer(_LONGEST_DETOUR, 2), end)
        ground = united([near - grown(self._signal[layer], _SLACK)])
        return float(ground.distance(end)) if ground.area > 0.02 else math.inf

    def _cheapest(self, sites: Iterator[Site] | Sequence[Site]) -> Site | None:
        for site in sorted(sites, key=lambda each: (round(each.cost, 2), *each.start.round(3))):
            layers = range(min(site.layers), max(site.layers) + 1)
            if not any(self._taken[layer].intersects(site.shape) for layer in layers):
                self._take(site.shape, site.layers)
                return site
        return None

    def _take(self, shape: Area, layers: tuple[int, int]) -> None:
        for layer in range(min(layers), max(layers) + 1):
            self._taken[layer] |= shape

    def _strips(self, pad: Pad, layer: int, aim: Area, own: Area, widest: float) -> Iterator[Site]:
        """Square to each side of the metal within `own`, as near to `aim` as they fit."""
        metal = self._metal[layer]
        full = min(_WIDEST_STRIP, 2 * shapely.maximum_inscribed_circle(pad.shape).length + 0.1)
        starts, ends = sides(metal)
        lines = shapely.linestrings(np.stack([starts, ends], axis=1))
        near = shapely.intersects(own, lines)
        shapely.prepare(metal)
        for start, end in zip(starts[near], ends[near], strict=True):
            length = np.hypot(*(end - start))
            along = (end - start) / length
            nearest = (shapely.get_coordinates(aim)[0] - start) @ along
            is_found = False
            for width in min(full, length) * np.array([1, 0.6, 0.3]):
                if width < _NARROWEST_STRIP or is_found:
                    break
                shifts = np.array([0, -1, 1, -2, 2, -4, 4]) * full / 2
                for at in np.unique(np.clip(nearest + shifts, width / 2, length - width / 2)):
                    foot = start + at * along
                    gap = _clear_gap(metal, foot, along, width, widest)
                    if gap and own.intersects(shapely.Point(foot)):
                        head = foot + gap * np.array([along[1], -along[0]])
                        off = pad.shape.distance(shapely.Point(foot))
                        cost = gap + off + aim.distance(shapely.Point((head + foot) / 2)) / 2
                        cost += (1 - width / full) / 2 + 0.3 * (abs(along).min() > 1e-6)
                        is_found |= bool(abs(at - np.clip(nearest, 0, length)) < full)
                        yield Site(head, foot, width, (layer, layer), cost)

    def _probes(self, pad: Pad) -> Iterator[Site]:
        """From the pad's middle; or from its copper nearby, if a cut-out lies under that."""
        layer, centre = pad.layers[0], shapely.Point(pad.position)
        own = meeting(self._metal[layer] & grown(pad.shape, _FARTHEST), pad.shape)
        own = united([own & grown(united([self._signal[layer], pad.shape]), _SLACK)])
        for others in (range(layer + 1, len(self._metal)), range(layer - 1, -1, -1)):
            free = own
            for other in others:
                ground = united([(free & self._metal[other]) - grown(self._signal[other], _SLACK)])
                for radius in _PROBE_RADII:
                    if room := grown(ground, -1.25 * radius):
                        place = shapely.get_coordinates(shapely.shortest_line(room, centre))[0]
                        cost = abs(self._levels[layer] - self._levels[other]) + 0.55 - radius
                        cost += 1.5 * room.distance(centre)
                        yield Site(place, place, 2 * radius, (other, layer), cost)
                free = united([free - grown(self._metal[other], 0.05)])


def _clear_gap(metal: Area, foot: Floats, along: Floats, width: float, widest: float) -> float:
    """The length of a strip whose far end lies on one straight side of the metal, or else 0."""
    out = np.array([along[1], -along[0]])
    ray = shapely.LineString([foot + 1e-4 * out, foot + widest * out])
    if not metal.intersects(ray):
        return 0
    corners = [
        foot + across * (width / 2 + 1e-4) * along + ahead * out
        for across, ahead in [(-1, 1e-4), (1, 1e-4), (1, widest), (-1, widest)]
    ]
    free = pieces(shapely.Polygon(corners) - metal)
    free = free[shapely.dwithin(free, shapely.Point(foot), 1e-3)]
    if len(free) != 1:
        return 0
    offsets = shapely.get_coordinates(free[0].simplify(3e-4))[:-1] - foot
    depths = np.sort(offsets @ out)
    is_strip = len(depths) == 4 and depths[1] < 1e-3 and depths[3] < 0.999 * widest
    is_strip &= bool(np.allclose(abs(offsets @ along), width / 2, atol=1e-3))
    if not is_strip or depths[3] - depths[2] > depths[2] / 2:
        return 0
    rails = [
        [
            foot + across * (width / 2 + 0.01) * along + share * depths[2] * out
            for share in (0.1, 0.9)
        ]
        for across in (-1, 1)
    ]
    if metal.intersects(shapely.multilinestrings(rails)):
        return 0
    return float((ray & metal).distance(shapely.Point(foot)))
