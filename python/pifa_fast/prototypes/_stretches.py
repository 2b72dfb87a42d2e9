"""The way of a knife along a flat conductor, backward from its end, in straight stretches.

Points and directions are complex numbers. A stretch's depth is measured along its direction.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from ..pcbs.items import Area
from ._planes import ROUNDING, pieces, without

_HAIR = 20 * ROUNDING
_BEND = 0.25  # the slope of both sides at which a stretch ends
_MOST_STRETCHES = 200
_WIDEST_NEXT = 4  # times the last stretch's width. A wider one is a junction.


class Slice(NamedTuple):
    """The metal that a straight cut frees, and the two ends of that cut."""

    area: Area
    ends: tuple[complex, complex]

    @property
    def width(self) -> float:
        return abs(self.ends[1] - self.ends[0])


class Heading(NamedTuple):
    """Into `metal`, from the end that holds the point `start`."""

    metal: Area
    start: complex
    direction: complex

    def depths(self, area: Area) -> Any:
        return (points_of(area) / self.direction).real

    def slice(self, depth: float) -> Slice:
        import shapely

        far = 2 * abs(points_of(self.metal.envelope) - self.start).max()
        middle = depth + 1j * (self.start / self.direction).imag
        corners = (middle + far * np.array([1j, -1j, -2 - 1j, -2 + 1j])) * self.direction
        behind = pieces(self.metal & shapely.Polygon(as_pairs(corners)))
        start = shapely.Point(self.start.real, self.start.imag)
        area = min(behind, key=start.distance, default=shapely.Polygon())
        turned = points_of(area) / self.direction
        across = turned.imag[turned.real > depth - ROUNDING / 10]
        low, high = (across.min(), across.max()) if across.size else (middle.imag,) * 2
        return Slice(
            area, ((depth + 1j * low) * self.direction, (depth + 1j * high) * self.direction)
        )


class Stretch(NamedTuple):
    """From the depth `first` to `last`, which counts as `length` along the conductor."""

    heading: Heading
    first: float
    last: float
    length: float


class Knife:
    """It stops short of `kept`, at a junction, or after the length `most`."""

    def __init__(self, heading: Heading, width: float, kept: Area, most: float) -> None:
        inside = (heading.start / heading.direction).real
        end = points_of(heading.slice(inside).area)
        tip = complex(end[(end / heading.direction).real.argmin()])
        heading, first = heading._replace(start=tip), (tip / heading.direction).real
        last, goes_on = _end_of(heading, first + _HAIR, width, kept)
        self.stretches = [Stretch(heading, first, last, last - first)]
        while goes_on and self.reach < most and len(self.stretches) < _MOST_STRETCHES:
            if not (turn := _turned(heading, last, kept)):
                break
            heading, probe = turn
            width, first = (
                heading.slice(probe).width,
                heading.depths(heading.slice(probe).area).min(),
            )
            last, goes_on = _end_of(heading, probe, width, kept)
            own = heading.slice(last).area
            self.stretches.append(
                Stretch(heading._replace(metal=own), first, last, own.area / width)
            )

    @property
    def reach(self) -> float:
        return sum(stretch.length for stretch in self.stretches)

    def slices(self, length: float) -> list[Slice]:
        """What a cut of this length frees in each stretch. The last holds the cut."""
        from scipy.optimize import brentq

        found = []
        for index, (heading, first, last, own) in enumerate(self.stretches):
            if length >= own - _HAIR:
                found.append(heading.slice(last))
            elif index == 0:
                found.append(heading.slice(first + max(length, _HAIR)))
            else:  # round a corner, the length is that of the centre line
                wanted = heading.slice(last).area.area * length / own

                def excess(depth: float, way: Heading = heading, area: float = wanted) -> float:
                    return float(way.slice(depth).area.area - area)

                found.append(heading.slice(brentq(excess, first, last, xtol=1e-10)))
            if (length := length - own) <= _HAIR:
                break
        return found

    def extension(self, length: float) -> Slice:
        """A strip of the conductor's width, which reaches so far beyond its tip."""
        import shapely

        heading, first, last, _ = self.stretches[0]
        widths = heading.slice(first + _HAIR).width, heading.slice(last).width
        is_square = widths[0] > 0.9 * widths[1]
        depth = min(last - first, widths[1] / (50 if is_square else 2))
        root = np.array(heading.slice(first + depth).ends)
        tip = root - (depth + length) * heading.direction
        return Slice(shapely.Polygon(as_pairs([*root, *tip[::-1]])), (tip[0], tip[1]))


def points_of(area: Area) -> Any:
    import shapely

    return shapely.get_coordinates(area) @ np.array([1, 1j])


def as_pairs(points: Any) -> Any:
    return np.column_stack([np.real(points), np.imag(points)])


def edges_near(metal: Area, place: complex, radius: float) -> Any:
    """The outline's edges within that distance, each as the step from its start to its end."""
    import shapely

    near = metal.boundary & shapely.Point(place.real, place.imag).buffer(radius)
    steps = np.concatenate([[], *(np.diff(points_of(line)) for line in shapely.get_parts(near))])
    return steps[abs(steps) > _HAIR]


def _end_of(heading: Heading, depth: float, width: float, kept: Area) -> tuple[float, bool]:
    """The depth where the conductor turns or changes; and whether the knife may go on from it."""
    corners = np.unique(heading.depths(heading.metal))
    here = heading.slice(depth)
    for ahead in np.sort(np.concatenate([corners - ROUNDING, corners + ROUNDING])):
        if ahead <= depth:
            continue
        there, step = heading.slice(ahead), ahead - depth
        low, high = ((np.array(there.ends) - here.ends) / heading.direction).imag
        merges = there.area.area - here.area.area > 1.01 * (step + _HAIR) * max(
            here.width, there.width
        )
        steps = abs(high - low) > max(2 * step, here.width / 4)
        bends = low * high > 0 and min(abs(low), abs(high)) > max(_BEND * step, ROUNDING)
        if merges or (here.width > 0.6 * width and (steps or bends)):
            return depth, True
        if there.area.intersects(kept):
            return max(depth, float(heading.depths(there.area & kept).min())), False
        if not there.width:
            break
        here, depth = there, float(ahead)
    return depth, False


def _turned(heading: Heading, depth: float, kept: Area) -> tuple[Heading, float] | None:
    """The heading after a stretch, which crosses the least metal; and a depth that lies in it."""
    done = heading.slice(depth)
    middle, width = sum(done.ends) / 2, done.width
    metal = without(heading.metal, done.area)
    steps = edges_near(metal, middle, 2 * width)
    steps = steps[np.argsort(-abs(steps))]
    directions = np.outer(steps / abs(steps), [1, 1j, -1, -1j]).ravel()
    best, least = None, _WIDEST_NEXT * width
    for index in np.sort(np.unique(directions.round(3), return_index=True)[1]):
        way = Heading(metal, middle, complex(directions[index]))
        probe = (middle / way.direction).real + 0.6 * width
        found = way.slice(probe)
        is_end = found.area.area < 1.5 * found.width * max(found.width, width)
        is_end = is_end and math.isclose(found.area.distance(done.area), 0, abs_tol=_HAIR)
        if is_end and 0 < found.width < 0.999 * least and not found.area.intersects(kept):
            best, least = (way, probe), found.width
    return best
