"""DXF as GDAL reads it, and KiCad footprints as kiutils does."""

import math
from dataclasses import replace

import numpy as np
import pyogrio.raw
import pytest
import shapely
from kiutils.footprint import Footprint

import pifa_fast as pf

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


def footprint_of(tmp_path, source):
    pf.io.write_kicad_footprint(tmp_path / 'my "ifa".kicad_mod', source)
    read = Footprint.from_file(str(tmp_path / 'my "ifa".kicad_mod'), encoding="utf-8")
    polygons = [each.coordinates for each in read.graphicItems if each.layer == "F.Cu"]
    return read, shapely.union_all([polygon_of(each) for each in polygons])


def polygon_of(points):
    return shapely.Polygon([(point.X, point.Y) for point in points])


def pads_of(read):
    return [
        (str(pad.number), pad.type, pad.position.X, pad.position.Y, pad.size.X, pad.size.Y)
        for pad in read.pads
    ]


@pytest.mark.parametrize("faces", ["top", "both"])
def test_a_footprint_holds_the_antenna_its_pads_and_its_clearance(tmp_path, faces):
    read, copper = footprint_of(tmp_path, ifa(meanders=2, depth=0.003, faces=faces))
    assert copper.area == pytest.approx(21 + 6 + 5 + 4 * 3)
    # The feed's pad is at (5, 1.5) on the board, and KiCad's y points down.
    assert copper.bounds == pytest.approx((-4, -5.5, 17, 1.5))
    assert pads_of(read) == [("1", "smd", 0, 0, 1, 1), ("2", "smd", -3.5, 1.5, 1, 2)]
    (zone,) = read.zones
    assert polygon_of(zone.polygons[0].coordinates).bounds == pytest.approx((-5, -6.5, 25, 1.5))
    assert zone.keepoutSettings.copperpour == "not_allowed"
    assert (read.entryName, read.tags.startswith("net tie")) == ("my__ifa_", True)


def test_a_ground_below_is_reached_through_holes(tmp_path):
    read, copper = footprint_of(tmp_path, ifa(faces="bottom"))
    assert copper.area == pytest.approx(21 + 7 + 7)
    assert pads_of(read) == [("1", "thru_hole", 0, 0, 1, 1), ("2", "thru_hole", -3.5, 0, 1, 1)]
    assert [pad.drill.diameter for pad in read.pads] == [0.4, 0.4]


def test_a_loop_keeps_its_hole(tmp_path):
    whole = ifa()
    loop = [pf.Sheet((0.01, 0.02), (0.002, 0.003), 0)]
    loop += [pf.Sheet((x, x + 0.001), (0.003, 0.006), 0) for x in (0.01, 0.019)]
    copper = footprint_of(tmp_path, replace(whole, sheets=[*whole.sheets, *loop]))[1]
    assert copper.area == pytest.approx(21 + 6 + 5 + 10 + 2 * 3)


def test_what_cannot_be_made_is_refused_and_the_old_file_stays(tmp_path):
    path = tmp_path / "a.kicad_mod"
    path.write_text("old")
    on_board = pf.FullWaveModel(PLATE, pf.Ground((-0.02, 0.02), (0, 0.06)))
    for source in (PLATE, on_board.structure_with(FEED), replace(ifa(), ports=[])):
        with pytest.raises(ValueError, match="a footprint"):
            pf.io.write_kicad_footprint(path, source)
    with pytest.raises(TypeError, match="source must be an antenna"):
        pf.io.write_dxf(path, "plate")
    with pytest.raises(TypeError, match="have their own"):
        pf.io.write_dxf(path, ifa(), FEED)
    assert path.read_text() == "old"
