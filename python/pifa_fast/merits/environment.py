"""How a device is held, and how the waves reach it."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._arguments.checks import must_be, real, require
from .._arguments.ndarrays import Floats, floats

Up: TypeAlias = str | tuple[float, float, float]


@dataclass(frozen=True)
class Environment:
    """Rayleigh fading that is uniform in azimuth and Gaussian in elevation, after Taga.

    By default it is isotropic: the waves come evenly from all sides, in both polarizations alike.

    Args:
        up: the antenna's axis that points to the sky: "+z", "-y" and so on, or a vector.
        xpr_db: the cross-polar ratio, of the vertically over the horizontally polarized power.
        elevation: the waves' mean angle above the horizon, in radians. A pair gives the vertical
            and the horizontal polarization each its own.
        spread: the standard deviation of that angle in radians, or a pair. inf is isotropic.
        snr_db: the mean signal-to-noise ratio that a lossless, matched antenna has in an
            isotropic field of the same power. Only the capacity depends on it.

    Examples:
        >>> import numpy as np
        >>> import pifa_fast as pf
        >>> street = pf.Environment("+y", xpr_db=6, elevation=np.radians(20), spread=np.radians(30))
    """

    up: Up = "+z"
    xpr_db: float = 0.0
    elevation: float | tuple[float, float] = 0.0
    spread: float | tuple[float, float] = math.inf
    snr_db: float = 20.0

    def __post_init__(self) -> None:
        unit_up(self.up)
        for name in ("xpr_db", "snr_db"):
            vars(self)[name] = level = real(name, getattr(self, name))
            require(abs(level) <= 100, name, "from -100 to 100", level)
        elevation, spread = (_pair(name, getattr(self, name)) for name in ("elevation", "spread"))
        is_angle = bool((abs(elevation) <= np.pi / 2).all())
        require(is_angle, "elevation", "in radians, from -π/2 to π/2", self.elevation)
        is_angle = bool(((spread >= 0) & ((spread <= np.pi) | (spread == np.inf))).all())
        require(is_angle, "spread", "in radians, from 0 to π, or inf", self.spread)

    @property
    def _arrivals(self) -> list[tuple[float, float, float]]:
        """For each polarization: its share of the power, its elevation and its spread."""
        vertical = 1 / (1 + 10 ** (-self.xpr_db / 10))
        angles = (_pair("", each).tolist() for each in (self.elevation, self.spread))
        return list(zip((vertical, 1 - vertical), *angles, strict=True))

    @property
    def _field_text(self) -> str:
        ways = dict.fromkeys(
            f"{math.degrees(mean):.3g}° ± {math.degrees(spread):.3g}°"
            if spread < math.inf
            else "any"
            for _, mean, spread in self._arrivals
        )
        if list(ways) == ["any"] and not self.xpr_db:
            return "an isotropic field"
        return (
            f"a field with a cross-polar ratio of {self.xpr_db:g} dB, from "
            f"{' and '.join(ways)} elevation, with {self._up_text} up"
        )

    @property
    def _up_text(self) -> str:
        is_named = isinstance(self.up, str)
        return str(self.up) if is_named else "({:.3g}, {:.3g}, {:.3g})".format(*unit_up(self.up))


def checked_environment(given: Environment | None) -> Environment:
    if not isinstance(given, Environment | None):
        raise TypeError(must_be("environment", "an Environment", given))
    return given or Environment()


def unit_up(up: Any) -> Floats:
    allowed = 'an axis such as "+z" or "-y", or a vector (x, y, z)'
    if isinstance(up, str):
        sign, axis = up.strip()[:-1].replace("−", "-"), up.strip()[-1:].lower()
        require(sign in ("", "+", "-") and axis in ("x", "y", "z"), "up", allowed, up)
        return np.asarray(np.eye(3)["xyz".index(axis)] * (-1 if sign == "-" else 1))
    vector = floats("up", up)
    require(vector.shape == (3,) and bool(0 < np.linalg.norm(vector) < np.inf), "up", allowed, up)
    return np.asarray(vector / np.linalg.norm(vector))


def _pair(name: str, given: Any) -> Floats:
    values = floats(name, given)
    require(values.shape in ((), (2,)), name, "one angle or two", given)
    return np.broadcast_to(values, 2)
