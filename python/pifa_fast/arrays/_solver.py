"""An array as a `Solution` takes it. A state is 1 A into one element, with the others open."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.checks import require
from .._arguments.ndarrays import Complexes, Floats, allocate
from ..antenna import Feed
from ..circuits._circuit import Circuit, PortLaw
from ..circuits._scattering import PORT_OHMS
from ..solutions._ports import PortFields, Ports
from ..solutions._solver import Solver, identities
from ..solutions._weights import unit_wave

_MOST_KEPT_ENTRIES = 2**23


class OfAnArray(Solver):
    """What every array's solver takes from one element, and from the elements' places."""

    def pattern_source(self, circuit: Circuit) -> tuple[Any, Feed]:
        return self.source._element, self.source.feed

    def resonance(self) -> float:
        return float(self.source._default_frequency())

    def steering(self, circuit: Circuit, *arguments: Any, **options: Any) -> Complexes | None:
        return self.source.steer(*arguments, **options) if circuit.is_bare else None


class ArraySolver(OfAnArray):
    """Each frequency is a solve of its own. With no circuit it needs no matrix of all the ports."""

    def __init__(self, array: Any) -> None:
        super().__init__(array)
        self._kept_ohms: dict[float, Complexes] | None = None

    @cached_property
    def circuit(self) -> Circuit:
        return Circuit(len(self.source))

    @property
    def port_places(self) -> Floats:
        return np.asarray(self.source.positions)

    def prepare(self, low: float, high: float) -> None:
        """From now on it keeps each impedance matrix, for another circuit."""
        self._kept_ohms = self._kept_ohms or {}

    def known(self) -> dict[str, Any]:
        kept = dict(self._kept_ohms or {})
        ohms = np.array(list(kept.values()), complex)
        return {"frequencies": list(kept), "impedances": ohms.view(float)}

    def restore(self, known: dict[str, Any]) -> None:
        hertz, count = known["frequencies"], len(self.source)
        ohms = known["impedances"].view(complex).reshape(len(hertz), count, count)
        require(bool(np.isfinite(ohms).all()), "impedances", "finite", ohms)
        self._kept_ohms = dict(zip(hertz, ohms, strict=True))

    def solve_ports(self, hertz: Floats) -> PortLaw:
        (ohms,) = allocate((hertz.size, *(len(self.source),) * 2), np.complex128)
        for own, frequency in zip(ohms, hertz.tolist(), strict=True):
            kept = (self._kept_ohms or {}).get(frequency)
            own[...] = self._ports(frequency).impedance() if kept is None else kept
        return PortLaw(ohms, identities(ohms))

    def impedances(self, circuit: Circuit, hertz: Floats) -> Complexes:
        return (
            self.solve_ports(hertz).volts if circuit.is_bare else super().impedances(circuit, hertz)
        )

    def scatterings(self, circuit: Circuit, hertz: Floats, z0: float) -> Complexes:
        if not circuit.is_bare or set(hertz.tolist()) <= (self._kept_ohms or {}).keys():
            return super().scatterings(circuit, hertz, z0)
        shape = (circuit.count,) * 2
        return np.asarray(self.each(circuit, hertz, shape, lambda ports: ports.scattering(z0)))

    def input_impedance(self, circuit: Circuit, index: int, hertz: Floats, z0: float) -> Complexes:
        if self.source.coupling or not circuit.is_bare:
            return super().input_impedance(circuit, index, hertz, z0)
        waves = unit_wave(index, circuit.count)
        s11 = self.each(circuit, hertz, (), lambda ports: ports.reflected(waves, z0)[index])
        return np.asarray(z0 * (1 + s11) / (1 - s11))

    def sweep(self, circuit: Circuit, hertz: Floats) -> Iterator[Ports]:
        return (
            map(self._ports, hertz.tolist()) if circuit.is_bare else super().sweep(circuit, hertz)
        )

    def fields(self, frequency: float) -> PortFields:
        return ArrayFields(self, frequency)

    def require_radiating(self, frequency: float) -> None:
        """Far below the resonance, the coupling's power is lost in its rounding."""
        lowest = 1e-5 * self.source._element._frequency(None, None)
        allowed = f"in hertz, and at least {lowest:.3g} for a coupled array's pattern"
        require(frequency >= lowest or not self.source.coupling, "frequency", allowed, frequency)

    def nanoseconds_a_direction(self, on_grid: bool) -> float:
        """Each rotation has an array factor of its own for each of an element's modes."""
        array = self.source
        members = np.unique(array.rotations, return_counts=True)[1]
        modes = (array.modes or max(2048 // len(array), 4)) if array.coupling else 1
        return float(modes * (6 + np.minimum(1.3 * members, 25)).sum())

    def _ports(self, frequency: float) -> Ports:
        ports: Ports = self.source._ports(frequency)
        kept, size = self._kept_ohms, len(self.source) ** 2
        if (
            kept is not None
            and (len(kept) + 1) * size <= _MOST_KEPT_ENTRIES
            and frequency not in kept
        ):
            kept[frequency] = ports.impedance()
        return ports


class ArrayFields(PortFields):
    """The coefficients are the port currents. The array is solved only when a field is needed."""

    def __init__(self, solver: ArraySolver, frequency: float) -> None:
        self._solver, self._frequency = solver, frequency

    def far_field(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._ports.radiators.far_field(self._of_elements(coefficients), theta, phi, e_theta, e_phi)

    def pattern(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._ports.radiators.pattern(self._of_elements(coefficients), theta, phi, e_theta, e_phi)

    def power(self, coefficients: Complexes) -> float:
        return self._ports.radiators.power(self._of_elements(coefficients))

    def powers(self, coefficients: Complexes) -> tuple[float, float, float]:
        budget = self._ports.budget(self._waves(coefficients))
        return budget.radiated, budget.metal, budget.dielectric

    def currents(self, coefficients: Complexes) -> Any:
        return self._ports.currents(self._waves(coefficients))

    def overlaps_of(self, rows: Complexes) -> Complexes:
        waves = self._waves(rows)
        return np.asarray(waves.conj() @ self._ports.pattern_overlaps() @ waves.T)

    @cached_property
    def _ports(self) -> Ports:
        return self._solver._ports(self._frequency)

    def _waves(self, currents: Complexes) -> Complexes:
        volts = currents @ self._ports.impedance().T
        return np.asarray((volts + PORT_OHMS * currents) / (2 * math.sqrt(PORT_OHMS)))

    def _of_elements(self, currents: Complexes) -> Complexes:
        return self._ports.coefficients(self._waves(currents))
