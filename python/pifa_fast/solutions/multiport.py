"""Shortcuts to the `Solution` of whatever has several ports: an array, a board or a structure."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import line_impedance, positive, whole
from .._arguments.frequencies import ends_of
from .._arguments.ndarrays import Complexes, Floats, directions, floats
from ..circuits._scattering import PORT_OHMS, network_of
from ..fields.array_pattern import ArrayPattern, ArrayRadiation
from ..fields.source import FieldPair
from ._beams import Polarization
from ._solver import Solver
from ._weights import checked_waves, unit_wave
from .solution import Solution, deferred, solved

if TYPE_CHECKING:
    import skrf


class MultiPort(ABC):
    """Each call makes a `Solution` for its own frequencies, and asks that.

    A weight is the wave incident on a 50 Ω port, and carries |weight|²/2 watts.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @property
    @abstractmethod
    def whole_sphere(self) -> bool: ...

    @abstractmethod
    def steer(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: float | None = None,
        *,
        polarization: Polarization | None = None,
    ) -> Complexes: ...

    @abstractmethod
    def _default_frequency(self) -> float: ...

    @abstractmethod
    def _solver(self, top: float, feed: None = None) -> Solver: ...

    def solve(self, band: ArrayLike, *, executor: Any = None) -> Solution:
        """Solves the ports and the fields over a band, on one mesh.

        Args:
            band: in hertz: (low, high), one frequency, or all those of a sweep. Or the name of
                a band, such as "wifi-2.4", or a list of names, from edge to edge.
            executor: solves the sub-bands of a full-wave solve side by side: any
                `concurrent.futures.Executor`, or a Dask `Client`. The results are the same.

        Returns:
            A `Solution`, with its S-parameters, matches, efficiency and patterns.
        """
        return solved(self, band, None, executor)

    def excitation(
        self, weights: ArrayLike = 1, frequency: float | None = None
    ) -> tuple[Complexes, float]:
        """Checks and completes what drives the array. It solves no coupling.

        Args:
            weights: the wave incident on each port, in √W; or one for all.
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.

        Returns:
            A complex wave for each port, and the frequency in hertz.
        """
        return checked_waves(self._weights(weights), len(self)), self._frequency(frequency)

    def impedance_matrix(self, frequency: ArrayLike | None = None) -> Complexes:
        """Computes each port's voltage for 1 A into each, with the others open.

        Args:
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.

        Returns:
            Complex ohms, [frequency, n, n].
        """
        solution, hertz = self._over(frequency)
        return solution.impedance_matrix(hertz)

    def s_parameters(self, frequency: ArrayLike | None = None, z0: float = PORT_OHMS) -> Complexes:
        """Computes the wave that leaves each port for a unit wave into each.

        Args:
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.
            z0: the lines' impedance, in ohms.

        Returns:
            Complex ratios, [frequency, n, n].

        Examples:
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
            >>> array = pf.Array(wifi.model, wifi.feed, pf.line_positions(4, 0.061))
            >>> array.s_parameters([2.4e9, 2.5e9]).shape
            (2, 4, 4)
        """
        solution, hertz = self._over(frequency)
        return solution.s_parameters(hertz, line_impedance(z0))

    def network(self, frequency: ArrayLike, z0: float = PORT_OHMS) -> skrf.Network:
        """Computes the S-parameters for scikit-rf and `io.write_touchstone`.

        Args:
            frequency: in hertz, in rising order.
            z0: the lines' impedance, in ohms.

        Returns:
            A `skrf.Network` with a port for each element.
        """
        return network_of(self.s_parameters, frequency, z0)

    def reflected_waves(
        self, weights: ArrayLike, frequency: ArrayLike | None = None, z0: float = PORT_OHMS
    ) -> Complexes:
        """Computes the wave that leaves each port while all are driven.

        Args:
            weights: the wave incident on each port, in √W. It may hold many sets, [..., n].
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.
            z0: the lines' impedance, in ohms.

        Returns:
            Complex waves in √W, [frequency, ..., n].
        """
        solution, hertz = self._over(frequency)
        return solution.reflected_waves(hertz, self._weights(weights), z0)

    def active_reflection(
        self, weights: ArrayLike, frequency: ArrayLike | None = None, z0: float = PORT_OHMS
    ) -> Complexes:
        """Computes each port's outgoing over its incident wave while all are driven.

        Args:
            weights: the wave incident on each port, in √W. It may hold many sets, [..., n].
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.
            z0: the lines' impedance, in ohms.

        Returns:
            Complex ratios, [frequency, ..., n]; NaN at a port with no incident wave.
        """
        solution, hertz = self._over(frequency)
        return solution.active_reflection(hertz, self._weights(weights), z0)

    def total_active_reflection(
        self, weights: ArrayLike, frequency: ArrayLike | None = None, z0: float = PORT_OHMS
    ) -> Any:
        """Computes the total active reflection coefficient (TARC) while all ports are driven.

        It is the root of all the outgoing over all the incident power.

        Args:
            weights: the wave incident on each port, in √W. It may hold many sets, [..., n].
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.
            z0: the lines' impedance, in ohms.

        Returns:
            Ratios from 0 to 1, [frequency, ...].
        """
        solution, hertz = self._over(frequency)
        return solution.total_active_reflection(hertz, self._weights(weights), z0)

    def scan_reflection(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: ArrayLike | None = None,
        z0: float = PORT_OHMS,
        *,
        polarization: Polarization | None = None,
    ) -> Complexes:
        """Computes the active reflection with the beam steered to each direction.

        Args:
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.
            z0: the lines' impedance, in ohms.
            polarization: as in `steer`.

        Returns:
            Complex ratios, [frequency, ..., n].
        """
        (solution, hertz), shape = self._over(frequency), directions(theta, phi)[2]
        ratios = np.empty((*hertz.shape, *shape, len(self)), complex)
        for index, each in np.ndenumerate(hertz):
            waves = solution.steer(float(each), theta, phi, polarization=polarization)
            ratios[index] = solution.active_reflection(each, waves, z0)
        return ratios

    def envelope_correlation(self, frequency: ArrayLike | None = None) -> Floats:
        """Computes how alike the ports' embedded patterns are.

        It is |∫E_p*·E_q dΩ|²/(∫|E_p|² dΩ ∫|E_q|² dΩ), over all directions.

        Args:
            frequency: in hertz, one or an array. By default, an `Array`'s resonance, or else the
                lowest match.

        Returns:
            Ratios from 0 (independent) to 1 (the same), [frequency, n, n].
        """
        solution, hertz = self._over(frequency)
        return solution.envelope_correlation(hertz)

    def far_field(
        self,
        weights: ArrayLike,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: float | None = None,
        *,
        out: FieldPair | None = None,
    ) -> FieldPair:
        """Computes the far field in any directions. The angles broadcast.

        Args:
            weights: the wave incident on each port, in √W; or one for all; or many sets, [..., n].
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            (E_θ, E_φ) as r·E·e^{jkr}, in complex volts, [..., directions].
        """
        waves = self._weights(weights)
        return self._at(frequency).far_field(None, theta, phi, waves, out=out)

    def radiation(
        self, weights: ArrayLike, theta: ArrayLike, phi: ArrayLike, frequency: float | None = None
    ) -> ArrayRadiation:
        """Computes the far field in scattered directions, with its gains and polarization.

        Args:
            weights: the wave incident on each port, in √W; or one for all; or many sets, [..., n].
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.

        Returns:
            An `ArrayRadiation`, of the shape to which the angles broadcast, after the sets' axes.
        """
        waves = self._weights(weights)
        return replace(self._at(frequency).radiation(None, theta, phi, waves), array=self)

    def pattern(
        self,
        weights: ArrayLike = 1,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        frequency: float | None = None,
        *,
        out: FieldPair | None = None,
    ) -> ArrayPattern:
        """Computes the far field on the grid of two 1-D axes.

        Args:
            weights: the wave incident on each port, in √W; or one for all; or many sets, [..., n].
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern`, indexed [..., theta, phi].

        Examples:
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
            >>> array = pf.Array(wifi.model, wifi.feed, pf.line_positions(4, 0.061))
            >>> print(f"{array.pattern(frequency=2.45e9).peak.gain_dbi:.1f} dBi")
            9.6 dBi
        """
        waves = self._weights(weights)
        return replace(self._at(frequency).pattern(None, theta, phi, waves, out=out), array=self)

    def radiated_power(self, weights: ArrayLike = 1, frequency: float | None = None) -> Any:
        """Integrates the far field over all directions.

        Args:
            weights: the wave incident on each port, in √W; or one for all; or many sets, [..., n].
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.

        Returns:
            The power in watts, of each set.
        """
        waves = self._weights(weights)
        return self._at(frequency).radiated_power(None, waves)

    def embedded_pattern(
        self,
        element: int,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        frequency: float | None = None,
        *,
        out: FieldPair | None = None,
    ) -> ArrayPattern:
        """Computes the pattern of a unit wave into one port, with 50 Ω on the others.

        Args:
            element: that port's index.
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern`, indexed [theta, phi].
        """
        weights = unit_wave(whole("element", element, -len(self), len(self) - 1), len(self))
        return self.pattern(weights, theta, phi, frequency, out=out)

    def embedded_patterns(
        self,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        frequency: float | None = None,
        *,
        out: FieldPair | None = None,
    ) -> ArrayPattern:
        """Computes the pattern of a unit wave into each port in turn, with 50 Ω on the others.

        Args:
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            frequency: in hertz. By default, an `Array`'s resonance, or else the lowest match.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern` with a beam for each port, indexed [port, theta, phi].
        """
        return replace(self._at(frequency).embedded_patterns(None, theta, phi, out=out), array=self)

    def _frequency(self, frequency: float | None) -> float:
        return positive("frequency", self._default_frequency() if frequency is None else frequency)

    def _at(self, frequency: float | None) -> Solution:
        return deferred(self, [self._frequency(frequency)])

    def _over(self, frequency: ArrayLike | None) -> tuple[Solution, Floats]:
        hertz = floats("frequency", self._default_frequency() if frequency is None else frequency)
        return deferred(self, ends_of(hertz) or [1]), hertz

    def _weights(self, weights: ArrayLike) -> ArrayLike:
        """None is an error here, and not the first feed."""
        return np.array(None) if weights is None else weights
