"""An antenna or a structure from above, in millimetres, for drawings and for the workshop."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import shapely

from ..antenna import Antenna, Feed, RectangularPifa, extent, parts_of, probe_of
from ..circuits.lumped import Load
from ..structures._placed import placed
from ..structures._sources import structure_of, unwrapped
from ..structures.parts import AnyBlock, AnyPort, Port, Sheet
from ..structures.structure import Structure
from .ground_plane import ground_planes
from .outlines import Flat, Post, Shape, areas, from_above, joined, mm, rectangle


class Gap(NamedTuple):
    """A port from above. `ends` are its terminals, in the direction of its current."""

    shape: Shape
    ends: tuple[Flat, Flat]
    probe: Post | None = None
    load: Load | None = None


@dataclass
class Plan:
    """A top view. `metal` is horizontal metal that is not ground. Both have one shape a layer.

    `walls` is all other metal: a line where it is vertical, and a polygon where it slants.
    """

    grounds: list[Flat] = field(default_factory=list)
    metal: list[Flat] = field(default_factory=list)
    walls: list[Shape] = field(default_factory=list)
    blocks: list[tuple[AnyBlock, Shape]] = field(default_factory=list)
    vias: list[Post] = field(default_factory=list)
    ports: list[Gap] = field(default_factory=list)
    antenna: Antenna | None = None  # if it is a lone plate
    shaped: list[Flat] = field(default_factory=list)  # the metal that a design has added
    region: Shape | None = None  # where it was free to

    @property
    def feeds(self) -> list[Gap]:
        return [port for port in self.ports if not port.load]

    @property
    def probes(self) -> list[Post]:
        return [port.probe for port in self.ports if port.probe]

    @property
    def extent(self) -> Shape:
        """The rectangle round all of it."""
        shapes = [each[1] for each in (*self.grounds, *self.metal, *self.blocks)]
        return shapely.box(*shapely.total_bounds([*shapes, *self.walls]))

    @property
    def board(self) -> Shape:
        """The outline of the blocks, if they carry all the metal; or else the `extent`."""
        whole = joined([shape for _, shape in self.blocks])
        overhangs = any(areas(shape - whole) for _, shape in (*self.grounds, *self.metal))
        return self.extent if overhangs else whole

    def on_ground(self, end: Flat) -> bool:
        return any(map(end.touches, self.grounds))


def plan_of(source: Any, feed: Feed | None = None) -> Plan:
    """Returns the top view of an antenna, a model, a structure, a board or a design."""
    model, feed = unwrapped(source, feed)
    antenna = getattr(model, "antenna", model)
    if isinstance(antenna, Antenna):
        return _plan_of_plate(antenna, model, feed)
    allowed = "an antenna, a model, a design, a Structure or a Board"
    plan = Plan()
    for polygon in getattr(model, "_new_copper", ()):
        plan.shaped.append(Flat(mm(polygon.z), from_above(polygon._rings)))
    if plan.shaped:
        plan.region = joined([from_above(each._rings) for each in model.region])
    _add_structure(plan, structure_of(model, feed, allowed=allowed))
    return plan


def _add_parts(plan: Plan, owner: Any) -> dict[float, list[Shape]]:
    """Adds the blocks and the walls, and returns the horizontal sheets."""
    plan.blocks += [(block, from_above(rings)) for _, block, rings in placed(owner, "blocks")]
    levels: dict[float, list[Shape]] = {}
    for _, _, rings in placed(owner, "sheets"):
        shape, z = from_above(rings), level_of(rings[0])
        if z is None:
            plan.walls.append(shape)
        elif not shape.is_empty:
            levels.setdefault(z, []).append(shape)
    return dict(sorted(levels.items()))


def level_of(points: Any) -> float | None:
    """The z in millimetres that these (x, y, z) in metres share, if they do."""
    heights = np.reshape(points, (-1, 3))[:, 2]
    return None if mm(np.ptp(heights)) else float(mm(heights[0]))


def _gap_of(port: AnyPort) -> Gap:
    corners = np.array(mm(port._ends))
    first, last = (Flat(end[0, 2], shapely.MultiPoint(end[:, :2]).convex_hull) for end in corners)
    shape = shapely.MultiPoint(corners.reshape(-1, 3)[:, :2]).convex_hull
    x, y, _ = corners[0, 0].tolist()
    probe = Post(x, y, mm(port.radius), (first.z, last.z)) if port.radius else None
    return Gap(shape, (first, last), probe, port.load)


def _plan_of_plate(antenna: Antenna, model: Any, feed: Feed | None) -> Plan:
    (half, length), (cutouts, pins) = extent(antenna), parts_of(antenna)
    strip, middle, height = 2 * half, 0.0, antenna.height
    if isinstance(antenna, RectangularPifa):
        plate = Sheet((-half, half), (0, length), height, cutouts=cutouts)
        strip = strip if antenna.short_width is None else antenna.short_width
        middle = antenna.short_offset
    else:
        plate = Sheet((-half, half), (0, length), height, shape="half_disc")
    plan = Plan(metal=[Flat(mm(height), from_above(plate._rings))], antenna=antenna)
    if strip:
        plan.walls = [shapely.LineString(mm([(middle - strip / 2, 0), (middle + strip / 2, 0)]))]
    plan.vias = [Post(*mm([pin.x, pin.y, pin.radius])) for pin in pins]
    if probe := probe_of(feed):
        plan.ports = [_gap_of(Port(*probe[:2], (0, height), "z", radius=probe[2]))]
    if ground := getattr(model, "ground", None):
        plan.grounds = [Flat(0, rectangle(mm(ground.x), mm(ground.y)))]
    if hasattr(model, "sheets"):
        plan.metal += [Flat(z, joined(shapes)) for z, shapes in _add_parts(plan, model).items()]
    return plan


def _add_structure(plan: Plan, whole: Structure) -> None:
    """What was shaped is no ground, however wide it is."""
    plan.vias = [Post(mm(v.x), mm(v.y), mm(v.radius), tuple(mm(v.z))) for v in whole.vias]
    plan.ports = [_gap_of(port) for port in whole.ports]
    levels = _add_parts(plan, whole)
    if not whole.infinite_ground:
        stitches = plan.vias if plan.blocks and not plan.walls else []  # and not a plate's pins
        fixed = {z: _without(plan.shaped, z, shapes) for z, shapes in levels.items()}
        fixed = {z: shapes for z, shapes in fixed.items() if shapes}
        plan.grounds = ground_planes(fixed, stitches, [port.ends for port in plan.feeds])
    for z, shapes in levels.items():
        ground = joined([flat.shape for flat in plan.grounds if flat.z == z])
        if rest := areas(joined(shapes) - ground):
            plan.metal.append(Flat(z, joined(rest)))


def _without(flats: list[Flat], z: float, shapes: list[Shape]) -> list[Shape]:
    own = joined([flat.shape for flat in flats if flat.z == z])
    return [shape for shape in shapes if own.is_empty or areas(shape - own)]
