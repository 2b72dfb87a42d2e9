"""What a prototype's measurement showed, and what to do about it."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Floats
from ..matching.network import ChosenPart, NetworkDesign
from ..solutions.solution import Solution
from ..structures.structure import Structure
from ._test_cable import CableSpread
from ._wording import as_text
from .knife import OpenEnd

if TYPE_CHECKING:
    import skrf


class FittedCause(NamedTuple):
    """One cause of the detuning, fitted as if it were the only one.

    Attributes:
        name: "permittivity", "plastic" over the whole arm, or "plastic at the open end". A plate
            in air has in place of the last "plastic under the plate", "plastic on the plate alone"
            and "plastic before the open edge". A case is "plastic all round".
        value: the factor on the board's permittivity, or the plastic's own permittivity.
        uncertainty: the standard error of that value, with the solver's own 1 % in the dip.
        residual: the rms error of S11 that it leaves, beyond the noise.
        share: how much of the shift the fitted model gives to it, from 0 to 1.
    """

    name: str
    value: float
    uncertainty: float
    residual: float
    share: float


@dataclass(frozen=True, eq=False, repr=False)
class Diagnosis:
    """The result of `diagnose`. `print` gives it in words. What could not be had is None.

    Attributes:
        frequency: where the dip should be, in hertz.
        explained: whether the model explains the measurement. If not, there is no advice.
        verdict: a sentence on what differs, or on why the measurement is not explained.
        measured: the measurement as it was given.
        model: the model's S11 before the fit, as a scikit-rf one-port.
        model_dip: its dip, in hertz.
        solves: the number of field solves that were made.
        delay: the cable's, one way, in seconds.
        delay_uncertainty: in seconds. It covers the other delays that fit as well.
        cable_loss_db: one way, at `frequency`.
        network: the measurement without the cable, on the measurement's own line.
        dip: the measured one, in hertz.
        residual: the rms distance of the fitted S11 from the measured one, beyond the noise.
        noise: the rms scatter of the measured S11.
        causes: each `FittedCause` that was tried, the likeliest first.
        distinct: whether the measurement tells the likeliest cause from the others.
        joint: the series henries and the shunt farads that were fitted at the cable's end.
        fitted: the S11 of the fitted model, with that joint.
        fitted_structure: the model with the fitted causes in it.
        trim: the metres to cut off the open end. A negative length is metal to add. It is 0 if
            the dip is too high and there is no room to add any.
        trim_uncertainty: in metres. It covers all the causes.
        open_end: the `OpenEnd` of the fitted structure, to try other cuts on.
        structure: the fitted structure after the cut.
        expected: the S11 to expect after the cut, without the cable.
        matching: the `NetworkDesign` to fit in place of the cut.
        expected_with_parts: the S11 to expect with it.
        cable_spread: a `CableSpread`, if the current on the test cable was modelled.
        notes: sentences on advice that could not be given.
    """

    frequency: float
    explained: bool
    verdict: str
    measured: skrf.Network
    model: skrf.Network
    model_dip: float | None
    solves: int = 0
    delay: float | None = None
    delay_uncertainty: float | None = None
    cable_loss_db: float | None = None
    network: skrf.Network | None = None
    dip: float | None = None
    residual: float | None = None
    noise: float | None = None
    causes: tuple[FittedCause, ...] = ()
    distinct: bool = False
    joint: tuple[float, float] | None = None
    fitted: skrf.Network | None = None
    fitted_structure: Structure | None = None
    trim: float | None = None
    trim_uncertainty: float | None = None
    open_end: OpenEnd | None = None
    structure: Structure | None = None
    expected: skrf.Network | None = None
    matching: NetworkDesign | None = None
    expected_with_parts: skrf.Network | None = None
    cable_spread: CableSpread | None = None
    notes: tuple[str, ...] = ()
    _band: tuple[float, float] = field(default=(0, 0))
    _z0: float = 50

    def __repr__(self) -> str:
        trim = "no cut" if self.trim is None else f"trim {1e3 * self.trim:.2f} mm"
        return f"<Diagnosis: {trim if self.explained else 'not explained'}>"

    def __str__(self) -> str:
        return as_text(self)

    @property
    def parts(self) -> list[ChosenPart] | None:
        """The inductors and capacitors to fit in place of the cut, from the antenna on."""
        return self.matching.parts if self.matching else None

    @property
    def line(self) -> Floats | None:
        """The two ends of the cut, [2, xyz] in metres. A real board's x and y are its file's."""
        return self.open_end.line(self.trim) if self.open_end and self.trim is not None else None

    def _curves(self) -> dict[str, skrf.Network]:
        """By their labels, on the model's line, and over the stretch that was fitted."""
        is_added = (self.trim or 0) < 0
        curves = {
            "Model": self.model,
            "Measured": self.measured if self.network is None else self.network,
            "Fitted": self.fitted,
            "With copper added" if is_added else "After the cut": self.expected,
            "With the parts": self.expected_with_parts,
        }
        known = [each.f for each in (self.fitted, self.expected) if each is not None]
        hertz = np.concatenate(known or [[0, np.inf]])
        shown = {}
        for label, network in curves.items():
            if network is not None:
                shown[label] = network[(network.f >= hertz.min()) & (network.f <= hertz.max())]
                if network.s.imag.any() and (network.z0 != self._z0).any():
                    shown[label].renormalize(self._z0)
        return shown

    def solve(self, *, executor: Any = None) -> Solution:
        """Solves the fitted model after the cut, for its efficiency and its patterns.

        Args:
            executor: as for `Structure.solve`.

        Returns:
            A `Solution` over the band that was fitted. With no cut it is the fitted model's.
        """
        antenna = self.structure or self.fitted_structure
        if antenna is None:
            raise ValueError(f"no model was fitted, since {self.verdict}")
        return antenna.solve(self._band, executor=executor).with_circuit(z0=self._z0)
