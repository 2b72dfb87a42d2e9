"""A prototype's diagnosis: where to cut, and S11 before and after."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from .._arguments.checks import must_be
from ..pcbs.items import Area
from ..prototypes._planes import joined
from ..prototypes._stretches import as_pairs
from ..prototypes.diagnosis import Diagnosis
from ..prototypes.knife import OpenEnd
from ._axes import axes_for, legend_below
from ._dimensions import INK
from ._matching import s11

_MM = 1e3
_COPPER, _GONE, _ADDED, _KNIFE = "#e0a070", "#f8d8d8", "#b8dcb0", "#d00020"


def cut(
    source: Diagnosis | OpenEnd, length: float | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draws the copper round the open end, with the line to cut along and its dimension.

    It is in millimetres, and a real board is in its file's coordinates.

    Args:
        source: a `Diagnosis`, or an `OpenEnd`.
        length: of the cut, in metres. By default, the diagnosis's `trim`.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    end = getattr(source, "open_end", source)
    length = getattr(source, "trim", None) if length is None else length
    if not isinstance(source, Diagnosis | OpenEnd):
        raise TypeError(must_be("source", "a Diagnosis or an OpenEnd", source))
    if not isinstance(end, OpenEnd) or length is None:
        raise ValueError("there is no cut to draw: give a length, or a diagnosis that has a trim")
    flat: Axes = axes_for(ax)
    scale = _MM * (end._signs[:2] if end._plane.is_level else np.ones(2))
    slices = end._slices(end._checked(length))
    changed = joined([each.area for each in slices])
    copper = end._plane.layers(end.structure)[end._heights[0]]
    kind, colour = ("Cut off", _GONE) if length >= 0 else ("Add", _ADDED)
    handles: list[Any] = [
        _fill(flat, copper, scale, facecolor=_COPPER, edgecolor="0.3", linewidth=0.6),
        _fill(flat, changed, scale, facecolor=colour, edgecolor="0.45", hatch="////", linewidth=0),
    ]
    line = scale * as_pairs(slices[-1].ends)
    beyond = 0.25 * (line[1] - line[0]) * min(1, 3 / np.linalg.norm(line[1] - line[0]))
    handles += flat.plot(*(line + np.array([-beyond, beyond])).T, color=_KNIFE, linewidth=1.8)

    shown = scale * shapely.get_coordinates(changed)
    reach = max(0.9 * np.ptp(shown, axis=0).max(), 0.3 * _MM * end.reach, 6)
    _dimension(flat, end, length, copper, scale, reach)
    x, y = (shown.min(axis=0) + shown.max(axis=0)) / 2
    flat.set(xlim=(x - 1.2 * reach, x + 1.2 * reach), aspect="equal")
    flat.set_ylim(*(y + np.sign(scale[1]) * np.array([-reach, reach])))
    names = "xy" if end._plane.is_level else ("along the sheet", "up the sheet")
    title = f"{kind} {_MM * abs(length):.2f} mm" + f", on {end.layers} layers" * (end.layers > 1)
    flat.set(xlabel=f"{names[0]} (mm)", ylabel=f"{names[1]} (mm)", title=title)
    legend_below(flat, columns=3, handles=handles, labels=["Copper", kind, "New end"])
    return flat


def diagnosis(source: Diagnosis, *, ax: Axes | None = None) -> Axes:
    """Draws |S11| as modelled, as measured, as fitted, and as expected after each fix.

    Args:
        source: a `Diagnosis`. Its measurement is shown without the cable, if it is explained.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    if not isinstance(source, Diagnosis):
        raise TypeError(must_be("source", "a Diagnosis", source))
    bands = [each.band for each in source.matching.bands] if source.matching else []
    shaded = [(band.low, band.high) for band in bands if band.low < band.high]
    flat = s11(source._curves(), bands=shaded, ax=ax)
    unit = {"Hz": 1, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}[flat.get_xlabel().split("(")[1][:-1]]
    flat.axvline(source.frequency / unit, color=INK, linewidth=0.6, zorder=1)
    flat.set_title(flat.get_title() + ": not explained" * (not source.explained))
    return flat


def _fill(flat: Axes, area: Area, scale: Any, **style: Any) -> PathPatch:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area)))
    path = Path.make_compound_path(
        *(Path(scale * np.array(ring.coords), closed=True) for ring in rings)
    )
    patch = PathPatch(path, **style)
    flat.add_artist(patch)
    return patch


def _dimension(
    flat: Axes, end: OpenEnd, length: float, copper: Area, scale: Any, reach: float
) -> None:
    """Beside the last stretch, from where it starts to the cut: what a ruler can measure."""
    slices = end._slices(length)
    heading, first, _, _ = end._knife.stretches[len(slices) - 1]
    way, step = heading.direction, 0.16 * reach / _MM
    along = (slices[-1].ends[0] / way).real - first

    def crowding(choice: tuple[complex, complex]) -> float:
        place = choice[0] - along * way / 2 + 3 * choice[1]
        return float((copper & shapely.Point(place.real, place.imag).buffer(2.5 * step)).area)

    sides = zip(slices[-1].ends, (-1j * way * step, 1j * way * step), strict=True)
    side, aside = min(sides, key=crowding)
    ends = np.array([side - along * way, side])
    for point in ends:
        flat.plot(*(scale * as_pairs([point, point + 1.3 * aside])).T, color=INK, linewidth=0.5)
    marks: Any = {"marker": (2, 0, -45), "markersize": 6}
    flat.plot(*(scale * as_pairs(ends + aside)).T, color=INK, linewidth=0.8, **marks)
    text = f"{_MM * abs(along):.2f} mm" + "\nfrom the corner" * (len(slices) > 1)
    dx, dy = scale * as_pairs([aside])[0] / (_MM * abs(aside))
    x, y = scale * as_pairs([ends.mean() + 1.4 * aside])[0]
    flat.text(
        x,
        y,
        text,
        ha="center" if abs(dx) < 0.5 else "left" if dx > 0 else "right",
        va="center" if abs(dy) < 0.5 else "bottom" if dy * scale[1] > 0 else "top",
        fontsize=9,
        bbox={"facecolor": "white", "edgecolor": "none", "pad": 1, "alpha": 0.85},
    )
