"""Each job beside its rivals, the reference, and the floor: numpy filling the same output.

Run `pytest bench`. A contender whose result differs from the library's fails.
"""

import math
from functools import partial

import numpy as np
import pytest

import best_numpy
import jobs
import modal_numpy
import one_by_one
import pifa_fast as pf
from array_rivals import ArrayRivals
from report import Table
from timing import checked_seconds

GRID = Table("pattern, 721 × 1441")
SCATTERED = Table("10⁶ scattered directions")
ONE_DIRECTION = Table("one direction")
POWER = Table("power at 1000 frequencies")
CAVITY_MAP = Table("cavity map, 1000 × 1000")
OTHER_MAP = Table("other maps, 1000 × 1000")
SWEEP = Table("build, and sweep 201 frequencies")
ARRAY = Table("uncoupled 32 × 32 on 181 × 361")

CAVITIES = ["cavity, rectangle", "cavity, semicircle"]
MODALS = [f"modal, {shape}{fed}" for fed in ("", ", fed") for shape in ("rectangle", "semicircle")]
MODAL_TOLERANCE = 1e-8  # that of the modal reference


def shape_of(model, growth=None):
    """For the rivals: by default the grown cavity."""
    antenna, growth = model.antenna, model.edge_extension if growth is None else growth
    if isinstance(antenna, pf.SemicircularPifa):
        return best_numpy.Semicircle(antenna.radius + growth)
    return best_numpy.Rectangle(antenna.length + growth, antenna.width + 2 * growth)


def variants(function, *arguments):
    """Which way to sines and cosines is faster depends on the processor."""
    ways = best_numpy.sincos_direct, best_numpy.sincos_by_tangent
    return [partial(function, *arguments, sincos) for sincos in ways]


def reference_of(job, name):
    return {"reference": [type(job)(name, library=pf.reference)]}


def scaled_reference(job, name, scale):
    """It would take minutes, so it is checked and timed on a smaller job, and scaled up."""
    ours, reference = (type(job)(name, scale, library) for library in (pf, pf.reference))
    expected = np.array(ours())
    seconds = checked_seconds(reference, expected, MODAL_TOLERANCE)
    return {"reference": seconds * np.size(job()) / expected.size}


@pytest.mark.parametrize("name", CAVITIES)
def test_cavity_grid(race, name):
    job = jobs.Grid(name)
    numpy = variants(shape_of(job.model).grid, job.k, job.theta, job.phi, job.out)
    race(GRID, name, job, {"best numpy": numpy} | reference_of(job, name), out=job.out)


@pytest.mark.parametrize("name", MODALS)
def test_modal_grid(race, name):
    job = jobs.Grid(name)
    race(GRID, name, job, {}, out=job.out, known=scaled_reference(job, name, 0.05))


@pytest.mark.parametrize("name", CAVITIES + MODALS)
def test_scattered(race, name):
    job, rivals, known = jobs.Scattered(name), {}, {}
    if name in CAVITIES:
        shape, arguments = shape_of(job.model), (job.k, job.theta, job.phi, job.out)
        loop = partial(one_by_one.numba_loop(shape), *arguments)
        loop()  # compiles it
        numpy = variants(shape.scattered, *arguments)
        rivals = {"best numpy": numpy, "plain numpy": numpy[:1], "Numba": [loop]}
        rivals |= reference_of(job, name)
    else:
        known = scaled_reference(job, name, 0.05)
    # θ is the quicker of the two arrays, as its angles are smaller.
    sine = {"`np.sin`": partial(np.sin, job.theta, out=np.empty(job.theta.size))}
    race(SCATTERED, name, job, rivals, out=job.out, yardsticks=sine, known=known)


@pytest.mark.parametrize("name", CAVITIES)
def test_one_direction(race, name):
    job = jobs.Job(name)
    fields = (one_by_one.scalar_field(shape_of(job.model), library) for library in (np, math))
    numpy, plain = (partial(field, job.k, 0.3, 0.4) for field in fields)
    reference = partial(pf.reference.CavityModel(job.model.antenna).far_field, 0.3, 0.4)
    rivals = {"best numpy": [numpy], "`math`": [plain], "reference": [reference]}
    race(ONE_DIRECTION, name, partial(job.model.far_field, 0.3, 0.4), rivals)


@pytest.mark.parametrize("name", MODALS[::2])
def test_one_modal_direction(race, name):
    job = jobs.Job(name)
    models = job.model, pf.reference.ModalModel(job.model.antenna)
    ours, reference = (partial(model.far_field, 0.3, 0.4, feed=job.feed) for model in models)
    race(ONE_DIRECTION, name, ours, {"reference": [reference]}, tolerance=MODAL_TOLERANCE)


@pytest.mark.parametrize("name", CAVITIES)
def test_cavity_power(race, name):
    job = jobs.Power(name)
    shape, k = shape_of(job.model), job.k * job.ratios
    rivals = {
        "numpy, each": variants(shape.power, k),
        "numpy, series": variants(shape.interpolated_power, k),
        "`dblquad`": [partial(one_by_one.dblquad_power, shape, k)],
    }
    race(POWER, name, job, rivals | reference_of(job, name))


@pytest.mark.parametrize("name", MODALS[::2])
def test_modal_power(race, name):
    job = jobs.Power(name)
    race(POWER, name, job, {}, known=scaled_reference(job, name, 0.04))


@pytest.mark.parametrize("name", CAVITIES)
def test_cavity_map(race, name):
    job = jobs.Map(name)
    model, (out,) = job.model, job.out
    unit = model.resonance().efficiency / (2 * model.radiated_power()) + 0j
    numpy = partial(shape_of(model).impedance_map, unit, shape_of(model, 0), job.x, job.y, out)
    race(CAVITY_MAP, name, job, {"best numpy": [numpy]} | reference_of(job, name), out=job.out)


def test_line_map(race):
    job = jobs.Map("line")
    antenna, frequency, k = job.model.antenna, job.frequency, job.k
    length, width, height = antenna.length, antenna.width, antenna.height
    slot = width, height, frequency
    rho = np.sqrt(1 - (length / (length + 2 * pf.edge_extension(*slot))) ** 2)
    end = pf.end_slot_conductance(*slot) + 1j * pf.end_slot_susceptance(*slot)
    side = pf.side_slot_admittance(length, height, frequency)
    along = 1 / pf.microstrip(width, height).impedance, k, end
    across = rho / pf.microstrip(length, height).impedance, rho * k, side
    rival = partial(best_numpy.line_map, shape_of(job.model, 0), along, across, job.x, job.y)
    numpy = [partial(rival, *job.out, in_real_arithmetic) for in_real_arithmetic in (True, False)]
    race(OTHER_MAP, "line", job, {"best numpy": numpy} | reference_of(job, "line"), out=job.out)


@pytest.mark.parametrize(
    ("name", "rival"),
    [
        ("modal, rectangle", modal_numpy.RectangleMap),
        ("modal, semicircle", modal_numpy.SemicircleMap),
        ("modal, shorting strip", modal_numpy.StripMap),
    ],
)
@pytest.mark.parametrize(("kind", "suffix"), [(jobs.Map, ""), (jobs.AskewMap, ", askew")])
def test_modal_map(race, name, rival, kind, suffix):
    job = kind(name)
    prepared = rival(pf.reference.ModalModel(job.model.antenna), job.frequency)
    rivals = {"best numpy": [partial(prepared, job.x, job.y, *job.out)]}
    known = scaled_reference(job, name, 0.002 if "strip" in name else 0.05)
    race(OTHER_MAP, name + suffix, job, rivals, out=job.out, known=known, tolerance=MODAL_TOLERANCE)


def test_modal_sweep(race):
    job = jobs.BuildAndSweep(MODALS[0])
    race(SWEEP, MODALS[0], job, reference_of(job, MODALS[0]))


@pytest.mark.parametrize("layout", [jobs.Lattice, jobs.Irregular])
def test_array(race, layout):
    job = layout(name := "modal, rectangle, fed")
    others, upsamplings = ArrayRivals(job), (1.25, 2.0)
    rivals = {
        "phased-array-modeling": [others.phased_array_modeling],
        "FINUFFT": [partial(others.finufft, each) for each in upsamplings],
        "FINUFFT, planned": [others.planned_finufft(each) for each in upsamplings],
    }
    rivals |= reference_of(job, name)
    race(ARRAY, layout.__name__.lower(), job, rivals, out=job.out, tolerance=MODAL_TOLERANCE)
