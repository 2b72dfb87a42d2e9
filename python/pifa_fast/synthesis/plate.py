"""From a frequency to a plate and a feed that match a line there."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import choice, collected_warnings, positive, real, require, warn, warn_each
from .._arguments.frequencies import ROUND_A_DESIGN
from ..antenna import (
    DEFAULT_PROBE_RADIUS,
    Antenna,
    Cutout,
    Feed,
    Fill,
    Ground,
    Pin,
    RectangularPifa,
    SemicircularPifa,
    extent,
    has_full_short,
    require_ground,
)
from ..formulas import return_loss_db
from ..models.full_wave import FullWaveModel
from ..models.modal import ModalModel
from ..models.model import Model, require_model_maker
from ..solutions.solution import Solution
from ..structures.parts import AnyBlock, AnySheet
from ._feed_search import MATCHED_DB as MATCHED_DB
from ._feed_search import NEAREST_RADII as NEAREST_RADII
from ._feed_search import FeedSearch, Found, feed_range, half_bandwidth, is_beside_short
from ._locus import quarter_wave
from ._on_board import Probe, matched_plate
from ._plate_choice import Given, plates_to_try

Shape: TypeAlias = Literal["rectangular", "semicircular"]


@dataclass(frozen=True)
class Design:
    """A plate and its feed, as `design` returns them.

    Attributes:
        model: the solved antenna.
        feed: where the probe stands.
        frequency: at which they match, in hertz.
        line_impedance: what they match, in ohms.
    """

    model: Model
    feed: Feed
    frequency: float
    line_impedance: float

    @property
    def antenna(self) -> Antenna:
        """The plate, with its sizes in metres."""
        return self.model.antenna

    @property
    def impedance(self) -> complex:
        """The input impedance at `frequency`, in complex ohms."""
        return complex(self.model.impedance(self.feed, self.frequency))

    @property
    def return_loss_db(self) -> float:
        """The return loss at `frequency`, in dB."""
        return float(return_loss_db(self.impedance, self.line_impedance))

    def solve(self, band: ArrayLike | None = None, *, executor: Any = None) -> Solution:
        """Solves the design over a band, on lines of its `line_impedance`.

        Args:
            band: in hertz: (low, high), one frequency, or all those of a sweep. By default it
                reaches 15 % to either side of `frequency`.
            executor: as for `Structure.solve`.

        Returns:
            A `Solution`.
        """
        band = np.multiply(ROUND_A_DESIGN, self.frequency) if band is None else band
        return self.model.solve(band, self.feed, executor=executor).with_circuit(
            z0=self.line_impedance
        )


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
    ground: Ground | None = None,
    refine: float = 1,
    cutouts: Sequence[Cutout] = (),
    pins: Sequence[Pin] = (),
    fill: Fill = "board",
    sheets: Sequence[AnySheet] = (),
    blocks: Sequence[AnyBlock] = (),
) -> Design:
    """Finds the plate's length or radius, and the feed, that match a line at one frequency.

    `ground`, or any argument after it, chooses `FullWaveModel`. A width and a short that are not
    given are then chosen to fit the board. If it cannot give 30 dB, a warning says what stands in
    the way, and the best design is returned.

    Args:
        frequency: in hertz.
        height: the gap between the ground and the plate, in metres.
        shape: "rectangular" or "semicircular".
        impedance: the feed line's, in ohms.
        width: a rectangle's, in metres.
        aspect: its width over its length, in place of `width`. With neither, and no
            board, that is 2.
        eps_r, tan_delta, conductivity, thickness, short_width, short_offset: as in
            `RectangularPifa`.
        feed_x: where the feed stands along the short, in metres. By default it faces the short's
            middle if that matches, and else stands wherever on the plate it matches best.
        probe_radius: in metres.
        model: makes a model of an antenna.
        ground: the board, in the antenna's coordinates. The plate stays over it.
        refine, sheets, blocks: as in `FullWaveModel`.
        cutouts, pins, fill: as in `RectangularPifa`. They stay where they are as the plate grows.

    Returns:
        A `Design`, with its `antenna`, `feed` and `model`.

    Raises:
        DesignError: if the return loss cannot reach 30 dB, with any model but the full-wave one.

    Examples:
        >>> import pifa_fast as pf
        >>> found = pf.design(868e6, height=0.005, width=0.06, **pf.materials.metal("copper"))
        >>> print(f"{1e3 * found.antenna.length:.1f} mm, {found.impedance.real:.0f} ohm")
        79.7 mm, 50 ohm
        >>> module = pf.design(2.45e9, height=0.005, ground=pf.Ground((-0.015, 0.015), (0, 0.05)))
        >>> print(f"{1e3 * module.antenna.length:.0f} by {1e3 * module.antenna.width:.0f} mm")
        16 by 21 mm
    """
    frequency, impedance = positive("frequency", frequency), positive("impedance", impedance)
    radius = Feed(0, 0, positive("probe_radius", probe_radius)).radius
    choice("shape", shape, Shape)
    require_model_maker(model)
    materials = height, eps_r, tan_delta, conductivity, thickness
    plate = RectangularPifa(1, 1, *materials, cutouts=cutouts, pins=pins, fill=fill)
    given = Given(width, aspect, short_width, short_offset)
    require(width is None or aspect is None, "aspect", "left out if width is given", aspect)
    parts = {"cutouts": plate.cutouts, "pins": plate.pins, "fill": fill != "board" and fill}
    if shape == "semicircular":
        unset = {
            name: value or None for name, value in (parts | {"short_offset": short_offset}).items()
        }
        for name, value in (given._asdict() | unset).items():
            require(value is None, name, "left out for a semicircle", value)
    like = SemicircularPifa(1, *materials) if shape == "semicircular" else plate

    require_ground(ground)
    if model is FullWaveModel or any((ground, refine != 1, sheets, blocks, *parts.values())):
        allowed = "left out with a ground, cutouts, pins or other parts, which need FullWaveModel"
        require(model in (ModalModel, FullWaveModel), "model", allowed, model)
        probe = Probe(radius, None if feed_x is None else real("feed_x", feed_x))
        on_board = partial(
            FullWaveModel, ground=ground, refine=refine, sheets=sheets, blocks=blocks
        )
        choices = plates_to_try(like, given.checked(), ground, frequency, radius)
        solved, feed = matched_plate(choices, on_board, ground, probe, frequency, impedance)
        warn_each(solved._engine.warnings())
        solved._warn_of_use(frequency, feed)
        return Design(solved, feed, frequency, impedance)

    if shape == "semicircular":
        plates = _Plates(lambda size: SemicircularPifa(size, *materials), 0)
    else:
        plates = _rectangles(*given, materials)
    quarter = quarter_wave(frequency, like.eps_r)
    found = _Search(plates, model, frequency, quarter, impedance, radius, feed_x).best()
    best = Design(model(found.model.antenna), found.feed, frequency, impedance)
    if best.return_loss_db < MATCHED_DB:
        raise DesignError(_explain(best), best)
    best.model._warn_of_match(best.feed, frequency, impedance)
    return best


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
    ratio = 2.0 if aspect is None else positive("aspect", aspect)
    smallest = 0.0
    if width is None and short_width is not None:
        strip = positive("short_width", short_width)
        smallest = (strip + 2 * abs(real("short_offset", short_offset))) / ratio

    def at(length: float) -> Antenna:
        across = ratio * length if width is None else width
        return RectangularPifa(length, across, *materials, short_width, short_offset)

    return _Plates(at, smallest)


def _checked_x(antenna: Antenna, feed_x: float | None, radius: float) -> float | None:
    half, size = extent(antenna)
    x = 0.0 if feed_x is None else real("feed_x", feed_x)
    require(abs(x) < half, "feed_x", f"on the plate, within {half:.4g} m of its middle", x)
    near, far = feed_range(antenna, x, radius)
    if far <= near:
        raise DesignError(
            f"a probe of radius {radius:.3g} m has no room under a plate of {size:.3g} m "
            f"at x = {x:.3g} m: give a smaller probe_radius"
        )
    return None if feed_x is None else x


@dataclass
class _Search:
    plates: _Plates
    make_model: Callable[[Antenna], Model]
    frequency: float
    quarter_wave: float
    impedance: float
    radius: float
    feed_x: float | None
    model: Callable[[float], Model] = field(init=False)

    def __post_init__(self) -> None:
        self.model = lru_cache(4)(self._quiet_model)

    def best(self) -> Found:
        size = self._resonant_size()
        first = self._feed_search(size).best()
        if first.is_usable or self.feed_x is not None or has_full_short(first.model.antenna):
            return first
        higher = self._further_up(1.25 * size)
        if not higher or not higher.is_usable:
            return first
        warn(
            f"at its first resonance no feed gives this short more than "
            f"{-20 * math.log10(first.reflection):.1f} dB, so the plate is "
            f"{extent(higher.model.antenna)[1] / size:.1f} times as long and works above it, with "
            "another pattern. A wider short or a thinner probe allows the smaller plate"
        )
        return higher

    def _resonant_size(self) -> float:
        """Finds the resonant size by the secant method, on the logarithms of size and frequency."""
        quarter_wave = self.quarter_wave
        width = getattr(self.plates.at(max(quarter_wave, self.plates.smallest)), "width", 0)
        least = max(self.plates.smallest, quarter_wave / 20, width / 40)
        size, steepness = max(quarter_wave, least), 1.0
        excess = self._excess(size)
        for _ in range(30):
            if size == least and excess < 0:
                # The first plate's warnings may show a slip of units.
                self.make_model(self.plates.at(max(quarter_wave, least)))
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

    def _feed_search(self, size: float) -> FeedSearch:
        """The match lies above the resonance, so the plate grows from `size`."""

        def tuned(growth: float) -> tuple[Model, float]:
            return self.model(max(size * math.exp(growth), self.plates.smallest)), self.frequency

        x = _checked_x(self.plates.at(size), self.feed_x, self.radius)
        return FeedSearch(tuned, half_bandwidth(self.model(size)), self.impedance, self.radius, x)

    def _further_up(self, least: float) -> Found | None:
        # A plate far wider than long needs many modes.
        shortest = max(least, extent(self.plates.at(least))[0] / 4)
        growths = np.arange(0, math.log(1.3 * self.quarter_wave / shortest), 0.025)
        try:
            return self._feed_search(shortest).best_further_up(growths)
        except ValueError:  # such a plate is beyond the model
            return None

    def _quiet_model(self, size: float) -> Model:
        with collected_warnings():  # of a size that is only tried
            model = self.make_model(self.plates.at(size))
        if model._needs_feed:
            raise ValueError("model must make one that needs no feed: for a board, give ground=")
        return model

    def _excess(self, size: float) -> float:
        return math.log(self.model(size).resonance().frequency / self.frequency)


def _explain(best: Design) -> str:
    feed, ohms, size = best.feed, best.impedance, extent(best.antenna)[1]
    peak = best.model.impedance(feed)
    if is_beside_short(best.antenna, feed):
        cause = (
            f"the resistance is {peak.real:.3g} ohm even with the probe beside the short; "
            "a thinner probe can stand nearer"
        )
        cause += "" if has_full_short(best.antenna) else ", and a wider short lowers it"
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
