"""A board's copper in millimetres, seen from the top, and turned so that its edges follow axes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..._arguments.ndarrays import Floats
from ...structures.stackup import DielectricLayer
from .._conductors import Conductors
from ..drawn import DrawnPcb
from ..items import Area, Drill, Pad
from .shapes import pieces, sides

_MILLIMETRE = 1e-3
_FINEST = 0.01  # an outline's points that lie nearer to a straight line are dropped at once
_LEAST_GROUND, _LEAST_STITCHES = 0.25, 4


class Artwork:
    """`islands` are the polygons of all layers, and those of one conductor share a label."""

    def __init__(self, pcb: DrawnPcb, feed: Pad) -> None:
        conductors = pcb._conductors
        self._mirror = np.array([1, -1 if pcb.y_down else 1])
        angle = _main_angle([pcb.outline, *conductors.islands], self._mirror)
        cosine, sine = math.cos(angle), math.sin(angle)
        self._turn = np.array([[cosine, -sine], [sine, cosine]])

        self.outline = self.own(pcb.outline)
        self.islands = self.own(conductors.islands)
        rough = shapely.simplify(self.islands, _FINEST, preserve_topology=False)
        self.rough_islands = np.where(shapely.is_empty(rough), self.islands, rough)
        self.layers, self.labels = conductors.layers, conductors.labels
        self.ground, self.conductors = _ground_of(conductors, feed), conductors
        self.drills = [self.own_drill(drill) for drill in conductors.plated]
        self.drill_labels = conductors.drill_labels
        self.stackup = pcb.stackup
        self.levels = np.array(pcb.stackup.levels) / _MILLIMETRE
        self.dielectrics = [
            each for each in pcb.stackup.layers if isinstance(each, DielectricLayer)
        ]
        self.thickness = sum(layer.thickness for layer in self.dielectrics) / _MILLIMETRE
        self.core = max(self.dielectrics, key=lambda layer: layer.thickness)
        self.eps_r = self.core.eps_r

    def __len__(self) -> int:
        return len(self.levels)

    def on(self, layer: int, labels: ArrayLike | None = None, *, rough: bool = False) -> Area:
        """A layer's copper, or that of some conductors."""
        chosen = self.layers == layer
        if labels is not None:
            chosen &= np.isin(self.labels, labels)
        islands = (self.rough_islands if rough else self.islands)[chosen]
        return shapely.MultiPolygon(list(pieces(islands)))

    def within(self, layer: int, window: Area) -> Area:
        """A layer's copper within the bounds of an area."""
        bounds = shapely.box(*window.bounds)
        islands = self.islands[self.layers == layer]
        near = shapely.intersection(islands[shapely.intersects(islands, bounds)], bounds)
        return shapely.MultiPolygon(list(pieces(near)))

    def own(self, shape: Any) -> Any:
        return shapely.transform(shape, self._own_points)

    def own_pad(self, pad: Pad) -> Pad:
        x, y = self._own_points(pad.position)
        return replace(pad, position=(x, y), shape=self.own(pad.shape))

    def in_structure(self, points: ArrayLike) -> Floats:
        """In metres, and turned back."""
        return np.asarray(np.asarray(points) @ self._turn.T * _MILLIMETRE)

    def in_file(self, shape: Area) -> Area:
        return shapely.transform(shape, lambda at: self.in_structure(at) * self._mirror)

    def _own_points(self, points: ArrayLike) -> Floats:
        return np.asarray((np.asarray(points) * self._mirror / _MILLIMETRE @ self._turn).round(7))

    def own_drill(self, drill: Drill) -> Drill:
        x, y = self._own_points(drill.position)
        return Drill((x, y), drill.diameter / _MILLIMETRE, drill.layers)


def _ground_of(conductors: Conductors, feed: Pad) -> int:
    """The largest conductor; or the antenna's own, if that holds the lesser part of a split."""
    own = conductors.label_of(feed)
    areas = np.bincount(conductors.labels, shapely.area(conductors.islands))
    is_stitched = (conductors.drill_labels == own).sum() >= _LEAST_STITCHES
    return own if is_stitched and areas[own] > _LEAST_GROUND * areas.max() else conductors.ground


def _main_angle(areas: Sequence[Area], mirror: Floats) -> float:
    """Of the longest sides. It is 0 unless another holds much more, since tracks run at 45° too."""
    start, end = sides(np.array(areas, object))
    steps = (end - start) * mirror
    weights = (steps**2).sum(axis=1)
    angles = (np.arctan2(steps[:, 1], steps[:, 0]) + math.pi / 4) % (math.pi / 2) - math.pi / 4
    bins = np.round(np.degrees(angles) * 4).astype(int) % 360
    totals = np.bincount(bins, weights, 360)
    if totals.max() < 3 * totals[0]:
        return 0.0
    return float(angles[(weights * (bins == totals.argmax())).argmax()])
