"""Arrays of one antenna, computed by the C++ core."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._engines.protocols import ArrayEngine
from ._helpers.checks import positive, real, require, whole
from ._helpers.ndarrays import Floats, floats, warn_of_degrees
from ._shared.array_calls import MOST_ELEMENTS, ArrayCalls
from ._shared.ports import current_per_wave
from .antenna import Feed
from .cavity import CavityModel
from .line import LineModel
from .modal import ModalModel
from .model import FieldPair, Model, require_model, required_probe


class Array(ArrayCalls):
    """Copies of one antenna on one ground plane.

    A weight is the wave incident on a 50 Ω port, and carries |weight|²/2 watts. The resonance,
    which `frequency=None` means, is that of a lone element with its feed.

    Args:
        model: the element. Coupling needs a `ModalModel`.
        feed: in the element's own axes.
        positions: (n, 2), the elements' origins in metres.
        rotations: anticlockwise about each origin, in radians; one angle or n.
        coupling: False makes every element act as if it stood alone.
        modes: how many voltage shapes of each element answer its neighbours. By default it is
            2048/n, but at least 4.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> array = pf.Array(wifi.model, wifi.feed, pf.line_positions(4, 0.061))
        >>> s = array.s_parameters(2.45e9)
        >>> print(f"neighbours couple by {abs(s[0, 1]):.2f}")
        neighbours couple by 0.12
    """

    _models = ModalModel, CavityModel, LineModel

    def _make_engine(self) -> ArrayEngine:
        element = cast(ModalModel | CavityModel | LineModel, self._element)
        return _core.Array(
            cast(_core.RimModel, element._engine),
            required_probe(self.feed),
            np.column_stack([self.positions, self.rotations]),
            element.edge_extension,
            self.coupling,
            self.modes or 0,
        )


def line_positions(count: int, spacing: float, angle: float = 0) -> Floats:
    """Places elements on a line, centred on the origin.

    Args:
        count: how many.
        spacing: between neighbours, in metres.
        angle: the line's, from the x axis in radians.

    Returns:
        Their x and y in metres, (count, 2).
    """
    angle = real("angle", angle)
    require(math.isfinite(angle), "angle", "finite", angle)
    warn_of_degrees(angle, "angle")
    return np.outer(_steps("count", count, "spacing", spacing), [math.cos(angle), math.sin(angle)])


def grid_positions(
    nx: int, ny: int, dx: float, dy: float | None = None, *, stagger: float = 0
) -> Floats:
    """Places elements on a lattice, centred on the origin.

    Args:
        nx: how many stand along x.
        ny: how many stand along y.
        dx: the spacing along x, in metres.
        dy: the spacing along y, in metres. By default it is `dx`.
        stagger: every second row moves along x by this share of `dx`. 0.5 makes triangles.

    Returns:
        Their x and y in metres, (nx·ny, 2). Element i·ny + j is the i-th along x and j-th along y.

    Examples:
        >>> import pifa_fast as pf
        >>> pf.grid_positions(2, 2, 0.06).tolist()
        [[-0.03, -0.03], [-0.03, 0.03], [0.03, -0.03], [0.03, 0.03]]
    """
    stagger = real("stagger", stagger)
    require(abs(stagger) <= 1, "stagger", "from -1 to 1", stagger)
    across, along = _steps("nx", nx, "dx", dx), _steps("ny", ny, "dy", dx if dy is None else dy)
    count = across.size * along.size
    require(count <= MOST_ELEMENTS, "nx times ny", f"at most {MOST_ELEMENTS}", count)
    shift = stagger * real("dx", dx) * (np.arange(along.size) % 2)
    x = np.add.outer(across, shift - shift.mean())
    return np.column_stack([x.ravel(), np.tile(along, across.size)])


def element_function(
    model: Model, feed: Feed, frequency: float | None = None, *, rotation: float = 0
) -> Callable[..., FieldPair]:
    """Hands a lone element's field to other array codes.

    Times the array factor, it is an uncoupled array's field. phased-array-modeling's
    `vector_total_pattern` takes it as it is.

    Args:
        model: the element.
        feed: where its probe stands.
        frequency: in hertz. By default, the resonance.
        rotation: the element's, anticlockwise in radians.

    Returns:
        f(theta, phi, **ignored) → (E_θ, E_φ) in volts, for a unit wave at a 50 Ω port.
    """
    require_model(model)
    frequency, rotation = model._frequency(frequency, feed), real("rotation", rotation)
    require(math.isfinite(rotation), "rotation", "finite", rotation)
    warn_of_degrees(rotation, "rotation")
    current = current_per_wave(model.impedance(feed, frequency))
    return partial(_element_field, model, feed, frequency, rotation, current)


def _element_field(
    model: Model,
    feed: Feed,
    frequency: float,
    rotation: float,
    current: complex,
    /,
    theta: ArrayLike,
    phi: ArrayLike,
    **_ignored: Any,
) -> FieldPair:
    e_theta, e_phi = model.far_field(theta, floats("phi", phi) - rotation, frequency, feed=feed)
    return current * e_theta, current * e_phi


def _steps(count_name: str, count: int, spacing_name: str, spacing: float) -> Floats:
    count, spacing = whole(count_name, count, 1, MOST_ELEMENTS), positive(spacing_name, spacing)
    return spacing * (np.arange(count) - (count - 1) / 2)
