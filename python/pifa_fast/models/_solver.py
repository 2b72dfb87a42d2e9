"""One model with one feed, as a `Solution` takes it. Its one state is 1 A into the probe."""

from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.ndarrays import Complexes, Floats, allocate
from ..antenna import Feed, required_probe
from ..circuits._circuit import Circuit, PortLaw
from ..solutions._meshed import MeshedSolver
from ..solutions._ports import PortFields
from ..solutions._solver import Solver, across_band, identities
from ..structures._solver import with_circuit

_BARE = Circuit(1)


def split_power(model: Any, watts: float, efficiency: float) -> tuple[float, float, float]:
    """Splits power into radiation, conductor loss and dielectric loss, as at the resonance."""
    resonance, lost = model.resonance(), watts * (1 - efficiency)
    metal, dielectric = 1 / resonance.q_conductor, 1 / resonance.q_dielectric
    in_metal = lost * metal / (metal + dielectric) if metal else 0.0
    return watts * efficiency, in_metal, lost - in_metal


class ModelSolver(Solver):
    feed: Feed

    def __init__(self, model: Any, feed: Feed) -> None:
        super().__init__(model, feed)
        self.probe = required_probe(feed)

    @cached_property
    def engine(self) -> Any:
        return self.source._engine

    @property
    def circuit(self) -> Circuit:
        return _BARE

    @property
    def port_places(self) -> Floats:
        return np.zeros((1, 2))

    def prepare(self, low: float, high: float) -> None:
        self.ohms(np.array([low, high]))  # which checks the feed and the band

    def ohms(self, hertz: Floats) -> Complexes:
        (ohms,) = allocate(hertz.shape, np.complex128)
        self.engine.impedance(self.probe, hertz, ohms)
        return ohms

    def solve_ports(self, hertz: Floats) -> PortLaw:
        ohms = self.ohms(hertz).reshape(-1, 1, 1)
        return PortLaw(ohms, identities(ohms))

    def input_impedance(self, circuit: Circuit, index: int, hertz: Floats, z0: float) -> Complexes:
        if circuit.is_bare:  # the searches ask this often
            return self.ohms(hertz)
        return super().input_impedance(circuit, index, hertz, z0)

    def fields(self, frequency: float) -> PortFields:
        return ModelFields(self, frequency)

    def powers(self, frequency: float) -> tuple[float, float, float]:
        accepted = self.ohms(np.array([frequency]))[0].real / 2
        return split_power(self.source, accepted, self.source.efficiency(frequency, feed=self.feed))

    def resonance(self) -> float:
        return float(self.source._first_resonance(self.feed).frequency)

    def warn_of_use(self, hertz: Floats) -> None:
        self.source._warn_of_use(hertz, self.feed)

    def warn_of_match(self, frequency: float, z0: float) -> None:
        self.source._warn_of_match(self.feed, frequency, z0)


class FullWaveSolver(MeshedSolver, ModelSolver):
    """It keeps to the model's own engine, which shares one factorisation among all feeds."""

    def ohms(self, hertz: Floats) -> Complexes:
        self.warn_if_not_stored(hertz)
        return super().ohms(hertz)

    def prepare(self, low: float, high: float) -> None:
        self.ohms(across_band(low, high))

    def powers(self, frequency: float) -> tuple[float, float, float]:
        metal, dielectric = self.engine.losses(self.probe, frequency)
        return self.fields(frequency).power(np.ones(1, complex)), metal, dielectric

    def with_parts(self, circuit: Circuit) -> tuple[Any, None]:
        return with_circuit(self.source.structure_with(self.feed), circuit), None

    def unknowns(self) -> int:
        return int(self.engine.unknowns(self.probe, self._top))

    def mesh_error(self, circuit: Circuit, hertz: Floats) -> float:
        if circuit.is_bare:
            return float(self.engine.mesh_error(self.probe, hertz))
        return float(self.with_parts(circuit)[0]._solver(self._top).mesh_error(circuit, hertz))


class ModelFields(PortFields):
    def __init__(self, solver: ModelSolver, frequency: float) -> None:
        self._solver, self._engine, self._probe = solver, solver.engine, solver.probe
        self._frequency = frequency

    def far_field(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._engine.far_field(theta, phi, np.array(self._frequency), self._probe, e_theta, e_phi)
        e_theta *= coefficients[0]
        e_phi *= coefficients[0]

    def pattern(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._engine.pattern(theta, phi, self._frequency, self._probe, e_theta, e_phi)
        e_theta *= coefficients[0]
        e_phi *= coefficients[0]

    def power(self, coefficients: Complexes) -> float:
        watts = np.empty(())
        self._engine.radiated_power(np.array(self._frequency), self._probe, watts)
        return float(abs(coefficients[0]) ** 2 * watts)

    def powers(self, coefficients: Complexes) -> tuple[float, float, float]:
        radiated, metal, dielectric = np.multiply(
            self._unit_powers, abs(coefficients[0]) ** 2
        ).tolist()
        return radiated, metal, dielectric

    def overlaps_of(self, rows: Complexes) -> Complexes:
        return np.asarray(rows.conj() @ rows.T)

    def peak(self, coefficients: Complexes) -> tuple[float, float, float]:
        directivity, theta, phi = self._engine.peak(self._frequency, self._probe)
        return directivity, theta, phi

    def currents(self, coefficients: Complexes) -> Any:
        cells, areas, current = self._engine.currents(self._probe, self._frequency)
        return cells, areas, coefficients[0] * current

    @cached_property
    def _unit_powers(self) -> tuple[float, float, float]:
        return self._solver.powers(self._frequency)
