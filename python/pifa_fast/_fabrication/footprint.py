"""A printed antenna as a footprint: its copper, its pads, and the keep-outs of the ground pour.

The footprint and the user's pour together are the structure's copper. A pour stays back from a
footprint's tracks by a clearance of its own, so the ground beside them is held as pads too.
"""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

import numpy as np
import shapely

from .._arguments.checks import warn
from ..circuits.lumped import Load
from ..structures._placed import placed
from ..structures._printed_feed import EDGE_CLEARANCE, VIA_PAD, VIA_RING
from ..structures._sources import structure_of
from ..structures.structure import Structure
from .outlines import ROUNDING, Flat, Post, Shape, areas, grown, is_square, joined, mm, rectangle
from .plan import Gap, Plan, level_of, plan_of

GROUND_PAD = "2"

_COLLAR = 1.0  # of ground round the antenna's copper: more than a pour's usual clearance
_OVERLAP = 0.05  # of a pad and the copper that it belongs to
_THICKEST_MASK = 0.1


class Pad(NamedTuple):
    """A polygon on the level `z`, or with a `drill` a plated hole."""

    number: str
    shape: Shape
    z: float
    exposed: bool
    drill: float = 0


@dataclass
class Footprint:
    """In millimetres. `levels` are those of the top copper, and of the bottom one if there is any.

    The first pad is the feed's, and its middle is the `origin` by default. A keep-out with the
    level None holds on all layers. A `note` takes the place of the description of the stack-up.
    `parts` are those of each ladder that is to be fitted beside the footprint.
    """

    levels: list[float]
    grounds: list[Flat]
    copper: list[Flat] = field(default_factory=list)
    pads: list[Pad] = field(default_factory=list)
    keepouts: list[tuple[float | None, Shape]] = field(default_factory=list)
    loads: list[tuple[Shape, Load]] = field(default_factory=list)
    origin: Shape | None = None
    note: str = ""
    parts: list[str] = field(default_factory=list)


def footprint_of(source: Any) -> Footprint:
    """Raises a ValueError that names whatever a footprint cannot hold.

    It holds a port's network only if the source is a design that names its parts.
    """
    ladders = getattr(source, "_ladders", {})
    _require_flat(structure_of(source), ladders)
    plan = plan_of(source)
    made = Footprint(_layers(plan), plan.grounds, parts=list(ladders.values()))
    corridors = []
    for index, port in sorted(enumerate(plan.ports), key=lambda each: bool(each[1].load)):
        corridors += _add_port(made, plan, f"ports[{index}]", port)
    terminals = [pad for pad in made.pads if not pad.drill]
    for z, shape in plan.metal:
        # Under a pad, copper with no net would collide with the track that is routed to it.
        rest = shape - joined([pad.shape for pad in terminals if pad.z == z])
        made.copper += [Flat(z, piece) for piece in areas(joined([grown(rest, _OVERLAP) & shape]))]
    for via in plan.vias:
        number = GROUND_PAD * any(map(via.meets, plan.grounds))
        made.pads.append(_hole(number, via, made.levels[0], exposed=False))
    for z, ground in plan.grounds:
        own = [piece for flat in plan.metal if flat.z == z for piece in areas(flat.shape)]
        collar = ground & joined([grown(piece, _COLLAR) for piece in own])
        collar &= _within_edge(plan, own)
        collar -= joined([flat.shape for flat in corridors if flat.z == z])
        made.pads += [Pad(GROUND_PAD, part, z, exposed=False) for part in _rectangles(collar)]
    made.keepouts = list(_keepouts(plan))
    return made


def _refuse(what: str, advice: str = "") -> NoReturn:
    raise ValueError(f"a footprint cannot hold {what}" + f": {advice}" * bool(advice))


def _require_flat(whole: Structure, ladders: Container[int]) -> None:
    for name, _, rings in placed(whole, "sheets"):
        if level_of(rings[0]) is None:
            advice = "leave it out, or write a plate as DXF"
            _refuse(f"{name}, which is vertical or slanted", advice)
    if whole.infinite_ground:
        _refuse("an infinite ground", "draw the board's ground as a sheet")
    if not len(whole):
        _refuse("an antenna with no feed", "add a Port with no load")
    for index, port in enumerate(whole.ports):
        if port.network is not None and index not in ladders:
            _refuse(
                f"the network of ports[{index}], whose parts it does not know",
                "write the structure without it, and place those parts at the feed's pad",
            )
        if port.load and level_of(port._ends) is None:
            _refuse(f"the load of ports[{index}], which stands vertically in the board")


def _layers(plan: Plan) -> list[float]:
    """Returns the z of the outer copper layers. Ground planes may also lie between the two."""
    levels = sorted({flat.z for flat in (*plan.grounds, *plan.metal)}, reverse=True)
    if len(levels) > 1:  # the vias may run on to a bottom layer that has no copper
        levels.append(min([levels[-1], *(via.z[0] for via in plan.vias)]))
    top, bottom = levels[0], levels[-1]
    if not plan.metal:
        _refuse("an antenna that is only a slot in its ground", "write it as DXF")
    for z, shape in plan.metal:
        if bottom < z < top:
            _refuse(f"the metal at z = {z:g} mm, which is on an inner layer", "write it as DXF")
        for piece in areas(shape):
            if not _is_filled(plan, piece.representative_point(), bottom, top):
                _refuse(
                    f"the metal at z = {z:g} mm, since no board fills the {top - bottom:g} mm "
                    "between its layers",
                    "a plate is written as DXF",
                )
    posts = {f"vias[{index}]": via for index, via in enumerate(plan.vias)}
    posts |= {f"ports[{i}]": port.probe for i, port in enumerate(plan.ports) if port.probe}
    for name, post in posts.items():
        if post.z != (bottom, top):
            _refuse(f"{name}, which does not run from the top copper to the bottom one")
    below = plan.metal[0].shape.representative_point()
    if bottom < top and _is_filled(plan, below, bottom - 1.5 * _THICKEST_MASK, bottom):
        warn(
            f"the footprint's bottom layer is the metal at z = {bottom:g} mm, though dielectric "
            f"lies below that: on the board it must lie {top - bottom:g} mm under the top copper"
        )
    return [top, bottom][: len(levels)]


def _is_filled(plan: Plan, point: Shape, bottom: float, top: float) -> bool:
    for low, high in sorted(mm(block.z) for block, shape in plan.blocks if shape.intersects(point)):
        bottom = max(bottom, high) if low <= bottom + _THICKEST_MASK else bottom
    return bottom >= top - ROUNDING


def _add_port(made: Footprint, plan: Plan, name: str, port: Gap) -> list[Flat]:
    """Adds its pads. Returns the ground through which the user's feed line will come."""
    grounded = [plan.on_ground(end) for end in port.ends]
    if all(grounded) and not port.load:
        _refuse(f"{name}, which lies across a slot in the ground", "write it as DXF")
    order = [0, 1] if grounded[1] else [1, 0]

    def number_of(end: int) -> str:
        if grounded[end] or (len(made.pads) == 1 and not plan.grounds):
            return GROUND_PAD
        taken = [int(pad.number) for pad in made.pads]
        return str(max(*taken, 2) + 1) if taken else "1"

    if port.probe:
        made.pads.append(_hole(number_of(order[0]), port.probe, made.levels[0], exposed=True))
        return []
    first = _land(plan, port, order[0])
    made.pads.append(Pad(number_of(order[0]), first.shape, first.z, exposed=True))
    if port.load:
        made.loads.append((port.shape, port.load))
    elif not port.shape.area:  # a microstrip's end, over its ground
        if not any(grounded):
            _refuse(f"{name}, which stands vertically in the board with no ground at either end")
        return []
    elif any(grounded) and (flanks := _flanks(plan, port, first)):
        made.pads += [Pad(GROUND_PAD, flank, first.z, exposed=True) for flank in flanks]
        return [Flat(first.z, _corridor(port, order[1], flanks))]
    elif any(grounded):
        warn(
            f"{name} has no feed line, so its source must sit across pads {made.pads[-1].number} "
            "and 2. A line that is routed there slots the ground, and spoils the match: solve the "
            "antenna with its line, as design_printed does"
        )
    second = _land(plan, port, order[1])
    made.pads.append(Pad(number_of(order[1]), second.shape, second.z, exposed=True))
    return []


def _hole(number: str, post: Post, z: float, exposed: bool) -> Pad:
    shape = grown(post.shape.buffer(post.radius).envelope, mm(VIA_RING))
    return Pad(number, shape, z, exposed, 2 * post.radius)


def _swept(shape: Shape, step: object) -> Shape:
    ends = shapely.get_coordinates(shape)
    return shapely.MultiPoint([*ends, *(ends + step).round(6)]).convex_hull


def _outward(port: Gap, end: int) -> np.ndarray:
    away = np.subtract(*(port.ends[each].shape.centroid.coords[0] for each in (end, 1 - end)))
    return np.asarray(away / np.hypot(*away))


def _land(plan: Plan, port: Gap, end: int) -> Flat:
    """The copper behind a terminal: as wide as the port, and as long as that width goes on."""
    z, line = port.ends[end]
    copper = joined([flat.shape for flat in (*plan.grounds, *plan.metal) if flat.z == z])
    on_copper = line & (copper if is_square(copper) else grown(copper, 2 * ROUNDING))
    line = max(shapely.get_parts(shapely.line_merge(on_copper)), key=lambda each: each.length)
    line = line.simplify(ROUNDING)
    along = np.subtract(*line.coords) / line.length
    ways = [_outward(port, end)] if port.shape.area else [along[::-1], -along[::-1]]
    is_part = port.load or plan.on_ground(port.ends[end])
    longest = line.length + (0 if is_part else 1)  # a track's round end fits on a feed's pad
    corners = shapely.get_coordinates(copper) - line.coords[0]
    lands = [
        _swept(line, way * depth)
        for way in ways
        for depth in {longest, *(corners @ way).round(6).tolist()}
        if 0 < depth <= longest
    ]
    inside = [land for land in lands if not areas(land - copper)]
    inside = inside or [piece for land in lands for piece in areas(land & copper)]
    return Flat(z, max(inside, key=lambda land: land.area))


def _flanks(plan: Plan, port: Gap, pad: Flat) -> list[Shape]:
    """The ground on both sides of a coplanar line's pad, or none if it is no such line."""
    ground = joined([flat.shape for flat in plan.grounds if flat.z == pad.z])
    line, flanks = port.ends[0].shape, []
    across = np.subtract(*sorted(line.coords, reverse=True)) / line.length
    for way in (-1, 1):
        found = areas(_swept(pad.shape, way * across * (_COLLAR + mm(VIA_PAD))) & ground)
        if not found:
            return []
        strip = grown(pad.shape, pad.shape.distance(joined(found)) + mm(VIA_PAD)) & joined(found)
        flanks.append(max(_rectangles(strip), key=lambda part: part.area))
    return flanks


def _corridor(port: Gap, end: int, flanks: list[Shape]) -> Shape:
    slot = max(port.shape.distance(flank) for flank in flanks)
    return grown(_swept(port.ends[end].shape, 2 * _COLLAR * _outward(port, end)), slot)


def _rectangles(shape: Shape) -> list[Shape]:
    """Cuts each polygon whose sides run along x and y into rectangles. Others stay whole."""
    parts = []
    for piece in areas(joined([shape])):
        if not is_square(piece):
            parts.append(piece)
            continue
        left, _, right, _ = piece.bounds
        for span in pairwise(np.unique(shapely.get_coordinates(piece)[:, 1])):
            parts += [part.envelope for part in areas(piece & rectangle((left, right), span))]
    return parts


def _within_edge(plan: Plan, tracks: list[Shape]) -> Shape:
    """The board less its edge clearance, which is narrowed where these tracks come nearer."""
    board = plan.board
    return grown(board, -min([mm(EDGE_CLEARANCE), *map(board.boundary.distance, tracks)]))


def _keepouts(plan: Plan) -> Iterator[tuple[float | None, Shape]]:
    anywhere = joined([flat.shape for flat in plan.grounds])
    for piece in areas(plan.extent - anywhere):
        yield None, joined([piece])
    for z, ground in plan.grounds:
        yield from ((z, joined([piece])) for piece in areas(anywhere - ground))
