"""The cavity model, computed by the C++ core."""

from dataclasses import dataclass
from typing import ClassVar

from . import _core
from ._engines.core_antenna import core_antenna
from ._engines.protocols import FieldAlgebra, GrownEngine
from ._helpers.checks import real
from ._shared.cavity_options import CavityOptions
from .antenna import NegativePedestal
from .results import QLimits


@dataclass(frozen=True)
class CavityModel(CavityOptions):
    """One standing wave under the plate, radiating from the open rim.

    Args:
        antenna: either shape, shorted along its whole edge.
        fringing: allow for the field outside the rim. Without it the resonance is 3 to 15 % high.
        illumination: the rectangle's end-slot voltage; None is uniform.
        side_slots: False lets only the rectangle's end slot radiate.
        mode: (n, m) of TM_nm. The dominant mode, the default, is (0, 1) on the rectangle and
            (1, 1) on the semicircle.
    """

    _algebra: ClassVar[FieldAlgebra] = _core

    def _make_engine(self) -> GrownEngine:
        illumination = None
        if self.illumination:
            negative = isinstance(self.illumination, NegativePedestal)
            illumination = _core.Illumination(negative, self.illumination.c)
        return _core.CavityModel(
            core_antenna(self.antenna), self.fringing, illumination, self.side_slots, self.mode
        )


def q_limits(ka: float) -> QLimits:
    """1/(ka)³ + 1/(ka) and 1/(2(ka)³) + 1/(ka), for any antenna inside a sphere of radius a."""
    return QLimits(*_core.q_limits(real("ka", ka)))
