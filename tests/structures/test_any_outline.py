"""The mesh of polygons and facets: it covers them, and does not depend on how they were drawn."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from scipy.spatial import ConvexHull

import pifa_fast as pf
from polygons import disc, random_outline, turned_polygons
from structures import GROUND, PLATE, SHORT, block, port, sheet
from support import ETA, C, assert_close

TOP = 3e9
PROBE = port(5, 3, (0, 4), "z", radius=3e-4)
PROBE_FED = pf.Structure([GROUND, PLATE, SHORT], ports=[PROBE], mesh_frequency=3.5e9)
PRINTED = pf.Structure(
    [sheet((0, 14), (-12, 0), 0), sheet((2, 3), (0.5, 5), 0), sheet((2, 14), (4, 5), 0)],
    [block((0, 14), (-12, 6), (-1, 0), 4.4, 0.02)],
    [port((2, 3), (0, 0.5), 0, "y")],
)


def cells_of(*sheets, **named):
    """The corners and the areas of its rectangles and triangles."""
    return pf.Structure(sheets, mesh_frequency=TOP, **named)._engine.cells(TOP)[:2]


def peak_frequency(structure, low, high):
    frequency = np.linspace(low, high, 1001)
    return frequency[structure.impedance(frequency).real.argmax()]


def fed(outline, parts):
    """With a probe from a small plate below."""
    at = shapely.maximum_inscribed_circle(outline).coords[0]
    plate = pf.Polygon(disc(0.004, 4, complex(*at)), -0.003)
    probe = pf.Port(*at, (-0.003, 0), "z", radius=2e-4)
    return pf.Structure([*parts, plate], ports=[probe], mesh_frequency=TOP)


@pytest.mark.parametrize("seed", range(24))
def test_the_cells_cover_a_random_polygon_exactly_and_none_is_a_sliver(seed):
    outline = random_outline(seed)
    corners, areas = cells_of(pf.Polygon(outline, 0))
    covered = shapely.union_all(shapely.polygons(corners[..., :2]), grid_size=1e-11)
    assert areas.sum() == pytest.approx(outline.area, rel=1e-6)  # nearly parallel sides are aligned
    assert (covered ^ outline).area < 1e-5 * outline.area
    # The first cell of a 0.6 mm track is 0.06 mm deep and 10 mm long, and half of it a triangle.
    longest = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)
    assert (areas / longest**2).min() > 1e-3


@pytest.mark.parametrize("seed", [pytest.param(n, marks=[pytest.mark.slow] * n) for n in range(4)])
def test_the_answer_does_not_depend_on_cuts_winding_or_extra_vertices(seed):
    outline = random_outline(seed + 40)
    knife = shapely.Polygon([(-0.1, -0.093), (0.1, 0.081), (0.003, 0.1), (0.001, -0.1)]).buffer(0)
    cut = [*shapely.get_parts(outline & knife), *shapely.get_parts(outline - knife)]
    ways = [cut, [outline.reverse()], [outline.segmentize(7e-4)], [outline, cut[0]]]
    whole = fed(outline, [pf.Polygon(outline, 0)])
    assert len(cut) > 1
    for parts in ways:
        drawn = fed(outline, [pf.Polygon(part, 0) for part in parts])
        assert drawn.unknowns(TOP) == whole.unknowns(TOP)
        assert_close(drawn.s_parameters(2.5e9), whole.s_parameters(2.5e9), 1e-4, 1)


def test_a_rectangle_drawn_as_a_polygon_gets_the_same_rectangles():
    drawn = turned_polygons(PROBE_FED, 0)
    assert_close(drawn.s_parameters(2.9e9), PROBE_FED.s_parameters(2.9e9), 1e-9, 1)


@pytest.mark.slow
@pytest.mark.parametrize("straight", [PROBE_FED, PRINTED], ids=["plate", "printed"])
@pytest.mark.parametrize(("angle", "digits"), [(0.3, None), (np.pi / 4, 7), (-2, 7)])
def test_a_turned_structure_gives_the_same_answer_turned(straight, angle, digits):
    turned = turned_polygons(straight, angle, digits)
    assert turned.unknowns(TOP) <= 1.05 * straight.unknowns(TOP)
    assert_close(turned.s_parameters(2.9e9), straight.s_parameters(2.9e9), 3e-3, 1)
    theta, phi = np.array([0.4, 1.5, 2.5]), np.array([0.1, 2, 4])
    ours, theirs = (
        each.solve((2.8e9, TOP)).pattern(2.9e9, theta, phi + by)
        for each, by in [(turned, angle), (straight, 0)]
    )
    assert_close([ours.e_theta, ours.e_phi], [theirs.e_theta, theirs.e_phi], 3e-3)


THIN_GAP = pytest.mark.xfail(reason="it is 0.38 % low, until refine is raised", strict=True)


@pytest.mark.slow
@pytest.mark.parametrize("height", [4e-3, pytest.param(1e-3, marks=THIN_GAP)])
def test_a_plate_that_is_turned_against_the_mesh_axes_keeps_its_resonance(height):
    """The ground is round, and a far wire holds the mesh's axes in place."""
    plate, short = replace(PLATE, z=height), replace(SHORT, z=(0, height))
    probe = replace(PROBE, z=(0, height))
    antenna = pf.Structure([plate, short], ports=[probe], infinite_ground=True)
    others = [pf.Polygon(disc(0.025, 24), 0), sheet((0, 150), (80, 80.5), -60)]
    straight, turned = (
        replace(PROBE_FED, sheets=[*each.sheets, *others], ports=each.ports)
        for each in (antenna, turned_polygons(antenna, np.pi / 6))
    )
    assert turned.unknowns(TOP) < 1.5 * straight.unknowns(TOP)
    found = [peak_frequency(each, 2.4e9, 3.5e9) for each in (straight, turned)]
    assert 2.5e9 < found[0] < 3.4e9
    assert found[1] == pytest.approx(found[0], rel=0.003)


def capacitance(sheets, foot, top):
    """Of metal over an infinite ground."""
    probe = pf.Port(*foot, (0, top), "z", radius=2e-5)
    whole = pf.Structure(sheets, ports=[probe], infinite_ground=True, mesh_frequency=2e9)
    return (1 / whole.impedance(3e7)).imag / (2 * np.pi * 3e7)


@pytest.mark.slow
def test_a_disc_over_a_ground_has_the_capacitance_of_the_closed_form():
    radius, height = 0.02, 0.001
    gap = 2 * height / radius  # to the image
    log = np.log(16 * np.pi / gap)
    shaw = np.pi / gap + log - 1 + gap / (4 * np.pi) * (log**2 - 2)  # Shaw, 1970
    found = capacitance([pf.Polygon(disc(radius, 200), height)], (0, 0), height)
    assert found == pytest.approx(2 * radius * shaw / (ETA * C), rel=0.004)


@pytest.mark.slow
def test_a_dipole_of_facets_is_the_same_at_any_slant():
    flat = [np.array([(-1, y, 0), (1, y, 0), (1, 30 * y, 0), (-1, 30 * y, 0)]) for y in (-1, 1)]
    gap = port((-1, 1), (-1, 1), 0, "y")

    def bent(tilt):
        """Its arms are folded up from the port's ends."""
        lift = [np.array([0, np.cos(tilt) - 1, np.sign(arm[0, 1]) * np.sin(tilt)]) for arm in flat]
        arms = [a + np.outer(a[:, 1] - a[0, 1], by) for a, by in zip(flat, lift, strict=True)]
        return pf.Structure([pf.Facet(1e-3 * arm) for arm in arms], ports=[gap])

    for tilt in 0, np.pi / 2:  # where the arms follow the axes, and are meshed as sheets are
        exact, near = (bent(tilt + step).s_parameters(2.4e9) for step in (0, 3e-4))
        assert_close(near, exact, 0.01, 1)
    powers = bent(0.6).powers(2.4e9)
    assert powers.radiated == pytest.approx(powers.accepted, rel=1e-3)


def test_a_closed_surface_of_facets_has_no_open_side_and_no_warning():
    points = np.random.default_rng(3).normal(size=(20, 3))
    hull = ConvexHull(0.015 * points / np.linalg.norm(points, axis=1, keepdims=True))
    ball = pf.Structure(
        [pf.Facet(hull.points[each]) for each in hull.simplices], mesh_frequency=TOP
    )
    assert ball._engine.cells(TOP)[1].sum() == pytest.approx(hull.area, rel=1e-9)
    assert not pf._core.mesh_of(ball._engine, TOP)["inductance"].size


def test_a_dense_arc_keeps_its_area_and_costs_few_unknowns():
    rough, fine = (pf.Polygon(disc(0.02, count), 0) for count in (64, 5000))
    assert cells_of(fine)[1].sum() == pytest.approx(shapely.Polygon(fine.points).area, rel=1e-7)
    counts = [pf.Structure([each], mesh_frequency=TOP).unknowns(TOP) for each in (rough, fine)]
    assert counts[1] < 1.3 * counts[0]


@pytest.mark.slow
def test_forty_small_holes_cost_little_and_change_little():
    rng = np.random.default_rng(5)
    places = np.mgrid[3:18:3.5, 19:38:2.4].reshape(2, -1).T + rng.uniform(-0.4, 0.4, (40, 2))
    holes = [pf.Cutout(*(1e-3 * (at + np.array([-0.25, 0.25])) for at in each)) for each in places]
    drilled = replace(PROBE_FED, sheets=[replace(GROUND, cutouts=holes), PLATE, SHORT])
    assert drilled.unknowns(TOP) < PROBE_FED.unknowns(TOP) + 15 * len(holes)
    assert_close(drilled.s_parameters(2.9e9), PROBE_FED.s_parameters(2.9e9), 0.01, 1)


def test_the_whole_stack_of_a_four_layer_board_is_within_its_unknowns():
    arm = [sheet((1, 2), (0, 7), 0), sheet((1, 22), (6, 7), 0), sheet((4.5, 5.5), (0.5, 6), 0)]
    planes = [sheet((0, 30), (-40, 0), z) for z in (0, -0.2, -1.4, -1.6)]
    layers = [((-1.6, -1.4), 4.1), ((-1.4, -0.2), 4.6), ((-0.2, 0), 4.1), ((0, 0.02), 3.8)]
    rim = [(x, y) for x in np.arange(1.5, 29, 3) for y in (-1, -39)]
    rim += [(x, y) for y in range(-4, -38, -3) for x in (1.5, 28.5)]
    board = pf.Structure(
        arm + planes,
        [block((0, 30), (-40, 8), z, eps_r, 0.02) for z, eps_r in layers],
        [port((4.5, 5.5), (0, 0.5), 0, "y")],
        [pf.Via(x / 1e3, y / 1e3, (-1.6e-3, 0), 0.15e-3) for x, y in rim],
    )
    assert board.unknowns(TOP) <= 5000


def test_a_strip_port_fits_itself_to_edges_that_are_not_square_to_it():
    def dipole(slant):
        arms = [np.array([(-1, 1 - slant), (1, 1 + slant), (1, 30), (-1, 30)]) * s for s in (1, -1)]
        gap = pf.StripPort((0, -1e-3, 0), (0, 1e-3, 0), 2e-3)
        return pf.Structure([pf.Polygon(1e-3 * arm, 0) for arm in arms], ports=[gap])

    assert dipole(0.2).impedance(2.3e9) == pytest.approx(dipole(0).impedance(2.3e9), rel=0.02)


def test_a_hair_gap_at_a_slanted_edge_is_closed_with_a_warning():
    def arm(gap):
        tip = np.array([(0, 10), (2, 12), (2, 30), (0, 30)]) * 1e-3 + [
            (0, gap),
            (0, gap),
            *[(0, 0)] * 2,
        ]
        root = pf.Polygon(np.array([(0, 1), (2, 1), (2, 12), (0, 10)]) * 1e-3, 0)
        sheets = [root, pf.Polygon(tip, 0), sheet((0, 2), (-30, -1), 0)]
        return pf.Structure(sheets, ports=[port((0, 2), (-1, 1), 0, "y")])

    with pytest.warns(pf.PifaWarning, match=r"sheets\[0\] and sheets\[1\] is taken as closed"):
        hair = arm(3e-6)
    assert hair.impedance(2.3e9) == pytest.approx(arm(0).impedance(2.3e9), rel=1e-9)


SQUARE = [(0, 0), (0.01, 0), (0.01, 0.01), (0, 0.01)]


@pytest.mark.parametrize(
    ("part", "cause"),
    [
        (
            lambda: pf.Polygon([(0, 0), (0.01, 0.01), (0.01, 0), (0, 0.01)], 0.002),
            r"sheets\[1\]'s outline crosses itself at \(0.005, 0.005, 0.002\)",
        ),
        (
            lambda: pf.Polygon(
                [(0, 0), (1e-3, 1e-3), (3e-3, 4e-3), (3e-3, 0), (1e-3, 1e-3), (0, 2e-3)], 1
            ),
            r"sheets\[1\]'s outline crosses itself at \(0.001, 0.001, 1\)",
        ),
        (
            lambda: pf.Polygon([(0, 0), (0.01, 0.01), (0.02, 0.02)], 0),
            r"sheets\[1\]'s outline has no area.* x = \(0, 0.02\)",
        ),
        (
            lambda: pf.Facet([(0, 0, 0), (0.01, 0, 0), (0.01, 0.01, 0), (0, 0.01, 0.001)]),
            r"sheets\[1\]'s outline is not flat: its point \(0.01, 0, 0\)",
        ),
        (
            lambda: pf.Polygon(SQUARE, 0, holes=[np.add(SQUARE, 0.005)]),
            r"sheets\[1\]'s holes\[0\] lies outside its outline at \(0.015, 0.005, 0\)",
        ),
    ],
)
def test_a_bad_outline_is_named_with_its_place(part, cause):
    with pytest.raises(ValueError, match=cause):
        pf.Structure([GROUND, part()])


def test_a_prism_that_crosses_itself_is_named():
    with pytest.raises(ValueError, match=r"blocks\[0\]'s outline crosses itself"):
        pf.Structure([GROUND], [pf.Prism(np.take(SQUARE, [0, 2, 1, 3], axis=0), (0, 1e-3), 3)])


def test_an_outline_may_reach_its_hole_through_a_slit():
    hole = np.multiply(SQUARE, 0.4) + 0.003
    slit = [*SQUARE, SQUARE[0], hole[0], *hole[::-1]]
    assert cells_of(pf.Polygon(slit, 0))[1].sum() == pytest.approx(1e-4 - 0.004**2)


def test_a_stitching_via_beside_a_port_does_not_bypass_it():
    """Between planes this close, where the vias stand makes no difference to the monopole."""

    def monopole(inset):
        planes = [sheet((0, 12), (-30, 0), z) for z in (0, -0.2)]
        places = [(x, y) for x in (inset, 6, 12 - inset) for y in np.arange(-1, -30, -3.5)]
        vias = [pf.Via(x / 1e3, y / 1e3, (-2e-4, 0), 1.5e-4) for x, y in places]
        sheets, gap = [sheet((0, 2), (1, 27), 0), *planes], port((0, 2), (0, 1), 0, "y")
        return pf.Structure(sheets, ports=[gap], vias=vias, mesh_frequency=TOP)

    assert monopole(1).impedance(2.4e9) == pytest.approx(monopole(3).impedance(2.4e9), abs=0.5)


@pytest.mark.parametrize("warp", [1e-7, 1e-6, 1e-5])
def test_a_facet_that_is_bent_by_rounding_is_the_flat_one(warp):
    def reflected(lift):
        corners = [(-0.01, -0.02, 0.005), (0.01, -0.02, 0.01), (0.01, 0.02, 0.02)]
        mirror = pf.Facet([*corners, (-0.01, 0.02, 0.015 + lift)])
        arms = [sheet((-1, 1), y, 0) for y in [(-30, -1), (1, 30)]]
        gap = port((-1, 1), (-1, 1), 0, "y")
        return pf.Structure([mirror, *arms], ports=[gap], conductivity=5.8e7)

    assert_close(reflected(warp).s_parameters(2.4e9), reflected(0).s_parameters(2.4e9), 2e-3, 1)
