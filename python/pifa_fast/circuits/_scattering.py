"""Between impedance and scattering matrices, [frequency, n, n], and into scikit-rf."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import line_impedance, require
from .._arguments.ndarrays import Complexes, Floats, axis

if TYPE_CHECKING:
    import skrf

PORT_OHMS = 50.0


def scattering_of(ohms: Complexes, z0: float) -> Complexes:
    identity = np.eye(ohms.shape[-1])
    return np.asarray(identity - 2 * z0 * inverse_of(ohms + z0 * identity))


def renormalized(s: Complexes, z0: Complexes, waves: str) -> Complexes:
    """Against 50 Ω, from `z0` [frequency, port] and scikit-rf's definition of the waves."""
    if (z0 == PORT_OHMS).all():
        return s
    identity, z0 = np.eye(s.shape[-1]), z0[:, :, np.newaxis]
    scales = {"power": z0.real**-0.5, "pseudo": abs(z0) / z0 / z0.real**0.5}
    scale = scales.get(waves, z0**-0.5)
    volts = scale * ((z0.conj() if waves == "power" else z0) * identity + z0 * s)
    drops = scale * PORT_OHMS * (identity - s)
    return np.asarray((volts - drops) @ inverse_of(volts + drops))


def seen_by(index: int, ohms: Complexes, z0: float) -> Complexes:
    """Returns one port's input impedance, with the other ports terminated in `z0`."""
    if ohms.shape[-1] == 1:
        return ohms[:, 0, 0]
    others = z0 * np.diag(np.arange(ohms.shape[-1]) != index)
    return np.asarray(1 / inverse_of(ohms + others)[:, index, index])


def inverse_of(matrices: Complexes) -> Complexes:
    """Inverts each matrix. LAPACK's overhead would be most of a small circuit's time."""
    if matrices.shape[-1] == 1 and matrices.all():
        return np.asarray(1 / matrices)
    return np.asarray(np.linalg.inv(matrices), complex)


def parameter_name(ports: int, row: int, column: int) -> str:
    """Names an S-parameter, as in "s21", or "s2_1" among ten ports or more."""
    return f"s{row + 1}{'_' * (ports > 9)}{column + 1}"


def require_one_port(name: str, network: skrf.Network) -> None:
    if network.nports != 1:
        raise ValueError(
            f"{name} must have one port, and this network has {network.nports}: "
            "give one of them, as network.s11"
        )


def network_of(
    scattering: Callable[[Floats, float], Complexes], frequency: ArrayLike, z0: float
) -> skrf.Network:
    import skrf

    hertz, z0 = axis("frequency", frequency), line_impedance(z0)
    rising = hertz.size > 0 and not np.any(hertz[1:] <= hertz[:-1])
    require(rising, "frequency", "one or more, in rising order", frequency)
    s = scattering(hertz, z0)
    return skrf.Network(frequency=skrf.Frequency.from_f(hertz, unit="Hz"), s=s, z0=z0, name="pifa")
