"""The best current of a region, and the map of a board's bounds."""

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from .._arguments.checks import must_be, whole
from .._arguments.ndarrays import Floats
from ..limits.optimal import Bounds
from ..limits.places import BoundsMap
from ._axes import axes_for, hertz_text, legend_below
from ._structure import add_current_bar, current_colours, draw_cells, frame

_MM = 1e3
_LOWEST_SHOWN = 0.5


def bounds(found: Bounds, index: int = 0, *, range_db: float = 40, ax: Axes | None = None) -> Axes:
    """Draws the current of the least Q in three dimensions, for 1 W radiated.

    Args:
        found: as `pf.bounds` returns it.
        index: that of the frequency, if it has several.
        range_db: from the top of the current's scale down to its floor.
        ax: where to draw, with projection="3d". By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    if not isinstance(found, Bounds):
        raise TypeError(must_be("found", "a Bounds, as pf.bounds returns it", found))
    every = found.currents if isinstance(found.currents, tuple) else (found.currents,)
    index = whole("index", index, -len(every), len(every) - 1)
    currents = every[index]
    colours, scale = current_colours(currents, range_db)
    space = axes_for(ax, "3d")
    draw_cells(space, currents.cells, colours, colours)
    frame(space, _MM * currents.cells.reshape(-1, 3))
    q = np.ravel(found.q)[index]
    space.set_title(f"The current of the least Q, {q:.3g}, at {hertz_text(currents.frequency)}")
    add_current_bar(space, scale)
    return space  # type: ignore[no-any-return]


def bounds_map(places: BoundsMap, *, ax: Axes | None = None) -> Axes:
    """Draws the least Q at each place of an area's centre on a board, and the best area.

    Args:
        places: as `pf.bounds_map` returns it.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    if not isinstance(places, BoundsMap):
        raise TypeError(must_be("places", "a BoundsMap, as pf.bounds_map returns it", places))
    axes: Axes = axes_for(ax)
    left, near, right, far = places.outline.bounds
    q = np.ma.masked_invalid(np.maximum(places.q, _LOWEST_SHOWN))
    edges = _edges(places.x, left, right), _edges(places.y, near, far)
    scale = LogNorm(q.min(), max(q.max(), 1.5 * q.min()))
    mesh = axes.pcolormesh(*edges, q.T, norm=scale, cmap="viridis_r")
    for ring in shapely.get_rings(shapely.get_parts(places.outline)):
        axes.plot(*_MM * shapely.get_coordinates(ring).T, color="black", linewidth=1)
    x1, x2, y1, y2 = (_MM * end for end in places.best)
    best = Rectangle((x1, y1), x2 - x1, y2 - y1, fill=False, color="#d62728", linewidth=2, zorder=3)
    axes.add_patch(best).set_clip_on(False)
    title = f"{x2 - x1:.3g} × {y2 - y1:.3g} mm at {hertz_text(places.frequency)}"
    axes.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)", title=title)
    if places.y_down:
        axes.invert_yaxis()
    decades = np.log10(q.max() / q.min())
    ticks = LogLocator(subs=(1,) if decades > 3 else (1, 2, 5)) if decades > 1 else MaxNLocator(6)
    # It is a share of the axes, whatever the board's shape.
    bar_width = 0.04 * max((far - near) / (right - left), 1)
    bar = axes.figure.colorbar(
        mesh,
        cax=axes.inset_axes((1 + bar_width, 0, bar_width, 1)),
        label="Least Q, by the area's centre",
        ticks=ticks,
        format=StrMethodFormatter("{x:g}"),
    )
    bar.ax.yaxis.set_minor_formatter(NullFormatter())
    legend_below(axes, handles=[best], labels=[f"The best area: Q = {np.nanmin(places.q):.3g}"])
    return axes


def _edges(centres: Floats, low: float, high: float) -> Floats:
    """The outermost places reach to the board's edge."""
    return np.asarray(_MM * np.r_[low, (centres[1:] + centres[:-1]) / 2, high])
