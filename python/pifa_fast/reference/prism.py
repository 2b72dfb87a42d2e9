"""A dielectric's shape and material. A box is a prism too."""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from .._arguments.ndarrays import Floats
from .constants import wavenumber
from .pieces import Flags, Pieces

_RELAXATION_BAND = 1e3, 1e12


@dataclass(frozen=True)
class Prism:
    outline: Any  # a shapely polygon, whose rings have the inside on their left
    z: tuple[float, float]
    permittivity: complex
    frequency: float  # at which that holds, or 0 if it holds at all
    tolerance: float  # how far off a wall its cells may lie, where they cut across an arc's corners

    @classmethod
    def parts_of(cls, rings: list[Floats], **rest: Any) -> list["Prism"]:
        """No current passes between the separate parts of an outline."""
        shapes = sorted(
            map(shapely.LinearRing, rings), key=lambda ring: -shapely.Polygon(ring).area
        )
        whole = shapely.Polygon()
        for ring in shapes:
            inside = shapely.make_valid(shapely.Polygon(ring))
            whole = whole | inside if ring.is_ccw else whole - inside
        parts = shapely.get_parts(shapely.orient_polygons(whole))
        return [cls(part, **rest) for part in parts if part.area > 0]

    def permittivity_at(self, k: float) -> complex:
        """Djordjevic and Sarkar's relaxations are spread evenly over the frequency's logarithm."""
        if not self.frequency:
            return self.permittivity
        low, high = _RELAXATION_BAND
        given, wanted = (
            np.log((high + 1j * hertz) / (low + 1j * hertz))
            for hertz in (self.frequency, k / wavenumber(1))
        )
        strength = self.permittivity.imag / given.imag
        return complex(self.permittivity.real + strength * (wanted - given.real))

    @property
    def height(self) -> float:
        return self.z[1] - self.z[0]

    @property
    def rounding(self) -> float:
        return 1e-7 * float(self.outline.length + self.height)

    def holds(self, points: Floats) -> Flags:
        """Whether each is on it or in it."""
        level = abs(points[..., 2] - np.mean(self.z)) < self.height / 2 + self.rounding
        apart = shapely.distance(self.outline, shapely.points(points[..., :2]))
        return np.asarray(level & (apart < self.rounding + self.tolerance))

    def on_wall(self, points: Floats) -> Flags:
        """Of points that it holds."""
        apart = shapely.distance(self.outline.boundary, shapely.points(points[..., :2]))
        return np.asarray(apart < self.rounding + self.tolerance)

    def segments(self, longest: float = np.inf) -> Floats:
        """[segment, its two ends, xy], which divide each side evenly."""
        found = []
        for ring in shapely.get_rings(self.outline):
            corners = shapely.get_coordinates(ring)
            for start, end in itertools.pairwise(corners):
                count = max(1, int(np.ceil(np.linalg.norm(end - start) / longest - 1e-6)))
                ends = np.linspace(start, end, count + 1)
                found.append(np.stack([ends[:-1], ends[1:]], axis=1))
        return np.concatenate(found)

    def walls(self, segments: Floats, levels: Floats) -> Pieces:
        """A rectangle for each segment and each row between two levels. Its normal points out."""
        corners = np.empty((len(segments), len(levels) - 1, 4, 3))
        corners[..., :2] = segments[:, None, [0, 1, 1, 0]]
        corners[..., 2] = np.stack([levels[:-1], levels[:-1], levels[1:], levels[1:]], axis=1)
        return Pieces.flat(corners.reshape(-1, 4, 3))

    def potentials(self, points: Floats) -> Floats:
        """∫dV/R from each point, by Gauss's theorem."""
        faces = self._surface
        heights = np.einsum("fnc,fc->fn", faces.centres[:, None] - points, faces.normals)
        return np.asarray(faces.measures @ (heights * faces.potentials_at(points)[..., 0]) / 2)

    @functools.cached_property
    def _surface(self) -> Pieces:
        """All its faces, with their normals pointing out."""
        triangles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(self.outline))
        plan = shapely.get_coordinates(triangles).reshape(-1, 4, 2)
        ends = np.insert(plan[:, ::-1], 2, self.z[0], axis=2), np.insert(plan, 2, self.z[1], axis=2)
        return Pieces.flat(np.concatenate(ends)) + self.walls(self.segments(), np.array(self.z))
