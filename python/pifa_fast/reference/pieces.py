"""A mesh's rectangles, triangles and wires, and the means of 1/R over them."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._arguments.ndarrays import Floats

Indices = NDArray[np.intp]
Flags = NDArray[np.bool_]

MIRROR = np.array([1, 1, -1])
_RING = np.exp(2j * np.pi * (np.arange(12) + 0.25) / 12)
_CHUNK = 1 << 13  # points held at once
# A pair's gap over its outer piece's size, and the points along each side of that piece.
_GAPS, _EXACT_COUNTS, _ROUGH_COUNTS = (0.2, 0.8, 2), (16, 6, 4, 3), (8, 4, 3, 2)


@functools.cache
def unit_rule(count: int, clustered: bool = False) -> tuple[Floats, Floats]:
    """A Gauss rule on [0, 1]. Points may cluster at the ends, where a potential is not smooth."""
    x, weights = np.polynomial.legendre.leggauss(count)
    if clustered:
        x, weights = np.sin(np.pi / 2 * x), weights * np.pi / 2 * np.cos(np.pi / 2 * x)
    return (x + 1) / 2, weights / 2


def distances(points: Floats, others: Floats) -> Floats:
    """[point, other]."""
    total = np.zeros((len(points), len(others)))
    for own, theirs in zip(points.T.copy(), others.T.copy(), strict=True):
        apart = np.subtract.outer(own, theirs)
        total += np.square(apart, out=apart)
    return np.sqrt(total, out=total)


@dataclass(frozen=True)
class Pieces:
    """A triangle repeats its first corner as the last. A wire has bottom, top, top and bottom."""

    corners: Floats  # [piece, 4, xyz]
    axes: Floats  # [piece, 2, xyz]
    radii: Floats  # 0 for a sheet

    @classmethod
    def flat(cls, corners: Floats) -> "Pieces":
        u = corners[:, 1] - corners[:, 0]
        v = np.cross(np.cross(u, corners[:, 2] - corners[:, 0]), u)
        axes = np.stack([u, v], axis=1)
        return cls(corners, axes / np.linalg.norm(axes, axis=2, keepdims=True), 0 * u[:, 0])

    def __len__(self) -> int:
        return len(self.radii)

    def __getitem__(self, chosen: Flags | Indices) -> "Pieces":
        return Pieces(self.corners[chosen], self.axes[chosen], self.radii[chosen])

    def __add__(self, more: "Pieces") -> "Pieces":
        names = "corners", "axes", "radii"
        return Pieces(*(np.concatenate([vars(self)[name], vars(more)[name]]) for name in names))

    def mirrored(self, level: float = 0) -> "Pieces":
        return Pieces(self.corners * MIRROR + [0, 0, 2 * level], self.axes * MIRROR, self.radii)

    @functools.cached_property
    def centres(self) -> Floats:
        points, weights = self._grid(2, 2, False)
        return np.asarray(np.einsum("pn,pnc->pc", weights, points))

    @functools.cached_property
    def normals(self) -> Floats:
        """0 for a wire."""
        return np.asarray(np.cross(self.axes[:, 0], self.axes[:, 1]) * (self.radii == 0)[:, None])

    @functools.cached_property
    def measures(self) -> Floats:
        """The area, or a wire's length."""
        first, second = (self.corners[:, i + 2] - self.corners[:, i] for i in (0, 1))
        areas = np.linalg.norm(np.cross(first, second), axis=1) / 2
        return np.where(self.radii > 0, self.sizes, areas)

    @functools.cached_property
    def sizes(self) -> Floats:
        return np.asarray(np.linalg.norm(np.ptp(self.corners, axis=1), axis=1))

    def gaps(self, low: Floats, high: Floats) -> Floats:
        """[box, piece]: from boxes with these corners to the pieces' bounds."""
        own_low, own_high = self.corners.min(axis=1), self.corners.max(axis=1)
        apart = (
            np.maximum(low[:, c, None] - own_high[:, c], own_low[:, c] - high[:, c, None])
            for c in range(3)
        )
        return np.asarray(np.sqrt(sum(np.maximum(each, 0) ** 2 for each in apart)))

    def points(self, count: int, clustered: bool = False) -> tuple[Floats, Floats]:
        """[piece, count², xyz], and [piece, 3, count²]: their weights times 1, u and v."""
        points, weights = self._grid(count, count, clustered)
        along = self.axes @ (points - self.centres[:, None]).swapaxes(1, 2)
        return points, weights[:, None] * np.insert(along, 0, 1, axis=1)

    def cloud(self, spacing: float, most: float) -> tuple[Floats, Floats, Indices]:
        """Gauss points, up to `most` a side and this far apart; their weights; and their pieces."""
        sides = np.linalg.norm(np.diff(self.corners[:, :3], axis=1), axis=2) / spacing
        counts = np.minimum(np.ceil(sides + 0.6), most).astype(int)
        counts[:, 0] = np.maximum(counts[:, 0], 2 * self._triangles)
        sizes = counts.prod(axis=1)
        starts = np.cumsum(sizes) - sizes
        points, weights = np.empty((sizes.sum(), 3)), np.empty(sizes.sum())
        for along_u, along_v in np.unique(counts, axis=0).tolist():
            alike = (counts == [along_u, along_v]).all(axis=1)
            places = starts[alike, None] + np.arange(along_u * along_v)
            points[places], weights[places] = self[alike]._grid(along_u, along_v, False)
        return points, weights, np.repeat(np.arange(len(self)), sizes)

    def potentials(self, which: Indices, points: Floats) -> Floats:
        """[n, m, 3]: the means of (1, u, v)/R over n of the pieces, each from its m points."""
        means = np.empty(points.shape)
        frames = np.concatenate([self.axes, self.normals[:, None]], axis=1).swapaxes(1, 2)
        outlines = (self.corners - self.centres[:, None]) @ frames
        step = _CHUNK // (points.shape[1] + 1) + 1
        for is_wire in False, True:
            alike = np.flatnonzero((self.radii[which] > 0) == is_wire)
            for rows in np.split(alike, range(step, alike.size, step)):
                own = which[rows]
                offsets = points[rows] - self.centres[own, None]
                if is_wire:
                    rho = np.maximum(
                        np.linalg.norm(offsets[..., :2], axis=2), self.radii[own, None]
                    )
                    along = offsets[..., 2] * self.axes[own, 0, 2:]
                    means[rows] = _line_means(along, rho, self.measures[own, None])
                else:
                    means[rows] = _polygon_means(offsets @ frames[own], outlines[own])
        return means

    def potentials_at(self, points: Floats) -> Floats:
        """[piece, point, 3]: the same for all pieces, from the same points."""
        return self.potentials(
            np.arange(len(self)), np.broadcast_to(points, (len(self), *points.shape))
        )

    @property
    def _triangles(self) -> Flags:
        return np.asarray(
            (self.corners[:, 0] == self.corners[:, 3]).all(axis=1) & (self.radii == 0)
        )

    def _grid(self, along_u: int, along_v: int, clustered: bool) -> tuple[Floats, Floats]:
        (x, dx), (y, dy) = unit_rule(along_u, clustered), unit_rule(along_v, clustered)
        u, v, weights = np.repeat(x, along_v), np.tile(y, along_u), np.outer(dx, dy).ravel()
        blend = np.stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v], axis=1)
        wire = self.radii[:, None] > 0
        t, dt = unit_rule(along_u * along_v, clustered) if wire.any() else (u, weights)
        on_axis = np.stack([1 - t, t, 0 * t, 0 * t], axis=1)
        points = np.where(wire[..., None], on_axis, blend) @ self.corners
        on_sheet = np.where(self._triangles[:, None], 2 * u * weights, weights)
        return points, np.where(wire, dt, on_sheet)


def static_means(pieces: Pieces, others: Pieces, *, rough: bool = False) -> Floats:
    """[piece, 3, other, 3]: the mean of 1/R, weighted by 1, u or v on each of the two.

    `others` are the same pieces or their images, so one order of each pair gives both. The inner
    integral is over the larger sheet, in closed form. A wire's current is on its surface.
    """
    means, wires = np.zeros((len(pieces), 3, len(pieces), 3)), pieces.radii > 0
    rank = np.argsort(np.argsort(np.where(wires, 0, pieces.sizes), kind="stable"))
    wanted = (rank[:, None] <= rank) & ~wires
    gaps = others.gaps(pieces.corners.min(axis=1), pieces.corners.max(axis=1))
    tiers = np.digitize(gaps / pieces.sizes[:, None], _GAPS)
    for tier, count in enumerate(_ROUGH_COUNTS if rough else _EXACT_COUNTS):
        outer, inner = np.nonzero(wanted & (tiers == tier) & ~wires[:, None])
        points, weights = pieces.points(count, clustered=tier == 0)
        step = 32 * _CHUNK // count**2
        for start in range(0, outer.size, step):
            i, j = outer[start : start + step], inner[start : start + step]
            means[i, :, j] = weights[i] @ others.potentials(j, points[i])

    sheets, ring = np.flatnonzero(~wires), np.stack([_RING.real, _RING.imag, 0 * _RING.real], 1)
    points, weights = pieces.points(3 if rough else 5, clustered=True)
    for wire in np.flatnonzero(wires):
        surface = points[wire, :, None] + pieces.radii[wire] * ring
        found = others[sheets].potentials_at(surface.reshape(-1, 3))
        means[wire, :, sheets] = weights[wire] @ found.reshape(-1, *surface.shape).mean(axis=2)
        bottom, top = others.corners[wire, :2]
        means[wires, :, wire] = _with_wire(pieces[wires], bottom, top, others.radii[wire]) / 2
    every = np.arange(len(pieces))
    means[every[~wires], :, every[~wires]] /= 2
    return np.asarray(means + means.transpose(2, 3, 0, 1))


def _polygon_means(points: Floats, corners: Floats) -> Floats:
    """The means of (1, u, v)/R over polygons in w = 0, in closed form (Wilton et al., 1984)."""
    u, v, height = points[..., 0], points[..., 1], abs(points[..., 2])
    plain, along_u, along_v, area = 0 * u, 0 * u, 0 * u, 0 * u[:, :1]
    for side in range(4):
        start, end = corners[:, side, :, None], corners[:, (side + 1) % 4, :, None]
        length = np.linalg.norm(end - start, axis=1)
        cos, sin = ((end - start)[:, c] / (length + 1e-300) for c in (0, 1))
        area = area + (start[:, 0] * end[:, 1] - start[:, 1] * end[:, 0]) / 2
        to_u, to_v = start[:, 0] - u, start[:, 1] - v
        inward, first = to_u * sin - to_v * cos, to_u * cos + to_v * sin
        squared = inward**2 + height**2 + 1e-60
        for sign, s in (1, first + length), (-1, first):
            distance = np.sqrt(s**2 + squared)
            log = np.copysign(np.log((abs(s) + distance) ** 2 / squared) / 2, s)
            angle = np.arctan(inward * s / (squared + height * distance))
            plain += sign * (inward * log - height * angle)
            line = sign / 2 * (squared * log + s * distance)
            along_u += sin * line
            along_v -= cos * line
    moments = plain, along_u + u * plain, along_v + v * plain
    return np.asarray(np.stack(moments, axis=-1) / area[..., None])


def _line_means(along: Floats, rho: Floats, length: Floats | float) -> Floats:
    """The same over a line, from a point `along` it from its middle, and `rho` beside it."""
    plain = np.arcsinh((length / 2 - along) / rho) + np.arcsinh((length / 2 + along) / rho)
    moment = along * plain + np.hypot(length / 2 - along, rho) - np.hypot(length / 2 + along, rho)
    return np.stack([plain / length, moment / length, 0 * plain], axis=-1)


def _with_wire(outer: Pieces, bottom: Floats, top: Floats, radius: float) -> Floats:
    """Thin-wire kernels: two wires couple axis to axis, and a self term averages round the ring."""
    points, weights = outer.points(8, clustered=True)
    t, dt = unit_rule(24)
    between = np.linalg.norm((outer.centres - bottom)[:, :2], axis=1)[:, None, None]
    rho = np.where(between > 1e-6 * radius, between, 2 * radius * np.sin(np.pi / 2 * t**3))
    z = np.sign(top[2] - bottom[2]) * (points[..., 2:] - (top[2] + bottom[2]) / 2)
    return np.asarray(weights @ (3 * t**2 * dt @ _line_means(z, rho, abs(top[2] - bottom[2]))))
