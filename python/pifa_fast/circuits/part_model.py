"""A real inductor or capacitor, as its impedance over frequency."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import must_be, real, require, warn
from .._arguments.ndarrays import Floats, floats
from .._pickles import PicklesItsFields
from ._impedance_curve import ImpedanceCurve
from ._interpolation import require_within
from ._nominal import nominal
from .stock import part_text

LEAST_OHMS, MOST_OHMS = 1e-12, 1e15  # they stand for a short and an open circuit


@dataclass(frozen=True, repr=False)
class PartModel(PicklesItsFields):
    """A part with two pins, as its impedance over frequency. `io.read_part` reads a maker's.

    It may stand wherever a `Load` does. Between its frequencies it keeps its self-resonance and its
    Q, and stays passive. Outside them it is an error.

    Args:
        name: the part number, which reports show.
        frequency: in hertz, rising.
        ohms: its complex impedance at each frequency.
        kind: "L", "C", or "" for neither. It comes with `value`, and by default from the data.
        value: the nominal one in henries or farads, or 0 for neither. By default it is the one in
            the name if the data agree, and otherwise theirs at low frequency.

    Examples:
        >>> import pifa_fast as pf
        >>> part = pf.PartModel("coil-10N", [1e9, 2e9], [1 + 64j, 2 + 135j])
        >>> part.kind, part.value
        ('L', 1e-08)
        >>> print(f"{part.impedance(1.5e9):.1f}")
        1.5+98.1j
    """

    name: str
    frequency: tuple[float, ...]
    ohms: tuple[complex, ...]
    kind: str = None  # type: ignore[assignment]
    value: float = None  # type: ignore[assignment]

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise TypeError(must_be("the model's name", "a text", self.name))
        hertz = floats("the model's frequency", self.frequency)
        rising = hertz.ndim == 1 and hertz.size > 0 and bool((np.diff(hertz) > 0).all())
        allowed = "one or more numbers of hertz above 0, in rising order"
        is_sound = rising and 1e-9 < hertz[0] <= hertz[-1] < 1e15
        require(is_sound, "the model's frequency", allowed, self.frequency)
        ohms = np.array(self.ohms, complex)
        require(ohms.shape == hertz.shape, "the model's ohms", "one for each frequency", self.ohms)
        is_passive = bool(np.isfinite(ohms).all() and (ohms.real >= 0).all())
        require(is_passive, "the model's ohms", "finite, with no negative real part", self.ohms)
        vars(self).update(frequency=tuple(hertz.tolist()), ohms=tuple(ohms.tolist()))
        if self.kind is None and self.value is None:
            vars(self)["kind"], vars(self)["value"] = nominal(self.name, hertz, bounded(ohms))
        require(self.kind in ("L", "C", ""), "the model's kind", '"L", "C" or ""', self.kind)
        vars(self)["value"] = value = real("the model's value", self.value)
        require(0 <= value < math.inf, "the model's value", "at least 0 and finite", value)

    def __repr__(self) -> str:
        return f"<PartModel {self}, from {self.frequency[0]:.6g} to {self.frequency[-1]:.6g} Hz>"

    def __str__(self) -> str:
        return f"{self.name} ({part_text(self.kind, self.value)})" if self.kind else self.name

    def impedance(self, frequency: ArrayLike) -> Any:
        """Interpolates the part's impedance.

        Args:
            frequency: in hertz, within the model's own.

        Returns:
            Complex ohms, in the shape of `frequency`.
        """
        hertz = floats("frequency", frequency)
        self._require_known(hertz.ravel())
        return self._curve.at(hertz.ravel()).reshape(hertz.shape)[()]

    @cached_property
    def _curve(self) -> ImpedanceCurve:
        return ImpedanceCurve(np.array(self.frequency), bounded(np.array(self.ohms)))

    def _require_known(self, hertz: Floats) -> None:
        require_within(f"the model {self.name}", self.frequency, hertz)

    def _warn_of_steps(self, hertz: Floats) -> None:
        if self._curve.in_coarse_steps(hertz).size:
            warn(
                f"the model {self.name} is too coarse or too noisy to interpolate at these "
                "frequencies: give it at more of them"
            )


def bounded(ohms: Any) -> Any:
    """So that both the impedance and the admittance are finite."""
    return np.where(
        abs(ohms) < MOST_OHMS, np.where(abs(ohms) < LEAST_OHMS, LEAST_OHMS, ohms), MOST_OHMS
    )
