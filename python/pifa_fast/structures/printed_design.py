"""From a board and a frequency to a printed inverted-F that matches a line there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._helpers.checks import must_be, positive, require, whole
from .._helpers.ndarrays import Complexes, Floats
from .._search.feed_search import MATCHED_DB
from .._search.locus import LocusSearch, Try, quarter_wave, rounded
from .._search.on_board import warn_of_outcome
from ..antenna import Ground, _number
from ..formulas import return_loss_db
from .printed import Faces, printed_ifa
from .structure import Structure

_THINNEST_TRACE = 0.25e-3  # which any maker of boards can etch
_MOST_MEANDERS = 8
_MOST_LAYOUTS = 4


@dataclass(frozen=True)
class PrintedDesign:
    """A printed inverted-F, as `design_printed` returns it.

    Attributes:
        structure: the solved antenna on its board.
        sizes: what was chosen, as arguments of `printed_ifa`: `arm`, `trace` and `feed_offset` in
            metres, `meanders`, and their `depth` if there are any.
        frequency: at which it matches, in hertz.
        line_impedance: what it matches, in ohms.
    """

    structure: Structure
    sizes: dict[str, Any]
    frequency: float
    line_impedance: float

    @property
    def impedance(self) -> complex:
        """What the feed sees at `frequency`, in complex ohms."""
        return complex(self.structure.impedance(self.frequency))

    @property
    def return_loss_db(self) -> float:
        """How good the match is at `frequency`, in dB."""
        return float(return_loss_db(self.impedance, self.line_impedance))


def design_printed(
    frequency: float,
    ground: Ground,
    clearance: float,
    thickness: float,
    impedance: float = 50,
    *,
    eps_r: float,
    tan_delta: float,
    conductivity: float = math.inf,
    trace: float | None = None,
    meanders: int | None = None,
    faces: Faces = "top",
    refine: float = 1,
) -> PrintedDesign:
    """Finds the arm and the feed of a `printed_ifa` that match a line at one frequency.

    If the board cannot give 30 dB, a warning says what stands in the way, and the best is returned.

    Args:
        frequency: in hertz.
        ground: the ground's spans, in metres. The antenna lies beyond its edge of highest y.
        clearance: how far the board reaches beyond that edge, in metres.
        thickness: the board's, in metres.
        impedance: the feed line's, in ohms.
        eps_r, tan_delta, conductivity, faces, refine: as in `printed_ifa`.
        trace: the width of every track, in metres. By default it is a hundredth of a wavelength or
            a sixth of the clearance, and less if the meanders need the room.
        meanders: how often the arm dips. By default, as seldom as lets it fit the board's width.

    Returns:
        A `PrintedDesign`, with its `structure` and its `sizes`.

    Examples:
        >>> import pifa_fast as pf
        >>> ground, fr4 = pf.Ground(x=(0, 0.03), y=(-0.04, 0)), pf.materials.substrate("FR-4")
        >>> found = pf.design_printed(2.45e9, ground, clearance=0.008, thickness=0.0016, **fr4)
        >>> print(f"an arm of {1e3 * found.sizes['arm']:.0f} mm, {found.impedance.real:.0f} ohm")
        an arm of 19 mm, 50 ohm
    """
    frequency, impedance = positive("frequency", frequency), positive("impedance", impedance)
    if not isinstance(ground, Ground):
        raise TypeError(must_be("ground", "a Ground(x, y)", ground))
    clearance, thickness = (
        _number(*each, "length") for each in (("clearance", clearance), ("thickness", thickness))
    )
    free = quarter_wave(frequency)
    # A thin board holds little of the field, and a thick one half.
    filled = 0.5 * thickness / (thickness + 0.055 * free)
    quarter = quarter_wave(frequency, 1 + filled * (_number("eps_r", eps_r, "eps_r") - 1))
    layouts = _layouts(ground.x[1] - ground.x[0], clearance, free, trace, meanders)
    draw = partial(printed_ifa, ground, clearance, thickness=thickness, faces=faces, refine=refine)
    draw = partial(draw, eps_r=eps_r, tan_delta=tan_delta, conductivity=conductivity)

    results: dict[_Layout, tuple[Try[_Drawn], Try[_Drawn]]] = {}
    for _ in range(_MOST_LAYOUTS):
        layout = next(
            (each for each in layouts if each.path(each.longest) >= quarter),
            max(layouts, key=lambda each: each.path(each.longest)),
        )
        if layout in results:
            break
        search = _ArmSearch(frequency, impedance, draw, layout, quarter)
        best, last = results[layout] = search.run()
        if best.reflection <= 10 ** (-MATCHED_DB / 20):
            break
        # The last try tells how long the path really has to be.
        quarter = layout.path(last.solved.sizes["arm"]) * last.dip.frequency / frequency
        quarter *= 1.01 if last.limit == "longest" else 1
    best, last = min(results.values(), key=lambda result: result[0].rank)
    warn_of_outcome(best, frequency, impedance, _obstacle(last))
    return PrintedDesign(draw(**best.solved.sizes), best.solved.sizes, frequency, impedance)


class _Layout(NamedTuple):
    trace: float
    meanders: int
    leg: float
    longest: float  # of the arm, which ends a trace's width from the board's sides

    @property
    def depth(self) -> float:
        return rounded(0.7 * self.leg, 30 * self.leg)

    @property
    def beyond_feed(self) -> float:
        """The least of the arm past the feed's middle. Tracks keep their own width apart."""
        return self.trace * (4 * self.meanders + 3)

    @property
    def nearest(self) -> float:
        return self.trace + max(self.trace / 4, min(self.trace, _THINNEST_TRACE))

    @property
    def shortest(self) -> float:
        return self.beyond_feed + 1.5 * self.nearest

    def path(self, arm: float) -> float:
        """About a quarter wave. A meander's two sides partly undo each other."""
        return arm + 0.6 * self.leg + 0.85 * self.meanders * self.depth


def _layouts(
    width: float, clearance: float, quarter: float, trace: float | None, meanders: int | None
) -> list[_Layout]:
    """All that fit, with the widest tracks and the fewest meanders first."""
    usual = min(0.04 * quarter, clearance / 6, width / 12)
    traces = [rounded(each, 300 * each) for each in usual / np.array([1, 1.5, 2.5, 4])]
    traces = [each for each in traces if each >= _THINNEST_TRACE] or traces[:1]
    if trace is not None:
        traces = [_number("trace", trace, "length")]
        require(
            clearance > 2 * traces[0], "trace", f"under half the clearance, {clearance:g} m", trace
        )
    counts = (
        range(_MOST_MEANDERS + 1) if meanders is None else [whole("meanders", meanders, 0, 100)]
    )
    every = (
        _Layout(each, count, clearance - 2 * each, round(width - 2 * each, 12))
        for each in traces
        for count in counts
    )
    fitting = [each for each in every if each.shortest < each.longest]
    if not fitting:
        raise ValueError(
            f"a board {width:g} m wide has no room for {counts[0]} meanders of a trace of "
            f"{traces[-1]:g} m"
        )
    return fitting


class _Drawn(NamedTuple):
    structure: Structure
    sizes: dict[str, Any]


@dataclass
class _ArmSearch(LocusSearch[_Drawn]):
    draw: Callable[..., Structure]
    layout: _Layout
    quarter: float

    def run(self) -> tuple[Try[_Drawn], Try[_Drawn]]:
        arm = self.quarter - self.layout.path(0)
        return self.search(np.array([arm / self.quarter, math.log(0.13 * self.quarter)]), 0)

    def solve(self, point: Floats) -> _Drawn:
        layout, quarter = self.layout, self.quarter
        sizes: dict[str, Any] = {
            "arm": min(rounded(point[0] * quarter, 2 * quarter), layout.longest),
            "trace": layout.trace,
            "feed_offset": rounded(math.exp(point[1]), 2 * quarter),
            "meanders": layout.meanders,
        }
        sizes |= {"depth": layout.depth} if layout.meanders else {}
        return _Drawn(self.draw(**sizes), sizes)

    def impedance(self, solved: _Drawn, hertz: Floats) -> Complexes:
        return np.asarray(solved.structure.impedance(hertz))

    def same_mesh_up_to(self, solved: _Drawn) -> float:
        return solved.structure._engine.mesh_frequency(self.frequency)

    def limits(self, point: Floats) -> Floats:
        layout = self.layout
        sizes = np.divide([layout.shortest, layout.longest], self.quarter)
        furthest = np.clip(point[0], *sizes) * self.quarter - layout.beyond_feed
        return np.column_stack([sizes, np.log([layout.nearest, furthest])])


def _obstacle(last: Try[_Drawn]) -> str | None:
    sizes = last.solved.sizes
    where = f"an arm of {sizes['arm']:.4g} m with {sizes['meanders']} meanders matches near "
    where += f"{last.dip.frequency:.3g} Hz"
    return {
        "longest": f"{where}, and no more fits; a wider board, more clearance or a thinner trace "
        "lowers that",
        "shortest": f"{where}, and cannot be shorter; less clearance, fewer meanders or a thinner "
        "trace raises that",
        "nearest": "the resistance is too high even with the feed beside the short; a longer "
        "ground, less clearance or a thinner trace helps",
        "furthest": "the resistance is too low even with the feed far from the short; less "
        "clearance or less loss raises it",
        None: None,
    }[last.limit]
