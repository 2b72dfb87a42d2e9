"""The one band over which a real board is solved."""

import json
import math
from pathlib import Path
from typing import TypeAlias

from .._arguments.checks import collected_warnings
from .._arguments.units import frequency_unit
from .._reports.measured_dips import measured_dips
from ..io._solutions import is_saved
from ..pcbs._feeds import likely_frequency
from ..pcbs.items import Pad
from ..pcbs.pcb import Pcb
from ._bands import surroundings
from ._measured import Measured
from ._parser import Flags, UsageError

Band: TypeAlias = tuple[float, float]

_ROUND_A_FREQUENCY = 0.8, 1.2
_ROUND_A_GUESS = 0.7, 1.35


def asked_band(flags: Flags) -> Band | None:
    """--band, or else round --frequency. It holds all of both."""
    named = [*(flags.band or ()), *(flags.frequency or ())]
    named += surroundings([band for band in getattr(flags, "stated_bands", ()) if not band.name])
    if named and len(set(flags.band or ())) < 2:
        middle = (min(named) + max(named)) / 2
        named += [share * middle for share in _ROUND_A_FREQUENCY]
    return (min(named), max(named)) if named else None


def guessed_band(pcb: Pcb, feed: Pad, measured: Measured | None) -> tuple[Band, str]:
    """With the sentence that says so."""
    hertz, shares, cause = likely_frequency(pcb, feed), _ROUND_A_GUESS, "the antenna's length"
    if measured:
        known, size = measured.network.f, abs(measured.network.s[:, 0, 0])
        with collected_warnings():  # which the report gives
            dips = measured_dips(measured.path, known, size, hertz or known[size.argmin()])
        if dips:
            hertz, shares, cause = dips[0].frequency, _ROUND_A_FREQUENCY, "the measured dip"
    if not hertz:
        raise UsageError(
            "the antenna's length does not tell its band: "
            "give --frequency 2.45GHz, or --band 2GHz:3GHz:101"
        )
    low, high = (float(f"{share * hertz:.2g}") for share in shares)
    unit, name = frequency_unit(high)
    return (low, high), (
        f"The band is taken as {low / unit:g} to {high / unit:g} {name}, from {cause} "
        "(--band, --frequency)."
    )


def stored_band(path: str) -> Band | None:
    """That of the report which was stored with a board's structure."""
    if is_saved(path):
        return None
    try:
        report = json.loads(Path(path).read_bytes()) if Path(path).is_file() else {}
        low, high = (float(report[f"bands_searched_{end}_hz"]) for end in ("from", "to"))
    except (KeyError, TypeError, ValueError):
        return None
    return (low, high) if "board" in report and 0 < low < high < math.inf else None
