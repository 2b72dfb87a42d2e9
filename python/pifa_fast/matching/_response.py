"""What a radio sees through given parts, and where its power goes. Impedances are over z0."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._arguments.ndarrays import Complexes, Floats
from ..circuits._circuit import Place
from ..circuits._ladder import at_the_feed, at_the_radio, through_ladder
from ._antennas import Waves

_NOT_QUITE_OPEN = 1e-100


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
    reflection, incident = at_the_feed(s, 0, dict(enumerate(reflections[:sites], 1)))
    radiated = np.einsum("fi,fij,fj->f", incident.conj(), waves.radiation, incident).real
    leaving = (s[:, 1:] @ incident[:, :, np.newaxis])[..., 0]
    lost = list((abs(leaving) ** 2 - abs(incident[:, 1:]) ** 2).T)
    volts, amperes = 1 + reflection, 1 - reflection
    for place, part in zip(ladder, reflections[sites:], strict=True):
        beyond, ohms = (volts * amperes.conj()).real, (1 + part) / (1 - part + _NOT_QUITE_OPEN)
        volts, amperes = through_ladder(volts, amperes, [(place, ohms)])
        lost.append((volts * amperes.conj()).real - beyond)
    s11, offered = at_the_radio(volts, amperes, radio)
    return Response(s11, radiated / offered, (np.reshape(lost, (-1, len(s))) / offered).clip(0))
