from .. import _core
from ..antenna import Antenna, RectangularPifa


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
