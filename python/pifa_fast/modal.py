"""The modal model, computed by the C++ core."""

from dataclasses import dataclass
from typing import ClassVar

from . import _core
from ._engines.core_antenna import core_antenna
from ._engines.protocols import FieldAlgebra, ModalEngine
from ._shared.modal_options import ModalOptions


@dataclass(frozen=True)
class ModalModel(ModalOptions):
    """Many modes under the plate, coupled through the field outside the rim.

    It is the most accurate model, takes any short, and includes the probe's inductance.

    Args:
        antenna: a rectangle or a semicircle.
        cutoff: the highest mode's wavenumber over the dominant one's, from 3 to 30. Above twice
            the dominant wavenumber, more modes join in step with the frequency.
        tilt: let the antenna's own height scatter the far field. It changes no impedance or power.

    Examples:
        >>> import pifa_fast as pf
        >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
        >>> resonance = model.resonance()
        >>> print(f"{resonance.frequency / 1e9:.2f} GHz, Q = {resonance.q:.0f}")
        2.34 GHz, Q = 16
    """

    _algebra: ClassVar[FieldAlgebra] = _core

    def _make_engine(self) -> ModalEngine:
        return _core.ModalModel(core_antenna(self.antenna), self.cutoff, self.tilt)
