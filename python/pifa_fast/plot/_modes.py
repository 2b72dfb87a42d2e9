"""Characteristic modes: their numbers against frequency, and their currents side by side."""

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from .._arguments.checks import choice, must_be, whole
from .._arguments.ndarrays import Floats
from .._arguments.units import frequency_unit
from ..fields.pattern import decibels
from ..modes.result import CharacteristicModes, angles_of, significance_of
from ..results import Currents
from ._axes import axes_for, hertz_text, legend_below, next_style

Quantity: TypeAlias = Literal["significance", "value", "angle", "q", "share"]
View: TypeAlias = Literal["top", "bottom", "front", "side"]

_LABELS = {
    "significance": "Modal significance",
    "value": "Characteristic number λ",
    "angle": "Characteristic angle (°)",
    "q": "Radiation Q",
    "share": "Share of the radiated power (%)",
}
# The axes to the right, upward and toward the eye.
_VIEWS = {
    "top": [(1, 0, 0), (0, 1, 0), (0, 0, 1)],
    "bottom": [(-1, 0, 0), (0, 1, 0), (0, 0, -1)],
    "front": [(1, 0, 0), (0, 0, 1), (0, -1, 0)],
    "side": [(0, 1, 0), (0, 0, 1), (1, 0, 0)],
}
_ARROWS = 11  # along the longer side
_ARROW_STYLE: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "xy"}
_ARROW_STYLE |= {"pivot": "middle", "headwidth": 4, "minlength": 0}
_ARROW_STYLE |= {"color": "white", "edgecolor": "black", "linewidth": 0.3}
_RANGE_DB = 35
_STEPS_BETWEEN = 16


def modes(
    modes: CharacteristicModes,
    quantity: Quantity = "significance",
    *,
    port: int = 0,
    numbered_from: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draws a curve for each mode of a sweep, with a dot at each resonance; or else a bar for each.

    Args:
        modes: what `characteristic_modes` returns.
        quantity: "significance", the characteristic "value" or "angle", "q", or the "share" of the
            power that a feed radiates.
        port: that feed's index.
        numbered_from: the first mode's label.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet(x=(0, 0.04), y=(0, 0.1), z=0)])
        >>> ax = pf.plot.modes(pf.characteristic_modes(board, (1e9, 1.5e9), count=3))
    """
    labels = _labels(modes, numbered_from)
    choice("quantity", quantity, Quantity)
    shown = _shares(modes, port) if quantity == "share" else modes.q if quantity == "q" else None
    axes = axes_for(ax)
    if np.size(modes.frequency) == 1:
        heights = np.ravel(_of_values(modes.values, quantity) if shown is None else shown)
        axes.bar(labels, heights, color=[f"C{mode}" for mode in range(len(modes))])
        axes.set(xlabel="Mode", title=f"Modes at {hertz_text(np.ravel(modes.frequency)[0])}")
    else:
        size, unit = frequency_unit(float(np.max(modes.frequency)))
        hertz, rising = np.unique(modes.frequency, return_index=True)
        for mode, label in enumerate(labels):
            resonant = np.array([each.frequency for each in modes.resonances if each.mode == mode])
            if shown is None:
                x, values = _between(hertz, modes.values[rising, mode], resonant)
                y = _of_values(values, quantity)
            else:
                x, y = hertz, shown[rising, mode]
            (line,) = axes.plot(x / size, y, linestyle=next_style(axes), label=f"Mode {label}")
            axes.plot(resonant / size, np.interp(resonant, x, y), "o", color=line.get_color(), ms=4)
        axes.set(xlabel=f"Frequency ({unit})", xlim=hertz[[0, -1]] / size)
        axes.grid(alpha=0.3)
        legend_below(axes, columns=4)
    if quantity in ("value", "q"):
        axes.set_yscale("asinh" if quantity == "value" else "log")
    else:
        axes.set_ylim({"significance": (0, 1.05), "angle": (90, 270), "share": (0, 105)}[quantity])
    axes.set_ylabel(_LABELS[quantity])
    return axes  # type: ignore[no-any-return]


def mode_currents(
    modes: CharacteristicModes,
    frequency: float | None = None,
    *,
    view: View | None = None,
    numbered_from: int = 0,
    ax: Axes | None = None,
) -> Axes:
    """Draws the modes' currents side by side and to scale, with arrows for their direction.

    Args:
        modes: what `characteristic_modes` returns.
        frequency: in hertz, one of a sweep's. By default each mode is at its first resonance, or
            else where it is most significant.
        view: from the "top" (+z), the "bottom", the "front" (−y) or the "side" (+x). By default,
            the one that shows most metal.
        numbered_from: the first mode's label.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.

    Examples:
        >>> import pifa_fast as pf
        >>> board = pf.Structure([pf.Sheet(x=(0, 0.04), y=(0, 0.1), z=0)])
        >>> ax = pf.plot.mode_currents(pf.characteristic_modes(board, 900e6))
    """
    labels = _labels(modes, numbered_from)
    found = {mode: modes.currents(mode, frequency) for mode in modes._resolved(frequency)}
    view = _widest_view(modes._shapes.cells) if view is None else view
    choice("view", view, View)
    turn = np.transpose(_VIEWS[view])
    cells = modes._shapes.cells @ turn
    cells -= cells.min(axis=(0, 1))
    width, height, _ = cells.max(axis=(0, 1))
    longer = max(width, height)
    pitch = np.array([max(width + 0.15 * longer, 0.6 * longer), height + 0.36 * longer])
    columns = math.ceil(len(found) / _row_count(len(found), *pitch))
    far_first = np.argsort(cells[..., 2].mean(axis=1), kind="stable")

    axes, scale = axes_for(ax), ScalarMappable(Normalize(-_RANGE_DB, 0, clip=True), "viridis")
    for place, (mode, own) in enumerate(found.items()):
        corner = pitch * (place % columns, -(place // columns))
        levels = _levels(own.magnitude, own._but_for_peaks(own.magnitude).max())
        outlines, colours = cells[far_first, :, :2] + corner, scale.to_rgba(levels[far_first])
        axes.add_collection(PolyCollection(outlines, color=colours, linewidths=0.5))
        places, ways = _arrows(own, turn, np.array([width, height]))
        axes.quiver(*(places + corner).T, *ways.T, width=longer / 110, **_ARROW_STYLE)
        top = corner + np.array([width / 2, height + 0.03 * longer])
        caption = f"Mode {labels[mode]}\n{_caption(modes, mode, own.frequency)}"
        axes.text(*top, caption, ha="center", va="bottom", fontsize=9)
        axes.update_datalim(top + np.array([(-pitch[0] / 2, 0), (pitch[0] / 2, longer / 4)]))
    axes.margins(0.01)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    bar = axes.figure.colorbar(scale, axes.inset_axes((0.2, -0.08, 0.6, 0.04)), location="bottom")
    bar.set_label(f"Current from the {view} (dB over each mode's peak)")
    return axes  # type: ignore[no-any-return]


def _labels(modes: Any, first: int) -> list[str]:
    if not isinstance(modes, CharacteristicModes):
        raise TypeError(must_be("modes", "what characteristic_modes returns", modes))
    first = whole("numbered_from", first, 0, 10**6)
    return [str(first + mode) for mode in range(len(modes))]


def _shares(modes: CharacteristicModes, port: int) -> Floats:
    if not (feeds := modes.shares.shape[-2]):
        raise ValueError("the structure has no feed, and so no mode has a share of its power")
    return 100 * modes.shares[..., whole("port", port, -feeds, feeds - 1), :]


def _of_values(values: Floats, quantity: str) -> Floats:
    if quantity == "significance":
        return significance_of(values)
    return np.degrees(angles_of(values)) if quantity == "angle" else values


def _between(hertz: Floats, values: Floats, resonant: Floats) -> tuple[Floats, Floats]:
    """λ is smooth where a significance has a sharp peak. It has a gap where it passes infinity."""
    at, first = np.unique([*resonant, *hertz], return_index=True)
    known = np.concatenate([0 * resonant, values])[first]
    steps = np.arange(_STEPS_BETWEEN * (len(at) - 1) + 1) / _STEPS_BETWEEN
    fine_hertz, fine = (np.interp(steps, np.arange(len(at)), each) for each in (at, known))
    for pole in np.flatnonzero(known[:-1] * known[1:] < 0):
        fine[(pole < steps) & (steps < pole + 1)] = np.nan
    return fine_hertz, fine


def _widest_view(cells: Floats) -> View:
    diagonals = cells[:, 2] - cells[:, 0], cells[:, 3] - cells[:, 1]
    side, front, top = abs(np.cross(*diagonals)).sum(axis=0)
    return "top" if 1.01 * top >= max(side, front) else "front" if front >= side else "side"


def _row_count(count: int, width: float, height: float) -> int:
    """The one that draws them largest in a frame of 4:3."""

    def frame(rows: int) -> float:
        return max(math.ceil(count / rows) * width / 4, rows * height / 3)

    return min(range(1, count + 1), key=frame)


def _levels(sizes: Floats, peak: float) -> Floats:
    return np.asarray(np.clip(decibels(sizes / (peak or 1), 20), -_RANGE_DB, 0))


def _arrows(found: Currents, turn: Floats, extent: Floats) -> tuple[Floats, Floats]:
    """In each square of a grid, the sum of the current in the cells that are nearest to the eye."""
    centres = found.centres @ turn - (found.cells @ turn).min(axis=(0, 1))
    spacing = extent.max() / _ARROWS
    counts = np.maximum((extent / spacing).round(), 1)
    columns, rows = (centres[:, :2] / (extent + 1e-9 * spacing) * counts).astype(int).T
    squares = np.unique(columns * (_ARROWS + 1) + rows, return_inverse=True)[1]
    nearest = np.zeros(squares.max() + 1)
    np.maximum.at(nearest, squares, centres[:, 2])
    weights = found.areas * (centres[:, 2] >= nearest[squares] - 1e-3 * spacing)
    both = np.hstack([centres[:, :2], (found.current.real @ turn)[:, :2]])
    sums = np.transpose([np.bincount(squares, weights * each) for each in both.T])
    areas = np.bincount(squares, weights)[:, np.newaxis]
    places, means = sums[:, :2] / areas, sums[:, 2:] / np.maximum(areas, spacing**2)
    sizes = np.linalg.norm(means, axis=1, keepdims=True)
    lengths = 1.1 * spacing * (1 + _levels(sizes, sizes.max()) / _RANGE_DB)
    return places, means * lengths / np.where(sizes > 0, sizes, 1)


def _caption(modes: CharacteristicModes, mode: int, frequency: float) -> str:
    if np.ndim(modes.frequency):
        return hertz_text(float(f"{frequency:.3g}"))
    return f"λ = {modes.values[mode]:.3g}".replace("-", "−").replace("e+0", "e").replace("e+", "e")
