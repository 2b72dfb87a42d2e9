"""The transmission-line models, computed by the C++ core."""

from dataclasses import dataclass
from typing import ClassVar

from . import _core
from ._engines.core_antenna import core_antenna
from ._engines.protocols import FieldAlgebra, GrownEngine
from ._shared.line_options import LineOptions


@dataclass(frozen=True)
class LineModel(LineOptions):
    """Lossy lines from the feed to the short and to each slot.

    The far field is that of the cavity model with as many slots.

    Args:
        antenna: a rectangle, shorted along its whole edge.
        slots: 1 for the end slot alone, 3 for the side slots too.
        end_slot: its conductance, as in `end_slot_conductance`.
        extension: its susceptance, as in `edge_extension`. None takes the closest to openEMS:
            "hammerstad" with three slots, "fringing" with one.
        side_slot: their admittance, as in `side_slot_admittance`.

    Examples:
        >>> import pifa_fast as pf
        >>> model = pf.LineModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
        >>> resonance = model.resonance()
        >>> print(f"{resonance.frequency / 1e9:.2f} GHz, Q = {resonance.q:.0f}")
        2.26 GHz, Q = 26
    """

    _algebra: ClassVar[FieldAlgebra] = _core

    def _make_engine(self) -> GrownEngine:
        return _core.LineModel(
            core_antenna(self.antenna), self.slots, self.end_slot, self._extension, self.side_slot
        )
