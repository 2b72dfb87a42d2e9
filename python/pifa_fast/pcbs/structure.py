"""The structure that stands for a real board."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

from .. import _constants
from .._arguments.checks import collected_warnings, warn, warn_each
from ..solutions._solver import Solver
from ..structures._part_checks import Span, checked_span
from ..structures.parts import Block, Sheet
from ..structures.structure import Structure
from ._solver import PcbSolver, is_solvable
from ._surroundings import (
    GAP,
    PLASTIC_EPS_R,
    PLASTIC_TAN_DELTA,
    WALL,
    gaps_of,
    mirrored_parts,
    shell,
)
from ._vacancy import Vacancy
from ._wiring import FeedPad, Wiring
from .drawn import DrawnPcb
from .items import Area, FittedPart, Pad, Point

_TESTED_REFINE = 0.75  # a board's many short edges make a mesh that is fine already
_LEAST_FEATURE = 0.45e-3  # just under the width of most antennas' tracks
# The share of the detail, and the refine, that are tried in turn for a board with many unknowns.
_ECONOMIES = (1, _TESTED_REFINE), (1, 0.6), (0.5, 0.6), (0.25, 0.5)


@dataclass(frozen=True, eq=False, repr=False)
class Simplification:
    """What was made of a board. Areas are shapely geometries in the file's coordinates.

    Args:
        pcb: the board as it was read.
        feeds: the pad of each feed, in the order of the ports.
        parts: those on the antenna's nets. Each that is not open has a port, after the feeds.
        frequency, detail: as given to `Pcb.structure`. A board that is too large has less detail.
        body: where stitched pours and all among them became one, with no dielectric inside.
        copper: for each layer, the metal that is solved.
        track_ends: where tracks near the antenna enter the pours or cross a slot. Each has a
            loaded port, after those of the parts.
        assumptions: a sentence for each thing that the file or the call leaves open.
    """

    pcb: DrawnPcb
    feeds: tuple[Pad, ...]
    parts: tuple[FittedPart, ...]
    frequency: float
    detail: float
    body: Area
    copper: tuple[Area, ...]
    track_ends: tuple[Point, ...]
    assumptions: tuple[str, ...]
    _feed_grounds: tuple[Pad | None, ...]
    _parts: dict[str, Any]
    _vacancy: Vacancy | None = None

    @property
    def _track_ports(self) -> range:
        count = len(self._parts["ports"])
        return range(count - len(self.track_ends), count)

    @property
    def _wiring(self) -> Wiring:
        return Wiring(tuple(map(FeedPad, self.feeds, self._feed_grounds)), self.parts)


@dataclass(frozen=True, repr=False)
class PcbStructure(Structure):
    """A `Structure` that `Pcb.structure` made. Its `mesh_error` covers the simplification too.

    It is the board as seen from the top, with the top copper at z = 0 and the rest below. Its x and
    y are the file's, but y changes its sign if it runs down in the file, as in KiCad's own exports.
    Its `refine` is 0.75, which boards are tested with.

    Args:
        simplification: what was made of the board.
    """

    simplification: Simplification = field(kw_only=True, compare=False)

    def __post_init__(self) -> None:
        super().__post_init__()
        pcb = self.simplification.pcb
        if pcb.y_down and (name := next(mirrored_parts(self, pcb.outline), None)):
            warn(
                f"{name} lies off the board, but its mirror image lies on it: the structure's y is "
                "minus the file's. with_box and with_block take the file's coordinates"
            )

    def with_box(
        self, x: Span, y: Span, z: Span, *, conductivity: float | None = None
    ) -> PcbStructure:
        """Adds a closed box of metal, such as a battery or a shield can.

        It is joined to any copper that it touches.

        Args:
            x: its two ends in the file's coordinates, in metres.
            y: likewise.
            z: its two ends above the top copper. The bottom copper is at `-pcb.stackup.thickness`.
            conductivity: in S/m, where its metal is not the structure's.

        Returns:
            A new `PcbStructure`.
        """
        faces = Sheet.box(*self._spans(x, y, z), conductivity=conductivity)
        return replace(self, sheets=[*self.sheets, *faces])

    def with_block(
        self, x: Span, y: Span, z: Span, eps_r: float, tan_delta: float = 0.0
    ) -> PcbStructure:
        """Adds a box of dielectric, such as a display's glass. It takes nothing from the board.

        Args:
            x, y, z: as for `with_box`.
            eps_r: its relative permittivity.
            tan_delta: its loss tangent.

        Returns:
            A new `PcbStructure`.
        """
        x, y, z = self._spans(x, y, z)
        return replace(self, blocks=[Block(x, y, z, eps_r, tan_delta), *self.blocks])

    def with_enclosure(
        self,
        gap: float | tuple[float, float, float] = GAP,
        wall: float = WALL,
        eps_r: float = PLASTIC_EPS_R,
        tan_delta: float = PLASTIC_TAN_DELTA,
    ) -> PcbStructure:
        """Adds a rectangular plastic shell round the board, and round all that was added to it.

        Args:
            gap: the air inside it, in metres: one length, or those (beside, above, below).
            wall: its thickness, in metres.
            eps_r: its relative permittivity. The default is that of ABS or polycarbonate.
            tan_delta: its loss tangent.

        Returns:
            A new `PcbStructure`.
        """
        pcb = self.simplification.pcb
        board = self._spans(
            pcb.outline.bounds[::2], pcb.outline.bounds[1::2], (-pcb.stackup.thickness, 0)
        )
        blocks = shell(self, gaps_of(gap), wall, eps_r, tan_delta, board)
        return replace(self, blocks=[*blocks, *self.blocks])

    def _spans(self, *given: Span) -> list[Any]:
        """From the file's coordinates to the structure's."""
        signs = 1, -1 if self.simplification.pcb.y_down else 1, 1
        return [
            tuple(sorted(sign * end for end in checked_span(name, span)))
            for name, sign, span in zip("xyz", signs, given, strict=True)
        ]

    def _redrawn(self, wiring: Wiring, detail: float, refine: float) -> PcbStructure | None:
        """With its circuit and all that the user added; or None if any of its own was changed."""
        old = self.simplification
        parts: dict[str, Any] = {}
        for kind in ("sheets", "blocks", "vias"):
            present, own = getattr(self, kind), old._parts[kind]
            parts[kind] = [part for part in present if part not in own]
            if len(present) - len(parts[kind]) < len(own):
                return None
        with collected_warnings():  # which the structure has given
            new = _simplification(old.pcb, wiring, old.frequency, detail, old._vacancy)
            parts = {kind: [*added, *new._parts[kind]] for kind, added in parts.items()}
            ports = [*new._parts["ports"], *self.ports[old._track_ports.stop :]]
            moved = zip(old.parts, new.parts, strict=True)
            pairs = [(i, i) for i in range(len(old.feeds))] + [(a.port, b.port) for a, b in moved]
            for was, now in pairs:
                if was is not None and now is not None and was < len(self.ports):
                    port = self.ports[was]
                    ports[now] = replace(ports[now], load=port.load, network=port.network)
            return replace(self, ports=ports, refine=refine, simplification=new, **parts)

    def _doubts(self) -> list[str]:
        """Less those of the gaps between its own sheets, which are real."""
        own = self.simplification._parts["sheets"]

        def is_idle(doubt: str) -> bool:
            gap = re.search(r"sheets\[(\d+)\] and sheets\[(\d+)\] is tiny", doubt)
            return gap is not None and all(self.sheets[int(i)] in own for i in gap.groups())

        return [doubt for doubt in super()._doubts() if not is_idle(doubt)]

    def _solver(self, top: float, feed: None = None) -> Solver:
        self._require_feed()
        return PcbSolver(self, top)


def simplified(
    pcb: DrawnPcb, wiring: Wiring, frequency: float, detail: float, vacancy: Vacancy | None = None
) -> PcbStructure:
    """With a coarser mesh, and then with less detail, if it could not be solved otherwise."""
    for share, refine in _ECONOMIES:
        with collected_warnings() as doubts:
            made = _simplification(pcb, wiring, frequency, share * detail, vacancy)
            whole = _structure(made, refine)
        if is_solvable(whole, frequency):
            break
    if refine < _TESTED_REFINE:
        doubts = [doubt for doubt in doubts if not doubt.startswith("refine = ")]
        doubts.append(
            f"the board is too large or too intricate for detail = {detail:g} on the tested mesh, "
            f"so it has detail = {share * detail:g} and refine = {refine}: check mesh_error"
        )
    warn_each(doubts)
    return whole


def _structure(made: Simplification, refine: float) -> PcbStructure:
    pcb, frequency = made.pcb, made.frequency
    return PcbStructure(
        **made._parts,
        conductivity=pcb.stackup._foils[0].conductivity,
        refine=refine,
        tested_refine=_TESTED_REFINE,
        least_feature=min(_LEAST_FEATURE, _constants.SPEED_OF_LIGHT / frequency / 200),
        mesh_frequency=frequency,
        simplification=made,
    )


def _simplification(
    pcb: DrawnPcb, wiring: Wiring, frequency: float, detail: float, vacancy: Vacancy | None
) -> Simplification:
    from ._simplification.drawing import drawing_of

    drawing = drawing_of(pcb, wiring, frequency, detail, vacancy)
    return Simplification(
        pcb,
        tuple(feed.pad for feed in wiring.feeds),
        wiring.parts,
        frequency,
        detail,
        drawing.body,
        drawing.copper,
        drawing.track_ends,
        (*pcb.assumptions, *wiring.assumptions, *drawing.assumptions),
        tuple(feed.ground for feed in wiring.feeds),
        drawing.parts,
        vacancy,
    )
