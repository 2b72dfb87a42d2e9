"""`bounds` against values from elsewhere."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.constants import c, mu_0
from scipy.spatial import ConvexHull
from scipy.special import spherical_jn, spherical_yn

import pifa_fast as pf
from free_regions import END, PLATE, impedance_q, strip

RADIUS, KA = 0.02, 0.5
HERTZ = KA / RADIUS * c / (2 * math.pi)


# These three are extrapolated from uniform meshes of a separate solver of flat plates.
def test_a_plate_of_two_to_one():
    found = pf.bounds(pf.Structure([strip(0, 0.08)]), HERTZ * RADIUS / math.hypot(0.02, 0.04))
    assert found.q == pytest.approx(36.0, rel=0.03)
    assert (found.ka, found.efficiency) == (pytest.approx(0.5), 1)


@pytest.mark.parametrize(("depth", "q"), [(0.01, 10.6), (0.02, 7.4)])
@pytest.mark.parametrize("overlap", [0, 0.5, 1])
def test_the_end_of_a_plate_whether_the_region_abuts_or_overlaps_it(depth, q, overlap):
    board = pf.Structure([strip(0, 0.1 - (1 - overlap) * depth)])
    assert pf.bounds(board, 900e6, strip(0.1 - depth, 0.1)).q == pytest.approx(q, rel=0.03)


def test_the_present_antenna_in_the_region_changes_nothing():
    arm = [pf.Sheet((0, 0.002), (0.091, 0.1), 0), pf.Sheet((0, 0.038), (0.098, 0.1), 0)]
    port = pf.Port((0, 0.002), (0.09, 0.091), 0, "y")
    fed = pf.Structure([strip(0, 0.09), *arm], ports=[port])
    for region in END, (0, 0.04, 0.09, 0.1):
        assert pf.bounds(fed, 900e6, region).q == pytest.approx(10.6, rel=0.03)


def sphere(**named):
    """Of facets, with the volume of the true one."""
    turns = np.arange(60)
    z, phi = 1 - (2 * turns + 1) / turns.size, math.pi * (3 - math.sqrt(5)) * turns
    points = np.column_stack([np.sqrt(1 - z**2) * np.cos(phi), np.sqrt(1 - z**2) * np.sin(phi), z])
    hull = ConvexHull(points)
    points *= RADIUS * (4 * math.pi / 3 / hull.volume) ** (1 / 3)
    return pf.Structure([pf.Facet(points[each]) for each in hull.simplices], **named)


def mode_impedances(x):
    """Of the currents of TM₁ and TE₁ on a sphere, over that of free space."""
    hankel = spherical_jn(1, x) - 1j * spherical_yn(1, x)
    slope = spherical_jn(1, x, True) - 1j * spherical_yn(1, x, True)
    tm, te = hankel + x * slope, x * hankel
    return np.array([tm.real * tm, te.real * te])


@pytest.mark.slow
def test_a_sphere_has_the_resonant_sum_of_thals_two_modes():
    z = mode_impedances(KA)
    slope = (mode_impedances(1.0001 * KA) - mode_impedances(0.9999 * KA)).imag / 0.0002
    reactance = abs(z.imag / z.real)
    assert reactance == pytest.approx([11.334, 27.496], abs=1e-3)
    q = reactance[::-1] @ (slope / z.real) / (2 * reactance.sum())

    conductivity = 1e4
    found = pf.bounds(sphere(conductivity=conductivity), HERTZ)
    assert found.q == pytest.approx(q, rel=0.01)
    assert found.q > pf.q_limits(KA).tm_and_te
    surface_ohms = math.sqrt(math.pi * HERTZ * mu_0 / conductivity)
    lost_over_radiated = surface_ohms / (mu_0 * c * z[0].real)
    assert 1 / found.efficiency - 1 == pytest.approx(lost_over_radiated, rel=0.02)


@pytest.mark.slow
def test_a_region_that_is_only_a_feed_has_that_antennas_own_q_and_efficiency():
    """The arms, their lossy coils and their substrate all carry what the feed induces."""
    width, coil = (-2e-4, 2e-4), pf.Load(resistance=3, inductance=60e-9)
    spans = [(-0.03, -0.011), (-0.01, -2e-4), (2e-4, 0.01), (0.011, 0.03)]
    ports = [pf.Port(width, y, 0, "y", load=coil) for y in [(-0.011, -0.01), (0.01, 0.011)]]
    dipole = pf.Structure(
        [pf.Sheet(width, y, 0) for y in spans],
        [pf.Block((-0.003, 0.003), (-0.031, 0.031), (-0.001, 0), 4.4, 0.02)],
        [pf.Port(width, width, 0, "y"), *ports],
        conductivity=5.8e7,
    )
    found = pf.bounds(dipole, 900e6, pf.Sheet(width, width, 0))
    assert found.q == pytest.approx(impedance_q(dipole, 900e6), rel=0.05)
    assert found.efficiency == pytest.approx(dipole.efficiency(900e6), rel=0.03)


def test_an_infinite_ground_is_a_mirror():
    wall = pf.Sheet((0, 0.04), 0, (0, 0.02))
    half = pf.bounds(pf.Structure([wall], infinite_ground=True), 300e6)
    pair = pf.Structure([replace(wall, z=(-0.02, 0.02))])
    assert half.q == pytest.approx(pf.bounds(pair, 300e6).q, rel=0.01)


def test_the_optimal_current_radiates_one_watt():
    """A small plate radiates as an electric and a magnetic dipole."""
    hertz = 100e6
    found, k = pf.bounds(PLATE, hertz).currents, 2 * math.pi * hertz / c
    moments = found.current * found.areas[:, np.newaxis]
    electric = moments.sum(axis=0)
    magnetic = k * np.cross(found.centres - [0.02, 0.05, 0], moments).sum(axis=0) / 2
    squares = np.linalg.norm([electric, magnetic], axis=1) ** 2
    assert mu_0 * c * k**2 / (12 * math.pi) * squares.sum() == pytest.approx(1, rel=0.01)
    assert squares[1] > 0.05 * squares[0]  # the loop that tunes the dipole radiates too
