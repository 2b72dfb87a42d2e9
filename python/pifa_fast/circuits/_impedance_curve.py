"""A part's impedance between its samples.

Within each step the part is a series resonator or a parallel one. In series, ω·X is linear in ω²,
and R follows a power of ω. In parallel the same holds of B and G. So a self-resonance between two
samples is kept, the loss is never mixed with the far larger reactance, and it is never negative.
"""

import numpy as np

from .._arguments.ndarrays import Complexes, Floats

_MOST_ERROR = 0.02


class ImpedanceCurve:
    """`ohms` are passive, finite and not 0, at rising frequencies above 0."""

    def __init__(self, hertz: Floats, ohms: Complexes) -> None:
        self.hertz, self.ohms = hertz, ohms
        in_series, in_parallel = _misses(hertz, ohms), _misses(hertz, 1 / ohms)
        before, after = ohms.imag[:-1], ohms.imag[1:]
        # With little loss a reactance only rises, so it can turn negative only through a pole.
        is_reactive = abs(ohms.imag) > ohms.real
        resonates = (before * after < 0) & is_reactive[:-1] & is_reactive[1:]
        by_sign = resonates | (hertz.size < 3)
        self._is_parallel = np.where(by_sign, before > ohms.real[:-1], in_parallel < in_series)
        # A miss is over two steps, and so four times that within one.
        self._is_coarse = np.where(self._is_parallel, in_parallel, in_series) / 4 > _MOST_ERROR

    def at(self, hertz: Floats) -> Complexes:
        if self.hertz.size == 1:
            return np.full(hertz.shape, self.ohms[0])
        hertz = np.clip(hertz, self.hertz[0], self.hertz[-1])
        step = self._step(hertz)
        ends, is_parallel = np.array([step, step + 1]), self._is_parallel[step]
        known = np.where(is_parallel, 1 / self.ohms[ends], self.ohms[ends])
        found = _between(self.hertz[ends], known, hertz)
        found = np.where(found == 0, np.finfo(float).eps * abs(known[0]), found)
        return np.where(is_parallel, 1 / found, found)

    def in_coarse_steps(self, hertz: Floats) -> Floats:
        """Those of these frequencies at which the samples leave the impedance in doubt."""
        between = hertz[~np.isin(hertz, self.hertz)]
        return between[self._is_coarse[self._step(between)] if self.hertz.size > 1 else []]

    def _step(self, hertz: Floats) -> np.ndarray:
        return np.asarray(np.clip(np.searchsorted(self.hertz, hertz) - 1, 0, self.hertz.size - 2))


def _between(ends: Floats, known: Complexes, hertz: Floats) -> Complexes:
    """A series resonator's impedance, or a parallel one's admittance, from that at both ends."""
    (low, high), (first, last) = ends, known
    share = (hertz**2 - low**2) / (high**2 - low**2)
    reactive = ((1 - share) * low * first.imag + share * high * last.imag) / hertz
    power = np.log(hertz / low) / np.log(high / low)
    loss = np.where(
        (first.real > 0) & (last.real > 0),
        abs(first.real) ** (1 - power) * abs(last.real) ** power,
        (1 - power) * first.real + power * last.real,
    )
    return np.asarray(loss + 1j * reactive)


def _misses(hertz: Floats, known: Complexes) -> Floats:
    """For each step, how far its ends lie from where their neighbours put them, as a ratio."""
    if hertz.size < 3:
        return np.zeros(hertz.size - 1)
    outer = np.array([np.arange(hertz.size - 2), np.arange(2, hertz.size)])
    guessed, own = _between(hertz[outer], known[outer], hertz[1:-1]), known[1:-1]
    misses = np.pad(2 * abs(guessed - own) / (abs(guessed) + abs(own)), 1, "edge")
    return np.asarray(np.minimum(misses[:-1], misses[1:]))
