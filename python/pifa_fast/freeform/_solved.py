"""Polygons on their board, solved afresh on the usual mesh."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from .. import _core
from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Complexes, Floats
from ..bands import Band, span_of
from ..solutions.solution import Solution
from ..structures._etch import with_etch
from ..structures._variations import TOUCHING
from ..structures.structure import Structure
from ._aims import across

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

    def etched(self, depth: float) -> Solved:
        return Solved(with_etch(self.structure, depth), self.feed, self.bands, self.solution.z0)

    def edge_slopes(self, z: float) -> tuple[Floats, Floats, Complexes]:
        """The middles and normals of the open edges on one level, and ∂Γ for each millimetre that
        each moves outward, [frequency, edge].
        """
        edges, reactions = _core.edge_reactions(self._engine, self.hertz.tolist(), self._volts())
        slopes = 1e-3 * self.solution.z0 / 2 * (1 + self.reflection[:, None]) ** 2 * reactions
        is_own = abs(edges[:, 0, 2] - z) <= TOUCHING
        return 1e3 * edges[is_own, 0, :2], edges[is_own, 1], slopes[:, is_own]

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
