"""Far-field source files for HFSS and CST."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import BinaryIO, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._arguments.checks import line_impedance, must_be, real, require
from .._arguments.files import FilePath
from .._arguments.ndarrays import Complexes, Floats, floats
from .._arguments.writing import replacing
from .._constants import WAVENUMBER_PER_HERTZ
from ..fields.array_pattern import one_beam
from ..fields.pattern import Pattern
from ..solutions.solution import Solution, as_patterns

Patterns: TypeAlias = Pattern | Iterable[Pattern] | Solution

_FIELD = " ".join(["%.12e"] * 4)
_SAME_DEGREES = 1e-4  # an axis in single precision is as close as this

_FFS_HEADER = """\
// CST Farfield Source File

// Version:
3.0

// Data Type
Farfield

// #Frequencies
{count}

// Position
{x:.6e} {y:.6e} 0.000000e+00

// zAxis
0.000000e+00 0.000000e+00 1.000000e+00

// xAxis
1.000000e+00 0.000000e+00 0.000000e+00

// Radiated/Accepted/Stimulated Power , Frequency
"""
_FFS_BLOCK = """
// >> Total #phi samples, total #theta samples
{phi} {theta}

// >> Phi, Theta, Re(E_Theta), Im(E_Theta), Re(E_Phi), Im(E_Phi):
"""


def write_ffd(
    path: FilePath,
    patterns: Patterns,
    z0: float | None = None,
    *,
    incident_power: float | None = None,
    origin: ArrayLike = (0, 0),
) -> None:
    """Writes a far-field source for HFSS.

    Args:
        path: the file to write.
        patterns: one, or one for each frequency, all on one evenly spaced grid. A `Solution` at
            one frequency or at a list of them gives its first feed's, at 1°.
        z0: the line of each feed, in ohms, on which the incident power counts.
            By default it is the pattern's.
        incident_power: scales each field to a wave of this many watts. HFSS's files are for 1 W.
            By default the fields are written as they are.
        origin: the x and y in metres to which the phase refers. A reader that places each element
            itself needs an embedded pattern about that element's position.

    Examples:
        >>> import pifa_fast as pf
        >>> wifi = pf.design(2.45e9, height=0.003, width=0.04)
        >>> pf.io.write_ffd("pifa.ffd", wifi.solve().pattern(2.45e9), incident_power=1)
    """
    listed, export = listed_patterns(patterns), _Export(z0, incident_power, origin)
    theta, phi = _even_degrees("theta", listed[0].theta), _even_degrees("phi", listed[0].phi)
    with replacing(path) as file:
        for axis in (theta, phi):
            file.write(f"{axis[0]:.12g} {axis[-1]:.12g} {axis.size}\n".encode())
        file.write(f"Frequencies {len(listed)}\n".encode())
        for pattern in listed:
            file.write(f"Frequency {pattern.frequency:.16e}\n".encode())
            for row in zip(*export.field(pattern), strict=True):
                _write_rows(file, _FIELD, np.column_stack(row).view(float))


def write_ffs(
    path: FilePath,
    patterns: Patterns,
    z0: float | None = None,
    *,
    incident_power: float | None = None,
    origin: ArrayLike = (0, 0),
) -> None:
    """Writes a far-field source for CST, which states its powers and its origin.

    Args:
        path: the file to write.
        patterns: one, or one for each frequency, all on one evenly spaced whole sphere.
        z0, incident_power, origin: as in `write_ffd`.
    """
    listed, export = listed_patterns(patterns), _Export(z0, incident_power, origin)
    theta, phi = _even_degrees("theta", listed[0].theta), _even_degrees("phi", listed[0].phi)
    for name, axis, last in (("theta", theta, 180), ("phi", phi, 360)):
        ends = axis[[0, -1]].tolist()
        require(ends == [0, last], name, f"from 0 to {last} degrees for a .ffs file", ends)
    # Readers look the rows up by their angles to three places.
    places = 3 if all(np.allclose(a, a.round(3), rtol=0, atol=1e-9) for a in (theta, phi)) else 9
    with replacing(path) as file:
        file.write(_FFS_HEADER.format(count=len(listed), x=export.x, y=export.y).encode())
        for pattern in listed:
            group = *export.powers(pattern), pattern.frequency
            file.write(b"%.16e\n%.16e\n%.16e\n%.16e\n\n" % group)
        for pattern in listed:
            file.write(_FFS_BLOCK.format(phi=phi.size, theta=theta.size).encode())
            e_theta, e_phi = export.field(pattern)
            for angle, *column in zip(phi, e_theta.T, e_phi.T, strict=True):
                field = np.ascontiguousarray(np.column_stack(column)).view(float)
                row = f"{angle:.{places}f} %.{places}f {_FIELD}"
                _write_rows(file, row, np.column_stack([theta, field]))


def listed_patterns(patterns: Patterns) -> list[Pattern]:
    """Returns the patterns in the order of their frequencies."""
    patterns = as_patterns(patterns)
    listed = list(map(one_beam, patterns)) if isinstance(patterns, Iterable) else [patterns]
    if not listed or not all(isinstance(pattern, Pattern) for pattern in listed):
        raise TypeError(must_be("patterns", "a Pattern, or one for each frequency", patterns))
    first, frequencies = listed[0], [pattern.frequency for pattern in listed]
    require(len(set(frequencies)) == len(listed), "the frequencies", "different", frequencies)
    for pattern in listed[1:]:
        if not (
            np.array_equal(pattern.theta, first.theta) and np.array_equal(pattern.phi, first.phi)
        ):
            raise ValueError(
                f"the patterns must share one grid, but that at {pattern.frequency:g} Hz differs"
            )
    return sorted(listed, key=lambda pattern: pattern.frequency)


def _even_degrees(name: str, radians: Floats) -> Floats:
    """The axis as a reader rebuilds it from its ends, which are whole numbers if they can be."""
    degrees = np.degrees(radians)
    allowed = "evenly spaced and rising, for a far-field file"
    require(degrees.size > 0 and bool(np.isfinite(degrees).all()), name, allowed, radians)
    ends = degrees[[0, -1]]
    ends = np.where(abs(ends - ends.round()) < _SAME_DEGREES, ends.round(), ends) + 0.0
    even: Floats = np.linspace(ends[0], ends[1], degrees.size)
    rising = bool(np.all(np.diff(degrees) > 0))
    require(rising and bool(abs(even - degrees).max() < _SAME_DEGREES), name, allowed, radians)
    return even


class _Export:
    """A pattern's field and powers, at the level and about the origin that were asked for."""

    def __init__(self, z0: float | None, watts: float | None, origin: ArrayLike) -> None:
        self._z0 = None if z0 is None else line_impedance(z0)
        self._watts = None if watts is None else real("incident_power", watts)
        allowed = self._watts is None or 0 < self._watts < math.inf
        require(allowed, "incident_power", "positive and finite, in watts", watts)
        point = floats("origin", origin)
        is_point = point.shape == (2,) and bool(np.isfinite(point).all())
        require(is_point, "origin", "an x and a y, in metres", origin)
        self.x, self.y = point.tolist()

    def powers(self, pattern: Pattern) -> Floats:
        """The radiated, accepted and incident powers that give our directivity and gains."""
        radiated, incident = pattern.radiated_power, self._incident_power(pattern)
        powers = np.array([radiated, radiated / pattern.efficiency, incident])
        return powers / incident * self._watts if self._watts else powers

    def field(self, pattern: Pattern) -> tuple[Complexes, Complexes]:
        factor = math.sqrt(self._watts / self._incident_power(pattern)) if self._watts else 1
        along = self.x * np.cos(pattern.phi) + self.y * np.sin(pattern.phi)
        nearer = WAVENUMBER_PER_HERTZ * pattern.frequency * np.outer(np.sin(pattern.theta), along)
        factors = factor * np.exp(-1j * nearer)
        return factors * pattern.e_theta, factors * pattern.e_phi

    def _incident_power(self, pattern: Pattern) -> float:
        """The unscaled field's incident power. An uncoupled array's weights differ a little."""
        on_line = pattern if self._z0 is None else replace(pattern, z0=self._z0)
        share = on_line._mismatch_factor
        require(
            pattern.radiated_power > 0, "the radiated power", "positive", pattern.radiated_power
        )
        require(share > 0, "the power that the feed accepts", "positive", share)
        return pattern.radiated_power / (pattern.efficiency * share)


def _write_rows(file: BinaryIO, row: str, values: Floats) -> None:
    file.write((f"{row}\n" * len(values) % tuple(values.ravel().tolist())).encode())
