"""A prism's Neumann Green's function N, by images in its top and bottom, and boundary elements.

G is the Green's function of the endless slab that holds the prism. The walls react only to the
field that a charge q has on them, and so to the charge σ on the walls that has the same potential
there. Hence q·N·q′ = q·G·q′ + σ·(N − G)·σ′. On a straight wall N is 2G. The rest, N − 2G, is
smooth, and for each cos(nπz/h) it is a plane problem on the outline.
"""

import functools

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from .pieces import Pieces, distances, static_means
from .prism import Prism

_MOST_SEGMENTS, _WALL_PANELS, _MOST_ELEMENTS = 48, 200, 1500
_PAIRS_AT_ONCE = 1 << 15


def neumann_means(prism: Prism, pieces: Pieces, fineness: float) -> Floats:
    """[piece, piece], in 1/m. It holds for charges that add up to 0."""
    perimeter, height = prism.outline.length, prism.height
    side = max(perimeter / _MOST_SEGMENTS, np.sqrt(perimeter * height / _WALL_PANELS)) / fineness
    segments, rows = prism.segments(side), max(round(5 * fineness), round(1.3 * height / side))
    # A narrow cell along the top or the bottom draws its σ close to it.
    levels = (1 - np.cos(np.linspace(0, np.pi, rows + 1))) / 2
    slab = _slab_means(prism, pieces + prism.walls(segments, prism.z[0] + height * levels))

    count = len(pieces)
    bordered = np.pad(slab[count:], (0, 1), constant_values=1)  # σ has the total of q
    bordered[-1, -1] = 0
    sigma = np.linalg.solve(bordered[:, count:], bordered[:, :count])[:-1]
    direct, mirrored = slab[:count, :count], sigma.T @ slab[count:, count:] @ sigma
    own = prism.on_wall(pieces.centres) & (pieces.radii == 0)  # which are their own σ
    mirrored[own], mirrored[:, own] = direct[own], direct[:, own]
    rest = _rest_on_walls(prism, segments, levels, side)
    return np.asarray(direct + mirrored + sigma.T @ rest @ sigma)


def _slab_means(prism: Prism, pieces: Pieces) -> Floats:
    """The two nearest images are integrated as the source is, and the others by points."""
    sources = pieces, *(pieces.mirrored(level) for level in prism.z)
    total = sum(static_means(pieces, each, rough=True)[:, 0, :, 0] for each in sources)
    gaps = pieces.gaps(pieces.corners.min(axis=1), pieces.corners.max(axis=1))
    near = gaps < 0.6 * np.maximum.outer(pieces.sizes, pieces.sizes)
    far = np.zeros((len(pieces),) * 2)
    for pairs, most in (np.triu(near), np.inf), (np.triu(~near), 4):
        points, weights, owners = pieces.cloud(prism.height / 1.5, most)
        points = (points - [0, 0, prism.z[0]]) / prism.height
        for piece, partners in enumerate(pairs):
            own, others = np.flatnonzero(owners == piece), partners[owners]
            for rows in np.array_split(own, 1 + own.size * others.sum() // _PAIRS_AT_ONCE):
                sums = weights[rows] @ _far_images(points[rows], points[others]) * weights[others]
                far[piece] += np.bincount(owners[others], sums, len(pieces))
    return np.asarray((total + (far + np.triu(far, 1).T) / prism.height) / (4 * np.pi))


def _far_images(points: Floats, others: Floats) -> Floats:
    """Σ1/R in a slab from 0 to 1, less a constant. They are four rows of images, 2 apart.

    Beyond a row's first image, the sum is an integral with Euler and Maclaurin's correction.
    """
    squared = distances(points[:, :2], others[:, :2]) ** 2
    below, across = points[:, 2:] - others[:, 2], points[:, 2:] + others[:, 2] - 1
    total, product = 0 * squared, np.ones_like(squared)
    for first in 2 - below, 2 + below, 3 - across, 3 + across:
        start = first + 1
        reach = np.sqrt(squared + start * start)
        total += 1 / np.sqrt(squared + first * first) - start / (12 * reach * reach * reach)
        product *= start + reach
    return np.asarray(total - np.log(product) / 2)


def _rest_on_walls(prism: Prism, segments: Floats, levels: Floats, side: float) -> Floats:
    """N − 2G between the walls' panels. In each mode, the potential solves (½ + K)·u = V·σ."""
    width = 2 * prism.outline.area / prism.outline.length
    longest = max(min(side / 3, width / 5), prism.outline.length / _MOST_ELEMENTS)
    starts, ends = (segments @ [1, 1j]).T
    counts = np.ceil(abs(ends - starts) / longest).astype(int)
    owner = np.repeat(np.arange(len(segments)), counts)
    steps = ((ends - starts) / counts)[owner]
    first = starts[owner] + steps * (np.arange(owner.size) - (np.cumsum(counts) - counts)[owner])
    middles = first + steps / 2
    even = (owner[:, None] == np.arange(len(segments))) / counts  # a unit charge on each segment

    logs, angles = segment_logs(middles, first, first + steps)
    np.fill_diagonal(angles, 0)
    apart = abs(middles[:, None] - middles)
    total = np.zeros((len(segments) * (len(levels) - 1),) * 2)
    # A mode that decays within an element reaches no other wall.
    for mode in range(1 + min(int(prism.height / (2 * longest)), 3 * len(levels))):
        kappa = mode * np.pi / prism.height
        if mode:
            smooth, decay = _bessel_terms(kappa * apart)
            single, double = smooth - np.log(kappa) - logs, -angles * decay
        else:  # a constant potential is free, and the added term fixes it
            single, double = -logs, abs(steps) / abs(steps).sum() - angles
        potentials = single @ even / (2 * np.pi)
        solved = np.linalg.solve(np.eye(owner.size) / 2 + double / (2 * np.pi), potentials)
        plan = even.T @ (solved - 2 * potentials)
        rows = np.cos(mode * np.pi * (levels[1:] + levels[:-1]) / 2) * np.sinc(
            mode * np.diff(levels) / 2
        )
        total += (
            (2 if mode else 1) / prism.height * np.kron((plan + plan.T) / 2, np.outer(rows, rows))
        )
    return total


def segment_logs(points: Complexes, starts: Complexes, ends: Complexes) -> tuple[Floats, Floats]:
    """[point, segment] in a plane: the mean of ln(distance), and the angle that it subtends."""
    steps = ends - starts
    near = (starts - points[:, None]) / steps
    x, y = near.real, near.imag
    angles = np.arctan2(-y, x * (x + 1) + y * y)
    ends_terms = (x + 1) * np.log((x + 1) ** 2 + y * y + 1e-300) - x * np.log(
        x * x + y * y + 1e-300
    )
    return ends_terms / 2 - y * angles - 1 + np.log(abs(steps)), angles


def _bessel_terms(x: Floats) -> tuple[Floats, Floats]:
    """K₀(x) + ln x, and x·K₁(x)."""
    logs, k0, x_k1 = _bessel_table()
    wanted = np.log(np.maximum(x, np.exp(logs[0])))
    return np.interp(wanted, logs, k0) + wanted, np.interp(wanted, logs, x_k1)


@functools.cache
def _bessel_table() -> tuple[Floats, Floats, Floats]:
    """Kₙ(x) = ∫exp(−x·cosh t)·cosh(nt) dt, by the trapezoid rule."""
    logs, t = np.linspace(-12, 3.5, 4000), 0.15 * (np.arange(120) + 0.5)
    decays = 0.15 * np.exp(-np.outer(np.exp(logs), np.cosh(t)))
    return logs, decays.sum(axis=1), np.exp(logs) * (decays @ np.cosh(t))
