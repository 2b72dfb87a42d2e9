"""From a frequency to a plate and a feed that match a line there."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Literal, TypeAlias

import numpy as np

from ._arrays import Floats
from ._checks import choice, collected_warnings, real, require
from ._engine import Engine
from .antenna import (
    DEFAULT_PROBE_RADIUS,
    Antenna,
    Feed,
    RectangularPifa,
    SemicircularPifa,
    extent,
    has_full_short,
)
from .formulas import return_loss_db
from .modal import ModalModel
from .model import Model, require_model_maker
from .reference.constants import wavenumber

Shape: TypeAlias = Literal["rectangular", "semicircular"]

MATCHED_DB = 30.0
NEAREST_RADII = 1.5  # from the short to the probe's axis, which leaves room for solder


@dataclass(frozen=True)
class Design:
    """A plate and its feed, for a line of `line_impedance` ohms at `frequency`."""

    model: Model
    feed: Feed
    frequency: float
    line_impedance: float

    @property
    def antenna(self) -> Antenna:
        return self.model.antenna

    @property
    def impedance(self) -> complex:
        """What the feed sees at `frequency`."""
        return complex(self.model.impedance(self.feed, self.frequency))

    @property
    def return_loss_db(self) -> float:
        return float(return_loss_db(self.impedance, self.line_impedance))


class DesignError(ValueError):
    """No plate and feed match the line. `best` is the nearest miss, if there is one."""

    def __init__(self, message: str, best: Design | None = None) -> None:
        super().__init__(message)
        self.best = best


def design(
    frequency: float,
    height: float,
    shape: Shape = "rectangular",
    impedance: float = 50,
    *,
    width: float | None = None,
    aspect: float | None = None,
    eps_r: float = 1.0,
    tan_delta: float = 0.0,
    conductivity: float = math.inf,
    thickness: float = 0.0,
    short_width: float | None = None,
    short_offset: float = 0.0,
    feed_x: float | None = None,
    probe_radius: float = DEFAULT_PROBE_RADIUS,
    model: Callable[[Antenna], Model] = ModalModel,
) -> Design:
    """The plate's length or radius, and the feed, that match `impedance` ohms at `frequency`.

    Args:
        width: a rectangle's width. Or give `aspect`, its ratio to the length (by default 2).
        feed_x: where the feed stands along the short. By default it faces the short's middle, and
            goes on along the open end if it needs more resistance.
        model: makes a model of an antenna.

    Raises:
        DesignError: if the return loss cannot reach 30 dB.
    """
    frequency, impedance = _positive("frequency", frequency), _positive("impedance", impedance)
    radius = Feed(0, 0, _positive("probe_radius", probe_radius)).radius
    choice("shape", shape, Shape)
    require_model_maker(model)
    materials = height, eps_r, tan_delta, conductivity, thickness
    eps_r = SemicircularPifa(1, *materials).eps_r
    if shape == "semicircular":
        given = {"width": width, "aspect": aspect, "short_width": short_width}
        for name, value in {**given, "short_offset": short_offset or None}.items():
            require(value is None, name, "left out for a semicircle", value)
        plates = _Plates(lambda size: SemicircularPifa(size, *materials), 0)
    else:
        plates = _rectangles(width, aspect, short_width, short_offset, materials)

    search = _Search(plates, model, frequency, impedance, radius)
    size = search.resonant_size(math.pi / 2 / wavenumber(frequency) / math.sqrt(eps_r))
    misses = []
    for line in _feed_lines(plates.at(size), feed_x, radius):
        found = search.match(size, line)
        if found.return_loss_db >= MATCHED_DB:
            return found
        misses.append(found)
    best = max(misses, key=lambda miss: miss.return_loss_db)
    raise DesignError(_explain(best), best)


def _positive(name: str, value: Any) -> float:
    number = real(name, value)
    require(0 < number < math.inf, name, "positive and finite", number)
    return number


@dataclass
class _Plates:
    """The antenna of each length or radius."""

    at: Callable[[float], Antenna]
    smallest: float


def _rectangles(
    width: float | None,
    aspect: float | None,
    short_width: float | None,
    short_offset: float,
    materials: tuple[float, float, float, float, float],
) -> _Plates:
    require(width is None or aspect is None, "aspect", "left out if width is given", aspect)
    ratio = 2.0 if aspect is None else _positive("aspect", aspect)
    smallest = 0.0
    if width is None and short_width is not None:
        strip = _positive("short_width", short_width)
        smallest = (strip + 2 * abs(real("short_offset", short_offset))) / ratio

    def at(length: float) -> Antenna:
        across = ratio * length if width is None else width
        return RectangularPifa(length, across, *materials, short_width, short_offset)

    return _Plates(at, smallest)


def _feed_lines(antenna: Antenna, feed_x: float | None, radius: float) -> list[float]:
    """The x to try, in turn. ±inf leads along the open end, toward that side."""
    half = extent(antenna)[0]
    if feed_x is not None:
        x = real("feed_x", feed_x)
        require(abs(x) < half, "feed_x", f"on the plate, within {half:.4g} m of its middle", x)
        return [x]
    if not isinstance(antenna, RectangularPifa) or has_full_short(antenna) or half < radius:
        return [0.0]
    return [antenna.short_offset, math.copysign(math.inf, -antenna.short_offset)]


@dataclass
class _Search:
    plates: _Plates
    make_model: Callable[[Antenna], Model]
    frequency: float
    impedance: float
    radius: float
    engine: Callable[[float], Engine] = field(init=False)

    def __post_init__(self) -> None:
        self.engine = lru_cache(4)(self._quiet_engine)

    def resonant_size(self, quarter_wave: float) -> float:
        """By the secant method, on the logarithms of size and resonance."""
        width = getattr(self.plates.at(max(quarter_wave, self.plates.smallest)), "width", 0)
        least = max(self.plates.smallest, quarter_wave / 20, width / 40)
        size, steepness = max(quarter_wave, least), 1.0
        excess = self._excess(size)
        for _ in range(30):
            if size == least and excess < 0:
                cause = "the short" if least == self.plates.smallest else "the height or the width"
                raise DesignError(
                    f"no plate resonates at {self.frequency:.4g} Hz: {cause} is too large for it. "
                    f"A plate of {size:.4g} m gives {self.frequency * math.exp(excess):.4g} Hz"
                )
            if abs(excess) < 1e-6:
                break
            after = max(size * math.exp(min(max(excess / steepness, -0.5), 0.5)), least)
            excess_after = self._excess(after)
            steepness = min(max((excess - excess_after) / math.log(after / size), 0.1), 2)
            size, excess = after, excess_after
        return size

    def match(self, size: float, x: float) -> Design:
        """The probe's inductance is tuned out above the resonance, so the plate grows a little.

        The unknowns are that growth, in half bandwidths, and the feed's share of its way.
        """
        stretch = min(0.5 / self.engine(size).resonance(None)[1], 0.05)

        def sized(growth: float) -> float:
            return max(size * math.exp(stretch * growth), self.plates.smallest)

        def reflections(growth: float, shares: Floats) -> Any:
            ohms = np.empty(shares.size, complex)
            for i, share in enumerate(shares.tolist()):
                probe = *self._place(sized(growth), x, share), self.radius
                self.engine(sized(growth)).impedance(probe, np.array(self.frequency), ohms[i, ...])
            return (ohms - self.impedance) / (ohms + self.impedance)

        growths, shares = [0, 0.5, 1, 2, 4, 8], np.linspace(0, 1, 16) ** 2
        coarse = abs(np.array([reflections(growth, shares) for growth in growths]))
        row, column = divmod(int(coarse.argmin()), shares.size)
        growth, share = _least_modulus(
            lambda point: complex(reflections(point[0], point[1:])[0]),
            np.array([growths[row], shares[column]]),
            np.array([[-4, 0], [max(0.4 / stretch, 8), 1]]),
        )
        feed = Feed(*self._place(sized(growth), x, share), self.radius)
        return Design(
            self.make_model(self.plates.at(sized(growth))), feed, self.frequency, self.impedance
        )

    def _quiet_engine(self, size: float) -> Engine:
        with collected_warnings():  # of a size that is only tried
            return self.make_model(self.plates.at(size))._engine

    def _excess(self, size: float) -> float:
        return math.log(self.engine(size).resonance(None)[0] / self.frequency)

    def _place(self, size: float, x: float, share: float) -> tuple[float, float]:
        """From the feed nearest to the short to the farthest that is wholly under the plate."""
        antenna, far = self.plates.at(size), size - self.radius
        if isinstance(antenna, RectangularPifa):
            if math.isinf(x):
                side = math.copysign(antenna.width / 2 - self.radius, x)
                return antenna.short_offset + share * (side - antenna.short_offset), far
            x = min(max(x, -antenna.width / 2), antenna.width / 2)
        else:
            far = math.sqrt(max(far, 0) ** 2 - min(abs(x), max(far, 0)) ** 2)
        if far <= (near := NEAREST_RADII * self.radius):
            raise DesignError(
                f"a probe of radius {self.radius:.3g} m has no room under a plate of {size:.3g} m "
                f"at x = {x:.3g} m: give a smaller probe_radius"
            )
        return x, near + (far - near) * share


def _least_modulus(function: Callable[[Floats], complex], point: Floats, bounds: Floats) -> Floats:
    """Gauss-Newton on two unknowns within `bounds`, which hold the lowest and the highest."""
    value = function(point)
    for _ in range(40):
        if abs(value) < 1e-9:
            break
        nudges = np.diag(np.where(point + 1e-5 < bounds[1], 1e-6, -1e-6))
        slopes = np.array([(function(point + each) - value) / each.sum() for each in nudges])
        downhill = -(slopes.conj() * value).real
        free = np.where(downhill > 0, point < bounds[1], point > bounds[0])
        jacobian = np.array([slopes.real, slopes.imag]) * free
        step = -np.linalg.lstsq(jacobian, [value.real, value.imag], rcond=None)[0]
        for share in 0.5 ** np.arange(12):
            after = np.clip(point + share * step, *bounds)
            if abs(value_after := function(after)) < abs(value) * (1 - 1e-6):
                point, value = after, value_after
                break
        else:
            break
    return point


def _explain(best: Design) -> str:
    feed, ohms, size = best.feed, best.impedance, extent(best.antenna)[1]
    peak = best.model.impedance(feed)
    if feed.y <= NEAREST_RADII * feed.radius * (1 + 1e-9):
        cause = (
            f"the resistance is {peak.real:.3g} ohm even with the probe beside the short; "
            "a thinner probe can stand nearer"
        )
    elif peak.real < best.line_impedance:
        cause = (
            f"the resistance peaks at only {peak.real:.3g} ohm; "
            "a narrower plate or less loss raises it"
        )
    else:
        cause = (
            f"the probe's reactance, {peak.imag:.3g} ohm, is more than the resonance can tune out; "
            "a lower height, a thicker probe or a narrower plate helps"
        )
    return (
        f"no feed matches {best.line_impedance:g} ohm at {best.frequency:.4g} Hz: {cause}. "
        f"The best is a plate of {size:.4g} m fed at x = {feed.x:.4g}, y = {feed.y:.4g} m, with "
        f"{ohms:.3g} ohm and a return loss of {best.return_loss_db:.1f} dB"
    )
