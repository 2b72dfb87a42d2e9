"""`pifa-fast array` with the full-wave model."""

import json
from pathlib import Path

import numpy as np
import pytest
import skrf

import pifa_fast as pf

PLATE, FEED = pf.RectangularPifa(0.022, 0.02, 0.005, short_width=0.01), pf.Feed(0.002, 0.004)
ELEMENT = "--length 22mm --width 20mm --height 5mm --short-width 10mm --feed-x 2mm --feed-y 4mm"
PAIR = f"array {ELEMENT} --grid 2x1 --spacing 50mm"


def board_on(ground):
    return pf.Board(ground, [pf.Element(PLATE, FEED, (x, 0)) for x in (-0.025, 0.025)])


@pytest.mark.slow
def test_every_output_is_that_of_the_board_with_the_plates_in_its_middle(report):
    outputs = " ".join(
        f"-o a.{kind}" for kind in ("s2p", "csv", "npz", "ffd", "ffs", "json", "html")
    )
    found = report(f"{PAIR} --ground 90mm 40mm -f 2.4GHz 2.5GHz --theta 20 {outputs} --plot a.png")
    solution = board_on(pf.Ground((-0.045, 0.045), (-0.009, 0.031))).solve([2.4e9, 2.5e9])
    s = solution.s_parameters([2.4e9, 2.5e9])
    np.testing.assert_allclose(skrf.Network("a.s2p").s, s, atol=1e-4)
    with np.load("a.npz") as stored:
        np.testing.assert_allclose(stored["s"], s, atol=1e-4)
        weights = np.exp(1j * np.radians(stored["phase_deg"]))
    peak = solution.peak(found["frequency_hz"], weights)
    assert found["directivity_dbi"] == pytest.approx(peak.directivity_dbi, abs=0.02)
    sizes = [found[f"{key}_m"] for key in ("ground_width", "ground_length", "position_y")]
    assert (found["model"], sizes, "ground" in found) == ("full-wave", [0.09, 0.04, 0.009], False)
    assert json.loads(Path("a.json").read_text())["unknowns"] == solution.unknowns()
    assert "Surface current" in Path("a.html").read_text(encoding="utf-8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "ground"),
    [
        ("--ground 90mm 40mm --position 40mm 0mm", pf.Ground((-0.04, 0.05), (0, 0.04))),
        ("--model full-wave", None),
    ],
)
def test_the_position_is_that_of_the_layouts_origin(report, flags, ground):
    report(f"{PAIR} {flags} -f 2.45GHz -o a.s2p")
    np.testing.assert_allclose(
        skrf.Network("a.s2p").s[0], board_on(ground).s_parameters(2.45e9), atol=1e-4
    )


@pytest.mark.slow
def test_a_designed_plate_is_made_narrow_enough_for_the_grid(report):
    found = report("array -f 2.45GHz --height 4mm --grid 2x1 --spacing 45mm --ground 90mm 60mm")
    assert found["width_m"] < 0.041
    assert found["worst_active_return_loss_db"] > 6


@pytest.mark.slow
def test_a_substrate_covers_the_real_ground(report):
    flags = "--length 18mm --width 16mm --height 2mm --eps-r 2.2 --feed-y 4mm"
    report(f"array {flags} --grid 1 --spacing 1m --ground 30mm 30mm -f 2.6GHz -o a.s1p")
    model = pf.FullWaveModel(
        pf.RectangularPifa(0.018, 0.016, 0.002, 2.2), pf.Ground((-0.015, 0.015), (-0.006, 0.024))
    )
    expected = pf.reflection_coefficient(model.impedance(pf.Feed(0, 0.004), 2.6e9))
    assert skrf.Network("a.s1p").s[0, 0, 0] == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--ground 40mm 40mm", "--ground: element '1': the short must be on the ground"),
        ("--ground 90mm 40mm --no-coupling", "--no-coupling does not go with --ground"),
        ("--ground 90mm 40mm --model modal", "--ground needs --model full-wave"),
        ("--position 1mm 1mm", "--position goes with --ground"),
    ],
)
def test_flags_that_do_not_go_together_are_named(run, flags, message):
    status, _, error = run(f"{PAIR} {flags} -f 2.45GHz")
    assert status
    assert message in error
