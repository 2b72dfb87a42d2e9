"""Tolerances, and random samples of a design within them."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

import numpy as np

from .._arguments.checks import choice, must_be, positive, real, require, whole
from ..antenna import Antenna, Feed
from ._parameters import MOST_DESIGNS, Row, arguments_of, base_rows, number_in, require_parameter

Distribution: TypeAlias = Literal["normal", "uniform"]

_SHARE = 0.5, "a share from 0 to 0.5, as 0.05 for ±5 %"
_RANGES = {
    "permittivity": _SHARE,
    "thickness": _SHARE,
    "etch": (1e-3, "in metres, from 0 to 1e-3"),
    "parts": _SHARE,
    "capacitance": (1e-9, "in farads, from 0 to 1e-9"),
    "inductance": (1e-6, "in henries, from 0 to 1e-6"),
}


@dataclass(frozen=True, kw_only=True)
class Tolerances:
    """How far production may stray, each as the ± limit of a data sheet. 0 holds one fixed.

    Args:
        permittivity: of the board's dielectrics, as a share. All its layers vary together.
        thickness: of those layers, as a share. Masks and foils keep theirs.
        etch: of each edge of the copper, in metres. A track's width changes twice as much.
        parts: of each inductor, capacitor and resistor, as a share.
        capacitance: the least tolerance of a capacitor, in farads, unless `parts` is 0.
        inductance: the least tolerance of an inductor, in henries, unless `parts` is 0.
        of_parts: the share of single parts in place of those three, by name, as {"L2": 0.02}.
        sizes: for each named argument of a `build` function, in its own unit.
        distribution: "normal", or "uniform" between the limits.
        sigmas: how many standard deviations of a normal distribution a limit is.

    Examples:
        >>> import pifa_fast as pf
        >>> pf.Tolerances(permittivity=0.02, sizes={"arm": 1e-4}).thickness
        0.1
    """

    permittivity: float = 0.05
    thickness: float = 0.1
    etch: float = 25e-6
    parts: float = 0.05
    capacitance: float = 0.1e-12
    inductance: float = 0.1e-9
    of_parts: Mapping[str, float] = field(default_factory=dict)
    sizes: Mapping[str, float] = field(default_factory=dict)
    distribution: Distribution = "normal"
    sigmas: float = 3.0

    def __post_init__(self) -> None:
        choice("distribution", self.distribution, Distribution)
        vars(self)["sigmas"] = positive("sigmas", self.sigmas)
        for name, limits in _RANGES.items():
            vars(self)[name] = _tolerance(name, vars(self)[name], *limits)
        for kind, limits in ("of_parts", _SHARE), ("sizes", (1e300, "at least 0")):
            if not isinstance(given := vars(self)[kind], Mapping):
                raise TypeError(must_be(kind, "a dict from names to tolerances", given))
            vars(self)[kind] = {name: _tolerance(name, given[name], *limits) for name in given}


def _tolerance(name: str, given: Any, most: float, allowed: str) -> float:
    tolerance = real(f"the tolerance of {name}", given)
    require(0 <= tolerance <= most, f"the tolerance of {name}", allowed, given)
    return tolerance


def tolerance_samples(
    antenna: Antenna | Callable[..., Any] | Row,
    tolerances: Mapping[str, float],
    count: int,
    feed: Feed | None = None,
    *,
    distribution: Distribution = "normal",
    seed: int | None = 0,
    nominal: Row | None = None,
) -> list[dict[str, Any]]:
    """Scatters a design's parameters independently, as making it would.

    Args:
        antenna: the design as it was drawn: an antenna; a `build` function, as `tune` takes it; or
            a dict of such a function's arguments.
        tolerances: for each parameter, in its SI unit: the standard deviation, or the half width
            if the distribution is uniform.
        count: how many designs to draw.
        feed: the probe as it was drawn, if feed_x, feed_y or probe_radius has a tolerance.
        distribution: "normal" or "uniform".
        seed: the same one gives the same samples. None gives new ones each time.
        nominal: a function's arguments as they were drawn, where they are not its defaults. Every
            sample has them all.

    Returns:
        A list of dicts, as the `parameters` of `sweep`.

    Examples:
        >>> import pifa_fast as pf
        >>> def build(length=0.028, feed_y=0.007):
        ...     return pf.ModalModel(pf.RectangularPifa(length, 0.04, 0.003)), pf.Feed(0, feed_y)
        >>> samples = pf.tolerance_samples(build, {"length": 1e-4}, 20)
        >>> spread = pf.sweep(build, samples, progress=False)["best_match_frequency_hz"].std()
        >>> print(f"{spread / 1e6:.0f} MHz")
        7 MHz
    """
    if not isinstance(tolerances, Mapping):
        raise TypeError(must_be("tolerances", "a dict such as {'length': 1e-4}", tolerances))
    choice("distribution", distribution, Distribution)
    shape = whole("count", count, 1, MOST_DESIGNS), len(tolerances)
    if not isinstance(nominal, Mapping | None):
        raise TypeError(must_be("nominal", "a dict of sizes", nominal))
    base, fixed = _drawn(antenna, feed, tolerances, dict(nominal or {}))
    centres, widths = [], []
    for name, tolerance in tolerances.items():
        centres.append(number_in(base, name))
        widths.append(real(f"the tolerance of {name}", tolerance))
        require(
            math.isfinite(centres[-1]), name, "set and finite to have a tolerance", base.get(name)
        )
        require(0 <= widths[-1] < math.inf, f"the tolerance of {name}", "at least 0", tolerance)
    rng = np.random.default_rng(seed)
    unit = rng.standard_normal(shape) if distribution == "normal" else rng.uniform(-1, 1, shape)
    rows = (unit * widths + centres).tolist()
    return [fixed | dict(zip(tolerances, row, strict=True)) for row in rows]


def _drawn(
    design: Any, feed: Feed | None, named: Iterable[str], nominal: dict[str, Any]
) -> tuple[Row, dict[str, Any]]:
    """The values that are scattered, and those that every sample must repeat."""
    if isinstance(design, Antenna):
        for name in (*named, *nominal):
            require_parameter(name, design)
        return base_rows(design, feed)[0] | nominal, nominal
    if isinstance(design, Mapping):
        return {**design, **nominal}, {**design, **nominal}
    if not callable(design):
        allowed = "a RectangularPifa or SemicircularPifa, a function or a dict of sizes"
        raise TypeError(must_be("antenna", allowed, design))
    base = arguments_of(design, [*named, *nominal]) | nominal
    for name in set(named) - base.keys():
        raise ValueError(f"{name} has no default to scatter: give it in nominal={{{name!r}: ...}}")
    return base, nominal
