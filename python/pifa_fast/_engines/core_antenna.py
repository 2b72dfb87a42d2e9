from .. import _core
from ..antenna import Antenna, Ground, RectangularPifa, parts_of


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


def core_full_wave(antenna: Antenna, ground: Ground | None, refine: float) -> _core.FullWaveModel:
    cutouts, pins = parts_of(antenna)
    return _core.FullWaveModel(
        core_antenna(antenna),
        (ground.x, ground.y) if ground else None,
        refine,
        [(cutout.x, cutout.y) for cutout in cutouts],
        [(pin.x, pin.y, pin.radius) for pin in pins],
    )
