"""A structure on another laminate, thicker, or etched further."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import pifa_fast as pf
from pifa_fast.structures._etch import with_etch
from pifa_fast.structures._placed import placed
from pifa_fast.structures._variations import area_of, with_permittivity, with_thickness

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


@pytest.mark.parametrize("faces", ["top", "bottom", "both"])
def test_a_thicker_board_is_the_one_that_would_be_drawn_so(faces):
    def on(thickness):
        return printed(stackup=pf.Stackup.two_layer("FR-4", thickness), faces=faces)

    def levels(whole):
        parts = (*whole.sheets, *whole.blocks, *whole.ports, *whole.vias[:1])
        return np.array([part.z for part in parts])

    assert levels(with_thickness(on(1.5 * MM), 1.1)) == pytest.approx(levels(on(1.65 * MM)))


def test_what_lies_below_the_board_keeps_its_gap():
    board = printed(stackup=None, thickness=MM, eps_r=4, tan_delta=0)
    cover = pf.Block((0, 0.03), (0, 0.01), (-4 * MM, -3 * MM), 2.8)
    made = with_thickness(replace(board, blocks=[cover, *board.blocks]), 1.2)
    assert made.blocks[0].z == pytest.approx((-4.2 * MM, -3.2 * MM))


def copper(whole):
    level = (each for each in placed(whole, "sheets") if not each.rings[0][:, 2].any())
    return shapely.union_all([area_of(each) for each in level])


@pytest.mark.parametrize("depth", [-40e-6, 40e-6])
@pytest.mark.parametrize("more", [{}, {"faces": "bottom"}, {"faces": "both", "line_width": MM}])
def test_etched_copper_is_the_buffer_of_the_drawn_one(depth, more):
    board = printed(meanders=2, **more)
    made, inside = with_etch(board, depth), shapely.box(MM / 2, 0.4 * MM, 0.029, 0.008)
    expected = copper(board).buffer(1e-9, join_style="mitre").buffer(-depth, join_style="mitre")
    changed = ((copper(board) ^ expected) & inside).area
    assert ((copper(made) ^ expected) & inside).area < 0.01 * changed
    assert (made.vias, made.blocks, len(made)) == (board.vias, board.blocks, 1)


def test_a_port_follows_its_gap_at_any_angle():
    def dipole(etch):
        way = np.exp(0.5j)
        arm = np.array([MM, 30 * MM - 2 * etch])[[0, 1, 1, 0]] + etch
        corners = way * (arm + 1j * (MM - etch) * np.array([-1, -1, 1, 1]))
        arms = [pf.Polygon(np.c_[each.real, each.imag], 0) for each in (corners, -corners)]
        end = (MM + etch) * np.array([way.real, way.imag, 0])
        return pf.Structure(arms, ports=[pf.StripPort(-end, end, 2 * (MM - etch))])

    made, expected = with_etch(dipole(0), 50e-6), dipole(50e-6)
    assert made.ports[0]._ends == pytest.approx(expected.ports[0]._ends, abs=1e-9)
    assert copper(made).hausdorff_distance(copper(expected)) < 1e-8


def test_a_narrow_gap_stays_open_and_a_thin_track_stays_whole():
    board = printed()
    beside = pf.Sheet((21.05 * MM, 21.1 * MM), (5 * MM, 7 * MM), 0, thickness=35e-6)
    with pytest.warns(pf.PifaWarning, match="is tiny"):
        board = replace(board, sheets=[*board.sheets, beside])
    for depth in (-100e-6, 100e-6):
        pieces = shapely.get_parts(copper(with_etch(board, depth)))
        assert len(pieces) == 2
        assert pieces[0].distance(pieces[1]) > 9e-6


@pytest.mark.slow
def test_a_turned_plate_keeps_its_short_and_shrinks():
    plate = pf.RectangularPifa(0.016, 0.02, 0.005)
    element = pf.Element(plate, pf.Feed(0, 0.005), rotation=0.4)
    board = pf.Board(pf.Ground((-0.02, 0.02), (-0.01, 0.03)), [element]).structure
    shorter = pf.Element(replace(plate, length=0.0158), element.feed, rotation=0.4)
    drawn = pf.Board(pf.Ground((-0.0198, 0.0198), (-0.0098, 0.0298)), [shorter])
    made, expected, before = (
        each.solve(3.5e9).s_parameters().item() for each in (with_etch(board, 2e-4), drawn, board)
    )
    assert abs(made - expected) < 0.15 * abs(before - expected)
