"""Whether a sampled impedance is an inductor or a capacitor, and the value that it is sold as."""

import math
import re
from collections.abc import Iterator

import numpy as np

from .._arguments.ndarrays import Complexes, Floats

HIGHEST_USE = 6e9  # above it, a chip part is mostly its own parasitics

_LEAST_Q = 3
_STEADY, _STEADY_STEPS = 0.05, 4
_AGREES = 0.15
_FINEST_STEP = {"L": 0.1e-9, "C": 0.05e-12}  # the tolerance of the smallest parts
_POWERS = {"P": -12, "N": -9, "U": -6}
# The power of ten of each letter that stands for the decimal point, as in 2N2 and R10.
_POINTS = {"L": {"N": -9, "R": -6, "U": -6}, "C": {"R": -12, "P": -12, "N": -9, "U": -6}}


def nominal(name: str, hertz: Floats, ohms: Complexes) -> tuple[str, float]:
    """The kind and the value. The name's value counts only if the data agree with it."""
    apparent = _apparent_values(hertz, ohms)
    start = _first_sure_sample(hertz, ohms, apparent)
    if start is None:
        return "", 0.0
    kind = "L" if apparent[start] > 0 else "C"
    hertz, apparent = hertz[start:], apparent[start:]
    value = _at_low_frequency(hertz, apparent)
    if named := _named_value(name, kind, value):
        return kind, named
    if kind == "L" and (named := _named_value(name, "C", _past_resonance(hertz, apparent))):
        return "C", named
    return kind, float(f"{value:.3g}")


def _apparent_values(hertz: Floats, ohms: Complexes) -> Floats:
    """The inductance that has each reactance, or the negative of the capacitance."""
    omega, reactance = 2 * np.pi * hertz, np.where(ohms.imag == 0, 1e-30, ohms.imag)
    return np.where(reactance > 0, reactance / omega, 1 / (omega * reactance))


def _first_sure_sample(hertz: Floats, ohms: Complexes, apparent: Floats) -> int | None:
    """At the lowest frequencies, the resistance or the analyser's noise may hide the reactance."""
    is_reactive = abs(ohms.imag) > _LEAST_Q * ohms.real
    is_reactive &= hertz <= max(HIGHEST_USE, hertz[0])
    if not is_reactive.any():
        return None
    steady = is_reactive[:-1] & (abs(apparent[1:] / apparent[:-1] - 1) < _STEADY)
    runs = np.convolve(np.append(steady, False), np.ones(_STEADY_STEPS))[_STEADY_STEPS - 1 :]
    first, sure = int(is_reactive.argmax()), int((runs == _STEADY_STEPS).argmax())
    # Noise changes the sign again and again, and a self-resonance changes it once.
    turns = np.count_nonzero(np.diff(np.sign(apparent[first : sure + 1])))
    is_resonance = turns == 1 and apparent[first] * apparent[first + 1] > 0
    return first if is_resonance else max(first, sure)


def _at_low_frequency(hertz: Floats, apparent: Floats) -> float:
    """Below a self-resonance, the reciprocal of the apparent value is linear in f²."""
    ratios = apparent[0] / apparent
    is_near = (ratios > 0.7) & (ratios < 1.3)
    is_near[1:2] |= (ratios[1:2] > 0) & (ratios[1:2] < 1)
    count = int(np.append(is_near, False).argmin())
    squares = (hertz[:count] / hertz[count - 1]) ** 2
    at_zero = np.polyfit(squares, ratios[:count], 1)[1] if squares[0] < 0.9 else 1
    return float(abs(apparent[0]) / (at_zero if at_zero > 0.7 else 1))


def _past_resonance(hertz: Floats, henries: Floats) -> float:
    """The C of a capacitor that is inductive throughout its file, where X/ω = L − 1/(ω²C)."""
    last = min(int(np.searchsorted(hertz, 2 * hertz[0])), hertz.size - 1)
    rise = henries[last] - henries[0]
    if rise < _STEADY * henries[0]:
        return math.inf
    return float((hertz[0] ** -2 - hertz[last] ** -2) / (4 * np.pi**2 * rise))


def _named_value(name: str, kind: str, measured: float) -> float | None:
    text = name.upper().replace("Μ", "U")  # the capital of both micro signs
    for values in _with_units(text, kind), _with_points(text, kind), _of_digits(text, kind):
        near = [
            value
            for value in values
            if value and abs(value - measured) <= max(_AGREES * value, _FINEST_STEP[kind])
        ]
        if near:
            return min(near, key=lambda value: abs(value - measured))
    return None


def _with_units(text: str, kind: str) -> Iterator[float]:
    """As in 2.2nH."""
    unit = "H" if kind == "L" else "F"
    for number, prefix in re.findall(rf"(\d{{1,4}}(?:[.,]\d{{1,3}})?)[ _]?([PNU]){unit}", text):
        yield float(f"{number.replace(',', '.')}e{_POWERS[prefix]}")


def _with_points(text: str, kind: str) -> Iterator[float]:
    """As in 2N2, 10N, 1R5 and R10. The digits beside them may belong to another field."""
    for letter, power in _POINTS[kind].items():
        for before, after in re.findall(rf"(\d{{0,3}}){letter}(?=(\d{{0,2}}))", text):
            codes = [(before[-1:], after[:1]), (before[-2:], after[:1]), ("", after)]
            codes += [(before[-2:], ""), (before, "")] if not after else []
            for whole, fraction in codes:
                if len(whole + fraction) > 1:
                    yield float(f"0{whole}.{fraction}e{power}")


def _of_digits(text: str, kind: str) -> Iterator[float]:
    """Two digits and a count of zeros, in pF, nH or µH: 101 is 100."""
    for digits, zeros in re.findall(r"(?<!\d)(\d\d)(\d)(?!\d)", text):
        for power in (-9, -6) if kind == "L" else (-12,):
            yield float(f"{digits}e{power + (-1 if zeros == '9' else int(zeros))}")
