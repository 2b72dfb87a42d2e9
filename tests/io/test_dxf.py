"""DXF as GDAL reads it."""

import math
from dataclasses import replace
from functools import reduce
from operator import xor

import numpy as np
import pyogrio.raw
import pytest
import shapely
from matplotlib.figure import Figure
from shapely import affinity

import pifa_fast as pf
from round_board import BOARD, COPPER, coin, every_part, turned_board

GROUND = pf.Ground(x=(0, 0.03), y=(-0.04, 0))
SIZES = {"trace": 0.001, "feed_offset": 0.0035, "thickness": 0.0016, "eps_r": 4.4, "tan_delta": 0}
FEED = pf.Feed(-0.004, 0.003, 0.5e-3)
PLATE = pf.RectangularPifa(0.02, 0.03, 0.005, short_width=0.004, short_offset=-0.013)


def ifa(**changes):
    return pf.printed_ifa(GROUND, 0.008, 0.021, **SIZES | changes)


def layers_of(tmp_path, *source):
    pf.io.write_dxf(tmp_path / "a.dxf", *source)
    _, _, shapes, (names,) = pyogrio.raw.read(tmp_path / "a.dxf", columns=["Layer"], force_2d=True)
    layers = {}
    for name, shape in zip(names, shapely.from_wkb(shapes), strict=True):
        layers.setdefault(name, []).append(shape)
    return layers


def areas(outlines):
    """Of closed lines, the largest first."""
    assert all(each.area or each.is_closed for each in outlines)
    return sorted((each.area or shapely.Polygon(each).area for each in outlines), reverse=True)


@pytest.mark.slow
def test_a_plate_is_one_outline_with_its_short_unfolded(tmp_path):
    slots = [pf.Cutout((0, 0.002), (0.01, 0.03)), pf.Cutout((0.005, 0.009), (0.005, 0.008))]
    plate = replace(PLATE, cutouts=slots, pins=[pf.Pin(0.01, 0.015, 0.001)])
    layers = layers_of(tmp_path, plate, FEED)
    assert areas(layers["PLATE"]) == pytest.approx([20 * 30 + 4 * 5 - 2 * 10, 4 * 3])
    assert shapely.total_bounds(layers["PLATE"]) == pytest.approx([-15, -5, 15, 20])
    assert layers["BEND"][0].bounds == pytest.approx((-15, 0, -11, 0))
    assert layers["FEED"][0].bounds == pytest.approx((-4.5, 2.5, -3.5, 3.5), abs=0.002)
    assert layers["PINS"][0].bounds == pytest.approx((9, 14, 11, 16), abs=0.002)
    header = (tmp_path / "a.dxf").read_text().split()
    assert header[header.index("$INSUNITS") + 2] == "4"  # millimetres


@pytest.mark.slow
def test_other_plates(tmp_path):
    layers = layers_of(tmp_path, pf.ModalModel(pf.SemicircularPifa(0.03, 0.002)))
    assert areas(layers["PLATE"]) == pytest.approx([math.pi * 450 + 60 * 2], rel=2e-5)
    pinned = replace(PLATE, short_width=0, pins=[pf.Pin(0, 0.002, 0.001)])
    can = pf.Sheet.box((0, 0.01), (0.03, 0.04), (0, 0.002))
    layers = layers_of(tmp_path, pf.FullWaveModel(pinned, sheets=can))
    assert (sorted(layers), areas(layers["PLATE"])) == (["PINS", "PLATE"], [600])


def test_printed_copper_is_one_outline_with_its_ground(tmp_path):
    layers = layers_of(tmp_path, ifa())
    assert areas(layers["METAL_Z0"]) == pytest.approx([30 * 40 + 21 + 6 + 5])
    assert areas(layers["BOARD"]) == pytest.approx([30 * 48])
    assert layers["PORTS"][0].bounds == pytest.approx((4.5, 0, 5.5, 1))
    layers = layers_of(tmp_path, both := ifa(faces="both"))
    assert (areas(layers["METAL_Z-1_6"]), len(layers["VIAS"])) == ([1200], len(both.vias))


def test_a_turned_element_lies_where_it_is_solved(tmp_path):
    element = pf.Element(PLATE, FEED, (0.05, 0.04), math.pi / 6)
    layers = layers_of(tmp_path, pf.Board(pf.Ground((0, 0.1), (0, 0.1)), [element]))
    middle = 50 + 40j + 10j * np.exp(1j * math.pi / 6)
    assert areas(layers["METAL_Z5"]) == pytest.approx([600])
    assert complex(*layers["METAL_Z5"][0].centroid.coords[0]) == pytest.approx(middle)


def filled(outlines):
    """As a cutter takes closed lines: one inside another is a hole."""
    return reduce(xor, (each if each.area else shapely.Polygon(each) for each in outlines))


@pytest.mark.parametrize("outlines", [(), (COPPER,)], ids=["in parts", "in one outline"])
def test_a_round_board_is_the_copper_that_was_solved(tmp_path, outlines):
    layers = layers_of(tmp_path, coin(*outlines))
    assert len(layers["METAL_Z0"]) == 2  # the outline, and the board's hole
    assert (filled(layers["METAL_Z0"]) ^ COPPER).area < 1e-3
    assert (filled(layers["BOARD"]) ^ BOARD).area < 1e-3
    assert layers["PORTS"][0].bounds == pytest.approx((-8.5, 3, -7.5, 3.6))


def test_turned_sheets_that_abut_leave_no_crack(tmp_path):
    straight = ifa(meanders=2, depth=0.003)
    expected = affinity.rotate(filled(layers_of(tmp_path, straight)["METAL_Z0"]), 35, (0, 0))
    (found,) = layers_of(tmp_path, turned_board(straight, math.radians(35)))["METAL_Z0"]
    assert (filled([found]) ^ expected).area < 1e-3


def test_slanted_metal_is_seen_from_above_and_a_stackup_has_one_outline(tmp_path):
    assert areas(layers_of(tmp_path, every_part())["UPRIGHT"]) == pytest.approx([10 * 6 / 2])
    plain = dict.fromkeys(["thickness", "eps_r", "tan_delta"])
    layers = layers_of(tmp_path, ifa(stackup="JLC04161H-7628", **plain))
    assert (areas(layers["BOARD"]), areas(layers["METAL_Z-0_218"])) == ([30 * 48], [30 * 40])


def test_a_probe_has_a_clearance_in_the_ground_that_it_passes(tmp_path):
    layers = layers_of(tmp_path, ifa(faces="bottom"))
    (ground,) = map(shapely.Polygon, layers["METAL_Z-1_6"])
    assert 0.2 + 0.3 < ground.distance(shapely.Point(5, -0.5)) < 1
    assert len(layers["METAL_Z0"]) == 1


@pytest.mark.slow
def test_the_writers_take_what_tune_returns(tmp_path):
    def build(arm):
        return pf.printed_ifa(GROUND, 0.008, arm, **SIZES, line_width=0.0014)

    tuned = pf.tune(build, {"arm": (0.0209, 0.0211)}, [(2.44e9, 2.46e9)], goal_db=3)
    assert set(layers_of(tmp_path, tuned)) == {"METAL_Z0", "METAL_Z-1_6", "BOARD", "PORTS", "VIAS"}
    pf.io.write_kicad_footprint(tmp_path / "a.kicad_mod", tuned)
    assert pf.plot.drawing(tuned, ax=Figure().add_subplot()).has_data()


def test_what_is_no_antenna_is_refused_and_the_old_file_stays(tmp_path):
    path = tmp_path / "a.dxf"
    path.write_text("old")
    with pytest.raises(TypeError, match="source must be an antenna"):
        pf.io.write_dxf(path, "plate")
    with pytest.raises(TypeError, match="have their own"):
        pf.io.write_dxf(path, ifa(), FEED)
    assert path.read_text() == "old"
