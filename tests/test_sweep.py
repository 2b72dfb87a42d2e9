import io
import itertools
import multiprocessing
import sys
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import pifa_fast as pf
from support import assert_close, output_of

ANTENNA, FEED = pf.RectangularPifa(0.028, 0.05, 0.002, tan_delta=0.002), pf.Feed(0, 0.008)
GRID = {"length": [0.027, 0.03], "feed_y": [0.005, 0.008, 0.01]}


def test_a_grid_holds_each_designs_results_with_the_last_axis_fastest():
    table = pf.sweep(ANTENNA, GRID, FEED, model=pf.CavityModel)
    assert list(table)[:3] == ["length", "feed_y", "frequency"]
    for row, (length, y) in enumerate(itertools.product(*GRID.values())):
        model, feed = pf.reference.CavityModel(replace(ANTENNA, length=length)), pf.Feed(0, y)
        found, ohms = model.resonance(feed), model.impedance(feed)
        expected = [length, y, found.frequency, found.q, found.bandwidth(), found.efficiency]
        expected += [ohms.real, ohms.imag, model.peak(feed=feed).gain_dbi]
        assert [column[row] for column in table.values() if column.dtype == float] == pytest.approx(
            expected, abs=1e-6, rel=1e-7
        )


def test_a_bad_design_marks_its_own_row():
    rows = [{}, {"length": -1}, {"feed_y": 1}, {"height": "thin"}, {"height": 0.009}, {"feed_y": 0}]
    table = pf.sweep(ANTENNA, rows * 60, FEED)
    causes = [
        "",
        "length must be",
        "feed must be on the plate",
        "height must be",
        "",
        "on the short",
    ]
    for cause, error, q in zip(causes * 60, table["error"], table["q"], strict=True):
        assert cause in error
        assert bool(error) == bool(cause) == np.isnan(q)
    assert ["thin cavity" in warning for warning in table["warning"]] == [0, 0, 0, 0, 1, 0] * 60
    assert table["resistance"][-6] == pf.ModalModel(ANTENNA).impedance(FEED).real


def test_antennas_or_whole_rows_may_be_listed():
    round_one = pf.SemicircularPifa(0.03, 0.002, tan_delta=0.002)
    listed = pf.sweep(each for each in (ANTENNA, round_one))
    rows = [
        {"length": 0.028, "width": 0.05},
        {"radius": 0.03},
        {"length": 1},
        {"radius": 1, "width": 1},
    ]
    whole = pf.sweep(None, [row | {"height": 0.002, "tan_delta": 0.002} for row in rows])
    assert_close(listed["radius"], [np.nan, 0.03])
    assert listed["frequency"][1] == pf.ModalModel(round_one).resonance().frequency
    assert np.isnan(listed["resistance"]).all()
    assert list(whole["frequency"][:2]) == list(listed["frequency"])
    assert list(whole["error"][2:]) == [
        "width is missing",
        "a semicircle has a radius, and no width",
    ]
    assert pf.sweep(ANTENNA, {"length": []})["q"].shape == (0,)


@pytest.mark.parametrize(("distribution", "spread"), [("normal", 1), ("uniform", 3**-0.5)])
def test_tolerance_samples_scatter_the_resonance_as_the_length(distribution, spread):
    arguments = ANTENNA, {"length": 1e-4, "feed_y": 1e-4}, 600, FEED
    samples = pf.tolerance_samples(*arguments, distribution=distribution)
    assert samples == pf.tolerance_samples(*arguments, distribution=distribution)
    table = pf.sweep(ANTENNA, samples, FEED, model=partial(pf.CavityModel, fringing=False))
    assert table["feed_y"].mean() == pytest.approx(0.008, abs=2e-5)
    assert table["frequency"].std() / table["frequency"].mean() == pytest.approx(
        spread * 1e-4 / 0.028, rel=0.1
    )


def test_a_process_pool_gives_the_same_table():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        assert list(pf.sweep(ANTENNA, GRID, executor=pool)["q"]) == list(
            pf.sweep(ANTENNA, GRID)["q"]
        )


def test_a_dask_cluster_gives_the_same_table():
    report = output_of("""
        from distributed import Client, LocalCluster
        grid = {"length": [0.07, -1, 0.075], "height": [0.001, 0.002]}
        job = model.antenna, grid, pf.Feed(0, 0.02)
        expected = pf.sweep(*job)
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
        with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
            for executor in (client, client.get_executor()):
                np.testing.assert_equal(pf.sweep(*job, executor=executor), expected)
        print(np.isnan(expected["q"]).sum())
    """)
    assert report == "2"


def test_a_lost_worker_loses_no_other_rows():
    class Failing(ThreadPoolExecutor):
        calls = itertools.count()

        def submit(self, *job):
            if (call := next(self.calls)) == 4:
                raise RuntimeError("the pool is broken")
            if call != 1:
                return super().submit(*job)
            lost = Future()
            lost.set_exception(OSError("the worker died"))
            return lost

    with Failing() as pool:
        table = pf.sweep(ANTENNA, GRID, executor=pool)
    assert list(np.flatnonzero(np.isnan(table["q"]))) == [1, 4]
    assert table["error"][1] == "OSError: the worker died"


@pytest.mark.parametrize(
    ("terminal", "progress", "shown"),
    [(True, None, True), (False, None, False), (True, False, False), (False, True, True)],
)
def test_progress_shows_on_a_terminal(monkeypatch, terminal, progress, shown):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    pf.sweep(ANTENNA, GRID, progress=progress)
    assert ("6/6 designs" in stream.getvalue()) == bool(stream.getvalue()) == shown


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: pf.sweep(ANTENNA, {"lenght": [1]}), "one of length, .* got 'lenght'"),
        (lambda: pf.sweep(ANTENNA, {"radius": [1]}), "got 'radius'"),
        (lambda: pf.sweep(ANTENNA, [0.03]), "parameters must be"),
        (lambda: pf.sweep(ANTENNA, dict.fromkeys(GRID, range(10**4))), "at most 1000000"),
        (lambda: pf.sweep(itertools.repeat(ANTENNA)), "at most 1000000"),
        (lambda: pf.sweep(pf.CavityModel(ANTENNA)), "antenna must be"),
        (lambda: pf.sweep(ANTENNA, model=pf.CavityModel(ANTENNA)), "not an instance"),
        (lambda: pf.sweep(ANTENNA, executor=4), "executor must be"),
        (lambda: pf.tolerance_samples(ANTENNA, {"feed_y": 1e-4}, 5), "feed_y must be set"),
        (lambda: pf.tolerance_samples(ANTENNA, {"length": -1}, 5), "tolerance of length"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        call()
