"""Open moment-method codes on a PIFA with its board. Each gives the impedance at one frequency."""

import itertools
import re
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cases import Pifa

Point = tuple[float, float, float]


def _lines(fixed: Any, cell: float) -> list[float]:
    ends = np.unique(np.round(fixed, 9))
    parts = [np.linspace(a, b, int((b - a) / cell + 0.7) + 1) for a, b in itertools.pairwise(ends)]
    return list(np.unique(np.round(np.concatenate([ends, *parts]), 9)))


def _rectangles(case: Pifa, cell: float, feed_x: Any) -> Iterator[list[Point]]:
    """Of the ground, the plate and the short, with lines through the feed."""
    antenna, ground = case.antenna, case.ground
    half, height = antenna.width / 2, antenna.height
    strip = np.round(antenna.short_offset + np.array([-0.5, 0.5]) * antenna.short_width, 9)
    x = _lines([*ground.x, -half, half, *strip, *feed_x], cell)
    y = _lines([*ground.y, 0, antenna.length, case.feed.y], cell)
    for a, b in itertools.pairwise(x):
        for c, d in itertools.pairwise(y):
            under = abs(a + b) < 2 * half and 0 < (c + d) / 2 < antenna.length
            for z in (0, height)[: 1 + under]:
                yield [(a, c, z), (b, c, z), (b, d, z), (a, d, z)]
        if strip[0] < (a + b) / 2 < strip[1]:
            yield from _wall(a, b, 0, _lines([0, height], cell))


def _wall(a: float, b: float, y: float, levels: list[float]) -> Iterator[list[Point]]:
    for low, high in itertools.pairwise(levels):
        yield [(a, y, low), (b, y, low), (b, y, high), (a, y, high)]


def nec2c(case: Pifa, cell: float, frequency: float) -> complex:
    """On a grid of wires, each with the surface of the metal that it stands for."""
    radii: dict[tuple[Point, Point], float] = {}
    for corners in _rectangles(case, cell, [case.feed.x]):
        for a, b, c in zip(
            corners, corners[1:] + corners[:1], corners[2:] + corners[:2], strict=True
        ):
            wire = min(a, b), max(a, b)
            radii[wire] = radii.get(wire, 0) + float(np.linalg.norm(np.subtract(c, b))) / 4 / np.pi
    feed = case.feed
    cards = [
        "CE",
        f"GW 1 3 {feed.x} {feed.y} 0 {feed.x} {feed.y} {case.antenna.height} {feed.radius}",
    ]
    for (a, b), radius in radii.items():
        thinnest = min(radius, np.linalg.norm(np.subtract(a, b)) / 4)  # as its kernel needs
        cards.append("GW 2 1 " + " ".join(f"{number:.6g}" for number in (*a, *b, thinnest)))
    cards += ["GE 0", "EX 0 1 1 0 1 0", f"FR 0 1 0 0 {frequency / 1e6} 0", "PT -1", "XQ", "EN"]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_text("\n".join(cards) + "\n")
        subprocess.run(["nec2c", "-i", "in", "-o", "out"], cwd=folder, check=True)
        row = Path(folder, "out").read_text().split("ANTENNA INPUT PARAMETERS")[1].splitlines()[3]
    numbers = re.findall(r"-?\d\.\d+E[-+]\d+", row)
    return complex(float(numbers[4]), float(numbers[5]))


def bempp(case: Pifa, cell: float, frequency: float) -> complex:
    """The probe is a strip of four radii. bempp-cl has no junctions, so both sheets are slit behind
    it, on the side away from the short."""
    import bempp_cl.api as api

    feed, height = case.feed, case.antenna.height
    sides = np.round(feed.x + np.array([-2, 2]) * feed.radius, 9)
    levels = _lines([0, height / 8, height], cell)
    strip = _lines([*sides, feed.x], 1)
    rectangles = list(_rectangles(case, cell, strip))
    for a, b in itertools.pairwise(strip):
        rectangles += _wall(a, b, feed.y, levels)
    places: dict[tuple[float, ...], int] = {}
    triangles = []
    for corners in rectangles:
        behind = max(y for _, y, _ in corners) > feed.y
        keys = [(*point, behind and point[:2] == (strip[1], feed.y)) for point in corners]
        a, b, c, d = (places.setdefault(key, len(places)) for key in keys)
        triangles += [(a, b, c), (a, c, d)]
    grid = api.Grid(np.array(list(places))[:, :3].T, np.array(triangles).T)
    currents, tests = (api.function_space(grid, kind, 0) for kind in ("RWG", "SNC"))
    k = 2 * np.pi * frequency / 299_792_458
    matrix = (
        api.operators.boundary.maxwell.electric_field(currents, currents, tests, k).weak_form().A
    )

    drive = np.zeros(len(matrix))  # the current that each function takes up through the gap
    for element, side in itertools.product(range(len(triangles)), range(3)):
        ends = grid.vertices[:, grid.edges[:, grid.element_edges[side, element]]]
        if (
            np.allclose(ends[2], levels[1])
            and np.allclose(ends[1], feed.y)
            and grid.centroids[element, 2] < levels[1]
        ):
            width = np.ptp(ends[0]) * currents.local_multipliers[element, side]
            drive[currents.local2global[element, side]] = width
    # Its time goes as exp(−jωt).
    return complex(np.conj(376.730313 / (drive @ np.linalg.solve(matrix, drive))))
