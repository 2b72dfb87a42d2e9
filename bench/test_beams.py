"""1000 beams in one call, beside numpy's product of their weights and the embedded patterns."""

import numpy as np
import pytest

import pifa_fast as pf
from report import Table, duration
from timing import best_times

TABLE = Table("1000 beams on 91 × 181")
HERTZ, PITCH = 2.45e9, 0.061
AXES = np.radians(np.arange(0, 181, 2)), np.radians(np.arange(0, 361, 2))


def array(side, coupling):
    element = pf.design(HERTZ, 0.004, width=0.03)
    return pf.Array(element.model, element.feed, pf.grid_positions(side, side, PITCH), 0, coupling)


SOURCES = {
    "8 × 8, coupled": lambda: array(8, True),
    "8 × 8, uncoupled": lambda: array(8, False),
    "16 × 16, uncoupled": lambda: array(16, False),
    "2 × 2, on its ground": lambda: array(2, True).on_ground(pf.Ground(*[(-PITCH, PITCH)] * 2)),
}


@pytest.mark.parametrize("name", SOURCES)
def test_beams(name, timed, record):
    solution, count = SOURCES[name]().solve(HERTZ), 1000 if timed else 20
    weights = np.random.default_rng(0).normal(size=(count, len(solution), 2)) @ [1, 1j]
    out = np.zeros((2, count, *map(np.size, AXES)), complex)
    embedded = np.array(solution.far_field(HERTZ, AXES[0][:, None], AXES[1], np.eye(len(solution))))

    def ours():
        solution.pattern(HERTZ, *AXES, weights, out=out)

    def product():
        np.matmul(weights, embedded.reshape(2, len(solution), -1), out=out.reshape(2, count, -1))

    def loop():
        for each in weights[:20]:
            solution.pattern(HERTZ, *AXES, each, out=(out[0, 0], out[1, 0]))

    ours()
    found = out[:, -5:].copy()
    product()
    np.testing.assert_allclose(found, out[:, -5:], rtol=0, atol=1e-8 * abs(found).max())
    if timed:
        turns = [("ours", ours, 1), ("product", product, 1), ("loop", loop, 1)]
        times = best_times(turns, seconds=3, rounds=2)
        own = times["ours"]
        ratios = {
            "÷ numpy's product": own / times["product"],
            "a loop ÷ ours": count / 20 * times["loop"] / own,
        }
        record(TABLE, name, {"time": duration(own)} | ratios)
