"""The compressed matrix against the dense one, and against laws where only it can run."""

import itertools
import re
import signal
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import large_jobs
import pifa_fast as pf
from large_jobs import ARRAY_HERTZ
from round_board import coin, every_part
from structures import BAND, CASES, PAIR, PIFA, block
from support import assert_close, every_runtime, output_of

pytestmark = pytest.mark.slow

AXES = np.radians(np.arange(0, 181, 15)), np.radians(np.arange(0, 360, 20))
TOLERANCE = 2e-4  # of S, and of the field's peak


def compressed_and_dense(compute):
    results = []
    for when in "always", "never":
        pf.set_compression(when)
        results.append(compute())
    return results


def results_of(source, hertz):
    solution, middle = replace(source).solve(hertz), np.median(hertz)
    fields = solution.embedded_patterns(middle, *AXES)
    powers = solution.powers(middle)
    shares = np.array([powers.radiated, powers.metal, powers.dielectric]) / powers.incident
    return solution.s_parameters(hertz), np.array([fields.e_theta, fields.e_phi]), shares


def row(height, step, ground=None, count=4):
    """Each is turned, so that its cells lie along no axis."""
    one = pf.design(ARRAY_HERTZ, height, width=0.03)
    places = [((step * n, step * n / 3), 0.5 * n) for n in range(count)]
    return pf.Board(ground, [pf.Element(one.antenna, one.feed, *place) for place in places])


def on_carriers():
    """Two blocks of one material, and a cover of another."""
    carrier = pf.RectangularPifa(0.012, 0.02, 0.004, eps_r=2.8, tan_delta=0.01, fill="plate")
    elements = [pf.Element(carrier, pf.Feed(0, 0.003), (x, 0)) for x in (0, 0.04)]
    return pf.Board(None, elements, blocks=[block((-15, 55), (0, 15), (6, 7), 3.5)])


JOBS = {
    "an array on its ground": (lambda: large_jobs.array(2), ARRAY_HERTZ),
    "a gap of λ/175": (lambda: row(0.0007, 0.05), ARRAY_HERTZ),
    "that gap on a ground": (
        lambda: row(0.0007, 0.06, pf.Ground((-0.03, 0.09), (-0.02, 0.08)), 2),
        ARRAY_HERTZ,
    ),
    "four wavelengths apart": (lambda: row(0.004, 0.5), ARRAY_HERTZ),
    "two ports, two bands": (lambda: replace(PAIR, refine=2), np.linspace(0.7e9, 3.4e9, 19)),
    "a printed meander": (
        lambda: pf.io.read_structure(CASES["printed-meander"]),
        np.linspace(2.2e9, 2.7e9, 17),
    ),
    "far below resonance": (lambda: pf.io.read_structure(CASES["printed-ifa"]), 3e7),
    "a cover and a can": (lambda: pf.io.read_structure(CASES["cover-and-can"]), 2.4e9),
    "a prism": (coin, 2.45e9),
    "foils, facets and loads": (every_part, np.linspace(2e9, 3e9, 17)),
    "blocks on an infinite ground": (on_carriers, 3e9),
    "one leaf": (lambda: replace(PIFA, refine=0.5), BAND),
}


@pytest.mark.filterwarnings("ignore::pifa_fast.PifaWarning")
@pytest.mark.parametrize("name", JOBS)
def test_it_agrees_with_the_dense_matrix(name):
    make, hertz = JOBS[name]
    source = make()
    (s, fields, shares), dense = compressed_and_dense(lambda: results_of(source, hertz))
    assert not np.array_equal(s, dense[0])
    assert_close(s, dense[0], TOLERANCE, scale=1)
    assert_close(fields, dense[1], TOLERANCE)
    assert_close(shares, dense[2], 2 * TOLERANCE)


def test_a_model_takes_any_feed():
    def impedances():
        model = large_jobs.phone()
        feeds = large_jobs.PHONE_FEED, pf.Feed(0, 0.01), large_jobs.PHONE_FEED
        return np.array([model.impedance(feed, np.linspace(1e9, 2.4e9, 20)) for feed in feeds])

    ohms, dense = compressed_and_dense(impedances)
    assert_close((ohms - 50) / (ohms + 50), (dense - 50) / (dense + 50), TOLERANCE, scale=1)


def test_frequencies_one_by_one_are_those_of_a_sweep():
    pf.set_compression("always")
    hertz, structure = np.linspace(2.8e9, 3e9, 17), replace(PAIR, refine=1.5)
    singly = [structure.s_parameters(each) for each in hertz]
    assert_close(singly, replace(structure).s_parameters(hertz), 1e-6, scale=1)


def test_a_derivative_at_one_frequency_is_smooth():
    structure = replace(PIFA, refine=2)
    ours, dense = compressed_and_dense(lambda: replace(structure).solve(2.9e9).q(2.9e9))
    assert ours == pytest.approx(dense, rel=2e-3)


def test_no_result_depends_on_the_threads_and_little_on_the_instruction_set():
    pf.set_compression("always")
    structure, by_set = pf.io.read_structure(CASES["printed-ifa"]), {}
    for simd, _ in every_runtime(threads=(1, 3)):
        s = replace(structure).s_parameters(np.linspace(2.4e9, 2.5e9, 17))
        np.testing.assert_array_equal(s, by_set.setdefault(simd, s))
    for one, other in itertools.combinations(by_set.values(), 2):
        assert_close(one, other, TOLERANCE, scale=1)


@pytest.mark.parametrize("band", [2.9e9, (0.7e9, 3.4e9)])
def test_a_solution_goes_to_workers_and_to_a_file(band, tmp_path):
    pf.set_compression("always")
    structure = replace(PAIR, refine=1.5)
    expected = replace(structure).solve(band).s_parameters(2.9e9)
    with ThreadPoolExecutor(2) as pool:
        structure.solve(band, executor=pool).save(tmp_path / "pair.pifa")
    pf.set_memory_limit(1e6)  # which no solve fits
    np.testing.assert_array_equal(
        pf.io.read_solution(tmp_path / "pair.pifa").s_parameters(2.9e9), expected
    )


def test_a_large_array_balances_its_power_and_keeps_its_mirror_symmetry():
    board = large_jobs.array(5)
    assert board.unknowns(ARRAY_HERTZ) > 15_000
    solution = board.solve(ARRAY_HERTZ)
    s = solution.s_parameters(ARRAY_HERTZ)
    places = np.array([each.position for each in board.elements])
    mirrored = abs(places[:, None] - places * [-1, 1]).sum(axis=2).argmin(axis=1)
    assert_close(s[mirrored][:, mirrored], s, 1e-4, scale=1)
    powers = solution.powers(ARRAY_HERTZ, np.eye(25))
    assert powers.radiated + powers.metal == pytest.approx(powers.accepted, rel=2e-4)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer's signal")
@pytest.mark.parametrize("seconds", [0.5, 2])
def test_ctrl_c_stops_it_and_the_solve_can_be_asked_for_again(seconds):
    board, band = large_jobs.array(3), (2.44e9, 2.46e9)
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        with pytest.raises(KeyboardInterrupt):
            [each.solve(band) for each in [board, *(replace(board) for _ in range(9))]]
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    powers = board.powers(ARRAY_HERTZ)
    assert powers.radiated + powers.metal == pytest.approx(powers.accepted, rel=2e-4)


def gigabytes_in(message):
    return float(re.search(r"(\S+) GB, and the memory limit", str(message))[1])


PEAK_OF_A_SOLVE = """
import sys
sys.path[:0] = {path!r}
import large_jobs
board = large_jobs.array(3)
peak = lambda: next(int(x.split()[1]) for x in open("/proc/self/status") if "VmHWM" in x)
before = peak()
board.solve({band})
print((peak() - before) * 1024 / 1e9)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize(("band", "limit"), [(ARRAY_HERTZ, 1e8), ((2.44e9, 2.46e9), 3.5e8)])
def test_a_refusal_gives_the_memory_that_the_job_takes(band, limit):
    board = large_jobs.array(3)
    pf.set_memory_limit(limit)
    with pytest.raises(ValueError, match=f"memory limit is {limit / 1e9:g} GB") as raised:
        board.solve(band)
    taken = float(output_of(PEAK_OF_A_SOLVE.format(path=sys.path, band=band)))
    assert gigabytes_in(raised.value) == pytest.approx(taken, rel=0.35)


def test_single_frequencies_go_on_where_their_band_does_not_fit():
    pf.set_compression("always")
    structure, hertz = replace(PAIR, refine=1.5), np.linspace(2.8e9, 3e9, 6)
    expected = replace(structure).s_parameters(hertz)
    pf.set_memory_limit(55e3 * structure.unknowns(3e9) * 0.7)
    with pytest.raises(ValueError, match=r"a sweep of .* A single frequency needs less"):
        structure.solve((2.8e9, 3e9))
    assert_close(structure.s_parameters(hertz), expected, 1e-6, scale=1)


def test_a_sweep_is_refused_whose_sub_bands_fit_only_one_by_one():
    pf.set_memory_limit(1.25e9)
    with pytest.raises(ValueError, match="Ask for a narrower band"):
        large_jobs.array(4).solve((1e9, 3.6e9))


def test_a_feed_map_that_cannot_fit_is_refused():
    pf.set_memory_limit(1e8)
    with pytest.raises(ValueError, match="a feed map needs a dense matrix"):
        large_jobs.phone().impedance_map([0], [0.01], 6e9)


def test_the_settings_name_what_is_wrong():
    by_default = pf.get_memory_limit()
    with pytest.raises(ValueError, match="in bytes: 8 GB is 8e9"):
        pf.set_memory_limit(8)
    with pytest.raises(ValueError, match="'auto', 'always' or 'never', got 'yes'"):
        pf.set_compression("yes")
    with pytest.raises(TypeError, match="'auto', 'always' or 'never'"):
        pf.set_compression(True)
    pf.set_memory_limit(2e9)
    assert pf.get_memory_limit() == 2e9
    pf.set_memory_limit(None)
    assert pf.get_memory_limit() == by_default
