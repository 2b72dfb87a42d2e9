"""Boards with a region to fill, for the tests and the benchmark of free-form copper."""

from dataclasses import replace

import numpy as np
import shapely

import pifa_fast as pf
from pifa_fast.bands import checked_bands
from pifa_fast.freeform._job import Job, Parts
from pifa_fast.freeform._lattice import Rules
from pifa_fast.freeform._site import site_of

MM = 1e-3
WIFI = [(2.4e9, 2.5e9), (5.15e9, 5.85e9)]
CELLULAR = [(699e6, 960e6), (1710e6, 2200e6)]


def bare_board(width, ground, clearance, feed, *, in_air=False):
    """The structure, its region and its port, from sizes in millimetres."""
    x, foil = (0, width * MM), 0 if in_air else 35e-6
    sheets = [pf.Sheet(x, (-ground * MM, 0), 0, thickness=foil)]
    fr4 = pf.Block(x, (-ground * MM, clearance * MM), (-1.6 * MM, 0), 4.4, 0.02)
    board = pf.Structure(sheets) if in_air else pf.Structure(sheets, [fr4], conductivity=5.8e7)
    port = pf.Port(((feed - 0.5) * MM, (feed + 0.5) * MM), (0, MM), 0, "y")
    return board, pf.Sheet(x, (0, clearance * MM), 0, thickness=foil), port


def wifi_card():
    return bare_board(30, 40, 10, 7)


def tracker():
    return bare_board(50, 75, 15, 5)


def plate():
    return bare_board(40, 90, 10, 3, in_air=True)


def two_branch_monopole(long, short, level, trace):
    """On the tracker. The long branch runs along the far edge, down the side, and back."""
    board, region, port = tracker()
    half, feed = trace / 2, 5
    path = shapely.LineString([(feed, 1), (feed, 15 - half), (50 - half, 15 - half)])
    path = shapely.LineString([*path.coords, (50 - half, 8), (feed + 2 * trace, 8)])
    ends = [point for point in path.coords if path.project(shapely.Point(point)) < long]
    lines = [[*ends, path.interpolate(long).coords[0]], [(feed, level), (feed + short, level)]]
    copper = shapely.MultiLineString(lines).buffer(half, cap_style="flat", join_style="mitre")
    copper = shapely.transform(copper, lambda points: np.round(points, 2) * MM)
    sheets = [*board.sheets, pf.Polygon(copper, 0, thickness=region.thickness)]
    return replace(board, sheets=sheets, ports=[port])


TWO_BRANCH_BOUNDS = {"long": (30, 95), "short": (3, 38), "level": (2.6, 6), "trace": (1, 3)}
TUNED_BRANCHES = {"long": 85.1, "short": 23.2, "level": 5.56, "trace": 2.64}  # by the benchmark


def area_of(sheets):
    """From above, in millimetres."""
    shapes = []
    for sheet in sheets:
        outline, *holes = (np.round(ring[:, :2] / MM, 6) for ring in sheet._rings)
        shapes.append(shapely.Polygon(outline, holes))
    return shapely.union_all(shapes)


def broken_rules(made, width=0.5, gap=0.5):
    """What a maker would object to in the new copper, by opening and closing its shape."""
    z, copper = made.polygons[0].z, area_of(made.polygons)
    level = [each for each in made.structure.sheets if np.allclose(each._rings[0][:, 2], z)]
    board = area_of(level[: -len(made.polygons)])
    whole, ends = shapely.union_all([copper, board]), made.structure.ports[made.port]._ends
    port = shapely.multipoints(np.round(ends[..., :2].reshape(-1, 2) / MM, 6)).convex_hull

    def offset(shape, *distances):
        for distance in distances:
            shape = shape.buffer(distance, join_style="mitre")
        return shape

    def unfilled(shape):
        return offset(shape, gap / 2 - 1e-3, 1e-3 - gap / 2) - shape

    at_port = offset(port, max(width, gap))  # whose sizes are the user's
    fed = shapely.union_all([whole, port])
    found = {
        "outside the region": copper - area_of(made.region) - at_port,
        "over the board's metal": copper & board,
        "too narrow": copper - offset(fed, 1e-3 - width / 2, width / 2 - 1e-3) - at_port,
        "too near": unfilled(whole) - unfilled(board) - at_port,
    }
    broken = [name for name, shape in found.items() if offset(shape, -1e-3).area > 0]
    pieces, holders = shapely.get_parts(copper), [board, port]
    holders += [shapely.Point(via.x / MM, via.y / MM) for via in made.structure.vias]
    holders += [
        shapely.multipoints(np.round(each._rings[0][:, :2] / MM, 6)).convex_hull
        for each in made.structure.sheets
        if np.ptp(each._rings[0][:, 2])
    ]
    if not all(shapely.dwithin(holders, piece, 1e-5).any() for piece in pieces):
        broken.append("an island")
    if len(shapely.get_parts(offset(whole, 1e-4))) != len(shapely.get_parts(offset(whole, -1e-4))):
        broken.append("corners that only touch")
    return broken


def pixel_search(board, region, port, bands, parts=0, aim="return_loss"):
    """The search of `synthesize`, with its board folded."""
    site, rules = site_of(board, region, port), Rules(0.5, 0.5)
    job = Job(site, checked_bands(bands), rules, aim, 50, Parts(parts, "E24", 40, 200, None), 0)
    job.search.fold(site)
    return job.search


def solved_afresh(search, equations, copper):
    """The admittance and its radiating part, by LAPACK on the folded equations."""
    feed = len(search.pixels_of)
    own = np.flatnonzero([copper.flat[pixels].all() for pixels in search.pixels_of])
    rows = equations[:, feed:]
    amperes = np.linalg.solve(equations[:, own[:, None], own], rows[:, 0, own, None])
    outputs = (rows[:, :, own] @ amperes)[..., 0] - rows[:, :, feed]
    return outputs[:, 0], (abs(outputs[:, 1:]) ** 2).sum(axis=1)
