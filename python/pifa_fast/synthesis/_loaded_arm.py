"""Sizes a printed inverted-F whose arm is too short, and has an inductor in series.

The inductor closes a second port. So one solve at the design's frequency tells which reactance
would tune the arm, how far the feed is from a match with it, and the efficiency with any part.

On a coarse mesh, a few counts of meanders and places of the part are compared, one solve each, and
the feed of the most efficient is placed. On the real mesh it then gets the next value up that can
be bought, and its arm is cut until the match holds with that value.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Floats
from ..circuits.lumped import Load, load_text
from ..solutions.solution import Solution, deferred
from ..structures._printed_inductor import Land
from ..structures.structure import Structure
from ._arm_layout import THINNEST_TRACE, Layout
from ._arm_search import obstacle_of
from ._feed_search import MATCHED_S11
from ._inductors import Inductor, least_that_gives
from ._locus import Dip, LocusSearch, Try, rounded

_ARM_OHMS = 150  # about the arm's own impedance as a line, which sets its reactance's slope
_SHARES = 0.25, 0.5  # of the arm's free length: the further places that are tried for the part
_MOST_MEANDERS = 3  # beyond them, a solve takes long
_MOST_SHORT_MEANDERS = 6
_ROOM_TO_CUT = 1.4  # of the meanders' least pitch
_DEEPEST = 0.85  # of the leg, for the short's meanders
_EDGE_ROOM = 0.5e-3  # between the part and the board's edge
_LOWERED = 0.75
_COARSE = 0.5  # of `refine`
_MOST_ROUNDS = 6
_ROUGH_COUPLING = 0.03
_SLOPE = 0.3  # of the coupling with the place, as a first guess
_SLACK = 1.01  # of the reactance, since the feed has yet to move


class LoadedLayout(NamedTuple):
    """A point is the arm over the longest one, and a place as in `Layout`.

    From a place of 0 up, the feed moves away from the short. Below 0 the `short_meanders` grow
    shallower, or with none a tap comes down. `share` is how far along the free length of the arm
    the part lies, and `height` is the leg over the highest one.
    """

    plain: Layout
    land: Land
    meanders: int = 0
    short_meanders: int = 0
    share: float = 0
    height: float = 1

    @property
    def fits(self) -> bool:
        return self.offset(0) + self._beyond_feed < self.plain.longest

    def limits(self, place: float) -> Floats:
        """[low or high, size or place]."""
        plain = self.plain
        least = min(max(1.5 * plain.trace, 2 * THINNEST_TRACE) / self._leg, 0.8)
        # Further out, one more meander of the short does better.
        furthest = min(1.3 * self._replace(short_meanders=1).offset(0), plain.longest / 3)
        furthest = min(furthest, plain.longest - self._beyond_feed)
        places = math.log(least), math.log(max(furthest / self.offset(0), 1))
        if self.short_meanders:
            places = least / _DEEPEST - 1, 0
        shortest = self.offset(min(place, places[1])) + self._beyond_feed
        return np.column_stack([(min(shortest / plain.longest, 1), 1), places])

    def offset(self, place: float) -> float:
        dips = self._pitch * (2 * self.short_meanders + 1) * bool(self.short_meanders)
        return max(self.plain.nearest, dips) * math.exp(max(place, 0))

    @property
    def most_meanders(self) -> int:
        """That leave the short a third of the width."""
        room = 2 / 3 * self.plain.longest - self.plain.trace - self.land.length
        return int(np.clip((room / (_ROOM_TO_CUT * self._pitch) - 1) // 2, 0, _MOST_MEANDERS))

    def longer_short(self, more: int) -> LoadedLayout | None:
        """With up to so many more meanders in it, if any fit."""
        for count in range(self.short_meanders + more, self.short_meanders, -1):
            layout = self._replace(short_meanders=count)
            if (
                count <= _MOST_SHORT_MEANDERS
                and layout.fits
                and layout.offset(0) < self.plain.longest / 2
            ):
                return layout
        return None

    def lowered(self) -> LoadedLayout | None:
        """With the arm nearer to the ground, if it can be."""
        layout = self._replace(height=_LOWERED * self.height)
        least = max(2 * self.plain.trace, 2 * self.land.pad)
        return layout if layout.height > _LOWERED**3.5 and layout._leg >= least else None

    def sizes(self, size: float, place: float) -> dict[str, Any]:
        """Returns arguments of `printed_ifa`."""
        plain, arm, offset = self.plain, size * self.plain.longest, self.offset(place)
        leg, free = self._leg, max(arm - offset - self._beyond_feed, 0)
        sizes = {"arm": arm, "leg": leg, "feed_offset": offset}
        sizes |= {"depth": 0.6 * leg} if self.meanders else {}
        if self.short_meanders:
            sizes["short_depth"] = _DEEPEST * leg * (1 + place)
        elif place < -0.02:
            sizes["tap"] = leg * math.exp(place)
        sizes["inductor_offset"] = self.land.margin(plain.trace) + self.share * free
        # The band is narrow, so the steps are finer than those of a plain arm.
        sizes = {name: rounded(each, min(plain.scale, 0.03)) for name, each in sizes.items()}
        sizes["arm"], sizes["leg"] = min(sizes["arm"], plain.longest), leg
        sizes["feed_offset"] = max(sizes["feed_offset"], round(plain.least_offset, 12))
        sizes |= {"short_meanders": self.short_meanders} if self.short_meanders else {}
        return sizes | {"trace": plain.trace, "meanders": self.meanders}

    @property
    def _leg(self) -> float:
        return (
            self.plain.highest if self.height == 1 else round(self.height * self.plain.highest, 5)
        )

    @property
    def _pitch(self) -> float:
        return self.plain.trace + max(self.plain.trace, 2 * THINNEST_TRACE)

    @property
    def _beyond_feed(self) -> float:
        trace = self.plain.trace
        dips = self._pitch * (2 * self.meanders + 1) * bool(self.meanders)
        return 2 * self.land.margin(trace) + trace / 2 + dips


def loaded_layout(choices: list[Layout], land: Land) -> LoadedLayout:
    """The thinnest trace, which has the most inductance of its own and so needs the least."""
    plain = min(choices, key=lambda each: (each.trace, each.meanders))
    lower = min(max(_EDGE_ROOM - plain.trace, 0), plain.highest / 4)
    plain = plain._replace(highest=round(plain.highest - lower, 12))
    if not (layout := LoadedLayout(plain, land, plain.meanders)).fits:
        raise ValueError(
            f"an arm of at most {plain.longest:g} m with {plain.meanders} meanders has no room "
            "for the inductor's pads beyond its feed"
        )
    return layout


class Loaded(NamedTuple):
    """`needed` is the reactance that tunes it, and `part` the one that it is given."""

    solution: Solution
    sizes: dict[str, Any]
    layout: LoadedLayout
    needed: float
    part: Inductor


@dataclass
class _Search(LocusSearch[Loaded]):
    """With no `part`, each try has just the reactance that it needs, at the stock's Q."""

    solved_at: Callable[..., Solution]
    layout: LoadedLayout
    stock: list[Inductor]
    part: Inductor | None = None

    def solve(self, point: Floats) -> Loaded:
        return self.try_at(point, 0).solved

    def solution(self, solved: Loaded) -> Solution:
        return solved.solution.with_circuit({1: solved.part.load})

    def limits(self, point: Floats) -> Floats:
        return self.layout.limits(point[1])

    def try_at(self, point: Floats, doubt: float = 0, looks: int = 0) -> Try[Loaded]:
        sizes = self.layout.sizes(*point)
        solution = self.solved_at(**sizes)
        law = solution._solver.port_law(np.array([self.frequency]))
        (z11, z12), (z21, z22) = law.volts[0] @ np.linalg.inv(law.amperes[0])
        # What the part sees with the line at the feed; and the part that gives a perfect match.
        seen, ideal = z22 - z12 * z21 / (z11 + self.z0), z12 * z21 / (z11 - self.z0) - z22
        part = self.part or least_that_gives(self.stock, _SLACK * ideal.imag)
        ohms = part.ohms if self.part else _scaled(part, ideal.imag)
        of_line, own = (seen + ideal).real / 2, (seen - ideal).real / 2 + ohms.real
        slope = abs(ohms.imag) + abs(ideal.imag) + _ARM_OHMS
        coupling = math.log(max(of_line / own, 1e-4)) / 2
        miss = np.array([(ideal.imag - ohms.imag) / slope, coupling])
        dip = Dip(self.frequency * math.exp(miss[0]), coupling, slope / abs(seen + ohms).real)
        z_in = z11 - z12 * z21 / (z22 + ohms)
        s11 = (z_in - self.z0) / (z_in + self.z0)
        return self.try_of(point, Loaded(solution, sizes, self.layout, ideal.imag, part), dip, s11)

    def merit(self, tried: Try[Loaded]) -> tuple[float, float]:
        """How near the stock comes to tuning it, and then its efficiency once it is matched."""
        solved = tried.solved
        ohms = _scaled(solved.part, solved.needed)
        tuned = Load(ohms.real, ohms.imag / (2 * np.pi * self.frequency))
        efficiency = solved.solution.with_circuit({1: tuned}).efficiency(self.frequency)
        # The arm can be cut to suit about twice the reactance that it needs.
        reactance = solved.part.ohms.imag
        lack = max(solved.needed - reactance, reactance - 2 * solved.needed - _ARM_OHMS / 4, 0)
        return -lack, float(efficiency)


def _scaled(part: Inductor, reactance: float) -> complex:
    return complex(abs(reactance) * part.ohms.real / part.ohms.imag, reactance)


def best_loaded(
    frequency: float,
    z0: float,
    draw: Callable[..., Structure],
    refine: float,
    layout: LoadedLayout,
    stock: list[Inductor],
    may_meander: bool,
) -> tuple[Try[Loaded], str | None] | None:
    """The best try and what stands in its way; or None, if the arm needs no inductor."""

    def search_on(mesh: float) -> _Search:
        @lru_cache(1)  # so that another value needs no field solve
        def solved_at(**sizes: Any) -> Solution:
            return deferred(draw(**sizes, inductor=stock[0].load, refine=mesh), [frequency])

        return _Search(frequency, z0, solved_at, layout, stock)

    with collected_warnings():  # of sizes that are only tried
        rough = search_on(_COARSE * refine)
        for start in _by_merit(rough, may_meander):
            fed = _feed_placed(rough, start)
            if fed.solved.needed > 0:
                best, last = _trimmed(rough, fed, may_meander, _MOST_ROUNDS)
                fine = replace(search_on(refine), layout=best.solved.layout, part=best.solved.part)
                rounds = _MOST_ROUNDS // 2 if best.reflection < 2 * MATCHED_S11 else 1
                best, last = _trimmed(fine, best, may_meander, rounds)
                return best, _obstacle(last if last.limit else best)
    return None


def _by_merit(search: _Search, may_meander: bool) -> list[Try[Loaded]]:
    """Those that need an inductor. The part moves outward for as long as that gains."""
    point, ranked = np.array([1, 0.0]), []

    def is_short(layout: LoadedLayout) -> bool:
        tried = replace(search, layout=layout).try_at(point)
        if tried.solved.needed > 0:
            ranked.append((search.merit(tried), tried))
            ranked.sort(key=lambda each: each[0], reverse=True)
        return tried.solved.needed > 0

    if not is_short(search.layout):
        return []
    with suppress(ValueError):  # such a size cannot be built, or solved
        for count in range(search.layout.most_meanders * may_meander, 0, -1):
            if is_short(search.layout._replace(meanders=count)):
                break
        for share in _SHARES:
            is_short(moved := ranked[0][1].solved.layout._replace(share=share))
            if ranked[0][1].solved.layout != moved:
                break
    return [tried for _, tried in ranked]


def _feed_placed(search: _Search, last: Try[Loaded]) -> Try[Loaded]:
    """Adds meanders to the short until the feed can couple enough, then takes secant steps."""

    def at(layout: LoadedLayout, place: float) -> Try[Loaded]:
        place = float(np.clip(place, *layout.limits(0)[:, 1]))
        return replace(search, layout=layout).try_at(np.array([1, place]))

    slope = _SLOPE
    if last.miss[1] < -_ROUGH_COUPLING:
        last = max(last, at(last.solved.layout, math.inf), key=lambda each: each.miss[1])
    # A lower arm has less resistance of its own, but a narrower band. So it comes last.
    for lowers in (False, True) * bool(last.miss[1] < -_ROUGH_COUPLING):
        while last.miss[1] < -_ROUGH_COUPLING * lowers:
            layout = last.solved.layout
            other = layout.lowered() if lowers else layout.longer_short(1 + (last.miss[1] < -slope))
            if not other or (tried := at(other, last.point[1] * lowers)).miss[1] < last.miss[1]:
                break
            last = tried
    for _ in range(3):
        if abs(last.miss[1]) < _ROUGH_COUPLING:
            break
        tried = at(last.solved.layout, last.point[1] - last.miss[1] / slope)
        if not (step := tried.point[1] - last.point[1]):
            break
        slope = max((tried.miss[1] - last.miss[1]) / step, _SLOPE / 4)
        last = min(last, tried, key=lambda each: abs(each.miss[1]))
    return last


def _trimmed(
    search: _Search, start: Try[Loaded], may_meander: bool, rounds: int
) -> tuple[Try[Loaded], Try[Loaded]]:
    """The best try and the last. Where a round ends at a bound, the value or the layout moves."""
    results: dict[tuple[LoadedLayout, Inductor], tuple[Try[Loaded], Try[Loaded]]] = {}
    layout, point, part = start.solved.layout, start.point, search.part
    for _ in range(rounds):
        search = replace(search, layout=layout, part=None)
        point = np.clip(point, *search.limits(point))
        part = part or search.try_at(point).solved.part
        if (layout, part) in results:
            break
        by_offset = 0.4 * layout.offset(point[1]) / layout.plain.longest if point[1] > 0 else -0.01
        jacobian = np.array([[-0.4, by_offset], [0, _SLOPE]])
        best, last = results[layout, part] = replace(search, part=part).search(point, jacobian)
        if best.reflection <= MATCHED_S11:
            break
        point, part = np.array([1, last.point[1]]), None
        if last.limit == "furthest" and (longer := layout.longer_short(1)):
            layout, point[1] = longer, -0.3 if layout.short_meanders else -0.6
        elif last.limit == "nearest" and layout.short_meanders:
            layout, point[1] = layout._replace(short_meanders=layout.short_meanders - 1), 0
        elif last.limit == "shortest" and may_meander and layout.meanders:
            layout = layout._replace(meanders=layout.meanders - 1)
        elif last.limit == "longest" and last.solved.needed > search.stock[-1].ohms.imag:
            more = layout._replace(meanders=layout.meanders + 1)
            layout = more if may_meander and more.fits else layout.lowered() or layout
        elif last.limit == "furthest":
            layout = layout.lowered() or layout
    return min(results.values(), key=lambda each: each[0].rank)


def _obstacle(last: Try[Any]) -> str | None:
    solved, text = last.solved, load_text(last.solved.part.load)
    if last.limit == "furthest":
        return (
            f"with {text} in the arm, the feed cannot reach the line's resistance; more meanders "
            "or clearance, a thinner trace, a higher Q or a matching network helps"
        )
    if last.limit in ("longest", "shortest"):
        return (
            f"an arm of {solved.sizes['arm']:.4g} m needs an inductor of {solved.needed:.0f} ohm, "
            f"and the nearest, {text}, has {solved.part.ohms.imag:.0f} ohm; give more values"
        )
    return obstacle_of(last)
