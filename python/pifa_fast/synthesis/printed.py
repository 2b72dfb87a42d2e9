"""From a board and a frequency to a printed inverted-F that matches a line there."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import choice, flag, must_be, positive, require, warn
from .._arguments.frequencies import ROUND_A_DESIGN
from ..antenna import Ground, _number
from ..circuits.lumped import Load, load_text
from ..circuits.stock import Series
from ..formulas import return_loss_db
from ..solutions.solution import Solution
from ..structures._printed_feed import Faces, least_offset, line_sizes
from ..structures._printed_inductor import Package, land_of
from ..structures.printed import printed_ifa, stackup_of
from ..structures.stackup import Stackup
from ..structures.structure import Structure
from ._arm_layout import layouts, likely_path
from ._arm_search import ArmSearch, best_of
from ._feed_search import MATCHED_DB as MATCHED_DB
from ._feed_search import USABLE_S11
from ._inductors import OR_AN_INDUCTOR, inductors_at, warn_of_self_resonance
from ._loaded_arm import COARSE, Draw, best_loaded
from ._loaded_layout import loaded_layout
from ._locus import Try
from ._on_board import warn_of_outcome

_Outcome: TypeAlias = tuple[Try[Any], str | None]  # the best try, and what stands in its way

_SURE_FIT = 1.2  # of the likely path: an arm with so much room needs no inductor


@dataclass(frozen=True)
class PrintedDesign:
    """A printed inverted-F, as `design_printed` returns it.

    Attributes:
        structure: the solved antenna on its board.
        sizes: what was chosen, as arguments of `printed_ifa`: `arm`, `leg`, `feed_offset` and
            `trace` in metres, `meanders`, the feed line's `line_width` and `line_gap`, and a
            `depth` and a `tap` if they are needed. An inductor adds `inductor`, `inductor_offset`
            and `package`.
        frequency: at which it matches, in hertz.
        line_impedance: what it matches, in ohms.
    """

    structure: Structure
    sizes: dict[str, Any]
    frequency: float
    line_impedance: float

    @property
    def impedance(self) -> complex:
        """The input impedance at `frequency`, in complex ohms."""
        return complex(self.structure.impedance(self.frequency))

    @property
    def return_loss_db(self) -> float:
        """The return loss at `frequency`, in dB."""
        return float(return_loss_db(self.impedance, self.line_impedance))

    @property
    def inductor(self) -> Load | None:
        """The part in the arm, or None if it needs none."""
        return self.sizes.get("inductor")

    @property
    def inductor_loss(self) -> float:
        """The share of the accepted power that the inductor turns into heat, from 0 to 1."""
        if self.inductor is None:
            return 0.0
        solution = self.solve(self.frequency)
        load, hertz = self.inductor, np.array([self.frequency])
        above, below = load._law(hertz)
        ohms = complex(above[0] / below[0])
        as_feed = solution._circuit.changed({self.inductor_port: None}, None)
        (z11, z12), (z21, z22) = solution._solver.impedances(as_feed, hertz)[0]
        amperes = z21 / (z22 + ohms)  # in the part, for 1 A at the feed
        return float(abs(amperes) ** 2 * ohms.real / (z11 - z12 * amperes).real)

    @property
    def inductor_port(self) -> int | None:
        """The index of its port, by which `with_circuit` tries other values; or None."""
        return None if self.inductor is None else 1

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
        return self.structure.solve(band, executor=executor).with_circuit(z0=self.line_impedance)


def design_printed(
    frequency: float,
    ground: Ground,
    clearance: float,
    thickness: float | None = None,
    impedance: float = 50,
    *,
    stackup: Stackup | str | None = None,
    eps_r: float | None = None,
    tan_delta: float | None = None,
    conductivity: float = math.inf,
    trace: float | None = None,
    meanders: int | None = None,
    faces: Faces = "top",
    refine: float = 1,
    feed_line: bool = True,
    line_gap: float | None = None,
    inductor: bool | None = None,
    values: Series = "E24",
    inductor_q: float = 40,
    library: Any = None,
    package: Package = "0402",
) -> PrintedDesign:
    """Finds the arm, the legs and the feed of a `printed_ifa` that match a line at one frequency.

    If the board cannot give 30 dB, a warning says what stands in the way, and the best is returned.

    Args:
        frequency: in hertz.
        ground: the ground's spans, in metres. The antenna lies beyond its edge of highest y.
        clearance: the depth of the ground keep-out beyond that edge, in metres.
        thickness: the board's in metres, unless a `stackup` is given.
        impedance: the feed line's, in ohms.
        stackup, eps_r, tan_delta, conductivity, faces, refine: as in `printed_ifa`.
        trace: the width of every track, in metres. By default it is a hundredth of a wavelength or
            a sixth of the clearance, and down to 0.25 mm if the match needs that.
        meanders: how often the arm dips. By default, as seldom as lets it fit the board's width.
        feed_line: whether the start of a line of that impedance is part of the antenna, so that
            the match holds when the line is routed. Without it, the port lies at the feed's foot.
        line_gap: from a coplanar line to the ground beside it, in metres. By default it is 0.2 mm
            wherever that can give the impedance.
        inductor: whether an arm that does not fit gets an inductor in series. With True it gets
            one if it is too short when straight, or with the `meanders` that are given. By default
            it gets one, with a warning, only if copper alone cannot give 10 dB.
        values, inductor_q: the inductor's series, "E6", "E12" or "E24", and its Q.
        library: makers' models to choose from instead: a folder, or a list of `PartModel`.
        package: its size, "0402" or "0603".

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
    clearance = _number("clearance", clearance, "length")
    stackup = stackup_of(stackup, thickness, eps_r, tan_delta, conductivity)
    choice("faces", faces, Faces)
    has_line = flag("feed_line", feed_line)
    require(has_line or line_gap is None, "line_gap", "left out with no feed line", line_gap)
    line = line_sizes(impedance, stackup, faces, line_gap) if has_line else {}
    path, width = likely_path(frequency, stackup), ground.x[1] - ground.x[0]
    choices = layouts(width, clearance, path, trace, meanders, partial(least_offset, line))
    draw = partial(printed_ifa, ground, clearance, stackup=stackup, faces=faces, refine=refine)
    draw = partial(draw, **line)
    asked = None if inductor is None else flag("inductor", inductor)
    land, stock = land_of(package), inductors_at(frequency, values, inductor_q, library)

    def in_copper() -> _Outcome:
        return best_of(choices, partial(ArmSearch, frequency, impedance, draw), path)

    def with_inductor() -> _Outcome | None:
        def on_mesh(factor: float) -> Draw:
            return lambda **sizes: (draw(**sizes, package=package, refine=factor * refine), 1)

        draws, loaded = (on_mesh(COARSE), on_mesh(1)), loaded_layout(choices, land)
        return best_loaded(frequency, impedance, draws, loaded, stock, meanders is None)

    may_be_short = choices[0].paths(0)[1] < _SURE_FIT * path
    if asked and may_be_short:
        best, obstacle = with_inductor() or in_copper()
    elif may_be_short:
        best, obstacle = _copper_first(in_copper, with_inductor if asked is None else None)
    else:
        best, obstacle = in_copper()
    warn_of_outcome(best, frequency, impedance, obstacle)
    sizes = best.solved.sizes
    if "inductor_offset" in sizes:
        warn_of_self_resonance(best.solved.part, frequency)
        sizes = sizes | {"inductor": best.solved.part.load, "package": package}
    return PrintedDesign(draw(**sizes), sizes | line, frequency, impedance)


def _copper_first(
    in_copper: Callable[[], _Outcome], with_inductor: Callable[[], _Outcome | None] | None
) -> _Outcome:
    """An inductor comes unasked only in place of an error, or of a design that is of no use."""
    failure = None
    try:
        best, obstacle = in_copper()
    except ValueError as error:
        failure = error
    if with_inductor and (failure or best.reflection > USABLE_S11):
        with suppress(ValueError):  # which says less than the copper's own obstacle
            loaded = with_inductor()
            if loaded and loaded[0].reflection <= USABLE_S11:
                warn(
                    "copper alone gives no match on this board, so the arm has an inductor in "
                    f"series, {load_text(loaded[0].solved.part.load)}: inductor=True goes "
                    "straight to such a design, and inductor=False forbids it"
                )
                return loaded
    elif not failure and obstacle and best.limit == "longest":
        obstacle += OR_AN_INDUCTOR
    if failure:
        raise failure
    return best, obstacle
