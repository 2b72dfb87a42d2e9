"""Far from a real ground's edges, an element acts as it does on an infinite ground."""

import numpy as np
import pytest

import pifa_fast as pf
from grid_on_ground import ANTENNA, FEED

HERTZ, PITCH = 2.45e9, 0.061
THETA, PHI = np.radians(np.arange(0, 61, 5)), np.radians(np.arange(0, 360, 15))


def differences(side):
    """Of the middle's column of S, of the corner's, and of the middle's field as an RMS share."""
    places, half = pf.grid_positions(side, side, PITCH) - [0, 0.012], side * PITCH / 2
    array, middle = pf.Array(pf.FullWaveModel(ANTENNA), FEED, places), side**2 // 2
    found = []
    for each in (array, array.on_ground(pf.Ground((-half, half), (-half, half)))):
        solution = each.solve(HERTZ)
        pattern = solution.pattern(HERTZ, THETA, PHI, np.eye(side**2)[middle])
        found.append((solution.s_parameters(HERTZ), np.array([pattern.e_theta, pattern.e_phi])))
    (s, field), (real_s, real_field) = found
    apart = abs(real_s - s).max(axis=0)
    return apart[middle], apart[0], np.linalg.norm(real_field - field) / np.linalg.norm(field)


@pytest.mark.slow
def test_the_middle_approaches_the_array_on_an_infinite_ground():
    middles, corners, fields = np.transpose([differences(side) for side in (1, 3, 5)])
    assert middles[0] > middles[1] > middles[2]
    assert middles[2] < corners[2] / 4
    # The edges' wave falls as the root of their distance, which has grown five times.
    assert fields[0] > fields[1] > fields[2]
    assert fields[2] < fields[0] / np.sqrt(5)
