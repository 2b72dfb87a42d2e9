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

    Examples:
        >>> import pifa_fast as pf
        >>> model = pf.CavityModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
        >>> resonance = model.resonance()
        >>> print(f"{resonance.frequency / 1e9:.2f} GHz, Q = {resonance.q:.0f}")
        2.34 GHz, Q = 17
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
    """The least radiation Q of any antenna inside a sphere.

    Args:
        ka: the sphere's radius times the wavenumber 2π/λ.

    Returns:
        A `QLimits`: 1/(ka)³ + 1/(ka) for one mode, and 1/(2(ka)³) + 1/(ka) for TM with TE.
    """
    return QLimits(*_core.q_limits(real("ka", ka)))
