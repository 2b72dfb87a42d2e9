"""The shapes that a search starts from: those that engineers know, and the best current's."""

from __future__ import annotations

import itertools

import numpy as np
from scipy import ndimage

from .._arguments.ndarrays import Floats
from .._constants import SPEED_OF_LIGHT
from ._lattice import Lattice, Mask

STYLES = "bent", "folded", "meandered", "plate"
FEEDS = "open", "shorted", "coupled"

_Path = list[tuple[int, int]]
_ARM_WAVELENGTHS = 0.12, 0.5  # from a straight arm on a board to a tight meander in air


class Starts:
    """It draws in axes in which the feed points up, and with sizes by chance."""

    def __init__(self, lattice: Lattice, hertz: list[float], random: np.random.Generator) -> None:
        self._lattice, self._random = lattice, random
        self._wavelengths = 1e3 * SPEED_OF_LIGHT / np.array(hertz) / lattice.pitch  # in pixels
        if lattice.end:
            self._axis, self._sign = lattice.end.axis, lattice.end.sign
        else:
            self._axis = int(np.argmin(lattice.usable.shape))
            row = np.nonzero(lattice.pad)[self._axis][0]
            self._sign = 1 if 2 * row < lattice.usable.shape[self._axis] else -1
        self._width, self._height = self._upright(lattice.pad).shape
        self._x, self._y = (int(np.median(each)) for each in np.nonzero(self._upright(lattice.pad)))

    def known_shape(self, style: str, feed: str) -> Mask:
        """An arm in one of the `STYLES`. Its feed makes it a monopole, an inverted-F or a loop; or
        else it stands on the ground, and a strip from the feed couples to it.

        It may also have a second branch, and a grounded parasitic arm.
        """
        copper = np.zeros_like(self._lattice.usable)
        upright, chance = self._upright(copper), self._random.random
        if feed == "coupled":
            foot = self._random.choice([1, self._width - 2, self._between(1, self._width - 2)])
            self._arm(upright, foot, 0, 1 if 2 * foot < self._width else -1, style)
            level = self._between(self._y, max(self._height - 4, self._y))
            tip = self._between(1, self._width - 2), level
            strip = np.zeros_like(upright)
            _draw(strip, [(self._x, self._y), (self._x, level), tip])
            upright |= strip & ~ndimage.binary_dilation(upright, np.ones((3, 3)))
            return self.mended(copper)
        side = 1 if chance() * self._width > self._x else -1
        path, is_shorted = self._arm(upright, self._x, self._y, side, style), feed == "shorted"
        if is_shorted and chance() < 0.8:
            foot = self._x + int(self._random.choice([-4, -3, -2, -2, 2, 2, 3, 4]))
            level = self._between(self._y, path[1][1])
            _draw(upright, [(self._x, level), (foot, level), (foot, 0)])
        elif is_shorted:
            _draw(upright, [path[-1], (path[-1][0], 0)])
        parasite = self._between(1, self._width - 2), 0
        for (x, y), likelihood in ((self._x, self._y), 0.4), (parasite, 0.25):
            if chance() < likelihood:
                self._arm(upright, x, y, self._random.choice([-1, 1]), self._random.choice(STYLES))
        return self.mended(copper)

    def of_current(self, sizes: Floats) -> list[Mask]:
        """The pixels where a current is strongest, clear of the ground and on the feed's leg."""
        shapes, is_open = [], self._lattice.free & ~self._lattice.contacts.any(axis=0)
        for share in (0.15, 0.3, 0.45, 0.6):
            copper = is_open & (sizes >= np.quantile(sizes[self._lattice.free], 1 - share))
            _draw(self._upright(copper), [(self._x, self._y), (self._x, self._height)])
            shapes.append(self.mended(copper))
        return shapes

    def mended(self, copper: Mask) -> Mask:
        """With no pixels that touch only at a corner, and no islands."""
        lattice = self._lattice
        copper = (copper & lattice.usable) | lattice.pinned
        may_fill = lattice.usable.copy()
        while True:
            falling = copper[:-1, :-1] & copper[1:, 1:] & ~copper[1:, :-1] & ~copper[:-1, 1:]
            rising = copper[1:, :-1] & copper[:-1, 1:] & ~copper[:-1, :-1] & ~copper[1:, 1:]
            points = np.argwhere(falling | rising)
            if not len(points):
                break
            square = tuple(slice(at, at + 2) for at in points[0])
            if len(gaps := np.argwhere(may_fill[square] & ~copper[square])):
                copper[square][tuple(gaps[0])] = True
            elif (copper[square] & lattice.free[square]).any():
                copper[square] &= lattice.pinned[square]
                may_fill[square] = False
            else:
                break
        labels, _ = ndimage.label(copper)
        return np.asarray(copper & np.isin(labels, labels[copper & lattice.anchored]))

    def _upright(self, mask: Mask) -> Mask:
        """A view."""
        return (mask if self._axis else mask.T)[:, :: self._sign]

    def _between(self, low: int, high: int) -> int:
        return int(self._random.integers(min(low, high), max(low, high) + 1))

    def _arm(self, upright: Mask, x: int, y: int, side: int, style: str) -> _Path:
        chance, ceiling = self._random.random, self._height - 2
        top = ceiling if chance() < 0.6 else self._between(self._y, ceiling)
        wall = self._width - 2 if side > 0 else 1
        far = wall if chance() < 0.6 else self._between(x, wall)
        low = self._between(self._y, top)
        path = [(x, y), (x, top), (far, top)]
        if style == "plate":
            start = self._between(x, far)
            upright[min(start, far) : max(start, far) + 1, low : top + 1] = True
        elif style == "folded":
            path += [(far, low), (x + 2 * side, low)]
        elif style == "meandered":
            del path[2:]
            step = side * self._between(2, 3)
            for turn, at in enumerate(range(x + side * self._between(2, 5), wall + side, step)):
                path += [(at, level) for level in (top, low)[:: (-1) ** turn]]
        wavelength = self._random.choice(self._wavelengths)
        path = _cut(path, round(wavelength * self._random.uniform(*_ARM_WAVELENGTHS)))
        _draw(upright, path)
        return path


def _cut(path: _Path, length: int) -> _Path:
    kept = path[:1]
    for start, end in itertools.pairwise(np.array(path)):
        steps = np.clip(end - start, -length, length)
        kept.append(tuple(start + steps))
        if (length := length - abs(steps).sum()) == 0:
            break
    return kept if kept[1:] else kept * 2


def _draw(upright: Mask, path: _Path) -> None:
    corners = np.clip(path, 0, np.array(upright.shape) - 1)
    for ends in itertools.pairwise(corners):
        (left, bottom), (right, top) = np.sort(ends, axis=0)
        upright[left : right + 1, bottom : top + 1] = True
