"""The figures that a band's table can hold, and the user's limits for them."""

import difflib
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from .._arguments.checks import must_be, real, require, whole
from .._arguments.units import quoted
from ..bands import Band, checked_bands, is_gnss


class Figure(NamedTuple):
    """`is_floor` if more is better. `span` holds every limit that makes sense."""

    label: str
    unit: str
    is_floor: bool
    span: tuple[float, float]
    allowed: str

    @property
    def scale(self) -> int:
        return 100 if self.unit == "%" else 1


_LOSS = (0, 200), "positive, as 10 dB is for an S-parameter of -10 dB"
_SHARE = (0, 1), "from 0 to 1, as 0.5 is for 50 %"
_GAIN = (-100, 100), "from -100 to 100 dBi"

FIGURES = {
    "return_loss_db": Figure("return loss", "dB", True, *_LOSS),
    "vswr": Figure("VSWR", "", False, (1, 1e6), "at least 1"),
    "total_efficiency": Figure("total efficiency", "%", True, *_SHARE),
    "gain_dbi": Figure("peak gain", "dBi", True, *_GAIN),
    "highest_gain_dbi": Figure("highest peak gain", "dBi", False, *_GAIN),
    "isolation_db": Figure("isolation", "dB", True, *_LOSS),
    "envelope_correlation": Figure("ECC", "", False, (0, 1), "from 0 to 1"),
    "mean_effective_gain_dbi": Figure("MEG", "dBi", True, *_GAIN),
    "capacity": Figure("capacity", "bit/s/Hz", True, (0, 1e6), "positive"),
    "right_hand_share": Figure("RHCP share", "%", True, *_SHARE),
    "right_hand_efficiency": Figure("RHCP efficiency", "%", True, *_SHARE),
}
OF_THE_SKY = "right_hand_share", "right_hand_efficiency"


def _plain(name: str) -> str:
    return re.sub(r"_dbi?$", "", re.sub(r"[\s-]+", "_", name.strip().lower()))


_KEYS = {_plain(name): key for key, figure in FIGURES.items() for name in (figure.label, key)}
_KEYS |= {"efficiency": "total_efficiency", "realized_gain": "gain_dbi"}


def figure_key(name: Any) -> str:
    """From a key or a label, with hyphens or underscores, and with its unit or without."""
    if (key := _KEYS.get(_plain(str(name)))) is None:
        close = dict.fromkeys(_KEYS[k] for k in difflib.get_close_matches(_plain(str(name)), _KEYS))
        hint = f"did you mean {' or '.join(close)}?" if close else f"use {', '.join(FIGURES)}"
        raise ValueError(f"no figure is named {quoted(str(name))}: {hint}")
    return key


def limits_by_band(limits: Mapping[Any, Any] | None, bands: list[Band]) -> list[dict[str, float]]:
    """A band's own limits go before those for all. Of those, the sky's are for GNSS bands."""
    if not isinstance(limits, Mapping | None):
        raise TypeError(must_be("limits", 'a dict, such as {"return_loss_db": 10}', limits))
    given = (limits or {}).items()
    common = checked_limits({key: each for key, each in given if not isinstance(each, Mapping)})
    on_earth = {key: each for key, each in common.items() if key not in OF_THE_SKY}
    has_sky = any(map(is_gnss, bands))
    found = [dict(on_earth if has_sky and not is_gnss(band) else common) for band in bands]
    for name, own in given:
        if isinstance(own, Mapping):
            for index in _places_of(name, bands, "limits"):
                found[index] |= checked_limits(own)
    return found


def feeds_by_band(
    feeds: Mapping[Any, Any] | None, bands: list[Band], count: int
) -> list[Sequence[int]]:
    if not isinstance(feeds, Mapping | None):
        raise TypeError(must_be("feeds", 'a dict, such as {"gnss-l1": [2]}', feeds))
    found: list[Sequence[int]] = [range(count)] * len(bands)
    for name, own in (feeds or {}).items():
        listed = list(own) if hasattr(own, "__len__") else [own]
        require(bool(listed), "feeds", "one or more for each band", feeds)
        for index in _places_of(name, bands, "feeds"):
            found[index] = sorted({whole("feeds", each, 0, count - 1) for each in listed})
    return found


def checked_limits(limits: Mapping[Any, Any]) -> dict[str, float]:
    found = {}
    for name, given in limits.items():
        figure, value = FIGURES[key := figure_key(name)], real(f"the limit of {name}", given)
        fits = figure.span[0] <= value <= figure.span[1] and math.isfinite(value)
        require(fits, f"the limit of {figure.label}", figure.allowed, value)
        found[key] = value
    return found


def _places_of(name: Any, bands: list[Band], what: str) -> list[int]:
    """A band is known by its label, or else by its edges, under whatever name."""
    places = [index for index, band in enumerate(bands) if name in (band.label, band)]
    if not places:
        try:
            edges = checked_bands([name])[0][:2]
        except ValueError:
            edges = None
        places = [index for index, band in enumerate(bands) if band[:2] == edges]
    if not places:
        known = ", ".join(band.label for band in bands)
        shown = name.label if isinstance(name, Band) else str(name)
        raise ValueError(f"{what} are given for {quoted(shown)}, but the bands are {known}")
    return places
