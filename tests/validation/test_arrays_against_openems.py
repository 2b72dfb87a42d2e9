"""The coupling of two elements on an infinite ground, and of sixteen on a real one."""

import numpy as np
import pytest

import grid_on_ground
import pifa_fast as pf
from fullwave import PAIRS


@pytest.mark.parametrize("case", PAIRS, ids=lambda case: case.name)
def test_the_coupling_of_a_pair_is_within_half_a_decibel_of_openems(case):
    array = pf.Array(pf.ModalModel(case.antenna), case.feed, case.positions)
    ours, theirs = array.s_parameters(case.openems["frequency"])[:, 1, 0], case.complexes("s21")
    assert 20 * np.log10(abs(ours).max() / abs(theirs).max()) == pytest.approx(0, abs=0.5)
    # A measured bound: the resonance lies 0.4 % high, which turns the phase by about 0.2 rad.
    assert abs(np.angle(np.vdot(theirs, ours))) < 0.3


@pytest.mark.slow
@pytest.mark.parametrize("port", grid_on_ground.FINEST)
def test_a_column_of_a_4_by_4_is_that_of_openems_within_the_two_mesh_errors(port):
    errors = grid_on_ground.errors_of(port)
    reflection, coupling = grid_on_ground.allowed(grid_on_ground.FINEST[port])
    assert errors.reflection < reflection < 0.05
    assert errors.coupling < coupling
    # The bounds of every other structure.
    assert abs(errors.strongest_db) <= 0.1
    assert abs(errors.directivity_db) <= 0.15
    assert errors.field < 0.025
