"""pifa-fast solve."""

import argparse
from dataclasses import replace

from .. import io
from .._reports.builder import ReportBuilder
from .._reports.figures import INFINITE, Report
from ..io._trace import MOST_PORTS
from ..solutions.solution import deferred
from ..structures._placed import placed
from ..structures.structure import Structure
from ._antenna import add_z0
from ._board import FULL_WAVE, add_refine
from ._fields import FIELD_FILES, FIELD_PANELS, add_frequencies
from ._match import MADE_FILES, add_match_flags, match_results
from ._measured import Measured, add_measured_flag, measurement_of_feed
from ._parser import Command, Flags, UsageError, require_touchstone
from ._results import Results
from ._values import whole_number


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "structure", metavar="FILE.json", help="its sheets, blocks and ports, as design writes them"
    )
    add_frequencies(parser, "the best match")
    add(
        "--port",
        type=whole_number(1, MOST_PORTS),
        default=1,
        help="the feed whose match and far field are shown, counted from 1 (default: 1)",
    )
    add_z0(add)
    add_refine(add, "the file's")
    add_measured_flag(parser)
    add_match_flags(parser)


def _run(flags: Flags) -> Results:
    whole = io.read_structure(flags.structure)
    if not len(whole):
        raise ValueError(f'{flags.structure} has no port to feed: add one under "ports"')
    if flags.port > len(whole):
        raise UsageError(f"--port must be at most {len(whole)}, the feeds of {flags.structure}")
    require_touchstone(flags, len(whole))
    whole = replace(whole, refine=flags.refine) if flags.refine else whole
    measured = None
    if flags.measured is not None:
        measured = measurement_of_feed(flags.measured, flags.port, flags.z0)
    described: Report = {"model": FULL_WAVE}
    described |= {"ground": INFINITE} if whole.infinite_ground else {}
    described |= {"sheet_count": len(placed(whole, "sheets"))}
    described |= {"block_count": len(placed(whole, "blocks"))}
    results = structure_results(whole, flags, flags.frequency, described, flags.port - 1, measured)
    return replace(results, structure=None)  # which the user's own file holds


def structure_results(
    whole: Structure,
    flags: Flags,
    given: list[float] | None,
    described: Report,
    port: int = 0,
    measured: Measured | None = None,
) -> Results:
    builder = ReportBuilder(deferred(whole, [1]).with_circuit(z0=flags.z0), port, given, flags.band)
    return match_results(builder, flags, given, described | {"refine": whole.refine}, measured)


COMMAND = Command(
    "solve",
    "any structure from a JSON file: its bands, gains, S-parameters and correlation",
    (
        "design --frequency 2.45GHz --height 5mm --ground 30mm 50mm --output board.json",
        "solve board.json --plot board.png --output board.s1p",
    ),
    FIELD_FILES
    | {
        ".sNp": "the S-parameters of the N feeds over the band, as Touchstone",
        ".csv .npz": "the impedance and the S-parameters over the band",
    }
    | MADE_FILES,
    ("drawing", "current", "s11", "smith", *FIELD_PANELS),
    _add_flags,
    _run,
)
