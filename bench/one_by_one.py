"""Rivals that take one direction at a time: numpy or math on scalars, Numba's loop, and dblquad."""

import math
from collections.abc import Callable
from types import ModuleType

import numba
import numpy as np
from scipy import integrate

from best_numpy import ETA, Complexes, Floats, Pair, Rectangle, Semicircle, Shape

Field = Callable[[float, float, float], tuple[complex, complex]]  # of k, θ and φ


def scalar_field(shape: Shape, library: ModuleType, compiled: bool = False) -> Field:
    """With the sines and cosines of `library`, which is numpy or math."""
    sin, cos = library.sin, library.cos
    finish = numba.njit(fastmath=True, error_model="numpy") if compiled else lambda plain: plain
    if isinstance(shape, Semicircle):
        spectrum = finish(_semicircle_loops(shape) if compiled else _semicircle_products(shape))
    else:
        assert isinstance(shape, Rectangle)
        spectrum = finish(_rectangle(shape, library))

    def field(k: float, theta: float, phi: float) -> tuple[complex, complex]:
        radial, sin_phi, cos_phi = k * sin(theta), sin(phi), cos(phi)
        x_re, x_im, y_re, y_im = spectrum(radial * cos_phi, radial * sin_phi)
        scale = k / (2 * math.pi)
        slant = scale * cos(theta)
        return (
            complex(x_im * sin_phi - y_im * cos_phi, y_re * cos_phi - x_re * sin_phi) * scale,
            complex(x_im * cos_phi + y_im * sin_phi, -x_re * cos_phi - y_re * sin_phi)
            * float(slant),
        )

    return finish(field)  # type: ignore[no-any-return]


def numba_loop(shape: Shape) -> Callable[[float, Floats, Floats, Pair], Pair]:
    field = scalar_field(shape, math, compiled=True)

    @numba.njit(fastmath=True)
    def loop(k: float, theta: Floats, phi: Floats, out: Pair) -> tuple[Complexes, Complexes]:
        e_theta, e_phi = out
        for i in range(theta.size):
            e_theta[i], e_phi[i] = field(k, theta[i], phi[i])
        return out

    return loop


def dblquad_power(shape: Shape, wavenumbers: Floats) -> Floats:
    """As the thesis did it, but over one octant."""
    field = scalar_field(shape, math)

    def density(theta: float, phi: float, k: float) -> float:
        e_theta, e_phi = field(k, theta, phi)
        return (abs(e_theta) ** 2 + abs(e_phi) ** 2) * math.sin(theta)

    octant = 0, math.pi / 2, 0, math.pi / 2
    return np.array(
        [
            2 / ETA * integrate.dblquad(density, *octant, args=(k,), epsabs=0, epsrel=1e-10)[0]
            for k in wavenumbers.tolist()
        ]
    )


Spectrum = Callable[[float, float], tuple[float, float, float, float]]  # the parts of N at (u, v)


def _rectangle(shape: Rectangle, library: ModuleType) -> Spectrum:
    sin, cos, length, width = library.sin, library.cos, shape.length, shape.width

    def spectrum(u: float, v: float) -> tuple[float, float, float, float]:
        along, sine = v * length, 2 * sin(u * width / 2)
        sin_along, cos_along = sin(along), cos(along)
        end, sides = -sine / u, sine * length / (math.pi**2 / 4 - along * along)
        y_re, y_im = -sides * along * cos_along, sides * (math.pi / 2 - along * sin_along)
        return end * cos_along, end * sin_along, y_re, y_im

    return spectrum


def _semicircle_products(shape: Semicircle) -> Spectrum:
    taylor, radius, degrees = shape.taylor.reshape(40, 10), shape.radius, 2.0 * np.arange(10)

    def spectrum(u: float, v: float) -> tuple[float, float, float, float]:
        u, v = u * radius, v * radius
        a, b, c, d = taylor.dot(v**degrees).reshape(4, 10).dot(u**degrees).tolist()
        return a, b * v, c * u * v, d * u

    return spectrum


def _semicircle_loops(shape: Semicircle) -> Spectrum:
    taylor, radius = shape.taylor, shape.radius

    def spectrum(u: float, v: float) -> tuple[float, float, float, float]:
        u, v = u * radius, v * radius
        a = b = c = d = 0.0
        for i in range(9, -1, -1):
            p = q = r = s = 0.0
            for j in range(9 - i, -1, -1):
                p, q = p * v * v + taylor[0, i, j], q * v * v + taylor[1, i, j]
                r, s = r * v * v + taylor[2, i, j], s * v * v + taylor[3, i, j]
            a, b, c, d = a * u * u + p, b * u * u + q, c * u * u + r, d * u * u + s
        return a, b * v, c * u * v, d * u

    return spectrum
