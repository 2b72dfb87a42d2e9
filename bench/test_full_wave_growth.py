"""How a sweep's time and memory follow the board, and its time the number of threads."""

import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from threadpoolctl import threadpool_limits

import pifa_fast as pf
from cases import Drawn, Pifa
from memory import working_megabytes
from report import Table, duration
from timing import best_times

TABLE = Table("sweep")
HANDSET = Pifa("boards/handset")


def handsets(count=1, area=1, frequencies=201, refine=1):
    """Any further antennas stand in two rows, along the ends of a wider ground."""
    columns, longer = (count + 1) // 2, np.sqrt(area)
    ground = pf.Ground((-0.02, -0.02 + longer * (0.06 * columns - 0.02)), (0, 0.1 * longer))
    elements = [
        pf.Element(HANDSET.antenna, HANDSET.feed, (0.06 * (n // 2), 0.1 * (n % 2)), np.pi * (n % 2))
        for n in range(count)
    ]
    hertz = np.linspace(*HANDSET.given["band"], frequencies)
    return pf.Board(ground, elements, refine).structure, hertz


def drawn(name):
    case = Drawn(f"structures/{name}")
    return case.structure, case.frequency


JOBS = {
    "`handset`": handsets,
    "ten times the frequencies": partial(handsets, frequencies=2010),
    "ten times the ground's area": partial(handsets, area=10),
    "eight antennas": partial(handsets, count=8),
    "`refine=2.5`": partial(handsets, refine=2.5),
    "`printed-ifa`": partial(drawn, "printed-ifa"),
    "`printed-meander`": partial(drawn, "printed-meander"),
}


def sweep_of(name):
    structure, hertz = JOBS[name]()
    return lambda: replace(structure).s_parameters(hertz)


def warmed_sweep_of(name):
    pf.set_threads(1)
    pf.FullWaveModel(pf.RectangularPifa(0.02, 0.01, 0.01)).impedance(pf.Feed(0, 0.01), 1e9)
    return sweep_of(name)


@pytest.mark.parametrize("name", JOBS)
def test_size_and_threads(name, timed, record):
    structure, hertz = JOBS[name]()
    unknowns, sweep = structure.unknowns(hertz[-1]), sweep_of(name)
    if not timed and unknowns > 1200:
        return
    alone = sweep()
    pf.set_threads(2)
    np.testing.assert_array_equal(sweep(), alone)
    if not timed:
        return

    square = np.ones((500, 500))

    def product():
        with threadpool_limits(pf.get_threads()):
            for _ in range(10):
                square @ square

    turns = [((job, count), job, count) for job in (product, sweep) for count in (1, 2)]
    times = best_times(turns, seconds=12, rounds=3)
    figures = {"unknowns": str(unknowns), "time": duration(times[sweep, 1])}
    if sys.platform == "linux":
        megabytes = working_megabytes(warmed_sweep_of, name)
        figures |= {"MB": megabytes, "dense matrices": megabytes * 1e6 / (16 * unknowns**2)}
    gains = {"2 threads": sweep, "BLAS, 2 threads": product}
    figures |= {column: times[job, 1] / times[job, 2] for column, job in gains.items()}
    record(TABLE, name, figures)
