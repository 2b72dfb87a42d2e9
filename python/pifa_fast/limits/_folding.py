"""A structure's matrices, as forms in the currents that an antenna is free to choose."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Complexes, Floats
from ..structures._matrices import MomentMatrices
from ._optimum import Forms, Matrix, adjoint, independent_rows

_STEP = 1e-4  # of the frequency, for the slope of a load's reactance


class Freedom(NamedTuple):
    """Which functions are free, once the `mixed` ones give way to these `mixtures` of them."""

    is_free: NDArray[np.bool_]
    mixed: NDArray[np.intp] | None = None
    mixtures: Any = None

    def turned(self, matrix: Matrix) -> Matrix:
        """It is changed in place."""
        if self.mixed is not None:
            matrix[:, self.mixed] = matrix[:, self.mixed] @ self.mixtures
            matrix[self.mixed] = self.mixtures.T @ matrix[self.mixed]
        return matrix


class Folded(NamedTuple):
    """`spread` turns the forms' variables into the current of every function."""

    forms: Forms
    spread: Matrix
    is_lossless: bool


class Equations:
    """Z and ω·∂X/∂ω at one frequency. Each port has its load, or 50 Ω, unless it is a `source`."""

    def __init__(
        self, matrices: MomentMatrices, frequency: float, sources: NDArray[np.bool_]
    ) -> None:
        self._matrices, self._frequency = matrices, frequency
        self._closed = np.flatnonzero(~sources)
        self.radiation = independent_rows(matrices.radiation(frequency), 1e-14)

    def folded(self, freedom: Freedom) -> Folded:
        """The variables are the free functions' currents. The others carry what those induce."""
        free, fixed = np.flatnonzero(freedom.is_free), np.flatnonzero(~freedom.is_free)
        whole, is_lossless = self._impedance()
        freedom.turned(whole)
        own, spread = whole[np.ix_(free, free)], np.zeros((len(whole), len(free)), complex)
        spread[free, np.arange(len(free))] = 1
        if fixed.size:
            coupling, whole = whole[np.ix_(fixed, free)], whole[np.ix_(fixed, fixed)]
            spread[fixed] = induced = -_solved(whole, coupling)
            own += coupling.T @ induced
        del whole
        slope: Matrix = freedom.turned(self._slope())
        if fixed.size:
            weighed = _times(slope, spread)
            slope = weighed[free] + adjoint(induced) @ weighed[fixed]
        if freedom.mixed is not None:
            spread[freedom.mixed] = freedom.mixtures @ spread[freedom.mixed]
        radiation = _times(self.radiation, spread) if fixed.size else self.radiation
        return Folded(
            Forms(slope, own.imag.copy(), own.real.copy(), radiation), spread, is_lossless
        )

    def driven(self, chosen: NDArray[np.intp]) -> Folded:
        """The variables are voltages across the chosen functions.

        Any part of these forms then belongs to the region that has only that part free.
        """
        whole, is_lossless = self._impedance()
        volts = np.zeros((len(whole), len(chosen)), complex)
        volts[chosen, np.arange(len(chosen))] = 1
        spread = _solved(whole, volts)
        del whole, volts
        own, slope = spread[chosen], adjoint(spread) @ _times(self._slope(), spread)
        forms = Forms(slope, -own.imag, own.real, _times(self.radiation, spread))
        return Folded(forms, spread, is_lossless)

    def stored_q(self, port: int) -> float:
        """The radiation Q of the current that a port drives, as `least_q` counts it."""
        drive = self._matrices.drives[port]
        amperes = _solved(self._impedance()[0], drive.astype(complex))
        stored = np.vdot(amperes, _times(self._slope(), amperes[:, np.newaxis])).real
        radiated = np.linalg.norm(self.radiation @ amperes) ** 2
        return float((stored + abs((drive @ amperes).imag)) / (2 * radiated))

    def _impedance(self) -> tuple[Complexes, bool]:
        whole = self._matrices.mixture(self._frequency, loss=1).astype(complex)
        ohms = self._port_ohms(1)
        is_lossless = not (whole.real.any() or ohms.real.any())
        whole.real += self.radiation.T @ self.radiation
        whole.imag = self._matrices.mixture(self._frequency, reactance=1)
        self._add_ports(whole, ohms)
        return whole, is_lossless

    def _slope(self) -> Floats:
        slope = self._matrices.mixture(self._frequency, slope=1)
        rise = (self._port_ohms(1 + _STEP) - self._port_ohms(1 - _STEP)).imag / (2 * _STEP)
        # A lossy part's reactance may fall with frequency, but it stores no less than it shows.
        self._add_ports(slope, np.maximum(rise, abs(self._port_ohms(1).imag)))
        return slope

    def _port_ohms(self, factor: float) -> Complexes:
        if not self._closed.size:
            return np.zeros(0, complex)
        return self._matrices.terminations(factor * self._frequency)[self._closed]

    def _add_ports(self, matrix: Matrix, ohms: Matrix) -> None:
        for drive, own in zip(self._matrices.drives[self._closed], ohms, strict=True):
            on = np.flatnonzero(drive)
            matrix[np.ix_(on, on)] += own * np.outer(drive[on], drive[on])


def _solved(symmetric: Complexes, right: Complexes) -> Complexes:
    """It overwrites the matrix, whose transpose is in LAPACK's order."""
    from scipy.linalg import lu_factor, lu_solve

    factors = lu_factor(symmetric.T, overwrite_a=True, check_finite=False)
    return np.asarray(lu_solve(factors, right, check_finite=False))


def _times(real: Floats, other: Complexes) -> Complexes:
    """At half the cost of a complex product."""
    return np.asarray((real @ np.ascontiguousarray(other).view(float)).view(complex))
