"""Geometry, materials and feeds, in SI units.

The origin is the middle of the shorted edge: x runs along that edge, y toward the open end.
"""

import math
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from ._helpers.checks import real, require

DEFAULT_PROBE_RADIUS = 0.635e-3  # an SMA connector's pin

# The outer bounds are far beyond any antenna, and keep every product of sizes from overflowing.
_LENGTH = (1e-12, 1e12, "positive and finite (1e-12 to 1e12 m)")
_COORDINATE = (-1e12, 1e12, "finite (-1e12 to 1e12 m)")
RANGES = {
    "length": _LENGTH,
    "width": _LENGTH,
    "radius": _LENGTH,
    "height": _LENGTH,
    "short_width": _LENGTH,
    "short_offset": _COORDINATE,
    "x": _COORDINATE,
    "y": _COORDINATE,
    "eps_r": (1, 1e6, "at least 1 (and at most 1e6)"),
    "tan_delta": (0, 1e6, "at least 0 (and at most 1e6)"),
    "conductivity": (1e-6, math.inf, "positive (1e-6 S/m to inf, a perfect metal)"),
    "thickness": (0, 1e12, "at least 0 (and at most 1e12 m)"),
    "c": (0, 1, "from 0 to 1"),
}


def _check_fields(record: Any, prefix: str = "") -> None:
    """Makes each field of a frozen dataclass a float within its range."""
    for field in fields(record):
        given = getattr(record, field.name)
        if given is None and field.default is None:
            continue
        value = real(prefix + field.name, given)
        lowest, highest, allowed = RANGES[field.name]
        require(lowest <= value <= highest, prefix + field.name, allowed, value)
        object.__setattr__(record, field.name, value)


@dataclass(frozen=True)
class RectangularPifa:
    """A rectangular plate above the ground, shorted to it along one edge.

    The plate covers |x| ≤ width/2 and 0 ≤ y ≤ length. The short stands at y = 0.

    Args:
        length: from the short to the open end, in metres. It is about a quarter of a wavelength.
        width: along the short, in metres.
        height: the gap between the ground and the plate, in metres.
        eps_r: the relative permittivity of what fills the gap. The default is air.
        tan_delta: its loss tangent.
        conductivity: of plate and ground, in S/m. The default is a perfect metal.
        thickness: the plate's, in metres. 0 is thin beside the gap, but many skin depths thick.
        short_width: the shorting strip's, in metres. By default the whole edge is shorted.
        short_offset: the x of the strip's middle, in metres.

    Examples:
        >>> import pifa_fast as pf
        >>> antenna = pf.RectangularPifa(0.016, 0.02, 0.0016, **pf.materials.substrate("FR-4"))
        >>> antenna.length, antenna.eps_r
        (0.016, 4.4)
    """

    length: float
    width: float
    height: float
    eps_r: float = 1.0
    tan_delta: float = 0.0
    conductivity: float = math.inf
    thickness: float = 0.0
    short_width: float | None = None
    short_offset: float = 0.0

    def __post_init__(self) -> None:
        _check_fields(self)
        room, slack = (self.width - (self.short_width or self.width)) / 2, 1e-12 * self.width
        require(
            room >= -slack, "short_width", f"at most the width, {self.width} m", self.short_width
        )
        require(
            abs(self.short_offset) <= room + slack,
            "short_offset",
            f"within {room:g} m of 0, to stay on the plate",
            self.short_offset,
        )


@dataclass(frozen=True)
class SemicircularPifa:
    """Half a disc above the ground, shorted to it along its diameter.

    The plate covers x² + y² ≤ radius² and y ≥ 0.

    Args:
        radius: in metres.
        height: the gap between the ground and the plate, in metres.
        eps_r: the relative permittivity of what fills the gap. The default is air.
        tan_delta: its loss tangent.
        conductivity: of plate and ground, in S/m. The default is a perfect metal.
        thickness: the plate's, in metres. 0 is thin beside the gap, but many skin depths thick.

    Examples:
        >>> import pifa_fast as pf
        >>> model = pf.ModalModel(pf.SemicircularPifa(radius=0.09, height=0.001))
        >>> print(f"{model.resonance().frequency / 1e6:.0f} MHz")
        954 MHz
    """

    radius: float
    height: float
    eps_r: float = 1.0
    tan_delta: float = 0.0
    conductivity: float = math.inf
    thickness: float = 0.0

    def __post_init__(self) -> None:
        _check_fields(self)


Antenna: TypeAlias = RectangularPifa | SemicircularPifa


def extent(antenna: Antenna) -> tuple[float, float]:
    """Returns the plate's greatest x and y, in metres."""
    if isinstance(antenna, RectangularPifa):
        return antenna.width / 2, antenna.length
    return antenna.radius, antenna.radius


def has_full_short(antenna: Antenna) -> bool:
    """Returns whether the short runs along the plate's whole edge."""
    if not isinstance(antenna, RectangularPifa) or antenna.short_width is None:
        return True
    return antenna.short_width >= antenna.width * (1 - 1e-12)


def short_distance(antenna: Antenna, x: Any, y: Any) -> Any:
    """Returns the distance from points on the plate to the short. All are in metres."""
    if not isinstance(antenna, RectangularPifa) or not antenna.short_width:
        return y
    beside = abs(x - antenna.short_offset) - antenna.short_width / 2
    return (((beside + abs(beside)) / 2) ** 2 + y**2) ** 0.5


@dataclass(frozen=True)
class Feed:
    """A coaxial probe: a pin that rises through the ground and meets the plate.

    The further it stands from the short, the higher the resistance that it sees.

    Args:
        x: along the short from the edge's middle, in metres.
        y: from the shorted edge, in metres.
        radius: the pin's, in metres. The default is that of an SMA connector.

    Examples:
        >>> import pifa_fast as pf
        >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
        >>> [round(model.impedance(pf.Feed(0, y)).real) for y in (0.003, 0.006)]
        [11, 42]
    """

    x: float
    y: float
    radius: float = DEFAULT_PROBE_RADIUS

    def __post_init__(self) -> None:
        _check_fields(self, "the feed's ")


@dataclass(frozen=True)
class CosinePedestal:
    """The end-slot voltage c + (1 − c)·cos(πx/W), for `CavityModel`'s `illumination`.

    Args:
        c: the voltage at the corners over that in the middle, from 0 to 1.
    """

    c: float

    def __post_init__(self) -> None:
        _check_fields(self, "the pedestal ")


@dataclass(frozen=True)
class NegativePedestal:
    """The end-slot voltage 1 − (1 − c)·cos(πx/W), for `CavityModel`'s `illumination`.

    Args:
        c: the voltage in the middle over that at the corners, from 0 to 1.
    """

    c: float

    def __post_init__(self) -> None:
        _check_fields(self, "the pedestal ")


Illumination: TypeAlias = CosinePedestal | NegativePedestal
