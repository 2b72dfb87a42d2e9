"""The shortcuts to a `Solution` that `Structure` and `Board` share."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments.checks import checked_vswr, collected_warnings, line_impedance, warn, whole
from .._arguments.frequencies import checked_range
from .._arguments.ndarrays import Complexes, Floats
from .._pickles import PicklesItsFields
from ..circuits._circuit import Circuit
from ..circuits._scattering import PORT_OHMS
from ..results import Currents, Match, Peak, PowerBudget
from ..solutions._beams import Polarization
from ..solutions._solver import Solver
from ..solutions._survey import MatchSurvey, Meshes, followed_matches
from ..solutions.multiport import MultiPort
from ..solutions.solution import deferred
from ._solver import StructureSolver


@dataclass(frozen=True)
class MeshedMultiPort(PicklesItsFields, MultiPort):
    """Immutable, picklable and safe to share between threads.

    A weight is the wave incident on a 50 Ω feed, and carries |weight|²/2 watts. `frequency=None`
    means the first feed's lowest match.
    """

    if TYPE_CHECKING:  # set by _build, and no fields of the dataclass

        @property
        def _engine(self) -> _core.Structure: ...
        @property
        def structure(self) -> Any: ...
        @property
        def _circuit(self) -> Circuit: ...

    @abstractmethod
    def _build(self) -> None: ...

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        with collected_warnings():
            self._build()

    def __len__(self) -> int:
        return len(self._circuit.feeds)

    def __bool__(self) -> bool:
        return True

    def impedance(self, frequency: ArrayLike | None = None, *, port: int | None = None) -> Any:
        """Computes the input impedance at a feed.

        Args:
            frequency: in hertz, one or an array. By default, the lowest match.
            port: the feed's index, if there are several. The others then have 50 Ω.

        Returns:
            Complex ohms, in the shape of `frequency`.
        """
        index, (solution, hertz) = self._one_feed(port), self._over(frequency)
        return solution.impedance(hertz, port=index)

    def matches(
        self,
        frequency: ArrayLike | None = None,
        z0: float = 50,
        vswr: float = 2,
        *,
        port: int | None = None,
    ) -> list[Match]:
        """Finds each dip of a feed's |S11|, and the band round it.

        Args:
            frequency: the range to search, in hertz: (low, high), or any array that spans it. By
                default it is 0.7 to 1.5 times the feed's lowest match.
            z0: the feed line's impedance, in ohms.
            vswr: where a band ends. A band is followed beyond the range.
            port: the feed's index, if there are several. The others then have 50 Ω.

        Returns:
            A list of `Match`, in rising frequency.
        """
        index, z0, vswr = self._one_feed(port), line_impedance(z0), checked_vswr(vswr)
        if frequency is None:
            survey = self._survey(index)
            frequency = survey.round_about(survey.lowest_match() if index else self._lowest_match)
        return followed_matches(deferred(self, checked_range(frequency)), index, z0, vswr)

    def peak(self, frequency: float | None = None, *, weights: ArrayLike = 1) -> Peak:
        """Finds the greatest directivity.

        Args:
            frequency: in hertz. By default, the lowest match.
            weights: the wave incident on each feed, in √W; or one for all; or many sets, [..., n].

        Returns:
            A `Peak`: the directivity, the gain, and their direction in radians. All are 0 if the
            feed is inside a closed metal enclosure.
        """
        waves = self._weights(weights)
        return self._at(frequency).peak(None, waves)

    def powers(self, frequency: float | None = None, *, weights: ArrayLike = 1) -> PowerBudget:
        """Computes the power budget: what is accepted, radiated and dissipated.

        Args:
            frequency: in hertz. By default, the lowest match.
            weights: the wave incident on each feed, in √W; or one for all; or many sets, [..., n].

        Returns:
            A `PowerBudget`, in watts.
        """
        return self._at(frequency).powers(None, self._weights(weights))

    def efficiency(self, frequency: ArrayLike | None = None, *, weights: ArrayLike = 1) -> Any:
        """Computes the radiation efficiency: radiated over accepted power, without mismatch.

        Args:
            frequency: in hertz, one or an array. By default, the lowest match.
            weights: the wave incident on each feed, in √W; or one for all; or many sets, [..., n].

        Returns:
            Ratios from 0 to 1, [frequency, ...].
        """
        waves, (solution, hertz) = self._weights(weights), self._over(frequency)
        return solution.efficiency(hertz, waves)

    def total_efficiency(self, frequency: ArrayLike | None = None) -> Floats:
        """Computes each feed's total efficiency: the radiated over the incident power.

        The other feeds have 50 Ω. What they take counts as lost, and so does the mismatch.

        Args:
            frequency: in hertz, one or an array. By default, the lowest match.

        Returns:
            Ratios from 0 to 1, [frequency, n].
        """
        solution, hertz = self._over(frequency)
        return solution.total_efficiency(hertz)

    def currents(self, frequency: float | None = None, *, weights: ArrayLike = 1) -> Currents:
        """Computes the surface current on every cell of the metal.

        Args:
            frequency: in hertz. By default, the lowest match.
            weights: the wave incident on each feed, in √W; or one for all.

        Returns:
            A `Currents`. An infinite ground has no cells.
        """
        waves = self._weights(weights)
        return self._at(frequency).currents(None, waves)

    def mesh_error(self, frequency: ArrayLike | None = None) -> float:
        """Estimates how far the S-parameters are from those of an infinitely fine mesh.

        It solves a second mesh, so it takes several times as long as the sweep.

        Args:
            frequency: in hertz, one or an array. By default, the lowest match.

        Returns:
            The greatest error of any complex S-parameter against 50 Ω, at those frequencies.
        """
        solution, hertz = self._over(frequency)
        return solution.mesh_error(hertz)

    def unknowns(self, frequency: float | None = None) -> int:
        """Counts the mesh's unknowns. With a frequency given, it solves nothing.

        Args:
            frequency: the highest that the mesh must hold, in hertz. By default, the lowest match.

        Returns:
            Their number. Time and memory grow with its square up to a few thousand, and then
            more slowly.
        """
        return self._engine.unknowns(self._frequency(frequency))

    def steer(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: float | None = None,
        *,
        polarization: Polarization | None = None,
    ) -> Complexes:
        """Finds the weights that steer the beam to each direction, from the embedded patterns.

        Args:
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, the lowest match.
            polarization: "rhcp", "lhcp", "co" or "cross" brings that component of all the feeds'
                fields into phase. By default it is the polarization that they have most of there.

        Returns:
            Complex weights of magnitude 1, [..., n].
        """
        return self._at(frequency).steer(None, theta, phi, polarization=polarization)

    @property
    def _port_places(self) -> Floats:
        return np.array([port._ends.mean(axis=(0, 1))[:2] for port in self.structure.ports])

    def _solver(self, top: float, feed: None = None) -> Solver:
        self._require_feed()
        return StructureSolver(self, top)

    def _one_feed(self, port: int | None) -> int:
        self._require_feed()
        if port is None and len(self) > 1:
            raise ValueError(f"there are {len(self)} feeds: give port=, or use s_parameters")
        return whole("port", port or 0, -len(self), len(self) - 1) % len(self)

    def _require_feed(self) -> None:
        if not len(self):
            raise ValueError("the structure has no port to feed: add a Port with no load")

    def _weights(self, weights: ArrayLike) -> ArrayLike:
        self._require_feed()
        if isinstance(weights, float | int) and 1e5 <= abs(weights) < math.inf:
            warn(f"the weight {weights:g} looks like a frequency: give frequency= by name")
        return super()._weights(weights)

    def _default_frequency(self) -> float:
        return self._lowest_match

    @cached_property
    def _lowest_match(self) -> float:
        return self._survey(0).lowest_match()

    def _survey(self, index: int) -> MatchSurvey:
        return MatchSurvey(Meshes(deferred(self, [1])), index, PORT_OHMS)
