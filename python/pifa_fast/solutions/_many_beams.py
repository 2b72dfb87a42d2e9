"""The far field of any number of sets of weights, in the cheaper of two ways."""

from collections.abc import Callable

import numpy as np

from .._arguments.ndarrays import Complexes

_NANOSECONDS_A_CALL = 2e5  # of one set's field, beside those of its directions
_NANOSECONDS_A_TERM = 0.5  # of both components, in a matrix product
_CHUNK = 2**18  # values of the embedded patterns, which stay in the cache


def write_beams(
    radiate: Callable[[Complexes, Complexes, Complexes], None],
    nanoseconds_a_direction: Callable[[], float],
    waves: Complexes,
    e_theta: Complexes,
    e_phi: Complexes,
) -> None:
    """`radiate` writes the two components of one set. The outputs are [..., directions...]."""
    if waves.ndim == 1:
        return radiate(waves, e_theta, e_phi)
    if not e_theta.size:
        return None
    rows, shape = waves.reshape(-1, waves.shape[-1]), e_theta.shape[waves.ndim - 1 :]
    first, second = (each.reshape(len(rows), *shape) for each in (e_theta, e_phi))
    driven = np.flatnonzero(rows.any(axis=0))
    alone = nanoseconds_a_direction() + _NANOSECONDS_A_CALL / first[0].size
    if not 0 < driven.size * (alone + len(rows) * _NANOSECONDS_A_TERM) < len(rows) * alone:
        for index, own in enumerate(rows):
            radiate(own, first[index, ...], second[index, ...])
        return None
    for index, feed in enumerate(driven):
        unit = np.zeros(rows.shape[1], complex)
        unit[feed] = 1
        radiate(unit, first[index, ...], second[index, ...])
    for component in (first, second):
        _combine_in_place(rows[:, driven], component.reshape(len(rows), -1))
    return None


def _combine_in_place(weights: Complexes, field: Complexes) -> None:
    """The first rows of `field` hold the embedded patterns, so they need no memory of their own."""
    count = weights.shape[1]
    step = min(max(_CHUNK // count, 512), 4096)
    for start in range(0, field.shape[1], step):
        part = field[:, start : start + step]
        embedded = part[:count].copy()
        if embedded.any():
            np.matmul(weights, embedded, out=part)
        else:  # below an infinite ground
            part[count:] = 0
