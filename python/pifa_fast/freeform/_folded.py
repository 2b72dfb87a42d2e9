"""The pixels' equations, with the fixed board folded into them."""

from __future__ import annotations

import functools
import itertools
import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import scipy.linalg
import shapely
from scipy.interpolate import CubicSpline

from .. import _core
from .._arguments.checks import collected_warnings
from .._arguments.ndarrays import Complexes, Floats
from .._fabrication.outlines import mm
from ..structures._matrices import MomentMatrices
from ..structures._variations import TOUCHING
from ._aims import Goal
from ._feed import SLACK
from ._lattice import WAYS, Lattice
from ._site import Site

_REFINE = 0.6  # of the fixed board. The trimming takes out its error, with that of the pixels
_FIRST_CELL = 0.12  # of the ground beside the pixels, in pitches
_BARE_CELL = 1.1  # of the dielectric's faces under them
_DAMPING = 0.005  # the resistance that stands for each ohm of stored energy's reactance
_WIDEST_LAST_STEP = 0.015  # between frequencies. A narrower resonance could hide in a wider one
_MOST_FAR_ROWS, _POWER_LEFT_OUT = 16, 1e-4


class Folded:
    """`pixels_of` lists the free pixels that each of its functions needs.

    Its `lattice` has also pinned the pixels that a wire's current spreads to.
    """

    def __init__(self, site: Site, lattice: Lattice, top: float) -> None:
        self._feed, self._top = site.feed, top
        with collected_warnings():
            whole = site.structure(lattice.shape(lattice.usable))
            highest = max(whole._engine.mesh_frequency(0), top)  # and no step beyond that
            whole = replace(whole, refine=min(whole.refine, _REFINE), mesh_frequency=highest)
        self._matrices = MomentMatrices(whole, top, **_hints(lattice, site.z))
        centres, functions, pieces = self._matrices.supports
        points = np.array(mm(centres[:, :2]))
        is_level = abs(centres[:, 2] - site.z) <= TOUCHING
        pixels = np.where(is_level, lattice.pixels_at(points), 0)[pieces]

        is_wire = ~is_level & shapely.dwithin(
            shapely.points(points), shapely.union_all(site.posts), SLACK
        )
        pinned = lattice.pinned.copy()
        pinned.flat[pixels[np.isin(functions, functions[is_wire[pieces]])]] = True
        self.lattice = replace(lattice, pinned=pinned & lattice.usable).with_square_pads()

        pairs = np.unique(
            np.column_stack([functions, pixels])[self.lattice.free.flat[pixels]], axis=0
        )
        kept, starts = np.unique(pairs[:, 0], return_index=True)
        self._kept = kept.tolist()
        self.pixels_of = [each.tolist() for each in np.split(pairs[:, 1], starts[1:])]

    def equations(self, goal: Goal, index: int) -> Complexes:
        """At one of the goal's frequencies."""
        if goal.is_matched:
            return self._at(goal.frequencies[index], 0, 0, 1)
        return self._at(goal.frequencies[index], (-1) ** index * _DAMPING / 2, _DAMPING / 2, 0)

    def best_current(self, frequency: float) -> Floats:
        """Its size in each pixel, for the current that radiates most for the energy it stores."""
        count = len(self._kept)
        equations = self._at(frequency, 0, _DAMPING, 0)[:, :count]
        far = equations[count + 1 :]
        currents = np.linalg.solve(equations[:count].real, far.conj().T)
        amperes = abs(currents @ np.linalg.eigh(far @ currents)[1][:, -1])
        sizes = np.zeros(self.lattice.usable.shape)
        for pixels, each in zip(self.pixels_of, amperes, strict=True):
            sizes.flat[pixels] += each
        return sizes

    def _at(self, frequency: float, reactance: float, slope: float, loss: float) -> Complexes:
        ohms = self._matrices.terminations(frequency).tolist()
        engine, places = self._matrices.engine, (self._kept, self._feed)
        return _core.folded(engine, frequency, self._top, *places, ohms, reactance, slope, loss)


def halfway(
    hertz: Floats, equations: Sequence[Complexes], spans: list[list[float]]
) -> Iterator[tuple[float, Complexes]]:
    """Between frequencies that lie far apart. The board's part in them changes slowly."""
    for low, high in spans:
        own = [i for i in np.argsort(hertz) if 0.999 * low < hertz[i] < 1.001 * high]
        spline = CubicSpline(hertz[own], np.eye(len(own)))
        for below, above in itertools.pairwise(hertz[own]):
            if above > below * (1 + _WIDEST_LAST_STEP):
                weights = spline(middle := (below + above) / 2)
                terms = (weight * equations[i] for weight, i in zip(weights, own, strict=True))
                yield middle, functools.reduce(operator.iadd, terms)


def shortened(equations: Complexes) -> Complexes:
    """With only the strongest rows of the far field."""
    count = equations.shape[1]
    return np.vstack([equations[:count], _strongest(equations[count:])])


def stacked(equations: list[Complexes]) -> Complexes:
    """Rows of zeros give them all one height."""
    found = np.zeros((len(equations), max(map(len, equations)), equations[0].shape[1]), complex)
    for place, each in zip(found, equations, strict=True):
        place[: len(each)] = each
    return found


def _strongest(far: Complexes) -> Complexes:
    """Fewer rows that hold nearly all the power. The feed's column counts as one function's."""
    weighted = far.copy()
    weighted[:, -1] *= np.linalg.norm(far[:, :-1], axis=0).max() / np.linalg.norm(far[:, -1])
    probes = np.random.default_rng(0).standard_normal((far.shape[1], 2 * _MOST_FAR_ROWS))
    basis = scipy.linalg.qr(weighted @ probes, mode="economic")[0].conj().T
    turns, sizes, _ = scipy.linalg.svd(basis @ weighted, full_matrices=False)
    left = np.cumsum(sizes[::-1] ** 2)[::-1]
    count = min(int((left > _POWER_LEFT_OUT * left[0]).sum()), _MOST_FAR_ROWS)
    return np.asarray(turns[:, :count].conj().T @ basis @ far)


def _hints(lattice: Lattice, z: float) -> dict[str, Floats]:
    def in_space(bounds: Floats, *more: float, reach: float = 0) -> Floats:
        low, high = (np.full((len(bounds), 1), z + sign * reach) for sign in (-1, 1))
        sizes = np.tile(more, (len(bounds), 1))
        return np.hstack([bounds[:, :2] / 1e3, low, bounds[:, 2:] / 1e3, high, sizes])

    pitch, cuts = lattice.pitch / 1e3, []
    for (axis, sign), contacts in zip(WAYS, lattice.contacts, strict=True):
        sides = lattice.bounds(contacts)
        sides[:, axis + 2 * (sign < 0)] = sides[:, axis + 2 * (sign > 0)]
        cuts.append(in_space(sides, _FIRST_CELL * pitch))
    pixels = lattice.bounds(lattice.usable)
    grains = in_space(pixels, _BARE_CELL * pitch, reach=pitch)
    return {"cuts": np.vstack(cuts), "grains": grains, "pixels": in_space(pixels)}
