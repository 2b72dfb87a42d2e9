"""The polarization current J = jωε₀(ε_r − 1)E in a prism, as polynomials that span all of it.

One basis function takes 1 A from each cell on or in the prism to the first such cell, and has no
curl. Its energy ∫J·J′ comes from the Neumann Green's function, and only its vector potential from
the polynomials. The other functions are loops: the polynomials orthogonal to every gradient.
"""

import math

import numpy as np
import shapely
from numpy.polynomial import legendre

from .._arguments.ndarrays import Floats
from .constants import SPEED_OF_LIGHT
from .mesh import Mesh
from .neumann import neumann_means
from .pieces import MIRROR, Pieces, distances, unit_rule
from .prism import Prism

_DEGREES_IN_WAVELENGTH = 10


class Polarization:
    """`charges` [function, piece] and `currents` [function, polynomial, xyz] give each function."""

    def __init__(self, prism: Prism, mesh: Mesh) -> None:
        self.prism, fineness = prism, max(mesh.refine, 1)
        self._polynomials = polynomials = _Polynomials(prism, mesh.frequency, fineness)
        self.points, self.weights = polynomials.coarse_rule()

        held = np.bincount(mesh.patches, mesh.shares * prism.holds(mesh.pieces.centres)) > 0.5
        members = held[mesh.patches]
        pieces = mesh.pieces[members]
        even = (mesh.patches[members] == np.flatnonzero(held)[:, None]) * mesh.shares[members]
        charges = even[1:] - even[0]

        # With ∇·J = q, ∫J·∇p = −∫q·p for every polynomial p.
        points, weights = pieces.points(5)
        means = np.einsum("pn,pnf->pf", weights[:, 0], polynomials.at(points))
        fields, sizes, potentials = np.linalg.svd(polynomials.gradients()[:, 1:])
        curl_free = -(charges @ means[:, 1:] @ potentials.T / sizes) @ fields[:, : sizes.size].T
        currents = np.concatenate([curl_free, fields[:, sizes.size :].T])
        self.size, count = len(currents), len(charges)
        self.currents = currents.reshape(self.size, -1, 3)
        self.charges = np.zeros((self.size, len(mesh.pieces)))
        self.charges[:count, members] = charges

        neumann = neumann_means(prism, pieces, fineness)
        neumann -= np.diag(mesh.relief[members] * _relief_factors(prism, pieces) / (4 * np.pi))
        self.energy = np.eye(self.size)
        self.energy[:count, :count] = charges @ neumann @ charges.T

    def with_pieces(self, pieces: Pieces) -> Floats:
        """[piece, 1uv, polynomial]: the mean over each piece of ∫p/R dV.

        The rule's error comes from close by, so it is p there times the error for p = 1.
        """
        own, held = self._polynomials, self.prism.holds(pieces.centres)
        potentials = pieces.potentials_at(own.points).swapaxes(1, 2)
        points, weights = pieces[held].points(2)
        exact = weights @ self.prism.potentials(points.reshape(-1, 3)).reshape(-1, 4, 1)
        means = potentials @ own.weighted
        missing = exact - potentials[held] @ own.volumes[:, None]
        means[held] += missing * own.at(pieces.centres[held])[:, None]
        return np.asarray(means)

    def with_prism(self, other: "Polarization", image: bool) -> Floats:
        """∬p·p′/R dV dV′. In one prism, each point's own term makes its row exact for p = 1."""
        own, theirs = self._polynomials, other._polynomials
        apart = distances(own.points, theirs.points * (MIRROR if image else 1))
        kernel = 1 / np.where(apart > 0, apart, np.inf)
        if other is self and not image:
            missing = self.prism.potentials(own.points) - kernel @ own.volumes
            np.fill_diagonal(kernel, missing / own.volumes)
        return np.asarray(own.weighted.T @ kernel @ theirs.weighted)


def _relief_factors(prism: Prism, pieces: Pieces) -> Floats:
    """A face doubles the energy that an open edge saves. At the prism's own edge it saves none."""
    at_end = abs(abs(pieces.corners[..., 2] - np.mean(prism.z)) - prism.height / 2) < prism.rounding
    level = np.where(
        at_end.all(axis=1) & (np.ptp(pieces.corners[..., 2], axis=1) == 0), 2, ~at_end.any(axis=1)
    )
    upright = np.where(prism.on_wall(pieces.centres), 2, ~prism.on_wall(pieces.corners).any(axis=1))
    return np.asarray(level * upright, float)


class _Polynomials:
    """Orthonormal over the prism, and of products of Legendre's in the least box round it."""

    def __init__(self, prism: Prism, frequency: float, fineness: float) -> None:
        corners = shapely.get_coordinates(shapely.oriented_envelope(prism.outline))
        self._origin = np.append(corners[0], prism.z[0])
        self._edges = np.diag([0, 0, prism.height])
        self._edges[:2, :2] = corners[[1, 3]] - corners[0]
        waves = np.linalg.norm(self._edges, axis=1) * frequency / SPEED_OF_LIGHT
        waves *= math.sqrt(abs(prism.permittivity))
        self._degrees = np.ceil(_DEGREES_IN_WAVELENGTH * fineness * waves + 0.5).astype(int)
        orders = np.indices(self._degrees + 1).reshape(3, -1).T
        self._orders = orders[
            np.linalg.norm(orders[:, :2] / (self._degrees[:2] + 0.5), axis=1) <= 1
        ]

        self.points, self.volumes = self._fine_rule(prism)
        root = np.sqrt(self.volumes)[:, None]
        triangle = np.linalg.qr(root * self._products(self.points), "r")
        self._orthonormal = np.linalg.inv(triangle)
        self.weighted = self.volumes[:, None] * self.at(self.points)

    def at(self, points: Floats) -> Floats:
        """[..., polynomial]. The first is constant."""
        return self._products(points) @ self._orthonormal

    def gradients(self) -> Floats:
        """[(polynomial, xyz), polynomial]: each one's gradient, in terms of all."""
        slopes = [self.weighted.T @ self._products(self.points, axis) for axis in range(3)]
        found = np.einsum("afg,ca->fcg", slopes @ self._orthonormal, 2 * np.linalg.inv(self._edges))
        return np.asarray(found.reshape(-1, len(self._orders)))

    def coarse_rule(self) -> tuple[Floats, Floats]:
        """Points in the box, and [polynomial, point]: their weights in ∫p·f for a smooth f."""
        nodes = [unit_rule(max(3, 2 + 2 * degree // 3))[0] for degree in self._degrees.tolist()]
        x, y, z = (
            legendre.legvander(2 * own - 1, each.size - 1)
            @ np.linalg.inv(legendre.legvander(2 * each - 1, each.size - 1))
            for own, each in zip(self._in_box(self.points).T, nodes, strict=True)
        )
        lagrange = np.einsum("pi,pj,pk->pijk", x, y, z).reshape(len(x), -1)
        grid = np.stack(np.meshgrid(*nodes, indexing="ij"), axis=-1).reshape(-1, 3)
        return self._origin + grid @ self._edges, self.weighted.T @ lagrange

    def _in_box(self, points: Floats) -> Floats:
        return np.asarray((points - self._origin) @ np.linalg.inv(self._edges))

    def _products(self, points: Floats, slope_along: int | None = None) -> Floats:
        own, product = 2 * self._in_box(points) - 1, np.ones(1)
        for axis, degree in enumerate(self._degrees.tolist()):
            series = legendre.legder(np.eye(degree + 1), int(axis == slope_along))
            values = legendre.legvander(own[..., axis], len(series) - 1) @ series
            product = product * values[..., self._orders[:, axis]]
        return product

    def _fine_rule(self, prism: Prism) -> tuple[Floats, Floats]:
        """The box's Gauss rule. A point whose tile is cut moves to the centroid of the rest."""
        plan = shapely.transform(
            prism.outline, lambda xy: self._in_box(np.insert(xy, 2, 0, axis=1))[:, :2]
        )
        counts = (self._degrees * 4 // 3 + [5, 5, 1]).tolist()
        while True:
            (x, dx), (y, dy), (z, dz) = map(unit_rule, counts)
            xs, ys = (np.append(0, np.cumsum(each)) for each in (dx, dy))
            tiles = shapely.box(xs[:-1, None], ys[:-1], xs[1:, None], ys[1:]).ravel()
            parts = shapely.intersection(tiles, plan)
            kept = shapely.area(parts) > 1e-3 * shapely.area(tiles)
            if kept.sum() >= 1.2 * (self._degrees[:2] + 1).prod():
                break
            counts[:2] = 2 * counts[0], 2 * counts[1]  # a slender outline fills little of its box
        areas = shapely.area(parts[kept])
        whole = areas > (1 - 1e-6) * shapely.area(tiles[kept])
        nodes = np.stack(np.meshgrid(x, y, indexing="ij"), axis=-1).reshape(-1, 2)[kept]
        nodes[~whole] = shapely.get_coordinates(shapely.centroid(parts[kept][~whole]))
        points = np.column_stack([np.repeat(nodes, z.size, axis=0), np.tile(z, len(nodes))])
        volumes = np.outer(areas, dz).ravel() * abs(np.linalg.det(self._edges))
        return self._origin + points @ self._edges, volumes
