"""pifa-fast analyze."""

import argparse

from .._touchstone.trace import MOST_PORTS
from ._antenna import add_antenna_flags, subject_of
from ._board import add_board_flags
from ._fields import add_frequencies
from ._measured import add_measured_flag, measurement
from ._parser import Command, Flags, UsageError
from ._results import Results
from ._solved import MATCH_FILES, MATCH_PANELS, add_match_flags, match_results
from ._values import whole_number


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_frequencies(parser)
    add_measured_flag(parser)
    text = "the antenna's port in that file (default: 1)"
    parser.add_argument("--port", type=whole_number(1, MOST_PORTS), help=text)
    add_match_flags(parser)
    add_antenna_flags(parser)
    add_board_flags(parser)


def _run(flags: Flags) -> Results:
    subject = subject_of(flags).with_feed(flags.frequency)
    if flags.measured is None and flags.port:
        raise UsageError("--port needs --measured FILE")
    measured = None
    if flags.measured is not None:
        measured = measurement(flags.measured, flags.port or 1, flags.z0)
    builder = subject.builder(flags.frequency)
    return match_results(builder, flags, flags.frequency, subject.described(), measured)


COMMAND = Command(
    "analyze",
    "an antenna's match, resonance, Q, efficiency, gain and impedance",
    (
        "analyze --length 74mm --width 148mm --height 1mm --json",
        "analyze --length 30mm --width 40mm --height 8mm --short-width 3mm --short-offset -18.5mm "
        "--ground 40mm 100mm --at-match",
        "analyze --radius 90mm --height 1mm --metal brass --feed-y 20mm --output pifa.s1p",
        "analyze --radius 90mm --height 1mm --feed-y 20mm --measured pifa.s1p --plot both.png",
    ),
    MATCH_FILES,
    MATCH_PANELS,
    _add_flags,
    _run,
)
