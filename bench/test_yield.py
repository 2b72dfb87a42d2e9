"""`production_yield` beside a direct solve of each of its samples."""

import shlex
import time

import numpy as np
import pytest

import pifa_fast as pf
from made_in_numbers import loaded_ifa, narrow_plate, small_ifa, worst_of
from pifa_fast.cli import _COMMANDS
from pifa_fast.cli._parser import parse
from pifa_fast.cli._source import read_source
from pifa_fast.sweeps._study import span_for
from report import Table, duration

TABLE = Table("the yield of")
MOST_POINTS = 3


def matched():
    band = 1.59e9, 1.61e9
    return pf.design_network(loaded_ifa(), band, 2), band, None


def sized(length=0.016, feed_y=0.003, height=0.005):
    plate = pf.RectangularPifa(length, 0.02, height, short_width=0.005, short_offset=-0.0075)
    return pf.FullWaveModel(plate, pf.Ground((-0.015, 0.015), (0, 0.05))), pf.Feed(-0.004, feed_y)


CASES = {
    "a narrow plate on a laminate": lambda: (narrow_plate(), (2.534e9, 2.539e9), None),
    "a printed inverted-F": lambda: (small_ifa(), "wifi-2.4", None),
    "one with an inductor and a ladder": matched,
    "a plate with three sizes that vary": lambda: (
        sized,
        "wifi-2.4",
        {"sizes": {"length": 3e-4, "feed_y": 3e-4, "height": 3e-4}},
    ),
}


def compared(antenna, bands, tolerances, count):
    """At the limits of return loss and of efficiency that 20, 50 and 80 % of the samples meet."""
    start = time.perf_counter()
    spread = pf.production_yield(antenna, bands, tolerances)
    middle = time.perf_counter()
    direct = np.array([worst_of(spread.solve(k), spread.bands) for k in range(count)])
    each = (time.perf_counter() - middle) / count
    fitted = np.column_stack([spread.return_loss_db, spread.total_efficiency])
    limits = np.percentile(fitted, (20, 50, 80), axis=0)[:, np.newaxis]
    passing = [(figures >= limits).sum(axis=1) for figures in (direct, fitted[:count])]
    points = 100 * abs(np.subtract(*passing)).max() / count
    assert spread.solves <= 30
    assert points <= MOST_POINTS
    dips = spread.dip_frequency[:, 0]
    return {
        "the dip's deviation": f"{100 * np.nanstd(dips) / np.nanmean(dips):.2f} %",
        "mesh noise": f"{100 * spread.check.mesh_noise:.3f} %",
        "direct solves": str(count),
        "the yields differ by": f"{points:.1f} points",
        "time": duration(middle - start),
        "1000 solves ÷ ours": 1000 * each / (middle - start),
    }


@pytest.mark.parametrize("name", CASES)
def test_yield(name, timed, record):
    figures = compared(*CASES[name](), 300 if timed else 40)
    if timed:
        record(TABLE, name, figures)


def test_yield_of_real_boards(request, record):
    """Each --board needs a --band."""
    boards = [each for each in request.config.getoption("board") or () if "--band" in each]
    if not boards:
        pytest.skip("no --board with a --band was given")
    for arguments in boards:
        flags = parse(_COMMANDS, ["yield", *shlex.split(arguments)])[1]
        flags.band = span_for(flags.bands, pf.Tolerances(), {})
        structure, _, described = read_source(flags)
        record(TABLE, described["board"], compared(structure, flags.bands, None, 500))
