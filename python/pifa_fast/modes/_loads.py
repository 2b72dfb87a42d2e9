"""The lossless loads that stand in the ports while the modes are found."""

from typing import NamedTuple

import numpy as np

from .._arguments.ndarrays import Floats
from ..circuits._circuit import _OPEN_OHMS, Circuit

_CHART_OHMS = 377.0  # a resistor under this becomes a short, and one over it an open
_STEP = 1e-5


class Reactances(NamedTuple):
    """Of each port: X and ω·∂X/∂ω in ohms. A feed is a short."""

    ohms: Floats
    slopes: Floats


def reactances(circuit: Circuit, frequency: float) -> Reactances:
    """Each load moves straight out to the Smith chart's rim.

    To drop its resistance instead would make a short of an open, and of a trap at its resonance.
    """
    ohms, slopes = np.zeros((2, circuit.count))
    hertz = np.clip(frequency * np.array([1 - _STEP, 1, 1 + _STEP]), *circuit.reach)
    for port, load in circuit.loads.items():
        above, below = load._law(hertz)
        before, reflection, after = (above - _CHART_OHMS * below) / (above + _CHART_OHMS * below)
        tangent = np.tan(np.angle(reflection) / 2)
        is_open = _OPEN_OHMS * abs(tangent) < _CHART_OHMS
        ohms[port] = _OPEN_OHMS if is_open else _CHART_OHMS / tangent
        turn = np.angle(after * before.conjugate()) * frequency / (np.ptp(hertz) or 1)
        slopes[port] = -turn * (_CHART_OHMS**2 + ohms[port] ** 2) / (2 * _CHART_OHMS)
    return Reactances(ohms, slopes)
