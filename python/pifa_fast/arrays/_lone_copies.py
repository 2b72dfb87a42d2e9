"""The field of elements that do not couple: one element's field times the array factor."""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._arguments.checks import require
from .._arguments.ndarrays import Complexes, Floats, allocate
from .._constants import FREE_SPACE_OHMS, WAVENUMBER_PER_HERTZ
from ..structures._placed import placed

_MOST_WAVELENGTHS = 500
_CHUNK = 2**21  # values of a field that are held at once
_ONE_AMPERE = np.ones(1, complex)


class LoneCopies:
    """The coefficients are the port currents. `element` has the fields of one that stands alone."""

    def __init__(self, array: Any, element: Any, frequency: float) -> None:
        self._array, self._element, self._frequency = array, element, frequency
        self._turns, self._turn_of = np.unique(array.rotations, return_inverse=True)

    def far_field(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        def element(turn: float, *out: Complexes) -> None:
            self._element.far_field(_ONE_AMPERE, theta, np.asarray(phi - turn), *out)

        self._sum(coefficients, element, theta, phi, e_theta, e_phi)

    def pattern(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        def element(turn: float, *out: Complexes) -> None:
            self._element.pattern(_ONE_AMPERE, theta, phi - turn, *out)

        directions = theta.repeat(phi.size), np.tile(phi, theta.size)
        self._sum(coefficients, element, *directions, e_theta, e_phi)

    def power(self, coefficients: Complexes) -> float:
        watts = 0.0
        for theta, phi, shares in self._rings(2):
            field = np.empty((2, theta.size, phi.size), complex)
            self.pattern(coefficients, theta, phi, field[0], field[1])
            watts += float((abs(field) ** 2).sum(axis=(0, 2)) @ shares)
        return watts

    def overlaps(self, out: Complexes) -> None:
        out[...] = 0
        x, y = WAVENUMBER_PER_HERTZ * self._frequency * self._array.positions.T[..., np.newaxis]
        for theta, phi, shares in self._rings(2 * len(out)):
            own = np.empty((self._turns.size, 2, theta.size, phi.size), complex)
            for turn, field in zip(self._turns, own, strict=True):
                self._element.pattern(_ONE_AMPERE, theta, phi - turn, field[0], field[1])
            own *= np.sqrt(shares)[:, np.newaxis]
            along = (x * np.cos(phi) + y * np.sin(phi))[:, np.newaxis, np.newaxis]
            fields = own[self._turn_of] * np.exp(1j * along * np.sin(theta)[:, np.newaxis])
            fields = fields.reshape(len(out), -1)
            out += fields.conj() @ fields.T

    def currents(self, coefficients: Complexes) -> tuple[Floats, Floats, Complexes]:
        """The corners, areas and currents of every element's cells."""
        cells, areas, own = self._element.currents(_ONE_AMPERE)
        current = _turned(own, self._array.rotations)
        current *= coefficients[:, np.newaxis, np.newaxis]
        all_areas = np.tile(areas, len(coefficients))
        return placed_cells(self._array, cells), all_areas, current.reshape(-1, 3)

    def _sum(
        self,
        coefficients: Complexes,
        element: Callable[..., None],
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        """The elements of one rotation share a field and an array factor."""
        own_theta, own_phi, factor = (np.empty(e_theta.shape, complex) for _ in range(3))
        e_theta[...] = e_phi[...] = 0
        for index, turn in enumerate(self._turns.tolist()):
            members = self._turn_of == index
            places, weights = self._array.positions[members], coefficients[members]
            _core.array_factor(places, weights, theta, phi, self._frequency, factor)
            element(turn, own_theta, own_phi)
            e_theta += factor * own_theta
            e_phi += factor * own_phi

    def _rings(self, values_a_direction: int) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Parts of a grid that integrates the power exactly: θ, φ, and dΩ/2η at each θ."""
        from scipy.special import roots_legendre

        degree = self._degree
        cosines, weights = roots_legendre(2 * (degree // 4 + 1))
        used = (cosines > 0) | self._array.whole_sphere  # a ground mirrors the power's pattern
        theta, phi = np.arccos(cosines[used]), np.arange(degree + 1) * math.tau / (degree + 1)
        shares = weights[used] * math.pi / phi.size / FREE_SPACE_OHMS
        rows = max(_CHUNK // (values_a_direction * phi.size), 1)
        for start in range(0, theta.size, rows):
            yield theta[start : start + rows], phi, shares[start : start + rows]

    @cached_property
    def _degree(self) -> int:
        """Of the last spherical harmonic that counts in the product of two of its fields."""
        own = self._array._lone_structure
        parts = [*placed(own, "sheets"), *placed(own, "blocks")]
        reach = max(np.hypot(*each.rings[0][:, :2].T).max() for each in parts)
        height = max(
            abs(np.append(each.rings[0][:, 2], getattr(each.part, "z", 0))).max() for each in parts
        )
        width = np.hypot(*np.ptp(self._array.positions, axis=0)) + 2 * reach
        across = WAVENUMBER_PER_HERTZ * self._frequency * math.hypot(width, 2 * height)
        allowed = f"at most {_MOST_WAVELENGTHS} wavelengths across for its power"
        wavelengths = round(across / math.tau)
        require(wavelengths <= _MOST_WAVELENGTHS, "an uncoupled array", allowed, wavelengths)
        return int(across + 8 * across ** (1 / 3)) + 7


def placed_cells(array: Any, own: Floats) -> Floats:
    """The corners of one element's cells, as those of all the elements in turn."""
    cells: Floats = _turned(own, array.rotations)
    cells[..., :2] += array.positions[:, np.newaxis, np.newaxis]
    return cells.reshape(-1, *own.shape[1:])


def _turned(vectors: Any, rotations: Floats) -> Any:
    """A copy of vectors [..., xyz] for each rotation."""
    (copies,) = allocate((len(rotations), *vectors.shape), vectors.dtype.type)
    for copy, cos, sin in zip(copies, np.cos(rotations), np.sin(rotations), strict=True):
        np.matmul(vectors, [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]], out=copy)
    return copies
