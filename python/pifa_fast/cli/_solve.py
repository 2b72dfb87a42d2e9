"""pifa-fast solve."""

import argparse
from dataclasses import replace

from .. import io
from .._reports.builder import QUICK_UNKNOWNS, ReportBuilder
from .._reports.figures import Report
from ..io._described import described as described_solution
from ..io._solutions import is_saved
from ..solutions.solution import Solution, deferred
from ..structures.structure import Structure
from ._antenna import add_z0
from ._board import add_refine
from ._fields import FIELD_FILES, FIELD_PANELS, add_frequencies
from ._measured import Measured, add_measured_flag, measurement_of_feed
from ._parser import Command, Flags, UsageError, require_touchstone
from ._pcb import PCB_PANELS, PCB_PICTURE, pcb_page, pcb_panels, warn_of_mesh_error
from ._pcb_band import Band, asked_band, stored_band
from ._pcb_flags import add_pcb_flags, is_pcb, refuse_pcb_flags
from ._report_flags import HTML_FILE
from ._results import Results
from ._solved import MADE_FILES, SAVED_FILE, add_match_flags, match_results
from ._source import SOURCE_FILES, add_port_flag, read_source, require_port


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("structure", metavar="FILE", help=SOURCE_FILES)
    add_frequencies(parser, "the best match")
    add_port_flag(parser, "whose match and far field are shown")
    add_z0(add)
    add_refine(add, "a structure's own, or 0.75 for a board")
    add_measured_flag(parser)
    add_match_flags(parser)
    add_pcb_flags(
        parser,
        "as in: solve board.kicad_pcb --feed C6.2 --band 2GHz:3GHz:101 --plot board.png\n"
        "   or: solve gerbers.zip --feed 10.7mm 29.1mm --frequency 868MHz --height 1.6mm",
    )


def _run(flags: Flags) -> Results:
    measured = None
    if flags.measured is not None:
        measured = measurement_of_feed(flags.measured, flags.port, flags.z0)
    if is_pcb(flags.structure) and any(p.lower().endswith(".kicad_mod") for p in flags.output):
        raise UsageError("--output: a footprint cannot hold a whole board")
    if saved := _saved_solution(flags):
        return _saved_results(saved, flags, measured)
    whole, band, described = read_source(flags, measured)
    require_touchstone(flags, len(whole))
    within = band or _own_band(whole, flags)
    results = structure_results(
        whole, flags, flags.frequency, described, flags.port - 1, measured, within
    )
    if not band:
        return replace(results, structure=None)  # which the user's own file holds
    warn_of_mesh_error(results.report)
    panels = {**results.panels, **pcb_panels(whole)}
    return replace(results, panels=panels, shown=PCB_PICTURE, page=pcb_page(results.report))


def _saved_solution(flags: Flags) -> Solution | None:
    """That of the file, if it holds all that is asked. Otherwise its structure is solved anew."""
    if not is_saved(flags.structure) or flags.refine:
        return None
    solution = io.read_solution(flags.structure)
    (low, high), asked = solution.band, [*(flags.band or ()), *(flags.frequency or ())]
    return solution if all(low <= hertz <= high for hertz in asked) else None


def _saved_results(solution: Solution, flags: Flags, measured: Measured | None) -> Results:
    refuse_pcb_flags(flags)
    require_port(flags, len(solution))
    require_touchstone(flags, len(solution))
    solution = solution.with_circuit(z0=flags.z0)
    builder = ReportBuilder(solution, flags.port - 1, flags.frequency, flags.band, confined=True)
    builder.solves_second_mesh = False
    return match_results(builder, flags, flags.frequency, described_solution(solution), measured)


def _own_band(whole: Structure, flags: Flags) -> Band | None:
    """Where to search on one mesh alone: a board's stored band, or a large structure's --band."""
    if stored := stored_band(flags.structure):
        is_inside = all(stored[0] <= hertz <= stored[1] for hertz in flags.frequency or ())
        return stored if is_inside and not flags.band else asked_band(flags)
    band = asked_band(flags) if flags.band else None
    if band and band[1] <= (whole.mesh_frequency or 0) and whole.unknowns(band[1]) > QUICK_UNKNOWNS:
        return band
    return None


def structure_results(
    whole: Structure,
    flags: Flags,
    given: list[float] | None,
    described: Report,
    port: int = 0,
    measured: Measured | None = None,
    within: Band | None = None,
) -> Results:
    """With `within`, nothing outside that band is solved, and all on one mesh."""
    solution = deferred(whole, within or [1]).with_circuit(z0=flags.z0)
    builder = ReportBuilder(solution, port, given, flags.band, confined=bool(within))
    return match_results(builder, flags, given, described | {"refine": whole.refine}, measured)


COMMAND = Command(
    "solve",
    "a board from KiCad or Gerber, or any structure: its bands, gains and S-parameters",
    (
        "design --frequency 2.45GHz --height 5mm --ground 30mm 50mm --output board.json",
        "solve board.json --plot board.png --output board.s1p",
    ),
    HTML_FILE
    | FIELD_FILES
    | {
        ".sNp": "the S-parameters of the N feeds over the band, as Touchstone",
        ".csv .npz": "the impedance and the S-parameters over the band",
        ".json": "the report; of a board also the structure that was solved",
    }
    | SAVED_FILE
    | MADE_FILES,
    ("drawing", "current", "s11", "smith", *FIELD_PANELS, *PCB_PANELS),
    _add_flags,
    _run,
)
