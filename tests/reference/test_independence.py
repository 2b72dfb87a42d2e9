"""What the reference calls in the core. Its imports cannot tell, as it extends public classes."""

import ast
from dataclasses import replace
from importlib import resources

import numpy as np
import pytest

import pifa_fast as pf
from pifa_fast import _core, reference
from structures import PIFA
from support import assert_close

PLATE, FEED = pf.RectangularPifa(0.028, 0.03, 0.002, conductivity=1e7), pf.Feed(0.002, 0.008)
BAND, HERTZ = (2.3e9, 2.7e9), 2.5e9
LINE = pf.MatchingNetwork((1e9, 4e9), [[[0, -1j], [-1j, 0]]] * 2)  # a quarter wave long throughout
GEOMETRY = {
    *("mesh", "mesh_frequency", "drawing", "warnings", "feed_warnings"),
    *("has_room", "is_shorted", "remote_feed", "diameter", "cells", "warnings_at"),
}
MESH_TABLES = {
    *("pieces", "functions", "inductance", "charge_terms", "ports", "blocks"),
    *("infinite_ground", "conductivity", "frequency", "refine"),
}


@pytest.fixture
def empty_core(monkeypatch):
    """Returns a call that takes all but the names it is given out of the core, for this test."""

    def empty(*kept):
        for name in [name for name in vars(_core) if not name.startswith("__")]:
            if name not in kept:
                monkeypatch.delattr(_core, name)

    yield empty
    monkeypatch.undo()  # before the runtime is restored


@pytest.fixture
def only_geometry(empty_core, monkeypatch):
    """Returns a call that leaves the core only its meshers, and gives the names asked of them."""
    asked, mesh_of = set(), _core.mesh_of

    def guarded(kind):
        class Mesher:
            def __init__(self, *arguments):
                self.whole = kind(*arguments)

            def __getattr__(self, name):
                assert name in GEOMETRY, f"the reference asked the core for {name}"
                asked.add(name)
                return getattr(self.whole, name)

        return Mesher

    def guard():
        meshers = {name: guarded(getattr(_core, name)) for name in ("FullWaveModel", "Structure")}
        meshers["mesh_of"] = lambda mesher, top: mesh_of(mesher.whole, top)
        empty_core("Antenna", "Rectangle", "Element", "lay_out_board", "most_parts", *meshers)
        for name, mesher in meshers.items():
            monkeypatch.setattr(_core, name, mesher)
        return asked

    return guard


def figures_of(pattern):
    cut = pattern.cut(0.5)
    return [
        *(pattern.gain, pattern.realized_gain, pattern.co, pattern.rhcp, pattern.axial_ratio),
        *(cut.directivity, cut.cross),
    ]


def solution_results(solution):
    axes = [0.4, 1.0], [0.5, 2.0]
    tuned = solution.with_circuit(networks={0: LINE})
    return [
        result
        for each in (solution, tuned)
        for result in (
            each.s_parameters(BAND),
            each.q(HERTZ),
            each.powers(HERTZ).radiated,
            each.total_efficiency(HERTZ),
            each.envelope_correlation(HERTZ),
            each.steer(HERTZ, 0.4, 0.5, polarization="rhcp"),
            *figures_of(each.pattern(HERTZ, *axes)),
        )
    ]


def model_results(model):
    resonance = model.resonance(FEED)
    return [
        *(resonance.frequency, resonance.q, resonance.efficiency),
        model.q_limits(),
        model.impedance(FEED),
        model.impedance_map([0.004, 1], [0, 0.01]),
        model.peak(feed=FEED).gain,
        *figures_of(model.pattern([0.4, 1.0], [0.5, 2.0], feed=FEED)),
        *solution_results(model.solve(BAND, FEED)),
    ]


def assert_all_close(results, expected, tolerance):
    for ours, theirs in zip(results, expected, strict=True):
        assert_close(ours, theirs, tolerance)


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda library: library.CavityModel(PLATE),
        lambda library: library.CavityModel(pf.SemicircularPifa(0.034, 0.002)),
        lambda library: library.LineModel(PLATE),
        lambda library: library.ModalModel(PLATE, 3),
    ],
    ids=["cavity", "semicircle", "line", "modal"],
)
def test_a_quick_model_and_its_solution_need_no_core(make, empty_core):
    def results(library):
        model = make(library)
        dips = model.solve(BAND, FEED).matches(vswr=50)
        return [*model_results(model), [match.frequency for match in dips]]

    expected = results(pf)
    empty_core()
    assert_all_close(results(reference), expected, 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("coupling", [True, False])
def test_an_array_and_its_solution_need_no_core(coupling, empty_core):
    model = pf.ModalModel(PLATE, 3)  # the core's, of which the reference makes a twin

    def results(library):
        array = library.Array(model, FEED, [(0, 0), (0.07, 0.01)], [0, 0.7], coupling)
        solution = array.solve(BAND)
        loaded = solution.with_circuit(loads={1: pf.Load(capacitance=1e-12)})
        return [
            array.steer(0.4, 0.5, polarization="co"),
            *figures_of(array.pattern([1, 1j], [0.4, 1.0], [0.5, 2.0])),
            *solution_results(solution),
            *figures_of(loaded.pattern(HERTZ, [0.4, 1.0], [0.5, 2.0])),
        ]

    expected = results(pf)
    empty_core()
    assert_all_close(results(reference), expected, 1e-6)


def test_the_functions_need_no_core(empty_core):
    def results(library):
        of_ohms = "vswr", "return_loss_db", "mismatch_loss_db", "reflection_coefficient"
        of_slot = "end_slot_conductance", "end_slot_susceptance"
        return [
            *(getattr(library, name)(30 + 20j) for name in of_ohms),
            *(getattr(library, name)(0.1, 0.002, 1e9) for name in of_slot),
            library.q_limits(0.5),
        ]

    expected = results(pf)
    empty_core()
    assert_all_close(results(reference), expected, 1e-10)


@pytest.mark.slow
def test_the_full_wave_model_takes_only_geometry_from_the_core(only_geometry):
    def results(library):
        with pytest.warns(pf.PifaWarning, match="refine"):
            model = library.FullWaveModel(pf.RectangularPifa(0.025, 0.02, 0.005), None, 0.5)
        tuned = model.solve(BAND, FEED).with_circuit(networks={0: LINE})
        return [*model_results(model), tuned.currents(HERTZ).current], tuned.mesh_error(HERTZ)

    expected, error = results(pf)
    asked = only_geometry()
    found, own_error = results(reference)
    assert_all_close(found, expected, 1e-4)
    assert own_error == pytest.approx(error, abs=1e-4)
    assert asked == GEOMETRY


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:refine = 0.5")
def test_a_lossy_board_with_a_dielectric_takes_only_geometry_from_the_core(only_geometry):
    plate = pf.RectangularPifa(0.006, 0.008, 0.003, 3, 0.02, 1e7, fill="plate")
    elements = [pf.Element(plate, pf.Feed(0, 0.002))]
    ohms = pf.Board(None, elements, 0.5).solve(BAND).impedance(HERTZ)
    only_geometry()
    solution = reference.Board(None, elements, 0.5).solve(BAND)
    assert solution.impedance(HERTZ) == pytest.approx(ohms, rel=0.01)
    powers = solution.powers(HERTZ)
    parts = powers.radiated, powers.metal, powers.dielectric
    assert min(parts) > 0
    assert sum(parts) == pytest.approx(powers.accepted, rel=1e-3)
    assert 0 < solution.pattern(HERTZ, [1.0], [0.5]).gain < solution.peak(HERTZ).gain
    assert isinstance(solution.with_circuit(networks={0: LINE}).model, reference.Structure)


def test_the_mesh_holds_no_loss_and_nothing_of_a_blocks_inside():
    block = pf.Block((0, 0.02), (0, 0.04), (0, 0.004), 4.4, 0.02)
    lossy, perfect = (
        _core.mesh_of(replace(PIFA, blocks=[block], conductivity=each)._engine, HERTZ)
        for each in (1e6, np.inf)
    )
    assert set(lossy) == MESH_TABLES
    assert set(lossy["blocks"][0]) == {"rings", "z", "permittivity", "frequency", "tolerance"}
    for name in "functions", "inductance":
        assert np.array_equal(lossy[name], perfect[name])
    (differing,) = np.flatnonzero((lossy["pieces"] != perfect["pieces"]).any(axis=0))
    assert set(lossy["pieces"][:, differing]) == {1e6, np.inf}
    pieces, functions = lossy["functions"][:, :2].astype(int).T
    assert lossy["pieces"][pieces, 21].all()  # only metal has basis functions
    assert len(set(functions)) < replace(PIFA, blocks=[block]).unknowns(HERTZ)


def test_the_reference_imports_no_scipy():
    for file in resources.files("pifa_fast.reference").iterdir():
        if file.name.endswith(".py"):
            for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    assert "scipy" not in ast.unparse(node).replace(".", " ").split()
