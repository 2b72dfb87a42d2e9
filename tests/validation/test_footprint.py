"""KiCad footprints: as kiutils reads them, and as KiCad builds a board from them."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
import skrf
from kiutils.footprint import Footprint
from shapely import affinity

import pifa_fast as pf
from designs import case_of, openems_db
from made_in_kicad import (
    POURED,
    built_by_kicad,
    designed,
    made_of,
    match_and_rules,
    origin_of,
    pad_of,
    polygon_of,
    routed,
)
from pifa_fast.structures._printed_feed import bridge_pitch
from placed_by_kicad import needs_kicad
from round_board import BOARD as ROUND
from round_board import COPPER, coin, turned_board

pytestmark = pytest.mark.slow

GROUND = pf.Ground(x=(0, 0.03), y=(-0.04, 0))
BOARD = {"thickness": 0.0016, "eps_r": 4.4, "tan_delta": 0.02, "conductivity": 5.8e7}
SIZES = {"trace": 0.001, "feed_offset": 0.0035, "line_width": 0.0014} | BOARD


def ifa(**changes):
    return pf.printed_ifa(GROUND, 0.008, 0.021, **SIZES | changes)


def with_more(whole, **parts):
    return replace(whole, **{name: [*getattr(whole, name), *more] for name, more in parts.items()})


def loaded():
    whole = ifa()
    tip = pf.Sheet((0.023, 0.028), (0.006, 0.007), 0)
    inductor = pf.Port((0.022, 0.023), (0.006, 0.007), 0, "x", load=pf.Load(inductance=3.9e-9))
    return with_more(whole, sheets=[tip], ports=[inductor])


def in_halves():
    ground, *rest = (whole := ifa()).sheets
    halves = [replace(ground, x=(0, 0.015)), pf.Sheet((0.015, 0.03), ground.y, 0)]
    return replace(whole, sheets=[*halves, *rest])


def beside_more_ground():
    more = [pf.Sheet((0.025, 0.04), (0, 0.008), 0), pf.Sheet((0.03, 0.04), (-0.04, 0), 0)]
    return replace(
        whole := with_more(ifa(), sheets=more), blocks=[replace(whole.blocks[0], x=(0, 0.04))]
    )


LOOP = [pf.Sheet((0.01, 0.02), (0.002, 0.003), 0)]
LOOP += [pf.Sheet((x, x + 0.001), (0.003, 0.006), 0) for x in (0.01, 0.019)]
BELOW = pf.Sheet((0.021, 0.028), (0.006, 0.007), -0.0016)
CASES = {
    "top": ifa,
    "bottom": lambda: ifa(faces="bottom"),
    "both": lambda: ifa(faces="both", meanders=2, depth=0.003),
    "probe": lambda: ifa(faces="bottom", line_width=None),
    "two layers": lambda: with_more(
        ifa(), sheets=[BELOW], vias=[pf.Via(0.0215, 0.0065, (-0.0016, 0), 0.0002)]
    ),
    "unfed strip": lambda: with_more(ifa(), sheets=[pf.Sheet((0.01, 0.02), (0.002, 0.003), 0)]),
    "grounded strip": lambda: with_more(ifa(), sheets=[pf.Sheet((0.026, 0.027), (0, 0.007), 0)]),
    "loop": lambda: with_more(ifa(), sheets=LOOP),
    "load": loaded,
    "ground in halves": in_halves,
    "ground beside": beside_more_ground,
}


def poured_for(name):
    return POURED["bottom" if name == "probe" else name if name in POURED else "top"]


def box_of(part):
    return shapely.box(*1e3 * np.transpose([part.x, part.y]).ravel())


def copper_of(whole, z):
    """In millimetres."""
    shapes = [
        box_of(sheet) - shapely.union_all([shapely.Polygon(), *map(box_of, sheet.cutouts)])
        for sheet in whole.sheets
        if sheet.z[0] == z
    ]
    return shapely.union_all([shapely.Polygon(), *(shape.buffer(1e-6) for shape in shapes)])


def written(folder, whole):
    pf.io.write_kicad_footprint(path := folder / 'my "ifa".kicad_mod', whole)
    return Footprint.from_file(str(path), encoding="utf-8"), origin_of(path, whole)


@pytest.mark.parametrize("name", CASES)
def test_the_footprint_and_a_pour_round_it_are_the_copper_that_was_solved(tmp_path, name):
    read, origin = written(tmp_path, whole := CASES[name]())
    for layer, z in ("F.Cu", 0), ("B.Cu", -0.0016):
        pour = box_of(whole.blocks[0]) if layer in poured_for(name) else shapely.Polygon()
        assert (made_of(read, origin, layer, pour) ^ copper_of(whole, z)).area < 0.002
    holes = {
        (*pad_of(pad, origin).centroid.coords[0], pad.drill.diameter)
        for pad in read.pads
        if pad.drill
    }
    posts = [(via.x, via.y, 2 * via.radius) for via in whole.vias]
    posts += [(port.x[0], port.y[0], 2 * port.radius) for port in whole.ports if port.radius]
    assert sorted(np.round([*holes], 4).tolist()) == sorted(
        np.round(1e3 * np.array(posts), 4).tolist()
    )
    assert (read.entryName, read.tags.startswith("net tie")) == ("my__ifa_", True)


@pytest.mark.parametrize(("faces", "bare"), [("top", "B.Cu"), ("bottom", "F.Cu"), ("both", "")])
def test_four_layers_are_the_copper_that_was_solved(tmp_path, faces, bare):
    stackup, sizes = pf.Stackup.named("JLC04161H-7628"), {"trace": 0.001, "feed_offset": 0.0035}
    whole = pf.printed_ifa(
        GROUND, 0.008, 0.021, **sizes, line_width=0.35e-3, stackup=stackup, faces=faces
    )
    read, origin = written(tmp_path, whole)
    for layer, z in zip(["F.Cu", "In1.Cu", "In2.Cu", "B.Cu"], stackup.levels, strict=True):
        pour = shapely.Polygon() if layer == bare else box_of(whole.blocks[0])
        assert (made_of(read, origin, layer, pour) ^ copper_of(whole, z)).area < 0.002
        assert (f" {layer}" in read.description.split(" only")[0]) == (layer != bare)
    assert sum(bool(pad.drill) for pad in read.pads) == len(whole.vias)


def placed_by_its_ground(folder, whole, ground):
    pf.io.write_kicad_footprint(path := folder / "a.kicad_mod", whole)
    read = Footprint.from_file(str(path), encoding="utf-8")
    ends = [(e.start.X, -e.start.Y) for e in read.graphicItems if e.layer == "Dwgs.User"]
    return read, np.subtract(ground.bounds[:2], np.min(ends, axis=0))


@pytest.mark.parametrize("outlines", [(), (COPPER,)], ids=["in parts", "in one outline"])
def test_a_round_board_is_the_copper_that_was_solved(tmp_path, outlines):
    with pytest.warns(pf.PifaWarning, match="no feed line"):
        read, origin = placed_by_its_ground(tmp_path, coin(*outlines), ROUND)
    assert (made_of(read, origin, "F.Cu", ROUND) ^ COPPER).area < 0.002
    assert (made_of(read, origin, "F.Cu", shapely.Polygon()) - COPPER).area < 0.002


def test_a_turned_antenna_has_turned_pads(tmp_path):
    def turned(shape):
        return affinity.rotate(shape, 35, (0, 0))

    whole = turned_board(ifa(), np.radians(35))
    read, origin = placed_by_its_ground(tmp_path, whole, turned(box_of(GROUND)))
    made = made_of(read, origin, "F.Cu", turned(box_of(ifa().blocks[0])))
    assert (made ^ turned(copper_of(ifa(), 0))).area < 0.002
    feed, *flanks = (pad_of(pad, origin) for pad in read.pads if "F.Mask" in pad.layers)
    assert (feed ^ turned(shapely.box(4.5, -2.4, 5.9, 0))).area < 1e-4
    assert [feed.distance(flank) for flank in flanks] == pytest.approx([0.2, 0.2], abs=1e-4)


@needs_kicad
@pytest.mark.parametrize("name", CASES)
def test_kicad_fills_the_copper_that_was_solved_and_finds_no_fault(tmp_path, name):
    found = built_by_kicad(tmp_path, whole := CASES[name](), poured_for(name))
    inside = box_of(whole.blocks[0]).buffer(-0.25)  # a pour stays back from the board's edge
    posts = [shapely.Point(x, y).buffer(drill / 2 + 0.4) for x, y, drill in found["holes"]]
    for layer, z in ("F.Cu", 0), ("B.Cu", -0.0016):
        differs = (found[layer] ^ copper_of(whole, z)) & inside - shapely.union_all(posts)
        assert differs.area < 0.15
    assert re.findall(r"Found (\d+)", found["rules"]) == ["0", "0", "0"], found["rules"]


@needs_kicad
@pytest.mark.parametrize("faces", POURED)
@pytest.mark.parametrize("length", [5, 10, 15])
def test_a_board_made_in_kicad_with_a_line_is_matched(faces, length):
    return_loss, rules = match_and_rules(faces, length)
    assert return_loss >= 15
    assert re.findall(r"^\[(\w+)\]", rules, re.M) == ["track_dangling"]


@needs_kicad
def test_a_line_as_long_as_the_bridge_pitch_keeps_the_match(tmp_path):
    """At this frequency, 15 mm with no bridge come near the slots' resonance."""
    job = 5.5e9, 0.02, 0.03, 0.005
    design = designed("top", *job)
    pitch = 1e3 * bridge_pitch(design.sizes, pf.Stackup.two_layer("FR-4", 0.0016), 5.5e9)
    boards = (routed(tmp_path, "top", length, *job)[0] for length in (pitch, 15))
    bridged, unbridged = (pf.return_loss_db(each.impedance(5.5e9)) for each in boards)
    assert bridged >= 15 > unbridged


def test_the_board_that_kicad_made_is_matched_in_openems():
    assert designed("top").sizes == pytest.approx(case_of("made-in-kicad")["sizes"], abs=6e-5)
    assert openems_db("made-in-kicad", 2.45e9) >= 15


@pytest.mark.parametrize("faces", POURED)
def test_the_feeds_pad_is_at_the_origin_and_open_in_the_mask(tmp_path, faces):
    read, origin = written(tmp_path, ifa(faces=faces))
    (feed,) = (pad for pad in read.pads if str(pad.number) == "1")
    assert (feed.position.X, feed.position.Y, feed.layers) == (0, 0, ["F.Cu", "F.Mask"])
    assert pad_of(feed, origin).bounds == pytest.approx((4.5, -2.4, 5.9, 0))
    open_grounds = [pad for pad in read.pads if str(pad.number) == "2" and "F.Mask" in pad.layers]
    assert len(open_grounds) == (0 if faces == "bottom" else 2)


def test_a_load_has_its_own_pads_and_a_via_in_the_arm_has_no_net(tmp_path):
    read, origin = written(tmp_path, loaded())
    lands = {
        str(pad.number): pad_of(pad, origin).bounds for pad in read.pads if "F.Paste" in pad.layers
    }
    assert lands == {"3": pytest.approx((23, 6, 24, 7)), "4": pytest.approx((21, 6, 22, 7))}
    assert "3.9 nH" in [getattr(each, "text", "") for each in read.graphicItems]
    read, origin = written(tmp_path, CASES["two layers"]())
    (at_tip,) = (pad for pad in read.pads if pad_of(pad, origin).contains(shapely.Point(21.5, 6.5)))
    assert (at_tip.number, at_tip.type) == ("", "thru_hole")


def test_the_keep_out_ends_where_any_ground_starts(tmp_path):
    read, origin = written(tmp_path, beside_more_ground())
    (zone,) = read.zones
    clear = polygon_of(zone.polygons[0].coordinates, origin) & shapely.box(-1, 0, 50, 10)
    assert (clear.area, clear.buffer(-1e-3).bounds) == (
        pytest.approx(200),
        pytest.approx((0, 0, 25, 8), abs=0.01),
    )


def test_a_feed_with_no_line_is_written_with_a_warning(tmp_path):
    with pytest.warns(pf.PifaWarning, match=r"ports\[0\] has no feed line"):
        read, origin = written(tmp_path, ifa(line_width=None))
    opened = [pad_of(pad, origin).bounds for pad in read.pads if "F.Mask" in pad.layers]
    assert opened == [pytest.approx((4.5, 1, 5.5, 3)), pytest.approx((4.5, -1, 5.5, 0))]


def with_network():
    through = skrf.Network(f=[2, 3], f_unit="GHz", s=np.tile([[0, 1], [1, 0]], (2, 1, 1)))
    return replace(ifa(), ports=[replace(ifa().ports[0], network=through)])


PLATE = pf.RectangularPifa(0.02, 0.03, 0.005, short_width=0.004)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (lambda: PLATE, "a plate above its ground"),
        (
            lambda: pf.FullWaveModel(PLATE, pf.Ground((-0.02, 0.02), (0, 0.06))).structure_with(
                pf.Feed(0, 0.003)
            ),
            "vertical",
        ),
        (lambda: replace(ifa(), ports=[]), "no feed"),
        (with_network, r"the network of ports\[0\]"),
        (lambda: with_more(ifa(), sheets=[replace(BELOW, z=-0.0008)]), "z = -0.8 mm.*inner layer"),
        (lambda: with_more(ifa(), sheets=[replace(BELOW, z=0.003)]), "cannot hold the metal"),
    ],
)
def test_what_a_footprint_cannot_hold_is_named_and_the_old_file_stays(tmp_path, source, cause):
    (path := tmp_path / "a.kicad_mod").write_text("old")
    with pytest.raises(ValueError, match=cause):
        pf.io.write_kicad_footprint(path, source())
    assert path.read_text() == "old"
