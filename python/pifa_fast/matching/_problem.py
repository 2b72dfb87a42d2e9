"""The antennas, the radio and the bands that one network must serve."""

from __future__ import annotations

import cmath
import numbers
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from .._arguments.checks import must_be, require
from .._arguments.ndarrays import Complexes, Floats
from ..bands import Band
from ..circuits._circuit import Place
from ..circuits._scattering import PORT_OHMS
from ..circuits.lumped import Load
from ._antennas import Antenna, SampledReflection, Waves
from ._response import Response, response
from ._stock import reflection_of


class Radio:
    """A source's own impedance: fixed, or a scikit-rf one-port's. By default it is the line's."""

    def __init__(self, given: Any, bands: Sequence[Band]) -> None:
        self._sampled = SampledReflection("the radio", given) if hasattr(given, "nports") else None
        self._ohms = None
        if self._sampled:
            for band in bands:
                self._sampled.check_for(band)
        elif given is not None:
            if isinstance(given, bool) or not isinstance(given, numbers.Complex):
                raise TypeError(must_be("radio", "complex ohms, or a scikit-rf one-port", given))
            self._ohms = complex(given)
            is_source = cmath.isfinite(self._ohms) and self._ohms.real > 0
            require(is_source, "radio", "finite ohms with a positive resistance", given)

    def over(self, hertz: Floats, z0: Any) -> Complexes:
        """Its impedance over `z0`."""
        if self._sampled:
            s11 = self._sampled.at(hertz)
            return np.asarray(PORT_OHMS * (1 + s11) / (1 - s11) / z0)
        return np.ones(hertz.shape, complex) * (1 if self._ohms is None else self._ohms / z0)


class Problem(NamedTuple):
    """`waves` hold all the points that are judged: of every corner, in every band."""

    corners: Sequence[Antenna]
    bands: Sequence[Band]
    radio: Radio
    waves: Waves
    corner_of: np.ndarray
    band_of: np.ndarray

    def response(self, waves: Waves, ladder: Sequence[Place], loads: Sequence[Load]) -> Response:
        each = [reflection_of(load, waves.hertz, waves.z0) for load in loads]
        radio = self.radio.over(waves.hertz, waves.z0)
        return response(waves, radio, ladder, np.reshape(each, (-1, waves.hertz.size)))

    def unmatched(self) -> Response:
        """With no ladder, and with the parts that each corner has."""
        waves, ours = self.waves, self.corner_of
        parts = np.empty((len(self.corners[0].sites), ours.size), complex)
        for index, corner in enumerate(self.corners):
            own = ours == index
            for row, load in zip(parts, corner.loads, strict=True):
                row[own] = reflection_of(load, waves.hertz[own], waves.z0[own])
        return response(waves, self.radio.over(waves.hertz, waves.z0), (), parts)


def problem_of(corners: Sequence[Antenna], bands: Sequence[Band], radio: Radio) -> Problem:
    """The bands' edges come first, since they rule most parts out."""
    waves, labels = [], []
    for index, corner in enumerate(corners):
        points = [corner.points(band) for band in bands]
        waves.append(corner.waves(np.concatenate(points)))
        for band, hertz in enumerate(points):
            is_inner = np.arange(hertz.size) % max(hertz.size - 1, 1) > 0
            labels.append(np.broadcast_arrays(index, band, is_inner))
    corner_of, band_of, is_inner = np.hstack(labels)
    order = np.argsort(is_inner, kind="stable")
    joined = Waves(*(np.concatenate(each)[order] for each in zip(*waves, strict=True)))
    return Problem(corners, bands, radio, joined, corner_of[order], band_of[order])
