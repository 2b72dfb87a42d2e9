"""What `solve` and `design --printed` share: a structure's report, files and picture."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import io
from .._helpers.checks import warn
from .._helpers.dips import ROUND_THE_RESONANCE
from .._helpers.ndarrays import Floats
from .._search.bands import BandSearch
from .._search.best_match import NO_MATCH, match_figures
from .._shared.ports import PORT_OHMS
from ..formulas import mismatch_loss_db
from ..io._tables import Columns
from ..pattern import Pattern, decibels
from ..results import Match
from ..structures.structure import Structure
from ._bands import band_rows, bands_report, judged_at, over_all_bands, searched_range, shaded_bands
from ._fields import field_panels, figures_report, frequencies_of, gains_report, peak_report, sphere
from ._match import BOARD_PANELS, current_panel, impedance_report, impedance_table
from ._measured import Measured
from ._parser import Flags
from ._report import Report
from ._results import Panel, Results, field_writers, table_writers

if TYPE_CHECKING:
    import skrf

_MOST_CURVES = 10


@dataclass(frozen=True)
class _Feed:
    """One feed of a structure, with 50 Ω on the others."""

    whole: Structure
    index: int
    z0: float

    @property
    def waves(self) -> Floats:
        return np.asarray(np.eye(len(self.whole))[self.index])

    @property
    def reach(self) -> tuple[float, float]:
        """Of its matching networks."""
        return self.whole._circuit.lowest, self.whole._circuit.highest

    def impedance(self, hertz: Any) -> Any:
        return self.whole.impedance(hertz, port=self.index)

    def search(self, highest: float) -> BandSearch:
        reach = self.reach[0], min(self.reach[1], highest)
        return BandSearch(self.impedance, self.whole._engine.mesh_frequency, self.z0, reach)

    def figures(self, hertz: float) -> Report:
        """What the other feeds take counts as mismatch, as in an array."""
        ohms, peak = self.impedance(hertz), self.whole.peak(hertz, weights=self.waves)
        toward = self.whole.radiation(self.waves, peak.theta, peak.phi, hertz)
        more = mismatch_loss_db(ohms, PORT_OHMS) - mismatch_loss_db(ohms, self.z0)
        gains = {key: dbi + more * ("realized" in key) for key, dbi in gains_report(toward).items()}
        figures = {"frequency_hz": hertz} | impedance_report(ohms, self.z0)
        return figures | {"efficiency_percent": 100 * toward.efficiency} | peak_report(peak) | gains

    def gains(self, hertz: float) -> Report:
        figures = self.figures(hertz) if hertz > 0 else {}
        keys = "efficiency_percent", "realized_gain_dbi"
        return {key: figures.get(key, math.nan) for key in keys}


def structure_results(
    whole: Structure,
    flags: Flags,
    given: list[float] | None,
    described: Report,
    port: int = 0,
    measured: Measured | None = None,
) -> Results:
    """The match, the figures and the far field are those of the feed `port`."""
    feeds = [_Feed(whole, index, flags.z0) for index in range(len(whole))]
    feed, named = feeds[port], sorted({*(given or ()), *(flags.band or ())})
    first = _first_dip(feed, named)
    low, high = np.clip(searched_range(first, named, whole.unknowns), *feed.reach).tolist()
    rows = [
        ({"port": each.index + 1} if len(feeds) > 1 else {}) | row
        for each in feeds
        for row in band_rows(each.search(high), low, high, each.gains)
    ]
    own = [row for row in rows if row.get("port", 1) == port + 1]
    match = _best_match(feed.search(high), own, first, given)
    frequencies, main = frequencies_of(flags, given, match.frequency if own else first, match)

    report: Report = match_figures(match)
    report |= {f"best_match_{key}": value for key, value in feed.gains(match.frequency).items()}
    report |= described | {"refine": whole.refine, "z0_ohm": flags.z0}
    report |= {"feeds": len(feeds), "port": port + 1} if len(feeds) > 1 else {}
    report |= figures_report(frequencies, main, feed.figures) | _losses(feed, main)
    report |= bands_report(low, high, rows) | {"unknowns": whole.unknowns(main)}
    report["mesh_error"] = whole.mesh_error(judged_at(match, main))
    report |= {"s_parameters": _pairs(whole, main, flags.z0)} if len(feeds) > 1 else {}
    report |= measured.report(match.frequency, first) if measured else {}

    band = np.unique(flags.band or frequencies)
    if not flags.band and band.size == 1:
        reach = min(max(1.5 * match.bandwidth / main, 0.05), 0.3) if match.bandwidth else 0.2
        band = main * (1 + reach * np.linspace(-1, 1, 201))
        band = band if given else over_all_bands(band, rows, high)
        band = np.unique(np.clip(band, *feed.reach))

    def patterns(at: list[float]) -> list[Pattern]:
        if flags.z0 != PORT_OHMS:
            warn("the realized gain of a pattern or its file is for a line of 50 ohm, not for --z0")
        return [whole.pattern(feed.waves, *sphere(flags, len(at)), hertz) for hertz in at]

    def table() -> Columns:
        s = whole.s_parameters(band, flags.z0)
        every = {name: s[:, row, column] for name, row, column in _names(whole)}
        return impedance_table(band, feed.impedance(band), flags.z0) | every

    def ours(hertz: Floats) -> skrf.Network:
        return whole.network(np.unique(np.clip(hertz, *feed.reach)), flags.z0).subnetwork([port])

    def curves(with_coupling: bool) -> Any:
        if measured and (with_coupling or measured.has_phase):
            return measured.beside(ours, band, None if flags.band else main)
        network = whole.network(band, flags.z0)
        names = [each for each in _names(whole) if each[1] >= each[2] and port in each[1:]]
        names += [each for each in _names(whole) if each[1] == each[2] != port]
        return {
            name.upper() * (len(feeds) > 1): _one_of(network, row, column)
            for name, row, column in names[:_MOST_CURVES]
            if with_coupling or row == column
        }

    def s11(plot: Any, ax: Any) -> None:
        plot.s11(curves(True), bands=shaded_bands(own, band), ax=ax)
        if len(feeds) > 1 and not measured:
            ax.set_ylabel("|S| (dB)")

    writers = field_writers(lambda: patterns(frequencies)) | table_writers(table)
    writers[f".s{len(feeds)}p"] = lambda path: io.write_touchstone(
        path, whole.network(band, flags.z0)
    )
    writers[".dxf"] = lambda path: io.write_dxf(path, whole)
    writers[".kicad_mod"] = lambda path: io.write_kicad_footprint(path, whole)
    panels = field_panels(flags, cache(lambda: patterns([main])[0])) | {
        "drawing": Panel(lambda plot, ax: plot.drawing(whole, ax=ax)),
        "current": current_panel(whole, main, port),
        "s11": Panel(s11),
        "smith": Panel(lambda plot, ax: plot.smith(curves(False), ax=ax)),
    }
    return Results(report, writers, panels, ("s11", "smith") if measured else BOARD_PANELS)


def _first_dip(feed: _Feed, named: list[float]) -> float:
    """Or with none, or with none to look for, the lowest frequency that is named."""
    if len(named) == 1 and feed.impedance(named[0]).real > 0:
        near = np.clip(np.multiply(ROUND_THE_RESONANCE, named[0]), *feed.reach)
        if any(dip.return_loss_db > 6 for dip in feed.search(near[1]).dips(*near)):
            return named[0]
    try:
        return feed.whole._lowest_match(feed.index)
    except ValueError:
        if not named:
            raise
        return named[0]


def _best_match(
    search: BandSearch, rows: list[Report], first: float, given: list[float] | None
) -> Match:
    """The band that holds the one frequency given, or else the deepest dip near the first."""
    near = np.clip(np.multiply(ROUND_THE_RESONANCE, first), *search.reach)
    dips = [Match(row["frequency_hz"], row["return_loss_db"], 0, 0) for row in rows]
    if given and len(given) == 1:
        holding = [
            dip
            for dip, row in zip(dips, rows, strict=True)
            if not (given[0] < row["vswr_3_low_hz"] or given[0] > row["vswr_3_high_hz"])
        ]
        if holding:
            return search.closer(min(holding, key=lambda dip: abs(dip.frequency - given[0])), 2)
    dips = [dip for dip in dips if near[0] <= dip.frequency <= near[1]] or search.dips(*near)
    if not dips:
        warn("|S11| has no dip in the range that was searched, so there is no best match")
        return NO_MATCH
    return search.closer(max(dips, key=lambda dip: dip.return_loss_db), 2)


def _losses(feed: _Feed, hertz: float) -> Report:
    budget = feed.whole.powers(hertz, weights=feed.waves)
    lost = {"metal": budget.metal, "dielectric": budget.dielectric, "lumped_parts": budget.lumped}
    shares = {name: 100 * watts / budget.accepted for name, watts in lost.items()}
    return {f"lost_in_{name}_percent": share for name, share in shares.items() if share > 1e-6}


def _names(whole: Structure) -> list[tuple[str, int, int]]:
    joint = "_" * (len(whole) > 9)
    pairs = itertools.product(range(len(whole)), repeat=2)
    return [(f"s{row + 1}{joint}{column + 1}", row, column) for row, column in pairs]


def _pairs(whole: Structure, hertz: float, z0: float) -> list[Report]:
    """S is symmetric, so each pair stands once."""
    s, alike = whole.s_parameters(hertz, z0), whole.envelope_correlation(hertz)
    radiated = 100 * whole.total_efficiency(hertz)
    return [
        {
            "parameter": name.upper(),
            "magnitude_db": float(decibels(s[row, column], 20)),
            "phase_deg": math.degrees(np.angle(s[row, column])),
            "envelope_correlation": float(alike[row, column]) if row != column else math.nan,
            "total_efficiency_percent": float(radiated[row]) if row == column else math.nan,
        }
        for name, row, column in _names(whole)
        if row >= column
    ]


def _one_of(network: skrf.Network, row: int, column: int) -> skrf.Network:
    one = network.subnetwork([column])
    one.s = network.s[:, row, column].reshape(-1, 1, 1)
    return one
