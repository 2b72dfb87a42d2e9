"""What of a structure is its board, and that board with one ground all over it."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Any

from .._arguments.checks import collected_warnings
from ..structures._placed import placed
from ..structures.structure import Structure
from ._faces import Face, level_metal, polygons_of, slack_of

_OUTLINE_SHARE = 0.01  # of a real board's size, by which a map may move its outline


@dataclass(frozen=True)
class BoardShape:
    """A shapely `outline` between two levels, and its `metal` at each level from the top down.

    Its ground lies at `level`. `y_sign` turns a y of the user's file into the structure's.
    """

    outline: Any
    low: float
    high: float
    level: float
    metal: dict[float, Any]
    y_sign: int


def rebuilt(structure: Structure, **changes: Any) -> Structure:
    """A plain `Structure`, which repeats none of the first one's warnings."""
    own = {field.name: getattr(structure, field.name) for field in fields(Structure)}
    with collected_warnings():
        return Structure(**own | changes)


def pcb_of(structure: Structure) -> Any:
    """The real board that it stands for, or None."""
    return getattr(getattr(structure, "simplification", None), "pcb", None)


def foil_at(structure: Structure, level: float) -> dict[str, Any]:
    """The thickness and the conductivity of its metal at a level."""
    sheets = placed(structure, "sheets")
    there = (sheet for _, sheet, rings in sheets if abs(rings[0][:, 2] - level).max() < 1e-9)
    like = max(there, key=lambda sheet: sheet.thickness, default=sheets[0].part)
    return {"thickness": like.thickness, "conductivity": like.conductivity}


def board_of(structure: Structure) -> BoardShape:
    """The level with the most metal, and the dielectrics that are stacked on it."""
    import shapely

    metal, slack = level_metal(structure), slack_of(structure)
    if not metal:
        raise ValueError("the structure has no horizontal metal, and so no board")
    pcb = pcb_of(structure)
    level = 0.0 if pcb else max(metal, key=lambda z: round(metal[z].area, 9))
    low, high = (-pcb.stackup.thickness, 0.0) if pcb else (level, level)
    slabs = [(*block.z, Face(rings).outline) for _, block, rings in placed(structure, "blocks")]
    if not pcb:
        # An enclosure's wall is narrow, and its lid stands apart.
        slabs = [each for each in slabs if (each[2] & metal[level]).area > metal[level].area / 2]
        for _ in slabs:
            met = [each for each in slabs if each[0] - slack <= high and low <= each[1] + slack]
            low, high = min([low, *(e[0] for e in met)]), max([high, *(e[1] for e in met)])
    metal = {z: area for z, area in metal.items() if low - slack <= z <= high + slack}
    within = [area for bottom, top, area in slabs if low - slack <= bottom and top <= high + slack]
    outline = shapely.union_all([*metal.values(), *within])
    outline = outline.buffer(slack, join_style="mitre").buffer(-slack, join_style="mitre")
    y_sign = -1 if pcb and pcb.y_down else 1
    return BoardShape(outline.simplify(slack / 100), low, high, level, metal, y_sign)


def poured(structure: Structure, board: BoardShape) -> tuple[Structure, Any]:
    """With no port, and one plane for all the metal on and in the board; and its outline."""
    import shapely

    if structure.infinite_ground:
        raise ValueError("an infinite ground is the same everywhere: a map needs a finite board")
    slack, outline, blocks = slack_of(structure), board.outline, list(structure.blocks)

    def is_off_board(heights: Any) -> bool:
        return bool(min(heights) < board.low - slack or max(heights) > board.high + slack)

    if pcb := pcb_of(structure):  # whose simplification has no dielectric among its pours
        outline = shapely.transform(pcb.outline, lambda points: points * [1, board.y_sign])
        outline = outline.simplify(_OUTLINE_SHARE * outline.area**0.5)
        own = structure.simplification._parts["blocks"]  # type: ignore[attr-defined]
        blocks = [block for block in blocks if block not in own]
        blocks += [
            block for part in shapely.get_parts(outline) for block in pcb.stackup.blocks(part)
        ]
    sheets = [
        *polygons_of(outline, board.level, **foil_at(structure, board.level)),
        *(sheet for sheet in structure.sheets if is_off_board(sheet._rings[0][:, 2])),
    ]
    vias = [via for via in structure.vias if is_off_board(via.z)]
    return rebuilt(structure, sheets=sheets, blocks=blocks, vias=vias, ports=()), outline
