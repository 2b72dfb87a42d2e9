"""The full-wave solver beside other solvers, and its calls beside each other.

Each job starts from the geometry, unless it says that the model is solved.
"""

import importlib.util
import itertools
import shutil
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
import scipy.linalg

import moment_rivals
import openems_rival
import pifa_fast as pf
from cases import Drawn, ModalPifa, Pifa
from pifa_fast import _core
from report import Table, duration
from timing import best_times, seconds_of

REFERENCE = Table("a board, from its geometry")
OPENEMS = Table("beside openEMS")
MOMENTS = Table("`handset`, one frequency")
CALLS = Table("board")
FACTORS = Table("symmetric solve")
MESHING = Table("a ground of 5000 points")

WHOLE_JOBS = {
    "`handset`": (Pifa, "boards/handset"),
    "`module-corner`": (Pifa, "boards/module-corner"),
    "`printed-ifa`": (Drawn, "structures/printed-ifa"),
    "`rect-air-thick`, modal": (ModalPifa, "rect-air-thick"),
}


def test_reference(race):
    case = Pifa("boards/handset")

    def sweep(library):
        return case.model(library).impedance(case.feed, case.frequency[::10])

    rivals = {"reference": [lambda: sweep(pf.reference)]}
    race(REFERENCE, "`handset`, 21 frequencies", lambda: sweep(pf), rivals, tolerance=1e-4)


@pytest.mark.parametrize("name", WHOLE_JOBS)
def test_beside_openems(name, timed, record, openems_python, tmp_path):
    kind, path = WHOLE_JOBS[name]
    case = kind(path)
    error = case.error(case.whole_job())
    assert error < 0.05
    if not (timed and openems_python):
        return
    turns = [("ours", case.whole_job, 2)]
    before = best_times(turns, 4)["ours"]
    run = openems_rival.as_accurate(openems_rival.runs(case, openems_python, tmp_path), error)
    ours = min(before, best_times(turns, 4)["ours"])
    figures = {"time": duration(ours), "error": error, "its cells": run.cells}
    figures |= {"its time": duration(run.seconds), "its error": run.error}
    record(OPENEMS, name, figures | {"openEMS": run.seconds / ours})


@pytest.mark.filterwarnings("ignore")  # of the rivals and their compilers
def test_beside_other_moment_methods(timed, record):
    case = Pifa("boards/handset")
    match = abs(case.s11).argmin()
    checked = [match, match - 15, match + 15]

    def ours(frequency):
        return case.model().impedance(case.feed, frequency)

    contenders = {"pifa_fast": ours}
    for cell in (10, 5, 2.5)[: 3 if timed else 1] if shutil.which("nec2c") else ():
        contenders[f"nec2c, {cell} mm"] = partial(moment_rivals.nec2c, case, cell / 1e3)
    for cell in (20, 10) if timed and importlib.util.find_spec("bempp_cl") else ():
        contenders[f"bempp-cl, {cell} mm"] = partial(moment_rivals.bempp, case, cell / 1e3)
    errors = {}
    for name, impedance in contenders.items():
        ohms = [impedance(frequency) for frequency in case.frequency[checked]]
        errors[name] = case.error(pf.reflection_coefficient(ohms), checked)
        assert errors[name] < 0.5
    if not timed:
        return
    calls = {name: partial(each, case.frequency[match]) for name, each in contenders.items()}
    times = {name: min(seconds_of(call) for _ in range(3)) for name, call in calls.items()}
    times |= best_times([("pifa_fast", calls["pifa_fast"], 1)], 3)
    for name, seconds in times.items():
        figures = {"time": duration(seconds), "error": errors[name]}
        record(MOMENTS, name, figures | {"÷ pifa_fast": seconds / times["pifa_fast"]})


@pytest.mark.parametrize("name", ["handset", "module-corner", "carrier"])
def test_calls_beside_each_other(name, timed, record):
    case = Pifa(f"boards/{name}")
    feed, hertz, half = case.feed, case.pattern_frequency, case.antenna.width / 2
    swept, factorised = case.model(), case.model()
    places = (feed.y + 2e-3 * (n * 0.618034 % 1) for n in itertools.count())  # never one twice
    x, y = np.linspace(-half, half, 200), np.linspace(0, case.antenna.length, 200)
    out = np.zeros((721, 1441), complex), np.zeros((721, 1441), complex)
    matrix = np.random.default_rng(0).normal(size=(2000, 2000, 2)) @ [1, 1j]

    def one_point(model):
        return model.impedance_map([feed.x], [next(places)], hertz, probe_radius=feed.radius)

    assert one_point(factorised) == pytest.approx(swept.impedance(feed, hertz), rel=1e-5)
    if not timed:
        return
    calls = {
        "sweep": case.sweep,
        "solve": lambda: np.linalg.solve(matrix, matrix[0]),
        "map": lambda: case.model().impedance_map(x, y, hertz),
        "next sweep": lambda: swept.impedance(replace(feed, y=next(places)), case.frequency),
        "point": lambda: one_point(case.model()),
        "next point": lambda: one_point(factorised),
        "pattern": case.fine_pattern(out),
        "floor": lambda: [array.fill(1 + 1j) for array in out],
    }
    times = best_times([(key, call, 1) for key, call in calls.items()], 10, rounds=6)
    ratios = {
        "sweep ÷ `np.linalg.solve`": ("sweep", "solve"),
        "map ÷ sweep": ("map", "sweep"),
        "next feed, sweep": ("next sweep", "sweep"),
        "next feed, one frequency": ("next point", "point"),
        "pattern ÷ floor": ("pattern", "floor"),
    }
    figures = {column: times[above] / times[below] for column, (above, below) in ratios.items()}
    record(CALLS, f"`{name}`", {"sweep": duration(times["sweep"])} | figures)


@pytest.mark.parametrize("substrate", [False, True])
def test_meshing_beside_the_solve(substrate, timed, record):
    """A plate over a round ground with twelve scallops."""
    angles = np.linspace(0, 2 * np.pi, 5000 if timed else 100, endpoint=False)
    outline = 0.04 * (1 + 0.1 * np.cos(12 * angles)) * np.array([np.cos(angles), np.sin(angles)])
    sheets = [pf.Polygon(outline.T, 0), pf.Sheet((-0.01, 0.01), (-0.01, 0.01), 0.004)]
    blocks = [pf.Prism(outline.T, (-0.001, 0), 2.2)] * substrate
    ports, hertz = [pf.Port(0.005, 0, (0, 0.004), "z", radius=3e-4)], np.linspace(2e9, 3e9, 201)
    unknowns = pf.Structure(sheets, blocks, ports).unknowns(hertz[-1])
    if not timed:
        return
    calls = {
        "mesh": lambda: pf.Structure(sheets, blocks, ports).unknowns(hertz[-1]),
        "whole": lambda: pf.Structure(sheets, blocks, ports).s_parameters(hertz),
    }
    times = best_times([(key, call, 1) for key, call in calls.items()], 5, rounds=2)
    figures = {"unknowns": unknowns, "mesh": duration(times["mesh"])}
    figures["mesh ÷ sweep"] = times["mesh"] / (times["whole"] - times["mesh"])
    record(MESHING, "on a substrate" if substrate else "in air", figures)


@pytest.mark.parametrize("size", [400, 2000])
@pytest.mark.parametrize("kind", ["real", "complex"])
def test_factorisation(race, timed, kind, size):
    size = size if timed else size // 10
    parts = np.random.default_rng(0).normal(size=(size, size, 2))
    matrix = parts @ ([1, 0.0] if kind == "real" else [1, 1j])
    matrix += matrix.T + np.diag(4 * np.sqrt(size) * (-1) ** np.arange(size))
    column = matrix[:, :1] ** 2
    symmetric, general, room = scipy.linalg.get_lapack_funcs(
        ("sysv", "gesv", "sysv_lwork"), [matrix]
    )
    work = int(room(size)[0].real)
    rivals = {
        "`sysv`": [
            lambda lower=lower: symmetric(matrix.T, column, work, lower)[2] for lower in (0, 1)
        ],
        "`gesv`": [lambda: general(matrix.T, column)[2]],
    }
    # A sweep factors a real matrix, and a feed map a complex one.
    solve = _core.solve_in_tiles if kind == "real" else _core.solve_complex_symmetric
    ours = partial(solve, matrix, column)
    race(FACTORS, f"{kind}, {size}", ours, rivals)
