"""pifa-fast analyze."""

import argparse

import numpy as np

from .._helpers.checks import warn
from ..io._measurement import read_measurement
from ._antenna import add_antenna_flags, subject_of
from ._dips import measured_dip
from ._fields import add_frequencies
from ._match import MATCH_FILES, MATCH_PANELS, add_match_flags, match_results
from ._parser import Command, Flags, UsageError
from ._results import Results
from ._values import whole_number


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_frequencies(parser)
    add = parser.add_argument
    add("--measured", metavar="FILE", help="a measurement to compare with: Touchstone or CSV")
    add("--port", type=whole_number(1, 99), help="the antenna's, in that file (default: 1)")
    add_match_flags(parser)
    add_antenna_flags(parser)


def _run(flags: Flags) -> Results:
    subject = subject_of(flags).with_feed(flags.frequency)
    if flags.measured is None:
        if flags.port:
            raise UsageError("--port needs --measured FILE")
        return match_results(subject, flags.frequency)

    measured, has_phase = read_measurement(flags.measured, flags.port or 1)
    if np.any(measured.z0 != flags.z0):
        if has_phase:
            measured.renormalize(flags.z0)
        else:
            warn(f"{flags.measured} has no phase, so it is shown as measured, and not for --z0")
    results = match_results(subject, flags.frequency, measured, has_phase)
    ours = results.report["best_match_frequency_hz"]
    expected = ours if ours > 0 else results.report["resonant_frequency_hz"]
    theirs, depth = measured_dip(flags.measured, measured.f, abs(measured.s[:, 0, 0]), expected)
    results.report.update(
        measured_resonant_frequency_hz=theirs,
        measured_return_loss_db=depth,
        measured_shift_percent=100 * (theirs / ours - 1),
    )
    return results


COMMAND = Command(
    "analyze",
    "an antenna's match, resonance, Q, efficiency, gain and impedance",
    (
        "analyze --length 74mm --width 148mm --height 1mm --json",
        "analyze --radius 90mm --height 1mm --metal brass --feed-y 20mm --output pifa.s1p",
        "analyze --radius 90mm --height 1mm --feed-y 20mm --measured pifa.s1p --plot both.png",
    ),
    MATCH_FILES,
    MATCH_PANELS,
    _add_flags,
    _run,
)
