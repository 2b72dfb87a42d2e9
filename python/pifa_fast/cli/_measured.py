"""A measurement beside the model."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._arguments.checks import collected_warnings, warn, warn_each
from .._arguments.ndarrays import Floats
from .._reports.figures import Report
from .._reports.measured_dips import Dip, measured_dips
from .._touchstone.trace import NoSuchPortError
from ..circuits._scattering import PORT_OHMS
from ..io._measurement import read_measurement

if TYPE_CHECKING:
    import skrf


def add_measured_flag(parser: argparse.ArgumentParser) -> None:
    text = "a measurement to compare with: Touchstone or CSV"
    parser.add_argument("--measured", metavar="FILE", help=text)


class Measured(NamedTuple):
    path: str
    network: skrf.Network
    has_phase: bool

    def report(self, ours: float, resonance: float) -> Report:
        """Compares the measurement with the model's best match, which may be NaN."""
        size = abs(self.network.s[:, 0, 0])
        dips = measured_dips(self.path, self.network.f, size, ours if ours > 0 else resonance)
        theirs, other = [*dips, *[Dip(math.nan, math.nan)] * 2][:2]
        return {
            "measured_resonant_frequency_hz": theirs.frequency,
            "measured_return_loss_db": theirs.return_loss_db,
            "measured_shift_percent": 100 * (theirs.frequency / ours - 1),
            "measured_other_dip_frequency_hz": other.frequency,
            "measured_other_dip_return_loss_db": other.return_loss_db,
            "measured_further_dips": [
                {"further_measured_dip_hz": dip.frequency, "return_loss_db": dip.return_loss_db}
                for dip in dips[2:]
            ],
        }

    def beside(
        self, ours: Callable[[Floats], skrf.Network], band: Floats, resonance: float | None
    ) -> dict[str, skrf.Network]:
        """With a `resonance`, over the measurement too, as far as that stays within 30 % of it."""
        measured, hertz = self.network, band
        if resonance:
            lowest, highest = np.clip(measured.f[[0, -1]], 0.7 * resonance, 1.3 * resonance)
            wider = np.linspace(min(lowest, band[0]), max(highest, band[-1]), 401)
            hertz = np.union1d(band, wider[(wider < band[0]) | (wider > band[-1])])
        within = measured[(measured.f >= hertz[0]) & (measured.f <= hertz[-1])]
        return {"Model": ours(hertz), "Measured": within if len(within.f) > 1 else measured}


def measurement(path: str, port: int, z0: float | None) -> Measured:
    """With no `z0`, on the file's own line."""
    measured, has_phase = read_measurement(path, port)
    if z0 and np.any(measured.z0 != z0):
        if has_phase:
            measured.renormalize(z0)
        else:
            warn(f"{path} has no phase, so it is shown as measured, and not for --z0")
    return Measured(path, measured, has_phase)


def measurement_of_feed(path: str, feed: int, z0: float | None) -> Measured:
    """The port of the feed's number, or else the file's only one."""
    try:
        return measurement(path, feed, z0)
    except NoSuchPortError as error:
        if not error.only_first:
            raise
    return measurement(path, 1, z0)


def measurement_with_phase(path: str, feed: int = 1) -> skrf.Network:
    with collected_warnings() as doubts:
        measured = measurement_of_feed(path, feed, PORT_OHMS)
    if not measured.has_phase:
        raise ValueError(
            f"{path} holds no phase, and parts cannot be chosen from |S11| alone: "
            "save it as Touchstone (.s1p)"
        )
    warn_each(doubts)
    return measured.network
