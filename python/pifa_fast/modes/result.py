"""What `characteristic_modes` returns."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import positive, whole
from .._arguments.ndarrays import Complexes, Floats
from ..fields.pattern import Pattern
from ..results import Currents
from ._fields import Dipoles, ModeSource
from ._report import as_lines, mode_tables

_SAME_FREQUENCY = 1e-6


def significance_of(values: Floats) -> Floats:
    return np.asarray(1 / np.hypot(1, values))


def angles_of(values: Floats) -> Floats:
    return np.asarray(np.pi - np.arctan(values))


class ModeResonance(NamedTuple):
    """A frequency at which a mode's characteristic number is 0.

    Attributes:
        mode: its index.
        frequency: in hertz.
        q: the mode's radiation Q there.
    """

    mode: int
    frequency: float
    q: float


@dataclass(frozen=True, eq=False)
class Shapes:
    """The modes' currents, [frequency, mode, ...]: at a sweep's frequencies and resonances."""

    hertz: Floats
    cells: Floats
    areas: Floats
    on_cells: Floats
    amperes: Floats
    dipoles: Dipoles
    whole_sphere: bool


@dataclass(frozen=True, eq=False, repr=False)
class CharacteristicModes:
    """A structure's characteristic modes, as `characteristic_modes` returns them.

    Each mode's current is real, and radiates 1 W. The arrays' last axis is the mode. A sweep puts
    the frequency first, and one index is then one mode at all frequencies. A mode that is too weak
    to be resolved has NaN.

    Attributes:
        frequency: in hertz: one, or the sweep's array.
        values: the characteristic numbers λ, [..., mode]. A mode is capacitive where λ is negative,
            resonant at 0, and inductive where it is positive.
        q: the radiation Q of each mode, were it tuned to resonance by a lossless part.
        excitations: each mode's current through each feed in amperes, [..., feed, mode]. It is the
            modal excitation coefficient for 1 V across that feed.
        amplitudes: how much of each mode flows when a wave of 1 √W is incident on one feed,
            [..., feed, mode]. These are the complex modal weighting coefficients.
        shares: each mode's share of what the feed then radiates, from 0 to 1, [..., feed, mode].
            What their sum lacks of 1 is in the modes that are not listed.
        resonances: a `ModeResonance` for each 0 of a mode within a sweep, in rising frequency.
    """

    frequency: float | Floats
    values: Floats
    q: Floats
    excitations: Floats
    amplitudes: Complexes
    shares: Floats
    resonances: tuple[ModeResonance, ...]
    _shapes: Shapes

    def __len__(self) -> int:
        return int(self.values.shape[-1])

    def __repr__(self) -> str:
        ends = dict.fromkeys(f"{end(self.frequency):.6g}" for end in (np.min, np.max))
        return f"<{len(self)} characteristic mode{'s' * (len(self) > 1)} at {' to '.join(ends)} Hz>"

    def __str__(self) -> str:
        return as_lines(mode_tables(self))

    @property
    def significance(self) -> Floats:
        """The modal significance 1/|1 + jλ|, which is 1 at a resonance."""
        return significance_of(self.values)

    @property
    def angles(self) -> Floats:
        """The characteristic angles π − arctan λ in radians, which are π at a resonance."""
        return angles_of(self.values)

    def currents(self, mode: int = 0, frequency: float | None = None) -> Currents:
        """Gives one mode's surface current on every cell of the metal.

        Args:
            mode: its index.
            frequency: in hertz, one of the sweep's or of its resonances. By default the mode's
                first resonance, or else where it is most significant.

        Returns:
            A `Currents`, whose imaginary part is 0.
        """
        shapes, at = self._shapes, self._place(mode, frequency)
        current = shapes.on_cells[at].astype(complex)
        return Currents(float(shapes.hertz[at[0]]), shapes.cells, shapes.areas, current)

    def pattern(
        self,
        mode: int = 0,
        frequency: float | None = None,
        theta: ArrayLike | None = None,
        phi: ArrayLike | None = None,
    ) -> Pattern:
        """Computes one mode's far field on the grid of two 1-D axes.

        Args:
            mode, frequency: as for `currents`.
            theta: from the z axis, in radians. By default 0° to 180°, at 1°.
            phi: from the x axis toward y, in radians. By default 0° to 360°, at 1°.

        Returns:
            A `Pattern`, indexed [theta, phi]. A mode has no loss, so its gain is its directivity.
        """
        shapes, at = self._shapes, self._place(mode, frequency)
        dipoles = shapes.dipoles.points, shapes.dipoles.moments(shapes.amperes[at])
        source = ModeSource(*dipoles, float(shapes.hertz[at[0]]), shapes.whole_sphere)
        return source.pattern(theta, phi)

    def _best_frequency(self, mode: int) -> float:
        resonant = [each.frequency for each in self.resonances if each.mode == mode]
        nearest = np.nan_to_num(self.significance[..., mode]).argmax()
        return resonant[0] if resonant else float(np.ravel(self.frequency)[nearest])

    def _resolved(self, frequency: float | None) -> list[int]:
        """The modes that have a current at this frequency, or else at any."""
        known = ~np.isnan(self._shapes.amperes[..., 0])
        at = slice(None) if frequency is None else [self._index(frequency)]
        return np.flatnonzero(known[at].any(axis=0)).tolist()

    def _index(self, frequency: float) -> int:
        hertz, known = positive("frequency", frequency), self._shapes.hertz
        index = int(abs(known - hertz).argmin())
        if abs(known[index] - hertz) > _SAME_FREQUENCY * hertz:
            raise ValueError(
                f"the modes are not known at {hertz:.7g} Hz, but at {known[index]:.7g} Hz. "
                "Give that frequency, or call characteristic_modes for this one"
            )
        return index

    def _place(self, mode: int, frequency: float | None) -> tuple[int, int]:
        mode = whole("mode", mode, -len(self), len(self) - 1) % len(self)
        hertz = self._best_frequency(mode) if frequency is None else frequency
        if mode not in self._resolved(hertz):
            raise ValueError(f"mode {mode} radiates too little to be resolved at {hertz:.7g} Hz")
        return self._index(hertz), mode
