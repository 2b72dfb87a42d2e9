"""What is reported of polygons that were solved, and the warnings that go with it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._arguments.checks import collected_warnings, warn
from .._arguments.ndarrays import Complexes
from ._aims import ETCH, Aim, across
from ._solved import Solved
from .design import BandFigures, FreeFormDesign

ETCH_DB = 2  # that a design may lose

_USABLE_DB, _USABLE_EFFICIENCY = 6, 0.2
_MATCH_POINTS, _EFFICIENCY_POINTS = 201, 33  # in each band


def figures_of(
    solved: Solved, networks: dict[int, Any]
) -> tuple[tuple[BandFigures, ...], Complexes]:
    """It solves both depths of the etch, and also returns what they add to Γ."""
    worst, changes = [_worst(solved, networks)], [0 * solved.reflection]
    for depth in (-ETCH, ETCH):
        etched = solved.etched(depth)
        worst.append(_worst(etched, networks))
        changes.append(etched.reflection - solved.reflection)
    figures = (
        BandFigures(band, *own[0].tolist(), *own.min(axis=0).tolist())
        for band, own in zip(solved.bands, np.swapaxes(worst, 0, 1), strict=True)
    )
    return tuple(figures), np.array(changes)


def taken_by_etch(made: FreeFormDesign, aim: Aim) -> float:
    """From the figure that was aimed at, in dB."""
    if aim == "return_loss":
        return made.return_loss_db - made.etched.return_loss_db
    return 10 * math.log10(made.total_efficiency / made.etched.total_efficiency) * (aim != "q")


def warn_of(made: FreeFormDesign, aim: Aim) -> None:
    advice = "allow parts, a smaller min_width or more effort, or ask band_limits what is possible"
    if aim == "return_loss" and made.return_loss_db < _USABLE_DB:
        warn(f"the worst return loss is only {made.return_loss_db:.1f} dB: {advice}")
    elif aim != "q" and made.total_efficiency < _USABLE_EFFICIENCY:
        warn(f"the worst total efficiency is only {made.total_efficiency:.0%}: {advice}")
    if (taken := taken_by_etch(made, aim)) > ETCH_DB:
        warn(
            f"with {1e6 * ETCH:g} µm of etch the worst {aim.replace('_', ' ')} falls by "
            f"{taken:.1f} dB: a wider feed line, a larger min_width or another seed may hold better"
        )


def _worst(solved: Solved, networks: dict[int, Any]) -> list[tuple[float, float]]:
    """The return loss and the total efficiency in each band."""
    solution, line, found = solved.solution.with_circuit(networks=networks), solved.line, []
    with collected_warnings():  # which its solve has given
        for band in solved.bands:
            hertz = across([band], _MATCH_POINTS)
            sizes = abs(solution.s_parameters(hertz)[:, line, line])
            hertz = np.union1d(across([band], _EFFICIENCY_POINTS), hertz[sizes.argmax()])
            total = solution.total_efficiency(hertz)[:, line].min()
            found.append((-20 * math.log10(sizes.max()), total))
    return found
