"""FullWaveModel's calls, and what it does with bad geometry and large jobs."""

import itertools
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pifa_fast as pf
from boards import BOARDS, s11_of
from support import assert_close

PLATE = pf.RectangularPifa(0.024, 0.02, 0.006, short_width=0.004, short_offset=-0.008)
GROUND = pf.Ground((-0.01, 0.01), (0, 0.05))
FEED = pf.Feed(-0.003, 0.003)
SLOT = pf.Cutout((0, 0.004), (0.01, 0.02))
HERTZ = np.linspace(1.6e9, 2.2e9, 7)


@pytest.fixture(scope="module")
def board():
    return pf.FullWaveModel(PLATE, GROUND)


@pytest.mark.slow
def test_matches_finds_both_bands_of_a_slotted_plate():
    dual = BOARDS["u-slot"]
    size = abs(dual.complexes("s11"))
    dips = dual.frequency[1:-1][(size[1:-1] < size[:-2]) & (size[1:-1] < size[2:])]
    found = dual.model().matches(dual.feed, dual.frequency)
    assert len(dips) > 1
    assert [match.frequency for match in found] == pytest.approx(dips, rel=0.01)


def test_a_result_depends_on_no_earlier_call_and_no_thread_count(board):
    def results(model):
        return model.impedance(FEED, HERTZ).tolist(), model.far_field(2, 1, 2e9, feed=FEED)

    pf.set_threads(1)
    fresh = results(pf.FullWaveModel(PLATE, GROUND))
    pf.set_threads(3)
    board.impedance(pf.Feed(0, 0.01), [1e8, 5e9])
    board.impedance_map([0], [0.01], 1e9)
    assert results(board) == fresh
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(results, [pf.FullWaveModel(PLATE, GROUND)] * 3)) == [fresh] * 3


@pytest.mark.slow
def test_a_wide_sweep_agrees_with_single_frequencies(board):
    frequency = np.linspace(0.1e9, 6e9, 60)
    singles = [s11_of(board, FEED, hertz) for hertz in frequency[::12]]
    assert_close(s11_of(board, FEED, frequency)[::12], singles, 0.02, 1)
    assert board.unknowns(FEED, 6e9) > board.unknowns(FEED, 2e9) == board.unknowns(FEED, 1e9)


def test_a_field_follows_each_frequency(board):
    each = [board.far_field(2, 1, hertz, feed=FEED) for hertz in (2e9, 1e8, 2e9)]
    assert_close(np.transpose(board.far_field(2, 1, [2e9, 1e8, 2e9], feed=FEED)), each, 1e-9)


def test_only_a_finite_ground_radiates_downward(board):
    infinite = pf.FullWaveModel(PLATE)
    assert board.whole_sphere
    assert not infinite.whole_sphere
    assert board.pattern(feed=FEED).directivity[-1, 0] > 0.5
    assert not infinite.pattern(feed=FEED).directivity[91:].any()
    assert board.pattern(feed=FEED).directivity.max() == pytest.approx(
        board.peak(feed=FEED).directivity, rel=1e-3
    )


def test_a_small_map_holds_each_feeds_impedance():
    model = pf.FullWaveModel(replace(PLATE, cutouts=[SLOT]))
    ohms = model.impedance_map([-0.008, 0.002, 0.02], [0, 0.015], 2e9)
    assert ohms[0, 1] == pytest.approx(model.impedance(pf.Feed(-0.008, 0.015), 2e9), rel=1e-5)
    assert ohms[0, 0] == 0
    assert np.isnan([ohms[1, 1], *ohms[2]]).all()


def test_a_large_map_is_close_to_its_points():
    model, x, y = pf.FullWaveModel(PLATE), np.linspace(-0.01, 0.01, 41), np.linspace(0, 0.024, 41)
    large, small = (model.impedance_map(x[::n], y[::n], 2e9) for n in (1, 5))
    assert_close(*(pf.reflection_coefficient(each) for each in (large[::5, ::5], small)), 0.02, 1)


@pytest.mark.slow
@pytest.mark.parametrize("rows", [1, 2, 31])
def test_a_map_round_a_pin_and_a_slot_is_close_to_its_points(rows):
    antenna = replace(PLATE, cutouts=[SLOT], pins=[pf.Pin(0.004, 0.005, 3e-4)])
    model, x, y = (
        pf.FullWaveModel(antenna),
        np.linspace(0.003, -0.009, rows),
        np.linspace(0, 0.024, 331),
    )
    large, small = model.impedance_map(x, y, 2e9), model.impedance_map(x[::6], y[::22], 2e9)
    with np.errstate(invalid="ignore"):  # both are NaN in the slot
        np.testing.assert_allclose(100 / (large[::6, ::22] + 50), 100 / (small + 50), atol=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("top", [3e9, 9e9])
def test_a_sweep_is_the_direct_solve_at_each_frequency(board, top):
    frequency = top * np.array([0.02, 0.4, 0.9, 1])
    direct = [
        board.impedance_map([FEED.x], [FEED.y], hertz, probe_radius=FEED.radius)[0, 0]
        for hertz in frequency
    ]
    assert [board.impedance(FEED, hertz) for hertz in frequency] == pytest.approx(direct, rel=1e-5)


@pytest.mark.parametrize("y", [0.002, 0.003, 0.004])
def test_a_sweep_of_the_field_has_no_spike(y):
    antenna = pf.RectangularPifa(0.018, 0.012, 0.005, short_width=0.002, short_offset=-0.005)
    model = pf.FullWaveModel(antenna, pf.Ground((-0.006, 0.024), (0, 0.05)))
    field = np.array(
        model.far_field(1, 1, np.linspace(1.8e9, 3.2e9, 1001), feed=pf.Feed(0.001, y, 4e-4))
    )
    assert (abs(np.diff(field, 4)).max(axis=0) / abs(field).max(axis=0)[2:-2]).max() < 2e-3


@pytest.mark.parametrize("ground", [GROUND, None])
def test_a_fine_grid_has_the_field_of_each_direction(ground):
    model, phi = pf.FullWaveModel(PLATE, ground), np.linspace(0, 6, 40)
    theta = np.linspace(np.pi, -0.3, 700)
    theta[350] = np.nan
    grid = model.far_field(theta[:, None], phi, 2e9, feed=FEED)
    each = model.far_field(theta[::7], phi[13], 2e9, feed=FEED)
    assert_close(np.array(grid)[:, ::7, 13], each, 1e-8)


def test_a_pickle_and_a_dict_keep_every_part():
    antenna = replace(PLATE, cutouts=[SLOT], pins=[pf.Pin(0.008, 0.002, 3e-4)])
    model = pf.FullWaveModel(antenna, GROUND, 1.2)
    assert pickle.loads(pickle.dumps(model)) == model
    assert {pf.RectangularPifa(**asdict(antenna)), antenna} == {antenna}


def test_plots_files_and_sweeps_take_it(board, tmp_path):
    pattern = board.pattern(np.radians(range(0, 181, 10)), np.radians(range(0, 361, 10)), feed=FEED)
    pf.io.write_ffd(tmp_path / "board.ffd", pattern)
    pf.io.write_touchstone(tmp_path / "board.s1p", board.network(FEED, HERTZ))
    assert_close(
        pf.io.read_s1p(tmp_path / "board.s1p").s[:, 0, 0], s11_of(board, FEED, HERTZ), 1e-6
    )
    assert np.loadtxt(tmp_path / "board.ffd", skiprows=4)[-1].any()
    assert pf.plot.polar_cuts(pattern).lines
    model = partial(pf.FullWaveModel, ground=GROUND)
    table = pf.sweep(PLATE, {"length": [0.024, 0.026]}, FEED, model=model)
    assert table["frequency"][0] == board.resonance(FEED).frequency > table["frequency"][1]


def test_a_feed_map_shows_pins_and_no_short_where_there_is_none():
    antenna = pf.RectangularPifa(0.02, 0.01, 0.004, short_width=0, pins=[pf.Pin(0, 0.002, 5e-4)])
    legend = pf.plot.feed_map(pf.FullWaveModel(antenna)).get_legend()
    labels = {text.get_text() for text in legend.get_texts()}
    assert "Pin" in labels
    assert "Short" not in labels


def test_a_sweep_keeps_the_cutouts():
    slotted = replace(PLATE, cutouts=[SLOT])
    table = pf.sweep([slotted], None, FEED, model=pf.FullWaveModel)
    assert table["frequency"][0] == pf.FullWaveModel(slotted).resonance(FEED).frequency


@pytest.mark.parametrize("kind", ["ModalModel", "CavityModel", "LineModel"])
@pytest.mark.parametrize(
    "part", [{"cutouts": [SLOT]}, {"pins": [pf.Pin(0, 0.01, 1e-3)]}, {"short_width": 0}]
)
def test_the_older_models_refuse_what_they_cannot_solve(library, kind, part):
    with pytest.raises(ValueError, match=f"{next(iter(part))}.*use FullWaveModel"):
        getattr(library, kind)(pf.RectangularPifa(0.024, 0.02, 0.002, **part))


def test_a_thick_gap_is_sent_here(library):
    with pytest.warns(pf.PifaWarning, match="height.*FullWaveModel"):
        library.ModalModel(pf.RectangularPifa(0.024, 0.02, 0.008))


@pytest.mark.parametrize(
    ("changes", "ground", "feed", "cause"),
    [
        ({"cutouts": [SLOT]}, GROUND, (0.002, 0.015), r"the feed .* in a cutout: cutouts\[0\]"),
        (
            {"cutouts": [SLOT], "pins": [pf.Pin(0.002, 0.015, 1e-4)]},
            None,
            (0, 0.005),
            r"pins\[0\] .* cutout",
        ),
        (
            {"pins": [pf.Pin(0.02, 0.015, 1e-4)]},
            None,
            (0, 0.005),
            r"pins\[0\] must be on the plate",
        ),
        (
            {"pins": [pf.Pin(0, 0.02, 1e-4)]},
            pf.Ground((-1, 1), (0, 0.01)),
            (0, 0.005),
            r"pins\[0\] must be on the ground",
        ),
        (
            {"pins": [pf.Pin(0, 0.02, 1e-3)] * 2},
            None,
            (0, 0.005),
            r"pins\[1\] must be clear of pins\[0\]",
        ),
        (
            {"pins": [pf.Pin(0, 0.005, 1e-3)]},
            None,
            (0.001, 0.005),
            r"feed must be clear of pins\[0\]",
        ),
        ({}, None, (-0.008, 0.0003), "feed must be clear of the short"),
        ({}, pf.Ground((-0.01, 0.01), (0, 0.01)), (0, 0.02), "feed must be on the ground"),
        ({}, pf.Ground((-0.01, 0.01), (0.002, 0.05)), (0, 0.01), "short must be on the ground"),
        ({}, pf.Ground((-0.008, 0.01), (0, 0.05)), (0, 0.01), "short must be on the ground"),
        ({}, pf.Ground((-10, 10), (0, 50)), (0, 0.01), "with its ground is 53.85 m across"),
        (
            {"cutouts": [pf.Cutout((-1, 1), (0.01, 0.012))]},
            None,
            (0, 0.02),
            "cut off from its feed",
        ),
        ({"cutouts": [pf.Cutout((-1, 1), (-1, 1))]}, None, (0, 0.02), "leave nothing"),
        (
            {"cutouts": [pf.Cutout((2, 3), (4, 5))]},
            None,
            (0, 0.02),
            r"cutouts\[0\] must be on the plate",
        ),
        ({"eps_r": 2}, None, (0, 0.01), "eps_r.*ModalModel"),
    ],
)
def test_bad_geometry_names_its_part(library, changes, ground, feed, cause):
    with pytest.raises(ValueError, match=cause):
        library.FullWaveModel(replace(PLATE, **changes), ground).impedance(pf.Feed(*feed), 2e9)


@pytest.mark.parametrize(
    ("call", "kind", "cause"),
    [
        (lambda: pf.Ground((0.01, -0.01), (0, 1)), ValueError, "ground's x"),
        (lambda: pf.Ground(0.04, 0.1), TypeError, "ground's x must be a pair"),
        (lambda: pf.Cutout((0, 1), (0, np.nan)), ValueError, "cutout's y"),
        (lambda: pf.Pin(0, 0, 0), ValueError, "pin's radius"),
        (lambda: replace(PLATE, pins=[SLOT]), TypeError, "list of Pin"),
        (lambda: pf.FullWaveModel(PLATE, (0.04, 0.1)), TypeError, "ground must be a Ground"),
        (lambda: pf.FullWaveModel(PLATE, refine=0), ValueError, "refine"),
        (lambda: pf.FullWaveModel(PLATE).pattern(), ValueError, "needs a feed"),
        (lambda: pf.FullWaveModel(PLATE).far_field(0.0, 0.0, 2e9), ValueError, "needs a feed"),
        (lambda: pf.FullWaveModel(PLATE).mesh_error(FEED, []), ValueError, "frequency"),
    ],
)
def test_bad_arguments_name_their_cause(call, kind, cause):
    with pytest.raises(kind, match=cause):
        call()


def test_a_probe_that_overhangs_the_plate_gets_a_warning(board):
    with pytest.warns(pf.PifaWarning, match="reaches past the edge"):
        board.impedance(pf.Feed(0.0099, 0.005), 2e9)


@pytest.mark.parametrize("slip", [1e-9, -1e-7, 1e-5])
def test_edges_that_nearly_meet_make_no_slivers(slip):
    def model(slip):
        cutouts = [SLOT, pf.Cutout((0.004 + slip, 0.01 - slip), (0.018, 0.02 + slip))]
        antenna = replace(PLATE, short_offset=-0.008 + abs(slip), cutouts=cutouts)
        return pf.FullWaveModel(antenna, pf.Ground((-0.01 + slip, 0.01 + slip), (slip, 0.05)))

    assert model(slip).unknowns(FEED, 2.2e9) <= 1.05 * model(0).unknowns(FEED, 2.2e9)
    assert_close(s11_of(model(slip), FEED, HERTZ), s11_of(model(0), FEED, HERTZ), 0.01, 1)


@pytest.mark.slow
@settings(max_examples=8)
@given(
    radius=st.floats(0.02, 0.03),
    margins=st.tuples(*[st.sampled_from([0, 1e-7, 3e-4, 0.004, 0.02])] * 4),
    thickness=st.sampled_from([0, 0.002]),
)
def test_a_semicircle_and_any_ground_are_meshed_whole(radius, margins, thickness):
    left, right, back, front = margins
    ground = pf.Ground((-radius - left, radius + right), (-back, radius + front))
    antenna = pf.SemicircularPifa(radius, 0.006, thickness=thickness)
    with pytest.warns(pf.PifaWarning, match="coarser"):
        model = pf.FullWaveModel(antenna, ground, 0.7)
    feed = pf.Feed(0.002, 0.008)
    found = model.currents(feed, 2e9)
    on_ground, on_plate = (found.areas[found.centres[:, 2] == z].sum() for z in (0, 0.006))
    assert on_ground == pytest.approx(np.ptp(ground.x) * np.ptp(ground.y), rel=1e-4)
    assert on_plate == pytest.approx(np.pi * radius**2 / 2, rel=1e-9)
    accepted = model.impedance(feed, 2e9).real / 2
    assert model.radiated_power(2e9, feed=feed) == pytest.approx(accepted, rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ground", "refine"), [(pf.Ground((-1.5, 1.5), (0, 3)), 1), (GROUND, 8), (GROUND, 1000)]
)
def test_a_job_too_large_is_refused_with_its_size(ground, refine):
    pf.set_memory_limit(3e8)
    with pytest.raises(ValueError, match=r"about \S+ unknowns and \S+ GB, and the memory limit"):
        pf.FullWaveModel(PLATE, ground, refine).impedance(FEED, 2e9)


LONG_SOLVE = """
import signal
import pifa_fast as pf
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job inherits it ignored
model = pf.FullWaveModel(pf.RectangularPifa(0.03, 0.04, 0.008), pf.Ground((-0.25, 0.25), (0, 0.5)))
try:
    model.impedance(pf.Feed(0, 0.01), 2e9)
except KeyboardInterrupt:
    print("stopped")
"""


@pytest.mark.slow
def test_a_long_solve_shows_progress_on_a_terminal_and_ctrl_c_stops_it():
    pty = pytest.importorskip("pty")
    ours, theirs = pty.openpty()
    with open(ours, "rb", 0) as screen, open(theirs, "wb") as terminal:
        command = [sys.executable, "-c", LONG_SOLVE]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal) as child:
            terminal.close()
            try:
                reads = (screen.read(200) for _ in itertools.count())
                assert any(b"s so far" in text for text in itertools.accumulate(reads))
                child.send_signal(signal.SIGINT)
                assert child.communicate(timeout=60)[0].strip() == b"stopped"
            finally:
                child.kill()  # a solve that went on would block on the unread terminal for ever
