"""Sweeps: each index stays with one mode, and the resonances are found."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import pifa_fast as pf

PHONE = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
WIDTH = (-0.001, 0.001)


def coil_loaded(henries, reach=0.01, **load):
    arms = [pf.Sheet(WIDTH, y, 0) for y in [(-reach, -0.001), (0.001, reach)]]
    end = pf.Load(inductance=henries, **load) if henries else None
    return pf.Structure(arms, ports=[pf.Port(WIDTH, WIDTH, 0, "y", load=end)])


@pytest.fixture(scope="module")
def swept():
    return pf.characteristic_modes(PHONE, np.linspace(1.5e9, 2.7e9, 7), 4)


@pytest.mark.slow
def test_a_mode_keeps_its_symmetry_and_its_sign_through_crossings(swept):
    """The second lengthwise mode passes the widthwise one, with the same sign of λ."""
    assert (np.diff(abs(swept.values[0])) > 0).all()
    assert swept.values[0, 2] < swept.values[0, 1] < swept.values[-1, 1] < swept.values[-1, 2] < 0
    for mode in range(4):
        first = swept.currents(mode, swept.frequency[0]).current.real
        for frequency in swept.frequency:
            own = swept.currents(mode, frequency).current.real
            assert np.vdot(first, own) > 0.9 * np.linalg.norm(first) * np.linalg.norm(own)


@pytest.mark.slow
def test_two_far_frequencies_in_any_order_give_the_same_tracks(swept):
    ends = pf.characteristic_modes(PHONE, [2.7e9, 1.5e9], 4)
    assert ends.frequency.tolist() == [2.7e9, 1.5e9]
    assert ends.values == pytest.approx(swept.values[[-1, 0]])


@pytest.mark.slow
def test_a_crossing_that_the_mesh_blurs_is_passed_even_in_fine_steps():
    """A nick couples the two modes slightly, so that their curves do not quite meet."""
    outline = [(0, 0), (0.04, 0), (0.04, 0.1), (0.002, 0.1), (0, 0.098)]
    nicked = pf.Structure([pf.Polygon(outline, 0)])
    modes = pf.characteristic_modes(nicked, np.linspace(2.22e9, 2.3e9, 17), 3)
    assert (np.diff(modes.values[:, 2] - modes.values[:, 1]) > 0).all()
    assert modes.values[-1, 2] > modes.values[-1, 1]


@pytest.mark.slow
def test_a_sharp_resonance_has_the_frequency_and_the_q_of_the_tuned_impedance():
    """The short dipole's one mode is a series circuit with the coil."""
    ohms = coil_loaded(None).impedance(1e9 * np.array([0.999, 1, 1.001]))
    reactance, slope = ohms[1].imag, (ohms[2] - ohms[0]).imag / 0.002
    modes = pf.characteristic_modes(coil_loaded(-reactance / (2e9 * np.pi)), (0.8e9, 1.3e9), 1)
    ((mode, frequency, q),) = modes.resonances
    assert (mode, frequency) == (0, pytest.approx(1e9, rel=1e-4))
    assert q == pytest.approx((slope - reactance) / (2 * ohms[1].real), rel=0.005)
    assert frequency in modes.frequency
    assert modes.frequency[[0, -1]].tolist() == [0.8e9, 1.3e9]


def test_a_mode_that_stores_far_more_than_it_radiates_gets_a_warning():
    henries = -coil_loaded(None).impedance(5e7).imag / (1e8 * np.pi)
    with pytest.warns(pf.PifaWarning, match="at 50 MHz there is a resonance that hardly radiates"):
        assert pf.characteristic_modes(coil_loaded(henries), 5e7, 1).q[0] > 1e5


@pytest.mark.slow
def test_a_traps_own_resonance_is_none_of_the_modes():
    """The dipole resonates once below the trap, as with a coil, and once above it.

    The other modes' susceptance moves the impedance's zeros from the mode's, by about 0.1/Q.
    """
    trapped = coil_loaded(10e-9, 0.03, capacitance=0.633e-12, parallel=True)
    hertz = np.linspace(1.2e9, 3.4e9, 2201)
    trap = 1 / (1 / (2j * np.pi * hertz * 10e-9) + 2j * np.pi * hertz * 0.633e-12)
    rises = np.diff(np.sign((coil_loaded(None, 0.03).impedance(hertz) + trap).imag)) > 0
    found = pf.characteristic_modes(trapped, np.linspace(1.2e9, 3.4e9, 6), 1).resonances
    assert [each.frequency for each in found] == pytest.approx(hertz[1:][rises], rel=0.03)
    assert len(found) == 2


@pytest.mark.slow
def test_a_bands_name_is_a_sweep_and_prints_its_resonance():
    modes = pf.characteristic_modes(coil_loaded(None, 0.028), "wifi-2.4", 2)
    assert modes.shares.shape == (len(modes.frequency), 1, 2)
    assert repr(modes) == "<2 characteristic modes at 2.4e+09 to 2.4835e+09 Hz>"
    (resonance,) = modes.resonances
    assert str(modes).splitlines()[-1].split()[:2] == ["0", f"{resonance.frequency / 1e9:.5g}"]


@pytest.mark.slow
def test_the_plots_show_the_numbers_and_the_currents(swept):
    ax = pf.plot.modes(swept, "angle", numbered_from=1, ax=Figure().add_subplot())
    (line,) = (each for each in ax.lines if each.get_label() == "Mode 4")
    shown = np.interp(swept.frequency / 1e9, *line.get_data())
    assert shown == pytest.approx(180 - np.degrees(np.arctan(swept.values[:, 3])))
    ax = pf.plot.mode_currents(swept, 1.5e9, ax=Figure().add_subplot())
    lengthwise, widthwise = ax.collections[1], ax.collections[3]
    assert abs(lengthwise.V.sum()) > 3 * abs(lengthwise.U).sum()
    assert abs(widthwise.U.sum()) > abs(widthwise.V).sum()
    with pytest.raises(ValueError, match="has no feed"):
        pf.plot.modes(swept, "share")
