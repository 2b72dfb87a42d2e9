"""A structure with its region filled with metal, on a mesh that can hold the best current."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Floats
from ..results import Currents
from ..structures._matrices import MomentMatrices
from ..structures._placed import placed
from ..structures._sources import conductivity_of
from ..structures.parts import AnyPort, AnySheet
from ..structures.polygons import Facet
from ..structures.structure import Structure
from ._board import rebuilt
from ._faces import Face, level_metal, slack_of
from ._feeds import leads_to
from ._folding import Freedom
from ._region import Region

_CELLS_ALONG = 8  # at least, along the longest side of a face or a volume
# A function that crosses the border is free, and so reaches a cell too far. The cells on both
# sides of the border are this share of the region's width.
_BORDER_SHARE = 0.05


class Filled(NamedTuple):
    """`sources` marks the ports that an antenna in the region drives."""

    matrices: MomentMatrices
    freedom: Freedom
    sources: NDArray[np.bool_]


def functions_on(matrices: MomentMatrices, pieces: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Those that reach any of these pieces."""
    supports, found = matrices.supports, np.zeros(len(matrices), bool)
    found[supports.functions[pieces[supports.pieces]]] = True
    return found


def filled(structure: Structure, region: Region | None, top: float) -> Filled:
    if region is None:
        metal = np.vstack([each.rings[0] for each in placed(structure, "sheets")])
        matrices = MomentMatrices(structure, top, grains=[_grain(metal)])
        on_metal = functions_on(matrices, np.ones(len(matrices.supports.centres), bool))
        return Filled(matrices, Freedom(on_metal), np.ones(len(structure.ports), bool))

    slack = slack_of(structure)
    whole, added, sources = _with_region(structure, region, slack)
    matrices = MomentMatrices(whole, top, **_hints(structure, region))
    faces = [Face(sheet._rings) for sheet in added]

    def holds(points: Floats) -> NDArray[np.bool_]:
        on_faces = (face.holds(points, slack) for face in faces)
        return np.asarray(np.any([region.clears(points, slack), *on_faces], axis=0))

    pieces = holds(matrices.supports.centres)
    sources |= leads_to(matrices, pieces)
    driven = matrices.drives[sources].any(axis=0)
    is_free = functions_on(matrices, pieces)
    crossing = np.flatnonzero(is_free & functions_on(matrices, ~pieces) & ~driven)
    return Filled(matrices, _freedom(matrices, is_free | driven, crossing, holds), sources)


def _with_region(
    structure: Structure, region: Region, slack: float
) -> tuple[Structure, list[AnySheet], NDArray[np.bool_]]:
    """The structure, the sheets that are new, and which of the ports that are left are sources.

    What lies within a volume adds nothing to what the currents on its faces can do, so it goes. A
    strip port that the region meets becomes a part of it.
    """

    def is_within(points: Any) -> bool:
        return any(volume.holds(np.asarray(points), slack).all() for volume in region.volumes)

    def goes(sheet: AnySheet) -> bool:
        points = sheet._rings[0]
        return is_within(points) and bool(region.encloses(points, slack).any())

    added, ports, sources = region.metal(structure), [], []
    for port in structure.ports:
        points = _points_on(port)
        if is_within(points):
            continue
        if (is_met := region.touches(points, slack)) and not port.radius:
            added.append(_strip_of(port))
        else:
            ports.append(port)
            sources.append(is_met)
    usual = conductivity_of(structure)
    if usual != structure.conductivity and math.isfinite(usual):  # each sheet has its own
        added = [replace(sheet, conductivity=sheet.conductivity or usual) for sheet in added]
    vias = [via for via in structure.vias if not is_within([(via.x, via.y, z) for z in via.z])]
    sheets = [*added, *(sheet for sheet in structure.sheets if not goes(sheet))]
    whole = rebuilt(structure, sheets=sheets, vias=vias, ports=ports)
    return whole, added, np.array(sources, bool)


def _hints(structure: Structure, region: Region) -> dict[str, Any]:
    borders = [(face, face.width) for face in region.faces]
    grains = [_grain(face.rings[0]) for face in region.faces]
    for volume in region.volumes:
        ends = volume.section(volume.low) + volume.section(volume.high)
        borders += [(face, min(face.width, volume.high - volume.low)) for face in ends]
        grains.append(_grain(np.vstack([face.rings[0] for face in ends])))
    for keep_out in region.keep_outs:
        for z, metal in level_metal(structure).items():
            if keep_out.low <= z <= keep_out.high and (metal & keep_out.footprint).area:
                borders += [(face, face.width) for face in keep_out.section(z)]
    cuts = [[*a, *b, _BORDER_SHARE * width] for face, width in borders for a, b in face.sides()]
    return {"cuts": cuts, "grains": grains}


def _grain(corners: Floats) -> list[float]:
    low, high = corners.min(axis=0), corners.max(axis=0)
    return [*low, *high, (high - low).max() / _CELLS_ALONG]


def _freedom(
    matrices: MomentMatrices,
    is_free: NDArray[np.bool_],
    crossing: NDArray[np.intp],
    holds: Callable[[Floats], NDArray[np.bool_]],
) -> Freedom:
    """Where the region stands on metal, two functions enter it from the two sides of its foot.

    Their difference runs past the region. To leave that free would cut a slot in the metal.
    """
    from scipy.linalg import eigh

    def currents_of(function: int) -> Currents:
        amperes = np.zeros(len(matrices), complex)
        amperes[function] = 1
        return Currents(0, *matrices.engine.currents(amperes))

    if not crossing.size:
        return Freedom(is_free)
    inside = holds(currents_of(0).centres)
    within = np.array([currents_of(each).current[inside].real.ravel() for each in crossing])
    sizes = np.linalg.norm(within, axis=1)
    crossing, within = crossing[sizes > 0], within[sizes > 0]  # a wire's joint has no current there
    sizes = sizes[sizes > 0, np.newaxis]
    powers, mixtures = eigh((within / sizes) @ (within / sizes).T)
    passing = np.count_nonzero(powers < 1e-10)
    if not passing:
        return Freedom(is_free)
    is_free[crossing[:passing]] = False
    return Freedom(is_free, crossing, np.linalg.qr(mixtures / sizes)[0])


def _points_on(port: AnyPort) -> Floats:
    (a, b), (c, d) = port._ends
    u, v = (each.reshape(-1, 1) for each in np.meshgrid(*[np.linspace(0, 1, 9)] * 2))
    return np.asarray((1 - v) * (a + u * (b - a)) + v * (c + u * (d - c)))


def _strip_of(port: AnyPort) -> Facet:
    (a, b), (c, d) = port._ends
    return Facet([a, b, d, c])
