"""The core against numpy on the same mesh. The metal is perfect, and only their rules differ."""

import numpy as np
import pytest

import pifa_fast as pf
from support import assert_close, every_runtime, random_directions

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:refine = 0.5")]

SLOTTED = pf.RectangularPifa(
    0.02, 0.02, 0.005, thickness=2e-6, short_width=0.008,
    cutouts=[pf.Cutout((0.002, 0.01), (0.009, 0.012))],
)  # fmt: skip
PINNED = pf.RectangularPifa(0.02, 0.02, 0.005, short_width=0, pins=[pf.Pin(0.005, 0.002, 0.5e-3)])
DESIGNS = {
    "board": (SLOTTED, pf.Ground((-0.01, 0.01), (0, 0.04)), 0.5),
    "pin": (PINNED, None, 1),
    "thick semicircle": (pf.SemicircularPifa(0.03, 0.005, thickness=1e-3), None, 0.5),
}
FEED = pf.Feed(0.001, 0.004)


@pytest.fixture(scope="module", params=DESIGNS)
def reference(request):
    return pf.reference.FullWaveModel(*DESIGNS[request.param])


def core_of(reference):
    return pf.FullWaveModel(reference.antenna, reference.ground, reference.refine)


def test_sweeps_and_fields_agree_on_every_path(reference):
    frequency, directions = [0.2e9, 1.1e9, 2e9, 2.5e9], random_directions(2000)
    ohms = reference.impedance(FEED, frequency)
    field = reference.far_field(*directions, 2e9, feed=FEED)
    for _ in every_runtime((2,)):
        model = core_of(reference)
        assert model.impedance(FEED, frequency) == pytest.approx(ohms, rel=1e-4)
        assert_close(model.far_field(*directions, 2e9, feed=FEED), field, 1e-4)


def test_a_board_of_several_wavelengths_agrees_on_every_path():
    """It has several bands, whose terms are of another kind than on a small board."""
    design = pf.RectangularPifa(0.02, 0.02, 0.005), pf.Ground((-0.01, 0.01), (0, 0.2)), 0.5
    frequency = np.linspace(0.9e9, 3.6e9, 8)
    expected = pf.reflection_coefficient(
        pf.reference.FullWaveModel(*design).impedance(FEED, frequency)
    )
    for _ in every_runtime((2,)):
        assert_close(
            pf.reflection_coefficient(pf.FullWaveModel(*design).impedance(FEED, frequency)),
            expected,
            1e-4,
        )


def test_the_figures_agree(reference):
    def figures(model):
        found, peak = model.resonance(FEED), model.peak(2e9, feed=FEED)
        return [
            *(found.frequency, found.q, found.q_radiation, found.q_conductor, found.efficiency),
            *(peak.directivity, peak.gain, model.radiated_power(2e9, feed=FEED)),
            *(*model.q_limits(1e9), model.unknowns(FEED, 2e9)),
        ]

    assert figures(core_of(reference)) == pytest.approx(figures(reference), rel=1e-4)


def test_grids_and_currents_agree(reference):
    model, theta, phi = core_of(reference), np.linspace(0, np.pi, 37), np.linspace(0, 6, 50)
    ours, theirs = (each.pattern(theta, phi, 2e9, feed=FEED) for each in (model, reference))
    assert_close([ours.e_theta, ours.e_phi], [theirs.e_theta, theirs.e_phi], 1e-4)
    ours, theirs = model.currents(FEED, 2e9), reference.currents(FEED, 2e9)
    assert_close(ours.cells, theirs.cells)
    assert_close(ours.areas, theirs.areas)
    assert_close(ours.current, theirs.current, 1e-4)


def test_maps_and_the_mesh_error_agree():
    model, reference = pf.FullWaveModel(PINNED), pf.reference.FullWaveModel(PINNED)
    axes = [0.005, 0.02], [0.002, 0.01]
    assert_close(model.impedance_map(*axes, 2e9), reference.impedance_map(*axes, 2e9), 1e-4)
    assert model.mesh_error(FEED, 2.1e9) == pytest.approx(
        reference.mesh_error(FEED, 2.1e9), abs=1e-4
    )
