"""From a real board's files and flags to its structure, and the panels of its picture."""

from functools import partial
from pathlib import Path
from typing import Any

from .. import io
from .._arguments.checks import collected_warnings, warn
from .._jobs.progress import stage
from .._reports.figures import Report
from .._reports.pcb import enclosure_report, pcb_report
from ..pcbs._wiring import wired
from ..pcbs.pcb import Pcb
from ..pcbs.structure import PcbStructure
from ..structures.structure import Structure
from ._measured import Measured
from ._parser import Flags, arguments_as_flags
from ._pcb_band import Band, asked_band, guessed_band
from ._pcb_flags import enclosure_of, feeds_of, fit_of
from ._results import Page, Panel

PCB_PANELS = {
    "copper": ("copper", False),
    "solved": ("solved", False),
    "copper-close": ("copper", True),
    "solved-close": ("solved", True),
}
PCB_PICTURE = "copper", "solved", "s11", "copper-close", "solved-close", "smith"
_PAGE = Page(
    (14, 10),
    {"left": 0.06, "right": 0.98, "bottom": 0.08, "top": 0.96, "wspace": 0.22, "hspace": 0.36},
)
_LARGE_MESH_ERROR = 0.2  # which turns a return loss of 18 dB into one of 10 dB


def simplified_pcb(
    flags: Flags, measured: Measured | None, open_pads: bool
) -> tuple[PcbStructure, Band, Report]:
    """The structure, its band, and what the report says of the board."""
    feeds, fit, enclosure = feeds_of(flags), fit_of(flags), enclosure_of(flags)
    pcb, bare = read_board(flags.structure, flags), bool(flags.bare)
    band, guesses = asked_band(flags), []
    if not band:
        with collected_warnings():  # which the structure gives
            pad = wired(pcb, feeds, fit, bare, open_pads).feeds[0].pad
        band, sentence = guessed_band(pcb, pad, measured)
        guesses.append(sentence)
    stage("simplifying the board", 0.05)
    options: dict[str, Any] = {
        "fit": fit,
        "bare": bare,
        "detail": flags.detail or 1,
        "open_pads": open_pads,
    }
    whole = pcb.structure(feeds, frequency=band[1], **options)
    report = board_report(flags.structure, whole)
    report["assumptions"][:0] = guesses
    if enclosure:
        return whole.with_enclosure(**enclosure), band, report | enclosure_report(**enclosure)
    return whole, band, report


def read_board(path: str, flags: Flags) -> Pcb:
    stage("reading the board", 0)
    stack = {name: getattr(flags, name) for name in ("stackup", "height", "substrate", "layers")}
    return io.read_pcb(path, **stack)


def board_report(path: str, whole: PcbStructure) -> Report:
    report = {"board": Path(path).resolve().name} | pcb_report(whole)
    return report | {"assumptions": list(map(arguments_as_flags, report["assumptions"]))}


def warn_of_mesh_error(report: Report) -> None:
    if report["mesh_error"] > _LARGE_MESH_ERROR:
        warn(
            f"S11 may be off by {report['mesh_error']:.2f}, as its mesh error says: "
            "see how far it moves with a higher --refine or --detail"
        )


def pcb_page(report: Report) -> Page | None:
    """None if the legend of S11 is longer than the three lines that the page has room for."""
    lines = len(report["bands"]) + 2 * ("measured_shift_percent" in report)
    return _PAGE if lines <= 3 and "feeds" not in report else None


def pcb_panels(whole: Structure) -> dict[str, Panel]:
    def draw(show: str, close: bool, plot: Any, ax: Any) -> None:
        plot.pcb(whole, show, close=close, ax=ax)

    return {name: Panel(partial(draw, *view)) for name, view in PCB_PANELS.items()}
