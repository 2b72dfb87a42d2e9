"""Parts of any outline or at any angle, in metres."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING

import numpy as np

from .._arguments.checks import require
from .._arguments.ndarrays import Floats
from ..antenna import _number
from ..circuits.lumped import Load, MatchingNetwork
from ._part_checks import (
    Ring,
    Span,
    checked_dielectric,
    checked_metal,
    checked_outline,
    checked_point,
    checked_termination,
    rising_span,
)

if TYPE_CHECKING:
    import skrf


def rings_at(z: float, *rings: Ring) -> list[Floats]:
    return [np.column_stack([ring, np.full(len(ring), z)]) for ring in rings]


@dataclass(frozen=True)
class Polygon:
    """Horizontal metal of any outline. Sheets that touch or overlap are one conductor.

    Args:
        points: the outline's (x, y) in metres, in either winding, closed or not; or a shapely
            polygon, whose holes count.
        z: its level, in metres.
        holes: outlines that are cut from it. They lie inside it, and apart from each other.
        thickness, conductivity, solid: as for a `Sheet`.

    Examples:
        >>> import pifa_fast as pf
        >>> import shapely
        >>> centre = shapely.Point(0, 0)
        >>> ring = pf.Polygon(centre.buffer(0.012) - centre.buffer(0.01), z=0, thickness=35e-6)
        >>> len(ring.points), len(ring.holes)
        (64, 1)
    """

    points: Ring
    z: float
    holes: Sequence[Ring] = ()
    thickness: float = 0.0
    _: KW_ONLY
    conductivity: float | None = None
    solid: bool = False

    def __post_init__(self) -> None:
        owner = "the polygon's "
        vars(self).update(
            checked_outline(owner, self.points, self.holes, 2),
            **checked_metal(owner, self),
            z=_number(f"{owner}z", self.z, "x"),
        )

    @property
    def _rings(self) -> list[Floats]:
        return rings_at(self.z, self.points, *self.holes)


@dataclass(frozen=True)
class Facet:
    """A flat polygon of metal at any slant.

    Args:
        points: the outline's (x, y, z) in metres, in one plane, in either winding, closed or not.
        holes: outlines in that plane that are cut from it.
        thickness, conductivity, solid: as for a `Sheet`.
    """

    points: Ring
    _: KW_ONLY
    holes: Sequence[Ring] = ()
    thickness: float = 0.0
    conductivity: float | None = None
    solid: bool = False

    def __post_init__(self) -> None:
        owner = "the facet's "
        vars(self).update(
            checked_outline(owner, self.points, self.holes, 3), **checked_metal(owner, self)
        )

    @property
    def _rings(self) -> list[Floats]:
        return [np.array(ring) for ring in (self.points, *self.holes)]


@dataclass(frozen=True)
class Prism:
    """A dielectric of any outline, with vertical walls.

    Args:
        points: the outline, as for a `Polygon`.
        z: (low, high), in metres.
        eps_r, tan_delta, frequency: as for a `Block`.
        holes: outlines that are cut through it.
    """

    points: Ring
    z: Span
    eps_r: float
    tan_delta: float = 0.0
    holes: Sequence[Ring] = ()
    _: KW_ONLY
    frequency: float | None = None

    def __post_init__(self) -> None:
        owner = "the prism's "
        vars(self).update(
            checked_outline(owner, self.points, self.holes, 2),
            **checked_dielectric(owner, self),
            z=rising_span(f"{owner}z", self.z),
        )

    @property
    def _rings(self) -> list[Floats]:
        return rings_at(self.z[0], self.points, *self.holes)


@dataclass(frozen=True)
class StripPort:
    """A lumped port at any angle: a horizontal strip across a gap in the metal.

    Its two ends touch metal, and nothing else of it does. Its current counts from `start` to `end`.

    Args:
        start: the (x, y, z) of the middle of one end, in metres.
        end: that of the other end, at the same z.
        width: in metres.
        load, network: as for a `Port`.
    """

    start: Sequence[float]
    end: Sequence[float]
    width: float
    _: KW_ONLY
    load: Load | None = None
    network: skrf.Network | MatchingNetwork | None = None

    def __post_init__(self) -> None:
        start = checked_point("the port's start", self.start)
        end = checked_point("the port's end", self.end)
        length = math.dist(start, end)
        require(length > 0, "the port's end", "apart from its start", end)
        allowed = f"level with its start, at z = {start[2]:g} (a Port may be vertical)"
        require(abs(end[2] - start[2]) <= 1e-6 * length, "the port's end", allowed, end)
        vars(self).update(
            checked_termination(self),
            start=start,
            end=(*end[:2], start[2]),
            width=_number("the port's width", self.width, "width"),
        )

    @property
    def radius(self) -> float:
        """0, since only a `Port` can be a round probe."""
        return 0.0

    @property
    def _ends(self) -> Floats:
        x, y, _ = np.subtract(self.end, self.start) / math.dist(self.start, self.end)
        aside = np.array([-y, x, 0]) * self.width / 2
        return np.array([[point - aside, point + aside] for point in (self.start, self.end)])
