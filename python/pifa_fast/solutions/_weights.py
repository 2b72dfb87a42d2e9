"""Checks the waves that drive several feeds."""

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import must_be, require, warn
from .._arguments.ndarrays import Complexes, Floats


def checked_waves(weights: ArrayLike | None, count: int, many: bool = False) -> Complexes:
    """One number is for all the feeds, and None is the first alone. `many` allows [..., count]."""
    if weights is None:
        return unit_wave(0, count)
    try:
        waves = np.asarray(weights)
    except ValueError:
        raise ValueError(must_be("weights", "a number or a rectangular array", weights)) from None
    if waves.dtype.kind not in "fiucb":
        raise TypeError(must_be("weights", "complex numbers", weights))
    if waves.ndim and (waves.shape[-1] != count or (waves.ndim > 1 and not many)):
        hint = ""
        if waves.ndim > 1:
            hint = f": many sets are [..., {count}]" if many else ": this takes one set at a time"
        raise ValueError(
            f"weights must hold one value for each of the {count} elements, "
            f"got shape {waves.shape}{hint}"
        )
    finite = bool(np.isfinite(waves).all()) and not np.any(getattr(weights, "mask", False))
    require(finite, "weights", "finite", weights)
    if waves.ndim == 1 and waves.dtype.kind != "c" and look_like_decibels(waves):
        warn("no weight is above 0, so they look like decibels: a weight is 10**(dB/20)")
    return np.array(np.broadcast_to(waves, waves.shape or count), complex, order="C")


def driving_waves(weights: ArrayLike | None, count: int, many: bool = False) -> Complexes:
    """For a result that is a ratio to the waves."""
    waves = checked_waves(weights, count, many)
    require(bool(waves.any(axis=-1).all()), "weights", "not all 0", weights)
    return waves


def unit_wave(index: int, count: int) -> Complexes:
    waves = np.zeros(count, complex)
    waves[index] = 1
    return waves


def look_like_decibels(amplitudes: Floats) -> bool:
    """A taper in decibels falls from 0 or below. Real amplitudes that do so are seldom meant."""
    return bool(amplitudes.min() < amplitudes.max() <= 0 and set(amplitudes.tolist()) != {-1, 0})
