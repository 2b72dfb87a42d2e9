"""The search of one band for each figure's worst value."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Floats
from ..bands import Band
from ..fields.pattern import decibels
from ..solutions._weights import unit_wave
from ..solutions.solution import Solution
from ._limits import FIGURES
from ._sphere import peak_realized_gain
from .diversity import capacity_of, covariance
from .environment import Environment
from .sky import upper_half_space

FEW_FEEDS = 4  # each of so many has its own row
MANY_FEEDS = 16  # beyond so many, each frequency is dear

OF_PORTS = "return_loss_db", "vswr", "isolation_db"

# The step as a share of the frequency, and the least and the most frequencies.
_FOR_PORTS, _FOR_POWERS, _FOR_FIELDS = (0.0005, 41, 2001), (0.005, 9, 101), (0.02, 3, 21)
_PARABOLAS = 3


class Found(NamedTuple):
    feeds: tuple[int, ...]
    value: float
    frequency: float


class PortSearch:
    """Of the figures that follow from the magnitudes of S, [frequency, n, n]."""

    def __init__(self, hertz: Floats, sizes: Floats, feeds: Sequence[int]) -> None:
        self._hertz, self._sizes, self._feeds = hertz, sizes, list(feeds)

    def worst(self, key: str) -> Iterator[Found]:
        if key == "isolation_db":
            into_others = (self._sizes * ~np.eye(self._sizes.shape[1], dtype=bool))[
                ..., self._feeds
            ]
            at, other, own = np.unravel_index(into_others.argmax(), into_others.shape)
            own_feed = self._feeds[own]
            other_feed = int(other) if other != own_feed else (own_feed + 1) % into_others.shape[1]
            pair = tuple(sorted((own_feed, other_feed)))
            yield Found(pair, float(-decibels(into_others.max(), 20)), float(self._hertz[at]))
            return
        for feed in self._feeds:
            size = (sizes := self._sizes[:, feed, feed]).max()
            ratio = (1 + size) / (1 - size) if size < 1 else math.inf
            value = ratio if key == "vswr" else -decibels(size, 20)
            yield Found((feed,), float(value), float(self._hertz[sizes.argmax()]))


class BandSearch:
    """A dear figure has a coarse grid, with the frequencies at which a cheap one is extreme."""

    def __init__(
        self, solution: Solution, band: Band, feeds: Sequence[int], field: Environment
    ) -> None:
        self._solution, self._band, self._feeds, self._field = solution, band, list(feeds), field
        hertz = self._grid(*_FOR_PORTS)
        sizes = np.asarray(abs(solution.s_parameters(hertz)), float)
        self._ports = PortSearch(hertz, sizes, feeds)
        taken = 1 - (sizes**2).sum(axis=1)[:, self._feeds[:FEW_FEEDS]]
        self._extremes = hertz[np.append(taken.argmin(axis=0), taken.argmax(axis=0))]
        self._at = cache(self._computed)

    def worst(self, key: str) -> Iterator[Found]:
        """For each feed, or each pair of them, or all together."""
        if key in OF_PORTS:
            yield from self._ports.worst(key)
            return
        is_cheap = key in ("total_efficiency", "envelope_correlation")
        grid = np.union1d(self._grid(*(_FOR_POWERS if is_cheap else _FOR_FIELDS)), self._extremes)
        groups: list[tuple[int, ...]] = [(feed,) for feed in self._feeds]
        if key == "envelope_correlation":
            groups = list(itertools.combinations(self._feeds, 2))
        elif key == "capacity":
            groups = [tuple(self._feeds)]
        sign = 1 if FIGURES[key].is_floor else -1
        is_few = len(self._feeds) <= FEW_FEEDS
        for group in groups:
            value, hertz = _lowest(
                lambda f, group=group: sign * self._value(key, group, f), grid, _PARABOLAS * is_few
            )
            yield Found(group, sign * value, hertz)

    def _value(self, key: str, feeds: tuple[int, ...], hertz: float) -> float:
        if key in ("total_efficiency", "envelope_correlation"):
            return float(self._at(key, hertz)[feeds])
        if key == "capacity":
            return capacity_of(self._at("covariance", hertz), self._field.snr_db)
        if key == "mean_effective_gain_dbi":
            place = self._feeds.index(feeds[0])
            return float(decibels(self._at("covariance", hertz)[place, place], 10))
        if key.endswith("gain_dbi"):
            return float(decibels(self._at("gain", hertz, *feeds), 10))
        return float(getattr(self._at("sky", hertz, *feeds), key))

    def _computed(self, what: str, hertz: float, feed: int = 0) -> Any:
        solution, waves = self._solution, unit_wave(feed, len(self._solution))
        if what == "covariance":
            return covariance(solution, hertz, self._feeds, self._field)
        if what == "gain":
            return peak_realized_gain(solution, hertz, waves)
        if what == "sky":
            return upper_half_space(solution, hertz, self._field.up, waves)
        return getattr(solution, what)(hertz)

    def _grid(self, step: float, least: int, most: int) -> Floats:
        low, high, _ = self._band
        count = np.clip(math.ceil(math.log(high / low) / step) + 1, least, most)
        if len(self._solution) > MANY_FEEDS:
            count = min(count, _FOR_POWERS[1])
        return np.unique(np.linspace(low, high, count))


def _lowest(value_at: Callable[..., float], grid: Floats, parabolas: int) -> tuple[float, float]:
    """The lowest value and its frequency. A NaN counts as lowest."""
    known = {hertz: value_at(hertz) for hertz in grid.tolist()}
    for left in range(parabolas, -1, -1):
        hertz, values = np.array(sorted(known.items())).T
        best = int(values.argmin())
        if not (left and 0 < best < hertz.size - 1 and np.isfinite(values).all()):
            break
        steps = np.diff(hertz[best - 1 : best + 2])
        fall, rise = np.diff(values[best - 1 : best + 2]) / steps
        vertex = float(hertz[best] - steps[0] / 2 - fall / (rise - fall) * steps.sum() / 2)
        known[vertex] = value_at(vertex)
    return float(values[best]), float(hertz[best])
