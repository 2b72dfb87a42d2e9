"""The parts of a product, and what the radio sees through them."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ..circuits.lumped import FIELD_OF_KIND, Load
from .tolerances import Tolerances

_LEAST_SHARE = 0.05  # of its nominal value that a part keeps
_STRAY_FARADS = 0.04e-12  # less than any capacitor that is sold, such as an open end's


class Element(NamedTuple):
    """One field of a `Load`. Its tolerance is a share of its value."""

    field: str
    kind: str
    value: float
    tolerance: float


@dataclass(frozen=True)
class Part:
    """`place` is the index of the port that it closes, or "series" or "shunt" in a ladder."""

    name: str
    place: int | str
    load: Load
    elements: tuple[Element, ...]

    def factors(self, draws: Floats) -> Floats:
        """Each element's value over its nominal one, for draws in tolerances, [..., element]."""
        shares = [each.tolerance for each in self.elements]
        return np.asarray(np.maximum(1 + draws * shares, _LEAST_SHARE))

    def made(self, draws: Floats) -> Load:
        changes: dict[str, Any] = {}
        for element, factor in zip(self.elements, self.factors(draws).tolist(), strict=True):
            changes[element.field] = value = factor * element.value
            if element.field == "model" and (model := self.load.model):
                ohms = np.multiply(model.ohms, _in_ohms(element, factor))
                changes["model"] = replace(model, ohms=tuple(ohms), value=value)
        return replace(self.load, **changes)

    def ohms(self, draws: Floats, hertz: Floats) -> Complexes:
        """Of the load that `made` gives, for many draws at once: [sample, frequency]."""
        way = -1 if self.load.parallel else 1  # admittances add as impedances do in series
        total = np.tile(np.divide(*self.load._law(hertz)[::way]), (len(draws), 1))
        for element, factors in zip(self.elements, self.factors(draws).T, strict=True):
            alone: dict[str, Any] = {element.field: getattr(self.load, element.field)}
            own = Load(**alone, q=None if element.field == "model" else self.load.q)._law(hertz)
            total += np.outer(_in_ohms(element, factors) ** way - 1, np.divide(*own[::way]))
        return np.asarray(total**way)


def _in_ohms(element: Element, factor: Any) -> Any:
    return 1 / factor if element.kind == "C" else factor


def part_of(name: str, place: int | str, load: Load, tolerances: Tolerances) -> Part:
    """A link or an open pad has no element that varies."""
    values = [(field, kind, getattr(load, field)) for kind, field in FIELD_OF_KIND.items()]
    if load.model:
        values.append(("model", load.model.kind, load.model.value))
    stops = (load.resistance, load.inductance) if load.parallel else (load.capacitance,)
    if 0 in stops or (load.resistance == math.inf and not load.parallel):
        values = []  # the others lie across a short, or behind an open
    least = {"L": tolerances.inductance, "C": tolerances.capacitance}
    elements = []
    for field, kind, value in values:
        if value and value < math.inf:
            usual = tolerances.parts and max(tolerances.parts, least.get(kind, 0) / value)
            usual *= kind != "C" or value > _STRAY_FARADS
            elements.append(Element(field, kind, value, tolerances.of_parts.get(name, usual)))
    return Part(name, place, load, tuple(each for each in elements if each.tolerance))
