"""The single-mode cavity model."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._arrays import Complexes, Floats
from .._cavity_options import CavityOptions
from .._checks import real, require
from .._engine import CavityEngine, FieldAlgebra, Probe
from ..results import QLimits
from . import algebra, fringing, limits
from .constants import EPS_0, MU_0, wavenumber
from .radiation import RimCurrent
from .shapes import make_mode


@dataclass(frozen=True)
class CavityModel(CavityOptions):
    """`pifa_fast.CavityModel` in pure numpy."""

    _algebra: ClassVar[FieldAlgebra] = algebra

    def _make_engine(self) -> CavityEngine:
        return _Cavity(self)


def q_limits(ka: float) -> QLimits:
    """`pifa_fast.q_limits` in pure Python."""
    ka = real("ka", ka)
    require(0 < ka < math.inf, "ka", "positive and finite", ka)
    cube = 1 / ka / ka / ka
    return QLimits(cube + 1 / ka, cube / 2 + 1 / ka)


class _Cavity:
    def __init__(self, model: CavityOptions) -> None:
        antenna = self.antenna = model.antenna
        limits.check_cavity_options(model)
        limits.check_size(antenna, make_mode(antenna, model.mode, None, 0).wavenumber)

        growth = self.edge_extension = fringing.edge_extension(antenna) if model.fringing else 0.0
        self.mode = make_mode(antenna, model.mode, model.illumination, growth)
        self.rim = self.mode.rim(model.side_slots)
        k = self.mode.wavenumber / math.sqrt(antenna.eps_r)
        if model.fringing:
            eigenmode = make_mode(antenna, model.mode, None, growth)
            k = fringing.resonant_wavenumber(antenna, eigenmode, growth)

        f0 = self.frequency = k / wavenumber(1)
        permittivity = EPS_0 * (self.mode.wavenumber / k) ** 2
        stored = permittivity / (2 * antenna.height) * self.mode.squared_voltage_integral()
        q_radiation = 2 * math.pi * f0 * stored / self._current(f0).power()
        q_dielectric = 1 / antenna.tan_delta if antenna.tan_delta else math.inf
        q_conductor = antenna.height * math.sqrt(math.pi * f0 * MU_0 * antenna.conductivity)
        q = self.q = 1 / (1 / q_radiation + 1 / q_dielectric + 1 / q_conductor)
        self.total_power = 2 * math.pi * f0 * stored / q
        self._resonance = f0, q, q_radiation, q_dielectric, q_conductor, q / q_radiation

    def warnings(self) -> list[str]:
        return limits.range_warnings(self.antenna, self.frequency)

    def resonance(self, probe: Probe | None) -> tuple[float, float, float, float, float, float]:
        limits.check_feed(self.antenna, probe)
        return self._resonance

    def far_field_at(
        self, theta: float, phi: float, frequency: float, probe: Probe | None
    ) -> tuple[complex, complex]:
        e_theta, e_phi = np.empty((), complex), np.empty((), complex)
        self.far_field(np.array(theta), np.array(phi), np.array(frequency), probe, e_theta, e_phi)
        return complex(e_theta), complex(e_phi)

    def far_field(
        self,
        theta: Floats,
        phi: Floats,
        frequency: Floats,
        probe: Probe | None,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self._check(frequency, probe)
        theta, phi = np.broadcast_to(theta, e_theta.shape), np.broadcast_to(phi, e_theta.shape)
        for hertz in np.unique(frequency).tolist():
            here = np.broadcast_to(frequency == hertz, e_theta.shape)
            field = self._current(hertz).field(theta[here], phi[here])
            e_theta[here], e_phi[here] = self._amplitude(hertz, probe) * np.array(field)

    def pattern(
        self,
        theta: Floats,
        phi: Floats,
        frequency: float,
        probe: Probe | None,
        e_theta: Complexes,
        e_phi: Complexes,
    ) -> None:
        self.far_field(theta[:, np.newaxis], phi, np.array(frequency), probe, e_theta, e_phi)

    def radiated_power(self, frequency: Floats, probe: Probe | None, out: Floats) -> None:
        self._check(frequency, probe)
        for index, hertz in np.ndenumerate(frequency):
            out[index] = abs(self._amplitude(hertz, probe)) ** 2 * self._current(hertz).power()

    def peak(self, frequency: float, probe: Probe | None) -> tuple[float, float, float]:
        self._check(frequency, probe)
        current = self._current(frequency)
        power = current.power()
        algebra.require_power(abs(self._amplitude(frequency, probe)) ** 2 * power)
        theta, phi = current.strongest_direction()
        return (
            4 * np.pi * float(current.intensity(np.array(theta), np.array(phi))) / power,
            theta,
            phi,
        )

    def q_limits(self, frequency: float) -> tuple[float, float]:
        self._check(frequency, None)
        return q_limits(wavenumber(frequency) * limits.enclosing_radius(self.antenna))

    def impedance(self, probe: Probe, frequency: Floats, out: Complexes) -> None:
        self._check(frequency, probe)
        out[...] = self._voltage(probe) ** 2 * self._unit_impedance(frequency)

    def impedance_map(
        self, x: Floats, y: Floats, frequency: float, probe_radius: float, out: Complexes
    ) -> None:
        self._check(frequency, None)
        require(0 < probe_radius < math.inf, "probe_radius", "positive and finite", probe_radius)
        x, y = np.meshgrid(x, y, indexing="ij")
        inside = limits.on_plate(self.antenna, x, y)
        out[...] = complex(np.nan, np.nan)
        out[inside] = self.mode.voltage(x[inside], y[inside]) ** 2 * self._unit_impedance(frequency)

    def _check(self, frequency: Floats | float, probe: Probe | None) -> None:
        limits.check_feed(self.antenna, probe)
        limits.check_frequency(self.antenna, frequency)

    def _current(self, frequency: float) -> RimCurrent:
        return RimCurrent(self.rim, self.mode.wavenumber, wavenumber(frequency))

    def _voltage(self, probe: Probe) -> float:
        return float(self.mode.voltage(np.array(probe[0]), np.array(probe[1])))

    def _unit_impedance(self, frequency: Floats | float) -> Complexes:
        """Z where V = 1."""
        detuning = frequency / self.frequency - self.frequency / frequency
        return np.asarray(1 / (2 * self.total_power * (1 + 1j * self.q * detuning)), complex)

    def _amplitude(self, frequency: float, probe: Probe | None) -> complex:
        """One ampere raises the feed point to Z volts, and so the mode to Z/V(feed)."""
        return self._voltage(probe) * complex(self._unit_impedance(frequency)) if probe else 1
