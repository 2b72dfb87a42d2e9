"""The command pifa-fast, as a user runs it."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pytest
from skrf.io.touchstone import Touchstone

import pifa_fast as pf
from support import DATA, assert_close

PLATE = "--length 74mm --width 148mm --height 1mm"
ANTENNA, FEED = pf.RectangularPifa(0.074, 0.148, 0.001), pf.Feed(0, 0.02)
MODEL = pf.ModalModel(ANTENNA)
COMMANDS = "design", "analyze", "solve", "match", "pattern", "map", "array", "sweep"


@pytest.mark.slow
def test_it_runs_as_a_module_and_loads_no_plotting_for_a_report():
    command = [sys.executable, "-X", "importtime", "-m", "pifa_fast", "analyze", *PLATE.split()]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert re.search(r"^resonant frequency +986\.\d\d MHz$", result.stdout, re.MULTILINE)
    assert not re.search("matplotlib|skrf|scipy", result.stderr)


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_the_examples_in_the_help_run(run, tmp_path, command):
    assert run(f"{command} --version") == (0, f"pifa-fast {pf.__version__}\n", "")
    examples = re.findall(r"^  pifa-fast (.*)", run(f"{command} --help")[1], re.MULTILINE)
    assert examples
    for example in examples:
        status, out, err = run(example)
        assert (status, bool(out), err) == (0, True, "")
        for name in re.findall(r"--(?:plot|output) (\S+)", example):
            assert (tmp_path / name).stat().st_size > 100


def test_analyze_agrees_with_openems_and_suggests_a_feed(report):
    found = report(f"analyze {PLATE}")
    assert found["resonant_frequency_hz"] == pytest.approx(985.9e6, rel=0.005)
    assert found["bandwidth_percent"] == pytest.approx(100 / found["q"] / np.sqrt(2))
    assert found["bandwidth_hz"] == pytest.approx(found["frequency_hz"] / found["q"] / np.sqrt(2))
    assert (found["feed_suggested"], found["efficiency_percent"]) == (True, 100)
    ohms = MODEL.impedance(pf.Feed(found["feed_x_m"], found["feed_y_m"]), found["frequency_hz"])
    assert found["best_match_return_loss_db"] > 60
    assert complex(found["resistance_ohm"], found["reactance_ohm"]) == pytest.approx(ohms)


@pytest.mark.parametrize("name", ["Cavity", "Line", "Modal"])
def test_analyze_passes_every_flag_to_the_chosen_model(report, name):
    flags = "--substrate FR-4 --tan-delta 0,01 --metal copper --thickness 35um --z0 75"
    flags += " --feed-x -10 mm --feed-y=2cm --probe-radius 20mil --frequency 480 mhz"
    found = report(
        f"analyze --length '7,4 cm' --width 148 MM --height 1500um {flags} --model {name}"
    )
    antenna = pf.RectangularPifa(0.074, 0.148, 0.0015, 4.4, 0.01, 5.8e7, 35e-6)
    model, feed = getattr(pf.reference, f"{name}Model")(antenna), pf.Feed(-0.01, 0.02, 0.508e-3)
    ohms = model.impedance(feed, 480e6)
    assert complex(found["resistance_ohm"], found["reactance_ohm"]) == pytest.approx(ohms)
    assert found["return_loss_db"] == pytest.approx(-20 * np.log10(abs((ohms - 75) / (ohms + 75))))


@pytest.mark.parametrize(
    "flags", ["", "--model cavity --shape semicircular", "--model line --aspect 1,5"]
)
def test_a_design_is_matched_in_its_own_touchstone_file(report, flags):
    found = report(f"design -f 2400MHz --height 2mm --impedance 75 {flags} -o a.s1p -o a.json")
    read = Touchstone("a.s1p")
    assert read.f[abs(read.s).argmin()] == pytest.approx(2.4e9)
    assert (abs(read.s).min() < 1e-6, read.z0[0, 0]) == (True, 75)
    with open("a.json") as file:
        assert json.load(file) == found


def test_a_pattern_file_holds_each_frequency(report):
    found = report(f"pattern {PLATE} --feed-y 20mm -f 990MHz,0.97GHz 980MHz --step 7,5 -o a.npz")
    assert [row["frequency_hz"] for row in found["frequencies"]] == [970e6, 980e6, 990e6]
    assert found["frequency_hz"] == 990e6
    with np.load("a.npz") as stored:
        assert (stored["theta_deg"][4, 0], stored["phi_deg"][8]) == (30, 60)
        expected = MODEL.far_field(np.pi / 6, np.pi / 3, 980e6, feed=FEED)[0]
        assert stored["e_theta_v"][1, 4, 8] == pytest.approx(expected)


def test_the_maps_best_point_is_the_best_of_its_file(report):
    found = report("map --radius 90mm --height 1mm --points 51 -o a.csv")
    rows = np.genfromtxt("a.csv", delimiter=",", names=True)
    off = np.hypot(rows["x_m"], rows["y_m"]) > 0.09 + 1e-9
    assert np.array_equal(np.isnan(rows["reactance_ohm"]), off)
    assert found["best_return_loss_db"] == pytest.approx(np.nanmax(rows["return_loss_db"]))
    model = pf.ModalModel(pf.SemicircularPifa(0.09, 0.001))
    best = pf.Feed(found["best_feed_x_m"], found["best_feed_y_m"])
    ohms = model.impedance(best, found["frequency_hz"])
    assert found["best_resistance_ohm"] == pytest.approx(ohms.real)


def test_an_arrays_table_is_a_layout_that_gives_the_same_beam(report, tmp_path):
    text = "Name;X (cm);Y (cm);Rotation;Amplitude\n=A1;0;0;0;1\n007;21,5;3;90;0,5\nc;0;17;0;1"
    (tmp_path / "in.csv").write_text(text, "utf-16")
    element = f"array {PLATE} --feed-y 20mm -f 985MHz"
    first = report(f"{element} --layout in.csv --theta -20 --phi 10 -o out.csv -o a.s3p")
    array = pf.Array(MODEL, FEED, [[0, 0], [0.215, 0.03], [0, 0.17]], [0, np.pi / 2, 0])
    beam = *np.radians([-20, 10]), 985e6
    toward = array.radiation([1, 0.5, 1] * array.steer(*beam), *beam)
    assert first["steered_realized_gain_dbi"] == pytest.approx(toward.realized_gain_dbi)
    assert_close(Touchstone("a.s3p").s[0], array.s_parameters(985e6))
    assert re.findall(r'^"(.*)"', (tmp_path / "out.csv").read_text(), re.M) == ["'=A1", "'007", "c"]
    again = report(f"{element} --layout out.csv")
    assert again["realized_gain_dbi"] == pytest.approx(first["realized_gain_dbi"])


def test_a_beam_narrower_than_the_grid_is_found(report):
    found = report(f"array {PLATE} --grid 300x1 --spacing 16cm --theta 10.4 --no-coupling")
    assert found["realized_gain_dbi"] >= found["steered_realized_gain_dbi"]
    across = np.sin(np.radians(found["peak_theta_deg"])) * np.cos(np.radians(found["peak_phi_deg"]))
    assert across == pytest.approx(np.sin(np.radians(10.4)), abs=1e-4)


def test_a_sweep_goes_on_past_a_design_that_fails(run):
    status, out, err = run(f"sweep {PLATE} --feed-y 2cm:8cm:30mm --eps-r 1, 2.2 --json")
    rows = json.loads(out)["designs"]
    assert [row["feed_y_m"] for row in rows] == [0.02, 0.05, 0.08] * 2
    assert [row["eps_r"] for row in rows] == [1] * 3 + [2.2] * 3
    assert rows[0]["resistance_ohm"] == pytest.approx(MODEL.impedance(FEED).real)
    assert (rows[2]["q"], "on the plate" in rows[2]["error"]) == (None, True)
    assert (status, err.count("\n")) == (0, 1)
    assert "warning: 2 of 6 designs failed" in err


@pytest.mark.slow
def test_a_sweeps_table_gives_the_same_sweep(report):
    shutil.copy(DATA / "files" / "designs.csv", "in.csv")
    first = report("sweep --designs in.csv --metal brass --height 9mm -o out.csv --plot a.svg")
    assert [row["height_m"] for row in first["designs"]] == [0.001, 0.001575, 0.002]
    assert report("sweep --designs out.csv") == first


def test_the_tables_of_the_first_release_open():
    designs = pf.io.read_designs(DATA / "files" / "sweep-0.1.0.csv")
    assert designs.names == ("Luft groß", "board", "wide")
    assert designs.parameters[1]["height"] == 0.001575
    assert designs.parameters[1]["conductivity"] == 1.5e7
    layout = pf.io.read_layout(DATA / "files" / "array-0.1.0.csv")
    assert layout.positions[2].tolist() == [1.061125, -0.01275]
    assert layout.weights[1] == pytest.approx(0.5 * np.exp(-0.25j * np.pi))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("", 2, "give a command"),
        ("analyse", 2, "invalid choice: 'analyse'"),
        (f"analyze {PLATE} --height 1", 2, "--height: '1' has no unit"),
        (f"analyze {PLATE} --height 1GHz", 2, "--height: '1GHz' is not a length"),
        (f"analyze {PLATE} --height 1 GHz", 2, "--height: '1 GHz' is not a length"),
        (f"analyze {PLATE} --height 1,575mm", 2, "--height: '1,575mm' is ambiguous"),
        (f"analyze {PLATE} --height -1mm", 2, "--height: must be positive"),
        (f"analyze {PLATE} --hieght 1mm", 2, "did you mean --height?"),
        (f"analyze {PLATE} --metal wood", 2, "--metal: metal must be one of"),
        (f"analyze {PLATE} --radius 1cm", 2, "--length does not go with --radius"),
        (f"analyze {PLATE} --short-width 1m", 2, "--short-width must be at most the width"),
        (f"analyze {PLATE} --short-width 1cm --model line", 1, "use --model modal"),
        (f"analyze {PLATE} --feed-x 1mm", 2, "--feed-y is missing"),
        (f"analyze {PLATE} --feed-y 1m", 1, "--feed-y must be on the plate"),
        (f"analyze {PLATE} -f 2,400MHz", 2, "--frequency/-f: '2,400MHz' is ambiguous"),
        (f"analyze {PLATE} -f 1GHz:2GHz", 2, "'1GHz:2GHz' is not a range"),
        (f"analyze {PLATE} --band 2GHz:1GHz", 2, "--band: '2GHz:1GHz' must run from the lower"),
        (f"analyze {PLATE} --band wifi-24", 2, "--band: no band is named 'wifi-24': did you mean"),
        (f"analyze {PLATE} --band 1GHz:2GHz:1Hz", 2, "from 2 to 100,001 values"),
        (f"analyze {PLATE} --measured none.s1p", 1, "none.s1p: No such file"),
        (f"analyze {PLATE} -o a.xlsx", 2, "--output: 'a.xlsx' must end in one of .ffd"),
        (f"analyze {PLATE} --plot no/a.png", 2, "--plot: no/a.png: its folder does not exist"),
        (f"analyze {PLATE} --panels s11", 2, "--panels needs --plot"),
        ("analyze --length 74mm --height 1mm", 2, "--width is missing"),
        (f"analyze {PLATE} --port 2", 2, "--port needs --measured"),
        (f"analyze {PLATE} -f 1GHz --at-match", 2, "not allowed with"),
        (f"sweep {PLATE} -f 1GHz", 2, "--frequency needs a feed"),
        ("design --height 1mm", 2, "required: --frequency"),
        ("design -f 1GHz", 2, "--height is missing"),
        ("design -f 1GHz --height 1mm --z0 5kohm", 1, "no feed matches 5000 ohm"),
        (f"pattern {PLATE} --phi 0,90", 2, "--phi: '0,90' is ambiguous"),
        (f"pattern {PLATE} --step 7", 2, "--step: must divide 90"),
        (f"pattern {PLATE} --step 0.01 -f 1GHz:1.1GHz:99 -o a.ffd", 1, "GiB"),
        (f"array {PLATE} --grid 2x2", 2, "--grid needs --spacing"),
        (f"array {PLATE} --grid 2x2 --spacing 1cm", 1, "--spacing: the plates of elements '1' and"),
        (f"array {PLATE} --grid 2x2 --spacing 1m -o a.s2p", 2, "must end in .s4p"),
        (f"array {PLATE} --grid 2 --spacing 1m --model cavity", 1, "or --no-coupling"),
        (f"array {PLATE} --layout in.csv", 1, "lines 2 and 3: the plates of elements 'Süd' and"),
        (f"array {PLATE} --layout in.csv -o ./in.csv", 2, "the file of --layout, which would be"),
        ("sweep --length 1cm 2cm --height 1mm", 2, "--width is missing"),
        (f"sweep {PLATE} --feed-y 1m", 1, "every design failed"),
        (f"sweep {PLATE} --eps-r 1:2:2000 --tan-delta 0:1:2000", 2, "the limit is 1,000,000"),
    ],
)
def test_a_mistake_is_one_line_that_names_it(run, tmp_path, line, status, cause):
    shutil.copy(DATA / "files" / "layout.csv", "in.csv")
    code, out, err = run(line)
    assert (code, out, err.count("\n")) == (status, "", 1)
    assert err.startswith("pifa-fast: error: ")
    assert cause in err
    assert [path.name for path in tmp_path.iterdir()] == ["in.csv"]
