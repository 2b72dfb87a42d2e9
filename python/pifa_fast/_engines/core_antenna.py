from collections.abc import Sequence
from typing import Any

from .. import _core
from ..antenna import Antenna, Cutout, Pin, RectangularPifa, has_carrier, parts_of


def core_antenna(antenna: Antenna) -> _core.Antenna:
    plate = (
        _core.Rectangle(antenna.length, antenna.width, antenna.short_width, antenna.short_offset)
        if isinstance(antenna, RectangularPifa)
        else _core.Semicircle(antenna.radius)
    )
    return _core.Antenna(
        plate,
        antenna.height,
        antenna.eps_r,
        antenna.tan_delta,
        antenna.conductivity,
        antenna.thickness,
    )


def core_plate_parts(antenna: Antenna) -> tuple[Sequence[Cutout], Sequence[Pin], bool]:
    return *parts_of(antenna), has_carrier(antenna)


def core_full_wave(model: Any, refine: float) -> _core.FullWaveModel:
    """`model` has a `FullWaveModel`'s arguments."""
    plate = core_antenna(model.antenna), *core_plate_parts(model.antenna)
    return _core.FullWaveModel(*plate, model.ground, refine, model.sheets, model.blocks)
