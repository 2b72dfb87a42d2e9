"""pifa-fast analyze."""

import argparse
import math

import numpy as np

from .. import io
from .._arrays import Complexes, Floats
from .._checks import warn
from ..formulas import reflection_coefficient
from ._antenna import add_antenna_flags, subject_of
from ._fields import add_frequencies
from ._match import MATCH_FILES, MATCH_PANELS, add_match_flags, band_round, match_results
from ._parser import Command, Flags
from ._results import Results

_NEAR = 0.3  # of the model's resonance; a deeper dip further off is another mode
_LEAST_DIP = 10 ** (0.1 / 10)  # in power, below the highest point on each side


def _add_flags(parser: argparse.ArgumentParser) -> None:
    add_frequencies(parser)
    parser.add_argument("--measured", metavar="FILE.s1p", help="a measurement to compare with")
    add_match_flags(parser)
    add_antenna_flags(parser)


def _run(flags: Flags) -> Results:
    subject = subject_of(flags)
    feed, model = subject.any_feed(), subject.model
    if flags.measured is None:
        return match_results(subject, feed, flags.frequency)

    measured = io.read_s1p(flags.measured)
    if np.any(measured.z0 != flags.z0):
        measured.renormalize(flags.z0)
    results = match_results(subject, feed, flags.frequency, measured)
    resonance = model.resonance(feed)
    band = band_round(resonance.frequency, resonance.q / 2, 801)
    reflection = reflection_coefficient(model.impedance(feed, band), flags.z0)
    ours, _ = _dip(band, reflection, resonance.frequency)
    theirs, depth = _dip(measured.f, measured.s[:, 0, 0], resonance.frequency)
    if math.isnan(theirs):
        span = f"{measured.f[0]:.4g} to {measured.f[-1]:.4g} Hz"
        warn(f"{flags.measured} shows no resonance: |S11| has no dip from {span}")
    elif abs(theirs / resonance.frequency - 1) > _NEAR:
        warn(f"{flags.measured} has no dip near the model's resonance: check its frequency unit")
    results.report.update(
        best_match_frequency_hz=ours,
        measured_resonant_frequency_hz=theirs,
        measured_return_loss_db=depth,
        measured_shift_percent=100 * (theirs / ours - 1),
    )
    return results


def _dip(hertz: Floats, reflection: Complexes, expected: float) -> tuple[float, float]:
    """The frequency and the return loss of the deepest dip, preferring one near `expected`.

    A cable turns the phase, so only the magnitude shows a measured resonance.
    """
    power = abs(reflection) ** 2
    for kept in (np.flatnonzero(abs(hertz / expected - 1) <= _NEAR), np.arange(hertz.size)):
        best = kept[power[kept].argmin()] if kept.size else 0
        if not kept.size or best in (kept[0], kept[-1]):
            continue
        if min(power[:best].max(), power[best + 1 :].max()) <= _LEAST_DIP * power[best]:
            continue
        near = slice(best - 1, best + 2)
        span = np.ptp(hertz[near])
        # For one resonance 1/(1 − |S11|²) is a parabola, however coarse the steps.
        bowl = 1 / (1 - power[near]) if power[near].max() < 0.98 else power[near]
        curvature, slope, _ = np.polyfit((hertz[near] - hertz[best]) / span, bowl, 2)
        depth = -10 * math.log10(power[best]) if power[best] else math.inf
        return float(hertz[best] - span * slope / (2 * curvature)), depth
    return math.nan, math.nan


COMMAND = Command(
    "analyze",
    "an antenna's resonance, Q, bandwidth, efficiency, directivity and impedance",
    (
        "analyze --length 74mm --width 148mm --height 1mm --json",
        "analyze --radius 90mm --height 1mm --metal brass --feed-y 20mm --output pifa.s1p",
        "analyze --radius 90mm --height 1mm --feed-y 20mm --measured pifa.s1p --plot both.png",
    ),
    MATCH_FILES,
    MATCH_PANELS,
    _add_flags,
    _run,
)
