"""From an antenna's bare ports to what its feeds see, through loads and networks."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._arguments.checks import must_be, warn, whole
from .._arguments.ndarrays import Complexes, Floats
from ._scattering import PORT_OHMS, inverse_of
from .lumped import Load, MatchingNetwork, checked_load, matching_network
from .part_model import PartModel

Place: TypeAlias = Literal["series", "shunt", "within"]

_OPEN_OHMS = 1e8  # far more than any gap's own reactance


class PartSite(NamedTuple):
    """Where a part may be fitted: in the feed's line, from it to the ground, or anywhere else."""

    name: str  # its reference on a board, or ""
    port: int | None  # open pads have none
    place: Place

    @property
    def label(self) -> str:
        return self.name or ("" if self.port is None else f"ports[{self.port}]")


class PortLaw(NamedTuple):
    """The bare ports' voltages and currents, [frequency, port, state], in n independent states.

    An admittance matrix Y is (1, Y), and an impedance matrix Z is (Z, 1).
    """

    volts: Complexes
    amperes: Complexes


@dataclass(frozen=True)
class Circuit:
    """What stands at each of `count` ports, by the port's index. A feed is a port with no load."""

    count: int
    loads: Mapping[int, Load] = field(default_factory=dict)
    networks: Mapping[int, MatchingNetwork] = field(default_factory=dict)

    @property
    def is_bare(self) -> bool:
        return not self.loads and not self.networks

    @cached_property
    def feeds(self) -> list[int]:
        return [index for index in range(self.count) if index not in self.loads]

    @property
    def reach(self) -> tuple[float, float]:
        """The frequencies at which all the networks and the parts' models are known."""
        known = [network.frequency for network in self.networks.values()]
        known += [model.frequency for model in self._models]
        return (
            max((each[0] for each in known), default=0.0),
            min((each[-1] for each in known), default=math.inf),
        )

    @property
    def _models(self) -> list[PartModel]:
        return [load.model for load in self.loads.values() if load.model]

    def changed(self, loads: Any, networks: Any) -> Circuit:
        """Each mapping's entries replace what is there, and None takes it away."""
        parts = []
        for name, own, given, check in (
            ("loads", self.loads, loads, checked_load),
            ("networks", self.networks, networks, matching_network),
        ):
            if not isinstance(given, Mapping | None):
                raise TypeError(must_be(name, "a dict from a port's index to its part", given))
            kept: dict[int, Any] = dict(own)
            for port, part in (given or {}).items():
                index = whole(f"a port's index in {name}", port, -self.count, self.count - 1)
                kept[index % self.count] = check(part)
            parts.append({index: part for index, part in kept.items() if part is not None})
        for index in parts[0].keys() & parts[1].keys():
            raise ValueError(
                f"port {index} takes a load or a network, not both: None takes the other away"
            )
        if len(parts[0]) == self.count:
            raise ValueError("every port would have a load, which leaves none to feed")
        return Circuit(self.count, *parts)

    def solve(self, hertz: Floats, law: PortLaw) -> tuple[Complexes, Complexes]:
        """For 1 A into each feed: the feeds' voltages, and the coefficient of each state."""
        volts, amperes = law
        if not self.is_bare:
            chains = self._chains(hertz)
            volts, amperes = (
                chains[:, :, row, :1] * law.volts + chains[:, :, row, 1:] * law.amperes
                for row in (0, 1)
            )
        states = inverse_of(amperes)[:, :, self.feeds]
        return volts[:, self.feeds] @ states, states

    def terminations(self, hertz: Floats) -> Complexes:
        """The ohms that each bare port sees, [frequency, port], with matched lines at the feeds."""
        (a, b), (c, d) = np.moveaxis(self._chains(hertz), (2, 3), (0, 1))
        is_feed = np.isin(np.arange(self.count), self.feeds)
        above = np.where(is_feed, b + PORT_OHMS * d, d)
        below = np.where(is_feed, a + PORT_OHMS * c, c)
        is_open = abs(above) > _OPEN_OHMS * abs(below)
        return np.where(is_open, _OPEN_OHMS, above / np.where(is_open, 1, below))

    def require_known(self, hertz: Floats) -> None:
        for index, network in self.networks.items():
            network._require_known(_name(index), hertz)
        for model in self._models:
            model._require_known(hertz)

    def warn_of_steps(self, hertz: Floats) -> None:
        for index, network in self.networks.items():
            network._warn_of_steps(_name(index), hertz)
        for model in self._models:
            model._warn_of_steps(hertz)

    def warn_of_ends(self, edges: list[float]) -> None:
        for end in set(self.reach) & set(edges):
            models = (each for each in self._models if end in each.frequency)
            name = next((f"the model {each.name}" for each in models), "a network")
            warn(
                f"a band reaches {end:.4g} Hz, where {name} ends, which is given as its "
                "edge: the band may be wider"
            )

    def _chains(self, hertz: Floats) -> Complexes:
        """ABCD matrices, [frequency, port, 2, 2]: the outer voltage and current from the port's.

        A load's outer current is the sum that must be 0, and its outer voltage is 0.
        """
        chains = np.zeros((hertz.size, self.count, 2, 2), complex)
        chains[..., 0, 0] = chains[..., 1, 1] = 1
        for index, load in self.loads.items():
            above, below = load._law(hertz)
            scale = np.maximum(abs(above), abs(below))
            chains[:, index, 0, 0] = 0
            chains[:, index, 1, 0], chains[:, index, 1, 1] = below / scale, above / scale
        for index, network in self.networks.items():
            chains[:, index] = network._chain(_name(index), hertz)
        return chains


def _name(index: int) -> str:
    return f"ports[{index}]'s network"
