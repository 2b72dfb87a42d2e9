"""A matching network that was chosen, and what it does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.ndarrays import Complexes, Floats
from .._pickles import PicklesItsFields
from ..bands import Band
from ..circuits._circuit import Circuit, PartSite, Place
from ..circuits._interpolation import interpolated
from ..circuits._ladder import Rungs, from_the_line, ladder_scattering
from ..circuits._scattering import PORT_OHMS, network_of
from ..circuits.lumped import LINK, OPEN, Load
from ..circuits.stock import part_text
from ..solutions.solution import Solution
from ._problem import Problem
from ._response import response
from ._stock import Kind, reflection_of

if TYPE_CHECKING:
    import skrf

_FINE_STEPS = 401
_MOST_INTERPOLATED = 1e-4  # the error of an S-parameter between a network's frequencies
_PATH_STEPS = 200
_NO_PART = {"series": LINK, "shunt": OPEN}


@dataclass(frozen=True)
class ChosenPart:
    """One part of a `NetworkDesign`.

    Attributes:
        place: "series" in the line, "shunt" from it to the ground, or "within" the antenna.
        kind: "L" or "C". Pads may also be left "open", or hold a "link" of 0 Ω.
        value: in henries or farads.
        load: its model, with its Q or its maker's data.
        name: its reference on a board, such as "L2"; or else "".
        port: the index of the port that it closes, or None in a ladder.
        loss: the greatest share of the radio's power that it turns into heat, in the bands.
    """

    place: Place
    kind: Kind
    value: float
    load: Load
    name: str
    port: int | None
    loss: float

    @property
    def text(self) -> str:
        """Its value alone, as in "2.2 nH", "0 ohm" or "open"."""
        return {"link": "0 ohm", "open": "open"}.get(self.kind) or part_text(self.kind, self.value)

    def __str__(self) -> str:
        model = f" ({self.load.model.name})" if self.load.model else ""
        label = PartSite(self.name, self.port, self.place).label
        lead = label + " =" * (self.kind != "open") if label else self.place
        return f"{lead} {self.text}{model}"


class BandMatch(NamedTuple):
    """The worst figures within one band, over all the corners.

    Attributes:
        band: the `Band`.
        total_efficiency: with the network, from 0 to 1.
        return_loss_db: with the network.
        total_efficiency_before: with no ladder, and the parts that the antenna came with.
        return_loss_before_db: likewise.
    """

    band: Band
    total_efficiency: float
    return_loss_db: float
    total_efficiency_before: float
    return_loss_before_db: float


@dataclass(frozen=True, eq=False)
class NetworkDesign(PicklesItsFields):
    """The parts that `design_network` chose. `print` names them, from the antenna on.

    Attributes:
        positions: every pad and part, from the antenna toward the radio.
        bands: a `BandMatch` for each band.
        next_best: other layouts, best first. The best with fewer parts are among them.
    """

    positions: tuple[ChosenPart, ...]
    bands: tuple[BandMatch, ...]
    _problem: Problem = field(repr=False)
    next_best: tuple[NetworkDesign, ...] = field(default=(), repr=False)

    def __str__(self) -> str:
        return ", ".join(map(str, self.positions)) or "no parts"

    @property
    def parts(self) -> list[ChosenPart]:
        """Its inductors and capacitors, from the antenna toward the radio."""
        return [part for part in self.positions if part.kind in ("L", "C")]

    @property
    def total_efficiency(self) -> float:
        """The least share of the radio's available power that is radiated, in any band."""
        return min(band.total_efficiency for band in self.bands)

    @property
    def return_loss_db(self) -> float:
        """The worst return loss in any band, against the radio's own impedance."""
        return min(band.return_loss_db for band in self.bands)

    @property
    def loads(self) -> dict[int, Load]:
        """What closes each port whose part was chosen, by the port's index in `solution`."""
        return {part.port: part.load for part in self.positions if part.port is not None}

    @property
    def fit(self) -> dict[str, Load | None]:
        """What goes on each of a board's pads, as `Pcb.structure` takes it."""
        named = (part for part in self.positions if part.name)
        return {part.name: None if part.kind == "open" else part.load for part in named}

    @cached_property
    def network(self) -> skrf.Network:
        """The ladder as a scikit-rf two-port on 50 Ω, at the first antenna's frequencies.

        Its port 1 faces the radio. For a solve, it gets more if those are too few to interpolate.
        """
        return self.network_at(self._sweep)

    @cached_property
    def solution(self) -> Solution | None:
        """The first antenna with its parts, as the radio sees it. None for a measurement."""
        antenna = self._problem.corners[0]
        if antenna.solution is None:
            return None
        radio = self._problem.radio.over(self._sweep, antenna.z0)
        networks = {}
        if self._ladder or (radio != 1).any():
            rungs, z0 = self._rungs(self._sweep), antenna.z0
            networks[antenna.feed_port] = from_the_line(self._sweep, rungs, z0 * radio, z0)
        return antenna.solution.with_circuit(self.loads, networks)

    def network_at(self, frequency: ArrayLike) -> skrf.Network:
        """Gives the ladder at other frequencies.

        Args:
            frequency: in hertz, in rising order.

        Returns:
            A scikit-rf two-port on 50 Ω, whose port 1 faces the radio.
        """
        return network_of(lambda hertz, _: self._scattering(hertz), frequency, PORT_OHMS)

    def reflection(self, frequency: ArrayLike | None = None, *, corner: int = 0) -> skrf.Network:
        """Gives the S11 to expect with the parts fitted, against the radio's own impedance.

        Args:
            frequency: in hertz, in rising order. By default, those of `network`.
            corner: the index of the antenna, if there were several.

        Returns:
            A scikit-rf one-port.
        """
        return self._seen(frequency, corner, self._ladder, [part.load for part in self.positions])

    @property
    def _bare(self) -> Any:
        """The first antenna with the parts within it, but with no network."""
        antenna = self._problem.corners[0]
        if antenna.solution is None:
            return antenna.measurement
        return antenna.solution.with_circuit(dict(zip(self.loads, self._bare_loads, strict=True)))

    @property
    def _feed(self) -> int:
        """Its index among the feeds of `_bare`."""
        antenna = self._problem.corners[0]
        return antenna.solution._circuit.feeds.index(antenna.feed_port) if antenna.solution else 0

    @property
    def _bare_loads(self) -> list[Load]:
        sites = (part for part in self.positions if part.port is not None)
        return [_NO_PART.get(part.place, part.load) for part in sites]

    def _bare_reflection(self, hertz: Floats) -> Complexes:
        return np.asarray(self._seen(hertz, 0, (), self._bare_loads).s[:, 0, 0])

    def _reflection_before(self, corner: int = 0) -> skrf.Network:
        return self._seen(None, corner, (), self._problem.corners[corner].loads)

    def _seen(
        self,
        frequency: ArrayLike | None,
        corner: int,
        ladder: Sequence[Place],
        loads: Sequence[Load],
    ) -> skrf.Network:
        antenna = self._problem.corners[corner]
        if frequency is None:
            own = antenna.sweep
            frequency = self._sweep[(self._sweep >= own[0]) & (self._sweep <= own[-1])]

        def scattering(hertz: Floats, _: float) -> Complexes:
            waves = antenna.waves(hertz, with_radiation=False)
            return self._problem.response(waves, ladder, loads).reflection.reshape(-1, 1, 1)

        return network_of(scattering, frequency, antenna.z0)

    def _path(self, hertz: float) -> list[tuple[ChosenPart, Complexes]]:
        """S11 as each part of the network grows from nothing to its value, from the antenna on."""
        waves = self._problem.corners[0].waves(np.full(_PATH_STEPS, hertz), with_radiation=False)
        radio, path = self._problem.radio.over(waves.hertz, waves.z0), []
        loads = [_NO_PART.get(part.place, part.load) for part in self.positions]
        parts = np.array([reflection_of(load, waves.hertz, waves.z0) for load in loads])
        for part, now in zip(self.positions, parts, strict=True):
            if part in self.parts and part.place in _NO_PART:
                own = reflection_of(part.load, waves.hertz, waves.z0)
                # A series part's impedance, or a shunt part's admittance, grows in even angles.
                whole = (now - own) / (now + own)
                share = np.tan(np.linspace(0, 1, own.size) * np.arctan(abs(whole))) / abs(whole)
                now *= (1 - share * whole) / (1 + share * whole)
                path.append((part, response(waves, radio, self._ladder, parts).reflection))
                now[:] = own
        return path

    @property
    def _circuit(self) -> Circuit:
        """Its parts alone, which know where their models hold."""
        return Circuit(len(self.positions), dict(enumerate(part.load for part in self.positions)))

    @property
    def _ladder(self) -> list[Place]:
        return [part.place for part in self.positions if part.port is None]

    @cached_property
    def _sweep(self) -> Floats:
        """The first antenna's frequencies where the parts are known, and more if need be."""
        lowest, highest = self._circuit.reach
        own, judged = self._problem.corners[0].sweep, self._problem.waves.hertz
        low, high = max(min(own[0], judged.min()), lowest), min(max(own[-1], judged.max()), highest)
        own = own[(own >= low) & (own <= high)]
        if own.size and self._problem.corners[0].solution is None:
            return own  # so that scikit-rf can join the two
        if own.size and own[0] <= judged.min() and judged.max() <= own[-1]:
            error = abs(interpolated(own, self._scattering(own), judged) - self._scattering(judged))
            if error.max() < _MOST_INTERPOLATED:
                return own
        return np.unique([*own, *judged, *np.linspace(low, high, _FINE_STEPS)])

    def _rungs(self, hertz: Floats) -> Rungs:
        ladder = (part for part in self.positions if part.port is None)
        return [(part.place, np.divide(*part.load._law(hertz))) for part in ladder]

    def _scattering(self, hertz: Floats) -> Complexes:
        return ladder_scattering(hertz, self._rungs(hertz))
