"""A reflection or a matrix against frequency, as a file holds it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Complexes, Floats

MOST_PORTS = 9999
HIGHEST_HERTZ = 1e13


class NoSuchPortError(ValueError):
    """`only_first` is whether the file holds no reflection but S11."""

    def __init__(self, cause: str, only_first: bool = False) -> None:
        super().__init__(cause)
        self.only_first = only_first


@dataclass(frozen=True)
class Trace:
    """Each array has a value for each row. `blank` marks the rows whose numbers are all 0."""

    lines: list[int]
    hertz: Floats
    s11: Complexes
    blank: NDArray[np.bool_]
    z0: Complexes | float = 50.0
    waves: str = "power"  # scikit-rf's s_def, which matters only if z0 is complex
    has_phase: bool = True


@dataclass(frozen=True)
class Matrices:
    """`s` is [row, port, port], and `z0` is [row, port]. The rest is as in a `Trace`."""

    lines: list[int]
    hertz: Floats
    s: Complexes
    z0: Complexes
    waves: str


def complex_of(form: str, first: Floats, second: Floats) -> Complexes:
    """From the pairs of Touchstone's formats: "ri", or "ma" and "db" with degrees."""
    if form == "ri":
        return np.asarray(first + 1j * second, complex)
    size = 10 ** (first / 20) if form == "db" else first
    return np.asarray(size * np.exp(1j * np.radians(second)), complex)
