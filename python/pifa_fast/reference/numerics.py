"""Quadrature, roots, peaks, and special functions from their integrals."""

import functools
import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.ndarrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_RADIANS_PER_PANEL = 24


def gauss(length: float, radians: float) -> tuple[Floats, Floats]:
    """Gauss-Legendre nodes and weights on [0, length], for a phase that turns through `radians`."""
    panels = int(radians / _RADIANS_PER_PANEL) + 1
    nodes = np.add.outer(np.arange(panels), (_NODES + 1) / 2).ravel()
    return nodes * length / panels, np.tile(_WEIGHTS, panels) * length / (2 * panels)


def peaked_gauss(length: ArrayLike, width: float, radians: float) -> tuple[Floats, Floats]:
    """The same for an integrand that also peaks at 0, as 1/√(s² + width²) does.

    s = width·sinh(t) flattens the peak. Each of several lengths gets a row of nodes.
    """
    top = np.arcsinh(np.asarray(length, float) / width)[..., np.newaxis]
    nodes, weights = gauss(1, float(top.max()) * max(6, radians / 2))
    return width * np.sinh(top * nodes), width * np.cosh(top * nodes) * top * weights


def secant_root(function: Callable[[float], float], a: float, b: float) -> float:
    """A positive root near a and b, or NaN if none is found."""
    at_a = function(a)
    for _ in range(60):
        at_b = function(b)
        if at_b == at_a:
            return b
        step = at_b * (b - a) / (at_a - at_b)
        a, at_a, b = b, at_b, min(max(b + step, b / 2), 2 * b)
        if abs(step) < 1e-13 * b:
            return b
    return math.nan


def slope(function: Callable[[float], float], x: float) -> float:
    """The derivative, from central differences of eighth order."""
    step, weights = x / 1024, (4 / 5, -1 / 5, 4 / 105, -1 / 280)
    rises = (function(x + n * step) - function(x - n * step) for n in range(1, 5))
    return sum(weight * rise for weight, rise in zip(weights, rises, strict=True)) / step


def highest_peak(
    function: Callable[[float, float], float], low: float, high: float
) -> float | None:
    """Finds the highest peak of function(x, x) > 0. The second x picks a piecewise branch."""

    def falls(x: float) -> float:
        return slope(lambda near: 1 / function(near, x), x)

    scan = low * 1.04 ** np.arange(-1, math.log(high / low, 1.04) + 1)
    values = np.array([function(x, x) for x in scan.tolist()])
    tops = np.flatnonzero((values[1:-1] > values[:-2]) & (values[1:-1] >= values[2:]))
    peaks = [bracketed_root(falls, *scan[[top, top + 2]].tolist()) for top in tops]
    return max(peaks, key=lambda x: function(x, x), default=None)


def bracketed_root(function: Callable[[float], float], a: float, b: float) -> float:
    """Finds the root between a and b by the Illinois variant of regula falsi."""
    at_a, at_b = function(a), function(b)
    while at_b and at_a * at_b < 0 and abs(b - a) > 1e-14 * b:
        x = b - at_b * (b - a) / (at_b - at_a)
        if abs(x - b) < 1e-15 * b:
            return x
        at_x = function(x)
        a, at_a = (b, at_b) if at_x * at_b < 0 else (a, at_a / 2)
        b, at_b = x, at_x
    return b


def sine_and_cosine_integrals(x: float) -> tuple[float, float]:
    if x > 6:  # E₁(jx) = −Ci + j(Si − π/2), on a path along which it does not oscillate
        t, dt = gauss(45, 90)
        e1 = complex(np.exp(-t - 1j * x) / (t + 1j * x) @ dt)
        return math.pi / 2 + e1.imag, -e1.real
    t, dt = gauss(x, x)
    below_logarithm = float(2 * np.sin(t / 2) ** 2 / t @ dt)
    return float(np.sin(t) / t @ dt), np.euler_gamma + math.log(x) - below_logarithm


def bessel_j(n: int, x: ArrayLike) -> Floats:
    """J_n(x) = (1/π)∫cos(nτ − x sin τ) dτ over [0, π], by the midpoint rule."""
    x = np.asarray(x, float)
    count = abs(n) + int(np.max(x, initial=0)) + 20
    total = np.zeros(x.shape)
    for tau in (np.arange(count) + 0.5) * np.pi / count:
        total += np.cos(n * tau - x * np.sin(tau))
    return total / count


def bessel_k0(x: Floats) -> Floats:
    """K₀(x) = ∫exp(−x cosh t) dt over t ≥ 0, for x > 0."""
    t, dt = gauss(math.acosh(1 + 40 / x.min()), 400)
    return np.asarray(np.exp(-np.multiply.outer(x, np.cosh(t))) @ dt)


@functools.cache
def bessel_j_derivative_zero(n: int, m: int) -> float:
    def derivative(x: ArrayLike) -> Floats:
        return bessel_j(n - 1, x) - bessel_j(n + 1, x)

    scan = np.arange(n, 2 * n + 4 * m + 4, 0.25)
    before = scan[np.flatnonzero(np.diff(derivative(scan) > 0))[m - 1]]
    return secant_root(lambda x: float(derivative(x)), float(before), float(before) + 0.25)


class SparseRows:
    """A matrix with few entries in each row, for products with dense ones."""

    def __init__(self, matrix: Floats) -> None:
        rows, columns = np.nonzero(matrix)
        places = np.arange(rows.size) - rows.searchsorted(rows)  # within the row
        self._count = len(matrix)
        self._layers = [
            (rows[own], columns[own], matrix[rows[own], columns[own], np.newaxis])
            for own in (places == place for place in np.unique(places))
        ]

    def __matmul__(self, dense: Floats) -> Floats:
        dense, product = np.ascontiguousarray(dense), np.zeros((self._count, dense.shape[1]))
        for rows, columns, values in self._layers:
            product[rows] += values * dense[columns]
        return product
