"""The file that a command solves: a board from KiCad or Gerber, or a structure's JSON."""

import argparse
from dataclasses import replace
from typing import NamedTuple

from .. import io
from .._reports.figures import INFINITE, Report
from .._touchstone.trace import MOST_PORTS
from ..io._solutions import SAVED_SUFFIX, is_saved
from ..structures._placed import placed
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._board import FULL_WAVE
from ._measured import Measured
from ._parser import Flags, UsageError
from ._pcb import simplified_pcb
from ._pcb_band import Band
from ._pcb_flags import is_pcb, refuse_pcb_flags
from ._values import whole_number

SOURCE_FILES = (
    "a board, as a .kicad_pcb or a folder or .zip of Gerber and drill files; "
    f"a structure's .json, as design writes it; or a saved solution's {SAVED_SUFFIX}"
)


class Source(NamedTuple):
    """A board has a `band`, for which it was simplified. `described` is for the report."""

    structure: Structure
    band: Band | None
    described: Report


def add_port_flag(parser: argparse.ArgumentParser, which: str) -> None:
    parser.add_argument(
        "--port",
        type=whole_number(1, MOST_PORTS),
        default=1,
        help=f"the feed {which}, counted from 1 (default: 1)",
    )


def read_source(flags: Flags, measured: Measured | None = None, open_pads: bool = False) -> Source:
    """From `structure`, `port`, `refine`, `band`, `frequency`, and the flags of a board.

    A command that needs no feed has a `port` of None.
    """
    whole: Structure
    described: Report = {"model": FULL_WAVE}
    if is_pcb(flags.structure):
        whole, band, board = simplified_pcb(flags, measured, open_pads)
        described |= board
    else:
        refuse_pcb_flags(flags)
        whole, band = _structure_in(flags.structure), None
        if flags.port and not len(whole):
            raise ValueError(f'{flags.structure} has no port to feed: add one under "ports"')
        described |= {"ground": INFINITE} if whole.infinite_ground else {}
        described |= {"sheet_count": len(placed(whole, "sheets"))}
        described |= {"block_count": len(placed(whole, "blocks"))}
    require_port(flags, len(whole))
    return Source(replace(whole, refine=flags.refine) if flags.refine else whole, band, described)


def require_port(flags: Flags, count: int) -> None:
    if flags.port and flags.port > count:
        raise UsageError(f"--port must be at most {count}, the feeds of {flags.structure}")


def _structure_in(path: str) -> Structure:
    if not is_saved(path):
        return io.read_structure(path)
    solution = io.read_solution(path)
    if not solution.has_mesh:
        raise ValueError(f"{path} holds no full-wave solution, and so no structure to solve")
    return structure_of(solution)
