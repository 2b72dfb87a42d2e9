"""An antenna as a network sees it: waves at its feed, and at the ports whose parts are chosen."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arguments.checks import must_be, real, require, warn
from .._arguments.ndarrays import Complexes, Floats
from ..bands import Band
from ..circuits._circuit import PartSite
from ..circuits._scattering import PORT_OHMS, require_one_port
from ..circuits.lumped import Load
from ..solutions.solution import Solution

if TYPE_CHECKING:
    import skrf

_POINTS_A_BAND = 33
_MOST_MEASURED_POINTS = 401  # in a band
_LARGEST_STEP = 0.3  # of a measured S11, between its points
_MOST_NOISE, _FEWEST_FOR_NOISE = 0.1, 50
_MOST_REFLECTED = 1 - 1e-6
_LONGEST_DELAY = 1.5  # periods, there and back, where the antenna reflects nearly all


class Waves(NamedTuple):
    """The feed is port 0. For incident waves a, a†·radiation·a of the power |a|² is radiated."""

    hertz: Floats
    z0: Floats
    s: Complexes
    radiation: Complexes


class Antenna(ABC):
    """One corner. Its `loads` are those that its sites hold now."""

    z0: float = PORT_OHMS
    sites: Sequence[PartSite] = ()
    loads: Sequence[Load] = ()
    solution: Solution | None = None
    measurement: skrf.Network | None = None
    feed_port = 0

    @property
    @abstractmethod
    def sweep(self) -> Floats: ...

    @abstractmethod
    def scattering(self, hertz: Floats) -> Complexes: ...

    @abstractmethod
    def radiation(self, hertz: Floats) -> Complexes: ...

    def points(self, band: Band) -> Floats:
        return np.linspace(band.low, band.high, _POINTS_A_BAND if band.low < band.high else 1)

    def waves(self, hertz: Floats, with_radiation: bool = True) -> Waves:
        s = self.scattering(hertz)
        radiation = self.radiation(hertz) if with_radiation else np.full_like(s, np.nan)
        return Waves(hertz, np.full(hertz.shape, self.z0), s, radiation)


class SolvedAntenna(Antenna):
    """Its other feeds keep their lines and networks. A network at its own feed is left out."""

    solution: Solution

    def __init__(self, solution: Solution, feed: int, sites: Sequence[PartSite] = ()) -> None:
        self.feed_port = solution._circuit.feeds[solution._feed_index(feed)]
        self.solution = solution.with_circuit(networks={self.feed_port: None})
        self.z0, self.sites = solution.z0, sites
        ports = [site.port for site in sites if site.port is not None]
        self.loads = [solution.loads[port] for port in ports]
        self._opened = self.solution.with_circuit(dict.fromkeys(ports))
        self._kept = [self._opened._circuit.feeds.index(port) for port in (self.feed_port, *ports)]

    @property
    def sweep(self) -> Floats:
        return self.solution.frequencies

    def scattering(self, hertz: Floats) -> Complexes:
        return self._opened.s_parameters(hertz)[:, self._kept][:, :, self._kept]

    def radiation(self, hertz: Floats) -> Complexes:
        if not self.sites:  # which spares an array the overlaps of all its patterns
            return self._opened.total_efficiency(hertz)[:, self._kept, np.newaxis].astype(complex)
        return self._opened._radiation(hertz)[:, self._kept][:, :, self._kept]


class MeasuredAntenna(Antenna):
    def __init__(self, network: skrf.Network, efficiency: Any = None) -> None:
        self.measurement, self._reflection = network, SampledReflection("the antenna", network)
        self._efficiency: float | Callable[[Floats], Any] = 1 if efficiency is None else efficiency
        self._warn_of_cable()

    @property
    def sweep(self) -> Floats:
        return self._reflection.hertz

    def points(self, band: Band) -> Floats:
        known, even = self.sweep, super().points(band)
        self._reflection.check_for(band)
        within = known[(known > band.low) & (known < band.high)]
        return np.union1d(even, within[:: 1 + within.size // _MOST_MEASURED_POINTS])

    def scattering(self, hertz: Floats) -> Complexes:
        return self._reflection.at(hertz)[:, np.newaxis, np.newaxis]

    def radiation(self, hertz: Floats) -> Complexes:
        given = self._efficiency
        share = np.asarray(given(hertz) if callable(given) else real("efficiency", given), float)
        fits = share.shape in ((), hertz.shape) and ((share > 0) & (share <= 1)).all()
        require(bool(fits), "efficiency", "above 0 and at most 1", given)
        accepted = 1 - abs(self._reflection.at(hertz)) ** 2
        return np.asarray(share * accepted, complex)[:, np.newaxis, np.newaxis]

    def _warn_of_cable(self) -> None:
        """A bare antenna's phase turns slowly wherever it reflects nearly all."""
        hertz, s11 = self._reflection.hertz, self._reflection.s11
        is_far = np.minimum(abs(s11[1:]), abs(s11[:-1])) > max(0.9 * abs(s11).max(), 0.7)
        if is_far.sum() < 4 or abs(s11).min() > 0.7:  # or no resonance tells near from far
            return
        turns = -np.angle(s11[1:] * s11[:-1].conj()) / (2 * np.pi)
        delay = np.percentile((turns / np.diff(hertz))[is_far], 25)
        if delay * hertz.mean() > _LONGEST_DELAY and np.ptp(hertz) > 0.15 * hertz.mean():
            warn(
                f"the measurement seems to hold a cable of about {5e8 * delay:.2g} ns, one way. "
                "The parts hold only where the analyser was calibrated: remove the cable first, "
                "as diagnose and the command fix do"
            )


class SampledReflection:
    """A scikit-rf one-port against 50 Ω, as a cubic spline that stays passive."""

    def __init__(self, name: str, network: skrf.Network) -> None:
        require_one_port(name, network)
        own: Any = network
        if (own.z0 != PORT_OHMS).any():
            own = own.copy()
            own.renormalize(PORT_OHMS)
        hertz, kept = np.unique(own.f, return_index=True)
        self.name, self.hertz, self.s11 = name, hertz[hertz > 0], own.s[kept[hertz > 0], 0, 0]
        if not (self.hertz.size and np.isfinite(self.s11).all()):
            raise ValueError(must_be(f"S11 of {name}", "one or more finite numbers", own.s.ravel()))

    def __getstate__(self) -> dict[str, Any]:
        """Less scipy's spline, which another version may not open."""
        return {"name": self.name, "hertz": self.hertz, "s11": self.s11}

    def check_for(self, band: Band) -> None:
        hertz = self.hertz
        if band.low < hertz[0] * (1 - 1e-9) or band.high > hertz[-1] * (1 + 1e-9):
            raise ValueError(
                f"{self.name} is known from {Band(hertz[0], hertz[-1]).label}, which leaves out "
                f"some of the band {band._replace(name='').label}"
            )
        first = max(int(np.searchsorted(hertz, band.low * (1 + 1e-9))) - 1, 0)
        used = self.s11[first : np.searchsorted(hertz, band.high * (1 - 1e-9)) + 1]
        if abs(np.diff(used)).max(initial=0) > _LARGEST_STEP:
            warn(f"{self.name} has too few frequencies in {band.label} to follow its S11")
        if abs(used).max(initial=0) >= 1:
            warn(
                f"|S11| of {self.name} reaches {abs(used).max():.4g} in {band.label}, so no power "
                "enters it there: the calibration may be off"
            )
        elif (doubt := 4 * self._noise / (1 - abs(used).max(initial=0) ** 2)) > _MOST_NOISE:
            warn(
                f"the noise in S11 of {self.name} is {100 * doubt:.0f} % of the power that enters "
                f"it in {band.label}, and makes the worst case look worse: average more sweeps"
            )

    def at(self, hertz: Floats) -> Complexes:
        s11 = self._spline(hertz.clip(self.hertz[0], self.hertz[-1]))
        return np.asarray(s11 * _MOST_REFLECTED / np.maximum(abs(s11), _MOST_REFLECTED))

    @cached_property
    def _noise(self) -> float:
        """The deviation of each part of S11. A smooth curve has next to no sixth differences."""
        if self.s11.size < _FEWEST_FOR_NOISE:
            return 0.0
        return float(np.median(abs(np.diff(self.s11, 6))) / math.sqrt(924 * math.log(4)))

    @cached_property
    def _spline(self) -> Any:
        from scipy.interpolate import make_interp_spline

        return make_interp_spline(self.hertz, self.s11, k=min(3, self.hertz.size - 1))
