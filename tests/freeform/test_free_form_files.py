"""The footprint and the DXF of free-form copper, read back by others' readers and solved again."""

import re
from dataclasses import replace
from functools import cache, reduce
from operator import xor

import numpy as np
import pyogrio.raw
import pytest
import shapely
from kiutils.footprint import Footprint
from matplotlib.figure import Figure

import pifa_fast as pf
from drawn_free_form import design_of
from made_in_kicad import POURED, built_by_kicad, made_of, origin_of, pad_of
from pifa_fast.freeform._plain_board import PlainBoard
from placed_by_kicad import needs_kicad

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:with 50 µm of etch")]

BAND = 5.7e9, 5.9e9
STACKUP = pf.Stackup.two_layer("FR-4", 0.8e-3, mask=False)
OUTLINE = shapely.box(0, -10, 16, 6)
LAYERS = {"F.Cu": 0, "B.Cu": -0.8e-3}


def board(faces):
    ground, area = pf.Ground((0, 0.016), (-0.01, 0)), pf.Ground((0, 0.016), (0, 0.006))
    rules = 0.5e-3, 0.5e-3, 0.5e-3
    return PlainBoard(ground, area, 0.006, STACKUP, faces, BAND[1], *rules, 50, None, 0.006)


@cache
def designed():
    plain = board("top")
    return pf.synthesize(plain.structure(1), plain.region(), 0, [BAND], 1e-3, effort=0.02)


def in_metres(shape):
    return shapely.transform(shape, lambda at: (1e-3 * at).round(9))


def copper_of(sheets, z=0):
    """In millimetres."""
    rings = (each._rings for each in sheets)
    own = ([1e3 * ring[:, :2] for ring in each] for each in rings if each[0][0, 2] == z)
    shapes = [
        shapely.Polygon(one) - shapely.union_all([shapely.Polygon(), *map(shapely.Polygon, rest)])
        for one, *rest in own
    ]
    return shapely.union_all([shapely.Polygon(), *shapes], grid_size=1e-6)


def by_hand(faces="top"):
    """A plate that is as wide as the ground, with a hole in it and a broad short."""
    plate = shapely.box(2, 0.6, 15.5, 5.5) - shapely.box(9, 2, 11, 3)
    short = shapely.box(11, 0, 15.5, 1) if faces == "top" else shapely.box(2, 0, 2.8, 1)
    shape, plain = plate | shapely.box(5.7, 0, 6.3, 1) | short, board(faces)
    return design_of(plain.structure(1), plain.region(), in_metres(shape), [BAND])


def assert_solves_alike(made, layers):
    sheets = [
        STACKUP.copper(index, in_metres(piece))
        for index, shape in enumerate(layers)
        for piece in shapely.get_parts(shapely.set_precision(shape, 1e-5).simplify(1e-5))
    ]
    ours, theirs = made.solve(), replace(made.structure, sheets=sheets).solve(BAND)
    assert abs(ours.s_parameters(BAND) - theirs.s_parameters(BAND)).max() < 0.01


def written(folder, made):
    pf.io.write_kicad_footprint(path := folder / "free.kicad_mod", made)
    return Footprint.from_file(str(path), encoding="utf-8"), origin_of(path, made.structure)


def poured(read, origin, faces):
    pours = {layer: OUTLINE if layer in POURED[faces] else shapely.Polygon() for layer in LAYERS}
    return [made_of(read, origin, layer, pour) for layer, pour in pours.items()]


@pytest.mark.parametrize("faces", ["top", "bottom"])
def test_the_footprint_and_a_pour_solve_as_the_design_did(tmp_path, faces):
    made = designed() if faces == "top" else by_hand(faces)
    layers = poured(*written(tmp_path, made), faces)
    for shape, z in zip(layers, LAYERS.values(), strict=True):
        assert (shape ^ copper_of(made.structure.sheets, z)).area < 0.002
    assert_solves_alike(made, layers)


def test_the_dxf_solves_as_the_design_did_and_has_the_antenna_alone(tmp_path):
    pf.io.write_dxf(path := tmp_path / "free.dxf", made := designed())
    _, _, lines, (names,) = pyogrio.raw.read(path, columns=["Layer"], force_2d=True)

    def layer(name):
        rings = shapely.from_wkb(lines[names == name])
        return reduce(xor, map(shapely.Polygon, rings))

    assert (layer("ANTENNA") ^ copper_of(made.polygons)).area < 1e-4
    assert_solves_alike(made, map(layer, ["METAL_Z0", "METAL_Z-0_8"]))


def test_wide_copper_on_the_ground_is_the_footprints_own_and_keeps_its_hole(tmp_path):
    read, origin = written(tmp_path, made := by_hand())
    unpoured = made_of(read, origin, "F.Cu", shapely.Polygon())
    assert (unpoured & shapely.box(0, 0, 16, 6) ^ copper_of(made.polygons)).area < 1e-4
    grounds = shapely.union_all([pad_of(pad, origin) for pad in read.pads if pad.number == "2"])
    assert grounds.buffer(1e-6).contains(shapely.box(11, -0.5, 15.5, 0))


@needs_kicad
@pytest.mark.parametrize(
    ("source", "faces"),
    [(designed, "top"), (by_hand, "top"), (lambda: by_hand("bottom"), "bottom")],
)
def test_kicad_fills_the_copper_that_was_solved_and_finds_no_fault(tmp_path, source, faces):
    made = source()
    found = built_by_kicad(tmp_path, made, POURED[faces])
    posts = [shapely.Point(x, y).buffer(drill / 2 + 0.4) for x, y, drill in found["holes"]]
    inside = OUTLINE.buffer(-0.25) - shapely.union_all(posts)
    for layer, z in LAYERS.items():
        assert ((found[layer] ^ copper_of(made.structure.sheets, z)) & inside).area < 0.15
    assert re.findall(r"Found (\d+)", found["rules"]) == ["0", "0", "0"], found["rules"]


def test_the_drawing_shows_the_region_and_its_size():
    ax = pf.plot.drawing(by_hand(), ax=Figure().add_subplot())
    texts = [each.get_text() for each in (*ax.texts, *ax.get_legend().get_texts())]
    assert {"Region", "region 15", "region 5.5"} <= set(texts)
    (dashed,) = (
        each for each in ax.patches if each.get_linestyle() == "--" and not each.get_facecolor()[3]
    )
    assert np.ravel(dashed.get_path().get_extents()) == pytest.approx([0.5, 0, 15.5, 5.5])
