"""Matching ladders by brute force, and made-up antennas to match."""

from itertools import product

import numpy as np
import skrf

from pifa_fast.matching._stock import stocks_for


def one_port(hertz, ohms):
    s11 = (ohms - 50) / (ohms + 50)
    return skrf.Network(frequency=skrf.Frequency.from_f(hertz, unit="Hz"), s=s11, z0=50)


def resonator(hertz, centre, ohms, q):
    """A series RLC."""
    return ohms * (1 + 1j * q * (hertz / centre - centre / hertz))


def random_antenna(hertz, random):
    """Two parallel resonances behind the inductance of a feed."""
    modes = (
        ohms / resonator(hertz, centre, 1, q)
        for ohms, centre, q in zip(
            10 ** random.uniform(0.7, 2.7, 2),
            [random.uniform(0.75e9, 1.05e9), random.uniform(1.6e9, 2.3e9)],
            10 ** random.uniform(0.7, 1.7, 2),
            strict=True,
        )
    )
    return sum(modes) + 2j * np.pi * hertz * random.uniform(1e-9, 8e-9)


def stock_ohms(hertz, values="E24", qualities=(40, 200)):
    """[part, frequency], of the values that `design_network` has for these frequencies."""
    named = {"inductor_q": 1, "capacitor_q": 1}
    henries, farads = (
        each.values for each in stocks_for(np.sort(hertz)[[0, -1]], values, named, None)[:2]
    )
    omega = 2 * np.pi * hertz
    reactances = np.outer(henries, omega), -1 / np.outer(farads, omega)
    return np.vstack([abs(x) / q + 1j * x for x, q in zip(reactances, qualities, strict=True)])


def best_of_all(antenna, parts, most_parts, radio=50, efficiency=1):
    """The best worst-case total efficiency of every ladder, all tried.

    The two halves of a ladder give 1/gain = |V + Z·I|² as a product of four real numbers with four
    others. So BLAS does the work, and numpy has no quicker way to try them all.
    """
    best, radio = 0, radio + 0 * antenna
    for count in range(most_parts + 1):
        for places in product(("series", "shunt"), repeat=count):
            near = (count + 1) // 2
            amperes = 1 / np.sqrt(antenna.real * efficiency)
            volts, amperes = _through(antenna * amperes, amperes, parts, places[:near])
            root = 2 * np.sqrt(radio.real)
            of_amperes, of_volts = _through(radio / root, 1 / root, parts, places[near:][::-1])
            ours, theirs = _form(volts, amperes), _form(of_volts, of_amperes) * [1, 1, 2, -2]
            best = max(best, 1 / _least_of_worst(ours, theirs))
    return best


def _through(volts, amperes, parts, places):
    volts, amperes = volts[None], amperes[None] + 0j
    for place in places:
        volts, amperes = volts[:, None], amperes[:, None]
        if place == "series":
            volts = volts + parts * amperes
        else:
            amperes = amperes + volts / parts
        both = np.broadcast_arrays(volts, amperes)
        volts, amperes = (each.reshape(-1, parts.shape[1]) for each in both)
    return volts, amperes


def _form(first, second):
    both = first * second.conj()
    return np.stack([abs(first).T ** 2, abs(second).T ** 2, both.real.T, both.imag.T], axis=-1)


def _least_of_worst(ours, theirs):
    least, step = np.inf, max(1, 30_000 // theirs.shape[1])  # which stays in the cache
    theirs = np.ascontiguousarray(theirs.swapaxes(1, 2))
    for start in range(0, ours.shape[1], step):
        rows = ours[:, start : start + step]
        worst = rows[0] @ theirs[0]
        each = np.empty_like(worst)
        for row, columns in zip(rows[1:], theirs[1:], strict=True):
            np.maximum(worst, np.matmul(row, columns, out=each), out=worst)
        least = min(least, worst.min())
    return least
