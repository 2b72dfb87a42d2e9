"""An antenna's open end, and what a knife does to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._arguments.checks import collected_warnings, positive, real, require, whole
from .._arguments.ndarrays import Floats
from ..pcbs.items import Area
from ..results import Currents
from ..structures._placed import placed
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._arm import Arm, arm_of
from ._planes import ROUNDING, Plane, grown, is_same, joined, pieces, with_sheets_redrawn, without
from ._stretches import Heading, Knife, Slice, as_pairs, edges_near, points_of

_MOST_CUT = 0.6  # of the way from the tip to the feed
_TWIN_VOLTAGE = 0.8  # of the tip's. Such metal above or below the tip is the same conductor.
_CLEAR = 0.2e-3  # of ports and shorts, and between added copper and other metal


class NoOpenEndError(ValueError):
    """The antenna has no end of flat metal that a knife could shorten."""


@dataclass(frozen=True, eq=False, repr=False)
class OpenEnd:
    """The end of the conductor that resonates, as `open_end` finds it.

    A length counts from the tip, backward along the conductor's centre line and round its
    corners. A negative one adds metal, straight on. Places are (x, y, z) in metres. For a real
    board, x and y are those of its file.

    Attributes:
        structure: the antenna before any cut.
        reach: the longest cut, in metres. It ends before a junction, a port or a short.
        room: the most metal that can be added before it meets other metal, in metres.
    """

    structure: Structure
    reach: float
    room: float
    _plane: Plane
    _heights: tuple[float, ...]  # of the layers that are cut, the tip's first
    _knife: Knife

    def __repr__(self) -> str:
        x, y, z = 1e3 * self.position
        return (
            f"<OpenEnd at ({x:.2f}, {y:.2f}, {z:.2f}) mm, to cut up to {1e3 * self.reach:.1f} mm>"
        )

    @property
    def position(self) -> Floats:
        """The middle of the tip."""
        return np.asarray(self.line(0).mean(axis=0))

    @property
    def layers(self) -> int:
        """The number of layers of metal that the knife must go through."""
        return len(self._heights)

    def line(self, length: float) -> Floats:
        """Gives the line to cut along, which is the conductor's new end.

        Args:
            length: in metres.

        Returns:
            Its two ends, [2, xyz].
        """
        ends = as_pairs(self._slices(self._checked(length))[-1].ends)
        return np.asarray(self._plane.in_space(ends, self._heights[0]) * self._signs)

    def cut(self, length: float) -> Structure:
        """Takes metal off the end, and leaves all else where it is.

        Args:
            length: in metres, from `-room` to `reach`.

        Returns:
            A new structure of the same class. Vias in the metal that goes are gone too.
        """
        length, before = self._checked(length), self.structure
        if not length:
            return before
        changed = joined([each.area for each in self._slices(length)])
        lengthened = set()

        def redraw(area: Area, height: float) -> Area | None:
            layer = next((each for each in self._heights if is_same(each, height)), None)
            if layer is None or (area & changed).area < ROUNDING * changed.length:
                return None
            if length > 0:
                return without(area, changed)
            if layer in lengthened:
                return None
            lengthened.add(layer)
            return joined([area, changed])

        parts = with_sheets_redrawn(before, self._plane, redraw)
        if length > 0 and self._plane.is_level:
            parts["vias"] = [
                via
                for via in before.vias
                if not (_meets(via, self._heights) and _disc(via).intersects(changed))
            ]
        if board := getattr(before, "simplification", None):
            parts["simplification"] = replace(board, copper=self._copper(board, changed, length))
        with collected_warnings():  # which the structure has given
            return replace(before, **parts)

    def _copper(self, board: Any, changed: Area, length: float) -> tuple[Area, ...]:
        """A real board's solved layers after the cut, in its file's coordinates."""
        import shapely

        in_file = shapely.transform(changed, lambda points: points * self._signs[:2])
        return tuple(
            (without(layer, in_file) if length > 0 else layer | in_file)
            if self._plane.is_level and any(is_same(z, height) for height in self._heights)
            else layer
            for z, layer in zip(board.pcb.stackup.levels, board.copper, strict=True)
        )

    @property
    def _signs(self) -> Floats:
        """From the structure's coordinates to the user's."""
        board = getattr(self.structure, "simplification", None)
        return np.array([1.0, -1 if board and board.pcb.y_down else 1, 1])

    def _slices(self, length: float) -> list[Slice]:
        return [self._knife.extension(-length)] if length < 0 else self._knife.slices(length)

    def _checked(self, length: float) -> float:
        length = real("length", length)
        allowed = f"from {-self.room:.4g} to {self.reach:.4g} m, which this open end allows"
        require(-self.room <= length <= self.reach, "length", allowed, length)
        return length


def open_end(structure: Any, frequency: float, *, port: int = 0) -> OpenEnd:
    """Finds the open end that sets an antenna's resonance, so that a cut can be tried.

    It is the end of flat metal with the most voltage and charge. Of two branches, it is the one
    that resonates. A plate is cut along the edge that faces its short. It takes one field solve.

    Args:
        structure: a `Structure` or a `Board`, a design's result, or a `Solution`.
        frequency: in hertz, near the resonance that is to move.
        port: the feed's index.

    Returns:
        An `OpenEnd`, whose `cut(length)` is the trimmed structure.

    Examples:
        >>> import pifa_fast as pf
        >>> plate = pf.design(2.45e9, height=0.005, ground=pf.Ground((-0.015, 0.015), (0, 0.05)))
        >>> (match,) = pf.open_end(plate, 2.45e9).cut(0.001).solve((2e9, 3e9)).matches()
        >>> print(f"{match.frequency / 1e9:.1f} GHz")
        2.6 GHz
    """
    hertz, antenna = positive("frequency", frequency), structure_of(structure, name="structure")
    solution = antenna.solve(hertz)
    feed = whole("port", port, 0, len(solution) - 1)
    return open_end_of(antenna, arm_of(antenna, solution, hertz, feed))


def open_end_of(antenna: Structure, arm: Arm) -> OpenEnd:
    import shapely

    currents, plane = arm.currents, arm.plane
    x, y, height = plane.local(currents.centres[arm.tip])
    layers, tip = plane.layers(antenna), shapely.Point(x, y)
    heights = _live_heights(plane, layers, arm)
    if not heights or not is_same(heights[0], height):
        raise NoOpenEndError("the antenna's open end is not of flat metal, so no cut is modelled")
    metal = joined([min(pieces(layers[each]), key=tip.distance) for each in heights])

    walls = _walls(antenna, plane, heights, metal)
    size = _size_at(metal, complex(x, y))
    heading = _first_heading(plane, metal, currents, arm.tip, size, walls)
    kept = shapely.union_all([*walls, *_joints(antenna, plane, layers, heights)]).buffer(_CLEAR)
    most = _MOST_CUT * arm.length
    knife = Knife(heading, size / 2, kept, most)
    if knife.reach < _CLEAR / 2 or knife.slices(0)[0].area.intersects(kept):
        raise NoOpenEndError("the antenna has no open end that a knife could shorten")
    return OpenEnd(
        antenna,
        min(knife.reach, most),
        _room(knife, [layers[each] for each in heights], most),
        plane,
        tuple(heights),
        knife,
    )


def _live_heights(plane: Plane, layers: dict[float, Area], arm: Arm) -> list[float]:
    """The tip's layer, and those that repeat its conductor."""
    import shapely

    centres = plane.local(arm.currents.centres)
    tip = shapely.Polygon(plane.local(arm.currents.cells[arm.tip])[:, :2])
    aside = np.linalg.norm(centres[:, :2] - centres[arm.tip, :2], axis=1)
    heights = []
    for height in sorted(layers, key=lambda each: abs(each - centres[arm.tip, 2])):
        nearest = np.where(abs(centres[:, 2] - height) < 10 * ROUNDING, aside, np.inf).argmin()
        is_over = (layers[height] & tip).area > tip.area / 4
        if is_over and arm.shares[nearest] > _TWIN_VOLTAGE:
            heights.append(height)
    return heights


def _size_at(metal: Area, tip: complex) -> float:
    """About one and a half of the conductor's widths: the upper quartile of the chords there."""
    import shapely

    point, chords = shapely.Point(tip.real, tip.imag), []
    for way in metal.length * np.exp(1j * np.pi * (np.arange(24) + 0.5) / 24):
        crossed = metal & shapely.LineString(as_pairs([tip - way, tip + way]))
        chords.append(min(shapely.get_parts(crossed), key=point.distance).length)
    return float(np.quantile(chords, 0.75))


def _first_heading(
    plane: Plane, metal: Area, currents: Currents, cell: int, size: float, walls: list[Area]
) -> Heading:
    """Along the current near the tip, and square to the outline there."""
    import shapely

    corners = plane.local(currents.cells)
    x, y, height = plane.local(currents.centres[cell])
    tip, point = complex(x, y), shapely.Point(x, y)
    near = min(pieces(metal & point.buffer(0.7 * size)), key=point.distance)
    level = abs(corners[:, :, 2] - height).max(axis=1) < 10 * ROUNDING
    shares = shapely.area(shapely.make_valid(shapely.polygons(corners[level, :, :2])) & near)
    flow = shares @ plane.local(currents.current[level])[:, :2]
    along = complex(*(flow * flow[abs(flow).argmax()].conjugate()).real)
    along *= np.copysign(1 / abs(along), ((points_of(near.centroid)[0] - tip) / along).real)

    for wall in sorted(walls, key=lambda each: -each.length):
        first, *_, last = points_of(wall)
        square = 1j * (last - first) / abs(last - first)
        distance = ((first - tip) / square).real
        square *= np.sign(distance)
        if abs(distance) < 3 * size and (square / along).real > 0.4:  # a plate, and its short
            return Heading(metal, tip, complex(square))
    steps = edges_near(metal, tip, 2 * size)
    ways = np.outer(steps / abs(steps), [1, 1j, -1, -1j]).ravel()
    support = (abs(np.angle((ways[:, np.newaxis] / steps) ** 4)) < 0.02) @ abs(steps)
    best = (support * np.maximum((ways / along).real, 0) ** 8).argmax()
    return Heading(metal, tip, complex(ways[best]))


def _walls(antenna: Structure, plane: Plane, heights: list[float], metal: Area) -> list[Area]:
    """The lines along which sheets of other planes join this metal."""
    import shapely

    walls = []
    for _, _, rings in placed(antenna, "sheets"):
        ring = plane.local(rings[0])
        if plane.height_of(rings[0]) is None:
            on = [point[:2] for point in ring if any(is_same(point[2], each) for each in heights)]
            line = shapely.multipoints(np.reshape(on, (-1, 2))).convex_hull
            if line.geom_type == "LineString" and line.distance(metal) < 10 * ROUNDING:
                walls.append(line)
    return walls


def _joints(
    antenna: Structure, plane: Plane, layers: dict[float, Area], heights: list[float]
) -> list[Area]:
    """The ports on these layers, and the vias that lead from them to other metal."""
    import shapely

    joints = []
    for port in antenna.ports:
        for end in plane.local(port._ends):
            if any(is_same(point[2], height) for point in end for height in heights):
                joints.append(
                    shapely.multipoints(end[:, :2]).convex_hull.buffer(port.radius + ROUNDING)
                )
    for via in antenna.vias if plane.is_level else ():
        others = [area for z, area in layers.items() if z not in heights and _meets(via, [z])]
        is_grounded = antenna.infinite_ground and _meets(via, [0])
        if _meets(via, heights) and (is_grounded or any(map(_disc(via).intersects, others))):
            joints.append(_disc(via))
    return joints


def _room(knife: Knife, layers: list[Area], most: float) -> float:
    heading, first, _, _ = knife.stretches[0]
    beyond = grown(knife.extension(most).area, _CLEAR / 2)
    own = grown(knife.slices(knife.stretches[0].length)[0].area, _CLEAR)
    met = np.concatenate([heading.depths((layer & beyond) - own) for layer in layers])
    return float(np.clip(first - met.max(initial=-np.inf) - _CLEAR, 0, most))


def _meets(via: Any, heights: Any) -> bool:
    return any(via.z[0] - ROUNDING <= height <= via.z[1] + ROUNDING for height in heights)


def _disc(via: Any) -> Area:
    import shapely

    return shapely.Point(via.x, via.y).buffer(via.radius)
