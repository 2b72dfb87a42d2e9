"""Whether the model explains a measurement, and the likely cause if it does not."""

from __future__ import annotations

import math

import numpy as np

from ..bands import Band
from ._fit import SHIFTS, Fit
from ._sweep import Sweep

MOST_RESIDUAL = 0.06  # the solver lies a few hundredths from a careful measurement
_MOST_WITHOUT_PHASE = 0.045  # which is one of the error's two parts
_MOST_NOISE = 0.15
_LOAD = 0.15  # a flat |S11| below it is a load's


def hertz_text(hertz: float) -> str:
    return Band(rounded := float(f"{hertz:.4g}"), rounded).label


def is_explained(fit: Fit, slack: float = 1) -> bool:
    """A flat sweep lies near a shallow dip too, so the fit must also explain most of its shape."""
    sizes = abs(fit.measured(np.log(fit.sweep.hertz)))
    fitted = abs(fit.antenna(np.log(fit.sweep.hertz)))
    shape = fit.weights @ (sizes - fit.weights @ sizes) ** 2
    missed = fit.weights @ (sizes - fitted - fit.weights @ (sizes - fitted)) ** 2
    most = MOST_RESIDUAL if fit.sweep.has_phase else _MOST_WITHOUT_PHASE
    return bool(
        fit.residual <= slack * most
        and fit.noise <= _MOST_NOISE
        and missed < slack * shape / 2
        and fit.dip is not None
        and SHIFTS[0] < fit.shift < SHIFTS[1]
    )


def likely_fault(sweep: Sweep, expected: float | None, frequency: float, fit: Fit | None) -> str:
    """`expected` is the model's dip."""
    size, span = abs(sweep.s11), Band(sweep.hertz[0], sweep.hertz[-1]).label
    if expected is None:
        return (
            f"the model has no dip near {hertz_text(frequency)}: check the frequency, the feed "
            "and the parts"
        )
    near = sweep.within(0.6 * expected, 1.4 * expected)
    dip = (near.dip(expected) if near.hertz.size > 2 else None) or sweep.dip(expected)
    holds_model = sweep.hertz[0] < 0.97 * expected and sweep.hertz[-1] > 1.03 * expected
    if dip is None and holds_model and np.quantile(size, 0.95) < _LOAD:
        return "it reflects almost nothing at any frequency: a load is connected, or an attenuator"
    if dip is None and holds_model and size.min() > 0.7 * size.max():
        return (
            f"it has no dip from {span}: the cable is open or shorted at its end, a series part "
            "is missing, or the dip lies outside the sweep"
        )
    if dip is None:
        return (
            f"it has no dip from {span}, and the model's is at {hertz_text(expected)}: sweep at "
            "least 15 % to each side of that, and check the file's unit"
        )
    if not 0.1 < dip / expected < 10:
        return f"its dip is at {hertz_text(dip)}, far from the model's: check the file's unit"
    shift, side = dip / expected - 1, "above" if dip > expected else "below"
    if not SHIFTS[0] + 0.03 < math.log1p(shift) < SHIFTS[1] - 0.03:
        return (
            f"its dip at {hertz_text(dip)} lies {abs(shift):.0%} {side} "
            "the model's, which neither a laminate nor plastic explains: it is another antenna, "
            "or has other parts, a broken track or metal near it"
        )
    if fit is None:
        return f"it has too few frequencies round its dip at {hertz_text(dip)}: use finer steps"
    if fit.noise > _MOST_NOISE:
        return f"its noise is {fit.noise:.2f} in S11: narrow the analyser's bandwidth, or average"
    return (
        f"its dip is at {hertz_text(dip)}, but its curve stays {fit.residual:.2f} in S11 from the "
        "nearest that the model gives: it is another antenna or feed, has other matching parts or "
        "metal near it, or the calibration is wrong"
    )
