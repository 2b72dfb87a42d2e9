"""Polygons on their board, solved afresh on the usual mesh."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from .. import _core
from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Complexes, Floats
from .._fabrication.outlines import from_above, mm
from ..bands import Band, span_of
from ..solutions.solution import Solution
from ..structures._variations import TOUCHING, board_blocks
from ..structures.structure import Structure
from ._aims import across
from ._site import SLACK

_MATCH_POINTS, _EFFICIENCY_POINTS = 21, 4  # in each band


class Solved:
    """With no network. `doubts` are the warnings that it would have given."""

    def __init__(
        self, structure: Structure, feed: int, bands: Sequence[Band], impedance: float
    ) -> None:
        self.structure, self.feed, self.bands = structure, feed, bands
        self.hertz, span = across(bands, _MATCH_POINTS), span_of(bands)
        self._engine = structure._engine.on_mesh_for(span[1])  # which the solution shares
        with collected_warnings() as self.doubts:
            self.solution: Solution = structure.solve(np.unique(span)).with_circuit(z0=impedance)
        self.line = structure._circuit.feeds.index(feed)

    @cached_property
    def reflection(self) -> Complexes:
        with collected_warnings():
            return self.solution.s_parameters(self.hertz)[:, self.line, self.line]

    @cached_property
    def efficiency(self) -> Floats:
        """Of what the feed accepts. It changes slowly, and is interpolated."""
        hertz = across(self.bands, _EFFICIENCY_POINTS)
        with collected_warnings():
            accepted = 1 - abs(self.solution.s_parameters(hertz)[:, self.line, self.line]) ** 2
            total = self.solution.total_efficiency(hertz)[:, self.line]
        return np.asarray(np.interp(self.hertz, hertz, total / np.maximum(accepted, 1e-12)))

    def edge_slopes(self, z: float) -> tuple[Floats, Floats, Complexes, Complexes]:
        """The middles and normals of the open edges on one level, and ∂Γ for each millimetre that
        each moves outward, [frequency, edge]. The last is ∂Γ for all the edges that are etched.
        """
        edges, reactions = _core.edge_reactions(self._engine, self.hertz.tolist(), self._volts())
        slopes = 1e-3 * self.solution.z0 / 2 * (1 + self.reflection[:, None]) ** 2 * reactions
        middles, normals = np.array(mm(edges[:, 0, :2])), edges[:, 1]
        rims = [from_above(each.rings).boundary for each in board_blocks(self.structure)]
        is_etched = ~shapely.dwithin(shapely.points(middles), shapely.union_all(rims), SLACK)
        is_own = abs(edges[:, 0, 2] - z) <= TOUCHING
        return middles[is_own], normals[is_own], slopes[:, is_own], slopes[:, is_etched].sum(axis=1)

    def _volts(self) -> Complexes:
        """Across every port, with 1 V across the feed."""
        count = len(self.structure.ports)
        siemens = np.empty((self.hertz.size, count, count), complex)
        self._engine.admittance(self.hertz, siemens)
        ohms = self.structure._circuit.terminations(self.hertz)
        ohms[:, self.feed] = 0
        sources = np.broadcast_to(np.eye(count)[:, [self.feed]], (self.hertz.size, count, 1))
        volts = np.linalg.solve(np.eye(count) + ohms[..., None] * siemens, sources)
        return np.ascontiguousarray(volts[..., 0])
