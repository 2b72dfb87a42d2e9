"""What the commands that give a far field share."""

import argparse
import math
from collections.abc import Callable
from typing import Any, get_args

import numpy as np

from .._helpers.memory import require_memory
from .._helpers.ndarrays import Floats
from .._helpers.units import DEGREES, quoted
from ..antenna import Feed
from ..model import Model
from ..pattern import Component, Pattern, Radiation
from ..results import Match, Peak
from ._parser import Flags, UsageError
from ._report import Report
from ._results import Panel
from ._values import HERTZ, Quantity, explained

FIELD_FILES = {".ffd .ffs": "the far field, for HFSS and CST"}
FIELD_PANELS = "cuts", "3d", "axial-ratio"

_PARTS = [name.replace("_", "-") for name in get_args(Component)]
_QUANTITIES = ["directivity", "gain", "realized-gain"]
_QUANTITIES += [part + gain for part in _PARTS for gain in ("", "-gain", "-realized-gain")]
_BYTES_A_DIRECTION = 450  # the field, what follows from it, and their copies in a table


def add_frequencies(
    parser: argparse.ArgumentParser, default: str = "the resonance", *, many: bool = True
) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    reading = HERTZ.several if many else {"type": lambda text: [HERTZ.one(text)]}
    add(
        "--frequency",
        "-f",
        **reading,
        help="one, several or a RANGE " * many + f"(default: {default})",
    )
    add("--at-match", action="store_true", help="work at the frequency of the best match")


def add_field_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--quantity",
        nargs="+",
        choices=_QUANTITIES,
        default=["directivity"],
        metavar="NAME",
        help="what the cuts show: directivity (the default), gain or realized-gain; or the share "
        f"of one of {', '.join(_PARTS)}, as in rhcp, rhcp-gain and rhcp-realized-gain",
    )
    parser.add_argument(
        "--step",
        type=_step,
        default=1.0,
        metavar="ANGLE",
        help="between the far field's directions (default: 1)",
    )


@explained
def _step(text: str) -> float:
    step: float = Quantity(DEGREES, 0.01, 45, "from 0.01 to 45 degrees").one(text)
    if abs(90 / step - round(90 / step)) > 1e-6:
        raise ValueError(f"must divide 90 degrees, got {quoted(text)}")
    return step


def frequencies_of(
    flags: Flags, given: list[float] | None, resonance: float, match: Match | None
) -> tuple[list[float], float]:
    """All in rising order, and the one that the report and the picture are for."""
    best = match.frequency if match and match.frequency > 0 else None
    if getattr(flags, "at_match", False):
        if not best:
            raise UsageError("--at-match needs a feed whose |S11| has a dip")
        given = [best]
    frequencies = sorted(set(given or [resonance]))
    return frequencies, min(frequencies, key=lambda hertz: abs(hertz - (best or resonance)))


def sphere(flags: Flags, count: int = 1) -> tuple[Floats, Floats]:
    """θ and φ, if `count` patterns on them fit in memory."""
    steps = round(90 / flags.step)
    shape = count, 2 * steps + 1, 4 * steps + 1
    require_memory(_BYTES_A_DIRECTION * math.prod(shape), shape)
    return np.linspace(0, np.pi, shape[1]), np.linspace(0, 2 * np.pi, shape[2])


def peak_report(peak: Peak) -> Report:
    return {
        "directivity_dbi": peak.directivity_dbi,
        "gain_dbi": peak.gain_dbi,
        "peak_theta_deg": round(math.degrees(peak.theta), 9),
        "peak_phi_deg": round(math.degrees(peak.phi), 9),
    }


def gains_report(toward: Radiation, prefix: str = "") -> Report:
    """In one direction: the realized gain, and each polarization's gain and realized gain."""
    kinds = ["gain_dbi", "realized_gain_dbi"] if toward._is_fed else ["gain_dbi"]
    names = [*kinds[1:], *(f"{part}_{kind}" for part in get_args(Component) for kind in kinds)]
    return {prefix + name: float(getattr(toward, name)) for name in names}


def peak_figures(model: Model, feed: Feed | None, hertz: float, z0: float) -> Report:
    peak = model.peak(hertz, feed=feed)
    toward = model.radiation(peak.theta, peak.phi, hertz, feed=feed, z0=z0)
    return peak_report(peak) | gains_report(toward)


def match_gains(model: Model, feed: Feed | None, match: Match | None, z0: float) -> Report:
    """What a report tells of its best match, beside the band."""
    if not match:
        return {}
    gains = feed_gains(model, feed, z0, match.frequency)
    return {f"best_match_{key}": value for key, value in gains.items()}


def feed_gains(model: Model, feed: Feed | None, z0: float, hertz: float) -> Report:
    efficiency = gain = math.nan
    if hertz > 0:
        efficiency = model.efficiency(hertz, feed=feed)
        gain = peak_figures(model, feed, hertz, z0)["realized_gain_dbi"]
    return {"efficiency_percent": 100 * efficiency, "realized_gain_dbi": gain}


def figures_report(
    frequencies: list[float], main: float, figures: Callable[[float], Report]
) -> Report:
    """The figures at `main`, and a row for each frequency if there are several."""
    rows = [figures(hertz) for hertz in frequencies]
    return rows[frequencies.index(main)] | ({"frequencies": rows} if len(rows) > 1 else {})


def field_panels(flags: Flags, pattern: Callable[[], Pattern], **cuts: Any) -> dict[str, Panel]:
    shown = cuts["quantity"] = [name.replace("-", "_") for name in flags.quantity]
    return {
        "cuts": Panel(lambda plot, ax: plot.polar_cuts(pattern(), ax=ax, **cuts), "polar"),
        "3d": Panel(lambda plot, ax: plot.pattern_3d(pattern(), quantity=shown[0], ax=ax), "3d"),
        "axial-ratio": Panel(lambda plot, ax: plot.axial_ratio_map(pattern(), ax=ax)),
    }
