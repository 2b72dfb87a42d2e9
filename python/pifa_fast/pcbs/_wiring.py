"""Which pads are fed, and which parts are fitted."""

from __future__ import annotations

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import flag, must_be, require, warn
from ..circuits.lumped import LINK, OPEN, Load
from ._feeds import advice_on_feeds, antenna_nodes, plain_feed, sources_on
from ._matching_pads import matching_pads
from ._naming import as_argument, ends_of, is_point, listed, owner_of, pad_for, part_for
from ._network import Branch, Route, branches_of, is_choke, routes_from, stated_load
from ._nodes import GROUND, Node, is_antenna
from ._part_values import Placeholder, given_load, kind_of, load_from_text
from .drawn import DrawnPcb
from .items import Component, FittedPart, Pad

AS_ASKED = "as asked"
IDEAL_PARTS = "The fitted parts are ideal, with no loss or self-resonance that was not given."

_WIDEST_SHUNT = 1.5e-3  # between its pads
_UNCHOSEN = "it has no part yet"


class FeedPad(NamedTuple):
    """`ground` is the ground pad beside it, of the part that the feed replaces."""

    pad: Pad
    ground: Pad | None = None


class Wiring(NamedTuple):
    feeds: tuple[FeedPad, ...]
    parts: tuple[FittedPart, ...] = ()
    assumptions: tuple[str, ...] = ()

    def with_ports_at(self, references: Collection[str]) -> Wiring:
        """Those that are open stay so, but get a port."""
        parts = (
            replace(part, load=part.load or OPEN) if part.reference in references else part
            for part in self.parts
        )
        return self._replace(parts=_numbered(parts, len(self.feeds)))


def _numbered(parts: Iterable[FittedPart], feeds: int) -> tuple[FittedPart, ...]:
    ports = count(feeds)
    return tuple(replace(part, port=next(ports)) if part.load else part for part in parts)


def wired(
    pcb: DrawnPcb, feed: Any, fit: Mapping[Any, Any] | None, bare: bool, open_pads: bool = False
) -> Wiring:
    bare, assumptions = flag("bare", bare), []
    if feed is None:
        feed, sentence = plain_feed(pcb, bare)
        assumptions.append(sentence)
    pads = _fed_pads(pcb, feed)
    network = _Network(pcb, pads, fit, bare, flag("open_pads", open_pads))
    parts = network.parts()
    for pad in pads:
        network.require_antenna(pad)
    assumptions += network.sentences(parts)
    feeds = (FeedPad(pad, _ground_beside(pcb, pad)) for pad in pads)
    return Wiring(tuple(feeds), parts, tuple(assumptions))


def _fed_pads(pcb: DrawnPcb, feed: Any) -> list[Pad]:
    is_list = isinstance(feed, list | tuple) or (isinstance(feed, np.ndarray) and feed.ndim)
    pads = [pad_for(pcb, each) for each in (feed if is_list and not is_point(feed) else [feed])]
    require(bool(pads), "feed", "at least one pad", feed)
    for index, pad in enumerate(pads):
        if pad in pads[:index]:
            raise ValueError(f"feed= gives the pad {pad.name} twice")
        if pcb._nodes.of(pad) == GROUND:
            fault = f"the feed {pad.name} is on the ground{advice_on_feeds(pcb)}"
            if pad.net or pcb._nodes.antennas:
                raise ValueError(fault)
            warn(f"{fault}, or on an antenna so wide that it looks like the ground")
    return pads


def _replaced(pcb: DrawnPcb, pad: Pad) -> Component | None:
    part = owner_of(pcb, pad)
    return None if part is None or is_antenna(part) else part


def _ground_beside(pcb: DrawnPcb, pad: Pad) -> Pad | None:
    """The nearest of its part's, unless another is as near, as on both sides of a connector."""
    part = _replaced(pcb, pad)
    gaps = [
        (gap, other)
        for other in ((ends_of(part) or part.pads) if part else _twins_of(pcb, pad))
        if other.layers[0] == pad.layers[0] and pcb._nodes.of(other) == GROUND
        if 0 < (gap := other.shape.distance(pad.shape)) < _WIDEST_SHUNT
    ]
    least = min((gap for gap, _ in gaps), default=0)
    nearest = [other for gap, other in gaps if gap < 1.1 * least]
    return nearest[0] if len(nearest) == 1 else None


def _twins_of(pcb: DrawnPcb, pad: Pad) -> Iterator[Pad]:
    """In files that name no parts: the like pads in line with it, and as near as a part's."""
    for other in () if pad.reference else pcb.pads:
        offset = np.abs(np.subtract(other.position, pad.position))
        is_like = math.isclose(other.shape.area, pad.shape.area, rel_tol=0.01)
        if is_like and offset.min() < 1e-5 and offset.max() < 2 * math.sqrt(pad.shape.area):
            yield other


class _Network:
    """The parts that the feeds reach."""

    def __init__(
        self, pcb: DrawnPcb, pads: list[Pad], fit: Any, bare: bool, open_pads: bool
    ) -> None:
        if not isinstance(fit, Mapping | None):
            raise TypeError(must_be("fit", 'a dict such as {"L2": "2.2nH", "C7": None}', fit))
        self.pcb, self.pads, self.bare = pcb, pads, bare
        self.replaced = {part: pad for pad in pads if (part := _replaced(pcb, pad))}
        self.given: dict[Component, Load | None] = {}
        for key, value in (fit or {}).items():
            part = part_for(pcb, key)
            if part in self.given:
                raise ValueError(f"fit= names {part.reference} twice")
            self.given[part] = given_load(part.reference, value, kind_of(part))
            if self.given[part] and part in self.replaced:
                raise ValueError(
                    f"fit= gives {part.reference} a value, but the feed "
                    f"{self.replaced[part].name} takes its place: feed another pad of that net"
                )
        self.branches = branches_of(pcb, self.given)
        self.unchosen = self._unchosen() if open_pads else {}
        self.given |= self.unchosen
        starts = [node for pad in pads if (node := pcb._nodes.of(pad)) != GROUND]
        self.reached = routes_from(pcb, starts, self.branches, self._passes)
        self.drawn = routes_from(pcb, starts, self.branches, self._could_pass)

    def _unchosen(self) -> dict[Component, Load]:
        """What leaves the line as it is, for each pad of a matching network that has no part."""
        loads = {
            each: self._load(each.part)
            for each in self.branches
            if each.part not in self.replaced and self._could_pass(each)
        }
        return {
            branch.part: LINK if place == "series" else OPEN
            for pad in self.pads
            for branch, place in matching_pads(self.pcb, pad, loads).items()
            if loads[branch] is None and branch.part not in self.given
        }

    def _load(self, part: Component) -> Load | None:
        if part in self.given or part in self.replaced or self.bare:
            return self.given.get(part)
        return stated_load(part)

    def _could_pass(self, branch: Branch) -> bool:
        return not is_choke(self.given.get(branch.part, stated_load(branch.part)))

    def _passes(self, branch: Branch) -> bool:
        return self._load(branch.part) is not None and self._could_pass(branch)

    def parts(self) -> tuple[FittedPart, ...]:
        order = {node: i for i, node in enumerate(self.drawn)}
        found = [
            each for each in self.branches if order.keys() & each.nodes or each.part in self.given
        ]
        found.sort(key=lambda each: sorted(order[node] for node in each.nodes if node in order))
        parts = tuple(self._fitted(each) for each in found if each.part not in self.replaced)
        for each in found:
            if self.given.get(each.part) and not self.reached.keys() & each.nodes:
                warn(f"{each.part.reference} is fitted, but no copper or part joins it to a feed")
        return _numbered(parts, len(self.pads))

    def _fitted(self, branch: Branch) -> FittedPart:
        part, pads, nodes = branch
        load, reason = None, f'its value "{part.value}"'
        if part in self.given:
            load, reason = self.given[part], _UNCHOSEN if part in self.unchosen else AS_ASKED
        elif self.bare:
            reason = "the board is bare"
        elif not part.populated:
            reason = 'it is marked "do not populate"'
        elif not self.reached.keys() & nodes:
            route = next(self.drawn[node] for node in nodes if node in self.drawn)
            gaps = [each.part.reference for each in route if not self._passes(each)]
            reason = f"it lies beyond {gaps[0] if gaps else 'a part'}, which is open"
        else:
            advice = f"give it, as {_as_fit(part)}"
            try:
                load = load_from_text(part.value, kind_of(part))
            except Placeholder:
                reason = f'"{part.value}" is no value' if part.value else "it has no value"
                warn(f"{part.reference} is left open, since {reason}: {advice}")
            except ValueError as error:
                raise ValueError(
                    f'the value "{part.value}" of {part.reference} {error}: {advice}, '
                    "or fit no parts, with bare=True"
                ) from None
        return FittedPart(part.reference, pads, load, reason)

    def _routes_to_antennas(self, pad: Pad, passes: Callable[[Branch], bool]) -> list[Route]:
        routes = routes_from(self.pcb, [self.pcb._nodes.of(pad)], self.branches, passes)
        return [route for node, route in routes.items() if node in antenna_nodes(self.pcb)]

    def require_antenna(self, pad: Pad) -> None:
        """An open series part leaves a stub of line, whose answer says nothing of the antenna."""
        if self.pcb._nodes.of(pad) == GROUND or self._routes_to_antennas(pad, self._passes):
            return
        routes = self._routes_to_antennas(pad, self._could_pass)
        if not routes:
            if antenna_nodes(self.pcb):
                warn(
                    f"no copper or fitted part seems to join the feed {pad.name} to an antenna"
                    f"{advice_on_feeds(self.pcb)}"
                )
            return
        gaps = [each for each in routes[0] if not self._passes(each)]
        if gaps[0].part in self.replaced:
            other = next(each for each in gaps[0].pads if each.number != pad.number)
            raise ValueError(
                f"the feed {pad.name} takes the place of {gaps[0].part.reference}, which joins it "
                f"to the antenna: feed the other side, as feed={as_argument(other)}"
            )
        names = listed(each.part.reference for each in gaps)
        fault = f"the feed {pad.name} is cut off from the antenna, with {names} open"
        if all(each.part in self.given for each in gaps):
            return warn(fault)
        links = ", ".join(f'"{each.part.reference}": 0' for each in gaps)
        beyond = max(gaps[-1].pads, key=lambda each: len(self.drawn[self.pcb._nodes.of(each)]))
        raise ValueError(
            f"{fault}: give a value or a link, as fit={{{links}}}, "
            f"or feed the antenna's side, as feed={as_argument(beyond)}"
        )

    def sentences(self, parts: Sequence[FittedPart]) -> Iterator[str]:
        for part, pad in self.replaced.items():
            if ends_of(part):
                yield f"The feed {pad.name} takes the place of {_described(part)}."
        if any(part.load for part in parts):
            yield IDEAL_PARTS
        for pad in self.pads[: len(self.pads) == 1]:
            yield from self._behind(pad)
        known = {each.part for each in self.branches} | set(self.replaced)
        pads = (pad for node in self.reached for pad in self.pcb._nodes.pads_on[node])
        others = dict.fromkeys(owner_of(self.pcb, pad) for pad in pads)
        unknown = [part for part in others if part and part.populated and part not in known]
        if ignored := [_described(part) for part in unknown if not is_antenna(part)]:
            yield f"On the antenna's nets, nothing but the pads is modelled of {listed(ignored)}."
        printed = {each.node for each in self.pcb._nodes.antennas}
        for part in unknown:
            if is_antenna(part) and not printed & self.reached.keys():
                warn(
                    f"{_described(part)} may be a chip or a wire antenna, "
                    "of which nothing but the board's copper is modelled"
                )
        if not self.pcb.components and not self.given:
            yield "The files name no parts, so none is fitted. Add one with fit={(x, y): value}."

    def _behind(self, pad: Pad) -> Iterator[str]:
        """A network on the radio's side of the feed loads it, and does not match it."""
        sources: list[tuple[Node, Pad]] = [
            (node, each) for node in self.reached for each in sources_on(self.pcb, node)
        ]
        if any(each.reference == pad.reference for _, each in sources):
            return
        for node, source in sources[:1]:
            if route := self.reached[node]:
                yield (
                    f"The parts from {route[0].part.reference} on toward {source.reference} lie "
                    f"behind the feed, and load it as a stub. To see what {source.reference} "
                    f"sees, use feed={as_argument(source)}. For the antenna alone, use bare=True."
                )


def _described(part: Component) -> str:
    return f"{part.reference} ({part.value})" if part.value else part.reference


def _as_fit(part: Component) -> str:
    example = {"L": "2.2nH", "C": "1pF"}.get(kind_of(part), "10ohm")
    return f'fit={{"{part.reference}": "{example}"}}'
