"""The line model's arguments, which the core and the reference share."""

from dataclasses import dataclass
from typing import cast

from .._engines.protocols import GrownEngine
from .._helpers.checks import choice, must_be, require, warn_each, whole
from .._helpers.ndarrays import Floats
from ..antenna import Feed
from ..model import Model
from . import slot_ranges
from .slot_ranges import END_SLOT, EXTENSION, SIDE_SLOT, EndSlot, Extension, SideSlot


@dataclass(frozen=True)
class LineOptions(Model):
    slots: int = 3
    end_slot: EndSlot = END_SLOT
    extension: Extension | None = None
    side_slot: SideSlot = SIDE_SLOT

    def _check_options(self) -> None:
        try:
            slots = whole("slots", self.slots, 1, 3)
        except (TypeError, ValueError) as error:
            raise type(error)(must_be("slots", "1 or 3", self.slots)) from None
        require(slots != 2, "slots", "1 or 3", slots)
        vars(self).update(slots=slots)
        if self.extension is None:
            vars(self).update(extension=EXTENSION if slots == 3 else "fringing")
        choice("end_slot", self.end_slot, EndSlot)
        choice("extension", self.extension, Extension)
        choice("side_slot", self.side_slot, SideSlot)

    @property
    def edge_extension(self) -> float:
        """ΔL in metres, at the resonance."""
        return cast(GrownEngine, self._engine).edge_extension

    @property
    def _extension(self) -> Extension:
        return cast(Extension, self.extension)

    def _band_warnings(self, frequency: Floats | float) -> list[str]:
        methods = [self.end_slot, self._extension, *([self.side_slot] if self.slots == 3 else [])]
        height = self.antenna.height
        return [text for name in methods for text in slot_ranges.of_band(name, height, frequency)]

    def _warn_of_use(self, frequency: Floats | float, feed: Feed | None) -> None:
        super()._warn_of_use(frequency, feed)
        warn_each(self._band_warnings(frequency))
