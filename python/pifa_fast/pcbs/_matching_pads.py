"""The pads of a board's matching network: on the way from a feed to its antenna, or beside it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from ..circuits._circuit import Place
from ..circuits.lumped import OPEN, Load
from ._feeds import antenna_nodes
from ._network import Branch, is_choke, routes_from
from ._nodes import GROUND
from .drawn import DrawnPcb
from .items import Component, FittedPart, Pad


def matching_pads(
    pcb: DrawnPcb, feed: Pad, loads: Mapping[Branch, Load | None]
) -> dict[Branch, Place]:
    """From the antenna toward the feed. The way through fitted parts comes before any other."""
    start = pcb._nodes.of(feed)
    loads = {branch: None if load == OPEN else load for branch, load in loads.items()}
    branches = [branch for branch, load in loads.items() if not is_choke(load)]
    ways: list[Callable[[Branch], bool]] = [lambda each: loads[each] is not None, lambda _: True]
    reached = [routes_from(pcb, [start], branches, passes) for passes in ways]
    to_antennas = [each[node] for each in reached for node in each if node in antenna_nodes(pcb)]
    route = to_antennas[0] if to_antennas else max(reached[0].values(), key=len)
    places: dict[Branch, Place] = {}
    node = start
    for series in (*route, None):
        places |= {each: "shunt" for each in branches if set(each.nodes) == {node, GROUND}}
        if series:
            places[series], node = "series", series.nodes[node == series.nodes[0]]
    return dict(reversed(places.items()))


def places_of(pcb: DrawnPcb, feed: Pad, parts: Sequence[FittedPart]) -> dict[FittedPart, Place]:
    """The same, among the parts of a board that is wired."""
    own = {}
    for part in parts:
        nodes = pcb._nodes.of(part.pads[0]), pcb._nodes.of(part.pads[1])
        own[Branch(Component(part.reference, "", "", part.pads), part.pads, nodes)] = part
    places = matching_pads(pcb, feed, {branch: part.load for branch, part in own.items()})
    return {own[branch]: place for branch, place in places.items()}
