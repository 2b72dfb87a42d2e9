"""A solver on a mesh, whose sub-bands may be solved elsewhere: by workers, or before a save."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any, TypeAlias

import numpy as np

from .. import _core
from .._arguments.checks import warn
from .._arguments.ndarrays import Floats
from .._constants import WAVENUMBER_PER_HERTZ
from .._jobs.executors import Batches
from .._jobs.progress import Progress
from ..antenna import Feed, probe_of
from ._solver import Solver

Tables: TypeAlias = Mapping[str, Any]
Span: TypeAlias = tuple[float, float]  # of wavenumbers

_ROUNDING = 1e-12  # of a wavenumber


class MeshedSolver(Solver):
    """Its source has an `_engine`, which can be pinned to the mesh that holds `top`."""

    _stored_span: Span | None = None  # of a file, until a frequency has been outside it
    _is_of_this_release = True

    def __init__(self, source: Any, feed: Feed | None, top: float) -> None:
        super().__init__(source, feed)
        self._top = top
        self.mesh_frequency = self._own_rung = float(source._engine.mesh_frequency(top))

    @cached_property
    def engine(self) -> Any:
        return self.source._engine.on_mesh_for(self._top)

    @property
    def meshed(self) -> MeshedSolver | None:
        """The numpy reference has no sub-bands."""
        is_core = isinstance(self.source._engine, _core.Structure | _core.FullWaveModel)
        return self if is_core else None

    def mesh_frequency_for(self, top: float) -> float:
        """A stored mesh stands in for the one that today's mesher would make."""
        rung = float(self.source._engine.mesh_frequency(top))
        is_own = rung == self._own_rung and top <= self.mesh_frequency
        return self.mesh_frequency if is_own or self._top <= top <= self.mesh_frequency else rung

    def cells(self) -> Floats:
        return self._bands.cells()[0]

    def tables(self, low: float, high: float) -> tuple[list[Tables], list[Tables]]:
        """The meshes and the sub-bands of this band. Their large tables are views."""
        bands = self._bands
        return _gathered(bands.mesh(), map(bands.solved, bands.spans(low, high)))

    def solve_on(self, executor: Executor, low: float, high: float) -> None:
        spans = self._bands.spans(low, high)
        solve = partial(_solve_spans, self.source, self.feed, self._top)
        with Progress(len(spans), "sub-bands", None) as bar:
            batches = Batches(solve, spans, executor, bar)
            batches.run()
        if batches.lost:
            raise batches.lost[min(batches.lost)]
        solved = map(batches.results.pop, range(len(spans)))
        meshes, bands = _gathered(self._bands.mesh(), solved)
        one_by_one = (bands.pop(0) for _ in spans)  # so that each is freed once it is copied
        self.engine = _core.with_bands(self.source._engine, self.mesh_frequency, meshes, one_by_one)

    def open(
        self, mesh_frequency: float, meshes: list[Tables], bands: list[Tables], *, is_ours: bool
    ) -> None:
        """Takes the `tables` of a file, which `is_ours` if this release wrote it."""
        self.engine = _core.with_bands(self.source._engine, mesh_frequency, meshes, bands)
        edges = [np.asarray(band["wavenumbers"]) for band in bands]
        self.mesh_frequency, self._is_of_this_release = mesh_frequency, is_ours
        self._stored_span = float(edges[0][0]), float(edges[-1][-1])

    def warn_if_not_stored(self, hertz: Floats) -> None:
        """Two meshes do not agree exactly, so a solve that goes on with another one says so."""
        if self._stored_span is None or not hertz.size:
            return
        low, high = np.divide(self._stored_span, WAVENUMBER_PER_HERTZ)
        if low * (1 - _ROUNDING) <= hertz.min() and hertz.max() <= high * (1 + _ROUNDING):
            return
        self._stored_span, anew = None, self.source._solver(self.mesh_frequency, self.feed)
        if not self._is_of_this_release or anew.unknowns() != self.unknowns():
            warn(
                f"the file holds the fields from {low:.4g} to {high:.4g} Hz. Other frequencies are "
                "solved on this release's mesh, which may differ from the file's: for one mesh "
                "over a wider band, solve the solution's model again"
            )

    @property
    def _bands(self) -> _core.Bands:
        return _core.Bands(self.engine, probe_of(self.feed))


def _solve_spans(
    source: Any, feed: Feed | None, top: float, spans: list[Span]
) -> list[tuple[Tables, Tables]]:
    return list(map(source._solver(top, feed)._bands.solved, spans))


def _gathered(
    first_mesh: Tables, solved: Iterable[tuple[Tables, Tables]]
) -> tuple[list[Tables], list[Tables]]:
    """Keeps each mesh once, and gives each sub-band the index of its own."""
    meshes, bands = [first_mesh], list[Tables]()
    for mesh, band in solved:
        alike = (all(np.array_equal(mesh[name], each[name]) for name in mesh) for each in meshes)
        index = [*alike, True].index(True)
        meshes += [mesh] * (index == len(meshes))
        bands.append({**band, "mesh": np.array(float(index))})
    return meshes, bands
