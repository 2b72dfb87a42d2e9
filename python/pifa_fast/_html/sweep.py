"""What a report's curves are drawn from: a solution and measurements, sampled over frequency."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ..circuits._scattering import parameter_name
from ..merits._band_search import FEW_FEEDS, MANY_FEEDS
from ..results import Match, PowerBudget
from ..solutions._survey import MatchSurvey, Meshes
from ..solutions._weights import unit_wave
from ..solutions.solution import Solution
from .content import Content

VSWR = 2

_LEAST_DIP_DB = 6
_MOST_MEASURED = 4001
_SLOW_STEPS = (MANY_FEEDS, 61), (64, 41), (256, 11), (math.inf, 3)  # for up to so many feeds


class Wave(NamedTuple):
    """One S-parameter over frequency. `z0` is the line's, and None for a transmission."""

    name: str
    hertz: Floats
    values: Complexes
    z0: Complexes | float | None


class Sweep:
    """Of the solution's first few feeds. With many feeds, it has fewer frequencies."""

    def __init__(self, solution: Solution, content: Content) -> None:
        self.solution, self._content = solution, content
        self.feeds = range(min(len(solution), FEW_FEEDS))
        self.span, self._is_large = solution._known_band(), len(solution) > MANY_FEEDS

    @cached_property
    def matches(self) -> list[tuple[int, Match]]:
        """Each with its feed. A band ends where the sweep does, at the latest."""
        if self._is_large:
            return []
        meshes, z0 = Meshes(self.solution, fixed=True), self.solution.z0
        return [
            (feed, match)
            for feed in self.feeds
            for match in MatchSurvey(meshes, feed, z0).matches(*self.span, VSWR)
            if match.return_loss_db >= _LEAST_DIP_DB
        ]

    @cached_property
    def waves(self) -> list[Wave]:
        if self._is_large:
            hertz, s = self.slow_hertz, np.array([each[0] for each in self._slow_figures])
        else:
            hertz = self._hertz(401, 41)
            s = self._reflected(hertz)
        prefix = self._content.solution_name * bool(self._content.networks)
        return _waves_of(prefix, hertz, s.swapaxes(1, 2), [self.solution.z0] * len(self.solution))

    @cached_property
    def slow_hertz(self) -> Floats:
        """For a figure that needs the far field."""
        steps = next(steps for most, steps in _SLOW_STEPS if len(self.solution) <= most)
        return self._hertz(steps, 0 if self._is_large else 9)

    @property
    def budgets(self) -> list[list[PowerBudget]]:
        """[frequency][feed], at `slow_hertz`."""
        return [each[1] for each in self._slow_figures]

    @cached_property
    def _slow_figures(self) -> list[tuple[Complexes, list[PowerBudget]]]:
        """In one pass, since an array keeps only its latest frequency's solve."""
        return [
            (
                self._reflected(hertz),
                [self.solution.powers(hertz, self.unit(i)) for i in self.feeds],
            )
            for hertz in self.slow_hertz
        ]

    def _reflected(self, hertz: Floats) -> Complexes:
        return self.solution.reflected_waves(hertz, [self.unit(feed) for feed in self.feeds])

    def unit(self, feed: int) -> Complexes:
        return unit_wave(feed, len(self.solution))

    def _hertz(self, steps: int, within: int) -> Floats:
        """Even steps, more `within` each band and each match, and where the table's values lie."""
        (low, high), table = self.span, self._content.table
        spans = [band[:2] for band in self._content.bands]
        marked = [row.frequency for row in (table.rows if table else ()) if not row.measured]
        for _, match in self.matches:
            reach = 1.5 * match.bandwidth or 0.02 * match.frequency
            spans.append((match.frequency - reach, match.frequency + reach))
        steps *= min(math.ceil(high / low / 2), 2)
        parts = [np.linspace(*span, within) for span in spans]
        parts += [np.linspace(low, high, steps), np.array(marked), np.ravel(spans)]
        hertz = np.unique(np.concatenate(parts))
        return np.asarray(hertz[(low <= hertz) & (hertz <= high)])


def other_waves(content: Content, span: tuple[float, float] | None) -> list[Wave]:
    """Of the networks: as much of each as lies within the span, if any does."""
    waves = []
    for name, network in content.networks.items():
        low, high = span or (0, math.inf)
        kept = np.flatnonzero((low <= network.f) & (network.f <= high))
        kept = kept if kept.size > 1 else np.arange(network.f.size)
        kept = kept[:: math.ceil(kept.size / _MOST_MEASURED)]
        waves += _waves_of(name, network.f[kept], network.s[kept], list(network.z0[kept].T))
    return waves


def _waves_of(
    source: str, hertz: Floats, s: Complexes, lines: list[Complexes | float]
) -> list[Wave]:
    """Each reflection, and then each pair once. A lone S11 goes by its source's name."""
    count, shown = len(lines), range(min(len(lines), FEW_FEEDS))
    pairs = [(feed, feed) for feed in shown]
    pairs += [(row, column) for column in shown for row in shown if row > column]
    waves = []
    for row, column in pairs:
        name = f"{source} {parameter_name(count, row, column).upper()}".strip()
        z0 = lines[row] if row == column else None
        waves.append(Wave(source if source and count == 1 else name, hertz, s[:, row, column], z0))
    return waves
