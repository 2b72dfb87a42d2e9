"""Far fields, radiated power, Q and impedance of planar inverted-F antennas.

SI units, radians, time factor e^{+jωt}. The origin is the middle of the shorted edge.
"""

from . import reference
from ._checks import PifaWarning
from .antenna import (
    Antenna,
    CosinePedestal,
    Feed,
    NegativePedestal,
    RectangularPifa,
    SemicircularPifa,
)
from .cavity import CavityModel, q_limits
from .model import Model
from .pattern import Cut, Pattern, Radiation
from .results import Peak, QLimits, Resonance
from .runtime import BuildInfo, __version__, build_info, get_threads, set_simd, set_threads

__all__ = [
    "Antenna",
    "BuildInfo",
    "CavityModel",
    "CosinePedestal",
    "Cut",
    "Feed",
    "Model",
    "NegativePedestal",
    "Pattern",
    "Peak",
    "PifaWarning",
    "QLimits",
    "Radiation",
    "RectangularPifa",
    "Resonance",
    "SemicircularPifa",
    "__version__",
    "build_info",
    "get_threads",
    "q_limits",
    "reference",
    "set_simd",
    "set_threads",
]
