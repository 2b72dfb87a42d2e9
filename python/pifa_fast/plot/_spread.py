"""A tolerance analysis: the envelope of S11, the samples' histogram, and the ranked causes."""

from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.axes import Axes

from .._arguments.checks import choice, must_be, whole
from .._arguments.units import frequency_unit
from ..sweeps.spread import Spread
from ._axes import axes_for, legend_below

Figure: TypeAlias = Literal["return_loss", "total_efficiency", "dip"]

_FLOOR_DB = -35
_LIMIT = {"color": "0.2", "linewidth": 1.2, "linestyle": "--"}


def spread_envelope(spread: Spread, *, ax: Axes | None = None) -> Axes:
    """Draws the range of S11 in production, with the nominal curve, the bands and the limit.

    Args:
        spread: what `pf.production_yield` returns.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    flat = _axes(spread, ax)
    size, unit = frequency_unit(spread.frequency.mean())
    steps = np.diff(np.log(spread.frequency))
    gaps = np.flatnonzero(steps > 0.005) + 1  # between the sweeps of distant bands

    def broken(values: Any) -> Any:
        return np.insert(values, gaps, np.nan)

    x, levels = broken(spread.frequency / size), spread.envelope_db
    shown = {
        label: flat.fill_between(
            x, broken(levels[low]), broken(levels[high]), color="C0", alpha=alpha, linewidth=0
        )
        for label, low, high, alpha in (("All samples", 0, 100, 0.18), ("90 % of them", 5, 95, 0.4))
    }
    (shown["Nominal"],) = flat.plot(x, broken(spread.nominal_db), color="C0")
    for band in spread.bands:
        edges = band.low / size, band.high / size
        shown["Band"] = flat.axvspan(*edges, color="tab:green", alpha=0.2, zorder=0)
    if spread.min_return_loss_db:
        shown["Limit"] = flat.axhline(-spread.min_return_loss_db, **_LIMIT)
    lowest = min(levels[5].min(), -spread.min_return_loss_db, -10)
    flat.set_ylim(max(lowest - 3, min(_FLOOR_DB, -spread.min_return_loss_db - 5)), 0)
    flat.margins(x=0)
    flat.set(xlabel=f"Frequency ({unit})", ylabel="|S11| (dB)", title=f"{len(spread)} samples")
    flat.locator_params(axis="x", nbins=6)
    flat.grid(True, alpha=0.4)
    legend_below(flat, columns=3, handles=list(shown.values()), labels=list(shown))
    return flat  # type: ignore[no-any-return]


def spread_histogram(
    spread: Spread, figure: Figure | None = None, *, band: int = 0, ax: Axes | None = None
) -> Axes:
    """Draws how one figure is distributed over the samples that pass, and those that fail.

    Args:
        spread: what `pf.production_yield` returns.
        figure: the worst "return_loss" or "total_efficiency" in the bands, or the frequency of the
            "dip". By default it is the first that has a limit.
        band: the index of the band whose dip is meant.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    flat = _axes(spread, ax)
    figure = figure or ("return_loss" if spread.min_return_loss_db else "total_efficiency")
    choice("figure", figure, Figure)
    band = whole("band", band, -len(spread.bands), len(spread.bands) - 1)
    size, unit = frequency_unit(spread.bands[band].high)
    label, values, limit = {
        "return_loss": ("Worst return loss (dB)", spread.return_loss_db, spread.min_return_loss_db),
        "total_efficiency": (
            "Worst total efficiency (%)",
            100 * spread.total_efficiency,
            100 * spread.min_total_efficiency,
        ),
        "dip": (f"Dip ({unit})", spread.dip_frequency[:, band] / size, 0),
    }[figure]
    is_known = np.isfinite(values)
    edges = np.histogram_bin_edges(values[is_known], min(2 + len(spread) // 10, 30))
    if limit:  # so that no bar lies across it
        edges = np.append(edges[0] - np.diff(edges)[0], edges)
        edges += (limit - edges[0]) % np.diff(edges)[0]
    groups = [values[is_known & (spread.passed == passes)] for passes in (True, False)]
    passing, failing = flat.hist(groups, edges, stacked=True, color=["C0", "C1"])[2]
    for bar in failing:
        bar.set_hatch("//")
    shown = {"Pass": passing[0], "Fail": failing[0]}
    if limit:
        shown["Limit"] = flat.axvline(limit, **_LIMIT)
    low, high = (100 * each for each in spread.yield_interval)
    title = f"Yield {100 * spread.yield_:.1f} % ({low:.1f} to {high:.1f} %)"
    flat.set(xlabel=label, ylabel="Samples", title=title)
    flat.locator_params(axis="x", nbins=6)
    legend_below(flat, columns=3, handles=list(shown.values()), labels=list(shown))
    return flat  # type: ignore[no-any-return]


def spread_causes(spread: Spread, *, ax: Axes | None = None) -> Axes:
    """Draws each tolerance's share of the spread, with the yield if it alone were exact.

    Args:
        spread: what `pf.production_yield` returns.
        ax: where to draw. By default, on a new figure.

    Returns:
        The matplotlib axes.
    """
    flat, causes = _axes(spread, ax), spread.causes
    bars = flat.barh(range(len(causes)), [100 * each.share for each in causes], height=0.6)
    flat.bar_label(bars, [f"yield {100 * each.yield_without:.0f} %" for each in causes], padding=3)
    names = [f"{each.name}\n{each.tolerance}" for each in causes]
    flat.set_yticks(range(len(causes)), names, fontsize=9 - len(causes) // 4, parse_math=False)
    flat.set_ylim(max(len(causes), 3) - 0.5, -0.5)
    flat.set_xlim(0, 145 * max((each.share for each in causes), default=0) or 100)
    flat.set(xlabel="Share of the variance of S11 (%)", title="Causes, and the yield without each")
    return flat  # type: ignore[no-any-return]


def _axes(spread: Spread, ax: Axes | None) -> Any:
    if not isinstance(spread, Spread):
        raise TypeError(must_be("spread", "what production_yield returns", spread))
    return axes_for(ax)
