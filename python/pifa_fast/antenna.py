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
    """The plate |x| ≤ width/2, 0 ≤ y ≤ length, a gap of `height` above the ground plane.

    `conductivity` (S/m) is that of plate and ground; `thickness` is the plate's. The shorting
    strip is `short_width` wide (None: the whole edge) with its middle at x = `short_offset`.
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
    """The plate x² + y² ≤ radius², y ≥ 0, shorted along its diameter. Else as RectangularPifa."""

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
    """The plate's greatest x and y."""
    if isinstance(antenna, RectangularPifa):
        return antenna.width / 2, antenna.length
    return antenna.radius, antenna.radius


def has_full_short(antenna: Antenna) -> bool:
    if not isinstance(antenna, RectangularPifa) or antenna.short_width is None:
        return True
    return antenna.short_width >= antenna.width * (1 - 1e-12)


def short_distance(antenna: Antenna, x: Any, y: Any) -> Any:
    """From points on the plate to the nearest point of the short."""
    if not isinstance(antenna, RectangularPifa) or not antenna.short_width:
        return y
    beside = abs(x - antenna.short_offset) - antenna.short_width / 2
    return (((beside + abs(beside)) / 2) ** 2 + y**2) ** 0.5


@dataclass(frozen=True)
class Feed:
    """A coaxial probe that meets the plate at (x, y)."""

    x: float
    y: float
    radius: float = DEFAULT_PROBE_RADIUS

    def __post_init__(self) -> None:
        _check_fields(self, "the feed's ")


@dataclass(frozen=True)
class CosinePedestal:
    """The end-slot voltage c + (1 − c)·cos(πx/W): 1 in the middle, c at the corners."""

    c: float

    def __post_init__(self) -> None:
        _check_fields(self, "the pedestal ")


@dataclass(frozen=True)
class NegativePedestal:
    """The end-slot voltage 1 − (1 − c)·cos(πx/W): c in the middle, 1 at the corners."""

    c: float

    def __post_init__(self) -> None:
        _check_fields(self, "the pedestal ")


Illumination: TypeAlias = CosinePedestal | NegativePedestal
