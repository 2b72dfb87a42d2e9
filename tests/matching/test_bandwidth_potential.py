"""The band of a resonator that is matched at one frequency, against its closed form."""

import numpy as np
import pytest

import pifa_fast as pf
from ladders import one_port, resonator

HERTZ = np.linspace(0.7e9, 1.3e9, 601)


@pytest.mark.parametrize("level", [6, 10])
@pytest.mark.parametrize("ohms", [20, 49.999, 50])
def test_it_is_that_of_the_q(level, ohms):
    """2√β/Q, where β = |Γ|²/(1 − |Γ|²) (Yaghjian and Best). Tuned off its resonance, Q grows."""
    frequency = np.array([0.85e9, 1e9, 1.1e9])
    found = pf.bandwidth_potential(
        one_port(HERTZ, resonator(HERTZ, 1e9, ohms, 80)), frequency, level
    )
    square, q = 10 ** (-level / 10), 80 * np.maximum(frequency / 1e9, 1e9 / frequency)
    assert found.bandwidth / frequency == pytest.approx(
        2 * np.sqrt(square / (1 - square)) / q, 0.03
    )
    assert ((found.low < frequency) & (frequency < found.high)).all()


def test_a_high_resistance_is_matched_by_a_shunt_part_first():
    found = pf.bandwidth_potential(one_port(HERTZ, resonator(HERTZ, 1e9, 120, 80)), 1e9, 10)
    assert found.bandwidth / 1e9 == pytest.approx(2 / 3 / 80, 0.03)


def test_a_solution_gives_the_band_of_its_own_match():
    wifi = pf.design(2.45e9, height=0.003)
    solution = wifi.solve((2e9, 3e9))
    (match,) = solution.matches(vswr=3)
    found = pf.bandwidth_potential(solution, 2.45e9, 20 * np.log10(2))
    assert (found.low, found.high) == pytest.approx((match.low, match.high), 1e-3)
    assert pf.bandwidth_potential(solution).bandwidth.shape == (101,)


def test_a_band_that_the_sweep_cuts_off_is_not_given():
    antenna = one_port(HERTZ, resonator(HERTZ, 1e9, 50, 10))
    found = pf.bandwidth_potential(antenna, [0.7e9, 1e9, 1.29e9])
    assert np.isnan(found.bandwidth).tolist() == [True, False, True]
    with pytest.raises(ValueError, match=r"within the antenna's sweep, 0\.7 to 1\.3 GHz"):
        pf.bandwidth_potential(antenna, 2e9)
