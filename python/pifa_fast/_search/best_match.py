"""The match that a report or a sweep's row leads with."""

import math
from functools import partial

from .._helpers.checks import collected_warnings
from ..antenna import Feed
from ..formulas import vswr
from ..model import Model
from ..results import Match
from .bands import BandSearch

MATCH_KEYS = (
    "best_match_frequency_hz",
    "best_match_return_loss_db",
    "matched_bandwidth_hz",
    "matched_bandwidth_percent",
    "matched_band_low_hz",
    "matched_band_high_hz",
)
BEST_SHOWN_DB = 100.0  # a design's return loss beyond this is rounding

NO_MATCH = Match(math.nan, math.nan, math.nan, math.nan)


def best_match(model: Model, feed: Feed, z0: float, working: float | None = None) -> Match:
    """The dip whose band holds `working`, or else the deepest round the first resonance."""
    found = model._dips(feed, None, z0, 2)
    best = max(found, key=lambda match: match.return_loss_db, default=NO_MATCH)
    if working is not None:
        with collected_warnings():
            matched = vswr(model.impedance(feed, working), z0) <= 2
        if matched and not any(match.low <= working <= match.high for match in found):
            found = model._dips(feed, (0.8 * working, 1.2 * working), z0, 2)
        holding = (match for match in found if match.low <= working <= match.high)
        best = min(holding, key=lambda match: abs(match.frequency - working), default=best)
    if best is not NO_MATCH:
        if math.isfinite(model._same_mesh_up_to(best.frequency)):  # the range had a finer mesh
            best = band_search(model, feed, z0).closer(best, 2)
        model._warn_of_match(feed, best.frequency, z0)
    return best


def band_search(model: Model, feed: Feed, z0: float, highest: float = math.inf) -> BandSearch:
    impedance = partial(model._quiet_impedance, feed)
    return BandSearch(impedance, model._same_mesh_up_to, z0, (0, highest))


def match_figures(match: Match) -> dict[str, float]:
    width = math.nan if match is NO_MATCH else match.bandwidth
    figures = (
        match.frequency,
        min(match.return_loss_db, BEST_SHOWN_DB),
        width,
        100 * width / match.frequency,
        match.low,
        match.high,
    )
    return dict(zip(MATCH_KEYS, figures, strict=True))
