"""The geometry that the core hands over: cells, the basis functions on metal, and blocks."""

import functools
from typing import Any

import numpy as np

from .._arguments.ndarrays import Floats
from .pieces import Pieces
from .prism import Prism


class Mesh:
    """A patch is one cell, whose pieces have an even charge. Most arrays go by the piece."""

    def __init__(self, tables: dict[str, Any]) -> None:
        table, shares = tables["pieces"], tables["functions"]
        vectors = table[:, :18].reshape(-1, 6, 3)
        self.pieces = pieces = Pieces(vectors[:, :4], vectors[:, 4:], table[:, 18])
        self.patches = table[:, 20].astype(int)
        self.metal, self.solid = table[:, 21] > 0, table[:, 22] > 0
        self.thickness, self.conductivity = table[:, 23], table[:, 24].copy()
        self.ground_conductivity: float = tables["conductivity"]
        self.conductivity[pieces.radii > 0] = self.ground_conductivity
        self.whole_sphere = not tables["infinite_ground"]
        self.frequency: float = tables["frequency"]
        self.refine: float = tables["refine"]
        self.prisms = [part for block in tables["blocks"] for part in Prism.parts_of(**block)]

        piece, axis = shares[:, 0].astype(int), shares[:, 2].astype(int)
        self._numbers, function = np.unique(shares[:, 1], return_inverse=True)
        mean, slope, charge = shares[:, 3:].T
        self.size = len(self._numbers)

        # On each piece, a basis function has a constant divergence and a current linear in u and v.
        self.charges = np.zeros((self.size, len(pieces)))
        self.currents = np.zeros((self.size, len(pieces), 3, 3))  # times its measure: [1uv, xyz]
        np.add.at(self.charges, (function, piece), charge)
        for term, size in (0 * axis, mean), (axis + 1, slope):
            np.add.at(
                self.currents, (function, piece, term), size[:, None] * pieces.axes[piece, axis]
            )

        # The local terms, for the fields that the cells are too coarse to hold.
        self.relief = table[:, 19]
        self.inductance = self._dense(tables["inductance"])
        self.charge_terms = [self._dense(each) for each in tables["charge_terms"]]  # re, and im

        self.drives = np.zeros((self.size, len(tables["ports"])))
        for drive, entries in zip(self.drives.T, tables["ports"], strict=True):
            np.add.at(drive, self._numbers.searchsorted(entries[:, 0]), entries[:, 2])

    def _dense(self, entries: Floats) -> Floats:
        matrix = np.zeros((self.size, self.size))
        np.add.at(matrix, tuple(self._numbers.searchsorted(entries[:, :2].T)), entries[:, 2])
        return matrix

    @functools.cached_property
    def shares(self) -> Floats:
        """Of each piece in its patch."""
        measures = self.pieces.measures
        return np.asarray(measures / np.bincount(self.patches, measures)[self.patches])

    @functools.cached_property
    def smallest(self) -> float:
        """The size of the smallest patch of metal."""
        return float(np.bincount(self.patches, self.pieces.sizes)[self.patches[self.metal]].min())
