"""A design on a board, beside one sweep of what it returns."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import pifa_fast as pf
from report import Table, duration
from timing import best_times, seconds_of

TABLE, RANDOM = Table("design"), Table("random boards")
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


def sweep_of(found):
    hertz = found.frequency * np.linspace(0.9, 1.1, 201)
    if isinstance(found, pf.Design):
        return replace(found.model).impedance(found.feed, hertz)
    return replace(found.structure).impedance(hertz)


@pytest.fixture(autouse=True)
def only_timed(timed):
    if not timed:  # the tests hold designs to openEMS
        pytest.skip("it has no rival to agree with")


@pytest.mark.parametrize("name", JOBS)
def test_design(name, record):
    found = JOBS[name]()
    assert found.return_loss_db > 30
    contenders = [("design", JOBS[name], 2), ("sweep", partial(sweep_of, found), 2)]
    times = best_times(contenders, seconds=3, rounds=2)
    figures = {"time": duration(times["design"]), "÷ sweep": times["design"] / times["sweep"]}
    record(TABLE, name, figures)


@pytest.mark.filterwarnings("ignore::pifa_fast.PifaWarning")
def test_random_boards(record):
    in_wavelengths = np.random.default_rng(0).uniform([0.015, 0.1, 0.25], [0.07, 0.6, 1], (100, 3))
    rows = []
    for sizes in 0.1224 * in_wavelengths:
        job = partial(on_board, 2.45e9, *sizes)
        found = job()
        finer = replace(found, model=replace(found.model, refine=2))
        ratio = seconds_of(job) / min(seconds_of(partial(sweep_of, found)) for _ in range(2))
        rows.append([found.return_loss_db, finer.return_loss_db, ratio])
    own, refined, sweeps = np.transpose(rows)
    figures = {
        "under 30 dB": str((own < 30).sum()),
        "least at `refine=2`": f"{refined.min():.0f} dB",
        "median ÷ sweep": np.median(sweeps),
        "over 15 sweeps": str((sweeps > 15).sum()),
        "most": sweeps.max(),
    }
    record(RANDOM, "100", figures)
