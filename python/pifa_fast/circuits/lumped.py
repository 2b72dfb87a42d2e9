"""Lumped elements, which are too small to mesh and act on a port's voltage and current alone."""

from __future__ import annotations

import math
import os
import sys
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arguments.checks import flag, must_be, real, require, warn
from .._arguments.ndarrays import Complexes, Floats, floats
from .._pickles import PicklesItsFields
from .._touchstone.reader import names_touchstone
from ._interpolation import coarse_steps, interpolated, place_in, require_within
from ._measured_part import part_from_file, part_from_network
from ._scattering import PORT_OHMS
from .part_model import PartModel
from .stock import part_text

if TYPE_CHECKING:
    import skrf

FIELD_OF_KIND = {"R": "resistance", "L": "inductance", "C": "capacitance"}  # of a Load

_HIGHEST = {"resistance": math.inf, "inductance": 1.0, "capacitance": 1.0}
_MODELS = "a PartModel, a scikit-rf Network or the path of a .s2p or .s1p file"


@dataclass(frozen=True)
class Load:
    """A resistor, an inductor and a capacitor that terminate a port. Give any, or a maker's model.

    Args:
        resistance: in ohms. Alone, 0 is a short and inf leaves the port open.
        inductance: in henries: 3.3 nH is 3.3e-9.
        capacitance: in farads.
        parallel: whether they are in parallel. By default they are in series.
        q: of the inductor and the capacitor. Each reactance X gets a resistance of |X|/q in series
            with it, at every frequency. By default they have no loss.
        model: a real part: a `PartModel`, a scikit-rf one-port or two-port, or the path of a
            Touchstone file. Any of these may also stand in place of the whole `Load`.
    """

    resistance: float | None = None
    inductance: float | None = None
    capacitance: float | None = None
    parallel: bool = False
    _: KW_ONLY
    q: float | None = None
    model: PartModel | None = None

    def __post_init__(self) -> None:
        given = {name: vars(self)[name] for name in _HIGHEST if vars(self)[name] is not None}
        if self.model is not None:
            vars(self)["model"] = checked_model("model", self.model)
        elif not given:
            raise ValueError(
                "a Load needs a resistance, an inductance or a capacitance, or a model"
            )
        if self.q is not None:
            vars(self)["q"] = q = real("q", self.q)
            require(q > 0, "q", "positive", q)
            if self.model and given.keys() <= {"resistance"}:
                raise ValueError(
                    "q is for an inductance or a capacitance: a model has its own loss"
                )
        for name, value in given.items():
            vars(self)[name] = number = real(name, value)
            allowed = (
                "at least 0" if name == "resistance" else "at least 0 and under 1, in SI units"
            )
            fits = 0 <= number < _HIGHEST[name] or (name, number) == ("resistance", math.inf)
            require(fits, name, allowed, number)
        vars(self)["parallel"] = flag("parallel", self.parallel)

    def _law(self, frequency: Floats) -> tuple[Complexes, Complexes]:
        """Its impedance as a ratio of two finite numbers, so that it may be 0 or infinite."""
        s, one = 2j * np.pi * frequency, np.ones(frequency.shape, complex)
        parts, loss = [], 1j / (self.q or math.inf)
        if self.resistance is not None:
            parts.append(
                (one, 0 * one) if self.resistance == math.inf else (self.resistance * one, one)
            )
        if self.inductance is not None:
            parts.append((s * self.inductance * (1 - loss), one))
        if self.capacitance is not None:
            parts.append((one + loss, s * self.capacitance))
        if self.model is not None:
            parts.append((self.model.impedance(frequency), one))
        way = -1 if self.parallel else 1  # admittances add as impedances do in series
        above, below = 0 * one, one
        for part in parts:
            own_above, own_below = part[::way]
            above, below = above * own_below + own_above * below, below * own_below
            above = np.where(below == 0, 1, above)
        return (below, above) if self.parallel else (above, below)


LINK, OPEN = Load(resistance=0), Load(resistance=math.inf)


@dataclass(frozen=True, repr=False)
class MatchingNetwork(PicklesItsFields):
    """A two-port before a feed: its port 1 faces the source, and its port 2 the antenna.

    A `Port` or an `Element` makes one from the `skrf.Network` that it is given. Between its
    frequencies it stays lossless, passive or reciprocal if it is so at them. A result within a step
    that is too coarse to follow comes with a warning.

    Args:
        frequency: in hertz, rising.
        s: the S-parameters against 50 Ω, [frequency, 2, 2].
    """

    frequency: tuple[float, ...]
    s: tuple[Any, ...]

    def __post_init__(self) -> None:
        hertz, s = floats("the network's frequency", self.frequency), np.array(self.s, complex)
        rising = hertz.ndim == 1 and hertz.size > 0 and bool((np.diff(hertz) > 0).all())
        allowed = "one or more finite numbers from 0 up, in rising order"
        require(
            rising and 0 <= hertz[0] <= hertz[-1] < math.inf,
            "the network's frequency",
            allowed,
            hertz,
        )
        require(
            s.shape == (hertz.size, 2, 2),
            "the shape of the network's s",
            "[frequency, 2, 2]",
            s.shape,
        )
        require(bool(np.isfinite(s).all()), "the network's s", "finite", self.s)
        nested = tuple(tuple(map(tuple, each)) for each in s.tolist())
        vars(self).update(frequency=tuple(hertz.tolist()), s=nested, _samples=(hertz.copy(), s))

    def __repr__(self) -> str:
        return f"<MatchingNetwork from {self.frequency[0]:.6g} to {self.frequency[-1]:.6g} Hz>"

    @cached_property
    def _samples(self) -> tuple[Floats, Complexes]:
        return np.array(self.frequency), np.array(self.s)

    @cached_property
    def _is_coarse(self) -> np.ndarray:
        return coarse_steps(*self._samples)

    def _warn_of_steps(self, name: str, frequency: Floats) -> None:
        step, share = place_in(self._samples[0], frequency)
        used = step[(share > 0) & (share < 1)]
        if used.size and self._is_coarse[used].any():
            first, last = np.flatnonzero(self._is_coarse)[[0, -1]]
            warn(
                f"{name} has steps too coarse to interpolate, between {self.frequency[first]:.4g} "
                f"and {self.frequency[last + 1]:.4g} Hz: give it at more frequencies"
            )

    def _require_known(self, name: str, frequency: Floats) -> None:
        require_within(name, self.frequency, frequency)

    def _chain(self, name: str, frequency: Floats) -> Complexes:
        """The ABCD matrix, [frequency, 2, 2]: from the antenna's side to the source's."""
        self._require_known(name, frequency)
        s11, s12, s21, s22 = interpolated(*self._samples, frequency).reshape(-1, 4).T
        for hertz in frequency[abs(s21) < 1e-14][:1]:
            raise ValueError(f"{name} passes nothing at {hertz:.6g} Hz")
        both = s12 * s21
        chain = [
            [(1 + s11) * (1 - s22) + both, ((1 + s11) * (1 + s22) - both) * PORT_OHMS],
            [((1 - s11) * (1 - s22) - both) / PORT_OHMS, (1 - s11) * (1 + s22) + both],
        ]
        return np.asarray(np.moveaxis(np.array(chain) / (2 * s21), -1, 0))


def load_text(load: Load) -> str:
    """Describes a load, as in "1 ohm + 5 nH" or "22 nH (Q 40)"."""
    values = {kind: getattr(load, name) for kind, name in FIELD_OF_KIND.items()}
    parts = [
        part_text(kind, value) + (f" (Q {load.q:g})" if load.q and kind != "R" else "")
        for kind, value in values.items()
        if value is not None
    ]
    if load.model:
        parts.append(str(load.model))
    return (" || " if load.parallel else " + ").join(parts)


def is_model(given: Any) -> bool:
    """Whether it is one of the ways to give a real part."""
    network = getattr(
        sys.modules.get("skrf"), "Network", PartModel
    )  # none exists before skrf loads
    if isinstance(given, str):
        return names_touchstone(given)
    return isinstance(given, (PartModel, network, os.PathLike))


def checked_model(name: str, given: Any) -> PartModel:
    """It may be a dict of its fields, as `dataclasses.asdict` gives it."""
    if isinstance(given, Mapping):
        return PartModel(**given)
    if not is_model(given):
        raise TypeError(must_be(name, _MODELS, given))
    if isinstance(given, str | os.PathLike):
        return part_from_file(given)
    return given if isinstance(given, PartModel) else part_from_network(given)


def checked_load(given: Any) -> Load | None:
    """It may be a part's model, or a dict of its fields, as JSON gives it."""
    if isinstance(given, Mapping):
        return Load(**given)
    if isinstance(given, Load | None):
        return given
    if not is_model(given):
        allowed = f"a Load(resistance, inductance, capacitance), {_MODELS}"
        raise TypeError(must_be("load", allowed, given))
    return Load(model=given)


def matching_network(given: skrf.Network | MatchingNetwork | None) -> MatchingNetwork | None:
    if given is None or isinstance(given, MatchingNetwork):
        return given
    import skrf

    if not isinstance(given, skrf.Network):
        raise TypeError(must_be("network", "a scikit-rf Network with two ports", given))
    require(given.nports == 2, "the number of the network's ports", "2", given.nports)
    network: Any = given
    if (network.z0 != PORT_OHMS).any():
        network = network.copy()
        network.renormalize(PORT_OHMS)
    return MatchingNetwork(network.f, network.s)
