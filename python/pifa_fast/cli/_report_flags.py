"""The flags for limits and for the HTML report, and what they ask for."""

from __future__ import annotations

import argparse
import io
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._arguments.units import DECIBELS, DEGREES, FREQUENCY, NUMBER, quantity, quoted
from .._html.content import Content, Section
from .._reports.figures import Report
from ..bands import Band
from ..io._described import circuit_and_mesh
from ..io._report import UNTITLED
from ..merits._limits import FIGURES, checked_limits, feeds_by_band, figure_key, limits_by_band
from ..merits.environment import Environment, unit_up
from ..merits.worst import BandTable, worst_in_bands
from ..solutions.solution import Solution
from ._parser import Flags, UsageError
from ._results import Panel
from ._values import Quantity, explained, whole_number

if TYPE_CHECKING:
    import skrf

HTML_FILE = {".html": "a report to send, with figures to turn and read; it needs no network"}

_LEVEL = Quantity(DECIBELS, -100, 100, "from -100 to 100 dB")
_LIMIT = re.compile(r"(?:(.+):)?([^:<>=]+)([<>]?=|[<>])([^:<>=]+)")


def add_report_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("limits, and the .html report").add_argument
    names = (re.sub("-dbi?$", "", key.replace("_", "-")) for key in FIGURES)
    many: dict[str, Any] = {"nargs": "+", "action": "extend", "default": []}
    add(
        "--limit",
        type=_limit,
        metavar="[BAND:]FIGURE=VALUE",
        help="for all bands or one, as in return-loss=10dB lte-b20:total-efficiency=40%%. "
        f"The figures are {', '.join(names)}",
        **many,
    )
    text = "the feeds that serve a band, as in gnss-l1=3 wifi-2.4=1,2 (default: all)"
    add("--band-feeds", type=_band_feeds, metavar="BAND=FEEDS", help=text, **many)
    add_title_flag(add)
    text = "the axis that points to the sky, such as +y or -x (default: +z)"
    add("--up", type=_up, default="+z", metavar="AXIS", help=text)
    text = "the cross-polar ratio for the mean effective gain (default: 0dB)"
    add("--xpr", type=_LEVEL.one, default=0.0, metavar="DB", help=text)
    add(
        "--arrival",
        type=Quantity(DEGREES, -90, 180, "from -90 to 180 degrees").one,
        nargs=2,
        metavar=("ELEVATION", "SPREAD"),
        help="the mean and the deviation of the waves' elevation (default: isotropic)",
    )
    text = "the signal-to-noise ratio for the capacity (default: 20dB)"
    add("--snr", type=_LEVEL.one, default=Environment.snr_db, metavar="DB", help=text)


def add_title_flag(add: Callable[..., object]) -> None:
    add("--title", metavar="TEXT", help="the heading of the .html report")


@explained
def _limit(text: str) -> tuple[Any, str, float]:
    if not (match := _LIMIT.fullmatch(text.strip())):
        raise ValueError(f"must be like return-loss=10dB or wifi-2.4:gain=0dBi, got {quoted(text)}")
    band, name, relation, given = match.groups()
    figure = FIGURES[key := figure_key(name)]
    if relation[0] == ("<" if figure.is_floor else ">"):
        raise ValueError(
            f"the limit of {figure.label} is the {'least' if figure.is_floor else 'most'} allowed"
        )
    given = re.sub(r"(?i)(?<=db)i$|\s*bits?/s/hz$", "", given.strip())
    if figure.unit == "%" and given.lower().endswith("db"):
        value = 10 ** (_LEVEL.one(given) / 10)
    else:
        value = quantity(given, DECIBELS if figure.unit.startswith("dB") else NUMBER)
    return band and _band_key(band), key, checked_limits({key: value})[key]


@explained
def _band_feeds(text: str) -> tuple[Any, list[int]]:
    band, _, feeds = text.rpartition("=")
    if not band:
        raise ValueError(f"must be like wifi-2.4=1,2, got {quoted(text)}")
    return _band_key(band), [whole_number(1, 10**6)(each) - 1 for each in feeds.split(",")]


def _band_key(text: str) -> str | Band:
    """A band with no name goes by its edges."""
    try:
        low, high = (quantity(each, FREQUENCY) for each in text.split(":"))
    except ValueError:
        return text
    return Band(low, high)


@explained
def _up(text: str) -> str:
    unit_up(text)
    return text.strip().lower().rjust(2, "+")


def judged_bands(flags: Flags, otherwise: Iterable[float] = ()) -> list[Band]:
    """Those with a name or two edges. Limits need some, so they fall back on what was asked."""
    if flags.stated_bands or not (flags.limit or flags.band_feeds):
        return list(flags.stated_bands)
    hertz = sorted(otherwise)
    return list(flags.bands) or ([Band(hertz[0], hertz[-1])] if hertz else [])


def require_sound_limits(flags: Flags) -> None:
    """Before anything is solved."""
    try:
        _environment(flags)
        if bands := judged_bands(flags):
            limits_by_band(limits_of(flags), bands)
            feeds_by_band(dict(flags.band_feeds), bands, 10**6)
    except ValueError as error:
        raise UsageError(str(error)) from None


def band_table(
    flags: Flags,
    solution: Solution | None,
    bands: Sequence[Band],
    measured: skrf.Network | None = None,
) -> BandTable:
    count = len(solution) if solution else measured.nports if measured else 0
    if any(max(feeds) >= count for _, feeds in flags.band_feeds):
        raise UsageError(f"--band-feeds must be at most {count}, the number of feeds")
    feeds, field = dict(flags.band_feeds), _environment(flags)
    return worst_in_bands(
        solution, bands, limits_of(flags), feeds=feeds, environment=field, measured=measured
    )


def html_content(
    flags: Flags,
    solution: Solution | None,
    described: Report,
    table: BandTable | None,
    networks: Mapping[str, skrf.Network],
    sections: Sequence[Section] = (),
    frequencies: Sequence[float] = (),
) -> Content:
    """The curves span the solution's band. `described` tells what was solved."""
    files = (getattr(flags, name, None) for name in ("structure", "printed", "free_form"))
    source = next(filter(None, files), None)
    title = flags.title or UNTITLED + (f": {Path(source).resolve().name}" if source else "")
    return Content(
        *(title, solution, table, networks, frequencies),
        described=described | (circuit_and_mesh(solution) if solution else {}),
        sections=sections,
    )


def svg_of(panel: Panel, size: tuple[float, float] = (6, 4.2)) -> str:
    from matplotlib.figure import Figure

    from .. import plot

    figure, text = Figure(size, layout="constrained"), io.StringIO()
    panel.draw(plot, figure.add_subplot(projection=panel.projection))
    figure.savefig(text, format="svg", bbox_inches="tight", metadata={"Date": None})
    return text.getvalue()


def limits_of(flags: Flags) -> dict[str, Any]:
    limits: dict[Any, Any] = {}
    for band, key, value in flags.limit:
        (limits if band is None else limits.setdefault(band, {}))[key] = value
    return limits


def _environment(flags: Flags) -> Environment:
    elevation, spread = flags.arrival or (0, math.inf)
    if elevation > 90 or spread < 0:
        raise UsageError("--arrival takes an elevation from -90 to 90, and a spread from 0 up")
    return Environment(
        flags.up, flags.xpr, math.radians(elevation), math.radians(spread), flags.snr
    )
