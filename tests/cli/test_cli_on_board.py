"""The commands on a board, and `solve`, held to openEMS and to each other."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from skrf.io.touchstone import Touchstone

import pifa_fast as pf
from boards import BOARDS
from designs import board_of
from support import DATA

MODULE = "-f 2.45GHz --height 5mm --ground 30mm 50mm"
CORNER = "--length 18mm --width 12mm --height 5mm --short-width 2mm --short-offset -5mm"
FED = f"{CORNER} --feed-x 1mm --feed-y 2mm --probe-radius 0.4mm"
PRINTED = "design --printed -f 2.45GHz --ground 30mm 40mm --clearance 8mm --height 1.6mm"


def dips_of(solved):
    size = abs(np.array(solved["s11"]) @ [1, 1j])
    dips = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] < size[2:]))
    return [solved["frequency"][index] for index in dips if size[index] < 0.5]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["analyze", "pattern", "map --points 9"])
def test_the_position_places_the_antenna_as_in_openems(report, command):
    found = report(f"{command} {FED} --ground 30mm 50mm --position 6mm 0mm --at-match")
    solved = BOARDS["module-corner"].openems
    assert found["bands"][0]["frequency_hz"] == pytest.approx(dips_of(solved)[0], rel=0.01)
    assert found["bands"][0]["realized_gain_dbi"] == pytest.approx(
        solved["directivity_dbi"], abs=0.3
    )
    assert found["frequency_hz"] == found["best_match_frequency_hz"]
    assert (found["model"], found["position_x_m"], found["warnings"]) == ("full-wave", 0.006, [])
    assert 0.003 < found["mesh_error"] < 0.05


@pytest.mark.slow
def test_every_band_of_a_slotted_plate_is_listed_and_drawn(report):
    case = board_of("dual-band")
    flags = f"--length {case.antenna.length}m --width 40mm --height 9mm --short-width 3mm"
    flags += f" --short-offset -18.5mm --ground 40mm 100mm --feed-x {case.feed.x}m --feed-y 2.5mm"
    for slot in case.antenna.cutouts:
        flags += " --cutout " + " ".join(f"{end}m" for end in (*slot.x, *slot.y))
    found, expected = (
        report(f"analyze {flags} --probe-radius 0.5mm -o a.s1p"),
        dips_of(case.openems),
    )
    assert len(expected) == 2
    assert [row["frequency_hz"] for row in found["bands"][:2]] == pytest.approx(expected, rel=0.01)
    read = Touchstone("a.s1p")
    for row in found["bands"]:
        edges = np.interp(
            [row["vswr_3_low_hz"], row["vswr_3_high_hz"]], read.f, abs(read.s.ravel())
        )
        assert edges == pytest.approx([0.5, 0.5], abs=0.03)


@pytest.mark.slow
def test_pins_a_carrier_and_the_mesh_reach_the_model(report):
    flags = "--length 20mm --width 20mm --height 5mm --short-width 0mm --pin -5mm 2mm"
    flags += " --pin -8mm 2mm 0.3mm --eps-r 2 --tan-delta 0.01 --fill plate --refine 1.2"
    found = report(f"analyze {flags} -f 2GHz")
    pins = [pf.Pin(-0.005, 0.002, 0.5e-3), pf.Pin(-0.008, 0.002, 0.3e-3)]
    antenna = pf.RectangularPifa(0.02, 0.02, 0.005, 2, 0.01, short_width=0, pins=pins, fill="plate")
    feed = pf.Feed(found["feed_x_m"], found["feed_y_m"])
    ohms = pf.FullWaveModel(antenna, refine=1.2).impedance(feed, 2e9)
    assert complex(found["resistance_ohm"], found["reactance_ohm"]) == pytest.approx(ohms)
    assert (found["ground"], found["feed_suggested"]) == ("infinite", True)
    assert found["best_match_return_loss_db"] > 15
    assert 50 < found["bands"][0]["efficiency_percent"] < 99


@pytest.mark.parametrize("command", ["design -f 2.45GHz --height 3mm", f"sweep {CORNER}"])
def test_one_line_says_that_the_ground_is_infinite(run, command):
    lines = [line for line in run(command)[1].splitlines() if "infinite" in line]
    assert [line.split()[:2] for line in lines] == [["ground", "infinite:"]]


@pytest.mark.slow
def test_a_sweep_varies_the_ground_and_its_table_gives_the_same_again(report):
    flags = f"{FED} --ground 30mm 40mm:60mm:3 --position 6mm 0mm"
    found = report(f"sweep {flags} -o a.csv --plot a.png")
    assert [row["ground_length_m"] for row in found["designs"]] == [0.04, 0.05, 0.06]
    dips = [row["best_match_frequency_hz"] for row in found["designs"]]
    assert dips[1] == pytest.approx(dips_of(BOARDS["module-corner"].openems)[0], rel=0.01)
    assert (len(set(dips)), "ground" in found) == (3, False)
    again = report("sweep --designs a.csv")["designs"]
    assert [row["best_match_frequency_hz"] for row in again] == dips


@pytest.mark.slow
def test_the_printed_sizes_give_the_design_and_its_file_takes_a_cover(report, run):
    found = report(f"design {MODULE} -o a.json -o a.s1p -o a.dxf --plot a.png")
    lines = dict(line.partition("  ")[::2] for line in run(f"design {MODULE}")[1].splitlines())
    names = "length", "width", "short width", "short offset", "feed x", "feed y"
    sizes = " ".join(f"--{name.replace(' ', '-')} {lines[name]}" for name in names)
    assert report(f"analyze {MODULE} {sizes}") == found
    read = Touchstone("a.s1p")
    assert read.f[abs(read.s).argmin()] == pytest.approx(2.45e9, rel=0.004)

    stored = json.loads(Path("a.json").read_text())
    assert {key: stored[key] for key in found} == found
    solved = report("solve a.json -f 2.45GHz")
    for key in "return_loss_db", "realized_gain_dbi", "matched_bandwidth_hz", "mesh_error":
        assert solved[key] == pytest.approx(found[key], rel=1e-3)
    assert solved["warnings"] == []
    stored["blocks"] += [{"x": [-0.015, 0.015], "y": [0, 0.03], "z": [0.005, 0.006], "eps_r": 3}]
    Path("a.json").write_text(json.dumps(stored))
    assert 2.2e9 < report("solve a.json")["best_match_frequency_hz"] < 2.42e9


@pytest.mark.slow
def test_a_board_that_is_too_small_delivers_its_best(run):
    status, out, err = run("design -f 700MHz --height 5mm --ground 30mm 50mm -o a.dxf")
    assert (status, "length" in out, Path("a.dxf").exists()) == (0, True, True)
    assert "a longer one has no room on the board" in err


@pytest.mark.slow
def test_a_printed_design_and_its_files(report):
    files = "-o a.json -o a.kicad_mod -o a.dxf -o a.ffd --step 15 --plot a.png"
    found = report(f"{PRINTED} --substrate FR-4 {files}")
    assert (found["return_loss_db"] > 30, found["meanders"], found["warnings"]) == (True, 0, [])
    lost = found["lost_in_dielectric_percent"], found["lost_in_metal_percent"]
    assert (found["conductivity_s_per_m"], min(lost) > 0.2) == (pytest.approx(5.8e7, 0.03), True)
    assert found["efficiency_percent"] + sum(lost) == pytest.approx(100, 1e-3)
    line = pf.coplanar(found["line_width_m"], found["line_gap_m"], 0.0016, found["eps_r"], 35e-6)
    assert line.impedance == pytest.approx(50, 0.01)
    wavelength = 299_792_458 / (2.45e9 * np.sqrt(line.eps_effective))
    assert found["line_bridge_pitch_m"] == pytest.approx(wavelength / 4, abs=1e-4)
    assert pf.return_loss_db(pf.io.read_structure("a.json").impedance(2.45e9)) > 30
    assert pf.io.read_structure("a.json").blocks[0].frequency == 1e9


@pytest.mark.slow
def test_solve_gives_a_pairs_coupling_as_openems_and_its_correlation(report):
    case = json.loads((DATA / "openems/pairs/pair-ends.json").read_text())
    elements = [
        pf.Element(
            pf.RectangularPifa(**{k: v for k, v in each["antenna"].items() if k != "shape"}),
            pf.Feed(**each["feed"]),
            each["position"],
            np.radians(each.get("rotation_deg", 0)),
        )
        for each in case["elements"]
    ]
    pf.io.write_structure("a.json", pf.Board(pf.Ground(**case["ground"]), elements))
    hertz = case["openems"]["frequency"][110]
    found = report(f"solve a.json -f {hertz}Hz --port 2 -o a.s2p -o a.npz --plot a.png")
    rows = {row["parameter"]: row for row in found["s_parameters"]}
    s11, s21 = (
        10 ** (rows[name]["magnitude_db"] / 20) * np.exp(1j * np.radians(rows[name]["phase_deg"]))
        for name in ("S11", "S21")
    )
    assert s21 == pytest.approx(complex(*case["openems"]["s21"][110]), abs=0.02)
    # With no loss, the correlation and the efficiency follow from S alone.
    radiated = 1 - abs(s11) ** 2 - abs(s21) ** 2
    correlation = (2 * (s11.conjugate() * s21).real / radiated) ** 2
    assert rows["S21"]["envelope_correlation"] == pytest.approx(correlation, abs=1e-3)
    assert rows["S22"]["total_efficiency_percent"] == pytest.approx(100 * radiated, abs=0.1)
    assert {row["port"] for row in found["bands"]} == {1, 2}
    assert Touchstone("a.s2p").s[100, 1, 0] == pytest.approx(s21, abs=0.01)


@pytest.mark.slow
def test_solve_reads_a_case_of_openems_and_compares_it(report):
    shutil.copy(DATA / "openems/structures/cover-and-can.json", "a.json")
    solved = json.loads(Path("a.json").read_text())["openems"]
    rows = zip(solved["frequency"], solved["s11"], strict=True)
    Path("a.s1p").write_text("# Hz S RI R 50\n" + "".join(f"{f} {a} {b}\n" for f, (a, b) in rows))
    found = report("solve a.json --measured a.s1p --plot a.png")
    assert abs(found["measured_shift_percent"]) < 1


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        (f"design {MODULE} --model modal", 2, "--ground needs --model full-wave"),
        (f"design {MODULE} --position 40mm 0mm", 2, "--position must be on the ground"),
        (f"design {MODULE} --position 0mm 0mm", 1, "no room beside the ground's edge"),
        (f"design {MODULE} --clearance 8mm", 2, "--clearance needs --printed"),
        (f"design {MODULE} -o a.kicad_mod", 2, "a footprint needs --printed"),
        (f"design {MODULE} --shape semicircular --pin 0mm 1mm", 2, "--pin needs a rectangular"),
        (f"design {MODULE} --refine 0", 2, "--refine: must be from 0.25"),
        ("design -f 1GHz --height 5mm --ground 30mm", 2, "--ground: expected 2 arguments"),
        ("design -f 1GHz --height 5mm --ground 30 50", 2, "--ground: '30' has no unit"),
        (f"analyze {FED} --position 1mm 0mm", 2, "--ground is missing"),
        (f"sweep {FED} --position 1mm 0mm", 2, "--ground is missing"),
        (f"analyze {FED} --pin 1mm", 2, "--pin takes X Y"),
        (f"analyze {FED} --cutout 2mm 1mm 0mm 1mm", 2, "X1 below X2"),
        (f"analyze {FED} --cutout 0mm 2mm 0mm 3mm", 1, "which is in a cutout"),
        (f"analyze {FED} --plot a.png --panels current", 2, "and no current"),
        (f"sweep {CORNER} --ground 30mm 50mm", 2, "needs a feed"),
        (f"array {FED} --grid 2 --spacing 1m --ground 1m 1m", 1, "must be on the ground"),
        (PRINTED, 2, "needs the board's --substrate"),
        (f"{PRINTED} --eps-r 4 --width 1cm", 2, "--width does not go with --printed"),
        (f"{PRINTED} --eps-r 4 --trace 5mm", 1, "--trace must be under half the clearance"),
        ("design --printed -f 1GHz --height 1mm", 2, "--printed needs --ground"),
        (f"{PRINTED} --stackup 2-layer-1.6mm", 2, "--height does not go with --stackup"),
        (f"{PRINTED} --stackup 3-layer", 2, "one of 2-layer-1.6mm"),
        ("solve none.json", 1, "none.json: No such file"),
        ("solve in.json -o in.json", 2, "is the file that is solved, which would be lost"),
        ("solve in.json -o a.s2p", 2, "must end in .s1p"),
        ("solve in.json --port 2", 2, "--port must be at most 1"),
    ],
)
def test_a_mistake_is_one_line_that_names_it(run, tmp_path, line, status, cause):
    shutil.copy(DATA / "openems/structures/cover-and-can.json", "in.json")
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (status, "", 1)
    assert cause in err
    assert [path.name for path in tmp_path.iterdir()] == ["in.json"]


def test_a_design_with_half_a_ground_is_refused_by_its_line(run):
    Path("a.csv").write_text("ground_width_mm,ground_length_mm\n30,50\n30,\n")
    code, out, err = run(f"sweep {FED} --designs a.csv")
    assert (code, out) == (1, "")
    assert "line 3: ground_length is missing" in err
