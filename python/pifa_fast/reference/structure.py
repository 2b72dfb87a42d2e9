"""Structures and boards. The core gives them geometry, and no solved number."""

import copy
import functools
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from .. import _core
from .._arguments.checks import require
from .._arguments.ndarrays import Complexes, Floats
from .._engines.protocols import FieldAlgebra
from ..solutions._solver import Solver
from ..structures import _solver as fast_solver
from ..structures import board as fast_board
from ..structures import structure as fast
from . import algebra
from .constants import wavenumber

if TYPE_CHECKING:
    from .moments import Moments


def moments_on(mesh: dict[str, Any]) -> "Moments":
    from .moments import Moments  # which loads shapely

    return Moments(mesh)


def second_mesh(unknowns: int) -> tuple[float, float]:
    """The factor on `refine`, and a result's error over its change on that mesh."""
    return (1.5, 2) if unknowns <= 2000 else (1 / 1.5, 1)


@dataclass(frozen=True, repr=False)
class Structure(fast.Structure):
    """`pifa_fast.Structure` in numpy, with the same arguments and calls, on the same mesh."""

    _algebra: ClassVar[FieldAlgebra] = algebra

    def _make_engine(self) -> Any:
        return _Engine(self, self.refine)

    def _solver(self, top: float, feed: None = None) -> Solver:
        self._require_feed()
        return _Solver(self, top)


@dataclass(frozen=True, repr=False)
class Board(fast_board.Board):
    """`pifa_fast.Board` in numpy, with the same arguments and calls, on the same mesh."""

    _algebra: ClassVar[FieldAlgebra] = algebra
    _structure_type: ClassVar[type[fast.Structure]] = Structure

    def _solver(self, top: float, feed: None = None) -> Solver:
        self._require_feed()
        return _Solver(self, top)


class _Solver(fast_solver.StructureSolver):
    def prepare(self, low: float, high: float) -> None:
        """The frequencies of a band share no solve here."""
        self.warn_of_use(np.array([high]))


class _Engine:
    """It has the calls of `_core.Structure`. `top` holds it to one mesh."""

    def __init__(self, drawing: fast.Structure, refine: float) -> None:
        self._drawing, self._refine, self._top = drawing, refine, 0.0
        self._mesher = mesher = _core.Structure(drawing, refine)
        self.diameter, self.cells = mesher.diameter, mesher.cells
        self.warnings, self.warnings_at = mesher.warnings, mesher.warnings_at
        self._on_mesh = functools.lru_cache(2)(lambda top: moments_on(_core.mesh_of(mesher, top)))

    def on_mesh_for(self, top: float) -> "_Engine":
        pinned = copy.copy(self)
        pinned._top = self.mesh_frequency(top)
        return pinned

    def mesh_frequency(self, frequency: float) -> float:
        if not self._top:
            return self._mesher.mesh_frequency(frequency)
        allowed = f"at most {self._top:g} Hz, the highest of this mesh"
        require(frequency <= self._top, "frequency", allowed, frequency)
        return self._top

    def unknowns(self, frequency: float) -> int:
        return self._moments(frequency).size

    def admittance(self, frequency: Floats, out: Complexes) -> None:
        for index, hertz in enumerate(frequency.tolist()):
            out[index] = self._moments(float(frequency.max())).admittance(wavenumber(hertz))

    def second_admittance(self, frequency: Floats, out: Complexes) -> float:
        top = self.mesh_frequency(float(frequency.max()))
        finer, factor = second_mesh(self.unknowns(top))
        _Engine(self._drawing, self._refine * finer).on_mesh_for(top).admittance(frequency, out)
        return factor

    def driven(self, volts: Complexes, frequency: float, top: float) -> "_Driven":
        return _Driven(self._moments(max(frequency, top)), volts, wavenumber(frequency))

    def _moments(self, frequency: float) -> "Moments":
        return self._on_mesh(self.mesh_frequency(frequency))


class _Driven:
    """It has the calls of `_core.DrivenStructure`."""

    def __init__(self, moments: "Moments", volts: Complexes, k: float) -> None:
        self._moments, self._amperes, self._k = moments, moments.amperes(k, volts), k
        self._radiator = moments.radiator(self._amperes, k)

    def far_field(self, theta: Floats, phi: Floats, e_theta: Complexes, e_phi: Complexes) -> None:
        e_theta[...], e_phi[...] = self._radiator.field(theta, phi)

    def pattern(self, theta: Floats, phi: Floats, e_theta: Complexes, e_phi: Complexes) -> None:
        self.far_field(theta[:, np.newaxis], phi, e_theta, e_phi)

    def powers(self) -> tuple[float, float, float]:
        return self._radiator.power(), *self._moments.lost_powers(self._amperes, self._k)

    def peak(self) -> tuple[float, float, float]:
        power = self._radiator.power()
        algebra.require_power(power)
        theta, phi = self._radiator.strongest_direction()
        intensity = float(self._radiator.intensity(np.array(theta), np.array(phi)))
        return 4 * np.pi * intensity / power, theta, phi

    def currents(self) -> tuple[Floats, Floats, Complexes]:
        return self._moments.cells(self._amperes)
