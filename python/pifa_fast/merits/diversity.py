"""What several feeds are worth in fading: isolation, mean effective gain and capacity."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import whole
from .._arguments.ndarrays import Complexes, Floats, unwrap
from ..fields.pattern import decibels
from ..solutions._weights import unit_wave
from ..solutions.solution import Solution
from ._sphere import at_each, checked_solution, rings, settled
from .environment import Environment, checked_environment, unit_up

_SPREADS = 5  # beyond so many, a Gaussian holds no power that counts
_LEAST_SPREAD = 1e-6
_RANDOM_ENTRIES = 400_000
_LEAST_CHANNELS = 50
_MOST_TRANSMITTERS = 256


def isolation_db(solution: Solution, frequency: ArrayLike | None = None) -> Floats:
    """Computes how far below a feed's incident power the power into each other feed lies.

    Args:
        solution: of an antenna with several feeds.
        frequency: in hertz, one or an array. By default, the solution's `frequencies`.

    Returns:
        −20·log₁₀|S| in dB, [frequency, n, n]. The diagonal is NaN.
    """
    found = -decibels(checked_solution(solution).s_parameters(frequency), 20)
    return np.where(np.eye(len(solution), dtype=bool), np.nan, found)


def mean_effective_gain(
    solution: Solution, frequency: ArrayLike | None = None, environment: Environment | None = None
) -> Floats:
    """Computes each feed's mean received power over the mean power of both polarizations (MEG).

    It counts the mismatch and every loss. In an isotropic field it is half the total efficiency.

    Args:
        solution: of any antenna.
        frequency: in hertz, one or an array. By default, the solution's `frequencies`.
        environment: the cross-polar ratio, and where the waves come from. By default, isotropic.

    Returns:
        Ratios, [frequency, n].

    Examples:
        >>> import numpy as np
        >>> import pifa_fast as pf
        >>> solution = pf.design(2.45e9, height=0.003).solve(2.45e9)
        >>> street = pf.Environment(xpr_db=6, elevation=np.radians(20), spread=np.radians(30))
        >>> [pf.mean_effective_gain(solution, 2.45e9, each).round(1) for each in (None, street)]
        [array([0.5]), array([1.])]
    """
    field = checked_environment(environment)

    def gains(hertz: float) -> list[float]:
        feeds = range(len(solution))
        return [covariance(solution, hertz, [feed], field)[0, 0].real for feed in feeds]

    return at_each(solution, frequency, gains)


def ergodic_capacity(
    solution: Solution,
    frequency: ArrayLike | None = None,
    environment: Environment | None = None,
    *,
    transmitters: int | None = None,
) -> Any:
    """Computes the mean capacity of a Rayleigh channel that ends in all the feeds.

    The far end has uncorrelated antennas that share its power evenly. The feeds' losses, mismatch
    and correlation all count. It is the mean over seeded random channels, and is within about 0.2 %
    of the mean over all.

    Args:
        solution: of any antenna.
        frequency: in hertz, one or an array. By default, the solution's `frequencies`.
        environment: the SNR, and where the waves come from. By default, 20 dB and isotropic.
        transmitters: the number of antennas at the far end. By default, as many as the feeds.

    Returns:
        Bits per second and hertz, in the shape of `frequency`.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> pair = pf.Array(wifi.model, wifi.feed, pf.line_positions(2, 0.061)).solve(2.45e9)
        >>> print(f"{pf.ergodic_capacity(pair, 2.45e9):.0f} bit/s/Hz")
        11 bit/s/Hz
    """
    field, feeds = checked_environment(environment), range(len(checked_solution(solution)))
    if transmitters is not None:
        transmitters = whole("transmitters", transmitters, 1, _MOST_TRANSMITTERS)

    def bits(hertz: float) -> float:
        return capacity_of(covariance(solution, hertz, feeds, field), field.snr_db, transmitters)

    return unwrap(at_each(solution, frequency, bits))


def covariance(
    solution: Solution, hertz: float, feeds: Sequence[int], field: Environment
) -> Complexes:
    """Of the waves that these feeds receive. Its diagonal is their mean effective gains."""
    up = unit_up(field.up)

    @cache
    def weighted(mean: float, spread: float, nodes: int) -> Complexes:
        """[polarization, feed, direction], times the root of the power from each direction."""
        low, high = np.clip(mean + _SPREADS * spread * np.array([-1, 1]), -np.pi / 2, np.pi / 2)
        grid = rings(up, [low, 0 if low < 0 < high else (low + high) / 2, high], nodes)
        power = grid.solid_angle * np.exp(-(((grid.elevation - mean) / spread) ** 2) / 2)
        fields = [grid.field(solution, hertz, unit_wave(feed, len(solution))) for feed in feeds]
        return np.asarray(np.stack(fields, axis=1) * np.sqrt(power / power.sum()))

    def integral(nodes: int) -> Complexes:
        total = np.zeros((len(feeds), len(feeds)), complex)
        for polarization, (share, mean, spread) in enumerate(field._arrivals):
            fields = weighted(mean, max(spread, _LEAST_SPREAD), nodes)[polarization]
            total += share * fields @ fields.conj().T
        return total

    return settled(integral)


def capacity_of(received: Complexes, snr_db: float, transmitters: int | None = None) -> float:
    """From the `covariance`, which is half the unit matrix for ideal antennas."""
    count, sources = len(received), transmitters or len(received)
    strengths = np.sqrt(2 * np.linalg.eigvalsh(received).clip(0))
    shape = max(_RANDOM_ENTRIES // (count * sources), _LEAST_CHANNELS), count, sources
    # numpy promises that this generator's numbers never change.
    real, imaginary = np.random.RandomState(0).standard_normal((2, *shape)) / np.sqrt(2)
    channels = strengths[:, np.newaxis] * (real + 1j * imaginary)
    powers = 10 ** (snr_db / 10) / sources * channels @ channels.conj().swapaxes(1, 2)
    return float(np.linalg.slogdet(np.eye(count) + powers)[1].mean() / np.log(2))
