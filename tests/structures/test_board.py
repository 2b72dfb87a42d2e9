"""Boards of several antennas, and a full-wave model's dielectrics and other parts."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from boards import s11_of, shift_and_rest
from structures import block, sheet
from support import assert_close

ANTENNA = pf.RectangularPifa(0.018, 0.012, 0.005, short_width=0.002, short_offset=-0.005)
CARRIED = replace(ANTENNA, eps_r=2.5, tan_delta=0.01, fill="plate")
PRINTED = pf.RectangularPifa(0.014, 0.012, 0.002, eps_r=2.2, tan_delta=0.01)
ROUND = pf.SemicircularPifa(0.012, 0.003)
FEED, GROUND = pf.Feed(0.001, 0.002, 0.4e-3), pf.Ground((-0.016, 0.016), (-0.016, 0.016))
BAND = np.linspace(2e9, 3.2e9, 13)
ONE = pf.Element(ANTENNA, FEED)
WIDE = pf.Ground((-0.03, 0.03), (0, 0.04))


def turned(antenna, angle, ground=GROUND):
    """About the middle of the plate, which is that of the ground."""
    origin = -0.5j * antenna.length * np.exp(1j * angle)
    return pf.Board(ground, [pf.Element(antenna, FEED, (origin.real, origin.imag), angle)])


SLOTTED = replace(
    ANTENNA,
    cutouts=[pf.Cutout((-0.002, 0.007), (0.008, 0.009))],
    pins=[pf.Pin(0.004, 0.004, 0.3e-3)],
    thickness=1e-4,
    conductivity=1e6,
)


@pytest.mark.slow
@pytest.mark.parametrize(
    "antenna", [SLOTTED, CARRIED, PRINTED, ROUND], ids=["slot", "carrier", "board", "round"]
)
def test_one_element_is_the_full_wave_model(antenna):
    ground = pf.Ground((-0.016, 0.016), (0, 0.025))
    model = pf.FullWaveModel(antenna, ground)
    board = pf.Board(
        pf.Ground((-0.025, 0), (-0.016, 0.016)), [pf.Element(antenna, FEED, rotation=np.pi / 2)]
    )
    assert_close(board.s_parameters(BAND)[:, 0, 0], s11_of(model, FEED, BAND), 0.01, 1)
    assert board.efficiency(BAND[-1]) == pytest.approx(
        model.efficiency(BAND[-1], feed=FEED), rel=0.01
    )


@pytest.mark.slow
@pytest.mark.parametrize("antenna", [SLOTTED, CARRIED, PRINTED], ids=["slot", "carrier", "board"])
def test_an_element_turned_by_a_hair_is_the_unturned_one(antenna):
    """The two have unlike meshes, and unlike integrals in the substrate."""
    hair, straight = turned(antenna, 1e-3), turned(antenna, 0)
    assert len(hair.structure.groups) == 1 > len(straight.structure.groups)
    frequency = np.linspace(2e9, 3.6e9, 161)
    curves = (each.s_parameters(frequency)[:, 0, 0] for each in (hair, straight))
    shift, rest = shift_and_rest(frequency, *curves)
    assert abs(shift) <= 0.003
    assert rest < 0.015


@pytest.mark.slow
def test_no_angle_leaves_a_crack_in_the_ground():
    """On a square, mirror images and quarter turns of one angle are the same antenna."""
    symmetric, feed = replace(ANTENNA, short_offset=0), replace(FEED, x=0)
    ground = pf.Ground((-0.02, 0.02), (-0.02, 0.02))
    for angle in np.random.default_rng(3).uniform(0, 1.5, 4):
        boards = [
            pf.Board(ground, [pf.Element(symmetric, feed, rotation=each)])
            for each in (angle, np.pi / 2 - angle)
        ]
        assert_close(*(each.s_parameters(BAND) for each in boards), 0.003, 1)
        found = boards[0].currents(3e9)
        assert found.areas[found.cells[:, :, 2].max(axis=1) == 0].sum() == pytest.approx(0.04**2)


def test_on_an_infinite_ground_a_turned_pair_is_the_unturned_one_and_nearly_the_array():
    antenna, feed = pf.RectangularPifa(0.028, 0.02, 0.002), pf.Feed(0, 0.004, 0.3e-3)
    places, rotations, hertz = (
        np.array([0, 0.05 + 0.01j]),
        np.array([0, np.pi / 2]),
        [2.45e9, 2.55e9],
    )

    def board(angle):
        at = places * np.exp(1j * angle)
        each = zip(at, rotations + angle, strict=True)
        return pf.Board(None, [pf.Element(antenna, feed, (p.real, p.imag), r) for p, r in each])

    straight, askew = board(0), board(0.6)
    assert_close(askew.s_parameters(hertz), straight.s_parameters(hertz), 0.005, 1)
    fields = (
        each.far_field([1, 1j], 0.8, 1 + turn, hertz[0])
        for each, turn in [(askew, 0.6), (straight, 0)]
    )
    assert_close(*fields, 0.01)
    array = pf.Array(pf.ModalModel(antenna), feed, np.c_[places.real, places.imag], rotations)
    band = np.linspace(2.3e9, 2.6e9, 31)
    ours, theirs = (abs(each.s_parameters(band)[:, 1, 0]).max() for each in (straight, array))
    assert ours == pytest.approx(theirs, rel=0.06)  # measured
    assert straight.pattern(frequency=hertz[0]).directivity[100].max() == 0


def test_two_turned_neighbours_share_the_ground_between_them():
    def board(angle):
        return pf.Board(
            WIDE, [replace(ONE, position=(x, 0.008), rotation=angle) for x in (-0.008, 0.007)]
        )

    assert_close(board(1e-3).s_parameters(BAND), board(0).s_parameters(BAND), 0.015, 1)


def test_a_board_has_every_call_of_an_array():
    calls = {name for name in dir(pf.Array) if not name.startswith("_")}
    calls -= {"ground", "on_ground"}  # which lead from an array to a board
    assert calls <= set(dir(pf.Board)) & set(dir(pf.Structure))


def test_a_board_is_its_structure_in_a_pickle_and_in_a_file(tmp_path):
    elements = [pf.Element(ROUND, FEED, (-0.014, 0.01), 0.3), replace(ONE, position=(0.02, 0))]
    board = pf.Board(WIDE, elements, sheets=[sheet((10, 20), (30, 35), 2)])
    pf.io.write_structure(tmp_path / "board.json", board)
    assert pf.io.read_structure(tmp_path / "board.json") == board.structure
    assert pickle.loads(pickle.dumps(board)).structure == board.structure
    assert board.structure.sheets[0] == board.sheets[0]


@pytest.mark.parametrize(
    ("others", "cause"),
    [
        (
            [replace(ONE, position=(0.005, 0.01))],
            r"plates of elements\[0\] and elements\[1\] overlap",
        ),
        (
            [replace(ONE, position=(0.02, -0.001))],
            r"elements\[1\]: the short must be on the ground",
        ),
        (
            [replace(ONE, position=(0.02, 0), rotation=np.pi)],
            r"elements\[1\]: the feed must be on the ground",
        ),
        (
            [pf.Element(ANTENNA, pf.Feed(0, 0.03), (0.02, 0))],
            r"elements\[1\]: the feed must be on the plate",
        ),
        (
            [pf.Element(replace(ANTENNA, conductivity=1e7), FEED, (0.02, 0))],
            r"elements\[1\]'s conductivity",
        ),
        (
            [pf.Element(PRINTED, FEED, (0.02, 0))],
            r'elements\[0\] must have the height.*fill="plate"',
        ),
    ],
)
def test_an_element_that_cannot_stand_there_is_named(others, cause):
    with pytest.raises(ValueError, match=cause):
        pf.Board(WIDE, [ONE, *others])


def test_other_bad_boards_name_their_cause():
    with pytest.raises(ValueError, match="at least one element"):
        pf.Board(WIDE, [])
    with pytest.raises(TypeError, match="a list of Element"):
        pf.Board(WIDE, [ANTENNA])
    with pytest.raises(ValueError, match="position must be a pair"):
        replace(ONE, position=0.1)
    with pytest.warns(pf.PifaWarning, match="looks like degrees"):
        replace(ONE, rotation=90)


def test_a_substrate_on_an_infinite_ground_is_left_to_the_modal_model():
    with pytest.raises(ValueError, match="ModalModel"):
        pf.Board(None, [pf.Element(PRINTED, FEED)])
    with pytest.raises(ValueError, match=r"tan_delta.*ModalModel"):
        pf.FullWaveModel(replace(PRINTED, eps_r=1))


def test_a_carrier_is_left_to_the_full_wave_model():
    with pytest.raises(ValueError, match='no fill="plate": use FullWaveModel'):
        pf.ModalModel(CARRIED)
    with pytest.raises(ValueError, match="fill must be one of"):
        replace(CARRIED, fill="air")


@pytest.mark.slow
def test_a_round_plate_on_a_substrate_has_the_modal_models_resonance_and_loss():
    antenna = pf.SemicircularPifa(0.014, 0.0015, eps_r=4.4, tan_delta=0.02)
    ours = pf.FullWaveModel(antenna, pf.Ground((-0.02, 0.02), (0, 0.02))).resonance(FEED)
    theirs = pf.ModalModel(antenna).resonance(FEED)
    assert ours.frequency == pytest.approx(theirs.frequency, rel=0.02)
    assert ours.q_dielectric == pytest.approx(theirs.q_dielectric, rel=0.02)


@pytest.mark.slow
def test_a_probe_added_to_a_solved_model_is_one_that_was_always_there():
    cover, can = (
        block((-6, 6), (0, 20), (5, 6), 3, 0.01),
        pf.Sheet.box((0.01, 0.02), (0.01, 0.02), (0, 0.003)),
    )
    model = pf.FullWaveModel(CARRIED, WIDE, sheets=can, blocks=[cover])
    whole = model.structure_with(FEED)
    assert model.structure == replace(whole, ports=[])
    assert_close(s11_of(model, FEED, BAND[:4]), whole.s_parameters(BAND[:4])[:, 0, 0], 0.002, 1)
    assert model.efficiency(2e9, feed=FEED) == pytest.approx(whole.efficiency(2e9), rel=1e-3)
    assert pickle.loads(pickle.dumps(model)) == model


def test_a_cover_lowers_the_resonance():
    covered = pf.FullWaveModel(ANTENNA, WIDE, blocks=[block((-8, 8), (0, 20), (5, 7), 3)])
    ratio = (
        covered.resonance(FEED).frequency
        / pf.FullWaveModel(ANTENNA, WIDE).resonance(FEED).frequency
    )
    assert 0.8 < ratio < 0.95


def test_a_feed_map_with_a_carrier_is_each_feeds_impedance_and_avoids_other_metal():
    model = pf.FullWaveModel(CARRIED, WIDE, sheets=[sheet((2, 10), (8, 12), 2)])
    ohms = model.impedance_map([0.001, 0.004], [0.002, 0.01], 2e9, probe_radius=FEED.radius)
    assert ohms[0, 0] == pytest.approx(model.impedance(FEED, 2e9), rel=1e-4)
    assert ohms[1, 1] == 0
    with pytest.raises(ValueError, match=r"the feed must be clear of sheets\[0\]"):
        model.impedance(pf.Feed(0.004, 0.01), 2e9)


def test_a_model_pickled_before_it_had_other_parts_opens():
    antenna, model = (kind.__new__(kind) for kind in (pf.RectangularPifa, pf.FullWaveModel))
    vars(antenna).update({name: value for name, value in vars(ANTENNA).items() if name != "fill"})
    model.__setstate__({"antenna": antenna, "ground": WIDE, "refine": 1.0})
    assert model == pf.FullWaveModel(ANTENNA, WIDE)
    assert model.structure == pf.FullWaveModel(ANTENNA, WIDE).structure
