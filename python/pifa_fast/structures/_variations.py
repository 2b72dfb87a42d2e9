"""A structure as it may really be made: on another laminate, or thicker."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from .._arguments.checks import collected_warnings, positive
from ._placed import Placed, placed
from .polygons import Facet, StripPort
from .structure import Structure

_Whole = TypeVar("_Whole", bound=Structure)

TOUCHING = 1e-8  # metres

_THICKEST_MASK = 60e-6


def with_permittivity(structure: _Whole, factor: float) -> _Whole:
    """Multiplies the permittivity of the board's dielectrics. None falls below 1."""
    factor, own = positive("factor", factor), [each.part for each in board_blocks(structure)]

    def scaled(block: Any) -> Any:
        return replace(block, eps_r=max(1.0, factor * block.eps_r)) if block in own else block

    return _with_each(structure, blocks=scaled)


def with_thickness(structure: _Whole, factor: float) -> _Whole:
    """Multiplies the thickness of the board's layers, but not of its masks or foils.

    z = 0 stays. All else keeps its place on the layers, or its distance from the board's face.
    """
    growth = positive("factor", factor) - 1
    spans = np.reshape([each.part.z for each in board_blocks(structure)], (-1, 2))
    is_laminate = np.ptp(spans, axis=1) > _THICKEST_MASK
    spans = spans[is_laminate] if is_laminate.any() else spans
    if not spans.size or not growth:
        return structure
    faces = np.unique(spans)
    middles = (faces[1:] + faces[:-1])[:, np.newaxis] / 2
    is_board = ((spans[:, 0] < middles) & (middles < spans[:, 1])).any(axis=1)
    below = np.append(0, np.cumsum(np.diff(faces) * is_board))

    def level(z: Any) -> Any:
        return (z + growth * (np.interp(z, faces, below) - np.interp(0, faces, below))).tolist()

    def lifted(points: Any) -> Any:
        return [(x, y, level(z)) for x, y, z in points]

    def moved(part: Any) -> Any:
        if isinstance(part, StripPort):
            start, end = lifted([part.start, part.end])
            return replace(part, start=start, end=end)
        if isinstance(part, Facet):
            return replace(part, points=lifted(part.points), holes=list(map(lifted, part.holes)))
        return replace(part, z=level(np.array(part.z)))

    return _with_each(structure, sheets=moved, blocks=moved, ports=moved, vias=moved)


def board_blocks(structure: Structure) -> list[Placed]:
    """The dielectrics that carry level metal, with the layers of the same outline, such as masks.

    An enclosure is none of them. Of an imported board they are its own layers alone.
    """
    blocks = [each for each in placed(structure, "blocks") if each.part.eps_r > 1]
    if made := getattr(structure, "simplification", None):
        outlines = [block._rings[0] for block in made._parts["blocks"]]
    else:
        sheets = [each for each in placed(structure, "sheets") if is_level(each)]
        outlines = [each.rings[0] for each in blocks if any(_carries(each, one) for one in sheets)]
    return [
        each
        for each in blocks
        if any(np.array_equal(each.rings[0][:, :2], outline[:, :2]) for outline in outlines)
    ]


def is_level(sheet: Placed) -> bool:
    return bool(np.ptp(sheet.rings[0][:, 2]) <= TOUCHING)


def area_of(part: Placed) -> Any:
    """A level sheet or a block from above, as a shapely geometry."""
    import shapely

    outline, *holes = (shapely.make_valid(shapely.Polygon(ring[:, :2])) for ring in part.rings)
    return outline - shapely.union_all(holes) if holes else outline


def _carries(block: Placed, sheet: Placed) -> bool:
    low, high = block.part.z
    if not low - TOUCHING <= sheet.rings[0][0, 2] <= high + TOUCHING:
        return False
    return bool((area_of(block) & area_of(sheet)).area > TOUCHING**2)


def _with_each(structure: _Whole, **changes: Callable[[Any], Any]) -> _Whole:
    """Changes each part of the named kinds, in the groups too."""

    def changed(owner: Any) -> dict[str, Any]:
        kinds = [kind for kind in changes if hasattr(owner, kind)]
        return {kind: list(map(changes[kind], getattr(owner, kind))) for kind in kinds}

    groups = [replace(group, **changed(group)) for group in structure.groups]
    with collected_warnings():  # which the structure has given
        return replace(structure, groups=groups, **changed(structure))
