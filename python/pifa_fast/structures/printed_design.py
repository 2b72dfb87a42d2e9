"""From a board and a frequency to a printed inverted-F that matches a line there."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .._helpers.checks import must_be, positive
from .._helpers.ndarrays import Complexes, Floats
from .._search.arm_layout import Layout, layouts, likely_path
from .._search.feed_search import MATCHED_DB
from .._search.locus import LocusSearch, Try
from .._search.on_board import warn_of_outcome
from ..antenna import Ground, _number
from ..formulas import return_loss_db
from .printed import Faces, printed_ifa
from .structure import Structure

_MOST_LAYOUTS = 4


@dataclass(frozen=True)
class PrintedDesign:
    """A printed inverted-F, as `design_printed` returns it.

    Attributes:
        structure: the solved antenna on its board.
        sizes: what was chosen, as arguments of `printed_ifa`: `arm`, `leg`, `feed_offset` and
            `trace` in metres, `meanders`, and their `depth` if there are any.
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
    """Finds the arm, the legs and the feed of a `printed_ifa` that match a line at one frequency.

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
        an arm of 21 mm, 50 ohm
    """
    frequency, impedance = positive("frequency", frequency), positive("impedance", impedance)
    if not isinstance(ground, Ground):
        raise TypeError(must_be("ground", "a Ground(x, y)", ground))
    clearance, thickness = (
        _number(*each, "length") for each in (("clearance", clearance), ("thickness", thickness))
    )
    path = likely_path(frequency, thickness, _number("eps_r", eps_r, "eps_r"))
    choices = layouts(ground.x[1] - ground.x[0], clearance, path, trace, meanders)
    draw = partial(printed_ifa, ground, clearance, thickness=thickness, faces=faces, refine=refine)
    draw = partial(draw, eps_r=eps_r, tan_delta=tan_delta, conductivity=conductivity)

    results: dict[Layout, tuple[Try[_Drawn], Try[_Drawn]]] = {}
    place = 0.0
    for _ in range(_MOST_LAYOUTS):
        layout = _first_that_reaches(choices, path, place)
        if layout in results:
            break
        start = np.array([path / layout.scale, place])
        search = _ArmSearch(frequency, impedance, draw, layout)
        best, last = results[layout] = search.search(start, np.diag([-0.8, 0.3]))
        if best.reflection <= 10 ** (-MATCHED_DB / 20):
            break
        # The last try tells how long the path really has to be.
        path, place = 1.02 * layout.scale * (last.point[0] + last.miss[0] / 0.8), last.point[1]
    best, last = min(results.values(), key=lambda result: result[0].rank)
    warn_of_outcome(best, frequency, impedance, _obstacle(last) or _obstacle(best))
    return PrintedDesign(draw(**best.solved.sizes), best.solved.sizes, frequency, impedance)


def _first_that_reaches(choices: list[Layout], path: float, place: float) -> Layout:
    def shortfall(layout: Layout) -> float:
        return max(path - layout.paths(float(np.clip(place, *layout.places)))[1], 0)

    return min(choices, key=shortfall)


class _Drawn(NamedTuple):
    structure: Structure
    sizes: dict[str, Any]


@dataclass
class _ArmSearch(LocusSearch[_Drawn]):
    draw: Callable[..., Structure]
    layout: Layout

    def solve(self, point: Floats) -> _Drawn:
        sizes = self.layout.sizes(point[0] * self.layout.scale, point[1])
        return _Drawn(self.draw(**sizes), sizes)

    def impedance(self, solved: _Drawn, hertz: Floats) -> Complexes:
        return np.asarray(solved.structure.impedance(hertz))

    def same_mesh_up_to(self, solved: _Drawn) -> float:
        return solved.structure._engine.mesh_frequency(self.frequency)

    def limits(self, point: Floats) -> Floats:
        layout = self.layout
        paths = layout.paths(float(np.clip(point[1], *layout.places)))
        return np.column_stack([np.divide(paths, layout.scale), layout.places])


def _obstacle(last: Try[_Drawn]) -> str | None:
    sizes = last.solved.sizes
    where = f"an arm of {sizes['arm']:.4g} m with {sizes['meanders']} meanders has its dip near "
    where += f"{last.dip.frequency:.3g} Hz"
    return {
        "longest": f"{where}, and no more fits; a wider board, more clearance or a thinner trace "
        "lowers that",
        "shortest": f"{where}, and cannot be shorter; less clearance, fewer meanders or a thinner "
        "trace raises that",
        "nearest": "the resistance is too high even with the feed beside the short; a longer "
        "ground, more clearance or a thinner trace helps",
        "furthest": "the resistance is too low even with the feed far from the short and the arm "
        "near the ground; a ground of another length or less loss raises it",
        None: None,
    }[last.limit]
