"""Seeded random outlines, and structures drawn again as polygons."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import affinity

import pifa_fast as pf


def star(rng, corners, size=0.02):
    angles = (np.arange(corners) + rng.uniform(0, 0.9, corners)) * 2 * np.pi / corners
    points = rng.uniform(0.3, 1, corners) * size * np.exp(1j * angles)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


def random_outline(seed):
    """By turns a star, a rounded one with a hole, a ground with a track, and a drilled board."""
    rng, kind = np.random.default_rng(seed), seed % 4
    if kind == 0:
        return star(rng, rng.integers(4, 30))
    if kind == 1:
        hole = affinity.translate(star(rng, 5, 0.004), *rng.uniform(-0.001, 0.001, 2))
        return star(rng, rng.integers(5, 12)).buffer(0.002, quad_segs=seed % 7 + 2) - hole
    if kind == 2:
        path = np.column_stack([rng.uniform(-0.012, 0.012, 4), [-0.012, -0.004, 0.006, 0.016]])
        track = shapely.LineString(path).buffer(rng.uniform(3e-4, 1e-3), quad_segs=3)
        return shapely.box(-0.015, -0.03, 0.015, -0.01) | track
    board = shapely.box(-0.02, -0.015, 0.02, 0.015).buffer(0.002, quad_segs=4)
    for x in np.arange(-0.015, 0.016, 0.01):
        centre = shapely.Point(x + rng.uniform(-1e-3, 1e-3), rng.uniform(-0.01, 0.01))
        board -= centre.buffer(rng.uniform(5e-4, 3e-3), quad_segs=int(rng.integers(1, 6)))
    return board


def disc(radius, corners, centre=0j):
    points = centre + radius * np.exp(2j * np.pi * np.arange(corners) / corners)
    return np.column_stack([points.real, points.imag])


def turned_polygons(structure, angle, digits=None):
    """Its sheets, blocks and horizontal ports as polygons, turned about z and perhaps rounded."""

    def place(points):
        turned = (np.array(points, float) @ [1, 1j]) * np.exp(1j * angle)
        found = np.column_stack([turned.real, turned.imag])
        return found if digits is None else found.round(digits)

    def ring(part):
        (left, right), (low, high) = part.x, part.y
        return place([(left, low), (right, low), (right, high), (left, high)])

    def metal(sheet):
        if sheet.z[0] == sheet.z[1]:
            return pf.Polygon(ring(sheet), sheet.z[0], thickness=sheet.thickness)
        (start, _, end, _), (low, high) = ring(sheet), sheet.z
        return pf.Facet([(*start, low), (*end, low), (*end, high), (*start, high)])

    def gap(port):
        if port.radius:
            x, y = ring(port)[0]
            return replace(port, x=x, y=y)
        along = "xy".index(port.axis)
        ends = np.tile(np.mean([port.x, port.y], axis=1), (2, 1))
        ends[:, along] = (port.x, port.y)[along]
        start, end = ((*point, port.z[0]) for point in place(ends))
        return pf.StripPort(start, end, np.ptp((port.y, port.x)[along]))

    def post(via):
        ((x, y),) = place([(via.x, via.y)])
        return replace(via, x=x, y=y)

    return replace(
        structure,
        sheets=[metal(sheet) for sheet in structure.sheets],
        blocks=[pf.Prism(ring(b), b.z, b.eps_r, b.tan_delta) for b in structure.blocks],
        ports=[gap(port) for port in structure.ports],
        vias=[post(via) for via in structure.vias],
    )
