"""The flag --band: the names of bands, their edges, or the frequencies of a sweep."""

import argparse
import re
from typing import Any, NamedTuple

import numpy as np

from .._arguments.units import quoted
from ..bands import Band, band_named
from ._parser import Flags, UsageError
from ._values import HERTZ, MOST_VALUES, explained

_ROUND = 0.9, 1.1
_NARROW = 1.2
_STEPS = 201


class _Word(NamedTuple):
    """`is_stated` if its bands have names or edges, and are not just the extent of a sweep."""

    bands: list[Band]
    hertz: list[float]
    is_stated: bool = True


def add_band_flag(parser: argparse.ArgumentParser, text: str) -> None:
    """`flags.bands` gets the `Band` of each word, and `flags.band` the frequencies to sweep.

    `flags.stated_bands` are those that have a name or two edges.
    """
    parser.set_defaults(bands=[], stated_bands=[], _swept=[])
    parser.add_argument("--band", type=_word, nargs="+", action=_Bands, metavar="BAND", help=text)


def add_bands_to_cover(parser: argparse.ArgumentParser) -> None:
    add_band_flag(parser, "those to cover: LOW:HIGH, or names such as wifi-2.4 lte-b20 gnss-l1")


def require_bands(flags: Flags) -> None:
    if not flags.bands:
        raise UsageError("give the bands to cover, as --band 863MHz:870MHz or --band wifi-2.4")


def surroundings(bands: list[Band]) -> list[float]:
    """Frequencies beside each narrow band, so that a dip which misses it is still seen."""
    narrow = [band for band in bands if band.name or band.high < _NARROW * band.low]
    return [share * edge for band in narrow for share, edge in zip(_ROUND, band[:2], strict=True)]


@explained
def _word(text: str) -> _Word:
    name, _, edges = text.rpartition("=")
    if not name and re.match(r"(?i)\s*(5g\W*n|[^\W\d])", text):
        return _Word([band_named(each) for each in text.split(",") if each.strip()], [])
    if not name and text.count(":") != 1:
        hertz: list[float] = HERTZ.many(text)
        spans = [(min(hertz), max(hertz))] if ":" in text else [(each, each) for each in hertz]
        return _Word([Band(*span) for span in spans], hertz, is_stated=False)
    if edges.count(":") != 1:
        raise ValueError(f"{quoted(text)} must be like main=863MHz:870MHz")
    low, high = map(HERTZ.one, edges.split(":"))
    if low > high:
        raise ValueError(f"{quoted(text)} must run from the lower edge to the upper")
    return _Word([Band(low, high, name)], [] if name else _sweep(low, high, _STEPS))


def _sweep(low: float, high: float, steps: int) -> list[float]:
    return [float(f"{hertz:.15g}") for hertz in np.linspace(low, high, steps)]


class _Bands(argparse.Action):
    """One even sweep surrounds all the named bands, unless a RANGE holds them."""

    def __call__(self, parser: Any, flags: Any, values: Any, option_string: Any = None) -> None:
        def gathered(known: list[Band], words: list[_Word]) -> list[Band]:
            return list(dict.fromkeys([*known, *(band for word in words for band in word.bands)]))

        flags.bands = gathered(flags.bands, values)
        flags.stated_bands = gathered(flags.stated_bands, [w for w in values if w.is_stated])
        flags.band = flags._swept = [*flags._swept, *(f for word in values for f in word.hertz)]
        if len(flags.band) > MOST_VALUES:
            raise argparse.ArgumentError(self, f"takes at most {MOST_VALUES:,} values")
        ranges = [band for band in flags.bands if band not in flags.stated_bands]
        named = [
            band
            for band in flags.bands
            if band.name
            and not any(each.low <= band.low <= band.high <= each.high for each in ranges)
        ]
        if hertz := surroundings(named):
            low, high = min(hertz), max(hertz)
            flags.band = flags.band + _sweep(low, high, _STEPS if high < 2 * low else 801)
