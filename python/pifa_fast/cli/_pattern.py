"""pifa-fast pattern."""

import argparse
import math
from functools import cache

import numpy as np

from .. import io
from ..pattern import Pattern
from ._antenna import add_antenna_flags, subject_of
from ._fields import (
    FIELD_FILES,
    FIELD_PANELS,
    add_frequencies,
    add_step,
    field_panels,
    figures_report,
    frequencies_of,
    peak_report,
    sphere,
)
from ._parser import Command, Flags
from ._report import Report
from ._results import Results, field_writers, table_writers
from ._values import ANGLE


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_frequencies(parser)
    add_step(parser)
    parser.add_argument(
        "--phi",
        **ANGLE.several,
        metavar="ANGLE",
        help="the planes of the polar cuts (default: 0 90)",
    )
    add_antenna_flags(parser)


def _run(flags: Flags) -> Results:
    subject = subject_of(flags, flags.frequency)
    model, feed = subject.model, subject.feed
    resonance = model.resonance(feed).frequency
    frequencies, main = frequencies_of(flags.frequency, resonance)

    def figures(hertz: float) -> Report:
        pattern = model.pattern([0], [0], hertz, feed=feed)
        return {
            "frequency_hz": hertz,
            **peak_report(model.peak(hertz, feed=feed)),
            "beamwidth_xz_deg": math.degrees(pattern.beamwidth(0)),
            "beamwidth_yz_deg": math.degrees(pattern.beamwidth(math.pi / 2)),
            "radiated_power_w": float(pattern.radiated_power),
        }

    @cache
    def patterns() -> list[Pattern]:
        grid = sphere(flags, len(frequencies))
        return [model.pattern(*grid, hertz, feed=feed) for hertz in frequencies]

    report = subject.report(feed) | {"resonant_frequency_hz": resonance}
    return Results(
        report | figures_report(frequencies, main, figures),
        field_writers(patterns, flags.z0) | table_writers(lambda: io.pattern_table(patterns())),
        field_panels(
            cache(lambda: model.pattern(*sphere(flags), main, feed=feed)),
            phi=np.radians(flags.phi or [0, 90]),
        ),
        FIELD_PANELS,
    )


COMMAND = Command(
    "pattern",
    "the far field on the whole sphere, at one frequency or several",
    (
        "pattern --length 74mm --width 148mm --height 1mm --plot pattern.png",
        "pattern --radius 90mm --height 1mm --frequency 950MHz:970MHz:3 --step 5 --output pifa.ffs",
    ),
    FIELD_FILES | {".csv .npz": "the field, directivity, gain and axial ratio"},
    FIELD_PANELS,
    _add_flags,
    _run,
)
