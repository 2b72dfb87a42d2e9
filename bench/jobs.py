"""The jobs that are timed. `scale` multiplies a job's size, and a job is called with its model."""

import math
from typing import Any

import numpy as np

import pifa_fast as pf

RECTANGLE = pf.RectangularPifa(0.074, 0.148, 0.001)
SEMICIRCLE = pf.SemicircularPifa(0.074, 0.001)
WITH_STRIP = pf.RectangularPifa(0.074, 0.148, 0.004, short_width=0.03)
FEED = pf.Feed(0.01, 0.024)  # off the middle, so that a modal field has no symmetry

# A name's model class, antenna and feed.
MODELS = {
    "cavity, rectangle": ("CavityModel", RECTANGLE, None),
    "cavity, semicircle": ("CavityModel", SEMICIRCLE, None),
    "line": ("LineModel", RECTANGLE, None),
    "modal, rectangle": ("ModalModel", RECTANGLE, None),
    "modal, semicircle": ("ModalModel", SEMICIRCLE, None),
    "modal, rectangle, fed": ("ModalModel", RECTANGLE, FEED),
    "modal, semicircle, fed": ("ModalModel", SEMICIRCLE, FEED),
    "modal, shorting strip": ("ModalModel", WITH_STRIP, None),
}


class Job:
    out: tuple[Any, ...] = ()

    def __init__(self, name: str, scale: float = 1, library: Any = pf) -> None:
        kind, antenna, self.feed = MODELS[name]
        self.model = getattr(library, kind)(antenna)
        self.frequency = getattr(pf, kind)(antenna).resonance().frequency
        self.k = 2 * np.pi * self.frequency / 299_792_458
        self.prepare(scale)

    def prepare(self, scale: float) -> None:
        """Makes the inputs and `out`."""

    def __call__(self) -> Any:
        raise NotImplementedError


def _times(count: int, factor: float) -> int:
    return max(round(count * factor), 1)


def _hemisphere(rows: int, columns: int, scale: float) -> tuple[Any, Any, tuple[Any, Any]]:
    shape = _times(rows, math.sqrt(scale)), _times(columns, math.sqrt(scale))
    out = np.zeros(shape, complex), np.zeros(shape, complex)
    return np.linspace(0, np.pi / 2, shape[0]), np.linspace(0, 2 * np.pi, shape[1]), out


class Grid(Job):
    def prepare(self, scale: float) -> None:
        self.theta, self.phi, self.out = _hemisphere(721, 1441, scale)

    def __call__(self) -> Any:
        self.model.pattern(self.theta, self.phi, self.frequency, feed=self.feed, out=self.out)
        return self.out


class Scattered(Job):
    def prepare(self, scale: float) -> None:
        count = _times(10**6, scale)
        self.theta, self.phi = (np.random.default_rng(seed).random(count) for seed in (0, 1))
        np.arccos(self.theta, out=self.theta)
        self.phi *= 2 * np.pi
        self.out = np.zeros(count, complex), np.zeros(count, complex)

    def __call__(self) -> Any:
        return self.model.far_field(
            self.theta, self.phi, self.frequency, feed=self.feed, out=self.out
        )


class Power(Job):
    def prepare(self, scale: float) -> None:
        self.ratios = np.linspace(0.8, 1.2, _times(1000, scale))
        self.frequencies = self.frequency * self.ratios

    def __call__(self) -> Any:
        return self.model.radiated_power(self.frequencies, feed=self.feed)


class Map(Job):
    last_x = 0.074

    def prepare(self, scale: float) -> None:
        side = _times(1000, math.sqrt(scale))
        self.x, self.y = np.linspace(-0.074, self.last_x, side), np.linspace(0, 0.074, side)
        self.out = (np.zeros((side, side), complex),)

    def __call__(self) -> Any:
        return self.model.impedance_map(self.x, self.y, self.frequency, out=self.out[0])


class AskewMap(Map):
    """Its rows are not each other's mirror images, so none is a copy."""

    last_x = 0.0739


class BuildAndSweep(Job):
    """The case rect-air-thick of tests/data/openems."""

    def prepare(self, scale: float) -> None:
        self.frequencies = np.linspace(0.75e9, 1.12e9, _times(201, scale))

    def __call__(self) -> Any:
        model = type(self.model)(pf.RectangularPifa(0.07, 0.146, 0.0075))
        return model.impedance(pf.Feed(0, 0.035, 0.000744375), self.frequencies)


class Lattice(Job):
    """An uncoupled array at 0.6 wavelengths. Both its elements and its directions are scaled."""

    spacing, jitter = 0.6, 0.0

    def prepare(self, scale: float) -> None:
        self.side, wavelength = _times(32, math.sqrt(scale)), 2 * np.pi / self.k
        self.positions = pf.grid_positions(self.side, self.side, self.spacing * wavelength)
        moves = np.random.default_rng(0).uniform(-1, 1, self.positions.shape)
        self.positions += self.jitter * wavelength * moves
        kind = pf.Array if type(self.model) is pf.ModalModel else pf.reference.Array
        self.array = kind(self.model, self.feed, self.positions, coupling=False)
        self.weights = self.array.steer(0.5, 1, self.frequency)
        self.theta, self.phi, self.out = _hemisphere(181, 361, scale)

    def __call__(self) -> Any:
        self.array.pattern(self.weights, self.theta, self.phi, self.frequency, out=self.out)
        return self.out


class Irregular(Lattice):
    jitter = 0.04
