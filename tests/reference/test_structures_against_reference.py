"""Structures on the same mesh. Dielectrics and losses are by other methods in the reference."""

from dataclasses import fields, replace

import numpy as np
import pytest

import pifa_fast as pf
from structures import PAIR, PIFA, block, port, sheet
from support import assert_close

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore:refine = 0.")]

DIPOLE = pf.Structure(
    [sheet((-1, 1), y, 0) for y in [(-15, -1), (1, 15)]], ports=[port((-1, 1), (-1, 1), 0, "y")]
)


def twin_of(structure):
    arguments = {field.name: getattr(structure, field.name) for field in fields(structure)}
    return pf.reference.Structure(**arguments)


def turned(points, angle=0.5):
    """From millimetres, about z."""
    points = 1e-3 * np.array(points, float)
    plan = (points[:, 0] + 1j * points[:, 1]) * np.exp(1j * angle)
    return np.column_stack([plan.real, plan.imag, points[:, 2:]])


def bow_tie(**more):
    arms = [pf.Polygon(turned([(-1, s), (1, s), (3, 10 * s), (-3, 10 * s)]), 0) for s in (1, -1)]
    return pf.Structure(arms, ports=[pf.StripPort(*turned([(0, -1, 0), (0, 1, 0)]), 2e-3)], **more)


def test_a_turned_polygon_and_a_facet_agree_closely():
    flat = bow_tie()
    wing = pf.Facet(turned([(-3, 10, 0), (3, 10, 0), (1, 14, 5), (-2, 14, 5)]))
    structure = replace(flat, sheets=[*flat.sheets, wing])
    ours, theirs = (each.solve((4e9, 5e9)) for each in (structure, twin_of(structure)))
    assert ours.impedance(4e9) == pytest.approx(theirs.impedance(4e9), rel=1e-4)
    patterns = [each.pattern(4e9, [0.4, 2], [0.5, 4]) for each in (ours, theirs)]
    assert_close(*([each.e_theta, each.e_phi] for each in patterns), 1e-4)
    assert_close(ours.currents(4e9).cells, theirs.currents(4e9).cells)
    assert_close(ours.currents(4e9).current, theirs.currents(4e9).current, 1e-4)


def test_ports_vias_and_loads_in_air_agree_closely():
    probe = port(8, 12, (0, 4), "z", radius=0.3e-3, load=pf.Load(capacitance=0.3e-12))
    via = pf.Via(0.002, 0.003, (0, 0.004), 0.3e-3)
    structure = replace(PAIR, ports=[probe, *PAIR.ports], vias=[via], refine=0.5)
    ours, theirs = (each.solve((2e9, 3e9)) for each in (structure, twin_of(structure)))
    assert_close(ours.s_parameters([2e9, 3e9]), theirs.s_parameters([2e9, 3e9]), 1e-4)
    assert ours.powers(3e9).radiated == pytest.approx(theirs.powers(3e9).radiated, rel=1e-4)
    patterns = [each.pattern(3e9, [0.4, 2], [0.5, 4], [1, 1j]) for each in (ours, theirs)]
    assert_close(*([each.e_theta, each.e_phi] for each in patterns), 1e-4)
    assert_close(ours.currents(3e9).current, theirs.currents(3e9).current, 1e-4)


def test_the_reference_refuses_a_frequency_that_rounding_would_swamp():
    with pytest.raises(ValueError, match="rounding swamps"):
        twin_of(replace(DIPOLE, refine=0.5)).impedance(1e3)


PRISM = pf.Prism(
    turned([(-4, -11), (4, -11), (2, 0), (5, 12), (-4, 11)]), (-0.0016, 0), 4.4, 0.03,
    holes=[turned([(-3, -2), (-1.5, 0), (-3, 2)])], frequency=1e6,
)  # fmt: skip
DIELECTRICS = {
    "dispersive prism with a hole": (lambda: bow_tie(blocks=[PRISM]), (3.5e9, 5e9)),
    "probe through two": (
        lambda: pf.Structure(
            [sheet((0, 6), (0, 14), 3), sheet((0, 6), 0, (0, 3))],
            [block((0, 6), (0, 16), (0, 2), 4.4, 0.02), block((0, 6), (0, 16), (2, 3), 2, 0.01)],
            [port(3, 2, (0, 3), "z", radius=0.3e-3)],
            infinite_ground=True,
            refine=0.6,
        ),
        (2e9, 3.5e9),
    ),
}


@pytest.mark.parametrize("name", DIELECTRICS)
def test_a_dip_and_the_loss_in_dielectrics_agree(name):
    make, band = DIELECTRICS[name]
    structure = make()
    ours, theirs = structure.solve(band), twin_of(structure).solve(band)
    sweep = np.linspace(*band, 201)
    dip = sweep[abs(ours.s_parameters(sweep)).argmin()]
    assert band[0] < dip < band[1]
    below, ohms, above = ours.impedance(dip * np.array([0.999, 1, 1.001]))
    shift = 0.002 * (theirs.impedance(dip) - ohms) / (above - below)
    assert abs(shift) < 0.003
    own, other = ours.powers(dip), theirs.powers(dip)
    assert own.dielectric / own.accepted == pytest.approx(other.dielectric / other.accepted, 0.02)
    assert other.radiated + other.dielectric == pytest.approx(other.accepted, rel=1e-4)


@pytest.mark.parametrize(
    ("structure", "hertz"),
    [(DIPOLE, 4.5e9), (bow_tie(), 5e9), (PIFA, 3e9)],
    ids=["strip", "bow tie", "pifa"],
)
def test_the_loss_in_metal_agrees_as_closely_as_two_models_can(structure, hertz):
    copper = replace(structure, conductivity=5.8e7)
    ours, theirs = copper.powers(hertz), twin_of(copper).powers(hertz)
    assert ours.metal == pytest.approx(theirs.metal, rel=0.1)
