"""Dielectrics of any outline, slanted metal on them, and their dispersion."""

from dataclasses import replace

import numpy as np
import pytest
import skrf
from skrf.media.mline import MLine

import pifa_fast as pf
from structures import PIFA, block, port, sheet
from support import assert_close


@pytest.mark.slow
def test_a_dispersive_block_is_that_of_scikit_rf_at_each_frequency():
    given = replace(block((0, 10), (0, 16), (0, 4), 3.0, 0.05), frequency=1e7)
    line = MLine(
        skrf.Frequency(2.3, 2.3, 1, "GHz"), w=1e-3, h=1e-3, ep_r=3.0, tand=0.05, f_epr_tand=1e7
    )
    there = replace(given, eps_r=line.ep_r_f[0].real, tan_delta=line.tand_f[0], frequency=None)
    assert there.eps_r < 2.5
    # A block's cells follow from its `eps_r` as given. So the two meshes differ a little,
    # which moves S11 by 0.002. The dispersion itself moves it by over 0.1.
    ours, theirs = (replace(PIFA, blocks=[each]) for each in (given, there))
    assert_close(ours.s_parameters(2.3e9), theirs.s_parameters(2.3e9), 4e-3, 1)
    constant = replace(PIFA, blocks=[replace(given, frequency=None)])
    assert abs(constant.s_parameters(2.3e9) - theirs.s_parameters(2.3e9)) > 0.1
    assert ours.powers(2.3e9).dielectric == pytest.approx(theirs.powers(2.3e9).dielectric, rel=1e-2)


def ring(radius, centre=(0, 0), corners=72):
    angles = 2 * np.pi * np.arange(corners) / corners
    return 1e-3 * (np.add(centre, radius * np.c_[np.cos(angles), np.sin(angles)]))


def dip(structure):
    hertz = np.linspace(2.2e9, 2.6e9, 2001)
    depths = abs(structure.s_parameters(hertz)[:, 0, 0])
    assert 0 < depths.argmin() < len(hertz) - 1
    return hertz[depths.argmin()]


def cut(part, axis, at):
    """Two blocks that differ too little to matter, and just enough to stay two."""
    low, high = getattr(part, axis)
    return [
        replace(part, **{axis: (low, at)}),
        replace(part, **{axis: (at, high)}, eps_r=part.eps_r + 1e-5),
    ]


BOARD = block((0, 30), (0, 34), (-1.6, 0), 4.4, 0.02)
IFA = pf.Structure(
    [
        sheet((0, 30), (0, 25), 0),
        sheet((2, 3), (25, 32), 0),
        sheet((2, 22), (31, 32), 0),
        sheet((6, 7), (25.5, 32), 0),
    ],
    [BOARD],
    [port((6, 7), (25, 25.5), 0, "y")],
    mesh_frequency=3e9,
)


def board_of(*corners, holes=()):
    return pf.Prism(1e-3 * np.array(corners), BOARD.z, BOARD.eps_r, BOARD.tan_delta, holes)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("axis", "at"), [("z", -0.8e-3), ("z", -0.2e-3), ("x", 12e-3), ("y", 25e-3), ("y", 32e-3)]
)
def test_cutting_a_block_in_two_leaves_the_dip(axis, at):
    halves = replace(IFA, blocks=cut(BOARD, axis, at))
    assert halves.unknowns(3e9) > IFA.unknowns(3e9)
    assert dip(halves) == pytest.approx(dip(IFA), rel=1e-3)


@pytest.mark.slow
def test_a_board_that_lacks_a_crumb_is_the_box():
    chipped = board_of((0, 0), (30, 0), (30, 33.8), (29.8, 34), (0, 34))
    assert dip(replace(IFA, blocks=[chipped])) == pytest.approx(dip(IFA), rel=3e-4)


@pytest.mark.slow
def test_an_l_is_its_two_boxes():
    whole = board_of((0, 0), (30, 0), (30, 25), (23, 25), (23, 34), (0, 34))
    left, right = cut(BOARD, "x", 23e-3)
    prism, boxes = (replace(IFA, blocks=b) for b in ([whole], [left, replace(right, y=(0, 25e-3))]))
    assert dip(prism) == pytest.approx(dip(boxes), rel=1e-3)
    assert dip(prism) > 1.015 * dip(IFA)
    assert prism.efficiency(2.4e9) == pytest.approx(boxes.efficiency(2.4e9), abs=1e-3)


@pytest.mark.slow
def test_a_plug_fills_its_hole():
    hole = ring(2, (19, 28), 24)
    drilled = board_of((0, 0), (30, 0), (30, 34), (0, 34), holes=[hole])
    plug = pf.Prism(hole, BOARD.z, BOARD.eps_r + 1e-5, BOARD.tan_delta)
    assert dip(replace(IFA, blocks=[drilled])) > 1.003 * dip(IFA)
    assert dip(replace(IFA, blocks=[drilled, plug])) == pytest.approx(dip(IFA), rel=1e-3)


@pytest.mark.slow
def test_the_powers_balance_with_a_tall_ring_and_a_tilted_facet():
    case = pf.Prism(ring(26, (10, 20)), (-3e-3, 9e-3), 3, 0.05, holes=[ring(24.5, (10, 20))])
    facet = pf.Facet(1e-3 * np.array([(3, 8, 0.5), (8, 9, 1), (5, 14, 3.5)]))
    carrier = block((0, 10), (0, 16), (0, 4), 2.0)
    housed = replace(PIFA, sheets=[*PIFA.sheets, facet], blocks=[carrier, case], mesh_frequency=3e9)
    found = housed.powers(2.3e9)
    assert found.dielectric > 0.005 * found.accepted
    assert found.radiated + found.dielectric == pytest.approx(found.accepted, rel=1e-4)


@pytest.mark.slow
def test_a_probe_in_a_prism_is_the_same_as_a_feed_and_as_a_port():
    antenna, feed = pf.RectangularPifa(0.016, 0.012, 0.004), pf.Feed(0.001, 0.004, 4e-4)
    disc = pf.Prism(ring(5, (0, 7), 36), (0, 0.004), 3.0, 0.01)
    model = pf.FullWaveModel(antenna, pf.Ground((-0.012, 0.012), (0, 0.024)), blocks=[disc])
    as_feed = model.solve((2.5e9, 3.5e9), feed).s_parameters(3e9)
    as_port = model.structure_with(feed).solve((2.5e9, 3.5e9)).s_parameters(3e9)
    assert_close(as_feed, as_port, 3e-3, 1)
