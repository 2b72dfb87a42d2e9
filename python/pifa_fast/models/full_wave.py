"""The full-wave model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, cast

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import collected_warnings, listed_parts, real, require, warn_each
from .._arguments.ndarrays import Floats
from .._engines.core_antenna import core_full_wave
from .._engines.protocols import FullWaveEngine, Probe
from ..antenna import Feed, Ground, require_ground, required_probe
from ..results import Currents, Resonance
from ..solutions._solver import Solver
from ..structures._unit_doubts import not_due_to_units, unit_doubts
from ..structures.parts import AnyBlock, AnySheet
from ..structures.structure import Structure
from ._solver import FullWaveSolver
from .model import Model


@dataclass(frozen=True)
class FullWaveModel(Model):
    """Solves the electric-field integral equation (EFIE) by the method of moments.

    The current on all the metal, the ground included, is expanded in rooftop and RWG basis
    functions, with Galerkin testing. It takes a finite ground, cutouts, pins, dielectrics, any gap
    and any plate's thickness.

    `solve` gives its `Solution` over a band, on one mesh. The other calls are shortcuts, which each
    choose a mesh for their own highest frequency. All but `impedance_map` and `q_limits` need a
    feed.

    Args:
        antenna: a rectangle or a semicircle.
        ground: the board, in the antenna's coordinates. None is an infinite ground.
        refine: divides the size of every cell. 2 has about four times the unknowns.
        sheets: other metal, such as shield cans and batteries, in the antenna's coordinates.
        blocks: other dielectrics, such as an enclosure.

    Examples:
        >>> import pifa_fast as pf
        >>> antenna = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003, short_offset=-0.0185)
        >>> phone = pf.FullWaveModel(antenna, pf.Ground(x=(-0.02, 0.02), y=(0, 0.1)))
        >>> solution = phone.solve((0.8e9, 1.4e9), pf.Feed(-0.012, 0.002, radius=0.5e-3))
        >>> (match,) = solution.matches(vswr=3)
        >>> print(f"{match.low / 1e9:.1f} to {match.high / 1e9:.1f} GHz")
        0.9 to 1.3 GHz
    """

    ground: Ground | None = None
    refine: float = 1.0
    sheets: Sequence[AnySheet] = ()
    blocks: Sequence[AnyBlock] = ()

    _has_probe: ClassVar[bool] = True
    _needs_feed: ClassVar[bool] = True
    _takes_any_plate: ClassVar[bool] = True
    _structure_type: ClassVar[type[Structure]] = Structure

    def _check_options(self) -> None:
        require_ground(self.ground)
        vars(self).update(
            refine=real("refine", self.refine),
            sheets=listed_parts("sheets", self.sheets, AnySheet),
            blocks=listed_parts("blocks", self.blocks, AnyBlock),
        )
        # A ground that alone is in millimetres needs no warning, since every solve refuses it.
        warn_each(unit_doubts(self, [self.antenna]))

    def _range_warnings(self) -> list[str]:
        return not_due_to_units(super()._range_warnings(), self, [self.antenna])

    def _make_engine(self) -> FullWaveEngine:
        return core_full_wave(self, self.refine)

    @property
    def structure(self) -> Structure:
        """The `Structure` that it solves, without a probe. Its own sheets and blocks come first."""
        return self._structure(None)

    def structure_with(self, feed: Feed) -> Structure:
        """Gives what it solves as a structure, to which loads and networks can be added.

        Args:
            feed: where the probe stands.

        Returns:
            A `Structure` with the probe as its one port.
        """
        return self._structure(required_probe(feed))

    def _structure(self, probe: Probe | None) -> Structure:
        with collected_warnings():  # the model has given them
            return self._structure_type(**self._full_wave.drawing(probe), refine=self.refine)

    def mesh_error(self, feed: Feed, frequency: ArrayLike | None = None) -> float:
        """Estimates how far S11 against 50 Ω is from that of an infinitely fine mesh.

        It solves a second mesh, so it takes several times as long as the sweep.

        Args:
            feed: where the probe stands.
            frequency: in hertz, one or an array. By default, the resonance.

        Returns:
            The greatest error of the complex S11 at those frequencies.

        Examples:
            >>> import pifa_fast as pf
            >>> antenna = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003)
            >>> model = pf.FullWaveModel(antenna, pf.Ground(x=(-0.02, 0.02), y=(0, 0.1)))
            >>> model.mesh_error(pf.Feed(0.007, 0.002), [1.1e9, 1.2e9, 1.3e9]) < 0.05
            True
        """
        probe, frequency = required_probe(feed), self._frequencies(frequency, feed)
        require(frequency.size > 0, "frequency", "at least one number", frequency)
        error = self._full_wave.mesh_error(probe, frequency)
        self._warn_of_use(frequency, feed)
        return error

    def currents(self, feed: Feed, frequency: float | None = None) -> Currents:
        """Computes the surface current on every cell of the mesh, for 1 A into the probe.

        Args:
            feed: where the probe stands.
            frequency: in hertz. By default, the resonance.

        Returns:
            A `Currents`. An infinite ground has no cells.

        Examples:
            >>> import pifa_fast as pf
            >>> antenna = pf.RectangularPifa(0.03, 0.04, 0.008, short_width=0.003)
            >>> model = pf.FullWaveModel(antenna, pf.Ground(x=(-0.02, 0.02), y=(0, 0.1)))
            >>> found = model.currents(pf.Feed(0.007, 0.002))
            >>> on_ground = found.centres[:, 2] == 0
            >>> print(f"{1e4 * found.areas[on_ground].sum():.0f} square cm of ground")
            40 square cm of ground
        """
        probe, frequency = required_probe(feed), self._frequency(frequency, feed)
        found = Currents(frequency, *self._full_wave.currents(probe, frequency))
        self._warn_of_use(frequency, feed)
        return found

    def unknowns(self, feed: Feed, frequency: float | None = None) -> int:
        """Counts the mesh's unknowns. With a frequency given, it solves nothing.

        Args:
            feed: where the probe stands.
            frequency: the highest that the mesh must hold, in hertz. By default, the resonance.

        Returns:
            Their number. Memory grows with its square, and time with its square or its cube.
        """
        return self._full_wave.unknowns(required_probe(feed), self._frequency(frequency, feed))

    @property
    def _full_wave(self) -> FullWaveEngine:
        return cast(FullWaveEngine, self._engine)

    def _warn_of_use(self, frequency: Floats | float, feed: Feed | None) -> None:
        if feed:
            highest = float(np.max(frequency, initial=0))
            warn_each(self._full_wave.feed_warnings(required_probe(feed), highest))

    def _own_frequency(self, frequency: float | None) -> float:
        if frequency is None:
            return self._full_wave.natural_frequency()
        return real("frequency", frequency)

    def _first_resonance(self, feed: Feed) -> Resonance:
        return self.resonance(feed)

    def _solver(self, top: float, feed: Feed) -> Solver:
        return FullWaveSolver(self, feed, top)
