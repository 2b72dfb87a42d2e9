"""What `design` and `analyze` share: one antenna, its figures and its match over a band."""

from __future__ import annotations

import argparse
from functools import cache
from typing import TYPE_CHECKING

import numpy as np

from .. import io
from .._arrays import Floats
from ..antenna import Feed
from ..formulas import reflection_coefficient, return_loss_db, vswr
from ..io._tables import Columns
from ..pattern import Pattern
from ._antenna import Subject
from ._fields import (
    FIELD_FILES,
    FIELD_PANELS,
    add_step,
    field_panels,
    figures_report,
    frequencies_of,
    peak_report,
    sphere,
)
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

_BEST_SHOWN_DB = 100.0  # a design's return loss beyond this is rounding


def add_match_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--band",
        **HERTZ.several,
        metavar="RANGE",
        help="the frequencies of S11 (default: 201 round the resonance)",
    )
    add_step(parser)


def impedance_report(ohms: complex, z0: float) -> Report:
    return {
        "resistance_ohm": float(ohms.real),
        "reactance_ohm": float(ohms.imag),
        "return_loss_db": min(float(return_loss_db(ohms, z0)), _BEST_SHOWN_DB),
        "vswr": float(vswr(ohms, z0)),
    }


def band_round(frequency: float, q: float, count: int = 201) -> Floats:
    """Seven bandwidths, or less for a broad resonance."""
    return frequency * (1 + min(2.5 / q, 0.3) * np.linspace(-1, 1, count))


def match_results(
    subject: Subject, feed: Feed, given: list[float] | None, measured: skrf.Network | None = None
) -> Results:
    """The far field is the mode's, unless the subject has a feed of its own."""
    model, flags = subject.model, subject.flags
    resonance = model.resonance(subject.feed)
    frequencies, main = frequencies_of(given, resonance.frequency)
    band = np.unique(flags.band or frequencies)
    if not flags.band and band.size == 1:
        centre = (
            main if abs(main / resonance.frequency - 1) < 1 / resonance.q else resonance.frequency
        )
        band = band_round(centre, resonance.q)

    def figures(hertz: float) -> Report:
        return (
            {"frequency_hz": hertz}
            | impedance_report(model.impedance(feed, hertz), flags.z0)
            | {"efficiency_percent": 100 * model.efficiency(hertz, feed=subject.feed)}
            | peak_report(model.peak(hertz, feed=subject.feed))
        )

    report = subject.report(feed) | {
        "z0_ohm": flags.z0,
        "resonant_frequency_hz": resonance.frequency,
        "q": resonance.q,
        "bandwidth_hz": resonance.bandwidth() * resonance.frequency,
        "bandwidth_percent": 100 * resonance.bandwidth(),
    }
    report |= figures_report(frequencies, main, figures)

    def patterns(at: list[float]) -> list[Pattern]:
        grid = sphere(flags, len(at))
        return [model.pattern(*grid, hertz, feed=subject.feed) for hertz in at]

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

    @cache
    def networks() -> skrf.Network | dict[str, skrf.Network]:
        if measured is None:
            return model.network(feed, band, flags.z0)
        hertz = band if flags.band else _widened(band, measured.f, resonance.frequency)
        within = measured[(measured.f >= hertz[0]) & (measured.f <= hertz[-1])]
        shown = within if len(within.f) > 1 else measured
        return {"Model": model.network(feed, hertz, flags.z0), "Measured": shown}

    writers = field_writers(lambda: patterns(frequencies), flags.z0) | table_writers(table)
    writers[".s1p"] = lambda path: io.write_touchstone(path, model.network(feed, band, flags.z0))
    panels = field_panels(cache(lambda: patterns([main])[0])) | {
        "map": Panel(lambda plot, ax: plot.feed_map(model, main, feed=feed, z0=flags.z0, ax=ax)),
        "s11": Panel(lambda plot, ax: plot.s11(networks(), ax=ax)),
        "smith": Panel(lambda plot, ax: plot.smith(networks(), ax=ax)),
    }
    shown = ("map", "s11", "cuts") if measured is None else ("s11", "smith")
    return Results(report, writers, panels, shown)


def _widened(band: Floats, measured: Floats, resonance: float) -> Floats:
    """Over the measurement too, as far as that stays within 30 % of the resonance."""
    lowest, highest = np.clip(measured[[0, -1]], 0.7 * resonance, 1.3 * resonance)
    return np.union1d(band, np.linspace(min(lowest, band[0]), max(highest, band[-1]), 401))
