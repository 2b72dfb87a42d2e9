"""The modal model's impedance map as a skilled numpy user would write it.

Z = unit·(g + φᵀKφ) is a short matrix product plus one logarithm, and a shorting strip adds a series
for each of its currents. K and the series' coefficients come from the reference beforehand, so
unlike the library's, these times hold no solve.
"""

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy import special

import pifa_fast as pf
from best_numpy import CHUNK, Complexes, Floats, chebyshev_rule

RADIUS = pf.Feed(0, 0).radius


class ModalMap:
    """A subclass gives its shape's variables from −1 to 1, and its nearest images."""

    terms: tuple[int, int]

    def __init__(self, model: pf.reference.ModalModel, frequency: float) -> None:
        engine = model._engine
        self.antenna, self.system = model.antenna, engine.system(frequency)
        self.cavity, self.unit = self.system.cavity, engine.unit(frequency)
        self.start = 0 if self.cavity.shorted else self.cavity.start
        self.span = self.cavity.end - self.start
        self.k = self._feed_matrix(np.linalg.inv(engine.lossy_matrix(frequency)))

        (across, fit_x), (along, fit_y) = map(chebyshev_rule, self.terms)
        x, y = self.x_of(across), self.start + (along + 1) / 2 * self.span
        at = np.add.outer(x, 1j * y)
        offset = 1e-6j * self.span
        green = sum(self.cavity.green(at + side, at) for side in (offset, -offset)) / 2
        green += np.log(abs(offset)) / (2 * np.pi)
        modes, count = self.cavity.modes(at.real, at.imag), self.system.size
        smooth = green + (modes @ self.k[:count, :count] * modes).sum(axis=-1)
        rows, columns = self.row_parts(x), self.column_parts(y)
        smooth -= (np.log(self.images(rows[0][:, None], *columns[:2])) + columns[2]) / (4 * np.pi)
        self.series = self.unit * fit_x @ (smooth - rows[1][:, None] / (4 * np.pi)) @ fit_y.T

    def _feed_matrix(self, inverse: Complexes) -> Complexes:
        """Over the modes, and then the potentials of the strip's currents."""
        system, on_strip = self.system, self.system._on_strip
        modes = np.eye(system.size, system.size + on_strip.shape[1])
        strip = np.hstack([-on_strip.T * system._static, np.eye(on_strip.shape[1])])
        drive = modes - on_strip @ system._strip_inverse @ strip
        kept = modes.T * system._static @ modes + strip.T @ system._strip_inverse @ strip
        return drive.T @ inverse @ drive - kept

    def x_of(self, variable: Floats) -> Floats:
        raise NotImplementedError

    def row_parts(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The row's part of `images`, its own logarithm, and its variable."""
        raise NotImplementedError

    def column_parts(self, y: Floats) -> tuple[Floats, Floats, Floats]:
        """The column's two parts of `images`, and its own logarithm."""
        raise NotImplementedError

    def images(self, s: Floats, p: Floats, q: Floats) -> Floats:
        raise NotImplementedError

    def finish(self, x: Floats, y: Floats, out: Complexes) -> None:
        raise NotImplementedError

    def __call__(self, x: Floats, y: Floats, out: Complexes) -> Complexes:
        places = np.maximum(y, RADIUS)
        (s, of_row, across), (p, q, of_column) = self.row_parts(x), self.column_parts(places)
        of_column = of_column - 2 * np.log(RADIUS)
        if self.cavity.shorted:
            of_column += 2 * (np.arccosh(places / RADIUS) - np.log(2 * places / RADIUS))
        along = 2 * (places - self.start) / self.span - 1
        table = self.series @ chebvander(along, self.terms[1] - 1).T
        reactance = self.unit / (4 * np.pi)
        table[0] += reactance * of_column
        table = np.vstack([table, np.full(y.size, reactance)]).view(float)
        weights = np.column_stack([chebvander(across, self.terms[0] - 1), of_row])
        step = 2 * CHUNK // y.size + 1
        for start in range(0, x.size, step):
            rows = slice(start, start + step)
            np.matmul(weights[rows], table, out=out[rows].view(float))
            logarithm = self.images(s[rows, None], p, q)
            np.log(logarithm, out=logarithm)
            logarithm *= reactance.imag
            out[rows].imag += logarithm
        self.finish(x, y, out)
        return out


class SemicircleMap(ModalMap):
    terms = 16, 20

    def x_of(self, variable: Floats) -> Floats:
        return self.span * np.sqrt((variable + 1) / 2)

    def row_parts(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        squared = (x / self.span) ** 2
        return 1 - squared, np.zeros(x.size), 2 * squared - 1

    def column_parts(self, y: Floats) -> tuple[Floats, Floats, Floats]:
        squared = (y / self.span) ** 2
        return -squared, 4 * squared, 2 * np.log(y)

    def images(self, s: Floats, p: Floats, q: Floats) -> Floats:
        term = s + p
        term *= term
        np.divide(q, term, out=term)
        term += 1
        return term

    def finish(self, x: Floats, y: Floats, out: Complexes) -> None:
        """For a rising y."""
        out[:, y <= RADIUS] = 0
        chords = np.sqrt(self.antenna.radius**2 * (1 + 2e-12) - x * x)
        for row, end in zip(out, np.searchsorted(y, chords).tolist(), strict=True):
            row[end:] = np.nan


class RectangleMap(ModalMap):
    """For axes on the plate, with any strip in the middle of its edge."""

    terms = 7, 20

    def x_of(self, variable: Floats) -> Floats:
        return np.arccos(variable) / (2 * np.pi) * self.cavity.width

    def row_parts(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        squared = np.cos(np.pi / self.cavity.width * x) ** 2
        return squared, -np.log(squared), 2 * squared - 1

    def column_parts(self, y: Floats) -> tuple[Floats, Floats, Floats]:
        rate = np.pi / self.cavity.width
        p, q = np.sinh(rate * (y - self.start)) ** 2, np.sinh(rate * (self.cavity.end - y)) ** 2
        return p, q, np.log(p / q if self.cavity.shorted else 1 / (p * q))

    def images(self, s: Floats, p: Floats, q: Floats) -> Floats:
        term, other = s + p, s + q
        if self.cavity.shorted:
            return np.divide(term, other, out=term)
        term *= other
        return np.reciprocal(term, out=term)

    def finish(self, x: Floats, y: Floats, out: Complexes) -> None:
        out[:, y <= RADIUS] = 0


class StripMap(RectangleMap):
    def __init__(self, model: pf.reference.ModalModel, frequency: float) -> None:
        super().__init__(model, frequency)
        self.currents = np.arange(len(self.k) - self.system.size)[:, None]
        m = np.arange(self._terms_at(RADIUS))
        bessel = special.jv(
            self.currents, m * np.pi * self.antenna.short_width / 2 / self.cavity.width
        )
        # The strip is in the middle, so each current has the harmonics of its own parity alone.
        self.harmonics = bessel * np.cos((m + self.currents) * np.pi / 2)

    def _terms_at(self, y: float) -> int:
        return int(16 / np.pi * self.cavity.width / y) + 8

    def finish(self, x: Floats, y: Floats, out: Complexes) -> None:
        cavity, count, currents = self.cavity, self.system.size, self.currents.size
        cosines = chebvander(-np.sin(np.pi / cavity.width * x), self.harmonics.shape[1] - 1).T
        places, columns = np.unique(np.maximum(y, RADIUS), return_inverse=True)
        shares = np.eye(cavity._q.size)[cavity._m] * cavity._scale[:, None]
        along = np.cos(np.outer(cavity.end - places, cavity._kappa))[:, cavity._l]
        to_modes = 2 * (self.k[count:, :count] * along[:, None]) @ shares
        to_strip = np.broadcast_to(self.k[count:, count:], (places.size, currents, currents))
        mixing = self.unit * np.concatenate([to_strip, to_modes], axis=2)
        mixing = np.concatenate([mixing.real, mixing.imag], axis=1)

        step, added = 8, np.empty((places.size, x.size), complex)
        values = np.empty((step, mixing.shape[2], x.size))
        values[:, currents:] = cosines[: cavity._q.size]
        for start in range(0, places.size, step):
            part = slice(start, start + step)
            own, terms = values[: places[part].size], self._terms_at(places[start])
            series = self._decay(places[part, None], terms)[:, None] * self.harmonics[:, :terms]
            for parity in (0, 1):
                table = series[:, parity::2, parity::2]
                sums = table.reshape(-1, table.shape[2]) @ cosines[parity:terms:2]
                own[:, parity:currents:2] = sums.reshape(len(own), -1, x.size)
            mixed = mixing[part] @ own
            for half, into in (
                (mixed[:, :currents], added.real),
                (mixed[:, currents:], added.imag),
            ):
                into[part] = np.einsum("jni,jni->ji", half, own[:, :currents])
        out += added[columns].T
        beside = np.maximum(abs(x) - self.antenna.short_width / 2, 0)
        near = np.flatnonzero(y <= RADIUS)
        out[:, near] *= np.hypot.outer(beside, y[near]) > RADIUS

    def _decay(self, y: Floats, terms: int) -> Floats:
        cavity, m = self.cavity, np.arange(1, terms)
        q = m * np.pi / cavity.width
        waves = np.exp(-q * y) + np.exp(np.maximum(-q * (2 * cavity.end - y), -100))
        walls = (1 + np.exp(2 * q * cavity.start)) / (m * np.pi * -np.expm1(-2 * q * self.span))
        low, high = -cavity.start, y - cavity.start
        level = (self.span / 3 - high + (low**2 + high**2) / (2 * self.span)) / cavity.width
        return np.hstack([level, waves * walls])
