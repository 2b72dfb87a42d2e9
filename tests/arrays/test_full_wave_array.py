"""An `Array` of a `FullWaveModel`, against boards drawn by hand and the sum over its elements."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from support import ETA, C

HERTZ, BAND = 2.45e9, (2.3e9, 2.6e9)
PLATE = pf.RectangularPifa(0.022, 0.02, 0.005, short_width=0.01, conductivity=5.8e7)
FEED = pf.Feed(0.002, 0.004)
MODEL = pf.FullWaveModel(PLATE)
MODULE = pf.FullWaveModel(PLATE, pf.Ground((-0.015, 0.015), (0, 0.04)))
PAIR, TURNS = np.array([[-0.03, 0], [0.04, 0.01]]), [0, np.pi / 2]
SHARED = pf.Ground((-0.05, 0.05), (-0.01, 0.03))
THETA, PHI = np.radians([0, 25, 70, 120]), np.radians([0, 50, 200])


def board_by_hand(ground, turns=TURNS, antenna=PLATE, **parts):
    elements = [pf.Element(antenna, FEED, at, turn) for at, turn in zip(PAIR, turns, strict=True)]
    return pf.Board(ground, elements, **parts)


def assert_same_solve(array, other, tolerance=1e-9):
    ours, theirs = array.solve(HERTZ), other.solve(HERTZ)
    np.testing.assert_allclose(ours.s_parameters(), theirs.s_parameters(), atol=tolerance)
    fields = [each.pattern(None, THETA, PHI, [1, 0.5j]).e_theta for each in (ours, theirs)]
    np.testing.assert_allclose(*fields, atol=tolerance * abs(fields[1]).max())


@pytest.mark.parametrize("turns", [[0, 0], TURNS, [0.3, 1]])
def test_a_coupled_array_on_an_infinite_ground_is_the_board_of_its_elements(turns):
    assert_same_solve(pf.Array(MODEL, FEED, PAIR, turns), board_by_hand(None, turns))


def test_pins_and_cutouts_turn_with_their_element():
    slotted = replace(
        PLATE, pins=[pf.Pin(-0.006, 0.005, 4e-4)], cutouts=[pf.Cutout((0.004, 0.02), (0.01, 0.012))]
    )
    array = pf.Array(pf.FullWaveModel(slotted), FEED, PAIR, TURNS)
    assert_same_solve(array, board_by_hand(None, antenna=slotted))


@pytest.mark.slow
@pytest.mark.parametrize("ground", [None, SHARED])
def test_each_element_brings_the_models_sheets_blocks_and_refine(ground):
    wall = pf.Sheet((-0.01, 0.01), 0.027, (0, 0.005))
    block = pf.Block((-0.005, 0.005), (0.012, 0.018), (0, 0.003), 3, 0.01)
    model = pf.FullWaveModel(PLATE, None, 1.1, [wall], [block])
    by_hand = board_by_hand(
        ground,
        refine=1.1,
        sheets=[replace(wall, x=(-0.04, -0.02)), replace(wall, x=0.013, y=(0, 0.02))],
        blocks=[
            replace(block, x=(-0.035, -0.025)),
            replace(block, x=(0.022, 0.028), y=(0.005, 0.015)),
        ],
    )
    assert_same_solve(pf.Array(model, FEED, PAIR, TURNS, ground=ground), by_hand, 1e-4)


def test_any_array_moves_to_one_real_ground():
    for model in (MODULE, pf.ModalModel(PLATE)):
        array = pf.Array(model, FEED, PAIR, TURNS, coupling=False)
        assert array.on_ground(SHARED) == board_by_hand(SHARED)


@pytest.mark.slow
def test_modules_keep_their_own_grounds_and_far_apart_they_act_alone():
    places = [[0, 0], [3, 1]]
    coupled, alone = (pf.Array(MODULE, FEED, places, [0, 1], each) for each in (True, False))
    assert coupled.whole_sphere
    assert_same_solve(coupled, alone, 0.02)
    # Friis's formula, with each one's realized gain toward the other.
    bearing = np.arctan2(1, 3)
    toward = [
        np.array(alone.far_field(waves, np.pi / 2, phi, HERTZ))
        for waves, phi in (([1, 0], bearing), ([0, 1], bearing + np.pi))
    ]
    friis = abs(toward[0] * [1, -1] @ toward[1]) * C / HERTZ / (ETA * np.hypot(3, 1))
    assert abs(coupled.s_parameters(HERTZ)[1, 0]) == pytest.approx(friis, rel=0.05)


@pytest.mark.parametrize("model", [MODEL, MODULE])
def test_an_uncoupled_pattern_is_the_sum_of_its_elements_fields(model):
    places, turns = [[0, 0], [0.1, 0], [0, 0.11]], [0, 0.7, 0]
    weights, (theta, phi) = np.array([1, 2j, -0.5]), np.meshgrid(THETA, PHI, indexing="ij")
    expected = 0
    for (x, y), turn, weight in zip(places, turns, weights, strict=True):
        path = np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi))
        own = pf.element_function(model, FEED, HERTZ, rotation=turn)(theta, phi)
        expected += weight * np.exp(2j * np.pi * HERTZ / C * path) * np.array(own)
    array = pf.Array(model, FEED, places, turns, coupling=False)
    pattern = array.pattern(weights, THETA, PHI, HERTZ)
    np.testing.assert_allclose([pattern.e_theta, pattern.e_phi], expected, atol=1e-4)
    np.testing.assert_allclose(array.far_field(weights, theta, phi, HERTZ), expected, atol=1e-4)
    s11 = pf.reflection_coefficient(model.impedance(FEED, HERTZ))
    np.testing.assert_allclose(array.s_parameters(HERTZ), s11 * np.eye(3), atol=1e-9)
    assert pattern.efficiency == pytest.approx(model.efficiency(HERTZ, feed=FEED), rel=1e-4)


@pytest.mark.parametrize("model", [MODEL, MODULE])
def test_an_uncoupled_power_and_correlation_are_integrals_of_the_patterns(model):
    solution = pf.Array(model, FEED, PAIR, TURNS, coupling=False).solve(HERTZ)
    nodes, shares = np.polynomial.legendre.leggauss(20)
    theta, phi = np.arccos(np.append(nodes + 1, nodes - 1) / 2), np.arange(48) * np.pi / 24
    each = (solution.pattern(None, theta, phi, waves) for waves in np.eye(2))
    fields = np.array([[own.e_theta, own.e_phi] for own in each])
    watts = np.einsum("pctf,qctf,t->pq", fields.conj(), fields, np.tile(shares, 2))
    watts *= np.pi / 48 / (2 * ETA)
    weights = np.array([1, 1j])
    expected = (weights.conj() @ watts @ weights).real
    assert solution.radiated_power(None, weights) == pytest.approx(expected, rel=1e-5)
    alike = abs(watts[0, 1]) ** 2 / watts.diagonal().real.prod()
    assert solution.envelope_correlation(HERTZ)[0, 1] == pytest.approx(alike, rel=1e-3)


def test_the_uncoupled_currents_radiate_the_arrays_field():
    solution = pf.Array(MODULE, FEED, PAIR, TURNS, coupling=False).solve(HERTZ)
    found, k = solution.currents(None, [1, 1j]), 2 * np.pi * HERTZ / C
    phases = np.exp(1j * k * found.centres @ [0.6, 0, 0.8])
    e_phi = -1j * k * ETA / (4 * np.pi) * (found.areas * phases) @ found.current[:, 1]
    assert e_phi == pytest.approx(solution.far_field(None, np.arcsin(0.6), 0, [1, 1j])[1], rel=0.03)


@pytest.mark.slow
def test_a_large_uncoupled_array_has_the_directivity_of_its_aperture():
    array = pf.Array(MODEL, FEED, pf.grid_positions(100, 100, 0.061), coupling=False)
    toward = array.solve(HERTZ).radiation(None, 0, 0, weights=1)
    assert toward.directivity == pytest.approx(4 * np.pi * (6.1 * HERTZ / C) ** 2, rel=0.03)


@pytest.mark.parametrize("coupling", [True, False])
def test_a_solution_has_a_mesh_takes_a_circuit_and_pickles(coupling):
    array = pf.Array(MODEL, FEED, PAIR, TURNS, coupling)
    solution = array.solve(BAND)
    s = solution.s_parameters(HERTZ)
    assert solution.model is array
    assert 0 < solution.mesh_error(HERTZ) < 0.1
    assert (solution.unknowns() > 1.5 * MODEL.unknowns(FEED, BAND[1])) == coupling
    loaded = solution.with_circuit(loads={1: pf.Load(resistance=50)})
    assert loaded.s_parameters(HERTZ)[0, 0] == pytest.approx(s[0, 0])
    assert loaded.peak(HERTZ).directivity == pytest.approx(solution.peak(HERTZ).directivity, 1e-3)
    assert 0 < loaded.mesh_error(HERTZ) < 0.1
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(solution)).s_parameters(HERTZ), s)
    quick = pf.Array(pf.ModalModel(PLATE), FEED, PAIR, TURNS)
    np.testing.assert_allclose(solution.steer(HERTZ, 0.4, 1), quick.steer(0.4, 1, HERTZ))
    np.testing.assert_allclose(
        array.s_parameters(), array.s_parameters(MODEL.resonance(FEED).frequency)
    )


@pytest.mark.parametrize("options", [{}, {"coupling": False}, {"ground": SHARED}])
def test_a_solution_from_an_executor_is_saved_and_opened(tmp_path, options):
    array = pf.Array(MODEL, FEED, PAIR, TURNS, **options)
    with ThreadPoolExecutor(1) as workers:
        array.solve(BAND, executor=workers).save(tmp_path / "array.pifa")
    opened, solved = pf.io.read_solution(tmp_path / "array.pifa"), array.solve(BAND)
    assert (opened.model.ground, opened.model.coupling) == (array.ground, array.coupling)
    np.testing.assert_array_equal(opened.s_parameters(), solved.s_parameters())
    np.testing.assert_array_equal(*(each.far_field(HERTZ, 1, 2, 1) for each in (opened, solved)))


@pytest.mark.parametrize("coupling", [True, False])
def test_a_matrix_of_weights_gives_the_beam_of_each_row(coupling):
    solution = pf.Array(MODULE, FEED, PAIR, TURNS, coupling).solve(HERTZ)
    weights = solution.steer(None, np.linspace(-1, 1, 12), 0) * [1, 0.5]
    beams = solution.pattern(None, THETA, PHI, weights)
    for name in ("e_phi", "directivity", "realized_gain_dbi", "efficiency"):
        each = [getattr(solution.pattern(None, THETA, PHI, row), name) for row in weights]
        np.testing.assert_allclose(getattr(beams, name), each, rtol=1e-4)
    accepted = [solution.powers(None, row).accepted for row in weights]
    np.testing.assert_allclose(solution.powers(None, weights).accepted, accepted)


def test_a_file_holds_the_whole_array_that_is_solved(tmp_path):
    array = pf.Array(MODEL, FEED, PAIR, TURNS)
    pf.io.write_structure(tmp_path / "array.json", array.solve(HERTZ))
    assert_same_solve(array, pf.io.read_structure(tmp_path / "array.json"))


@pytest.mark.slow
@pytest.mark.parametrize(("count", "coupling"), [(2, True), (2, False), (2500, False)])
def test_a_report_is_written(tmp_path, count, coupling):
    array = pf.Array(
        MODEL, FEED, pf.grid_positions(max(count // 50, 1), min(count, 50), 0.061), 0, coupling
    )
    pf.io.write_report(tmp_path / "array.html", array.solve(BAND))
    page = (tmp_path / "array.html").read_text(encoding="utf-8")
    assert "FullWaveModel" in page
    assert ("Surface current for 1 W" in page) == (count == 2)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (MODULE, {"positions": [[0, 0], [1, 0], [1.03, 0]]}, "grounds of elements 1 and 2.*shared"),
        (MODULE, {"positions": [[0, 0], [0, 0.03]], "coupling": False}, "grounds of elements 0"),
        (MODEL, {"positions": [[0, 0], [0.02, 0]]}, "plates of elements 0 and 1"),
        (MODEL, {"positions": np.zeros((5000, 2)), "coupling": False}, "plates of elements 0"),
        (MODEL, {"rotations": [np.pi, 0], "positions": [[0, 0], [0.01, 0]]}, "plates of"),
        (MODEL, {"modes": 4}, "modes must be left out"),
        (MODEL, {"feed": pf.Feed(0, 0.03), "coupling": False}, "feed"),
        (MODEL, {"ground": SHARED, "coupling": False}, "coupling=True"),
        (pf.ModalModel(PLATE), {"ground": SHARED}, "needs a FullWaveModel"),
        (MODEL, {"ground": MODULE.ground}, r"elements\[0\]: the short must be on the ground"),
    ],
)
def test_what_cannot_be_built_is_refused(model, options, message):
    with pytest.raises(ValueError, match=message):
        pf.Array(model, **{"feed": FEED, "positions": PAIR} | options)


def test_a_shared_ground_takes_the_place_of_grounds_that_would_overlap():
    wide = replace(MODULE, ground=SHARED)
    array = pickle.loads(pickle.dumps(pf.Array(wide, FEED, PAIR, TURNS, ground=SHARED)))
    assert array.structure == board_by_hand(SHARED).structure


@pytest.mark.parametrize("ground", [None, SHARED])
def test_a_doubt_is_given_once_and_not_for_each_element(ground):
    with pytest.warns(pf.PifaWarning, match="refine") as heard:
        pf.Array(replace(MODEL, refine=0.7), FEED, PAIR, ground=ground)
    assert len(heard) == 1


@pytest.mark.parametrize("ground", [None, SHARED])
def test_a_probe_that_reaches_past_the_plate_gets_one_warning(ground):
    with pytest.warns(pf.PifaWarning, match="probe") as heard:
        pf.Array(MODEL, pf.Feed(0.0098, 0.004), PAIR, ground=ground)
    assert [each.filename for each in heard] == [__file__]


def test_the_yield_of_an_uncoupled_array_is_refused():
    with pytest.raises(ValueError, match="uncoupled Array"):
        pf.production_yield(pf.Array(MODEL, FEED, PAIR, coupling=False), [BAND])
