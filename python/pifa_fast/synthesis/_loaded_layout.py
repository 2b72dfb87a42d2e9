"""The sizes of a printed inverted-F with an inductor, from the two numbers that are searched."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Floats
from ..structures._printed_inductor import Land
from ._arm_layout import THINNEST_TRACE, Layout
from ._locus import rounded

_MOST_MEANDERS = 3  # beyond them, a solve takes long
_MOST_SHORT_MEANDERS = 6
_ROOM_TO_CUT = 1.4  # of the meanders' least pitch
_DEEPEST = 0.85  # of the leg, for the short's meanders
_EDGE_ROOM = 0.5e-3  # between the part and the board's edge
_LOWERED = 0.75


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
        return (
            self.offset(0) + self._beyond_feed < self.longest(0)
            and self.offset(0) <= self._furthest
        )

    def limits(self, place: float) -> Floats:
        """[low or high, size or place]."""
        plain = self.plain
        least = min(max(1.5 * plain.trace, 2 * THINNEST_TRACE) / self._leg, 0.8)
        # Further out, one more meander of the short does better.
        furthest = min(1.3 * self._replace(short_meanders=1).offset(0), self._furthest)
        furthest = furthest if plain.most_offset else min(furthest, plain.longest / 3)
        places = math.log(least), math.log(max(furthest / self.offset(0), 1))
        if self.short_meanders:
            places = least / _DEEPEST - 1, 0
        place = min(place, places[1])
        shortest = (self.offset(place) + self._beyond_feed) / self.longest(place)
        return np.column_stack([(min(shortest, 1), 1), places])

    def longest(self, place: float) -> float:
        return self.plain._longest_at(self.offset(place))

    def offset(self, place: float) -> float:
        dips = self._pitch * (2 * self.short_meanders + 1) * bool(self.short_meanders)
        return max(self.plain.nearest, dips) * math.exp(max(place, 0))

    @property
    def most_meanders(self) -> int:
        """That leave the short its room."""
        plain = self.plain
        short = plain.most_offset or plain.longest / 3
        room = plain.longest - short - plain.trace - self.land.length
        return int(np.clip((room / (_ROOM_TO_CUT * self._pitch) - 1) // 2, 0, _MOST_MEANDERS))

    def longer_short(self, more: int) -> LoadedLayout | None:
        """With up to so many more meanders in it, if any fit."""
        for count in range(self.short_meanders + more, self.short_meanders, -1):
            layout = self._replace(short_meanders=count)
            has_room = self.plain.most_offset or layout.offset(0) < self.plain.longest / 2
            if count <= _MOST_SHORT_MEANDERS and layout.fits and has_room:
                return layout
        return None

    def lowered(self) -> LoadedLayout | None:
        """With the arm nearer to the ground, if it can be."""
        layout = self._replace(height=_LOWERED * self.height)
        least = max(2 * self.plain.trace, 2 * self.land.pad)
        return layout if layout.height > _LOWERED**3.5 and layout._leg >= least else None

    def sizes(self, size: float, place: float) -> dict[str, Any]:
        """Returns arguments of `printed_ifa`."""
        plain, arm, offset = self.plain, size * self.longest(place), self.offset(place)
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
        offset = max(sizes["feed_offset"], round(plain.least_offset, 12))
        offset = min(offset, plain.most_offset or offset)
        sizes |= {
            "arm": min(sizes["arm"], plain._longest_at(offset)),
            "leg": leg,
            "feed_offset": offset,
        }
        sizes |= {"short_meanders": self.short_meanders} if self.short_meanders else {}
        return sizes | {"trace": plain.trace, "meanders": self.meanders}

    @property
    def _furthest(self) -> float:
        return self.plain.most_offset or self.plain.longest - self._beyond_feed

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
