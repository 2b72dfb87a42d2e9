"""The inductors and capacitors that a search may choose from."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._arguments.checks import must_be, real, require, warn
from .._arguments.ndarrays import Complexes, Floats, floats
from ..circuits._library import checked_library
from ..circuits.lumped import FIELD_OF_KIND, LINK, OPEN, Load
from ..circuits.part_model import PartModel
from ..circuits.stock import stock_values

Kind: TypeAlias = Literal["L", "C", "link", "open"]

_REACTIVE = "L", "C"
_SMALLEST = {"L": 0.3e-9, "C": 0.1e-12}  # that are sold
_HIGHEST_HERTZ = 10e9
_LEAST_OHMS = 0.5  # a part with less reactance is a link
_WINDING_FARADS = 0.04e-12  # with which a larger inductor would resonate below the bands' top


class Stock(NamedTuple):
    """The parts of one kind: their values, with a Q or with their models."""

    kind: Kind
    values: Floats
    q: float = math.inf
    models: Sequence[PartModel] = ()

    def load(self, index: int) -> Load:
        if self.kind in ("link", "open"):
            return LINK if self.kind == "link" else OPEN
        if self.models:
            return Load(model=self.models[index])
        fields: dict[str, Any] = {FIELD_OF_KIND[self.kind]: float(self.values[index])}
        return Load(**fields, q=self.q if self.q < math.inf else None)

    def reflections(self, hertz: Floats, z0: Floats) -> Complexes:
        """[frequency, part]. A stock value's impedance is the first one's, scaled."""
        if self.models or self.kind in ("link", "open"):
            each = [reflection_of(self.load(i), hertz, z0) for i in range(self.values.size)]
            return np.stack(each, axis=1)
        above, below = self.load(0)._law(hertz)
        scales = (self.values / self.values[0]) ** (1 if self.kind == "L" else -1)
        return np.asarray(1 - 2 / (np.outer(above / (below * z0), scales) + 1))


def reflection_of(load: Load, hertz: Floats, z0: Floats) -> Complexes:
    above, below = load._law(hertz)
    return np.asarray((above - z0 * below) / (above + z0 * below))


def stocks_for(
    span: tuple[float, float], values: Any, qualities: Mapping[str, float], library: Any
) -> list[Stock]:
    """Inductors, capacitors, a link and an open. A library replaces each kind that it holds."""
    models, stocks = _usable(library, span), []
    kind: Kind
    for kind, name in ("L", "inductor_q"), ("C", "capacitor_q"):
        q = real(name, qualities[name])
        require(q >= 1, name, "at least 1, or inf for no loss", q)
        own = sorted((each for each in models if each.kind == kind), key=lambda each: each.value)
        sizes = np.array([each.value for each in own]) if own else _values(kind, values, span)
        stocks.append(Stock(kind, sizes, q, own))
    stocks = [each for each in stocks if each.values.size]
    require(bool(stocks), "values", "at least one inductance or capacitance", values)
    if span[1] > _HIGHEST_HERTZ and not all(each.models for each in stocks):
        warn("above 10 GHz a real part is far from its nominal value: give a library of models")
    return [*stocks, Stock("link", np.zeros(1)), Stock("open", np.zeros(1))]


def _values(kind: str, values: Any, span: tuple[float, float]) -> Floats:
    if isinstance(values, Mapping):
        require(set(values) <= set(_REACTIVE), "the keys of values", '"L" and "C"', list(values))
        values = values.get(kind, ())
        if not isinstance(values, str):
            sizes = np.unique(floats(f'values["{kind}"]', values))
            allowed = f"above 0 and under 0.01, in {'henries' if kind == 'L' else 'farads'}"
            require(
                bool(((sizes > 0) & (sizes < 0.01)).all()), f'values["{kind}"]', allowed, values
            )
            return sizes
    if not isinstance(values, str):
        allowed = '"E6", "E12", "E24", or a dict such as {"L": [2.2e-9], "C": [1e-12]}'
        raise TypeError(must_be("values", allowed, values))
    low, high = (2 * math.pi * hertz for hertz in span)
    if kind == "L":
        least, most = _LEAST_OHMS / high, min(1 / (high**2 * _WINDING_FARADS), 1e4 / low)
    else:
        least, most = 1e-5 / high, 1 / (low * _LEAST_OHMS)
    series: Any = values.upper()
    return stock_values(series, max(least, _SMALLEST[kind]), max(most, 2 * _SMALLEST[kind]))


def _usable(library: Any, span: tuple[float, float]) -> list[PartModel]:
    if library is None:
        return []
    models = [each for each in checked_library(library) if each.kind in _REACTIVE]
    usable = [
        each for each in models if each.frequency[0] <= span[0] and span[1] <= each.frequency[-1]
    ]
    hertz = f"{span[0]:.4g} to {span[1]:.4g} Hz"
    if not usable:
        raise ValueError(f"the library has no inductor or capacitor that is known from {hertz}")
    if left := sorted({each.name for each in models} - {each.name for each in usable}):
        more = f" and {len(left) - 1} more" * (len(left) > 1)
        warn(f"left out {left[0]}{more} of the library, whose data do not reach from {hertz}")
    return usable
