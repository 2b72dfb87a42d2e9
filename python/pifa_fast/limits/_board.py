"""What of a structure is its board."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..structures._placed import placed
from ..structures.structure import Structure
from ._faces import Face, level_metal, slack_of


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


def board_of(structure: Structure) -> BoardShape:
    """The level with the most metal, and the dielectrics that are stacked on it."""
    import shapely

    metal, slack = level_metal(structure), slack_of(structure)
    if not metal:
        raise ValueError("the structure has no level metal, and so no board")
    pcb = getattr(getattr(structure, "simplification", None), "pcb", None)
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
