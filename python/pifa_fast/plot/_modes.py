"""Characteristic modes: their numbers against frequency, and their currents side by side."""

import math
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize

from .._arguments.checks import choice, must_be, whole
from .._arguments.ndarrays import Floats
from .._arguments.units import frequency_unit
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
    shown = _shares(modes, port) if quantity == "share" else None
    shown = modes.q if quantity == "q" else shown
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
            at, values = _between(hertz, modes.values[rising, mode], resonant)
            x, y = (
                (at, _of_values(values, quantity))
                if shown is None
                else (hertz, shown[rising, mode])
            )
            (line,) = axes.plot(x / size, y, linestyle=next_style(axes), label=f"Mode {label}")
            axes.plot(resonant / size, np.interp(resonant, x, y), "o", color=line.get_color(), ms=4)
        axes.set(xlabel=f"Frequency ({unit})", xlim=hertz[[0, -1]] / size)
        axes.grid(alpha=0.3)
        legend_below(axes, columns=3)
    if quantity in ("value", "q"):
        axes.set_yscale("symlog" if quantity == "value" else "log")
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
    is_known = ~np.isnan(np.atleast_2d(modes.values)).all(axis=0)
    found = {int(mode): modes.currents(int(mode), frequency) for mode in np.flatnonzero(is_known)}
    view = _widest_view(found[0].cells) if view is None else view
    choice("view", view, View)
    turn = np.transpose(_VIEWS[view])
    cells = found[0].cells @ turn
    cells -= cells.min(axis=(0, 1))
    width, height, _ = cells.max(axis=(0, 1))
    longer = max(width, height)
    pitch = np.array([max(width, 0.4 * longer) + 0.15 * longer, height + 0.32 * longer])
    columns = math.ceil(len(found) / _row_count(len(found), *pitch))
    far_first = np.argsort(cells[..., 2].mean(axis=1), kind="stable")

    axes = axes_for(ax)
    for place, (mode, own) in enumerate(found.items()):
        corner = pitch * (place % columns, -(place // columns))
        levels = own.magnitude / (own._but_for_peaks(own.magnitude).max() or 1)
        colours = colormaps["viridis"](levels[far_first])
        outlines = cells[far_first, :, :2] + corner
        axes.add_collection(PolyCollection(outlines, color=colours, linewidths=0.5))
        places, ways = _arrows(own, turn, longer / _ARROWS)
        style = {"angles": "xy", "scale_units": "xy", "scale": 1, "units": "xy", "pivot": "middle"}
        style |= {"width": longer / 110, "color": "white", "edgecolor": "black", "linewidth": 0.3}
        axes.quiver(*(places + corner).T, *ways.T, **style, headwidth=4, minlength=0)
        top = corner + np.array([width / 2, height + 0.03 * longer])
        caption = f"Mode {labels[mode]}\n{_caption(modes, mode, own.frequency)}"
        axes.text(*top, caption, ha="center", va="bottom", fontsize=9)
        axes.update_datalim(
            [top + np.array([side * pitch[0] / 2, 0.25 * longer]) for side in (-1, 1)]
        )
    axes.margins(0.01)
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_axis_off()
    scale = ScalarMappable(Normalize(0, 1), "viridis")
    label = f"Surface current over each mode's peak, from the {view}"
    axes.figure.colorbar(
        scale, ax=axes, label=label, location="bottom", shrink=0.6, aspect=40, pad=0.03
    )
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
    """The one that draws them largest in a frame of 3:2."""

    def frame(rows: int) -> float:
        return max(math.ceil(count / rows) * width / 3, rows * height / 2)

    return min(range(1, count + 1), key=frame)


def _arrows(found: Currents, turn: Floats, spacing: float) -> tuple[Floats, Floats]:
    """In each square of a grid, the mean current of the cells that are nearest to the eye."""
    centres = found.centres @ turn - (found.cells @ turn).min(axis=(0, 1))
    columns, rows = (centres[:, :2] // spacing).astype(int).T
    squares = np.unique(columns * (_ARROWS + 1) + rows, return_inverse=True)[1]
    nearest = np.zeros(squares.max() + 1)
    np.maximum.at(nearest, squares, centres[:, 2])
    weights = found.areas * (centres[:, 2] >= nearest[squares] - 1e-3 * spacing)
    both = np.hstack([centres[:, :2], (found.current.real @ turn)[:, :2]])
    means = np.transpose([np.bincount(squares, weights * each) for each in both.T])
    means /= np.bincount(squares, weights)[:, np.newaxis]
    sizes = np.linalg.norm(means[:, 2:], axis=1, keepdims=True)
    # Their lengths go as the root, so that the weak current away from the edges still shows.
    ways = means[:, 2:] / np.sqrt(np.maximum(sizes * sizes.max(), np.finfo(float).tiny))
    return means[:, :2], 1.1 * spacing * ways


def _caption(modes: CharacteristicModes, mode: int, frequency: float) -> str:
    if np.ndim(modes.frequency):
        return hertz_text(float(f"{frequency:.3g}"))
    return f"λ = {float(f'{modes.values[mode]:.3g}'):g}".replace("-", "−")
