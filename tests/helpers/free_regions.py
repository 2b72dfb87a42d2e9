"""A plate of 40 × 100 mm, and its parts, for the tests of bounds."""

import pifa_fast as pf

WIDTH = 0, 0.04


def strip(low, high, **named):
    return pf.Sheet(WIDTH, (low, high), 0, **named)


PLATE = pf.Structure([strip(0, 0.1)])
END = strip(0.09, 0.1)


def impedance_q(structure, frequency):
    """Yaghjian and Best's, from the solver's impedance, over the efficiency: the radiation Q."""
    solution = structure.solve((0.99 * frequency, 1.01 * frequency))
    below, at, above = solution.impedance([share * frequency for share in (0.999, 1, 1.001)])
    tuned = abs((above - below) / 0.002 + 1j * abs(at.imag)) / (2 * at.real)
    return tuned / solution.efficiency(frequency)
