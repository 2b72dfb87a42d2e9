"""What a report's file holds, from Python and from each command; and a solution in a notebook."""

import html
import json
import pickle
import re
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import pifa_fast as pf
from small_radio import small_radio_text
from two_feeds import turnstile, two_plates

PLATE = "--length 28mm --width 40mm --height 3mm --feed-y 7mm"
MODEL = pf.ModalModel(pf.RectangularPifa(0.028, 0.04, 0.003))
FEED = pf.Feed(0, 0.007)
BAND = 2.2e9, 2.6e9


class Written:
    def __init__(self, path):
        page = Path(path).read_text("utf-8")
        shown, data = re.match(
            r'(?s).*?<body>(.*?)<script type="app[^>]*>(.*?)</script>', page
        ).groups()
        self.text = " ".join(html.unescape(re.sub("<[^>]*>", " ", shown)).split())
        self.data = json.loads(data)
        self.pictures = shown.count("<img")

    def curve(self, figure, name):
        (trace,) = (each for each in self.data["figures"][figure]["data"] if each["name"] == name)
        return np.array(trace["x"], float), np.array(trace["y"], float)


@pytest.fixture
def written(tmp_path):
    def write(*given, **named):
        pf.io.write_report(tmp_path / "report.html", *given, **named)
        return Written(tmp_path / "report.html")

    return write


def monopole():
    strip = -1e-3, 1e-3
    port = pf.Port(strip, 0, (0, 1e-3), "z")
    return pf.Structure([pf.Sheet(strip, 0, (1e-3, 0.03))], ports=[port], infinite_ground=True)


SOLUTIONS = {
    "one frequency": lambda: MODEL.solve(2.4e9, FEED),
    "half disc": lambda: pf.CavityModel(pf.SemicircularPifa(0.02, 0.002, eps_r=3)).solve(
        BAND, FEED
    ),
    "reference": lambda: pf.reference.CavityModel(MODEL.antenna).solve(2.4e9, FEED),
    "large array": lambda: pf.Array(MODEL, FEED, pf.grid_positions(5, 4, 0.07)).solve(BAND),
    "no coupling": lambda: pf.Array(MODEL, FEED, [(0, 0), (0.1, 0)], [0, 1], False).solve(BAND),
    "loaded": lambda: turnstile(0.029).solve(BAND).with_circuit({0: pf.Load(50)}, z0=73),
    "monopole": lambda: monopole().solve(BAND),
    "unpickled": lambda: pickle.loads(pickle.dumps(monopole().solve(BAND))),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", SOLUTIONS)
def test_any_solution_is_drawn_as_it_is(written, kind):
    solution = SOLUTIONS[kind]()
    page = written(solution, 2.4e9)
    gigahertz, levels = page.curve("s-parameters", "S1_1" if len(solution) > 9 else "S11")
    s11 = solution.s_parameters(1e9 * gigahertz[::20])[:, 0, 0]
    assert levels[::20] == pytest.approx(20 * np.log10(abs(s11)), abs=1e-3)
    view, peak = page.data["views"][0], solution.pattern(2.4e9).realized_gain_dbi.max()
    assert max(view["gains"]["Total"]) == pytest.approx(peak, abs=0.15)
    assert ("current" in view) == solution.has_mesh
    assert not re.search(r"\b(nan|inf|None)\b", page.text)
    assert f"{len(solution)} feed" in solution._repr_html_()


@pytest.mark.slow
def test_a_quick_models_plates_stand_where_the_array_has_them(written):
    array = pf.Array(MODEL, FEED, [(0, 0), (0.1, 0)], [0, np.pi / 2])
    plates = written(array.solve(2.4e9)).data["antenna"]["data"][0]
    spans = [(min(plates[axis]), max(plates[axis])) for axis in "xyz"]
    assert spans == [(-20, 100), (-20, 28), (0, 3)]


@pytest.mark.slow
def test_it_lists_the_warnings_that_came_before_it(written):
    with pytest.warns(pf.PifaWarning, match="coarser mesh"):
        solution = replace(monopole(), refine=0.5).solve(BAND)
    assert "Warnings refine = 0.5 gives a coarser mesh" in written(solution).text


@pytest.mark.slow
def test_a_measurement_alone_is_drawn_and_judged(written, tmp_path):
    (tmp_path / "m.s1p").write_text("# MHz S MA R 50\n860 0.5 10\n866 0.1 20\n872 0.5 30\n")
    page = written(None, "ism-868", {"vswr": 3}, measured=tmp_path / "m.s1p")
    assert page.curve("s-parameters", "Measured")[1] == pytest.approx([-6.0206, -20, -6.0206])
    assert page.curve("s-parameters", "VSWR limit")[1][0] == pytest.approx(-6.0206)
    assert ("PASS: the limit is met" in page.text, page.data["views"]) == (True, [])


def test_a_wrong_call_leaves_no_file(written, tmp_path):
    with pytest.raises(TypeError, match="must be a Solution"):
        written(MODEL)
    with pytest.raises(ValueError, match=r"wifi-5 .* is not within"):
        written(MODEL.solve(BAND, FEED), "wifi-5")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_every_kind_of_report_has_the_same_table(run, report, monkeypatch):
    line = f"analyze {PLATE} --band wifi-2.4 own=2.36GHz:2.38GHz --limit return-loss=10dB"
    line += " own:total-efficiency=-1dB"
    found, whole = report(f"{line} -o a.html -o a.s1p"), run(line)[1]
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    texts = [" ".join(each.split()) for each in (whole, run(line)[1], Written("a.html").text)]
    row = found["worst_in_bands"][0]
    expected = pf.return_loss_db(MODEL.impedance(FEED, 2.4835e9))
    assert (row["figure"], row["value"]) == ("return_loss_db", pytest.approx(expected))
    limits = [each["limit"] for each in found["worst_in_bands"] if each["limit"]]
    assert (found["limits_met"], limits) == (False, pytest.approx([10, 10, 79.433], abs=1e-3))
    for text in texts:
        assert f"loss {expected:.2f} dB 2.4835 GHz" in text
        assert "FAIL: 1 of 3 limits is not met" in text
    assert pf.io.read_s1p("a.s1p").f[[0, -1]] == pytest.approx([0.9 * 2.36e9, 1.1 * 2.4835e9])


@pytest.mark.slow
def test_a_range_is_a_sweep_and_no_band_unless_it_has_limits(report):
    line = f"analyze {PLATE} --band 2.3GHz:2.5GHz:5"
    assert "worst_in_bands" not in report(line)
    assert report(f"{line} --limit vswr=9")["worst_in_bands"][0]["band"] == "2.3 to 2.5 GHz"
    assert report(f"{line} ble")["worst_in_bands"][0]["band"] == "ble"
    assert not report(f"{line} 2GHz:3GHz --limit 2GHz:3GHz:vswr=2")["limits_met"]
    assert report(f"analyze {PLATE} -f 2.37GHz --limit vswr=2")["limits_met"] is True


@pytest.mark.slow
def test_the_flags_for_several_feeds_reach_the_table(report):
    pf.io.write_structure("two.json", two_plates())
    line = "solve two.json --band a=2.7GHz:2.7GHz b=2.7GHz:2.71GHz --band-feeds b=2"
    rows = report(f"{line} --up -y --xpr 6dB --arrival 20 30 --snr 10")["worst_in_bands"]
    solution = two_plates().solve((2.43e9, 2.981e9))
    field = pf.Environment("-y", 6, np.radians(20), np.radians(30), 10)
    values = {(row["band"], row["figure"], *row["ports"]): row["value"] for row in rows}
    gain = 10 * np.log10(pf.mean_effective_gain(solution, 2.7e9, field)[1])
    assert values["a", "mean_effective_gain_dbi", 2] == pytest.approx(gain, abs=1e-3)
    capacity = pf.ergodic_capacity(solution, 2.7e9, field)
    assert values["a", "capacity", 1, 2] == pytest.approx(capacity, rel=1e-3)
    assert [key[2:] for key in values if key[:2] == ("b", "return_loss_db")] == [(2,)]


@pytest.mark.slow
def test_a_boards_report_has_its_parts_its_assumptions_and_every_warning(report, tmp_path):
    name = "<b>&amp;.kicad_pcb"
    (tmp_path / name).write_text(small_radio_text())
    found = report(f"solve '{name}' --feed U1.1 --band 5GHz:5.1GHz --refine 0.5 -o b.html")
    page = Written("b.html")
    assert found["warnings"]
    for text in (f"Antenna report: {name}", "C1 0.3 pF", *found["warnings"], *found["assumptions"]):
        assert text in page.text
    assert page.curve("s-parameters", "S11")[0][[0, -1]] == pytest.approx([4.5, 5.61])


@pytest.mark.slow
def test_match_judges_all_its_files_and_draws_the_parts(report):
    for name, length in (("a", 28), ("b", 29)):
        report(f"analyze {PLATE} --length {length}mm --band 2GHz:3GHz:101 -o {name}.s1p")
    found = report("match a.s1p b.s1p --band wifi-2.4 --parts 2 --limit return-loss=30 -o m.html")
    page, row = Written("m.html"), found["worst_in_bands"][0]
    assert (row["value"], row["passed"]) == (found["worst_return_loss_db"], False)
    assert (found["network"] in page.text, page.pictures) == (True, 2)
    gigahertz, levels = page.curve("s-parameters", "Matched, file 2")
    assert levels[(gigahertz >= 2.4) & (gigahertz <= 2.4835)].max() <= 0.01 - row["value"]


@pytest.mark.slow
def test_an_arrays_report_shows_its_steered_beam(report):
    found = report(f"array {PLATE} --grid 4x1 --spacing 61mm --theta 30 --at-match -o a.html")
    (view,) = Written("a.html").data["views"]
    assert max(view["gains"]["Total"]) == pytest.approx(found["realized_gain_dbi"], abs=0.05)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--limit return-loss", "must be like return-loss=10dB"),
        ("--limit return-loss=-10dB", "must be positive"),
        ("--limit total-efficiency=50", "as 0.5 is for 50 %"),
        ("--limit 'ecc>=0.5'", "is the most allowed"),
        ("--band ble --limit lte-b20:vswr=2", "but the bands are ble"),
        ("--band wifi-24", "did you mean wifi-2.4"),
        ("--band main=2GHz", "must be like main=863MHz:870MHz"),
        ("--band ble --band-feeds ble=2", "must be at most 1"),
        ("--up sky", "must be an axis"),
        ("--arrival 20 -5", "a spread from 0 up"),
    ],
)
def test_a_wrong_flag_is_named(run, flags, words):
    status, _, said = run(f"analyze {PLATE} {flags}")
    assert (status, words in said) == (2, True), said


def test_a_notebook_shows_the_dip_and_solves_nothing_large(monkeypatch):
    solution = MODEL.solve(BAND, FEED)
    shown = solution._repr_html_()
    picture = ElementTree.fromstring(re.search("<svg.*</svg>", shown)[0])
    points = np.array(
        [each.split(",") for each in picture.find("polyline").get("points").split()], float
    )
    dip = np.interp(points[points[:, 1].argmax(), 0], points[[0, -1], 0], BAND)
    assert (dip, len(shown) < 5000) == (pytest.approx(solution.matches()[0].frequency, 0.002), True)

    large = pf.Array(MODEL, FEED, pf.grid_positions(40, 40, 0.07)).solve(BAND)
    stored = pickle.loads(pickle.dumps(monopole().solve(BAND)))
    monkeypatch.setattr(pf.Solution, "s_parameters", lambda *_: 1 / 0)
    assert ["picture" in each._repr_html_() for each in (large, stored, solution)] == [0, 0, 1]
