"""An antenna or a structure from above, in millimetres, for drawings and for the workshop."""

import math
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely import affinity

from .._helpers.checks import must_be
from ..antenna import Antenna, Feed, RectangularPifa, extent, parts_of
from ..model import probe_of
from .parts import Block, Group, Sheet
from .structure import Structure

Shape: TypeAlias = Any  # one of shapely's geometries

MM = 1e3
_DIGITS = 6  # of a millimetre, so that edges which differ by rounding meet


class Flat(NamedTuple):
    z: float
    shape: Shape


class Post(NamedTuple):
    x: float
    y: float
    radius: float

    @property
    def shape(self) -> Shape:
        return shapely.Point(self.x, self.y)


@dataclass
class Plan:
    """`metal` is what is flat and no ground, a level each. `ports` are strips, `probes` round."""

    grounds: list[Flat] = field(default_factory=list)
    metal: list[Flat] = field(default_factory=list)
    walls: list[Shape] = field(default_factory=list)
    blocks: list[tuple[Block, Shape]] = field(default_factory=list)
    vias: list[Post] = field(default_factory=list)
    probes: list[Post] = field(default_factory=list)
    ports: list[Shape] = field(default_factory=list)
    feeds: list[Shape] = field(default_factory=list)
    antenna: Antenna | None = None  # if it is a lone plate


def plan_of(source: Any, feed: Feed | None = None) -> Plan:
    """Of an antenna, a model, a structure, a board or a design."""
    antenna = getattr(source, "antenna", source)
    if isinstance(antenna, Antenna):
        model = getattr(source, "model", source)
        return _plan_of_plate(antenna, model, feed or getattr(source, "feed", None))
    whole = getattr(source, "structure", None)
    if not isinstance(whole, Structure):
        allowed = "an antenna, a model, a design, a Structure or a Board"
        raise TypeError(must_be("source", allowed, source))
    if feed is not None:
        raise TypeError(
            "feed= is for an antenna or a model: a Structure and a Board have their own"
        )
    return _plan_of_structure(whole)


def pieces(shape: Shape) -> list[Shape]:
    return [each for each in shapely.get_parts(shape) if not each.is_empty]


def joined(shapes: list[Shape]) -> Shape:
    """With no corner left in a straight edge."""
    return shapely.normalize(shapely.union_all(shapes)).simplify(10.0**-_DIGITS)


def _mm(metres: Any) -> Any:
    return np.round(np.multiply(metres, MM), _DIGITS).tolist()


def _rectangle(part: Any) -> Shape:
    """A line or a point, if it has no area."""
    return shapely.MultiPoint([(x, y) for x in _mm(part.x) for y in _mm(part.y)]).convex_hull


def _outline(sheet: Sheet) -> Shape:
    if sheet.shape == "rectangle":
        whole = _rectangle(sheet)
    else:
        arc = (sheet.y[1] - sheet.y[0]) * np.exp(1j * np.linspace(0, np.pi, 361))
        corners = _mm(np.column_stack([arc.real + np.mean(sheet.x), arc.imag + sheet.y[0]]))
        whole = (shapely.LineString if sheet.shape == "rim" else shapely.Polygon)(corners)
    return (
        whole - joined([_rectangle(cutout) for cutout in sheet.cutouts]) if sheet.cutouts else whole
    )


def _placed(shape: Shape, group: Group) -> Shape:
    turned = affinity.rotate(shape, group.rotation, (0, 0), use_radians=True)
    return affinity.translate(turned, *_mm(group.position))


def _add_parts(plan: Plan, owner: Any, grounds: list[Sheet]) -> None:
    levels: dict[float, list[Shape]] = {}
    for group in (Group(owner.sheets, owner.blocks), *getattr(owner, "groups", ())):
        plan.blocks += [(block, _placed(_rectangle(block), group)) for block in group.blocks]
        for sheet in group.sheets:
            (low, high), shape = _mm(sheet.z), _placed(_outline(sheet), group)
            if sheet in grounds:
                plan.grounds.append(Flat(low, shape))
            elif low == high:
                levels.setdefault(low, []).append(shape)
            else:
                plan.walls.append(shape)
    plan.metal += [Flat(z, joined(shapes)) for z, shapes in sorted(levels.items())]


def _plan_of_plate(antenna: Antenna, model: Any, feed: Feed | None) -> Plan:
    (half, length), (cutouts, pins) = extent(antenna), parts_of(antenna)
    strip, middle, height = 2 * half, 0.0, antenna.height
    if isinstance(antenna, RectangularPifa):
        plate = Sheet((-half, half), (0, length), height, cutouts=cutouts)
        strip = strip if antenna.short_width is None else antenna.short_width
        middle = antenna.short_offset
    else:
        plate = Sheet((-half, half), (0, length), height, shape="half_disc")
    plan = Plan(metal=[Flat(_mm(height), _outline(plate))], antenna=antenna)
    if strip:
        plan.walls = [shapely.LineString(_mm([(middle - strip / 2, 0), (middle + strip / 2, 0)]))]
    plan.vias = [Post(*_mm([pin.x, pin.y, pin.radius])) for pin in pins]
    if probe := probe_of(feed):
        plan.probes = [Post(*_mm(probe))]
        plan.feeds = [plan.probes[0].shape]
    if ground := getattr(model, "ground", None):
        plan.grounds = [Flat(0, _rectangle(ground))]
    if hasattr(model, "sheets"):
        _add_parts(plan, model, [])
    return plan


def _plan_of_structure(whole: Structure) -> Plan:
    plan = Plan(vias=[Post(*_mm([via.x, via.y, via.radius])) for via in whole.vias])
    _add_parts(plan, whole, _grounds_of(whole))
    for port in whole.ports:
        if port.radius:
            plan.probes.append(Post(*_mm([port.x[0], port.y[0], port.radius])))
        else:
            plan.ports.append(_rectangle(port))
        plan.feeds += [_rectangle(port)] * (port.load is None)
    return plan


def _grounds_of(whole: Structure) -> list[Sheet]:
    """The largest flat sheet, if none on its level rivals it; and its twins on a printed board."""

    def area(sheet: Sheet) -> float:
        return math.prod(high - low for low, high in (sheet.x, sheet.y))

    flat = [sheet for sheet in whole.sheets if math.isclose(*sheet.z, abs_tol=1e-9)]
    if whole.infinite_ground or not flat:
        return []
    largest = min(flat, key=lambda sheet: (-round(area(sheet), 12), abs(sheet.z[0])))
    beside = (sheet for sheet in flat if sheet.z == largest.z and sheet != largest)
    if any(area(sheet) > 0.75 * area(largest) for sheet in beside):
        return []
    if len(flat) < len(whole.sheets):
        return [largest]
    return [sheet for sheet in flat if (sheet.x, sheet.y) == (largest.x, largest.y)]
