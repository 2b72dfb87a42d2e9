"""The modal model's arguments and own calls, which the core and the reference share."""

import math
from dataclasses import dataclass
from typing import Any, cast, overload

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays
from ._arrays import Complexes, Floats, Many
from ._checks import flag, real, require, warn, whole
from ._engine import ModalEngine
from .antenna import Antenna, Feed, RectangularPifa, has_full_short, short_distance
from .model import Model, probe_of
from .results import RimVoltage


@dataclass(frozen=True)
class ModalOptions(Model):
    cutoff: float = 6.0
    tilt: bool = True

    def _check_options(self) -> None:
        cutoff = real("cutoff", self.cutoff)
        require(3 <= cutoff <= 30, "cutoff", "from 3 to 30", cutoff)
        vars(self).update(cutoff=cutoff, tilt=flag("tilt", self.tilt))

    @property
    def edge_extension(self) -> float:
        """Δ in metres: how far every open edge of the cavity lies outside the plate's."""
        return self._modal.edge_extension

    def mode_count(self, frequency: float | None = None) -> int:
        """How many modes the model uses at this frequency."""
        return self._modal.mode_count(self._frequency(frequency, None))

    @overload
    def voltage(
        self, x: float, y: float, frequency: float | None = None, *, feed: Feed | None = None
    ) -> complex: ...
    @overload
    def voltage(
        self, x: Many, y: ArrayLike, frequency: float | None = None, *, feed: Feed | None = None
    ) -> Complexes: ...
    @overload
    def voltage(
        self, x: ArrayLike, y: Many, frequency: float | None = None, *, feed: Feed | None = None
    ) -> Complexes: ...
    def voltage(
        self,
        x: ArrayLike,
        y: ArrayLike,
        frequency: float | None = None,
        *,
        feed: Feed | None = None,
    ) -> Any:
        """The plate's potential against ground; NaN off the plate. `x` and `y` broadcast."""
        x, y = _arrays.floats("x", x), _arrays.floats("y", y)
        shape = _arrays.common_shape({"x": x, "y": y})
        frequency = self._frequency(frequency, feed)
        (volts,) = _arrays.allocate(shape, np.complex128)
        x, y = _arrays.spread(x, shape), _arrays.spread(y, shape)
        self._modal.voltage(x, y, frequency, probe_of(feed), volts)
        self._warn_of_use(frequency, feed)
        return _arrays.unwrap(volts)

    def rim_voltage(
        self, frequency: float | None = None, *, feed: Feed | None = None, points: int = 201
    ) -> RimVoltage:
        """The voltage at equal steps along the plate's open edge, anticlockwise from the short."""
        distance, x, y = _open_edge(self.antenna, whole("points", points, 2, 10**7))
        return RimVoltage(distance, x, y, self.voltage(x, y, frequency, feed=feed))

    @property
    def _modal(self) -> ModalEngine:
        return cast(ModalEngine, self._engine)

    def _warn_of_use(self, frequency: Floats | float, feed: Feed | None) -> None:
        if feed and 0 < (distance := short_distance(self.antenna, feed.x, feed.y)) <= feed.radius:
            warn(
                f"the feed is {distance:.3g} m from the short, within its radius of "
                f"{feed.radius:.3g} m: it touches the short, so it drives nothing and sees 0 ohm"
            )


def _open_edge(antenna: Antenna, points: int) -> tuple[Floats, Floats, Floats]:
    """The distance along it, x and y."""
    if not isinstance(antenna, RectangularPifa):
        angle, radius = np.linspace(0, math.pi, points), antenna.radius
        return radius * angle, radius * np.cos(angle), radius * np.sin(angle)
    right, up = antenna.width / 2, 1j * antenna.length
    corners = [right, right + up, up - right, -right]
    if antenna.short_width and not has_full_short(antenna):
        ends = antenna.short_offset + np.array([0.5, -0.5]) * antenna.short_width
        corners = [min(ends[0], right), *corners, max(ends[1], -right)]
    turns = np.append(0, np.cumsum(abs(np.diff(corners))))
    distance = np.linspace(0, turns[-1], points)
    path = np.interp(distance, turns, corners)
    return distance, path.real.copy(), path.imag.copy()
