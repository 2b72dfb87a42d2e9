"""Arrays of a full-wave model, as a `Solution` takes them."""

from collections.abc import Iterator
from dataclasses import astuple
from functools import cached_property
from typing import Any

import numpy as np

from .._arguments.ndarrays import Complexes, Floats, allocate
from ..circuits._circuit import Circuit, PortLaw
from ..results import PowerBudget
from ..solutions._ports import Ports, squared_norm
from ..solutions._solver import Solver, identities
from ..structures._solver import StructureSolver
from ._lone_copies import LoneCopies, placed_cells
from ._ports import UncoupledPorts
from ._solver import ArraySolver, OfAnArray


class CoupledCopiesSolver(OfAnArray, StructureSolver):
    """It solves the array's structure, as that of a `Board` is solved."""


class LoneCopiesSolver(ArraySolver):
    """It solves one element, on one mesh, whatever their number."""

    def __init__(self, array: Any, top: float) -> None:
        super().__init__(array)
        self.element: Solver = array._element._solver(top, array.feed)
        self.mesh_frequency = self.element.mesh_frequency

    @property
    def meshed(self) -> Any:
        return self.element.meshed

    def cells(self) -> Floats:
        return placed_cells(self.source, self.meshed.cells())

    def mesh_frequency_for(self, top: float) -> float:
        return self.element.mesh_frequency_for(top)

    def prepare(self, low: float, high: float) -> None:
        self.element.prepare(low, high)
        self.warn_of_use(np.array([high]))

    def solve_ports(self, hertz: Floats) -> PortLaw:
        count = len(self.source)
        (ohms,) = allocate((hertz.size, count, count), np.complex128)
        np.multiply(self.element.port_law(hertz).volts, np.eye(count), out=ohms)
        return PortLaw(ohms, identities(ohms))

    def input_impedance(self, circuit: Circuit, index: int, hertz: Floats, z0: float) -> Complexes:
        if circuit.is_bare:
            return self.element.input_impedance(self.element.circuit, 0, hertz, z0)
        return super().input_impedance(circuit, index, hertz, z0)

    def sweep(self, circuit: Circuit, hertz: Floats) -> Iterator[Ports]:
        if not circuit.is_bare:
            return super().sweep(circuit, hertz)
        each = self.element.sweep(self.element.circuit, hertz)
        return (LoneMeshedPorts(self.source, element) for element in each)

    def require_radiating(self, frequency: float) -> None:
        self.element.require_radiating(frequency)

    def require_whole(self) -> None:
        raise ValueError(
            "an uncoupled Array solves one element alone: give that model and its feed, or the "
            "Array with coupling"
        )

    def warn_of_use(self, hertz: Floats) -> None:
        self.element.warn_of_use(hertz)

    def unknowns(self) -> int:
        return self.element.unknowns()

    def mesh_error(self, circuit: Circuit, hertz: Floats) -> float:
        if circuit.is_bare:
            return self.element.mesh_error(self.element.circuit, hertz)
        return super().mesh_error(circuit, hertz)

    def second_mesh(self, hertz: Floats) -> tuple[PortLaw, float]:
        alone = self.source._lone_structure._solver(self.mesh_frequency)
        law, factor = alone.second_mesh(hertz)
        volts, amperes = (each * np.eye(len(self.source)) for each in law)
        return PortLaw(volts, amperes), factor

    def _ports(self, frequency: float) -> Ports:
        return next(self.sweep(self.circuit, np.array([frequency])))


class LoneMeshedPorts(UncoupledPorts):
    """`element` is the port of one that stands alone."""

    def __init__(self, array: Any, element: Ports) -> None:
        super().__init__(element.frequency, len(array), complex(element.impedance()[0, 0]))
        self._array, self._element = array, element

    @cached_property
    def radiators(self) -> LoneCopies:
        return LoneCopies(self._array, self._element.radiators, self.frequency)

    def budget(self, waves: Complexes) -> PowerBudget:
        times = squared_norm(waves)
        return PowerBudget(*(times * watts for watts in astuple(self._unit_budget)))

    def currents(self, waves: Complexes) -> Any:
        return self.radiators.currents(self.coefficients(waves))

    @property
    def _efficiency(self) -> float:
        return float(self._unit_budget.efficiency)

    @cached_property
    def _unit_budget(self) -> PowerBudget:
        return self._element.budget(np.ones(1, complex))
