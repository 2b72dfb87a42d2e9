"""A structure in three dimensions."""

from typing import Any, Literal, TypeAlias

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.patches import Patch
from mpl_toolkits.mplot3d import art3d  # type: ignore[import-untyped]
from numpy.typing import ArrayLike

from .._arguments.checks import choice
from .._arguments.checks import whole as whole_number
from .._arguments.ndarrays import Floats
from .._fabrication.outlines import pieces
from .._fabrication.plan import plan_of
from ..antenna import Feed
from ..fields.pattern import decibels
from ..results import Currents
from ..solutions.solution import Solution
from ..structures._placed import placed
from ..structures._sources import structure_of
from ..structures.structure import Structure
from ._axes import axes_for, hertz_text, legend_below, level_range

Show: TypeAlias = Literal["parts", "mesh", "current"]

COLOURS = {"Metal": "#e0a060", "Dielectric": "#3a9a5c", "Feed": "#d62728", "Load": "#1f77b4"}
_MM = 1e3
_CORNER = np.radians(20)  # a block's outline that turns by less is drawn as a curve


def structure(
    source: Any,
    show: Show = "parts",
    frequency: float | None = None,
    *,
    feed: Feed | None = None,
    weights: ArrayLike = 1,
    range_db: float = 40,
    numbered_from: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draws metal, dielectrics and ports in three dimensions, to scale and in millimetres.

    Args:
        source: a `Structure`, a `Board` or a `FullWaveModel`; or a design or a `Solution` of one.
        show: "parts" alone, the "mesh" of the metal, or its "current".
        frequency: in hertz. By default, the coarsest mesh, and the current at the lowest
            match. A `Solution` has its own mesh, and its current needs a frequency if it has
            several.
        feed: a `FullWaveModel`'s, which its current needs.
        weights: the wave incident on each feed, in √W, for the current.
        range_db: from the top of the current's scale down to its floor.
        numbered_from: the first feed's label, if there are several.
        ax: where to draw, with projection="3d". By default, on a new figure.

    Returns:
        The matplotlib axes.

    Examples:
        >>> import pifa_fast as pf
        >>> antenna = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003)
        >>> model = pf.FullWaveModel(antenna, pf.Ground(x=(-0.02, 0.02), y=(0, 0.1)))
        >>> ax = pf.plot.structure(model.solve(1.2e9, pf.Feed(0.007, 0.002)), "current")
    """
    choice("show", show, Show)
    whole = structure_of(source, feed)
    solution = source if isinstance(source, Solution) else None
    if show == "current":
        solution = solution or whole._at(frequency)
        found = solution.currents(frequency, weights)
        cells, (colours, scale) = found.cells, current_colours(found, range_db)
        title = f"Current at {hertz_text(found.frequency)}"
    else:
        top = (
            solution.band[1]
            if solution
            else 0
            if frequency is None
            else whole._frequency(frequency)
        )
        solver: Any = solution._solver if solution else None
        meshed = solver and solver.meshed
        hertz = meshed.mesh_frequency if meshed else whole._engine.mesh_frequency(top)
        cells = solver.cells() if meshed else whole._engine.cells(hertz)[0]
        colours = _shaded(cells)
        title = f"Mesh up to {hertz_text(hertz)}" if show == "mesh" else ""

    space = axes_for(ax, "3d")
    lines = colours if show != "mesh" else np.tile(to_rgba("#402000"), (len(cells), 1))
    outlines = _outlines(whole) if show == "current" else {}
    draw_cells(space, cells, colours, lines, 0.3 if show == "mesh" else 0.6, outlines)
    corners = _draw_blocks(space, whole)
    _draw_ports(space, whole, whole_number("numbered_from", numbered_from, 0, 10**6))
    frame(space, _MM * np.concatenate([cells.reshape(-1, 3), *corners]))
    space.set_title(title)

    present = {"Metal": show != "current", "Dielectric": bool(corners), "Feed": len(whole) > 0}
    present["Load"] = len(whole.ports) > len(whole)
    names = [name for name in COLOURS if present[name]]
    legend_below(space, 14, 4, [Patch(color=COLOURS[name]) for name in names], names)
    if show == "current":
        add_current_bar(space, scale)
    return space  # type: ignore[no-any-return]


def current_colours(found: Currents, range_db: float) -> tuple[Any, ScalarMappable]:
    levels = decibels(found.magnitude, 20)
    limits = level_range(found._but_for_peaks(levels), range_db)
    scale = ScalarMappable(Normalize(*limits, clip=True), "viridis")
    return scale.to_rgba(np.fmax(levels, limits[0])), scale


def add_current_bar(space: Any, scale: ScalarMappable) -> None:
    label = "Surface current (dB over 1 A/m)"
    space.figure.colorbar(scale, ax=space, label=label, shrink=0.6, pad=0.1, extend="both")


def draw_cells(
    space: Any,
    cells: Floats,
    colours: Floats,
    lines: Floats,
    line_width: float = 0.6,
    outlines: dict[float, list[Floats]] | None = None,
) -> None:
    space.computed_zorder = False
    for index in _painting_order(cells, space):
        polygons = art3d.Poly3DCollection(
            _MM * cells[index],
            facecolors=colours[index],
            edgecolors=lines[index],
            linewidths=line_width,
        )
        polygons.set_zorder(2)
        space.add_collection3d(polygons)
        for z, rings in (outlines or {}).items():
            if np.allclose(_MM * cells[index][..., 2], z):
                edges = art3d.Line3DCollection(rings, colors="black", linewidths=0.7, zorder=2)
                space.add_collection3d(edges)


def _outlines(whole: Structure) -> dict[float, list[Floats]]:
    """The outline of each layer but the ground, from which a plate would not stand out."""
    return {
        z: [
            np.pad(ring.coords, ((0, 0), (0, 1)), constant_values=z)
            for piece in pieces(shape)
            for ring in (piece.exterior, *piece.interiors)
        ]
        for z, shape in plan_of(whole).metal
    }


def _shaded(cells: Floats) -> Floats:
    """Shades each cell, darker where it is steeper and where it is lower."""
    normals = np.cross(cells[:, 1] - cells[:, 0], cells[:, 2] - cells[:, 0])
    light = normals**2 @ [0.5, 0.62, 1] / (normals**2).sum(axis=1)
    heights = cells[..., 2].mean(axis=1)
    light *= 1 - 0.25 * (heights.max() - heights) / (np.ptp(heights) or 1)
    colours = np.tile(to_rgba(COLOURS["Metal"]), (len(cells), 1))
    colours[:, :3] *= light[:, np.newaxis]
    return colours


def _painting_order(cells: Floats, space: Any) -> list[Any]:
    """Level by level toward the eye. Sorted by distance, a ground would cover what stands on it."""
    heights = cells[..., 2]
    is_level = np.ptp(heights, axis=1) == 0
    levels = np.unique(heights[is_level, 0])
    layers = np.searchsorted(levels, np.where(is_level, heights[:, 0], heights.mean(axis=1)))
    layers = 2 * layers + is_level
    return [layers == layer for layer in np.unique(layers)[:: 1 if space.elev >= 0 else -1]]


def _draw_blocks(space: Any, whole: Structure) -> list[Floats]:
    """Returns the corners of all their faces."""
    faces, lines = [], []
    for _, block, rings in placed(whole, "blocks"):
        rise = np.array([0, 0, block.z[1] - block.z[0]])
        floor = _keyhole(rings)
        faces += [floor, floor + rise]
        for ring in rings:
            after = np.roll(ring, -1, axis=0)
            faces += list(np.stack([ring, after, after + rise, ring + rise], axis=1))
            lines += [np.vstack([ring, ring[:1]]) + up for up in (0, rise)]
            steps = (after - ring) @ [1, 1j, 0]
            turns = abs(np.angle(steps * np.roll(steps, 1).conj()))
            lines += [np.array([corner, corner + rise]) for corner in ring[turns > _CORNER]]
    if faces:
        colour = COLOURS["Dielectric"]
        clear = to_rgba(colour, 0.12 / max(len({face[0, 2] for face in faces}) / 2, 1))
        space.add_collection3d(
            art3d.Poly3DCollection([_MM * face for face in faces], facecolors=clear, zorder=1)
        )
        outlines = art3d.Line3DCollection(
            [_MM * line for line in lines], colors=to_rgba(colour, 0.5), zorder=3
        )
        outlines.set_linewidth(0.6)
        space.add_collection3d(outlines)
    return faces


def _keyhole(rings: list[Floats]) -> Floats:
    """One line round the outline, and the other way round each hole, which then stays unfilled."""
    path = []
    for index, ring in enumerate(rings):
        is_anticlockwise = np.cross(ring, np.roll(ring, -1, axis=0))[:, 2].sum() > 0
        closed = np.vstack([ring, ring[:1]])
        path += [closed if is_anticlockwise == (index == 0) else closed[::-1], rings[0][:1]]
    return np.vstack(path)


def _draw_ports(space: Any, whole: Structure, first: int) -> None:
    """Draws the ports on top of all else, since they are small and often hidden."""
    feeds = whole._circuit.feeds
    for index, port in enumerate(whole.ports):
        line = _MM * port._ends.mean(axis=1).T
        colour = COLOURS["Load" if port.load else "Feed"]
        space.plot(*line, color=colour, linewidth=3, solid_capstyle="round", zorder=4)
        if len(feeds) > 1 and index in feeds:
            size = matplotlib.rcParams["font.size"]
            number = first + feeds.index(index)
            space.text(*line[:, 1], f" {number}", color=colour, size=size, zorder=5)


def frame(space: Any, points: Floats) -> None:
    low, high = points.min(axis=0), points.max(axis=0)
    sizes = np.maximum(high - low, (high - low).max() / 8)
    for axis, middle, size in zip("xyz", (low + high) / 2, sizes, strict=True):
        limits = middle - size / 2, middle + size / 2
        space.set(**{f"{axis}lim": limits})
        getattr(space, f"set_{axis}label")(f"{axis} (mm)", labelpad=20 * size / sizes.max())
        steps = max(round(7 * size / sizes.max()), 2)
        space.locator_params(axis, nbins=steps, steps=[1, 2, 5, 10], min_n_ticks=1)
    space.set_box_aspect(sizes)
