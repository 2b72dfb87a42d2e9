"""The flag --band: the names of bands, their edges, or the frequencies of a sweep."""

import argparse
from typing import Any

import numpy as np

from .._arguments.units import quoted
from ..bands import Band, band_named
from ._values import HERTZ, MOST_VALUES, explained

_ROUND_A_NAME = 0.9, 1.1
_STEPS = 201


def add_band_flag(parser: argparse.ArgumentParser, text: str) -> None:
    """`flags.bands` gets the `Band` of each word, and `flags.band` the frequencies to sweep."""
    parser.set_defaults(bands=[], _swept=[])
    parser.add_argument("--band", type=_word, nargs="+", action=_Bands, metavar="BAND", help=text)


@explained
def _word(text: str) -> tuple[list[Band], list[float]]:
    if text.strip()[:1].isalpha():
        return [band_named(name) for name in text.split(",") if name.strip()], []
    if text.count(":") != 1:
        hertz: list[float] = HERTZ.many(text)
        spans = [(min(hertz), max(hertz))] if ":" in text else [(each, each) for each in hertz]
        return [Band(*span) for span in spans], hertz
    low, high = map(HERTZ.one, text.split(":"))
    if low > high:
        raise ValueError(f"{quoted(text)} must run from the lower edge to the upper")
    return [Band(low, high)], _sweep(low, high, _STEPS)


def _sweep(low: float, high: float, steps: int) -> list[float]:
    return [float(f"{hertz:.15g}") for hertz in np.linspace(low, high, steps)]


class _Bands(argparse.Action):
    """One even sweep surrounds all the named bands."""

    def __call__(self, parser: Any, flags: Any, values: Any, option_string: Any = None) -> None:
        bands = [*flags.bands, *(band for found, _ in values for band in found)]
        flags.bands = list(dict.fromkeys(bands))
        flags.band = flags._swept = [*flags._swept, *(f for _, hertz in values for f in hertz)]
        if len(flags.band) > MOST_VALUES:
            raise argparse.ArgumentError(self, f"takes at most {MOST_VALUES:,} values")
        if named := [band for band in flags.bands if band.name]:
            low = _ROUND_A_NAME[0] * min(band.low for band in named)
            high = _ROUND_A_NAME[1] * max(band.high for band in named)
            flags.band = flags.band + _sweep(low, high, _STEPS if high < 2 * low else 801)
