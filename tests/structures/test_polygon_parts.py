"""The forms in which polygons are given, and the calls that take them."""

import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from round_board import every_part
from structures import FAR_PORT, FEED, PAIR
from support import DATA, assert_close

TRIANGLE = ((0.0, 0.0), (0.02, 0.0), (0.0, 0.01))
HOLE = ((0.001, 0.001), (0.004, 0.001), (0.001, 0.003))
SLANT = [(0, 0, 0), (0.01, 0, 0), (0, 0.01, 0.01)]


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        iter,
        lambda ring: [*ring, ring[0]],
        lambda ring: np.asfortranarray(ring),
        shapely.Polygon,
        shapely.LinearRing,
    ],
)
def test_an_outline_may_come_in_any_form(form):
    polygon, prism = (
        pf.Polygon(form(TRIANGLE), 0, [form(HOLE)]),
        pf.Prism(form(TRIANGLE), [0, 1], 2),
    )
    assert (polygon.points, polygon.holes, prism.points) == (TRIANGLE, (HOLE,), TRIANGLE)
    assert pf.Facet(form(SLANT)).points == tuple(SLANT)
    assert len({polygon, pf.Polygon(shapely.Polygon(TRIANGLE, [HOLE]), 0)}) == 1


APART = shapely.box(0, 0, 1, 1) | shapely.box(2, 0, 3, 1)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: pf.Polygon(TRIANGLE[:2], 0), ValueError, r"three or more points \(x, y\)"),
        (lambda: pf.Polygon(SLANT, 0), ValueError, r"\(x, y\) in metres, got the shape \(3, 3\)"),
        (lambda: pf.Facet(TRIANGLE), ValueError, r"the facet's points .* \(x, y, z\)"),
        (
            lambda: pf.Polygon([*TRIANGLE, (0, np.nan)], 0),
            ValueError,
            r"points\[3\] must be finite",
        ),
        (lambda: pf.Polygon([*TRIANGLE, (0,)], 0), ValueError, "a rectangular array"),
        (lambda: pf.Polygon("circle", 0), TypeError, "real numbers"),
        (lambda: pf.Polygon(APART, 0), TypeError, "a MultiPolygon of 2: make a part of each"),
        (lambda: pf.Polygon(shapely.Polygon(), 0), ValueError, "three or more points"),
        (lambda: pf.Polygon(TRIANGLE, (0, 1)), ValueError, "z must be a single number"),
        (lambda: pf.Polygon(TRIANGLE, 0, HOLE), ValueError, r"holes\[0\] must be three or more"),
        (lambda: pf.Polygon(TRIANGLE, 0, 35e-6), TypeError, "holes must be a list of outlines"),
        (
            lambda: pf.Polygon(TRIANGLE, 0, [shapely.Polygon(TRIANGLE, [HOLE])]),
            ValueError,
            "a hole of its own",
        ),
        (lambda: pf.Polygon(TRIANGLE, 0, conductivity=0), ValueError, "conductivity must be pos"),
        (lambda: pf.Prism(TRIANGLE, 0, 4), ValueError, r"the prism's z must be a pair"),
        (lambda: pf.Prism(TRIANGLE, (0, 1), 4, frequency=0), ValueError, "frequency must be in"),
        (lambda: pf.StripPort((0, 0), (1, 0), 1), ValueError, r"start must be a point \(x, y, z\)"),
        (lambda: pf.StripPort((0, 0, 0), (0, 0, 0), 1), ValueError, "apart from its start"),
        (lambda: pf.StripPort((0, 0, 0), (1, 0, 1), 1), ValueError, "level with its start"),
        (lambda: pf.StripPort((0, 0, 0), (1, 0, 0), 0), ValueError, "width must be positive"),
        (lambda: pf.Structure([shapely.Polygon(TRIANGLE)]), TypeError, "Sheet or Polygon or Facet"),
    ],
)
def test_a_bad_part_is_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


def test_an_outline_in_millimetres_gets_a_warning():
    with pytest.warns(pf.PifaWarning, match="20 by 10 m.*were millimetres given"):
        pf.Structure([pf.Polygon(1e3 * np.array(TRIANGLE), 0)])


def test_the_parts_survive_a_pickle_and_a_dict():
    stored = pickle.loads((DATA / "pickles/polygons.pickle").read_bytes())
    assert stored == [every_part(), pf.Stackup.named("JLC04161H-7628")]
    assert pf.Structure(**asdict(stored[0])) == stored[0]


def test_a_board_and_a_model_keep_the_parts_that_they_are_given():
    lid = [(0.01, 0.03, 0.002), (0.02, 0.03, 0.002), (0.02, 0.04, 0.006)]
    sheets = (
        pf.Polygon(TRIANGLE, 0.009, [HOLE], 35e-6, conductivity=1e6, solid=True),
        pf.Facet(lid, conductivity=np.inf),
    )
    blocks = (
        pf.Prism(TRIANGLE, (0.008, 0.009), 3, 0.01, [HOLE], frequency=1e9),
        pf.Block((0, 0.01), (0.03, 0.04), (-0.001, 0), 4, frequency=2e9),
    )
    plate, ground = pf.RectangularPifa(0.02, 0.02, 0.004), pf.Ground((-0.02, 0.02), (0, 0.05))
    for owner in (
        pf.Board(ground, [pf.Element(plate, pf.Feed(0, 0.003))], sheets=sheets, blocks=blocks),
        pf.FullWaveModel(plate, ground, sheets=sheets, blocks=blocks),
    ):
        assert (owner.structure.sheets[:2], owner.structure.blocks[:2]) == (sheets, blocks)


@pytest.mark.slow
def test_a_strip_port_counts_its_current_from_its_start_and_takes_a_circuit():
    ends = [(0.017, y, 0) for y in FAR_PORT.y]
    along, against = (
        replace(PAIR, ports=[FEED, pf.StripPort(*each, 0.002)]).solve(2.9e9)
        for each in (ends, ends[::-1])
    )
    expected = PAIR.solve(2.9e9)
    assert_close(along.s_parameters(2.9e9), expected.s_parameters(2.9e9), 1e-6)
    flipped = expected.s_parameters(2.9e9) * [[1, -1], [-1, 1]]
    assert_close(against.s_parameters(2.9e9), flipped, 1e-6)
    loads = {1: pf.Load(inductance=3e-9)}
    loaded = against.with_circuit(loads=loads)
    assert_close(loaded.impedance(2.9e9), expected.with_circuit(loads=loads).impedance(2.9e9), 1e-6)
    assert loaded.model.ports[1] == pf.StripPort(*ends[::-1], 0.002, load=loads[1])
