"""An array's arguments, errors and results, and the other packages that take them."""

import pickle
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import phased_array
import pytest
import skrf

import pifa_fast as pf
from support import C, assert_close, output_of

ANTENNA, FEED = pf.RectangularPifa(0.028, 0.05, 0.002), pf.Feed(0, 0.008)
MODEL = pf.ModalModel(ANTENNA)
LINE = pf.line_positions(3, 0.07)
ARRAY = pf.Array(MODEL, FEED, LINE)
BAND = np.linspace(2.3e9, 2.5e9, 5)


def test_lines_and_grids_are_centred():
    assert_close(pf.line_positions(2, 2, np.pi / 2), [[0, -1], [0, 1]])
    assert_close(pf.grid_positions(2, 2, 2, 4), [[-1, -2], [-1, 2], [1, -2], [1, 2]])
    assert_close(pf.grid_positions(1, 2, 2, stagger=0.5), [[-0.5, -1], [0.5, 1]])


def test_shapes_follow_the_frequency_and_the_directions():
    assert ARRAY.impedance_matrix(2e9).shape == ARRAY.s_parameters().shape == (3, 3)
    assert ARRAY.impedance_matrix(BAND).shape == ARRAY.envelope_correlation(BAND).shape == (5, 3, 3)
    assert ARRAY.s_parameters([]).shape == (0, 3, 3)
    assert ARRAY.steer(np.zeros((4, 1)), np.zeros(2)).shape == (4, 2, 3)
    assert ARRAY.scan_reflection(np.zeros(7), 0, BAND).shape == (5, 7, 3)
    assert ARRAY.pattern().e_phi.shape == (181, 361)
    assert ARRAY.pattern(1, [], [0, 1]).e_phi.shape == (0, 2)
    assert np.isscalar(ARRAY.far_field(1, 0.1, 0.2)[0])


@pytest.mark.parametrize("count", [3, 100])
def test_nan_stays_in_its_place_and_nothing_goes_below_the_ground(count):
    array = pf.Array(MODEL, FEED, pf.line_positions(count, 0.07), coupling=False)
    theta, phi = np.append([np.nan, 2], np.linspace(0, 1, 90)), np.append(np.inf, np.arange(40))
    e_theta = array.pattern(1, theta, phi).e_theta
    assert np.array_equal(np.isnan(e_theta), np.isnan(theta)[:, None] | np.isinf(phi))
    assert not e_theta[1, 1:].any()


def test_cuts_and_beamwidths_are_the_arrays():
    array = pf.Array(MODEL, FEED, pf.line_positions(40, 0.0625), coupling=False)
    pattern = array.pattern(1, np.linspace(0, 1, 5), [0], 2.4e9)
    assert pattern.beamwidth(0) == pytest.approx(0.886 * C / 2.4e9 / 2.5, rel=0.005)
    assert_close(pattern.cut(0).realized_gain[4:], pattern.realized_gain[:, 0], 1e-9)


def test_an_array_is_immutable_and_pickles_with_its_patterns():
    positions, weights = LINE.copy(), np.ones(3, complex)
    array = pf.Array(MODEL, FEED, positions, coupling=False)
    pattern = array.pattern(weights, [0.3], [0.1])
    expected = array.pattern(1, [0.3], [0.1]).gain
    positions[:] = weights[:] = 0
    assert pickle.loads(pickle.dumps(pattern)).gain == expected
    with pytest.raises(ValueError, match="read-only"):
        array.positions[0] = 1
    with pytest.raises(AttributeError):
        array.coupling = True


def test_threads_may_share_an_array():
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(lambda f: ARRAY.far_field(1, 0.3, 0.2, f), np.tile(BAND, 4)))
    assert shared == [ARRAY.far_field(1, 0.3, 0.2, f) for f in BAND] * 4


@pytest.mark.slow
def test_a_patterns_memory_does_not_grow_with_elements_times_directions():
    growth = output_of("""
        import resource
        array = pf.Array(model, pf.Feed(0, 0.02), pf.grid_positions(100, 100, 0.16), coupling=False)
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        assert array.pattern().peak.directivity_dbi > 40
        print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
    """)
    assert int(growth) < 50_000  # kB, of the 10 GB that their product would take


@pytest.mark.slow
@pytest.mark.parametrize(
    ("antenna", "second", "rotation", "cause"),
    [
        (ANTENNA, (0, 0), 0, "overlap"),
        (ANTENNA, (0.049, 0.027), 0, "overlap"),
        (ANTENNA, (0, 0), np.pi, "overlap or touch"),
        (ANTENNA, (0.052, 0), np.pi / 2, "overlap"),
        (ANTENNA, (0.052, 0), 0, "fringing fields meet"),
        (ANTENNA, (0.054, 0), np.pi / 2, "fringing fields meet"),
        (ANTENNA, (0, -0.001), np.pi, None),
        (ANTENNA, (0.0565, 0), 0, None),
        (pf.SemicircularPifa(0.03, 0.001), (0.02, 0.022), 0, "overlap"),
        (pf.SemicircularPifa(0.03, 0.001), (0.036, 0.049), np.pi, "fringing fields meet"),
        (pf.SemicircularPifa(0.03, 0.001), (0.046, 0.046), np.pi, None),
    ],
)
def test_close_elements_are_named(library, antenna, second, rotation, cause):
    layout = pf.ModalModel(antenna), FEED, [(0, 0), (1, 1), second], [0, 0, rotation]
    if not cause:
        assert np.linalg.norm(library.Array(*layout).s_parameters(2.4e9), 2) < 1
        return
    with pytest.raises(ValueError, match=f"elements 0 and 2 .*{cause}"):
        library.Array(*layout)
    expect = pytest.raises(ValueError, match=cause) if "overlap" in cause else None
    with expect or pytest.warns(pf.PifaWarning, match=f"elements 0 and 2 .*{cause}"):
        library.Array(*layout, coupling=False)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("changes", "error", "cause"),
    [
        ({"model": ANTENNA}, TypeError, "model must be"),
        ({"model": pf.CavityModel(ANTENNA)}, ValueError, "use ModalModel, or coupling=False"),
        ({"feed": None}, TypeError, "feed must be"),
        ({"feed": pf.Feed(0, 1)}, ValueError, "on the plate"),
        ({"feed": pf.Feed(0, 0)}, ValueError, "clear of the short"),
        ({"positions": [0, 0.1]}, ValueError, r"shape \(n, 2\)"),
        ({"positions": LINE.T}, ValueError, r"got shape \(2, 3\)"),
        ({"positions": np.zeros((0, 2))}, ValueError, "number of elements"),
        ({"positions": [[0, 0], [1, np.nan]]}, ValueError, r"positions\[1\] must be finite"),
        ({"positions": pf.grid_positions(64, 64, 0.07)}, ValueError, "2048.*coupling=False"),
        ({"positions": np.broadcast_to(0.0, (10**9, 2)), "coupling": False}, ValueError, "65536"),
        ({"positions": pf.grid_positions(32, 32, 0.07), "modes": 9}, ValueError, "times modes"),
        ({"rotations": [0, 1]}, ValueError, "each of the 3 elements"),
        ({"rotations": np.inf}, ValueError, "must be finite"),
        ({"coupling": "no"}, TypeError, "coupling must be"),
        ({"modes": 1}, ValueError, "modes must be"),
    ],
)
def test_bad_arguments_are_named(library, changes, error, cause):
    with pytest.raises(error, match=cause):
        library.Array(**{"model": MODEL, "feed": FEED, "positions": LINE} | changes)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ARRAY.pattern([1, 1]), "each of the 3 elements"),
        (lambda: ARRAY.pattern(np.ones((3, 2))), "each of the 3 elements"),
        (lambda: ARRAY.pattern([1, np.nan, 1]), "weights must be finite"),
        (lambda: ARRAY.pattern("abc"), "weights must be complex"),
        (lambda: ARRAY.pattern(0).directivity, "radiated power"),
        (lambda: ARRAY.pattern(0).realized_gain, "radiated power"),
        (lambda: ARRAY.pattern(1, frequency=BAND), "single number"),
        (lambda: ARRAY.s_parameters([2e9, -1]), "frequency must be positive"),
        (lambda: ARRAY.pattern(frequency=2.45), "in hertz"),
        (lambda: ARRAY.envelope_correlation(2.45), "in hertz"),
        (lambda: ARRAY.s_parameters(2e13), "millimetres"),
        (lambda: ARRAY.s_parameters(2e9, z0=0), "z0 must be"),
        (lambda: ARRAY.embedded_pattern(3), "element must be"),
        (lambda: ARRAY.steer(0, 0, polarization="left"), "polarization must be"),
        (lambda: ARRAY.network(BAND[::-1]), "rising order"),
        (lambda: pf.grid_positions(2, 2, -1), "dx must be"),
        (lambda: pf.grid_positions(60000, 60000, 1), "nx times ny"),
        (lambda: pf.line_positions(0, 1), "count must be"),
        (
            lambda: (
                pf.Array(MODEL, FEED, pf.grid_positions(50, 50, 70), 0, False)
                .radiation(1, 0, 0)
                .gain
            ),
            "millimetres",
        ),
    ],
)
def test_bad_calls_are_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()


def test_too_much_output_is_refused_at_once():
    array = pf.Array(MODEL, FEED, pf.grid_positions(32, 32, 0.07))
    tracemalloc.start()
    try:
        with pytest.raises(MemoryError, match="in parts"):
            array.s_parameters(np.linspace(2e9, 3e9, 10**5))
        assert tracemalloc.get_traced_memory()[1] < 10**8
    finally:
        tracemalloc.stop()


def test_rotations_in_degrees_get_a_warning():
    with pytest.warns(pf.PifaWarning, match="looks like degrees"):
        pf.Array(MODEL, FEED, 3 * LINE, [0, 90, 180])
    assert len(pf.Array(MODEL, FEED, 3 * LINE, np.array([0, 5, 9]) * np.pi / 2)) == 3


@pytest.mark.parametrize("kind", [pf.ModalModel, pf.CavityModel, pf.LineModel])
def test_phased_array_modeling_takes_our_element(kind):
    model, positions = kind(ANTENNA), pf.grid_positions(5, 4, 0.08)
    array = pf.Array(model, FEED, positions, 0.3, coupling=False)
    k = 2 * np.pi * 2.4e9 / C
    weights = phased_array.steering_vector(k, *positions.T, 25, 60)
    assert_close(array.steer(*np.radians([25, 60]), 2.4e9), weights)
    theta, phi = np.radians(np.mgrid[0:181:6.0, 0:361:9.0])
    element = pickle.loads(pickle.dumps(pf.element_function(model, FEED, 2.4e9, rotation=0.3)))
    theirs = phased_array.vector_total_pattern(theta, phi, *positions.T, weights, k, element, any=1)
    ours = array.pattern(weights, theta[:, 0], phi[0], 2.4e9)
    assert_close([ours.e_theta, ours.e_phi], theirs, 1e-10)


@pytest.mark.parametrize("z0", [50, 75])
@pytest.mark.parametrize("coupling", [True, False])
def test_scikit_rf_holds_the_same_network(z0, coupling):
    array = pf.Array(MODEL, FEED, LINE, [0, 0.1, -0.2], coupling)
    network, weights = array.network(BAND, z0), array.steer(0.6, 0) * [1, 2, 3]
    assert isinstance(network, skrf.Network)
    assert_close(network.f, BAND)
    assert_close(network.z, array.impedance_matrix(BAND), 1e-9)
    assert_close(array.active_reflection(weights, BAND, z0), network.s_active(weights))
    assert_close(MODEL.network(FEED, BAND, z0).z[:, 0, 0], MODEL.impedance(FEED, BAND), 1e-9)


def test_the_scan_follows_each_frequency_and_an_idle_port_is_nan():
    scanned, network = ARRAY.scan_reflection([0, 0.7], 0, BAND), ARRAY.network(BAND)
    assert_close(scanned[3, 1], network.s_active(ARRAY.steer(0.7, 0, BAND[3]))[3])
    assert np.isnan(ARRAY.active_reflection([1, 0, 1])).tolist() == [False, True, False]
