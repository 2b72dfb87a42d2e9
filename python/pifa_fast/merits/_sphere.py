"""Integrals and peaks of a solution's far field, on a sphere whose pole points up."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments.checks import must_be, warn
from .._arguments.ndarrays import Complexes, Floats
from ..solutions.solution import Solution

_NODES = 8, 16, 32, 64, 128
_SETTLED, _DOUBTFUL = 1e-3, 1e-2  # a result's change when the nodes are doubled
_PEAK_STEP = np.radians(6)


class Rings(NamedTuple):
    """Directions with their solid angles. `turn` is from θ's unit vector to the downward one."""

    theta: Floats
    phi: Floats
    elevation: Floats
    solid_angle: Floats
    turn: Floats

    def field(self, solution: Solution, hertz: float, weights: ArrayLike | None) -> Complexes:
        """The vertical and the horizontal part, whose squares add up to the realized gain."""
        found = solution.radiation(hertz, self.theta, self.phi, weights)
        power = (abs(found.e_theta) ** 2 + abs(found.e_phi) ** 2).sum()
        scale = np.sqrt(found.realized_gain.sum() / power) if power else 0
        cos, sin = scale * np.cos(self.turn), scale * np.sin(self.turn)
        return np.array(
            [cos * found.e_theta + sin * found.e_phi, cos * found.e_phi - sin * found.e_theta]
        )


def rings(up: Floats, elevations: list[float], nodes: int) -> Rings:
    """A Gauss rule between each two elevations, and an even one in azimuth."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    halves = np.diff(elevations)[:, np.newaxis] / 2
    rising = (np.array(elevations[:-1])[:, np.newaxis] + halves * (points + 1)).ravel()
    areas = (halves * weights).ravel() * np.cos(rising) * np.pi / nodes
    azimuth, elevation = (
        each.reshape(-1, 1)
        for each in np.meshgrid((np.arange(2 * nodes) + 0.5) * np.pi / nodes, rising)
    )
    # The azimuth starts in the plane z = 0, so that an infinite ground cuts no cell in two.
    first = np.cross([0, 0, 1], up) if abs(up[2]) < 1 - 1e-12 else np.array([1.0, 0, 0])
    first = first / np.linalg.norm(first)
    level = np.cos(azimuth) * first + np.sin(azimuth) * np.cross(up, first)
    theta, phi = _angles(np.cos(elevation) * level + np.sin(elevation) * up)
    x, y, z = (np.sin(elevation) * level - np.cos(elevation) * up).T
    outward, round_z = x * np.cos(phi) + y * np.sin(phi), y * np.cos(phi) - x * np.sin(phi)
    turn = np.arctan2(round_z, outward * np.cos(theta) - z * np.sin(theta))
    return Rings(theta, phi, elevation.ravel(), np.repeat(areas, 2 * nodes), turn)


def settled(integral: Callable[[int], NDArray[Any]]) -> NDArray[Any]:
    """Doubles the nodes until the result stays."""
    found = integral(_NODES[0])
    for nodes in _NODES[1:]:
        before, found = found, integral(nodes)
        change, size = abs(found - before).max(), abs(found).max()
        if change <= _SETTLED * size:
            break
    if change > _DOUBTFUL * size:
        warn(f"the pattern has so many lobes that its integral may be off by {change / size:.0%}")
    return found


def peak_realized_gain(solution: Solution, hertz: float, weights: ArrayLike | None) -> float:
    """Of a broad pattern. It closes in on the best of a grid, ten times sooner than `peak`."""
    last = np.pi if solution.whole_sphere else np.pi / 2
    thetas, phis = (np.linspace(0, end, round(end / _PEAK_STEP) + 1) for end in (last, 2 * np.pi))
    gain = solution.pattern(hertz, thetas, phis, weights).realized_gain
    row, column = np.unravel_index(gain.argmax(), gain.shape)
    theta, phi = thetas[row], phis[column]
    steps = np.linspace(-1, 1, 9)
    for reach in (_PEAK_STEP, _PEAK_STEP / 4):
        across, along = (reach * each.reshape(-1, 1) for each in np.meshgrid(steps, steps))
        near = _unit(theta, phi) + along * _unit(theta + np.pi / 2, phi)
        thetas, phis = _angles(near + across * _unit(np.pi / 2, phi + np.pi / 2))
        thetas = np.minimum(thetas, last)
        gain = solution.radiation(hertz, thetas, phis, weights).realized_gain
        theta, phi = thetas[gain.argmax()], phis[gain.argmax()]
    return float(gain.max())


def at_each(
    solution: Solution, frequency: ArrayLike | None, compute: Callable[[float], Any]
) -> Floats:
    """The results in the shape of the frequencies, which are the solution's own by default."""
    hertz = checked_solution(solution)._frequencies(frequency)
    found = np.array([compute(each) for each in hertz.ravel().tolist()])
    return found.reshape((*hertz.shape, *found.shape[1:]))


def checked_solution(given: Any) -> Solution:
    if not hasattr(given, "with_circuit"):
        raise TypeError(must_be("solution", "a Solution, as solve(band) returns it", given))
    solution: Solution = given
    return solution


def _unit(theta: float, phi: float) -> Floats:
    return np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def _angles(vectors: Floats) -> tuple[Floats, Floats]:
    x, y, z = vectors.T
    return np.arctan2(np.hypot(x, y), z), np.arctan2(y, x) % (2 * np.pi)
