"""Each job beside the reference, the best numpy, and the floor: numpy filling the same output.

Run `pytest bench`. A contender whose result differs from the library's fails.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pytest

import best_numpy
import pifa_fast as pf


@dataclass
class Case:
    name: str
    model: pf.CavityModel
    plate: best_numpy.Shape
    cavity: best_numpy.Shape
    size: float  # the plate's length, and half its width

    @property
    def k(self):
        return 2 * np.pi * self.model.resonance().frequency / 299_792_458

    def libraries(self, job):
        """job(model) for the core and for the reference."""
        return partial(job, self.model), partial(job, pf.reference.CavityModel(self.model.antenna))


@pytest.fixture(params=["rectangle", "semicircle"])
def case(request):
    if request.param == "rectangle":
        model = pf.CavityModel(pf.RectangularPifa(0.074, 0.148, 0.001))
        growth = model.edge_extension
        cavity = best_numpy.Rectangle(0.074 + growth, 0.148 + 2 * growth)
        return Case(request.param, model, best_numpy.Rectangle(0.074, 0.148), cavity, 0.074)
    model = pf.CavityModel(pf.SemicircularPifa(0.09, 0.001))
    cavity = best_numpy.Semicircle(0.09 + model.edge_extension)
    return Case(request.param, model, best_numpy.Semicircle(0.09), cavity, 0.09)


def variants(function, *arguments):
    """Which way to sines and cosines is faster depends on the processor."""
    ways = best_numpy.sincos_direct, best_numpy.sincos_by_tangent
    return [partial(function, *arguments, sincos) for sincos in ways]


def empty_pair(shape):
    return np.zeros(shape, complex), np.zeros(shape, complex)


def test_grid(race, case):
    theta, phi = np.linspace(0, np.pi / 2, 721), np.linspace(0, 2 * np.pi, 1441)
    out = empty_pair((721, 1441))

    def job(model):
        model.pattern(theta, phi, out=out)
        return out

    numpy = variants(case.cavity.grid, case.k, theta, phi, out)
    race(f"pattern, 721 × 1441, {case.name}", *case.libraries(job), numpy, out)


def test_scattered(race, case):
    rng = np.random.default_rng(0)
    theta, phi = np.arccos(rng.random(10**6)), 2 * np.pi * rng.random(10**6)
    out = empty_pair(10**6)
    race(
        f"10⁶ scattered directions, {case.name}",
        *case.libraries(lambda model: model.far_field(theta, phi, out=out)),
        variants(case.cavity.scattered, case.k, theta, phi, out),
        out,
    )


def test_power(race, case):
    ratio = np.linspace(0.8, 1.2, 1000)
    frequency = ratio * case.model.resonance().frequency
    race(
        f"power at 1000 frequencies, {case.name}",
        *case.libraries(lambda model: model.radiated_power(frequency)),
        variants(case.cavity.power, ratio * case.k),
    )


def test_impedance_map(race, case):
    x, y = np.linspace(-case.size, case.size, 1000), np.linspace(0, case.size, 1000)
    out = np.zeros((1000, 1000), complex)
    unit = case.model.resonance().efficiency / (2 * case.model.radiated_power()) + 0j
    race(
        f"impedance map, 1000 × 1000, {case.name}",
        *case.libraries(lambda model: model.impedance_map(x, y, out=out)),
        [partial(case.cavity.impedance_map, unit, case.plate, x, y, out)],
        [out],
    )


def test_line_map(race):
    length, width, height, frequency = 0.074, 0.148, 0.001, 0.98e9
    antenna = pf.RectangularPifa(length, width, height)
    x, y = np.linspace(-width / 2, width / 2, 1000), np.linspace(0, length, 1000)
    out = np.zeros((1000, 1000), complex)

    k, extension = 2 * np.pi * frequency / 299_792_458, pf.edge_extension(width, height, frequency)
    rho = np.sqrt(1 - (length / (length + 2 * extension)) ** 2)
    slot = width, height, frequency
    end = pf.end_slot_conductance(*slot) + 1j * pf.end_slot_susceptance(*slot)
    side = pf.side_slot_admittance(length, height, frequency)
    along = 1 / pf.microstrip(width, height).impedance, k, end
    across = rho / pf.microstrip(length, height).impedance, rho * k, side
    rival = partial(best_numpy.line_map, best_numpy.Rectangle(length, width), along, across, x, y)
    race(
        "impedance map, 1000 × 1000, three-slot line model",
        *(
            partial(library.LineModel(antenna).impedance_map, x, y, frequency, out=out)
            for library in (pf, pf.reference)
        ),
        [partial(rival, out, in_real_arithmetic) for in_real_arithmetic in (True, False)],
        [out],
    )


MODAL = {
    "rectangle": pf.RectangularPifa(0.074, 0.148, 0.001),
    "semicircle": pf.SemicircularPifa(0.074, 0.001),
    "shorting strip": pf.RectangularPifa(0.074, 0.148, 0.004, short_width=0.03),
}


@pytest.mark.parametrize("name", MODAL)
def test_modal_map(race, name):
    model, reference = pf.ModalModel(MODAL[name]), pf.reference.ModalModel(MODAL[name])
    x, y = np.linspace(-0.074, 0.074, 1000), np.linspace(0, 0.074, 1000)
    out = np.zeros((1000, 1000), complex)
    # The reference would take minutes over the whole map.
    expected = reference.impedance_map(x[::37], y[::37])
    sampled = model.impedance_map(x, y)[::37, ::37]
    np.testing.assert_allclose(sampled, expected, rtol=0, atol=1e-8 * np.nanmax(abs(expected)))
    job = partial(model.impedance_map, x, y, out=out)
    race(f"impedance map, 1000 × 1000, modal {name}", job, None, [], [out])


def test_modal_sweep(race, openems_seconds):
    """The case rect-air-thick of tests/data/openems."""
    antenna, feed = pf.RectangularPifa(0.07, 0.146, 0.0075), pf.Feed(0, 0.035, 0.000744375)
    frequency = np.linspace(0.75e9, 1.12e9, 201)
    race(
        "modal model: build, and sweep 201 frequencies",
        *(
            partial(lambda library: library.ModalModel(antenna).impedance(feed, frequency), library)
            for library in (pf, pf.reference)
        ),
        [],
        openems=openems_seconds,
    )
