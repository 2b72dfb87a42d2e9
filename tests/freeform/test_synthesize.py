"""What `synthesize` reaches, and that its figures are those of its polygons."""

import io
import pickle
import signal
import threading
import warnings
from dataclasses import replace

import numpy as np
import pytest

import free_form_boards as boards
import pifa_fast as pf
from free_form_boards import CELLULAR, MM, WIFI, broken_rules
from pifa_fast._jobs import progress
from pifa_fast.freeform import _search
from pifa_fast.structures._etch import with_etch

SMALL, BAND = boards.bare_board(25, 35, 8, 6, in_air=True), [(2.4e9, 2.5e9)]

pytestmark = pytest.mark.slow
without_etch_warning = pytest.mark.filterwarnings("ignore:with 50 µm of etch")


def worst_of(structure, bands, z0=50):
    hertz = np.concatenate([np.linspace(*band[:2], 101) for band in bands])
    solution = structure.solve((hertz.min(), hertz.max())).with_circuit(z0=z0)
    loss = pf.return_loss_db(solution.impedance(hertz), z0)
    return loss.min(), solution.total_efficiency(hertz[np.arange(hertz.size) % 101 % 4 == 0]).min()


def assert_figures_hold(made, folder):
    pf.io.write_structure(folder / "made.json", made.structure)
    loss, total = worst_of(pf.io.read_structure(folder / "made.json"), made.bands, made.impedance)
    assert made.return_loss_db == pytest.approx(loss, abs=0.02)
    assert made.total_efficiency == pytest.approx(total, abs=1e-3)


def test_both_wifi_bands_are_covered_with_no_parts(tmp_path):
    made = pf.synthesize(*boards.wifi_card(), WIFI, effort=0.25)
    assert made.return_loss_db >= 15
    assert made.total_efficiency > 0.85
    assert made.network is None
    assert not broken_rules(made)
    assert_figures_hold(made, tmp_path)
    assert made.etched.return_loss_db > made.return_loss_db - 2


def test_the_least_q_is_near_the_bound_and_not_below_it():
    made = pf.synthesize(*boards.plate(), 900e6, aim="q", effort=0.5)
    below, at, above = made.structure.impedance(900e6 * np.array([0.999, 1, 1.001]))
    q = abs((above - below) / 0.002 + 1j * abs(at.imag)) / (2 * at.real)
    assert made.q == pytest.approx(q, rel=1e-3)
    assert 10.6 < q < 1.07 * 10.6  # the bound, from a separate solver
    limits = pf.band_limits(made, made.bands, made.region)
    assert 1 < limits.design_q[0] / limits.q[0] < 1.2
    assert not broken_rules(made)


def test_the_tracker_beats_two_tuned_branches_and_obeys_the_bounds(tmp_path):
    made = pf.synthesize(*boards.tracker(), CELLULAR, most_parts=4, effort=0.3)
    rival = pf.design_network(boards.two_branch_monopole(**boards.TUNED_BRANCHES), CELLULAR, 4)
    assert made.total_efficiency > 1.15 * rival.total_efficiency  # measured: 1.2 to 1.3
    limits = pf.band_limits(boards.tracker()[0], CELLULAR, made.region)
    assert ([each.total_efficiency for each in made.figures] < limits.total_efficiency).all()
    assert 0 < len(made.network.parts) <= 4
    assert not broken_rules(made)
    assert_figures_hold(made, tmp_path)


@without_etch_warning
@pytest.mark.parametrize(
    "more",
    [
        {"impedance": 120},
        {"impedance": 20, "most_parts": 1, "aim": "return_loss", "values": "E12"},
        {"most_parts": 2, "values": {"C": [0.5e-12, 1e-12, 2e-12]}},
    ],
)
def test_other_lines_and_parts_are_matched(more, tmp_path):
    made = pf.synthesize(*SMALL, BAND, effort=0.05, **more)
    assert made.return_loss_db > 12
    assert_figures_hold(made, tmp_path)
    solved = made.solve()
    assert (solved.z0, solved.band) == (made.impedance, BAND[0])


@pytest.fixture(scope="module")
def small():
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "with 50 µm of etch")
        return pf.synthesize(*SMALL, ["wifi-2.4"], effort=0.1)


def test_the_etched_figures_are_those_of_the_etched_copper(small):
    etched = [worst_of(with_etch(small.structure, each), small.bands) for each in (-5e-5, 0, 5e-5)]
    assert small.etched == pytest.approx(np.min(etched, axis=0), abs=0.02)
    assert small.etched.return_loss_db < small.return_loss_db


def test_every_piece_of_the_copper_does_something(small):
    currents = small.solve().currents(2.44e9)
    is_new = currents.centres[:, 1] > 0
    assert np.quantile(currents.magnitude[is_new], 0.05) > 1e-3 * currents.magnitude.max()
    assert sum(len(each.points) for each in small.polygons) < 40


def test_it_prints_and_pickles(small):
    assert str(small).startswith(f"wifi-2.4: {small.return_loss_db:.1f} dB and ")
    assert pickle.loads(pickle.dumps(small)) == small
    assert small.structure == replace(
        SMALL[0], sheets=[*SMALL[0].sheets, *small.polygons], ports=[SMALL[2]]
    )


@without_etch_warning
def test_a_seed_repeats_it_on_any_threads(small):
    for threads in (1, 3):
        pf.set_threads(threads)
        assert pf.synthesize(*SMALL, ["wifi-2.4"], effort=0.1).polygons == small.polygons
    assert pf.synthesize(*SMALL, ["wifi-2.4"], effort=0.1, seed=1).polygons != small.polygons


def test_a_region_that_is_too_small_gets_a_warning():
    with pytest.warns(pf.PifaWarning, match="return loss is only .* band_limits"):
        made = pf.synthesize(*SMALL, [(400e6, 470e6)], 1.5 * MM, effort=0.02)
    assert made.return_loss_db < 1


@pytest.fixture
def heeds_ctrl_c():
    """A shell's background job ignores it."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@without_etch_warning
@pytest.mark.filterwarnings("ignore:the worst .* is only")
@pytest.mark.parametrize("when", ["fold", "anneal"])
def test_ctrl_c_returns_the_best_so_far(when, heeds_ctrl_c, monkeypatch, tmp_path):
    """Left alone, this search would take minutes."""
    own = getattr(_search.Search, when)

    def interrupted(search, *arguments):
        if when == "fold":
            raise KeyboardInterrupt
        threading.Timer(1, signal.raise_signal, [signal.SIGINT]).start()
        own(search, *arguments)

    monkeypatch.setattr(_search.Search, when, interrupted)
    monkeypatch.setattr(_search, "_STARTS", 1)
    with pytest.warns(pf.PifaWarning, match="interrupted"):
        made = pf.synthesize(*SMALL, BAND, effort=300)
    assert made.interrupted
    assert not broken_rules(made)
    assert_figures_hold(made, tmp_path)
    assert when == "fold" or made.return_loss_db > 10


@without_etch_warning
def test_a_terminal_shows_the_progress(monkeypatch):
    terminal = io.StringIO()
    monkeypatch.setattr(terminal, "isatty", lambda: True)
    monkeypatch.setattr(progress, "_SECONDS_UNSHOWN", -1)
    monkeypatch.setattr("sys.stderr", terminal)
    pf.synthesize(*SMALL, BAND, effort=0.02)
    stages = "folding the board", "shaping the copper", "solving the polygons", "checking the etch"
    places = [terminal.getvalue().index(each) for each in stages]
    assert places == sorted(places)
