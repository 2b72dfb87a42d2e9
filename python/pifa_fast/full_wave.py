"""The full-wave model, computed by the C++ core."""

from dataclasses import dataclass
from typing import ClassVar

from . import _core
from ._engines.core_antenna import core_full_wave
from ._engines.protocols import FieldAlgebra, FullWaveEngine
from ._helpers.progress import StageLine
from ._shared.full_wave_options import FullWaveOptions

_core.set_progress_display(StageLine())


@dataclass(frozen=True)
class FullWaveModel(FullWaveOptions):
    """Solves Maxwell's equations for the current on all the metal, the ground included.

    It takes a finite ground, cutouts, pins, dielectrics, any gap and any plate's thickness. Every
    call needs a feed, but for `impedance_map` and `q_limits`. It makes its own mesh, from the
    geometry and the highest frequency of each call.

    Args:
        antenna: a rectangle or a semicircle.
        ground: the board, in the antenna's coordinates. None is an infinite ground.
        refine: divides the size of every cell. 2 has about four times the unknowns.
        sheets: other metal, such as cans and batteries, in the antenna's coordinates.
        blocks: other dielectrics, such as covers.

    Examples:
        >>> import pifa_fast as pf
        >>> antenna = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003, short_offset=-0.0185)
        >>> phone = pf.FullWaveModel(antenna, pf.Ground(x=(-0.02, 0.02), y=(0, 0.1)))
        >>> (match,) = phone.matches(pf.Feed(-0.012, 0.002, radius=0.5e-3), vswr=3)
        >>> print(f"{match.low / 1e9:.1f} to {match.high / 1e9:.1f} GHz")
        0.9 to 1.3 GHz
    """

    _algebra: ClassVar[FieldAlgebra] = _core

    def _make_engine(self) -> FullWaveEngine:
        return core_full_wave(self, self.refine)
