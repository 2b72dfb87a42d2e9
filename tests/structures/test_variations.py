"""A structure on another laminate, thicker, or etched further."""

from dataclasses import replace

import pytest

import pifa_fast as pf
from pifa_fast.structures._variations import with_permittivity

MM = 1e-3


def printed(**more):
    sizes = {"trace": MM, "feed_offset": 3 * MM, "stackup": "2-layer-1.6mm"} | more
    return pf.printed_ifa(pf.Ground((0, 0.03), (-0.02, 0)), 8 * MM, 20 * MM, **sizes)


def test_the_permittivity_is_that_of_the_board_and_its_masks_but_not_of_a_cover():
    board = printed()
    cover = pf.Block((0, 0.03), (0, 0.01), (2 * MM, 3 * MM), 2.8)
    made = with_permittivity(replace(board, blocks=[cover, *board.blocks]), 1.05)
    expected = [2.8, *(1.05 * block.eps_r for block in board.blocks)]
    assert [block.eps_r for block in made.blocks] == pytest.approx(expected)
    assert made.sheets == board.sheets
