"""The metal's surface impedance as terms of the matrix, from the magnetic field at its faces.

A sheet's two faces carry J/2 ± n×H, where H is the static field of all other current on metal.
The cells are too coarse for the crowding at an edge, which `cross_section` adds.
"""

import functools
import math
from collections.abc import Callable

import numpy as np

from .._arguments.ndarrays import Floats
from .constants import ETA
from .cross_section import crowding
from .mesh import Mesh
from .numerics import SparseRows
from .pieces import MIRROR, Flags, Pieces, distances, unit_rule

Term = tuple[Callable[[float], complex], Floats]  # a weight that depends on k, and its matrix
_POINTS_AT_ONCE = 128


def loss_terms(mesh: Mesh) -> list[Term]:
    lossy = mesh.metal & (mesh.conductivity < math.inf)
    kinds = np.stack([mesh.conductivity, mesh.thickness, mesh.solid, mesh.pieces.radii], axis=1)
    terms: list[Term] = []
    for kind in np.unique(kinds[lossy], axis=0):
        conductivity, thickness, solid, radius = kind.tolist()
        chosen = lossy & (kinds == kind).all(axis=1)
        squares = _current_squares(mesh, chosen) + _joint_squares(mesh, chosen)
        found = [(_wire if radius else _one_face if solid else _even, squares)]
        if not solid:
            found.append((_odd, _field_squares(mesh, chosen)))
        if not radius:
            found.append((_crowded, crowding(mesh, chosen)))
        size = radius or thickness
        terms += [(functools.partial(_ohms, law, conductivity, size), each) for law, each in found]
    if not mesh.whole_sphere and mesh.ground_conductivity < math.inf:
        weight = functools.partial(_ohms, _one_face, mesh.ground_conductivity, 0)
        terms.append((weight, _ground_squares(mesh)))
    return terms


def _ohms(law: Callable[[complex], complex], conductivity: float, size: float, k: float) -> complex:
    """The law takes γ times the size, and scales thick metal's impedance. 0 stands for thick."""
    decay = (1 + 1j) * math.sqrt(k * ETA * conductivity / 2)
    return complex(decay / conductivity * law(decay * size if size else 100))


def _one_face(depths: complex) -> complex:
    return complex(1 / np.tanh(depths))


def _even(depths: complex) -> complex:
    return complex(1 / np.tanh(depths / 2) / 2)


def _odd(depths: complex) -> complex:
    return complex(2 * np.tanh(depths / 2))


def _crowded(depths: complex) -> complex:
    """It is right for metal of many skin depths, and at 0 Hz, where nothing crowds."""
    return math.tanh(depths.real / 2) ** 2


def _wire(depths: complex) -> complex:
    """I₀/I₁, by its continued fraction."""
    ratio = 1 + 0j
    for order in range(40 + int(8 * math.sqrt(abs(depths))), 0, -1):
        ratio = 2 * order / depths + 1 / ratio
    return ratio


def _areas(pieces: Pieces) -> Floats:
    return pieces.measures * np.where(pieces.radii > 0, 2 * np.pi * pieces.radii, 1)


def _current_squares(mesh: Mesh, chosen: Flags) -> Floats:
    """∫f·f′ dS."""
    pieces = mesh.pieces[chosen]
    weights = pieces.points(2)[1]
    rooted = weights / np.sqrt(weights[:, :1] * _areas(pieces)[:, None, None])
    values = (rooted.swapaxes(1, 2) @ mesh.currents[:, chosen]).reshape(mesh.size, -1)
    return SparseRows(values) @ values.T


def _joint_squares(mesh: Mesh, chosen: Flags) -> Floats:
    """What the current from a wire's ring δ to the cells' weights w adds to ∫f·f′ dS.

    Neither it nor the cells' own current there has a curl, so it is (∬w·w′ − ∬δ·δ′)·ln ρ/2π.
    """
    pieces, total = mesh.pieces, np.zeros((mesh.size, mesh.size))
    wires = np.flatnonzero(pieces.radii > 0)
    amperes = mesh.charges[:, pieces.radii == 0].sum(axis=1)
    joints = np.flatnonzero(abs(mesh.charges[:, chosen & (pieces.radii == 0)].sum(axis=1)) > 0.5)
    joints = joints[mesh.charges[joints][:, wires].any(axis=1)]
    if not joints.size:
        return total
    own = pieces[wires[abs(mesh.charges[joints][:, wires]).argmax(axis=1)]]
    ends = own.corners[np.arange(len(own)), (amperes[joints] < 0).astype(int)]
    used = mesh.charges[joints].any(axis=0) & (pieces.radii == 0)
    # Two rules, so that no points coincide.
    (first, one), (second, other) = (
        (points.reshape(-1, 3), mesh.charges[joints][:, used, None] * weights[:, 0])
        for points, weights in map(pieces[used].points, (5, 6))
    )
    cells = (
        one.reshape(len(own), -1) @ np.log(distances(first, second)) @ other.reshape(len(own), -1).T
    )
    rings = np.log(np.maximum(distances(ends, ends), np.maximum.outer(own.radii, own.radii)))
    found = (cells + cells.T) / 2 - np.outer(amperes[joints], amperes[joints]) * rings
    total[np.ix_(joints, joints)] = found * (ends[:, 2:] == ends[:, 2]) / (2 * np.pi)
    return total


def _field_squares(mesh: Mesh, chosen: Flags) -> Floats:
    """∫H·H′ dS, of the field along a sheet or across a wire. Round a wire it needs more points."""
    pieces, wires = mesh.pieces[chosen], mesh.pieces[mesh.pieces.radii > 0]
    gaps = wires.gaps(pieces.corners.min(axis=1), pieces.corners.max(axis=1))
    by_wire = (gaps < pieces.sizes[:, None] / 4).any(axis=1) & (pieces.radii == 0)
    parts = []
    for own, count in (pieces[~by_wire], 2), (pieces[by_wire], 10):
        points, weights = own.points(count)
        along = np.where(own.radii[:, None, None] > 0, np.eye(3)[:2], own.axes)
        areas = weights[:, 0] * _areas(own)[:, None]
        parts.append((points.reshape(-1, 3), np.repeat(along, count**2, axis=0), areas.ravel()))
    return _squares(mesh, *map(np.concatenate, zip(*parts, strict=True)))


def _ground_squares(mesh: Mesh) -> Floats:
    """The same on an infinite ground, over squares that shrink toward the metal."""
    pieces = mesh.pieces[mesh.metal]
    widths = np.where(pieces.radii > 0, pieces.radii / 2, pieces.measures / pieces.sizes)
    corners = pieces.corners.reshape(-1, 3)
    side = 16 * float(np.linalg.norm(np.ptp(corners, axis=0)) + corners[:, 2].max())
    centres = corners.mean(axis=0, keepdims=True) * [1, 1, 0]
    quarters, points, areas = np.array([[x, y, 0] for x in (-1, 1) for y in (-1, 1)]), [], []
    while len(centres):
        coarse = (side > 1.2 * np.maximum(pieces.gaps(centres, centres), widths)).any(axis=1)
        offsets = side * (unit_rule(2)[0][1] - 0.5) * quarters
        points.append((centres[~coarse, None] + offsets).reshape(-1, 3))
        areas.append(np.full(len(points[-1]), side**2 / 4))
        centres, side = (centres[coarse, None] + side / 4 * quarters).reshape(-1, 3), side / 2
    every = np.concatenate(points)
    along = np.broadcast_to(np.eye(3)[:2], (len(every), 2, 3))
    return _squares(mesh, every, along, np.concatenate(areas))


def _squares(mesh: Mesh, points: Floats, along: Floats, areas: Floats) -> Floats:
    """Σ area·H·H′, of the two components `along` at each point. H = Σ∇(1/4πR)×f."""
    pieces, currents = mesh.pieces[mesh.metal], mesh.currents[:, mesh.metal]
    if not mesh.whole_sphere:
        pieces, currents = pieces + pieces.mirrored(), np.hstack([currents, -currents * MIRROR])
    rows, fields = SparseRows(currents.reshape(mesh.size, -1)), []
    for start in range(0, len(points), _POINTS_AT_ONCE):
        part = slice(start, start + _POINTS_AT_ONCE)
        normals = np.cross(along[part, 0], along[part, 1])
        turned = np.cross(along[part, :, None], np.eye(3)) * np.sqrt(areas[part, None, None, None])
        gradients = _gradients(pieces, points[part], normals)
        products = gradients.reshape(len(normals), 1, -1, 3) @ turned
        fields.append(rows @ products.reshape(2 * len(normals), -1).T / (4 * np.pi))
    every = np.concatenate(fields, axis=1)
    return np.asarray(every @ every.T)


def _gradients(pieces: Pieces, points: Floats, normals: Floats) -> Floats:
    """[point, piece, 1uv, xyz], of the means of (1, u, v)/R. Near ones are differences."""
    sources, weights = pieces.points(2)
    offsets = points[:, None, None] - sources
    squared = np.einsum("...c,...c", offsets, offsets) + 1e-60
    found = weights @ (offsets / -(squared * np.sqrt(squared))[..., None])
    heights = normals @ pieces.centres.T - np.einsum("nc,nc->n", points, normals)[:, None]
    # A current in a point's own plane has no field along that plane.
    level = (abs(heights) < 1e-7 * pieces.sizes) & (abs(normals @ pieces.normals.T) > 1 - 1e-12)
    found[level] = 0
    i, j = np.nonzero((pieces.gaps(points, points) < pieces.sizes) & ~level)
    steps = 1e-5 * pieces.sizes[j, None, None]
    around = pieces.potentials(j, points[i, None] + steps * np.concatenate([np.eye(3), -np.eye(3)]))
    found[i, j] = ((around[:, :3] - around[:, 3:]) / (2 * steps)).swapaxes(1, 2)
    return np.asarray(found)
