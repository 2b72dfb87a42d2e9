"""Finds a resonance in a measured |S11|. A cable turns the phase, so that is not used."""

import math

import numpy as np

from .._helpers.checks import warn
from .._helpers.ndarrays import Floats

_NEAR = 0.3  # of the expected frequency; a deeper dip further off is another mode
_LEAST_DB = 0.1
_RIPPLE_DB = 3  # a cable's ripple is shallower than this
_FEWEST_FOR_NOISE = 10  # rows


def measured_dip(name: str, hertz: Floats, size: Floats, expected: float) -> tuple[float, float]:
    """The frequency and the return loss of the deepest true dip, preferring one near `expected`."""
    rims = np.minimum(_highest_before(size), _highest_before(size[::-1])[::-1])
    dips = _true_dips(size, rims)
    if not dips:
        span = f"{hertz[0]:.4g} to {hertz[-1]:.4g} Hz"
        warn(f"{name} shows no resonance: |S11| has no dip that stands out from {span}")
        return math.nan, math.nan

    near = [i for i in dips if abs(hertz[i] / expected - 1) <= _NEAR]
    if not near:
        warn(f"{name} has no dip near the model's resonance: check its frequency unit")
    ranked = sorted(near or dips, key=lambda i: size[i])
    # A dip that both its neighbours know nothing of is a glitch, or too narrow for the steps.
    lone = [i for i in ranked if min(size[[i - 1, i + 1]]) - size[i] > 0.9 * (rims[i] - size[i])]
    best = next((i for i in ranked if i not in lone), ranked[0])
    if ranked[0] in lone:
        verdict = "measure with finer steps" if best in lone else "it was passed over"
        warn(f"{name}: the dip at {hertz[ranked[0]]:.5g} Hz rests on one row: {verdict}")

    around = slice(best - 1, best + 2)
    power, span_hz = size[around] ** 2, np.ptp(hertz[around])
    # For one resonance 1/(1 − |S11|²) is a parabola, however coarse the steps.
    bowl = 1 / (1 - power) if power.max() < 0.98 else power
    curvature, slope, _ = np.polyfit((hertz[around] - hertz[best]) / span_hz, bowl, 2)
    depth = -20 * math.log10(size[best]) if size[best] else math.inf
    return float(hertz[best] - span_hz * slope / (2 * curvature)), depth


def _highest_before(size: Floats) -> Floats:
    """For each point, the highest one since the curve was last lower."""
    highest, lower = [], [(-math.inf, -math.inf)]
    for value in size.tolist():
        top = value
        while lower[-1][0] >= value:
            top = max(top, lower.pop()[1])
        lower.append((value, top))
        highest.append(top)
    return np.array(highest)


def _true_dips(size: Floats, rims: Floats) -> list[int]:
    """Those that are deeper below their rims than noise or ripple goes."""
    dips = 1 + np.flatnonzero((size[1:-1] < size[:-2]) & (size[1:-1] <= size[2:]))
    depths = rims[dips] - size[dips]
    kept = rims[dips] > 10 ** (_LEAST_DB / 20) * size[dips]
    if size.size >= _FEWEST_FOR_NOISE:
        # The median second difference of white noise is 1.65σ, and n values span 2σ√(2 ln n).
        sigma = np.median(abs(np.diff(size, 2))) / 1.65
        kept &= depths > sigma * (2 * math.sqrt(2 * math.log(size.size)) + 2)
    if kept.sum() >= 3:
        is_deep = rims[dips] > 10 ** (_RIPPLE_DB / 20) * size[dips]
        kept &= is_deep | (depths > 3 * np.median(depths[kept]))
    return list(dips[kept].tolist())
