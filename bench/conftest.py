"""Races the contenders of each job, and closes the run with its tables."""

import shutil
import subprocess
import sys

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import pifa_fast as pf
from report import duration
from timing import best_times, checked_seconds

SECONDS_A_RACE = 10
LONGEST_TO_TAKE_TURNS = 0.4  # seconds; a slower rival is timed once

_tables = {}


def pytest_addoption(parser):
    parser.addoption(
        "--openems", metavar="PYTHON", default="/usr/bin/python3", help="one that has openEMS"
    )
    parser.addoption(
        "--emerge", metavar="PYTHON", default=sys.executable, help="one that has EMerge"
    )
    parser.addoption(
        "--board", metavar="ARGUMENTS", action="append", help="those of `solve`, for a real board"
    )


def python_with(module, given):
    """None if it cannot import that module."""
    python = shutil.which(given)
    command = [python, "-c", f"import {module}"]
    return (
        python if python and not subprocess.run(command, capture_output=True).returncode else None
    )


@pytest.fixture
def openems_python(request):
    return python_with("openEMS", request.config.getoption("openems"))


@pytest.fixture
def emerge_python(request):
    return python_with("emerge", request.config.getoption("emerge"))


@pytest.fixture(autouse=True)
def one_thread():
    pf.set_threads(1)
    with threadpool_limits(1):
        yield


@pytest.fixture
def timed(request):
    return not request.config.getoption("benchmark_disable")


@pytest.fixture
def record():
    def add_row(table, name, figures):
        _tables.setdefault(table.title, table).rows[name] = figures

    return add_row


@pytest.fixture
def race(benchmark, timed, record):
    """Checks that every rival returns what `ours` does, and then times them all.

    `rivals` holds the variants of each, of which the fastest counts. `yardsticks` compute something
    else, and `known` holds times in seconds.
    """

    def run(table, name, ours, rivals, *, out=(), yardsticks=None, known=None, tolerance=1e-10):
        expected = np.array(ours())
        times, turns = dict.fromkeys([*rivals, *(yardsticks or ())], np.inf), [("ours", ours, 1)]
        for rival, variants in rivals.items():
            for call in variants:
                for array in out:
                    array.fill(0)
                seconds = checked_seconds(call, expected, tolerance)
                times[rival] = min(times[rival], seconds)
                turns += [(rival, call, 1)] * (seconds < LONGEST_TO_TAKE_TURNS)
        benchmark.pedantic(ours, rounds=20)  # for pytest-benchmark's comparison of saved runs
        if not timed:
            return

        turns += [(yardstick, call, 1) for yardstick, call in (yardsticks or {}).items()]
        if out:
            turns.append(("floor", lambda: [array.fill(1 + 1j) for array in out], 1))
        times |= best_times(turns, SECONDS_A_RACE) | (known or {})
        benchmark.extra_info.update(times)
        own, floor = times.pop("ours"), times.pop("floor", None)
        figures = {"time": duration(own)} | ({"÷ floor": own / floor} if floor else {})
        record(table, name, figures | {rival: seconds / own for rival, seconds in times.items()})

    return run


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter):
    if _tables:
        info = pf.build_info()
        terminalreporter.write_line(f"\n{info['simd']}, {info['compiler']}, numpy {np.__version__}")
    for table in _tables.values():
        terminalreporter.write_line("\n".join(["", *table.lines()]))
