"""`bounds` against values from elsewhere."""

import math

import pytest

import pifa_fast as pf

C0 = 299_792_458
WIDTH = 0, 0.04


def plate(low, high, **named):
    return pf.Sheet(WIDTH, (low, high), 0, **named)


# These three are extrapolated from uniform meshes of a separate solver of flat plates.
def test_a_plate_of_two_to_one():
    whole = pf.Structure([plate(0, 0.08)])
    hertz = 0.5 / math.hypot(0.02, 0.04) * C0 / (2 * math.pi)
    found = pf.bounds(whole, hertz)
    assert found.q == pytest.approx(36.0, rel=0.03)
    assert (found.ka, found.efficiency) == (pytest.approx(0.5), 1)


@pytest.mark.parametrize(("depth", "q"), [(0.01, 10.6), (0.02, 7.4)])
@pytest.mark.parametrize("overlap", [0, 0.5, 1])
def test_the_end_of_a_plate_whether_the_region_abuts_or_overlaps_it(depth, q, overlap):
    board = pf.Structure([plate(0, 0.1 - (1 - overlap) * depth)])
    assert pf.bounds(board, 900e6, plate(0.1 - depth, 0.1)).q == pytest.approx(q, rel=0.03)
