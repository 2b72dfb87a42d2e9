"""Far fields with their gains and polarization, each computed when first asked for."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypeAlias

import numpy as np

from .. import _core
from .._arguments.checks import real, require
from .._arguments.ndarrays import Complexes, Floats, allocate, spread, unwrap
from .._engines.protocols import FieldAlgebra
from ..antenna import Feed
from ..results import Peak
from .source import Source, plane_angles

Component: TypeAlias = Literal["e_theta", "e_phi", "co", "cross", "rhcp", "lhcp"]

HALF_POWER_DB = 10 * math.log10(2)


class _NoFeedError(ValueError, AttributeError):
    """`hasattr` can still ask whether a field has a realized gain."""


def _gain_of(component: Component, *, realized: bool = False) -> cached_property[Floats]:
    def in_dbi(self: Radiation) -> Floats:
        power = self._driving_power if realized else self._spent_power
        return self._partial_dbi(getattr(self, component), power)

    in_dbi.__doc__ = f"The partial {'realized ' * realized}gain of `{component}`, in dBi."
    return cached_property(in_dbi)


@dataclass(frozen=True, eq=False, repr=False)
class Radiation:
    """A source's far field in some directions, as `Model.radiation` returns it.

    Values are linear, and components are complex volts. Names that end in `_db` are decibels
    (over 1 V for a component). Names that end in `_dbi` are directivity or gain over isotropic;
    for a component, its partial directivity, unless the name says gain.

    Attributes:
        model: the `Source` of the field.
        feed: the probe that drives it, or None.
        frequency: in hertz.
        theta: from the z axis, in radians.
        phi: from the x axis toward y, in radians.
        e_theta: the field's θ component, as r·E·e^{jkr} in volts.
        e_phi: its φ component.
        z0: the feed line's impedance in ohms, whose mismatch a realized gain includes.
    """

    model: Source
    feed: Feed | None
    frequency: float
    theta: Floats
    phi: Floats
    e_theta: Complexes
    e_phi: Complexes
    z0: float = field(default=50.0, kw_only=True)

    def __repr__(self) -> str:
        return f"<{type(self).__name__} of shape {self._shape} at {self.frequency:.6g} Hz>"

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return self.model.whole_sphere

    @cached_property
    def radiated_power(self) -> float:
        """The total radiated power in watts. It does not depend on these directions."""
        return self.model.radiated_power(self.frequency, feed=self.feed)

    @cached_property
    def efficiency(self) -> float:
        """The radiated over the accepted power, from 0 to 1."""
        return self.model.efficiency(self.frequency, feed=self.feed)

    @property
    def accepted_power(self) -> float:
        """The power that is radiated or dissipated, in watts."""
        return self.radiated_power / self.efficiency

    @property
    def incident_power(self) -> float:
        """The power of the incident wave, in watts. With no feed, it is all accepted."""
        return self.accepted_power / self._mismatch_factor

    @cached_property
    def directivity(self) -> Floats:
        """The radiation intensity in each direction, over its mean on the whole sphere."""
        return self._directivity(*self._field, self.radiated_power)

    @cached_property
    def gain(self) -> Floats:
        """Directivity times efficiency. Mismatch is not included."""
        return self._directivity(*self._field, self._spent_power)

    @cached_property
    def realized_gain(self) -> Floats:
        """The gain times the accepted over the incident power. It needs a feed."""
        return self._directivity(*self._field, self._driving_power)

    @cached_property
    def axial_ratio(self) -> Floats:
        """1 where circular, inf where linear, NaN where there is no field."""
        (ratio,) = allocate(self._shape, np.float64)
        self._algebra.axial_ratio(*self._field, ratio)
        return unwrap(ratio)

    @property
    def rhcp(self) -> Complexes:
        """The right-hand circularly polarized component, (E_θ + jE_φ)/√2, in volts."""
        return self._circular[0]

    @property
    def lhcp(self) -> Complexes:
        """The left-hand circularly polarized component, (E_θ − jE_φ)/√2, in volts."""
        return self._circular[1]

    @property
    def co(self) -> Complexes:
        """The co-polar component (along y) by Ludwig's third definition, in volts."""
        return self._ludwig3[0]

    @property
    def cross(self) -> Complexes:
        """The cross-polar component (along x) by Ludwig's third definition, in volts."""
        return self._ludwig3[1]

    @cached_property
    def directivity_dbi(self) -> Floats:
        """The directivity in dB over isotropic; −inf where there is no field."""
        return decibels(self.directivity, 10)

    @cached_property
    def gain_dbi(self) -> Floats:
        """The gain in dB over isotropic."""
        return decibels(self.gain, 10)

    @cached_property
    def realized_gain_dbi(self) -> Floats:
        """The realized gain in dB over isotropic. It needs a feed."""
        return decibels(self.realized_gain, 10)

    @cached_property
    def axial_ratio_db(self) -> Floats:
        """The axial ratio in dB: 0 where circular, inf where linear."""
        return decibels(self.axial_ratio, 20)

    @cached_property
    def e_theta_db(self) -> Floats:
        """E_θ in dB over 1 V."""
        return decibels(self.e_theta, 20)

    @cached_property
    def e_theta_dbi(self) -> Floats:
        """The partial directivity of E_θ, in dBi."""
        return self._partial_dbi(self.e_theta)

    @cached_property
    def e_phi_db(self) -> Floats:
        """E_φ in dB over 1 V."""
        return decibels(self.e_phi, 20)

    @cached_property
    def e_phi_dbi(self) -> Floats:
        """The partial directivity of E_φ, in dBi."""
        return self._partial_dbi(self.e_phi)

    @cached_property
    def rhcp_db(self) -> Floats:
        """`rhcp` in dB over 1 V."""
        return decibels(self.rhcp, 20)

    @cached_property
    def rhcp_dbi(self) -> Floats:
        """The partial directivity of `rhcp`, in dBi."""
        return self._partial_dbi(self.rhcp)

    @cached_property
    def lhcp_db(self) -> Floats:
        """`lhcp` in dB over 1 V."""
        return decibels(self.lhcp, 20)

    @cached_property
    def lhcp_dbi(self) -> Floats:
        """The partial directivity of `lhcp`, in dBi."""
        return self._partial_dbi(self.lhcp)

    @cached_property
    def co_db(self) -> Floats:
        """`co` in dB over 1 V."""
        return decibels(self.co, 20)

    @cached_property
    def co_dbi(self) -> Floats:
        """The partial directivity of `co`, in dBi."""
        return self._partial_dbi(self.co)

    @cached_property
    def cross_db(self) -> Floats:
        """`cross` in dB over 1 V."""
        return decibels(self.cross, 20)

    @cached_property
    def cross_dbi(self) -> Floats:
        """The partial directivity of `cross`, in dBi."""
        return self._partial_dbi(self.cross)

    e_theta_gain_dbi = _gain_of("e_theta")
    e_theta_realized_gain_dbi = _gain_of("e_theta", realized=True)
    e_phi_gain_dbi = _gain_of("e_phi")
    e_phi_realized_gain_dbi = _gain_of("e_phi", realized=True)
    co_gain_dbi = _gain_of("co")
    co_realized_gain_dbi = _gain_of("co", realized=True)
    cross_gain_dbi = _gain_of("cross")
    cross_realized_gain_dbi = _gain_of("cross", realized=True)
    rhcp_gain_dbi = _gain_of("rhcp")
    rhcp_realized_gain_dbi = _gain_of("rhcp", realized=True)
    lhcp_gain_dbi = _gain_of("lhcp")
    lhcp_realized_gain_dbi = _gain_of("lhcp", realized=True)

    @cached_property
    def peak(self) -> Peak:
        """The highest of these directions; of equal ones, the nearest to broadside.

        `model.peak()` searches all directions instead.
        """
        return self._peak()

    def _peak(self) -> Peak:
        directivity = np.asarray(self.directivity)
        if np.isnan(directivity).all():
            raise ValueError("a peak needs at least one direction that is not NaN")
        highest = directivity >= np.nanmax(directivity) * (1 - 1e-13)
        theta, phi = (np.broadcast_to(angle, self._shape)[highest] for angle in self._angles)
        best = np.argmax(np.cos(theta))
        value = float(directivity[highest][best])
        return Peak(value, value * self.efficiency, float(theta[best]), float(phi[best]))

    @cached_property
    def _mismatch_factor(self) -> float:
        if not self.feed:
            return 1.0
        ohms = self.model.impedance(self.feed, self.frequency)
        share = 4 * self.z0 * ohms.real / abs(ohms + self.z0) ** 2
        require(share > 0, "the power that the feed accepts", "positive", share)
        return float(share)

    @property
    def _is_fed(self) -> bool:
        return bool(self.feed)

    @property
    def _is_shielded(self) -> bool:
        """Whether it is driven inside a closed enclosure. Its directivity and gains are then 0."""
        return False

    @property
    def _spent_power(self) -> float:
        """The radiated power plus the losses."""
        return 0.0 if self._is_shielded else self.radiated_power / self.efficiency

    @property
    def _driving_power(self) -> float:
        """The radiated power plus the losses and the reflected power."""
        if not self._is_fed:
            raise _NoFeedError("a realized gain needs a feed: give feed= to the model's call")
        return 0.0 if self._is_shielded else self._spent_power / self._mismatch_factor

    @property
    def _algebra(self) -> FieldAlgebra:
        """The reference's models bring their own, and so need no compiled code."""
        return getattr(self.model, "_algebra", _core)

    @property
    def _shape(self) -> tuple[int, ...]:
        return np.shape(self.e_theta)

    @property
    def _angles(self) -> tuple[Floats, Floats]:
        return self.theta, self.phi

    @property
    def _field(self) -> tuple[Complexes, Complexes]:
        return np.asarray(self.e_theta), np.asarray(self.e_phi)

    @cached_property
    def _circular(self) -> tuple[Complexes, Complexes]:
        rhcp, lhcp = allocate(self._shape, np.complex128, 2)
        self._algebra.circular_components(*self._field, rhcp, lhcp)
        return unwrap(rhcp), unwrap(lhcp)

    @cached_property
    def _ludwig3(self) -> tuple[Complexes, Complexes]:
        co, cross = allocate(self._shape, np.complex128, 2)
        self._algebra.ludwig3_components(*self._field, spread(self.phi, self._shape), co, cross)
        return unwrap(co), unwrap(cross)

    def _directivity(self, first: Complexes, second: Complexes, power: float) -> Floats:
        (directivity,) = allocate(self._shape, np.float64)
        self._algebra.directivity(first, second, 1 if self._is_shielded else power, directivity)
        return unwrap(directivity)

    def _partial_dbi(self, component: Complexes, power: float | None = None) -> Floats:
        nothing = np.zeros(self._shape, np.complex128)
        power = self.radiated_power if power is None else power
        return decibels(self._directivity(np.asarray(component), nothing, power), 10)


@dataclass(frozen=True, eq=False, repr=False)
class Cut(Radiation):
    """A `Radiation` along one angle with the other held, as `Pattern.cut` returns it.

    Attributes:
        angle: the one that moves, in radians.
    """

    angle: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Pattern(Radiation):
    """A `Radiation` on the grid of the 1-D axes `theta` and `phi`, indexed [theta, phi].

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> pattern = wifi.solve().pattern(2.45e9)
        >>> print(f"{pattern.realized_gain_dbi.max():.1f} dBi")
        4.0 dBi
    """

    def cut(self, phi: float | None = None, *, theta: float | None = None) -> Cut:
        """Computes the field on a plane or a cone. Its angle need not be on the grid.

        Args:
            phi: in radians, for the plane through the z axis, over the θ axis and its negative.
            theta: in radians, for the cone over the φ axis instead.

        Returns:
            A `Cut`.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> model.pattern(theta=[0, 0.5, 1]).cut(phi=0).angle.tolist()
            [-1.0, -0.5, 0.0, 0.5, 1.0]
        """
        return Cut(**self._cut_fields(phi, theta))

    def beamwidth(self, phi: float, level_db: float = HALF_POWER_DB) -> float:
        """Measures the highest lobe in a plane through the z axis. The grid plays no part.

        On an infinite ground, the horizon ends a lobe that has not fallen so far.

        Args:
            phi: the plane's, in radians.
            level_db: how far below its top the lobe ends. The default is half the power.

        Returns:
            The width in radians.

        Examples:
            >>> import numpy as np
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> print(f"{np.degrees(model.pattern().beamwidth(0, level_db=1)):.0f}°")
            94°
        """
        phi, level_db = real("phi", phi), real("level_db", level_db)
        require(math.isfinite(phi), "phi", "finite", phi)
        require(0 < abs(level_db) < math.inf, "level_db", "finite and not 0", level_db)
        angle = plane_angles(self.whole_sphere, 40)
        power = self._along(angle, phi).directivity
        top = int(np.argmax(power))
        if self.whole_sphere:  # the plane closes on itself, so follow it a whole turn each way
            power = np.roll(power[:-1], -top)
            top, power = power.size, np.concatenate([power, power, power[:1]])
            angle = np.linspace(-2 * np.pi, 2 * np.pi, power.size)
        level = power[top] * 10 ** (-abs(level_db) / 10)
        left, right = (_first_fall(angle[top::way], power[top::way], level) for way in (-1, 1))
        return min(right - left, 2 * math.pi)

    @property
    def _angles(self) -> tuple[Floats, Floats]:
        return self.theta[:, np.newaxis], self.phi

    def _cut_fields(self, phi: float | None, theta: float | None) -> dict[str, Any]:
        if (phi is None) == (theta is None):
            raise ValueError(f"give one of phi and theta, got phi={phi} and theta={theta}")
        if theta is None:
            known = self.theta[np.isfinite(self.theta)]
            both = np.sort(np.concatenate([known, -known]) + 0.0)
            angle = both[np.diff(both, prepend=-np.inf) > 1e-12]
            along = self._along(angle, real("phi", phi))
        else:
            angle = self.phi
            along = self._along(real("theta", theta), angle)
        return vars(along) | {"angle": angle}

    def _along(self, theta: Floats | float, phi: Floats | float) -> Radiation:
        theta, phi = np.array(theta), np.array(phi)
        along = self.model.far_field(theta, phi, self.frequency, feed=self.feed)
        return Radiation(self.model, self.feed, self.frequency, theta, phi, *along, z0=self.z0)


def _first_fall(angle: Floats, power: Floats, level: float) -> float:
    below = np.flatnonzero(power < level)
    if not below.size:
        return float(angle[-1])
    around = [below[0], below[0] - 1]
    return float(np.interp(level, power[around], angle[around]))


def decibels(values: Floats | Complexes, per_decade: float) -> Floats:
    """Returns `per_decade`·log₁₀|values|: 10 is for a power, and 20 for a field."""
    (result,) = allocate(np.shape(values), np.float64)
    with np.errstate(divide="ignore"):
        np.log10(np.abs(values, out=result), out=result)
    result *= per_decade
    return unwrap(result)
