"""A design on a board fits it, or says why not."""

from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from designs import designed
from pifa_fast.synthesis._arm_layout import layouts

pytestmark = pytest.mark.slow

MODULE = pf.Ground((-0.015, 0.015), (0, 0.05))
FR4 = pf.materials.substrate("FR-4")


def test_the_match_owes_nothing_to_the_core():
    found = designed("module")
    ohms = pf.reference.FullWaveModel(found.antenna, MODULE).impedance(found.feed, 2.45e9)
    assert pf.return_loss_db(ohms) >= 30


def test_few_plates_are_solved(monkeypatch):
    built, make_engine = [], pf.FullWaveModel._make_engine
    monkeypatch.setattr(
        pf.FullWaveModel, "_make_engine", lambda m: built.append(0) or make_engine(m)
    )
    pf.design(2.45e9, 0.005, ground=MODULE)
    assert 1 < len(built) <= 5


@pytest.mark.parametrize(
    "given",
    [
        {"width": 0.012},
        {"short_width": 0.003},
        {"short_width": 0.004, "short_offset": 0.008},
        {"short_offset": -0.005},
        {"feed_x": 0.00123, "short_width": 0.01},
        {"short_width": 0, "pins": (pf.Pin(-0.005, 0.002, 0.5e-3),)},
        {"cutouts": (pf.Cutout((-0.001, 0.008), (0.008, 0.01)),)},
        {"eps_r": 2.8, "tan_delta": 0.01, "fill": "plate"},
        {"conductivity": 5.8e7, "thickness": 1e-4, "probe_radius": 3e-4},
        {"aspect": 0.8},
        {"impedance": 75},
        {"refine": 1.3},
        {"blocks": (pf.Block((-0.015, 0.015), (0, 0.03), (0.006, 0.007), 3),)},
    ],
    ids=lambda given: "+".join(given),
)
def test_what_is_given_is_kept_and_the_plate_fits(given):
    found = pf.design(2.45e9, 0.005, ground=MODULE, **given)
    antenna, feed = found.antenna, found.feed
    kept = vars(antenna) | vars(found.model) | {"feed_x": feed.x, "probe_radius": feed.radius}
    kept |= {"aspect": pytest.approx(antenna.width / antenna.length)}
    kept |= {"impedance": pytest.approx(found.impedance, rel=0.07)}
    assert {name: kept[name] for name in given} == given
    assert (antenna.width <= 0.03, antenna.length <= 0.05) == (True, True)
    assert replace(found, model=replace(found.model)).return_loss_db >= 30


@pytest.mark.parametrize(
    "given",
    [
        {"ground": pf.Ground((-0.006, 0.024), (0, 0.05))},
        {"ground": pf.Ground((-0.02, 0.02), (-0.02, 0.02))},
        {"ground": pf.Ground((-0.035, 0.035), (0, 0.06)), "shape": "semicircular"},
        {"model": pf.FullWaveModel},
    ],
)
def test_other_places_and_shapes(given):
    found, ground = pf.design(2.45e9, 0.004, **given), given.get("ground")
    half, length = pf.antenna.extent(found.antenna)
    assert (found.return_loss_db >= 30, found.model.ground) == (True, ground)
    assert not ground or (half <= min(-ground.x[0], ground.x[1]) and length <= ground.y[1])


@pytest.mark.parametrize(
    ("frequency", "height", "width", "length"),
    [(868e6, 0.0196, 0.047, 0.155), (915e6, 0.0161, 0.049, 0.146), (2.45e9, 0.0077, 0.013, 0.106)],
)
def test_a_tall_plate_matches_a_narrow_board_that_has_a_dip_of_its_own(
    frequency, height, width, length
):
    found = pf.design(frequency, height, ground=pf.Ground((-width / 2, width / 2), (0, length)))
    assert replace(found, model=replace(found.model, refine=2)).return_loss_db >= 20


@pytest.mark.parametrize(
    ("frequency", "given", "cause"),
    [
        (433e6, {}, "a longer one has no room on the board"),
        (
            2.45e9,
            {"probe_radius": 0.002, "short_width": 0.001},
            "too high even with the probe beside",
        ),
        (2.45e9, {"impedance": 5000}, "even at the open end the resistance is too low"),
    ],
)
def test_a_miss_says_what_stands_in_the_way_and_is_returned(frequency, given, cause):
    with pytest.warns(pf.PifaWarning) as caught:
        found = pf.design(frequency, 0.005, ground=MODULE, **given)
    (message,) = [str(each.message) for each in caught if "no full match" in str(each.message)]
    assert cause in message
    assert f"{found.return_loss_db:.1f} dB" in message
    assert found.antenna.length <= 0.05


def test_a_very_narrow_band_is_in_doubt():
    with pytest.warns(pf.PifaWarning, match="the band is so narrow"):
        pf.design(1e9, 0.004, ground=pf.Ground((-0.02, 0.02), (0, 0.06)), probe_radius=2e-4)


@pytest.mark.parametrize(
    ("given", "kind", "cause"),
    [
        ({"ground": (0.03, 0.05)}, TypeError, "ground must be a Ground"),
        ({"ground": pf.Ground((0, 0.03), (0, 0.05))}, ValueError, "must lie round x = 0"),
        ({"model": pf.CavityModel}, ValueError, "model must be left out"),
        ({"width": -1}, ValueError, "width must be positive"),
        ({"width": 0.02, "short_width": 0.03}, ValueError, "short_width must be at most"),
        ({"width": 0.04, "short_width": 0.04}, ValueError, "the short must be on the ground"),
        ({"short_width": 0}, ValueError, "short_width must be positive if there are no pins"),
        ({"feed_x": 0.1}, ValueError, "no room .* at x = 0.1"),
        ({"refine": 0}, ValueError, "refine"),
        ({"shape": "semicircular", "pins": [pf.Pin(0, 0, 1e-3)]}, ValueError, "pins must be left"),
        ({"ground": None, "model": lambda a: pf.FullWaveModel(a)}, ValueError, "give ground="),
    ],
)
def test_bad_arguments_name_their_cause(given, kind, cause):
    with pytest.raises(kind, match=cause):
        pf.design(2.45e9, 0.005, **{"ground": MODULE} | given)


def test_a_printed_arm_meanders_only_where_it_does_not_fit():
    ground = pf.Ground((0, 0.018), (-0.03, 0))
    found = pf.design_printed(2.45e9, ground, 0.007, 0.001, **FR4)
    assert (designed("printed").sizes["meanders"], found.sizes["meanders"] > 0) == (0, True)
    again = pf.printed_ifa(ground, 0.007, thickness=0.001, **found.sizes, **FR4)
    assert pf.return_loss_db(again.impedance(2.45e9)) >= 30
    spans = np.array([[sheet.x, sheet.y] for sheet in again.sheets[1:]])
    assert (spans[:, 0].min() >= 0, spans[:, 0].max() < 0.018, spans[:, 1].max() < 0.007) == (
        1,
        1,
        1,
    )


def test_a_printed_arm_that_may_not_meander_says_so():
    ground = pf.Ground((0, 0.014), (-0.03, 0))
    given = {"trace": 0.001, "meanders": 0, "inductor": False}
    with pytest.warns(
        pf.PifaWarning, match="0 meanders has its dip .* no more fits.*inductor=True"
    ):
        found = pf.design_printed(2.45e9, ground, 0.007, 0.001, **given, **FR4)
    assert (found.sizes["arm"], found.sizes["trace"]) == (0.012, 0.001)
    for given, cause in ({"trace": 0.004}, "trace must be under"), ({"meanders": 40}, "no room"):
        with pytest.raises(ValueError, match=cause):
            pf.design_printed(2.45e9, ground, 0.007, 0.001, **given, **FR4)
    with pytest.raises(ValueError, match=r"leg must be at most 0\.006"):
        pf.printed_ifa(ground, 0.007, thickness=0.001, **found.sizes | {"leg": 0.0065}, **FR4)


def test_a_printed_trace_narrows_to_a_quarter_of_a_millimetre():
    """The usual trace is 0.58 mm on this board, and its tracks would not reach the frequency."""
    every = layouts(0.012, 0.0035, 0.02, None, None, lambda trace: 0)
    assert min(each.trace for each in every) == 0.25e-3


def test_as_many_meanders_are_tried_as_fit():
    every = layouts(0.04, 0.02, 0.12, 0.00083, None, lambda trace: 0)
    assert max(each.meanders for each in every) == 10


def test_a_tap_lowers_the_resistance_and_a_match_can_need_one():
    ground, board = pf.Ground((0, 0.016), (-0.025, 0)), FR4 | {"trace": 0.0006}
    found = pf.design_printed(2.45e9, ground, 0.006, 0.001, **board)
    assert (found.return_loss_db >= 30, found.sizes["tap"] < found.sizes["leg"]) == (True, True)
    without = pf.printed_ifa(ground, 0.006, thickness=0.001, **FR4, **found.sizes | {"tap": None})
    hertz = np.linspace(2.2e9, 2.7e9, 101)
    assert without.impedance(hertz).real.max() > 1.1 * found.structure.impedance(hertz).real.max()
