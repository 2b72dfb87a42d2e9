"""What the commands that give a far field share."""

import argparse
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from .._arrays import Floats
from .._memory import require_memory
from .._units import DEGREES, quoted
from ..pattern import Pattern
from ..results import Peak
from ._parser import Flags
from ._report import Report
from ._results import Panel
from ._values import HERTZ, Quantity, explained

FIELD_FILES = {".ffd .ffs": "the far field, for HFSS and CST"}
FIELD_PANELS = "cuts", "3d", "axial-ratio"

_BYTES_A_DIRECTION = 160  # the field, what follows from it, and their copies in a table


def add_frequencies(parser: argparse.ArgumentParser, default: str = "the resonance") -> None:
    parser.add_argument(
        *("--frequency", "-f"),
        **HERTZ.several,
        help=f"one, several or a RANGE (default: {default})",
    )


def add_step(parser: argparse.ArgumentParser) -> None:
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


def frequencies_of(given: list[float] | None, resonance: float) -> tuple[list[float], float]:
    """All in rising order, and the one that the report and the picture are for."""
    frequencies = sorted(set(given or [resonance]))
    return frequencies, min(frequencies, key=lambda hertz: abs(hertz - resonance))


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


def figures_report(
    frequencies: list[float], main: float, figures: Callable[[float], Report]
) -> Report:
    """The figures at `main`, and a row for each frequency if there are several."""
    rows = [figures(hertz) for hertz in frequencies]
    return rows[frequencies.index(main)] | ({"frequencies": rows} if len(rows) > 1 else {})


def field_panels(pattern: Callable[[], Pattern], **cuts: Any) -> dict[str, Panel]:
    return {
        "cuts": Panel(lambda plot, ax: plot.polar_cuts(pattern(), ax=ax, **cuts), "polar"),
        "3d": Panel(lambda plot, ax: plot.pattern_3d(pattern(), ax=ax), "3d"),
        "axial-ratio": Panel(lambda plot, ax: plot.axial_ratio_map(pattern(), ax=ax)),
    }
