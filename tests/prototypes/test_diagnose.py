"""pf.diagnose, on prototypes that are built, measured and cut by hand."""

import pickle
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import made_up_prototypes as made_up
import pifa_fast as pf
from made_up_prototypes import (
    AT_THE_TIP,
    PROTOTYPES,
    WIFI,
    dip_of,
    fixed,
    monopole,
    one_port,
    plate,
    swept,
    through_cable,
)
from small_radio import small_radio_text

pytestmark = pytest.mark.slow

BESIDE = PROTOTYPES["Monopole, a plate beside it"]
QUICK = {"most_parts": 1, "radiating_cable": False}


@cache
def bare(points=201, span=(0.8, 1.2)):
    return swept(BESIDE.built(), WIFI, points, span)


def miss_after(fix):
    return dip_of(BESIDE.built(fix.trim), WIFI) / WIFI - 1


@pytest.mark.parametrize(
    "name",
    [
        "Inverted-F, permittivity 4.0",
        "Inverted-F, 2 mm thick, tracks 0.1 mm narrower",
        "Inverted-F, permittivity 4.7 and a floor",
        "Plate, a lid 1 mm above",
        "Plate, a case",
        "Plate, a spacer under it",
    ],
)
def test_one_step_brings_the_dip_within_four_tenths_of_a_percent(name):
    fix, miss = fixed(PROTOTYPES[name])
    assert abs(fix.dip / WIFI - 1) > 0.03
    assert abs(miss) < 0.004
    assert fix.solves <= 16  # measured
    after = PROTOTYPES[name].built(fix.trim).solve(fix.expected.f[100:300]).network()
    assert abs(fix.expected.s[100:300] - after.s).max() < 0.05


def test_the_permittivity_is_found():
    fix, _ = fixed(PROTOTYPES["Inverted-F, permittivity 5.3"], most_parts=0)
    assert fix.causes[0].name == "permittivity"
    assert fix.causes[0].value == pytest.approx(5.3 / 4.4, abs=0.02)
    assert fix.fitted_structure.blocks[0].eps_r == pytest.approx(5.3, abs=0.1)
    assert not fix.distinct  # since plastic comes within the solver's own error of it


@pytest.mark.parametrize("name", [name for name in AT_THE_TIP if name.startswith("Plate")])
def test_the_uncertainty_covers_plastic_at_a_plates_edge(name):
    prototype = AT_THE_TIP[name]
    fix, _ = fixed(prototype, most_parts=0)
    least, most = (fix.trim + way * fix.trim_uncertainty for way in (-1, 1))
    assert dip_of(prototype.built(least), WIFI) < WIFI < dip_of(prototype.built(most), WIFI)


@pytest.mark.parametrize(
    ("points", "span", "delay", "loss_db", "noise"),
    [
        (201, (0.8, 1.2), 0, 0, 0),
        (201, (0.8, 1.2), -0.25e-9, 0.1, 0.005),
        (2001, (0.5, 1.3), 37e-9, 3, 0.02),
        (51, (0.8, 1.2), 11e-9, 1, 0.005),
        (101, (0.9, 1.04), 1.7e-9, 0.3, 0.002),
    ],
)
def test_the_cable_is_removed(points, span, delay, loss_db, noise):
    truth = bare(points, span)
    fix = pf.diagnose(monopole(), through_cable(truth, delay, loss_db, noise), WIFI, **QUICK)
    assert fix.delay == pytest.approx(delay, abs=5e-12)
    assert fix.cable_loss_db == pytest.approx(loss_db * np.sqrt(WIFI / truth.f.mean()), abs=0.1)
    assert abs(fix.network.s - truth.s).mean() < 0.02 + 2 * noise
    assert fix.noise == pytest.approx(noise * 10 ** (loss_db / 10), rel=0.4, abs=1e-4)
    assert abs(miss_after(fix)) < 0.004


@pytest.mark.parametrize("cable_ohms", [50, 75])
def test_a_measurement_on_another_line(cable_ohms):
    truth = bare().copy()
    truth.renormalize(cable_ohms)
    measured = through_cable(truth, noise=0)
    measured.renormalize(75)
    fix = pf.diagnose(monopole(), measured, WIFI, **QUICK)
    assert fix.network.z == pytest.approx(bare().z, rel=0.05)
    assert abs(miss_after(fix)) < 0.004


def test_with_no_phase_there_is_a_cut_but_no_delay_and_no_parts():
    measured = one_port(bare().f, abs(through_cable(bare()).s))
    with pytest.warns(pf.PifaWarning, match="no phase"):
        fix = pf.diagnose(monopole(), measured, WIFI)
    assert (fix.delay, fix.parts) == (None, None)
    assert abs(miss_after(fix)) < 0.004


def test_a_solder_joint_and_errors_of_a_few_hundredths_are_explained():
    hertz = bare().f
    ohms = 1 / (
        1 / (bare().z[:, 0, 0] + 0.7e-9j * 2 * np.pi * hertz) + 0.1e-12j * 2 * np.pi * hertz
    )
    s11 = (ohms - 50) / (ohms + 50) + 0.03 * np.exp(1j * hertz / 1e8)
    fix = pf.diagnose(monopole(), through_cable(one_port(hertz, s11)), WIFI, **QUICK)
    assert 0.01 < fix.residual < 0.04
    assert fix.dip == pytest.approx(hertz[abs(s11).argmin()], rel=0.003)


@pytest.mark.parametrize(
    ("measure", "cause"),
    [
        (lambda f: np.ones(f.size), "open or shorted"),
        (lambda f: -np.ones(f.size), "open or shorted"),
        (lambda f: np.zeros(f.size), "a load"),
        (lambda f: monopole().solve(f / 0.7).s_parameters(), "30% below"),
        (lambda f: 1 - 2 / (2 + 80j * (f / 2.4e9 - 2.4e9 / f)), "another antenna"),
    ],
    ids=["open", "short", "load", "far off", "another Q"],
)
def test_what_the_model_cannot_explain_gets_no_advice(measure, cause):
    hertz = np.linspace(1.4e9, 3e9, 401)
    with pytest.warns(pf.PifaWarning, match=f"does not explain.*{cause}"):
        fix = pf.diagnose(monopole(), through_cable(one_port(hertz, measure(hertz))), WIFI)
    assert (fix.explained, fix.trim, fix.parts, fix.structure) == (False, None, None, None)
    assert "Not explained" in str(fix)


def test_the_parts_do_on_the_prototype_what_was_promised():
    fix = pf.diagnose(monopole(), through_cable(bare()), WIFI, bands="wifi-2.4")
    hertz = np.linspace(2.4e9, 2.4835e9, 9)
    truth = BESIDE.built().solve(hertz).with_circuit(networks={0: fix.matching.network_at(hertz)})
    assert truth.total_efficiency().min() == pytest.approx(fix.matching.total_efficiency, abs=0.01)
    assert abs(truth.s_parameters() - fix.matching.reflection(hertz).s).max() < 0.02
    assert pickle.loads(pickle.dumps(fix)).line == pytest.approx(fix.line)


def test_a_cable_radiates_on_a_small_ground():
    """Against one cable that is drawn by hand, a quarter wave from the ground's far end."""
    antenna = replace(made_up.meander(), blocks=[])
    hertz = dip_of(antenna, 1.25e9)
    with pytest.warns(pf.PifaWarning, match="test cable radiates"):
        spread = pf.diagnose(antenna, swept(antenna, hertz), hertz, most_parts=0).cable_spread
    cable = pf.Sheet((0.0193, 0.0207), (-0.06 - 0.24 * 3e8 / hertz, -0.06), 0)
    cabled = replace(antenna, sheets=[*antenna.sheets, cable])
    change = abs(cabled.solve(hertz).s_parameters() - antenna.solve(hertz).s_parameters()).item()
    assert 0.2 < change < spread.s11 + 0.05
    assert spread.high - hertz == pytest.approx(dip_of(cabled, hertz) - hertz, rel=0.2)


def test_a_cable_is_warned_of_on_a_ground_of_half_a_wavelength():
    antenna = replace(made_up.inverted_f(), blocks=[])
    hertz = dip_of(antenna, 3.1e9)
    cable = pf.Sheet((0.0147, 0.0153), (-0.04 - 0.24 * 3e8 / hertz, -0.04), 0)
    assert abs(dip_of(replace(antenna, sheets=[*antenna.sheets, cable]), hertz) / hertz - 1) > 0.01
    with pytest.warns(pf.PifaWarning, match="test cable radiates"):
        pf.diagnose(antenna, swept(antenna, hertz), hertz, most_parts=0)


def test_a_cable_that_is_left_out_on_a_large_ground_is_noted():
    ground = pf.Sheet((-0.07, 0.07), (-0.07, 0.07), 0)
    antenna = replace(monopole(), sheets=[*monopole().sheets, ground], infinite_ground=False)
    fix = pf.diagnose(antenna, swept(antenna, WIFI), WIFI, most_parts=0)
    assert fix.cable_spread is None
    assert "test cable was not modelled" in str(fix).replace("\n", " ")


def test_an_infinite_ground_needs_no_cable():
    fix = pf.diagnose(monopole(), bare(), WIFI, most_parts=0)
    assert fix.cable_spread is None
    assert not any("cable" in note for note in fix.notes)


def test_a_board_is_cut_in_its_files_coordinates_and_its_pads_are_named(tmp_path):
    def board(text=None, **options):
        (path := tmp_path / "radio.kicad_pcb").write_text(text or small_radio_text())
        return pf.io.read_pcb(path).structure("U1.1", frequency=6.5e9, **options)

    def built(*arguments, **options):
        whole = board(*arguments, **options)
        return whole.with_block((-0.006, 0.006), (-0.011, -0.004), (0.0004, 0.002), 2.5)

    hertz = dip_of(board(), 5.2e9)
    measured = through_cable(swept(built(), hertz))
    fix = pf.diagnose(board(), measured, hertz, radiating_cable=False)
    tip = 4.25 - 1e3 * fix.trim
    assert np.sort(1e3 * fix.line[:, :2], axis=0).ravel() == pytest.approx(
        [tip, -10.25, tip, -9.75], abs=0.01
    )
    shorter = small_radio_text().replace("(xy 4.25 ", f"(xy {tip:.4f} ")
    assert dip_of(built(shorter), hertz) == pytest.approx(hertz, rel=0.004)
    before, after = (each.simplification.copper[0].area for each in (board(), fix.structure))
    assert before - after == pytest.approx(fix.trim * 0.0005, rel=0.01)
    assert set(fix.matching.fit) == {"C1", "L1"}
    refitted = built(fit=fix.matching.fit).solve(hertz).total_efficiency(hertz)
    assert refitted == pytest.approx(fix.matching.total_efficiency, abs=0.03)


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"measured": [0.1, 0.2]}, TypeError, "measured must be a scikit-rf one-port"),
        ({"measured": one_port([1e9, 2e9], [0.1, 0.2j])}, ValueError, "at least 12 frequencies"),
        ({"structure": "board.json"}, TypeError, "structure must be a Structure"),
        ({"frequency": 868}, ValueError, "frequency must be in hertz"),
        ({"port": 1}, ValueError, "port must be"),
        ({"most_part": 1}, TypeError, "most_part"),
    ],
)
def test_bad_input_is_named(change, error, message):
    with pytest.raises(error, match=message):
        pf.diagnose(**{"structure": plate(), "measured": bare(), "frequency": WIFI} | change)
