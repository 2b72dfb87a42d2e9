"""An antenna on its board from above, with its dimensions."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely.geometry.polygon import orient

from .._fabrication.outlines import ROUNDING, Flat, Shape, areas, is_square, joined, pieces, sides
from .._fabrication.plan import Gap, Plan, plan_of
from .._fabrication.printed_sizes import PrintedSizes, printed_sizes
from ..antenna import Feed
from ..circuits.lumped import load_text
from ._axes import axes_for, legend_below
from ._dimensions import INK, Dimensions, size_text
from ._structure import COLOURS

_MOST_DIMENSIONED = 2
_MOST_ORDINATES = 20
_MOST_NAMED = 12


def drawing(source: Any, *, feed: Feed | None = None, ax: Axes | None = None) -> Axes:
    """Draws an antenna and its board from above, to scale, with their dimensions in millimetres.

    A plate and a printed inverted-F get the sizes of their report, by name. Cutouts, pins and any
    other metal at the first two feeds get the coordinates of their edges. Free-form copper is drawn
    with its region.

    Args:
        source: an antenna, a model, a `Structure`, a `Board`, or what a design call or `tune`
            returns.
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
    antennas = _antennas_of(plan)
    shown = _draw_metal(flat, plan, joined(antennas)) | _draw_ports(flat, plan)
    rules = Dimensions(flat, _corners(plan.extent))
    if plan.region:
        style = {"facecolor": "none", "edgecolor": COLOURS["Load"], "linestyle": "--"}
        shown["Region"] = _fill(flat, plan.region, **style, zorder=3)
        corners = _corners(plan.region)
        for axis in (0, 1):
            rules.chain(axis, rules.nearer_side(axis, corners), corners[:, axis], corners, "region")
    for shape in [] if plan.region else antennas[:_MOST_DIMENSIONED]:
        if plan.antenna:
            _dimension_plate(rules, plan, shape)
        elif sizes := printed_sizes(plan, shape):
            _dimension_printed(rules, sizes, plan.grounds[0].shape.bounds[0])
        else:
            _dimension_edges(rules, plan, shape)
    if plan.grounds:
        ground = joined([shape for _, shape in plan.grounds])
        board = _corners(joined([ground, *(shape for _, shape in plan.blocks[:1])]))
        for axis in (0, 1):
            ends = [*_corners(ground)[:, axis], *board[:, axis]]
            rules.chain(axis, rules.freer_side(axis), ends, _corners(ground))
    rules.frame()
    flat.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)", title="From above, in mm")
    names = list(shown)[-_MOST_NAMED:]
    legend_below(flat, handles=[shown[name] for name in names], labels=names)
    return flat  # type: ignore[no-any-return]


def _corners(shape: Shape) -> Any:
    """[low or high, axis]."""
    return np.reshape(shape.bounds, (2, 2))


def _antennas_of(plan: Plan) -> list[Shape]:
    """The metal that each feed reaches, through vias and loads too."""
    if plan.antenna:
        return [plan.metal[0].shape]
    left = [Flat(z, piece) for z, shape in plan.metal for piece in areas(shape)]
    found = []
    for feed in plan.feeds:
        reached = list(feed.ends)
        for flat in reached:  # which grows meanwhile
            loads = (port.ends for port in plan.ports if port.load)
            ends = [flat, *(end for pair in loads if any(map(flat.touches, pair)) for end in pair)]
            posts = [via for via in plan.vias if via.meets(flat)]
            more = [
                piece
                for piece in left
                if any(map(piece.touches, ends)) or any(via.meets(piece) for via in posts)
            ]
            left = [piece for piece in left if piece not in more]
            reached += more
        if metal := [flat.shape for flat in reached[2:]]:
            found.append(joined(metal))
    return found


def _fill(flat: Axes, shape: Shape, **style: Any) -> PathPatch:
    polygons = [orient(each) for each in pieces(shape)]
    rings = [ring for each in polygons for ring in (each.exterior, *each.interiors)]
    path = Path.make_compound_path(*(Path(np.array(ring.coords), closed=True) for ring in rings))
    patch = PathPatch(path, linewidth=0.8, **style)
    flat.add_patch(patch)
    return patch


def _draw_metal(flat: Any, plan: Plan, antennas: Shape) -> dict[str, Any]:
    """Returns the legend's entries, which hold the sizes that cannot be seen from above."""
    shown, filled = {}, {}
    base = plan.grounds[0].z if plan.grounds else 0
    for block, shape in plan.blocks:
        label = f"εr {block.eps_r:g}, {size_text(1e3 * (block.z[1] - block.z[0]))} mm thick"
        layer = 1.5 if 1e3 * block.z[0] > base else 1  # a cover shows over the metal
        if (shape, layer) not in filled:  # once for all the layers of a stack-up
            style = {"color": COLOURS["Dielectric"], "alpha": 0.25, "zorder": layer}
            filled[shape, layer] = _fill(flat, shape, **style)
        shown[label] = filled[shape, layer]
    for _, shape in sorted(plan.grounds, key=lambda each: each.z):
        shown["Ground"] = _fill(flat, shape, facecolor="#d9d2c8", edgecolor="0.4", alpha=0.85)
    for index, (z, shape) in enumerate(plan.metal):
        label = "Plate" if plan.antenna and not index else "Metal"
        label += f", {size_text(abs(z - base))} mm {'up' if z > base else 'down'}" * (z != base)
        if plan.antenna and not index and plan.antenna.eps_r != 1:
            label += f" on εr {plan.antenna.eps_r:g}"
        is_clear = z >= base and shape.intersection(antennas).area
        style = {} if is_clear else {"alpha": 0.35, "linestyle": "--" if z < base else "-"}
        shown[label] = _fill(flat, shape, facecolor=COLOURS["Metal"], edgecolor=INK, **style)
    for wall in plan.walls:
        if wall.area:
            style = {"edgecolor": INK, "alpha": 0.6, "hatch": "//"}
            shown["Slanted metal"] = _fill(flat, wall, facecolor=COLOURS["Metal"], **style)
        elif wall.distance(antennas) <= 10 * ROUNDING:
            (shown["Short"],) = flat.plot(*wall.xy, color="black", lw=3.5, solid_capstyle="butt")
    for via in plan.vias:
        label = f"{'Pin' if plan.antenna else 'Via'}, Ø {size_text(2 * via.radius)} mm"
        size = 3.5 if plan.antenna else 2
        (shown[label],) = flat.plot(via.x, via.y, "o", color="black", markersize=size)
    return shown


def _draw_ports(flat: Any, plan: Plan) -> dict[str, Any]:
    shown = {}
    for port in plan.ports:
        colour, (x, y) = COLOURS["Load" if port.load else "Feed"], port.shape.centroid.coords[0]
        if port.shape.area:
            _fill(flat, port.shape, color=colour, zorder=4)
        label = f"Load, {load_text(port.load)}" if port.load else _feed_text(plan, port)
        marker = "s" if port.load else "o"
        (shown[label],) = flat.plot(x, y, marker, color=colour, markersize=4, zorder=4)
    if len(plan.feeds) > 1:
        for number, port in enumerate(plan.feeds, 1):
            at = port.shape.centroid.coords[0]
            flat.annotate(number, at, (4, 3), textcoords="offset points", color=COLOURS["Feed"])
    return shown


def _feed_text(plan: Plan, port: Gap) -> str:
    if port.probe:
        return f"Feed, Ø {size_text(2 * port.probe.radius)} mm"
    width = f"{size_text(port.ends[0].shape.length)} mm wide"
    if not port.shape.area:
        return f"Feed, {width}"
    return f"Feed, {width}, gap {size_text(port.shape.area / port.ends[0].shape.length)} mm"


def _dimension_plate(rules: Dimensions, plan: Plan, plate: Shape) -> None:
    """The feed and the short count from the middle of the shorted edge, as in the report."""
    corners = _corners(plate)
    for axis in (0, 1):
        side = rules.nearer_side(axis, corners)
        edges = _straight_edges(plate.envelope - plate, axis) if is_square(plate) else []
        marks = [*edges, *(via[axis] for via in plan.vias)]
        inside = [mark for mark in marks if corners[0, axis] < mark < corners[1, axis]]
        rules.ordinates(axis, side, inside[:_MOST_ORDINATES], corners)
        for feed in plan.probes:
            rules.chain(axis, side, [0, feed[axis]], _corners(feed.shape), f"feed {'xy'[axis]}")
        for wall in [each for each in plan.walls if axis == 0 and each.intersects(plate)][:1]:
            ends = _corners(wall)[:, 0]
            if np.ptp(ends) < np.ptp(corners[:, 0]) - ROUNDING:
                rules.chain(0, side, ends, _corners(wall), "short")
                rules.chain(0, side, [0, ends.mean()], _corners(wall), "short offset")
        start, end = _corners(plan.grounds[0].shape)[:, axis] if plan.grounds else (0, 0)
        before = [start] * bool(start < corners[0, axis] < end)
        names = [""] * len(before) + [("width", "length")[axis]]
        rules.chain(axis, side, [*before, *corners[:, axis]], corners, *names)


def _dimension_printed(rules: Dimensions, sizes: PrintedSizes, ground_left: float) -> None:
    part = np.array([[sizes.arm[0], sizes.edge], [sizes.arm[1], sizes.top[1]]])
    rules.chain(0, 1, sizes.short, part, "trace")
    rules.chain(0, 1, np.mean([sizes.short, sizes.feed], axis=1), part, "feed offset")
    if sizes.part is not None:
        rules.chain(0, 1, [np.mean(sizes.feed), sizes.part], part, "inductor offset")
    if sizes.short_foot is not None:
        rules.chain(1, 0, [sizes.short_foot, sizes.top[0]], part, "short depth")
    if sizes.meander:
        middles, foot = sizes.meander
        rules.chain(0, 1, middles, part, "meander")
        rules.chain(1, 1, [foot, sizes.top[0]], part, "depth")
    rules.chain(0, 1, [ground_left, sizes.arm[0]], part, "inset")
    rules.chain(0, 1, sizes.arm, part, "arm")
    if sizes.tap is not None:
        rules.chain(1, 0, [sizes.edge, sizes.tap], part, "tap")
    rules.chain(1, 0, [sizes.edge, sizes.top[0]], part, "leg")


def _dimension_edges(rules: Dimensions, plan: Plan, shape: Shape) -> None:
    corners = _corners(shape)
    walls = [wall for wall in plan.walls if wall.intersects(shape)]
    posts = [post for post in (*plan.vias, *plan.probes) if post.shape.intersects(shape)]
    for axis in (0, 1):
        side = rules.nearer_side(axis, corners)
        marks = [*corners[:, axis], *(post[axis] for post in posts)]
        marks += [at for _, level in plan.metal for at in _straight_edges(level & shape, axis)]
        marks += [end for wall in walls for end in _corners(wall)[:, axis]]
        rules.ordinates(axis, side, list(dict.fromkeys(marks))[:_MOST_ORDINATES], corners)
        rules.chain(axis, side, corners[:, axis], corners)


def _straight_edges(shape: Shape, axis: int) -> list[float]:
    """Where the sides lie that run across this axis."""
    ends = sides(shape)[:, :, axis]
    return list(np.unique(ends[np.ptp(ends, axis=1) < ROUNDING, 0]))
