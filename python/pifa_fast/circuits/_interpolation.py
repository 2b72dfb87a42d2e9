"""A two-port's S-parameters between its samples.

Each sample is a unitary matrix, which holds the phases, times a Hermitian one, which holds the
losses. The first turns at an even rate and the second moves along a straight line. So a network
that is lossless, passive or reciprocal at both ends of a step is so within it.
"""

from collections.abc import Sequence
from functools import reduce

import numpy as np

from .._arguments.checks import must_be
from .._arguments.ndarrays import Complexes, Floats

_MOST_LEAD = 1.5  # radians in a step; more is read as a lag, since networks delay
_SURE_TURNS = -np.pi / 2, np.pi / 12
_FAINT = 0.05  # a wave whose phase does not matter
_MOST_ERROR = 0.01


class Steps:
    """From each matrix of `first` to that of `last`, both [step, 2, 2]."""

    def __init__(self, first: Complexes, last: Complexes) -> None:
        start = _unitary_part(first)
        self.turns, axes = _phases_and_axes(_product(_adjoint(start), _unitary_part(last)))
        self._left, self._right = _product(start, axes), _adjoint(axes)
        self._first = _product(_adjoint(self._left), first, axes)
        self._last = _turned(_product(_adjoint(self._left), last, axes), -self.turns)

    @property
    def sizes(self) -> Floats:
        """Of the waves that `turns` belong to."""
        both = np.diagonal([self._first, self._last], axis1=-2, axis2=-1)
        return np.asarray(abs(both).min(axis=0))

    def at(self, share: Floats) -> Complexes:
        losses = self._first + share[:, None, None] * (self._last - self._first)
        return _product(self._left, _turned(losses, share[:, None] * self.turns), self._right)


def interpolated(known: Floats, s: Complexes, hertz: Floats) -> Complexes:
    step, share = place_in(known, hertz)
    found = s[step + (share == 1)]
    within = (share > 0) & (share < 1)
    if within.any():
        found[within] = Steps(s[step[within]], s[step[within] + 1]).at(share[within])
    return np.asarray(found)


def require_within(name: str, known: Sequence[float], hertz: Floats) -> None:
    low, high = known[0], known[-1]
    for outside in hertz[~((hertz >= low * (1 - 1e-9)) & (hertz <= high * (1 + 1e-9)))][:1]:
        allowed = f"within the range of {name}, {low:.6g} to {high:.6g} Hz"
        raise ValueError(must_be("frequency", allowed, float(outside)))


def place_in(known: Floats, hertz: Floats) -> tuple[np.ndarray, Floats]:
    """The step that holds each frequency, and how far along it that lies, from 0 to 1."""
    place = np.interp(hertz, known, np.arange(known.size)).round(9)
    step = np.minimum(place.astype(int), max(known.size - 2, 0))
    return step, place - step


def coarse_steps(known: Floats, s: Complexes) -> np.ndarray:
    """Whether each step leaves the phase in doubt, or hides a bend."""
    steps, widths = Steps(s[:-1], s[1:]), np.diff(known)
    unsure = (steps.turns < _SURE_TURNS[0]) | (steps.turns > _SURE_TURNS[1])
    if known.size > 2:  # how far each sample lies from where its neighbours put it
        guessed = Steps(s[:-2], s[2:]).at(widths[:-1] / (widths[:-1] + widths[1:]))
        bends = np.pad(abs(guessed - s[1:-1]).max(axis=(1, 2)) / (widths[:-1] * widths[1:]), 1)
        errors = np.maximum(bends[:-1], bends[1:]) * widths**2 / 4
    else:  # as an arc of the unit circle lies from its chord
        errors = abs(s[1:] - s[:-1]).max(axis=(1, 2)) ** 2 / 8
    return np.asarray((unsure & (steps.sizes > _FAINT)).any(axis=1) | (errors > _MOST_ERROR))


def _adjoint(matrices: Complexes) -> Complexes:
    return matrices.conj().swapaxes(-1, -2)


def _product(*matrices: Complexes) -> Complexes:
    """The closed forms here are several times quicker than BLAS and LAPACK on 2 × 2 matrices."""
    return reduce(lambda a, b: a[:, :, :1] * b[:, :1] + a[:, :, 1:] * b[:, 1:], matrices)


def _determinant_phase(m: Complexes) -> Floats:
    return np.angle(m[:, 0, 0] * m[:, 1, 1] - m[:, 0, 1] * m[:, 1, 0])[:, None, None]


def _unitary_part(matrices: Complexes) -> Complexes:
    """Of the polar decomposition: M + e^{j·arg det M}·adj(M)†, made to unit size."""
    cofactors = matrices[:, ::-1, ::-1].conj() * [[1, -1], [-1, 1]]
    both = matrices + np.exp(1j * _determinant_phase(matrices)) * cofactors
    both[~both.any(axis=(1, 2))] = np.eye(2)
    return np.asarray(both / np.hypot(*abs(both[:, 0]).T)[:, None, None])


def _phases_and_axes(unitary: Complexes) -> tuple[Floats, Complexes]:
    """Its eigenvalues' angles, and eigenvectors that are orthonormal even where those are equal."""
    special = unitary * np.exp(-0.5j * _determinant_phase(unitary))
    hermitian = 1j * (special - _adjoint(special))  # with no trace, and the same eigenvectors
    half = np.arctan2(abs(hermitian[:, 1, 0]), hermitian[:, 0, 0].real) / 2
    cos, sin = np.cos(half), np.sin(half) * np.exp(1j * np.angle(hermitian[:, 1, 0]))
    axes = np.stack([cos, -sin.conj(), sin, cos], axis=1).reshape(-1, 2, 2)
    phases = np.angle(np.diagonal(_product(_adjoint(axes), unitary, axes), axis1=1, axis2=2))
    return phases - 2 * np.pi * (phases > _MOST_LEAD), axes


def _turned(matrices: Complexes, phases: Floats) -> Complexes:
    """Half on each side, which keeps reciprocity."""
    half = np.exp(0.5j * phases)
    return np.asarray(half[:, :, None] * matrices * half[:, None, :])
