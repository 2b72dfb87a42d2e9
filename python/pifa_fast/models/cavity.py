"""The cavity model."""

import numbers
from dataclasses import dataclass
from typing import Any, cast

from .. import _core
from .._arguments.checks import flag, must_be, real
from .._engines.core_antenna import core_antenna
from .._engines.protocols import GrownEngine
from ..antenna import Illumination, NegativePedestal
from ..results import QLimits
from .model import Model


@dataclass(frozen=True)
class CavityModel(Model):
    """The single-mode cavity model: one TM mode under the plate, radiating from the open edges.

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

    fringing: bool = True
    illumination: Illumination | None = None
    side_slots: bool = True
    mode: tuple[int, int] | None = None

    def _check_options(self) -> None:
        if not isinstance(self.illumination, Illumination | None):
            allowed = "None, a CosinePedestal or a NegativePedestal"
            raise TypeError(must_be("illumination", allowed, self.illumination))
        vars(self).update(
            fringing=flag("fringing", self.fringing),
            side_slots=flag("side_slots", self.side_slots),
            mode=None if self.mode is None else _index_pair(self.mode),
        )

    def _make_engine(self) -> GrownEngine:
        illumination = None
        if self.illumination:
            negative = isinstance(self.illumination, NegativePedestal)
            illumination = _core.Illumination(negative, self.illumination.c)
        return _core.CavityModel(
            core_antenna(self.antenna), self.fringing, illumination, self.side_slots, self.mode
        )

    @property
    def edge_extension(self) -> float:
        """Δ in metres: how far fringing moves each open edge outward. 0 without fringing."""
        return cast(GrownEngine, self._engine).edge_extension


def _index_pair(mode: Any) -> tuple[int, int]:
    try:
        n, m = mode
    except (TypeError, ValueError):
        n = m = None
    if not all(isinstance(i, numbers.Integral) and abs(int(i)) < 1 << 31 for i in (n, m)):
        raise ValueError(must_be("mode", "a pair (n, m) of small whole numbers", mode))
    return int(n), int(m)


def q_limits(ka: float) -> QLimits:
    """Computes the least radiation Q of any antenna inside a sphere: the Chu-McLean limit.

    `bounds` gives the far tighter limit of a region on a board.

    Args:
        ka: the sphere's radius times the wavenumber 2π/λ.

    Returns:
        A `QLimits`: 1/(ka)³ + 1/(ka) for one mode, and 1/(2(ka)³) + 1/(ka) for TM with TE.
    """
    return QLimits(*_core.q_limits(real("ka", ka)))
