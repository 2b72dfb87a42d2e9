"""Mean effective gain, capacity and the sky's share, against closed forms."""

import math

import numpy as np
import pytest
from scipy import integrate, special

import pifa_fast as pf
from two_feeds import turnstile, two_plates

HERTZ = 1.5e9
HALF_WAVE = 299_792_458 / 2 / 0.06


@pytest.fixture(scope="module")
def crossed():
    return turnstile().solve(HERTZ)


@pytest.fixture(scope="module")
def pair():
    wifi = pf.design(2.45e9, height=0.003, width=0.04)
    return lambda spacing, **options: pf.Array(
        wifi.model, wifi.feed, pf.line_positions(2, spacing), **options
    ).solve(2.45e9)


def relative_gain(solution, **field):
    gain = pf.mean_effective_gain(solution, solution.band[0], pf.Environment(**field))
    return gain[0] / solution.total_efficiency(solution.band[0])[0]


def mean_over_elevation(gain, mean, spread):
    def power(angle):
        return math.cos(angle) * math.exp(-(((angle - mean) / spread) ** 2) / 2)

    ends = -1.5707, 1.5707
    weighted = integrate.quad(lambda angle: gain(angle) * power(angle), *ends, points=[mean])[0]
    return weighted / integrate.quad(power, *ends, points=[mean])[0]


def rayleigh_capacity(snr, receivers, transmitters):
    """Telatar's integral over the eigenvalues of independent channels."""
    few, more = min(receivers, transmitters), abs(receivers - transmitters)

    def density(x):
        terms = (
            special.eval_genlaguerre(k, more, x) ** 2 / special.poch(k + 1, more)
            for k in range(few)
        )
        return sum(terms) * x**more * math.exp(-x)

    return integrate.quad(lambda x: math.log2(1 + snr * x / transmitters) * density(x), 0, 80)[0]


@pytest.mark.slow
@pytest.mark.parametrize("up", ["+z", "-x", (1, 2, 3)])
def test_an_isotropic_field_gives_half_the_total_efficiency(up):
    lossy = pf.ModalModel(pf.RectangularPifa(0.014, 0.02, 0.0016, eps_r=4.4, tan_delta=0.02))
    plate = lossy.solve((2.3e9, 2.5e9), pf.Feed(0, 0.005))
    for solution in (plate, two_plates().solve((2.6e9, 2.8e9)).with_circuit(z0=30)):
        found = pf.mean_effective_gain(solution, solution.band, pf.Environment(up))
        assert found == pytest.approx(solution.total_efficiency(solution.band) / 2, rel=0.005)


@pytest.mark.parametrize(("xpr_db", "mean", "spread"), [(6, 20, 30), (-3, 0, 10), (9, 60, 2)])
def test_an_upright_half_wave_dipole_has_tagas_gain(xpr_db, mean, spread):
    strip = -1e-4, 1e-4
    arms = [pf.Sheet(strip, y, 0) for y in [(-0.03, strip[0]), (strip[1], 0.03)]]
    dipole = pf.Structure(arms, ports=[pf.Port(strip, strip, 0, "y")]).solve(HALF_WAVE)

    def gain(elevation):
        return 1.641 * (math.cos(math.pi / 2 * math.sin(elevation)) / math.cos(elevation)) ** 2

    mean, spread, xpr = math.radians(mean), math.radians(spread), 10 ** (xpr_db / 10)
    found = relative_gain(dipole, up="+y", xpr_db=xpr_db, elevation=mean, spread=spread)
    # A strip's current is not quite a sine, which tells most far from the horizon.
    error = 0.015 if mean < 1 else 0.06
    assert found == pytest.approx(xpr / (1 + xpr) * mean_over_elevation(gain, mean, spread), error)


@pytest.mark.parametrize(("xpr_db", "mean", "spread"), [(-9, 0, 0), (6, 20, 30), (12, 50, 10)])
def test_a_dipole_that_leans_by_55_degrees_has_minus_3_dbi_in_any_field(
    crossed, xpr_db, mean, spread
):
    field = {"xpr_db": xpr_db, "elevation": math.radians(mean), "spread": math.radians(spread)}
    assert relative_gain(crossed, up=(1, 1, 1), **field) == pytest.approx(0.5, rel=0.005)


def test_each_polarization_may_arrive_in_its_own_way(crossed):
    """A level short dipole has 0.75·sin² of the elevation vertically, and 0.75 horizontally."""
    vertical = mean_over_elevation(lambda angle: 0.75 * math.sin(angle) ** 2, 0.9, 0.3)
    found = relative_gain(crossed, xpr_db=10 * math.log10(3), elevation=(0.9, 0), spread=(0.3, 1))
    assert found == pytest.approx(0.75 * vertical + 0.25 * 0.75, rel=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("snr_db", "transmitters"), [(20, None), (0, 2), (10, 1), (30, 4)])
def test_uncorrelated_feeds_have_telatars_capacity(snr_db, transmitters):
    solution = turnstile(0.029).solve(2.3e9).with_circuit(z0=20)
    efficiency = solution.total_efficiency(2.3e9).mean()
    assert efficiency < 0.8  # so that the loss tells
    field = pf.Environment(snr_db=snr_db)
    found = pf.ergodic_capacity(solution, 2.3e9, field, transmitters=transmitters)
    expected = rayleigh_capacity(efficiency * 10 ** (snr_db / 10), 2, transmitters or 2)
    assert found == pytest.approx(expected, rel=0.004)
    assert found == pf.ergodic_capacity(solution, 2.3e9, field, transmitters=transmitters)


def test_correlated_feeds_have_the_capacity_of_two_unequal_branches(pair):
    """Lossless feeds receive with the covariance 1 − SᴴS, whose eigenvalues are the branches."""
    solution = pair(0.055).with_circuit(z0=15)
    s = solution.s_parameters(2.45e9)
    weak, strong = np.linalg.eigvalsh(np.eye(2) - s.conj().T @ s)

    def bits(x):
        return math.log2(1 + 100 * x) * (math.exp(-x / strong) - math.exp(-x / weak))

    assert strong > 1.1 * weak
    expected = integrate.quad(bits, 0, 50)[0] / (strong - weak)
    assert pf.ergodic_capacity(solution, 2.45e9, transmitters=1) == pytest.approx(expected, 0.003)


def test_isolation_is_the_transmission_in_decibels(pair):
    solution = pair(0.061)
    found = pf.isolation_db(solution)
    assert found[:, 0, 1] == pytest.approx(-solution.network().s_db[:, 0, 1])
    assert np.isnan(found[0].diagonal()).all()


@pytest.mark.parametrize(
    ("weights", "up", "share"),
    [([1, -1j], "+z", 7 / 8), ([1, 1j], "+z", 1 / 8), ([1, 1j], "-z", 7 / 8), ([1, -1j], "x", 0.5)],
)
def test_a_turnstile_sends_seven_eighths_up_in_one_hand(crossed, weights, up, share):
    """With y lagging x, the hands are as (1 ± cos θ)², whose integrals are 7/3 and 1/3."""
    found = pf.upper_half_space(crossed, HERTZ, up, weights)
    half = crossed.powers(HERTZ, weights).total_efficiency / 2
    assert found.right_hand_share == pytest.approx(share, abs=0.003)
    assert found.efficiency == pytest.approx(half, rel=0.02)
    assert found.right_hand_efficiency == pytest.approx(share * half, rel=0.03)


def test_nothing_goes_through_an_infinite_ground(pair):
    solution = pair(0.061)
    up, down = (pf.upper_half_space(solution, [2.45e9], way) for way in ("+z", "-z"))
    assert up.efficiency == pytest.approx(solution.total_efficiency()[:, 0], rel=1e-3)
    assert (down.efficiency.tolist(), np.isnan(down.right_hand_share).tolist()) == ([0], [True])


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"up": "north"}, "up must be an axis"),
        ({"up": (0, 0, 0)}, "up must be an axis"),
        ({"elevation": 20}, "elevation must be in radians"),
        ({"spread": 30}, "spread must be in radians"),
        ({"spread": (1, 1, 1)}, "one angle or two"),
        ({"snr_db": math.nan}, "snr_db must be"),
    ],
)
def test_a_wrong_environment_is_named(given, words):
    with pytest.raises(ValueError, match=words):
        pf.Environment(**given)


def test_an_antenna_that_is_not_solved_is_refused():
    for call in (pf.mean_effective_gain, pf.ergodic_capacity, pf.upper_half_space, pf.isolation_db):
        with pytest.raises(TypeError, match="must be a Solution"):
            call(turnstile(), HERTZ)
