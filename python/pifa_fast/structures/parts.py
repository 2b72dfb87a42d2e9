"""What a `Structure` is made of, in metres. A span is (low, high), or one number where flat."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import numpy as np

from .._arguments.checks import choice, listed_parts, real, require
from .._arguments.ndarrays import Floats
from ..antenna import Cutout, _number
from ..circuits.lumped import Load, MatchingNetwork
from ._part_checks import (
    Span,
    checked_dielectric,
    checked_metal,
    checked_placement,
    checked_span,
    checked_termination,
    rising_span,
)
from .polygons import Facet, Polygon, Prism, StripPort, rings_at

if TYPE_CHECKING:
    import skrf

Axis: TypeAlias = Literal["x", "y", "z"]
Shape: TypeAlias = Literal["rectangle", "half_disc", "rim"]

_ARC_POINTS = 361


def _set_spans(part: Any, prefix: str) -> str:
    """Returns the axes along which the part extends by more than rounding."""
    spans = {axis: checked_span(prefix + axis, getattr(part, axis)) for axis in "xyz"}
    rounding = 1e-6 * max(high - low for low, high in spans.values())
    for axis, (low, high) in spans.items():
        require(high - low >= -rounding, prefix + axis, "a pair (low, high)", (low, high))
        vars(part)[axis] = low, max(low, high)
    return "".join(axis for axis, (low, high) in spans.items() if high - low > rounding)


def _spans_of(part: Any) -> tuple[Span, Span, Span]:
    return part.x, part.y, part.z


def corners_of(box: Any) -> list[tuple[float, float]]:
    (left, right), (near, far) = box.x, box.y
    return [(left, near), (right, near), (right, far), (left, far)]


@dataclass(frozen=True)
class Sheet:
    """A rectangle of metal, flat along one axis. Sheets that touch or overlap are one conductor.

    Args:
        x: (low, high) in metres, or one number where it is flat.
        y, z: as for x.
        thickness: a foil's, in metres. It needs no cells. It grows outward from a dielectric's
            face, and elsewhere both ways. 0 is far thinner than the gaps, but many skin depths.
        cutouts: rectangles cut from a horizontal sheet.
        shape: "half_disc" fills x and y from the straight edge at the lowest y, and "rim" is the
            wall on its arc.
        solid: whether it is a face of solid metal, whose current flows on one side.
        conductivity: in S/m, where its metal is not the structure's.
    """

    x: Span
    y: Span
    z: Span
    _: KW_ONLY
    thickness: float = 0.0
    cutouts: Sequence[Cutout] = ()
    shape: Shape = "rectangle"
    solid: bool = False
    conductivity: float | None = None

    def __post_init__(self) -> None:
        choice("the sheet's shape", self.shape, Shape)
        extended = _set_spans(self, "the sheet's ")
        allowed = "flat along exactly one axis (Sheet.box makes a box of metal)"
        require(len(extended) == 2 + (self.shape == "rim"), "a sheet", allowed, _spans_of(self))
        vars(self).update(
            checked_metal("the sheet's ", self),
            cutouts=listed_parts("cutouts", self.cutouts, Cutout),
        )

    @property
    def _rings(self) -> list[Floats]:
        (left, right), (near, far), (low, high) = _spans_of(self)
        line: Any = corners_of(self)
        if self.shape != "rectangle":
            arc = (far - near) * np.exp(1j * np.linspace(0, np.pi, _ARC_POINTS))
            line = np.column_stack([(left + right) / 2 + arc.real, near + arc.imag])
        if self.shape != "rim":
            if high - low <= min(right - left, far - near):
                return rings_at(low, line, *map(corners_of, self.cutouts))
            line = line[::2]
        return [np.vstack([*rings_at(low, line), *rings_at(high, line[::-1])])]

    @classmethod
    def box(cls, x: Span, y: Span, z: Span, *, conductivity: float | None = None) -> list[Sheet]:
        """Makes a closed box of metal, such as a shield can or a battery.

        Args:
            x: (low, high), in metres.
            y: likewise.
            z: likewise.
            conductivity: in S/m, where its metal is not the structure's.

        Returns:
            Its six faces.
        """
        spans = {
            axis: rising_span(f"the box's {axis}", span)
            for axis, span in zip("xyz", (x, y, z), strict=True)
        }
        faces = (spans | {axis: (end, end)} for axis in "zxy" for end in spans[axis])
        return [cls(*face.values(), conductivity=conductivity) for face in faces]


@dataclass(frozen=True)
class Block:
    """A box of dielectric. Metal may lie on it, in it or pass through it.

    Args:
        x: (low, high), in metres.
        y, z: as for x.
        eps_r: its relative permittivity.
        tan_delta: its loss tangent.
        frequency: in hertz, where `eps_r` and `tan_delta` hold. At other frequencies they follow
            the causal model of Djordjevic and Sarkar. With None they hold at all frequencies.
    """

    x: Span
    y: Span
    z: Span
    eps_r: float
    tan_delta: float = 0.0
    _: KW_ONLY
    frequency: float | None = None

    def __post_init__(self) -> None:
        extended = _set_spans(self, "the block's ")
        require(extended == "xyz", "a block", "a span along each of x, y and z", _spans_of(self))
        vars(self).update(checked_dielectric("the block's ", self))

    @property
    def _rings(self) -> list[Floats]:
        return rings_at(self.z[0], corners_of(self))


@dataclass(frozen=True)
class Port:
    """A lumped port: a flat strip across a gap in the metal, for a source or a load.

    Its two ends touch metal, and nothing else of it does. Its current counts along `axis`.

    Args:
        x: (low, high) in metres, or one number where it is flat.
        y, z: as for x.
        axis: "x", "y" or "z": the way across the gap.
        radius: in metres. It makes the port a round probe along z, driven at its foot, and x and
            y are then single numbers.
        load: a `Load` that terminates it. It then takes no source, and has no place in the
            S-parameters.
        network: a `skrf.Network` with two ports that stands before it. Port 2 faces the antenna.
    """

    x: Span
    y: Span
    z: Span
    axis: Axis
    _: KW_ONLY
    radius: float = 0.0
    load: Load | None = None
    network: skrf.Network | MatchingNetwork | None = None

    def __post_init__(self) -> None:
        choice("the port's axis", self.axis, Axis)
        extended, radius = _set_spans(self, "the port's "), real("the port's radius", self.radius)
        if radius:
            _number("the port's radius", radius, "radius")
            require(extended == self.axis == "z", "a round port", "a line along z", _spans_of(self))
        else:
            allowed = f"a flat strip, with a length along its axis {self.axis} and a width"
            require(
                len(extended) == 2 and self.axis in extended, "a port", allowed, _spans_of(self)
            )
        vars(self).update(checked_termination(self), radius=radius)

    @property
    def _ends(self) -> Floats:
        ends, along = np.array([np.transpose(_spans_of(self))] * 2), "xyz".index(self.axis)
        ends[:, :, along] = np.reshape(getattr(self, self.axis), (2, 1))
        return ends


AnySheet: TypeAlias = Sheet | Polygon | Facet
AnyBlock: TypeAlias = Block | Prism
AnyPort: TypeAlias = Port | StripPort


@dataclass(frozen=True)
class Via:
    """A round vertical wire. It is joined to every horizontal sheet that it meets.

    Args:
        x: in metres.
        y: in metres.
        z: (low, high), in metres.
        radius: in metres.
    """

    x: float
    y: float
    z: Span
    radius: float

    def __post_init__(self) -> None:
        for name in ("x", "y", "radius"):
            vars(self)[name] = _number(f"the via's {name}", vars(self)[name], name)
        vars(self)["z"] = rising_span("the via's z", self.z)


@dataclass(frozen=True)
class Group:
    """Parts in axes of their own, which are turned and moved together.

    Args:
        sheets: in its own axes.
        blocks: in its own axes.
        position: the x and y of its origin, in metres.
        rotation: anticlockwise about that origin, in radians.
    """

    sheets: Sequence[AnySheet]
    blocks: Sequence[AnyBlock] = ()
    position: tuple[float, float] = (0.0, 0.0)
    rotation: float = 0.0

    def __post_init__(self) -> None:
        vars(self).update(
            checked_placement(self.position, self.rotation),
            sheets=listed_parts("sheets", self.sheets, AnySheet),
            blocks=listed_parts("blocks", self.blocks, AnyBlock),
        )
