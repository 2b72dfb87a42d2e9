"""A foil's thickness, loss and solder mask, against boundary elements in a cross-section."""

import math
from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from boundary_elements import line_constants
from support import ETA

HERTZ, COPPER, FOIL, MASK = 2e8, 5.8e7, 35e-6, 20e-6
OMEGA, LIGHT = 2 * np.pi * HERTZ, 299792458.0
SURFACE_OHMS = math.sqrt(OMEGA * ETA / LIGHT / (2 * COPPER))
MASK_EPS = 3.8 * (1 - 0.02j)


def constants_of(line_of, length, ports_agree=True):
    """Z₀, the complex ε_eff and R′/R_s, from the difference of two short lines."""
    found = []
    for each in length, 2 * length:
        s = line_of(each).s_parameters([HERTZ])[0]
        y = np.linalg.solve(np.eye(2) + s, np.eye(2) - s) / 50
        across = y[0, 1] if ports_agree else -y[0, 1]
        series, shunt = -1 / across, y[0, 0] + y[1, 1] + 2 * across  # of its pi network
        phase = np.arccosh(1 + series * shunt / 2)
        found.append((series * phase / np.sinh(phase), shunt * phase / 2 / np.tanh(phase / 2)))
    series, shunt = np.diff(found, axis=0)[0] / length
    henries, farads = (series.imag - series.real) / OMEGA, shunt / (1j * OMEGA)
    return math.sqrt(henries / farads.real), henries * farads * LIGHT**2, series.real / SURFACE_OHMS


def masked(metals, span):
    """A conformal coat, over a face at z = 0."""
    covers = [((low - MASK, high + MASK), (0, top + MASK)) for (low, high), (_, top) in metals]
    return [(each, MASK_EPS) for each in [(span, (0, MASK)), *covers]]


def assert_agree(found, true, resistance=0.05):
    assert found[0] == pytest.approx(true[0], rel=0.02)
    assert found[1].real == pytest.approx(true[1].real, rel=0.02)
    assert found[2] == pytest.approx(true[2], rel=resistance)


def test_the_boundary_elements_give_a_square_bar_s_exact_loss_and_a_microstrip_s_impedance():
    bar, far = ((0, 2e-3), (0, 2e-3)), ((0.2, 0.21), (0.2, 0.21))
    assert line_constants([bar, far], [1, 0], lossy=[0])[2] == pytest.approx(500 / np.pi, rel=5e-3)
    wide = (-0.03, 0.03)
    metals = [((-1e-3, 1e-3), (0, 0)), (wide, (-1.1e-3, -1e-3))]
    ohms, eps, _ = line_constants(metals, [1, 0], [((wide, (-1e-3, 0)), 4.4)], lossy=[1])
    formula = pf.microstrip(2e-3, 1e-3, 4.4)
    assert (ohms, eps) == pytest.approx((formula.impedance, formula.eps_effective), rel=5e-3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("width", "height", "thickness", "mask"),
    [
        (0.17e-3, 0.1e-3, FOIL, False),
        (0.17e-3, 0.1e-3, FOIL, True),
        (2e-3, 0.2e-3, FOIL, False),
        (0.05e-3, 0.2e-3, 100e-6, False),
    ],
)
def test_a_microstrip_has_the_constants_of_its_cross_section(width, height, thickness, mask):
    x, wide = (-width / 2, width / 2), (-width / 2 - 6 * height, width / 2 + 6 * height)

    def line_of(length):
        long = (-3 * height, length + 3 * height)
        sheets = [pf.Sheet(x, (0, length), 0, thickness=thickness), pf.Sheet(wide, long, -height)]
        blocks = [pf.Block(wide, long, (-height, 0), 4.4)]
        blocks += [pf.Block(wide, long, (0, MASK), 3.8, 0.02)] * mask
        ports = [pf.Port(x, y, (-height, 0), "z") for y in (0, length)]
        return pf.Structure(sheets, blocks, ports, conductivity=COPPER)

    metals = [(x, (0, thickness)), (wide, (-height - FOIL, -height))]
    fills = [((wide, (-height, 0)), 4.4), *masked(metals[:1], wide) * mask]
    found, true = constants_of(line_of, 8 * height + 0.002), line_constants(metals, [1, 0], fills)
    assert_agree(found, true)
    if mask:
        assert found[1].imag == pytest.approx(true[1].imag, rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("thickness", "mask"), [(70e-6, False), (FOIL, True)])
def test_a_coplanar_line_has_the_constants_of_its_cross_section(thickness, mask):
    x, slots, wide, gap, depth = (-15e-5, 15e-5), (-25e-5, 25e-5), (-0.003, 0.003), 1e-4, (-8e-4, 0)

    def line_of(length):
        long, hole = (-0.002, length + 0.002), pf.Cutout(slots, (-2 * gap, length + 2 * gap))
        sheets = [
            pf.Sheet(x, (0, length), 0, thickness=thickness),
            pf.Sheet(wide, long, 0, thickness=thickness, cutouts=[hole]),
        ]
        blocks = [pf.Block(wide, long, depth, 4.4)]
        blocks += [pf.Block(wide, long, (0, MASK), 3.8, 0.02)] * mask
        ports = [pf.Port(x, y, 0, "y") for y in [(-2 * gap, 0), (length, length + 2 * gap)]]
        return pf.Structure(sheets, blocks, ports, conductivity=COPPER)

    metals = [(each, (0, thickness)) for each in [x, *zip(wide, slots, strict=True)]]
    metals[2] = metals[2][0][::-1], metals[2][1]
    fills = [((wide, depth), 4.4), *masked(metals, wide) * mask]
    found = constants_of(line_of, 0.008, ports_agree=False)
    assert_agree(found, line_constants(metals, [1, 0, 0], fills), resistance=0.1)


@pytest.mark.slow
def test_a_narrow_stub_resonates_at_a_quarter_of_its_line_s_wavelength():
    x, wide, long, depth = (-85e-6, 85e-6), (-7e-4, 7e-4), (-3e-4, 0.0206), (-1e-4, 0)
    sheets = [pf.Sheet(x, (0, 0.02), 0, thickness=FOIL), pf.Sheet(wide, long, depth[0])]
    stub = pf.Structure(sheets, [pf.Block(wide, long, depth, 4.4)], [pf.Port(x, 0, depth, "z")])
    metals = [(x, (0, FOIL)), (wide, (depth[0] - FOIL, depth[0]))]
    eps = line_constants(metals, [1, 0], [((wide, depth), 4.4)])[1].real
    below, above = stub.impedance(LIGHT / (0.08 * eps**0.5) * np.array([0.99, 1.01])).imag.ravel()
    assert below < 0 < above


def over_ground(sheets_of, x, height, conductivity=COPPER):
    def line_of(length):
        ports = [pf.Port(x, y, (0, height), "z") for y in (0, length)]
        return pf.Structure(
            sheets_of((0, length)), ports=ports, conductivity=conductivity, infinite_ground=True
        )

    return constants_of(line_of, 0.012)


def true_over_ground(x, z, lossy=None):
    ground = ((x[0] - 30 * z[1], x[1] + 30 * z[1]), (-1e-4, 0))
    return line_constants([(x, z), ground], [1, 0], lossy=lossy)


@pytest.mark.parametrize(("width", "height"), [(0.83e-3, 3e-3), (10e-3, 1e-3), (1e-3, 0.1e-3)])
def test_a_foil_in_air_grows_both_ways(width, height):
    x = (-width / 2, width / 2)
    found = over_ground(lambda y: [pf.Sheet(x, y, height, thickness=FOIL)], x, height)
    true = true_over_ground(x, (height - FOIL / 2, height + FOIL / 2))
    assert found[0] * found[1].real ** 0.5 == pytest.approx(true[0], rel=0.01)
    assert found[2] == pytest.approx(true[2], rel=0.06)


@pytest.mark.slow
@pytest.mark.parametrize("step", [1e-4, 5e-4])
def test_a_curved_track_has_the_constants_of_a_straight_one(step):
    width, height, radius = 0.3e-3, 0.2e-3, 0.006

    def line_of(length):
        ways = np.exp(1j * np.linspace(0, length / radius, round(length / step) + 1))
        rim = np.concatenate([(radius + width / 2) * ways, (radius - width / 2) * ways[::-1]])
        ends = radius * np.exp(1j * np.array([width, length - width]) / radius)
        return pf.Structure(
            [pf.Polygon(np.stack([rim.real, rim.imag], axis=1), height, thickness=FOIL)],
            ports=[pf.Port(at.real, at.imag, (0, height), "z", radius=4e-5) for at in ends],
            conductivity=COPPER,
            infinite_ground=True,
        )

    true = true_over_ground((-width / 2, width / 2), (height - FOIL / 2, height + FOIL / 2))
    assert_agree(constants_of(line_of, 0.008), true, resistance=0.1)


@pytest.mark.parametrize("solid", [False, True])
@pytest.mark.parametrize(("width", "thickness"), [(1e-3, 1e-3), (2e-3, 0.2e-3)])
def test_a_bar_loses_what_its_corners_make_it(width, thickness, solid):
    x, z = (-width / 2, width / 2), (2e-3, 2e-3 + thickness)

    def faces(y):
        return [replace(face, solid=solid, conductivity=COPPER) for face in pf.Sheet.box(x, y, z)]

    found = over_ground(faces, x, z[0], conductivity=math.inf)
    assert found[2] == pytest.approx(true_over_ground(x, z, lossy=[0])[2], rel=0.06)


def test_each_metal_loses_by_its_own_conductivity():
    x, height = (-1.5e-3, 1.5e-3), 1e-3
    for own, others, lossy in (COPPER, math.inf, 0), (math.inf, COPPER, 1):
        found = over_ground(
            lambda y, own=own: [pf.Sheet(x, y, height, thickness=FOIL, conductivity=own)],
            x,
            height,
            others,
        )
        true = true_over_ground(x, (height - FOIL / 2, height + FOIL / 2), [lossy])
        assert found[2] == pytest.approx(true[2], rel=0.1)


def test_a_foil_far_thinner_than_its_skin_depth_has_its_resistance_at_0_hz():
    x, thickness, conductivity = (-1e-3, 1e-3), 1e-6, 1e6
    film = lambda y: [pf.Sheet(x, y, 2e-3, thickness=thickness, conductivity=conductivity)]  # noqa: E731
    found = over_ground(film, x, 2e-3, math.inf)
    assert found[2] * SURFACE_OHMS == pytest.approx(1 / (conductivity * thickness * 2e-3), rel=0.05)


def test_the_same_metal_loses_the_same_however_it_is_drawn():
    w, z = (-0.001, 0.001), -0.0002
    arms = [pf.Sheet(w, y, 0) for y in [(-0.03, -0.001), (0.001, 0.03)]]
    window = pf.Cutout((-0.02, 0.02), (-0.05, 0.05))
    one = [pf.Sheet((-0.022, 0.022), (-0.052, 0.052), z, cutouts=[window])]
    four = [pf.Sheet(x, (-0.052, 0.052), z) for x in [(-0.022, -0.02), (0.02, 0.022)]]
    four += [pf.Sheet(window.x, y, z) for y in [(-0.052, -0.05), (0.05, 0.052)]]
    first, second = (
        pf.Structure(arms + frame, ports=[pf.Port(w, w, 0, "y")], conductivity=COPPER).powers(2.3e9)
        for frame in (one, four)
    )
    assert first.metal / first.accepted == pytest.approx(second.metal / second.accepted, rel=0.01)


CARD = pf.Block((-0.004, 0.004), (-0.021, 0.021), (-0.001, 0), 4.4)
COAT = replace(CARD, z=(0, MASK), eps_r=3.8, tan_delta=0.02)


def printed_dipole(*blocks):
    x = (-0.0005, 0.0005)
    arms = [pf.Sheet(x, y, 0, thickness=FOIL) for y in [(-0.02, -0.0005), (0.0005, 0.02)]]
    return pf.Structure(arms, blocks, [pf.Port(x, x, 0, "y")], mesh_frequency=3e9)


@pytest.mark.slow
def test_a_mask_costs_no_unknowns_and_its_loss_is_in_the_lost_power():
    bare, coated = printed_dipole(CARD), printed_dipole(CARD, COAT)
    assert coated.unknowns(3e9) == bare.unknowns(3e9)
    powers = coated.powers(2.8e9)
    assert powers.dielectric > 1e-3 * powers.accepted
    assert powers.accepted - powers.radiated == pytest.approx(powers.dielectric, rel=0.02)


@pytest.mark.slow
def test_a_mask_acts_alike_upside_down_and_as_a_prism_and_less_on_half_the_board():
    def shift(card, coat):
        coated, bare = (printed_dipole(*each).impedance(2.8e9) for each in [(card, coat), (card,)])
        return (coated - bare).imag.item()

    whole = shift(CARD, COAT)
    assert shift(replace(CARD, z=(0, 0.001)), replace(COAT, z=(-MASK, 0))) == pytest.approx(
        whole, rel=0.01
    )
    rhombus = [
        (0.004, 0),
        (0.002, 0.021),
        (-0.002, 0.021),
        (-0.004, 0),
        (-0.002, -0.021),
        (0.002, -0.021),
    ]
    assert shift(CARD, pf.Prism(rhombus, COAT.z, 3.8, 0.02)) == pytest.approx(whole, rel=0.05)
    assert shift(CARD, replace(COAT, y=(0, 0.021))) == pytest.approx(whole / 2, rel=0.05)


@pytest.mark.parametrize(
    "change", [{"z": (0, 1e-4)}, {"eps_r": 10}, {"z": (1e-3, 1e-3 + MASK)}, {"x": (-0.004, 0.008)}]
)
def test_a_film_that_is_no_thin_coat_is_meshed(change):
    film = replace(COAT, **change)
    assert printed_dipole(CARD, film).unknowns(3e9) > 1.1 * printed_dipole(CARD).unknowns(3e9)


@pytest.mark.parametrize(
    ("other", "width", "cause"),
    [
        (None, 1e-5, "its width of 1e-05 m"),
        (pf.Sheet((-0.001, -2e-5), (0, 0.004), 0), 1e-3, "the gap beside it of 2e-05 m"),
        (pf.Sheet((-0.001, 0.002), (0, 0.004), -2e-5), 1e-3, "distance to the next layer of 2e-05"),
    ],
)
def test_a_foil_that_is_too_thick_for_its_place_gets_a_warning(other, width, cause):
    sheets = [pf.Sheet((0, width), (0, 0.004), 0, thickness=FOIL), *[other] * (other is not None)]
    with pytest.warns(pf.PifaWarning, match=rf"thickness of sheets\[0\].*{cause}"):
        pf.Structure(sheets)


@pytest.mark.parametrize("ground", [None, pf.Ground((-0.012, 0.012), (-0.002, 0.022))])
@pytest.mark.parametrize("radius", [1e-4, 3e-4])
def test_a_probe_s_loop_has_the_resistance_of_a_round_and_a_straight_electrode(ground, radius):
    height, apart = 5e-4, 3e-3
    antenna = pf.RectangularPifa(0.02, 0.02, height, conductivity=COPPER)
    ohms = pf.FullWaveModel(antenna, ground).impedance(pf.Feed(0, apart, radius), HERTZ).real
    in_sheets, upright = 2 * math.acosh(apart / radius), height / radius + height / apart
    assert ohms / SURFACE_OHMS == pytest.approx((in_sheets + upright) / (2 * np.pi), rel=0.07)


@pytest.mark.slow
@pytest.mark.parametrize("apart", [1e-3, 5e-3])
def test_two_wires_have_the_resistance_of_two_round_electrodes(apart):
    height, radius = 2e-4, 1e-4
    pin = pf.Pin(0, 0.02 + apart, radius)
    antenna = pf.RectangularPifa(0.04, 0.04, height, short_width=0, pins=[pin], conductivity=COPPER)
    model = pf.FullWaveModel(antenna, refine=2)  # the default cells add up to a tenth
    ohms = model.impedance(pf.Feed(0, 0.02, radius), HERTZ / 2).real
    squares = (2 * math.acosh(apart / (2 * radius)) + height / radius) / np.pi
    assert ohms * math.sqrt(2) / SURFACE_OHMS == pytest.approx(squares, rel=0.07)


def test_a_short_between_wide_plates_carries_its_current_on_one_face():
    x, length, height = (-0.015, 0.015), 0.01, 5e-4

    def ohms(**metal):
        sheets = [pf.Sheet(x, (0, length), height), pf.Sheet(x, 0, (0, height), **metal)]
        port = pf.Port(x, length, (0, height), "z")
        return pf.Structure(sheets, ports=[port], infinite_ground=True).impedance(HERTZ).real.item()

    squares = (ohms(conductivity=COPPER) - ohms()) / SURFACE_OHMS
    assert squares == pytest.approx(height / (x[1] - x[0]), rel=0.1)
