"""A structure's bare ports and their fields, from the C++ core."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _core
from .._arguments.checks import collected_warnings, warn_each
from .._arguments.ndarrays import Complexes, Floats, allocate
from .._constants import WAVENUMBER_PER_HERTZ
from ..circuits._circuit import Circuit, PortLaw
from ..solutions._meshed import MeshedSolver
from ..solutions._ports import PortFields
from ..solutions._solver import across_band, identities


class StructureSolver(MeshedSolver):
    """Of a `Structure` or a `Board`. A state is 1 V across one port, with the others shorted."""

    def __init__(self, source: Any, top: float) -> None:
        super().__init__(source, None, top)

    @property
    def circuit(self) -> Circuit:
        circuit: Circuit = self.source._circuit
        return circuit

    @property
    def port_places(self) -> Floats:
        return np.asarray(self.source._port_places)

    def known(self) -> dict[str, Any]:
        """To find the enclosed ports may take a mesh."""
        return {"enclosed_ports": np.flatnonzero(self.source.structure._enclosed).tolist()}

    def restore(self, known: dict[str, Any]) -> None:
        ports = np.arange(self.circuit.count)
        vars(self.source.structure)["_enclosed"] = np.isin(ports, known["enclosed_ports"])

    def prepare(self, low: float, high: float) -> None:
        self.solve_ports(across_band(low, high))
        self.warn_of_use(np.array([high]))

    def solve_ports(self, hertz: Floats) -> PortLaw:
        self.warn_if_not_stored(hertz)
        siemens = self._matrices(hertz)
        self._engine.admittance(hertz, siemens)
        return PortLaw(identities(siemens), siemens)

    def second_mesh(self, hertz: Floats) -> tuple[PortLaw, float]:
        siemens = self._matrices(hertz)
        factor = self._engine.second_admittance(hertz, siemens)
        return PortLaw(identities(siemens), siemens), factor

    def fields(self, frequency: float) -> PortFields:
        return StructureFields(self._engine, frequency, self.source.structure._enclosed)

    def with_parts(self, circuit: Circuit) -> tuple[Any, None]:
        return with_circuit(self.source.structure, circuit), None

    def warn_of_use(self, hertz: Floats) -> None:
        warn_each(self.source._engine.warnings_at(float(np.max(hertz, initial=0))))

    def unknowns(self) -> int:
        return self._engine.unknowns(self._top)

    @property
    def _engine(self) -> _core.Structure:
        engine: _core.Structure = self.engine
        return engine

    def _matrices(self, hertz: Floats) -> Complexes:
        return allocate((hertz.size, *(self.circuit.count,) * 2), np.complex128)[0]


def with_circuit(whole: Any, circuit: Circuit) -> Any:
    """The structure that has these loads and networks in its ports."""
    ports = [
        replace(port, load=circuit.loads.get(index), network=circuit.networks.get(index))
        for index, port in enumerate(whole.ports)
    ]
    with collected_warnings():  # which the structure has given
        return replace(whole, ports=ports)


class StructureFields(PortFields):
    """The coefficients are the port voltages. `enclosed` marks ports in a closed enclosure."""

    radiates_its_pattern = True

    def __init__(self, engine: _core.Structure, frequency: float, enclosed: np.ndarray) -> None:
        self._engine, self._frequency, self._enclosed = engine, frequency, enclosed

    def far_field(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._outside(coefficients).far_field(theta, phi, e_theta, e_phi)

    def pattern(
        self,
        coefficients: Complexes,
        theta: Floats,
        phi: Floats,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._outside(coefficients).pattern(theta, phi, e_theta, e_phi)

    def power(self, coefficients: Complexes) -> float:
        return self._outside(coefficients).powers()[0]

    def powers(self, coefficients: Complexes) -> tuple[float, float, float]:
        return self._driven(coefficients).powers()

    def peak(self, coefficients: Complexes) -> tuple[float, float, float]:
        return self._driven(coefficients).peak()

    def currents(self, coefficients: Complexes) -> Any:
        return self._driven(coefficients).currents()

    def overlaps_of(self, rows: Complexes) -> Complexes:
        """Each hemisphere has its own Gauss rule."""
        count = 8 + math.ceil(WAVENUMBER_PER_HERTZ * self._frequency * self._engine.diameter)
        nodes, weights = np.polynomial.legendre.leggauss(count)
        theta = np.arccos(np.append(nodes + 1, nodes - 1) / 2)
        phi = np.arange(2 * count) * np.pi / count
        fields = np.empty((len(rows), 2, theta.size, phi.size), complex)
        for coefficients, field in zip(rows, fields, strict=True):
            self.pattern(coefficients, theta, phi, field[0], field[1])
        fields *= np.sqrt(np.tile(weights, 2) * np.pi / count / 2)[:, np.newaxis]
        flat = fields.reshape(len(rows), -1)
        return np.asarray(flat.conj() @ flat.T)

    def screened(self, coefficients: Complexes, is_driven: Any) -> Complexes:
        is_open = (is_driven & ~self._enclosed).any(axis=-1, keepdims=True)
        return np.asarray(coefficients * (self._enclosed | is_open))

    def is_shielded(self, coefficients: Complexes) -> Any:
        return coefficients.any(axis=-1) & ~coefficients[..., ~self._enclosed].any(axis=-1)

    def _outside(self, coefficients: Complexes) -> _core.DrivenStructure:
        return self._driven(0 * coefficients if self.is_shielded(coefficients) else coefficients)

    def _driven(self, coefficients: Complexes) -> _core.DrivenStructure:
        return self._engine.driven(np.ascontiguousarray(coefficients), self._frequency, 0)
