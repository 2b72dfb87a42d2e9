"""The EFIE by the method of moments on a given mesh, with one dense solve for each frequency.

The basis functions f are rooftop and RWG functions on metal, and polarization currents in
dielectrics. With Galerkin testing and G = exp(−jkR)/R, the matrix is
Z = jη/4πk·(k²∬f·f′G − ∬(∇·f)(∇·f′)G), plus the metal's loss, plus ∫f·f′ dV/jωε₀(ε_r − 1).
"""

import functools
import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._arguments.checks import require
from .._arguments.ndarrays import Complexes, Floats
from .constants import ETA, wavenumber
from .mesh import Mesh
from .metal_loss import Term, loss_terms
from .numerics import SparseRows
from .pieces import MIRROR, Pieces, distances, static_means
from .polarization import Polarization
from .radiation import PointCurrents

_LEAST_RADIANS = 1e-5  # across the smallest cell
_TUBE = np.exp(1j * np.pi * np.arange(1, 15, 2) / 6)  # the corners of a wire's six cells


class Moments:
    """A current is a sum of shapes: 1, u and v on each piece, and each prism's polynomials."""

    def __init__(self, tables: dict[str, Any]) -> None:
        self.mesh = mesh = Mesh(tables)
        self._volumes = volumes = [Polarization(prism, mesh) for prism in mesh.prisms]
        ends = np.cumsum([mesh.size, *(each.size for each in volumes)]).tolist()
        self.size: int = ends[-1]
        self._metal, *self._spans = map(slice, [0, *ends], ends)
        self._drives = np.pad(mesh.drives, [(0, self.size - mesh.size), (0, 0)])

        self._charges = SparseRows(np.concatenate([mesh.charges, *(v.charges for v in volumes)]))
        on_metal = mesh.currents[:, mesh.metal].reshape(mesh.size, -1, 3)
        self._currents = [SparseRows(on_metal[..., c]) for c in range(3)]
        points, self._weights = mesh.pieces.points(2)
        self._points = np.concatenate([points.reshape(-1, 3), *(each.points for each in volumes)])
        self._images = [False] if mesh.whole_sphere else [False, True]
        self._statics = [self._static_means(image) for image in self._images]

        self._in_metal = [(self._metal, *term) for term in loss_terms(mesh)]
        self._in_volumes = [
            (span, functools.partial(_volume_impedance, each), each.energy)
            for span, each in zip(self._spans, volumes, strict=True)
        ] + [
            (self._metal, functools.partial(_charge_impedance, unit), term)
            for unit, term in zip((1, 1j), mesh.charge_terms, strict=False)
        ]
        self._states = functools.lru_cache(256)(self._solve)

    def admittance(self, k: float) -> Complexes:
        """[p, q]: the current into port p for 1 V across port q, with the others shorted."""
        return np.asarray(self._drives.T @ self._states(k))

    def amperes(self, k: float, volts: Complexes) -> Complexes:
        """Each basis function's, with these voltages across the ports."""
        return np.asarray(self._states(k) @ volts)

    def reduced(self, low: float, high: float) -> Callable[[float], complex]:
        """The first port's impedance for any k between these, from a few solves.

        Their currents are a reduced basis. In it, k times the lossless matrix is interpolated.
        """
        size = np.linalg.norm(np.ptp(self._with_images(self._points, 1), axis=0))
        index = max([1, *(abs(each.prism.permittivity) ** 0.5 for each in self._volumes)])
        nodes = chebyshev.chebpts1(6 + math.ceil((high - low) * size * index / 2))
        middle, half = (high + low) / 2, (high - low) / 2
        lossless = {k: self._in_free_space(k) for k in (middle + half * nodes).tolist()}
        drive = self._drives[:, 0]
        currents = [np.linalg.solve(self._with_materials(z, k), drive) for k, z in lossless.items()]
        basis = np.linalg.qr(np.concatenate([np.real(currents), np.imag(currents)]).T)[0]
        samples = np.array([k * basis.T @ z @ basis for k, z in lossless.items()])
        series = np.tensordot(
            np.linalg.inv(chebyshev.chebvander(nodes, nodes.size - 1)), samples, 1
        )
        materials: list[Term] = [
            (weight, basis[span].T @ matrix @ basis[span])
            for span, weight, matrix in self._in_metal + self._in_volumes
        ]
        drive = drive @ basis

        def ohms(k: float) -> complex:
            matrix = chebyshev.chebval((k - middle) / half, series) / k
            matrix += sum(weight(k) * overlaps for weight, overlaps in materials)
            return complex(1 / (drive @ np.linalg.solve(matrix, drive)))

        return ohms

    def lost_powers(self, amperes: Complexes, k: float) -> tuple[float, float]:
        """The watts in metal and in dielectrics."""
        metal, dielectric = (
            math.fsum(
                weight(k).real * np.vdot(amperes[span], matrix @ amperes[span]).real / 2
                for span, weight, matrix in terms
            )
            for terms in (self._in_metal, self._in_volumes)
        )
        return metal, dielectric

    def radiator(self, amperes: Complexes, k: float) -> PointCurrents:
        moments = [self._moments(amperes).reshape(-1, 3)] + [
            each.weights.T @ np.tensordot(amperes[span], each.currents, 1)
            for span, each in zip(self._spans, self._volumes, strict=True)
        ]
        points = self._with_images(self._points, 1)
        return PointCurrents(
            points, self._with_images(np.concatenate(moments), -1), k, self.mesh.whole_sphere
        )

    def cells(self, amperes: Complexes) -> tuple[Floats, Floats, Complexes]:
        """The metal's corners, areas and currents. A wire is shown as a tube."""
        metal, cells, totals = self.mesh.metal, [], []
        pieces, moments = self.mesh.pieces[metal], self._moments(amperes)[metal].sum(axis=1)
        for corners, radius, total in zip(pieces.corners, pieces.radii, moments, strict=True):
            ring = radius * np.stack([_TUBE.real, _TUBE.imag, 0 * _TUBE.real], axis=1)
            tube = [corners[[0, 0, 1, 1]] + ring[[i, i + 1, i + 1, i]] for i in range(6)]
            cells += tube if radius else [corners]
            totals += [total / 6] * 6 if radius else [total]
        areas = Pieces.flat(np.array(cells)).measures
        return np.array(cells), areas, np.array(totals) / areas[:, None]

    def _moments(self, amperes: Complexes) -> Complexes:
        """[piece, 4, xyz], in ampere metres, at each piece's four quadrature points."""
        terms = np.tensordot(amperes[self._metal], self.mesh.currents, 1)
        return np.asarray(np.einsum("pan,pac->pnc", self._weights, terms))

    def _with_images(self, vectors: Any, sign: int) -> Any:
        return np.concatenate([vectors * (sign * MIRROR if each else 1) for each in self._images])

    def _solve(self, k: float) -> Complexes:
        hertz, lowest = k / wavenumber(1), _LEAST_RADIANS / self.mesh.smallest / wavenumber(1)
        allowed = (
            f"at least {lowest:.3g} Hz on this mesh, below which rounding swamps the inductance"
        )
        require(hertz >= lowest, "frequency", allowed, hertz)
        matrix = self._with_materials(self._in_free_space(k), k)
        return np.asarray(np.linalg.solve(matrix, self._drives), complex)

    def _with_materials(self, free: Complexes, k: float) -> Complexes:
        total = free.copy()
        for span, weight, matrix in self._in_metal + self._in_volumes:
            total[span, span] += weight(k) * matrix
        return total

    def _static_means(self, image: bool) -> tuple[Floats, Floats]:
        """Of 1/R: between the pieces' charges, and between all shapes of current."""
        pieces, metal, volumes = self.mesh.pieces, self.mesh.metal, self._volumes
        sources = pieces.mirrored() if image else pieces
        means, count = static_means(pieces, sources), 3 * int(metal.sum())
        across = [each.with_pieces(sources[metal]).reshape(count, -1) for each in volumes]
        blocks = [[means[metal][:, :, metal].reshape(count, count), *across]] + [
            [own.T, *(each.with_prism(other, image) for other in volumes)]
            for own, each in zip(across, volumes, strict=True)
        ]
        return means[:, 0, :, 0] - np.diag(self.mesh.relief * (not image)), np.block(blocks)

    def _in_free_space(self, k: float) -> Complexes:
        total = np.zeros((self.size, self.size), complex)
        total[self._metal, self._metal] = k**2 * self.mesh.inductance
        for image, (of_charges, of_shapes) in zip(self._images, self._statics, strict=True):
            # Singularity subtraction leaves (exp(−jkR) − 1)/R, which is smooth.
            apart = distances(self._points, self._points * (MIRROR if image else 1)) + 1e-30
            sin, cos = np.sin(k / 2 * apart), np.cos(k / 2 * apart)
            for unit, waves in (1, -2 * sin * sin / apart), (1j, -2 * sin * cos / apart):
                charges = self._on_pieces(self._on_pieces(waves).T) + of_charges * (unit == 1)
                shapes = self._on_shapes(self._on_shapes(waves).T) + of_shapes * (unit == 1)
                part = (1 if image else -1) * (self._charges @ (self._charges @ charges).T)
                for c, sign in enumerate(-MIRROR if image else np.ones(3)):
                    part += sign * k**2 * self._tested(self._tested(shapes, c).T, c)
                total += unit * part
        return np.asarray(1j * ETA / (4 * np.pi * k) * total)

    def _on_pieces(self, at_points: Floats) -> Floats:
        count = len(self._weights)
        return np.asarray(self._weights[:, :1] @ at_points[: 4 * count].reshape(count, 4, -1))[:, 0]

    def _on_shapes(self, at_points: Floats) -> Floats:
        count, metal = len(self._weights), self.mesh.metal
        ends = np.cumsum([4 * count, *(len(each.points) for each in self._volumes)])
        on_pieces, *rest = np.split(at_points, ends[:-1])
        on_metal = self._weights[metal] @ on_pieces.reshape(count, 4, -1)[metal]
        inside = (each.weights @ part for each, part in zip(self._volumes, rest, strict=True))
        return np.concatenate([on_metal.reshape(-1, at_points.shape[1]), *inside])

    def _tested(self, on_shapes: Floats, axis: int) -> Floats:
        """With one component of each basis function."""
        counts = 3 * self.mesh.metal.sum(), *(each.currents.shape[1] for each in self._volumes)
        on_metal, *rest = np.split(on_shapes, np.cumsum(counts)[:-1])
        inside = (
            np.ascontiguousarray(each.currents[..., axis]) @ part
            for each, part in zip(self._volumes, rest, strict=True)
        )
        return np.concatenate([self._currents[axis] @ on_metal, *inside])


def _charge_impedance(unit: complex, k: float) -> complex:
    return 1j * unit * ETA / (4 * np.pi * k)


def _volume_impedance(volume: Polarization, k: float) -> complex:
    return ETA / (1j * k * (volume.prism.permittivity_at(k) - 1))
