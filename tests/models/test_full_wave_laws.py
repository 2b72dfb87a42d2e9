"""The full-wave model against physics and other models: nothing here comes from openEMS."""

from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from boards import BOARDS, s11_of
from support import ETA, C, assert_close, hemisphere_integral

COPPER = {"conductivity": 5.8e7}
PLATE = pf.RectangularPifa(0.028, 0.03, 0.005)
FEED = pf.Feed(0.003, 0.008, 0.5e-3)


def integrated_power(model, feed, frequency):
    def both_halves(theta, phi):
        halves = (model.pattern(half, phi, frequency, feed=feed) for half in (theta, np.pi - theta))
        return sum(abs(half.e_theta) ** 2 + abs(half.e_phi) ** 2 for half in halves)

    return hemisphere_integral(both_halves) / (2 * ETA)


@pytest.mark.slow
@pytest.mark.parametrize("conductivity", [np.inf, 1e5])
@pytest.mark.parametrize("name", ["handset", "pin", "tall-infinite", "semi-air"])
def test_the_field_carries_the_accepted_power_less_the_losses(name, conductivity):
    board = BOARDS[name]
    model = pf.FullWaveModel(replace(board.antenna, conductivity=conductivity), board.ground)
    for frequency in board.frequency[[0, 20, -1]]:
        accepted = model.impedance(board.feed, frequency).real / 2
        share = model.efficiency(frequency, feed=board.feed)
        radiated = integrated_power(model, board.feed, frequency)
        assert radiated == pytest.approx(share * accepted, rel=5e-4)
        assert radiated == pytest.approx(model.radiated_power(frequency, feed=board.feed), rel=1e-6)
        assert share == 1 if conductivity == np.inf else 0 < share < 0.99


def test_the_powers_balance_for_a_feed_half_a_millimetre_from_the_short():
    model, feed = pf.FullWaveModel(replace(PLATE, **COPPER)), pf.Feed(0, 0.5e-3, 0.2e-3)
    share, accepted = model.efficiency(2.3e9, feed=feed), model.impedance(feed, 2.3e9).real / 2
    assert share < 1
    assert integrated_power(model, feed, 2.3e9) == pytest.approx(share * accepted, rel=1e-3)


def test_a_probe_beside_the_short_has_the_inductance_of_a_wire_beside_a_wall():
    """Between two distances that are small beside the gap, X rises by ηkh/2π·ln of their ratio."""
    near, far = (
        pf.FullWaveModel(PLATE).impedance(pf.Feed(0.002, y, 2e-5), 5e8) for y in (1e-4, 4e-4)
    )
    expected = ETA * 5e8 / C * PLATE.height * np.log(4)
    assert (far - near).imag == pytest.approx(expected, rel=0.03)


@pytest.mark.slow
def test_a_growing_ground_approaches_the_infinite_one():
    antenna, feed = pf.RectangularPifa(0.025, 0.015, 0.006), pf.Feed(0, 0.005)
    frequency = np.linspace(2.2e9, 2.7e9, 11)
    infinite, gaps = s11_of(pf.FullWaveModel(antenna), feed, frequency), []
    for half in 0.02, 0.05, 0.125:
        ground = pf.Ground((-half, half), (0.012 - half, 0.012 + half))
        gaps.append(
            abs(s11_of(pf.FullWaveModel(antenna, ground), feed, frequency) - infinite).max()
        )
    assert gaps[0] > 1.5 * gaps[1] > 3 * gaps[2]
    assert gaps[2] < 0.05


def test_a_thin_gap_approaches_the_modal_model():
    antenna, feed = pf.RectangularPifa(0.03, 0.04, 0.0005, **COPPER), pf.Feed(0, 0.006, 0.2e-3)
    model, modal = pf.FullWaveModel(antenna), pf.ModalModel(antenna)
    ours, theirs = model.resonance(feed), modal.resonance(feed)
    assert ours.frequency == pytest.approx(theirs.frequency, rel=0.002)
    assert ours.q_radiation == pytest.approx(theirs.q_radiation, rel=0.01)
    assert ours.q_conductor == pytest.approx(theirs.q_conductor, rel=0.03)
    assert model.impedance(feed) == pytest.approx(modal.impedance(feed), rel=0.02)
    assert model.peak(feed=feed).gain_dbi == pytest.approx(modal.peak(feed=feed).gain_dbi, abs=0.1)


def test_a_foil_thinner_than_its_skin_depth_loses_as_in_the_modal_model():
    antenna = pf.RectangularPifa(0.03, 0.04, 0.0002, thickness=0.3e-6, **COPPER)
    feed = pf.Feed(0, 0.006, 0.2e-3)
    ours, theirs = (kind(antenna).resonance(feed) for kind in (pf.FullWaveModel, pf.ModalModel))
    assert ours.q_conductor == pytest.approx(theirs.q_conductor, rel=0.05)


def test_a_foil_and_a_solid_plate_agree_where_one_gives_way_to_the_other():
    foil, solid = (pf.FullWaveModel(replace(PLATE, thickness=0.005 / n)) for n in (30.01, 29.99))
    assert solid.unknowns(FEED, 2e9) > 1.5 * foil.unknowns(FEED, 2e9)
    finer = replace(solid, refine=1.5).resonance(FEED).frequency
    for model in foil, solid:
        assert model.resonance(FEED).frequency == pytest.approx(finer, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tall-infinite", "rect-short-corner", "rect-air-narrow"])
def test_refine_converges_and_mesh_error_tells_how_far(name):
    board = BOARDS[name]
    coarse, middle, fine = (s11_of(board.model(n), board.feed, board.frequency) for n in (1, 2, 3))
    change = abs(coarse - fine).max()
    assert abs(middle - fine).max() < change / 2
    assert change / 3 < board.model().mesh_error(board.feed, board.frequency) < 3 * change


def test_a_mirrored_board_has_the_same_impedance_and_the_mirrored_field():
    board, hertz, phi = BOARDS["handset"], 1e9, np.linspace(0, 6, 7)
    mirrored = replace(board.antenna, short_offset=-board.antenna.short_offset)
    other, feed = pf.FullWaveModel(mirrored, board.ground), replace(board.feed, x=-board.feed.x)
    model = board.model()
    assert other.impedance(feed, hertz) == pytest.approx(
        model.impedance(board.feed, hertz), rel=1e-4
    )
    e_theta, e_phi = other.far_field(2, np.pi - phi, hertz, feed=feed)
    assert_close([e_theta, -e_phi], model.far_field(2, phi, hertz, feed=board.feed), 1e-4)


def test_far_below_its_resonance_the_antenna_is_a_small_loop():
    frequency = np.array([3e6, 1e7, 3e7])
    ohms = pf.FullWaveModel(PLATE).impedance(FEED, frequency)
    assert ohms.imag / frequency == pytest.approx(ohms.imag[0] / frequency[0], rel=1e-3)
    assert ohms.real / frequency**4 == pytest.approx(ohms.real[0] / frequency[0] ** 4, rel=0.01)
    with pytest.raises(ValueError, match=r"frequency must be at least .* Hz on this mesh"):
        pf.FullWaveModel(PLATE).impedance(FEED, 2.45)


def test_the_current_that_rises_in_the_probe_comes_down_in_the_short():
    found = pf.FullWaveModel(PLATE, pf.Ground((-0.02, 0.02), (0, 0.06))).currents(FEED, 2e7)
    upward = found.current[:, 2] * found.areas / PLATE.height
    in_short = abs(found.centres[:, 1]) < 1e-9
    assert upward[in_short].sum() == pytest.approx(-1, abs=1e-3)
    assert upward[~in_short].sum() == pytest.approx(1, abs=1e-3)


def test_a_cutout_at_the_open_end_is_a_shorter_plate():
    cut = replace(PLATE, length=0.032, cutouts=[pf.Cutout((-1, 1), (0.028, 1))])
    ours, theirs = (s11_of(pf.FullWaveModel(each), FEED, [2.1e9, 2.4e9]) for each in (cut, PLATE))
    assert_close(ours, theirs, 0.02, 1)


def test_a_close_row_of_pins_is_nearly_a_wall():
    """With a radius of the pitch over 2π, a grid of wires has a wall's inductance."""
    pins = [pf.Pin(x, 0.0005, 0.003 / (2 * np.pi)) for x in np.arange(-0.0135, 0.014, 0.003)]
    fence = pf.FullWaveModel(replace(PLATE, length=0.0285, short_width=0, pins=pins))
    wall = pf.FullWaveModel(PLATE).resonance(FEED).frequency
    assert fence.resonance(FEED).frequency == pytest.approx(wall, rel=0.01)
