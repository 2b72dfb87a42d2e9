"""The folded equations, their low-rank updates and the edges' slopes, against plain solves."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from free_form_boards import MM, bare_board, pixel_search, solved_afresh
from pifa_fast.bands import checked_bands
from pifa_fast.freeform._folded import Folded, stacked
from pifa_fast.freeform._lattice import Rules
from pifa_fast.freeform._outline import Outline
from pifa_fast.freeform._search import Schedule
from pifa_fast.freeform._site import site_of
from pifa_fast.freeform._solved import Solved

BAND = [(2.3e9, 2.6e9)]
BOARD, REGION, PORT = bare_board(20, 25, 8, 5)

pytestmark = pytest.mark.slow


def with_a_load():
    """An inductor bridges a slot in the ground."""
    ground = replace(BOARD.sheets[0], cutouts=[pf.Cutout((0, 14 * MM), (-9 * MM, -8 * MM))])
    coil = pf.Load(inductance=3e-9, q=20)
    bridge = pf.Port((2 * MM, 3 * MM), (-9 * MM, -8 * MM), 0, "y", load=coil)
    return replace(BOARD, sheets=[ground], ports=[bridge])


@pytest.fixture(scope="module")
def search():
    return pixel_search(with_a_load(), REGION, PORT, BAND, 2, "total_efficiency")


def bent_arm(lattice):
    ((x, y),), copper = np.argwhere(lattice.pad), lattice.pad.copy()
    copper[x, y:-2] = copper[x:-3, -3] = True
    return copper


def reflection_of(admittance):
    return (1 - 50 * admittance) / (1 + 50 * admittance)


def total_efficiency(hertz, admittance, radiated, ladder):
    volts, amperes = np.ones_like(admittance), admittance
    for is_series, is_inductor, value in ladder:
        ohms = 2 * np.pi * hertz * value
        ohms = ohms * (1j + 1 / 40) if is_inductor else (1 / 200 - 1j) / ohms
        volts, amperes = (
            (volts + ohms * amperes, amperes) if is_series else (volts, amperes + volts / ohms)
        )
    return 4 * 50 * radiated / abs(volts + 50 * amperes) ** 2


def test_thousands_of_updates_leave_what_a_fresh_solve_gives(search, simd):
    first = bent_arm(search.lattice)
    coppers, ladders, costs = np.array([first, first]), np.zeros((2, 2, 3)), np.zeros(2)
    schedule = Schedule(40, 0.05, 0.005, 0, 0, 0)
    assert search.engine.anneal(schedule, coppers, ladders, [1, 2], costs) > 2000
    hertz, equations = np.array(search.goal.frequencies), stacked(search.equations)
    for copper, ladder, cost, first in zip(
        coppers, ladders, costs, search.best.coppers, strict=False
    ):
        totals = total_efficiency(hertz, *solved_afresh(search, equations, copper), ladder)
        assert np.exp(-cost) == pytest.approx(totals.min(), rel=1e-7)
        assert (copper != first).any()


def test_pixels_on_the_folded_board_act_as_their_polygons_on_the_usual_mesh(search):
    """The bounds are measured: the trimming is there to take out this error."""
    site, hertz = site_of(with_a_load(), REGION, PORT), np.array(search.goal.frequencies)
    copper = bent_arm(search.lattice)
    outline = Outline(search.lattice, copper, Rules(0.5, 0.5), 0.035)
    solution = site.structure(outline.shape(outline.start)).solve(np.sort(hertz))
    admittance, radiated = solved_afresh(search, stacked(search.equations), copper)
    assert reflection_of(admittance) == pytest.approx(
        solution.s_parameters(hertz)[:, 0, 0], abs=0.1
    )
    assert radiated / admittance.real == pytest.approx(solution.efficiency(hertz), abs=0.03)


def test_the_interpolated_frequencies_are_as_if_they_were_folded(search):
    hertz, copper = list(search.between), bent_arm(search.lattice)
    folded = Folded(
        site_of(with_a_load(), REGION, PORT), search.lattice, max(search.goal.frequencies)
    )
    direct = [folded.equations(search.goal._replace(frequencies=hertz), i) for i in range(3)]
    found = solved_afresh(search, stacked(list(search.between.values())), copper)
    assert np.array(found) == pytest.approx(
        np.array(solved_afresh(search, stacked(direct), copper)), rel=2e-3
    )


@pytest.mark.parametrize("moved", ["tip", "top"])
def test_an_edges_slope_is_that_of_two_solves(moved):
    def solved(tip=0.0, top=0.0):
        arm = shapely.box(4.5, 1, 5.5, 6) | shapely.box(4.5, 5, 17 + tip, 6.5 + top)
        structure = site_of(with_a_load(), REGION, PORT).structure(arm)
        return Solved(structure, 1, checked_bands(2.45e9), 50)

    middles, normals, slopes = solved().edge_slopes(0)
    axis, place = (0, 17) if moved == "tip" else (1, 6.5)
    is_moved = np.isclose(middles[:, axis], place) & (normals[:, axis] > 0.9)
    expected = (solved(**{moved: 0.2}).reflection - solved(**{moved: -0.2}).reflection) / 0.4
    # It only steers the next step, and a first cell resolves an edge's field to about this.
    assert slopes[:, is_moved].sum(axis=1) == pytest.approx(expected, rel=0.3)
