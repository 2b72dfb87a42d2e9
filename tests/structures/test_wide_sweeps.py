"""A sweep's sub-bands and their rounding, beside solves of one frequency at a time."""

import numpy as np
import pytest

import pifa_fast as pf
from support import assert_close


def two_dipoles(library, apart):
    gap, arms = (-5e-4, 5e-4), [(-0.024, -5e-4), (5e-4, 0.024)]
    strips = [(x - 5e-4, x + 5e-4) for x in (0, apart)]
    sheets = [pf.Sheet(x, y, 0) for x in strips for y in arms]
    ports = [pf.Port(x, gap, 0, "y") for x in strips]
    return library.Structure(sheets, [], ports, mesh_frequency=3.2e9)


@pytest.mark.slow
@pytest.mark.parametrize("apart", [0.115, 0.2, 0.37])
def test_the_farthest_coupling_holds_through_every_sub_band(apart):
    hertz = np.linspace(0.4e9, 3.2e9, 15)
    ours, direct = (two_dipoles(each, apart).s_parameters(hertz) for each in (pf, pf.reference))
    assert abs(direct[:, 1, 0]).max() > 0.02
    assert_close(ours[:, 1, 0], direct[:, 1, 0], 3e-5, 1)


@pytest.mark.slow
def test_rounding_does_not_move_a_sharp_resonance():
    plate = pf.RectangularPifa(0.03, 0.03, 2e-4)
    model = pf.FullWaveModel(plate, pf.Ground((-0.03, 0.03), (-0.01, 0.05)))
    feed = pf.Feed(0, 0.002, 1e-4)
    found = model.resonance(feed)
    assert found.q > 300
    hertz = found.frequency * (1 + np.linspace(-1, 1, 3) / found.q)
    swept = model.impedance(feed, hertz)
    direct = [model.impedance_map([0], [0.002], each, probe_radius=1e-4)[0, 0] for each in hertz]
    assert_close(pf.reflection_coefficient(swept), pf.reflection_coefficient(direct), 1e-5, 1)
