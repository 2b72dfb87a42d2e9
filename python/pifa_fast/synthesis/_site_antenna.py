"""An inverted-F on its site: as the board's copper and as a footprint, from the same shapes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np
import shapely

from .._fabrication.footprint import Footprint, Pad
from .._fabrication.outlines import Shape, areas, grown, joined, mm, rectangle
from ..pcbs import items
from ..pcbs.pcb import Pcb
from ..structures.parts import Port, Sheet
from ..structures.printed import whole_arm
from ._site import OVERLAP, Foot, Site
from ._site_copper import MARGIN, SiteCopper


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
        site, board = self.site, self._copper.on_board()
        in_file = site.frame.in_file
        if not self._lands:
            return board
        name, pads = inductor_reference(site.pcb), []
        for number, land in enumerate(self._lands, 1):
            place = site.frame.point(*land.centroid.coords[0])
            pads.append(items.Pad(name, str(number), place, in_file(land), (site.layer,)))
        part = items.Component(name, "", "", tuple(pads))
        return replace(board, pads=[*board.pads, *pads], components=[*board.components, part])

    def footprint(self, note: str, old_pads: Sequence[items.Pad]) -> Footprint:
        made, seen = self._copper.footprint(note, old_pads), self._copper.seen
        for index, land in enumerate(self._lands, 3):
            made.pads.append(Pad(str(index), seen(land), 0, exposed=True))
        made.loads = [
            (seen(rectangle(mm(port.x), mm(port.y))), self.sizes["inductor"])
            for port in self._arm[1]
        ]
        return made

    @cached_property
    def _copper(self) -> SiteCopper:
        pads = self._feed_pads, [self._short_pad]
        via = self._foot.land(mm(self.sizes["feed_offset"]))
        return SiteCopper(self.site, self._tracks, *pads, via, self._clearance)

    @cached_property
    def _foot(self) -> Foot:
        found = self.site.foot(*self._mm("feed_offset", "trace"))
        if found is None:
            raise ValueError("the short finds no ground there")
        return found

    @cached_property
    def _joint(self) -> float:
        """Where the legs are clear of the pour. Below it they are pads, which have nets."""
        return min(self.site.gap + MARGIN, mm(self.sizes["leg"]) / 2)

    @cached_property
    def _feed_pads(self) -> list[Shape]:
        """The line, carried on until it covers its track's round end; and the foot of the leg."""
        trace, leg = self._mm("trace", "leg")
        half, start = self.site.line_width / 2, self.site.link.bounds[1]
        neck = rectangle((-half, half), (start, max(half, self._joint + MARGIN)))
        top = min(neck.bounds[3] + OVERLAP, leg)
        return [neck, rectangle((-trace / 2, trace / 2), (self._joint, top))]

    @cached_property
    def _short_pad(self) -> Shape:
        trace, offset = self._mm("trace", "feed_offset")
        across = trace * np.array([-0.5, 0.5]) - offset
        return rectangle(across, (-self._foot.depth, self._joint + MARGIN))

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
        shapes.append(rectangle(across, (self._feed_pads[1].bounds[3] - MARGIN, leg)))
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
