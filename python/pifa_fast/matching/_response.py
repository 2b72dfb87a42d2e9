"""What a radio sees through given parts, and where its power goes. Impedances are over z0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ..circuits._circuit import Place
from ._antennas import Waves


class Response(NamedTuple):
    """`reflection` is that of power waves. The shares are of the power that the radio offers."""

    reflection: Complexes
    radiated: Floats
    lost: Floats  # [part, frequency]


def response(
    waves: Waves, radio: Complexes, ladder: Sequence[Place], reflections: Complexes
) -> Response:
    """`reflections` are [part, frequency]: the sites', then the ladder's from the antenna."""
    s, sites = waves.s, waves.s.shape[1] - 1
    incident = np.ones((len(s), 1 + sites), complex)
    if sites:
        closing = reflections[:sites].T
        loops = np.eye(sites) - closing[:, :, np.newaxis] * s[:, 1:, 1:]
        incident[:, 1:] = np.linalg.solve(loops, closing[:, :, np.newaxis] * s[:, 1:, :1])[..., 0]
    leaving = (s @ incident[:, :, np.newaxis])[..., 0]
    radiated = np.einsum("fi,fij,fj->f", incident.conj(), waves.radiation, incident).real
    lost = list((abs(leaving[:, 1:]) ** 2 - abs(incident[:, 1:]) ** 2).T)
    volts, amperes = 1 + leaving[:, 0], 1 - leaving[:, 0]
    for place, part in zip(ladder, reflections[sites:], strict=True):
        if place == "series":
            drop = amperes * (1 + part) / (1 - part)
            volts = volts + drop
            lost.append((drop * amperes.conj()).real)
        else:
            drawn = volts * (1 - part) / (1 + part)
            amperes = amperes + drawn
            lost.append((volts * drawn.conj()).real)
    source = volts + radio * amperes
    offered = abs(source) ** 2 / (4 * radio.real)
    shares = np.reshape(lost, (-1, len(s))) / offered
    return Response((volts - radio.conj() * amperes) / source, radiated / offered, shares.clip(0))
