"""A solve's sub-bands on executors, and its one bar."""

import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from dataclasses import replace

import pytest

import pifa_fast as pf
from pifa_fast import _core
from pifa_fast._jobs import progress
from pifa_fast._jobs.progress import StageLine
from saved_solutions import FEED, PLATE, assert_same, printed_dipole, results_of

WIDE = 2e7, 3e9
GROUND = pf.Ground((-0.02, 0.02), (0, 0.06))
SOLVES = (
    lambda **options: printed_dipole().solve(WIDE, **options),
    lambda **options: printed_dipole().solve(2e9, **options),
    lambda **options: pf.FullWaveModel(PLATE, GROUND).solve(WIDE, FEED, **options),
    lambda **options: printed_dipole().solve(1e9).with_circuit({1: None}).over(WIDE, **options),
)


class Counting(ThreadPoolExecutor):
    """The jobs of `failing` numbers raise."""

    def __init__(self, failing=()):
        super().__init__(2)
        self.count, self.failing = 0, failing

    def submit(self, job, *arguments):
        self.count += 1
        return super().submit(self.fail if self.count in self.failing else job, *arguments)

    @staticmethod
    def fail(*_):
        raise MemoryError("the worker is full")


@pytest.fixture(scope="module")
def expected():
    return [results_of(solve()) for solve in SOLVES]


def assert_all_the_same(executor, expected):
    for solve, results in zip(SOLVES, expected, strict=True):
        assert_same(results_of(solve(executor=executor)), results)


@pytest.mark.slow
def test_threads_give_the_same_numbers(expected):
    with Counting() as threads:
        assert_all_the_same(threads, expected)
    assert threads.count > 2 * len(SOLVES)


@pytest.mark.slow
def test_processes_give_the_same_numbers(expected):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as processes:
        assert_all_the_same(processes, expected)


@pytest.mark.slow
def test_processes_get_the_callers_settings():
    def scattering(**options):
        return printed_dipole().solve((1.9e9, 2.1e9), **options).s_parameters(2e9)

    dense = scattering()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        try:
            pf.set_compression("always")
            pf.set_memory_limit(3e9)
            assert (scattering(executor=process) == scattering()).all()
            assert (scattering() != dense).any()
            assert process.submit(pf.get_memory_limit).result() == 3e9
        finally:
            pf.set_compression("auto")
            pf.set_memory_limit(None)
        assert (scattering(executor=process) == dense).all()
        assert process.submit(pf.get_memory_limit).result() == pf.get_memory_limit()


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_dask_gives_the_same_numbers(expected):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_port": 0}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        assert_all_the_same(client, expected)


def test_the_caller_keeps_what_the_workers_solved_and_can_save_it(tmp_path):
    class OfCopper(ThreadPoolExecutor):
        def submit(self, job, spans):
            solve = job.args[0]  # without the settings
            return super().submit(solve.func, copper, *solve.args[1:], spans)

    copper = printed_dipole()
    with OfCopper(1) as workers:
        solution = replace(copper, conductivity=1e4).solve(WIDE, executor=workers)
    solution.save(tmp_path / "a.pifa")
    for each in (solution, pf.io.read_solution(tmp_path / "a.pifa")):
        assert_same(results_of(each), results_of(copper.solve(WIDE)))


def test_a_lost_job_is_tried_once_more_and_then_its_error_is_raised(expected):
    with Counting({2}) as threads:
        assert_same(results_of(SOLVES[0](executor=threads)), expected[0])
    with Counting(range(2, 99)) as threads, pytest.raises(MemoryError, match="worker is full"):
        SOLVES[0](executor=threads)


def test_a_closed_executor_or_none_at_all_is_an_error():
    closed = ThreadPoolExecutor(1)
    closed.shutdown()
    with pytest.raises(RuntimeError, match="shutdown"):
        SOLVES[0](executor=closed)
    with pytest.raises(TypeError, match="executor must be"):
        SOLVES[0](executor=4)


def test_a_model_with_no_mesh_has_nothing_for_workers():
    with Counting() as threads:
        solution = pf.design(2.45e9, height=0.003).solve(executor=threads)
    assert (threads.count, len(solution.matches())) == (0, 1)


@pytest.mark.slow
def test_one_bar_runs_through_all_the_sub_bands():
    shown = []
    _core.set_progress_display(lambda *report: shown.append(report))
    try:
        pf.FullWaveModel(PLATE, pf.Ground((-0.03, 0.03), (0, 0.15))).solve((1e8, 5e9), FEED)
    finally:
        _core.set_progress_display(StageLine())
    stages, shares, _ = zip(*shown[: [stage for stage, *_ in shown].index(None)], strict=True)
    assert list(shares) == sorted(shares)
    assert shares[0] < 0.5 < shares[-1] <= 1
    assert len(set(stages)) > 1


@pytest.mark.parametrize(
    ("done", "seconds", "text"),
    [
        (0.25, 10, "25% filling, 10 s so far, about 30 s left"),
        (0.1, 60, "10% filling, 60 s so far, about 9 min left"),
        (0.001, 2, "0% filling, 2 s so far"),
    ],
)
def test_the_line_tells_the_time_left_once_it_can(done, seconds, text, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    StageLine()("filling", done, seconds)
    assert capsys.readouterr().err.rstrip().endswith(f"] {text}")


def test_a_job_of_many_solves_has_at_least_the_time_of_this_one_left(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr(progress, "_SECONDS_UNSHOWN", -1)
    with progress.Stages():
        progress.stage("searching for bands", 0.1)
        StageLine()("filling", 0.25, 10)
    assert "10% searching for bands, over 30 s left" in capsys.readouterr().err
