"""A design on a board, beside one sweep of what it returns."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import pifa_fast as pf
from report import Table, duration
from timing import best_times

TABLE = Table("design")
FR4 = pf.materials.substrate("FR-4")


def on_board(frequency, height, width, length):
    return pf.design(frequency, height, ground=pf.Ground((-width / 2, width / 2), (0, length)))


def printed(width, clearance):
    return pf.design_printed(2.45e9, pf.Ground((0, width), (-0.04, 0)), clearance, 0.0016, **FR4)


JOBS = {
    "2.45 GHz, 5 mm over 30 × 50 mm": partial(on_board, 2.45e9, 0.005, 0.03, 0.05),
    "920 MHz, 8 mm over 40 × 100 mm": partial(on_board, 920e6, 0.008, 0.04, 0.1),
    "2.45 GHz, 3 mm over 60 × 100 mm": partial(on_board, 2.45e9, 0.003, 0.06, 0.1),
    "2.45 GHz, printed beside 30 × 40 mm": partial(printed, 0.03, 0.008),
    "2.45 GHz, meandered beside 18 × 40 mm": partial(printed, 0.018, 0.007),
}


@pytest.mark.parametrize("name", JOBS)
def test_design(name, timed, record):
    if not timed:  # the tests hold these designs to openEMS
        pytest.skip("it has no rival to agree with")
    found = JOBS[name]()
    assert found.return_loss_db > 30
    hertz = found.frequency * np.linspace(0.9, 1.1, 201)

    def sweep():
        if isinstance(found, pf.Design):
            return replace(found.model).impedance(found.feed, hertz)
        return replace(found.structure).impedance(hertz)

    times = best_times([("design", JOBS[name], 2), ("sweep", sweep, 2)], seconds=3, rounds=2)
    figures = {"time": duration(times["design"]), "÷ sweep": times["design"] / times["sweep"]}
    record(TABLE, name, figures)
