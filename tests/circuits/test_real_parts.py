"""A load with a Q or a maker's model, wherever a load may stand."""

import dataclasses
import pickle

import numpy as np
import pytest
import skrf

import pifa_fast as pf
from made_up_parts import SWEEP, coil, written
from pi_board import pi_board
from pifa_fast.circuits.stock import part_text, stock_values
from pifa_fast.cli import main
from support import DATA

pytestmark = pytest.mark.filterwarnings("ignore:refine = 0")

HERTZ = 2.1e9
OMEGA = 2 * np.pi * HERTZ
OHMS = complex(coil(1e-8, HERTZ))
SAME_THERE = pf.Load(OHMS.real, OHMS.imag / OMEGA)


@pytest.fixture
def path(tmp_path):
    return written(tmp_path / "my parts" / "XY10N.s2p", coil(1e-8, SWEEP))


def dipole(load, kind=pf.Structure):
    across = -0.001, 0.001
    arms = [pf.Sheet(across, y, 0) for y in [(-0.022, -0.001), (0.001, 0.01), (0.011, 0.02)]]
    part = pf.StripPort((0, 0.01, 0), (0, 0.011, 0), 0.002, load=load)
    return kind(arms, ports=[pf.Port(across, across, 0, "y"), part], refine=0.5)


def ohms_of(load, hertz):
    return np.divide(*load._law(np.array([hertz])))[0]


@pytest.mark.parametrize("hertz", [1e8, 3e9])
def test_each_reactance_gets_its_own_loss(hertz):
    coil_x, capacitor_x = 2 * np.pi * hertz * 1e-8, 1 / (2 * np.pi * hertz * 1e-12)
    each = np.array([5, coil_x * (1 / 40 + 1j), capacitor_x * (1 / 40 - 1j)])
    assert ohms_of(pf.Load(5, 1e-8, 1e-12, q=40), hertz) == pytest.approx(each.sum())
    in_parallel = ohms_of(pf.Load(5, 1e-8, 1e-12, parallel=True, q=40), hertz)
    assert in_parallel == pytest.approx(1 / (1 / each).sum())


def test_the_stock_is_that_of_iec_60063():
    assert stock_values("E6", 1e-9, 4.7e-9).tolist() == [1e-9, 1.5e-9, 2.2e-9, 3.3e-9, 4.7e-9]
    assert stock_values("E12", 5e-13, 1.2e-12).tolist() == [
        5.6e-13,
        6.8e-13,
        8.2e-13,
        1e-12,
        1.2e-12,
    ]
    decade = stock_values("E24", 1, 9.9)
    assert decade == pytest.approx(10 ** (np.arange(24) / 24), rel=0.05)
    assert (part_text("L", 2.2e-9), part_text("C", 1e-7)) == ("2.2 nH", "100 nF")


def test_a_model_may_be_given_in_any_of_its_ways(path):
    model, wanted = pf.io.read_part(path), dipole(SAME_THERE).impedance(HERTZ)
    for given in model, path, str(path), pf.Load(model=path), skrf.Network(str(path)):
        assert dipole(given).impedance(HERTZ) == pytest.approx(wanted, rel=1e-4)
    solution = dipole(None).solve(HERTZ).with_circuit({1: model})
    assert solution.efficiency(HERTZ) == pytest.approx(dipole(SAME_THERE).efficiency(HERTZ), 1e-4)


@pytest.mark.slow
def test_the_reference_and_a_boards_element_take_a_model(path):
    wanted = dipole(SAME_THERE).impedance(HERTZ)
    assert dipole(path, pf.reference.Structure).impedance(HERTZ) == pytest.approx(wanted, rel=1e-3)
    plate, feed = pf.RectangularPifa(0.02, 0.012, 0.005), pf.Feed(0, 0.004)
    fed, other = pf.Element(plate, feed), pf.Element(plate, feed, (0.02, 0))
    (z11, z12), (z21, z22) = pf.Board(None, [fed, other], 0.5).solve(HERTZ).network().z[0]
    board = pf.Board(None, [fed, dataclasses.replace(other, load=path)], 0.5)
    assert board.impedance(HERTZ) == pytest.approx(z11 - z12 * z21 / (z22 + OHMS), rel=1e-4)


def test_files_and_pickles_hold_such_loads_whole(path, tmp_path):
    for whole in dipole(path), dipole(pf.Load(inductance=1e-8, q=40)):
        pf.io.write_structure(tmp_path / "dipole.json", whole)
        path.unlink(missing_ok=True)
        assert pf.io.read_structure(tmp_path / "dipole.json") == whole
        assert pickle.loads(pickle.dumps(whole)) == whole
        assert pf.Load(**dataclasses.asdict(whole.ports[1].load)) == whole.ports[1].load


def test_a_search_keeps_within_a_models_range():
    (match,) = dipole(pf.Load(inductance=1e-8)).solve((2e9, 3e9)).matches(vswr=3)
    hertz = np.linspace(2e9, (match.frequency + match.high) / 2, 9)
    whole = dipole(pf.PartModel("short", hertz, 2j * np.pi * hertz * 1e-8))
    with pytest.warns(pf.PifaWarning, match="where the model short ends"):
        (cut,) = whole.matches(vswr=3)
    assert (cut.frequency, cut.high) == pytest.approx((match.frequency, hertz[-1]), rel=3e-3)
    with pytest.raises(ValueError, match="within the range of the model short"):
        whole.impedance(1e9)


def test_steps_that_hide_the_impedance_get_a_warning():
    ragged = pf.PartModel("ragged", [1e9, 2e9, 3e9, 4e9], [1 + 50j, 1 + 20j, 1 + 150j, 1 + 60j])
    with pytest.warns(pf.PifaWarning, match="the model ragged is too coarse"):
        dipole(ragged).impedance(HERTZ)


@pytest.mark.slow
def test_a_board_is_fitted_with_a_model(path, capsys):
    whole = pi_board().structure("U1.1", frequency=3e9, fit={"L1": path})
    (part,) = (each for each in whole.simplification.parts if each.reference == "L1")
    assert whole.ports[part.port].load == pf.Load(model=pf.io.read_part(path))
    board = str(DATA.parents[1] / "examples" / "radio_board.kicad_pcb")
    words = ["solve", board, "--feed", "U1.18", "--band", "2.4GHz:2.41GHz:2", "--detail", "0.5"]
    assert main([*words, "--refine", "0.3", "--fit", f"L1={path}", "C1=open"]) == 0
    assert "XY10N (10 nH)" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("make", "error", "cause"),
    [
        (lambda: pf.Load(inductance=1e-9, q=0), ValueError, "q must be positive"),
        (lambda: pf.Load(q=40), ValueError, "needs a resistance"),
        (lambda: pf.Load(model=pf.PartModel("", [1], [1]), q=4), ValueError, "has its own loss"),
        (lambda: dipole("2.2nH"), TypeError, "load must be a Load.*path of a .s2p"),
        (lambda: dipole("missing.s2p"), FileNotFoundError, "missing.s2p"),
        (lambda: pf.PartModel("", [2, 1], [1, 1]), ValueError, "in rising order"),
        (lambda: pf.PartModel("", [1, 2], [1]), ValueError, "one for each frequency"),
        (lambda: pf.PartModel("", [1], [-1]), ValueError, "no negative real part"),
    ],
)
def test_a_mistake_is_named(make, error, cause):
    with pytest.raises(error, match=cause):
        make()
