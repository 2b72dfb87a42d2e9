"""An antenna in production: what varies, and the real antenna and parts of any draw.

A draw has a number for each variable, in units of its tolerance: first those that change the
fields, and then each element of each part.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings, must_be, require
from .._arguments.ndarrays import Complexes, Floats
from ..antenna import Feed
from ..circuits._circuit import Circuit, PartSite
from ..circuits._ladder import at_the_feed, at_the_radio, from_the_line, through_ladder
from ..circuits._scattering import PORT_OHMS
from ..circuits.lumped import Load, MatchingNetwork
from ..matching._corners import sites_of, with_ports_at
from ..matching.network import NetworkDesign
from ..models.model import source_and_feed
from ..solutions.solution import Solution, deferred
from ..structures._sources import structure_of
from ..structures._variations import board_blocks, with_permittivity, with_thickness
from ..structures.structure import Structure
from ._parameters import Row
from ._parts import Part, part_of
from .tolerances import Tolerances, tolerance_samples

BOARD_CAUSES = "permittivity", "thickness", "etch"

_LADDER_STEPS = 801


class Variable(NamedTuple):
    """One that changes the fields. A size has its nominal value, and the board's have None."""

    name: str
    tolerance: float
    nominal: float | None = None


@dataclass(frozen=True)
class Product:
    """`drawn` is the antenna, or a function that builds it. All is solved within `span`."""

    drawn: Any
    sizes: Row
    tolerances: Tolerances
    network: NetworkDesign | None
    port: int
    z0: float | None
    span: tuple[float, float]

    @cached_property
    def nominal(self) -> Solution:
        return self._solution(self.sizes, {})

    @cached_property
    def feed(self) -> int:
        """Its index among all the ports."""
        return self.nominal._circuit.feeds[self.nominal._feed_index(self.port)]

    @cached_property
    def variables(self) -> list[Variable]:
        limits, found = self.tolerances, []
        if self.nominal.has_mesh:
            whole = self.nominal._solver.source
            varies = [bool(board_blocks(whole))] * 2 + [_has_edges(whole, limits.etch)]
            names = (name for name, does in zip(BOARD_CAUSES, varies, strict=True) if does)
            found = [Variable(name, getattr(limits, name)) for name in names]
        found += [Variable(name, limit, self.sizes[name]) for name, limit in limits.sizes.items()]
        return [each for each in found if each.tolerance]

    @cached_property
    def parts(self) -> list[Part]:
        """Those at ports that vary, and then all of the ladder, from the antenna on."""
        made = getattr(self.nominal._solver.source, "simplification", None)
        names, tracks = {}, range(0)
        if made:
            names, tracks = {each.port: each.reference for each in made.parts}, made._track_ports
        found = [
            part_of(names.get(port) or f"ports[{port}]", port, load, self.tolerances)
            for port, load in sorted(self.nominal.loads.items())
            if port not in tracks
        ]
        ladder = [each for each in getattr(self.network, "positions", ()) if each.port is None]
        found += [
            part_of(f"{each.place} {each.kind}{number}", each.place, each.load, self.tolerances)
            for number, each in enumerate(ladder, 1)
        ]
        known = [part.name for part in found]
        for name in self.tolerances.of_parts:
            allowed = f"one of {', '.join(known)}" if known else "that of a part, and there is none"
            require(name in known, "a name in of_parts", allowed, name)
        return [part for part in found if part.elements or isinstance(part.place, str)]

    @cached_property
    def columns(self) -> list[slice]:
        """Of each part's elements in a draw."""
        ends = np.cumsum([len(self.variables), *(len(part.elements) for part in self.parts)])
        return [slice(start, end) for start, end in pairwise(ends)]

    @property
    def count(self) -> int:
        return len(self.variables) + sum(len(part.elements) for part in self.parts)

    @property
    def reach(self) -> tuple[float, float]:
        """As much of the span as every part and network is known for."""
        loads = dict(enumerate(part.load for part in self.parts))
        ranges = [self.span, self.nominal._circuit.reach, Circuit(1, loads).reach]
        return max(low for low, _ in ranges), min(high for _, high in ranges)

    def bare(self, draw: Floats) -> Solution:
        """The fields alone. Each part that varies and each network is taken off its port."""
        made, own = self._made(draw), self.nominal
        opened = [part.place for part in self.parts if isinstance(part.place, int)]
        if made.networks != own.networks or any(made.loads.get(i) != own.loads[i] for i in opened):
            raise ValueError(
                "build changes a part or a network with its sizes: let parts= or of_parts= vary "
                "the part, and give a ladder as network="
            )
        lines = set(own._circuit.feeds) - {self.feed, *own.networks}
        loads = dict.fromkeys(opened) | dict.fromkeys(lines, Load(own.z0))
        return made.with_circuit(loads, dict.fromkeys(own.networks), z0=PORT_OHMS)

    def whole(self, draw: Floats) -> Solution:
        """With its own parts fitted, as the radio sees it."""
        loads = self.loads(draw)
        at_ports = {p.place: loads[p.name] for p in self.parts if isinstance(p.place, int)}
        made = self._made(draw).with_circuit(at_ports)
        return made.with_circuit(networks={self.feed: self._ladder(draw)}) if self.network else made

    def loads(self, draw: Floats) -> dict[str, Load]:
        pairs = zip(self.parts, self.columns, strict=True)
        return {part.name: part.made(draw[own]) for part, own in pairs}

    def response(
        self, draws: Floats, hertz: Floats, s: Complexes
    ) -> tuple[Complexes, Complexes, Floats]:
        """From the bare ports' matrices, [sample, frequency, n, n], through each sample's parts.

        Returns S11 at the radio, waves into the bare ports, and the power offered for those.
        """
        ohms, z0 = self._ohms(draws, hertz), self.nominal.z0
        chains = {i: each._chain("a network", hertz) for i, each in self.nominal.networks.items()}
        closing = {place: own for place, own in ohms if isinstance(place, int)}
        for port in chains.keys() - {self.feed}:
            a, b, c, d = chains[port].reshape(-1, 4).T
            closing[port] = (d * z0 + b) / (c * z0 + a)
        order = sorted([self.feed, *closing])
        closing = {order.index(i): (z - PORT_OHMS) / (z + PORT_OHMS) for i, z in closing.items()}
        reflection, incident = at_the_feed(s, order.index(self.feed), closing)
        volts, amperes = through_ladder(1 + reflection, (1 - reflection) / PORT_OHMS, _rungs(ohms))
        if self.feed in chains:
            a, b, c, d = chains[self.feed].reshape(-1, 4).T
            volts, amperes = a * volts + b * amperes, c * volts + d * amperes
        s11, offered = at_the_radio(volts, amperes, self._radio(hertz))
        return s11, incident, PORT_OHMS * offered

    def _ohms(self, draws: Floats, hertz: Floats) -> list[tuple[int | str, Complexes]]:
        pairs = zip(self.parts, self.columns, strict=True)
        return [(part.place, part.ohms(draws[:, own], hertz)) for part, own in pairs]

    def _radio(self, hertz: Floats) -> Complexes:
        z0 = self.nominal.z0
        if not self.network:
            return np.full(hertz.shape, z0, complex)
        return np.asarray(z0 * self.network._problem.radio.over(hertz, z0))

    def _ladder(self, draw: Floats) -> MatchingNetwork:
        hertz = np.geomspace(*self.reach, _LADDER_STEPS)
        rungs = _rungs(self._ohms(draw[np.newaxis], hertz))
        return from_the_line(hertz, rungs, self._radio(hertz), self.nominal.z0)

    def _made(self, draw: Floats) -> Solution:
        sizes, board = dict(self.sizes), {}
        for variable, share in zip(self.variables, draw.tolist(), strict=False):
            if variable.nominal is None:
                board[variable.name] = share * variable.tolerance
            else:
                sizes[variable.name] = variable.nominal + share * variable.tolerance
        if sizes == self.sizes and not any(board.values()):
            return self.nominal
        return self._solution(sizes, board, self.nominal._solver.mesh_frequency)

    def _solution(self, sizes: Row, board: Mapping[str, float], mesh: float = 0) -> Solution:
        built, feed = source_and_feed(self.drawn(**sizes)) if callable(self.drawn) else self.drawn
        given = _as_solution(built, feed, self.span)
        given = _with_pads(given, self.port, self.network) if self.network else given
        solver = given._solver
        source, feed = solver.source, solver.feed
        if given.has_mesh:  # which is that of the nominal antenna, whatever band is solved later
            solver.require_whole()
            top = max(self.span[1], given.band[1])
            source, feed = _varied(structure_of(source, feed), board), None
            with collected_warnings():  # which the structure has given
                source = replace(source, mesh_frequency=mesh or solver.mesh_frequency_for(top))
        made = Solution(source._solver(self.span[1], feed), given._circuit, np.array(self.span))
        made = made.with_circuit(z0=self.z0 or given.z0)
        if self.network:
            own = made._circuit.feeds[made._feed_index(self.port)]
            sites = _sites(made, self.port, self.network)
            named = [part for part in self.network.positions if part.name]
            loads: dict[Any, Load] = {sites[part.name].port: part.load for part in named}
            made = made.with_circuit(loads, {own: None})
        return made


def _as_solution(source: Any, feed: Feed | None, span: tuple[float, float]) -> Solution:
    return source if isinstance(source, Solution) else deferred(source, span, feed)


def _rungs(ohms: list[tuple[int | str, Complexes]]) -> list[tuple[Any, Any]]:
    return [(place, own) for place, own in ohms if isinstance(place, str)]


def _varied(whole: Structure, board: Mapping[str, float]) -> Structure:
    from ..structures._etch import with_etch

    if share := board.get("permittivity"):
        whole = with_permittivity(whole, max(1 + share, 0.05))
    if share := board.get("thickness"):
        whole = with_thickness(whole, max(1 + share, 0.05))
    return with_etch(whole, board.get("etch", 0))


def _has_edges(whole: Structure, etch: float) -> bool:
    return tuple(_varied(whole, {"etch": etch}).sheets) != tuple(whole.sheets)


def product_of(
    antenna: Any,
    tolerances: Tolerances,
    network: NetworkDesign | None,
    sizes: Row,
    port: int | None,
    z0: float | None,
    span: tuple[float, float],
) -> Product:
    if isinstance(antenna, NetworkDesign):
        require(network is None, "network", "left out if the antenna is a NetworkDesign", network)
        antenna, network = antenna.solution, antenna
        if antenna is None:
            raise ValueError("this network is for a measurement: give the antenna's model with it")
    if not isinstance(network, NetworkDesign | None):
        allowed = "what design_network returns (a fixed two-port goes in with_circuit)"
        raise TypeError(must_be("network", allowed, network))
    if not callable(antenna):
        antenna = _with_feed(antenna)
    if network and (own := network.solution) is not None:
        port, z0 = network._feed if port is None else port, z0 or own.z0
    if network and not callable(antenna):  # once, and not for each solve
        antenna = _with_pads(_as_solution(antenna[0], antenna[1], span), port or 0, network), None
    return Product(antenna, sizes, tolerances, network, port or 0, z0, span)


def nominal_sizes(antenna: Any, tolerances: Tolerances, nominal: Row | None) -> Row:
    if callable(antenna):
        return tolerance_samples(antenna, dict.fromkeys(tolerances.sizes, 0), 1, nominal=nominal)[0]
    if tolerances.sizes or nominal:
        raise ValueError("sizes and nominal name the arguments of a build function: give one")
    return {}


def _with_feed(antenna: Any) -> tuple[Any, Feed | None]:
    if not hasattr(antenna, "_solver"):  # a design has a model and a feed, or a structure
        if hasattr(antenna, "model"):
            antenna = antenna.model, antenna.feed
        antenna = getattr(antenna, "structure", antenna)
    try:
        source, feed = source_and_feed(antenna)
    except TypeError:
        allowed = "a Structure, a Board, a Solution, a design, a model and its feed, or a function"
        raise TypeError(must_be("antenna", allowed, antenna)) from None
    return source, feed


def _sites(solution: Solution, port: int, network: NetworkDesign) -> dict[str, PartSite]:
    """Where the network's named parts go on this antenna."""
    names = list(network.fit)
    known = {site.name: site for site in sites_of(solution, port)} if names else {}
    for name in names:
        if name not in known:
            raise ValueError(f"the network has a part for {name}, which this antenna lacks")
    return {name: known[name] for name in names}


def _with_pads(solution: Solution, port: int, network: NetworkDesign) -> Solution:
    return with_ports_at(solution, _sites(solution, port, network).values())
