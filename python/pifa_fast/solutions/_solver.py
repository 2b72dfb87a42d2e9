"""What a `Solution` asks of a model, a structure or an array."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from .._arguments.checks import collected_warnings, warn_each
from .._arguments.ndarrays import Complexes, Floats, allocate
from .._jobs.executors import running
from ..antenna import Feed
from ..circuits._circuit import Circuit, PartSite, PortLaw
from ..circuits._scattering import PORT_OHMS, scattering_of, seen_by
from ._ports import CircuitPorts, FeedMatrices, PortFields, Ports

_KEPT_SWEEPS = 4
_LARGEST_KEPT = 2**21  # entries of one sweep's matrices
_KEPT_PORT_COUNTS = range(8, 1025)


class Solver(ABC):
    """One antenna's bare ports and their fields, on one mesh. It is safe to share between threads.

    `source._solver(top, feed)` makes the one whose mesh holds the frequency `top`.
    """

    mesh_frequency = math.inf  # the highest that it holds. With no mesh, there is no limit
    heard: tuple[str, ...] | None = None  # the warnings of `solve_band`, once that has run

    def __init__(self, source: Any, feed: Feed | None = None) -> None:
        self.source, self.feed = source, feed
        self._kept_laws: dict[bytes, PortLaw] = {}
        self._kept_matrices: tuple[Circuit, FeedMatrices] | None = None

    @property
    @abstractmethod
    def circuit(self) -> Circuit:
        """The source's own loads and networks."""

    @property
    @abstractmethod
    def port_places(self) -> Floats:
        """Each port's x and y."""

    @abstractmethod
    def solve_ports(self, hertz: Floats) -> PortLaw: ...

    @abstractmethod
    def fields(self, frequency: float) -> PortFields: ...

    def mesh_frequency_for(self, top: float) -> float:
        return math.inf

    def holding(self, top: float) -> Solver:
        """Of the same source, on the mesh that `top` has."""
        if self.mesh_frequency_for(top) == self.mesh_frequency:
            return self
        solver: Solver = self.source._solver(top, self.feed)
        return solver

    @property
    def meshed(self) -> Any:
        """The `MeshedSolver` that holds its field solve, if it has one."""
        return None

    def known(self) -> dict[str, Any]:
        """What a file keeps for `restore`, beside the field solve."""
        return {}

    def restore(self, known: dict[str, Any]) -> None:
        """Takes what `known` gave, after checking it."""

    def solve_band(self, low: float, high: float, executor: Any = None) -> None:
        """It keeps the warnings for a report, since some are given only once."""
        if executor is not None:
            with running(executor, 1) as workers:
                if self.meshed:
                    self.meshed.solve_on(workers, low, high)
        heard: list[str] = []
        try:
            with collected_warnings() as heard:
                self.prepare(low, high)
        finally:
            warn_each(heard)
        self.heard = tuple(dict.fromkeys([*(self.heard or ()), *heard]))

    def prepare(self, low: float, high: float) -> None:
        """Does all the work that the frequencies of this band share."""

    def with_parts(self, circuit: Circuit) -> tuple[Any, Feed | None]:
        """The source and its feed; with this circuit in it, if it can hold one."""
        return self.source, self.feed

    def part_sites(self, circuit: Circuit, feed_port: int) -> list[PartSite]:
        """Those within the antenna, and then those of a network, on toward this feed."""
        return [PartSite("", port, "within") for port in sorted(circuit.loads)]

    def with_ports_at(self, circuit: Circuit, sites: list[PartSite]) -> Any:
        """The source with this circuit, and with an open port at each of these that has none."""
        return self.with_parts(circuit)[0]

    def pattern_source(self, circuit: Circuit) -> tuple[Any, Feed | None]:
        """A pattern's `model` and `feed`."""
        return self.source, self.feed

    def resonance(self) -> float | None:
        """The source's first one in hertz, if it defines any."""
        return None

    def require_radiating(self, frequency: float) -> None:
        """Raises a ValueError where it has an impedance, but no far field."""

    def require_whole(self) -> None:
        """Raises a ValueError if it has a mesh, but does not solve the structure that is drawn."""

    def warn_of_use(self, hertz: Floats) -> None:
        """Of frequencies at which its model does not hold."""

    def warn_of_match(self, frequency: float, z0: float) -> None:
        """Of a return loss that is in doubt."""

    def unknowns(self) -> int:
        raise self.no_mesh()

    def second_mesh(self, hertz: Floats) -> tuple[PortLaw, float]:
        """The ports on another mesh. A result's error is about its change times the factor."""
        raise self.no_mesh()

    def no_mesh(self) -> ValueError:
        name = type(self.source).__name__
        return ValueError(f"a solved {name} has no mesh: use a FullWaveModel or a Structure")

    def steering(self, circuit: Circuit, *arguments: Any, **options: Any) -> Complexes | None:
        """Weights for `Solution.steer`, if it knows them without the embedded patterns."""
        return None

    def nanoseconds_a_direction(self, on_grid: bool) -> float:
        """A rough cost of the far field of one set of weights."""
        return 50 if on_grid else 1000

    def port_law(self, hertz: Floats) -> PortLaw:
        """The latest sweeps are kept, so that another circuit finds them."""
        if hertz.size * self.circuit.count**2 > _LARGEST_KEPT:
            return self.solve_ports(hertz)
        kept, key = self._kept_laws, hertz.tobytes()
        law = kept.get(key) or self.solve_ports(hertz)
        others = [each for each in kept.items() if each[0] != key]
        self._kept_laws = dict([*others[1 - _KEPT_SWEEPS :], (key, law)])
        return law

    def impedances(self, circuit: Circuit, hertz: Floats) -> Complexes:
        return circuit.solve(hertz, self.port_law(hertz))[0]

    def scatterings(self, circuit: Circuit, hertz: Floats, z0: float) -> Complexes:
        return scattering_of(self.impedances(circuit, hertz), z0)

    def input_impedance(self, circuit: Circuit, index: int, hertz: Floats, z0: float) -> Complexes:
        return seen_by(index, self.impedances(circuit, hertz), z0)

    def each(
        self,
        circuit: Circuit,
        hertz: Floats,
        shape: tuple[int, ...],
        compute: Callable[[Ports], Any],
        dtype: type = complex,
    ) -> Any:
        """A result of this shape for each frequency."""
        (result,) = allocate((hertz.size, *shape), dtype)
        sweep = self.sweep(circuit, hertz)
        for index in range(hertz.size):  # so that no ports outlive their turn
            result[index] = compute(next(sweep))
        return result

    def sweep(self, circuit: Circuit, hertz: Floats) -> Iterator[Ports]:
        for matrices in self._feed_matrices(circuit, hertz):
            yield CircuitPorts(self.fields(matrices.frequency), circuit, matrices)

    def _feed_matrices(self, circuit: Circuit, hertz: Floats) -> Iterator[FeedMatrices]:
        """Those of a lone frequency are kept, so a loop over the ports inverts nothing."""
        law, kept = self.port_law(hertz), self._kept_matrices
        is_kept = hertz.size == 1 and circuit.count in _KEPT_PORT_COUNTS
        if is_kept and kept and kept[0] is circuit and kept[1].is_of(hertz[0], law):
            yield kept[1]
            return
        for made in FeedMatrices.over(hertz, circuit, law):
            if is_kept:
                self._kept_matrices = circuit, made
            yield made

    def mesh_error(self, circuit: Circuit, hertz: Floats) -> float:
        own, (law, factor) = self.scatterings(circuit, hertz, PORT_OHMS), self.second_mesh(hertz)
        other = scattering_of(circuit.solve(hertz, law)[0], PORT_OHMS)
        return factor * float(abs(other - own).max())


def identities(like: Complexes) -> Complexes:
    return np.broadcast_to(np.eye(like.shape[-1], dtype=complex), like.shape)


def across_band(low: float, high: float) -> Floats:
    """Close enough to meet each of the stretches that the core solves at once."""
    return np.linspace(low, high, 33 if low < high else 1)
