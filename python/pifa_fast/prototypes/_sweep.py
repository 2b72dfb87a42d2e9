"""A measured sweep, and what can be said of it without a model."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings, must_be, warn
from .._arguments.ndarrays import Complexes, Floats
from .._reports.measured_dips import measured_dips
from ..circuits._scattering import PORT_OHMS, network_of, require_one_port

if TYPE_CHECKING:
    import skrf

FEWEST_POINTS = 12
_QUIET_POINTS = 200  # to which a sweep is averaged, to tell a dip from the noise


class Sweep(NamedTuple):
    """With no phase, `s11` is the magnitude."""

    hertz: Floats
    s11: Complexes
    z0: float
    has_phase: bool

    def on(self, z0: float) -> Sweep:
        return self._replace(s11=renormalised(self.s11, self.z0, z0), z0=z0)

    def within(self, low: float, high: float) -> Sweep:
        kept = (self.hertz >= low) & (self.hertz <= high)
        return self._replace(hertz=self.hertz[kept], s11=self.s11[kept])

    def network(self, name: str) -> skrf.Network:
        made = network_of(lambda *_: self.s11.reshape(-1, 1, 1), self.hertz, self.z0)
        made.name = name
        return made

    def dip(self, expected: float) -> float | None:
        """The one that best answers to the expected frequency, at any distance from it."""
        count = max(self.hertz.size // _QUIET_POINTS, 1)
        hertz, size = (
            each[: each.size // count * count].reshape(-1, count).mean(axis=1)
            for each in (self.hertz, abs(self.s11))
        )
        with collected_warnings():  # the verdict says it
            dips = measured_dips("", hertz, size, expected)
        return dips[0].frequency if dips else None


def renormalised(s11: Complexes, old: float, new: float) -> Complexes:
    step = (new - old) / (new + old)
    return np.asarray((s11 - step) / (1 - step * s11))


def sweep_of(measured: Any) -> Sweep:
    import skrf

    from ..io._measurement import read_s1p

    is_file = isinstance(measured, str | os.PathLike)
    network = read_s1p(measured) if is_file else measured
    if not isinstance(network, skrf.Network):
        raise TypeError(must_be("measured", "a scikit-rf one-port, or a file's path", measured))
    require_one_port("measured", network)
    if not np.isfinite(network.s).all():
        raise ValueError("measured must be finite, and its S11 holds NaN or infinity")
    hertz, rows = np.unique(network.f, return_index=True)
    hertz, rows = hertz[hertz > 0], rows[hertz > 0]
    if hertz.size < FEWEST_POINTS:
        raise ValueError(
            f"measured must have at least {FEWEST_POINTS} frequencies, got {hertz.size}"
        )
    has_phase = bool(network.s.imag.any() or (network.s.real < 0).any())
    if np.ptp(network.z0.real) or network.z0.imag.any():
        network = network.copy()
        network.renormalize(PORT_OHMS)
    if not has_phase:
        warn(
            "the measurement has no phase: it gives the dip and the cut, but neither the cable's "
            "delay nor the parts, and the model is checked against |S11| alone"
        )
    return Sweep(hertz, network.s[rows, 0, 0], float(network.z0[0, 0].real), has_phase)
