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
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Floats
from ..circuits.lumped import Load, load_text
from ..solutions.solution import Solution, deferred
from ..structures.structure import Structure
from ._arm_search import obstacle_of
from ._feed_search import MATCHED_S11, USABLE_S11
from ._inductors import Inductor, least_that_gives
from ._loaded_layout import LoadedLayout
from ._locus import Dip, LocusSearch, Try

Draw: TypeAlias = Callable[..., tuple[Structure, int]]  # from sizes; with the part's port

COARSE = 0.5  # of `refine`, for a stand-in

_ARM_OHMS = 150  # about the arm's own impedance as a line, which sets its reactance's slope
_SHARES = 0.25, 0.5  # of the arm's free length: the further places that are tried for the part
_FAIR = 0.85  # of the best total efficiency, which a better match must keep
_MOST_ROUGH_ROUNDS, _MOST_ROUNDS = 10, 3
_ROUGH_COUPLING = 0.03
_SLOPE = 0.3  # of the coupling with the place, as a first guess
_SLACK = 1.01  # of the reactance, since the feed has yet to move


class Loaded(NamedTuple):
    """`needed` is the reactance that tunes it, and `part` the one that it is given."""

    solution: Solution
    port: int
    sizes: dict[str, Any]
    layout: LoadedLayout
    needed: float
    part: Inductor


@dataclass
class _Search(LocusSearch[Loaded]):
    """With no `part`, each try has just the reactance that it needs, at the stock's Q."""

    solved_at: Callable[..., tuple[Solution, int]]
    layout: LoadedLayout
    stock: list[Inductor]
    part: Inductor | None = None

    def solve(self, point: Floats) -> Loaded:
        return self.try_at(point, 0).solved

    def solution(self, solved: Loaded) -> Solution:
        return solved.solution.with_circuit({solved.port: solved.part.load})

    def limits(self, point: Floats) -> Floats:
        return self.layout.limits(point[1])

    def try_at(self, point: Floats, doubt: float = 0, looks: int = 0) -> Try[Loaded]:
        sizes = self.layout.sizes(*point)
        solution, port = self.solved_at(**sizes)
        as_feed = solution._circuit.changed({port: None}, None)
        (z11, z12), (z21, z22) = solution._solver.impedances(as_feed, np.array([self.frequency]))[0]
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
        return self.try_of(
            point, Loaded(solution, port, sizes, self.layout, ideal.imag, part), dip, s11
        )

    def merit(self, tried: Try[Loaded]) -> tuple[float, float]:
        """How near the stock comes to tuning it, and then its efficiency once it is matched."""
        solved = tried.solved
        ohms = _scaled(solved.part, solved.needed)
        tuned = Load(ohms.real, ohms.imag / (2 * np.pi * self.frequency))
        efficiency = solved.solution.with_circuit({solved.port: tuned}).efficiency(self.frequency)
        # The arm can be cut to suit about twice the reactance that it needs.
        reactance = solved.part.ohms.imag
        lack = max(solved.needed - reactance, reactance - 2 * solved.needed - _ARM_OHMS / 4, 0)
        return -lack, float(efficiency)


def _scaled(part: Inductor, reactance: float) -> complex:
    return complex(abs(reactance) * part.ohms.real / part.ohms.imag, reactance)


def best_loaded(
    frequency: float,
    z0: float,
    draws: tuple[Draw, Draw],
    layout: LoadedLayout,
    stock: list[Inductor],
    may_meander: bool,
) -> tuple[Try[Loaded], str | None] | None:
    """The best try and what stands in its way; or None, if the arm needs no inductor.

    The first of `draws` is a quick stand-in for the second.
    """

    def search_on(draw: Draw) -> _Search:
        @lru_cache(1)  # so that another value needs no field solve
        def solved_at(**sizes: Any) -> tuple[Solution, int]:
            whole, port = draw(**sizes, inductor=stock[0].load)
            return deferred(whole, [frequency]), port

        return _Search(frequency, z0, solved_at, layout, stock)

    with collected_warnings():  # of sizes that are only tried
        rough = search_on(draws[0])
        for start in _by_merit(rough, may_meander):
            fed = _feed_placed(rough, start)
            if fed.solved.needed > 0:
                best, last = _trimmed(rough, fed, may_meander, _MOST_ROUGH_ROUNDS)
                # On a real board, the feed stands still and the stand-in is a rough one.
                is_alike = layout.plain.most_offset is None
                fine = replace(search_on(draws[1]), part=best.solved.part if is_alike else None)
                is_hopeless = is_alike and best.reflection > 2 * MATCHED_S11
                best, last = _trimmed(fine, best, may_meander, 1 if is_hopeless else _MOST_ROUNDS)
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
        while last.miss[1] < 0:
            longer = last.solved.layout.longer_short(1 + (last.miss[1] < -slope))
            if not longer or (tried := at(longer, 0)).miss[1] < last.miss[1]:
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
        try:
            first = replace(search, part=part).try_at(point)
        except ValueError:  # such a size cannot be built, or solved
            if not results:
                raise
            break
        if (layout, part := first.solved.part) in results:
            break
        is_cut = point[1] > 0 and not layout.plain.most_offset  # by the feed, as it moves out
        by_offset = 0.4 * layout.offset(point[1]) / layout.plain.longest if is_cut else -0.01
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
        elif last.limit == "furthest" and (lower := layout.lowered()):
            layout, point[1] = lower, point[1] / 2  # a lower arm has less resistance of its own
    return _best_of(search, list(results.values()))


def _best_of(
    search: _Search, rounds: list[tuple[Try[Loaded], Try[Loaded]]]
) -> tuple[Try[Loaded], Try[Loaded]]:
    """The best match, unless one that is good enough to use radiates far more."""
    usable = [each for each in rounds if each[0].reflection <= USABLE_S11]
    if len(usable) > 1:
        totals = [
            search.solution(best.solved).total_efficiency(search.frequency)[0] for best, _ in usable
        ]
        rounds = [
            each for each, total in zip(usable, totals, strict=True) if total > _FAIR * max(totals)
        ]
    return min(rounds, key=lambda each: each[0].rank)


def _obstacle(last: Try[Any]) -> str | None:
    solved, text = last.solved, load_text(last.solved.part.load)
    if last.limit == "furthest":
        return (
            f"with {text} in the arm, the feed cannot reach the line's resistance, or only at a "
            "cost in efficiency; more meanders or clearance, a thinner trace, a higher Q or a "
            "matching network helps"
        )
    if last.limit in ("longest", "shortest"):
        return (
            f"an arm of {solved.sizes['arm']:.4g} m needs an inductor of {solved.needed:.0f} ohm, "
            f"and the nearest, {text}, has {solved.part.ohms.imag:.0f} ohm; give more values"
        )
    return obstacle_of(last)
