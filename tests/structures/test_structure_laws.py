"""Structures against physics and other models: nothing here comes from openEMS."""

from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from structures import BAND, FEED, GROUND, PAIR, PIFA, PLATE, block, moved, port, sheet
from support import ETA, C, assert_close, hemisphere_integral

CARRIER = block((0, 10), (0, 16), (0, 4), 2.0, 0.05)
LOADED = replace(PIFA, blocks=[CARRIER], mesh_frequency=3e9)
LOW_BAND = np.linspace(2e9, 3e9, 11)


def integrated_power(source, weights, frequency):
    def both_halves(theta, phi):
        halves = (source.pattern(weights, half, phi, frequency) for half in (theta, np.pi - theta))
        return sum(abs(half.e_theta) ** 2 + abs(half.e_phi) ** 2 for half in halves)

    return hemisphere_integral(both_halves) / (2 * ETA)


@pytest.fixture(scope="module")
def lossy_pair():
    cover = block((0, 10), (0, 16), (4, 5), 4.0, 0.02)
    return replace(PAIR, blocks=[CARRIER, cover], conductivity=1e6)


def test_s_is_passive(lossy_pair):
    s = lossy_pair.s_parameters(np.linspace(1e9, 3.5e9, 26))
    assert np.linalg.svd(s, compute_uv=False).max() < 1
    assert abs(s[:, 1, 0]).max() > 0.1


def test_the_powers_balance_with_lossy_blocks_that_touch(lossy_pair):
    weights, hertz = np.array([1, 0.4j]), 2.3e9
    found = lossy_pair.powers(hertz, weights=weights)
    back = lossy_pair.s_parameters(hertz) @ weights
    assert found.accepted == pytest.approx(np.sum(abs(weights) ** 2 - abs(back) ** 2) / 2)
    assert found.radiated == pytest.approx(integrated_power(lossy_pair, weights, hertz), rel=1e-6)
    assert found.radiated + found.metal + found.dielectric == pytest.approx(
        found.accepted, rel=2e-4
    )
    assert min(found.metal, found.dielectric) > 0.02 * found.accepted
    assert found.lumped == 0


@pytest.mark.slow
def test_every_simd_path_gives_the_same_dielectric(simd):
    ours = replace(LOADED).s_parameters(2.4e9)
    pf.set_simd(pf.build_info()["simd_available"][0])
    assert_close(ours, replace(LOADED).s_parameters(2.4e9), 1e-7, 1)


@pytest.mark.parametrize("eps_r", [1, 1 + 1e-12, 1 + 1e-5])
def test_a_block_of_nearly_air_changes_nothing(eps_r):
    filled = replace(PIFA, blocks=[block((0, 20), (0, 40), (0, 4), eps_r)])
    assert_close(filled.s_parameters(BAND), PIFA.s_parameters(BAND), 1e-3, 1)


@pytest.mark.slow
@pytest.mark.parametrize(("axis", "at"), [("x", 0.007), ("y", 0.009), ("z", 0.0025)])
@pytest.mark.parametrize(("unlike", "tolerance"), [(0, 1e-12), (1e-9, 0.01)])
def test_a_block_cut_in_two_gives_the_same_answer(axis, at, unlike, tolerance):
    """Halves that are exactly alike are joined again, and the others are solved as two."""
    low, high = getattr(CARRIER, axis)
    first = replace(CARRIER, **{axis: (low, at)})
    second = replace(CARRIER, **{axis: (at, high)}, eps_r=CARRIER.eps_r + unlike)
    cut = replace(LOADED, blocks=[first, second])
    assert (cut.unknowns(3e9) != LOADED.unknowns(3e9)) == bool(unlike)
    assert_close(cut.s_parameters(LOW_BAND), LOADED.s_parameters(LOW_BAND), tolerance, 1)


@pytest.mark.slow
def test_a_resonance_does_not_jump_as_cells_shift_against_the_voxels():
    tall = pf.RectangularPifa(0.02514, 0.036, 0.0156, 3, short_width=0.009, short_offset=-0.0135)
    ground, feed = pf.Ground((-0.066, 0.066), (0, 0.241)), pf.Feed(-0.01, 0.0027)
    models = (pf.FullWaveModel(replace(tall, fill="plate"), ground, r) for r in (1, 1.1, 1.2, 1.3))
    hertz = [model.resonance(feed).frequency for model in models]
    assert max(hertz) < 1.002 * min(hertz)


def test_a_later_block_takes_the_room_of_an_earlier_one():
    with pytest.warns(pf.PifaWarning, match=r"blocks\[0\] and blocks\[1\] overlap"):
        hollowed = replace(
            LOADED, blocks=[replace(CARRIER, y=(0, 0.03)), block((0, 10), (16, 31), (0, 4), 1)]
        )
    assert_close(hollowed.s_parameters(LOW_BAND), LOADED.s_parameters(LOW_BAND), 1e-12, 1)


MOVES = {
    "by 1 m": (lambda *spans: np.add(spans, [[1], [-0.7], [0.3]]), "xyz"),
    "a quarter turn about z": (lambda x, y, z: (np.negative(y), x, z), "yxz"),
    "onto its side": (lambda x, y, z: (z, x, y), "yzx"),
    "upside down": (lambda x, y, z: (x, np.negative(y), np.negative(z)), "xyz"),
}


@pytest.mark.slow
@pytest.mark.parametrize("way", MOVES)
def test_moving_or_turning_the_whole_changes_no_s_parameter(lossy_pair, way):
    other = moved(lossy_pair, *MOVES[way]).s_parameters(LOW_BAND)
    own = lossy_pair.s_parameters(LOW_BAND)
    if way == "a quarter turn about z":  # which takes the second port's axis to −x
        other = other * [[1, -1], [-1, 1]]
    assert_close(other, own, 1e-3, 1)


def test_a_moved_structures_field_gains_the_phase_of_its_path():
    theta, phi, hertz = 1.1, 0.4, 2.9e9
    toward = [np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)]
    phase = np.exp(2j * np.pi * hertz / C * np.dot(toward, [1, -0.7, 0.3]))
    other = moved(PIFA, *MOVES["by 1 m"]).far_field(1, theta, phi, hertz)
    assert_close(other, phase * np.array(PIFA.far_field(1, theta, phi, hertz)), 1e-3)


def test_a_dielectric_all_round_scales_the_capacitance_and_gives_its_loss_tangent():
    """The metal and the port lie deep inside the block."""
    plates = [sheet((0, 4), (0, 4), z) for z in (0, 1)]
    air = pf.Structure(plates, ports=[port((1, 3), 0, (0, 1), "z")])
    filled = replace(air, blocks=[block((-8, 12), (-8, 12), (-9, 10), 4, 0.03)])
    ratio = air.impedance(3e7) / filled.impedance(3e7)
    assert ratio == pytest.approx(
        4 * (1 - 0.03j), rel=2e-3
    )  # a little of the field leaves the block


def test_a_microstrip_has_the_capacitance_of_hammerstads_formula():
    """The difference of two lengths leaves out the ends."""

    def farads(length):
        metal = [sheet((-20, 20), (0, length + 6), 0), sheet((-1.5, 1.5), (0, length), 1.6)]
        board = block((-20, 20), (0, length + 6), (0, 1.6), 4.4)
        line = pf.Structure(metal, [board], [port((-1.5, 1.5), 0, (0, 1.6), "z")])
        return (1 / line.impedance(2e7)).imag / (2 * np.pi * 2e7)

    ohms, eps_effective = pf.microstrip(3e-3, 1.6e-3, 4.4)
    per_metre = (farads(30) - farads(15)) / 0.015
    assert per_metre == pytest.approx(np.sqrt(eps_effective) / (C * ohms), rel=0.01)


def test_a_carrier_on_an_infinite_ground_is_its_mirrored_twin_in_free_space():
    strip, gap = sheet((-1, 1), 0, (1, 14)), port((-1, 1), 0, (0, 1), "z")
    rod = block((-3, 3), (0, 4), (0, 10), 6, 0.01)
    half = pf.Structure([strip], [rod], [gap], infinite_ground=True)
    whole = pf.Structure(
        [strip, sheet((-1, 1), 0, (-14, -1))],
        [replace(rod, z=(-0.01, 0.01))],
        [replace(gap, z=(-0.001, 0.001))],
    )
    assert half.impedance(3.5e9) == pytest.approx(whole.impedance(3.5e9) / 2, rel=0.02)
    assert half.efficiency(3.5e9) == pytest.approx(whole.efficiency(3.5e9), abs=1e-3)


def test_a_via_through_a_sheet_joins_it_but_for_a_hole():
    """The middle level, if it is joined, shortens the loop to a third."""
    levels = [sheet((0, 8), (0, 8), z) for z in (0, 1, 3)]
    feed, via = port((3, 5), 0, (0, 1), "z"), pf.Via(0.004, 0.005, (0, 0.003), 0.2e-3)
    through = pf.Structure(levels, ports=[feed], vias=[via])
    short = replace(through, vias=[replace(via, z=(0, 0.001)), replace(via, z=(0.001, 0.003))])
    assert through.impedance(1e8) == pytest.approx(short.impedance(1e8), rel=1e-9)
    assert 0 < through.impedance(1e8).imag < 2
    levels[1] = replace(levels[1], cutouts=[pf.Cutout((0.0037, 0.0043), (0.0047, 0.0053))])
    assert replace(through, sheets=levels).impedance(1e8).imag < -500


@pytest.mark.slow
def test_150_stitching_vias_leave_the_mesh_alone_and_act_as_a_wall():
    """With a radius of the pitch over 2π, a grid of wires has a wall's inductance."""
    width, pitch = 0.02, 0.02 / 150
    faces = [sheet((0, 20), (0, 20), z) for z in (0, 2)]
    bare = pf.Structure(faces, ports=[port((9, 11), 0, (0, 2), "z")])
    places = np.arange(pitch / 2, width, pitch)
    row = replace(bare, vias=[pf.Via(x, 0.012, (0, 0.002), pitch / (2 * np.pi)) for x in places])
    wall = replace(bare, sheets=[*faces, sheet((0, 20), 12, (0, 2))])
    assert row.unknowns(2e9) == bare.unknowns(2e9) + 2 * 150
    assert row.impedance(2e9) == pytest.approx(wall.impedance(2e9), rel=0.02)


@pytest.mark.slow
def test_mesh_error_tells_how_far_a_finer_mesh_is():
    change = abs(replace(PIFA, refine=2.5).s_parameters(BAND) - PIFA.s_parameters(BAND)).max()
    assert change / 3 < PIFA.mesh_error(BAND) < 3 * change


@pytest.mark.parametrize(("name", "value"), [("eps_r", 200), ("tan_delta", 0.5)])
def test_a_material_beyond_the_tested_ones_gets_a_warning(name, value):
    with pytest.warns(pf.PifaWarning, match=f"{name} = {value} is above"):
        pf.Structure([GROUND, PLATE], [replace(CARRIER, **{name: value})])


def test_a_thick_via_gets_a_warning():
    thick = pf.Structure(PIFA.sheets, ports=[FEED], vias=[pf.Via(0.005, 0.01, (0, 0.004), 0.003)])
    with pytest.warns(pf.PifaWarning, match="over 0.02 of a wavelength"):
        thick.impedance(3e9)
