"""`synthesize` against the bounds, against `tune`, and against a fresh solve of each change."""

import time

import numpy as np
import pytest

import free_form_boards as boards
import pifa_fast as pf
from pifa_fast.freeform._folded import stacked
from pifa_fast.freeform._site import site_of
from report import Table, duration
from timing import seconds_of, unit_seconds

DESIGNS, CHANGES = Table("free-form copper"), Table("changes of the copper, on one thread")
SEEDS = range(2)


def designed(*arguments, **named):
    """On two threads, with its seconds."""
    pf.set_threads(2)
    start = time.perf_counter()
    return pf.synthesize(*arguments, **named), time.perf_counter() - start


def times(seconds):
    return {"time": duration(seconds), "÷ a solve of order 2000": seconds / unit_seconds()}


@pytest.fixture
def only_timed(timed):
    if not timed:
        pytest.skip("tests/freeform has these designs at a lower effort")


@pytest.mark.parametrize("seed", SEEDS)
def test_least_q(seed, only_timed, record):
    made, seconds = designed(*boards.plate(), 900e6, aim="q", seed=seed)
    limits = pf.band_limits(made, made.bands, made.region)
    ratios = {"Q ÷ bound": made.q, "stored energy's Q ÷ bound": limits.design_q[0]}
    figures = {name: f"{q / limits.q[0]:.3f}" for name, q in ratios.items()}
    record(DESIGNS, f"least Q, seed {seed}", times(seconds) | figures)


@pytest.mark.parametrize("seed", SEEDS)
def test_wifi(seed, only_timed, record):
    made, seconds = designed(*boards.wifi_card(), boards.WIFI, seed=seed)
    figures = {"dB": f"{made.return_loss_db:.1f}", "etched": f"{made.etched.return_loss_db:.1f}"}
    record(DESIGNS, f"both Wi-Fi bands, seed {seed}", times(seconds) | figures)


@pytest.mark.parametrize("seed", SEEDS)
def test_tracker(seed, only_timed, record):
    made, seconds = designed(*boards.tracker(), boards.CELLULAR, most_parts=4, seed=seed)
    bound = pf.band_limits(boards.tracker()[0], made.bands, made.region).total_efficiency.min()
    figures = {"efficiency": f"{made.total_efficiency:.1%}", "bound": f"{bound:.1%}"}
    record(DESIGNS, f"tracker, seed {seed}", times(seconds) | figures)


def test_tracker_by_tune(only_timed, record):
    def matched(values, **sizes):
        solution = boards.two_branch_monopole(**sizes).solve((699e6, 2200e6))
        return pf.design_network(solution, boards.CELLULAR, 4, values)

    pf.set_threads(2)
    start = time.perf_counter()
    tuned = pf.tune(
        lambda **sizes: matched("E12", **sizes).solution,
        boards.TWO_BRANCH_BOUNDS,
        boards.CELLULAR,
        aims="total_efficiency",
    )
    figures = {"efficiency": f"{matched('E24', **tuned.sizes).total_efficiency:.1%}"}
    record(DESIGNS, "tracker, two branches by tune", times(time.perf_counter() - start) | figures)


@pytest.mark.parametrize("name", ["Wi-Fi", "tracker"])
def test_changes_judged(name, timed, record):
    """Our time includes the changes that are taken. LAPACK solves only what has copper."""
    effort = 1 if timed else 0.01
    job = (*boards.wifi_card(), boards.WIFI)
    if name == "tracker":
        job = (*boards.tracker(), boards.CELLULAR, 4, "total_efficiency")
    search = boards.pixel_search(*job)
    each = seconds_of(lambda: search.anneal(effort)) / search.changes_judged
    equations, copper = stacked(search.equations), search.best.coppers[0]
    admittance, radiated = boards.solved_afresh(search, equations, copper)
    assert (radiated / admittance.real > 0.5).all()
    if timed:
        own = np.flatnonzero([copper.flat[pixels].all() for pixels in search.pixels_of])
        system, drives = equations[:, own[:, None], own], equations[:, own, -1:]
        folded = min(seconds_of(lambda: np.linalg.solve(system, drives)) for _ in range(20))
        hertz = np.sort(search.goal.frequencies)
        polygons = site_of(*job[:3]).structure(search.lattice.shape(copper))
        afresh = seconds_of(lambda: polygons.solve(hertz).s_parameters())
        figures = {"a second": f"{1 / each:,.0f}", "a fresh solve": afresh / each}
        record(CHANGES, name, figures | {"LAPACK on the folded board": folded / each})
