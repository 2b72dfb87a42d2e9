"""The band that an antenna could have at each frequency, if it were matched there."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import positive, require
from .._arguments.ndarrays import Complexes, Floats, floats, unwrap
from ..bands import Band
from ._corners import corners_of

_OFFSETS = np.geomspace(1e-5, 0.99, 160)  # of the frequencies tried, from that of the match
_STEPS = 101


class BandwidthPotential(NamedTuple):
    """What `bandwidth_potential` returns. Each has the shape of its `frequency`.

    Attributes:
        frequency: where the antenna is matched, in hertz.
        low: where the band then starts, in hertz; NaN if that is beyond the antenna's sweep.
        high: where it ends, likewise.
        return_loss_db: the return loss at those edges.
    """

    frequency: Any
    low: Any
    high: Any
    return_loss_db: float

    @property
    def bandwidth(self) -> Any:
        """The band's width, in hertz."""
        return self.high - self.low


def bandwidth_potential(
    antenna: Any, frequency: ArrayLike | None = None, return_loss_db: float = 6, *, port: int = 0
) -> BandwidthPotential:
    """Finds the band that an antenna would have at each frequency, if two parts matched it there.

    The parts are ideal, the match is exact, and the widest of the L networks that do it counts.
    More parts can widen that band about two or three times. `band_limits` gives the band that any
    antenna in the same space could have.

    Args:
        antenna: a `Solution` or a scikit-rf one-port; or a `Structure`, with `frequency`.
        frequency: in hertz, one or an array. By default, 101 across the antenna's sweep.
        return_loss_db: where a band ends.
        port: the index of the feed.

    Returns:
        A `BandwidthPotential`, with the `low` and `high` edges, and their `bandwidth`.
    """
    from scipy.interpolate import make_interp_spline

    level = 10 ** (-positive("return_loss_db", return_loss_db) / 20)
    hertz = None if frequency is None else floats("frequency", frequency)
    if hertz is None and not (hasattr(antenna, "nports") or hasattr(antenna, "frequencies")):
        raise TypeError("give a frequency, or a Solution or a scikit-rf one-port with a sweep")
    asked = [] if hertz is None else [Band(positive("frequency", hertz.min()), hertz.max())]
    (own,) = corners_of([antenna], asked, port, None, "within", None)
    ends = own.sweep[[0, -1]]
    require(ends[0] < ends[1], "the antenna's sweep", "two or more frequencies", own.sweep)
    hertz = np.linspace(ends[0], ends[1], _STEPS) if hertz is None else hertz
    allowed = f"within the antenna's sweep, {Band(*ends).label}"
    require(bool(ends[0] <= hertz.min() <= hertz.max() <= ends[1]), "frequency", allowed, frequency)
    known = np.linspace(ends[0], ends[1], 2001)
    s11 = make_interp_spline(known, own.scattering(known)[:, 0, 0])
    centres = hertz.ravel()[:, np.newaxis]
    edges = []
    for sign, end in zip((-1, 1), ends, strict=True):
        near = (centres * (1 + sign * np.append(0, _OFFSETS))).clip(*ends)
        edges.append(_crossing(near, np.abs(_matched(s11(near), near / centres)), level, end))
    (low, is_low_known), (high, is_high_known) = edges
    widest = np.nan_to_num(high - low, nan=-1).argmax(axis=0), np.arange(hertz.size)
    low, high = (
        unwrap(np.where(is_known, edge, np.nan)[widest].reshape(hertz.shape))
        for edge, is_known in ((low, is_low_known), (high, is_high_known))
    )
    return BandwidthPotential(unwrap(hertz), low, high, float(return_loss_db))


def _matched(s11: Complexes, ratio: Floats) -> Complexes:
    """S11 behind each of the four L networks that match its first column; NaN where one cannot.

    With a series part first, z + jx has a conductance of 1 if (Im z + x)² = r(1 − r). A shunt part
    first is the same in admittances.
    """

    def grown(reactance: Floats) -> Complexes:
        return np.asarray(1j * reactance * np.where(reactance > 0, ratio, 1 / ratio))

    found = []
    with np.errstate(invalid="ignore", divide="ignore"):
        for z in ((1 + s11) / (1 - s11), (1 - s11) / (1 + s11)):
            there = z[:, :1]
            for sign in (1, -1):
                left = sign * np.sqrt(there.real * (1 - there.real))
                y = 1 / (z + grown(left - there.imag)) + grown(left / there.real)
                found.append((1 - y) / (1 + y))
    return np.array(found)


def _crossing(hertz: Floats, size: Floats, level: float, end: float) -> tuple[Floats, np.ndarray]:
    """Where |S11| first exceeds the level, or else the sweep's end; and whether it does."""
    after = (size > level).argmax(axis=-1)[..., np.newaxis]
    (f0, f1), (s0, s1) = (
        [np.take_along_axis(values, each, -1)[..., 0] for each in (after - 1, after)]
        for values in np.broadcast_arrays(hertz, size)
    )
    is_known = after[..., 0] > 0
    with np.errstate(invalid="ignore", divide="ignore"):
        edge = np.where(is_known, f0 + (f1 - f0) * (level - s0) / (s1 - s0), end)
    return np.where(np.isnan(size[..., 0]), np.nan, edge), is_known
