"""An array at one frequency: the linear algebra from waves at its ports to fields and powers."""

import math
from abc import abstractmethod
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.memory import require_memory
from .._arguments.ndarrays import Complexes, allocate
from .._engines.protocols import ArrayEngine, CoupledEquations, Radiators
from ..antenna import Feed
from ..circuits._scattering import PORT_OHMS
from ..fields.array_pattern import Powers
from ..models._solver import split_power
from ..models.model import Model
from ..results import PowerBudget
from ..solutions._ports import Ports, current_per_wave, plain, real_products, squared_norm


class ElementPorts(Ports):
    """Each element's own port, with no circuit."""

    _element: Model

    def budget(self, waves: Complexes) -> PowerBudget:
        incident, accepted, efficiency, _ = self.powers(waves)
        spent = split_power(self._element, accepted, efficiency if accepted else 0)
        return PowerBudget(incident, accepted, *spent, 0.0)


class UncoupledPorts(Ports):
    """Each element acts as if it stood alone, where it has these `ohms`."""

    def __init__(self, frequency: float, size: int, ohms: complex) -> None:
        self.frequency, self._size, self._ohms = frequency, size, ohms

    @property
    @abstractmethod
    def radiators(self) -> Radiators: ...

    @property
    @abstractmethod
    def _efficiency(self) -> float: ...

    def impedance(self) -> Complexes:
        return np.diag(np.full(self._size, self._ohms))

    def scattering(self, z0: float) -> Complexes:
        return np.diag(self.reflected(np.ones(self._size, complex), z0))

    def reflected(self, waves: Complexes, z0: float) -> Complexes:
        return waves * ((self._ohms - z0) / (self._ohms + z0))

    def coefficients(self, waves: Complexes) -> Complexes:
        return waves * current_per_wave(self._ohms)

    def powers(self, waves: Complexes) -> Powers:
        incident = squared_norm(waves) / 2
        accepted = incident * self._ohms.real * abs(current_per_wave(self._ohms)) ** 2
        return Powers(incident, accepted, self._efficiency, None)

    def pattern_power_of(self, waves: Complexes) -> Any:
        if waves.size < 8 * self._size or self._size > 2048:
            return super().pattern_power_of(waves)
        currents = self.coefficients(waves)
        return np.maximum(real_products(currents, currents @ self.pattern_overlaps().T), 0)

    def pattern_overlaps(self) -> Complexes:
        return _overlaps(self.radiators, self._size)


class LonePorts(UncoupledPorts, ElementPorts):
    def __init__(
        self, frequency: float, size: int, element: Model, feed: Feed, engine: ArrayEngine
    ) -> None:
        super().__init__(frequency, size, complex(element.impedance(feed, frequency)))
        self._element, self._feed, self._engine = element, feed, engine

    @cached_property
    def radiators(self) -> Radiators:
        return self._engine.alone(self.frequency)

    @cached_property
    def _efficiency(self) -> float:
        return self._element.efficiency(self.frequency, feed=self._feed)


class CoupledPorts(ElementPorts):
    def __init__(
        self, frequency: float, size: int, element: Model, equations: CoupledEquations
    ) -> None:
        self.frequency, self._element, self._equations = frequency, element, equations
        drive = np.array(equations.drive)
        unknowns, self._identity = size * drive.size, np.eye(size)
        # LAPACK works on copies of both sides.
        require_memory(16 * unknowns * (2 * unknowns + 3 * size), (unknowns, unknowns))
        matrix = np.empty((unknowns, unknowns), complex)
        equations.fill(matrix)
        drives = np.kron(self._identity, drive[:, np.newaxis])
        self._response = np.asarray(np.linalg.solve(matrix, drives), complex)
        seen = drive @ self._response.reshape(size, drive.size, size)
        volts = (seen + seen.T) / 2 + equations.rest * self._identity
        self._in_loops = equations.sheet_resistance * volts.real
        self._in_loops += equations.probe_resistance * self._identity
        self._ohms = 1j * equations.unit * volts + self._in_loops

    @cached_property
    def radiators(self) -> Radiators:
        return self._equations.radiators()

    def impedance(self) -> Complexes:
        return np.asarray(self._ohms)

    def scattering(self, z0: float) -> Complexes:
        inverse = self._inverse if z0 == PORT_OHMS else self._inverse_with(z0)
        return np.asarray(self._identity - 2 * z0 * inverse)

    def coefficients(self, waves: Complexes) -> Complexes:
        currents = self._power_correction @ self._currents(waves)
        return np.asarray(1j * self._equations.unit * (self._response @ currents))

    def powers(self, waves: Complexes) -> Powers:
        currents = self._currents(waves)
        accepted = real_products(currents, currents @ self._ohms.real.T) / 2
        lost = (
            self._equations.unit * self._equations.loss * squared_norm(currents @ self._response.T)
        )
        lost = (lost + real_products(currents, currents @ self._in_loops.T)) / 2
        with np.errstate(invalid="ignore"):
            efficiency = plain(1 - np.divide(lost, accepted))
        return Powers(squared_norm(waves) / 2, accepted, efficiency, accepted - lost)

    powers_of = powers

    def pattern_overlaps(self) -> Complexes:
        return np.asarray(self._inverse.conj() @ self._radiated @ self._inverse)

    def _inverse_with(self, z0: float) -> Complexes:
        inverse = np.linalg.inv(self._ohms + z0 * self._identity)
        return np.asarray((inverse + inverse.T) / 2)

    @cached_property
    def _inverse(self) -> Complexes:
        return self._inverse_with(PORT_OHMS)

    def _currents(self, waves: Complexes) -> Complexes:
        return 2 * math.sqrt(PORT_OHMS) * (waves @ self._inverse)

    @cached_property
    def _radiated(self) -> Complexes:
        """The matrix R for which port currents I radiate I†·R·I watts."""
        lost = self._equations.unit * self._equations.loss * _gram(self._response, self._response)
        return np.asarray((self._ohms.real - self._in_loops - lost) / 2)

    @cached_property
    def _power_correction(self) -> Complexes:
        """The Hermitian M nearest to the identity for which M·I, with tilt, radiates I's power."""
        overlaps = _overlaps(self.radiators, len(self._response))
        tilted = self._equations.unit**2 * _gram(self._response, overlaps @ self._response)
        del overlaps
        # The floor leaves alone the currents that radiate next to nothing.
        floor = 1e-6 * tilted.diagonal().real.mean() * self._identity
        lower = np.linalg.cholesky(tilted + floor)
        values, vectors = np.linalg.eigh(_gram(lower, (self._radiated + floor) @ lower))
        half = np.linalg.solve(lower.conj().T, vectors) * np.maximum(values, 0) ** 0.25
        return np.asarray(half @ half.conj().T)


def _overlaps(radiators: Radiators, size: int) -> Complexes:
    (overlaps,) = allocate((size, size), np.complex128)
    radiators.overlaps(overlaps)
    return overlaps


def _gram(first: Complexes, second: Complexes) -> Complexes:
    return first.conj().T @ second
