"""Flat shapes in millimetres, as shapely holds them."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely

Shape: TypeAlias = Any  # one of shapely's geometries

_DIGITS = 6  # of a millimetre, so that edges which differ by rounding meet
ROUNDING = 10.0**-_DIGITS
_CRACK = 4 * ROUNDING


class Flat(NamedTuple):
    z: float
    shape: Shape

    def touches(self, other: "Flat") -> bool:
        return self.z == other.z and self.shape.distance(other.shape) <= 10 * ROUNDING


class Post(NamedTuple):
    x: float
    y: float
    radius: float
    z: tuple[float, float] = (0, 0)

    @property
    def shape(self) -> Shape:
        return shapely.Point(self.x, self.y)

    def meets(self, flat: Flat) -> bool:
        return self.z[0] <= flat.z <= self.z[1] and self.shape.distance(flat.shape) < self.radius


def mm(metres: Any) -> Any:
    return (np.round(np.multiply(metres, 1e3), _DIGITS) + 0).tolist()


def pieces(shape: Shape) -> list[Shape]:
    return [each for each in shapely.get_parts(shape) if not each.is_empty]


def areas(shape: Shape) -> list[Shape]:
    """Its polygons, without the lines and slivers that cutting leaves."""
    return [each for each in pieces(shape) if each.area > 10 * ROUNDING * each.length]


def sides(shape: Shape) -> Any:
    """[side, end, axis]."""
    rings = [ring for piece in areas(shape) for ring in (piece.exterior, *piece.interiors)]
    ends = [np.stack([ring.coords[:-1], ring.coords[1:]], axis=1) for ring in rings]
    return np.concatenate([np.zeros((0, 2, 2)), *ends])


def is_square(shape: Shape) -> bool:
    """Whether all its sides run along x or y."""
    return bool((np.ptp(sides(shape), axis=1).min(axis=1) < ROUNDING).all())


def joined(shapes: list[Shape]) -> Shape:
    """Returns the union, with no vertex left inside a straight edge."""
    whole = shapely.union_all(shapes)
    if len(shapes) > 1 and not is_square(whole):  # rounding leaves cracks between slanted sides
        whole = grown(whole.buffer(_CRACK, join_style="mitre"), -_CRACK)
    return shapely.normalize(whole).simplify(ROUNDING)


def from_above(rings: list[Any]) -> Shape:
    """What the first ring of (x, y, z) in metres encloses, less the others. A wall is a line."""
    outline, *holes = (np.array(mm(ring[:, :2])) for ring in rings)
    if areas(whole := shapely.Polygon(outline)):
        cut = joined([shapely.make_valid(shapely.Polygon(hole)) for hole in holes])
        return shapely.make_valid(whole) - cut if holes else shapely.make_valid(whole)
    one = np.hypot(*(outline - outline[0]).T).argmax()
    first, last = sorted([one, np.hypot(*(outline - outline[one]).T).argmax()])
    return shapely.LineString(outline[first : last + 1]).simplify(_CRACK, preserve_topology=False)


def grown(shape: Shape, distance: float) -> Shape:
    """Offsets the outline by this distance, with its corners kept square."""
    return shapely.set_precision(shape.buffer(distance, join_style="mitre"), ROUNDING)


def rectangle(x: Any, y: Any) -> Shape:
    """Makes a rectangle from two spans. It is a line or a point if it has no area."""
    return shapely.MultiPoint([(a, b) for a in x for b in y]).convex_hull
