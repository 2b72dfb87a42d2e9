"""Contenders take turns, so that a busy spell of the machine does not fall on one of them alone."""

import math
import time
import timeit
from collections.abc import Callable, Hashable, Iterable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

import pifa_fast as pf

Name = TypeVar("Name", bound=Hashable)
Call = Callable[[], object]

SHORTEST_TIMED = 1e-3  # seconds; a quicker call is repeated


def seconds_of(call: Call, repeats: int = 1) -> float:
    return timeit.timeit(call, number=repeats) / repeats


def unit_seconds() -> float:
    """Of a complex `np.linalg.solve` of order 2000, which stands for the machine's speed."""
    matrix = np.random.default_rng(0).normal(size=(2000, 2000, 2)) @ [1, 1j]
    return min(seconds_of(lambda: np.linalg.solve(matrix, matrix[0])) for _ in range(2))


def checked_seconds(call: Call, expected: NDArray[Any], tolerance: float) -> float:
    """Of one call, whose result must be within `tolerance` of the largest expected value."""
    results = []
    seconds = seconds_of(lambda: results.append(call()))
    allowed = tolerance * np.nanmax(abs(expected))
    np.testing.assert_allclose(results[0], expected, rtol=0, atol=allowed)
    return seconds


def best_times(
    turns: Iterable[tuple[Name, Call, int]], seconds: float, rounds: int = 10
) -> dict[Name, float]:
    """Each name's best time, from its calls with their thread counts.

    It lasts at least so many seconds and rounds. A call runs twice a turn, to warm the caches.
    """
    planned = [
        (name, call, threads, math.ceil(SHORTEST_TIMED / min(seconds_of(call) for _ in range(3))))
        for name, call, threads in turns
    ]
    best: dict[Name, float] = {}
    end = time.perf_counter() + seconds
    while (rounds := rounds - 1) >= 0 or time.perf_counter() < end:
        for name, call, threads, repeats in planned:
            pf.set_threads(threads)
            best[name] = min(best.get(name, math.inf), *(seconds_of(call, repeats) for _ in "12"))
    pf.set_threads(1)
    return best
