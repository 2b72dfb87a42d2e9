"""The modes as tables, for `print` and for the command."""

import math
from typing import Any

import numpy as np

from .._reports.figures import Report
from .._reports.text import as_text
from ..results import Currents

_MOST_OF_IT = 0.8  # of the squared current
_RESONANT = 0.1  # of |λ|


def mode_tables(modes: Any, first: int = 0) -> Report:
    """Modes and feeds are counted from `first`. A sweep shows each mode at its best frequency."""
    hertz = np.ravel(modes.frequency)
    if np.ndim(modes.frequency) == 0:
        rows = [_row(modes, mode, first) for mode in range(len(modes))]
        return {"frequency_hz": modes.frequency, "modes": rows}
    rows = [_swept_row(modes, mode, first) for mode in range(len(modes))]
    report = {"swept_from_hz": float(hertz.min()), "swept_to_hz": float(hertz.max())}
    resonances = [
        {"mode": first + each.mode, "frequency_hz": each.frequency, "q": each.q}
        for each in modes.resonances
    ]
    return report | {"swept_modes": rows, "mode_resonances": resonances}


def as_lines(report: Report) -> str:
    none = report.get("mode_resonances") == []
    return as_text(report) + "\n\nnone of these modes resonates" * none


def _row(modes: Any, mode: int, first: int) -> Report:
    value = float(modes.values[mode])
    kind = "resonant" if abs(value) < _RESONANT else "inductive" if value > 0 else "capacitive"
    return {
        "mode": first + mode,
        "characteristic_number": value,
        "significance": float(modes.significance[mode]),
        "angle_deg": math.degrees(modes.angles[mode]),
        "q": float(modes.q[mode]),
        "kind": "" if math.isnan(value) else kind,
        "flows_along": _flow(modes, mode),
        **_shares("share", modes.shares[:, mode], first),
    }


def _swept_row(modes: Any, mode: int, first: int) -> Report:
    hertz, values = np.ravel(modes.frequency), modes.values[:, mode]
    resonates = any(each.mode == mode for each in modes.resonances)
    greatest = 1.0 if resonates else float(np.fmax.reduce(modes.significance[:, mode]))
    return {
        "mode": first + mode,
        "first_number": float(values[hertz.argmin()]),
        "last_number": float(values[hertz.argmax()]),
        "greatest_significance": greatest,
        "at_hz": modes._best_frequency(mode) if greatest > 0 else math.nan,
        "flows_along": _flow(modes, mode),
        **_shares("greatest_share", np.fmax.reduce(modes.shares[..., mode]), first),
    }


def _shares(name: str, of_feeds: Any, first: int) -> Report:
    whose = [f"feed_{first + feed}" for feed in range(len(of_feeds))]
    return {
        f"{name}_of_{feed if len(whose) > 1 else 'the_feed'}_percent": round(100 * share, 2)
        for feed, share in zip(whose, of_feeds.tolist(), strict=True)
    }


def _flow(modes: Any, mode: int) -> str:
    """The fewest axes that hold most of the metal's current."""
    if np.isnan(modes.values[..., mode]).all():
        return ""
    found: Currents = modes.currents(mode)
    squares = found.areas @ abs(found.current) ** 2
    falling = np.argsort(-squares)
    needed = np.searchsorted(np.cumsum(squares[falling]), _MOST_OF_IT * squares.sum()) + 1
    return ", ".join("xyz"[axis] for axis in sorted(falling[:needed]))
