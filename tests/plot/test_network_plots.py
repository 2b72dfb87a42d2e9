"""A network's schematic, and its path on the Smith chart."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import pifa_fast as pf
from ladders import one_port, resonator

HERTZ = np.linspace(0.7e9, 1.1e9, 401)
ANTENNA = one_port(HERTZ, resonator(HERTZ, 0.95e9, 12, 20))


@pytest.fixture(scope="module")
def found():
    return pf.design_network(ANTENNA, [(860e6, 900e6)], inductor_q=np.inf, capacitor_q=np.inf)


def test_the_path_runs_from_the_antenna_to_the_match_on_the_charts_circles(found):
    ax = pf.plot.matching_path(found, 880e6, ax=Figure().add_subplot())
    drawn = {line.get_label(): line.get_xydata() @ [1, 1j] for line in ax.lines}
    here = ANTENNA["880mhz"].s.item()
    assert len(found.parts) == 3
    for part in found.parts:
        arc = drawn[str(part)]
        kept = (((1 + arc) / (1 - arc)) ** (1 if part.place == "series" else -1)).real
        assert arc[0] == pytest.approx(here)
        assert kept == pytest.approx(kept[0])
        here = arc[-1]
    assert here == pytest.approx((found.network**ANTENNA)["880mhz"].s.item())


def test_the_schematic_has_the_parts_in_order_from_the_radio(found):
    ax = pf.plot.schematic(found, ax=Figure().add_subplot())
    texts = sorted(ax.texts, key=lambda text: text.get_position()[0])
    names = [text.get_text().split("\n")[0] for text in texts]
    assert names == ["Radio", *(part.text for part in found.parts[::-1]), "Antenna"]
    below = [text.get_position()[1] < 0 for text in texts[1:-1]]
    assert below == [part.place == "shunt" for part in found.parts[::-1]]
