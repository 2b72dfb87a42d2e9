"""An antenna's feeds at one frequency: from the waves on 50 Ω lines to its fields and powers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import astuple
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.checks import warn
from .._arguments.ndarrays import Complexes, Floats
from .._engines.protocols import Fields
from ..circuits._circuit import Circuit, PortLaw
from ..circuits._scattering import PORT_OHMS, scattering_of
from ..fields.array_pattern import Powers
from ..results import PowerBudget

_MOST_UNBALANCED = 0.25  # the power that is not accounted for, over that radiated


def current_per_wave(ohms: complex) -> complex:
    """Into a lone port. A wave a carries |a|²/2 watts."""
    return 2 * math.sqrt(PORT_OHMS) / (ohms + PORT_OHMS)


def squared_norm(values: Complexes) -> Any:
    """Along the last axis."""
    if values.ndim == 1:
        return float(np.vdot(values, values).real)
    return real_products(values, values)


def real_products(first: Complexes, second: Complexes) -> Any:
    """Re first†·second, along the last axis."""
    return plain((first.conj() * second).real.sum(axis=-1))


def plain(values: Any) -> Any:
    """One set of weights gives a float."""
    return values if np.ndim(values) else float(values)


def of_each_set(compute: Callable[[Complexes], Any], count: int, sets: Complexes) -> Floats:
    """The `count` numbers that each of the sets [..., n] gives, as [count, ...]."""
    found = np.array([compute(each) for each in sets.reshape(-1, sets.shape[-1])], float)
    return found.reshape(-1, count).T.reshape(count, *sets.shape[:-1])


def quadratic_in_sets(compute: Callable[[Complexes], Any], count: int, sets: Complexes) -> Floats:
    """The same for powers. They are Hermitian forms, so n² sets fix them for any number."""
    size = sets.shape[-1]
    if sets.size <= size**3:
        return of_each_set(compute, count, sets)
    units, (first, second) = np.eye(size, dtype=complex), np.triu_indices(size, 1)
    own = of_each_set(compute, count, units)
    real, imaginary = (
        of_each_set(compute, count, units[first] + turn * units[second])
        - own[:, first]
        - own[:, second]
        for turn in (1, -1j)
    )
    upper = own[:, np.newaxis] * units
    upper[:, first, second] = real + 1j * imaginary
    return np.maximum([real_products(sets, sets @ each.T) for each in upper], 0)


class Ports(ABC):
    """`coefficients` turn incident waves into amplitudes of the basis fields in `radiators`.

    The calls that end in `_of` take many sets of waves too, [..., n], and give arrays for them.
    """

    frequency: float

    @property
    @abstractmethod
    def radiators(self) -> Fields: ...

    @abstractmethod
    def impedance(self) -> Complexes: ...

    @abstractmethod
    def scattering(self, z0: float) -> Complexes: ...

    @abstractmethod
    def coefficients(self, waves: Complexes) -> Complexes: ...

    @abstractmethod
    def powers(self, waves: Complexes) -> Powers: ...

    @abstractmethod
    def budget(self, waves: Complexes) -> PowerBudget: ...

    @abstractmethod
    def pattern_overlaps(self) -> Complexes:
        """Of the embedded patterns, [n, n], up to a common factor."""

    def powers_of(self, waves: Complexes) -> Powers:
        if waves.ndim == 1:
            return self.powers(waves)
        incident, accepted, efficiency, radiated = of_each_set(self.powers, 4, waves)
        return Powers(
            incident, accepted, efficiency, None if np.isnan(radiated).any() else radiated
        )

    def budget_of(self, waves: Complexes) -> PowerBudget:
        if waves.ndim == 1:
            return self.budget(waves)
        return PowerBudget(*of_each_set(lambda each: astuple(self.budget(each)), 6, waves))

    def pattern_power_of(self, waves: Complexes) -> Any:
        """The far field's integral, in watts."""

        def watts(each: Complexes) -> float:
            return self.radiators.power(self.coefficients(each))

        return watts(waves) if waves.ndim == 1 else quadratic_in_sets(watts, 1, waves)[0]

    def reflected(self, waves: Complexes, z0: float) -> Complexes:
        """For each row of incident waves."""
        return waves @ self.scattering(z0).T

    def on_50_ohm(self, waves: Complexes, z0: float) -> Complexes:
        """The incident waves that drive it as these do on lines of `z0`."""
        if z0 == PORT_OHMS:
            return waves
        both = (z0 + PORT_OHMS) * waves + (z0 - PORT_OHMS) * self.reflected(waves, z0)
        return np.asarray(both / (2 * math.sqrt(z0 * PORT_OHMS)))

    def peak(self, waves: Complexes) -> tuple[float, float, float] | None:
        """The greatest directivity, its θ and its φ; or None if it has to be searched for."""
        return None

    def currents(self, waves: Complexes) -> Any:
        """The cells' corners, areas and currents; or None if there is no mesh."""
        return None


class PortFields(ABC):
    """The bare ports' fields at one frequency, as a combination of a `PortLaw`'s states."""

    radiates_its_pattern = False  # whether `powers` integrates the far field itself

    @abstractmethod
    def far_field(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None: ...

    @abstractmethod
    def pattern(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None: ...

    @abstractmethod
    def power(self, coefficients: Complexes) -> float:
        """The far field's integral, in watts."""

    @abstractmethod
    def powers(self, coefficients: Complexes) -> tuple[float, float, float]:
        """The watts that are radiated, lost in metal, and lost in dielectrics."""

    @abstractmethod
    def overlaps_of(self, rows: Complexes) -> Complexes:
        """∫E_p*·E_q dΩ for each pair of rows, up to a common factor."""

    def peak(self, coefficients: Complexes) -> tuple[float, float, float] | None:
        return None

    def currents(self, coefficients: Complexes) -> Any:
        return None

    def screened(self, coefficients: Complexes, is_driven: Any) -> Complexes:
        """Removes what only the solver's error lets through a closed shield, from each set."""
        return coefficients

    def is_shielded(self, coefficients: Complexes) -> Any:
        """For each set."""
        return False


class FeedMatrices:
    """Those of `PortLaw` and `Circuit.solve` at one frequency, and what follows from them."""

    def __init__(self, frequency: float, *matrices: Complexes) -> None:
        self.frequency = frequency
        self.volts, self.amperes, self.ohms, self._states = matrices

    @classmethod
    def over(cls, hertz: Floats, circuit: Circuit, law: PortLaw) -> Iterator["FeedMatrices"]:
        for each in zip(hertz.tolist(), *law, *circuit.solve(hertz, law), strict=True):
            yield cls(*each)

    @cached_property
    def amperes_per_wave(self) -> Complexes:
        loop = self.ohms + PORT_OHMS * np.eye(len(self.ohms))
        return np.asarray(2 * math.sqrt(PORT_OHMS) * np.linalg.inv(loop))

    @cached_property
    def states_per_wave(self) -> Complexes:
        return self._states @ self.amperes_per_wave

    def is_of(self, frequency: float, law: PortLaw) -> bool:
        own = self.volts, self.amperes
        return frequency == self.frequency and all(
            np.array_equal(mine, given[0]) for mine, given in zip(own, law, strict=True)
        )


class CircuitPorts(Ports):
    """Any bare ports behind a circuit."""

    def __init__(self, fields: PortFields, circuit: Circuit, matrices: FeedMatrices) -> None:
        self.frequency, self._fields, self._circuit = matrices.frequency, fields, circuit
        self._matrices = matrices

    @property
    def radiators(self) -> PortFields:
        return self._fields

    def impedance(self) -> Complexes:
        return self._matrices.ohms

    def scattering(self, z0: float) -> Complexes:
        return scattering_of(self._matrices.ohms, z0)

    def coefficients(self, waves: Complexes) -> Complexes:
        is_driven = np.zeros((*waves.shape[:-1], self._circuit.count), bool)
        is_driven[..., self._circuit.feeds] = waves != 0
        return self._fields.screened(waves @ self._matrices.states_per_wave.T, is_driven)

    def budget(self, waves: Complexes) -> PowerBudget:
        own, circuit, coefficients = self._matrices, self._circuit, self.coefficients(waves)
        amperes = waves @ own.amperes_per_wave.T
        accepted = ((amperes @ own.ohms.T) * amperes.conj()).real / 2
        in_circuit = (
            -((coefficients @ own.volts.T) * (coefficients @ own.amperes.T).conj()).real / 2
        )
        in_circuit[..., circuit.feeds] += accepted
        lumped = in_circuit[..., [*circuit.loads, *circuit.networks]].sum(axis=-1)
        radiated, metal, dielectric = (
            self._fields.powers(coefficients)
            if waves.ndim == 1
            else quadratic_in_sets(self._fields.powers, 3, coefficients)
        )
        taken, is_open = (
            accepted.sum(axis=-1),
            np.logical_not(self._fields.is_shielded(coefficients)),
        )
        unbalanced = abs(taken - metal - dielectric - lumped - radiated)
        if (is_open & (unbalanced > _MOST_UNBALANCED * radiated)).any():
            warn(
                "so little is radiated that the solver's own error is as large: the efficiency, "
                "the gain and the pattern are in doubt. Is the feed nearly shut in by metal?"
            )
        parts = taken, radiated * is_open, metal, dielectric, lumped
        return PowerBudget(squared_norm(waves) / 2, *map(plain, parts))

    def powers(self, waves: Complexes) -> Powers:
        budget = self.budget(waves)
        radiated = budget.radiated if self._fields.radiates_its_pattern else None
        return Powers(budget.incident, budget.accepted, budget.efficiency, radiated)

    budget_of, powers_of = budget, powers

    def pattern_overlaps(self) -> Complexes:
        units = np.eye(len(self._circuit.feeds), dtype=complex)
        return self._fields.overlaps_of(self.coefficients(units))

    def peak(self, waves: Complexes) -> tuple[float, float, float] | None:
        coefficients = self.coefficients(waves)
        return (
            (0.0, 0.0, 0.0)
            if self._fields.is_shielded(coefficients)
            else self._fields.peak(coefficients)
        )

    def currents(self, waves: Complexes) -> Any:
        return self._fields.currents(self.coefficients(waves))
