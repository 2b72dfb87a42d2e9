"""The calls that every model answers: arguments, broadcasting and results, but no physics."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import ndarrays
from .._arguments.checks import (
    checked_vswr,
    collected_warnings,
    line_impedance,
    must_be,
    real,
    warn,
    warn_each,
)
from .._arguments.frequencies import ROUND_THE_RESONANCE, checked_range
from .._arguments.ndarrays import Complexes, Floats, Many
from .._engines.protocols import Engine, FieldAlgebra, Probe, Shortcut
from .._pickles import PicklesItsFields
from ..antenna import (
    DEFAULT_PROBE_RADIUS,
    Antenna,
    Feed,
    extent,
    probe_of,
    require_antenna,
    require_plain_plate,
    required_probe,
)
from ..circuits._scattering import network_of
from ..fields.pattern import Pattern, Radiation
from ..fields.source import FieldPair
from ..results import Match, Peak, QLimits, Resonance
from ..solutions._solver import Solver
from ..solutions._survey import followed_matches
from ..solutions.solution import Solution, deferred, solved
from ._solver import ModelSolver

if TYPE_CHECKING:
    import skrf

_NEAR_THE_RESONANCE = 1.25  # as a ratio of frequencies


@dataclass(frozen=True)
class Model(PicklesItsFields, ABC):
    """Immutable, picklable and safe to share between threads.

    `frequency=None` means the model's resonance. A far field is r·E·e^{jkr} in volts: with no
    `feed`, that of the mode at 1 V; with one, that of 1 A into the probe. `FullWaveModel` has no
    such mode, and needs the feed.
    """

    antenna: Antenna

    _algebra: ClassVar[FieldAlgebra] = _core
    _has_probe: ClassVar[bool] = False  # with its radius, and the loop through it at any frequency
    _has_coupling: ClassVar[bool] = False  # to its copies in an array
    _needs_feed: ClassVar[bool] = False  # having no resonance or field without one
    _takes_any_plate: ClassVar[bool] = False  # with cutouts, pins, or no shorting strip

    def __post_init__(self) -> None:
        require_antenna(self.antenna)
        if not self._takes_any_plate:
            require_plain_plate(self.antenna, type(self).__name__)
        self._check_options()
        self._solve()
        warn_each(self._range_warnings())

    def _range_warnings(self) -> list[str]:
        return self._engine.warnings()

    @abstractmethod
    def _check_options(self) -> None: ...

    @abstractmethod
    def _make_engine(self) -> Engine: ...

    def _warn_of_use(self, frequency: Floats | float, feed: Feed | None) -> None:
        """A model adds the feeds and frequencies for which its response does not hold."""
        if feed:
            self._warn_of_probe(feed.radius)

    def _warn_of_match(self, feed: Feed, frequency: float, z0: float) -> None:
        """Warns that a return loss is in doubt, in a model that can tell."""

    def _warn_of_probe(self, radius: float) -> None:
        half, length = extent(self.antenna)
        matters = self._has_probe or radius != DEFAULT_PROBE_RADIUS
        if matters and (radius > half or 2 * radius > length):
            warn(
                f"a probe of radius {radius:.3g} m is wider than the plate, which is "
                f"{length:.3g} by {2 * half:.3g} m"
            )

    def _warn_of_efficiency(self, frequency: float) -> None:
        """Warns far from the resonance, if the efficiency is the resonance's at any frequency."""
        resonance = self.resonance()
        ratio = max(frequency / resonance.frequency, resonance.frequency / frequency)
        if resonance.efficiency < 1 and ratio > _NEAR_THE_RESONANCE:
            warn(
                f"the efficiency and the gain take the losses of the resonance, at "
                f"{resonance.frequency:.4g} Hz, and do not hold this far from it: use the modal "
                "model with a feed"
            )

    if TYPE_CHECKING:  # set by _solve, and no fields of the dataclass

        @property
        def _engine(self) -> Engine: ...
        @property
        def _shortcut(self) -> Shortcut: ...
        @property
        def _sound_use(self) -> tuple[Feed, object, float, Probe] | None:
            """The latest feed and frequency that gave no warning: as given, and for the engine."""

    def _solve(self) -> None:
        object.__setattr__(self, "_engine", self._make_engine())
        shortcut = self._engine.far_field_shortcut(ndarrays.LARGEST_LIKELY_RADIANS)
        object.__setattr__(self, "_shortcut", shortcut)
        object.__setattr__(self, "_sound_use", None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._solve()

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return self._engine.whole_sphere

    def solve(self, band: ArrayLike, feed: Feed, *, executor: Any = None) -> Solution:
        """Solves the antenna with one feed over a band.

        Args:
            band: in hertz: (low, high), one frequency, or all those of a sweep. Or the name of
                a band, such as "wifi-2.4", or a list of names, from edge to edge.
            feed: where the probe stands.
            executor: solves the sub-bands of a full-wave solve side by side: any
                `concurrent.futures.Executor`, or a Dask `Client`. The results are the same.

        Returns:
            A `Solution`, with its impedance, matches, efficiency and patterns.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> solution = model.solve((2.2e9, 2.6e9), pf.Feed(0, 0.007))
            >>> print(f"{pf.return_loss_db(solution.impedance(2.4e9)):.1f} dB")
            14.2 dB
        """
        required_probe(feed)
        return solved(self, band, feed, executor)

    def resonance(self, feed: Feed | None = None) -> Resonance:
        """Finds the lowest resonance, where the resistance peaks. The match lies a little above.

        Args:
            feed: the probe whose resistance counts. By default it is the plate's own resonance.

        Returns:
            A `Resonance`, with its frequency in hertz, its Q and its efficiency.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> resonance = model.resonance()
            >>> print(f"{resonance.frequency / 1e9:.2f} GHz, {resonance.bandwidth():.1%} wide")
            2.34 GHz, 4.4% wide
        """
        return Resonance(*self._engine.resonance(probe_of(feed)))

    @overload
    def far_field(
        self,
        theta: float,
        phi: float,
        frequency: float | None = None,
        *,
        feed: Feed | None = None,
        out: None = None,
    ) -> tuple[complex, complex]: ...
    @overload
    def far_field(
        self,
        theta: Many,
        phi: ArrayLike,
        frequency: ArrayLike | None = None,
        *,
        feed: Feed | None = None,
        out: FieldPair | None = None,
    ) -> FieldPair: ...
    @overload
    def far_field(
        self,
        theta: ArrayLike,
        phi: Many,
        frequency: ArrayLike | None = None,
        *,
        feed: Feed | None = None,
        out: FieldPair | None = None,
    ) -> FieldPair: ...
    @overload
    def far_field(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: ArrayLike | None = None,
        *,
        feed: Feed | None = None,
        out: FieldPair | None = None,
    ) -> tuple[Any, Any]: ...
    def far_field(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: ArrayLike | None = None,
        *,
        feed: Feed | None = None,
        out: FieldPair | None = None,
    ) -> tuple[Any, Any]:
        """Computes the far field in any directions. The first three arguments broadcast.

        Args:
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz, one or an array. By default, the resonance.
            feed: the probe that drives the antenna with 1 A. By default the mode has 1 V.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            (E_θ, E_φ) as r·E·e^{jkr}, in complex volts. Scalars in give scalars out.

        Examples:
            >>> import numpy as np
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> e_theta, e_phi = model.far_field(np.radians([0, 60, 120]), 0)
            >>> abs(e_phi).round(2)
            array([0.37, 0.16, 0.  ])
        """
        if feed is None:
            if out is None and (field := self._shortcut(theta, phi, frequency, None)):
                return field
        elif out is None and (known := self._sound_use) and known[0] is feed:
            same = known[1] is frequency or (isinstance(frequency, float) and frequency == known[2])
            if same and (field := self._shortcut(theta, phi, known[2], known[3])):
                return field
        return self._far_field(theta, phi, frequency, feed, out)

    def _far_field(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: ArrayLike | None,
        feed: Feed | None,
        out: FieldPair | None,
    ) -> tuple[Any, Any]:
        probe, given_frequency = probe_of(feed), frequency
        if frequency is None:
            frequency = self._engine.resonance(probe)[0]
        if (
            isinstance(theta, float)
            and isinstance(phi, float)
            and isinstance(frequency, float)
            and out is None
        ):
            ndarrays.warn_of_directions(theta, phi)
            field = self._engine.far_field_at(theta, phi, frequency, probe)
            if probe:
                with collected_warnings() as doubts:
                    self._warn_of_use(frequency, feed)
                warn_each(doubts)
                if not doubts:
                    vars(self)["_sound_use"] = feed, given_frequency, frequency, probe
            return field

        given = {"theta": theta, "phi": phi, "frequency": frequency}
        arrays = {name: ndarrays.floats(name, value) for name, value in given.items()}
        shape = ndarrays.common_shape(arrays)
        e_theta, e_phi = ndarrays.field_outputs(out, shape, given)
        theta, phi, frequency = arrays.values()
        ndarrays.warn_of_directions(theta, phi)
        if (
            frequency.size == 1
            and len(shape) == 2
            and (theta.shape, phi.size) == ((shape[0], 1), shape[1])
            and phi.shape[-1:] == shape[1:]
        ):
            self._engine.pattern(
                theta[:, 0], phi.reshape(-1), frequency.item(), probe, e_theta, e_phi
            )
        else:
            theta, phi, frequency = (ndarrays.spread(array, shape) for array in arrays.values())
            self._engine.far_field(theta, phi, frequency, probe, e_theta, e_phi)
        if probe:
            self._warn_of_use(frequency, feed)
        if out is None:
            return ndarrays.unwrap(e_theta), ndarrays.unwrap(e_phi)
        return e_theta, e_phi

    def pattern(
        self,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        frequency: float | None = None,
        *,
        feed: Feed | None = None,
        out: FieldPair | None = None,
        z0: float = 50,
    ) -> Pattern:
        """Computes the far field on the grid of two 1-D axes.

        Args:
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            frequency: in hertz. By default, the resonance.
            feed: the probe that drives the antenna with 1 A. By default the mode has 1 V.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.
            z0: the feed line's impedance in ohms, for the realized gain.

        Returns:
            A `Pattern`, indexed [theta, phi], with directivity, gains and polarization on demand.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> pattern = model.pattern()
            >>> pattern.gain_dbi.shape
            (181, 361)
            >>> print(f"{pattern.gain_dbi[0, 0]:.1f} dBi straight up")
            3.6 dBi straight up
        """
        given, z0 = {"theta": theta, "phi": phi}, line_impedance(z0)
        theta, phi = ndarrays.sphere_axes(theta, phi)
        frequency = self._frequency(frequency, feed)
        e_theta, e_phi = ndarrays.field_outputs(out, (theta.size, phi.size), given)
        ndarrays.warn_of_directions(theta, phi)
        self._engine.pattern(theta, phi, frequency, probe_of(feed), e_theta, e_phi)
        if feed:
            self._warn_of_use(frequency, feed)
        return Pattern(self, feed, frequency, theta.copy(), phi.copy(), e_theta, e_phi, z0=z0)

    def radiation(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: float | None = None,
        *,
        feed: Feed | None = None,
        z0: float = 50,
    ) -> Radiation:
        """Computes the far field in scattered directions, with its gains and polarization.

        Args:
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, the resonance.
            feed: the probe that drives the antenna with 1 A. By default the mode has 1 V.
            z0: the feed line's impedance in ohms, for the realized gain.

        Returns:
            A `Radiation`, of the shape to which the angles broadcast.

        Examples:
            >>> import numpy as np
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> model.radiation(np.radians([0, 80]), np.radians([0, 90])).directivity_dbi.round(1)
            array([3.6, 4. ])
        """
        frequency, z0 = self._frequency(frequency, feed), line_impedance(z0)
        theta, phi = ndarrays.floats("theta", theta), ndarrays.floats("phi", phi)
        e_theta, e_phi = self.far_field(theta, phi, frequency, feed=feed)
        return Radiation(self, feed, frequency, theta.copy(), phi.copy(), e_theta, e_phi, z0=z0)

    @overload
    def radiated_power(
        self, frequency: float | None = None, *, feed: Feed | None = None
    ) -> float: ...
    @overload
    def radiated_power(self, frequency: Many, *, feed: Feed | None = None) -> Floats: ...
    def radiated_power(
        self, frequency: ArrayLike | None = None, *, feed: Feed | None = None
    ) -> Any:
        """Integrates the far field over all directions.

        Args:
            frequency: in hertz, one or an array. By default, the resonance.
            feed: the probe that drives the antenna with 1 A. By default the mode has 1 V.

        Returns:
            The power in watts, in the shape of `frequency`.
        """
        frequency = self._frequencies(frequency, feed)
        (power,) = ndarrays.allocate(frequency.shape, np.float64)
        self._engine.radiated_power(frequency, probe_of(feed), power)
        if feed:
            self._warn_of_use(frequency, feed)
        return ndarrays.unwrap(power)

    def peak(self, frequency: float | None = None, *, feed: Feed | None = None) -> Peak:
        """Finds the greatest directivity; of equal peaks, the nearest to broadside.

        Args:
            frequency: in hertz. By default, the resonance.
            feed: the probe that drives the antenna. By default the field is its mode's.

        Returns:
            A `Peak`: the directivity, the gain, and their direction in radians.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> print(f"{model.peak().directivity_dbi:.1f} dBi")
            4.0 dBi
        """
        frequency = self._frequency(frequency, feed)
        directivity, theta, phi = self._engine.peak(frequency, probe_of(feed))
        return Peak(directivity, directivity * self.efficiency(frequency, feed=feed), theta, phi)

    def efficiency(self, frequency: float | None = None, *, feed: Feed | None = None) -> float:
        """Computes the radiation efficiency: radiated over accepted power, without mismatch.

        With a feed, `ModalModel` and `FullWaveModel` follow the frequency; otherwise it is the
        resonance's.

        Args:
            frequency: in hertz. By default, the resonance.
            feed: the probe that drives the antenna. By default the losses are its mode's.

        Returns:
            A ratio from 0 to 1.
        """
        frequency = self._frequency(frequency, feed)
        efficiency = self._engine.efficiency(frequency, probe_of(feed))
        if feed and not self._has_probe:
            self._warn_of_efficiency(frequency)
        return efficiency

    def q_limits(self, frequency: float | None = None) -> QLimits:
        """Gives the least Q that any antenna of this size can have: the Chu-McLean limit.

        The size is the smallest sphere round the antenna and its ground, or its image in an
        infinite one. `bounds` gives the far tighter limit of the antenna's own space.

        Args:
            frequency: in hertz. By default, the resonance.

        Returns:
            A `QLimits`.
        """
        return QLimits(*self._engine.q_limits(self._own_frequency(frequency)))

    @overload
    def impedance(self, feed: Feed, frequency: float | None = None) -> complex: ...
    @overload
    def impedance(self, feed: Feed, frequency: Many) -> Complexes: ...
    def impedance(self, feed: Feed, frequency: ArrayLike | None = None) -> Any:
        """Computes the input impedance at a feed.

        Args:
            feed: where the probe stands.
            frequency: in hertz, one or an array. By default, the resonance.

        Returns:
            Complex ohms, in the shape of `frequency`.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> feed = pf.Feed(x=0, y=0.007)
            >>> ohms = model.impedance(feed, [2.3e9, 2.4e9, 2.5e9])
            >>> pf.return_loss_db(ohms).round(1)
            array([ 6.3, 14.2,  4. ])
        """
        required_probe(feed)
        frequency = self._frequencies(frequency, feed)
        ohms = self._quiet_impedance(feed, frequency)
        self._warn_of_use(frequency, feed)
        return ndarrays.unwrap(ohms)

    def _quiet_impedance(self, feed: Feed, frequency: Floats) -> Complexes:
        (ohms,) = ndarrays.allocate(frequency.shape, np.complex128)
        self._engine.impedance(required_probe(feed), frequency, ohms)
        return ohms

    def matches(
        self, feed: Feed, frequency: ArrayLike | None = None, z0: float = 50, vswr: float = 2
    ) -> list[Match]:
        """Finds each dip of |S11|, and the band round it.

        Args:
            feed: where the probe stands.
            frequency: the range to search, in hertz: (low, high), or any array that spans it. By
                default it is 0.7 to 1.5 times the first resonance.
            z0: the feed line's impedance, in ohms.
            vswr: where a band ends. A band is followed beyond the range.

        Returns:
            A list of `Match`, in rising frequency.

        Examples:
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
            >>> (match,) = wifi.model.matches(wifi.feed)
            >>> print(f"{match.bandwidth / 1e6:.0f} MHz round {match.frequency / 1e9:.2f} GHz")
            121 MHz round 2.45 GHz
        """
        required_probe(feed)
        z0, vswr = line_impedance(z0), checked_vswr(vswr)
        if frequency is None:
            frequency = np.multiply(ROUND_THE_RESONANCE, self._first_resonance(feed).frequency)
        return followed_matches(deferred(self, checked_range(frequency), feed), 0, z0, vswr)

    def _first_resonance(self, feed: Feed) -> Resonance:
        return self.resonance()

    def _solver(self, top: float, feed: Feed) -> Solver:
        return ModelSolver(self, feed)

    def network(self, feed: Feed, frequency: ArrayLike, z0: float = 50) -> "skrf.Network":
        """Computes S11 for scikit-rf, `plot.s11` and `io.write_touchstone`.

        Args:
            feed: where the probe stands.
            frequency: in hertz, in rising order.
            z0: the feed line's impedance, in ohms.

        Returns:
            A `skrf.Network` with one port.

        Examples:
            >>> import numpy as np
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> model.network(pf.Feed(0, 0.005), np.linspace(2.2e9, 2.6e9, 41)).s.shape
            (41, 1, 1)
        """

        def scattering(hertz: Floats, line: float) -> Complexes:
            ohms = self.impedance(feed, hertz)
            return ((ohms - line) / (ohms + line)).reshape(-1, 1, 1)

        return network_of(scattering, frequency, z0)

    def impedance_map(
        self,
        x: ArrayLike,
        y: ArrayLike,
        frequency: float | None = None,
        *,
        probe_radius: float = DEFAULT_PROBE_RADIUS,
        out: Complexes | None = None,
    ) -> Complexes:
        """Computes the impedance for a feed at each point of a grid on the plate.

        Args:
            x: a 1-D axis along the short, in metres.
            y: a 1-D axis away from the short, in metres.
            frequency: in hertz. By default, the resonance.
            probe_radius: in metres.
            out: a C-contiguous complex128 array to hold the result. By default it is new.

        Returns:
            Complex ohms, indexed [x, y]; NaN off the plate.

        Examples:
            >>> import pifa_fast as pf
            >>> model = pf.ModalModel(pf.RectangularPifa(length=0.028, width=0.04, height=0.003))
            >>> model.impedance_map([0], [0.005, 0.01, 0.03]).real.round()
            array([[ 29., 111.,  nan]])
        """
        given = {"x": x, "y": y}
        x, y = ndarrays.axis("x", x), ndarrays.axis("y", y)
        frequency, probe_radius = self._own_frequency(frequency), real("probe_radius", probe_radius)
        if out is None:
            (ohms,) = ndarrays.allocate((x.size, y.size), np.complex128)
        else:
            ohms = ndarrays.checked_output("out", out, (x.size, y.size), given)
        self._engine.impedance_map(x, y, frequency, probe_radius, ohms)
        self._warn_of_use(frequency, None)
        self._warn_of_probe(probe_radius)
        return ohms

    def _frequency(self, frequency: float | None, feed: Feed | None) -> float:
        if frequency is None:
            return self._engine.resonance(probe_of(feed))[0]
        return real("frequency", frequency)

    def _own_frequency(self, frequency: float | None) -> float:
        """The given or the default frequency, for the calls that take no feed."""
        return self._frequency(frequency, None)

    def _frequencies(self, frequency: ArrayLike | None, feed: Feed | None) -> Floats:
        return ndarrays.floats(
            "frequency", self._frequency(None, feed) if frequency is None else frequency
        )


def require_model(model: Model) -> None:
    """Raises a TypeError for anything but a model."""
    if not isinstance(model, Model):
        raise TypeError(
            must_be("model", "a ModalModel, FullWaveModel, CavityModel or LineModel", model)
        )


def require_model_maker(model: object) -> None:
    """Raises a TypeError for what cannot be called with an antenna."""
    if not callable(model):
        raise TypeError(must_be("model", "a class such as ModalModel, not an instance", model))


def source_and_feed(built: Any) -> tuple[Any, Feed | None]:
    """Returns what a `build` function has made, as a model and its feed or as a whole antenna."""
    parts = tuple(built) if isinstance(built, tuple | list) else (built, None)
    is_fed = len(parts) == 2 and isinstance(parts[0], Model) and isinstance(parts[1], Feed)
    if not is_fed and not (parts[1:] == (None,) and hasattr(parts[0], "s_parameters")):
        allowed = "a model and a feed, or a Structure, a Board, an Array or a Solution"
        raise TypeError(must_be("what build returns", allowed, built))
    return parts[0], parts[1]
