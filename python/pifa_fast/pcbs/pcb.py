"""A printed circuit board as its files draw it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .._arguments.checks import positive, real, require
from ._feeds import likely_feeds
from ._wiring import wired
from .drawn import DrawnPcb
from .items import Pad
from .structure import PcbStructure, simplified

DETAILS = 0.25, 8, "from 0.25 to 8"


def checked_detail(detail: Any) -> float:
    (least, most, allowed), number = DETAILS, real("detail", detail)
    require(least <= number <= most, "detail", allowed, number)
    return number


@dataclass(frozen=True, repr=False)
class Pcb(DrawnPcb):
    """All the copper of a real board, as `io.read_pcb` returns it.

    Sizes are in metres, and places are those of the board's own file.

    Args:
        outline: the board with its cut-outs, as a shapely polygon. Drills are not cut from it.
        copper: each layer's from the top down, as one shapely geometry. Plated holes are filled.
        stackup: it has one `CopperLayer` for each of those.
        drills: the vias, and the holes of pads.
        pads: all that have copper.
        components: the parts, if the file names them.
        layer_names: one for each copper layer.
        y_down: whether y runs down as seen from the top, as it does in a KiCad file.
        assumptions: a sentence for each thing that the file leaves open.
    """

    def structure(
        self,
        feed: Any = None,
        *,
        frequency: float,
        fit: Mapping[Any, Any] | None = None,
        bare: bool = False,
        detail: float = 1,
        open_pads: bool = False,
    ) -> PcbStructure:
        """Simplifies the board to what matters to the antenna at a feed.

        Args:
            feed: a pad's name such as "C6.2", an (x, y) in the file's coordinates, or a list of
                them. By default it is the likely pad, if that is plain.
            frequency: the highest that will be solved, in hertz.
            fit: parts to fit in place of the file's values, by reference. Each is a number in
                henries, farads or ohms as the reference's letter says, a text such as "2.2nH", a
                `Load`, 0 for a link, or None to leave it open.
            bare: whether to fit only the parts in `fit`.
            detail: 2 about halves the error of all that is neglected, and keeps more vias.
            open_pads: whether the empty pads of the matching network get ports, for parts that
                are yet to be chosen. One in series then holds a link. Those in `fit` stay so.

        Returns:
            A `PcbStructure`, which is a `Structure`. Its first ports are the feeds.
        """
        frequency, detail = positive("frequency", frequency), checked_detail(detail)
        require(frequency >= 1e6, "frequency", "in hertz, and at least 1 MHz", frequency)
        return simplified(self, wired(self, feed, fit, bare, open_pads), frequency, detail)

    def likely_feeds(self) -> list[Pad]:
        """Finds the printed antennas by their shape, and follows the copper from each.

        Returns:
            The pads that may be fed, the likeliest first. `structure` takes one as its `feed`.
        """
        return likely_feeds(self)
