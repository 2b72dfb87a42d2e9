"""Each kind of kernel on every instruction set that the processor has, beside the chosen one."""

from functools import partial

import numpy as np
import pytest

import jobs
import pifa_fast as pf
from cases import Drawn, Pifa
from report import Table, duration
from timing import best_times, checked_seconds

TABLE = Table("instruction set")
FED = "modal, rectangle, fed"


def one_direction(name):
    job = jobs.Job(name)
    return partial(job.model.far_field, 0.3, 0.4, feed=job.feed)


def board_map():
    case, x, y = Pifa("boards/handset"), np.linspace(-0.02, 0.02, 50), np.linspace(0.01, 0.03, 50)
    return lambda: case.model().impedance_map(x, y, case.pattern_frequency)


def board_pattern():
    pattern = Pifa("boards/handset").fine_pattern(jobs.Grid(FED).out)
    return lambda: pattern().e_theta


JOBS = {
    "pattern, cavity": partial(jobs.Grid, "cavity, rectangle"),
    "pattern, modal": partial(jobs.Grid, FED),
    "scattered, rectangle": partial(jobs.Scattered, "cavity, rectangle"),
    "scattered, semicircle": partial(jobs.Scattered, "cavity, semicircle"),
    "scattered, modal": partial(jobs.Scattered, FED),
    "one direction, cavity": partial(one_direction, "cavity, semicircle"),
    "one direction, modal": partial(one_direction, FED),
    "power, modal": partial(jobs.Power, FED),
    "map, cavity": partial(jobs.Map, "cavity, semicircle"),
    "map, line": partial(jobs.Map, "line"),
    "map, modal semicircle": partial(jobs.AskewMap, "modal, semicircle"),
    "map, shorting strip": partial(jobs.AskewMap, "modal, shorting strip"),
    "modal build and sweep": partial(jobs.BuildAndSweep, "modal, rectangle"),
    "array, irregular": partial(jobs.Irregular, FED),
    "`handset`, sweep": lambda: Pifa("boards/handset").sweep,
    "`handset`, map": board_map,
    "`handset`, pattern": board_pattern,
    "`printed-ifa`, sweep": lambda: Drawn("structures/printed-ifa").whole_job,
}


@pytest.fixture
def chosen():
    name = pf.build_info()["simd"]
    yield name
    pf.set_simd(name)


@pytest.mark.parametrize("name", JOBS)
def test_every_instruction_set(name, chosen, timed, record):
    job = JOBS[name]()
    expected, turns = np.array(job()), []

    def on(path, repeats):
        pf.set_simd(path)
        for _ in range(repeats):
            job()

    repeats = 1000 if name.startswith("one direction") else 1  # to outlast the switch
    for path in pf.build_info()["simd_available"]:
        pf.set_simd(path)
        checked_seconds(job, expected, 1e-4)  # that of the full-wave solver's field
        turns.append((path, partial(on, path, repeats), 1))
    if timed:
        times = best_times(turns, seconds=3, rounds=3)
        others = {path: each / times[chosen] for path, each in times.items() if path != chosen}
        record(TABLE, name, {f"time, {chosen}": duration(times[chosen] / repeats)} | others)
