"""What an antenna sends to the upper half space, from which navigation satellites are heard."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.ndarrays import Floats, unwrap
from ..solutions._weights import driving_waves
from ..solutions.solution import Solution
from ._sphere import at_each, checked_solution, rings, settled
from .environment import Up, unit_up


class UpperHalfSpace(NamedTuple):
    """What `upper_half_space` returns. Each is a ratio from 0 to 1, or an array of them.

    Attributes:
        right_hand_share: of the power that goes up, the share that is right-hand circular. It is
            0.5 for a linear antenna, and NaN if nothing goes up.
        right_hand_efficiency: the right-hand power that goes up, over the incident power.
        efficiency: all the power that goes up, over the incident power.
    """

    right_hand_share: Any
    right_hand_efficiency: Any
    efficiency: Any


def upper_half_space(
    solution: Solution,
    frequency: ArrayLike | None = None,
    up: Up = "+z",
    weights: ArrayLike | None = None,
) -> UpperHalfSpace:
    """Integrates the far field above the horizon, where GNSS needs it right-hand circular (RHCP).

    Args:
        solution: of any antenna.
        frequency: in hertz, one or an array. By default, the solution's `frequencies`.
        up: the antenna's axis that points to the sky: "+z", "-y" and so on, or a vector.
        weights: the wave incident on each feed in √W. By default, the first feed alone.

    Returns:
        An `UpperHalfSpace`, with values in the shape of `frequency`.

    Examples:
        >>> import pifa_fast as pf
        >>> solution = pf.design(1.575e9, height=0.005).solve("gps-l1")
        >>> print(f"{pf.upper_half_space(solution, 1.575e9).right_hand_share:.1f}")
        0.5
    """
    pole, waves = unit_up(up), driving_waves(weights, len(checked_solution(solution)))

    def powers(hertz: float) -> Floats:
        def integral(nodes: int) -> Floats:
            grid = rings(pole, [0, np.pi / 2], nodes)
            vertical, horizontal = grid.field(solution, hertz, waves)
            hands = abs(vertical + np.array([[1j], [-1j]]) * horizontal) ** 2 / 2
            return np.asarray(hands @ grid.solid_angle / (4 * np.pi))

        return settled(integral)

    right, left = np.moveaxis(at_each(solution, frequency, powers), -1, 0)
    with np.errstate(invalid="ignore"):
        found = right / (right + left), right, right + left
    return UpperHalfSpace(*(unwrap(np.asarray(each)) for each in found))
