"""Characteristic numbers and Q against closed forms, and against an independent solver's plates."""

import math

import numpy as np
import pytest
from scipy.spatial import ConvexHull
from scipy.special import spherical_jn, spherical_yn

import pifa_fast as pf

HERTZ_PER_WAVENUMBER = 299792458 / (2 * math.pi)
RADIUS = 0.05
PHONE = pf.Structure([pf.Sheet((0, 0.04), (0, 0.1), 0)])
SPECK = pf.Sheet((0, 2e-4), (0, 2e-4), 0.02)  # a structure must have some metal


def sphere(corners):
    """Of triangles, with the true sphere's volume."""
    steps = np.arange(corners) + 0.5
    z, turns = 1 - 2 * steps / corners, np.pi * (1 + 5**0.5) * steps
    points = np.column_stack([*(np.sqrt(1 - z**2) * [np.cos(turns), np.sin(turns)]), z])
    hull = ConvexHull(points)
    points *= RADIUS * (4 / 3 * np.pi / hull.volume) ** (1 / 3)
    return pf.Structure([pf.Facet(points[each]) for each in hull.simplices])


def spherical_mode(kind, order, ka):
    """λ and Q of a current on a sphere, whose impedance is u·(u − jv) for Riccati's functions."""

    def riccati(x):
        functions = spherical_jn, spherical_yn
        return [x * f(order, x, kind == "TM") + (kind == "TM") * f(order, x) for f in functions]

    u, v = riccati(ka)
    slope = -(np.prod(riccati(ka * 1.0001)) - np.prod(riccati(ka * 0.9999))) / 0.0002
    return -v / u, (slope + abs(u * v)) / (2 * u**2)


def test_a_small_plate_has_the_numbers_of_a_converged_solver():
    """They are extrapolated from three meshes of a numpy solver that shares nothing with ours."""
    plate = pf.Structure([pf.Sheet((0, 0.1), (0, 0.05), 0)])
    modes = pf.characteristic_modes(plate, 0.5 / math.hypot(0.05, 0.025) * HERTZ_PER_WAVENUMBER)
    assert modes.values.shape == (6,)
    assert modes.values[:3] == pytest.approx([-37.2, -115, 187], rel=0.03)
    assert (np.diff(abs(modes.values)) > 0).all()
    assert modes.q.min() > 36.0  # the least of any current on it


@pytest.mark.slow
def test_a_phones_board_resonates_lengthwise_where_that_solver_says():
    modes = pf.characteristic_modes(PHONE, [1e9, 2e9, 3.1e9])
    assert [each.frequency for each in modes.resonances] == pytest.approx([1311e6, 2943e6], 0.01)
    for halves, (mode, frequency, _) in enumerate(modes.resonances, 1):
        found = modes.currents(mode)
        wave = found.areas * np.sin(halves * np.pi * found.centres[:, 1] / 0.1)
        along = found.current[:, 1].real
        assert found.frequency == frequency
        assert abs(wave @ along) > 0.95 * abs(wave) @ abs(along)


def test_a_sphere_of_facets_has_the_closed_forms_numbers_and_q():
    modes = pf.characteristic_modes(sphere(42), 0.5 / RADIUS * HERTZ_PER_WAVENUMBER, 11)
    known = [spherical_mode(*each, 0.5) for each in [("TM", 1), ("TE", 1), ("TM", 2)]]
    values, q = np.repeat(known, [3, 3, 5], axis=0).T
    assert values[[0, 3]] == pytest.approx([-11.334, 27.496], abs=1e-3)
    assert modes.values == pytest.approx(values, rel=0.03)
    assert modes.q == pytest.approx(q, rel=0.03)
    assert modes.pattern(3).peak.directivity == pytest.approx(1.5, rel=0.005)


@pytest.mark.slow
def test_the_resonance_inside_a_box_is_told_and_is_none_of_its_modes():
    box = pf.Structure(pf.Sheet.box((0, 0.04), (0, 0.04), (0, 0.004)))
    inside = math.pi * math.hypot(1 / 0.04, 1 / 0.04) * HERTZ_PER_WAVENUMBER
    with pytest.warns(pf.PifaWarning, match=r"at 5\.[23]\d* to 5\.3\d* GHz .* inside closed metal"):
        modes = pf.characteristic_modes(box, inside * np.array([0.99, 1.01]), 3)
    assert not modes.resonances
    assert modes.values[0] == pytest.approx(modes.values[1], abs=0.1)


def test_a_small_dielectric_has_the_numbers_of_its_polarizabilities():
    """A dipole of polarizability α has λ = −6π/(k³α).

    The mean of the three electric ones is the sphere's, to the second order in ε − 1. The magnetic
    one is that of the eddy currents in a cylinder.
    """
    radius, height, eps_r, k = 0.01, 0.01, 1.2, 6.0
    turns = np.arange(24) * np.pi / 12
    ring = radius / math.sqrt(np.sinc(1 / 12)) * np.column_stack([np.cos(turns), np.sin(turns)])
    puck = pf.Structure([SPECK], [pf.Prism(ring, (0, height), eps_r, tan_delta=0.001)])
    found = -6 * np.pi / k**3 / pf.characteristic_modes(puck, k * HERTZ_PER_WAVENUMBER, 4).values
    volume = np.pi * radius**2 * height
    assert found[:3].mean() == pytest.approx(3 * volume * (eps_r - 1) / (eps_r + 2), rel=0.005)
    assert found[3] == pytest.approx(k**2 * (eps_r - 1) * volume * radius**2 / 8, rel=0.05)


def test_an_infinite_ground_keeps_the_modes_that_are_their_own_image():
    width = (-0.005, 0.005)
    standing = pf.Structure([pf.Sheet(width, 0, (0, 0.05))], infinite_ground=True)
    half = pf.characteristic_modes(standing, 1e9, 1)
    whole = pf.characteristic_modes(pf.Structure([pf.Sheet(width, 0, (-0.05, 0.05))]), 1e9, 1)
    assert half.values == pytest.approx(whole.values, rel=0.03)
    above, free = (each.pattern().directivity for each in (half, whole))
    assert above[:91] == pytest.approx(2 * free[:91], abs=0.01)
    assert not above[91:].any()
