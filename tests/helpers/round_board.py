"""A round printed board, and a structure that has every kind of part."""

import cmath
from dataclasses import replace

import numpy as np
import shapely

import pifa_fast as pf


def disc(radius, centre=(0, 0)):
    return shapely.Point(centre).buffer(radius, quad_segs=8)


# In millimetres. The arm leaves the ground at the left, and follows the rim.
BOARD = disc(15) - disc(1, (4, -8))
GROUND = BOARD & shapely.box(-15, -15, 15, 3)
ARM = (disc(14.5) - disc(13)) & shapely.box(-15, 2, 6, 15)
LEG = shapely.LineString([(-8, 3.6), (-8, 11)]).buffer(0.5, cap_style="flat")
COPPER = GROUND | ARM | LEG


def metres(shape):
    return shapely.transform(shape, lambda points: points / 1e3)


def coin(*outlines):
    sheets = [pf.Polygon(metres(each), 0) for each in outlines or (GROUND, ARM, LEG)]
    port = pf.StripPort((-0.008, 0.003, 0), (-0.008, 0.0036, 0), 0.001)
    return pf.Structure(sheets, [pf.Prism(metres(BOARD), (-0.001, 0), 4.4, 0.02)], [port])


def turned_board(whole, angle):
    """A printed antenna whose ports are horizontal and run along y, turned about the origin."""

    def at(x, y):
        point = complex(x, y) * cmath.exp(1j * angle)
        return point.real, point.imag

    return replace(
        whole,
        sheets=[],
        blocks=[],
        groups=[pf.Group(whole.sheets, whole.blocks, rotation=angle)],
        ports=[
            pf.StripPort(*((*at(np.mean(port.x), y), port.z[0]) for y in port.y), np.ptp(port.x))
            for port in whole.ports
        ],
        vias=[pf.Via(*at(via.x, via.y), via.z, via.radius) for via in whole.vias],
    )


def every_part():
    """What data/files/structure-2.json and data/pickles/polygons.pickle hold."""
    outline = [(0, 0), (0.02, 0), (0.02, 0.02), (0.005, 0.02), (0, 0.015)]
    hole = [(0.002, 0.002), (0.005, 0.002), (0.002, 0.005)]
    flap = [(0.02, 0, 0), (0.02, 0.01, 0), (0.026, 0.005, 0.008)]
    return pf.Structure(
        [
            pf.Polygon(outline, 0, [hole], 35e-6),
            pf.Facet(flap, conductivity=1.4e6),
            pf.Sheet((0.009, 0.011), (-0.021, -0.001), 0, conductivity=np.inf),
            pf.Sheet((0.009, 0.011), (-0.03, -0.022), 0),
        ],
        [
            pf.Prism(outline, (-0.001, 0), 4.4, 0.02, [hole], frequency=1e9),
            pf.Block((0.008, 0.012), (-0.03, 0), (-0.001, 0), 3.0, 0.01, frequency=1e10),
        ],
        [
            pf.StripPort((0.01, 0, 0), (0.01, -0.001, 0), 0.002),
            pf.StripPort((0.01, -0.021, 0), (0.01, -0.022, 0), 0.002, load=pf.Load(1, 2e-9)),
        ],
        conductivity=5.8e7,
        groups=[pf.Group([pf.Polygon(hole, 0.003)], position=(0.01, 0.01), rotation=0.5)],
    )
