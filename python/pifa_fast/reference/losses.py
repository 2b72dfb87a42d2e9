"""Losses in the substrate and the metal."""

import math

from ..antenna import Antenna
from .constants import MU_0
from .engine import ResonanceValues


def conductor_q(antenna: Antenna, frequency: float) -> float:
    """h/δ_s."""
    return antenna.height * math.sqrt(math.pi * frequency * MU_0 * antenna.conductivity)


def loss_tangent(antenna: Antenna, frequency: float) -> float:
    return antenna.tan_delta + 1 / conductor_q(antenna, frequency)


def with_losses(
    antenna: Antenna, frequency: float, q_radiation: float, lossy_share: float = 1
) -> ResonanceValues:
    """`lossy_share` is the part of the stored energy that the loss tangent acts on."""
    q_dielectric = 1 / (lossy_share * antenna.tan_delta) if antenna.tan_delta else math.inf
    q_conductor = conductor_q(antenna, frequency) / lossy_share
    q = 1 / (1 / q_radiation + 1 / q_dielectric + 1 / q_conductor)
    return frequency, q, q_radiation, q_dielectric, q_conductor, q / q_radiation
