"""The calls of an array, which the core and the reference share."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._engines.protocols import ArrayEngine
from .._helpers import ndarrays
from .._helpers.checks import choice, flag, must_be, require, warn, warn_each, whole
from .._helpers.constants import WAVENUMBER_PER_HERTZ
from .._helpers.ndarrays import Complexes, Floats
from .._helpers.network import line_impedance, network_of
from ..antenna import Feed
from ..array_pattern import ArrayPattern, ArrayRadiation
from ..model import FieldPair, Model, require_model, required_probe
from ..pattern import Radiation
from .ports import PORT_OHMS, CoupledPorts, LonePorts, Ports

if TYPE_CHECKING:
    import skrf

Polarization: TypeAlias = Literal["rhcp", "lhcp", "co", "cross"]

MOST_COUPLED_ELEMENTS = 2048
MOST_ELEMENTS = 65536
_MOST_UNKNOWNS = 8192


@dataclass(frozen=True, eq=False, repr=False, init=False)
class ArrayCalls(ABC):
    """Immutable, picklable and safe to share between threads.

    A weight is the wave incident on a 50 Ω port, and carries |weight|²/2 watts. `frequency=None`
    means the resonance of one element with its feed.
    """

    model: Model
    feed: Feed
    positions: Floats
    rotations: Floats
    coupling: bool
    modes: int | None

    _models: ClassVar[tuple[type[Model], ...]]  # those whose engines this array can use

    def __init__(
        self,
        model: Model,
        feed: Feed,
        positions: ArrayLike,
        rotations: ArrayLike = 0,
        coupling: bool = True,
        modes: int | None = None,
    ) -> None:
        require_model(model)
        if model._needs_feed:
            raise ValueError(
                f"Array takes no {type(model).__name__}: use ModalModel, or element_function for "
                "an element's field"
            )
        coupling = flag("coupling", coupling)
        if coupling and not model._has_coupling:
            raise ValueError(
                f"{type(model).__name__} has no mutual coupling: use ModalModel, or coupling=False"
            )
        positions = _checked_positions(positions, coupling)
        rotations = _checked_rotations(rotations, len(positions))
        modes = None if modes is None else whole("modes", modes, 2, 400)
        given = {"model": model, "feed": feed, "positions": positions, "rotations": rotations}
        self.__setstate__(given | {"coupling": coupling, "modes": modes})
        warn_each(self._engine.warnings())
        model._warn_of_probe(feed.radius)

    @abstractmethod
    def _make_engine(self) -> ArrayEngine: ...

    if TYPE_CHECKING:  # set by __setstate__, and no fields of the dataclass

        @property
        def _engine(self) -> ArrayEngine: ...
        @property
        def _element(self) -> Model: ...

    # A pickle holds the constructor's arguments alone, so that any later release can open it.
    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.positions.flags.writeable = self.rotations.flags.writeable = False
        vars(self)["_element"] = _twin(self.model, self._models)
        engine, ohms = self._element._engine, np.empty((), complex)
        engine.impedance(required_probe(self.feed), np.array(engine.resonance(None)[0]), ohms)
        require(bool(ohms), "feed", "clear of the short, where it drives nothing", self.feed)
        if self.coupling and self.modes:
            count = len(self) * min(self.modes, self._element.mode_count())  # type: ignore[attr-defined]
            allowed = f"at most {_MOST_UNKNOWNS}"
            require(count <= _MOST_UNKNOWNS, "elements times modes", allowed, count)
        vars(self)["_engine"] = self._make_engine()

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        kind = "coupled" if self.coupling else "uncoupled"
        return f"<Array of {len(self)} {kind} elements, each {self.model!r}>"

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return self.model.whole_sphere

    def excitation(
        self, weights: ArrayLike = 1, frequency: float | None = None
    ) -> tuple[Complexes, float]:
        """Checks and completes what drives the array. It solves no coupling.

        Args:
            weights: the wave incident on each port, in √W; or one for all.
            frequency: in hertz. By default, a lone element's resonance.

        Returns:
            A complex wave for each port, and the frequency in hertz.
        """
        return self._waves(weights), self._frequency(frequency)

    def impedance_matrix(self, frequency: ArrayLike | None = None) -> Complexes:
        """Computes each port's voltage for 1 A into each, with the others open.

        Args:
            frequency: in hertz, one or an array. By default, a lone element's resonance.

        Returns:
            Complex ohms, [frequency, n, n].
        """
        return self._each(frequency, (len(self),) * 2, lambda ports: ports.impedance())

    def s_parameters(self, frequency: ArrayLike | None = None, z0: float = PORT_OHMS) -> Complexes:
        """Computes the wave that leaves each port for a unit wave into each.

        Args:
            frequency: in hertz, one or an array. By default, a lone element's resonance.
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
        z0 = line_impedance(z0)
        return self._each(frequency, (len(self),) * 2, lambda ports: ports.scattering(z0))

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
            frequency: in hertz, one or an array. By default, a lone element's resonance.
            z0: the lines' impedance, in ohms.

        Returns:
            Complex waves in √W, [frequency, ..., n].
        """
        waves, z0 = self._waves(weights, many=True), line_impedance(z0)
        return self._each(frequency, waves.shape, lambda ports: ports.reflected(waves, z0))

    def active_reflection(
        self, weights: ArrayLike, frequency: ArrayLike | None = None, z0: float = PORT_OHMS
    ) -> Complexes:
        """Computes each port's outgoing over its incident wave while all are driven.

        Args:
            weights: the wave incident on each port, in √W. It may hold many sets, [..., n].
            frequency: in hertz, one or an array. By default, a lone element's resonance.
            z0: the lines' impedance, in ohms.

        Returns:
            Complex ratios, [frequency, ..., n]; NaN at a port with no incident wave.
        """
        waves, z0 = self._waves(weights, many=True), line_impedance(z0)
        return self._each(frequency, waves.shape, lambda ports: _active(ports, waves, z0))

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
            frequency: in hertz, one or an array. By default, a lone element's resonance.
            z0: the lines' impedance, in ohms.
            polarization: as in `steer`.

        Returns:
            Complex ratios, [frequency, ..., n].
        """
        z0, shape = line_impedance(z0), _directions(theta, phi)[2]

        def scanned(ports: Ports) -> Complexes:
            waves = self.steer(theta, phi, ports.frequency, polarization=polarization)
            return _active(ports, waves, z0)

        return self._each(frequency, (*shape, len(self)), scanned)

    def envelope_correlation(self, frequency: ArrayLike | None = None) -> Floats:
        """Computes how alike the ports' embedded patterns are.

        It is |∫E_p*·E_q dΩ|²/(∫|E_p|² dΩ ∫|E_q|² dΩ), over all directions.

        Args:
            frequency: in hertz, one or an array. By default, a lone element's resonance.

        Returns:
            Ratios from 0 (independent) to 1 (the same), [frequency, n, n].
        """
        allowed = f"at most {MOST_COUPLED_ELEMENTS} for a correlation matrix"
        require(len(self) <= MOST_COUPLED_ELEMENTS, "the number of elements", allowed, len(self))

        def correlation(ports: Ports) -> Floats:
            self._radiating(ports.frequency)
            overlaps = ports.pattern_overlaps()
            roots = np.sqrt(overlaps.diagonal().real)
            return np.asarray((abs(overlaps) / np.outer(roots, roots)) ** 2)

        return np.asarray(self._each(frequency, (len(self),) * 2, correlation, np.float64))

    def steer(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: float | None = None,
        *,
        polarization: Polarization | None = None,
    ) -> Complexes:
        """Finds the weights that turn the beam to each direction, by undoing the path lengths.

        Args:
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, a lone element's resonance.
            polarization: "rhcp", "lhcp", "co" or "cross" also undoes the phase that each
                element's rotation gives that component.

        Returns:
            Complex weights of magnitude 1, [..., n].

        Examples:
            >>> import numpy as np
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
            >>> array = pf.Array(wifi.model, wifi.feed, pf.line_positions(4, 0.061))
            >>> weights = array.steer(np.radians(30), 0, 2.45e9)
            >>> np.angle(weights, deg=True).round()
            array([ 135.,   45.,  -45., -135.])
        """
        frequency = self._frequency(frequency)
        theta, phi, shape = _directions(theta, phi)
        ndarrays.warn_of_directions(theta, phi)
        if not self.whole_sphere:
            _warn_of_low_beam(theta)
        (weights,) = ndarrays.allocate((*shape, len(self)), np.complex128)
        theta, phi = theta[..., np.newaxis], phi[..., np.newaxis]
        x, y = WAVENUMBER_PER_HERTZ * frequency * self.positions.T
        with np.errstate(invalid="ignore"):
            np.exp(-1j * np.sin(theta) * (x * np.cos(phi) + y * np.sin(phi)), out=weights)
        if polarization is not None:
            choice("polarization", polarization, Polarization)
            field = self._element.far_field(theta, phi - self.rotations, frequency, feed=self.feed)
            turned = Radiation(self._element, self.feed, frequency, theta, phi, *field)
            weights *= np.exp(-1j * np.angle(getattr(turned, polarization)))
        return weights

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
            weights: the wave incident on each port, in √W; or one for all.
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, a lone element's resonance.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            (E_θ, E_φ) as r·E·e^{jkr}, in complex volts.
        """
        waves, given = self._waves(weights), {"theta": theta, "phi": phi}
        theta, phi, shape = _directions(theta, phi)
        e_theta, e_phi = ndarrays.field_outputs(out, shape, given)
        ndarrays.warn_of_directions(theta, phi)
        ports = self._ports(self._radiating(frequency))
        theta, phi = ndarrays.spread(theta, shape), ndarrays.spread(phi, shape)
        ports.radiators.far_field(ports.mix(waves), theta, phi, e_theta, e_phi)
        if out is None:
            return ndarrays.unwrap(e_theta), ndarrays.unwrap(e_phi)
        return e_theta, e_phi

    def radiation(
        self, weights: ArrayLike, theta: ArrayLike, phi: ArrayLike, frequency: float | None = None
    ) -> ArrayRadiation:
        """Computes the far field in scattered directions, with what follows from it.

        Args:
            weights: the wave incident on each port, in √W; or one for all.
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            frequency: in hertz. By default, a lone element's resonance.

        Returns:
            An `ArrayRadiation`, of the shape to which the angles broadcast.
        """
        waves, (theta, phi, _) = self._waves(weights), _directions(theta, phi)
        ports = self._ports(self._radiating(frequency))
        field = self.far_field(waves, theta, phi, ports.frequency)
        return ArrayRadiation(*self._result(ports, waves, theta, phi, field))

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
            weights: the wave incident on each port, in √W; or one for all.
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            frequency: in hertz. By default, a lone element's resonance.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern`, indexed [theta, phi].

        Examples:
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
            >>> array = pf.Array(wifi.model, wifi.feed, pf.line_positions(4, 0.061))
            >>> print(f"{array.pattern(frequency=2.45e9).peak.gain_dbi:.1f} dBi")
            9.6 dBi
        """
        waves, given = self._waves(weights), {"theta": theta, "phi": phi}
        theta, phi = ndarrays.sphere_axes(theta, phi)
        e_theta, e_phi = ndarrays.field_outputs(out, (theta.size, phi.size), given)
        ndarrays.warn_of_directions(theta, phi)
        ports = self._ports(self._radiating(frequency))
        ports.radiators.pattern(ports.mix(waves), theta, phi, e_theta, e_phi)
        return ArrayPattern(*self._result(ports, waves, theta, phi, (e_theta, e_phi)))

    def radiated_power(self, weights: ArrayLike = 1, frequency: float | None = None) -> float:
        """Integrates the far field over all directions.

        Args:
            weights: the wave incident on each port, in √W; or one for all.
            frequency: in hertz. By default, a lone element's resonance.

        Returns:
            The power in watts.
        """
        waves, ports = self._waves(weights), self._ports(self._radiating(frequency))
        watts = ports.powers(waves).radiated
        return ports.radiators.power(ports.mix(waves)) if watts is None else watts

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
            frequency: in hertz. By default, a lone element's resonance.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern`, indexed [theta, phi].
        """
        weights = np.zeros(len(self))
        weights[whole("element", element, -len(self), len(self) - 1)] = 1
        return self.pattern(weights, theta, phi, frequency, out=out)

    def _result(
        self, ports: Ports, waves: Complexes, theta: Floats, phi: Floats, field: FieldPair
    ) -> tuple[Any, ...]:
        where = ports.frequency, theta.copy(), phi.copy()
        return self._element, self.feed, *where, *field, self, waves, ports.powers(waves)

    def _frequency(self, frequency: float | None) -> float:
        frequency = self._element._frequency(frequency, self.feed)
        require(0 < frequency < math.inf, "frequency", "positive and finite", frequency)
        return frequency

    def _radiating(self, frequency: float | None) -> float:
        """Far below the resonance, the coupling's power is lost in its rounding."""
        frequency, lowest = self._frequency(frequency), 1e-5 * self._element._frequency(None, None)
        allowed = f"in hertz, and at least {lowest:.3g} for a coupled array's pattern"
        require(frequency >= lowest or not self.coupling, "frequency", allowed, frequency)
        return frequency

    def _ports(self, frequency: float) -> Ports:
        """The latest frequency's is kept."""
        ports: Ports | None = vars(self).get("_latest")
        if ports and ports.frequency == frequency:
            return ports
        ports = vars(self)["_latest"] = None  # its memory is free for the next
        if self.coupling:
            ports = CoupledPorts(frequency, len(self), self._engine.equations(frequency))
        else:
            ports = LonePorts(frequency, len(self), self._element, self.feed, self._engine)
        vars(self)["_latest"] = ports
        return ports

    def _each(
        self,
        frequency: ArrayLike | None,
        shape: tuple[int, ...],
        compute: Callable[[Ports], Any],
        dtype: type = np.complex128,
    ) -> Complexes:
        frequencies = self._element._frequencies(frequency, self.feed)
        checked = [self._frequency(hertz) for hertz in frequencies.ravel().tolist()]
        (result,) = ndarrays.allocate((len(checked), *shape), dtype)
        for index, hertz in enumerate(checked):
            result[index] = compute(self._ports(hertz))
        return result.reshape(*frequencies.shape, *shape)

    def _waves(self, weights: ArrayLike, many: bool = False) -> Complexes:
        waves = np.asarray(weights)
        if waves.dtype.kind not in "fiucb":
            raise TypeError(must_be("weights", "complex numbers", weights))
        if waves.ndim and (waves.shape[-1] != len(self) or (waves.ndim > 1 and not many)):
            raise ValueError(
                f"weights must hold one value for each of the {len(self)} elements, "
                f"got shape {waves.shape}"
            )
        finite = bool(np.isfinite(waves).all()) and not np.any(getattr(weights, "mask", False))
        require(finite, "weights", "finite", weights)
        if waves.ndim == 1 and waves.dtype.kind != "c" and look_like_decibels(waves):
            warn("no weight is above 0, so they look like decibels: a weight is 10**(dB/20)")
        return np.array(np.broadcast_to(waves, waves.shape or len(self)), complex, order="C")


def look_like_decibels(amplitudes: Floats) -> bool:
    """A taper in decibels falls from 0 or below. Real amplitudes that do so are seldom meant."""
    return bool(amplitudes.min() < amplitudes.max() <= 0 and set(amplitudes.tolist()) != {-1, 0})


def _warn_of_low_beam(theta: Floats) -> None:
    """A beam is above the horizon, so here even 2 to 9 look like degrees."""
    size = abs(theta)
    for angle in theta[(size >= 2) & (size <= 9) & (size == size.round())][:1]:
        warn(f"theta holds {angle:g}, which looks like degrees: angles are in radians")


def _active(ports: Ports, waves: Complexes, z0: float) -> Complexes:
    ratio = np.full(waves.shape, complex(math.nan, math.nan))
    with np.errstate(invalid="ignore"):
        np.divide(ports.reflected(waves, z0), waves, out=ratio, where=waves != 0)
    return ratio


def _directions(theta: ArrayLike, phi: ArrayLike) -> tuple[Floats, Floats, tuple[int, ...]]:
    theta, phi = ndarrays.floats("theta", theta), ndarrays.floats("phi", phi)
    return theta, phi, ndarrays.common_shape({"theta": theta, "phi": phi})


def _twin(model: Model, kinds: tuple[type[Model], ...]) -> Model:
    """The same model from the core or from the reference."""
    if isinstance(model, kinds):
        return model
    for kind in kinds:
        if isinstance(model, kind.__bases__):
            return kind(**model.__getstate__())
    raise TypeError(must_be("model", "a ModalModel, CavityModel or LineModel", model))


def _checked_positions(given: ArrayLike, coupling: bool) -> Floats:
    positions = ndarrays.floats("positions", given)
    if positions.ndim != 2 or positions.shape[1] != 2:
        raise ValueError(
            f"positions must have shape (n, 2), a row of x and y for each element, "
            f"got shape {positions.shape}"
        )
    allowed = f"from 1 to {MOST_COUPLED_ELEMENTS}, or to {MOST_ELEMENTS} with coupling=False"
    most = MOST_COUPLED_ELEMENTS if coupling else MOST_ELEMENTS
    require(1 <= len(positions) <= most, "the number of elements", allowed, len(positions))
    return _finite_copy("positions", positions)


def _checked_rotations(given: ArrayLike, count: int) -> Floats:
    rotations = ndarrays.floats("rotations", given)
    if rotations.shape not in ((), (1,), (count,)):
        raise ValueError(
            f"rotations must be one angle, or one for each of the {count} elements, "
            f"got shape {rotations.shape}"
        )
    rotations = _finite_copy("rotations", np.broadcast_to(rotations, count))
    largest = rotations[abs(rotations).argmax()]
    if abs(largest) > ndarrays.LARGEST_LIKELY_RADIANS and not np.any(2 * rotations % 1):
        warn(f"rotations holds {largest:g}, which looks like degrees: angles are in radians")
    return rotations


def _finite_copy(name: str, values: Floats) -> Floats:
    finite = (abs(values) <= 1e12).reshape(len(values), -1).all(axis=1)
    first = finite.argmin()
    require(
        bool(finite.all()), f"{name}[{first}]", "finite (-1e12 to 1e12)", values[first].tolist()
    )
    return values.copy()
