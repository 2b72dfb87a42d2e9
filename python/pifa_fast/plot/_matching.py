"""S11 against frequency, and on the Smith chart."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from .._arguments.checks import must_be, require
from .._arguments.ndarrays import Complexes, Floats, floats
from .._arguments.units import frequency_unit
from ..bands import Band as NamedBand
from ..bands import checked_bands
from ..circuits._scattering import parameter_name
from ..fields.pattern import decibels
from ..results import Match
from ..solutions.solution import Solution, as_network
from ._axes import axes_for, checked_range, hertz_text, legend_below, named_curves, next_style

if TYPE_CHECKING:
    import skrf

Networks: TypeAlias = "Solution | skrf.Network | Mapping[str, Solution | skrf.Network]"
Band: TypeAlias = Match | tuple[float, float] | NamedBand | str
Bands: TypeAlias = Iterable[Band] | Mapping[str, Band]

_SMITH_GRID = 0.2, 0.5, 1, 2, 5
_LIMIT = "minus-10-db"
_GAP = 5  # times the steps on either side


def s11(
    networks: Networks, *, bands: Bands = (), range_db: float = 40, ax: Axes | None = None
) -> Axes:
    """Draws |S11| in dB against the frequency. A line marks −10 dB.

    A network of several ports has a curve for each: S11, S22 and so on.

    Args:
        networks: a `Solution` or a scikit-rf `Network`, or a dict of them by their labels.
        bands: to shade: a list of (low, high) in hertz, of names such as "wifi-2.4", or what
            `matches` returns; or a dict of them by their labels.
        range_db: how far below 0 dB the floor lies.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> ax = pf.plot.s11(wifi.solve((2.2e9, 2.7e9)))
        >>> ax.figure.savefig("s11.png")
    """
    labelled, floor = _labelled(networks), -checked_range(range_db)
    spans = _spans(bands)
    flat = axes_for(ax)
    size, unit = frequency_unit(max(network.f.mean() for network in labelled.values()))
    for earlier in map(frequency_unit, (1, 1e3, 1e6, 1e9)):  # a second call keeps the unit
        if flat.get_xlabel() == f"Frequency ({earlier[1]})":
            size, unit = earlier
    for label, hertz, reflection in _reflections(labelled):
        level = np.maximum(decibels(reflection, 20), floor)
        x, y, lone = _in_bands(hertz, hertz / size, level)
        marks = {"marker": "o", "markevery": lone} if lone else {}
        flat.plot(x, y, linestyle=next_style(flat), label=label, **marks)
    if not any(line.get_gid() == _LIMIT for line in flat.lines):
        flat.axhline(-10, color="0.3", linewidth=0.9, linestyle=(0, (6, 3)), zorder=1.8, gid=_LIMIT)
    levels = np.concatenate([line.get_ydata() for line in flat.lines])
    lowest, highest = np.nanmin(levels), np.nanmax(levels)
    flat.set_ylim(max(min(5 * np.floor(lowest / 5), -15), floor), max(highest, 0) + 1)
    flat.margins(x=0)
    shown = "|S|" if any(network.nports > 1 for network in labelled.values()) else "|S11|"
    flat.set(xlabel=f"Frequency ({unit})", ylabel=f"{shown} (dB)", title=_title("Match", labelled))
    flat.ticklabel_format(axis="x", useOffset=False)
    flat.locator_params(axis="x", nbins=6)
    flat.grid(True, alpha=0.4)
    handles = [*named_curves(flat)]
    labels = [str(line.get_label()) for line in handles]
    for label, (low, high) in spans:
        shade = {"color": "tab:green", "alpha": 0.15, "linewidth": 0, "zorder": 0}
        view = flat.get_xlim()
        handles.append(flat.axvspan(low / size, high / size, **shade))
        flat.set_xlim(view)
        labels.append(f"{label}: " * bool(label) + f"{low / size:.4g} to {high / size:.4g} {unit}")
    if handles:
        legend_below(
            flat,
            columns=1 if spans else max(2, min(len(handles) // 4, 5)),
            handles=handles,
            labels=labels,
        )
    return flat  # type: ignore[no-any-return]


def _spans(bands: Bands) -> list[tuple[str, Floats]]:
    """A dip that has no band is left out."""
    if not isinstance(bands, Iterable):
        raise TypeError(must_be("bands", "a list of (low, high)", bands))
    spans = []
    listed: Any = [bands] if isinstance(bands, str) else bands
    for label, band in listed.items() if isinstance(bands, Mapping) else (("", b) for b in listed):
        if isinstance(band, str | NamedBand):
            (named,) = checked_bands(band)
            label, band = label or named.name, named[:2]
        ends = floats("a band", (band.low, band.high) if isinstance(band, Match) else band)
        require(ends.shape == (2,) and not ends[0] > ends[1], "a band", "(low, high)", band)
        spans += [(label, ends)] * bool(np.isfinite(ends).all())
    return spans


def smith(networks: Networks, *, ax: Axes | None = None) -> Axes:
    """Draws S11 on the Smith chart of its own line. A ring marks the lowest frequency.

    A network of several ports has a curve for each: S11, S22 and so on.

    Args:
        networks: a `Solution` or a scikit-rf `Network`, or a dict of them by their labels.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    labelled = _labelled(networks)
    flat = axes_for(ax)
    if flat.axison:
        draw_chart(flat)
    for label, hertz, reflection in _reflections(labelled):
        x, y, lone = _in_bands(hertz, reflection.real, reflection.imag)
        band = f"{hertz_text(hertz[0])} (○) to {hertz_text(hertz[-1])}"
        flat.plot(
            *(x, y),
            linestyle=next_style(flat),
            marker="o",
            markevery=sorted({0, *lone}),
            markerfacecolor="white",
            label=f"{label}: {band}" if label else band,
        )
    reach = 0.25 + max(np.nanmax(np.hypot(*line.get_data())) for line in flat.lines)
    flat.set(xlim=(-reach, reach), ylim=(-reach, reach), title=_title("Smith chart", labelled))
    legend_below(flat, 0, columns=1 if len(named_curves(flat)) <= 6 else 2)
    return flat  # type: ignore[no-any-return]


def _in_bands(hertz: Floats, x: Floats, y: Floats) -> tuple[Floats, Floats, list[int]]:
    """With NaN in each gap of the frequencies, which no line crosses; and the points left alone."""
    steps = abs(np.diff(hertz))
    beside = np.pad(steps, 3)
    # On each side, the middle one of three steps: one may be another gap, or a point added by hand.
    before, after = (
        np.median([beside[shift : shift + steps.size] for shift in side], axis=0)
        for side in ((0, 1, 2), (4, 5, 6))
    )
    near = np.maximum(before, after)
    gaps = 1 + np.flatnonzero((steps > _GAP * near) & (near > 0))
    x, y = (np.insert(each, gaps, np.nan) for each in (x, y))
    missing = np.pad(np.isnan(x), 1, constant_values=True)
    return x, y, np.flatnonzero(missing[:-2] & missing[2:] & ~missing[1:-1]).tolist()


def draw_chart(flat: Any) -> None:
    """scikit-rf's own chart writes its labels across its lines, in a fixed size."""

    def place(z: Any) -> tuple[Any, Any]:
        reflection = (z - 1) / (z + 1)
        return reflection.real, reflection.imag

    far = np.tan(np.linspace(0, np.pi / 2, 200))
    both_ways = np.append(-far[::-1], far)
    grid = {"color": "0.8", "linewidth": 0.6, "zorder": 0}
    text = {"fontsize": 8, "color": "0.3", "ha": "center"}
    flat.plot(*place(far), **grid)
    for value in _SMITH_GRID:
        flat.plot(*place(value + 1j * both_ways), **grid)
        flat.text(place(value)[0], -0.02, f"{value:g}", va="top", zorder=1, **text)
        for sign, reactance in (("+", 1j * value), ("−", -1j * value)):
            flat.plot(*place(far + reactance), **grid)
            x, y = place(reactance)
            flat.text(1.17 * x, 1.09 * y, f"{sign}j{value:g}", va="center", **text)
    flat.plot(*place(1j * both_ways), color="black", linewidth=0.8, zorder=1)
    flat.set_aspect("equal")
    flat.set_axis_off()


def _labelled(networks: Networks) -> dict[str, skrf.Network]:
    import skrf

    labelled = dict(networks) if isinstance(networks, Mapping) else {"": networks}
    labelled = {name: as_network(each) for name, each in labelled.items()}
    if not labelled or not all(isinstance(n, skrf.Network) and len(n.f) for n in labelled.values()):
        raise TypeError(
            must_be("networks", "a Solution, a scikit-rf Network, or a dict of them", networks)
        )
    return labelled


def _reflections(labelled: Mapping[str, skrf.Network]) -> Iterator[tuple[str, Floats, Complexes]]:
    for label, network in labelled.items():
        for port in range(network.nports):
            name = parameter_name(network.nports, port, port).upper()
            own = label if network.nports == 1 else f"{label} {name}".strip()
            yield own, network.f, network.s[:, port, port]


def _title(name: str, labelled: Mapping[str, skrf.Network]) -> str:
    lines = np.unique(np.concatenate([network.z0.ravel() for network in labelled.values()]))
    return f"{name}, {lines[0].real:g} Ω line" if lines.size == 1 else name
