"""The frequency bands of radio services, by name."""

import difflib
import math
import re
from collections.abc import Collection, Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from ._arguments.checks import must_be, require
from ._arguments.ndarrays import floats
from ._arguments.units import frequency_unit, quoted


class Band(NamedTuple):
    """A range of frequencies that an antenna must cover.

    Attributes:
        low: its lower edge, in hertz.
        high: its upper edge, in hertz.
        name: such as "wifi-2.4", or "".
    """

    low: float
    high: float
    name: str = ""

    @property
    def label(self) -> str:
        """Its name, or else its edges, as in "863 to 870 MHz"."""
        size, unit = frequency_unit(self.high)
        edges = dict.fromkeys(f"{edge / size:.5g}" for edge in (self.low, self.high))
        return self.name or f"{' to '.join(edges)} {unit}"


# From the lowest edge of the uplink and the downlink to the highest, by 3GPP TS 36.101 and 38.101.
_LTE_MEGAHERTZ: dict[int, tuple[float, float]] = {
    1: (1920, 2170),
    2: (1850, 1990),
    3: (1710, 1880),
    4: (1710, 2155),
    5: (824, 894),
    7: (2500, 2690),
    8: (880, 960),
    11: (1427.9, 1495.9),
    12: (699, 746),
    13: (746, 787),
    14: (758, 798),
    17: (704, 746),
    18: (815, 875),
    19: (830, 890),
    20: (791, 862),
    21: (1447.9, 1510.9),
    25: (1850, 1995),
    26: (814, 894),
    28: (703, 803),
    30: (2305, 2360),
    31: (452.5, 467.5),
    34: (2010, 2025),
    38: (2570, 2620),
    39: (1880, 1920),
    40: (2300, 2400),
    41: (2496, 2690),
    42: (3400, 3600),
    43: (3600, 3800),
    46: (5150, 5925),
    48: (3550, 3700),
    66: (1710, 2200),
    71: (617, 698),
    72: (451, 466),
    85: (698, 746),
}
_NR_AS_LTE = 1, 2, 3, 5, 7, 8, 12, 14, 18, 20, 25, 26, 28, 30, 34, 38, 39, 40, 41, 48, 66, 71
_MEGAHERTZ: dict[str, tuple[float, float]] = {
    "ism-433 lora-eu433": (433.05, 434.79),
    "ism-868 lora-eu868": (863, 870),
    "ism-915 lora-us915": (902, 928),
    "lora-cn470": (470, 510),
    "lora-in865": (865, 867),
    "lora-au915 lora-as923": (915, 928),
    "lora-kr920": (920.9, 923.3),
    "dect": (1880, 1900),
    "wifi-2.4 bluetooth ble zigbee thread ism-2.4": (2400, 2483.5),
    "ism-5.8": (5725, 5875),
    "wifi-5": (5150, 5850),
    "wifi-6e": (5925, 7125),
    "gnss-l1": (1559, 1610),  # of BeiDou, GPS, Galileo and GLONASS together
    "gnss-l2": (1215, 1254),
    "gnss-l5": (1164, 1189),
    "gnss-e5": (1164, 1215),
    "gnss-e6": (1260, 1300),
    "gps-l1": (1574.397, 1576.443),  # each is the main lobe of its civil code
    "gps-l2": (1226.577, 1228.623),
    "gps-l5": (1166.22, 1186.68),
    "uwb-5": (6240, 6739.2),
    "uwb-9": (7737.6, 8236.8),
    "gsm-850": _LTE_MEGAHERTZ[5],
    "gsm-900": _LTE_MEGAHERTZ[8],
    "gsm-1800": _LTE_MEGAHERTZ[3],
    "gsm-1900": _LTE_MEGAHERTZ[2],
    **{f"lte-b{number}": edges for number, edges in _LTE_MEGAHERTZ.items()},
    **{f"nr-n{number}": _LTE_MEGAHERTZ[number] for number in _NR_AS_LTE},
    "nr-n77": (3300, 4200),
    "nr-n78": (3300, 3800),
    "nr-n79": (4400, 5000),
}

BANDS: Mapping[str, Band] = MappingProxyType(
    {
        name: Band(round(1e6 * low, 0), round(1e6 * high, 0), name)
        for names, (low, high) in _MEGAHERTZ.items()
        for name in names.split()
    }
)


_GNSS = (1150e6, 1310e6), (1550e6, 1615e6)


def _spelling(name: str) -> str:
    """What "Wi-Fi 2.4 GHz" and "wifi-2.4" have in common, or "LTE band 20" and "B20"."""
    plain = re.sub(r"[\s_-]+|[gm]hz$", "", name.strip().lower())
    return re.sub(r"^(lte(b|band)?|b)(?=\d)", "b", re.sub(r"^(lora(wan)?|5g(nr)?|nr)", "", plain))


_BY_SPELLING = {_spelling(name): band for name, band in BANDS.items()}


def band_named(name: str) -> Band:
    if (band := _BY_SPELLING.get(_spelling(name))) is None:
        key = name.strip().lower()
        close = [each for each in BANDS if key and each.startswith(key)][:3]
        close = close or difflib.get_close_matches(key, BANDS, 3)
        hint = f"did you mean {' or '.join(close)}?" if close else "names are like wifi-2.4"
        raise ValueError(f"no band is named {quoted(name)}: {hint}")
    return band


def is_gnss(band: Band) -> bool:
    return any(low <= band.low and band.high <= high for low, high in _GNSS)


def span_of(bands: Collection[Band]) -> tuple[float, float]:
    """From the lowest edge to the highest."""
    return min(band.low for band in bands), max(band.high for band in bands)


def span_of_names(band: Any) -> Any:
    """From the lowest edge to the highest if it names any band; or else what was given."""
    listed = band if isinstance(band, list | tuple) and not isinstance(band, Band) else [band]
    if not any(isinstance(each, str | Band) for each in listed):
        return band
    return span_of(checked_bands(band))


def checked_bands(bands: Any) -> list[Band]:
    """From one band, a list of them, or a dict of them by name. Each is a name or (low, high)."""
    if isinstance(bands, Mapping):
        found = [_band(each, bands)._replace(name=str(name)) for name, each in bands.items()]
    elif isinstance(bands, str | Band) or not isinstance(bands, Iterable):
        found = [_band(bands, bands)]
    else:
        listed = list(bands)
        is_pair = len(listed) == 2 and not any(isinstance(each, Iterable) for each in listed)
        found = [_band(each, bands) for each in ([listed] if is_pair else listed)]
    require(bool(found), "bands", _ALLOWED, bands)
    return found


_ALLOWED = 'a list of (low, high) in hertz or of names, such as [(2.4e9, 2.5e9), "lte-b20"]'


def _band(given: Any, bands: Any) -> Band:
    if isinstance(given, str):
        return band_named(given)
    edges = floats("bands", given[:2] if isinstance(given, Band) else given)
    if edges.shape not in ((), (2,)) or not 1e3 <= edges.flat[0] <= edges.flat[-1] < math.inf:
        raise ValueError(must_be("bands", _ALLOWED, bands))
    name = given.name if isinstance(given, Band) else ""
    return Band(float(edges.flat[0]), float(edges.flat[-1]), name)
