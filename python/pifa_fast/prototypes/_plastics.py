"""Where plastic is likely to lie: over the arm, at its open end, under a plate, or all round."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._constants import SPEED_OF_LIGHT
from ..pcbs._surroundings import shell
from ..pcbs.items import Area
from ..structures._placed import placed
from ..structures._variations import area_of, board_blocks, is_level
from ..structures.parts import AnyBlock
from ..structures.polygons import Prism
from ..structures.structure import Structure
from ._arm import Arm
from ._planes import grown
from ._stretches import as_pairs
from .knife import OpenEnd

OVER, AT_END, UNDER = "plastic", "plastic at the open end", "plastic under the plate"
FACING, FLUSH = "plastic before the open edge", "plastic on the plate alone"
CASE = "plastic all round"

_GAP = 0.2e-3  # a block that touches the board costs four times as much to solve
_THICKNESS, _MARGIN = 2e-3, 1.5e-3
_CASE_GAP = 1e-3
_FRINGE = 0.35  # of the arm's length. A cover reaches so far beyond it, but not beyond the board.
_END = 0.75  # the share of the arm that the plastic at its end leaves free


def plastics_for(antenna: Structure, arm: Arm, end: OpenEnd | None) -> dict[str, Prism]:
    """Each with a permittivity of 1."""
    import shapely

    plane = arm.plane
    drawn = (each.rings[0] for kind in ("sheets", "blocks") for each in placed(antenna, kind))
    everything = shapely.multipoints(plane.local(np.concatenate(list(drawn)))[:, :2]).envelope
    whole = _outline(arm, 0)
    cover = grown(whole, min(_FRINGE * arm.length, 8e-3))
    if not antenna.infinite_ground:
        cover &= everything | grown(whole, _MARGIN)
    found = {OVER: _slab(antenna, arm, _rectangle(cover))}
    height = float(arm.currents.centres[arm.tip, 2])
    floor = 0.0 if antenna.infinite_ground else float(arm.currents.cells[..., 2].min())
    if board_blocks(antenna) or not (end and plane.is_level) or height - floor < 10 * _GAP:
        return found | {AT_END: _slab(antenna, arm, grown(_outline(arm, _END), _MARGIN))}

    # A plate in air: a wall that faces its open edge, a cover that ends there, and a spacer.
    outward = -end._knife.stretches[0].heading.direction
    edge = np.array(end._slices(0)[0].ends)
    edge += _MARGIN * np.array([-1, 1]) * (edge[1] - edge[0]) / abs(edge[1] - edge[0])
    near, far = (edge + outward * (_MARGIN / 2 + each) for each in (0, _THICKNESS))
    wall = as_pairs([*near, *far[::-1]]).round(9)
    found[FACING] = Prism(wall, (floor + _GAP, height + _THICKNESS), 1)
    found[FLUSH] = Prism(whole, (height, height + _THICKNESS), 1)
    if not (spacer := grown(whole, -2 * _MARGIN)).is_empty:
        found[UNDER] = Prism(spacer, (floor, height), 1)
    return found


def case_for(antenna: Structure) -> list[AnyBlock]:
    """With a permittivity of 1. There is none on an infinite ground, or round a case."""
    if antenna.infinite_ground:
        return []
    board = [each.part for each in board_blocks(antenna)]
    others = [
        area_of(each).envelope for each in placed(antenna, "blocks") if each.part not in board
    ]
    metal = [area_of(each) for each in placed(antenna, "sheets") if is_level(each)]
    if any(all(block.contains(sheet) for sheet in metal) for block in others):
        return []
    return shell(antenna, np.full(3, _CASE_GAP), _MARGIN, 1, 0)


def _outline(arm: Arm, start: float) -> Area:
    """The rectangle round the arm, from this share of its length to its tip."""
    import shapely

    return _rectangle(shapely.multipoints(_corners(arm, start)[:, :2]))


def _corners(arm: Arm, start: float) -> Any:
    cells = arm.currents.cells[[arm.tip, *np.flatnonzero(arm.progress >= start)]]
    return arm.plane.local(cells).reshape(-1, 3)


def _rectangle(shape: Any) -> Area:
    import shapely

    upright, turned = shape.envelope, shapely.oriented_envelope(shape)
    return upright if upright.area < 1.2 * turned.area else turned


def _slab(antenna: Structure, arm: Arm, outline: Area) -> Prism:
    """Along the outer side of the arm."""
    import shapely

    plane, corners = arm.plane, _corners(arm, 0)
    heights = plane.local(arm.currents.centres)[:, 2]
    middle = np.average(heights, weights=arm.currents.areas)
    middles = [np.mean(each.part.z) for each in board_blocks(antenna)] if plane.is_level else []
    side = -1 if corners[0, 2] < np.mean(middles or middle) - 1e-6 else 1
    thickness = max(_THICKNESS, SPEED_OF_LIGHT / arm.currents.frequency / 200)
    near = (side * corners[:, 2]).max() + _GAP
    spans = [
        sorted(side * end for end in each.part.z)
        for each in placed(antenna, "blocks")
        if plane.is_level and (area_of(each) & outline).area > outline.area / 2
    ]
    for low, high in sorted(spans):  # between the blocks that are there, or beyond them
        if low - near > _THICKNESS / 2 + _GAP:
            thickness = min(thickness, low - near - _GAP)
            break
        near = max(near, high + _GAP)
    flat = shapely.get_coordinates(outline)
    box = np.vstack([plane.in_space(flat, side * each) for each in (near, near + thickness)])
    floor = max(box[:, 2].min(), _GAP) if antenna.infinite_ground else box[:, 2].min()
    hull = shapely.multipoints(box[:, :2].round(9)).convex_hull
    return Prism(hull, (round(floor, 9), round(box[:, 2].max(), 9)), 1)
