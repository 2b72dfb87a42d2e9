"""pifa-fast design."""

import argparse
from typing import get_args

from .._helpers.units import NUMBER
from ..synthesis import Shape
from ._antenna import add_antenna_flags, designed
from ._match import MATCH_FILES, MATCH_PANELS, add_match_flags, match_results
from ._parser import Command, Flags
from ._results import Results
from ._values import HERTZ, Quantity


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--frequency", "-f", type=HERTZ.one, required=True, help="where the feed must match")
    add("--shape", type=str.lower, choices=get_args(Shape), default="rectangular")
    add(
        "--aspect",
        type=Quantity(NUMBER, 1e-6, 1e6, "positive (1e-6 to 1e6)").one,
        metavar="NUMBER",
        help="a rectangle's width over its length, in place of --width (default: 2)",
    )
    add_match_flags(parser)
    add_antenna_flags(parser, without=("length", "radius", "feed_y"))


def _run(flags: Flags) -> Results:
    subject = designed(flags, flags.frequency)
    return match_results(subject, [flags.frequency])


COMMAND = Command(
    "design",
    "from a frequency and a height to the plate's size and a matched feed",
    (
        "design --frequency 2.45GHz --height 3mm --plot pifa.png --output pifa.ffd",
        "design --frequency 868MHz --height 62mil --substrate FR-4 --metal copper --json",
    ),
    MATCH_FILES,
    MATCH_PANELS,
    _add_flags,
    _run,
)
