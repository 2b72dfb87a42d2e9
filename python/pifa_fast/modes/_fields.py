"""The far field of any current on a mesh. It is held as plain arrays, and so needs no solver."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arguments import ndarrays
from .._arguments.checks import require
from .._arguments.ndarrays import Complexes, Floats
from ..antenna import Feed
from ..fields.pattern import Pattern


@dataclass(frozen=True, eq=False)
class Dipoles:
    """1 A of the function `places[i, 1]` adds `metres[i]` to the flat moments at `places[i, 0]`."""

    points: Floats
    places: NDArray[np.int64]
    metres: Floats

    def moments(self, amperes: Floats) -> Floats:
        """In ampere metres, [point, xyz]."""
        rows, functions = self.places.T
        summed = np.bincount(rows, self.metres * amperes[functions], self.points.size)
        return np.asarray(summed, float).reshape(-1, 3)


@dataclass(frozen=True, eq=False, repr=False)
class ModeSource:
    """The `Source` of a mode's pattern. It radiates 1 W, and loses nothing."""

    points: Floats
    moments: Floats
    frequency: float
    whole_sphere: bool

    def pattern(self, theta: ArrayLike | None, phi: ArrayLike | None) -> Pattern:
        theta, phi = ndarrays.sphere_axes(theta, phi)
        ndarrays.warn_of_directions(theta, phi)
        field = self._field(theta, phi, (theta.size, phi.size), on_grid=True)
        return Pattern(self, None, self.frequency, theta, phi, field[0], field[1])

    def far_field(
        self, theta: ArrayLike, phi: ArrayLike, frequency: float, *, feed: Feed | None = None
    ) -> tuple[Any, Any]:
        require(frequency == self.frequency, "frequency", f"{self.frequency} Hz", frequency)
        theta, phi, shape = ndarrays.directions(theta, phi)
        angles = ndarrays.spread(theta, shape), ndarrays.spread(phi, shape)
        e_theta, e_phi = self._field(*angles, shape, on_grid=False)
        return ndarrays.unwrap(e_theta), ndarrays.unwrap(e_phi)

    def radiated_power(self, frequency: float, *, feed: Feed | None = None) -> float:
        return 1.0

    def efficiency(self, frequency: float, *, feed: Feed | None = None) -> float:
        return 1.0

    def impedance(self, feed: Feed, frequency: float) -> complex:
        raise ValueError("a mode has no feed, and so no impedance")

    def _field(
        self, theta: Floats, phi: Floats, shape: ndarrays.Shape, *, on_grid: bool
    ) -> list[Complexes]:
        field = ndarrays.allocate(shape, np.complex128, 2)
        source = self.points, self.moments, self.frequency, not self.whole_sphere
        _core.radiate_dipoles(*source, on_grid, theta, phi, *field)
        return field
