"""Boards with a region to fill, for the tests and the benchmark of free-form copper."""

from dataclasses import replace

import numpy as np
import shapely

import pifa_fast as pf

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
