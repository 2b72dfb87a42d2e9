"""An antenna on its board from above, with its dimensions."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely.geometry.polygon import orient

from ..antenna import Feed
from ..structures._plan import Plan, Shape, joined, pieces, plan_of
from ._axes import axes_for, legend_below
from ._structure import COLOURS

_INK = "0.15"
_MOST_DIMENSIONED = 2


def drawing(source: Any, *, feed: Feed | None = None, ax: Axes | None = None) -> Axes:
    """Draws an antenna and its board from above, to scale, with their dimensions in millimetres.

    In a structure the largest flat sheet counts as the ground, and the metal at each of the first
    two feeds gets dimensions.

    Args:
        source: an antenna, a model, a `Structure`, a `Board`, or what a design call returns.
        feed: the probe of an antenna or a model. A design has its own.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.

    Examples:
        >>> import pifa_fast as pf
        >>> module = pf.design(2.45e9, height=0.005, ground=pf.Ground((-0.015, 0.015), (0, 0.05)))
        >>> pf.plot.drawing(module).figure.savefig("module.png")
    """
    plan, flat = plan_of(source, feed), axes_for(ax)
    antennas, shown = _antennas_of(plan), _draw_parts(flat, plan)
    shapes = [each[1] for each in (*plan.grounds, *plan.metal, *plan.blocks)]
    rules = _Dimensions(flat, shapely.total_bounds([*shapes, *plan.walls]).reshape(2, 2))
    ground = plan.grounds[0].shape if plan.grounds else None
    for shape, fed_at in antennas[:_MOST_DIMENSIONED]:
        _dimension_antenna(rules, plan, shape, fed_at, ground)
    if ground:
        corners = _corners(ground)
        board = _corners(joined([ground, *(shape for _, shape in plan.blocks[:1])]))
        for axis in (0, 1):
            ends = [*corners[:, axis], *board[:, axis]]
            rules.add(axis, rules.freer_side(axis), ends, corners)
    rules.frame()
    flat.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)", title="From above, in mm")
    legend_below(flat, handles=list(shown.values()), labels=list(shown))
    return flat  # type: ignore[no-any-return]


def _text(size: float) -> str:
    return f"{round(size, 3) + 0:.5g}".replace("-", "−")


def _corners(shape: Shape) -> Any:
    """[low or high, axis]."""
    return np.reshape(shape.bounds, (2, 2))


def _antennas_of(plan: Plan) -> list[tuple[Shape, Shape | None]]:
    if plan.antenna:
        return [(plan.metal[0].shape, next(iter(plan.feeds), None))]
    found = []
    for feed in plan.feeds:
        for level in plan.metal:
            if touched := [each for each in pieces(level.shape) if each.intersects(feed)]:
                found.append((joined(touched), feed))
                break
    return found


def _fill(flat: Axes, shape: Shape, **style: Any) -> PathPatch:
    polygons = [orient(each) for each in pieces(shape)]
    rings = [ring for each in polygons for ring in (each.exterior, *each.interiors)]
    path = Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))
    patch = PathPatch(path, linewidth=0.8, **style)
    flat.add_patch(patch)
    return patch


def _draw_parts(flat: Any, plan: Plan) -> dict[str, Any]:
    """Returns the legend's entries, which hold the sizes that cannot be seen from above."""
    shown = {}
    base = plan.grounds[0].z if plan.grounds else 0
    for block, shape in plan.blocks:
        label = f"εr {block.eps_r:g}, {_text(1e3 * (block.z[1] - block.z[0]))} mm thick"
        layer = 1.5 if 1e3 * block.z[0] > base else 1  # a cover shows over the metal
        shown[label] = _fill(flat, shape, color=COLOURS["Dielectric"], alpha=0.25, zorder=layer)
    for _, shape in plan.grounds:
        shown["Ground"] = _fill(flat, shape, facecolor="#d9d2c8", edgecolor="0.4", alpha=0.85)
    antennas = joined([shape for shape, _ in _antennas_of(plan)])
    for index, (z, shape) in enumerate(plan.metal):
        label = "Plate" if plan.antenna and not index else "Metal"
        label += f", {_text(abs(z - base))} mm {'up' if z > base else 'down'}" * (z != base)
        if plan.antenna and not index and plan.antenna.eps_r != 1:
            label += f" on εr {plan.antenna.eps_r:g}"
        alpha = 1 if shape.intersection(antennas).area else 0.3
        shown[label] = _fill(flat, shape, facecolor=COLOURS["Metal"], edgecolor=_INK, alpha=alpha)
    for wall in plan.walls:
        if wall.intersects(antennas):
            (shown["Short"],) = flat.plot(*wall.xy, color="black", lw=3.5, solid_capstyle="butt")
    for via in plan.vias:
        label = f"{'Pin' if plan.antenna else 'Via'}, Ø {_text(2 * via.radius)} mm"
        (shown[label],) = flat.plot(via.x, via.y, "o", color="black", markersize=3.5)
    for number, feed in enumerate(plan.feeds, 1):
        (x, y), label = feed.centroid.coords[0], "Feed"
        for probe in plan.probes:
            label += f", Ø {_text(2 * probe.radius)} mm" * feed.equals(probe.shape)
        if feed.area:
            label += ", {} by {} mm".format(*map(_text, np.ptp(_corners(feed), axis=0)))
        (shown[label],) = flat.plot(x, y, "o", color=COLOURS["Feed"], markersize=5, zorder=4)
        if len(plan.feeds) > 1:
            flat.annotate(number, (x, y), (4, 3), textcoords="offset points", color=COLOURS["Feed"])
    return dict(list(shown.items())[-10:])


@dataclass
class _Dimensions:
    """Rows of dimension lines round the `corners` of all that is drawn. Side 0 is the low one."""

    flat: Any
    corners: Any
    rows: Any = field(default_factory=lambda: np.zeros((2, 2), int))  # [side, axis]

    @property
    def pitch(self) -> float:
        return 0.1 * float(np.ptp(self.corners, axis=0).max())

    def freer_side(self, axis: int) -> int:
        return int(self.rows[1, axis] <= self.rows[0, axis])

    def nearer_side(self, axis: int, part: Any) -> int:
        return int(part[:, 1 - axis].mean() > self.corners[:, 1 - axis].mean() + 1e-6)

    def add(self, axis: int, side: int, marks: Any, part: Any) -> None:
        """A chain of lengths along `axis`, between marks that lead away from that part."""
        marks = np.unique(np.round(marks, 4))
        if marks.size < 2:
            return
        self.rows[side, axis] += 1
        way, order = 2 * side - 1, slice(None, None, 1 - 2 * axis)
        line = self.corners[side, 1 - axis] + way * self.pitch * (self.rows[side, axis] - 0.3)
        for mark in marks:
            reach = part[side, 1 - axis], line + way * 0.2 * self.pitch
            self.flat.plot(*([mark, mark], reach)[order], color="0.5", linewidth=0.4, zorder=3)
        self.flat.plot(
            *(marks, np.full(marks.size, line))[order],
            color=_INK,
            linewidth=0.7,
            marker=(2, 0, -45),
            markersize=5,
        )
        for low, high in pairwise(marks):
            text = _text(high - low)
            room, middle = self.pitch * (0.3 * len(text) + 0.3), (low + high) / 2
            if high - low < room and (low == marks[0] or high == marks[-1]):
                middle = high + room / 1.8 if high == marks[-1] else low - room / 1.8
            self.flat.text(
                *(middle, line)[order],
                text,
                rotation=90 * axis,
                fontsize=8,
                ha="center",
                va="center",
                bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.6},
                zorder=5,
            )

    def frame(self) -> None:
        margins = self.pitch * np.maximum(self.rows[:, ::-1] + 0.4, 1) * [[-1], [1]]
        (left, bottom), (right, top) = self.corners + margins
        self.flat.set(xlim=(left, right), ylim=(bottom, top))


def _dimension_antenna(
    rules: _Dimensions, plan: Plan, shape: Shape, feed: Shape | None, ground: Shape | None
) -> None:
    """The feed and the short count from the antenna's low corner, and that from the ground's."""
    corners = _corners(shape)
    for axis in (0, 1):
        side, (low, high) = rules.nearer_side(axis, corners), corners[:, axis]
        for wall in [each for each in plan.walls if each.intersects(shape)][:1]:
            ends = _corners(wall)[:, axis]
            if 1e-6 < ends[1] - ends[0] < high - low - 1e-6:
                rules.add(axis, side, [low, *ends], _corners(wall))
        is_foot = feed and feed.area and _corners(feed)[0, axis] <= low
        if feed and not is_foot and low < (at := feed.centroid.coords[0][axis]) < high:
            rules.add(axis, side, [low, at], _corners(feed))
        start, end = _corners(ground)[:, axis] if ground else (low, low)
        before = [start] * bool(start < low < end)
        rules.add(axis, side, [*before, low, high], corners)
