"""Parts at an antenna's ports, and a ladder of series and shunt parts before its feed."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ._scattering import PORT_OHMS
from .lumped import MatchingNetwork

Rungs: TypeAlias = Sequence[tuple[Any, Any]]  # each part's place and ohms, from the antenna on


def at_the_feed(
    s: Complexes, feed: int, closing: Mapping[int, Complexes]
) -> tuple[Complexes, Complexes]:
    """Its reflection, and the waves into all ports, with those reflections at the others."""
    incident, others = np.ones(s.shape[:-1], complex), list(closing)
    if others:
        sizes = np.stack([np.broadcast_to(each, s.shape[:-2]) for each in closing.values()], -1)
        back = sizes[..., np.newaxis] * s[..., others, :]
        loops = np.eye(len(others)) - back[..., others]
        incident[..., others] = np.linalg.solve(loops, back[..., [feed]])[..., 0]
    return (s[..., feed, :] * incident).sum(axis=-1), incident


def through_ladder(volts: Any, amperes: Any, rungs: Rungs) -> tuple[Any, Any]:
    """From the antenna's end to the radio's."""
    for place, ohms in rungs:
        if place == "series":
            volts = volts + ohms * amperes
        else:
            amperes = amperes + volts / ohms
    return volts, amperes


def at_the_radio(volts: Any, amperes: Any, radio: Complexes) -> tuple[Complexes, Floats]:
    """The reflection of power waves, and the power that the radio offers, as |V|²/ohms."""
    source = volts + radio * amperes
    return (volts - radio.conj() * amperes) / source, abs(source) ** 2 / (4 * radio.real)


def ladder_scattering(hertz: Floats, rungs: Rungs, turns: Any = 1) -> Complexes:
    """On 50 Ω, with port 1 toward the radio. A transformer there divides the voltage by `turns`."""
    units = np.array([[1, 0], [0, 1 / PORT_OHMS]])[:, :, np.newaxis] * np.ones(hertz.size, complex)
    volts, amperes = through_ladder(units[0], units[1], rungs)
    (a, b), (c, d) = volts / turns, amperes * turns * PORT_OHMS
    rows = np.array([[a + b - c - d, 2 + 0 * a], [2 + 0 * a, b + d - a - c]]) / (a + b + c + d)
    return np.asarray(np.moveaxis(rows, -1, 0))


def from_the_line(hertz: Floats, rungs: Rungs, radio: Complexes, z0: float) -> MatchingNetwork:
    """The ladder, behind the transformer and the reactance that turn a line into the radio."""
    s = ladder_scattering(hertz, [*rungs, ("series", 1j * radio.imag)], np.sqrt(radio.real / z0))
    return MatchingNetwork(tuple(hertz), tuple(s))
