"""Arrays of one antenna."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, cast

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._arguments import ndarrays
from .._arguments.checks import (
    choice,
    collected_warnings,
    flag,
    must_be,
    require,
    warn,
    warn_each,
    whole,
)
from .._arguments.ndarrays import Complexes, Floats, directions
from .._constants import WAVENUMBER_PER_HERTZ
from .._engines.protocols import ArrayEngine
from .._pickles import PicklesItsFields
from ..antenna import Feed, Ground, require_ground, required_probe
from ..circuits._circuit import Circuit
from ..fields.pattern import Radiation
from ..models.cavity import CavityModel
from ..models.full_wave import FullWaveModel
from ..models.line import LineModel
from ..models.modal import ModalModel
from ..models.model import Model, require_model
from ..solutions._beams import Polarization
from ..solutions._solver import Solver
from ..solutions.multiport import MultiPort
from ..solutions.solution import MOST_COUPLED_ELEMENTS
from ..structures.board import Board
from ..structures.structure import Structure
from ._copies import board_of, copies_of, require_apart
from ._meshed_solvers import CoupledCopiesSolver, LoneCopiesSolver
from ._ports import CoupledPorts, ElementPorts, LonePorts
from ._solver import ArraySolver
from .positions import MOST_ELEMENTS

_MOST_UNKNOWNS = 8192


@dataclass(frozen=True, eq=False, repr=False, init=False)
class Array(PicklesItsFields, MultiPort):
    """Copies of one antenna, with or without their mutual coupling.

    `solve` gives its `Solution`, and the other calls are shortcuts to that. A weight is the wave
    incident on a 50 Ω port, and carries |weight|²/2 watts. The resonance, which
    `frequency=None` means, is that of a lone element with its feed.

    Args:
        model: the element. Coupling needs a `ModalModel` or a `FullWaveModel`. Each element has a
            copy of a full-wave model's sheets and blocks, and of its ground if that is finite.
        feed: in the element's own axes.
        positions: (n, 2), the elements' origins in metres.
        rotations: anticlockwise about each origin, in radians; one angle or n.
        coupling: False makes every element act as if it stood alone.
        modes: the size of each element's reduced basis, in which the coupling is solved. By default
            it is 2048/n, but at least 4. It is for a `ModalModel`.
        ground: one real ground under all the elements, in the axes of `positions`. It takes the
            place of the model's own, and needs a `FullWaveModel` and coupling.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> array = pf.Array(wifi.model, wifi.feed, pf.line_positions(4, 0.061))
        >>> solution = array.solve((2.4e9, 2.5e9))
        >>> s = solution.s_parameters(2.45e9)
        >>> print(f"neighbours couple by {abs(s[0, 1]):.2f}")
        neighbours couple by 0.12
        >>> print(f"{solution.pattern(2.45e9, weights=1).peak.gain_dbi:.1f} dBi, all in phase")
        9.6 dBi, all in phase
    """

    model: Model
    feed: Feed
    positions: Floats
    rotations: Floats
    coupling: bool
    modes: int | None
    ground: Ground | None = None

    # Those whose engines this array can use.
    _models: ClassVar[tuple[type[Model], ...]] = ModalModel, CavityModel, LineModel, FullWaveModel

    def __init__(
        self,
        model: Model,
        feed: Feed,
        positions: ArrayLike,
        rotations: ArrayLike = 0,
        coupling: bool = True,
        modes: int | None = None,
        *,
        ground: Ground | None = None,
    ) -> None:
        require_model(model)
        require_ground(ground)
        coupling, is_meshed = flag("coupling", coupling), isinstance(model, FullWaveModel)
        if coupling and not (model._has_coupling or is_meshed):
            raise ValueError(
                f"{type(model).__name__} has no mutual coupling: use ModalModel, or coupling=False"
            )
        if ground and not (is_meshed and coupling):
            raise ValueError(
                "a shared ground is solved with all its elements: ground= needs a FullWaveModel "
                "and coupling=True"
            )
        require(modes is None or not is_meshed, "modes", "left out for a FullWaveModel", modes)
        positions = _checked_positions(positions, coupling)
        rotations = _checked_rotations(rotations, len(positions))
        modes = None if modes is None else whole("modes", modes, 2, 400)
        given = {"model": model, "feed": feed, "positions": positions, "rotations": rotations}
        self._build(given | {"coupling": coupling, "modes": modes, "ground": ground})

    def _make_engine(self) -> ArrayEngine:
        element = cast(ModalModel | CavityModel | LineModel, self._element)
        return _core.Array(
            cast(_core.RimModel, element._engine),
            required_probe(self.feed),
            np.column_stack([self.positions, self.rotations]),
            element.edge_extension,
            self.coupling,
            self.modes or 0,
        )

    if TYPE_CHECKING:  # set by _build, and no fields of the dataclass

        @property
        def _engine(self) -> Any: ...
        @property
        def _element(self) -> Model: ...

    def __setstate__(self, state: dict[str, Any]) -> None:
        with collected_warnings():
            self._build(state)

    def _build(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.positions.flags.writeable = self.rotations.flags.writeable = False
        vars(self)["_element"] = _twin(self.model, self._models)
        if self._is_meshed:
            self._place_parts()
        else:
            self._place_cavities()

    def _place_parts(self) -> None:
        element = cast(FullWaveModel, self._element)
        own_ground = None if self.ground else element.ground
        require_apart(element.antenna, own_ground, self.positions, self.rotations)
        vars(self)["_lone_structure"] = element.structure_with(self.feed)  # which checks the feed
        if self.coupling:
            with collected_warnings() as doubts:
                whole = vars(self)["structure"] = self._whole()
            vars(self).update(_engine=whole._engine, _circuit=Circuit(len(self)))
            if not self.ground:  # a board looks at its probes itself
                doubts += element._full_wave.feed_warnings(required_probe(self.feed), 0)
            warn_each(_news(doubts, element._engine.warnings()))

    def _whole(self) -> Structure:
        if self.ground:
            return self.on_ground(self.ground).structure
        return copies_of(vars(self)["_lone_structure"], self.positions, self.rotations)

    def _place_cavities(self) -> None:
        engine, ohms = self._element._engine, np.empty((), complex)
        engine.impedance(required_probe(self.feed), np.array(engine.resonance(None)[0]), ohms)
        require(bool(ohms), "feed", "clear of the short, where it drives nothing", self.feed)
        if self.coupling and self.modes:
            count = len(self) * min(self.modes, self._element.mode_count())  # type: ignore[attr-defined]
            allowed = f"at most {_MOST_UNKNOWNS}"
            require(count <= _MOST_UNKNOWNS, "elements times modes", allowed, count)
        vars(self)["_engine"] = self._make_engine()
        warn_each(self._engine.warnings())
        self.model._warn_of_probe(self.feed.radius)

    def __len__(self) -> int:
        return len(self.positions)

    def __repr__(self) -> str:
        kind = "coupled" if self.coupling else "uncoupled"
        shared = f" on {self.ground}" if self.ground else ""
        return f"<Array of {len(self)} {kind} elements{shared}, each {self.model!r}>"

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return self.ground is not None or self.model.whole_sphere

    @cached_property
    def structure(self) -> Structure:
        """The `Structure` of all the elements, with a port for each. It needs a `FullWaveModel`."""
        if not self._is_meshed:
            name = type(self.model).__name__
            raise AttributeError(f"an Array of a {name} has no structure: use a FullWaveModel")
        with collected_warnings():  # an uncoupled array's is drawn, and never solved
            return self._whole()

    def on_ground(self, ground: Ground) -> Board:
        """Puts the elements of any model on one real ground, for the full-wave solver.

        Args:
            ground: in the axes of `positions`. It takes the place of the model's own.

        Returns:
            A `Board`, whose ports are in the same order and always couple. It has the `refine` of
            a full-wave model, and its sheets and blocks at each element.

        Examples:
            >>> import pifa_fast as pf
            >>> wifi = pf.design(2.45e9, height=0.004, width=0.03)
            >>> pair = pf.Array(wifi.model, wifi.feed, pf.line_positions(2, 0.061))
            >>> pair.on_ground(pf.Ground((-0.06, 0.06), (-0.02, 0.04)))
            <Board of 2 elements on Ground(x=(-0.06, 0.06), y=(-0.02, 0.04))>
        """
        require_ground(ground)
        return board_of(self.model, self.feed, self.positions, self.rotations, ground)

    def steer(
        self,
        theta: ArrayLike,
        phi: ArrayLike,
        frequency: float | None = None,
        *,
        polarization: Polarization | None = None,
    ) -> Complexes:
        """Finds the weights that steer the beam to each direction, from the path differences.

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
        theta, phi, shape = directions(theta, phi)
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

    def _solver(self, top: float, feed: None = None) -> Solver:
        if not self._is_meshed:
            return ArraySolver(self)
        return CoupledCopiesSolver(self, top) if self.coupling else LoneCopiesSolver(self, top)

    @property
    def _is_meshed(self) -> bool:
        return isinstance(self.model, FullWaveModel)

    @property
    def _port_places(self) -> Floats:
        return self.positions

    def _default_frequency(self) -> float:
        return self._element._frequency(None, self.feed)

    def _ports(self, frequency: float) -> ElementPorts:
        """Solves the ports at one frequency. The latest result is cached."""
        ports: ElementPorts | None = vars(self).get("_latest")
        if ports and ports.frequency == frequency:
            return ports
        ports = vars(self)["_latest"] = None  # its memory is free for the next
        if self.coupling:
            ports = CoupledPorts(
                frequency, len(self), self._element, self._engine.equations(frequency)
            )
        else:
            ports = LonePorts(frequency, len(self), self._element, self.feed, self._engine)
        vars(self)["_latest"] = ports
        return ports


def _news(doubts: list[str], given: list[str]) -> list[str]:
    """Those that the model has not given, and of those that differ in an index, the first."""
    firsts = {re.sub(r"^elements\[\d+\]: |\[\d+\]", "", each): each for each in reversed(doubts)}
    known = {re.sub(r"\[\d+\]", "", each) for each in given}
    return [each for kind, each in reversed(firsts.items()) if kind not in known]


def _warn_of_low_beam(theta: Floats) -> None:
    """A beam points above the horizon, so here even a θ of 2 to 9 looks like degrees."""
    size = abs(theta)
    for angle in theta[(size >= 2) & (size <= 9) & (size == size.round())][:1]:
        warn(f"theta holds {angle:g}, which looks like degrees: angles are in radians")


def _twin(model: Model, kinds: tuple[type[Model], ...]) -> Model:
    """The same model from the core or from the reference."""
    for fast, kind in zip(Array._models, kinds, strict=False):
        if isinstance(model, fast):
            return model if model._algebra is kind._algebra else kind(**model.__getstate__())
    *others, last = (kind.__name__ for kind in kinds)
    raise TypeError(must_be("model", f"a {', '.join(others)} or {last}", model))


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
