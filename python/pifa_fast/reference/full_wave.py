"""The full-wave model. The core gives it geometry, and no solved number."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from .._arguments.checks import require
from .._arguments.ndarrays import Complexes, Floats
from .._engines.core_antenna import core_full_wave
from .._engines.protocols import FieldAlgebra, FullWaveEngine, Probe
from ..antenna import extent, parts_of
from ..models import full_wave as fast
from ..structures import structure as fast_structure
from . import algebra, limits
from .constants import wavenumber
from .engine import RadiatingEngine, q_limits
from .losses import ResonanceValues
from .radiation import Radiator
from .structure import Structure, moments_on, second_mesh

if TYPE_CHECKING:
    from .moments import Moments

_SCAN_RATIO = 1.01


@dataclass(frozen=True)
class FullWaveModel(fast.FullWaveModel):
    """`pifa_fast.FullWaveModel` in numpy, with the same arguments and calls, on the same mesh."""

    _algebra: ClassVar[FieldAlgebra] = algebra
    _structure_type: ClassVar[type[fast_structure.Structure]] = Structure

    def _make_engine(self) -> FullWaveEngine:
        return FullWaveSolver(self, self.refine)


class FullWaveSolver(RadiatingEngine):
    def __init__(self, model: fast.FullWaveModel, refine: float, top: float = 0) -> None:
        self._model, self._refine, self._top = model, refine, top
        self._mesher = mesher = core_full_wave(model, refine)
        self.whole_sphere = model.ground is not None
        self.warnings, self.feed_warnings = mesher.warnings, mesher.feed_warnings
        self.drawing, self.mesh_frequency = mesher.drawing, mesher.mesh_frequency
        self._latest: tuple[bytes, Moments] | None = None
        self._solve = functools.lru_cache(16)(self._solve_once)
        self.resonance = functools.lru_cache(4)(self._find_resonance)

    def on_mesh_for(self, top: float) -> FullWaveSolver:
        return FullWaveSolver(self._model, self._refine, top)

    def natural_frequency(self) -> float:
        return self.resonance(self._mesher.remote_feed())[0]

    def losses(self, probe: Probe, frequency: float) -> tuple[float, float]:
        moments, _, amperes = self._solve(probe, frequency, frequency)
        return moments.lost_powers(amperes, wavenumber(frequency))

    def unknowns(self, probe: Probe, frequency: float) -> int:
        return self._moments(probe, frequency).size

    def impedance(self, probe: Probe, frequency: Floats, out: Complexes) -> None:
        self._check(frequency, probe)
        for index, hertz in np.ndenumerate(frequency):
            out[index] = self._solve(probe, float(hertz), float(frequency.max()))[1]

    def impedance_map(
        self, x: Floats, y: Floats, frequency: float, probe_radius: float, out: Complexes
    ) -> None:
        limits.check_frequency(self._model.antenna, frequency)
        require(0 < probe_radius < math.inf, "probe_radius", "positive and finite", probe_radius)
        for i, j in np.ndindex(x.size, y.size):
            probe = float(x[i]), float(y[j]), probe_radius
            if not self._mesher.has_room(*probe[:2]):
                out[i, j] = complex(np.nan, np.nan)
            elif self._mesher.is_shorted(probe):
                out[i, j] = 0
            else:
                out[i, j] = self._solve(probe, frequency, frequency)[1]

    def efficiency(self, frequency: float, probe: Probe | None) -> float:
        self._check(frequency, probe)
        moments, _, amperes = self._solve(probe, frequency, frequency)
        radiated = self._current(frequency, probe)[1].power()
        return radiated / (radiated + sum(moments.lost_powers(amperes, wavenumber(frequency))))

    def q_limits(self, frequency: float) -> tuple[float, float]:
        antenna, ground = self._model.antenna, self._model.ground
        limits.check_frequency(antenna, frequency)
        radius = limits.enclosing_radius(antenna)
        if ground:
            half, length = extent(antenna)
            sides = np.ptp([-half, half, *ground.x]), np.ptp([0, length, *ground.y])
            radius = math.hypot(*sides, antenna.height + antenna.thickness) / 2
        return q_limits(wavenumber(frequency) * radius)

    def mesh_error(self, probe: Probe, frequency: Floats) -> float:
        own, other = (np.empty(frequency.shape, complex) for _ in range(2))
        self.impedance(probe, frequency, own)
        finer, factor = second_mesh(self.unknowns(probe, float(frequency.max())))
        second = FullWaveSolver(self._model, self._refine * finer, self._top)
        second.impedance(probe, frequency, other)
        return factor * float(abs(100 / (own + 50) - 100 / (other + 50)).max())

    def currents(self, probe: Probe, frequency: float) -> tuple[Floats, Floats, Complexes]:
        self._check(frequency, probe)
        moments, _, amperes = self._solve(probe, frequency, frequency)
        return moments.cells(amperes)

    def _check(self, frequency: Floats | float, probe: Probe | None) -> None:
        _required(probe)
        limits.check_frequency(self._model.antenna, frequency)

    def _current(self, frequency: float, probe: Probe | None) -> tuple[complex, Radiator]:
        moments, _, amperes = self._solve(probe, frequency, frequency)
        return 1, moments.radiator(amperes, wavenumber(frequency))

    def _moments(self, probe: Probe, highest: float) -> Moments:
        mesh, latest = self._mesher.mesh(probe, max(highest, self._top)), self._latest
        key = mesh["pieces"].tobytes()
        if not latest or latest[0] != key:
            latest = self._latest = key, moments_on(mesh)
        return latest[1]

    def _solve_once(
        self, probe: Probe, frequency: float, highest: float
    ) -> tuple[Moments, complex, Complexes]:
        moments = self._moments(probe, highest)
        return moments, *_fed(moments, wavenumber(frequency))

    def _find_resonance(self, probe: Probe | None) -> ResonanceValues:
        """The first peak of the resistance, on the first mesh or else on one for twice as high."""
        probe, first = _required(probe), self.mesh_frequency(0)
        # Cutouts can lead the current a long way round.
        lowest = first / (12 if parts_of(self._model.antenna)[0] else 3)
        for top in first, 2 * first:
            moments = self._moments(probe, top)
            count = math.ceil(math.log(top / lowest, _SCAN_RATIO))
            scan = wavenumber(top) / _SCAN_RATIO ** np.arange(count)[::-1]
            if peak := _first_peak(moments.reduced(scan[0], scan[-1]), scan):
                break
        else:
            raise ValueError(
                f"this feed's resistance has no peak from {lowest:.3g} to {top:.3g} Hz: "
                "give a frequency"
            )
        k, q = _vertex(lambda k: _fed(moments, k)[0], peak[0], 0.003 / peak[1])
        amperes = _fed(moments, k)[1]
        metal, dielectric = moments.lost_powers(amperes, k)
        powers = moments.radiator(amperes, k).power(), dielectric, metal
        q_radiation, q_dielectric, q_metal = (
            q * sum(powers) / each if each else math.inf for each in powers
        )
        return k / wavenumber(1.0), q, q_radiation, q_dielectric, q_metal, q / q_radiation


def _fed(moments: Moments, k: float) -> tuple[complex, Complexes]:
    """The probe's impedance, and each basis function's current for 1 A into it."""
    ohms = complex(1 / moments.admittance(k)[0, 0])
    return ohms, moments.amperes(k, np.array([ohms]))


def _required(probe: Probe | None) -> Probe:
    if not probe:
        raise ValueError(
            "FullWaveModel needs a feed, since the probe is part of what it solves: "
            "give feed=Feed(x, y)"
        )
    return probe


def _first_peak(ohms: Callable[[float], complex], scan: Floats) -> tuple[float, float] | None:
    """The k and Q of the resistance's lowest peak that has a fifth of the highest one's height."""
    resistance, peaks = np.array([ohms(k).real for k in scan]), []
    inner = resistance[1:-1]
    for k in scan[1:-1][(inner > resistance[:-2]) & (inner >= resistance[2:])].tolist():
        step = _SCAN_RATIO - 1
        for _ in range(6):
            k, q = _vertex(ohms, k, step)
            step = max(step / 4, min(step, 0.003 / q))
        peaks.append((k, q))
    heights = np.array([ohms(k).real for k, _ in peaks])
    return peaks[np.argmax(heights > heights.max() / 5)] if peaks else None


def _vertex(ohms: Callable[[float], complex], k: float, step: float) -> tuple[float, float]:
    """A peak's k and Q. Near it, 1/R is the parabola (1 + 4Q²δ²)/R_peak."""
    below, at, above = (1 / ohms(k * (1 + each)).real for each in (-step, 0, step))
    slope, bend = (above - below) / 2, above + below - 2 * at
    return k * (1 - step * min(max(slope / bend, -1), 1)), math.sqrt(bend / at / 8) / step
