"""Sizes an inverted-F on a real board with few of that board's costly solves.

A plain ground of the same size stands in for it, and chooses the hand and the layout. Each solve of
the real board shows how far the two dips differ, and the plain one is designed again with its dip
shifted by as much. That is space mapping (Bandler and others, 1994). Where it gains too little,
Broyden's method on the real board does the rest.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple, cast

import numpy as np
import shapely

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Floats
from .._fabrication.outlines import mm
from .._jobs.progress import stage
from ..antenna import Ground
from ..pcbs.structure import PcbStructure
from ..structures._printed_inductor import Package, land_of
from ..structures.printed import printed_ifa
from ..structures.stackup import CopperLayer, Stackup
from ..structures.structure import Structure
from ._arm_layout import Layout, layouts, likely_path, mean_dielectric
from ._arm_search import ArmSearch, Drawn, best_of, is_far_too_short, obstacle_of
from ._feed_search import MATCHED_S11
from ._inductors import OR_AN_INDUCTOR, Inductor
from ._loaded_arm import COARSE, Loaded, best_loaded
from ._loaded_layout import loaded_layout
from ._locus import Dip, Try
from ._site import REACH, Site
from ._site_antenna import SiteAntenna, inductor_reference

_LARGEST_SHIFT = np.array([0.3, 1.0])  # of a miss: beyond it, the plain board says nothing
_MOST_MAPPINGS = 5
_MOST_SOLVES = 8  # of the real board
_SURE_DOUBT = 0.03  # of where the dip lies, once the plain board has been corrected
_RIVAL_ROOM = 0.6  # of the other hand's room for its arm, below which a hand is a last resort
_MORE_ROOM = ". Give a larger area, or bring the line to another place on its edge"


class Outcome(NamedTuple):
    site: Site
    best: Try[Drawn]
    obstacle: str | None


class _PlainSearch(ArmSearch):
    close_enough = MATCHED_S11


@dataclass
class _ShiftedSearch(ArmSearch):
    """Adds to each dip's coupling. Another `z0` would not do: its effect may have either sign."""

    coupling: float
    first_doubt = 0.1

    def corrected(self, dip: Dip, s11: complex) -> tuple[Dip, complex]:
        dip = dip._replace(coupling=dip.coupling + self.coupling)
        away = complex(dip.q * math.log(dip.frequency / self.frequency), math.sinh(dip.coupling))
        return dip, away / math.hypot(1, abs(away))


@dataclass
class _RealSearch(_PlainSearch):
    """It does not solve the `known` try again."""

    known: Try[Drawn] | None = None
    first_doubt = 0.1
    is_turned = True

    def try_at(self, point: Floats, doubt: float, looks: int = 4) -> Try[Drawn]:
        known = self.known
        if known and known.solved.layout == self.layout and np.allclose(point, known.point):
            return known
        return super().try_at(point, doubt, looks)


@dataclass(frozen=True)
class SiteSearch:
    """`simplified` turns a board with an antenna, and any more parts to fit, into its structure."""

    frequency: float
    z0: float
    trace: float | None
    meanders: int | None
    simplified: Callable[..., PcbStructure]

    def run(self, sites: Sequence[Site]) -> Outcome:
        """`sites` are the hands that are allowed."""
        site, plain, _ = self._best_hand(sites)
        tries, spent = itertools.count(1), f"the search ends after {_MOST_SOLVES} solves"

        def draw(**sizes: Any) -> Structure:
            if (number := next(tries)) > _MOST_SOLVES:
                raise ValueError(spent)
            stage(f"solving the board, try {number}", 1 - 0.8**number)
            return self.simplified(SiteAntenna(site, sizes).on_board())

        search_of = partial(_RealSearch, self.frequency, self.z0, draw)
        with collected_warnings():  # of sizes that are only tried
            best = search_of(plain.solved.layout).try_at(plain.point, 0.15)
            if is_far_too_short(best) and plain.limit == "longest":  # nothing longer fits
                return Outcome(site, best, obstacle_of(best))
            shift = np.zeros(2)
            for _ in range(_MOST_MAPPINGS):
                if best.reflection <= MATCHED_S11:
                    break
                shift = np.clip(shift + best.miss - plain.miss, -_LARGEST_SHIFT, _LARGEST_SHIFT)
                plain = self._shifted(site, shift, best)
                if plain.rank[1] > 0.7 * best.rank[1]:  # it sees no way on
                    break
                try:
                    real = search_of(plain.solved.layout).try_at(plain.point, _SURE_DOUBT)
                except ValueError:  # such a size cannot be built, or solved
                    break
                if real.rank[1] > best.rank[1] and real.reflection > MATCHED_S11:
                    break
                best = real
        if best.reflection <= MATCHED_S11:
            return Outcome(site, best, None)
        choices = self._layouts_from(site, best)
        best, obstacle = best_of(choices, partial(search_of, known=best), *_start_of(best))
        return Outcome(site, best, obstacle or (spent if next(tries) > _MOST_SOLVES else None))

    def run_loaded(
        self, sites: Sequence[Site], package: Package, stock: list[Inductor]
    ) -> tuple[Site, Try[Loaded], str | None] | None:
        """With an inductor, toward the side with more room; or None, if the arm needs none."""
        site = self._usable(sites)[0]
        plain, tries = _plain_antenna(site), itertools.count(1)

        def stand_in(**sizes: Any) -> tuple[Structure, int]:
            return plain(**sizes, package=package, refine=COARSE), 1

        def real(**sizes: Any) -> tuple[Structure, int]:
            if (number := next(tries)) > _MOST_SOLVES:
                raise ValueError(f"the search ends after {_MOST_SOLVES} solves")
            stage(f"solving the board, try {number}", 1 - 0.8**number)
            return self.loaded(site, sizes | {"package": package})

        layout = loaded_layout(self._layouts(site), land_of(package))
        draws = stand_in, real
        found = best_loaded(self.frequency, self.z0, draws, layout, stock, self.meanders is None)
        return (site, *found) if found else None

    def loaded(self, site: Site, sizes: dict[str, Any]) -> tuple[PcbStructure, int]:
        """The structure with its inductor, and the index of that port."""
        name = inductor_reference(site.pcb)
        whole = self.simplified(SiteAntenna(site, sizes).on_board(), {name: sizes["inductor"]})
        (port,) = (part.port for part in whole.simplification.parts if part.reference == name)
        return whole, cast(int, port)

    def _usable(self, sites: Sequence[Site]) -> list[Site]:
        usable = sorted(filter(self._layouts, sites), key=lambda site: -site.room[1])
        if not usable:
            raise ValueError("; ".join(dict.fromkeys(map(self._lack_of_room, sites))) + _MORE_ROOM)
        return usable

    def _best_hand(self, sites: Sequence[Site]) -> Outcome:
        """Of those that match, the one with the wider band."""
        usable = self._usable(sites)
        found = [self._on_plain_ground(usable[0])]
        for other in usable[1:]:
            is_rival = other.room[1] > _RIVAL_ROOM * usable[0].room[1]
            if is_rival or found[0].best.reflection > MATCHED_S11:
                found.append(self._on_plain_ground(other))
        if all(each.best.miss[0] > _LARGEST_SHIFT[0] for each in found):
            others = [self._lack_of_room(site) for site in sites if site not in usable]
            raise ValueError(
                "; ".join([*map(_too_short, found), *others]) + _MORE_ROOM + OR_AN_INDUCTOR
            )
        return min(found, key=lambda each: (max(each.best.rank, (0.1, math.inf)), each.best.dip.q))

    def _on_plain_ground(self, site: Site) -> Outcome:
        choices = self._layouts(site)
        search_of = partial(_PlainSearch, self.frequency, self.z0, _plain_antenna(site))
        return Outcome(site, *best_of(choices, search_of, choices[0].scale))

    def _shifted(self, site: Site, shift: Floats, real: Try[Drawn]) -> Try[Drawn]:
        """The plain design whose miss is nought once the `shift` is added to it."""
        frequency, draw = self.frequency * math.exp(-shift[0]), _plain_antenna(site)
        search_of = partial(_ShiftedSearch, frequency, self.z0, draw, coupling=shift[1])
        return best_of(self._layouts_from(site, real), search_of, *_start_of(real))[0]

    def _layouts_from(self, site: Site, start: Try[Drawn]) -> list[Layout]:
        return sorted(self._layouts(site), key=lambda layout: layout != start.solved.layout)

    def _layouts(self, site: Site) -> list[Layout]:
        left, right, top = (1e-3 * each for each in site.room)
        path = likely_path(self.frequency, site.pcb.stackup)
        if min(right - left, top) < 1e-3:
            return []
        offsets, found = cache(lambda trace: site.offsets(mm(trace))), []
        for layout in layouts(right - left, top, path, self.trace, self.meanders, lambda _: 0):
            if span := offsets(layout.trace):
                least, most = (round(1e-3 * each, 12) for each in span)
                longest = round(most + right - layout.trace / 2, 12)
                found.append(layout._replace(least_offset=least, most_offset=most, longest=longest))
        return [layout for layout in found if layout.fits]

    def _lack_of_room(self, site: Site) -> str:
        left, right, top = site.room
        if min(right - left, top) < 1:
            return f"the area holds only {right - left:g} × {top:g} mm of board at the feed line"
        start = f"an arm to the {site.hand} has no room: "
        if -left < 2:
            return start + f"its short would have only {-left:g} mm beside the feed line"
        if not site.offsets(mm(self.trace or 0.25e-3)):
            return start + f"its short finds no free ground within {REACH:g} mm of the area"
        return start + f"only {right:g} mm lie beyond the feed line, and {-left:g} mm before it"


def _too_short(found: Outcome) -> str:
    _, right, top = found.site.room
    return (
        f"an arm to the {found.site.hand} is far too short: {right:g} × {top:g} mm lie beyond the "
        f"feed line, where it resonates near {found.best.dip.frequency / 1e9:.2g} GHz or higher"
    )


def _start_of(found: Try[Drawn]) -> tuple[float, float]:
    return found.point[0] * found.solved.layout.scale * (1 - 1e-9), found.point[1]


def _plain_antenna(site: Site) -> Callable[..., Structure]:
    """Draws it on one sheet that spans the real ground, over the mean of the real dielectrics."""
    joined, board = site.pcb._conductors, mean_dielectric(site.pcb.stackup)
    whole = shapely.box(*shapely.total_bounds(joined.islands[joined.labels == joined.ground]))
    left, back, right, _ = (1e-3 * each for each in site.frame.local(whole).bounds)
    start, end, top = (1e-3 * each for each in site.room)
    near = shapely.union_all(site.grounds) & shapely.box(site.room[0], -REACH, site.room[1], 0)
    depth = -1e-3 * round(near.bounds[3], 2)
    ground = Ground((min(left, start), max(right, end)), (back, -depth))
    plain = Stackup([CopperLayer(0, math.inf), board, CopperLayer(0, math.inf)])

    def draw(**sizes: Any) -> Structure:
        inset = -sizes["feed_offset"] - sizes["trace"] / 2 - ground.x[0]
        sizes |= {name: sizes[name] + depth for name in ("leg", "tap") if name in sizes}
        return printed_ifa(ground, top + depth, inset=inset, stackup=plain, **sizes)

    return draw
