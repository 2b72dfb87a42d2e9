"""pifa-fast limits."""

import numpy as np
import pytest

import pifa_fast as pf
from free_regions import PLATE
from pifa_fast.cli import main
from small_radio import small_radio_text

BOARD = "limits --ground 40mm 90mm --band 810MHz:1000MHz"  # whose centre is 900 MHz


def test_a_plain_board_has_the_known_q_however_its_area_is_given(report, tmp_path):
    pf.io.write_structure(tmp_path / "plate.json", PLATE)
    area = "--area 0mm 40mm 90mm 100mm"
    for command in (
        f"{BOARD} --clearance 10mm",
        f"{BOARD} {area}",
        f"limits plate.json --band 810MHz:1000MHz {area}",
    ):
        (row,) = report(command)["limits"]
        assert row["least_q"] == pytest.approx(10.6, rel=0.03)
        assert row["best_return_loss_db"] == pytest.approx(27.29 / (10.6 * 190 / 900), rel=0.03)


def test_the_text_gives_a_verdict_and_the_room(capsys):
    assert main(f"{BOARD} --clearance 10mm --return-loss 15dB".split()) == 0
    text = capsys.readouterr().out
    assert "0.81 to 1 GHz cannot be had at 15 dB" in text
    assert "mm more of the board beside the area" in text


@pytest.mark.slow
def test_a_substrate_raises_q_and_a_height_lowers_it(report):
    def q(flags):
        return report(f"{BOARD} {flags}")["limits"][0]["least_q"]

    assert q("--clearance 10mm --stackup 2-layer-1.6mm") > q("--clearance 10mm")
    volume = "--area 0mm 40mm 70mm 90mm --area-height"
    assert q(f"{volume} 4mm") > 1.3 * q(f"{volume} 8mm")


@pytest.mark.slow
def test_a_real_boards_design_and_map_are_in_its_files_coordinates(report, tmp_path):
    (tmp_path / "radio.kicad_pcb").write_text(small_radio_text())
    area = "--area -6mm 6mm -12mm -6mm"
    found = report(
        f"limits radio.kicad_pcb --feed U1.1 --band 3GHz {area} --map -o m.npz --plot m.png"
    )
    (limit,), (design,), (best,) = found["limits"], found["present_design"], found["best_area"]
    assert limit["least_q"] < design["radiation_q"]
    assert design["worst_total_efficiency_percent"] < limit["best_total_efficiency_percent"] < 100
    table = np.load(tmp_path / "m.npz")
    assert table["y_m"].min() < -0.006
    assert table["least_q"].min() == best["least_q"]
    assert table["least_q"].ravel()[0] == pytest.approx(limit["least_q"], rel=0.15)


def test_an_area_off_a_real_board_is_named(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "radio.kicad_pcb").write_text(small_radio_text())
    command = "limits radio.kicad_pcb --feed U1.1 --band 3GHz --area 10mm 20mm 0mm 5mm"
    assert main(command.split()) == 1
    assert "off the board, which spans x from -6 to 6 mm" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("limits --ground 40mm 90mm", "give the bands to cover"),
        ("limits --band wifi-2.4", "give either a FILE"),
        ("limits a.json --band wifi-2.4 --clearance 5mm", "--clearance goes only with --ground"),
        (f"{BOARD} --feed U1.1", "--feed goes only with a board's file"),
        (f"{BOARD} --map", "--map needs the antenna's --area"),
        (f"{BOARD} --area-height 5mm", "--area-height needs the antenna's --area"),
        (f"{BOARD} --clearance 5mm --area-height 5mm --map", "leave out --area-height"),
        (f"{BOARD} --clearance 5mm --area 0mm 1mm 0mm 1mm", "either --area or --clearance"),
        (f"{BOARD} --height 1mm", "needs the board's --substrate"),
        (f"{BOARD} --metal cheese", "cheese"),
        (f"{BOARD} --area 1m 1.01m 0mm 10mm --height 1mm --eps-r 4", "off the board"),
    ],
)
def test_a_wrong_command_is_explained(capsys, command, message):
    assert main(command.split()) != 0
    assert message in capsys.readouterr().err
