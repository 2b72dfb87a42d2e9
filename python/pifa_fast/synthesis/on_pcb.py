"""From a real board and an empty area of it to a printed inverted-F that matches there."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias, cast

from .._arguments.checks import (
    choice,
    collected_warnings,
    flag,
    must_be,
    positive,
    require,
    warn_each,
)
from .._arguments.frequencies import ROUND_A_DESIGN
from ..antenna import _number
from ..circuits.stock import Series
from ..pcbs._wiring import wired
from ..pcbs.items import Area, Pad, Point
from ..pcbs.pcb import Pcb
from ..pcbs.structure import PcbStructure
from ..structures._printed_inductor import Package, land_of
from ._inductors import OR_AN_INDUCTOR, inductors_at, warn_of_self_resonance
from ._locus import Try
from ._on_board import warn_of_outcome
from .printed import PrintedDesign

if TYPE_CHECKING:
    from .._fabrication.footprint import Footprint
    from ._site import Site

Hand: TypeAlias = Literal["left", "right"]


class Placement(NamedTuple):
    """Where a footprint goes, as KiCad's footprint properties take it.

    Attributes:
        position: the (x, y) of its origin in the board's file, in metres.
        rotation: in degrees. On the bottom, set it after the side.
        side: "top" or "bottom".
    """

    position: Point
    rotation: float
    side: str

    def __str__(self) -> str:
        x, y = (round(1e3 * each, 4) for each in self.position)
        return f"on the {self.side} at ({x:.10g}, {y:.10g}) mm, turned by {self.rotation:g} degrees"


@dataclass(frozen=True)
class PcbDesign(PrintedDesign):
    """An inverted-F in a real board, as `design_on_pcb` returns it.

    `io.write_kicad_footprint` takes it.

    Attributes:
        structure: the simplified board with the antenna.
        sizes: the `arm`, `leg`, `feed_offset`, `trace` and `meanders`, and a `depth` and a `tap` if
            they are needed, as in `printed_ifa`. Heights are measured from the area's edge.
        frequency, line_impedance: where it matches, in hertz, and to what, in ohms.
        hand: where the arm points, as seen from the top with the ground below it.
        placement: where its footprint goes.
    """

    structure: PcbStructure
    hand: str
    placement: Placement
    _footprint: Footprint = field(repr=False, compare=False)

    @property
    def pcb(self) -> Pcb:
        """All the board's copper, with the antenna."""
        return cast(Pcb, self.structure.simplification.pcb)

    @property
    def inductor_port(self) -> int | None:
        """The index of its port, by which `with_circuit` tries other values; or None."""
        name = self.pcb.components[-1].reference if self.inductor else None
        parts = self.structure.simplification.parts
        return next((part.port for part in parts if part.reference == name), None)


def design_on_pcb(
    frequency: float,
    pcb: Pcb,
    feed: Any,
    area: Sequence[float],
    impedance: float = 50,
    *,
    hand: Hand | None = None,
    trace: float | None = None,
    meanders: int | None = None,
    fit: Mapping[Any, Any] | None = None,
    bare: bool = False,
    detail: float = 1,
    surround: Callable[[PcbStructure], PcbStructure] | None = None,
    inductor: bool = False,
    values: Series = "E24",
    inductor_q: float = 40,
    library: Any = None,
    package: Package = "0402",
) -> PcbDesign:
    """Designs a printed inverted-F into an area of a real board, against its ground and its stack.

    The feed leg carries on the feed's line, where that comes nearest to the area. The match is that
    at the feed, through the line and the fitted parts. If 30 dB cannot be reached, a warning says
    why, and the best is returned. Copper in the area is taken as removed, with a warning.

    Args:
        frequency: in hertz.
        pcb: as `io.read_pcb` returns it.
        feed: a pad outside the area: its name, or its (x, y).
        area: (x1, x2, y1, y2) in the file's coordinates, in metres. One side faces the ground.
        impedance: the source's, in ohms.
        hand: whether the arm points "left" or "right", as seen from the top with the ground below
            it. By default it is the one that matches with the wider band.
        trace, meanders: as in `design_printed`.
        fit, bare, detail: as in `Pcb.structure`.
        surround: adds what lies round the board to each structure that is solved, as
            `PcbStructure.with_enclosure` does.
        inductor: whether an arm that is too short when straight gets an inductor in series.
        values, inductor_q, library, package: that part's, as in `design_printed`.

    Returns:
        A `PcbDesign`, with its `sizes` and its footprint's `placement`.
    """
    from ._site_antenna import SiteAntenna
    from ._site_search import SiteSearch

    frequency, impedance = positive("frequency", frequency), positive("impedance", impedance)
    if hand is not None:
        choice("hand", hand, Hand)
    require_surround(surround)
    land_of(package)
    is_asked = inductor is not None and flag("inductor", inductor)
    stock = inductors_at(frequency, values, inductor_q, library)
    site, old_pads = vacated(pcb, feed, area, fit, bare)
    hands = [each for each in (site, site.mirrored()) if hand in (None, each.hand)]

    doubts: dict[int, list[str]] = {}  # by the id of the structure that was tried

    def simplified(board: Pcb, more: Mapping[str, Any] | None = None) -> PcbStructure:
        highest = ROUND_A_DESIGN[1] * frequency
        with collected_warnings() as messages:
            whole = board.structure(
                feed,
                frequency=highest,
                fit={**(fit or {}), **(more or {})},
                bare=bare,
                detail=detail,
            )
            whole = surround(whole) if surround else whole
        doubts[id(whole)] = messages
        return whole

    search = SiteSearch(frequency, impedance, trace, meanders, simplified)
    best: Try[Any]
    if is_asked and (loaded := search.run_loaded(hands, package, stock)):
        site, best, obstacle = loaded
        sizes = best.solved.sizes | {"inductor": best.solved.part.load, "package": package}
        whole = search.loaded(site, sizes)[0]
        warn_of_self_resonance(best.solved.part, frequency)
    else:
        site, best, obstacle = search.run(hands)
        sizes = best.solved.sizes
        whole = cast(PcbStructure, best.solved.structure)  # which keeps what it has solved
        if obstacle and best.limit == "longest" and not is_asked:
            obstacle += OR_AN_INDUCTOR
    warn_of_outcome(best, frequency, impedance, obstacle)
    antenna, placement = SiteAntenna(site, sizes), placement_on(site)
    footprint = antenna.footprint(f"Place it {placement}.", old_pads)
    warn_each(doubts[id(whole)])
    return PcbDesign(whole, antenna.sizes, frequency, impedance, site.hand, placement, footprint)


def require_surround(surround: Any) -> None:
    if not (surround is None or callable(surround)):
        raise TypeError(must_be("surround", "a function from a structure to a structure", surround))


def vacated(
    pcb: Pcb, feed: Any, area: Sequence[float], fit: Mapping[Any, Any] | None, bare: bool
) -> tuple[Site, list[Pad]]:
    """The emptied area, and the pads that went from it."""
    from ..pcbs._naming import is_point, pad_for
    from ._empty_area import cleared
    from ._site import site_of

    if not isinstance(pcb, Pcb):
        raise TypeError(must_be("pcb", "a Pcb, as io.read_pcb returns it", pcb))
    box = _box(area)
    is_one = isinstance(feed, str | Pad) or is_point(feed)
    require(is_one, "feed", "one pad's name or its (x, y)", feed)
    empty = cleared(pcb, box, pad_for(pcb, feed))
    with collected_warnings():  # which the design's own structure gives
        wiring = wired(empty, feed, fit, bare)
    kept = set(map(id, empty.pads))
    return site_of(empty, box, wiring), [pad for pad in pcb.pads if id(pad) not in kept]


def placement_on(site: Site) -> Placement:
    return Placement(site.frame.point(0, 0), site.rotation, "bottom" if site.layer else "top")


def _box(area: Any) -> Area:
    import shapely

    allowed = "four coordinates (x1, x2, y1, y2)"
    if isinstance(area, str) or not hasattr(area, "__len__"):
        raise TypeError(must_be("area", allowed, area))
    require(len(area) == 4, "area", allowed, area)
    x1, x2, y1, y2 = (round(_number("area", each, "x"), 9) for each in area)
    require(x1 != x2 and y1 != y2, "area", allowed + " that span a rectangle", area)
    return shapely.box(x1, y1, x2, y2)
