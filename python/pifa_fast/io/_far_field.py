"""Far-field source files for HFSS and CST."""

from collections.abc import Iterable
from typing import BinaryIO

import numpy as np

from .._arrays import Floats
from .._checks import must_be, require
from .._network import line_impedance
from ..array_pattern import ArrayPattern
from ..formulas import reflection_coefficient
from ..pattern import Pattern
from ._files import FilePath, replacing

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
0.000000e+00 0.000000e+00 0.000000e+00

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


def write_ffd(path: FilePath, patterns: Pattern | Iterable[Pattern]) -> None:
    """For HFSS: one pattern for each frequency, all on one evenly spaced grid."""
    listed = listed_patterns(patterns)
    theta, phi = _even_degrees("theta", listed[0].theta), _even_degrees("phi", listed[0].phi)
    with replacing(path) as file:
        for axis in (theta, phi):
            file.write(f"{axis[0]:.12g} {axis[-1]:.12g} {axis.size}\n".encode())
        file.write(f"Frequencies {len(listed)}\n".encode())
        for pattern in listed:
            file.write(f"Frequency {pattern.frequency:.16e}\n".encode())
            for row in zip(pattern.e_theta, pattern.e_phi, strict=True):
                _write_rows(file, _FIELD, np.column_stack(row).view(float))


def write_ffs(path: FilePath, patterns: Pattern | Iterable[Pattern], z0: float = 50) -> None:
    """For CST: as `write_ffd`, on the whole sphere.

    A fed antenna's stimulated power is that of the wave on a line of `z0` ohms.
    """
    listed, z0 = listed_patterns(patterns), line_impedance(z0)
    theta, phi = _even_degrees("theta", listed[0].theta), _even_degrees("phi", listed[0].phi)
    for name, axis, last in (("theta", theta, 180), ("phi", phi, 360)):
        ends = axis[[0, -1]].tolist()
        require(ends == [0, last], name, f"from 0 to {last} degrees for a .ffs file", ends)
    # Readers look the rows up by their angles to three places.
    places = 3 if all(np.allclose(a, a.round(3), rtol=0, atol=1e-9) for a in (theta, phi)) else 9
    with replacing(path) as file:
        file.write(_FFS_HEADER.format(count=len(listed)).encode())
        for pattern in listed:
            group = *_powers(pattern, z0), pattern.frequency
            file.write(b"%.16e\n%.16e\n%.16e\n%.16e\n\n" % group)
        for pattern in listed:
            file.write(_FFS_BLOCK.format(phi=phi.size, theta=theta.size).encode())
            for angle, *column in zip(phi, pattern.e_theta.T, pattern.e_phi.T, strict=True):
                field = np.ascontiguousarray(np.column_stack(column)).view(float)
                row = f"{angle:.{places}f} %.{places}f {_FIELD}"
                _write_rows(file, row, np.column_stack([theta, field]))


def listed_patterns(patterns: Pattern | Iterable[Pattern]) -> list[Pattern]:
    """In the order of their frequencies."""
    listed = list(patterns) if isinstance(patterns, Iterable) else [patterns]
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


def _powers(pattern: Pattern, z0: float) -> tuple[float, float, float]:
    """Radiated, accepted and stimulated: those that give our directivity and gains."""
    accepted, taken = pattern.radiated_power / pattern.efficiency, 1.0
    if isinstance(pattern, ArrayPattern):
        taken = pattern.accepted_power / pattern.incident_power
    elif pattern.feed:
        ohms = pattern.model.impedance(pattern.feed, pattern.frequency)
        taken = 1 - float(abs(reflection_coefficient(ohms, z0))) ** 2
    require(taken > 0, "the power that the feed accepts", "positive", taken)
    return pattern.radiated_power, accepted, accepted / taken


def _write_rows(file: BinaryIO, row: str, values: Floats) -> None:
    file.write((f"{row}\n" * len(values) % tuple(values.ravel().tolist())).encode())
