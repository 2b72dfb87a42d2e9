"""`design_network` against trying every ladder, in the quickest numpy that we could write."""

import numpy as np
import pytest

import pifa_fast as pf
from ladders import best_of_all, one_port, random_antenna, stock_ohms
from report import Table, duration
from timing import best_times

TABLE = Table("a matching network of three E24 parts")
HERTZ = np.linspace(0.6e9, 2.6e9, 401)
BANDS = {
    "863 to 870 MHz": [(863e6, 870e6)],
    "1.71 to 2.17 GHz": [(1.71e9, 2.17e9)],
    "824 to 960 MHz, and 1.71 to 2.17 GHz": [(824e6, 960e6), (1.71e9, 2.17e9)],
}


@pytest.mark.parametrize("name", BANDS)
def test_matching(name, timed, record):
    bands, antenna = BANDS[name], one_port(HERTZ, random_antenna(HERTZ, np.random.default_rng(1)))

    def ours(count=3):
        return pf.design_network(antenna, bands, count).total_efficiency

    def exhaustive(points):
        hertz = np.concatenate([np.linspace(*band, points) for band in bands])
        ohms = random_antenna(hertz, np.random.default_rng(1))
        return lambda: best_of_all(ohms, stock_ohms(hertz), 3)

    assert ours() == pytest.approx(exhaustive(9)(), abs=0.005)
    if timed:
        turns = [("ours", ours, 1), (9, exhaustive(9), 1), (33, exhaustive(33), 1)]
        times = best_times([*turns, ("four", lambda: ours(4), 1)], seconds=0, rounds=1)
        figures = {"time": duration(times["ours"])}
        figures |= {f"all, at {n} points a band ÷ ours": times[n] / times["ours"] for n in (33, 9)}
        record(TABLE, name, figures | {"four parts": duration(times["four"])})
