"""Arrays on their ground, a router and a wide band, from the geometry, on two threads.

A unit is one complex `np.linalg.solve` of order 2000 on one thread. Each job has its own process.
"""

import multiprocessing
import sys

import numpy as np
import pytest

import large_jobs
import pifa_fast as pf
from memory import peak_megabytes
from report import Table, duration
from timing import seconds_of, unit_seconds

JOBS = Table("large job")
GROWTH = Table("4 × 4 to 12 × 12")
THREADS = Table("large job, two threads")

SECONDS_A_JOB = 10  # a quicker one runs again, and its best time counts

_measured = {}


def array(count):
    """S and all embedded patterns at 1°."""
    board, hertz = large_jobs.array(count), large_jobs.ARRAY_HERTZ
    solution = board.solve(hertz)
    solution.s_parameters(hertz)
    solution.embedded_patterns(hertz)
    return solution, [hertz]


def router():
    solution = large_jobs.router().solve(large_jobs.ROUTER_HERTZ)
    solution.s_parameters(large_jobs.ROUTER_HERTZ)
    return solution, large_jobs.ROUTER_HERTZ[::50]


def phone():
    solution = large_jobs.phone().solve(large_jobs.PHONE_HERTZ, large_jobs.PHONE_FEED)
    solution.impedance(large_jobs.PHONE_HERTZ)
    return solution, large_jobs.PHONE_HERTZ[::50]


def _measure(job, arguments, threads):
    pf.set_threads(threads)
    results = []
    seconds = seconds_of(lambda: results.append(job(*arguments)))
    ((solution, checked),), gigabytes = results, peak_megabytes() / 1e3
    budgets = [solution.powers(hertz, np.eye(len(solution))) for hertz in checked]
    unbalanced = max(
        abs((each.radiated + each.metal + each.dielectric) / each.accepted - 1).max()
        for each in budgets
    )
    return solution.unknowns(), seconds, gigabytes, unbalanced


def measured(job, *arguments, threads=2, most_runs=5):
    """Unknowns, seconds, gigabytes, and how far the powers are from their balance."""
    runs = _measured.setdefault((job, arguments, threads), [])
    while sum(seconds for _, seconds, _, _ in runs) < SECONDS_A_JOB and len(runs) < most_runs:
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            runs.append(pool.apply(_measure, (job, arguments, threads)))
    return min(runs)


@pytest.fixture(autouse=True)
def on_linux():
    if sys.platform != "linux":
        pytest.skip("it reads the peak memory from /proc")


@pytest.mark.parametrize(
    ("name", "job"),
    [
        *((f"{n} × {n}", (array, n)) for n in (3, 4, 8, 12, 16)),
        ("router", (router,)),
        ("phone", (phone,)),
    ],
    ids=["3", "4", "8", "12", "16", "router", "phone"],
)
def test_a_large_job(name, job, timed, record):
    if not timed and name != "3 × 3":
        pytest.skip("it takes long")
    before, (unknowns, seconds, gigabytes, unbalanced) = (
        unit_seconds(),
        measured(*job, most_runs=5 if timed else 1),
    )
    assert unbalanced < 1e-3
    if timed:
        figures = {"unknowns": str(unknowns), "time": duration(seconds)}
        figures |= {"units": seconds / min(before, unit_seconds()), "GB": gigabytes}
        record(JOBS, name, figures | {"power balance": f"{unbalanced:.0e}"})


def test_growth(timed, record):
    if not timed:
        pytest.skip("it takes long")
    unknowns, seconds, gigabytes, _ = np.log(np.divide(measured(array, 12), measured(array, 4)))
    record(
        GROWTH,
        "power of N",
        {"time": f"{seconds / unknowns:.2f}", "memory": f"{gigabytes / unknowns:.2f}"},
    )


@pytest.mark.parametrize(("name", "job"), [("4 × 4", (array, 4)), ("phone", (phone,))])
def test_two_threads(name, job, timed, record):
    if not timed:
        pytest.skip("it only compares times")
    record(THREADS, name, {"gain": f"{measured(*job, threads=1)[1] / measured(*job)[1]:.2f}"})
