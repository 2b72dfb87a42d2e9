"""Where free-form copper may lie in an area of a real board. Shapes are in the site's frame."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from .._arguments.checks import warn
from .._fabrication.outlines import (
    ROUNDING,
    Shape,
    areas,
    from_above,
    grown,
    joined,
    mm,
    rectangle,
)
from ..pcbs._vacancy import Vacancy
from ..pcbs.structure import PcbStructure
from ..structures._printed_feed import VIA_PAD
from ..structures.polygons import Polygon
from ..synthesis._empty_area import solid
from ..synthesis._site import OVERLAP, Site
from ..synthesis._site_copper import MARGIN, SiteCopper
from ._lattice import sure_contact

_SLACK = 0.02  # between a pour and the area's edge, which counts as none
_SETBACK = 0.5  # up to which a pad carries the whole pour on to that edge
_ROUNDED = 0.15  # of a pour's corner, which the simplified board has square
_LEAST_CONTACT = 1.0
_STAND_IN_TRACE = 0.8
_STUB_GAP = 2.0  # from the line


class _Contact(NamedTuple):
    """A `span` of the area's side that lies `at` this place on the `axis`, and faces `outward`.

    The pour starts within the `setback` behind it.
    """

    axis: int
    outward: int
    at: float
    span: tuple[float, float]
    setback: float = _SLACK

    def strip(self, end: float, start: float = 0) -> Shape:
        across = self.at + self.outward * np.array([start, end])
        return rectangle(*np.round([across, self.span], 6)[:: 1 - 2 * self.axis])


@dataclass(frozen=True)
class FreeSite:
    """The least `width` and `gap` of the new copper, and its clearance from the board's `edge`.

    New copper meets the board's at three kinds of joint. The *neck* carries the line into the area.
    A *contact* is a stretch of the area's edge that the pour reaches, or nearly. Where there is
    none, a *stub* brings the ground to that edge from further back, or from another layer.
    """

    site: Site
    width: float
    gap: float
    edge: float

    @cached_property
    def bare(self) -> SiteCopper:
        """The joints alone."""
        return self.copper(shapely.Polygon())

    def copper(self, shaped: Shape) -> SiteCopper:
        """The pour beside it is held as pads, since a pour stays back from copper with no net."""
        near, (stub, via) = grown(shaped, self._depth + _SLACK), self._stub
        pads = areas(stub)
        for contact, strip in zip(self._contacts, self._strips, strict=True):
            held = strip if contact.setback > _SLACK else strip & near
            pads += [piece.envelope for piece in areas(held)]
        tracks = grown(shaped, MARGIN) & joined([shaped, self._neck, *pads])
        return SiteCopper(self.site, joined(areas(tracks)), [self._neck], pads, via, self._slots)

    @property
    def has_ground(self) -> bool:
        return bool(self._contacts or self._stub[0])

    @cached_property
    def vacancy(self) -> Vacancy:
        """The stand-in runs round the area, so that all that lies beside it is kept finely."""
        site, board = self.site, self.bare.on_board()
        inner = self._piece_at_feed(grown(self._allowed, -self._apart), 2 * self._apart)
        ring = inner - grown(inner, -_STAND_IN_TRACE)
        leg = shapely.shortest_line(shapely.Point(0, self._neck.bounds[3]), ring)
        leg = leg.buffer(min(site.line_width, _STAND_IN_TRACE) / 2, cap_style="square")
        copper = [*board.copper]
        copper[site.layer] = solid(copper[site.layer] | site.frame.in_file(ring | leg))
        joints = site.frame.in_file(joined([self._neck, self._stub[0], *self._strips]))
        vias = tuple(board.drills[len(site.pcb.drills) :])
        return Vacancy(replace(board, copper=copper), site.area, site.layer, joints, vias)

    def region(self, whole: PcbStructure) -> Polygon:
        """It meets the ground only where the real board and the simplified one both have it."""
        site = self.site
        solved = site.frame.local(whole.simplification.copper[site.layer])
        stubs = [_Contact(1, -1, 0, each.bounds[::2]) for each in areas(self._stub[0])]
        contacts = [
            each for each in self._contacts + stubs if not areas(each.strip(OVERLAP) - solved)
        ]
        if not contacts:
            warn(
                "no ground is within reach of the area's edge, so the antenna can have no short: "
                "let the area reach the pour"
            )
        opened = [self._widened(each).strip(self._apart + MARGIN) for each in contacts]
        spared = joined([self._area, grown(self._neck, self._apart + MARGIN), *opened])
        others = (site.grounds[site.layer] | site.line | solved) - spared | site.other_nets
        blocked = grown(joined(areas(others)), self._apart)
        return self.polygon(self._piece_at_feed(self._allowed - blocked, 0))

    def polygon(self, shape: Shape) -> Polygon:
        """In the structure's own axes."""
        placed = shapely.transform(self.site.frame.in_file(shape), lambda at: at * self._flip)
        return self.site.pcb.stackup.copper(self.site.layer, placed)

    def shape(self, polygons: Sequence[Polygon]) -> Shape:
        above = joined([from_above(each._rings) for each in polygons])
        local = self.site.frame.local(shapely.transform(above, lambda at: 1e-3 * at * self._flip))
        return shapely.set_precision(local, ROUNDING)

    @property
    def _flip(self) -> tuple[int, int]:
        return 1, -1 if self.site.pcb.y_down else 1

    @property
    def _apart(self) -> float:
        return max(self.site.gap, self.gap)

    @property
    def _depth(self) -> float:
        """Of a contact's pad, which reaches past the pour's clearance."""
        return max(self.site.gap + MARGIN, OVERLAP)

    @cached_property
    def _area(self) -> Shape:
        return shapely.set_precision(self.site.frame.local(self.site.area), ROUNDING)

    @cached_property
    def _allowed(self) -> Shape:
        return joined(areas(self._area & grown(self.site.board, -self.edge)))

    @cached_property
    def _neck(self) -> Shape:
        """It covers the round end of the line's track, and ends clear of the pour."""
        left, start, right, _ = self.site.link.bounds
        return rectangle((left, right), (start, max(right, self.site.gap + MARGIN)))

    @cached_property
    def _slots(self) -> Shape:
        """Where the pour stays back from the neck."""
        return joined(areas(grown(self._neck, self.site.gap) - self._area))

    @cached_property
    def _contacts(self) -> list[_Contact]:
        """With the least setback at which much of the pour is met, and not just a stump."""

        def within(setback: float) -> list[_Contact]:
            sides = (side._replace(setback=setback) for side in self._sides)
            return [each for side in sides for each in self._along(side)]

        found = [within(each) for each in (_SLACK, _SETBACK / 2, _SETBACK)]
        lengths = np.array([sum(np.ptp(each.span) for each in contacts) for contacts in found])
        return found[int((lengths >= lengths.max() / 2).argmax())]

    @property
    def _strips(self) -> list[Shape]:
        return [each.strip(each.setback + self._depth) for each in self._contacts]

    @property
    def _sides(self) -> list[_Contact]:
        spans = self._area.bounds[::2], self._area.bounds[1::2]
        return [
            _Contact(axis, outward, spans[axis][outward > 0], spans[1 - axis])
            for axis in (0, 1)
            for outward in (-1, 1)
        ]

    def _along(self, side: _Contact) -> Iterator[_Contact]:
        def part_of(shape: Shape) -> _Contact:
            return side._replace(span=shape.bounds[1 - side.axis :: 2])

        site, end = self.site, side.setback + self._depth
        missing = areas(side.strip(end, side.setback) - (site.grounds[site.layer] - self._slots))
        if side.setback > _SLACK:
            in_way = grown(site.other_nets | site.line | self._neck, site.gap)
            missing += areas(side.strip(side.setback) & in_way)
            missing += areas(side.strip(side.setback) - site.board)
        lost = joined([part_of(each).strip(1) for each in missing])
        parts = map(part_of, areas(side.strip(1) - lost))
        return (each for each in parts if np.ptp(each.span) >= _LEAST_CONTACT)

    def _widened(self, contact: _Contact) -> _Contact:
        """Over the pour's round corners, and round the area's own."""
        ends = self._area.bounds[1 - contact.axis :: 2]
        low, high = (self._apart + MARGIN if at in ends else _ROUNDED for at in contact.span)
        return contact._replace(span=(contact.span[0] - low, contact.span[1] + high))

    @cached_property
    def _stub(self) -> tuple[Shape, Shape | None]:
        """It and the land of its via. It is empty if it is not needed, or finds no ground."""
        widest = round(sure_contact(self._allowed.area, self.width), 1)
        for width in () if self._contacts else (widest, widest / 2):
            if offsets := self.site.offsets(width):
                wanted = round(_STUB_GAP + (self.site.line_width + width) / 2, 1)
                offset = min(max(wanted, offsets[0]), offsets[1])
                if foot := self.site.foot(offset, width):
                    start = -foot.depth - foot.has_via * mm(VIA_PAD) / 2
                    across = width * np.array([-0.5, 0.5]) - offset
                    return rectangle(across.round(6), (start, 0)), foot.land(offset)
        return shapely.Polygon(), None

    def _piece_at_feed(self, shape: Shape, reach: float) -> Shape:
        found = [piece for piece in areas(joined([shape])) if piece.dwithin(self._neck, reach)]
        if not found:
            raise ValueError(
                f"the area has no room for copper at the feed line, {self.edge:g} mm from the "
                f"board's edge and {self._apart:g} mm from other copper: give a larger area"
            )
        return max(found, key=lambda piece: piece.area)


def free_site(site: Site, width: float, gap: float, edge: float) -> FreeSite:
    """A stub goes on the side with less room, if it finds the ground there."""
    hands = sorted((site, site.mirrored()), key=lambda each: -each.room[1])
    sites = [FreeSite(each, width, gap, edge) for each in hands]
    return next((each for each in sites if each.has_ground), sites[0])
