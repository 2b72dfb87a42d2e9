"""An array's far field, with its gains and polarization."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np

from .._arguments.ndarrays import Complexes, Floats, allocate
from ..results import Peak
from .pattern import HALF_POWER_DB, Cut, Pattern, Radiation
from .source import ArraySource

_WEIGHTS_OHMS = Radiation.z0

_Field = TypeVar("_Field", bound="ArrayRadiation")


class Powers(NamedTuple):
    """An array's powers in watts: floats for one set of weights, and arrays for many."""

    incident: Any
    accepted: Any
    efficiency: Any  # radiated over accepted
    radiated: Any  # None if only the pattern's integral can tell


@dataclass(frozen=True, eq=False, repr=False)
class ArrayRadiation(Radiation):
    """A `Radiation` of an array, as `Array.radiation` returns it.

    Weights of shape [..., n] give many *beams*. Those axes then lead every field and gain, and the
    powers and the `peak` hold an array of that shape. An index, or a loop, takes beams out.

    Attributes:
        array: the `ArraySource` of the field. An `Array`'s `model` and `feed` are those of one
            element. A `Board` or a `Structure` is its own `model`, with no `feed`.
        weights: the waves incident on its 50 Ω ports.
    """

    array: ArraySource
    weights: Complexes
    _powers: Powers

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return self._many_beams()[0]

    def __getitem__(self: _Field, index: Any) -> _Field:
        shape = self._many_beams()
        given = index if isinstance(index, tuple) else (index,)
        try:
            np.empty(shape, bool)[given]
        except IndexError as error:
            raise IndexError(
                f"an index chooses among the beams, of shape {shape}: {error}"
            ) from None

        def chosen(values: Any) -> Any:
            if values is None:
                return None
            part = values[(*given, *[slice(None)] * (values.ndim - len(shape)))]
            if np.ndim(part):
                return part if part.flags.c_contiguous else part.copy()
            return part.item() if np.isrealobj(part) else part

        return replace(
            self,
            e_theta=chosen(self.e_theta),
            e_phi=chosen(self.e_phi),
            weights=chosen(self.weights),
            _powers=Powers(*map(chosen, self._powers)),
        )

    @property
    def beam_shape(self) -> tuple[int, ...]:
        """The leading axes of `weights`: () for one beam."""
        return self.weights.shape[:-1]

    @cached_property
    def peak(self) -> Peak:
        """Each beam's highest of these directions; of equal ones, the nearest to broadside.

        `Solution.peak` searches all directions instead.
        """
        if not self.beam_shape:
            return self._peak()
        return Peak(*self._of_each_beam(lambda beam: astuple(beam.peak), 4))

    @property
    def whole_sphere(self) -> bool:
        """False on an infinite ground, where the field is 0 below the horizon."""
        return self.array.whole_sphere

    @cached_property
    def incident_power(self) -> Any:
        """Σ|weight|²/2, in watts; or that of the waves on lines of `z0` that give this field."""
        if self.z0 == _WEIGHTS_OHMS:
            return self._powers.incident
        back = self.array.reflected_waves(self.weights, self.frequency, _WEIGHTS_OHMS)
        waves = (_WEIGHTS_OHMS + self.z0) * self.weights + (_WEIGHTS_OHMS - self.z0) * back
        watts = (abs(waves) ** 2).sum(axis=-1) / (8 * _WEIGHTS_OHMS * self.z0)
        return watts if self.beam_shape else float(watts)

    @property
    def accepted_power(self) -> Any:
        """The incident less the reflected power, in watts."""
        return self._powers.accepted

    @cached_property
    def radiated_power(self) -> Any:
        """The total radiated power, in watts."""
        if self._powers.radiated is not None:
            return self._powers.radiated
        return self.array.radiated_power(self.weights, self.frequency)

    @cached_property
    def efficiency(self) -> Any:
        """The radiated over the accepted power, from 0 to 1."""
        return self._powers.efficiency

    @property
    def _is_fed(self) -> bool:
        return True

    @property
    def _is_shielded(self) -> Any:
        return (self._powers.radiated == 0) & (self._powers.incident > 0)

    @cached_property
    def _mismatch_factor(self) -> Any:
        if not self.beam_shape:
            return self.accepted_power / self.incident_power if self.incident_power else math.nan
        with np.errstate(invalid="ignore"):
            return self.accepted_power / self.incident_power

    @property
    def _spent_power(self) -> Any:
        if not self.beam_shape:
            return super()._spent_power
        with np.errstate(invalid="ignore"):
            return np.where(self._is_shielded, 0, self.radiated_power / self.efficiency)

    @property
    def _driving_power(self) -> Any:
        if not self.beam_shape:
            return super()._driving_power
        with np.errstate(invalid="ignore"):
            return np.where(self._is_shielded, 0, self._spent_power / self._mismatch_factor)

    def _directivity(self, first: Complexes, second: Complexes, power: Any) -> Floats:
        if not self.beam_shape:
            return super()._directivity(first, second, power)
        for index in np.argwhere(~self.weights.any(axis=-1))[:1].tolist():
            raise ValueError(f"weights{index} are all 0, so that beam has no directivity or gain")
        (directivity,) = allocate(self._shape, np.float64)
        for index, watts in np.ndenumerate(np.where(self._is_shielded, 1.0, power)):
            beam = *index, ...
            self._algebra.directivity(first[beam], second[beam], watts, directivity[beam])
        return directivity

    def _many_beams(self) -> tuple[int, ...]:
        if not self.beam_shape:
            raise TypeError("it is one beam: index its arrays, such as gain_dbi, instead")
        return self.beam_shape

    def _of_each_beam(self: _Field, compute: Callable[[_Field], Any], count: int) -> Floats:
        """[count, ...]. One beam at a time, so that no gain of them all is held."""
        known = replace(self, _powers=self._powers._replace(radiated=self.radiated_power))
        found = np.empty((count, *self.beam_shape))
        for index in np.ndindex(self.beam_shape):
            found[(slice(None), *index)] = compute(known[index])
        return found


@dataclass(frozen=True, eq=False, repr=False)
class ArrayCut(ArrayRadiation, Cut):
    """A `Cut` with the attributes of an `ArrayRadiation`."""


@dataclass(frozen=True, eq=False, repr=False)
class ArrayPattern(ArrayRadiation, Pattern):
    """A `Pattern` with the attributes of an `ArrayRadiation`."""

    def cut(self, phi: float | None = None, *, theta: float | None = None) -> ArrayCut:
        return ArrayCut(**self._cut_fields(phi, theta))

    def beamwidth(self, phi: float, level_db: float = HALF_POWER_DB) -> Any:
        if not self.beam_shape:
            return super().beamwidth(phi, level_db)
        return self._of_each_beam(lambda beam: beam.beamwidth(phi, level_db), 1)[0]

    def _along(self, theta: Floats | float, phi: Floats | float) -> ArrayRadiation:
        along: ArrayRadiation = self.array.radiation(self.weights, theta, phi, self.frequency)
        return replace(along, z0=self.z0)


def one_beam(field: Any) -> Any:
    """Returns a field for what draws or writes it, unless it holds many beams."""
    shape = getattr(field, "beam_shape", ())
    if shape:
        index = ", ".join("0" * len(shape))
        raise ValueError(
            f"the pattern holds beams of shape {shape}, and this takes one: choose it by its "
            f"index, as in pattern[{index}]"
        )
    return field
