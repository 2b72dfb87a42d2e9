"""pifa-fast design."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import get_args

from .._arguments.units import NUMBER
from .._reports.figures import Report
from ..antenna import Ground
from ..structures._printed_feed import bridge_pitch
from ..structures.printed import Faces
from ..structures.stackup import STACKUPS, Stackup
from ..synthesis.plate import Shape
from ..synthesis.printed import design_printed
from ._antenna import add_antenna_flags, designed
from ._board import FULL_WAVE, SIZE, add_board_flags, model_name
from ._design_free_form import FREE_FORM_FLAGS, add_free_form_flags, design_free_form
from ._design_on_pcb import add_area_flags, design_into_board
from ._inductor import INDUCTOR_FLAGS, add_inductor_flags, inductor_options, sizes_report
from ._parser import Command, Flags, UsageError, flag_of
from ._pcb import PCB_PANELS
from ._pcb_flags import PCB_FLAGS, add_pcb_flags
from ._printed_board import OF_A_STACKUP, stackup_of
from ._results import Results
from ._solve import structure_results
from ._solved import MADE_FILES, MATCH_FILES, MATCH_PANELS, add_match_flags, match_results
from ._values import HERTZ, Quantity, explained, whole_number

_PRINTED = "clearance", "trace", "meanders", "faces", "line_gap", "stackup", *INDUCTOR_FLAGS
_OF_A_PLATE = (
    *("shape", "aspect", "width", "thickness", "short_width", "short_offset", "feed_x"),
    *("probe_radius", "position", "cutout", "pin", "fill"),
)
_OF_A_PLAIN_BOARD = "ground", "clearance", "faces", "line_gap", *OF_A_STACKUP[2:]
_OF_AN_INVERTED_F = "trace", "meanders", "hand", "inductor", "package"
_OF_A_FILE = "area", "hand", *sorted({*PCB_FLAGS} - {*OF_A_STACKUP, *_PRINTED})
_HAS_ITS_OWN = "does not go with a board's file, which has its own"


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--frequency",
        "-f",
        type=HERTZ.one,
        help="where the feed must match; only --free-form does without",
    )
    add("--shape", type=str.lower, choices=get_args(Shape), help="(default: rectangular)")
    add(
        "--aspect",
        type=Quantity(NUMBER, 1e-6, 1e6, "positive (1e-6 to 1e6)").one,
        metavar="NUMBER",
        help="a rectangle's width over its length, in place of --width (default: 2; on a board, "
        "the width and the short are chosen to fit)",
    )
    add_match_flags(parser)
    add_antenna_flags(parser, without=("length", "radius", "feed_y"))
    add_board_flags(parser)
    add = parser.add_argument_group("a printed inverted-F").add_argument
    add(
        "--printed",
        nargs="?",
        const="",
        metavar="BOARD",
        help="in the board's own copper: in the --area of a .kicad_pcb or of Gerber files, or with "
        "no file beyond the end of --ground; --height is the board's, and --metal is copper unless "
        "it is given",
    )
    add_area_flags(add)
    add("--clearance", type=SIZE.one, metavar="LENGTH", help="the depth of the ground keep-out")
    add(
        "--stackup",
        type=_stackup_name,
        metavar="NAME",
        help="the board's layers with real copper and solder mask, in place of --height, "
        f"--substrate and --metal: {', '.join(STACKUPS)}",
    )
    add("--trace", type=SIZE.one, metavar="LENGTH", help="the trace width (default: to fit)")
    add(
        "--meanders",
        type=whole_number(0, 100),
        metavar="COUNT",
        help="the arm's meanders (default: as few as fit)",
    )
    text = "the outer layers that carry ground; inner ones always do (default: top)"
    add("--faces", type=str.lower, choices=get_args(Faces), help=text)
    text = "the gap between the coplanar feed line and the ground (default: 0.2mm)"
    add("--line-gap", type=SIZE.one, metavar="LENGTH", help=text)
    add_inductor_flags(parser)
    add_free_form_flags(parser)
    add_pcb_flags(
        parser,
        "as in: design --printed board.kicad_pcb --feed C6.2 --frequency 2.44GHz\n"
        "         --area 100mm 130mm 100mm 108mm --output ifa.kicad_mod",
        for_design=True,
    )


@explained
def _stackup_name(name: str) -> str:
    found = Stackup.named(name)
    return next(known for known, each in STACKUPS.items() if each is found)


def _run(flags: Flags) -> Results:
    def refuse(names: Sequence[str], verdict: str) -> None:
        for name in names:
            if getattr(flags, name) is not None:
                raise UsageError(f"{flag_of(name)} {verdict}")

    if flags.free_form is not None:
        if flags.free_form and flags.printed:
            raise UsageError("--free-form and --printed both name a board's file: give one")
        path = flags.free_form or flags.printed or ""
        of_others = [name for name in (*_OF_A_PLATE, *_OF_AN_INVERTED_F) if name != "feed_x"]
        refuse(of_others, "does not go with --free-form")
        if path:
            refuse([*_OF_A_PLAIN_BOARD, "feed_x"], _HAS_ITS_OWN)
        else:
            of_files = [name for name in _OF_A_FILE if name != "area"]
            refuse(of_files, "needs a board's file, as in --free-form board.kicad_pcb")
        return design_free_form(flags, path)
    refuse(FREE_FORM_FLAGS, "needs --free-form")
    if flags.frequency is None:
        raise UsageError("the following arguments are required: --frequency/-f")
    if not flags.printed:
        refuse(_OF_A_FILE, "needs a board's file, as in --printed board.kicad_pcb")
    if flags.printed is not None:
        refuse(_OF_A_PLATE, "does not go with --printed")
        if not flags.printed:
            return _printed(flags)
        refuse(_OF_A_PLAIN_BOARD, _HAS_ITS_OWN)
        return design_into_board(flags)
    refuse(_PRINTED, "needs --printed")
    if any(Path(path).suffix.lower() == ".kicad_mod" for path in flags.output):
        raise UsageError("--output: a footprint needs --printed; a plate is written as .dxf")
    subject, given = designed(flags, flags.frequency), [flags.frequency]
    return match_results(subject.builder(given), flags, given, subject.described())


def _printed(flags: Flags) -> Results:
    for name in ("ground", "clearance"):
        if getattr(flags, name) is None:
            raise UsageError(f"--printed needs {flag_of(name)}")
    stackup, materials = stackup_of(flags)
    model_name(flags)
    width, length = flags.ground
    faces: Faces = flags.faces or "top"
    found = design_printed(
        *(flags.frequency, Ground((0, width), (-length, 0)), flags.clearance),
        stackup=stackup,
        impedance=flags.z0,
        trace=flags.trace,
        meanders=flags.meanders,
        faces=faces,
        line_gap=flags.line_gap,
        refine=flags.refine or 1,
        **inductor_options(flags),
    )
    described: Report = {"model": FULL_WAVE, "shape": "printed inverted-F"}
    described |= sizes_report(found)
    if faces == "top" and len(stackup.levels) == 2:
        described["line_bridge_pitch_m"] = bridge_pitch(found.sizes, stackup, flags.frequency)
    described |= {"ground_width_m": width, "ground_length_m": length, "height_m": stackup.thickness}
    described |= {"clearance_m": flags.clearance, "faces": faces} | materials
    return structure_results(found.structure, flags, [flags.frequency], described)


COMMAND = Command(
    "design",
    "from a frequency, a height and a board to the antenna's sizes and a matched feed",
    (
        "design --frequency 2.45GHz --height 5mm --ground 30mm 50mm --plot pifa.png "
        "--output pifa.s1p",
        "design --printed --frequency 2.45GHz --ground 30mm 40mm --clearance 8mm --height 1.6mm "
        "--substrate FR-4 --output ifa.kicad_mod",
        "design --frequency 868MHz --height 62mil --substrate FR-4 --metal copper --json",
    ),
    MATCH_FILES | MADE_FILES,
    (*MATCH_PANELS, *PCB_PANELS),
    _add_flags,
    _run,
)
