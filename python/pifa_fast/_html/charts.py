"""The flat figures, as plotly takes them: curves over frequency, and the Smith chart."""

import itertools
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from .._arguments.units import frequency_unit
from ..bands import Band
from ..fields.pattern import decibels
from .content import Chart, Content
from .markup import label, numbers
from .sweep import VSWR, Sweep, Wave

Figure: TypeAlias = dict[str, Any]

# Okabe and Ito's, which the colour-blind can tell apart. Dashes do so on paper.
COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"
DASHES = "solid", "7px,4px", "8px,3px,2px,3px", "2px,3px"
GRID = "#e2e6ea"

_FLOOR_DB = -50
_LETTERS_ACROSS = 50  # of bands' names, over a chart on a narrow screen
_LEGEND = {"orientation": "h", "x": 0, "y": -0.17, "yanchor": "top"}


def chart_figure(chart: Chart, bands: Sequence[Band] = (), decimals: int = 4) -> Figure:
    every = np.concatenate([np.ravel(x) for x, _ in chart.curves.values()])
    is_swept = not chart.x_label
    size, unit = frequency_unit(every.max()) if is_swept else (1, "")
    traces = []
    for index, (name, (x, y)) in enumerate(chart.curves.items()):
        is_named = np.asarray(x).dtype.kind in "US"
        colour = COLOURS[index % len(COLOURS)]
        trace = {
            "name": label(name),
            "x": list(map(label, np.ravel(x))) if is_named else numbers(np.divide(x, size), 7),
            "y": numbers(y, decimals + 2),
            "hovertemplate": f"{label(name)}: %{{y}}<extra></extra>",
            "marker": {"color": colour},
        }
        line = {"color": colour, "width": 2, "dash": DASHES[index % len(DASHES)]}
        mode = "lines" if np.size(x) > 1 else "markers"
        traces.append(trace | ({"type": "bar"} if chart.bars else {"mode": mode, "line": line}))
    axis = {"gridcolor": GRID, "zeroline": False, "showline": True, "linecolor": "#9aa3ad"}
    x_label = f"Frequency ({unit})" if is_swept else chart.x_label
    layout: Figure = {
        "xaxis": axis | {"title": {"text": label(x_label), "standoff": 6}, "hoverformat": ".6~g"},
        "yaxis": axis | {"title": {"text": label(chart.y_label)}, "hoverformat": f".{decimals}~f"},
        "hovermode": "x unified",
        "showlegend": len(traces) > 1,
        "legend": _LEGEND,
        "margin": {"l": 56, "r": 12, "t": 26, "b": 44},
        "bargap": 0.06,
    }
    if is_swept and every.min() < every.max():
        ends = [float(each) for each in (every.min(), every.max())]
        layout["xaxis"]["range"] = [each / size for each in ends]
        _shade(
            layout, [band for band in bands if band.high >= ends[0] and band.low <= ends[1]], size
        )
    return {"data": traces, "layout": layout}


def _shade(layout: Figure, bands: list[Band], size: float) -> None:
    """A name that would touch its neighbour's goes up a line."""
    (start, stop), ends = layout["xaxis"]["range"], list[float]()
    layout["shapes"], layout["annotations"] = [], []
    for band in sorted(bands):
        low, high = band.low / size, band.high / size
        shape = {"type": "rect", "x0": low, "x1": high, "yref": "paper", "y0": 0, "y1": 1}
        shape |= {"fillcolor": "rgba(0,114,178,0.09)", "layer": "below"}
        layout["shapes"].append(shape | {"line": {"width": 1, "color": "rgba(0,114,178,0.25)"}})
        half = min((len(band.label) + 1) / _LETTERS_ACROSS, 1) * (stop - start) / 2
        middle = float(np.clip((low + high) / 2, start + half / 2, stop - half / 2))
        line = next((row for row, end in enumerate(ends) if end <= middle - half), len(ends))
        ends[line : line + 1] = [middle + half]
        name = {"text": label(band.label), "x": middle, "y": 1, "yref": "paper", "showarrow": False}
        name |= {"yanchor": "bottom", "yshift": 14 * line, "font": {"size": 11}}
        layout["annotations"].append(name)
    layout["margin"]["t"] += 14 * len(ends)


def scattering_figure(waves: list[Wave], content: Content) -> Figure:
    levels = {wave.name: (wave.hertz, decibels(wave.values, 20)) for wave in waves}
    figure = chart_figure(Chart("", "|S| (dB)", levels), content.bands, 2)
    limits = {
        "Return loss limit": [(band, -value) for band, value in _limits(content, "return_loss_db")],
        "VSWR limit": [
            (band, float(decibels(np.array((value - 1) / (value + 1)), 20)))
            for band, value in _limits(content, "vswr")
        ],
        "Isolation limit": [(band, -value) for band, value in _limits(content, "isolation_db")],
    }
    _add_limits(figure, limits, waves)
    every = np.concatenate([each for _, each in levels.values()])
    lowest = min(
        [max(every.min(), _FLOOR_DB), *(v for own in limits.values() for _, v in own), -10]
    )
    top = np.max(every, initial=0, where=np.isfinite(every))
    figure["layout"]["yaxis"]["range"] = [max(float(lowest), -200) - 2, float(top) + 0.5]
    return figure


def efficiency_figure(sweep: Sweep, content: Content) -> Figure:
    hertz, solution, budgets = sweep.slow_hertz, sweep.solution, sweep.budgets
    names = [f"Feed {feed + 1}" for feed in sweep.feeds] if len(solution) > 1 else ["Total"]
    shares = 100 * np.array([[each.total_efficiency for each in row] for row in budgets])
    curves = {name: (hertz, own) for name, own in zip(names, shares.T, strict=True)}
    if len(solution) == 1:
        curves["Radiation, with no mismatch"] = (
            hertz,
            100 * np.array([row[0].efficiency for row in budgets]),
        )
    figure = chart_figure(Chart("", "Efficiency (%)", curves), content.bands, 1)
    limits = [(band, 100 * value) for band, value in _limits(content, "total_efficiency")]
    _add_limits(figure, {"Limit": limits}, sweep.waves)
    figure["layout"]["yaxis"]["range"] = [0, 102]
    return figure


def correlation_figure(sweep: Sweep, content: Content) -> Figure:
    hertz = sweep.slow_hertz
    alike = sweep.solution.envelope_correlation(hertz)
    curves = {
        f"Feeds {first + 1} and {second + 1}": (hertz, alike[:, first, second])
        for first, second in itertools.combinations(sweep.feeds, 2)
    }
    figure = chart_figure(Chart("", "ECC", curves), content.bands, 3)
    _add_limits(figure, {"Limit": _limits(content, "envelope_correlation")}, sweep.waves)
    figure["layout"]["yaxis"]["rangemode"] = "tozero"
    return figure


def _limits(content: Content, key: str) -> list[tuple[Band, float]]:
    rows = [row for row in (content.table.rows if content.table else ()) if row.figure == key]
    return list(dict.fromkeys((row.band, row.limit) for row in rows if row.limit is not None))


def _add_limits(
    figure: Figure, limits: dict[str, list[tuple[Band, float]]], waves: list[Wave]
) -> None:
    size, _ = frequency_unit(max(wave.hertz[-1] for wave in waves))
    for (name, own), dash in zip(limits.items(), ("solid", "dashdot", "dot"), strict=False):
        if own:
            x = [each for band, _ in own for each in (band.low / size, band.high / size, np.nan)]
            y = np.repeat([value for _, value in own], 3)
            trace = {"name": name, "x": numbers(x, 7), "y": numbers(y, 4), "hoverinfo": "skip"}
            trace |= {"mode": "lines+markers", "line": {"color": "#111", "width": 2, "dash": dash}}
            ticks = {"symbol": "line-ns", "size": 8, "line": {"color": "#111", "width": 2}}
            figure["data"].append(trace | {"marker": ticks})
            figure["layout"]["showlegend"] = True


def smith_figure(waves: list[Wave], content: Content) -> Figure | None:
    """Each curve is thick within the bands. A measurement with no phase has no place here."""
    traces: list[Figure] = []
    for index, (name, hertz, values, z0) in enumerate(waves):
        if z0 is None or (hertz.size > 1 and not values.imag.any()):
            continue
        (size, unit), colour = frequency_unit(hertz[-1]), COLOURS[index % len(COLOURS)]
        with np.errstate(all="ignore"):
            ohms = (np.conj(z0) + z0 * values) / (1 - values)
        readings = [
            f"{f / size:.5g} {unit}<br>{z.real:.1f} {'−' if z.imag < 0 else '+'} "
            f"j{abs(z.imag):.1f} Ω<br>{level:.2f} dB"
            for f, z, level in zip(hertz, ohms, decibels(values, 20), strict=True)
        ]
        line = {"color": colour, "width": 1.5, "dash": DASHES[index % len(DASHES)]}
        trace = _smith_trace(values, line) | {"name": label(name), "text": readings}
        trace |= {"hovertemplate": f"{label(name)}<br>%{{text}}<extra></extra>"}
        traces.append(trace | {"hoverinfo": "all", "showlegend": True, "legendgroup": str(index)})
        for band in content.bands:
            if (inside := values[(band.low <= hertz) & (hertz <= band.high)]).size:
                thick = _smith_trace(inside, {"color": colour, "width": 4.5})
                traces.append(thick | {"legendgroup": str(index)})
    if not traces:
        return None
    radii = {
        10 ** (-value / 20): f"{value:g} dB" for _, value in _limits(content, "return_loss_db")
    }
    for radius, name in (radii or {(VSWR - 1) / (VSWR + 1): f"VSWR {VSWR}"}).items():
        circle = radius * np.exp(2j * np.pi * np.linspace(0, 1, 91))
        dots = _smith_trace(circle, {"color": "#111", "width": 1, "dash": "dot"})
        traces.append(dots | {"name": name, "showlegend": True})
    axis = {"gridcolor": "#d5dae0", "linecolor": "#9aa3ad", "tickfont": {"size": 10}}
    layout = {
        "smith": {"realaxis": axis | {"tickangle": 0}, "imaginaryaxis": axis},
        "hovermode": "closest",
    }
    margins = {"l": 30, "r": 30, "t": 26, "b": 26}
    return {"data": traces, "layout": layout | {"legend": _LEGEND | {"y": -0.1}, "margin": margins}}


def _smith_trace(reflections: Any, line: Figure) -> Figure:
    with np.errstate(all="ignore"):
        ratios = (1 + reflections) / (1 - reflections)
    return {
        "type": "scattersmith",
        "real": numbers(ratios.real, 5),
        "imag": numbers(ratios.imag, 5),
        "mode": "lines" if ratios.size > 1 else "markers",
        "line": line,
        "marker": {"color": line["color"], "size": 8},
        "hoverinfo": "skip",
        "showlegend": False,
    }
