"""Quadrature, roots and Bessel's integral."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(24)
_RADIANS_PER_PANEL = 24


def gauss(length: float, radians: float) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, length] for an integrand whose phase turns through `radians`."""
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


def bessel_j(n: int, x: ArrayLike) -> Floats:
    """J_n(x) = (1/π)∫cos(nτ − x sin τ) dτ over [0, π], by the midpoint rule."""
    x = np.asarray(x, float)
    count = abs(n) + int(np.max(x, initial=0)) + 20
    total = np.zeros(x.shape)
    for tau in (np.arange(count) + 0.5) * np.pi / count:
        total += np.cos(n * tau - x * np.sin(tau))
    return total / count


def bessel_j_derivative_zero(n: int, m: int) -> float:
    def slope(x: ArrayLike) -> Floats:
        return bessel_j(n - 1, x) - bessel_j(n + 1, x)

    scan = np.arange(n, 2 * n + 4 * m + 4, 0.25)
    before = scan[np.flatnonzero(np.diff(slope(scan) > 0))[m - 1]]
    return secant_root(lambda x: float(slope(x)), float(before), float(before) + 0.25)
