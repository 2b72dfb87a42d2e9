"""The cavity model's arguments, which the core and the reference share."""

import numbers
from dataclasses import dataclass
from typing import Any, cast

from .._engines.protocols import GrownEngine
from .._helpers.checks import flag, must_be
from ..antenna import Illumination
from ..model import Model


@dataclass(frozen=True)
class CavityOptions(Model):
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
