"""How each job's time and memory follow its size, and its time the number of threads."""

import sys

import numpy as np
import pytest

import jobs
import pifa_fast as pf
from memory import working_megabytes
from report import Table
from timing import best_times

GAINS = {"2 threads": 1, "2 threads, tenfold": 10}
TABLE = Table("job")

SMALL_SCALES = [3**-power for power in range(1, 9)]
JOBS = {
    "pattern, cavity": (jobs.Grid, "cavity, rectangle"),
    "pattern, modal": (jobs.Grid, "modal, rectangle, fed"),
    "scattered, rectangle": (jobs.Scattered, "cavity, rectangle"),
    "scattered, semicircle": (jobs.Scattered, "cavity, semicircle"),
    "scattered, modal": (jobs.Scattered, "modal, rectangle, fed"),
    "power, cavity": (jobs.Power, "cavity, rectangle"),
    "power, modal, fed": (jobs.Power, "modal, rectangle, fed"),
    "map, cavity": (jobs.Map, "cavity, semicircle"),
    "map, line": (jobs.Map, "line"),
    "map, modal rectangle": (jobs.Map, "modal, rectangle"),
    "map, modal semicircle": (jobs.Map, "modal, semicircle"),
    "map, shorting strip": (jobs.Map, "modal, shorting strip"),
    "build and sweep": (jobs.BuildAndSweep, "modal, rectangle"),
    "array, lattice": (jobs.Lattice, "modal, rectangle, fed"),
    "array, irregular": (jobs.Irregular, "modal, rectangle, fed"),
}


def build(name, scale):
    kind, model = JOBS[name]
    return kind(model, scale)


def warmed(name, scale):
    """The job, with its code loaded and its output touched."""
    pf.set_threads(1)
    build(name, 0.01)()
    job = build(name, scale)
    for array in job.out:
        array.fill(1)
    return job


@pytest.mark.parametrize("name", JOBS)
def test_size_and_threads(name, timed, record):
    scaled = {scale: build(name, scale) for scale in ([1, 10, *SMALL_SCALES] if timed else [1])}
    for job in scaled.values():
        alone = np.array(job())
        pf.set_threads(2)
        np.testing.assert_array_equal(job(), alone)
        pf.set_threads(1)
    if not timed:
        return

    turns = [((scale, count), job, count) for scale, job in scaled.items() for count in (1, 2)]
    times = best_times(turns, seconds=12)
    gains = {scale: times[scale, 1] / times[scale, 2] for scale in scaled}
    figures = {"time, tenfold": times[10, 1] / times[1, 1]}
    if sys.platform == "linux":
        before, after = (working_megabytes(warmed, name, scale) for scale in (1, 10))
        figures["working MB, tenfold"] = f"{before:.1f} → {after:.1f}"
    figures |= {column: gains[scale] for column, scale in GAINS.items()}
    figures["2 threads, small"] = min(gains[scale] for scale in SMALL_SCALES)
    record(TABLE, name, figures)
