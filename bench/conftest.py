"""Races the contenders of each job, and closes the run with a table of ratios."""

import subprocess
import time

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import pifa_fast as pf

ROUNDS = 20
COLUMNS = {
    "time / floor": ("pifa_fast", "floor"),
    "best numpy / time": ("numpy", "pifa_fast"),
    "reference / time": ("reference", "pifa_fast"),
    "openEMS / time": ("openems", "pifa_fast"),
    "gain from 2 threads": ("pifa_fast", "two threads"),
}

_seconds = {}  # job → contender → its best time


def pytest_addoption(parser):
    parser.addoption("--openems", metavar="COMMAND", help="solves rect-air-thick with openEMS")


@pytest.fixture
def openems_seconds(request):
    if command := request.config.getoption("openems"):
        return _time(lambda: subprocess.run(command, shell=True, check=True, capture_output=True))
    return None


@pytest.fixture(autouse=True)
def one_thread():
    pf.set_threads(1)
    with threadpool_limits(1):
        yield


@pytest.fixture
def race(benchmark):
    """Checks that `ours`, `reference` and each of `numpy` return the same, then times them.

    They take turns, so that a busy spell of the machine does not fall on one of them alone.
    """

    def run(job, ours, reference, numpy, out=(), openems=None):
        expected = np.array(ours())
        times = {"reference": _checked_time(reference, expected, out)} if reference else {}
        times |= {"openems": openems} if openems else {}
        for rival in numpy:
            _checked_time(rival, expected, out)
        benchmark(ours)  # for pytest-benchmark's statistics, and its comparison of saved runs
        if benchmark.disabled:
            return

        turns = [("pifa_fast", ours), ("two threads", ours), *(("numpy", each) for each in numpy)]
        if out:
            turns.append(("floor", lambda: [array.fill(1 + 1j) for array in out]))
        for _ in range(ROUNDS):
            for name, call in turns:
                pf.set_threads(2 if name == "two threads" else 1)
                times[name] = min(times.get(name, np.inf), _time(call), _time(call))
        _seconds[job] = times
        benchmark.extra_info.update(times)

    return run


def _time(call):
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def _checked_time(call, expected, out):
    for array in out:
        array.fill(0)
    results = []
    seconds = _time(lambda: results.append(call()))
    np.testing.assert_allclose(results[0], expected, rtol=0, atol=1e-10 * np.nanmax(abs(expected)))
    return seconds


def pytest_terminal_summary(terminalreporter):
    if not _seconds:
        return
    write, info = terminalreporter.write_line, pf.build_info()
    write(f"\n{info['simd']}, {info['compiler']}, numpy {np.__version__}\n")
    write("| job | time | " + " | ".join(COLUMNS) + " |")
    write("|---" * (len(COLUMNS) + 2) + "|")
    for job, times in _seconds.items():
        ratios = [
            _two_digits(times[a] / times[b]) if {a, b} <= times.keys() else ""
            for a, b in COLUMNS.values()
        ]
        write(f"| {job} | {_two_digits(times['pifa_fast'] * 1e3)} ms | {' | '.join(ratios)} |")


def _two_digits(number):
    return f"{float(f'{number:.2g}'):g}"
