"""From a real board and an empty area of it to free-form copper that covers the bands there."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, cast

from .._arguments.checks import collected_warnings
from .._arguments.frequencies import ROUND_A_DESIGN
from .._jobs.progress import stage
from ..antenna import _number
from ..bands import checked_bands, span_of
from ..pcbs._wiring import wired
from ..pcbs.pcb import Pcb, checked_detail
from ..pcbs.structure import PcbStructure, simplified
from ..structures._printed_feed import EDGE_CLEARANCE
from ..structures.polygons import Polygon
from ..synthesis.on_pcb import Placement, placement_on, require_surround, vacated
from .design import FreeFormDesign
from .synthesis import synthesize

if TYPE_CHECKING:
    from .._fabrication.footprint import Footprint


@dataclass(frozen=True, kw_only=True)
class PcbFreeFormDesign(FreeFormDesign):
    """Free-form copper in a real board, as `synthesize_on_pcb` returns it.

    It is a `FreeFormDesign`, whose `structure` is a `PcbStructure`. `io.write_kicad_footprint`
    takes it.

    Attributes:
        placement: where its footprint goes.
    """

    placement: Placement
    _joints: tuple[Polygon, ...] = field(repr=False, compare=False)
    _footprint: Footprint = field(repr=False, compare=False)

    @property
    def pcb(self) -> Pcb:
        """All the board's copper, with the antenna."""
        return cast(Pcb, cast(PcbStructure, self.structure).simplification.pcb)

    @property
    def _new_copper(self) -> tuple[Polygon, ...]:
        return *self.polygons, *self._joints


def synthesize_on_pcb(
    pcb: Pcb,
    feed: Any,
    area: Sequence[float],
    bands: Any,
    min_width: float = 0.5e-3,
    *,
    min_gap: float | None = None,
    edge_clearance: float = EDGE_CLEARANCE,
    fit: Mapping[Any, Any] | None = None,
    bare: bool = False,
    detail: float = 1,
    surround: Callable[[PcbStructure], PcbStructure] | None = None,
    **search: Any,
) -> PcbFreeFormDesign:
    """Shapes the copper in an area of a real board, for the best worst case over the bands.

    The feed's line is carried on into the area. The new copper is joined to that line and perhaps
    to the ground, and keeps its gap from all other nets. The figures are those at the feed, through
    the line and the fitted parts. Copper in the area is taken as removed, with a warning.

    Args:
        pcb, feed, area: as in `design_on_pcb`.
        bands, min_width, min_gap: as in `synthesize`.
        edge_clearance: of the new copper from the board's edge and its bare holes, in metres.
        fit, bare, detail: as in `Pcb.structure`.
        surround: adds what lies round the board, as `PcbStructure.with_enclosure` does.
        search: the other arguments of `synthesize`, such as `most_parts`, `seed` and `effort`.

    Returns:
        A `PcbFreeFormDesign`, with its footprint's `placement`.
    """
    from .._fabrication.outlines import areas, joined, mm
    from ._free_site import free_site

    highest = ROUND_A_DESIGN[1] * span_of(bands := checked_bands(bands))[1]
    width = _number("min_width", min_width, "length")
    gap = width if min_gap is None else _number("min_gap", min_gap, "length")
    edge, detail = _number("edge_clearance", edge_clearance, "thickness"), checked_detail(detail)
    require_surround(surround)
    site, old_pads = vacated(pcb, feed, area, fit, bare)
    free = free_site(site, *mm([width, gap, edge]))
    stage("simplifying the board", 0.02)
    empty = free.bare.on_board()
    whole = simplified(empty, wired(empty, feed, fit, bare), highest, detail, free.vacancy)
    region = free.region(whole)
    whole = surround(whole) if surround else whole
    made = synthesize(whole, region, 0, bands, min_width, min_gap=min_gap, **search)

    copper, placement = free.copper(free.shape(made.polygons)), placement_on(free.site)
    footprint = copper.footprint(f"Place it {placement}.", old_pads)
    footprint.parts = list(made._ladders.values())
    solved = [*whole.simplification.copper]
    solved[site.layer] |= free.site.frame.in_file(copper.tracks)
    simplification = replace(whole.simplification, pcb=copper.on_board(), copper=tuple(solved))
    with collected_warnings():  # which it has given
        finished = replace(cast(PcbStructure, made.structure), simplification=simplification)
    made = replace(made, structure=finished)
    joints = areas(joined([*free.bare.feed_pads, *free.bare.ground_pads]))
    return PcbFreeFormDesign(
        **{each.name: getattr(made, each.name) for each in fields(made)},
        placement=placement,
        _joints=tuple(map(free.polygon, joints)),
        _footprint=footprint,
    )
