"""The ports and fields of any antenna over a band, on one mesh."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arguments import ndarrays
from .._arguments.checks import checked_vswr, choice, line_impedance, positive, require, warn, whole
from .._arguments.files import FilePath
from .._arguments.frequencies import checked_band, checked_range, ends_of
from .._arguments.ndarrays import Complexes, Floats
from .._constants import SPEED_OF_LIGHT
from ..antenna import Feed
from ..bands import span_of_names
from ..circuits._circuit import Circuit
from ..circuits._scattering import PORT_OHMS, network_of
from ..circuits.lumped import Load, MatchingNetwork
from ..fields.array_pattern import ArrayPattern, ArrayRadiation, one_beam
from ..fields.source import FieldPair
from ..results import Currents, Match, Peak, PowerBudget
from ._array_source import SolvedArraySource
from ._beams import Polarization, cophasing_weights, searched_peak
from ._many_beams import write_beams
from ._matches import MatchSearch
from ._notebook import notebook_html
from ._ports import Ports, of_each_set, squared_norm
from ._saving import save
from ._solver import Solver
from ._weights import checked_waves, driving_waves

if TYPE_CHECKING:
    import skrf

MOST_COUPLED_ELEMENTS = 2048

_DEFAULT_STEPS = 201
_SLACK = 1e-9  # of a band's ends, for frequencies that were computed


@dataclass(frozen=True, eq=False, repr=False)
class Solution:
    """The ports and fields of an antenna over a band, on one mesh, as any `solve` returns them.

    A result depends on its own frequency alone, and a frequency outside the band is an error.
    A feed is a port with no load, and `len` counts the feeds. A weight is the wave incident on a
    feed's line, and carries |weight|²/2 watts. By default the first feed alone is driven.
    It is immutable, picklable and safe to share between threads.

    Examples:
        >>> import pifa_fast as pf
        >>> plate = pf.RectangularPifa(length=0.028, width=0.04, height=0.003)
        >>> solution = pf.ModalModel(plate).solve((2e9, 3e9), pf.Feed(0, 0.007))
        >>> (match,) = solution.matches()
        >>> gain = solution.pattern(match.frequency).realized_gain_dbi.max()
        >>> print(f"{match.frequency / 1e9:.2f} GHz, {gain:.1f} dBi")
        2.37 GHz, 4.0 dBi
    """

    _solver: Solver
    _circuit: Circuit
    _given: Floats  # the band's ends, or all its frequencies
    _z0: float = PORT_OHMS

    def __len__(self) -> int:
        return self._circuit.count - len(self._circuit.loads)

    def __repr__(self) -> str:
        feeds, (low, high) = f"{len(self)} feed{'s' * (len(self) > 1)}", self.band
        name = type(self._solver.source).__name__
        return f"<Solution of a {name} with {feeds}, from {low:.6g} to {high:.6g} Hz>"

    def _repr_html_(self) -> str:
        return notebook_html(self)

    def __getstate__(self) -> dict[str, Any]:
        """It holds what was solved, and solves that again when it is used."""
        state = {"source": self._solver.source, "feed": self._solver.feed, "z0": self._z0}
        return state | {
            "band": self._given.tolist(),
            "loads": self.loads,
            "networks": self.networks,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        solver = state["source"]._solver(state["band"][-1], state["feed"])
        circuit = Circuit(solver.circuit.count, state["loads"], state["networks"])
        vars(self).update(vars(Solution(solver, circuit, np.array(state["band"]), state["z0"])))

    @property
    def band(self) -> tuple[float, float]:
        """Its lowest and its highest frequency, in hertz."""
        return float(self._given[0]), float(self._given[-1])

    @property
    def frequencies(self) -> Floats:
        """The default sweep in hertz: those that `solve` was given, or 201 between two ends."""
        if self._given.size != 2:
            return self._given.copy()
        return np.linspace(*self._known_band(), _DEFAULT_STEPS)

    @property
    def z0(self) -> float:
        """The impedance of the feeds' lines, in ohms. It is 50 unless `with_circuit` changes it."""
        return self._z0

    @property
    def loads(self) -> dict[int, Load]:
        """Each load, by its port's index."""
        return dict(self._circuit.loads)

    @property
    def networks(self) -> dict[int, MatchingNetwork]:
        """Each matching network, by its port's index."""
        return dict(self._circuit.networks)

    @property
    def model(self) -> Any:
        """What was solved. With a mesh and a changed circuit, it is a new `Structure`."""
        return self._solved[0]

    @property
    def feed(self) -> Feed | None:
        """The probe, if `model` is the model of one plate."""
        return self._solved[1]

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return bool(self._solver.source.whole_sphere)

    @property
    def has_mesh(self) -> bool:
        """Whether it is a full-wave solve, which has `currents`, `unknowns` and `mesh_error`."""
        return self._solver.mesh_frequency < math.inf

    def with_circuit(
        self,
        loads: Mapping[int, Load | None] | None = None,
        networks: Mapping[int, skrf.Network | MatchingNetwork | None] | None = None,
        *,
        z0: float | None = None,
    ) -> Solution:
        """Changes the loads, the matching networks or the lines, with no field solve.

        Ports that are not named keep their parts.

        Args:
            loads: from a port's index to the `Load` that closes it. None makes it a feed.
            networks: from a port's index to the scikit-rf two-port that stands before it, with
                its port 2 toward the antenna. None takes a network away.
            z0: the impedance of all the feeds' lines, in ohms.

        Returns:
            A new `Solution`, which shares this one's fields.

        Examples:
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
            >>> pair = pf.Array(wifi.model, wifi.feed, pf.line_positions(2, 0.061)).solve(2.45e9)
            >>> len(pair), len(pair.with_circuit(loads={1: pf.Load(capacitance=1e-12)}))
            (2, 1)
        """
        circuit = self._circuit.changed(loads, networks)
        allowed = f"at most {MOST_COUPLED_ELEMENTS} for loads and networks"
        fits = circuit.is_bare or circuit.count <= MOST_COUPLED_ELEMENTS
        require(fits, "the number of elements", allowed, circuit.count)
        return Solution(self._solver, circuit, self._given, self._line(z0))

    def over(self, band: ArrayLike, *, executor: Any = None) -> Solution:
        """Solves the same antenna and circuit over another band. A higher one may need a new mesh.

        Args:
            band: in hertz: (low, high), one frequency, or all those of a sweep. Or the name of
                a band, such as "wifi-2.4", or a list of names, from edge to edge.
            executor: solves the sub-bands of a full-wave solve side by side: any
                `concurrent.futures.Executor`, or a Dask `Client`. The results are the same.

        Returns:
            A new `Solution`.
        """
        given = checked_band(span_of_names(band))
        solver = self._solver.holding(given[-1])
        if executor is not None:  # the workers' sub-bands take the place of a solver's own
            solver = solver.source._solver(given[-1], solver.feed)
        solver.solve_band(given[0], given[-1], executor)
        return Solution(solver, self._circuit, given, self._z0)

    def save(self, path: FilePath) -> None:
        """Writes its fields, antenna and circuit to a file, which `io.read_solution` opens.

        Args:
            path: the file to write. Its usual ending is .pifa.
        """
        save(self, path)

    def s_parameters(
        self, frequency: ArrayLike | None = None, z0: float | None = None
    ) -> Complexes:
        """Computes the wave that leaves each feed for a unit wave into each.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.
            z0: the lines' impedance in ohms, if it is not the solution's own.

        Returns:
            Complex ratios, [frequency, n, n].
        """
        z0 = self._line(z0)
        return self._swept(frequency, lambda f: self._solver.scatterings(self._circuit, f, z0))

    def impedance_matrix(self, frequency: ArrayLike | None = None) -> Complexes:
        """Computes each feed's voltage for 1 A into each, with the others open.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.

        Returns:
            Complex ohms, [frequency, n, n].
        """
        return self._swept(frequency, lambda f: self._solver.impedances(self._circuit, f))

    def impedance(self, frequency: ArrayLike | None = None, *, port: int = 0) -> Any:
        """Computes the input impedance of one feed, while the others are closed by their lines.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.
            port: the feed's index.

        Returns:
            Complex ohms, in the shape of `frequency`.
        """
        index = self._feed_index(port)
        return ndarrays.unwrap(self._swept(frequency, lambda f: self._quiet_impedance(index, f)))

    def network(self, frequency: ArrayLike | None = None, z0: float | None = None) -> skrf.Network:
        """Gives the S-parameters to scikit-rf.

        Args:
            frequency: in hertz, in rising order. By default, `frequencies`.
            z0: the lines' impedance in ohms, if it is not the solution's own.

        Returns:
            A `skrf.Network` with a port for each feed.
        """
        hertz = self.frequencies if frequency is None else frequency
        return network_of(self.s_parameters, hertz, self._line(z0))

    def matches(
        self,
        frequency: ArrayLike | None = None,
        z0: float | None = None,
        vswr: float = 2,
        *,
        port: int = 0,
    ) -> list[Match]:
        """Finds each dip of a feed's |S11|, and the band round it.

        A band is followed past the range for as long as the mesh and the networks hold. A warning
        tells if that cuts it off.

        Args:
            frequency: the range to search, (low, high) in hertz. By default, the whole band.
            z0: this feed's line in ohms, if it is not the solution's own.
            vswr: where a band ends.
            port: the feed's index.

        Returns:
            A list of `Match`, in rising frequency.
        """
        index, z0, vswr = self._feed_index(port), self._line(z0), checked_vswr(vswr)
        low, high = checked_range(self._known_band() if frequency is None else frequency)
        self._frequencies([low, high])
        top, (lowest, highest) = self._solver.mesh_frequency, self._circuit.reach
        reach = lowest, min(highest, top)
        search = MatchSearch(lambda hertz: self._quiet_impedance(index, hertz), z0, vswr, reach)
        found = search.between(low, high)
        if any(match.high == top for match in found):
            warn(
                f"a band reaches {top:.4g} Hz, where the mesh ends, which is given as its edge: "
                "solve up to a higher frequency"
            )
        self._warn_of_matches(found, z0)
        return found

    def q(self, frequency: ArrayLike | None = None, *, port: int = 0) -> Any:
        """Estimates the quality factor from the impedance's slope, as if a series part tuned it.

        It is |f·dZ/df + j|X||/2R. A matched band at a VSWR of 2 is about 0.71/Q wide.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.
            port: the feed's index.

        Returns:
            Numbers in the shape of `frequency`.
        """
        index, (lowest, highest) = self._feed_index(port), self._circuit.reach

        def quality(hertz: Floats) -> Floats:
            near = np.outer([1 - 1e-5, 1, 1 + 1e-5], hertz)
            near = near.clip(lowest, min(highest, self._solver.mesh_frequency))
            below, at, above = self._quiet_impedance(index, near.ravel()).reshape(near.shape)
            slope = hertz * (above - below) / (near[2] - near[0])
            with np.errstate(divide="ignore", invalid="ignore"):
                return np.asarray(abs(slope + 1j * abs(at.imag)) / (2 * at.real))

        return ndarrays.unwrap(self._swept(frequency, quality))

    def powers(
        self, frequency: float | None = None, weights: ArrayLike | None = None
    ) -> PowerBudget:
        """Tells where the power goes. A quick model parts its loss as at its resonance.

        Args:
            frequency: in hertz. It may be left out if the band is one frequency.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].

        Returns:
            A `PowerBudget`, in watts.
        """
        waves = checked_waves(weights, len(self), many=True)
        return self._budget(self._radiating(frequency), waves)

    def efficiency(
        self, frequency: ArrayLike | None = None, weights: ArrayLike | None = None
    ) -> Any:
        """Computes the radiation efficiency: the share of the accepted power that is radiated.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].

        Returns:
            Ratios from 0 to 1, [frequency, ...].
        """
        waves = driving_waves(weights, len(self), many=True)
        return ndarrays.unwrap(
            self._each(
                frequency,
                waves.shape[:-1],
                lambda ports: self._budget(ports, waves).efficiency,
                float,
            )
        )

    def total_efficiency(self, frequency: ArrayLike | None = None) -> Floats:
        """Computes the share of each feed's incident power that is radiated.

        The mismatch counts as lost, and so does what the other feeds take.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.

        Returns:
            Ratios from 0 to 1, [frequency, n].
        """
        units = self._units("total efficiencies")

        def shares(ports: Ports) -> Any:
            if len(units) == 1:
                return self._budget(ports, units[0]).total_efficiency
            return self._budget(ports, units).total_efficiency

        return np.asarray(self._each(frequency, (len(self),), shares, float))

    def pattern(
        self,
        frequency: float | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        weights: ArrayLike | None = None,
        *,
        out: FieldPair | None = None,
    ) -> ArrayPattern:
        """Computes the far field on the grid of two 1-D axes, with its gains and polarization.

        One weight of 1 among zeros gives that feed's embedded pattern. Many sets of weights give
        a beam each, and cost at most the embedded patterns and one matrix product.

        Args:
            frequency: in hertz. It may be left out if the band is one frequency.
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern`, indexed [..., theta, phi].
        """
        waves = checked_waves(weights, len(self), many=True)
        given = {"theta": theta, "phi": phi}
        theta, phi = ndarrays.sphere_axes(theta, phi)
        field = ndarrays.field_outputs(out, (*waves.shape[:-1], theta.size, phi.size), given)
        ndarrays.warn_of_directions(theta, phi)
        ports = self._radiating(frequency)
        waves = ports.on_50_ohm(waves, self._z0)
        self._write_field(ports, waves, (theta, phi), field, on_grid=True)
        return ArrayPattern(*self._about(ports, waves, theta, phi, field), z0=self._z0)

    def embedded_patterns(
        self,
        frequency: float | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
        *,
        out: FieldPair | None = None,
    ) -> ArrayPattern:
        """Computes the pattern of a unit wave into each feed, while lines close the others.

        Args:
            frequency: in hertz. It may be left out if the band is one frequency.
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            An `ArrayPattern` with a beam for each feed, indexed [feed, theta, phi].
        """
        return self.pattern(frequency, theta, phi, self._units("all embedded patterns"), out=out)

    def radiation(
        self,
        frequency: float | None,
        theta: ArrayLike,
        phi: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> ArrayRadiation:
        """Computes the far field in scattered directions, with its gains and polarization.

        Args:
            frequency: in hertz.
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].

        Returns:
            An `ArrayRadiation`, of the shape to which the angles broadcast, after the sets' axes.
        """
        waves = checked_waves(weights, len(self), many=True)
        theta, phi, _ = ndarrays.directions(theta, phi)
        ports = self._radiating(frequency)
        waves = ports.on_50_ohm(waves, self._z0)
        field = self._scattered(ports, waves, theta, phi, None)
        return ArrayRadiation(*self._about(ports, waves, theta, phi, field), z0=self._z0)

    def far_field(
        self,
        frequency: float | None,
        theta: ArrayLike,
        phi: ArrayLike,
        weights: ArrayLike | None = None,
        *,
        out: FieldPair | None = None,
    ) -> FieldPair:
        """Computes the far field alone, in any directions. The angles broadcast.

        Args:
            frequency: in hertz.
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].
            out: two C-contiguous complex128 arrays to hold the field. By default they are new.

        Returns:
            (E_θ, E_φ) as r·E·e^{jkr}, in complex volts, [..., directions].
        """
        waves, ports = checked_waves(weights, len(self), many=True), self._radiating(frequency)
        return self._scattered(ports, ports.on_50_ohm(waves, self._z0), theta, phi, out)

    def radiated_power(
        self, frequency: float | None = None, weights: ArrayLike | None = None
    ) -> Any:
        """Integrates the far field over all directions.

        Args:
            frequency: in hertz. It may be left out if the band is one frequency.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].

        Returns:
            The power in watts, of each set.
        """
        waves, ports = checked_waves(weights, len(self), many=True), self._radiating(frequency)
        waves = ports.on_50_ohm(waves, self._z0)
        watts = ports.powers_of(waves).radiated
        return ports.pattern_power_of(waves) if watts is None else watts

    def peak(self, frequency: float | None = None, weights: ArrayLike | None = None) -> Peak:
        """Finds the greatest directivity.

        Args:
            frequency: in hertz. It may be left out if the band is one frequency.
            weights: the wave incident on each feed in √W, or one for all; or many sets, [..., n].

        Returns:
            A `Peak`: the directivity, the gain, and their direction in radians. All are 0 if the
            feed is inside a closed metal enclosure.
        """
        waves, ports = driving_waves(weights, len(self), many=True), self._radiating(frequency)
        if waves.ndim > 1:
            return Peak(*of_each_set(lambda each: astuple(self.peak(frequency, each)), 4, waves))
        found = ports.peak(on_50 := ports.on_50_ohm(waves, self._z0))
        if found is None:  # a beam is about a wavelength over the array's size wide
            size = np.ptp(self._solver.port_places, axis=0).max() * ports.frequency / SPEED_OF_LIGHT
            steps = min(math.ceil(size / 25 + 0.01), 8)
            return searched_peak(self.radiation(frequency, 0, 0, waves), steps)
        return Peak(found[0], found[0] * ports.budget(on_50).efficiency, *found[1:])

    def currents(
        self, frequency: float | None = None, weights: ArrayLike | None = None
    ) -> Currents:
        """Computes the surface current on every cell of the mesh.

        Args:
            frequency: in hertz. It may be left out if the band is one frequency.
            weights: the wave incident on each feed in √W, or one for all.

        Returns:
            A `Currents`. An infinite ground has no cells.
        """
        if not self.has_mesh:
            raise self._solver.no_mesh()
        waves, ports = checked_waves(weights, len(self)), self._radiating(frequency)
        return Currents(ports.frequency, *ports.currents(ports.on_50_ohm(waves, self._z0)))

    def steer(
        self,
        frequency: float | None,
        theta: ArrayLike,
        phi: ArrayLike,
        *,
        polarization: Polarization | None = None,
    ) -> Complexes:
        """Finds the weights that turn the beam to each direction.

        A plain `Array` undoes its path lengths. Anything else brings its embedded patterns into
        phase.

        Args:
            frequency: in hertz.
            theta: from the z axis, in radians.
            phi: from the x axis toward y, in radians.
            polarization: "rhcp", "lhcp", "co" or "cross" brings that component into phase.

        Returns:
            Complex weights of magnitude 1, [..., n].
        """
        hertz, solver, circuit = self._frequency(frequency), self._solver, self._circuit
        if polarization is not None:
            choice("polarization", polarization, Polarization)
        known = solver.steering(circuit, theta, phi, hertz, polarization=polarization)
        if known is not None:
            return known
        ports, places = self._radiating(hertz), solver.port_places[circuit.feeds]
        units, angles = (
            ports.on_50_ohm(self._units("weights"), self._z0),
            ndarrays.directions(theta, phi)[:2],
        )
        return cophasing_weights(
            ports, units, places, angles, polarization, solver.pattern_source(circuit)
        )

    def reflected_waves(
        self, frequency: ArrayLike | None, weights: ArrayLike | None = None, z0: float | None = None
    ) -> Complexes:
        """Computes the wave that leaves each feed while all are driven.

        Args:
            frequency: in hertz, one or an array.
            weights: the wave incident on each feed, in √W. It may hold many sets, [..., n].
            z0: the lines' impedance in ohms, if it is not the solution's own.

        Returns:
            Complex waves in √W, [frequency, ..., n].
        """
        waves, z0 = checked_waves(weights, len(self), many=True), self._line(z0)
        return self._each(frequency, waves.shape, lambda ports: ports.reflected(waves, z0))

    def active_reflection(
        self, frequency: ArrayLike | None, weights: ArrayLike | None = None, z0: float | None = None
    ) -> Complexes:
        """Computes each feed's outgoing over its incident wave while all are driven.

        Args:
            frequency: in hertz, one or an array.
            weights: the wave incident on each feed, in √W. It may hold many sets, [..., n].
            z0: the lines' impedance in ohms, if it is not the solution's own.

        Returns:
            Complex ratios, [frequency, ..., n]; NaN at a feed with no incident wave.
        """
        waves = checked_waves(weights, len(self), many=True)
        ratios = self.reflected_waves(frequency, waves, z0)
        with np.errstate(invalid="ignore"):
            ratios /= np.where(waves == 0, complex(math.nan, math.nan), waves)
        return ratios

    def total_active_reflection(
        self, frequency: ArrayLike | None, weights: ArrayLike | None = None, z0: float | None = None
    ) -> Any:
        """Computes the total active reflection coefficient (TARC).

        It is the root of all the outgoing over all the incident power.

        Args:
            frequency: in hertz, one or an array.
            weights: the wave incident on each feed, in √W. It may hold many sets, [..., n].
            z0: the lines' impedance in ohms, if it is not the solution's own.

        Returns:
            Ratios from 0 to 1, [frequency, ...].
        """
        waves = driving_waves(weights, len(self), many=True)
        back = self.reflected_waves(frequency, waves, z0)
        return np.linalg.norm(back, axis=-1) / np.linalg.norm(waves, axis=-1)

    def envelope_correlation(self, frequency: ArrayLike | None = None) -> Floats:
        """Computes the envelope correlation coefficient (ECC) of the feeds' embedded patterns.

        It is |∫E_p*·E_q dΩ|²/(∫|E_p|² dΩ ∫|E_q|² dΩ), over all directions.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.

        Returns:
            Ratios from 0 (independent) to 1 (the same), [frequency, n, n]. A feed that radiates
            nothing has NaN.
        """
        overlaps = self._overlaps(frequency)
        powers = overlaps.diagonal(0, -2, -1).real
        with np.errstate(invalid="ignore"):
            return np.asarray(
                abs(overlaps) ** 2 / powers[..., np.newaxis] / powers[..., np.newaxis, :]
            )

    def unknowns(self) -> int:
        """Counts the mesh's unknowns.

        Returns:
            Their number. Memory grows with its square, and time with its square or its cube.
        """
        return self._solver.unknowns()

    def mesh_error(self, frequency: ArrayLike | None = None) -> float:
        """Estimates the mesh's error by solving a second mesh, which takes several times as long.

        Args:
            frequency: in hertz, one or an array. By default, `frequencies`.

        Returns:
            The greatest error of any complex S-parameter against 50 Ω, at those frequencies.
        """
        hertz = self._frequencies(frequency).ravel()
        require(hertz.size > 0, "frequency", "at least one number", frequency)
        error = self._solver.mesh_error(self._circuit, hertz)
        self._warn_of_use(hertz)
        return error

    @cached_property
    def _solved(self) -> tuple[Any, Feed | None]:
        solver, is_own = self._solver, self._circuit == self._solver.circuit
        return (solver.source, solver.feed) if is_own else solver.with_parts(self._circuit)

    @property
    def _array_source(self) -> SolvedArraySource:
        return SolvedArraySource(self)

    def _line(self, z0: float | None) -> float:
        return self._z0 if z0 is None else line_impedance(z0)

    def _feed_index(self, port: int) -> int:
        return whole("port", port, -len(self), len(self) - 1) % len(self)

    def _units(self, purpose: str) -> Complexes:
        """A unit wave into each feed in turn."""
        allowed = f"at most {MOST_COUPLED_ELEMENTS} for {purpose}"
        require(len(self) <= MOST_COUPLED_ELEMENTS, "the number of elements", allowed, len(self))
        return np.eye(len(self), dtype=complex)

    def _known_band(self) -> tuple[float, float]:
        """As much of the band as the networks cover, if that is any."""
        (low, high), (lowest, highest) = self.band, self._circuit.reach
        return (
            (max(low, lowest), min(high, highest))
            if lowest < high and low < highest
            else (low, high)
        )

    def _frequencies(self, frequency: ArrayLike | None) -> Floats:
        hertz = ndarrays.floats("frequency", self.frequencies if frequency is None else frequency)
        lowest, highest = ends_of(hertz) or self.band
        self._require_in_band(lowest, highest)
        self._circuit.require_known(hertz.ravel())
        top = self._solver.mesh_frequency
        return np.asarray(np.minimum(hertz, top)) if highest > top else hertz

    def _frequency(self, frequency: float | None) -> float:
        if frequency is None and self._given.size > 1:
            raise TypeError("give a frequency, in hertz: a field is that of one frequency")
        hertz = self.band[0] if frequency is None else positive("frequency", frequency)
        self._require_in_band(hertz, hertz)
        return min(hertz, self._solver.mesh_frequency)

    def _require_in_band(self, lowest: float, highest: float) -> None:
        low, high = self.band
        if lowest < low * (1 - _SLACK) or highest > high * (1 + _SLACK):
            raise ValueError(
                f"frequency must be within the solution's band, {low:.6g} to {high:.6g} Hz, got "
                f"{highest if highest > high else lowest:.6g}: solve a band that holds it"
            )

    def _overlaps(self, frequency: ArrayLike | None) -> Complexes:
        """∫E_p*·E_q dΩ of the feeds' embedded patterns, up to a factor at each frequency."""
        units = self._units("a correlation matrix")

        def on_own_lines(ports: Ports) -> Complexes:
            self._solver.require_radiating(ports.frequency)
            overlaps, waves = ports.pattern_overlaps(), ports.on_50_ohm(units, self._z0)
            return overlaps if waves is units else waves.conj() @ overlaps @ waves.T

        return self._each(frequency, units.shape, on_own_lines)

    def _radiation(self, hertz: Floats) -> Complexes:
        """Of incident waves a, the share a†·this·a/|a|² is radiated: [frequency, n, n]."""
        shares = self.total_efficiency(hertz)
        if len(self) == 1:
            return shares[:, :, np.newaxis].astype(complex)
        overlaps = self._overlaps(hertz)
        scale = shares.sum(axis=1) / np.maximum(np.einsum("fii->f", overlaps).real, 1e-300)
        return np.asarray(overlaps * scale[:, np.newaxis, np.newaxis])

    def _quiet_impedance(self, index: int, hertz: Floats) -> Complexes:
        return self._solver.input_impedance(self._circuit, index, hertz, self._z0)

    def _swept(self, frequency: ArrayLike | None, compute: Callable[[Floats], Any]) -> NDArray[Any]:
        hertz = self._frequencies(frequency)
        found = compute(hertz.ravel())
        self._warn_of_use(hertz.ravel())
        return np.reshape(found, (*hertz.shape, *found.shape[1:]))

    def _each(
        self,
        frequency: ArrayLike | None,
        shape: tuple[int, ...],
        compute: Callable[[Ports], Any],
        dtype: type = complex,
    ) -> NDArray[Any]:
        return self._swept(
            frequency, lambda f: self._solver.each(self._circuit, f, shape, compute, dtype)
        )

    def _radiating(self, frequency: float | None) -> Ports:
        hertz = np.array([self._frequency(frequency)])
        self._solver.require_radiating(hertz[0])
        ports = next(self._solver.sweep(self._circuit, hertz))
        self._warn_of_use(hertz)
        return ports

    def _budget(self, ports: Ports, waves: Complexes) -> PowerBudget:
        budget = ports.budget_of(ports.on_50_ohm(waves, self._z0))
        return replace(budget, incident=squared_norm(waves) / 2)

    def _write_field(
        self,
        ports: Ports,
        waves: Complexes,
        angles: tuple[Floats, Floats],
        field: Sequence[Complexes],
        on_grid: bool,
    ) -> None:
        write = ports.radiators.pattern if on_grid else ports.radiators.far_field
        write_beams(
            lambda own, e_theta, e_phi: write(ports.coefficients(own), *angles, e_theta, e_phi),
            lambda: self._solver.nanoseconds_a_direction(on_grid),
            waves,
            *field,
        )

    def _scattered(
        self,
        ports: Ports,
        waves: Complexes,
        theta: ArrayLike,
        phi: ArrayLike,
        out: FieldPair | None,
    ) -> FieldPair:
        given = {"theta": theta, "phi": phi}
        theta, phi, shape = ndarrays.directions(theta, phi)
        e_theta, e_phi = ndarrays.field_outputs(out, (*waves.shape[:-1], *shape), given)
        ndarrays.warn_of_directions(theta, phi)
        angles = ndarrays.spread(theta, shape), ndarrays.spread(phi, shape)
        self._write_field(ports, waves, angles, (e_theta, e_phi), on_grid=False)
        return (
            (ndarrays.unwrap(e_theta), ndarrays.unwrap(e_phi)) if out is None else (e_theta, e_phi)
        )

    def _about(
        self, ports: Ports, waves: Complexes, theta: Floats, phi: Floats, field: Sequence[Complexes]
    ) -> tuple[Any, ...]:
        """The fields of an `ArrayRadiation`, whose weights are waves on 50 Ω."""
        array = SolvedArraySource(Solution(self._solver, self._circuit, self._given))
        where = ports.frequency, theta.copy(), phi.copy()
        source = self._solver.pattern_source(self._circuit)
        return *source, *where, *field, array, waves, ports.powers_of(waves)

    def _warn_of_use(self, hertz: Floats) -> None:
        self._solver.warn_of_use(hertz)
        self._circuit.warn_of_steps(hertz)

    def _warn_of_matches(self, found: list[Match], z0: float) -> None:
        self._circuit.warn_of_ends([edge for each in found for edge in (each.low, each.high)])
        self._warn_of_use(np.array([match.frequency for match in found]))
        for match in found:
            if match.bandwidth and self._circuit.is_bare:
                self._solver.warn_of_match(match.frequency, z0)


def solved(
    source: Any, band: ArrayLike, feed: Feed | None = None, executor: Any = None
) -> Solution:
    """Returns the solution of anything that has a `_solver`, with its field solve done."""
    if isinstance(source, Solution):
        return source.over(band, executor=executor)
    solution = deferred(source, checked_band(span_of_names(band)), feed)
    solution._solver.solve_band(*solution.band, executor)
    return solution


def deferred(source: Any, hertz: ArrayLike, feed: Feed | None = None) -> Solution:
    """Returns a solution over these frequencies, which solves only what it is asked for."""
    band = np.asarray(hertz, float)
    solver = source._solver(band[-1], feed)
    return Solution(solver, solver.circuit, band)


def as_network(source: Any) -> Any:
    """Returns a solution's S-parameters over its band, or else the source itself."""
    return source.network() if isinstance(source, Solution) else source


def as_patterns(source: Any) -> Any:
    """Returns a solution's pattern at each of its few frequencies, or else the source itself."""
    if not isinstance(source, Solution):
        return one_beam(source)
    if source._given.size == 2:
        raise TypeError(
            "a far field is that of one frequency: give solution.pattern(frequency), or a "
            "solution at one frequency"
        )
    patterns = [source.pattern(hertz) for hertz in source.frequencies]
    return patterns if len(patterns) > 1 else patterns[0]
