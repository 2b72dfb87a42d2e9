"""A structure's whole impedance matrix, for the calls that ask what any current on it would do."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._arguments.ndarrays import Complexes, Floats
from .structure import Structure


class Supports(NamedTuple):
    """The `centres` of the pieces of metal. `functions[i]` reaches the piece `pieces[i]`.

    A function that reaches none is a dielectric's.
    """

    centres: Floats
    functions: NDArray[np.int64]
    pieces: NDArray[np.int64]


class MomentMatrices:
    """Z = SᵀS + loss + jX in ohms, on one mesh, with every port shorted.

    A current I of the basis functions radiates |S·I|²/2 watts, and loses I†·loss·I/2.

    Args:
        structure: it needs no port.
        top: the highest frequency that will be asked for.
        cuts: rows of two points and a size. No cell straddles that line, and those beside it
            are that deep, unless the size is infinite.
        grains: rows of a box's lowest and highest corners, and the longest cell in it.
        pixels: rows of such corners, of level rectangles of metal on one lattice. Each is one cell.
    """

    def __init__(
        self,
        structure: Structure,
        top: float,
        *,
        cuts: Sequence[ArrayLike] | Floats = (),
        grains: Sequence[ArrayLike] | Floats = (),
        pixels: Sequence[ArrayLike] | Floats = (),
    ) -> None:
        hints = (np.ascontiguousarray(each, dtype=float) for each in (cuts, grains, pixels))
        mesh_frequency = structure._engine.mesh_frequency(top)
        self.structure = structure
        self.engine = _core.MomentMatrices(structure, mesh_frequency, structure.refine, *hints)

    def __len__(self) -> int:
        return self.engine.size

    @cached_property
    def supports(self) -> Supports:
        centres, pairs = self.engine.supports()
        return Supports(centres, *pairs.T)

    @cached_property
    def drives(self) -> Floats:
        """[port, function]: V for 1 V across the port. Its product with I is the port's current."""
        return self.engine.drives()

    def terminations(self, frequency: float) -> Complexes:
        """The ohms across each port: its load, or a matched line. Z gains ohms·drive·driveᵀ."""
        return np.asarray(self.structure._circuit.terminations(np.array([frequency]))[0])

    def radiation(self, frequency: float, *, top: float = 0, order: int = 0) -> Floats:
        """S, as [row, function]. Its rows outnumber its rank.

        They are the same directions at all frequencies up to `top`, and hold spherical waves of at
        least that `order`.
        """
        return self.engine.radiation(frequency, top, order)

    def mixture(
        self, frequency: float, *, reactance: float = 0, slope: float = 0, loss: float = 0
    ) -> Floats:
        """A sum of X, ω·∂X/∂ω and the loss. The stored energies' Xₑ and Xₘ are (slope ∓ X)/2."""
        return self.engine.mixture(frequency, reactance, slope, loss)
