"""Small antennas with two feeds, for which closed forms are known, and a board with two."""

import math

import pifa_fast as pf

_GAP = -0.5e-3, 0.5e-3


def turnstile(arm=5e-3):
    """A dipole along x and one along y, 1 mm above it. At 1.5 GHz they are short."""
    arms = [(-arm, _GAP[0]), (_GAP[1], arm)]
    return pf.Structure(
        [*(pf.Sheet(x, _GAP, 0) for x in arms), *(pf.Sheet(_GAP, y, 1e-3) for y in arms)],
        ports=[pf.Port(_GAP, _GAP, 0, "x"), pf.Port(_GAP, _GAP, 1e-3, "y")],
    )


def two_plates():
    """Both match near 2.7 GHz."""
    plate = pf.RectangularPifa(0.018, 0.012, 0.005, short_width=0.002, short_offset=-0.005)
    feed = pf.Feed(0.001, 0.002, radius=0.4e-3)
    ends = [
        pf.Element(plate, feed, (-0.009, 0)),
        pf.Element(plate, feed, (0.009, 0.06), rotation=math.pi),
    ]
    return pf.Board(pf.Ground(x=(-0.015, 0.015), y=(0, 0.06)), ends)
