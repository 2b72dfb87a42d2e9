"""Picks the reader for a board's files, and makes a `Pcb` of what it finds."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..._arguments.files import FilePath, path_of
from ...pcbs.pcb import Pcb
from ...structures.stackup import Stackup
from .drawing import Drawing, as_made
from .formats import kicad_board_at, kicad_text
from .kicad.board import read_kicad
from .stack import board_stackup


def read_pcb(
    path: FilePath,
    *,
    stackup: Stackup | str | None = None,
    height: float | None = None,
    substrate: str | None = None,
    layers: Sequence[str] | None = None,
) -> Pcb:
    """Reads a real board: its copper, outline, holes, stack-up and parts.

    Args:
        path: a .kicad_pcb file of KiCad 4 or later; or a folder or zip of Gerber and drill files.
        stackup: a `Stackup` or its name, in place of what the files state.
        height: the board's thickness in metres, with its copper and without its solder mask.
        substrate: a name that `materials.substrate` knows, for every dielectric but the mask.
        layers: the names of the copper's Gerber files from the top down, if they do not tell.

    Returns:
        A `Pcb`. Its `assumptions` state whatever the files leave open.
    """
    drawing = as_made(_drawing_of(path_of(path), layers))
    if all(copper.is_empty for copper in drawing.copper):
        raise ValueError(f"{path} has no copper on its board")
    stack, assumptions = board_stackup(
        len(drawing.copper),
        drawing.stack,
        drawing.thickness,
        stackup=stackup,
        height=height,
        substrate=substrate,
    )
    return Pcb(
        drawing.outline,
        drawing.copper,
        stack,
        drawing.drills,
        drawing.pads,
        drawing.components,
        layer_names=drawing.layer_names,
        y_down=drawing.y_down,
        assumptions=[*assumptions, *drawing.assumptions],
    )


def _drawing_of(path: Path, layers: Sequence[str] | None) -> Drawing:
    board = None if layers is not None and path.is_dir() else kicad_board_at(path)
    if board is None:
        from .gerber.reader import read_gerbers  # which loads scipy

        return read_gerbers(path, layers)
    if layers is not None:
        raise ValueError(f"layers= names Gerber files, but {path} is a KiCad board: leave it out")
    drawing = read_kicad(kicad_text(board), board)
    chosen = [f"Of the folder's files, {board.name} is read."] * (board != path)
    return replace(drawing, assumptions=[*chosen, *drawing.assumptions])
