"""Common metals and substrates, at their nominal values."""

import cmath
import math
import re
from collections.abc import Mapping
from types import MappingProxyType

from ._arguments.checks import must_be, real, require

# In S/m, at 0 Hz and room temperature. The models add the skin effect. Nickel and plain steel are
# missing: they are magnetic, and the models' metal is not.
METALS = MappingProxyType(
    {
        "perfect": math.inf,
        "silver": 6.2e7,
        "copper": 5.8e7,
        "gold": 4.1e7,
        "aluminium": 3.8e7,
        "brass": 1.5e7,
        "tin": 8.7e6,
        "stainless": 1.4e6,
    }
)
# (eps_r, tan_delta). For a laminate it is the maker's value for design, not that for the process.
SUBSTRATES = MappingProxyType(
    {
        "air": (1.0, 0.0),
        "foam": (1.05, 0.0002),
        "ptfe": (2.1, 0.0002),
        "rt5880": (2.2, 0.0009),
        "ro3003": (3.0, 0.001),
        "ro4003c": (3.55, 0.0027),
        "ro4350b": (3.66, 0.0037),
        "fr4": (4.4, 0.02),
        "alumina": (9.8, 0.0001),
    }
)
# The frequency in hertz at which each substrate has those values. Air has them at any.
STATED_AT = MappingProxyType(
    {name: 10e9 for name in SUBSTRATES if name != "air"} | {"foam": 2.5e9, "fr4": 1e9}
)
_OTHER_NAMES = {
    "pec": "perfect",
    "ag": "silver",
    "cu": "copper",
    "au": "gold",
    "al": "aluminium",
    "aluminum": "aluminium",
    "stainlesssteel": "stainless",
    "vacuum": "air",
    "teflon": "ptfe",
    "5880": "rt5880",
    "duroid5880": "rt5880",
    "rtduroid5880": "rt5880",
    "ro4003": "ro4003c",
    "4003c": "ro4003c",
    "ro4350": "ro4350b",
    "4350b": "ro4350b",
}


def metal(name: str) -> dict[str, float]:
    """Looks up a metal.

    Args:
        name: one of `METALS`, or a symbol such as "Cu", in any case.

    Returns:
        An antenna's argument `conductivity` in S/m, to pass with `**`.

    Examples:
        >>> import pifa_fast as pf
        >>> pf.materials.metal("copper")
        {'conductivity': 58000000.0}
    """
    return {"conductivity": METALS[_key("metal", name, METALS)]}


def substrate(name: str, frequency: float | None = None) -> dict[str, float]:
    """Looks up a substrate.

    Args:
        name: one of `SUBSTRATES`. Case, spaces and hyphens do not matter.
        frequency: in hertz. The values are then moved there from where they are stated, by the
            model of Djordjevic and Sarkar. By default they are the stated ones.

    Returns:
        An antenna's arguments `eps_r` and `tan_delta`, to pass with `**`.

    Examples:
        >>> import pifa_fast as pf
        >>> pf.materials.substrate("FR-4")
        {'eps_r': 4.4, 'tan_delta': 0.02}
        >>> round(pf.materials.substrate("FR-4", frequency=5.5e9)["eps_r"], 2)
        4.3
    """
    eps_r, tan_delta = SUBSTRATES[_key("substrate", name, SUBSTRATES)]
    if frequency is not None:
        hertz = real("frequency", frequency)
        require(1 <= hertz < math.inf, "frequency", "in hertz, and finite", hertz)
        eps_r, tan_delta = _moved(eps_r, tan_delta, stated_at(name) or hertz, hertz)
    return {"eps_r": eps_r, "tan_delta": tan_delta}


def stated_at(name: str) -> float | None:
    """Tells at which frequency a substrate has its listed values.

    Args:
        name: as for `substrate`.

    Returns:
        Hertz, or None if they hold at any frequency.
    """
    return STATED_AT.get(_key("substrate", name, SUBSTRATES))


def _moved(eps_r: float, tan_delta: float, stated: float, hertz: float) -> tuple[float, float]:
    """ε = ε_∞ + Δ·ln((f₂ + jf)/(f₁ + jf)), with f₁ = 1 kHz and f₂ = 1 THz, as a `Block` has it."""
    given, wanted = (cmath.log(complex(1e12, f) / complex(1e3, f)) for f in (stated, hertz))
    relative = complex(1, -tan_delta) - tan_delta / given.imag * (wanted - given)
    return eps_r * relative.real, abs(relative.imag) / relative.real


def _key(what: str, name: str, table: Mapping[str, object]) -> str:
    if not isinstance(name, str):
        raise TypeError(must_be(what, "a name", name))
    key = re.sub(r"[\W_]", "", name.lower()).removeprefix("rogers")
    key = _OTHER_NAMES.get(key, key)
    if key not in table:
        raise ValueError(must_be(what, "one of " + ", ".join(table), name))
    return key
