"""The pixels of a site, and which of them may have copper. Sizes here are in millimetres."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy import ndimage

from .._arguments.ndarrays import Floats
from .._fabrication.outlines import Shape, areas, joined, sides
from ._feed import SLACK, LineEnd
from ._site import Site

Mask: TypeAlias = NDArray[np.bool_]  # [x, y]

# A cell with an even charge acts as metal whose edge lies this share of its width further in. It
# is 0.054 on a strip of one cell, and 0.092 on a wide sheet.
RECESS = 0.065
STEP = 0.01  # to which edges are rounded
WAYS = (0, -1), (0, 1), (1, -1), (1, 1)  # a pixel's sides, by their axis and sign

_USUAL_PIXELS, _MOST_PIXELS = 200, 700
_PIXELS_ACROSS = 6  # a narrow region
_WAVELENGTHS_OF_TRACK = 0.45  # for which a meander must have room, if no parts tune it
_PIXELS_IN_A_WAVELENGTH, _FEWEST_IN_A_WAVELENGTH = 25, 12


class Rules(NamedTuple):
    width: float
    gap: float

    @property
    def least_pitch(self) -> float:
        return max(self.width / (1 - 2 * RECESS), self.gap) + 2 * STEP


@dataclass(frozen=True)
class Lattice:
    """It has a rim of pixels that are not usable.

    Attributes:
        lines: the pixels' edges along x and along y.
        usable: the pixels that may have copper.
        pinned: those that always have it. The feed's `pad` is among them.
        contacts: [way, x, y]: whether that side of a pixel lies on the ground.
        end: where the feed meets its pad.
        stub: the copper that carries the feed on to there. It may be empty.
    """

    lines: tuple[Floats, Floats]
    pitch: float
    usable: Mask
    pinned: Mask
    pad: Mask
    contacts: Mask
    end: LineEnd | None
    stub: Shape

    @property
    def free(self) -> Mask:
        return self.usable & ~self.pinned

    @property
    def anchored(self) -> Mask:
        return np.asarray(
            self.usable & (self.contacts.any(axis=0) | ndimage.binary_dilation(self.pinned))
        )

    def with_square_pads(self) -> Lattice:
        pinned = self.pinned.copy()
        for block in ndimage.find_objects(ndimage.label(pinned, np.ones((3, 3)))[0]):
            pinned[block] = True
        return replace(self, pinned=pinned & self.usable)

    def bounds(self, mask: Mask) -> Floats:
        """[pixel, 4], as shapely has them."""
        (x, y), (i, j) = self.lines, np.nonzero(mask)
        return np.column_stack([x[i], y[j], x[i + 1], y[j + 1]])

    def shape(self, mask: Mask) -> Shape:
        return joined([*shapely.box(*self.bounds(mask).T), self.stub])

    def pixels_at(self, points: Floats) -> NDArray[np.intp]:
        """Their flat indices. A point outside the lattice gets one of the rim."""
        i, j = (
            np.searchsorted(lines[1:-1], along)
            for lines, along in zip(self.lines, points.T, strict=True)
        )
        return np.asarray(i * self.usable.shape[1] + j)


def pitch_for(site: Site, rules: Rules, wavelengths: tuple[float, float], has_parts: bool) -> float:
    """Few pixels are searched best. The wavelengths are the shortest and the longest."""
    area = site.area.area
    wanted = min(math.sqrt(area / _USUAL_PIXELS), wavelengths[0] / _PIXELS_IN_A_WAVELENGTH)
    wanted = min(wanted, 2 * area / site.area.length / _PIXELS_ACROSS)
    if not has_parts:
        wanted = min(wanted, area / (2 * _WAVELENGTHS_OF_TRACK * wavelengths[1]))
    finest = math.sqrt(area / _MOST_PIXELS)
    if finest > wavelengths[0] / _FEWEST_IN_A_WAVELENGTH:
        most = _MOST_PIXELS / _FEWEST_IN_A_WAVELENGTH**2
        raise ValueError(
            f"the region has {area / wavelengths[0] ** 2:.3g} square wavelengths in the highest "
            f"band, and may have {most:.2g}. Sizes are in metres, and bands in hertz"
        )
    return max(wanted, finest, rules.least_pitch)


def sure_contact(area: float, width: float) -> float:
    """How long an edge of the ground must be, for a usual pixel of this area to fit on it."""
    return 2.4 * max(math.sqrt(area / _USUAL_PIXELS), width)


def lattice_of(site: Site, rules: Rules, pitch: float) -> Lattice:
    own_end = site.end
    site = replace(site, end=own_end and _widened(own_end, site.area, rules.width))
    x, y = lines = _lines(site, 0, pitch, rules), _lines(site, 1, pitch, rules)
    boxes = shapely.box(x[:-1, None], y[:-1], x[1:, None], y[1:])
    inner = shapely.buffer(boxes, -SLACK, join_style="mitre")
    halos = shapely.buffer(boxes, rules.gap - SLACK, join_style="mitre")
    near = site.ground & site.area.buffer(2 * rules.gap + pitch, join_style="mitre")
    contacts, is_clear = _contacts(lines, halos, near)
    usable = shapely.contains(site.area, inner) & is_clear

    pads = [_block_round(shapely.dwithin(inner, post, 2 * SLACK) & usable) for post in site.posts]
    end, stub, is_near_live = None, shapely.Polygon(), shapely.intersects(halos, site.live)
    if site.end and own_end:
        end, pad = _pad_of(site.end, lines, inner, usable & ~contacts.any(axis=0), rules)
        if abs(end.at - site.end.at) > SLACK:
            wide = end.strip(own_end.at, end.at) - near.buffer(rules.gap, join_style="mitre")
            stub = joined([own_end.strip(own_end.at, end.at), *areas(wide)])
        # Beyond the line of the pad, the feed is the antenna's own copper.
        own = end.strip(end.at - end.sign * (rules.gap + SLACK), end.at, SLACK)
        is_beyond = end.sign * (shapely.bounds(inner)[..., end.axis] - end.at) > 0
        feed = site.live | stub
        is_near_live = shapely.intersects(halos, np.where(is_beyond, feed - own, feed))
        pads.insert(0, pad)
    pinned = np.any(pads, axis=0)
    usable = (usable & ~is_near_live) | pinned
    labels, _ = ndimage.label(usable)
    usable &= np.isin(labels, labels[pinned | contacts.any(axis=0)])
    if not pads[0].any() or (usable & ~pinned).sum() < 4:
        raise _no_room(rules)
    return Lattice(lines, pitch, usable, pinned, pads[0], contacts & usable, end, stub)


def _widened(end: LineEnd, area: Shape, width: float) -> LineEnd:
    """A feed that is narrower than the copper may be goes on at the least width."""
    if end.high - end.low >= width:
        return end
    low, high = area.bounds[1 - end.axis :: 2]
    start = round(max(min((end.low + end.high - width) / 2, high - width), low), 6)
    return end._replace(low=min(start, end.low), high=max(round(start + width, 6), end.high))


def _no_room(rules: Rules) -> ValueError:
    return ValueError(
        f"the region has no room beyond the port for copper {rules.width:g} mm wide with gaps of "
        f"{rules.gap:g} mm: let the port end at the region's edge or in it, make the region "
        "larger, or lower min_width. Sizes are in metres"
    )


def _block_round(mask: Mask) -> Mask:
    return np.outer(mask.any(axis=1), mask.any(axis=0))


def _lines(site: Site, axis: int, pitch: float, rules: Rules) -> Floats:
    """They pass along the feed and the region's sides, as far as those are far enough apart."""
    least = max(rules.least_pitch, 0.6 * pitch)
    wanted = list(site.area.bounds[axis::2])
    if site.end and site.end.axis != axis:
        wanted += _column(site.end.low, site.end.high, pitch, least)
    for post in site.posts:
        low, high = post.bounds[axis::2]
        wanted += [low] if high == low else _column(low, high, max(pitch, high - low), least)
    straight = [each for each in sides(site.area) if np.ptp(each[:, axis]) < SLACK]
    wanted += [
        each[0, axis] for each in sorted(straight, key=lambda each: -np.ptp(each[:, 1 - axis]))
    ]
    if site.end and site.end.axis == axis:
        wanted.append(site.end.at)
    wanted += list(
        shapely.get_coordinates(site.ground & site.area.buffer(SLACK / 10))[:, axis].round(4)
    )
    kept = _spaced(wanted, least, wanted[0], wanted[1])
    lines = [kept[0] - pitch, kept[0]]
    for low, high in itertools.pairwise(kept):
        count = max(min(round((high - low) / pitch), int((high - low) / rules.least_pitch)), 1)
        lines += list(np.linspace(low, high, count + 1)[1:].round(6))
    return np.array([*lines, lines[-1] + pitch])


def _spaced(wanted: Iterable[float], least: float, low: float, high: float) -> list[float]:
    kept = [low]
    for line in wanted:
        if low <= line <= high and all(abs(line - other) >= least - SLACK for other in kept):
            kept.append(line)
    return sorted(kept)


def _column(low: float, high: float, pitch: float, least: float) -> list[float]:
    """The lines of a pixel whose copper, once it has receded, is as wide as the feed or wider."""
    width = high - low + 2 * RECESS * pitch
    half = (width if width >= max(least, 0.7 * pitch) else pitch) / 2
    return [round((low + high) / 2 + sign * half, 6) for sign in (-1, 1)]


def _contacts(lines: tuple[Floats, Floats], halos: Shape, ground: Shape) -> tuple[Mask, Mask]:
    """A pixel is clear of the ground but for what lies beyond the sides that it has on it."""
    contacts, is_clear = np.zeros((4, *halos.shape), bool), ~shapely.intersects(halos, ground)
    grown = ground.buffer(SLACK)
    for i, j in zip(*np.nonzero(~is_clear), strict=True):
        corners = np.array([lines[0][i : i + 2], lines[1][j : j + 2]]).T
        rest = np.reshape(halos[i, j].bounds, (2, 2))
        for way, (axis, sign) in enumerate(WAYS):
            side = corners.copy()
            side[:, axis] = corners[int(sign > 0), axis]
            if grown.contains(shapely.LineString(side)):
                contacts[way, i, j], rest[int(sign > 0), axis] = True, side[0, axis] - sign * SLACK
        is_clear[i, j] = not ground.intersects(shapely.box(*rest.ravel()))
    return contacts, is_clear


def _pad_of(
    end: LineEnd, lines: tuple[Floats, Floats], inner: Shape, is_open: Mask, rules: Rules
) -> tuple[LineEnd, Mask]:
    """The first pixels ahead of the feed that are clear of the ground."""
    ahead = [at for at in lines[end.axis][:: end.sign] if end.sign * (at - end.at) > -SLACK]
    for at in ahead[:4]:
        pad = shapely.intersects(inner, end.strip(at, at + 2 * end.sign * SLACK, -SLACK))
        if pad.any() and is_open[pad].all():
            return end._replace(at=at), pad
    raise _no_room(rules)
