"""The voltage along the metal, from its current. It peaks at the open end that resonates."""

from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from .._constants import WAVENUMBER_PER_HERTZ
from ..results import Currents
from ..solutions.solution import Solution
from ..structures.structure import Structure
from ._planes import ROUNDING, Plane, grounds_of

_TOUCHING = 0.02  # of the smaller cell's size
_LEAST_SHARE = 0.15  # of the tip's voltage, which the arm has
_PLATEAU = 0.8  # of the highest voltage. The open end is the furthest metal that has so much.
_LEAST_PEAK = 0.15  # of the highest voltage, for another branch to count
_LEAST_BRANCH = 0.6  # radians. A nearer peak is the feed's own voltage.
_SAME_ROOT = 0.3  # radians
_END_RADIUS = 0.2  # radians, over which the charge at an end is averaged
_DETOUR = 1.6  # by way of a cell that belongs to the arm, over the shortest way to the tip


class Arm(NamedTuple):
    """The conductor from the feed or the ground to the cell `tip`.

    For each cell, `shares` is its voltage over the tip's, and `progress` how far along the arm it
    lies, from 0 to 1; or NaN if it is none of it.
    """

    currents: Currents
    shares: Floats
    progress: Floats
    tip: int
    length: float

    @property
    def plane(self) -> Plane:
        return Plane.along(self.currents.cells[self.tip])


def arm_of(antenna: Structure, solution: Solution, hertz: float, port: int) -> Arm:
    from scipy.sparse.csgraph import dijkstra

    currents = solution.currents(hertz, np.eye(len(solution))[port])
    centres, graph = currents.centres, _neighbours(currents)
    feed = [each for each in antenna.ports if each.load is None][port]._ends.mean(axis=(0, 1))
    start = int(np.linalg.norm(centres - feed, axis=1).argmin())
    # Voltages count from the ground, whose own far end would else have as much as the tip.
    ground = np.flatnonzero(_on_ground(antenna, currents))
    roots = [start, *ground] if ground.size < len(centres) - 2 else [start]
    distances, before, sources = dijkstra(
        graph, indices=roots, return_predecessors=True, min_only=True
    )
    volts = _volts(currents, distances, before)
    tip = _tip(currents, graph, volts, (distances, before, sources))
    shares, length = (volts / volts[tip]).real, float(distances[tip])
    is_arm = (distances + dijkstra(graph, indices=tip) < _DETOUR * length) & (shares > _LEAST_SHARE)
    return Arm(currents, shares, np.where(is_arm, distances / length, np.nan), tip, length)


def _tip(currents: Currents, graph: Any, volts: Complexes, tree: tuple[Any, Any, Any]) -> int:
    """Of the ends of the branches, the one with the densest electric energy."""
    from scipy.sparse.csgraph import connected_components, dijkstra

    distances, before, sources = tree
    sizes, radian = abs(volts), 1 / (WAVENUMBER_PER_HERTZ * currents.frequency)

    def end_of(peak: int) -> int:
        high = np.flatnonzero((volts / volts[peak]).real >= _PLATEAU)
        labels = connected_components(graph[high][:, high])[1]
        plateau = high[labels == labels[np.searchsorted(high, peak)]]
        return int(plateau[distances[plateau].argmax()])

    def energy_at(end: int) -> float:
        """The current that arrives near an end shows the density of its charge."""
        is_near = np.isfinite(dijkstra(graph, indices=end, limit=_END_RADIUS * radian))
        areas, corners = currents.areas * is_near, currents.cells[end]
        corner = corners[np.linalg.norm(corners - currents.centres[before[end]], axis=1).argmax()]
        moment = areas @ np.linalg.norm(currents.centres - corner, axis=1)
        return float(sizes[end] * (areas @ currents.magnitude) / moment)

    beside = (graph > 0).multiply(sizes).max(axis=1).toarray().ravel()
    is_peak = sizes >= np.maximum(beside, _LEAST_PEAK * sizes.max())
    # Branches of one antenna share their root. Narrow parts of the ground have their own.
    roots = currents.centres[sources.clip(0)]
    is_branch = np.linalg.norm(roots - roots[sizes.argmax()], axis=1) < _SAME_ROOT * radian
    peaks = np.flatnonzero(is_peak & is_branch & (distances > _LEAST_BRANCH * radian))
    # A feed line seems to end where the way from the antenna meets that from the feed.
    others = (end for end in map(end_of, peaks.tolist()) if is_branch[graph[end].indices].all())
    return max(sorted({end_of(int(sizes.argmax())), *others}), key=energy_at)


def _volts(currents: Currents, distances: Floats, before: Any) -> Complexes:
    """On metal E has no tangential part, so the voltage is the line integral of −jωA."""
    centres = currents.centres
    potential = _vector_potential(currents, WAVENUMBER_PER_HERTZ * currents.frequency)
    volts = np.zeros(len(centres), complex)
    for cell in np.argsort(distances)[(distances == 0).sum() : np.isfinite(distances).sum()]:
        last = before[cell]
        step = centres[cell] - centres[last]
        volts[cell] = volts[last] + (potential[cell] + potential[last]) @ step / 2
    return volts


def _on_ground(antenna: Structure, currents: Currents) -> Any:
    import shapely

    x, y, z = currents.centres.T
    found = np.zeros(z.size, bool)
    for height, body in grounds_of(antenna):
        found |= (abs(z - height) < 10 * ROUNDING) & shapely.intersects_xy(body, x, y)
    return found


def _vector_potential(currents: Currents, wavenumber: float) -> Complexes:
    """Up to a constant factor."""
    from scipy.spatial.distance import cdist

    sides = np.linalg.norm(currents.cells - np.roll(currents.cells, 1, axis=1), axis=2)
    apart = np.hypot(cdist(currents.centres, currents.centres), sides.sum(axis=1) / 14)
    moments = currents.current * currents.areas[:, np.newaxis]
    return np.asarray(np.exp(-1j * wavenumber * apart) / apart @ moments)


def _neighbours(currents: Currents) -> Any:
    """The distances between cells that touch. A via's tube ends in the midst of a sheet's cell."""
    from scipy.sparse import csr_matrix
    from scipy.spatial.distance import cdist

    cells, centres = currents.cells, currents.centres
    radii = np.linalg.norm(cells - centres[:, np.newaxis], axis=2).max(axis=1)
    apart = cdist(centres, centres)
    one, other = np.nonzero((apart <= 1.05 * np.add.outer(radii, radii)) & (apart > 0))
    widths = currents.areas / (2 * radii)
    slack = _TOUCHING * np.minimum(widths[one], widths[other])[:, np.newaxis]

    normals = np.cross(cells[:, 2] - cells[:, 0], cells[:, 3] - cells[:, 1])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    inward = np.cross(normals[:, np.newaxis], np.roll(cells, -1, axis=1) - cells)
    inward /= np.maximum(np.linalg.norm(inward, axis=2, keepdims=True), 1e-30)
    offsets = cells[one][:, :, np.newaxis] - cells[other][:, np.newaxis]  # [pair, corner, side]
    is_inside = np.einsum("pcsx,psx->pcs", offsets, inward[other]).min(axis=2) >= -slack
    is_level = abs(np.einsum("pcx,px->pc", offsets[:, :, 0], normals[other])) <= slack
    touch = (is_inside & is_level).any(axis=1)
    one, other = one[touch], other[touch]
    graph = csr_matrix((apart[one, other], (one, other)), shape=apart.shape)
    return graph.maximum(graph.T)
