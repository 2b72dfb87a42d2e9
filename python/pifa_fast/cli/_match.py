"""What `design` and `analyze` share: one antenna, its figures and its match over a band."""

from __future__ import annotations

import argparse
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from .. import io
from .._helpers.ndarrays import Floats
from .._search.best_match import BEST_SHOWN_DB
from ..formulas import reflection_coefficient, return_loss_db, vswr
from ..io._tables import Columns
from ..pattern import Pattern
from ..results import Match, Resonance
from ._antenna import Subject
from ._fields import (
    FIELD_FILES,
    FIELD_PANELS,
    add_field_flags,
    field_panels,
    figures_report,
    frequencies_of,
    match_gains,
    peak_figures,
    sphere,
)
from ._parser import Flags
from ._report import Report
from ._results import Panel, Results, field_writers, table_writers
from ._values import HERTZ

if TYPE_CHECKING:
    import skrf

MATCH_FILES = FIELD_FILES | {
    ".s1p": "S11 over the band, as Touchstone",
    ".csv .npz": "the impedance and S11 over the band",
}
MATCH_PANELS = "map", "s11", "smith", *FIELD_PANELS


def add_match_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--band",
        **HERTZ.several,
        metavar="RANGE",
        help="the frequencies of S11 (default: 201 round the resonance and the match)",
    )
    add_field_flags(parser)


def impedance_report(ohms: complex, z0: float) -> Report:
    return {
        "resistance_ohm": float(ohms.real),
        "reactance_ohm": float(ohms.imag),
        "return_loss_db": min(float(return_loss_db(ohms, z0)), BEST_SHOWN_DB),
        "vswr": float(vswr(ohms, z0)),
    }


def band_round(frequency: float, q: float, count: int = 201) -> Floats:
    """Seven bandwidths, or less for a broad resonance."""
    return frequency * (1 + min(2.5 / q, 0.3) * np.linspace(-1, 1, count))


def _band_of(flags: Flags, frequencies: list[float], resonance: Resonance, match: Match) -> Floats:
    """Round the working frequency or the resonance, unless that would cut the match off."""
    band = np.unique(flags.band or frequencies)
    if flags.band or band.size > 1:
        return band
    wanted = [each for each in (match.low, match.frequency, match.high) if each > 0]
    is_near = abs(band[0] / resonance.frequency - 1) < 1 / resonance.q
    working = band[0] if is_near or match.low <= band[0] <= match.high else resonance.frequency
    for centre in (working, match.frequency):
        band = band_round(centre, resonance.q)
        if all(band[0] < each < band[-1] for each in wanted):
            return band
    return match.frequency + min(match.bandwidth, match.frequency / 2) * np.linspace(-1, 1, 201)


def match_results(
    subject: Subject,
    given: list[float] | None,
    measured: skrf.Network | None = None,
    has_phase: bool = True,
) -> Results:
    model, feed, flags = subject.model, subject.fed_at, subject.flags
    resonance, match = model.resonance(feed), subject.match(given)
    assert match
    frequencies, main = frequencies_of(flags, given, resonance.frequency, match)
    band = _band_of(flags, frequencies, resonance, match)

    def figures(hertz: float) -> Report:
        return (
            {"frequency_hz": hertz}
            | impedance_report(model.impedance(feed, hertz), flags.z0)
            | {"efficiency_percent": 100 * model.efficiency(hertz, feed=feed)}
            | peak_figures(model, feed, hertz, flags.z0)
        )

    report = subject.report(match, match_gains(model, feed, match, flags.z0)) | {
        "z0_ohm": flags.z0,
        "resonant_frequency_hz": resonance.frequency,
        "q": resonance.q,
        "bandwidth_hz": resonance.bandwidth() * resonance.frequency,
        "bandwidth_percent": 100 * resonance.bandwidth(),
    }
    report |= figures_report(frequencies, main, figures)

    def patterns(at: list[float]) -> list[Pattern]:
        grid = sphere(flags, len(at))
        return [model.pattern(*grid, hertz, feed=feed, z0=flags.z0) for hertz in at]

    def table() -> Columns:
        ohms = model.impedance(feed, band)
        return {
            "frequency_hz": band,
            "resistance_ohm": ohms.real,
            "reactance_ohm": ohms.imag,
            "s11": reflection_coefficient(ohms, flags.z0),
            "return_loss_db": return_loss_db(ohms, flags.z0),
            "vswr": vswr(ohms, flags.z0),
        }

    def ours() -> skrf.Network:
        return model.network(feed, band, flags.z0)

    @cache
    def networks() -> skrf.Network | dict[str, skrf.Network]:
        if measured is None:
            return ours()
        hertz = band if flags.band else _widened(band, measured.f, resonance.frequency)
        within = measured[(measured.f >= hertz[0]) & (measured.f <= hertz[-1])]
        shown = within if len(within.f) > 1 else measured
        return {"Model": model.network(feed, hertz, flags.z0), "Measured": shown}

    writers = field_writers(lambda: patterns(frequencies)) | table_writers(table)
    writers[".s1p"] = lambda path: io.write_touchstone(path, ours())
    panels = field_panels(flags, cache(lambda: patterns([main])[0])) | {
        "map": Panel(lambda plot, ax: plot.feed_map(model, main, feed=feed, z0=flags.z0, ax=ax)),
        "s11": Panel(lambda plot, ax: plot.s11(networks(), ax=ax)),
        "smith": Panel(lambda plot, ax: plot.smith(networks() if has_phase else ours(), ax=ax)),
    }
    shown = ("map", "s11", "cuts") if measured is None else ("s11", "smith")
    return Results(report, writers, panels, shown)


def _widened(band: Floats, measured: Floats, resonance: float) -> Floats:
    """Over the measurement too, as far as that stays within 30 % of the resonance."""
    lowest, highest = np.clip(measured[[0, -1]], 0.7 * resonance, 1.3 * resonance)
    wider = np.linspace(min(lowest, band[0]), max(highest, band[-1]), 401)
    return np.union1d(band, wider[(wider < band[0]) | (wider > band[-1])])
