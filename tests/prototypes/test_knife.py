"""pf.open_end: which metal goes, against shapes that are cut by hand."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from made_up_prototypes import ISM, WIFI, dip_of, meander, monopole, plate, two_branches
from pifa_fast.structures._placed import placed

pytestmark = pytest.mark.slow


def metal(structure, z=0.0):
    level = (rings for _, _, rings in placed(structure, "sheets") if np.allclose(rings[0][:, 2], z))
    return shapely.union_all([shapely.Polygon(rings[0], rings[1:]) for rings in level])


def assert_same_metal(one, other, z=0.0):
    assert (metal(one, z) ^ metal(other, z)).area < 1e-9  # a micron of a 1 mm track


def in_air(structure):
    return replace(structure, blocks=[])


def test_a_meander_is_cut_round_its_corners_and_all_else_stays():
    end = pf.open_end(in_air(meander()), 1.5 * ISM)
    for length in (0.002, 0.0035, 0.009, 0.013):
        assert_same_metal(end.cut(length), meander(length))
    assert (metal(meander()) - metal(end.cut(0.04))).area == pytest.approx(0.04 * 0.001, rel=1e-3)
    assert_same_metal(end.cut(-0.002), meander(-0.002))


@pytest.mark.parametrize("angle", [0, 2.2])
def test_a_plate_is_cut_along_the_edge_that_faces_its_short(angle):
    def board(length):
        antenna = pf.RectangularPifa(length, 0.021, 0.005, short_width=0.005, short_offset=-0.008)
        element = pf.Element(antenna, pf.Feed(-0.004, 0.003), (0.002, 0.001), angle)
        return pf.Board(pf.Ground((-0.03, 0.03), (-0.03, 0.03)), [element]).structure

    assert_same_metal(pf.open_end(board(0.016), WIFI).cut(0.0015), board(0.0145), 0.005)


def test_an_upright_monopole_is_cut_at_its_top():
    end = pf.open_end(monopole(), WIFI)
    assert end.position == pytest.approx([0, 0, 0.0285], abs=1e-5)
    assert end.cut(0.002).sheets[0].z == pytest.approx(monopole(0.002).sheets[0].z, abs=1e-6)


@pytest.mark.parametrize(("frequency", "branch"), [(1.5e9, "long"), (3.36e9, "short")])
def test_the_branch_that_resonates_is_cut(frequency, branch):
    cut = pf.open_end(two_branches(), frequency).cut(0.001)
    assert_same_metal(cut, two_branches(**{branch: 0.001}))
    assert dip_of(cut, frequency) > 1.01 * dip_of(two_branches(), frequency)


@pytest.mark.parametrize(("frequency", "other"), [(0.92e9, 1.84e9), (1.84e9, 0.92e9)])
def test_each_band_of_a_slotted_plate_has_its_own_open_end(frequency, other):
    slots = [pf.Cutout((0.01, 0.012), (0, 0.022)), pf.Cutout((-0.01, 0.012), (0.02, 0.022))]
    sizes = {"short_width": 0.003, "short_offset": -0.0185, "cutouts": slots}
    antenna = pf.RectangularPifa(0.02845, 0.04, 0.009, **sizes)
    model = pf.FullWaveModel(antenna, pf.Ground((-0.02, 0.02), (0, 0.1)))
    whole = model.structure_with(pf.Feed(-0.0133, 0.0025, radius=0.5e-3))
    own, wrong = (pf.open_end(whole, each).cut(0.002) for each in (frequency, other))
    assert dip_of(own, frequency) > 1.01 * dip_of(wrong, frequency)


def test_a_curved_arm_is_followed():
    disc = shapely.Point(0, 0).buffer
    ground = disc(0.0145) & shapely.box(-1, -1, 1, 0.003)
    arm = (disc(0.0145) - disc(0.013)) & shapely.box(-1, 0.003, 0.007, 1)
    shapes = ground, arm, shapely.box(-0.0095, 0.0035, -0.0085, 0.0105)
    port = pf.StripPort((-0.009, 0.003, 0), (-0.009, 0.0035, 0), 0.001)
    end = pf.open_end(pf.Structure([pf.Polygon(each, 0) for each in shapes], ports=[port]), 3e9)
    start, later = (np.angle(complex(*end.line(each).mean(axis=0)[:2])) for each in (0.002, 0.012))
    assert (later - start) * 0.01375 == pytest.approx(0.01, rel=0.03)


def test_an_arm_on_two_layers_loses_both_and_their_via():
    def doubled(trim, places):
        single = two_branches(long=trim)
        vias = [pf.Via(x, 0.011, (-0.001, 0), 0.0003) for x in places]
        below = replace(single.sheets[2], z=-0.001)
        return replace(single, sheets=[*single.sheets, below], vias=vias)

    end = pf.open_end(doubled(0, (0.021, 0.04, 0.057)), 1.5e9)
    cut, by_hand = end.cut(0.003), doubled(0.003, (0.021, 0.04))
    assert (end.layers, cut.vias) == (2, by_hand.vias)
    for z in (0, -0.001):
        assert_same_metal(cut, by_hand, z)


def test_a_cut_stops_short_of_a_part_in_the_arm():
    whole = two_branches()
    halves = [pf.Sheet(x, (0.01, 0.012), 0) for x in ((0.008, 0.05), (0.051, 0.058))]
    coil = pf.Port((0.05, 0.051), (0.01, 0.012), 0, "x", load=pf.Load(inductance=5e-9))
    loaded = replace(whole, sheets=[*whole.sheets[:2], *halves], ports=[*whole.ports, coil])
    end = pf.open_end(loaded, 1.45e9)
    assert 0.006 < end.reach < 0.007
    with pytest.raises(ValueError, match="length must be from"):
        end.cut(0.007)


def test_the_drawing_gives_the_cut_and_its_dimension():
    from matplotlib.figure import Figure

    ax = pf.plot.cut(pf.open_end(plate(), WIFI), 0.0015, ax=Figure().add_subplot())
    assert [text.get_text() for text in ax.texts] == ["1.50 mm"]
    assert ax.lines[0].get_ydata() == pytest.approx([16.26 - 1.5] * 2, abs=0.01)
