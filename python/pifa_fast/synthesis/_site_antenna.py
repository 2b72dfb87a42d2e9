"""An inverted-F on its site: as the board's copper and as a footprint, from the same shapes."""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
import shapely
from shapely.affinity import scale

from .._fabrication.footprint import GROUND_PAD, Footprint, Pad
from .._fabrication.outlines import Flat, Shape, areas, grown, joined, mm, rectangle
from ..pcbs import items
from ..pcbs.pcb import Pcb
from ..structures._printed_feed import VIA_PAD, VIA_RADIUS
from ..structures.parts import Port, Sheet
from ..structures.printed import whole_arm
from ._empty_area import solid
from ._site import OVERLAP, Foot, Site

_MARGIN = 0.05  # beyond the pour's clearance


def inductor_reference(pcb: Pcb) -> str:
    """The first that the board has not used."""
    taken = {part.reference.upper() for part in pcb.components}
    return next(name for number in count(1) if (name := f"L{number}") not in taken)


@dataclass(frozen=True)
class SiteAntenna:
    """`sizes` are those of a `Layout`, in metres. The legs are measured from the area's edge."""

    site: Site
    sizes: dict[str, Any]

    def on_board(self) -> Pcb:
        """The board as it is once the footprint is placed and the pours are filled again."""
        site, via = self.site, self._via
        in_file, copper, drills = site.frame.in_file, [*site.pcb.copper], [*site.pcb.drills]
        if via:
            place = site.frame.point(*via.centroid.coords[0])
            drills.append(items.Drill(place, 2 * VIA_RADIUS, (0, len(copper) - 1)))
            for layer, ground in enumerate(site.grounds):
                antipad = in_file(via.buffer(site.gap) - ground.buffer(_MARGIN))
                copper[layer] = (copper[layer] - antipad) | in_file(via)
        own = in_file(joined([self._tracks, self._short_pad, *self._feed_pads]))
        cut = in_file(self._clearance & site.grounds[site.layer].buffer(_MARGIN))
        copper[site.layer] = (copper[site.layer] - cut) | own
        board = replace(site.pcb, copper=[*map(solid, copper)], drills=drills)
        if not self._lands:
            return board
        name, pads = inductor_reference(site.pcb), []
        for number, land in enumerate(self._lands, 1):
            place = site.frame.point(*land.centroid.coords[0])
            pads.append(items.Pad(name, str(number), place, in_file(land), (site.layer,)))
        part = items.Component(name, "", "", tuple(pads))
        return replace(board, pads=[*board.pads, *pads], components=[*board.components, part])

    @property
    def rotation(self) -> float:
        """As KiCad counts it: anticlockwise from the top, after a flip from up to down."""
        away = self.site.frame.y.conjugate() if self.site.pcb.y_down else self.site.frame.y
        up = -1j if self.site.layer else 1j
        return float(round(math.degrees(cmath.phase(away / up))) % 360)

    def footprint(self, note: str, old_pads: Sequence[items.Pad]) -> Footprint:
        """As seen from the antenna's own side of the board, with the ground below it.

        What was solved of the `old_pads` goes with their parts, so the footprint puts it back.
        """
        site = self.site
        mirror = 1 if (site.hand == "right") == (site.layer == 0) else -1

        def seen(shape: Shape) -> Shape:
            return scale(shape, mirror, 1, origin=(0, 0))

        made = Footprint([0, -mm(site.pcb.stackup.thickness)], [], note=note)
        made.origin = shapely.Point(0, 0)
        made.copper = [Flat(0, seen(piece)) for piece in areas(self._tracks)]
        made.pads = [Pad("1", seen(shape), 0, exposed=False) for shape in self._feed_pads]
        made.pads.append(Pad(GROUND_PAD, seen(self._short_pad), 0, exposed=False))
        if self._via:
            made.pads.append(Pad(GROUND_PAD, seen(self._via), 0, False, mm(2 * VIA_RADIUS)))
        for index, land in enumerate(self._lands, 3):
            made.pads.append(Pad(str(index), seen(land), 0, exposed=True))
        made.loads = [
            (seen(rectangle(mm(port.x), mm(port.y))), self.sizes["inductor"])
            for port in self._arm[1]
        ]
        old = shapely.union_all([pad.shape for pad in old_pads if site.layer in pad.layers])
        for number, net in (
            ("1", site.line),
            (GROUND_PAD, site.grounds[site.layer] - self._clearance),
        ):
            pieces = areas(joined([site.frame.local(old) & net]))
            made.pads += [Pad(number, seen(piece), 0, exposed=False) for piece in pieces]
        made.keepouts = [(None, seen(site.frame.local(site.area)))]
        made.keepouts += [(0, seen(piece)) for piece in areas(self._clearance)]
        return made

    @cached_property
    def _foot(self) -> Foot:
        found = self.site.foot(*self._mm("feed_offset", "trace"))
        if found is None:
            raise ValueError("the short finds no ground there")
        return found

    @cached_property
    def _via(self) -> Shape | None:
        centre = shapely.Point(-mm(self.sizes["feed_offset"]), -self._foot.depth)
        return centre.buffer(mm(VIA_PAD) / 2, quad_segs=4) if self._foot.has_via else None

    @cached_property
    def _joint(self) -> float:
        """Where the legs are clear of the pour. Below it they are pads, which have nets."""
        return min(self.site.gap + _MARGIN, mm(self.sizes["leg"]) / 2)

    @cached_property
    def _feed_pads(self) -> list[Shape]:
        """The line, carried on until it covers its track's round end; and the foot of the leg."""
        trace, leg = self._mm("trace", "leg")
        half, start = self.site.line_width / 2, self.site.link.bounds[1]
        neck = rectangle((-half, half), (start, max(half, self._joint + _MARGIN)))
        top = min(neck.bounds[3] + OVERLAP, leg)
        return [neck, rectangle((-trace / 2, trace / 2), (self._joint, top))]

    @cached_property
    def _short_pad(self) -> Shape:
        trace, offset = self._mm("trace", "feed_offset")
        across = trace * np.array([-0.5, 0.5]) - offset
        return rectangle(across, (-self._foot.depth, self._joint + _MARGIN))

    @cached_property
    def _arm(self) -> tuple[list[Sheet], list[Port]]:
        sizes = {name: size for name, size in self.sizes.items() if name not in ("leg", "tap")}
        return whole_arm(-sizes["feed_offset"] - sizes["trace"] / 2, self.sizes["leg"], **sizes)

    @cached_property
    def _lands(self) -> list[Shape]:
        """The inductor's square pads, if there is one."""
        lands = []
        for port in self._arm[1]:
            (left, right), (low, high) = mm(port.x), mm(port.y)
            spans = (left - (high - low), left), (right, right + (high - low))
            lands += [shapely.set_precision(rectangle(span, (low, high)), 1e-6) for span in spans]
        return lands

    @cached_property
    def _tracks(self) -> Shape:
        sizes, (trace, offset, leg) = self.sizes, self._mm("trace", "feed_offset", "leg")
        shapes = [rectangle(mm(sheet.x), mm(sheet.y)) for sheet in self._arm[0]]
        across = trace * np.array([-0.5, 0.5])
        shapes.append(rectangle(across - offset, (self._joint, leg)))
        shapes.append(rectangle(across, (self._feed_pads[1].bounds[3] - _MARGIN, leg)))
        if "tap" in sizes:
            shapes.append(rectangle((-offset, 0), (mm(sizes["tap"]), leg)))
        return joined([shapely.set_precision(shape, 1e-6) for shape in shapes])

    @cached_property
    def _clearance(self) -> Shape:
        """Outside the area, where the pour stays back from the new copper."""
        site = self.site
        near = grown(joined([self._tracks, *self._feed_pads]), site.gap)
        spared = [site.frame.local(site.area), self._short_pad]
        return joined(areas(near - shapely.union_all(spared)))

    def _mm(self, *names: str) -> list[float]:
        return [mm(self.sizes[name]) for name in names]
