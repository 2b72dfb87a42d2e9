"""A diagnosis in words, as rows of a label and a text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from .._reports.text import aligned
from ._causes import PERMITTIVITY
from ._verdicts import hertz_text

_WIDTH = 79 - 16


def as_text(found: Any) -> str:
    wrapped = (
        [label * (not index), line.replace("\xa0", " ")]
        for label, text in rows_of(found)
        for index, line in enumerate(textwrap.wrap(text, _WIDTH, break_on_hyphens=False))
    )
    return aligned(list(wrapped))


def rows_of(found: Any) -> Iterator[tuple[str, str]]:
    if found.explained:
        yield "Dip", f"measured at {_hertz(found.dip)}, modelled at {_hertz(found.model_dip)}"
        yield "Verdict", found.verdict
        yield from _advice(found)
        yield from _evidence(found)
    else:
        yield "Not explained", found.verdict
        yield "Advice", "none"
    if spread := found.cable_spread:
        yield (
            "Cable current",
            (
                f"{spread.cables} modelled cables with no ferrite put the dip "
                f"from {_hertz(spread.low)} to "
                f"{_hertz(spread.high)}, and move S11 by up to {spread.s11:.2f}"
            ),
        )


def return_loss_at(network: Any, hertz: float) -> float:
    s11 = np.interp(hertz, network.f, network.s[:, 0, 0], np.nan, np.nan)
    return float(-20 * np.log10(max(abs(s11), 1e-15)))


def _hertz(hertz: float) -> str:
    return hertz_text(hertz).replace(" ", "\xa0")


def _advice(found: Any) -> Iterator[tuple[str, str]]:
    if found.expected is not None:
        length = f"{1e3 * abs(found.trim):.2f}\xa0±\xa0{1e3 * found.trim_uncertainty:.2f}\xa0mm"
        is_level = not np.ptp([*found.line[:, 2], found.open_end.position[2]])
        start, end = (
            "("
            + ",\xa0".join(f"{round(1e3 * each, 2) + 0:.2f}" for each in point[: 3 - is_level])
            + ")"
            for point in found.line
        )
        layers = f", on {found.open_end.layers} layers" * (found.open_end.layers > 1)
        place = f"the line from {start} to {end}\xa0mm{layers}"
        if found.trim >= 0:
            yield "Cut", f"{length} off the open end, along {place}"
        else:
            yield "Add", f"{length} of copper to the open end, up to {place}. A knife cannot help"
        decibels = return_loss_at(found.expected, found.frequency)
        yield "  and expect", f"a return loss of {decibels:.1f}\xa0dB at {_hertz(found.frequency)}"
    if matching := found.matching:
        order = ", from the antenna on" * (len(matching.positions) > 1)
        yield (
            "Or fit" if found.expected is not None else "Fit",
            f"{matching}{order}" + " are needed" * (not matching.positions),
        )
        bands = ", ".join(each.band.label for each in matching.bands)
        yield (
            "  and expect",
            (
                f"a return loss of {matching.return_loss_db:.1f}\xa0dB and a total efficiency of "
                f"{100 * matching.total_efficiency:.0f}\xa0% at {bands}"
            ),
        )
    for note in found.notes:
        yield "Note", note


def _evidence(found: Any) -> Iterator[tuple[str, str]]:
    loss = f"{round(found.cable_loss_db, 2) + 0:.2f}\xa0dB"
    if found.delay is None:
        yield "Cable", f"{loss} one way. Its delay needs the phase"
    else:
        doubt = max(1e9 * found.delay_uncertainty, 1e-3)
        delay = f"{round(1e9 * found.delay, 3) + 0:.3f}\xa0±\xa0{doubt:.3f}\xa0ns"
        yield "Cable", f"{delay} and {loss}, one way"
    yield "Residual", f"{found.residual:.3f} in S11, beside a noise of {found.noise:.3f}"
    for index, cause in enumerate(found.causes):
        how = "times" if cause.name == PERMITTIVITY else "of eps r"
        yield (
            "Causes" * (not index),
            (
                f"{cause.name} {how} {cause.value:.2f}\xa0±\xa0{cause.uncertainty:.2f}: "
                f"residual\xa0{cause.residual:.3f}"
            ),
        )
