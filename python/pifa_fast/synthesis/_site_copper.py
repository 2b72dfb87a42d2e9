"""New copper on its site: as the board's copper and as a footprint, from the same shapes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import shapely
from shapely.affinity import scale

from .._fabrication.footprint import GROUND_PAD, Footprint, Pad
from .._fabrication.outlines import Flat, Shape, areas, joined, mm
from ..pcbs import items
from ..pcbs.pcb import Pcb
from ..structures._printed_feed import VIA_RADIUS
from ._empty_area import solid
from ._site import Site

MARGIN = 0.05  # beyond the pour's clearance


@dataclass(frozen=True)
class SiteCopper:
    """In the site's frame. The `tracks` have no net, and the `via` is the land of a new one.

    The `clearance` lies outside the area, where the pour stays back from the new copper.
    """

    site: Site
    tracks: Shape
    feed_pads: Sequence[Shape]
    ground_pads: Sequence[Shape]
    via: Shape | None
    clearance: Shape

    def on_board(self) -> Pcb:
        """The board as it is once the footprint is placed and the pours are filled again."""
        site, via = self.site, self.via
        in_file, copper, drills = site.frame.in_file, [*site.pcb.copper], [*site.pcb.drills]
        if via:
            place = site.frame.point(*via.centroid.coords[0])
            drills.append(items.Drill(place, 2 * VIA_RADIUS, (0, len(copper) - 1)))
            for layer, ground in enumerate(site.grounds):
                antipad = in_file(via.buffer(site.gap) - ground.buffer(MARGIN))
                copper[layer] = (copper[layer] - antipad) | in_file(via)
        own = in_file(joined([self.tracks, *self.ground_pads, *self.feed_pads]))
        cut = in_file(self.clearance & site.grounds[site.layer].buffer(MARGIN))
        copper[site.layer] = (copper[site.layer] - cut) | own
        return replace(site.pcb, copper=[*map(solid, copper)], drills=drills)

    def seen(self, shape: Shape) -> Shape:
        """From the antenna's own side of the board, with the ground below it."""
        mirror = 1 if (self.site.hand == "right") == (self.site.layer == 0) else -1
        return scale(shape, mirror, 1, origin=(0, 0))

    def footprint(self, note: str, old_pads: Sequence[items.Pad]) -> Footprint:
        """What was solved of the `old_pads` goes with their parts, so this puts it back."""
        site, seen = self.site, self.seen
        made = Footprint([0, -mm(site.pcb.stackup.thickness)], [], note=note)
        made.origin = shapely.Point(0, 0)
        made.copper = [Flat(0, seen(piece)) for piece in areas(self.tracks)]
        made.pads = [Pad("1", seen(shape), 0, exposed=False) for shape in self.feed_pads]
        made.pads += [Pad(GROUND_PAD, seen(shape), 0, exposed=False) for shape in self.ground_pads]
        if self.via:
            made.pads.append(Pad(GROUND_PAD, seen(self.via), 0, False, mm(2 * VIA_RADIUS)))
        old = shapely.union_all([pad.shape for pad in old_pads if site.layer in pad.layers])
        for number, net in (
            ("1", site.line),
            (GROUND_PAD, site.grounds[site.layer] - self.clearance),
        ):
            pieces = areas(joined([site.frame.local(old) & net]))
            made.pads += [Pad(number, seen(piece), 0, exposed=False) for piece in pieces]
        made.keepouts = [(None, seen(site.frame.local(site.area)))]
        made.keepouts += [(0, seen(piece)) for piece in areas(self.clearance)]
        return made
