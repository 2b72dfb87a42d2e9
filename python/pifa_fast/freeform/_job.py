"""One synthesis, from its pixels to the figures of its polygons."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings, warn, warn_each
from .._arguments.ndarrays import Floats
from .._constants import SPEED_OF_LIGHT
from .._fabrication.outlines import mm
from .._jobs.progress import Stages, stage
from ..bands import Band, span_of
from ..circuits._scattering import PORT_OHMS
from ..matching._stock import stocks_for
from ..matching.design import design_network
from ..matching.network import NetworkDesign
from ..structures._etch import with_etch
from ..structures._solver import with_circuit
from ..structures.structure import Structure
from ._aims import ETCH, Aim, PartRange, across, goal_for
from ._lattice import Mask, Rules, lattice_of, pitch_for
from ._outline import Outline
from ._search import SEARCHED, Search
from ._site import Site
from ._solved import Solved
from ._trimming import Draft, Trimming
from .design import BandFigures, FreeFormDesign

_FINALISTS, _STEPS = 2, 5  # for an effort of 1
_TRIMMED = 0.9  # of the whole job
_USABLE_DB, _ETCH_DB = 6, 2
_MATCH_POINTS, _EFFICIENCY_POINTS = 201, 33  # in each band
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
        self._seed, (low, high) = seed, span_of(bands)
        self._goal = goal_for(aim, bands, impedance, *parts.ranges((low, high)))
        is_tuned = parts.most_parts > 0 or aim == "q"
        wavelengths = mm(SPEED_OF_LIGHT / high), mm(SPEED_OF_LIGHT / low)
        lattice = lattice_of(site, rules, pitch_for(site, rules, wavelengths, is_tuned))
        self.search = Search(lattice, self._goal, parts.most_parts * (aim != "q"), seed)
        self._trimmings: list[Trimming] = []

    def run(self, effort: float) -> FreeFormDesign:
        try:
            self.search.run(self._site, effort)
            self._trim(effort)
            return self._design(False)
        except KeyboardInterrupt:
            warn("the search was interrupted, so this is only the best design so far")
            return self._design(True)

    def _trim(self, effort: float) -> None:
        more = math.sqrt(effort) if self._goal.is_matched else 0
        finalists, steps = max(round(_FINALISTS * more), 1), math.ceil(_STEPS * more)
        shares = iter(np.linspace(SEARCHED, _TRIMMED, finalists + steps))
        for copper in self.search.best[:finalists]:
            stage("solving the polygons", next(shares))
            self._trimmings.append(Trimming(self._first_draft(copper), self._moved))
        left = list(self._trimmings)
        for share in list(shares)[:steps]:
            stage("trimming the edges", share)
            while left and not (best := min(left, key=lambda each: each.promise)).step():
                left = [each for each in left if each is not best and each.promise < best.best.cost]

    def _first_draft(self, copper: Mask) -> Draft:
        outline = Outline(
            self.search.lattice, copper, self._rules, mm(self._site.region[0].thickness)
        )
        draft = self._draft(outline, outline.start)
        if not (self._goal.is_matched and (found := self._network(draft.solved))):
            return draft
        ladder: Any = found.network_at(draft.solved.hertz)
        if self._goal.line_impedance != PORT_OHMS:
            ladder.renormalize(self._goal.line_impedance)
        return replace(draft, network=ladder.s)

    def _moved(self, draft: Draft, settings: Floats) -> Draft:
        return replace(self._draft(draft.outline, settings), network=draft.network)

    def _draft(self, outline: Outline, settings: Floats) -> Draft:
        with collected_warnings() as doubts:
            structure = self._site.structure(outline.shape(settings))
        solved = self._solved(structure)
        solved.doubts += doubts
        return Draft(outline, settings, solved, self._site.z, self._goal)

    def _solved(self, structure: Structure) -> Solved:
        return Solved(structure, self._site.feed, self._bands, self._goal.line_impedance)

    def _network(self, solved: Solved) -> NetworkDesign | None:
        if not self._parts.most_parts:
            return None
        with collected_warnings() as doubts, Stages():  # which hides that search's own stages
            found = design_network(solved.solution, self._bands, *self._parts, port=solved.line)
        solved.doubts += doubts
        return found

    def _design(self, interrupted: bool) -> FreeFormDesign:
        stage("checking the etch", _TRIMMED)
        drafts = [each.best for each in self._trimmings] or [self._first_draft(self.search.best[0])]
        draft = min(drafts, key=lambda each: each.cost) if drafts[1:] else drafts[0]
        solved, site, (low, high) = draft.solved, self._site, span_of(self._bands)
        network, networks = self._network(solved), {}
        if network and network.parts:
            known = np.geomspace(_ROUND_THE_BANDS[0] * low, _ROUND_THE_BANDS[1] * high, 2001)
            networks[site.feed] = network.network_at(known.clip(*network._circuit.reach))
        with collected_warnings():
            etched = (self._solved(with_etch(solved.structure, each)) for each in (-ETCH, ETCH))
            figures = np.array([self._figures(each, networks) for each in (solved, *etched)])
            lowest = min(self._bands)
            q = float(solved.solution.q((lowest.low + lowest.high) / 2, port=solved.line))
        circuit = solved.structure._circuit.changed(None, networks)
        made = FreeFormDesign(
            with_circuit(solved.structure, circuit) if networks else solved.structure,
            site.polygons(draft.shape),
            site.region,
            site.feed,
            self._goal.line_impedance,
            network,
            tuple(
                BandFigures(band, *own[0].tolist(), *own.min(axis=0).tolist())
                for band, own in zip(self._bands, figures.swapaxes(0, 1), strict=True)
            ),
            q,
            self._seed,
            interrupted,
        )
        warn_each(list(dict.fromkeys(solved.doubts)))
        self._warn_of(made)
        return made

    def _figures(self, solved: Solved, networks: dict[int, Any]) -> list[tuple[float, float]]:
        """The worst return loss and total efficiency in each band."""
        solution, line = solved.solution.with_circuit(networks=networks), solved.line
        found = []
        for band in self._bands:
            hertz = across([band], _MATCH_POINTS)
            sizes = abs(solution.s_parameters(hertz)[:, line, line])
            hertz = np.union1d(across([band], _EFFICIENCY_POINTS), hertz[sizes.argmax()])
            total = solution.total_efficiency(hertz)[:, line].min()
            found.append((-20 * math.log10(sizes.max()), total))
        return found

    def _warn_of(self, made: FreeFormDesign) -> None:
        if self._goal.reflection_weight:
            if made.return_loss_db < _USABLE_DB:
                warn(
                    f"the worst return loss is only {made.return_loss_db:.1f} dB: allow parts, a "
                    "narrower min_width or more effort, or see what band_limits says of this region"
                )
            lost = made.return_loss_db - made.etched.return_loss_db
            name = "return loss"
        else:
            lost = 10 * math.log10(made.total_efficiency / made.etched.total_efficiency)
            name = "total efficiency"
        if lost > _ETCH_DB and (self._goal.is_matched or made.network):
            warn(
                f"with {1e6 * ETCH:g} µm of etch the worst {name} falls by {lost:.1f} dB: "
                "a larger min_width or another seed may hold better"
            )
