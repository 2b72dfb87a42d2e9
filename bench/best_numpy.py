"""The dominant mode of each shape as a skilled numpy user would write it: the rivals to beat.

Closed forms and recurrences in real arithmetic, on chunks that stay in the cache; matrix products
for grids. They leave out what the library cannot: checks, the ground plane, and exact values at
the removable singularities. Each takes the grown cavity's sizes and writes into `out`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.chebyshev import chebval, chebvander
from numpy.typing import NDArray
from scipy import special

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Pair = tuple[Complexes, Complexes]
SinCos = Callable[[Floats], tuple[Floats, Floats]]

ETA = 376.730313412
CHI = 1.8411837813406593
CHUNK = 8192


def sincos_direct(angle: Floats) -> tuple[Floats, Floats]:
    return np.sin(angle), np.cos(angle)


def sincos_by_tangent(angle: Floats) -> tuple[Floats, Floats]:
    """Several times faster on AVX-512, where numpy vectorises tan but not sin or cos."""
    tangent = np.tan(0.5 * angle)
    doubled = 2 / (1 + tangent * tangent)
    return tangent * doubled, doubled - 1


class Shape:
    def spectrum(
        self, k: float | Floats, sx: Floats, sy: Floats, sincos: SinCos
    ) -> tuple[Floats, ...]:
        """Re N_x, Im N_x, Re N_y and Im N_y, each times k/2π."""
        raise NotImplementedError

    def scattered(self, k: float, theta: Floats, phi: Floats, out: Pair, sincos: SinCos) -> Pair:
        for start in range(0, theta.size, CHUNK):
            part = slice(start, start + CHUNK)
            self._field(
                k, sincos(theta[part]), sincos(phi[part]), out[0][part], out[1][part], sincos
            )
        return out

    def grid(self, k: float, theta: Floats, phi: Floats, out: Pair, sincos: SinCos) -> Pair:
        """Interpolates in sinθ from a few rows, as one real matrix product for each component."""
        terms = 15
        nodes, fit = chebyshev_rule(terms)
        rows = np.empty((2, terms, phi.size), complex)
        polar = (nodes[:, None] + 1) / 2, np.ones((terms, 1))
        self._field(k, polar, sincos(phi + 1e-15), rows[0], rows[1], sincos)
        weights = chebvander(2 * np.sin(theta) - 1, terms - 1) @ fit
        np.matmul(weights, rows[0].view(float), out=out[0].view(float))
        np.matmul(weights * np.cos(theta)[:, None], rows[1].view(float), out=out[1].view(float))
        return out

    def power(self, k: Floats, sincos: SinCos) -> Floats:
        """Gauss in cosθ and midpoints in φ over one octant, for all frequencies at once."""
        sx, sy, weights = _octant_rule(7)
        power = []
        for part in np.array_split(k, k.size * sx.size // CHUNK + 1):
            x_re, x_im, y_re, y_im = self.spectrum(part[:, None], sx, sy, sincos)
            radial = (sx * x_re + sy * y_re) ** 2 + (sx * x_im + sy * y_im) ** 2
            power.append((x_re**2 + x_im**2 + y_re**2 + y_im**2 - radial) @ weights)
        return np.concatenate(power)

    def interpolated_power(self, k: Floats, sincos: SinCos) -> Floats:
        """The library's own way: a Chebyshev series in k, from a few integrals."""
        nodes, fit = chebyshev_rule(10)
        middle, half = (k.max() + k.min()) / 2, (k.max() - k.min()) / 2
        series = fit @ self.power(middle + half * nodes, sincos)
        return chebval((k - middle) / half, series)

    def _field(
        self,
        k: float,
        polar: tuple[Floats, Floats],
        azimuth: tuple[Floats, Floats],
        e_theta: Complexes,
        e_phi: Complexes,
        sincos: SinCos,
    ) -> None:
        (sin_theta, cos_theta), (sin_phi, cos_phi) = polar, azimuth
        x_re, x_im, y_re, y_im = self.spectrum(k, sin_theta * cos_phi, sin_theta * sin_phi, sincos)
        np.subtract(x_im * sin_phi, y_im * cos_phi, out=e_theta.real)
        np.subtract(y_re * cos_phi, x_re * sin_phi, out=e_theta.imag)
        np.multiply(x_im * cos_phi + y_im * sin_phi, cos_theta, out=e_phi.real)
        np.multiply(x_re * cos_phi + y_re * sin_phi, -cos_theta, out=e_phi.imag)


@dataclass
class Rectangle(Shape):
    length: float
    width: float

    def spectrum(
        self, k: float | Floats, sx: Floats, sy: Floats, sincos: SinCos
    ) -> tuple[Floats, ...]:
        across, along = k * self.width / 2 * sx, k * self.length * sy
        sine = sincos(across)[0]
        sin_along, cos_along = sincos(along)
        end = sine / across * (-k * self.width / (2 * np.pi))
        sides = sine * (k * self.length / np.pi) / (np.pi**2 / 4 - along * along)
        return (
            end * cos_along,
            end * sin_along,
            -sides * along * cos_along,
            sides * (np.pi / 2 - along * sin_along),
        )

    def impedance_map(
        self, unit: complex, plate: "Rectangle", x: Floats, y: Floats, out: Complexes
    ) -> Complexes:
        along = np.where(
            (y >= 0) & (y <= plate.length), np.sin(np.pi / 2 / self.length * y), np.nan
        )
        out[...] = unit * along**2
        out[abs(x) > plate.width / 2] = np.nan
        return out


@dataclass
class Semicircle(Shape):
    radius: float

    @cached_property
    def taylor(self) -> Floats:
        """Re N_x, Im N_x/v, Re N_y/uv and Im N_y/u in powers of u² and v², with u, v times a."""
        degree = np.arange(20)
        i, j = degree[:, None], degree
        factorials = special.factorial(i) * special.factorial(j)
        sign = (-1.0) ** ((i + j) // 2) * self.radius / factorials
        along_x = -special.beta((i + 1) / 2, (j + 3) / 2) * sign  # for even i
        along_y = special.beta((i + 2) / 2, (j + 2) / 2) * sign  # for odd i
        parts = along_x[::2, ::2], along_x[::2, 1::2], along_y[1::2, 1::2], along_y[1::2, ::2]
        return np.array(parts)

    def spectrum(
        self, k: float | Floats, sx: Floats, sy: Floats, sincos: SinCos
    ) -> tuple[Floats, ...]:
        """The four parts are polynomials in u² and v²: one matrix product, and one sum."""
        u, v = k * self.radius * sx, k * self.radius * sy
        u_powers, v_powers = _powers((u * u).ravel(), 10), _powers((v * v).ravel(), 10)
        inner = (self.taylor.reshape(40, 10) @ v_powers).reshape(4, 10, -1)
        sums = np.einsum("pin,in->pn", inner, u_powers).reshape(4, *u.shape)
        scale = k / (2 * np.pi)
        return (
            sums[0] * scale,
            sums[1] * (v * scale),
            sums[2] * (u * v * scale),
            sums[3] * (u * scale),
        )

    def impedance_map(
        self, unit: complex, plate: "Semicircle", x: Floats, y: Floats, out: Complexes
    ) -> Complexes:
        """J₁(χρ/a)/ρ is a short series in ρ²."""
        m = np.arange(10)[::-1]
        series = (
            (-((CHI / 2 / self.radius) ** 2)) ** m / special.factorial(m) / special.factorial(m + 1)
        )
        column = np.where(y >= 0, y * CHI / (2 * self.radius * special.j1(CHI)), np.nan)
        step = 2 * CHUNK // y.size + 1
        for start in range(0, x.size, step):
            squared = np.add.outer(x[start : start + step] ** 2, y * y)
            voltage = series[0] * squared
            for coefficient in series[1:-1]:
                voltage += coefficient
                voltage *= squared
            voltage += series[-1]
            voltage *= column
            voltage *= voltage
            voltage[squared > plate.radius**2 * (1 + 2e-12)] = np.nan
            np.multiply(voltage, unit, out=out[start : start + step])
        return out


def line_map(
    plate: Rectangle,
    along: tuple[float, complex, complex],
    across: tuple[float, complex, complex],
    x: Floats,
    y: Floats,
    out: Complexes,
    in_real_arithmetic: bool,
) -> Complexes:
    """The three-slot model, given each line's Y₀, γ and load. Y is a row's plus a column's."""

    def looking_into(line: tuple[float, complex, complex], distance: Floats) -> Complexes:
        admittance, gamma, load = line
        tangent = 1j * np.tan(gamma * distance)
        return admittance * (load + admittance * tangent) / (admittance + load * tangent)

    column = looking_into(along, plate.length - y) - 1j * along[0] / np.tan(along[1] * y + 1e-100)
    row = looking_into(across, plate.width / 2 - x) + looking_into(across, plate.width / 2 + x)
    g_column, b_column = column.real.copy(), -column.imag
    step = 2 * CHUNK // y.size + 1
    for start in range(0, x.size, step):
        rows, part = row[start : start + step, None], out[start : start + step]
        if in_real_arithmetic:
            g, b = rows.real + g_column, b_column - rows.imag
            norm = g * g
            norm += b * b
            np.divide(g, norm, out=part.real)
            np.divide(b, norm, out=part.imag)
        else:
            np.reciprocal(np.add(rows, column, out=part), out=part)
    return out


@cache
def chebyshev_rule(count: int) -> tuple[Floats, Floats]:
    """The nodes, and the matrix from values there to coefficients."""
    nodes = np.cos(np.pi * (np.arange(count) + 0.5) / count)
    return nodes, np.linalg.inv(chebvander(nodes, count - 1))


@cache
def _octant_rule(count: int) -> tuple[Floats, Floats, Floats]:
    cosine, weight = (half[count:] for half in np.polynomial.legendre.leggauss(2 * count))
    phi = (np.arange(count) + 0.5) * np.pi / (2 * count)
    sx, sy = (np.outer(np.sqrt(1 - cosine**2), f(phi)).ravel() for f in (np.cos, np.sin))
    return sx, sy, np.repeat(weight, count) * np.pi / (count * ETA)


def _powers(base: Floats, count: int) -> Floats:
    powers = np.empty((count, base.size))
    powers[0] = 1
    for n in range(1, count):
        np.multiply(powers[n - 1], base, out=powers[n])
    return powers
