"""Stack-ups, and the printed antennas that are drawn on them."""

import pickle
from dataclasses import asdict, replace

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from structures import PIFA, block

GROUND = pf.Ground(x=(0, 0.02), y=(-0.015, 0))
SIZES = {"clearance": 0.006, "arm": 0.018, "trace": 0.001, "feed_offset": 0.003}
FOUR = pf.Stackup.named("JLC04161H-7628")
FOIL, CORE = pf.CopperLayer(), pf.DielectricLayer(1e-3, 4.0)


def test_the_dielectrics_keep_their_thickness_between_the_foils():
    foils = 1e-3 * np.array([0, 0.0152, 0.0152, 0])  # the outer ones grow outward
    between = -np.diff(FOUR.levels) - (foils[:-1] + foils[1:]) / 2
    assert between == pytest.approx([0.2104e-3, 1.065e-3, 0.2104e-3], abs=1e-12)
    blocks = FOUR.blocks(GROUND)
    assert [each.eps_r for each in blocks] == [3.8, 4.4, 4.6, 4.4, 3.8]
    assert [each.z[0] for each in blocks[:-1]] == [each.z[1] for each in blocks[1:]]
    assert [each.z[0] for each in blocks[:-1]] == list(FOUR.levels)
    assert [np.ptp(blocks[index].z) for index in (0, -1)] == pytest.approx([20e-6] * 2)
    assert {each.frequency for each in blocks} == {1e9}


@pytest.mark.parametrize(
    ("name", "layers", "finished"),
    [
        ("2 layer 1.6mm", 2, 1.6),
        ("2-LAYER-0.8MM", 2, 0.8),
        ("jlc04161h_7628", 4, 1.5862),
        ("JLC04161H-3313", 4, 1.5642),
    ],
)
def test_a_named_stackup_has_its_finished_thickness(name, layers, finished):
    stackup = pf.Stackup.named(name)
    assert len(stackup.levels) == layers
    assert 1e3 * stackup.thickness + 2 * 0.035 == pytest.approx(finished)
    assert pickle.loads(pickle.dumps(stackup)) == pf.Stackup(**asdict(stackup)) == stackup


def test_a_board_of_any_outline_has_one_prism_for_each_material():
    ring = shapely.Point(0, 0).buffer(0.01) - shapely.Point(0, 0).buffer(0.002)
    stackup = pf.Stackup([FOIL, CORE, pf.CopperLayer(20e-6, 1e7), CORE, FOIL])
    (prism,) = stackup.blocks(ring)
    assert shapely.Polygon(prism.points, prism.holes).equals(ring)
    assert prism.z == pytest.approx((-2.02e-3, 0))
    assert stackup.copper(1, ring) == pf.Polygon(ring, -1.01e-3, (), 20e-6, conductivity=1e7)


def ifa(**changes):
    return pf.printed_ifa(GROUND, **SIZES | changes)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda: pf.Stackup([FOIL]), ValueError, "at least one of copper and one dielectric"),
        (lambda: pf.Stackup([CORE, FOIL, FOIL]), ValueError, r"layers\[1\] and layers\[2\]"),
        (lambda: pf.Stackup("FR-4"), TypeError, "a list of CopperLayer or DielectricLayer"),
        (lambda: pf.Stackup.named("2-layer-16mm"), ValueError, "one of 2-layer-1.6mm"),
        (lambda: pf.DielectricLayer(0, 4), ValueError, "thickness must be positive"),
        (lambda: FOUR.copper(4, GROUND), ValueError, "layer must be .* from -4 to 3"),
        (lambda: ifa(thickness=1e-3, eps_r=4), TypeError, "tan_delta is missing"),
        (lambda: ifa(stackup=FOUR, eps_r=4), ValueError, "eps_r does not go with stackup"),
        (lambda: ifa(stackup=FOUR, conductivity=1e6), ValueError, "conductivity does not go"),
        (lambda: ifa(stackup=pf.Stackup([FOIL, CORE])), ValueError, "two or more copper"),
        (lambda: ifa(stackup=1.6e-3), TypeError, "a Stackup, or the name of one"),
        (lambda: pf.materials.substrate("FR-4", 0), ValueError, "frequency must be in hertz"),
    ],
)
def test_a_bad_stackup_is_named(call, error, cause):
    with pytest.raises(error, match=cause):
        call()


@pytest.mark.parametrize("line", [None, 0.35e-3])
@pytest.mark.parametrize(("faces", "planes"), [("top", "012"), ("bottom", "123"), ("both", "0123")])
def test_the_inner_layers_are_stitched_ground(faces, planes, line):
    whole = ifa(stackup="JLC04161H-7628", faces=faces, line_width=line)
    grounds = [sheet for sheet in whole.sheets if sheet.x == GROUND.x]
    assert [sheet.z[0] for sheet in grounds] == [FOUR.levels[int(each)] for each in planes]
    assert [sheet.thickness for sheet in grounds] == [
        15.2e-6 if each in "12" else 35e-6 for each in planes
    ]
    assert {(each.z, each.thickness) for each in whole.sheets[3 + (faces == "both") :]} == {
        ((0, 0), 35e-6)
    }
    assert {via.z for via in whole.vias} == {(-FOUR.thickness, 0)}
    assert len(whole.vias) > 15
    assert whole.ports[0].z == (FOUR.levels[faces == "bottom"], 0)
    assert whole.conductivity == 5.8e7


def test_a_named_substrate_falls_with_the_frequency_as_causality_demands():
    """With a loss tangent that is nearly constant, eps_r goes as f^(-2δ/π)."""
    assert pf.materials.substrate("FR-4", 1e9) == pytest.approx(pf.materials.substrate("FR-4"))
    moved = pf.materials.substrate("FR-4", 10e9)
    assert moved["eps_r"] == pytest.approx(4.4 * 10 ** (-2 * 0.02 / np.pi), rel=1e-3)
    assert moved["tan_delta"] == pytest.approx(0.02, rel=0.03)
    assert pf.materials.substrate("air", 10e9) == {"eps_r": 1, "tan_delta": 0}


@pytest.mark.slow
def test_a_block_follows_the_frequency_as_its_substrate_does():
    def impedance(**material):
        return replace(PIFA, blocks=[block((0, 10), (0, 16), (0, 4), **material)]).impedance(2e9)

    stated, there = (pf.materials.substrate("FR-4", hertz) for hertz in (None, 2e9))
    dispersive = impedance(**stated, frequency=1e9)
    assert abs(dispersive - impedance(**there)) < 0.02 * abs(dispersive - impedance(**stated))


@pytest.mark.slow
def test_a_design_allows_for_its_stackup():
    """Without the mask the same copper resonates a little higher."""
    ground, masked = pf.Ground((0, 0.025), (-0.03, 0)), pf.Stackup.named("2-layer-0.8mm")
    found = pf.design_printed(2.45e9, ground, 0.007, stackup=masked, feed_line=False)
    assert found.return_loss_db >= 30
    assert found.structure == pf.printed_ifa(ground, 0.007, stackup=masked, **found.sizes)
    bare = pf.printed_ifa(ground, 0.007, stackup=pf.Stackup(masked.layers[1:-1]), **found.sizes)
    (match,) = bare.solve((2.4e9, 2.6e9)).matches()
    assert 1.002 < match.frequency / 2.45e9 < 1.02
