"""Builds the report of any solution: its best match, its bands, and its figures at a frequency."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .._arguments.checks import warn
from .._arguments.frequencies import ROUND_THE_RESONANCE
from .._arguments.ndarrays import Floats
from .._jobs.progress import stage
from ..results import Match
from ..solutions._survey import VSWRS, MatchSurvey, Meshes
from ..solutions.solution import Solution
from ..structures._sources import element_of
from .feed import FeedFigures
from .figures import BEST_SHOWN_DB, Report, at_frequencies, match_figures

_HIGHEST = 3  # times the first resonance
QUICK_UNKNOWNS = 1500


class ReportBuilder:
    """Of the feed `port`. Each part is found when it is asked for, on its own frequency's mesh.

    The search starts from the first resonance, and takes in the `given` frequencies and the `band`.
    A `confined` one keeps to the solution's own band and mesh, so it costs one solve.
    """

    solves_second_mesh = True  # for the mesh's error
    warns_of_match = True  # if there is none, or a confined search cuts it off

    def __init__(
        self,
        solution: Solution,
        port: int = 0,
        given: Sequence[float] | None = None,
        band: Sequence[float] | None = None,
        confined: bool = False,
    ) -> None:
        self.meshes, self.port, self.z0 = Meshes(solution, confined), port, solution.z0
        self.feeds = [FeedFigures(self.meshes, index) for index in range(len(solution))]
        self.feed, self._named = self.feeds[port], sorted({*(given or ()), *(band or ())})
        self._working = given[0] if given and len(set(given)) == 1 else None

    @cached_property
    def first(self) -> float:
        """The frequency that the search starts from."""
        stage("finding the first match", 0)
        if self.meshes.is_fixed:
            deepest = max(self._dips[self.port], key=lambda dip: dip.return_loss_db, default=None)
            return deepest.frequency if deepest else self._better_end
        return MatchSurvey(self.meshes, self.port, self.z0).first_frequency(self._named)

    @cached_property
    def searched(self) -> tuple[float, float]:
        """Round `first` and all that is named. With a mesh, on up while that is quick."""
        if self.meshes.is_fixed:
            return self.meshes.reach
        low, high = np.multiply(ROUND_THE_RESONANCE, self.first)
        if self.meshes.solution.has_mesh:
            most = max(QUICK_UNKNOWNS, 1.3 * self.meshes.unknowns(self.first))
            for top in np.geomspace(high, _HIGHEST * self.first, 5)[1:]:
                try:
                    if self.meshes.unknowns(top) > most:
                        break
                except ValueError:  # far too many
                    break
                high = top
        margin = 1.05 if len(self._named) == 1 else 1
        low = min([low, *(each / margin for each in self._named)])
        high = max([high, *(each * margin for each in self._named)])
        low, high = np.clip([low, high], *self.meshes.reach).tolist()
        return low, high

    @cached_property
    def match(self) -> Match:
        """The band that holds the one frequency given, or else the deepest dip near the first."""
        survey, dips = self._surveys[self.port], self._dips[self.port]
        first = self.first
        if not self.meshes.solution._solver.resonance():  # its first dip may be a mere ripple
            firsts = [row["frequency_hz"] for row in self.own_rows] or [first]
            low, high = survey.round_about(first)
            first = first if any(low <= each <= high for each in firsts) else firsts[0]
        match = survey.best(dips, survey.round_about(first), self._working)
        if math.isnan(match.frequency) and self.warns_of_match:
            warn("|S11| has no dip in the range that was searched, so there is no best match")
        if self.meshes.is_fixed and self.warns_of_match:
            self._warn_of_cut(match)
        self.meshes.solution._circuit.warn_of_ends([match.low, match.high])
        return match

    @cached_property
    def rows(self) -> list[Report]:
        """Every band of every feed. An edge where the search alone ends is missing."""
        rows, dips = [], self._dips
        stage("finding the bands' edges", 0.6)
        for feed, survey, found in zip(self.feeds, self._surveys, dips, strict=True):
            known = self.meshes.solution._circuit.reach
            unsearched = set(survey.reach) - set(known)
            for band in survey.bands(found):
                dip = band[VSWRS[0]]
                row: Report = {"port": feed.index + 1} if len(self.feeds) > 1 else {}
                row["frequency_hz"] = dip.frequency
                row["return_loss_db"] = min(dip.return_loss_db, BEST_SHOWN_DB)
                for vswr, match in band.items():
                    ends = match.low, match.high
                    low, high = (math.nan if each in unsearched else each for each in ends)
                    row |= {f"vswr_{vswr}_low_hz": low, f"vswr_{vswr}_high_hz": high}
                    self.meshes.solution._circuit.warn_of_ends([match.low, match.high])
                rows.append(row | feed.gains(dip.frequency))
        return rows

    @property
    def own_rows(self) -> list[Report]:
        return [row for row in self.rows if row.get("port", 1) == self.port + 1]

    def best_match(self) -> Report:
        """What a report leads with."""
        hertz = self.match.frequency
        there = self.feed.among_others(hertz) | self.feed.gains(hertz)
        return match_figures(self.match) | {f"best_match_{k}": value for k, value in there.items()}

    def figures(self, frequencies: list[float], main: float) -> Report:
        stage("computing the gains", 0.7)
        report = {"frequency_hz": main} | self.feed.among_others(main)
        return report | at_frequencies(frequencies, main, self.feed.at) | self.feed.losses(main)

    def bands(self, main: float) -> Report:
        """With a mesh, its size too, and its error over the best match's band and at `main`."""
        (low, high), match, solution = self.searched, self.match, self.meshes.solution
        report = {"bands_searched_from_hz": low, "bands_searched_to_hz": high, "bands": self.rows}
        if not solution.has_mesh or not self.solves_second_mesh:
            return report
        stage("estimating the mesh's error", 0.8)
        band = np.linspace(match.low, match.high, 11) if match.bandwidth else [match.frequency]
        hertz = np.append(band, main)
        hertz = hertz[np.isfinite(hertz)]
        refine = element_of(solution)[0].refine
        report |= {"refine": refine, "unknowns": self.meshes.unknowns(main)}
        return report | {"mesh_error": self.meshes.at(hertz).mesh_error(hertz)}

    def over_all_bands(self, band: Floats) -> Floats:
        """`band`, and further frequencies if it leaves a dip out."""
        dips = [row["frequency_hz"] for row in self.rows]
        if all(band[0] < dip < band[-1] for dip in dips):
            return band
        highest = min(1.15 * max(dips), self.searched[1])
        return np.linspace(min(band[0], 0.85 * min(dips)), max(band[-1], highest), 801)

    def shaded_bands(self, hertz: Floats) -> dict[str, tuple[float, float]]:
        """For `plot.s11`: those in view, each at the lowest VSWR that it reaches."""
        shaded: dict[str, tuple[float, float]] = {}
        for row in self.own_rows:
            ends = {v: (row[f"vswr_{v}_low_hz"], row[f"vswr_{v}_high_hz"]) for v in VSWRS}
            vswr = next((each for each in VSWRS if not math.isnan(sum(ends[each]))), None)
            is_shown = vswr and any(np.allclose(ends[vswr], each, 0.01) for each in shaded.values())
            if vswr and not is_shown and hertz[0] <= row["frequency_hz"] <= hertz[-1]:
                shaded[f"Band {len(shaded) + 1}, VSWR {vswr}"] = ends[vswr]
        return shaded

    @cached_property
    def _better_end(self) -> float:
        ends = np.array(self.searched)
        return float(ends[abs(self._surveys[self.port].s11(ends[1], ends)).argmin()])

    def _warn_of_cut(self, match: Match) -> None:
        """Of a match, or of its band, that the search's ends cut off."""
        ways = dict(zip(self.searched, ("lower", "higher"), strict=True))
        for edge in ways.keys() & {match.low, match.high}:
            warn(
                f"the matched band reaches {edge:.4g} Hz, where the search ends, which is "
                f"given as its edge: a {ways[edge]} --band follows it further"
            )
        end = self._better_end
        size = abs(self._surveys[self.port].s11(end, np.array([end]))[0])
        if not size > 10 ** (-match.return_loss_db / 20):  # or there is no dip
            warn(f"|S11| is lowest at the search's end, {end:.4g} Hz: try a {ways[end]} --band")

    @cached_property
    def _surveys(self) -> list[MatchSurvey]:
        """A band is followed past the search only where that costs no finer mesh."""
        highest = self.searched[1] if self.meshes.solution.has_mesh else math.inf
        return [MatchSurvey(self.meshes, feed.index, self.z0, highest) for feed in self.feeds]

    @cached_property
    def _dips(self) -> list[list[Match]]:
        """Each feed's. One solve of a piece serves them all."""
        (low, high), surveys = self.searched, self._surveys
        dips: list[list[Match]] = [[] for _ in surveys]
        for piece in surveys[0].pieces(low, high):
            stage("searching for bands", 0.1 + 0.5 * (piece[0] - low) / (high - low))
            for survey, found in zip(surveys, dips, strict=True):
                found += survey.matches(*piece, 1)
        return dips
