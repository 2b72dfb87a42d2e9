"""An array on its ground, a router and a phone: the jobs of docs/large.md."""

import numpy as np

import pifa_fast as pf

ARRAY_HERTZ = 2.45e9
ROUTER_HERTZ = np.linspace(2.4e9, 7.125e9, 201)
PHONE_HERTZ = np.linspace(0.6e9, 6e9, 401)
PHONE_FEED = pf.Feed(-0.012, 0.002, 0.5e-3)


def array(count, height=0.004, pitch=0.061):
    element, half = pf.design(ARRAY_HERTZ, height, width=0.03), count * pitch / 2
    places = pf.grid_positions(count, count, pitch) - [0, 0.012]
    elements = [pf.Element(element.antenna, element.feed, tuple(place)) for place in places]
    return pf.Board(pf.Ground((-half, half), (-half, half)), elements)


def router():
    """100 × 80 mm of ground on FR-4, with a monopole of two branches at each corner."""
    sheets, ports = [pf.Sheet((0, 0.1), (0, 0.08), 0)], []
    for edge, outward in (0.08, 1), (0, -1):
        for side, inward in (0, 1), (0.1, -1):
            gap, *arms = [
                (
                    sorted(side + inward * np.divide(x, 1e3)),
                    sorted(edge + outward * np.divide(y, 1e3)),
                )
                for x, y in [
                    ((6, 8), (0, 0.5)),
                    ((6, 8), (0.5, 10)),
                    ((6, 20), (8.5, 10)),
                    ((2, 8), (1.5, 5)),
                ]
            ]
            sheets += [pf.Sheet(*spans, 0) for spans in arms]
            ports.append(pf.Port(*gap, 0, "y"))
    board = pf.Block((0, 0.1), (-0.011, 0.091), (-0.001, 0), 4.4, 0.02)
    return pf.Structure(sheets, [board], ports, conductivity=5.8e7)


def phone():
    plate = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003, short_offset=-0.0185)
    return pf.FullWaveModel(plate, pf.Ground((-0.035, 0.035), (0, 0.15)))
