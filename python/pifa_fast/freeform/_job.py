"""One synthesis, from its pixels to the figures of its polygons."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings, warn, warn_each
from .._arguments.ndarrays import Floats
from .._constants import SPEED_OF_LIGHT
from .._fabrication.outlines import Shape, mm
from .._jobs.progress import Stages, stage
from ..bands import Band, span_of
from ..circuits._scattering import PORT_OHMS
from ..matching._stock import stocks_for
from ..matching.design import design_network
from ..matching.network import NetworkDesign
from ..structures._solver import with_circuit
from ._aims import ETCH, Aim, PartRange, goal_for
from ._figures import ETCH_DB, figures_of, taken_by_etch, warn_of
from ._lattice import Mask, Rules, lattice_of, pitch_for
from ._outline import Outline
from ._search import SEARCHED, Search
from ._site import Site
from ._solved import Solved
from ._trimming import Draft, Trimming
from .design import FreeFormDesign

_FINALISTS, _STEPS, _CHECKS = 3, 12, 3  # at most, for an effort of 1
_MARGIN = 5  # steps' worth, by which polygons may fall short of the next best pixels
_AMPLE_DB = 12  # of return loss, beyond which more is given up to hold under the etch
_CHECKS_WITH_SPARE, _STEPS_A_CHECK = 5, 3
_SURE_SHARE = 0.95  # of what the etch may take
_TRIMMED = 0.9  # of the whole job
_ROUND_THE_BANDS = 0.25, 4  # where a network is known


class Parts(NamedTuple):
    """As `design_network` takes them."""

    most_parts: int
    values: Any
    inductor_q: float
    capacitor_q: float
    library: Any

    def ranges(self, span: tuple[float, float]) -> list[PartRange]:
        """Of the inductors and of the capacitors."""
        found = dict.fromkeys("LC", (0.0, 0.0, math.inf))
        qualities = {"inductor_q": self.inductor_q, "capacitor_q": self.capacitor_q}
        with collected_warnings():  # which the network's design gives
            for stock in stocks_for(span, self.values, qualities, self.library)[:-2]:
                found[stock.kind] = stock.values.min(), stock.values.max(), stock.q
        return list(found.values())


class Check(NamedTuple):
    made: FreeFormDesign
    doubts: list[str]
    cost: float  # at its worst etch


class Job:
    def __init__(
        self,
        site: Site,
        bands: Sequence[Band],
        rules: Rules,
        aim: Aim,
        impedance: float,
        parts: Parts,
        seed: int,
    ) -> None:
        self._site, self._bands, self._rules, self._parts = site, bands, rules, parts
        self._aim, self._seed, (low, high) = aim, seed, span_of(bands)
        self._goal = goal_for(aim, bands, impedance, *parts.ranges((low, high)))
        is_tuned = parts.most_parts > 0 or aim == "q"
        wavelengths = mm(SPEED_OF_LIGHT / high), mm(SPEED_OF_LIGHT / low)
        lattice = lattice_of(site, rules, pitch_for(site, rules, wavelengths, is_tuned))
        self.search = Search(lattice, self._goal, bands, parts.most_parts * (aim != "q"), seed)
        self._trimmings: list[Trimming] = []
        self._checks: list[Check] = []

    def run(self, effort: float) -> FreeFormDesign:
        interrupted = False
        try:
            self.search.run(self._site, effort)
            self._trim(effort)
            self._finish(effort)
        except KeyboardInterrupt:
            warn("the search was interrupted, so this is only the best design so far")
            interrupted = True
        if not self._checks:
            drafts = [each.best for each in self._trimmings]
            drafts = drafts or [self._first_draft(self.search.best.coppers[0], is_final=True)]
            self._check(min(drafts, key=lambda each: each.cost))
        holding = [each for each in self._checks if taken_by_etch(each.made, self._aim) <= ETCH_DB]
        best = min(holding or self._checks, key=lambda each: each.cost)
        warn_each(list(dict.fromkeys(best.doubts)))
        warn_of(best.made, self._aim)
        return replace(best.made, interrupted=interrupted)

    def _trim(self, effort: float) -> None:
        more = math.sqrt(effort) if self._goal.is_matched else 0
        finalists, steps = max(round(_FINALISTS * more), 1), math.ceil(_STEPS * more)
        shares = iter(np.linspace(SEARCHED, _TRIMMED, finalists + steps, endpoint=False))
        best = self.search.best
        for copper, cost in zip(best.coppers[:finalists], best.costs, strict=False):
            if any(each.promise < cost + _MARGIN * each.worth for each in self._trimmings):
                break
            stage("solving the polygons", next(shares))
            self._trimmings.append(Trimming(self._first_draft(copper, not steps), self._moved))
        for share in list(shares)[:steps]:
            stage("trimming the edges", share)
            if not min(self._trimmings, key=lambda each: each.promise).step():
                break

    def _finish(self, effort: float) -> None:
        """A design that the etch takes too much from is trimmed further, with that etch."""
        trimming = min(self._trimmings, key=lambda each: each.best.cost)
        self._trimmings = [trimming]  # which frees the others' matrices
        for count in itertools.count(1):
            stage("checking the etch", _TRIMMED)
            checked, made = self._check(trimming.best), self._checks[-1].made
            has_spare = made.etched.return_loss_db > _AMPLE_DB
            most = _CHECKS_WITH_SPARE if has_spare else 1 + min(effort, 1) * (_CHECKS - 1)
            if count >= most or taken_by_etch(made, self._aim) <= _SURE_SHARE * ETCH_DB:
                return
            price = checked.price * (1 + has_spare)
            trimming = Trimming(replace(checked, price=price), self._moved)
            for _ in range(_STEPS_A_CHECK):
                if not trimming.step():
                    break
            if trimming.best.solved is checked.solved:
                return

    def _first_draft(self, copper: Mask, is_final: bool) -> Draft:
        foil = mm(self._site.region[0].thickness)
        outline = Outline(self.search.lattice, copper, self._rules, foil)
        solved, ladder = self._solved(outline.shape(outline.start)), None
        if not is_final and (found := self._network(solved)):
            ladder = _scattering_on(found.network_at(solved.hertz), self._goal.line_impedance)
        etch = np.zeros((1, solved.hertz.size), complex)
        if not is_final and self._aim == "return_loss":  # an efficiency hardly feels the etch
            etch = np.outer([0, -1, 1], solved.etched(ETCH).reflection - solved.reflection)
        return Draft(outline, outline.start, solved, self._site.z, self._goal, ladder, etch)

    def _moved(self, draft: Draft, settings: Floats) -> Draft:
        return replace(draft, settings=settings, solved=self._solved(draft.outline.shape(settings)))

    def _solved(self, copper: Shape) -> Solved:
        with collected_warnings() as doubts:
            structure = self._site.structure(copper)
        solved = Solved(structure, self._site.feed, self._bands, self._goal.line_impedance)
        solved.doubts += doubts
        return solved

    def _network(self, solved: Solved) -> NetworkDesign | None:
        if not self._parts.most_parts:
            return None
        with collected_warnings() as doubts, Stages():  # which hides that search's own stages
            found = design_network(solved.solution, self._bands, *self._parts, port=solved.line)
        solved.doubts += doubts
        return found

    def _check(self, draft: Draft) -> Draft:
        """Adds its design to the checks. Returns the draft with its etch as it was solved."""
        solved, site, (low, high) = draft.solved, self._site, span_of(self._bands)
        network, networks = self._network(solved), {}
        if network and network.parts:
            known = np.geomspace(_ROUND_THE_BANDS[0] * low, _ROUND_THE_BANDS[1] * high, 2001)
            networks[site.feed] = network.network_at(np.unique(known.clip(*network._circuit.reach)))
        figures, etch = figures_of(solved, networks)
        with collected_warnings():
            q = float(solved.solution.q(np.mean(min(self._bands)[:2]), port=solved.line))
        circuit = solved.structure._circuit.changed(None, networks)
        made = FreeFormDesign(
            structure=with_circuit(solved.structure, circuit) if networks else solved.structure,
            polygons=site.polygons(draft.shape),
            region=site.region,
            port=site.feed,
            impedance=self._goal.line_impedance,
            network=network,
            figures=figures,
            q=q,
            seed=self._seed,
            interrupted=False,
        )
        draft = replace(draft, etch=etch)
        cost = float(draft.foretold(draft.settings)[0].max())
        self._checks.append(Check(made, solved.doubts, cost))
        return draft


def _scattering_on(two_port: Any, impedance: float) -> Any:
    if impedance != PORT_OHMS:
        two_port.renormalize(impedance)
    return two_port.s
