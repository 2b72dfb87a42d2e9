"""On a large mesh all ports' fields are computed together. The laws of power must still hold."""

from dataclasses import astuple

import numpy as np
import pytest

import pifa_fast as pf
from structures import block, port, sheet
from support import assert_close

pytestmark = pytest.mark.slow

HERTZ = 2.5e9


def whips(count, x=0, **more):
    """A row of strips over an infinite ground, from `x` millimetres on."""
    places = [((x + 30 * i - 4, x + 30 * i + 4), 7 * (i % 3)) for i in range(count)]
    return pf.Structure(
        [sheet(*at, (1, 26)) for at in places],
        ports=[port(*at, (0, 1), "z") for at in places],
        infinite_ground=True,
        **more,
    )


def turned_board():
    plate = pf.RectangularPifa(0.02, 0.012, 0.005, short_width=0.002)
    feed = pf.Feed(0.001, 0.002, radius=0.4e-3)
    elements = [
        pf.Element(plate, feed, (x, 0.02), rotation=turn) for x, turn in [(0.32, 0), (0.37, 0.6)]
    ]
    return pf.Board(pf.Ground((0.3, 0.47), (0, 0.08)), elements)


LARGE = {
    "lossy, with nine ports": lambda: whips(9, conductivity=1e4, refine=1.5),
    "far from the origin, with a block": lambda: whips(
        5, 2000, blocks=[block((1990, 2010), (1, 5), (0, 20), 4, 0.05)], refine=1.5
    ),
    "a board with a turned plate": turned_board,
}


@pytest.fixture(scope="module", params=LARGE)
def solution(request):
    solved = LARGE[request.param]().solve(HERTZ)
    corners = solved.currents().cells.reshape(-1, 3)
    assert solved.unknowns() >= 1000
    assert np.ptp(corners, axis=0).max() > (0.12 if len(solved) >= 4 else 0.16)
    return solved


def weights_of(solution):
    return np.random.default_rng(5).normal(size=(6, len(solution), 2)) @ [1, 1j]


def test_the_power_balances(solution):
    budget = solution.powers(None, weights_of(solution))
    spent = budget.radiated + budget.metal + budget.dielectric
    np.testing.assert_allclose(spent, budget.accepted, 1e-4)


def test_the_power_is_the_pattern_s_integral(solution):
    cosines, shares = np.polynomial.legendre.leggauss(30)
    theta, phi = np.arccos(np.append(cosines + 1, cosines - 1) / 2), np.arange(60) * np.pi / 30
    beams = solution.pattern(None, theta, phi, weights_of(solution))
    np.testing.assert_allclose(beams.directivity.mean(axis=2) @ np.tile(shares, 2) / 4, 1, 1e-8)


def test_a_grid_agrees_with_a_few_directions_and_with_the_peak(solution):
    """With few ports, a few directions are sums over all the currents."""
    weights, pattern = weights_of(solution)[0], solution.pattern(weights=weights_of(solution)[0])
    theta, phi = pattern.theta[20:90:23], pattern.phi[10::97]
    few = solution.far_field(None, theta[:, None], phi, weights)
    assert_close(few, [each[20:90:23, 10::97] for each in (pattern.e_theta, pattern.e_phi)], 1e-8)
    peak = solution.peak(None, weights)
    assert pattern.peak.gain <= peak.gain <= 1.01 * pattern.peak.gain
    assert solution.radiation(None, peak.theta, peak.phi, weights).gain == pytest.approx(peak.gain)


def test_no_result_depends_on_threads_or_on_earlier_calls():
    found = []
    for threads in (1, 2):
        pf.set_threads(threads)
        board = whips(9, conductivity=1e4, refine=1.5)
        for earlier in range(3 * threads - 3):
            board.embedded_pattern(earlier, 0.3, 0.2, HERTZ)
        pattern = board.embedded_pattern(4, frequency=HERTZ)
        found.append([pattern.e_theta, astuple(board.powers(HERTZ))])
    np.testing.assert_equal(*found)
