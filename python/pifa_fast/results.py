"""Small results."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from ._helpers.checks import real, require
from ._helpers.ndarrays import Complexes, Floats


@dataclass(frozen=True)
class Resonance:
    """1/q = 1/q_radiation + 1/q_dielectric + 1/q_conductor; a loss that is absent has Q = inf."""

    frequency: float
    q: float
    q_radiation: float
    q_dielectric: float
    q_conductor: float
    efficiency: float

    def bandwidth(self, vswr: float = 2) -> float:
        """The fraction of `frequency` over which a matched antenna stays below `vswr`."""
        vswr = real("vswr", vswr)
        require(1 <= vswr < math.inf, "vswr", "at least 1 and finite", vswr)
        return (vswr - 1) / (self.q * math.sqrt(vswr))


@dataclass(frozen=True)
class Match:
    """A dip of |S11|. `low` and `high` end its band in hertz, and are NaN if it has none."""

    frequency: float
    return_loss_db: float
    low: float
    high: float

    @property
    def bandwidth(self) -> float:
        """In hertz; 0 if the dip does not reach the VSWR that was asked for."""
        return self.high - self.low if self.high > self.low else 0.0


@dataclass(frozen=True)
class Peak:
    """The greatest directivity, the gain there, and their direction in radians."""

    directivity: float
    gain: float
    theta: float
    phi: float

    @property
    def directivity_dbi(self) -> float:
        return _decibels(self.directivity)

    @property
    def gain_dbi(self) -> float:
        return _decibels(self.gain)


class RimVoltage(NamedTuple):
    """Points on a plate's open edge, their distance along it, and the voltage there."""

    distance: Floats
    x: Floats
    y: Floats
    voltage: Complexes


class QLimits(NamedTuple):
    """The least radiation Q inside a sphere of radius a: for one mode, and for TM with TE."""

    single_mode: float
    tm_and_te: float


class Microstrip(NamedTuple):
    """A strip's characteristic impedance in ohms and effective permittivity: numbers or arrays."""

    impedance: Any
    eps_effective: Any


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio) if ratio else -math.inf
