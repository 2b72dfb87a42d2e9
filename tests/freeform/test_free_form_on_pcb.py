"""Free-form copper in a real board: what is solved, and what KiCad then makes of it."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from drawn_free_form import framed
from made_pcbs import as_drawn, in_metres, made_pcb
from pi_board import box, pi_board
from pifa_fast.freeform import on_pcb
from placed_by_kicad import assert_same_copper, empty_board, needs_kicad, placed

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:with 50 µm of etch")]

BAND = 5.7e9, 5.9e9
AREA = 0, 0.014, 0, 0.005
LINE = shapely.box(4.5, -3, 5.5, 0)


def small_board(top=None, outline=None):
    """The line runs down x = 5 to its pad. Its pours end at y = 0, unless `top` is another."""
    ground = shapely.box(0, -10, 14, 0)
    top = (ground if top is None else top) - LINE.buffer(0.3, join_style="mitre")
    vias = [(x, y) for x in (1, 3.5, 6.5, 10, 13) for y in (-2.5, -6, -9)]
    feeds = [shapely.box(4.5, -3, 5.5, -2.4)]
    return made_pcb(
        [top | LINE, ground], vias, outline=outline or shapely.box(0, -10, 14, 5), feeds=feeds
    )


@cache
def designed():
    return pf.synthesize_on_pcb(small_board(), "P.1", AREA, [BAND], 1e-3, effort=0.02)


@pytest.fixture
def unsolved(monkeypatch):
    monkeypatch.setattr(on_pcb, "synthesize", framed)


def shape_of(polygons):
    return shapely.union_all([shapely.Polygon(each.points, each.holes) for each in polygons])


def test_the_design_solves_as_all_of_the_finished_board_does():
    made = designed()
    assert made.placement == ((0.005, 0), 0, "top")
    assert box(0.5, 13.5, 0, 4.5).buffer(1e-9).contains(shape_of(made.polygons))
    hertz = np.linspace(*BAND, 3)
    whole = as_drawn(made.pcb, made.structure.ports, refine=1)
    ours, drawn = (each.solve(BAND).s_parameters(hertz) for each in (made.structure, whole))
    assert abs(ours - drawn).max() < 0.1
    assert made.return_loss_db > 6


def test_its_mesh_error_covers_the_simplification_and_it_pickles():
    made = pickle.loads(pickle.dumps(designed()))
    assert made.pcb.copper == designed().pcb.copper
    assert made.solve(BAND).mesh_error(BAND[0]) < 0.15  # and with no warning


def test_the_copper_keeps_its_gap_from_other_nets_holes_and_the_edge(unsolved):
    track = shapely.box(9, -0.5, 14, -0.2)
    board = small_board((shapely.box(0, -10, 14, 0) - track.buffer(0.3)) | track)
    pad = pf.Pad("TP1", "1", (0.0135, -0.35e-3), box(13, 14, -0.5, -0.2), (0,))
    hole = pf.Drill((0.011, 0.003), 1e-3, (0, 1), plated=False)
    board = replace(board, pads=[*board.pads, pad], drills=[*board.drills, hole])
    made = pf.synthesize_on_pcb(board, "P.1", AREA, [BAND], min_gap=0.6e-3, edge_clearance=0.4e-3)
    copper = shape_of(made.polygons)
    assert copper.distance(in_metres(track)) == pytest.approx(0.6e-3, abs=1e-8)
    assert copper.distance(shapely.Point(hole.position)) == pytest.approx(0.9e-3, abs=2e-5)
    assert copper.distance(board.outline.boundary) == pytest.approx(0.4e-3, abs=1e-8)
    assert copper.distance(in_metres(shapely.box(0, -1, 4, 0))) == 0


@pytest.mark.parametrize(
    ("edge", "vias"), [(-0.3, 0), (-0.6, 0), (-8, 1)], ids=["nearly", "set back", "far"]
)
def test_a_stub_brings_a_ground_that_does_not_reach_the_area(unsolved, edge, vias):
    board = small_board(shapely.box(0, -10, 14, edge))
    made = pf.synthesize_on_pcb(board, "P.1", AREA, [BAND])
    assert len(made.pcb.drills) == len(board.drills) + vias
    joined = made.pcb._conductors
    assert joined.label_of(board.pads[0]) == joined.ground
    region, whole = shape_of(made.region), made.structure
    solved = (each for each in whole.sheets if each.z == 0 and each not in made.polygons)
    touching = [
        shape for shape in (shape_of([each]) for each in solved) if shape.dwithin(region, 1e-9)
    ]
    assert len(touching) == 2  # the line, and the ground
    grounded = [
        shape
        for shape in touching
        if any(shapely.contains_xy(shape, via.x, via.y) for via in whole.vias)
    ]
    assert len(grounded) == 1


def test_an_area_beyond_the_grounds_reach_is_warned_of(unsolved):
    board = small_board(outline=shapely.box(0, -10, 14, 12))
    with pytest.warns(pf.PifaWarning, match="can have no short"):
        made = pf.synthesize_on_pcb(board, "P.1", (0, 0.014, 0.00495, 0.012), [BAND])
    joined = made.pcb._conductors
    assert joined.label_of(board.pads[0]) != joined.ground
    assert joined.islands[joined.island_of(board.pads[0])].bounds[3] == pytest.approx(0.0115)


@needs_kicad
@pytest.mark.parametrize(
    ("changes", "area", "side", "new_vias"),
    [
        ({}, (100, 130, 100, 108), "top", 0),
        ({"turn": 90, "line_end": 110}, (100, 108, 70, 100), "top", 0),
        ({"flip": True, "unpoured": ["F.Cu"]}, (70, 100, 90, 107.5), "bottom", 1),
        ({"layers": 2}, (100, 130, 100, 107.8), "top", 0),
        ({"turn": 180}, (75, 97, 91.8, 100), "top", 0),
    ],
    ids=["plain", "line ends early", "via on the bottom", "pour ends early", "a notch in the pour"],
)
@pytest.mark.filterwarnings("ignore:the area is not empty")
def test_kicad_makes_the_copper_that_was_solved(unsolved, tmp_path, changes, area, side, new_vias):
    board, footprint = empty_board(tmp_path, **changes), tmp_path / "free.kicad_mod"
    empty = pf.io.read_pcb(board)
    made = pf.synthesize_on_pcb(empty, "U1.18", 1e-3 * np.array(area), "wifi-2.4")
    pf.io.write_kicad_footprint(footprint, made)
    saved, broken = placed(board, footprint, *made.placement)
    built = pf.io.read_pcb(saved)
    assert made.placement.side == side
    assert_same_copper(made.pcb, built, box(*area).buffer(0.003))
    assert broken == []
    assert len(built.drills) == len(made.pcb.drills) == len(empty.drills) + new_vias
    layer = 0 if side == "top" else -1
    solved = made.structure.simplification.copper[layer]
    assert ((solved ^ built.copper[layer]) & box(*area).buffer(2e-4)).buffer(-6e-5).is_empty


@pytest.mark.filterwarnings("ignore:the area is not empty")
@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"area": (0.1, 0.13, 0, 0.007)}, "lies off the board"),
        ({"area": (0, 0.028, 0, 0.0008)}, "no room for copper at the feed line"),
        ({"edge_clearance": 0.02}, "no room for copper at the feed line, 20 mm from"),
        ({"edge_clearance": -1e-3}, "edge_clearance must be at least 0"),
        ({"min_gap": 0}, "min_gap must be positive"),
        ({"detail": 100}, "detail must be from"),
        ({"bands": "wifi-9"}, "no band is named"),
    ],
)
def test_what_cannot_be_designed_says_why(keywords, message):
    given = {"feed": "U1.1", "area": (0, 0.028, 0, 0.007), "bands": "wifi-2.4"}
    with pytest.raises(ValueError, match=message):
        pf.synthesize_on_pcb(pi_board(), **given | keywords)
