"""Parts for solved antennas: before a feed, within the antenna, and on a board's own pads."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import pifa_fast as pf
from ladders import best_of_all, stock_ohms
from small_radio import small_radio_text

pytestmark = pytest.mark.slow

WIFI = np.linspace(2.4e9, 2.4835e9, 5)
UPPER = np.linspace(5.15e9, 5.35e9, 3)
DRAWER = {"L": [1e-9, 2.2e-9, 4.7e-9, 22e-9], "C": [0.3e-12, 1e-12, 3.3e-12]}
REAL = [pf.Load(inductance=each, q=40) for each in DRAWER["L"]]
REAL += [pf.Load(capacitance=each, q=200) for each in DRAWER["C"]]
LINK, OPEN = pf.Load(0), pf.Load(np.inf)


@pytest.fixture(scope="module")
def loaded():
    """A short inverted-F, with a gap in its arm."""
    board = pf.materials.substrate("FR-4") | pf.materials.metal("copper") | {"thickness": 0.0016}
    ground, y = pf.Ground((0, 0.03), (-0.04, 0)), (0.006, 0.007)
    ifa = pf.printed_ifa(ground, 0.008, 0.009, trace=0.001, feed_offset=0.003, **board)
    gap, tip = pf.Port((0.01, 0.011), y, 0, "x", load=LINK), pf.Sheet((0.011, 0.017), y, 0)
    return replace(ifa, sheets=[*ifa.sheets, tip], ports=[*ifa.ports, gap])


@pytest.fixture(scope="module")
def pcb(tmp_path_factory):
    path = tmp_path_factory.mktemp("board") / "radio.kicad_pcb"
    path.write_text(small_radio_text().replace('"0.3pF"', '"DNP"'))
    return pf.io.read_pcb(path)


@pytest.mark.parametrize("z0", [50, 75])
def test_the_antennas_own_loss_counts(loaded, z0):
    solution = loaded.solve((2e9, 3e9)).with_circuit(z0=z0)
    found = pf.design_network(solution, "wifi-2.4", 2)
    own = solution.efficiency(WIFI)
    best = best_of_all(solution.impedance(WIFI), stock_ohms(WIFI), 2, z0, own)
    assert own.max() < 0.96
    assert found.total_efficiency == pytest.approx(best, 0.003)
    matched = solution.with_circuit(networks={0: found.network})
    assert matched.total_efficiency(WIFI).min() == pytest.approx(best, 0.003)
    assert str(pf.design_network(matched, "wifi-2.4", 2)) == str(found)


def test_a_structure_is_solved_and_its_solution_is_what_the_radio_sees(loaded):
    found = pf.design_network(loaded, "wifi-2.4", radio=20 + 15j)
    ohms = replace(loaded.ports[0], network=found.network)
    built = replace(loaded, ports=[ohms, loaded.ports[1]])
    ohms = built.impedance(WIFI)
    gain = built.efficiency(WIFI) * 4 * 20 * ohms.real / abs(ohms + 20 + 15j) ** 2
    assert found.total_efficiency == pytest.approx(gain.min(), 1e-3)
    assert found.solution.total_efficiency(WIFI)[:, 0] == pytest.approx(gain, 1e-3)


def test_a_part_within_the_antenna_is_chosen_with_the_ladder(loaded):
    hertz = np.linspace(1.7e9, 1.72e9, 3)
    solution = loaded.solve((1.5e9, 3e9))
    found = pf.design_network(solution, [hertz[[0, -1]]], 2, DRAWER, within=[1])
    ohms = np.array([np.divide(*load._law(hertz)) for load in REAL])

    def best_with(load):
        own = solution.with_circuit({1: load})
        return best_of_all(
            own.impedance(hertz), ohms, 2 - (load in REAL), 50, own.efficiency(hertz)
        )

    assert found.total_efficiency == pytest.approx(max(map(best_with, [*REAL, LINK, OPEN])), 0.003)
    assert (found.parts[0].place, found.parts[0].kind, found.parts[0].port) == ("within", "L", 1)
    fitted = solution.with_circuit(found.loads, {0: found.network})
    assert fitted.total_efficiency(hertz).min() == pytest.approx(found.total_efficiency, 0.003)
    alone = pf.design_network(solution, 2e9, values=DRAWER, pads=[1])
    budget = solution.with_circuit(alone.loads).powers(2e9)
    assert alone.parts[0].loss == pytest.approx(budget.lumped / budget.incident, 1e-6)


def test_one_feed_of_two_is_matched_beside_the_other():
    wifi = pf.design(2.5e9, height=0.004, width=0.03)
    pair = pf.Array(wifi.model, wifi.feed, pf.line_positions(2, 0.045)).solve((2.2e9, 2.8e9))
    found = pf.design_network(pair, "wifi-2.4", 2, port=1)
    shares = pair.with_circuit(networks={1: found.network}).total_efficiency(WIFI).min(axis=0)
    assert shares[1] == pytest.approx(found.total_efficiency, 1e-3)
    assert shares[1] > shares[0] + 0.03


def test_a_board_keeps_to_its_pads(pcb):
    with_ports = pcb.structure("U1.1", frequency=6e9, open_pads=True)
    solution = with_ports.solve((5e9, 5.5e9))
    port = {part.reference: part.port for part in with_ports.simplification.parts}
    best = max(
        solution.with_circuit({port["C1"]: shunt, port["L1"]: series}).total_efficiency(UPPER).min()
        for shunt, series in product([*REAL, OPEN], [*REAL, LINK])
    )
    as_drawn = pcb.structure("U1.1", frequency=6e9)
    assert len(as_drawn.ports) == len(with_ports.ports) - 1
    found = pf.design_network(as_drawn, [UPPER[[0, -1]]], values=DRAWER, pads=True)
    assert [(each.name, each.place) for each in found.positions] == [
        ("C1", "shunt"),
        ("L1", "series"),
    ]
    assert found.total_efficiency == pytest.approx(best, 0.005)
    built = pcb.structure("U1.1", frequency=6e9, fit=found.fit)
    assert built.total_efficiency(UPPER).min() == pytest.approx(best, 0.01)
    assert str(found.next_best[-1]) == "C1 open, L1 = 0 ohm"


def test_open_pads_keep_what_was_added_to_the_board(pcb):
    boxed = pcb.structure("U1.1", frequency=6e9).with_block(
        (-0.006, 0.006), (-0.011, -0.008), (0.001, 0.002), 3
    )
    found = pf.design_network(boxed, 5.2e9, 1, "E6", pads=["c1"])
    assert [each.name for each in found.positions] == ["C1"]
    assert found.solution.model.blocks[0] == boxed.blocks[0]
    before = boxed.total_efficiency(5.2e9).item()
    assert found.bands[0].total_efficiency_before == pytest.approx(before, abs=0.01)


def test_an_empty_series_pad_can_be_chosen(pcb):
    with pytest.raises(ValueError, match="cut off from the antenna"):
        pcb.structure("U1.1", frequency=6e9, bare=True)
    parts = pcb.structure("U1.1", frequency=6e9, bare=True, open_pads=True).simplification.parts
    assert {part.reference: part.load for part in parts} == {"L1": LINK, "C1": OPEN}


def test_pads_that_are_not_there_are_named(pcb, loaded):
    with pytest.raises(ValueError, match=r"names 'L7', which is no part .* there are C1, L1"):
        pf.design_network(pcb.structure("U1.1", frequency=6e9), 5.2e9, pads=["L7"])
    with pytest.raises(ValueError, match="no pads of a matching network"):
        pf.design_network(loaded, "wifi-2.4", pads=True)
    with pytest.raises(ValueError, match="names 0, which is no part or loaded port"):
        pf.design_network(loaded, "wifi-2.4", within=0)


def test_a_pad_within_a_wider_track_gets_its_port(tmp_path):
    text = small_radio_text().replace("(at -2 -5.3) (size 0.5 0.5)", "(at -2 -5.3) (size 0.15 0.5)")
    (tmp_path / "radio.kicad_pcb").write_text(text)
    board = pf.io.read_pcb(tmp_path / "radio.kicad_pcb").structure("U1.1", frequency=6e9)
    (port,) = (
        board.ports[part.port] for part in board.simplification.parts if part.load.capacitance
    )
    assert text != small_radio_text()
    assert sorted([port.start[0], port.end[0]]) == pytest.approx([-1.75e-3, -1.25e-3], abs=5e-5)
