"""Finds a grating lobe, where the elements' paths differ by whole wavelengths."""

import cmath
import itertools
import math

import numpy as np

from .._arguments.checks import warn
from .._arguments.ndarrays import Complexes, Floats
from .._constants import SPEED_OF_LIGHT
from ..fields.array_pattern import ArrayRadiation

_AS_HIGH = 0.5  # of the beam's power
_MOST_ORDERS = 8


def warn_of_grating_lobe(positions: Floats, beam: ArrayRadiation) -> None:
    """`beam` is the field in one direction. Directions and places are complex, as x + jy."""
    driven = beam.weights != 0
    places = positions[driven] @ [1, 1j] * (beam.frequency / SPEED_OF_LIGHT)
    main = cmath.rect(math.sin(beam.theta), beam.phi)
    sines = _repeats(places, main)
    sines /= np.maximum(abs(sines), 1)  # a lobe beyond the horizon may still reach above it
    sizes = abs(beam.weights[driven]) / abs(beam.weights).sum()
    in_step = [abs(sizes @ np.exp(2j * np.pi * (places.conj() * (s - main)).real)) for s in sines]
    sines = sines[np.square(in_step) >= _AS_HIGH]
    if not sines.size or not beam.directivity > 0:
        return
    theta, phi = np.arcsin(np.minimum(abs(sines), 1)), np.angle(sines) % (2 * np.pi)
    lobe = beam.array.radiation(beam.weights, theta, phi, beam.frequency).peak
    if (ratio := lobe.directivity / float(beam.directivity)) >= _AS_HIGH:
        warn(
            f"a grating lobe at theta = {math.degrees(lobe.theta):.0f}, phi = "
            f"{math.degrees(lobe.phi):.0f} degrees is as high as the beam "
            f"({10 * math.log10(ratio):+.1f} dB): the elements stand too far apart for this angle"
        )


def _repeats(places: Complexes, main: complex) -> Complexes:
    """The direction cosines at which an element is again in phase with two nearest neighbours."""
    steps = np.array(sorted(places[1:] - places[0], key=abs), complex)
    if not steps.size:
        return steps
    orders, first = range(-_MOST_ORDERS, _MOST_ORDERS + 1), steps[0]
    across = steps[abs((steps / first).imag) > 0.01 * abs(steps / first)]
    if across.size:
        second = across[0]
        area = (first.conjugate() * second).imag
        pairs = (pair for pair in itertools.product(orders, orders) if any(pair))
        sines = main + np.array([1j * (n * first - m * second) / area for m, n in pairs])
    else:  # a row of elements has a fan of directions for each order
        way = first / abs(first)
        along = (main / way).real + np.array([m for m in orders if m]) / abs(first)
        fan = np.sqrt(np.maximum(1 - along**2, 0))[:, np.newaxis] * np.linspace(-1, 1, 41)
        sines = (way * (along[:, np.newaxis] + 1j * fan)).ravel()
    # One that is nearer than the main beam's own width is that beam.
    is_apart = abs(sines / np.maximum(abs(sines), 1) - main) * abs(steps).max() > 0.5
    return np.asarray(sines[(abs(sines) < 1.5) & is_apart], complex)
