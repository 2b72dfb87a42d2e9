"""A rectangular board with the start of its feed line, and a free region beyond its ground."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property

from .._arguments.checks import require
from .._arguments.frequencies import ROUND_A_DESIGN
from ..antenna import Ground
from ..structures._printed_feed import LINE_GAP, VIA_PAD, Faces, FeedLayout, Legs, line_sizes
from ..structures.polygons import Polygon
from ..structures.printed import on_stackup
from ..structures.stackup import Stackup
from ..structures.structure import Structure
from ..synthesis._arm_layout import likely_path
from ._lattice import sure_contact

_FEED_SHARE = 0.15  # of the area's width, from its corner
_STITCHES = 3  # along the path of an arm for the highest frequency
_LAND_GAP = 2e-3  # from the line to a via's land, where the ground lies on the bottom alone


@dataclass(frozen=True)
class PlainBoard:
    """The `area` stands on the ground's edge of highest y, and the board reaches on to `end`.

    `top` is the highest frequency. The `width`, the `gap` and the clearance from the board's `edge`
    are the least that new copper may have. `asked_x` is the middle of the line, if it was given.
    """

    ground: Ground
    area: Ground
    end: float
    stackup: Stackup
    faces: Faces
    top: float
    width: float
    gap: float
    edge: float
    impedance: float
    line_gap: float | None
    asked_x: float | None

    @cached_property
    def line(self) -> dict[str, float]:
        return line_sizes(self.impedance, self.stackup, self.faces, self.line_gap)

    @cached_property
    def feed_x(self) -> float:
        (left, right), half = self._room.x, self.line["line_width"] / 2
        beside = self.line.get("line_gap", LINE_GAP) + VIA_PAD
        least = max(left, self.ground.x[0] + beside) + half
        if self.faces == "bottom":
            least = left + self._land + max(self.gap, LINE_GAP) + half
        most = min(right, self.ground.x[1] - beside) - half
        if least > most:
            raise ValueError(
                f"the area is too narrow for a feed line of {2e3 * half:g} mm: give a wider one"
            )
        if self.asked_x is None:
            usual = max(_FEED_SHARE * (right - left), least - left + 2 * (self.width + self.gap))
            return min(round(left + usual, 4), most)
        allowed = f"from {1e3 * least:.4g} to {1e3 * most:.4g} mm, to keep the line in the area"
        require(least - 1e-9 <= self.asked_x <= most + 1e-9, "feed_x", allowed, self.asked_x)
        return self.asked_x

    def structure(self, refine: float) -> Structure:
        below, edge = self._below, self.ground.y[1]
        tracks = [each for each in below.tracks if each.y[0] < edge]  # without the legs
        outline = Ground(self.ground.x, (self.ground.y[0], self.end))
        sheets = [*below.grounds, *tracks]
        whole = on_stackup(self.stackup, outline, sheets, [below.port], below.vias, refine)
        return replace(whole, mesh_frequency=ROUND_A_DESIGN[1] * self.top)  # for the curves too

    def region(self) -> Polygon:
        return self.stackup.copper(0, self._room)

    @cached_property
    def _room(self) -> Ground:
        left = max(self.area.x[0], self.ground.x[0] + self.edge)
        right = min(self.area.x[1], self.ground.x[1] - self.edge)
        low, high = self.area.y[0], min(self.area.y[1], self.end - self.edge)
        if min(right - left, high - low) < self.width + self.gap:
            across, deep = (1e3 * max(size, 0) for size in (right - left, high - low))
            raise ValueError(
                f"the area leaves {across:.4g} × {deep:.4g} mm within the board's edge clearance, "
                f"too little for tracks of {1e3 * self.width:g} mm with gaps of "
                f"{1e3 * self.gap:g} mm"
            )
        return Ground((left, right), (low, high))

    @property
    def _land(self) -> float:
        """The side of the square that a via brings up from a ground on the bottom."""
        size = 1e6 * math.prod(high - low for low, high in (self._room.x, self._room.y))
        return max(round(1e-3 * sure_contact(size, 1e3 * self.width), 4), VIA_PAD)

    @property
    def _below(self) -> FeedLayout:
        """That of an inverted-F."""
        width = self.line["line_width"]
        start, trace = self.feed_x - width / 2, min(self.width, width)
        short_end = start - _LAND_GAP
        if self.faces == "bottom":
            short_end, trace = max(short_end, self._room.x[0] + self._land), self._land
        spans = (short_end - trace, short_end), (start, start + trace)
        pitch = max(likely_path(self.top, self.stackup) / _STITCHES, 2 * VIA_PAD)
        legs = Legs(self.ground, self.stackup.levels, self.faces, *spans, self.end, pitch)
        return legs.on_line(width, self.line.get("line_gap"))
