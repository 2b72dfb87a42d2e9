"""A feed in a closed surface of any shape radiates nothing, and one in an open surface does."""

from dataclasses import replace

import numpy as np
import pytest

import pifa_fast as pf
from structures import port, sheet

pytestmark = pytest.mark.slow

CAN = pf.Sheet.box((-0.01, 0.01), (-0.01, 0.01), (0, 0.008))
FLOOR, LID, *WALLS = CAN
WHIP, FEED = sheet((-1, 1), 0, (1, 5)), port((-1, 1), 0, (0, 1), "z")
BASE = [(0.014 * np.cos(angle), 0.014 * np.sin(angle), 0) for angle in np.arange(5) * 0.4 * np.pi]
TENT = [pf.Facet([BASE[index - 1], BASE[index], (0, 0, 0.012)]) for index in range(5)]
# A second lid, whose hole lies far from the first one's. No straight line leads out.
HOLES = [[pf.Cutout((x, x + 0.002), (-0.001, 0.001))] for x in (-0.009, 0.007)]
MAZE = [replace(LID, cutouts=HOLES[0]), replace(LID, z=0.007, cutouts=HOLES[1])]

CLOSED = {
    "a can": {"sheets": CAN},
    "a can on a wider ground": {"sheets": [sheet((-15, 12), (-12, 17), 0), LID, *WALLS]},
    "a turned can": {"groups": [pf.Group(CAN, rotation=0.4)]},
    "a tent on an infinite ground": {"sheets": TENT, "infinite_ground": True},
    "a can with one sound lid": {"sheets": [*CAN, MAZE[1]]},
}
OPEN = {
    "a can with no lid": {"sheets": [FLOOR, *WALLS]},
    "a tent that lacks a side": {"sheets": TENT[1:], "infinite_ground": True},
    "a maze": {"sheets": [FLOOR, *WALLS, *MAZE]},
}


def whip_in(sheets=(), **others):
    return pf.Structure([WHIP, *sheets], ports=[FEED], conductivity=1e6, **others)


@pytest.mark.parametrize("name", CLOSED | OPEN)
def test_only_a_closed_surface_encloses_its_feed(name):
    assert whip_in(**(CLOSED | OPEN)[name])._enclosed.tolist() == [name in CLOSED]


def test_a_feed_outside_the_can_still_radiates():
    outside = port((-1, 1), 0, (8, 9), "z")
    both = replace(whip_in([*CAN, sheet((-1, 1), 0, (9, 25))]), ports=[FEED, outside])
    inner, outer = both.total_efficiency(3e9)
    assert inner == 0
    assert outer > 0.05
