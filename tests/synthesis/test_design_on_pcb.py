"""An inverted-F that is designed into a real board, and then placed in it by KiCad."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from pi_board import box, pi_board
from pifa_fast.cli import main
from pifa_fast.synthesis._arm_search import Drawn
from pifa_fast.synthesis._locus import Dip, Try
from pifa_fast.synthesis._site_antenna import SiteAntenna
from pifa_fast.synthesis._site_search import Outcome, SiteSearch
from placed_by_kicad import ROOT, assert_same_copper, empty_board, needs_kicad, placed

EXAMPLE = ROOT / "examples/radio_board.kicad_pcb"
AREA = 0.1, 0.13, 0.1, 0.108
SIZES = {"arm": 0.0105, "leg": 0.005, "feed_offset": 0.0026, "trace": 0.0008, "meanders": 1}
SIZES |= {"depth": 0.004, "tap": 0.002}


@pytest.fixture
def unsolved(monkeypatch):
    """Takes `SIZES` for the answer of the search."""

    def run(search, sites):
        zeros, whole = np.zeros(2), search.simplified(SiteAntenna(sites[0], SIZES).on_board())
        best = Try(zeros, Drawn(whole, SIZES, None), Dip(2.44e9, 0, 5), zeros, zeros, None)
        return Outcome(sites[0], best, None)

    monkeypatch.setattr(SiteSearch, "run", run)


@pytest.mark.slow
@needs_kicad
def test_a_design_that_kicad_places_is_matched(tmp_path, capsys, monkeypatch):
    tried, on_board = [], SiteAntenna.on_board
    monkeypatch.setattr(SiteAntenna, "on_board", lambda each: tried.append(each) or on_board(each))
    board, footprint = empty_board(tmp_path), tmp_path / "ifa.kicad_mod"
    before = board.read_bytes()
    words = f"design --printed {board} --feed U1.18 --area 100mm 130mm 100mm 108mm -f 2.44GHz"
    assert main([*words.split(), "--output", str(footprint), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["warnings"] == []
    assert board.read_bytes() == before
    assert 1 <= len(tried) <= 5

    position = report["footprint_x_m"], report["footprint_y_m"]
    place = position, report["footprint_rotation_deg"], report["footprint_side"]
    saved, broken = placed(board, footprint, *place)
    assert broken == []
    built = pf.io.read_pcb(saved).structure("U1.18", frequency=2.44e9)
    assert pf.return_loss_db(built.impedance(2.44e9)) > 15


@pytest.mark.slow
@needs_kicad
@pytest.mark.filterwarnings("ignore:the inductor of .* no self-resonance")
def test_an_arm_with_an_inductor_is_what_kicad_places(tmp_path):
    board, footprint = empty_board(tmp_path, 2), tmp_path / "ifa.kicad_mod"
    linked = {"bare": True, "fit": {"L1": 0}}
    found = pf.design_on_pcb(
        1.2e9, pf.io.read_pcb(board), "U1.18", AREA, inductor=True, meanders=0, **linked
    )
    assert found.return_loss_db >= 30
    assert found.structure.ports[found.inductor_port].load == found.inductor
    powers = found.structure.powers(1.2e9)  # the tracks' ends take a little too
    assert found.inductor_loss == pytest.approx(powers.lumped / powers.accepted, rel=0.02)
    pf.io.write_kicad_footprint(footprint, found)
    saved, broken = placed(board, footprint, *found.placement)
    assert broken == []
    built = pf.io.read_pcb(saved)
    assert_same_copper(found.pcb, built, shapely.box(0.1, 0.1, 0.13, 0.11))
    ours = [pad.position for pad in found.pcb.components[-1].pads]
    theirs = [pad.position for pad in built.pads if pad.name in ("AE1.3", "AE1.4")]
    assert np.array(sorted(theirs)) == pytest.approx(np.array(sorted(ours)), abs=2e-6)


@pytest.mark.slow
@needs_kicad
@pytest.mark.parametrize(
    ("changes", "area", "hand", "side", "new_vias"),
    [
        ({}, (100, 130, 100, 108), "left", "top", 0),
        ({"turn": 90, "line_end": 110}, (100, 108, 70, 100), "right", "top", 0),
        ({"flip": True, "turn": 270, "layers": 2}, (92, 100, 70, 100), "left", "bottom", 0),
        ({"flip": True, "unpoured": ["F.Cu"]}, (70, 100, 90, 107.5), "right", "bottom", 1),
        ({"turn": 180}, (70, 100, 91.8, 100), "right", "top", 0),
    ],
    ids=["left", "line ends early", "bottom", "via", "over the pour"],
)
@pytest.mark.filterwarnings("ignore:the area is not empty")
def test_kicad_makes_the_copper_that_was_solved(
    unsolved, tmp_path, changes, area, hand, side, new_vias
):
    board, footprint = empty_board(tmp_path, **changes), tmp_path / "ifa.kicad_mod"
    empty = pf.io.read_pcb(board)
    found = pf.design_on_pcb(2.44e9, empty, "U1.18", 1e-3 * np.array(area), hand=hand)
    pf.io.write_kicad_footprint(footprint, found)
    saved, broken = placed(board, footprint, *found.placement)
    built = pf.io.read_pcb(saved)

    assert found.placement.side == side
    assert_same_copper(found.pcb, built, box(*area).buffer(0.003))
    assert broken == []
    assert len(built.drills) == len(found.pcb.drills) == len(empty.drills) + new_vias
    new = found.pcb.copper[0 if side == "top" else -1] & box(*area)
    toward_area = complex(*new.centroid.coords[0]) - complex(*found.placement.position)
    feed = next(pad for pad in empty.pads if pad.name == "U1.18")
    up = complex(*found.placement.position) - complex(*feed.position)
    assert ((toward_area / up).imag > 0) == (hand == "right")  # the file's y runs down


@pytest.mark.slow
@needs_kicad
def test_what_an_old_antenna_leaves_outside_the_area_is_as_solved(unsolved, tmp_path):
    """Its pads lie below the area, and the end of its arm beside it."""
    board, footprint = Path(shutil.copy(EXAMPLE, tmp_path)), tmp_path / "ifa.kicad_mod"
    with pytest.warns(pf.PifaWarning, match="without AE1"):
        found = design(pf.io.read_pcb(board), "U1.18", (100, 119, 100, 107.2), hand="right")
    pf.io.write_kicad_footprint(footprint, found)
    saved, broken = placed(board, footprint, *found.placement, deleted=["AE1"])
    assert_same_copper(found.pcb, pf.io.read_pcb(saved), box(100, 130, 100, 111))
    assert broken == []


def design(pcb, feed="U1.1", area=(0, 28, 0, 7), **keywords):
    return pf.design_on_pcb(2.44e9, pcb, feed, 1e-3 * np.array(area), **keywords)


@pytest.mark.slow
@pytest.mark.parametrize(("hand", "sign"), [("right", 1), ("left", -1)])
def test_an_old_antenna_gives_way_and_is_named(unsolved, hand, sign):
    with pytest.warns(pf.PifaWarning, match=r"not empty.* AE1 and 16\.5 mm² of copper on F\.Cu"):
        found = design(pi_board(), hand=hand)
    assert any("without AE1" in each for each in found.structure.simplification.assumptions)
    assert found.placement == ((0.008, 0), 0, "top")
    short, tip = 8 - sign * 3, 8 + sign * 7.5
    bounds = min(short, tip), 0.01, max(short, tip), 5.8
    assert (found.pcb.copper[0] & box(0, 28, 0.01, 7)).bounds == pytest.approx(
        1e-3 * np.array(bounds)
    )


def with_track(pcb, *spans):
    track = box(*spans)
    top = (pcb.copper[0] - track.buffer(2e-4)) | track
    left, _, near, far = spans
    land = box(left, left + 0.3, near, far)
    pad = pf.Pad("TP1", "1", land.centroid.coords[0], land, (0,), "IO")
    return replace(pcb, copper=[top, pcb.copper[1]], pads=[*pcb.pads, pad])


@pytest.mark.filterwarnings("ignore:the area is not empty")
@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"area": (100, 130, 0, 7)}, "lies off the board, which spans x from 0 to 28 mm"),
        ({"area": (0, 28, 0)}, "area must be four coordinates"),
        ({"area": (0, 28, 7, 7)}, "that span a rectangle"),
        ({"area": (0, 28, 0, 0.5)}, "holds only 28 × 0.5 mm"),
        ({"area": (10, 28, 0, 7)}, "U1.1 is joined to the ground outside the area"),
        ({"area": (7.2, 28, 0, 7), "hand": "right"}, "short would have only 0.8 mm"),
        ({"area": (0, 8.7, 0, 7), "hand": "right"}, "only 0.7 mm lie beyond the feed line"),
        ({"area": (3, 11, 0, 2), "meanders": 0}, "far too short.*Give a larger area"),
        ({"feed": "AE1.1"}, "AE1.1 goes with what the new antenna replaces"),
        ({"feed": ["U1.1", "C2.1"]}, "feed must be one pad"),
        ({"fit": {"L1": None}}, "does not come within 5 mm.*fit each part in series"),
        ({"hand": "up"}, "hand must be one of"),
    ],
)
def test_what_cannot_be_designed_says_why(keywords, message):
    with pytest.raises(ValueError, match=message):
        design(pi_board(), **keywords)


@pytest.mark.filterwarnings("ignore:the area is not empty")
@pytest.mark.parametrize(
    ("track", "message"),
    [
        ((6, 10, -0.8, -0.5), r"other copper lies between .* at \(8 mm, -1 mm\)"),
        ((0, 7.1, -0.6, -0.3), "its short finds no free ground"),
    ],
)
def test_neither_leg_crosses_another_track(track, message):
    with pytest.raises(ValueError, match=message):
        design(with_track(pi_board(), *track), hand="right")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"--printed {EXAMPLE} --feed U1.18", "needs --area"),
        (f"--printed {EXAMPLE} --area 0mm 1mm 0mm 1mm", "needs --feed"),
        (f"--printed {EXAMPLE} --clearance 8mm", "--clearance does not go with a board's file"),
        (f"--printed {EXAMPLE} --feed U1.18 C1.1 --area 0mm 1mm 0mm 1mm", "--feed takes one pad"),
        ("--printed --area 0mm 1mm 0mm 1mm", "--area needs a board's file"),
        ("--height 5mm --feed U1.18", "--feed needs a board's file"),
    ],
)
def test_the_command_refuses_flags_that_do_not_go_together(capsys, words, message):
    assert main(["design", "-f", "2.44GHz", *words.split()]) == 2
    assert message in capsys.readouterr().err


def test_the_command_never_writes_over_the_board(tmp_path, capsys):
    board, link = Path(shutil.copy(EXAMPLE, tmp_path)), tmp_path / "ifa.kicad_mod"
    link.hardlink_to(board)
    for output, message in (board, "must end in"), (link, "is the file of the board"):
        assert main(["design", "-f", "2.44GHz", "--printed", str(board), "-o", str(output)]) == 2
        assert message in capsys.readouterr().err
    assert board.read_bytes() == EXAMPLE.read_bytes()
