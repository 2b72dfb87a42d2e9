"""Measures a printed inverted-F's sizes on its copper, so that any such structure has them."""

from typing import NamedTuple

import numpy as np
import shapely

from .outlines import ROUNDING, Shape, areas, joined, pieces, rectangle
from .plan import Plan

_Span = tuple[float, float]


class PrintedSizes(NamedTuple):
    """Coordinates in millimetres. `arm` runs from the short's left side to the tip."""

    edge: float  # of the ground
    short: _Span
    feed: _Span
    arm: _Span
    top: _Span  # the arm's own width, along y
    tap: float | None
    meander: tuple[_Span, float] | None  # the middles of the first one's sides, and its foot
    short_foot: float | None  # of the meanders between the legs
    part: float | None  # the x of an inductor's middle


def printed_sizes(plan: Plan, antenna: Shape) -> PrintedSizes | None:
    """None, unless two legs of one width rise from the ground's top edge to an arm toward +x."""
    if not plan.grounds or not plan.blocks or plan.walls or len(plan.feeds) != 1:
        return None
    edge = plan.grounds[0].shape.bounds[3]
    whole = joined([antenna, *(port.shape for port in plan.ports if port.shape.area)])
    parts = [port.shape for port in plan.ports if port.load and port.shape.area]
    part = next((each for each in parts if each.intersects(antenna)), None)
    whole = _without_land(whole, part) if part else whole
    left, _, right, top = whole.bounds
    above = areas(whole & rectangle((left, right), (edge, max(top, edge))))
    if len(above) != 1:
        return None
    (shape,) = above
    left, _, right, top = shape.bounds
    corners = shapely.get_coordinates(shape)
    if (abs(np.diff(shape.exterior.coords, axis=0)).min(axis=1) > 10 * ROUNDING).any():
        return None
    levels = np.unique(corners[:, 1])
    cuts = [_crossings(shape, 0, y) for y in (levels[:-1] + levels[1:]) / 2]
    legs = next((cut for cut in cuts if len(cut) > 1 and _alike(*cut[:2])), None)
    if legs is None or len(cuts[0]) != 2 or cuts[0][0] != legs[0] or legs[0][0] != left:
        return None
    short, feed = legs[:2]
    trace = short[1] - short[0]
    between = _crossings(shape, 1, (short[1] + feed[0]) / 2)
    tip = _crossings(shape, 1, right - trace / 2)
    if len(between) != 1 or len(tip) != 1 or tip[0][1] != top or not _alike(tip[0], short):
        return None
    meander = None
    low = corners[corners[:, 0] > feed[1] + trace / 20]
    if low.size and (foot := low[:, 1].min()) < tip[0][0] - ROUNDING:
        start, end = _crossings(shape & rectangle((feed[1], right), (foot, top)), 0, foot + 1e-4)[0]
        meander = (start + trace / 2, end - trace / 2), float(foot)
    tap = between[0][0] if between[0][0] < tip[0][0] - ROUNDING else None
    dips = corners[(corners[:, 0] > short[1] + trace / 20) & (corners[:, 0] < feed[0] - trace / 20)]
    tap, short_foot = (None, float(dips[:, 1].min())) if dips.size else (tap, None)
    middle = part.centroid.x if part else None
    return PrintedSizes(edge, short, feed, (left, right), tip[0], tap, meander, short_foot, middle)


def _without_land(whole: Shape, part: Shape) -> Shape:
    """The arm as it would run on with no gap, and no pads that are wider than it."""
    left, bottom, right, top = part.bounds
    reach = top - bottom + 10 * ROUNDING  # a pad is square
    beside = [span for span in _crossings(whole, 1, left - reach) if span[1] == top]
    if not beside:
        return whole
    span = left - reach, right + reach
    return joined([whole - rectangle(span, (bottom, top)), rectangle(span, beside[0])])


def _alike(one: _Span, other: _Span) -> bool:
    return bool(abs(np.ptp(one) - np.ptp(other)) < 10 * ROUNDING)


def _crossings(shape: Shape, axis: int, at: float) -> list[_Span]:
    """The spans of metal on a line along this axis."""
    spans = np.reshape(shape.bounds, (2, 2)).T
    spans[1 - axis] = at
    lines = pieces(shapely.line_merge(shape & rectangle(*spans)))
    return sorted((line.bounds[axis], line.bounds[axis + 2]) for line in lines)
