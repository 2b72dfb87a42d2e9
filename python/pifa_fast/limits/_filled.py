"""A structure with its region filled with metal, on a mesh that can hold the best current."""

from __future__ import annotations

import math
from dataclasses import fields, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Floats
from ..structures._matrices import MomentMatrices
from ..structures._placed import placed
from ..structures._sources import conductivity_of
from ..structures.parts import AnyPort, AnySheet
from ..structures.polygons import Facet
from ..structures.structure import Structure
from ._region import Face, Region

_CELLS_ALONG = 8  # of the region's longest side
_BORDER_SHARE = 0.1  # of a face's width, for the cells on both sides of its border


class Filled(NamedTuple):
    """`is_free` marks the functions that an antenna chooses, and `sources` the ports among them."""

    matrices: MomentMatrices
    is_free: NDArray[np.bool_]
    sources: NDArray[np.bool_]


def corners_of(structure: Structure) -> Floats:
    """Of all its sheets and blocks."""
    parts = placed(structure, "sheets") + placed(structure, "blocks")
    return np.vstack([part.rings[0] for part in parts])


def radius_of(structure: Structure) -> float:
    """Of a sphere round it, and round its image in an infinite ground."""
    corners = corners_of(structure)
    if structure.infinite_ground:
        corners = np.vstack([corners, corners * [1, 1, -1]])
    middle = (corners.min(axis=0) + corners.max(axis=0)) / 2
    return float(np.linalg.norm(corners - middle, axis=1).max())


def slack_of(structure: Structure) -> float:
    """How far the mesher may move a part to close a gap."""
    size = 2 * radius_of(structure)
    return float(np.clip(15e-6, 5e-5 * size, 5e-4 * size))


def rebuilt(structure: Structure, **changes: Any) -> Structure:
    """A plain `Structure`, which repeats none of the first one's warnings."""
    own = {field.name: getattr(structure, field.name) for field in fields(Structure)}
    with collected_warnings():
        return Structure(**own | changes)


def functions_on(matrices: MomentMatrices, pieces: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Those that reach any of these pieces. One that crosses a region's border is the region's."""
    supports, found = matrices.supports, np.zeros(len(matrices), bool)
    found[supports.functions[pieces[supports.pieces]]] = True
    return found


def filled(structure: Structure, region: Region | None, top: float) -> Filled:
    if region is None:
        metal = np.vstack([each.rings[0] for each in placed(structure, "sheets")])
        matrices = MomentMatrices(structure, top, grains=[_grain(metal)])
        everywhere = np.ones(len(matrices.supports.centres), bool)
        return Filled(
            matrices, functions_on(matrices, everywhere), np.ones(len(structure.ports), bool)
        )

    slack = slack_of(structure)
    added = region.metal(structure, slack)
    faces = [Face(sheet._rings) for sheet in added]
    cuts = [[*a, *b, _BORDER_SHARE * face.width] for face in faces for a, b in face.sides()]
    grains = [_grain(face.rings[0]) for face in region.faces]
    grains += [_grain(np.vstack([each._rings[0] for each in one.skin()])) for one in region.volumes]

    def is_outside(points: Floats) -> bool:
        return not region.encloses(points, slack).all()

    ports, sources, gaps = [], [], []
    for port in structure.ports:
        points = _points_on(port)
        is_met = region.touches(points, slack)
        if is_outside(points) and (port.radius or not is_met):
            ports.append(port)
            sources.append(is_met)
        elif is_outside(points):
            gaps.append(_strip_of(port))
    whole = rebuilt(
        structure,
        sheets=[*_of_its_metal(added + gaps, structure), *_sheets_left(structure, is_outside)],
        vias=[
            via
            for via in structure.vias
            if is_outside(np.array([(via.x, via.y, z) for z in via.z]))
        ],
        ports=ports,
    )
    matrices = MomentMatrices(whole, top, cuts=cuts, grains=grains)
    centres = matrices.supports.centres
    pieces = region.encloses(centres, slack)
    for face in faces + [Face(gap._rings) for gap in gaps]:
        pieces |= face.holds(centres, slack)
    is_source = np.array(sources, bool)
    is_free = functions_on(matrices, pieces) | matrices.drives[is_source].any(axis=0)
    if not is_free.any():
        raise ValueError("the region holds no current: it lies in the infinite ground")
    return Filled(matrices, is_free, is_source)


def _grain(corners: Floats) -> list[float]:
    low, high = corners.min(axis=0), corners.max(axis=0)
    return [*low, *high, (high - low).max() / _CELLS_ALONG]


def _of_its_metal(sheets: list[AnySheet], structure: Structure) -> list[AnySheet]:
    """A real board's sheets each have a conductivity, and its structure has none."""
    usual = conductivity_of(structure)
    if usual == structure.conductivity or not math.isfinite(usual):
        return sheets
    return [replace(sheet, conductivity=sheet.conductivity or usual) for sheet in sheets]


def _sheets_left(structure: Structure, is_outside: Any) -> list[AnySheet]:
    """Metal within a volume adds nothing to what the currents on its faces can do."""
    return [sheet for sheet in structure.sheets if is_outside(sheet._rings[0])]


def _points_on(port: AnyPort) -> Floats:
    (a, b), (c, d) = port._ends
    u, v = (each.reshape(-1, 1) for each in np.meshgrid(*[np.linspace(0, 1, 9)] * 2))
    return np.asarray((1 - v) * (a + u * (b - a)) + v * (c + u * (d - c)))


def _strip_of(port: AnyPort) -> Facet:
    (a, b), (c, d) = port._ends
    return Facet([a, b, d, c])
