"""The outside of a test cable, as a conductor that leaves the ground and radiates with it."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from .._arguments.checks import collected_warnings
from .._constants import SPEED_OF_LIGHT
from ..circuits.lumped import LINK, OPEN
from ..structures._placed import placed
from ..structures.polygons import Polygon, StripPort
from ..structures.structure import Structure
from ._arm import Arm
from ._locus import Locus, Solves, dip_near
from ._planes import grounds_of
from ._stretches import as_pairs, points_of

# Wavelengths along the diagonal of all the metal. Beyond it the solve with the cables is slow.
LARGE_GROUND = 1.25
_LENGTHS = 0.12, 0.24, 0.36, 0.48  # wavelengths. The effect repeats every half.
_WIDTH = 1 / 170  # wavelengths: at 868 MHz, a strip that stands for a cable of 1 mm


@dataclass(frozen=True)
class CableSpread:
    """What the current on a test cable's outside would do to a measurement of this antenna.

    Attributes:
        low: the lowest dip with any of the modelled cables, in hertz.
        high: the highest.
        dip: the dip with no cable.
        s11: the greatest change of the complex S11 at that dip.
        cables: the number of routes and lengths that were tried.
    """

    low: float
    high: float
    dip: float
    s11: float
    cables: int

    def _about(self, dip: float) -> CableSpread:
        return replace(
            self, low=self.low * dip / self.dip, high=self.high * dip / self.dip, dip=dip
        )


def size_in_wavelengths(antenna: Structure, hertz: float) -> float:
    corners = np.concatenate([rings[0] for _, _, rings in placed(antenna, "sheets")])
    size = float(np.linalg.norm(np.ptp(corners, axis=0))) * hertz / SPEED_OF_LIGHT
    return math.inf if antenna.infinite_ground else size


def cable_spread(locus: Locus, dip: float, arm: Arm, solves: Solves) -> CableSpread | None:
    """One solve holds all the cables: ports along each route join or part its pieces."""
    antenna, wavelength = locus.structure, SPEED_OF_LIGHT / math.exp(dip)
    routes = _routes(antenna, arm, wavelength)
    if not routes:
        return None
    sheets, ports = ([part for route in routes for part in route[kind]] for kind in (0, 1))
    with collected_warnings():  # which the structure has given
        try:
            whole = replace(
                antenna, sheets=[*antenna.sheets, *sheets], ports=[*antenna.ports, *ports]
            )
            solution = solves.solution(whole, "with a test cable")
        except ValueError:  # for a route through other parts, or too many unknowns
            return None
        bare, cabled = Locus(whole, solution, solves.port), []
        for first in range(len(antenna.ports), len(whole.ports), len(_LENGTHS)):
            for count in range(1, len(_LENGTHS) + 1):
                joined = solution.with_circuit(dict.fromkeys(range(first, first + count), LINK))
                cabled.append(Locus(whole, joined, solves.port))
    own = dip_near(bare.x, bare.s11, dip, faint=True) or dip
    dips = [own, *filter(None, (dip_near(each.x, each.s11, own) for each in cabled))]
    low, high = (math.exp(dip + each - own) for each in (min(dips), max(dips)))
    change = max(float(abs(each(own) - bare(own))) for each in cabled)
    return CableSpread(low, high, math.exp(dip), change, len(cabled))


def _routes(antenna: Structure, arm: Arm, wavelength: float) -> list[tuple[list[Any], list[Any]]]:
    """From the middle of the ground's edge that is furthest from the antenna, and of a side."""
    import shapely

    grounds = grounds_of(antenna)
    if not grounds:
        return []
    (z, ground), centres = grounds[0], arm.currents.centres
    middle = complex(points_of(ground.centroid)[0])
    toward = complex(*centres[arm.progress >= 0, :2].mean(axis=0)) - middle
    box = points_of(shapely.oriented_envelope(ground))
    ways = (box[1] - box[0]) / abs(box[1] - box[0]) * np.array([1, 1j, -1, -1j])
    corners = arm.currents.cells[..., :2] @ [1, 1j] - middle
    width, routes = _WIDTH * wavelength, []
    for way in sorted(ways, key=lambda each: (toward / each).real)[:2]:
        ray = shapely.LineString(as_pairs([middle, middle + ground.length * way]))
        edge = ((points_of(ground & ray) - middle) / way).real.max(initial=0)
        clear = (corners / way).real.max() + width
        starts = [clear + share * wavelength for share in (0, *_LENGTHS)]
        spans = [(edge - width, clear), *((a + width, b) for a, b in pairwise(starts))]
        sheets = [
            Polygon(
                as_pairs(
                    middle
                    + way * (np.array([a, b, b, a]) + 0.5j * width * np.array([-1, -1, 1, 1]))
                ),
                z,
            )
            for a, b in spans
        ]
        gaps = (as_pairs(middle + way * np.array([at, at + width])) for at in starts[:-1])
        ports = [StripPort((*a, z), (*b, z), width, load=OPEN) for a, b in gaps]
        routes.append((sheets, ports))
    return routes
