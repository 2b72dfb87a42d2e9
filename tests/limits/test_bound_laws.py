"""What must hold between bounds, and between a bound and any design."""

import math
import pickle
from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from free_regions import END, PLATE, WIDTH, impedance_q, strip
from pifa_fast.limits import _optimum

FR4 = {"thickness": 0.001, **pf.materials.substrate("FR-4"), **pf.materials.metal("copper")}
COPPER = replace(PLATE, conductivity=5.8e7)


def q_of(region, structure=PLATE, **named):
    return pf.bounds(structure, 900e6, region, **named).q


@pytest.mark.slow
def test_a_region_within_another_has_the_higher_q():
    x, y, z = WIDTH, (0.08, 0.1), (0, 0.006)
    lid, box = pf.Sheet(x, y, z[1]), pf.Sheet.box(x, y, z)
    closed = q_of(box)
    assert q_of(lid) > q_of(box, keep_ground=True) > closed
    assert q_of(END) > q_of(strip(*y)) > closed
    assert q_of(END) > q_of([(WIDTH, (0.09, 0.1), 0), strip(0, 0.01)]) > q_of(None)
    for same in (x, y, z), pf.Block(x, y, z, 1), box[::-1]:
        assert q_of(same) == pytest.approx(closed, rel=1e-6)


def test_a_turned_board_has_the_same_bound():
    turned = pf.Structure(groups=[pf.Group(PLATE.sheets, rotation=0.5)])
    corners = np.array([0.09j, 0.04 + 0.09j, 0.04 + 0.1j, 0.1j]) * np.exp(0.5j)
    region = pf.Polygon(np.column_stack([corners.real, corners.imag]), 0)
    assert q_of(region, turned) == pytest.approx(q_of(END), rel=0.01)


def test_a_wall_cuts_no_slot_in_the_metal_that_it_stands_on():
    """Whichever way up the two are, as that decides how the mesh's functions meet there."""
    x, y, height = (-0.05, 0.05), (-0.03, 0.1), (0, 0.008)
    level = q_of(pf.Sheet((-0.02, 0.02), 0, height), pf.Structure([pf.Sheet(x, y, 0)]))
    upright = q_of(pf.Sheet((-0.02, 0.02), height, 0), pf.Structure([pf.Sheet(x, 0, y)]))
    assert upright == pytest.approx(level, rel=0.01)


def test_a_small_boards_q_falls_with_the_cube_of_the_frequency():
    found = pf.bounds(PLATE, [[20e6], [40e6]], END)
    assert found.q.shape == found.efficiency.shape == (2, 1)
    assert found.q[0] / found.q[1] == pytest.approx(8, rel=0.01)
    assert [each.frequency for each in found.currents] == [20e6, 40e6]
    assert "At 40 MHz, Q is at least" in str(pickle.loads(pickle.dumps(found)))


def test_loss_lowers_the_efficiency_as_the_surface_resistance_and_leaves_q():
    good, poor = (pf.bounds(replace(PLATE, conductivity=s), 300e6, END) for s in (4e7, 1e7))
    assert (1 / poor.efficiency - 1) / (1 / good.efficiency - 1) == pytest.approx(2, rel=0.02)
    assert poor.q == pytest.approx(good.q, rel=0.005)


def test_the_projected_search_finds_what_the_full_one_does(monkeypatch):
    found = []
    for most in 0, math.inf:
        monkeypatch.setattr(_optimum, "_MOST_DIAGONALISED", most)
        found.append([q_of(None), q_of(END, COPPER)])
    assert found[0] == pytest.approx(found[1], rel=2e-3)


def test_a_negative_loss_does_not_give_a_perfect_efficiency():
    radiation, loss = np.array([[1.0, 0.01]]), np.diag([0.25, -0.01])
    forms = _optimum.Forms(np.eye(2), np.eye(2), loss + radiation.T @ radiation, radiation)
    assert _optimum.best_efficiency(forms, 0.5) == pytest.approx(0.8, abs=0.01)


@pytest.mark.slow
def test_a_large_board_gets_a_warning_and_no_negative_q():
    with pytest.warns(pf.PifaWarning, match="at 5 GHz the least Q is 0, outside the tested range"):
        found = pf.bounds(PLATE, [900e6, 5e9])
    assert found.q[1] == 0 < found.q[0]


def printed(clearance=0.01, feed_offset=0.004, **sizes):
    ground = pf.Ground((0, 0.025), (-0.05, 0))
    return pf.printed_ifa(ground, clearance, 0.022, feed_offset=feed_offset, **FR4, **sizes)


def pifa(ground):
    plate = pf.RectangularPifa(0.03, 0.04, 0.008, 2, 0.01, 5.8e7, short_width=0.003, fill="plate")
    return pf.FullWaveModel(plate, ground).structure_with(pf.Feed(0.005, 0.002, 5e-4))


CLEARANCE, BOX = pf.Sheet((0, 0.025), (0, 0.01), 0), ((-0.02, 0.02), (0, 0.03), (0, 0.008))
DESIGNS = {
    "printed inverted-F": (
        lambda: printed(0.005, 0.002, trace=0.0005),
        2.33e9,
        (0, 0.025, 0, 0.005),
    ),
    "meander": (lambda: printed(trace=0.0005, meanders=3), 1.3e9, CLEARANCE),
    "loaded arm": (lambda: printed(trace=0.00025, inductor=60e-9), 868e6, CLEARANCE),
    "PIFA on a board": (lambda: pifa(pf.Ground((-0.03, 0.03), (-0.02, 0.05))), 950e6, BOX),
    "PIFA on an infinite ground": (lambda: pifa(None), 950e6, BOX),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", DESIGNS)
def test_no_design_beats_its_bound(name):
    make, hertz, region = DESIGNS[name]
    design = make()
    band = 0.98 * hertz, 1.02 * hertz
    limits = pf.band_limits(design, band, region, 1, keep_ground=region is BOX)
    own = impedance_q(design, hertz)
    assert limits.q[0] < own
    # The two agree for a narrow resonance. A second one nearby lowers the impedance's Q.
    assert 0.97 * own < limits.design_q[0] < (1.1 if own > 20 else 2) * own
    assert design.efficiency(hertz) < limits.efficiency[0] < 1
    worst = design.total_efficiency(np.linspace(*band, 5)).min()
    assert limits.design_total_efficiency[0] == pytest.approx(worst, rel=0.01)
    assert worst < limits.total_efficiency[0]


def test_a_feed_drives_the_region_through_its_line():
    """With its 50 Ω left in, the region's only way to the ground would be lossy."""
    line = pf.Sheet((0, 0.002), (0.086, 0.09), 0)
    port = pf.Port((0, 0.002), (0.085, 0.086), 0, "y")
    fed = pf.Structure([strip(0, 0.085), line], ports=[port])
    assert pf.bounds(fed, 900e6, END).efficiency == 1


def test_another_antennas_feed_takes_power_and_gives_none():
    arm, port = pf.Sheet((0, 0.002), (-0.07, -0.001), 0), pf.Port((0, 0.002), (-0.001, 0), 0, "y")
    fed = pf.Structure([*PLATE.sheets, arm], ports=[port])
    loaded = replace(fed, ports=[replace(port, load=pf.Load(50))])
    assert q_of(END, fed) == pytest.approx(q_of(END, loaded), rel=1e-6)


ON_GROUND = pf.Structure([pf.Sheet(WIDTH, 0, (0, 0.02))], infinite_ground=True)


@pytest.mark.parametrize(
    ("given", "error", "message"),
    [
        ({"structure": END}, TypeError, "structure must be a Structure"),
        ({"frequency": -1}, ValueError, "frequency must be positive"),
        ({"frequency": [1e9, math.nan]}, ValueError, "frequency must be positive"),
        ({"frequency": []}, ValueError, "one or more frequencies"),
        ({"frequency": 1e5}, ValueError, "frequency must be at least"),
        ({"region": "top"}, TypeError, "region must be a Sheet"),
        ({"region": (WIDTH, WIDTH)}, TypeError, "region must be a Sheet"),
        ({"region": []}, ValueError, "at least one part"),
        ({"region": (0, 0, 0, 0.01)}, ValueError, "span a rectangle"),
        ({"region": (1, 1.01, 0, 0.01)}, ValueError, "off the board"),
        ({"region": (WIDTH, WIDTH, (0.01, 0))}, ValueError, r"z must be a pair \(low, high\)"),
        ({"keep_ground": True}, ValueError, "keep_ground is for a region that is a volume"),
        ({"structure": ON_GROUND}, ValueError, "above the infinite ground"),
    ],
)
def test_bad_input_is_named(given, error, message):
    with pytest.raises(error, match=message):
        pf.bounds(**{"structure": PLATE, "frequency": 900e6, "region": END} | given)
