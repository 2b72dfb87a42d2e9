"""A matrix of weights gives what its rows give one by one, and fields add up as weights do."""

import math
from dataclasses import astuple, replace

import numpy as np
import pytest

import pifa_fast as pf
from structures import port, sheet
from support import assert_close
from two_feeds import two_plates

HERTZ = 2.6e9
THETA, PHI = np.radians([0, 25, 70, 130]), np.radians([0, 100, 250])


def array(**options):
    model = pf.ModalModel(pf.RectangularPifa(0.025, 0.03, 0.003, conductivity=1e6))
    places = pf.line_positions(3, 0.06)
    return pf.Array(model, pf.Feed(0.002, 0.006), places, [0, 0.5, 0], **options)


SOLVED = {
    "coupled": lambda: array(modes=8).solve(HERTZ),
    "uncoupled": lambda: array(coupling=False).solve(HERTZ),
    "loaded": lambda: array(modes=8).solve(HERTZ).with_circuit({1: pf.Load(resistance=20)}),
    "a board on 75 Ω": lambda: two_plates().solve(HERTZ).with_circuit(z0=75),
    "one plate": lambda: array().model.solve(HERTZ, pf.Feed(0, 0.006)),
}


@pytest.fixture(scope="module", params=SOLVED)
def solution(request):
    return SOLVED[request.param]()


def random_weights(*shape):
    return np.random.default_rng(3).normal(size=(*shape, 2)) @ [1, 1j]


@pytest.mark.parametrize("shape", [(1,), (2,), (3, 4)])
def test_each_beam_is_the_pattern_of_its_weights(solution, shape):
    weights = random_weights(*shape, len(solution))
    beams = solution.pattern(None, THETA, PHI, weights)
    assert beams.beam_shape == shape
    assert beams.e_theta.shape == beams.realized_gain_dbi.shape == (*shape, 4, 3)
    names = "e_theta e_phi directivity gain realized_gain co rhcp radiated_power incident_power"
    budgets, watts = solution.powers(None, weights), solution.radiated_power(None, weights)
    for index in list(np.ndindex(shape))[::5]:
        alone = solution.pattern(None, THETA, PHI, weights[index])
        for name in names.split():
            assert_close(getattr(beams, name)[index], getattr(alone, name), 1e-8)
            assert_close(getattr(beams[index], name), getattr(alone, name), 1e-8)
        assert_close(beams.co_gain_dbi[index][:3], alone.co_gain_dbi[:3], 1e-7)
        assert_close([each[index] for each in astuple(beams.peak)], astuple(alone.peak), 1e-8)
        budget = solution.powers(None, weights[index])
        assert_close([each[index] for each in astuple(budgets)], astuple(budget), 1e-9)
        assert budgets.total_efficiency[index] == pytest.approx(budget.total_efficiency)
        assert watts[index] == pytest.approx(alone.radiated_power, rel=1e-8)


def test_every_beam_s_directivity_has_a_mean_of_one(solution):
    cosines, shares = np.polynomial.legendre.leggauss(20)
    theta = np.arccos(np.append(cosines + 1, cosines - 1) / 2)
    beams = solution.pattern(
        None, theta, np.arange(40) * math.tau / 40, random_weights(12, len(solution))
    )
    np.testing.assert_allclose(beams.directivity.mean(axis=2) @ np.tile(shares, 2) / 4, 1, 1e-4)


def test_beams_are_sums_of_the_embedded_patterns(solution):
    weights, embedded = random_weights(9, len(solution)), solution.embedded_patterns()
    assert embedded.e_phi.shape == (len(solution), 181, 361)
    out = np.full((2, 9, 181, 361), math.nan, complex)
    solution.pattern(weights=weights, out=out)
    assert_close(
        out, [np.tensordot(weights, each, 1) for each in (embedded.e_theta, embedded.e_phi)], 1e-8
    )
    assert_close(embedded[0].e_theta, solution.pattern().e_theta, 1e-12)


def test_scattered_directions_follow_the_beams_axes(solution):
    weights = random_weights(2, 5, len(solution))
    beams = solution.pattern(None, THETA, PHI, weights)
    assert_close(solution.far_field(None, THETA[:, None], PHI, weights)[1], beams.e_phi, 1e-8)
    toward = solution.radiation(None, THETA[1], PHI[1], weights)
    assert_close(toward.gain, beams.gain[..., 1, 1], 1e-8)
    assert toward[1, 2].gain == pytest.approx(beams.gain[1, 2, 1, 1])
    assert_close(beams.cut(theta=THETA[2]).gain, beams.gain[..., 2, :], 1e-8)
    assert_close(solution.efficiency([HERTZ], weights), [beams.efficiency])
    assert solution.pattern(None, THETA, PHI, weights[:0]).peak.gain.shape == (0, 5)


def test_steered_beams_point_where_they_were_steered():
    lone = array().model
    row = pf.Array(lone, pf.Feed(0, 0.006), pf.line_positions(32, 0.05), coupling=False)
    angles = np.radians([10, 20, 40])
    beams = row.pattern(row.steer(angles, 0, HERTZ), phi=0, frequency=HERTZ)
    assert_close(beams.peak.theta, angles)
    widths = 0.886 * 299792458 / HERTZ / (32 * 0.05 * np.cos(angles))
    np.testing.assert_allclose(beams.beamwidth(0), widths, 0.01)
    assert [beam.peak.gain_dbi for beam in beams] == pytest.approx(beams.peak.gain_dbi)
    assert beams[1:].beam_shape == beams[[True, False, True]].beam_shape == (2,)
    assert row.embedded_patterns(0.1, 0, HERTZ)[-1].array is row


def test_the_peak_of_each_beam_is_searched():
    board, weights = two_plates(), [[1, 1j], [0, 1]]
    peaks = board.peak(HERTZ, weights=weights)
    grid = board.pattern(weights, frequency=HERTZ).gain.max(axis=(1, 2))
    np.testing.assert_allclose(peaks.gain, grid, 1e-3)


@pytest.mark.slow
def test_a_shielded_feed_s_beam_has_no_gain():
    can = pf.Sheet.box((-0.01, 0.01), (-0.01, 0.01), (0, 0.008))
    whips = [sheet((-1, 1), 0, z) for z in [(1, 5), (9, 30)]]
    gaps = [port((-1, 1), 0, z, "z") for z in [(0, 1), (8, 9)]]
    solved = pf.Structure([*whips, *can], ports=gaps, conductivity=1e6).solve(HERTZ)
    gain = solved.pattern(None, THETA, PHI, [[1, 0], [0, 1], [2, 0], [1, 1], [0, 1j]]).gain
    assert gain.any(axis=(1, 2)).tolist() == [False, True, False, True, True]


def test_one_beam_is_plotted_and_written_but_many_are_refused(tmp_path):
    source = array(coupling=False)
    beams = source.embedded_patterns(*np.radians([[0, 90, 180], [0, 180, 360]]), HERTZ)
    pf.io.write_ffd(tmp_path / "taken.ffd", beams[1])
    pf.io.write_ffd(
        tmp_path / "alone.ffd", source.embedded_pattern(1, beams.theta, beams.phi, HERTZ)
    )
    assert (tmp_path / "taken.ffd").read_text() == (tmp_path / "alone.ffd").read_text()
    for call in (
        lambda: pf.io.write_ffd(tmp_path / "all.ffd", beams),
        lambda: pf.io.write_ffd(tmp_path / "all.ffd", [beams]),
        lambda: pf.plot.polar_cuts(beams),
    ):
        with pytest.raises(ValueError, match=r"beams of shape \(3,\).*pattern\[0\]"):
            call()
    with pytest.raises(IndexError, match=r"beams, of shape \(3,\)"):
        beams[0, 0]
    with pytest.raises(TypeError, match="it is one beam"):
        beams[0][0]
    with pytest.raises(ValueError, match=r"weights\[1\] are all 0"):
        _ = replace(beams, weights=np.diag([1, 0, 1])).gain
    with pytest.raises(ValueError, match=r"many sets are \[..., 3\]"):
        source.pattern(np.ones((3, 5)))
    with pytest.raises(ValueError, match=r"weights must be .* rectangular"):
        source.pattern([[1, 2, 3], [1]])
    with pytest.raises(ValueError, match="one set at a time"):
        two_plates().currents(HERTZ, weights=np.eye(2))
