"""A matching network: its schematic, its path on the Smith chart, and what it could reach."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .._arguments.checks import must_be, positive
from .._arguments.units import frequency_unit
from ..bands import checked_bands
from ..matching.bandwidth import BandwidthPotential
from ..matching.network import ChosenPart, NetworkDesign
from ._axes import axes_for, hertz_text, legend_below, named_curves, next_style
from ._matching import draw_chart

_UNIT = 3.0  # the length of a part's symbol with its leads
_BAND_STEPS = 41


def schematic(found: NetworkDesign, *, ax: Axes | None = None) -> Axes:
    """Draws a matching network from the radio to the antenna, with each part's value and loss.

    Args:
        found: what `design_network` returns.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    import schemdraw
    from schemdraw import elements

    parts, flat = _checked(found).positions[::-1], axes_for(ax)
    symbols = {"L": elements.Inductor, "C": elements.Capacitor, "link": elements.Line}
    drawing, x = schemdraw.Drawing(canvas=flat, show=False, lw=1.3), 0.0
    inner = [part for part in parts if part.place == "within"]

    def add(symbol: Any, start: tuple[float, float], end: tuple[float, float]) -> None:
        drawing.add(symbol().endpoints(start, end))

    def write(text: str, x: float, y: float, ha: str = "center", va: str = "bottom") -> None:
        flat.text(x, y, text, ha=ha, va=va, fontsize=9, parse_math=False, usetex=False)

    drawing.add(elements.Dot(open=True).at((x, 0)))
    write("Radio", x, 0.4)
    add(elements.Line, (x, 0), (x := x + _UNIT / 3, 0))
    for part in (part for part in parts if part.place != "within"):
        if part.place == "series":
            add(symbols[part.kind], (x, 0), (x + _UNIT, 0))
            write(_label(part), x + _UNIT / 2, 0.5)
        else:
            foot = x + _UNIT / 2, -0.8 * _UNIT
            add(elements.Line, (x, 0), (x + _UNIT, 0))
            if part.kind == "open":
                for end, pad in (0, foot[1] / 3), (foot[1], 2 * foot[1] / 3):
                    add(elements.Line, (foot[0], end), (foot[0], pad))
                    drawing.add(elements.Dot(open=True).at((foot[0], pad)))
            else:
                add(symbols[part.kind], (foot[0], 0), foot)
            drawing.add(elements.Dot().at((foot[0], 0)))
            drawing.add(elements.Ground().at(foot).theta(0))
            write(_label(part), foot[0], foot[1] - 1, va="top")
        x += _UNIT
    add(elements.Line, (x, 0), (x := x + _UNIT / 3, 0))
    drawing.add(elements.Antenna().at((x, 0)).theta(0))  # type: ignore[no-untyped-call]
    write("\n".join(["Antenna", *map(str, inner)]), x, 1.6, "right" if inner else "center")
    drawing.draw(show=False)
    flat.set(xlim=(-1, x + 1), ylim=(-6.2, 2.6 + 0.7 * len(inner)), aspect="equal")
    flat.set_axis_off()
    flat.set_title(f"Worst total efficiency {100 * found.total_efficiency:.1f} %")
    return flat  # type: ignore[no-any-return]


def _label(part: ChosenPart) -> str:
    loss = f"takes {100 * part.loss:.1f} %" * (part.kind in ("L", "C"))
    return "\n".join(filter(None, [part.name, part.text, loss]))


def matching_path(
    found: NetworkDesign, frequency: float | None = None, *, ax: Axes | None = None
) -> Axes:
    """Draws how each part moves the antenna across the Smith chart, and the bands before and after.

    The chart's centre is the radio's optimum load. On a board, all is seen from the feed.

    Args:
        found: what `design_network` returns.
        frequency: that of the path, in hertz. By default, the middle of each band has one.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    bands, flat = [each.band for each in _checked(found).bands], axes_for(ax)
    middles = [(band.low + band.high) / 2 for band in bands]
    middles = middles if frequency is None else [positive("frequency", frequency)]
    if flat.axison:
        draw_chart(flat)
    for index, band in enumerate(bands):
        hertz = np.unique(np.linspace(band.low, band.high, _BAND_STEPS))
        pair = found._bare_reflection(hertz), found.reflection(hertz).s[:, 0, 0]
        for s11, name, colour in zip(pair, ("Antenna", "Matched"), ("0.5", "black"), strict=True):
            marks = {"marker": "o", "markevery": [0], "markerfacecolor": "white", "markersize": 4}
            label = None if index else f"{name}, from ○ up"
            flat.plot(s11.real, s11.imag, color=colour, linewidth=2, label=label, **marks)
    for index, middle in enumerate(middles):
        for number, (part, s11) in enumerate(found._path(middle)):
            style = {"color": f"C{number}", "linewidth": 1.3}
            flat.plot(s11.real, s11.imag, label=None if index else str(part), **style)
            tail, tip = ((each.real, each.imag) for each in s11[-2:])
            flat.annotate("", tip, tail, arrowprops={"arrowstyle": "-|>", "shrinkB": 0, **style})
    flat.set(xlim=(-1.25, 1.25), ylim=(-1.25, 1.25))
    flat.set_title("Path at " + ", ".join(map(hertz_text, middles[:3])) + " …" * (len(middles) > 3))
    legend_below(flat, 0, columns=1 if len(named_curves(flat)) <= 3 else 2)
    return flat  # type: ignore[no-any-return]


def bandwidth_potential(
    potential: BandwidthPotential, *, bands: Any = (), ax: Axes | None = None
) -> Axes:
    """Draws the band that an antenna could have against the frequency at which it is matched.

    Args:
        potential: what `pf.bandwidth_potential` returns. A second call adds a curve.
        bands: names or (low, high), to mark at their own widths.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    if not isinstance(potential, BandwidthPotential):
        raise TypeError(must_be("potential", "what pf.bandwidth_potential returns", potential))
    flat, hertz = axes_for(ax), np.ravel(potential.frequency)
    size, unit = frequency_unit(hertz.mean())
    style = {"linestyle": next_style(flat), "marker": "o" * (hertz.size == 1) or None}
    is_beyond = bool(np.isnan(potential.bandwidth).all())
    label = f"At {potential.return_loss_db:g} dB" + ": wider than the sweep" * is_beyond
    flat.plot(hertz / size, np.ravel(potential.bandwidth) / 1e6, label=label, **style)
    for index, (low, high, _) in enumerate(checked_bands(bands) if bands else ()):
        shown = {"color": "tab:green", "marker": "|", "label": None if index else "Needed"}
        flat.plot([low / size, high / size], [(high - low) / 1e6] * 2, linewidth=2.5, **shown)
    flat.set(xlabel=f"Frequency of the match ({unit})", ylabel="Bandwidth (MHz)")
    flat.set_title("The band that two ideal parts could give")
    flat.autoscale(axis="y")
    flat.set_ylim(bottom=0)
    flat.ticklabel_format(axis="x", useOffset=False)
    flat.grid(True, alpha=0.4)
    legend_below(flat, columns=3)
    return flat  # type: ignore[no-any-return]


def _checked(found: NetworkDesign) -> NetworkDesign:
    if not isinstance(found, NetworkDesign):
        raise TypeError(must_be("found", "what design_network returns", found))
    return found
