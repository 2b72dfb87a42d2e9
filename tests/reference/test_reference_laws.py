"""The reference's dielectrics and losses, against values that owe nothing to it or to the core."""

import numpy as np
import pytest
import skrf
from scipy.optimize import brentq
from scipy.special import ellipe, ellipk, jve
from skrf.media.mline import MLine

import pifa_fast as pf
from pifa_fast.reference.neumann import neumann_means
from pifa_fast.reference.pieces import Pieces
from pifa_fast.reference.prism import Prism
from support import ETA, C

COPPER = 5.8e7


def surface_resistance(hertz):
    return np.sqrt(np.pi * hertz * ETA / C / COPPER)


def prism_of(rings, height, permittivity=4, frequency=0):
    rest = {"z": (0, height), "permittivity": permittivity, "frequency": frequency, "tolerance": 0}
    (prism,) = Prism.parts_of([np.array(ring, float) for ring in rings], **rest)
    return prism


def box_series(size, first, second, terms=160):
    """The resistance between two rectangles in a box of 1 S/m, by its cosine modes."""
    rates = [np.arange(terms) * np.pi / side for side in size]

    def spectrum(spans):
        x, y, z = (
            np.cos(k * np.mean(span)) * np.sinc(k * np.ptp(span) / 2 / np.pi) * np.sqrt(1 + (k > 0))
            for k, span in zip(rates, spans, strict=True)
        )
        return x[:, None, None] * y[:, None] * z

    squares = sum(np.square(np.meshgrid(*rates, indexing="ij", sparse=True)[i]) for i in range(3))
    squares[0, 0, 0] = np.inf
    weights = (spectrum(first) - spectrum(second)) ** 2 / squares / np.prod(size)
    return 2 * weights.sum() - weights[: terms // 2, : terms // 2, : terms // 2].sum()  # Richardson


@pytest.mark.slow
@pytest.mark.parametrize("height", [0.5, 4])
def test_a_box_has_the_resistances_of_its_cosine_series(height):
    cells = [
        [(0, 1), (0, 0.5), (height, height)],  # in a corner of the top
        [(2, 3), (1, 2), (0, 0)],
        [(4, 4), (1, 2), (0, height / 2)],  # on a wall
        [(1, 2), (1.5, 1.5), (height / 4, height / 2)],  # inside
    ]
    corners = []
    for spans in np.array(cells):
        u, v = np.diag(np.ptp(spans, axis=1))[np.ptp(spans, axis=1) > 0]
        corners.append(spans[:, 0] + [0 * u, u, u + v, v])
    box = prism_of([[(0, 0), (4, 0), (4, 3), (0, 3)]], height)
    means = neumann_means(box, Pieces.flat(np.array(corners)), 1)
    for i, j in (0, 1), (1, 2), (2, 3):
        expected = box_series((4, 3, height), cells[i], cells[j])
        assert means[i, i] + means[j, j] - 2 * means[i, j] == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
def test_a_ring_has_the_resistance_of_a_coaxial_line():
    turns = np.exp(2j * np.pi * np.arange(24) / 24)
    ring = prism_of([np.c_[z.real, z.imag] for z in (3 * turns, turns[::-1])], 0.8)
    walls = ring.walls(ring.segments(), np.array(ring.z))
    amperes = np.where(np.linalg.norm(walls.centres[:, :2], axis=1) < 2, 1, -1) / 24
    ohms = amperes @ neumann_means(ring, walls, 1) @ amperes
    assert ohms == pytest.approx(np.log(3) / (2 * np.pi * 0.8), rel=0.005)


def test_the_permittivity_follows_the_frequency_as_in_scikit_rf():
    hertz = skrf.Frequency.from_f([1e6, 3e8, 2e10], unit="Hz")
    line = MLine(hertz, ep_r=4.4, tand=0.02, f_epr_tand=1e9, f_low=1e3, f_high=1e12)
    block = prism_of([[(0, 0), (1, 0), (0, 1)]], 1, 4.4 * (1 - 0.02j), 1e9)
    found = [block.permittivity_at(k) for k in hertz.w / C]
    assert found == pytest.approx(line.ep_r_f, rel=1e-9)


def bar_resistance(width, thickness):
    """Over R_s, of a lone rectangular conductor, by conformal mapping (Cockcroft)."""

    def side(m):
        return ellipe(m) - (1 - m) * ellipk(m)

    m = brentq(lambda m: side(1 - m) / side(m) - thickness / width, 0.4, 1 - 1e-12)
    return 2 * side(m) * (ellipk(m) + ellipk(1 - m)) / (np.pi**2 * width)


@pytest.mark.slow
@pytest.mark.parametrize("thickness", [35e-6, 0.4e-3], ids=["foil", "box"])
def test_a_dipole_has_the_resistance_of_its_cross_section(thickness):
    x, hertz = (-0.4e-3, 0.4e-3), 2.3e9
    arms = [pf.Sheet(x, y, 0, thickness=thickness) for y in [(-0.03, x[0]), (x[1], 0.03)]]
    if thickness > 1e-4:
        arms = [face for arm in arms for face in pf.Sheet.box(x, arm.y, (0, thickness))]
    dipole = pf.reference.Structure(arms, ports=[pf.Port(x, x, 0, "y")], conductivity=COPPER)
    found = dipole.currents(hertz)
    y, lengths = np.linspace(-0.03, 0.03, 2000)[:, None], np.ptp(found.cells[..., 1], axis=1)
    amperes = (abs(y - found.centres[:, 1]) < lengths / 2) @ (
        found.current[:, 1] * found.areas / np.maximum(lengths, 1e-9)
    )
    ohms = 2 * dipole.powers(hertz).metal / (0.06 * np.mean(abs(amperes) ** 2))
    expected = surface_resistance(hertz) * bar_resistance(0.8e-3, thickness)
    assert ohms == pytest.approx(expected, rel=0.05)


def series_ohms(line, hertz):
    return -1 / np.linalg.inv(line.impedance_matrix(hertz))[0, 1]


@pytest.mark.slow
def test_a_track_over_a_ground_has_the_resistance_of_wheelers_rule():
    width, height = 0.36e-3, 0.2e-3
    x, hertz, foil, step = (-width / 2, width / 2), 2e8, 35e-6, 1e-8

    def ohms(length):
        track = pf.Sheet(x, (0, length), height + foil / 2, thickness=foil)
        ports = [pf.Port(x, y, (0, height + foil / 2), "z") for y in (0, length)]
        line = pf.reference.Structure([track], (), ports, (), COPPER, infinite_ground=True)
        return series_ohms(line, hertz).real

    def impedance(recess):
        sizes = {"w": width - 2 * recess, "h": height + 2 * recess, "t": foil - 2 * recess}
        line = MLine(skrf.Frequency(1, 1, 1, "GHz"), **sizes, ep_r=1 + 1e-6, disp="none")
        return line.z0_characteristic.real.item()

    expected = surface_resistance(hertz) * (impedance(step) - impedance(0)) / (ETA * step)
    found = (ohms(16 * height) - ohms(8 * height)) / (8 * height)
    assert found == pytest.approx(expected, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("hertz", [6e6, 1e8])
def test_a_thin_wire_has_the_resistance_of_its_bessel_functions(hertz):
    radius, length, top = 5e-5, 0.004, pf.Sheet((-0.001, 0.005), (-0.001, 0.001), 0.004)
    ground = pf.Sheet(top.x, top.y, 0)
    loop = pf.reference.Structure(
        [pf.Sheet(each.x, each.y, each.z, conductivity=np.inf) for each in (ground, top)],
        ports=[pf.Port(0, 0, (0, length), "z", radius=radius)],
        vias=[pf.Via(0.004, 0, (0, length), radius)],
        conductivity=COPPER,
    )
    k = (1 - 1j) * surface_resistance(hertz) * COPPER
    per_metre = k * jve(0, k * radius) / (2 * np.pi * radius * COPPER * jve(1, k * radius))
    powers, ohms = loop.powers(hertz), loop.impedance(hertz)
    found = ohms.real * powers.metal / powers.accepted
    assert found == pytest.approx(2 * length * per_metre.real, rel=0.005)


@pytest.mark.slow
def test_a_probe_beside_a_wall_has_the_resistance_of_its_loop():
    height, radius, apart, hertz = 1e-3, 0.3e-3, 3e-3, 2e8
    plate = pf.RectangularPifa(0.02, 0.02, height, conductivity=COPPER)
    ohms = pf.reference.FullWaveModel(plate).impedance(pf.Feed(0, apart, radius), hertz)
    # Twice from a round electrode to a straight one; then the probe, and its image in the wall.
    squares = (2 * np.arccosh(apart / radius) + height / radius + height / apart) / (2 * np.pi)
    assert ohms.real == pytest.approx(surface_resistance(hertz) * squares, rel=0.1)
