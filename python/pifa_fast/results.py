"""Small results."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ._arguments.checks import checked_vswr
from ._arguments.ndarrays import Complexes, Floats


@dataclass(frozen=True)
class Resonance:
    """What `Model.resonance` returns. A loss that is absent has a Q of inf.

    Attributes:
        frequency: in hertz.
        q: the quality factor. 1/q = 1/q_radiation + 1/q_dielectric + 1/q_conductor.
        q_radiation: the Q if radiation were the only loss.
        q_dielectric: the Q if dielectric loss were the only loss.
        q_conductor: the Q if conductor loss were the only loss.
        efficiency: the radiated over the accepted power, from 0 to 1.
    """

    frequency: float
    q: float
    q_radiation: float
    q_dielectric: float
    q_conductor: float
    efficiency: float

    def bandwidth(self, vswr: float = 2) -> float:
        """Estimates a perfect match's band from the Q. `Solution.matches` finds the real one.

        Args:
            vswr: where the band ends.

        Returns:
            The band as a fraction of `frequency`.
        """
        return q_times_band(checked_vswr(vswr)) / self.q


def q_times_band(vswr: float) -> float:
    """Of a single resonance that is matched at its centre. The band is a fraction of that."""
    return (vswr - 1) / math.sqrt(vswr)


@dataclass(frozen=True)
class Match:
    """A dip of |S11|, as `Solution.matches` returns it.

    Attributes:
        frequency: of the dip's bottom, in hertz.
        return_loss_db: at that frequency. The higher it is, the better the match.
        low: where its band starts, in hertz; NaN if the dip does not reach the VSWR.
        high: where its band ends, likewise.
    """

    frequency: float
    return_loss_db: float
    low: float
    high: float

    @property
    def bandwidth(self) -> float:
        """The band's width in hertz, or 0 if the dip does not reach the VSWR that was asked for."""
        return self.high - self.low if self.high > self.low else 0.0


@dataclass(frozen=True)
class Peak:
    """The strongest direction of a far field. Of many beams, each attribute is an array.

    Attributes:
        directivity: in that direction, as a ratio over isotropic.
        gain: the directivity times the efficiency.
        theta: from the z axis, in radians.
        phi: from the x axis toward y, in radians.
    """

    directivity: float
    gain: float
    theta: float
    phi: float

    @property
    def directivity_dbi(self) -> Any:
        """The directivity in dB over isotropic."""
        return _decibels(self.directivity)

    @property
    def gain_dbi(self) -> Any:
        """The gain in dB over isotropic."""
        return _decibels(self.gain)


@dataclass(frozen=True, eq=False)
class Currents:
    """The cells of a mesh and their surface current, as `currents` returns them.

    A probe, a pin or a via is shown as a tube of cells.

    Attributes:
        frequency: in hertz.
        cells: each cell's corners in metres, [cell, 4, xyz]. A triangle repeats its first.
        areas: in square metres.
        current: the mean over each cell in complex A/m, [cell, xyz], of both its sides together.
    """

    frequency: float
    cells: Floats
    areas: Floats
    current: Complexes

    @property
    def centres(self) -> Floats:
        """Each cell's centroid in metres, [cell, xyz]."""
        first, offsets = self.cells[:, 0], self.cells - self.cells[:, :1]
        corners = np.where(offsets[:, 3].any(axis=1, keepdims=True), 4, 3)
        return np.asarray(first + offsets.sum(axis=1) / corners)

    @property
    def magnitude(self) -> Floats:
        """The magnitude of each cell's current, in A/m."""
        return np.asarray(np.linalg.norm(self.current, axis=1))

    def _but_for_peaks(self, levels: Floats) -> Floats:
        """The cells' levels without the highest 1 % of the area: an edge's current is singular."""
        order = np.argsort(levels)
        count = np.searchsorted(np.cumsum(self.areas[order]), 0.99 * self.areas.sum()) + 1
        return levels[order[:count]]

    def __repr__(self) -> str:
        return f"<Currents on {len(self.cells)} cells at {self.frequency:.6g} Hz>"


@dataclass(frozen=True)
class PowerBudget:
    """Where a structure's power goes, in watts. The last four add up to the accepted power.

    Of many sets of weights, each attribute is an array.

    Attributes:
        incident: of the waves on the feeds.
        accepted: what the feeds do not send back.
        radiated: over all directions.
        metal: lost in sheets and wires.
        dielectric: lost in blocks.
        lumped: lost in loads and matching networks.
    """

    incident: float
    accepted: float
    radiated: float
    metal: float
    dielectric: float
    lumped: float

    @property
    def efficiency(self) -> Any:
        """The radiated over the accepted power, from 0 to 1."""
        spent = self.radiated + self.metal + self.dielectric + self.lumped
        if np.ndim(spent):
            return _ratios(
                np.minimum(self.radiated, spent), spent, np.where(self.incident, 0, np.nan)
            )
        if not spent:
            return 0.0 if self.incident else math.nan
        return min(self.radiated / spent, 1.0)

    @property
    def total_efficiency(self) -> Any:
        """The radiated over the incident power, from 0 to 1."""
        if np.ndim(self.incident):
            return _ratios(self.efficiency * self.accepted, self.incident, math.nan)
        return self.efficiency * self.accepted / self.incident if self.incident else math.nan


class RimVoltage(NamedTuple):
    """The voltage at points on a plate's open edge.

    Attributes:
        distance: along the edge, in metres.
        x: in metres.
        y: in metres.
        voltage: in complex volts.
    """

    distance: Floats
    x: Floats
    y: Floats
    voltage: Complexes


class QLimits(NamedTuple):
    """The least radiation Q inside a sphere, after Chu and McLean.

    Attributes:
        single_mode: for an antenna that radiates one spherical mode, as most small ones do.
        tm_and_te: for one that radiates a TM and a TE mode alike.
    """

    single_mode: float
    tm_and_te: float


class Microstrip(NamedTuple):
    """The parameters of a transmission line. Each is a number or an array.

    Attributes:
        impedance: the characteristic impedance, in ohms.
        eps_effective: the relative permittivity that gives the wave's speed.
    """

    impedance: Any
    eps_effective: Any


def _ratios(part: Any, whole: Any, otherwise: Any) -> Any:
    return np.divide(part, whole, out=np.full(whole.shape, otherwise), where=whole != 0)


def _decibels(ratio: Any) -> Any:
    if np.ndim(ratio):
        with np.errstate(divide="ignore"):
            return 10 * np.log10(ratio)
    return 10 * math.log10(ratio) if ratio else -math.inf
