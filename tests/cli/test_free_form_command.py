"""pifa-fast design --free-form."""

import itertools
import json
import re
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from drawn_free_form import framed
from pifa_fast._reports.builder import ReportBuilder
from pifa_fast.cli import _design_free_form
from pifa_fast.freeform import _trimming, on_pcb
from small_radio import small_radio_text

BOARD = "--ground 16mm 12mm --clearance 6mm --height 0.8mm --substrate FR-4"
PLAIN = f"design --free-form {BOARD} --band wifi-5"


@pytest.fixture
def asked(monkeypatch):
    """What the search is given. It is not run."""
    calls = []

    def refuse(*given, **named):
        calls.append((*given, named))
        raise ValueError("not searched")

    monkeypatch.setattr(_design_free_form, "synthesize", refuse)
    return calls


def interrupted_once(method):
    calls = itertools.count()

    def interrupted(*given):
        if not next(calls):
            raise KeyboardInterrupt
        return method(*given)

    return interrupted


def worst_db(network, low, high):
    return -network.s_db[(network.f >= low) & (network.f <= high)].max()


@pytest.mark.slow
def test_ctrl_c_gives_the_best_so_far_with_its_parts_and_its_files(report, monkeypatch):
    monkeypatch.setattr(_trimming.Trimming, "step", interrupted_once(_trimming.Trimming.step))
    files = "-o a.s1p -o a.json -o a.kicad_mod -o a.dxf --plot a.png --panels drawing s11"
    found = report(f"{PLAIN} 2.4GHz:2.41GHz --parts 2 --min-width 1mm --effort 0.02 {files}")
    assert found["interrupted"]
    assert any("interrupted" in each for each in found["warnings"])
    assert found["network"] in Path("a.kicad_mod").read_text()
    assert 0 < len(found["matching_parts"]) <= 2
    stored = pf.io.read_structure("a.json").solve((2.4e9, 5.85e9))
    for row in found["covered_bands"]:
        hertz = np.linspace(row["from_hz"], row["to_hz"], 21)
        total = 100 * stored.total_efficiency(hertz).min()
        assert row["total_efficiency_percent"] == pytest.approx(total, rel=0.01)
        assert row["etched_total_efficiency_percent"] <= row["total_efficiency_percent"]
    swept = worst_db(pf.io.read_s1p("a.s1p"), 5.15e9, 5.85e9)
    assert found["covered_bands"][0]["return_loss_db"] == pytest.approx(swept, abs=0.2)
    assert all(Path(name).stat().st_size for name in ("a.dxf", "a.png"))


@pytest.mark.slow
def test_the_manuals_command_prints_the_worst_figures_beside_the_bounds(run, monkeypatch):
    page = (Path(__file__).parents[2] / "docs/free-form.md").read_text("utf-8")
    command = re.search(r"^pifa-fast (design --free-form --band.*)", page, re.MULTILINE)[1]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    status, out, _ = run(f"{command} -o a.html -o a.json")
    assert status == 0
    (row,) = json.loads(Path("a.json").read_text())["covered_bands"]
    assert f"{row['return_loss_db']:.2f} dB at worst, {row['etched_return_loss_db']:.2f} dB" in out
    assert re.search(r"^Bounds +total efficiency at most \S+ %, Q at least", out, re.MULTILINE)
    assert row["return_loss_db"] > 10
    assert row["bound_of_q"] < row["radiation_q"]
    assert row["total_efficiency_percent"] < row["bound_of_efficiency_percent"]
    assert "free-form" in Path("a.html").read_text("utf-8")


@pytest.mark.slow
def test_a_boards_file_gives_a_footprint_even_if_ctrl_c_stops_the_report(report, monkeypatch):
    monkeypatch.setattr(on_pcb, "synthesize", framed)
    monkeypatch.setattr(ReportBuilder, "bands", interrupted_once(ReportBuilder.bands))
    Path("radio.kicad_pcb").write_text(small_radio_text())
    board = "radio.kicad_pcb --feed U1.1 --area -6mm 6mm -11mm -6mm"
    found = report(f"design --free-form {board} --band wifi-5 -o a.kicad_mod")
    assert found["footprint_place"] == "on the top at (-2, -6) mm, turned by 0 degrees"
    assert "the report was interrupted" in found["warnings"][-1]
    assert found["footprint_place"] in Path("a.kicad_mod").read_text()


def test_the_flags_reach_the_search_and_the_board(run, asked):
    flags = "--area 2mm 16mm 0mm 5mm --feed-x 9mm --edge-clearance 0.3mm --min-gap 0.2mm --z0 60"
    run(f"{PLAIN} 868MHz 2GHz:6GHz:11 {flags} --parts 3 --capacitor-q 80 --aim q --seed 7")
    ((board, region, port, bands, named),) = asked
    assert shapely.Polygon(region.points).bounds == pytest.approx((0.002, 0, 0.0157, 0.005))
    assert np.mean(board.ports[port].x) == pytest.approx(0.009)
    assert [band[:2] for band in bands] == [(5.15e9, 5.85e9), (868e6, 868e6)]
    assert named == {
        **{"min_width": 0.5e-3, "min_gap": 0.2e-3, "impedance": 60, "most_parts": 3},
        **{"capacitor_q": 80, "aim": "q", "seed": 7},
    }


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (f"--free-form {BOARD}", 2, "needs the bands to cover"),
        ("--free-form --band wifi-5", 2, "needs a board's file, or --ground"),
        ("--free-form --band wifi-5 --ground 9mm 9mm --clearance 5mm", 2, "form needs --height"),
        ("-f 5GHz --height 3mm --seed 1", 2, "--seed needs --free-form"),
        ("--free-form a.kicad_pcb --band wifi-5 --feed U1.1", 2, "file needs --area"),
        ("--free-form a.kicad_pcb --band wifi-5 --feed-x 3mm", 2, "not go with a board's file"),
        ("--free-form a.kicad_pcb --printed b.kicad_pcb", 2, "both name a board's file"),
        ("* --meanders 2", 2, "--meanders does not go with --free-form"),
        ("* --feed U1.1", 2, "--feed needs a board's file"),
        ("* --inductor-q 30", 2, "--inductor-q needs --parts"),
        ("* --area 0mm 9mm 1mm 5mm", 2, "--area must stand on the ground's edge"),
        ("* --area 0mm 2mm 0mm 5mm", 1, "too narrow for a feed line"),
        ("* --feed-x 16mm", 1, "--feed-x must be from 1.65 to 14.35 mm"),
        ("* --min-width 4mm", 1, "leaves 15 × 5.5 mm within the board's edge clearance"),
    ],
)
def test_what_does_not_go_together_is_named(run, words, status, message):
    found, _, err = run(words.replace("*", PLAIN) if "*" in words else f"design {words}")
    assert found == status
    assert message in err
