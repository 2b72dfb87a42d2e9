"""Follows a board's inductors, capacitors and resistors from one node to the next."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

from ..circuits.lumped import Load
from ._naming import ends_of
from ._nodes import GROUND, Node, is_antenna
from ._part_values import kind_of, load_from_text
from .drawn import DrawnPcb
from .items import Component, Pad

_MOST_IN_SERIES = 6
_CHOKE_OHMS, _CHOKE_HENRIES = 1e3, 0.3e-6  # only a bias passes these


class Branch(NamedTuple):
    """A part with two pads, and the node of each."""

    part: Component
    pads: tuple[Pad, Pad]
    nodes: tuple[Node, Node]


Route = tuple[Branch, ...]


def branches_of(pcb: DrawnPcb, also: Iterable[Component] = ()) -> list[Branch]:
    parts = [part for part in pcb.components if kind_of(part) and not is_antenna(part)]
    parts += [part for part in also if part not in parts]
    return [
        Branch(part, pads, (pcb._nodes.of(pads[0]), pcb._nodes.of(pads[1])))
        for part in parts
        if (pads := ends_of(part))
    ]


def stated_load(part: Component) -> Load | None:
    """None also if its value cannot be read."""
    try:
        return load_from_text(part.value, kind_of(part)) if part.populated else None
    except ValueError:
        return None


def is_choke(load: Load | None) -> bool:
    if load is None or load.parallel:
        return False
    henries = load.model.value if load.model and load.model.kind == "L" else load.inductance
    return (load.resistance or 0) >= _CHOKE_OHMS or (henries or 0) >= _CHOKE_HENRIES


def routes_from(
    pcb: DrawnPcb,
    starts: Iterable[Node],
    branches: list[Branch],
    passes: Callable[[Branch], bool],
) -> Mapping[Node, Route]:
    """The fewest series parts that lead to each node, never through the ground or a supply."""
    routes: dict[Node, Route] = dict.fromkeys(starts, ())
    for node in (pending := list(routes)):
        for branch in branches if len(routes[node]) < _MOST_IN_SERIES else ():
            if node in branch.nodes:
                far = branch.nodes[node == branch.nodes[0]]
                is_new = far != GROUND and far not in routes and not pcb._nodes.is_supply(far)
                if is_new and passes(branch):
                    routes[far] = *routes[node], branch
                    pending.append(far)
    return routes
