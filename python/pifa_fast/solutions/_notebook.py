"""A solution as a notebook shows it: a few facts, and a small picture of each feed's |S11|."""

import html
from typing import Any

import numpy as np

from .. import _core
from .._arguments.checks import collected_warnings
from .._arguments.units import frequency_unit
from ..bands import Band

_MOST_FEEDS = 4
_STEPS = 121
_COLOURS = "#1f8ad0", "#e06a10", "#12a57a", "#cc79a7"
_LEFT, _TOP, _WIDTH, _HEIGHT, _FLOOR_DB = 48, 8, 340, 120, -30


def notebook_html(solution: Any) -> str:
    """It starts no field solve, so a large array and an unpickled solution get the facts alone."""
    count, solver = len(solution), solution._solver
    facts = [Band(*solution.band).label, f"{count:,} feed{'s' * (count > 1)} on {solution.z0:g} Ω"]
    facts += [f"{len(solution.loads):,} loaded"] * bool(solution.loads)
    picture = ""
    if _is_quick(solution):
        try:
            with collected_warnings():  # which belong to the user's own calls
                picture = _picture(solution)
        except Exception as error:  # a notebook would show a traceback in place of the value
            picture = html.escape(f"It has no picture: {error}")
    name = html.escape(type(solver.source).__name__)
    return f"<div><b>Solution</b> ({name}): {', '.join(facts)}<br>{picture}</div>"


def _is_quick(solution: Any) -> bool:
    """The numpy reference solves each frequency anew, as an array does."""
    solver = solution._solver
    if getattr(solver.source, "_algebra", _core) is not _core:
        return False
    return bool(
        solver.heard is not None if solution.has_mesh else solver.circuit.count <= _MOST_FEEDS
    )


def _picture(solution: Any) -> str:
    low, high = solution._known_band()
    hertz = np.unique(np.linspace(low, high, _STEPS))
    sizes = abs(solution.s_parameters(hertz).diagonal(0, 1, 2))[:, :_MOST_FEEDS]
    levels = 20 * np.log10(np.maximum(sizes, 1e-5)).T
    names = [f"S{number}{number}" for number in range(1, len(levels) + 1)]
    if low == high:
        return ", ".join(f"{n} {own[0]:.1f} dB" for n, own in zip(names, levels, strict=True))

    (size, unit), parts = frequency_unit(high), []
    for level in range(0, _FLOOR_DB - 1, -10):
        y = _TOP + _HEIGHT * level / _FLOOR_DB
        parts.append(f'<path d="M{_LEFT} {y}h{_WIDTH}" stroke="currentColor" opacity=".2"/>')
        parts.append(f'<text x="{_LEFT - 4}" y="{y + 4}" text-anchor="end">{level} dB</text>')
    for share, anchor in ((0, "start"), (0.5, "middle"), (1, "end")):
        place = f'x="{_LEFT + share * _WIDTH}" y="{_TOP + _HEIGHT + 15}" text-anchor="{anchor}"'
        parts.append(f"<text {place}>{(low + share * (high - low)) / size:.4g} {unit}</text>")
    xs = _LEFT + _WIDTH * (hertz - low) / (high - low)
    for row, (name, own, colour) in enumerate(zip(names, levels, _COLOURS, strict=False)):
        ys = _TOP + _HEIGHT * np.clip(own / _FLOOR_DB, 0, 1)
        points = " ".join(f"{x:.1f},{y:.1f}" for x, y in zip(xs, ys, strict=True))
        parts.append(
            f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>'
        )
        place = f'x="{_LEFT + _WIDTH + 8}" y="{_TOP + 10 + 16 * row}" fill="{colour}"'
        parts.append(
            f"<text {place}>{name} lowest near {hertz[own.argmin()] / size:.3g} {unit}</text>"
        )
    frame = f'width="{_LEFT + _WIDTH + 170}" height="{_TOP + _HEIGHT + 20}"'
    return f'<svg {frame} font-size="11" fill="currentColor">{"".join(parts)}</svg>'
