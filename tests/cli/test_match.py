"""pifa-fast match."""

import numpy as np
import pytest
import skrf

import pifa_fast as pf
from ladders import one_port, resonator
from small_radio import small_radio_text

HERTZ = np.linspace(0.7e9, 1.1e9, 401)
ANTENNA = one_port(HERTZ, resonator(HERTZ, 0.95e9, 12, 20))
BAND = (HERTZ > 862.5e6) & (HERTZ < 870.5e6)
MATCH = "match measured.s1p --band 863MHz:870MHz"


@pytest.fixture(autouse=True)
def measured(tmp_path):
    pf.io.write_touchstone(tmp_path / "measured.s1p", ANTENNA)


def test_the_written_network_does_what_is_reported(report, tmp_path):
    found = report(f"{MATCH} -o network.s2p -o expected.s1p -o both.csv")
    network = skrf.Network(tmp_path / "network.s2p")
    s11, load = (network**ANTENNA).s[:, 0, 0], ANTENNA.s[:, 0, 0]
    gain = abs(network.s[:, 1, 0] / (1 - network.s[:, 1, 1] * load)) ** 2 * (1 - abs(load) ** 2)
    assert found["worst_total_efficiency_percent"] == pytest.approx(100 * gain[BAND].min())
    assert found["worst_return_loss_db"] == pytest.approx(-20 * np.log10(abs(s11[BAND]).max()))
    assert skrf.Network(tmp_path / "expected.s1p").s[:, 0, 0] == pytest.approx(s11)
    width = found["matched_bands"][0]["potential_band_at_10db_hz"]
    assert width == pytest.approx(866.5e6 * 2 / 3 / (20 * 950 / 866.5), 0.1)


def test_every_flag_reaches_the_search(report):
    flags = "--parts 2 --values e12 --inductor-q 25 --capacitor-q inf --efficiency 60%"
    wanted = pf.design_network(
        ANTENNA, "ism-868", 2, "E12", 25, np.inf, radio=35 - 12j, efficiency=0.6
    )
    for radio in ("--radio 35-j12", "--optimum-load 35+12johm"):
        found = report(f"{MATCH} {flags} {radio}")
        assert found["network"] == str(wanted)
        assert found["worst_total_efficiency_percent"] == pytest.approx(
            100 * wanted.total_efficiency
        )


def test_a_cable_is_removed(report, tmp_path):
    one_way = np.exp(-2j * np.pi * HERTZ * 2.5e-9) * 10 ** (-0.4 / 20 * np.sqrt(HERTZ / 866.5e6))
    far = ANTENNA.copy()
    far.s = ANTENNA.s[:, 0, 0] * one_way**2
    pf.io.write_touchstone(tmp_path / "far.s1p", far)
    found = report("match far.s1p --band ism-868 --delay 2.5 ns --cable-loss 0.4dB")
    near = report(MATCH)
    assert (found["network"], found["warnings"]) == (near["network"], [])
    assert found["worst_return_loss_db"] == pytest.approx(near["worst_return_loss_db"])


@pytest.mark.slow
def test_a_terminal_gets_the_parts_first_and_corners_are_drawn(run, tmp_path, monkeypatch):
    pf.io.write_touchstone(tmp_path / "hand.s1p", one_port(HERTZ, resonator(HERTZ, 0.93e9, 18, 15)))
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    status, out, err = run("match measured.s1p hand.s1p --band ism-868 ism-915 --plot match.svg")
    assert (status, err) == (0, "")
    assert out.startswith("Fit ")
    assert max(map(len, out.splitlines())) < 80
    assert "ism-915" in out
    assert "Matched, file 2" in (tmp_path / "match.svg").read_text("utf-8")


@pytest.mark.slow
def test_a_board_gets_parts_for_its_pads_that_hold_when_it_is_solved_again(report, tmp_path):
    (tmp_path / "radio.kicad_pcb").write_text(small_radio_text().replace('"0R"', '"TBD"'))
    board = "radio.kicad_pcb --feed U1.1"
    found = report(f"match {board} --band 5.2GHz --inductor-q inf --capacitor-q inf")
    assert [part["part"] for part in found["matching_parts"]] == ["C1", "L1"]
    fit = found["network"].replace(" = ", "=").replace(" open", "=open").replace(",", "")
    solved = report(f"solve {board} --frequency 5.2GHz --fit {fit}")
    total = solved["efficiency_percent"] * (1 - 10 ** (-solved["return_loss_db"] / 10))
    assert total == pytest.approx(found["worst_total_efficiency_percent"], abs=1)


@pytest.mark.slow
def test_a_part_that_is_given_stays(report, tmp_path):
    (tmp_path / "radio.kicad_pcb").write_text(small_radio_text())
    found = report("match radio.kicad_pcb --feed U1.1 --band 5.2GHz --fit L1=10pF")
    assert [part["part"] for part in found["matching_parts"]] == ["C1"]
    assert [(part["part"], part["fitted"]) for part in found["parts"]] == [("L1", "10 pF")]
    assert not any("DC block" in sentence for sentence in found["assumptions"])


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("match measured.s1p", 2, "give the bands to cover"),
        (f"{MATCH} --band wifi-2.4", 1, "leaves out some of the band 2.4 to 2.4835 GHz"),
        (f"{MATCH} --pads", 2, "--pads is for a board or a structure"),
        (f"{MATCH} --feed C1.1", 2, "--feed is for a board"),
        ("match board.json --band 1GHz --delay 1ns", 2, "--delay is for a measurement"),
        (f"{MATCH} --radio j12", 2, "--radio: 'j12' is no impedance"),
        (f"{MATCH} --parts 5", 2, "--parts: must be a whole number from 0 to 4"),
        (f"{MATCH} -o measured.s1p", 2, "which would be lost"),
        ("match other.s1p measured.s1p --band 1GHz -o measured.s1p", 2, "which would be lost"),
        (f"{MATCH} --library missing", 1, "missing"),
        ("match size.csv --band 868MHz", 1, "holds no phase"),
    ],
)
def test_a_wrong_command_is_named(run, tmp_path, words, status, message):
    (tmp_path / "size.csv").write_text("Frequency (MHz),S11 (dB)\n850,-3\n870,-9\n890,-3\n")
    found, out, err = run(words)
    assert (found, out) == (status, "")
    assert message in err
