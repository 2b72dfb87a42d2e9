"""A whole board, from its geometry to its sweep."""

import numpy as np

import pifa_fast as pf
from report import Table

TABLE = Table("a board, from its geometry")
HANDSET = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003, short_offset=-0.0185)
GROUND = pf.Ground((-0.02, 0.02), (0, 0.1))
FEED = pf.Feed(-0.012, 0.002, 0.5e-3)


def test_handset(race):
    frequency = np.linspace(0.7e9, 1.5e9, 21)

    def sweep(library):
        return library.FullWaveModel(HANDSET, GROUND).impedance(FEED, frequency)

    rivals = {"reference": [lambda: sweep(pf.reference)]}
    race(TABLE, "`handset`, 21 frequencies", lambda: sweep(pf), rivals, tolerance=1e-4)
