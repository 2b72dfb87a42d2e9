"""pifa-fast modes."""

from pathlib import Path

import numpy as np
import pytest

import pifa_fast as pf

BOARD = Path(__file__).parents[2] / "examples/radio_board.kicad_pcb"


def test_a_bare_board_is_a_plate_as_a_file_with_no_port_is(report):
    found = report("modes --ground 50mm 100mm --frequency 426.76MHz --count 3")["modes"]
    numbers = [each["characteristic_number"] for each in found]
    assert numbers == pytest.approx([-37.2, -115, 187], rel=0.03)  # by an independent solver
    assert [(each["mode"], each["flows_along"]) for each in found[:2]] == [(1, "y"), (2, "x")]
    pf.io.write_structure("plate.json", pf.Structure([pf.Sheet((0, 0.05), (0, 0.1), 0)]))
    assert report("modes plate.json -f 426.76MHz --count 3")["modes"] == found


@pytest.mark.slow
def test_a_band_gives_the_resonance_a_table_and_a_picture(report):
    board = "modes --ground 40mm 100mm --band 1GHz:1.5GHz --count 2"
    (bare,) = report(f"{board} --output modes.npz --plot modes.png")["mode_resonances"]
    assert bare["frequency_hz"] == pytest.approx(1311e6, rel=0.01)
    assert np.load("modes.npz")["significance"].max() == pytest.approx(1)
    assert Path("modes.png").stat().st_size
    (lower,) = report(f"{board} --height 1.6mm --substrate FR-4")["mode_resonances"]
    assert 0.85 < lower["frequency_hz"] / bare["frequency_hz"] < 0.99


@pytest.mark.slow
def test_a_real_boards_modes_hold_nearly_all_that_its_feed_radiates(report):
    found = report(f"modes {BOARD} --frequency 2.44GHz --count 10")
    assert 99 < sum(each["share_of_the_feed_percent"] for each in found["modes"]) < 100.1
    assert not found["warnings"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("-f 1GHz", "give either a FILE, or a bare board's --ground"),
        ("--ground 4cm 9cm", "give --frequency"),
        ("--ground 4cm 9cm -f 1GHz --band 1GHz:2GHz", "either --frequency or --band"),
        ("--ground 4cm 9cm -f 1GHz --feed C1.1", "--feed is for a board's file"),
        ("--ground 4cm 9cm -f 1GHz --substrate FR-4", "needs --height"),
        ("--ground 4cm 9cm -f 1GHz --plot a.png --panels share", "and no share"),
    ],
)
def test_a_wrong_command_line_is_named(run, flags, message):
    status, _, error = run(f"modes {flags}")
    assert status == 2
    assert message in error
