"""Checks of the fields that several kinds of part share. Each returns what the part stores."""

import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from .._arguments.checks import flag, must_be, real, require
from .._arguments.ndarrays import floats, warn_of_degrees
from ..antenna import RANGES, _number
from ..circuits.lumped import checked_load, matching_network

Span: TypeAlias = Any  # a number or a pair as it is given, and a pair of floats once checked
Ring: TypeAlias = Any  # points in any form as they are given, and tuples of floats once checked

_POINT_FORMS = {2: "(x, y)", 3: "(x, y, z)"}


def checked_span(name: str, given: Any) -> tuple[float, float]:
    allowed = "a pair (low, high) in metres, or one number"
    if isinstance(given, str | Mapping):
        raise TypeError(must_be(name, allowed, given))
    is_pair = isinstance(given, Iterable) and getattr(given, "ndim", 1) > 0
    ends = [_number(name, end, "x") for end in (given if is_pair else (given, given))]
    require(len(ends) == 2, name, allowed, given)
    return ends[0], ends[1]


def rising_span(name: str, given: Any) -> tuple[float, float]:
    low, high = checked_span(name, given)
    require(low < high, name, "a pair (low, high)", given)
    return low, high


def checked_point(name: str, given: Any) -> tuple[float, ...]:
    point = floats(name, given)
    require(point.shape == (3,), name, "a point (x, y, z) in metres", given)
    return tuple(_number(name, each, "x") for each in point)


def checked_outline(owner: str, points: Any, holes: Any, size: int) -> dict[str, Any]:
    """The `points` and `holes` of an outline whose points have `size` coordinates."""
    if isinstance(holes, str | Mapping) or not isinstance(holes, Iterable):
        raise TypeError(must_be(f"{owner}holes", "a list of outlines", holes))
    own_holes = list(getattr(points, "interiors", ()))
    outline = _ring(f"{owner}points", getattr(points, "exterior", points), size)
    rings = []
    for index, hole in enumerate([*holes, *own_holes]):
        name = f"{owner}holes[{index}]"
        if len(getattr(hole, "interiors", ())):
            raise ValueError(f"{name} has a hole of its own: make that island another part")
        rings.append(_ring(name, getattr(hole, "exterior", hole), size))
    return {"points": outline, "holes": tuple(rings)}


def _ring(name: str, given: Any, size: int) -> tuple[tuple[float, ...], ...]:
    if hasattr(given, "geoms"):
        raise TypeError(
            f"{name} must be one outline, got a {given.geom_type} of {len(given.geoms)}: "
            "make a part of each of its `geoms`"
        )
    is_lazy = isinstance(given, Iterable) and not hasattr(given, "__len__")  # as zip(x, y) is
    points = floats(name, list(given) if is_lazy else getattr(given, "coords", given))
    if points.ndim == 2 and len(points) > 1 and (points[0] == points[-1]).all():
        points = points[:-1]
    if points.shape[1:] != (size,) or len(points) < 3:
        raise ValueError(
            f"{name} must be three or more points {_POINT_FORMS[size]} in metres, got the shape "
            f"{points.shape}"
        )
    lowest, highest, allowed = RANGES["x"]
    for index in np.flatnonzero(~((lowest <= points) & (points <= highest)).all(axis=1)):
        raise ValueError(must_be(f"{name}[{index}]", allowed, tuple(points[index].tolist())))
    return tuple(map(tuple, points.tolist()))


def checked_metal(owner: str, sheet: Any) -> dict[str, Any]:
    own = sheet.conductivity
    return {
        "thickness": _number(f"{owner}thickness", sheet.thickness, "thickness"),
        "solid": flag("solid", sheet.solid),
        "conductivity": own
        if own is None
        else _number(f"{owner}conductivity", own, "conductivity"),
    }


def checked_dielectric(owner: str, block: Any) -> dict[str, Any]:
    return {
        "eps_r": _number(f"{owner}eps_r", block.eps_r, "eps_r"),
        "tan_delta": _number(f"{owner}tan_delta", block.tan_delta, "tan_delta"),
        "frequency": optional_hertz(f"{owner}frequency", block.frequency),
    }


def optional_hertz(name: str, given: Any) -> float | None:
    if given is None:
        return None
    hertz = real(name, given)
    require(1 <= hertz < math.inf, name, "in hertz, and finite", hertz)
    return hertz


def checked_termination(port: Any) -> dict[str, Any]:
    load = checked_load(port.load)
    if load and port.network is not None:
        raise ValueError("a port takes a load or a network, not both")
    return {"load": load, "network": matching_network(port.network)}


def checked_placement(position: Any, rotation: Any) -> dict[str, Any]:
    require(np.shape(position) == (2,), "position", "a pair (x, y) in metres", position)
    angle = real("rotation", rotation)
    require(math.isfinite(angle), "rotation", "finite", angle)
    warn_of_degrees(angle, "rotation")
    return {"position": checked_span("position", position), "rotation": angle}
