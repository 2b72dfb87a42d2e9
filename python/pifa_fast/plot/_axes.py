"""What the figures share: their axes, legends and scales."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._arrays import Floats
from .._checks import must_be, real, require
from .._units import frequency_unit

LINE_STYLES = "-", "--", "-.", ":"


def axes_for(ax: Axes | None, projection: str = "rectilinear") -> Any:
    if ax is None:
        import matplotlib.pyplot as plt  # only here, so that a given `ax` needs no display

        return plt.figure(layout="constrained").add_subplot(projection=projection)
    if not isinstance(ax, Axes):
        raise TypeError(must_be("ax", "one of matplotlib's Axes", ax))
    require(ax.name == projection, "ax", f"made with projection={projection!r}", ax.name)
    return ax


def next_style(ax: Axes) -> Any:
    """Curves differ in their dashes too, for print in grey."""
    return LINE_STYLES[len(ax.get_legend_handles_labels()[0]) % len(LINE_STYLES)]


def legend_below(ax: Axes, points: float = 34, columns: int = 2, **entries: Any) -> None:
    """Where it covers no curve. `points` leaves room for the axis's labels."""
    ax.legend(
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        borderaxespad=points / 9,
        fontsize=9,
        ncols=columns,
        frameon=False,
        columnspacing=1.2,
        **entries,
    )


def checked_range(range_db: float) -> float:
    range_db = real("range_db", range_db)
    require(0 < range_db <= 1000, "range_db", "positive, and at most 1000", range_db)
    return range_db


def level_range(decibels: Floats, range_db: float) -> tuple[float, float]:
    """The floor, and a top that is the peak rounded up to 5 dB."""
    range_db = checked_range(range_db)
    finite = decibels[np.isfinite(decibels)]
    step = min(5, range_db / 4)
    top = step * math.ceil(finite.max() / step) if finite.size else 0
    return top - range_db, top


def hertz_text(frequency: float) -> str:
    size, unit = frequency_unit(frequency)
    return f"{frequency / size:.5g} {unit}"


def degrees_text(radians: float) -> str:
    return f"{round(math.degrees(radians), 2) + 0:g}°".replace("-", "−")
