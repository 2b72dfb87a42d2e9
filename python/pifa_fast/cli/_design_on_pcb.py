"""pifa-fast design --printed BOARD."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from .. import io
from .._arguments.frequencies import ROUND_A_DESIGN
from .._reports.figures import Report
from .._reports.pcb import enclosure_report
from ..pcbs.structure import PcbStructure
from ..synthesis.on_pcb import Hand, design_on_pcb
from ._board import COORDINATE, FULL_WAVE, model_name
from ._inductor import inductor_options, sizes_report
from ._parser import Flags, UsageError, flag_of
from ._pcb import PCB_PICTURE, board_report, pcb_panels, read_board, warn_of_mesh_error
from ._pcb_flags import enclosure_of, feeds_of, fit_of
from ._results import Results
from ._solve import structure_results


def add_area_flags(add: Callable[..., Any]) -> None:
    add(
        "--area",
        type=COORDINATE.one,
        nargs=4,
        metavar=("X1", "X2", "Y1", "Y2"),
        help="the antenna's keep-out beside the ground, in the coordinates of the board's file",
    )
    add(
        "--hand",
        type=str.lower,
        choices=get_args(Hand),
        help="where the arm points in the --area, seen from the top with the ground below it "
        "(default: the better one)",
    )


def design_into_board(flags: Flags) -> Results:
    found = design_on_pcb(
        flags.frequency,
        **board_arguments(flags, flags.printed, "--printed"),
        impedance=flags.z0,
        hand=flags.hand,
        trace=flags.trace,
        meanders=flags.meanders,
        **inductor_options(flags),
    )
    described: Report = {"model": FULL_WAVE, "shape": "printed inverted-F", "hand": found.hand}
    described |= sizes_report(found) | placed_report(found, flags, flags.printed)
    named = [*(share * flags.frequency for share in ROUND_A_DESIGN), *(flags.band or ())]
    results = structure_results(
        found.structure, flags, [flags.frequency], described, within=(min(named), max(named))
    )
    return on_board_results(results, found)


def board_arguments(flags: Flags, path: str, asker: str) -> dict[str, Any]:
    """What every design on a real board takes."""
    for name in ("feed", "area"):
        if getattr(flags, name) is None:
            raise UsageError(f"{asker} with a board's file needs {flag_of(name)}")
    feed, *others = feeds_of(flags) or [None]
    if others:
        raise UsageError("--feed takes one pad here, or one X Y")
    model_name(flags, has_ground=True)
    fit, enclosure = fit_of(flags), enclosure_of(flags)

    def surround(whole: PcbStructure) -> PcbStructure:
        whole = replace(whole, refine=flags.refine) if flags.refine else whole
        return whole.with_enclosure(**enclosure) if enclosure else whole

    board = {"pcb": read_board(path, flags), "feed": feed, "area": flags.area, "fit": fit}
    return board | {"bare": bool(flags.bare), "detail": flags.detail or 1, "surround": surround}


def placed_report(found: Any, flags: Flags, path: str) -> Report:
    """Of a design with a `placement`, and of its board."""
    (x, y), rotation, side = found.placement
    report = {"footprint_place": str(found.placement), "footprint_x_m": x, "footprint_y_m": y}
    report |= {"footprint_rotation_deg": rotation, "footprint_side": side}
    report |= board_report(path, found.structure)
    return report | (enclosure_report(**enclosure) if (enclosure := enclosure_of(flags)) else {})


def on_board_results(results: Results, found: Any) -> Results:
    """With the design's own footprint, and the pictures of its board."""
    if "mesh_error" in results.report:
        warn_of_mesh_error(results.report)
    return replace(
        results,
        writers=results.writers
        | {".kicad_mod": lambda path: io.write_kicad_footprint(path, found)},
        panels={**results.panels, **pcb_panels(found.structure)},
        shown=PCB_PICTURE,
    )
