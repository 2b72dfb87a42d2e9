"""The modes at one frequency: X·I = λ·SᵀS·I, by one factorisation and a small eigenproblem.

With A = X − σ·SᵀS, the eigenvalues of S·A⁻¹·Sᵀ are 1/(λ − σ), and its eigenvectors are the modes'
far fields. The shift σ is 0 unless a mode resonates, where X is singular.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Complexes, Floats
from .._constants import WAVENUMBER_PER_HERTZ
from ..circuits._circuit import PortLaw
from ..runtime import get_memory_limit
from ..solutions._ports import FeedMatrices
from ..structures._matrices import MomentMatrices
from ..structures.structure import Structure
from ._fields import Dipoles
from ._loads import Reactances, reactances

_SHIFTS = 0.0, 0.618, 1.732
_NEAREST = 1e-3  # a λ nearer than this to the shift would cost the other modes their digits
_WIDEST_RATIO = 1e12  # of two eigenvalues that doubles can both resolve
_MOST_RESIDUAL = 1e-3
_BYTES_AN_ENTRY = 40  # of S, with its copies
_DEGENERATE = 1e-4  # the matrix is filled in single precision


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The modes that are resolved, by rising |λ| along the last axis. Each radiates 1 W."""

    frequency: float
    values: Floats
    q: Floats
    fields: Floats  # [row of S, mode], orthonormal
    amperes: Floats  # [function, mode]
    excitations: Floats  # [feed, mode], as are the next two
    amplitudes: Complexes
    shares: Floats
    capacitive: int  # X's negative eigenvalues. Each resonance leaves one fewer
    load_ohms: Floats


class _Reduced(NamedTuple):
    shift: float
    inverses: Floats  # 1/(λ − σ), by rising |λ|
    fields: Floats
    solved: Floats  # A⁻¹ times the rows of S, and then the ports' drives
    capacitive: int


def groups_of(values: Floats, gap: float) -> list[NDArray[np.intp]]:
    """The runs of two or more modes whose numbers differ by less than `gap`, or by that share."""
    order = np.argsort(values)
    ends = np.flatnonzero(np.diff(np.arcsinh(values[order])) > gap) + 1
    return [np.sort(group) for group in np.split(order, ends) if len(group) > 1]


class ModalProblem:
    """A structure on the mesh that `top` has, with its feeds shorted and its loads lossless."""

    def __init__(self, structure: Structure, top: float, count: int) -> None:
        self.structure, self.count, self._top = structure, count, top
        self.matrices = MomentMatrices(structure, top)
        self.dipoles = Dipoles(*self.matrices.engine.dipoles())
        self._require_room()

    def solve(self, frequency: float, *, near_resonance: bool = False) -> Spectrum:
        """It keeps many more modes than `count`, since any of them may come to lead in a sweep."""
        basis, rows = self._radiation(frequency)
        loads = reactances(self.structure._circuit, frequency)
        for shift in _SHIFTS[near_resonance:]:
            small = self._reduced(frequency, rows, loads, shift)
            if small and abs(small.inverses).max() < 1 / _NEAREST:
                break
        if not small:
            raise ValueError(f"the structure's matrix is singular at {frequency:.6g} Hz")
        values, fields, amperes = _resolved(small, rows, 4 * self.count + 16)
        turn = self._plainest(values, amperes)
        amperes, drives = amperes @ turn, self.matrices.drives
        amplitudes = self._amplitudes(frequency, small, rows, loads)
        watts = (abs(amplitudes) ** 2).sum(axis=1, keepdims=True)
        amplitudes = amplitudes[:, : len(values)] @ turn
        shares = np.full(amplitudes.shape, np.nan)
        feeds = self.structure._circuit.feeds
        is_heard = (watts > 0) & ~self.structure._enclosed[feeds, np.newaxis] if feeds else False
        np.divide(abs(amplitudes) ** 2, watts, out=shares, where=is_heard)
        return Spectrum(
            frequency,
            values,
            self._q(frequency, values, amperes, loads),
            (fields if basis is None else basis @ fields) @ turn,
            amperes,
            drives[feeds] @ amperes,
            amplitudes,
            shares,
            small.capacitive,
            loads.ohms,
        )

    def _radiation(self, frequency: float) -> tuple[Floats | None, Floats]:
        """S; or an orthonormal basis and a square, whose product it is, if it has more rows."""
        from scipy.linalg import qr

        # A wire's nth mode is a spherical wave of order n, and a ground leaves out every other.
        order = self.count * (1 + self.structure.infinite_ground)
        rows = self.matrices.radiation(frequency, top=self._top, order=order)
        if len(rows) <= len(self.matrices):
            return None, rows
        basis, square = qr(rows, mode="economic", overwrite_a=True, check_finite=False)
        return basis, square

    def _require_room(self) -> None:
        """The rows of S grow with the square of the size in wavelengths, however few the cells."""
        points = self.dipoles.points
        images = points * [1, 1, -1 if self.structure.infinite_ground else 1]
        across = np.linalg.norm(np.ptp(np.vstack([points, images]), axis=0))
        radians = WAVENUMBER_PER_HERTZ * self._top * across
        if _BYTES_AN_ENTRY * radians**2 * len(self.matrices) > get_memory_limit():
            raise ValueError(
                f"the structure is {radians / (2 * np.pi):.0f} wavelengths across, and its modes' "
                "far fields would not fit in memory: ask for those of one part alone"
            )

    def _reduced(
        self, frequency: float, rows: Floats, loads: Reactances, shift: float
    ) -> _Reduced | None:
        """None if A is singular."""
        from scipy.linalg import blas, eigh, lapack

        drives = self.matrices.drives
        matrix = self.matrices.mixture(frequency, reactance=1).T  # in LAPACK's order
        for drive, ohms in zip(drives, loads.ohms, strict=True):
            (own,) = np.nonzero(drive)
            matrix[np.ix_(own, own)] += ohms * np.outer(drive[own], drive[own])
        if shift:
            matrix = blas.dsyrk(-shift, rows.T, 1, matrix, lower=True, overwrite_c=True)
        work = int(lapack.dsysv_lwork(len(matrix), lower=True)[0])
        sides = np.vstack([rows, drives]).T
        factors, pivots, solved, failure = lapack.dsysv(
            matrix, sides, work, lower=True, overwrite_a=True, overwrite_b=True
        )
        if failure:
            return None
        small = rows @ solved[:, : len(rows)]
        inverses, fields = eigh((small + small.T) / 2, driver="evd")
        # By Sylvester's law of inertia. A pivot of two rows has one eigenvalue of each sign.
        negative = (factors.diagonal()[pivots > 0] < 0).sum() + (pivots < 0).sum() // 2
        shifted_past = (shift * inverses <= -1).sum()
        with np.errstate(divide="ignore"):
            rising = np.argsort(abs(shift + 1 / inverses))
        capacitive = int(negative - shifted_past)
        return _Reduced(shift, inverses[rising], fields[:, rising], solved, capacitive)

    def _plainest(self, values: Floats, amperes: Floats) -> Floats:
        """A rotation that fixes what is arbitrary: each sign, and the mix of degenerate modes.

        Those are parted by their direction, so that a square's run along x and along y.
        """
        turn = np.eye(len(values))
        for group in groups_of(values, _DEGENERATE):
            moments = np.array([self.dipoles.moments(each) for each in amperes.T[group]])
            weighed = (moments * [1, 2, 4]).reshape(len(group), -1)
            turn[np.ix_(group, group)] = np.linalg.eigh(weighed @ weighed.T)[1]
        turned = amperes @ turn
        tilt = np.linspace(1, 1.01, len(turned))[:, np.newaxis]  # which parts equal peaks
        peaks = np.take_along_axis(turned, abs(tilt * turned).argmax(axis=0)[np.newaxis], 0)
        return np.asarray(turn * np.sign(peaks))

    def _q(self, frequency: float, values: Floats, amperes: Floats, loads: Reactances) -> Floats:
        """(ω·∂X/∂ω + |X|)/2R: the greater stored energy, since tuning raises the other to it."""
        slope = self.matrices.mixture(frequency, slope=1)
        stored = (amperes * (slope @ amperes)).sum(axis=0)
        stored += loads.slopes @ (self.matrices.drives @ amperes) ** 2
        return np.asarray((stored / 2 + abs(values)) / 2)

    def _amplitudes(
        self, frequency: float, small: _Reduced, rows: Floats, loads: Reactances
    ) -> Complexes:
        """Of all the modes for a unit wave on each feed, [feed, mode], through the real circuit.

        Z is j·(A + c·SᵀS), which Woodbury's identity inverts.
        """
        circuit = self.structure._circuit
        if not circuit.feeds:
            return np.zeros((0, len(rows)), complex)
        by_port, c = small.solved[:, len(rows) :], small.shift - 1j
        coupled = small.fields.T @ (rows @ by_port)
        radiated = -1j * coupled / (1 + c * small.inverses[:, np.newaxis])
        amperes = -1j * self.matrices.drives @ by_port - c * coupled.T @ radiated
        volts = np.eye(circuit.count) - 1j * loads.ohms[:, np.newaxis] * amperes
        law = PortLaw(volts[np.newaxis], amperes[np.newaxis])
        (feeds,) = FeedMatrices.over(np.array([frequency]), circuit, law)
        return np.asarray((radiated @ feeds.states_per_wave).T / np.sqrt(2))


def _resolved(small: _Reduced, rows: Floats, most: int) -> tuple[Floats, Floats, Floats]:
    """The numbers, far fields and currents of the modes before the first that is only rounding."""
    inverses = small.inverses[:most]
    inverses = inverses[abs(inverses) * _WIDEST_RATIO > abs(inverses).max()]
    fields = small.fields[:, : len(inverses)]
    amperes = small.solved[:, : len(rows)] @ fields / inverses
    is_sound = np.linalg.norm(rows @ amperes - fields, axis=0) < _MOST_RESIDUAL
    kept = slice(np.cumprod(is_sound).sum())
    return small.shift + 1 / inverses[kept], fields[:, kept], np.sqrt(2) * amperes[:, kept]
