"""pifa-fast design --printed BOARD."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_args

from .. import io
from .._arguments.frequencies import ROUND_A_DESIGN
from .._reports.figures import Report
from .._reports.pcb import enclosure_report
from ..pcbs.structure import PcbStructure
from ..synthesis.on_pcb import Hand, PcbDesign, design_on_pcb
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
    for name in ("feed", "area"):
        if getattr(flags, name) is None:
            raise UsageError(f"--printed with a board's file needs {flag_of(name)}")
    feed, *others = feeds_of(flags) or [None]
    if others:
        raise UsageError("--feed takes one pad here, or one X Y")
    model_name(flags, has_ground=True)
    fit, enclosure = fit_of(flags), enclosure_of(flags)

    def surround(whole: PcbStructure) -> PcbStructure:
        whole = replace(whole, refine=flags.refine) if flags.refine else whole
        return whole.with_enclosure(**enclosure) if enclosure else whole

    found = design_on_pcb(
        *(flags.frequency, read_board(flags.printed, flags), feed, flags.area, flags.z0),
        hand=flags.hand,
        trace=flags.trace,
        meanders=flags.meanders,
        fit=fit,
        bare=bool(flags.bare),
        detail=flags.detail or 1,
        surround=surround,
        **inductor_options(flags),
    )
    described = _antenna_report(found) | board_report(flags.printed, found.structure)
    described |= enclosure_report(**enclosure) if enclosure else {}
    named = [*(share * flags.frequency for share in ROUND_A_DESIGN), *(flags.band or ())]
    results = structure_results(
        found.structure, flags, [flags.frequency], described, within=(min(named), max(named))
    )
    warn_of_mesh_error(results.report)
    return replace(
        results,
        writers=results.writers
        | {".kicad_mod": lambda path: io.write_kicad_footprint(path, found)},
        panels={**results.panels, **pcb_panels(found.structure)},
        shown=PCB_PICTURE,
    )


def _antenna_report(found: PcbDesign) -> Report:
    (x, y), rotation, side = found.placement
    report: Report = {"model": FULL_WAVE, "shape": "printed inverted-F", "hand": found.hand}
    report |= sizes_report(found)
    report |= {"footprint_place": str(found.placement), "footprint_x_m": x, "footprint_y_m": y}
    return report | {"footprint_rotation_deg": rotation, "footprint_side": side}
