"""Wherever the region and its port lie, the copper can be made, and is matched."""

import math
from dataclasses import replace

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from free_form_boards import MM, bare_board, broken_rules

BAND = [(2.4e9, 2.5e9)]
BOARD, REGION, PORT = bare_board(30, 40, 9, 7, in_air=True)
GROUND = BOARD.sheets[0]

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:with 50 µm of etch")]


def sheet(x, y, z=0):
    return pf.Sheet(*(np.multiply(each, MM) for each in (x, y, z)))


def port(x, y, z, axis, **more):
    return pf.Port(*(np.multiply(each, MM) for each in (x, y, z)), axis, **more)


def polygon(shape):
    return pf.Polygon(shapely.transform(shape, lambda points: points * MM), 0)


def fed_through_a_slot():
    ground = shapely.box(0, -40, 30, 0) - shapely.box(6.4, -5, 7.6, 0)
    feed = port((6.6, 7.4), (-5, -4.5), 0, "y")
    return pf.Structure([polygon(ground), sheet((6.6, 7.4), (-4.5, 0))], ports=[feed]), REGION, 0


def beside_another_antenna():
    other, feed = sheet((20, 21), (-62, -41)), port((20, 21), (-41, -40), 0, "y")
    return pf.Structure([GROUND, other], ports=[feed]), REGION, PORT


def round_a_screw():
    outline = shapely.box(3, -5, 27, 7).buffer(3, quad_segs=4) & shapely.box(0, 0, 30, 10)
    return BOARD, polygon(outline - shapely.Point(20, 5).buffer(2, quad_segs=4)), PORT


def with_a_pin():
    with pytest.warns(pf.PifaWarning, match="joins nothing"):  # until the plate is there
        return replace(BOARD, vias=[pf.Via(2 * MM, -2 * MM, (0, 6 * MM), 0.4 * MM)])


PLATE = sheet((0, 30), (-14, 0), 6)
SITES = {
    "a gap before the region": (BOARD, sheet((0, 30), (1, 10)), PORT),
    "a short, narrow port": (BOARD, REGION, port((7, 7.3), (0, 0.2), 0, "y")),
    "a wide port": (BOARD, REGION, port((5, 8), (0, 1), 0, "y")),
    "a port at the board's edge": (BOARD, REGION, port((0, 1), (0, 1), 0, "y")),
    "a strip port toward the ground": (
        BOARD,
        REGION,
        pf.StripPort((7e-3, MM, 0), (7e-3, 0, 0), MM),
    ),
    "on the left": (BOARD, sheet((-9, 0), (-30, 0)), port((-1, 0), (-8, -7), 0, "x")),
    "round a corner": (
        BOARD,
        [sheet((10, 36), (0, 6)), sheet((30, 36), (-15, 0))],
        port((30, 31), (-11, -10), 0, "x"),
    ),
    "in a notch": (
        pf.Structure([polygon(shapely.box(0, -40, 40, 10) - shapely.box(0, 0, 26, 10))]),
        sheet((0, 26), (0, 10)),
        PORT,
    ),
    "round a screw": round_a_screw(),
    "drawn as a whole sheet": (pf.Structure([sheet((0, 30), (-40, 9))]), REGION, PORT),
    "through a slot": fed_through_a_slot(),
    "beside another antenna": beside_another_antenna(),
    "a plate on a probe and a pin": (
        with_a_pin(),
        PLATE,
        port(7, -2, (0, 6), "z", radius=0.4 * MM),
    ),
    "a plate on a strip and a wall": (
        pf.Structure([sheet((0, 4), 0, (0, 6))], infinite_ground=True),
        sheet((0, 30), (-20, 0), 6),
        port((8, 10), 0, (0, 6), "z"),
    ),
}


@pytest.mark.parametrize("name", SITES)
def test_the_copper_keeps_the_rules_and_is_matched(name):
    made = pf.synthesize(*SITES[name], BAND, effort=0.03)
    assert not broken_rules(made)
    s = made.structure.solve(BAND[0]).s_parameters(np.linspace(*BAND[0], 51))
    assert abs(s[:, made.port, made.port]).max() < 10 ** (-8 / 20)


@pytest.mark.parametrize(("width", "gap"), [(1.5, 0.3), (0.3, 1.6), (1.2, 1.2)])
def test_the_least_width_and_gap_hold(width, gap):
    made = pf.synthesize(BOARD, REGION, PORT, BAND, width * MM, min_gap=gap * MM, effort=0.05)
    assert not broken_rules(made, width, gap)


@pytest.mark.filterwarnings("ignore:.* meet in one point")
def test_the_check_of_the_rules_can_fail():
    made = pf.synthesize(BOARD, REGION, PORT, BAND, effort=0.01)

    def with_more(*boxes):
        more = tuple(polygon(shapely.box(*each)) for each in boxes)
        first = polygon(shapely.box(6.5, 1, 7.5, 8))
        structure = replace(made.structure, sheets=[GROUND, first, *more])
        return broken_rules(replace(made, structure=structure, polygons=(first, *more)))

    assert with_more((7.5, 7, 20, 8)) == []
    assert with_more((7.5, 7, 20, 7.4)) == ["too narrow"]
    assert with_more((7.5, 7, 20, 8), (7.5, 5.7, 20, 6.7)) == ["too near"]
    assert with_more((12, 7, 20, 8)) == ["an island"]
    assert with_more((7.5, 7, 20, 9.5)) == ["outside the region"]
    assert "corners that only touch" in with_more((7.5, 8, 20, 9))


@pytest.mark.parametrize(
    ("changes", "error", "message"),
    [
        ({"structure": GROUND}, TypeError, "structure must be a Structure"),
        ({"region": (0, 0.03, 0, 0.01)}, TypeError, "region must be a list of Sheet or Polygon"),
        ({"region": sheet((0, 30), 0, (0, 9))}, ValueError, "region must be horizontal"),
        ({"region": [REGION, PLATE]}, ValueError, "all at one z"),
        ({"region": GROUND}, ValueError, "leaves no ground"),
        ({"region": sheet((0, 30), (5, 14))}, ValueError, "ends 4 mm short of the region"),
        ({"region": sheet((6, 8), (0, 2))}, ValueError, "no room"),
        ({"port": 0}, TypeError, "port must be a Port or a StripPort"),
        ({"port": port((6, 7), (3, 4), 0, "y")}, ValueError, "neither end of the port"),
        ({"port": port((6, 7), 0, (0, 4), "z")}, ValueError, "does not reach the region"),
        ({"port": replace(PORT, load=pf.Load(50))}, ValueError, "bare feed"),
        ({"port": pf.StripPort((7e-3, 0, 0), (8e-3, MM, 0), MM)}, ValueError, "along x or along y"),
        ({"min_width": 0.5}, ValueError, "Sizes are in metres"),
        ({"min_width": 0}, ValueError, "min_width must be"),
        ({"min_gap": math.nan}, ValueError, "min_gap must be"),
        ({"bands": [(2400, 2500)]}, ValueError, "hertz"),
        ({"bands": [(2.4e12, 2.5e12)]}, ValueError, "wavelength"),
        ({"aim": "gain"}, ValueError, "aim must be"),
        ({"most_parts": 5}, ValueError, "most_parts must be"),
        ({"most_parts": 1, "values": "E7"}, ValueError, "values"),
        ({"seed": -1}, ValueError, "seed must be"),
        ({"effort": 0}, ValueError, "effort must be"),
        ({"impedance": -50}, ValueError, "impedance must be"),
    ],
)
def test_bad_input_is_named(changes, error, message):
    given = {"structure": BOARD, "region": REGION, "port": PORT, "bands": BAND, "effort": 0.01}
    with pytest.raises(error, match=message):
        pf.synthesize(**given | changes)
