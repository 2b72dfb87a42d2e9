"""A drawing's dimensions are the sizes that its antenna was given."""

from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import pifa_fast as pf
from round_board import COPPER, coin, every_part

GROUND = pf.Ground(x=(0, 0.03), y=(-0.04, 0))
SIZES = {"trace": 0.00125, "feed_offset": 0.004, "leg": 0.005, "inset": 0.002}
SIZES |= {"thickness": 0.0016, "eps_r": 4.4, "tan_delta": 0}


def texts_of(source, **options):
    ax = pf.plot.drawing(source, ax=Figure().add_subplot(), **options)
    return {text.get_text() for text in (*ax.texts, *ax.get_legend().texts)}


@pytest.mark.slow
@pytest.mark.parametrize("faces", ["top", "bottom", "both"])
@pytest.mark.parametrize("line_width", [None, 0.001, 0.002])
def test_a_printed_ifa_has_its_arguments(faces, line_width):
    more = {"meanders": 2, "depth": 0.003, "tap": 0.0035, "line_width": line_width}
    texts = texts_of(pf.printed_ifa(GROUND, 0.008, 0.02525, faces=faces, **SIZES, **more))
    named = {"trace 1.25", "feed offset 4", "leg 5", "inset 2", "arm 25.25", "depth 3", "tap 3.5"}
    assert texts >= named | {"meander 4", "30", "40", "8"}


def test_a_plate_has_its_sizes_its_cutouts_and_its_pins():
    parts = {
        "cutouts": [pf.Cutout((0.005, 0.009), (0.006, 0.008))],
        "pins": [pf.Pin(0.011, 0.017, 1e-3)],
    }
    plate = pf.RectangularPifa(0.02, 0.03, 0.005, short_width=0.004, short_offset=-0.013, **parts)
    texts = texts_of(plate, feed=pf.Feed(-0.004, 0.003))
    named = {"length 20", "width 30", "short 4", "short offset −13", "feed x −4", "feed y 3"}
    assert texts >= named | {"5", "9", "6", "8", "11", "17", "Pin, Ø 2 mm"}


def test_a_load_is_shown_with_its_value_and_the_arm_goes_on_behind_it():
    whole = pf.printed_ifa(GROUND, 0.008, 0.015, **SIZES)
    y, load = (0.005, 0.00625), pf.Load(resistance=1, inductance=3.9e-9)
    sheets = [*whole.sheets, pf.Sheet((0.018, 0.024), y, 0)]
    ports = [*whole.ports, pf.Port((0.017, 0.018), y, 0, "x", load=load)]
    assert texts_of(replace(whole, sheets=sheets, ports=ports)) >= {
        "Load, 1 ohm + 3.9 nH",
        "arm 22",
    }


@pytest.mark.slow
def test_parts_of_any_outline_are_named():
    assert texts_of(coin(COPPER)) >= {"Ground", "Metal", "Feed, 1 mm wide, gap 0.6 mm", "30"}
    assert texts_of(every_part()) >= {"Slanted metal", "Metal, 3 mm up", "Load, 1 ohm + 2 nH"}
