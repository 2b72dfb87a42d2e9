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
    """

    _algebra: ClassVar[FieldAlgebra] = _core

    def _make_engine(self) -> ModalEngine:
        return _core.ModalModel(core_antenna(self.antenna), self.cutoff, self.tilt)
